"""The one solid that overlapping bodies make, less its negative volumes, by manifold3d.

It is much quicker to build and to run than CGAL's corefinement, and names each facet's source.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._base.sums import sums
from .._base.types import Floats, Ints
from ..io.geometry import CUT_BY
from .drawn import with_own_vertices
from .repair import Repaired, repair

#: The number of a facet that only closes a hole while the bodies are united.
_CAP = 2**31 - 1
#: A shell whose holes are over this share of its closed surface is a sheet, and not a body.
_MOST_CAPPED = 0.45


class _NotClosedError(Exception):
    """A shell is not a closed surface, so it has no inside."""


def unite(mesh: Repaired, least_overlap: float) -> Repaired | None:
    """None if it cannot be done. Bodies that share under `least_overlap` mm³ stay as they are."""
    facet_count = len(mesh.faces)
    apart, kept_as = _as_drawn(mesh)
    try:
        bodies = _bodies(apart)
        cutters = {
            item: _sum(
                _solid(own, shell, len(kept_as))
                for own in map(_welded, pieces)
                for shell in _shells(own)
            )
            for item, pieces in mesh.negatives.items()
        }
    except _NotClosedError:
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
    """With vertices of its own for each body; and each facet's number in `mesh`."""
    if (drawn := mesh.drawn) is None:
        return mesh, np.arange(len(mesh.faces))
    vertices, faces = with_own_vertices(mesh.vertices, drawn.faces, drawn.bodies)
    if _core.Solid(vertices, faces).volume < 0:  # Or a body within another would pass for a void.
        faces = np.ascontiguousarray(faces[:, ::-1])
    report = _core.repair(vertices, faces)
    shells, voids = report.facet_shells, report.void_facets
    apart = replace(mesh, vertices=vertices, faces=faces, facet_shells=shells, void_facets=voids)
    return apart, drawn.kept_as


def _welded(triangles: Floats) -> Repaired:
    return repair(triangles.reshape(-1, 3), None)


def _shells(mesh: Repaired) -> list[Ints]:
    live = np.flatnonzero(mesh.faces[:, 0] != mesh.faces[:, 1])
    labels = mesh.facet_shells[live] if len(mesh.facet_shells) else np.zeros_like(live)
    order = np.argsort(labels, kind="stable")
    return np.split(live[order], np.flatnonzero(np.diff(labels[order])) + 1)


def _bodies(mesh: Repaired) -> list[tuple[int, Any]]:
    """Each body with its own voids, and one of its facets."""
    is_void = np.isin(np.arange(len(mesh.faces)), mesh.void_facets)
    shells = _shells(mesh)
    outer = [(int(x[0]), _solid(mesh, x)) for x in shells if not is_void[x[0]]]
    outer.sort(key=lambda body: float(body[1].volume()))
    boxes = np.array([body.bounding_box() for _, body in outer]).reshape(-1, 6)
    hollows: list[list[Any]] = [[] for _ in outer]
    for void in (_solid(mesh, x, inverted=True) for x in shells if is_void[x[0]]):
        box = np.array(void.bounding_box())
        around = np.flatnonzero(((boxes[:, :3] <= box[:3]) & (boxes[:, 3:] >= box[3:])).all(axis=1))
        # It may lie within two bodies that overlap, and one body's own voids never meet.
        owners = (
            i
            for i in around
            if i == around[-1]
            or ((void - outer[i][1]).is_empty() and all((void ^ x).is_empty() for x in hollows[i]))
        )
        for i in itertools.islice(owners, 1):
            hollows[i].append(void)
    return [(facet, body - _sum(own)) for (facet, body), own in zip(outer, hollows, strict=True)]


def _solid(mesh: Repaired, facets: Ints, first_number: int = 0, *, inverted: bool = False) -> Any:
    import manifold3d

    used, corners = np.unique(mesh.faces[facets], return_inverse=True)
    vertices, faces = mesh.vertices[used], corners.reshape(-1, 3)[:, :: -1 if inverted else 1]
    if mesh.open_edges:
        vertices, faces = _capped(vertices, faces)
    numbers = np.append(facets + first_number, [_CAP] * (len(faces) - len(facets))).astype(
        np.uint64
    )
    try:
        arrays = np.ascontiguousarray(vertices), np.ascontiguousarray(faces, dtype=np.uint64)
        return manifold3d.Manifold(manifold3d.Mesh64(*arrays, face_id=numbers))
    except manifold3d.ManifoldError:
        raise _NotClosedError from None


def _capped(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """With a fan over each hole, as at the end of a spout that is pushed into a pot."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    rim = np.flatnonzero(_core.edge_cycles(faces, len(vertices)) == np.arange(faces.size))
    tails, heads = faces.ravel()[rim], np.roll(faces, -1, axis=1).ravel()[rim]
    links = coo_array((np.ones(len(rim)), (tails, heads)), shape=(len(vertices),) * 2)
    _, hole = np.unique(connected_components(links, directed=False)[1][tails], return_inverse=True)
    middles = (
        np.column_stack([sums(hole, x) for x in vertices[tails].T]) / np.bincount(hole)[:, None]
    )
    caps = np.column_stack([heads, tails, len(vertices) + hole])
    vertices = np.vstack([vertices, middles])

    closed = _core.Solid(vertices, np.vstack([faces, caps]))
    if closed.volume <= 0 or _core.Solid(vertices, caps).area > _MOST_CAPPED * closed.area:
        raise _NotClosedError
    return vertices, np.vstack([faces, caps])


def _sum(solids: Iterable[Any]) -> Any:
    import manifold3d

    return manifold3d.Manifold.batch_boolean(list(solids), manifold3d.OpType.Add)
