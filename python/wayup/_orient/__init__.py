"""Choosing a pose to print in."""

from .search import Orientation, orient

__all__ = ["Orientation", "orient"]
