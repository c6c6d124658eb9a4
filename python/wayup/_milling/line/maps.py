"""This module makes visibility maps of faces, each from the few facets that are known to limit it.

The map of a large face has thousands of tiles. That of a few of its facets holds it, and where a
cover relies on a direction that is too many, it is tightened.
"""

from __future__ import annotations

import numpy as np

from ... import _core
from ..._base.types import Floats, Ints
from ..._geometry.directions import even_directions
from ..._geometry.set_cover import greedy_cover
from ..rotary_arc import RotaryArc
from .faces import Faces

#: A face of at most this many facets is mapped whole.
_FEW = 4
#: The first key facets are picked from this many, to rule out this many own and even directions.
_PICKED_FROM, _PROBES = 100, 24
#: A bound may also rest on this many other facets of a face.
_MORE = 12
#: One tightening may add this many facets for each arc.
_ADDED = 6
#: At most this many tiles are looked at for one facet, since a finely meshed obstacle has no end of
#: small shadows.
EFFORT = 600


class FaceMaps:
    def __init__(self, faces: Faces) -> None:
        self._faces = faces
        every = np.arange(len(faces.shape.faces))
        self._each_facet = _core.FaceSight(faces.part_sight, every, np.append(every, len(every)))
        self._probes = np.vstack([faces.feature_directions[:_PROBES], even_directions(_PROBES)])
        self._keys: dict[int, Ints] = {}
        self._maps: dict[int, _core.VisibilityMap] = {}

    def of(self, faces: Ints) -> list[_core.VisibilityMap]:
        """Return the faces' maps. Every direction in a face's map sees its key facets."""
        new = np.array([face for face in faces.tolist() if face not in self._maps], dtype=np.int64)
        found = self._sight(new).maps(np.arange(len(new)), False, EFFORT)
        self._maps.update(zip(new.tolist(), found, strict=True))
        return [self._maps[face] for face in faces.tolist()]

    def key_facets(self, faces: Ints) -> Ints:
        """Return the facets that are known to limit the maps of these faces, and a few more of
        each.
        """
        self.of(faces)
        keys = [self._keys[face] for face in faces.tolist()]
        members = map(self._faces.members, faces.tolist())
        some = [facets[:: len(facets) // _MORE + 1] for facets in members]
        return np.unique(np.concatenate([faces[:0], *keys, *some]))

    def hardest(self, faces: Ints, count: int) -> Ints:
        """Return the faces with the smallest maps."""
        return faces[np.argsort([found.size for found in self.of(faces)], kind="stable")[:count]]

    def tighten(self, missed: Ints, arcs: list[RotaryArc]) -> Ints:
        """Rule the arcs out of the maps of these faces, which they miss. Returns those changed."""
        changed = []
        for face in missed.tolist():
            if face in self._keys and sum(self._rule_out(face, arc) for arc in arcs):
                self._maps.pop(face, None)
                changed.append(face)
        return np.array(changed, dtype=np.int64)

    def _rule_out(self, face: int, arc: RotaryArc) -> bool:
        facets, before = self._faces.members(face), len(self._keys[face])
        for _ in range(min(_ADDED, len(facets) - before)):
            direction = self._direction_on(arc, face)
            if not direction.any():
                break
            unseen = facets[~self._each_facet.sees(facets, direction)[:, 0]]
            if not len(unseen):
                break
            self._keys[face] = np.append(self._keys[face], unseen[len(unseen) // 2])
        return len(self._keys[face]) > before

    def _direction_on(self, arc: RotaryArc, face: int) -> Floats:
        """Return one row: a direction on the arc that sees the key facets, or zero."""
        sight, first = self._sight(np.array([face])), np.array([0])
        if arc.travel > 0:
            return sight.search_arc(first, arc.start, arc.axis, arc.travel)
        return arc.start[None] * sight.sees(first, arc.start[None])

    def _sight(self, faces: Ints) -> _core.FaceSight:
        for face in faces.tolist():
            if face not in self._keys:
                self._keys[face] = self._first_keys(self._faces.members(face))
        keys = [faces[:0], *(self._keys[face] for face in faces.tolist())]
        starts = np.cumsum([len(some) for some in keys])
        return _core.FaceSight(self._faces.part_sight, np.concatenate(keys), starts)

    def _first_keys(self, facets: Ints) -> Ints:
        if len(facets) <= _FEW:
            return facets
        facets = facets[:: len(facets) // _PICKED_FROM + 1]
        unseen = ~self._each_facet.sees(facets, self._probes)
        return facets[greedy_cover(unseen, np.ones(len(facets)))] if unseen.any() else facets[:1]
