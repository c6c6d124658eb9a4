"""This package has rules, supports, printability, and the choice of a pose."""
