"""This chooses a pose to print in. There is one search, and each objective gives it a score."""
