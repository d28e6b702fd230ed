"""Trees as figures for a paper. Only a run that asks for one imports this package, and with it matplotlib."""
