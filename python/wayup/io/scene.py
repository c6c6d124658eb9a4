"""This module reads trees of placed meshes, as 3MF and glTF have them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.marks import Marks
from .._base.types import Floats, Ints
from . import limits
from .geometry import Geometry, rotated_marks

#: A placement is a node's key, and the 4 × 4 matrix that places it in its parent.
Placement = tuple[Any, Floats]


@dataclass(frozen=True)
class Piece:
    points: Floats
    faces: Ints
    source: Ints | None = None
    marks: Marks = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.faces.size and not 0 <= self.faces.min() <= self.faces.max() < len(self.points):
            raise InputError("a triangle names a vertex that its mesh lacks")


def flatten(
    roots: list[Placement],
    expand: Callable[[Any], tuple[list[Piece], list[Placement]]],
    *,
    may_be_empty: bool = False,
) -> list[list[Geometry]]:
    """Return each root's pieces, in place. `expand` gives a node's own pieces and its children.

    The tree is measured before anything is copied, since a few nodes can stand for billions.
    """
    nodes: dict[Hashable, tuple[list[Piece], list[Placement]]] = {}
    # Each node has a count of instances, facets and vertices, and a height in the tree.
    sizes: dict[Hashable, tuple[int, int, int, int]] = {}

    def measure(
        children: list[Placement], pieces: list[Piece], depth: int
    ) -> tuple[int, int, int, int]:
        for key, _ in children:
            if depth + sizes.get(key, (0, 0, 0, 0))[3] > limits.NESTING:
                raise InputError(
                    f"its components contain themselves, or nest over the limit of {limits.NESTING}"
                )
            if key not in sizes:
                nodes[key] = nodes.get(key) or expand(key)
                sizes[key] = measure(nodes[key][1], nodes[key][0], depth + 1)
        below = [sizes[key] for key, _ in children]
        instances = max(1, len(pieces) + sum(size[0] for size in below))
        facets = sum(len(piece.faces) for piece in pieces) + sum(size[1] for size in below)
        vertices = sum(len(piece.points) for piece in pieces) + sum(size[2] for size in below)
        limits.require(instances, limits.INSTANCES, "instances")
        limits.require(facets, limits.FACETS, "facets")
        limits.require(vertices, limits.VERTICES, "vertices")
        return instances, facets, vertices, 1 + max((size[3] for size in below), default=0)

    numbered = 0

    def place(key: Hashable, matrix: Floats) -> Iterator[Geometry]:
        nonlocal numbered
        pieces, children = nodes[key]
        for piece in pieces:
            faces = piece.faces[:, ::-1] if np.linalg.det(matrix[:3, :3]) < 0 else piece.faces
            source = numbered + (np.arange(len(faces)) if piece.source is None else piece.source)
            if len(faces):
                numbered = int(source[-1]) + 1
                points = piece.points @ matrix[:3, :3].T + matrix[:3, 3]
                yield Geometry(
                    points, faces, source, marks=rotated_marks(piece.marks, matrix[:3, :3])
                )
        for child, local in children:
            yield from place(child, matrix @ local)

    measure(roots, [], 0)
    parts = [list(place(key, matrix)) for key, matrix in roots]
    if not (may_be_empty or any(parts)):
        raise InputError("it holds no triangles to build")
    return parts
