"""This package has errors, results, argument checks, exact numbers, threads and progress."""
