"""No measure, but a helper of several: the values that trees give a node, and their exact summaries."""
