"""Choosing the index angles within the set-ups, and the faces to cut at each."""

from __future__ import annotations

import math

import numpy as np

from .. import _progress
from .._arrays import Bools, Floats, Ints
from .._directions import distinct
from .._set_cover import good_cover, greedy_cover, undominated
from .faces import Faces
from .swing import Swing

_ROUNDS = 8  #: After these, stops are only added.
_SAMPLE = 150


def choose_stops(faces: Faces, swings: list[Swing]) -> tuple[Floats, Ints, Ints]:
    """Few stops that see the reachable faces: their directions, their swings, and each face's."""
    _progress.report("Choosing index angles")
    menu, chosen = _Menu(faces, swings), faces.reachable
    random = np.random.default_rng(0)
    picked: Ints = np.empty(0, dtype=np.int64)
    sample, missed, rounds = chosen[:0], chosen, 0
    seen = np.empty((0, 0), dtype=bool)  # Which of the sample each stop on offer sees.
    while len(missed):
        new = random.permutation(missed)[:_SAMPLE]
        menu.provide_for(new)
        sets = faces.native.sees(new, menu.directions).T
        if not sets.any():
            raise RuntimeError("a face that a set-up reached has no stop")
        if (rounds := rounds + 1) <= _ROUNDS:
            added = faces.native.sees(sample, menu.directions[len(seen) :]).T
            seen, sample = (
                np.hstack([np.vstack([seen, added]), sets]),
                np.concatenate([sample, new]),
            )
            kept = undominated(seen, menu.costs)
            picked, missed = kept[good_cover(seen[kept], menu.costs[kept])], chosen
        else:
            picked = np.union1d(picked, greedy_cover(sets, menu.costs))
        missed = missed[faces.native.squarest(missed, menu.directions[picked]) < 0]
    picked = picked[np.argsort(menu.costs[picked], kind="stable")]
    directions = menu.directions[picked]
    return directions, menu.swing[picked], faces.native.squarest(chosen, directions)


class _Menu:
    """The stops on offer: the part's own directions, round angles from those, and witnesses."""

    def __init__(self, faces: Faces, swings: list[Swing]) -> None:
        self._faces, self._swings = faces, swings
        self.directions, self.costs = np.empty((0, 3)), np.empty(0)
        self.swing: Ints = np.empty(0, dtype=np.int64)
        step = math.radians(5 if len(swings) <= 6 else 15)
        for number, swing in enumerate(swings):
            own = swing.holds(faces.landmarks)
            phase = swing.angles(own[:1]).sum() % step
            angles = np.append(np.arange(phase, swing.travel, step), [0, swing.travel])
            directions = np.vstack([own, swing.at(angles)])
            kept = distinct(directions, 1e-3, len(directions))
            self._add(number, directions[kept], kept >= len(own))

    def _add(self, swing: int, directions: Floats, askew: Bools | bool) -> None:
        # One more stop outweighs every preference: square-on cuts first, then early set-ups.
        penalty = 2 + askew - 2 * np.sqrt(self._faces.square_shares(directions)) + swing / 1000
        self.directions = np.vstack([self.directions, directions])
        self.costs = np.append(self.costs, 1 + 1e-3 * penalty)
        self.swing = np.append(self.swing, np.full(len(directions), swing))

    def provide_for(self, faces: Ints) -> None:
        """Add stops for those of the faces that none on offer sees."""
        unseen = faces[self._faces.native.squarest(faces, self.directions) < 0]
        for number, swing in enumerate(self._swings):
            found = swing.reach(self._faces, unseen)
            self._add(number, np.unique(found[found.any(axis=1)], axis=0), True)
