"""From whatever a program wrote to pieces of parsed trees."""
