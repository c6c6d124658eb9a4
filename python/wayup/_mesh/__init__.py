"""This package has `Mesh`, its derived arrays, repair, and what may stand for a mesh."""

from .mesh import Mesh

# The first release's pickles look for it here.
__all__ = ["Mesh"]
