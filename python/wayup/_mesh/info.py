"""What a mesh is like."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base.result import Result
from .._base.types import Floats
from .mesh import Mesh, shape_of

#: Few real parts measure less than this in these units.
_LEAST_IN_MILLIMETRES = 8
_LEAST_IN_INCHES = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Info(Result):
    """`volume` is None unless the mesh is `closed`. It and `area` are of the united bodies."""

    facets: int
    vertices: int
    shells: int
    extents: Floats
    area: float
    volume: float | None
    closed: bool
    repairs: tuple[str, ...]


def info(mesh: Mesh) -> Info:
    shape, solid = shape_of(mesh), shape_of(mesh).united
    closed = bool(len(mesh.faces)) and not solid.repaired.open_edges
    from_first = solid.vertices[solid.faces[:, 0]] - solid.vertices[0]
    return Info(
        facets=len(mesh.faces),
        vertices=len(mesh.vertices),
        shells=len(np.unique(_core.connected_shells(mesh.faces, len(mesh.vertices)))),
        extents=shape.extents.copy(),
        area=float(solid.areas.sum()),
        volume=float((from_first * solid.area_vectors).sum() / 3) if closed else None,
        closed=closed,
        repairs=mesh.repairs,
    )


def unit_hint(mesh: Mesh) -> str | None:
    """For a file that states no unit: advice, if it is too small to be likely in millimetres."""
    size = float(shape_of(mesh).extents.max())
    if not 0 < size < _LEAST_IN_MILLIMETRES:
        return None
    unit, name = ("m", "metres") if size < _LEAST_IN_INCHES else ("in", "inches")
    return f"the part is only {size:.3g} mm across; if the file is in {name}, add --unit {unit}"
