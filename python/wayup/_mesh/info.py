"""This module describes a mesh: its size, area, volume and repairs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base.notes import Note
from .._base.result import Result
from .._base.types import Floats
from .mesh import Mesh, shape_of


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
    repairs: tuple[Note, ...]


def info(mesh: Mesh) -> Info:
    shape, solid = shape_of(mesh), shape_of(mesh).united
    is_watertight = bool(len(mesh.faces)) and not solid.repaired.open_edges
    from_first = solid.vertices[solid.faces[:, 0]] - solid.vertices[0]
    return Info(
        facets=len(mesh.faces),
        vertices=len(mesh.vertices),
        shells=len(np.unique(_core.connected_shells(mesh.faces, len(mesh.vertices)))),
        extents=shape.extents.copy(),
        area=float(solid.areas.sum()),
        volume=float((from_first * solid.area_vectors).sum() / 3) if is_watertight else None,
        closed=is_watertight,
        repairs=mesh.repairs,
    )
