"""A slicer's project: its printer, plates and objects, what must stay as it is, and writing it.

The files in `io` give a project's triangles. Everything else about it is known only here.
"""
