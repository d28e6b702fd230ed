"""A run of the passes, and its scheduler on threads."""
