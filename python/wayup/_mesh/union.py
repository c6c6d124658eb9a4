"""This module finds the one solid that overlapping bodies make, less its negative volumes, by
manifold3d.

It is much quicker to build and to run than CGAL's corefinement, and names each facet's source.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._base.confined import within_thread_limit
from .._base.marks import CUT_BY
from .._base.sums import sums
from .._base.types import Floats, Ints
from . import holes
from .drawn import with_own_vertices
from .repair import Repaired, repair

#: A facet that only fills a hole while the bodies are united gets this number.
_CAP = 2**31 - 1
#: A negative volume is grown this many times as much as the bodies, so that it leaves no skin.
_CUTTER_GROWTH = 3
#: With fewer facets, manifold3d has finished sooner than a process could start.
_MANY_FACETS = 10_000


class _NotWatertightError(Exception):
    """A shell is not watertight, so it has no inside."""


def unite(mesh: Repaired, least_overlap: float, growth: float = 0) -> Repaired | None:
    """Return the union, or None if it cannot be made.

    Bodies that share under `least_overlap` mm³ stay as they are.

    Each body is first grown by up to `growth` mm, so that faces which were flush before they were
    rounded overlap.
    """
    if len(mesh.faces) < _MANY_FACETS:
        return _unite(mesh, least_overlap, growth)
    return within_thread_limit(_unite, mesh, least_overlap, growth)


def _unite(mesh: Repaired, least_overlap: float, growth: float) -> Repaired | None:
    facet_count = len(mesh.faces)
    apart, kept_as = _as_drawn(mesh)
    try:
        bodies = _bodies(_grown(apart, growth))
        cutters = {
            item: _sum(body for piece in pieces for body in _cutters(piece, len(kept_as), growth))
            for item, pieces in mesh.negatives.items()
        }
    except _NotWatertightError:
        return None
    items = mesh.marks.get(CUT_BY, np.zeros(facet_count, dtype=np.int64)).take(kept_as, mode="clip")
    whole = _sum(
        body - cutters[items[facet]] if items[facet] in cutters else body for facet, body in bodies
    )
    if whole.is_empty():
        return None
    if not cutters and sum(body.volume() for _, body in bodies) - whole.volume() < least_overlap:
        return mesh

    # Each facet remembers the one that it is a piece of.
    found = whole.to_mesh64()
    is_kept = np.array(found.face_id) != _CAP
    united = repair(
        np.array(found.vert_properties[:, :3]), np.array(found.tri_verts, dtype=np.int64)[is_kept]
    )
    numbers = np.array(found.face_id, dtype=np.int64)[is_kept][united.source_facets]
    parents = np.append(kept_as, facet_count).take(numbers, mode="clip")
    marks = {
        name: np.concatenate([x, np.zeros_like(x[:1])])[parents] for name, x in mesh.marks.items()
    }
    return replace(
        united, marks=marks, caveats=mesh.caveats, source_facets=parents, united_from=facet_count
    )


def _as_drawn(mesh: Repaired) -> tuple[Repaired, Ints]:
    """Return the mesh with vertices of its own for each body, and each facet's number in `mesh`."""
    if (drawn := mesh.drawn) is None:
        return mesh, np.arange(len(mesh.faces))
    vertices, faces = with_own_vertices(mesh.vertices, drawn.faces, drawn.bodies)
    if _core.Solid(vertices, faces).volume < 0:  # Or a body within another would pass for a void.
        faces = np.ascontiguousarray(faces[:, ::-1])
    report = _core.repair(vertices, faces)
    shells, voids = report.facet_shells, report.void_facets
    apart = replace(mesh, vertices=vertices, faces=faces, facet_shells=shells, void_facets=voids)
    return apart, drawn.kept_as


def _cutters(triangles: Floats, first_number: int, growth: float) -> list[Any]:
    apart, _ = _as_drawn(repair(triangles.reshape(-1, 3), None))
    return [body for _, body in _bodies(_grown(apart, _CUTTER_GROWTH * growth), first_number)]


def _grown(mesh: Repaired, growth: float) -> Repaired:
    """Move each vertex outward, along its facets' normals weighted by their angles there."""
    if not growth:
        return mesh
    vertices, faces = mesh.vertices, mesh.faces
    if len(mesh.facet_shells):  # Bodies that share a corner each take their own way from it.
        vertices, faces = with_own_vertices(vertices, faces, mesh.facet_shells)
    corners = vertices[faces]
    ahead, behind = (np.roll(corners, step, axis=1) - corners for step in (-1, 1))
    normals = np.cross(ahead, behind)
    sines = np.linalg.norm(normals, axis=2)
    weights = np.arctan2(sines, (ahead * behind).sum(axis=2)) / np.where(sines > 0, sines, 1)
    outward = np.column_stack(
        [
            sums(faces.ravel(), (weights * x).ravel(), len(vertices))
            for x in normals.transpose(2, 0, 1)
        ]
    )
    lengths = np.linalg.norm(outward, axis=1, keepdims=True)
    moved = vertices + growth * outward / np.where(lengths > 0, lengths, 1)
    return replace(mesh, vertices=moved, faces=faces)


def _shells(mesh: Repaired) -> list[Ints]:
    live = np.flatnonzero(mesh.faces[:, 0] != mesh.faces[:, 1])
    labels = mesh.facet_shells[live] if len(mesh.facet_shells) else np.zeros_like(live)
    order = np.argsort(labels, kind="stable")
    return np.split(live[order], np.flatnonzero(np.diff(labels[order])) + 1)


def _bodies(mesh: Repaired, first_number: int = 0) -> list[tuple[int, Any]]:
    """Return one facet of each body, with the body less its voids.

    Facets count from `first_number`.
    """
    is_void = np.isin(np.arange(len(mesh.faces)), mesh.void_facets)
    shells = [shell for shell in _shells(mesh) if len(shell)]
    firsts = np.array([x[0] for x in shells if not is_void[x[0]]])
    bodies = [_solid(mesh, x, first_number) for x in shells if not is_void[x[0]]]
    boxes = np.array([body.bounding_box() for body in bodies]).reshape(-1, 2, 3)

    # A void that fits into only one body's box is that body's.
    hollows: list[list[Any]] = [[] for _ in bodies]
    shared = []
    for shell in (x for x in shells if is_void[x[0]]):
        void = _solid(mesh, shell, first_number, inverted=True)
        low, high = np.reshape(void.bounding_box(), (2, 3))
        fits = ((boxes[:, 0] <= low) & (boxes[:, 1] >= high)).all(axis=1)
        if fits.sum() == 1:
            hollows[fits.argmax()].append(void)
            continue
        meeting = np.flatnonzero(((boxes[:, 0] < high) & (boxes[:, 1] > low)).all(axis=1))
        listed_before = (shell[0] - firsts[meeting]) % len(mesh.faces)
        shared.append((void, meeting[np.lexsort((listed_before, ~fits[meeting]))]))
    bodies = [body - _sum(own) for body, own in zip(bodies, hollows, strict=True)]

    # Any other takes each of its points from just one body. The union is the same whichever it is.
    for void, owners in shared:
        for i in owners:
            bodies[i], void = bodies[i] - void, void - bodies[i]
            if void.is_empty():
                break
    return list(zip(firsts.tolist(), bodies, strict=True))


def _solid(mesh: Repaired, facets: Ints, first_number: int, *, inverted: bool = False) -> Any:
    import manifold3d

    used, corners = np.unique(mesh.faces[facets], return_inverse=True)
    vertices, faces = mesh.vertices[used], corners.reshape(-1, 3)[:, :: -1 if inverted else 1]
    if mesh.open_edges:
        faces = _filled(vertices, faces)
    numbers = np.append(facets + first_number, [_CAP] * (len(faces) - len(facets))).astype(
        np.uint64
    )
    try:
        arrays = np.ascontiguousarray(vertices), np.ascontiguousarray(faces, dtype=np.uint64)
        return manifold3d.Manifold(manifold3d.Mesh64(*arrays, face_id=numbers))
    except manifold3d.ManifoldError:
        raise _NotWatertightError from None


def _filled(vertices: Floats, faces: Ints) -> Ints:
    """Fill each hole in a shell, such as the end of a spout that is pushed into a pot."""
    rims = holes.find_rims(faces, len(vertices))
    caps = np.vstack([faces[:0], *(holes.fill(vertices, [rim]) for rim in rims)])
    whole = _core.Solid(vertices, np.vstack([faces, caps]))
    if whole.volume <= 0 or _core.Solid(vertices, caps).area > holes.MOST_FILLED * whole.area:
        raise _NotWatertightError
    return np.vstack([faces, caps])


def _sum(solids: Iterable[Any]) -> Any:
    import manifold3d

    return manifold3d.Manifold.batch_boolean(list(solids), manifold3d.OpType.Add)
