"""This package knows a slicer's project: its printer, plates and objects, and what must stay as it
is.

The files in `io` give a project's triangles. Everything else about it is known only here.
"""
