"""These functions make scikit-geometry's objects. Every other function takes them as they are.

Its points, vectors, planes, polygons and polyhedra are taken wherever wayup takes the like. They
are recognised by name, so `skgeom` is imported only by these functions, which make its objects.
"""

from ._mesh.to_skgeom import to_point, to_polyhedron, to_segments, to_vector

__all__ = ["to_point", "to_polyhedron", "to_segments", "to_vector"]
