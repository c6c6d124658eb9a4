"""This module encodes meshes as one file.

That is their own file written back, or else a plain one.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .. import _core, io
from .._base.errors import MeshWarning
from .._base.notes import Note, reworded
from .._base.types import Floats, Ints, PathLike
from ..io.geometry import NEGATIVE_VOLUMES, Geometry
from .drawn import with_own_vertices
from .holes import open_edges
from .shape import Shape

#: Closing its cracks must leave this fraction of a part's surface.
_KEPT = 0.99
_NOT_REPAIRED = Note(
    "not-repaired", "its faces were written as they were; save it as 3MF to have them repaired"
)


def encode(path: PathLike, shapes: Sequence[Shape]) -> tuple[bytes, list[Note]]:
    """Return the content in the format that the extension names, and what the user should know of
    it.
    """
    with io.naming(path):
        suffix, origin = Path(path).suffix.lower(), shapes[0].repaired.origin
        is_whole = origin.number is None or len(shapes) == origin.objects
        if suffix in io.STEP_SUFFIXES:
            from .posed_step import encode_step

            return encode_step(shapes, is_whole=is_whole and len(shapes) == 1)
        if is_whole and suffix == origin.suffix and (kept := _written_back(shapes)):
            return kept
    cut = [shape.united if shape.repaired.negatives else shape for shape in shapes]
    meshes = [watertight(shape) for shape in cut]
    if len(meshes) > 1 and suffix == ".3mf":
        from ..io.threemf import write_objects

        content = write_objects(meshes)
    else:
        whole = io.join([Geometry(*mesh) for mesh in meshes])
        content = io.encode(path, whole.points.astype(np.float64, copy=False), whole.indexed())
    is_merged = is_whole and origin.objects > 1 and (suffix != ".3mf" or len(meshes) == 1)
    dropped = [*origin.extras, "division into objects"] if is_merged else list(origin.extras)
    notes = []
    if any(new is not old for new, old in zip(cut, shapes, strict=True)):
        notes.append(Note("geometry-changed", "its negative volumes were cut out of the triangles"))
    if not any(shape.repaired.negatives for shape in cut):
        dropped = [extra for extra in dropped if extra != NEGATIVE_VOLUMES]
    if dropped:
        text = f"only triangles were written, without the file's {'; '.join(dropped)}"
        notes.append(Note("only-triangles", text))
    return content, notes


def write(path: PathLike, content: bytes, notes: Sequence[Note]) -> None:
    """Write a model for a `save` method, and warn that method's caller of each note on it."""
    io.write_file(path, content)
    for note in (*notes, *missing_companions(path, content)):
        warnings.warn(reworded(note, f"{path}: {note}"), MeshWarning, stacklevel=3)


def _written_back(shapes: Sequence[Shape]) -> tuple[bytes, list[Note]] | None:
    origin = shapes[0].repaired.origin
    motions = [shape.repaired.origin.motion for shape in shapes]
    if origin.content is None:
        return None
    if origin.suffix == ".3mf":
        from ..io import threemf_rewrite

        return threemf_rewrite.rewrite(
            origin, motions * len(origin.items) if len(shapes) == 1 else motions
        )
    from ..io import obj_rewrite

    is_repaired = any(map(_is_repaired, shapes))
    if is_repaired and not origin.extras:
        return None
    content = obj_rewrite.rewrite(
        origin, motions, [shape.repaired.source_facets for shape in shapes]
    )
    return None if content is None else (content, [_NOT_REPAIRED] if is_repaired else [])


def _is_repaired(shape: Shape) -> bool:
    """Say whether loading flipped any facets, or forgave a crack."""
    if any(repair.code in ("flipped-facets", "inside-out") for repair in shape.repaired.repairs):
        return True
    return not shape.repaired.open_edges and len(open_edges(shape.faces, len(shape.vertices))) > 0


def missing_companions(path: PathLike, content: bytes) -> list[Note]:
    """Return what the user should know of the files that a written one refers to."""
    if Path(path).suffix.lower() != ".obj":
        return []
    from ..io.obj_rewrite import material_files

    absent = [name for name in material_files(content) if not _is_beside(path, name)]
    return [
        Note(
            "missing-materials",
            f"its materials are in {name}: copy that, and its textures, beside it",
        )
        for name in absent
    ]


def _is_beside(path: PathLike, name: str) -> bool:
    try:
        return (Path(path).parent / name).exists()
    except OSError:  # The name may be too long to be a file's.
        return False


def watertight(shape: Shape) -> tuple[Floats, Ints]:
    """Return the arrays, with every edge of a watertight part between exactly two facets.

    Loading forgives cracks that have no width, and welds bodies that touch. Other programs do not.
    """
    vertices, faces, repaired = shape.vertices, shape.faces, shape.repaired
    if not len(faces):
        return vertices, faces
    if not repaired.open_edges and len(open_edges(faces, len(vertices))) > 0:
        closed = _core.close_cracks(shape.solid)
        if not len(closed) or _core.Solid(vertices, closed).area < _KEPT * shape.solid.area:
            return vertices, faces  # The part itself is as thin as a crack.
        used, corners = np.unique(closed, return_inverse=True)
        return vertices[used], corners.reshape(-1, 3)
    if repaired.non_manifold_edges and len(repaired.facet_shells):
        own_vertices, own_faces = with_own_vertices(vertices, faces, repaired.facet_shells)
        if not len(open_edges(own_faces, len(own_vertices))):
            return own_vertices, own_faces
    return vertices, faces
