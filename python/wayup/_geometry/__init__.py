"""Width, spanning segments, regions, arcs, segments and covers."""
