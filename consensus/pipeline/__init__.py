"""The stages of a run, and the two ways to schedule them."""
