"""This package plans how to hold and cut a part on a mill with 3, 4 or 3+2 axes."""
