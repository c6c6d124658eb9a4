"""This package has width, spanning segments, regions, arcs, segments and covers."""
