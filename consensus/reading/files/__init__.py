"""Inputs as plain files, and an index of where each tree stands."""
