"""This package plans from raw stock, with real workholding, and replays each plan to check it."""
