"""This makes the file of a posed part. Every front end writes what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from .._base.errors import InputError
from .._base.notes import Note
from .._base.types import Floats, PathLike
from .._geometry.rotations import moved
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import as_solid
from .._mesh.printed import as_printed, without_sunken_debris
from .._mesh.saving import encode
from .objects import is_sunk, loose_objects

#: An object that starts more than this many mm up misses the first layer.
_OFF_THE_BED = 0.1
_CUT_OFF = Note("geometry-changed", "what was sunk into the bed was cut off")
_NO_SPECKS = Note("debris", "its loose specks were left out, since one would lie below the bed")


def encode_posed(
    path: PathLike, meshes: Sequence[Mesh], motions: Sequence[Floats]
) -> tuple[bytes, list[Note]]:
    """Return one file with each mesh under its motion, and what the user should know of it.

    The extension of `path` gives the format. Nothing is written.
    """
    shapes, notes = [], []
    for mesh, motion in zip(meshes, motions, strict=True):
        posed = mesh.transformed(motion)
        part = without_sunken_debris(posed)
        if part is not posed:
            notes.append(_NO_SPECKS)
        # Outside its project, a slicer would lift a sunk part.
        if is_sunk(shape_of(part)) and Path(path).suffix.lower() != ".3mf":
            part = as_printed(as_solid(part), is_sunk=True)
            notes.append(_CUT_OFF)
        shapes.append(shape_of(part))
    content, on_the_format = encode(path, shapes)
    return content, [*on_the_format, *dict.fromkeys(notes)]


def require_on_the_bed(mesh: Mesh, motion: Floats) -> None:
    """Refuse to tilt a whole plate, if that would leave some of its objects in the air."""
    if motion[2, 2] < 1 and len(objects := loose_objects(shape_of(mesh))) > 1:
        floating = sum(moved(points, motion)[:, 2].min() > _OFF_THE_BED for points in objects)
        if floating:
            which = f"{floating:,} of its {len(objects):,} loose objects"
            text = f"that pose would leave {which} in the air"
            purpose = "to take each on its own, or use orient with --each"
            raise InputError(Note("bad-input", text, option="split", purpose=purpose))
