"""This is the one job layer under Python, `batch`, the command line and the HTTP API.

Each command has a module here, with a dataclass of its options and the way to answer them. A front
end builds those options and calls `run.run`, which returns the results, the notes and the files.
"""
