"""This module encodes meshes as STEP, by moving the STEP file that they were read from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import io
from .._base.errors import InputError
from .._base.marks import SKIPPED
from .._base.notes import Note, details_of
from .._base.types import Floats
from ..io.step import faces, reader
from ..io.step.rewrite import Rewriter
from .shape import Shape

#: A rotation that was stored in float32 is this far from being one.
_RIGID = 1e-6
#: A coarse mesh is within this many mm of the true surfaces.
_COARSE = 0.2
_STRAY_BODIES = Note(
    "left-out", "the STEP file is written whole, so it still has the bodies that were left out"
)


def why_not_step(shape: Shape) -> str | None:
    """Return why a mesh has no true surfaces to write, if that is so."""
    origin = shape.repaired.origin
    if origin.suffix not in io.STEP_SUFFIXES:
        return "only a model that was read from a STEP file has surfaces to write as STEP"
    if origin.content is None:
        return "it no longer has its STEP file; load that again"
    rotation = origin.motion[:3, :3]
    if np.abs(rotation.T @ rotation - np.eye(3)).max() > _RIGID or np.linalg.det(rotation) < 0:
        return "it was resized or mirrored, and a STEP file can only be moved and rotated"
    return None


def encode_step(shapes: Sequence[Shape], *, is_whole: bool) -> tuple[bytes, list[Note]]:
    """Return the content, once Open CASCADE has read it back with each face in its place.

    Unless it `is_whole`, it has only the solids of these shapes.
    """
    if cause := next(filter(None, map(why_not_step, shapes)), None):
        raise InputError(cause)
    origin = shapes[0].repaired.origin
    assert origin.content is not None
    try:
        if "rewriter" not in origin.cache:
            origin.cache["rewriter"] = Rewriter(origin.content)
        rewriter: Rewriter = origin.cache["rewriter"]
        if is_whole:
            content = rewriter.whole(_motion(shapes[0]))
        else:
            content = rewriter.parts([(_motion(shape), shape.vertices) for shape in shapes])
        has_stray_bodies = _read_back(content, shapes)
    except InputError as error:
        raise InputError(f"its STEP file cannot be moved, since {error}; use STL") from None
    return content, [_STRAY_BODIES] if has_stray_bodies else []


def _read_back(content: bytes, shapes: Sequence[Shape]) -> bool:
    """Require the same faces as the shapes have. Say whether it has bodies that are left out."""
    wanted = faces.outlines(
        [io.Geometry(x.vertices, x.faces, marks=x.repaired.marks) for x in shapes]
    )
    solids, left_out = reader.visible_solids(content)
    found = faces.outlines(solids)
    is_in_place = faces.places_among(found, wanted) is not None
    if len(found) < len(wanted) and is_in_place:
        # In some poses, Open CASCADE meshes a narrow face of a loosely made file only coarsely.
        found = faces.outlines(reader.visible_solids(content, _COARSE)[0])
        is_in_place = faces.places_among(wanted, found, _COARSE) is not None
    elif len(found) > len(wanted):  # So too, the file itself may have been read only in part.
        was_partly_read = any(SKIPPED in details_of(x) for x in shapes[0].repaired.caveats)
        is_in_place = was_partly_read and faces.places_among(wanted, found) is not None
    if not is_in_place:
        raise InputError("when the moved file was read back, its faces were out of place")
    return bool(left_out)


def _motion(shape: Shape) -> Floats:
    """Return what was done to a mesh, with the nearest true rotation."""
    motion = shape.repaired.origin.motion.copy()
    left, _, right = np.linalg.svd(motion[:3, :3])
    motion[:3, :3] = left @ right
    return motion
