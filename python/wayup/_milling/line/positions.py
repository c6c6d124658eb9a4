"""This module chooses the indexed positions within the setups, and the faces to cut at each."""

from __future__ import annotations

import itertools
import math

import numpy as np

from ..._base import progress
from ..._base.types import Bools, Floats, Ints
from ..._geometry.directions import distinct
from ..._geometry.set_cover import good_cover, greedy_cover, undominated
from ..part.job import SQUARE_COSINE
from ..rotary_arc import RotaryArc
from .faces import Faces
from .reach import find_directions

#: The positions are chosen afresh in this many rounds. After these, they are only added to.
_ROUNDS = 8
#: A round takes on this many of the missed faces.
_SAMPLE = 150
#: Round angles are this many degrees apart; further, in a plan of more than a few setups.
_STEP, _COARSE_STEP, _FEW_SETUPS = 5, 15, 6
#: A face that none of those sees tries steps of this many, before any angle will do.
_FINE_STEP = 1
#: Stops within this many degrees are one.
_SAME_POSITION = 1e-3
#: A position costs 1, and all the preferences together so little that they never add a position.
_PREFERENCE = 1e-3
#: In the preferences, a direction that is not a feature direction weighs 1. These are the weights
#: of cutting nothing square-on, and of each setup before this one.
_NOTHING_SQUARE = 2
_LATER_SETUP = 1e-3


def choose_positions(faces: Faces, arcs: list[RotaryArc]) -> tuple[Floats, Ints, Ints]:
    """Return few positions that see the reachable faces: their directions, their arcs, and each
    face's position.
    """
    progress.report("Choosing index angles")
    candidates = _CandidatePositions(faces, arcs)
    random = np.random.default_rng(0)
    picked: Ints = np.empty(0, dtype=np.int64)
    missed = faces.reachable
    for round_number in itertools.count():
        if not len(missed):
            break

        # Take on a sample of the missed faces, and make sure that some position sees each.
        sample = random.permutation(missed)[:_SAMPLE]
        candidates.provide_for(sample)
        seen = candidates.serves(sample)
        if not seen.any():
            raise RuntimeError("a face that a setup reached has no stop")

        # Cover all the samples so far afresh or, in the end, only add to the cover.
        if round_number < _ROUNDS:
            picked, missed = candidates.cover_all_samples(sample, seen), faces.reachable
        else:
            picked = np.union1d(picked, greedy_cover(seen, candidates.costs))

        # Find the faces that those positions still miss.
        missed = missed[candidates.assign(missed, picked) < 0]

    picked = picked[np.argsort(candidates.costs[picked], kind="stable")]
    picked, position_of = _without_slivers(faces, candidates, picked)
    return candidates.directions[picked], candidates.arc_of[picked], position_of


def _without_slivers(
    faces: Faces, candidates: _CandidatePositions, picked: Ints
) -> tuple[Ints, Ints]:
    """Drop each position that only slivers need.

    Returns the rest, and each reachable face's position.
    """
    position_of = np.full(faces.count, -1)
    position_of[faces.reachable] = picked[candidates.assign(faces.reachable, picked)]
    for position in picked[::-1]:
        own, others = np.flatnonzero(position_of == position), picked[picked != position]
        if not len(others) or not faces.are_slivers(
            own[:_SAMPLE][candidates.assign(own[:_SAMPLE], others) < 0]
        ):
            continue
        moved = candidates.assign(own, others)
        if faces.are_slivers(own[moved < 0]):
            faces.give_up(own[moved < 0])
            position_of[own], picked = np.append(others, -1)[moved], others
    return picked, np.argmax(position_of[faces.reachable, None] == picked, axis=1)


class _CandidatePositions:
    """These are the part's feature directions, round angles from those, and directions that faces
    need.
    """

    def __init__(self, faces: Faces, arcs: list[RotaryArc]) -> None:
        self._faces, self._arcs = faces, arcs
        self.directions, self.costs = np.empty((0, 3)), np.empty(0)
        self.arc_of: Ints = np.empty(0, dtype=np.int64)
        self._sampled: Ints = np.empty(0, dtype=np.int64)
        # This says which of those faces each position sees.
        self._seen = np.empty((0, 0), dtype=bool)
        step = _STEP if len(arcs) <= _FEW_SETUPS else _COARSE_STEP
        for number, arc in enumerate(arcs):
            own = arc.holds(faces.feature_directions)
            directions = np.vstack([own, _round_positions(faces, arc, step)])
            kept = distinct(directions, _SAME_POSITION, len(directions))
            self._add(number, directions[kept], kept >= len(own))

        # A wide flat that one of these cuts cleanly may go to no other.
        clean = faces.cut_cleanly(self.directions)
        self._clean, self._column = clean[:, clean.any(axis=0)], np.full(faces.count, -1)
        self._column[faces.wide[clean.any(axis=0)]] = np.arange(self._clean.shape[1])

    def serves(self, faces: Ints, positions: Ints | slice = slice(None)) -> Bools:
        """Return a matrix of which faces each position serves, with a row for each position."""
        positions, columns = np.arange(len(self.directions))[positions], self._column[faces]
        served = np.zeros((len(positions), len(faces)), dtype=bool)
        served[:, columns < 0] = self._faces.sight.sees(
            faces[columns < 0], self.directions[positions]
        ).T
        is_first = positions < len(self._clean)
        served[np.ix_(is_first, columns >= 0)] = self._clean[positions[is_first]][
            :, columns[columns >= 0]
        ]
        return served

    def assign(self, faces: Ints, positions: Ints) -> Ints:
        """Return, for each face, the place in `positions` of the squarest that serves it, or -1."""
        is_flat, places = self._column[faces] >= 0, np.full(len(faces), -1)
        places[~is_flat] = self._faces.sight.squarest(faces[~is_flat], self.directions[positions])
        served = self.serves(faces[is_flat], positions)
        is_square = (
            self.directions[positions] @ self._faces.normals(faces[is_flat]).T > SQUARE_COSINE
        )
        places[is_flat] = np.where(
            served.any(axis=0), np.argmax(served * (1 + is_square), axis=0), -1
        )
        return places

    def _add(self, arc: int, directions: Floats, askew: Bools | bool) -> None:
        not_square = 1 - np.sqrt(self._faces.job.square_fractions(directions))
        penalty = askew + _NOTHING_SQUARE * not_square + _LATER_SETUP * arc
        self.directions = np.vstack([self.directions, directions])
        self.costs = np.append(self.costs, 1 + _PREFERENCE * penalty)
        self.arc_of = np.append(self.arc_of, np.full(len(directions), arc))

    def provide_for(self, faces: Ints) -> None:
        """Add positions for those of the faces that none on offer sees."""
        unseen = faces[self._faces.sight.squarest(faces, self.directions) < 0]
        for number, arc in enumerate(self._arcs if len(unseen) else ()):
            found = self._faces.squarest(unseen, _round_positions(self._faces, arc, _FINE_STEP))
            self._add(number, np.unique(found[found.any(axis=1)], axis=0), True)
        unseen = unseen[self._faces.sight.squarest(unseen, self.directions) < 0]
        for number, arc in enumerate(self._arcs):
            found = find_directions(arc, self._faces, unseen)
            self._add(number, np.unique(found[found.any(axis=1)], axis=0), True)

    def cover_all_samples(self, sample: Ints, seen: Bools) -> Ints:
        """Return few positions that see `sample` and every earlier one.

        `seen` has a row for each.
        """
        earlier = np.vstack([self._seen, self.serves(self._sampled, slice(len(self._seen), None))])
        self._seen = np.hstack([earlier, seen])
        self._sampled = np.concatenate([self._sampled, sample])
        kept = undominated(self._seen, self.costs)
        return kept[good_cover(self._seen[kept], self.costs[kept])]


def _round_positions(faces: Faces, arc: RotaryArc, degrees: float) -> Floats:
    """Return the arc's ends, and steps from the first of the part's feature directions on it."""
    step = math.radians(degrees)
    phase = arc.angles(arc.holds(faces.feature_directions)[:1]).sum() % step
    return arc.at(np.append(np.arange(phase, arc.travel, step), [0, arc.travel]))
