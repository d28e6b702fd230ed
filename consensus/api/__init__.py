"""The Python interface. Options have the names and defaults of the config."""
