"""A module or package per measure, imported only by a run that needs it. ``catalogue.measures`` has their records."""
