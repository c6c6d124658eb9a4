"""This package reads STEP files, and writes them back in another pose."""

from .reader import read

__all__ = ["read"]
