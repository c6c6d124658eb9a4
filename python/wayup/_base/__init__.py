"""Errors, results, argument checks, exact numbers, threads and progress."""
