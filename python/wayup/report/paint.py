"""Paint gives a colour for each facet, or for each piece of one whose colour changes within it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.types import Bools, Floats, Ints
from .._mesh.shape import Shape

Codes = NDArray[np.uint8]
#: Takes facets and a point of each, and gives each point's place in the legend.
Judge = Callable[[Ints, Floats], Codes]

#: The code SPLIT + k halves a triangle at the side that starts at its corner k.
SPLIT = 253
#: A piece is always halved down to the first of these fractions of the diagonal, and down to the
#: second where its corners differ.
_COARSE, _FINE = 1 / 12, 1 / 250
#: A piece's corners are tried this fraction of the way to its middle.
_INSET = 0.1

PLAIN, ALERT = "#c9ced6", "#d62728"
#: These are Okabe and Ito's colours, which stay apart for the colour-blind, and then some more.
PALETTE = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#f0e442"),
    *("#8c564b", "#6a3d9a", "#b2df8a"),
)


def colour(number: int) -> str:
    return PALETTE[number % len(PALETTE)]


class Shade(NamedTuple):
    name: str
    colour: str
    opacity: float = 1


class Paint(NamedTuple):
    """`codes` has a place in the legend, or else a split, for each facet. The two halves of each
    split triangle then follow in order, and so do theirs. So a piece costs one byte."""

    legend: Sequence[Shade]
    codes: Codes


def plain(shape: Shape) -> Paint:
    return Paint([Shade("part", PLAIN)], np.zeros(len(shape.faces), dtype=np.uint8))


def refined(shape: Shape, kinds: Codes, is_mixed: Bools, judge: Judge, effort: int) -> Codes:
    """Return the codes for facets of these `kinds`.

    The mixed ones are split, and `judge` colours their pieces.

    Each round halves at most `effort` pieces, the largest first.
    """
    facets, rounds = np.flatnonzero(is_mixed), []
    corners = shape.vertices[shape.faces[facets]]

    def ask(facets: Ints, points: Floats) -> Codes:
        """Once for each kind in each cell of a fine grid, since a scan has far more facets."""
        cells = ((points - shape.vertices[0]) / (_FINE / 2 * shape.diagonal)).astype(np.int64)
        keys = (cells @ [1 << 48, 1 << 32, 1 << 16]) + kinds[facets]
        _, asked, answer_of = np.unique(keys, return_index=True, return_inverse=True)
        return judge(facets[asked], points[asked])[answer_of]

    while len(facets):
        sides = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2) / shape.diagonal
        longest, middles = sides.max(axis=1), corners.mean(axis=1)
        may_split = np.flatnonzero(longest > _FINE)
        may_split = may_split[np.argsort(-sides[may_split].prod(axis=1))[:effort]]
        is_split = np.zeros(len(facets), dtype=bool)
        is_split[may_split] = longest[may_split] > _COARSE

        codes = np.zeros(len(facets), dtype=np.uint8)
        codes[~is_split] = ask(facets[~is_split], middles[~is_split])
        tried = may_split[~is_split[may_split]]
        inset = corners[tried] + (middles[tried, None] - corners[tried]) * _INSET
        at_corners = ask(np.repeat(facets[tried], 3), inset.reshape(-1, 3)).reshape(-1, 3)
        is_split[tried] = (at_corners != codes[tried, None]).any(axis=1)

        codes[is_split] = SPLIT + sides[is_split].argmax(axis=1)
        rounds.append(codes)
        facets, corners = np.repeat(facets[is_split], 2), _halves(corners, codes)

    whole = kinds.copy()
    whole[is_mixed] = rounds[0] if rounds else ()
    return np.concatenate([whole, *rounds[1:]])


def pieces(shape: Shape, codes: Codes) -> tuple[Floats, Ints, Codes]:
    """Return the painted surface as points, triangles, and each triangle's place in the legend."""
    own, rest = np.split(codes, [len(shape.faces)])
    is_whole = own < SPLIT
    points, kinds = [shape.vertices], [own[is_whole]]
    corners = _halves(shape.vertices[shape.faces[~is_whole]], own[~is_whole])
    while len(corners):
        own, rest = np.split(rest, [len(corners)])
        points.append(corners[own < SPLIT].reshape(-1, 3))
        kinds.append(own[own < SPLIT])
        corners = _halves(corners, own)
    added = np.arange(len(shape.vertices), sum(map(len, points))).reshape(-1, 3)
    return np.vstack(points), np.vstack([shape.faces[is_whole], added]), np.concatenate(kinds)


def _halves(corners: Floats, codes: Codes) -> Floats:
    """Return the halves of the triangles that the codes split."""
    split = np.flatnonzero(codes >= SPLIT)
    a, b, c = (corners[split, (codes[split] - SPLIT + k) % 3] for k in range(3))
    middle = (a + b) / 2
    return np.stack([a, middle, c, middle, b, c], axis=1).reshape(-1, 3, 3)
