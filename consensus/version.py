"""The version. Raising it is what makes users' workflows rerun."""

__version__ = "0.3.0"
