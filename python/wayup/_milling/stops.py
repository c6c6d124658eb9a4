"""Choosing the index angles within the set-ups, and the faces to cut at each."""

from __future__ import annotations

import itertools
import math

import numpy as np

from .._base import progress
from .._base.types import Bools, Floats, Ints
from .._geometry.directions import distinct
from .._geometry.set_cover import good_cover, greedy_cover, undominated
from .faces import Faces
from .rotary_arc import RotaryArc

#: Rounds in which the stops are chosen afresh. After these, they are only added to.
_ROUNDS = 8
#: The missed faces that a round takes on.
_SAMPLE = 150
#: Round angles are this many degrees apart; further, in a plan of more than a few set-ups.
_STEP, _COARSE_STEP, _FEW_SETUPS = 5, 15, 6
#: Stops within this many degrees are one.
_SAME_STOP = 1e-3
#: A stop costs 1, and all the preferences together so little that they never add a stop.
_PREFERENCE = 1e-3
#: Within the preferences, where a direction that is not the part's own weighs 1: cutting nothing
#: square-on, and each set-up before this one.
_NOTHING_SQUARE = 2
_LATER_SETUP = 1e-3


def choose_stops(faces: Faces, arcs: list[RotaryArc]) -> tuple[Floats, Ints, Ints]:
    """Few stops that see the reachable faces: directions, their arcs, and each face's stop."""
    progress.report("Choosing index angles")
    offer = _StopsOnOffer(faces, arcs)
    random = np.random.default_rng(0)
    picked: Ints = np.empty(0, dtype=np.int64)
    missed = faces.reachable
    for round_number in itertools.count():
        if not len(missed):
            break

        # Take on a sample of the missed faces, and make sure that some stop sees each.
        sample = random.permutation(missed)[:_SAMPLE]
        offer.provide_for(sample)
        seen = faces.sight.sees(sample, offer.directions).T
        if not seen.any():
            raise RuntimeError("a face that a set-up reached has no stop")

        # Cover all the samples so far afresh or, in the end, only add to the cover.
        if round_number < _ROUNDS:
            picked, missed = offer.cover_all_samples(sample, seen), faces.reachable
        else:
            picked = np.union1d(picked, greedy_cover(seen, offer.costs))

        # See what that leaves.
        missed = missed[faces.sight.squarest(missed, offer.directions[picked]) < 0]

    picked = picked[np.argsort(offer.costs[picked], kind="stable")]
    directions = offer.directions[picked]
    return directions, offer.arc_of[picked], faces.sight.squarest(faces.reachable, directions)


class _StopsOnOffer:
    """The part's own directions, round angles from those, and directions that faces need."""

    def __init__(self, faces: Faces, arcs: list[RotaryArc]) -> None:
        self._faces, self._swings = faces, arcs
        self.directions, self.costs = np.empty((0, 3)), np.empty(0)
        self.arc_of: Ints = np.empty(0, dtype=np.int64)
        self._sampled: Ints = np.empty(0, dtype=np.int64)
        self._seen = np.empty((0, 0), dtype=bool)  # Which of those faces each stop sees.
        step = math.radians(_STEP if len(arcs) <= _FEW_SETUPS else _COARSE_STEP)
        for number, arc in enumerate(arcs):
            own = arc.holds(faces.own_directions)
            phase = arc.angles(own[:1]).sum() % step
            angles = np.append(np.arange(phase, arc.travel, step), [0, arc.travel])
            directions = np.vstack([own, arc.at(angles)])
            kept = distinct(directions, _SAME_STOP, len(directions))
            self._add(number, directions[kept], kept >= len(own))

    def _add(self, arc: int, directions: Floats, askew: Bools | bool) -> None:
        not_square = 1 - np.sqrt(self._faces.square_shares(directions))
        penalty = askew + _NOTHING_SQUARE * not_square + _LATER_SETUP * arc
        self.directions = np.vstack([self.directions, directions])
        self.costs = np.append(self.costs, 1 + _PREFERENCE * penalty)
        self.arc_of = np.append(self.arc_of, np.full(len(directions), arc))

    def provide_for(self, faces: Ints) -> None:
        """Add stops for those of the faces that none on offer sees."""
        unseen = faces[self._faces.sight.squarest(faces, self.directions) < 0]
        for number, arc in enumerate(self._swings):
            found = arc.find_directions(self._faces, unseen)
            self._add(number, np.unique(found[found.any(axis=1)], axis=0), True)

    def cover_all_samples(self, sample: Ints, seen: Bools) -> Ints:
        """Few stops that see `sample` and every earlier one. `seen` has a row for each stop."""
        new_stops = self.directions[len(self._seen) :]
        earlier = np.vstack([self._seen, self._faces.sight.sees(self._sampled, new_stops).T])
        self._seen = np.hstack([earlier, seen])
        self._sampled = np.concatenate([self._sampled, sample])
        kept = undominated(self._seen, self.costs)
        return kept[good_cover(self._seen[kept], self.costs[kept])]
