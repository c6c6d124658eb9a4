"""This module finds the directions from which a tool reaches a face."""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from .._base.checks import as_facets, as_number
from .._base.errors import InputError
from .._base.threads import thread_limit
from .._base.types import FacetsLike
from .._geometry.region import SphericalRegion, region_of
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .._mesh.shape import Shape
from .part.surfaces import Surfaces

#: A tool cuts a wall with its side if they are parallel to within this many degrees.
GRAZING = 0.01
#: With less, rounding hides walls from the tool. With more, a tool cuts real undercuts.
GRAZING_RANGE = (0.001, 2)


def visibility_map(
    mesh: MeshLike, facets: FacetsLike, *, grazing: float = GRAZING, threads: int | None = None
) -> SphericalRegion:
    """Return the directions that see all of `facets`, with the rest of the part in the way.

    The tool is a line. It may graze a wall by `grazing` degrees, so the one direction that sees a
    pocket's floor comes back as a patch about twice that wide, and a slot's arc as a strip.

    >>> block = wayup.load("block.stl")
    >>> slot_floor = (block.vertices[block.faces][:, :, 2] == 18).all(axis=1)
    >>> wayup.visibility_map(block, slot_floor).contains([(0, 5, 1), (0.1, 0, 1)]).tolist()
    [True, False]
    """
    with thread_limit(threads):
        shape = shape_of(as_solid(mesh))
        given = as_facets(facets, shape.repaired.united_from or len(shape.faces), "facets")
        face = shape.pieces_of(given, "facets")
        if not len(given):
            raise InputError("facets is empty: name at least one")
        if not len(face):  # They are buried in another body.
            return SphericalRegion()
        sight = sight_of(shape, grazing_sine(grazing))
        (found,) = _core.FaceSight(sight, face, np.array([0, len(face)])).maps(
            np.array([0]), False, math.inf
        )
        return region_of(found.region())


def grazing_sine(degrees: float) -> float:
    return math.sin(math.radians(as_number(degrees, "grazing", *GRAZING_RANGE)))


def sight_of(shape: Shape, sine: float, surfaces: Surfaces | None = None) -> _core.Sight:
    """Return the kernel that tests what a direction sees.

    Without the true surfaces, each facet is taken as it stands.
    """
    if surfaces is None:
        sags, shifts = np.zeros(len(shape.faces)), np.zeros_like(shape.vertices)
        truth = shape.normals, sags, shifts, np.zeros_like(shape.normals)
    else:
        truth = surfaces.normals, surfaces.sags, surfaces.vertex_shifts(), surfaces.hole_axes
    return _core.Sight(
        shape.solid, *truth, sine, shape.repaired.void_facets, not shape.repaired.open_edges
    )
