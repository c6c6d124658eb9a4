"""Each module here reads one family of slicers' settings into a `Project`."""
