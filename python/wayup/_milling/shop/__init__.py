"""The planner for real tools, jaws and stock."""
