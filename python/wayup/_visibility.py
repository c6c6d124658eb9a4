"""The directions from which a tool reaches a face."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _core
from ._arrays import Ints, as_facets, as_number
from ._errors import InputError
from ._inputs import MeshLike, as_solid
from ._mesh import Mesh
from ._region import SphericalRegion
from ._threads import thread_limit

#: A tool cuts a wall with its side if they are parallel to within this many degrees.
GRAZING = 0.01


def visibility_map(
    mesh: MeshLike, facets: Any, *, grazing: float = GRAZING, threads: int | None = None
) -> SphericalRegion:
    """The directions that see all of `facets`, with the rest of the part in the way.

    The tool is a line. It may graze a wall by `grazing` degrees, so the one direction that sees a
    pocket's floor comes back as a patch about twice that wide, and a slot's arc as a strip.
    """
    with thread_limit(threads):
        part = as_solid(mesh)
        face = as_facets(facets, len(part.faces), "facets")
        if not len(face):
            raise InputError("facets is empty: name at least one")
        (found,) = native_faces(part, face, [0, len(face)], grazing).maps(np.array([0]), False)
        return SphericalRegion._of(found.region())


def native_faces(
    mesh: Mesh, facets: Ints, starts: Sequence[int] | Ints, grazing: float
) -> _core.Faces:
    """Face i is facets[starts[i]:starts[i + 1]]."""
    sine = math.sin(math.radians(as_number(grazing, "grazing", 0.001, 2)))
    return _core.Faces(
        mesh._solid,
        sine,
        mesh._data.sealed,
        not mesh._data.open_edges,
        facets.tolist(),
        list(map(int, starts)),
    )
