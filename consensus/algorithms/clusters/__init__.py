"""Day's test, and counting a set's distinct clusters with it."""
