"""What gives the errors and warnings about an input."""
