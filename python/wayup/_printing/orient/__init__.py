"""Choosing a pose to print in."""

from .pose import Orientation
from .search import orient

__all__ = ["Orientation", "orient"]
