"""What a mesh is like."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import _core
from ._arrays import Floats
from ._mesh import Mesh
from ._result import Result


@dataclass(frozen=True, eq=False, repr=False)
class Info(Result):
    """`volume` is None unless the mesh is `closed`."""

    facets: int
    vertices: int
    shells: int
    extents: Floats
    area: float
    volume: float | None
    closed: bool
    repairs: tuple[str, ...]


def info(mesh: Mesh) -> Info:
    closed = bool(len(mesh.faces)) and not mesh._data.open_edges
    from_first = mesh.vertices[mesh.faces[:, 0]] - mesh.vertices[0]
    return Info(
        facets=len(mesh.faces),
        vertices=len(mesh.vertices),
        shells=len(np.unique(_core.connected_shells(mesh.faces, len(mesh.vertices)))),
        extents=mesh._extents.copy(),
        area=float(mesh._areas.sum()),
        volume=float((from_first * mesh._area_vectors).sum() / 3) if closed else None,
        closed=closed,
        repairs=mesh.repairs,
    )


def unit_hint(mesh: Mesh) -> str | None:
    """For a file that states no unit: advice, if it is too small to be likely in millimetres."""
    size = float(mesh._extents.max())
    if not 0 < size < 8:
        return None
    unit, name = ("m", "metres") if size < 0.5 else ("in", "inches")
    return f"the part is only {size:.3g} mm across; if the file is in {name}, add --unit {unit}"
