"""The bound on setups rests on specks, which are tiny pieces at the corners of facets.

A bound on whole faces would not hold for a plan that shares a face between setups, or for a finer
mesh. Any plan must cut each speck, however it shares the rest.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ... import _core
from ..._base.types import Ints
from ..rotary_arc import RotaryArc
from .faces import Faces
from .maps import EFFORT

_CORNERS = 3
#: At most this many tiles are looked at for a map that a bound rests on.
_BOUND_EFFORT = 20_000
#: The hardest specks are picked from at most this many.
_PICKED_FROM = 150


class Spots:
    """Speck number 3i + k is at corner k of the i-th of the facets."""

    def __init__(self, faces: Faces, facets: Ints) -> None:
        self.all = np.arange(_CORNERS * len(facets))
        starts = np.arange(len(facets) + 1)
        self._sights = [
            _core.FaceSight(faces.part_sight.at_corner(k), facets, starts) for k in range(_CORNERS)
        ]
        self._sizes: dict[int, float] = {}

    def generous(self, spots: Ints) -> list[_core.VisibilityMap]:
        """Return maps that err on the large side, so every direction that sees a speck is in its
        map.
        """
        return self._ask(spots, lambda sight, own: sight.maps(own, True, _BOUND_EFFORT))

    def hardest(self, spots: Ints, count: int) -> Ints:
        """Return the specks with the smallest maps."""
        spots = spots[:: len(spots) // _PICKED_FROM + 1]
        new = np.setdiff1d(spots, list(self._sizes))
        maps = self._ask(new, lambda sight, own: sight.maps(own, False, EFFORT))
        self._sizes.update(zip(new.tolist(), (found.size for found in maps), strict=True))
        return spots[np.argsort([self._sizes[x] for x in spots.tolist()], kind="stable")[:count]]

    def missed_by(self, arcs: list[RotaryArc]) -> Ints:
        missed = self.all
        for arc in arcs:
            missed = missed[~np.array(self._are_seen(missed, arc), dtype=bool)]
        return missed

    def _are_seen(self, spots: Ints, arc: RotaryArc) -> list[bool]:
        def are_seen(sight: _core.FaceSight, own: Ints) -> Any:
            if arc.travel > 0:
                return sight.search_arc(own, arc.start, arc.axis, arc.travel).any(axis=1)
            return sight.sees(own, arc.start[None])[:, 0]

        return self._ask(spots, are_seen)

    def _ask(self, spots: Ints, question: Callable[[_core.FaceSight, Ints], Any]) -> list[Any]:
        facets, corners = np.divmod(spots, _CORNERS)
        answers = [iter(question(x, facets[corners == k])) for k, x in enumerate(self._sights)]
        return [next(answers[k]) for k in corners]
