"""This is Tang and Liu's planner, for a tool that is a line: maps, maximal arcs and a cover."""
