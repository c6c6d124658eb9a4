"""The directions from which a tool reaches a face."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._base.checks import as_facets, as_number
from .._base.errors import InputError
from .._base.threads import thread_limit
from .._base.types import FacetsLike, Ints
from .._geometry.region import SphericalRegion, region_of
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .._mesh.shape import Shape

#: A tool cuts a wall with its side if they are parallel to within this many degrees.
GRAZING = 0.01
#: With less, rounding hides walls from the tool. With more, a tool cuts real undercuts.
GRAZING_RANGE = (0.001, 2)


def visibility_map(
    mesh: MeshLike, facets: FacetsLike, *, grazing: float = GRAZING, threads: int | None = None
) -> SphericalRegion:
    """The directions that see all of `facets`, with the rest of the part in the way.

    The tool is a line. It may graze a wall by `grazing` degrees, so the one direction that sees a
    pocket's floor comes back as a patch about twice that wide, and a slot's arc as a strip.

    >>> block = wayup.load("block.stl")
    >>> slot_floor = (block.vertices[block.faces][:, :, 2] == 18).all(axis=1)
    >>> wayup.visibility_map(block, slot_floor).contains([(0, 5, 1), (0.1, 0, 1)]).tolist()
    [True, False]
    """
    with thread_limit(threads):
        shape = shape_of(as_solid(mesh))
        face = as_facets(facets, len(shape.faces), "facets")
        if not len(face):
            raise InputError("facets is empty: name at least one")
        (found,) = face_sight(shape, face, [0, len(face)], grazing).maps(np.array([0]), False)
        return region_of(found.region())


def face_sight(
    shape: Shape, facets: Ints, starts: Sequence[int] | Ints, grazing: float
) -> _core.FaceSight:
    """Face i is facets[starts[i]:starts[i + 1]]."""
    sine = math.sin(math.radians(as_number(grazing, "grazing", *GRAZING_RANGE)))
    return _core.FaceSight(
        shape.solid,
        sine,
        shape.repaired.void_facets,
        not shape.repaired.open_edges,
        facets.tolist(),
        list(map(int, starts)),
    )
