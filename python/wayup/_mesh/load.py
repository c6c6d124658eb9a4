"""This module loads a file as a mesh, or as a mesh for each of its parts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .. import io
from .._base.checks import require_choice
from .._base.marks import CUT_BY, FACE, OBJECT
from .._base.notes import Note
from .._base.types import PathLike
from .bodies import PLACED_SUFFIXES, separate
from .mesh import Mesh, mesh_of, shape_of
from .repair import repair, require_coordinates

_SHARED_FACETS = Note(
    "negative-volume", "some facets are given twice, so a negative volume may cut the wrong object"
)


def load(path: PathLike, *, unit: str | None = None) -> Mesh:
    """Read a model, in millimetres, and repair it.

    The formats are STL, 3MF, AMF, OBJ, PLY, OFF, glTF, STEP, and points in XYZ, CSV or NPY. `unit`
    (mm, cm, m, um, in or ft) applies to files that state none.

    Raises FileError, naming the file and the cause.

    >>> wayup.load("block.stl", unit="cm")
    <Mesh: 144 facets, 72 vertices, 600 × 400 × 300 mm>
    """
    return read_meshes(path, None, unit, split=False)[0]


def load_parts(path: PathLike, *, unit: str | None = None) -> list[Mesh]:
    """Read a model as `load` does, with a mesh for each part that can be printed on its own.

    Those are the build items of a 3MF or AMF file, the solids of a STEP file, the objects of an OBJ
    or glTF file, and otherwise the separate bodies. Bodies that interlock stay together.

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
        return [_to_mesh(part) for part in (_split(parts) if split else [_whole(parts)])]


def _split(objects: list[io.Geometry]) -> list[io.Geometry]:
    """Return the parts. Each remembers the size of the largest, which hints at the file's unit."""
    parts = separate(objects)
    if len(parts) > 1:
        parts = list(map(_with_faces_from_one, parts))
    with np.errstate(all="ignore"):  # Bad coordinates get their error when they are repaired.
        longest = max(float(np.ptp(x.points, axis=0).max()) if len(x.points) else 0 for x in parts)
    return [replace(part, origin=replace(part.origin, longest_side=longest)) for part in parts]


def _with_faces_from_one(part: io.Geometry) -> io.Geometry:
    """A part of a STEP file is written alone, so its faces are counted as they will be there."""
    if FACE not in part.marks or not part.marks[FACE].all():
        return part
    numbers = np.unique(part.marks[FACE], return_inverse=True)[1] + 1
    return replace(part, marks=part.marks | {FACE: numbers})


def _whole(objects: list[io.Geometry]) -> io.Geometry:
    whole = io.join(objects)
    if len(objects) == 1 or whole.origin.suffix not in PLACED_SUFFIXES:
        return whole
    counts = [len(piece.indexed()) for piece in objects]
    numbers = np.repeat(np.arange(len(objects), dtype=np.int32), counts)
    return replace(whole, marks=whole.marks | {OBJECT: numbers})


def joined(meshes: list[Mesh]) -> Mesh:
    """Join several meshes into one part. Facets are counted through them in order."""
    parts = []
    for number, mesh in enumerate(meshes):
        own = shape_of(mesh).repaired
        # Negative volumes cut only their own mesh, so their keys are kept apart.
        keys = {key: key * len(meshes) + number for key in own.negatives}
        marks = dict(own.marks)
        if CUT_BY in marks:
            marks[CUT_BY] = np.where(marks[CUT_BY] > 0, marks[CUT_BY] * len(meshes) + number, 0)
        negatives = {keys[key]: volumes for key, volumes in own.negatives.items()}
        parts.append(
            io.Geometry(
                own.vertices, own.faces, marks=marks, origin=own.origin, negatives=negatives
            )
        )
    return _to_mesh(io.join(parts))


def _to_mesh(part: io.Geometry) -> Mesh:
    data = repair(part.points, part.faces)
    for volumes in part.negatives.values():
        require_coordinates(np.concatenate(volumes).reshape(-1, 3), "a negative volume's vertices")
    source = data.source_facets if part.source is None else part.source[data.source_facets]
    has_repeats = any(done.code == "repeated-facets" for done in data.repairs)
    is_unclear = has_repeats and CUT_BY in part.marks and np.ptp(part.marks[CUT_BY]) > 0
    return mesh_of(
        replace(
            data,
            source_facets=np.asarray(source, dtype=np.int32),
            repairs=part.notes + data.repairs,
            caveats=part.caveats + ((_SHARED_FACETS,) if is_unclear else ()),
            marks={name: values[data.source_facets] for name, values in part.marks.items()},
            origin=part.origin,
            negatives=part.negatives,
        )
    )
