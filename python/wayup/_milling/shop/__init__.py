"""This is the planner for real tools, jaws and stock."""
