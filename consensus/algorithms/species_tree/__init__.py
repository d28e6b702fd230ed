"""Species trees from gene trees: by distances, and by quartets."""
