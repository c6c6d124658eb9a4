"""One workflow over many files, on processes or any executor."""
