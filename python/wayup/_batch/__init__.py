"""This runs a job over many files: the workers, the results file and the paths of the outputs."""
