"""From a file to a mesh."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from . import io
from ._arrays import require_choice
from ._mesh import Mesh
from ._repair import repair


def load(path: str | os.PathLike[str], *, unit: str | None = None) -> Mesh:
    """Read a model, in millimetres, and repair it.

    The formats are STL, 3MF, OBJ, PLY, OFF, GLB, STEP, and points in XYZ, CSV or NPY. `unit` (mm,
    cm, m, um, in or ft) applies to formats that state none; 3MF, GLB and STEP keep their own.
    Raises FileError, naming the file and the cause.
    """
    return read_meshes(path, None, unit, split=False)[0]


def load_parts(path: str | os.PathLike[str], *, unit: str | None = None) -> list[Mesh]:
    """Like `load`, with a mesh for each build item of a 3MF file. Other files hold one."""
    return read_meshes(path, None, unit, split=True)


def read_meshes(
    path: str | os.PathLike[str], data: bytes | None, unit: str | None, *, split: bool
) -> list[Mesh]:
    """`data` is the file's content, if that has been read already."""
    if unit is not None:
        require_choice(unit, "unit", io.MILLIMETRES)
    with io.naming(path):
        parts = io.decode(path, data, unit)
        return [_to_mesh(part) for part in (parts if split else [io.join(parts)])]


def _to_mesh(part: io.Geometry) -> Mesh:
    data = repair(part.points, part.faces)
    source = data.source_facets if part.source is None else part.source[data.source_facets]
    return Mesh._of(
        replace(
            data,
            source_facets=np.asarray(source, dtype=np.int32),
            repairs=part.notes + data.repairs,
            caveats=part.caveats,
        )
    )
