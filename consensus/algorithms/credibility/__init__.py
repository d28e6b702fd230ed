"""Trees with the highest product of clade frequencies."""
