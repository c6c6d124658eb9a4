"""From a file to a mesh."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .. import io
from .._base.checks import require_choice
from .._base.types import PathLike
from .mesh import Mesh, mesh_of
from .repair import repair


def load(path: PathLike, *, unit: str | None = None) -> Mesh:
    """Read a model, in millimetres, and repair it.

    The formats are STL, 3MF, OBJ, PLY, OFF, GLB, STEP, and points in XYZ, CSV or NPY. `unit` (mm,
    cm, m, um, in or ft) applies to formats that state none; 3MF, GLB and STEP keep their own.
    Raises FileError, naming the file and the cause.

    >>> wayup.load("block.stl", unit="cm")
    <Mesh: 144 facets, 72 vertices, 600 × 400 × 300 mm>
    """
    return read_meshes(path, None, unit, split=False)[0]


def load_parts(path: PathLike, *, unit: str | None = None) -> list[Mesh]:
    """Like `load`, with a mesh for each build item of a 3MF file. Other files hold one.

    >>> len(wayup.load_parts("block.stl"))
    1
    """
    return read_meshes(path, None, unit, split=True)


def read_meshes(path: PathLike, data: bytes | None, unit: str | None, *, split: bool) -> list[Mesh]:
    """`data` is the file's content, if that has been read already."""
    if unit is not None:
        require_choice(unit, "unit", io.MILLIMETRES)
    with io.naming(path):
        parts = io.decode(path, data, unit)
        return [_to_mesh(part) for part in (parts if split else [io.join(parts)])]


def _to_mesh(part: io.Geometry) -> Mesh:
    data = repair(part.points, part.faces)
    source = data.source_facets if part.source is None else part.source[data.source_facets]
    return mesh_of(
        replace(
            data,
            source_facets=np.asarray(source, dtype=np.int32),
            repairs=part.notes + data.repairs,
            caveats=part.caveats,
        )
    )
