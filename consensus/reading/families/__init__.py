"""Gene families with paralogues, cut into genes that have each species once."""
