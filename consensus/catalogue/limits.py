"""Limits that are checked before the work that they bound is loaded. This imports no NumPy."""

# The estimate keeps figures for every pair of taxa, so its memory grows as n²: about 1 GB at this size.
MAX_ESTIMATE_TAXA = 5_000
