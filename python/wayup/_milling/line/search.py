"""This module chooses the setups for a tool that is a line.

There are too many faces for every one to have a map. So a cover is solved for a few hard faces, the
faces that it misses join them, and the round repeats.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.types import Bools, Floats, Ints
from ..._geometry.directions import SAME_COSINE, common_normals, distinct, even_directions
from ..._geometry.partial_cover import cheapest_cover
from ..._geometry.rotations import rotation_to_z
from ..._geometry.set_cover import good_cover, undominated
from ..part.job import SAME_DEGREES
from ..rotary_arc import ON_ARC, RotaryArc
from .bound import prove_bound
from .faces import Faces
from .maps import FaceMaps
from .reach import missed_by
from .spots import Spots

_ROUNDS = 12
_PATIENCE = 4  #: The search stops after this many rounds without a better cover.
#: A second search, which also has the axes that the bound came upon, gets this many rounds.
_SECOND_ROUNDS = 4
_FEW = 8  #: A longer plan is not worth a second search.
_NEW_FACES = 24  #: A round adds this many hard faces.
#: The candidate axes are the common normals of this many feature lines, and an even sample.
_CROSSED_LINES = 20
_EVEN_AXES = 300
#: More axes pass through this many of the directions that see this many of the hardest faces.
_NARROW_DIRECTIONS, _NARROW_FACES = 32, 64
#: This many of the part's feature directions matter most, and a setup should offer them.
_LEADING = 12
#: A spot check stops at this many missed faces, and first looks at this many.
_ENOUGH_MISSED = 100
_FIRST_CHECK = 500
#: Hard faces are picked from this many, by whether this many own and even directions see them,
#: and by their witnesses on a grid of this many steps.
_PICKED_FROM, _PROBES, _WITNESS_GRID = 600, 24, 3
#: A setup costs 1, and all the preferences together so little that they never add a setup.
_PREFERENCE = 1e-3
#: In the preferences, an axis that is not a feature axis weighs 1. These are the weights of the
#: last feature axis, and of cutting none of the area square-on.
_LAST_FEATURE_AXIS = 0.1
_ALL_ASKEW = 4
#: The search for cleaner cuts has this many rounds. The penalty for a missed hard face outweighs a
#: setup, and that for all the wide flats together does not.
_CLEANING_ROUNDS, _HARD_PENALTY, _POOR_PENALTY = 4, 10.0, 0.9
#: There, the preferences shrink by this factor, so that they yield to any flat that matters.
_YIELDING = 1e-3


class _Options(NamedTuple):
    """These are the candidate arcs, their costs, and which faces' maps each one meets."""

    starts: Floats
    axes: Floats
    costs: Floats
    meets: Bools
    #: This says whether each starts or ends on one of the part's feature directions.
    is_square: Bools


class SetupSearch:
    def __init__(self, faces: Faces, travel: float) -> None:
        self._faces, self._travel = faces, travel
        self._maps = FaceMaps(faces)
        self._random = np.random.default_rng(0)
        self._fractions = faces.job.square_fractions(faces.feature_directions[:_LEADING])
        lines = faces.feature_directions[::2]
        self._feature_axes = len(lines)
        crossed, hemisphere = lines[:_CROSSED_LINES], even_directions(2 * _EVEN_AXES)[:_EVEN_AXES]
        axes = np.vstack([lines, common_normals(crossed, crossed), hemisphere])
        self._axes = axes[distinct(axes, SAME_DEGREES, len(axes), lines=True)]
        self._hard = self._pick_hard(faces.reachable, 2 * _NEW_FACES)
        self._bound, self._proven_on = 1, self._hard[:0]

    def choose(self, *, greedy: bool = False) -> list[RotaryArc]:
        """Return setups that reach every reachable face, but for slivers."""
        if not len(self._faces.reachable):
            return []
        if greedy:
            return self._complete([], self._faces.reachable)
        arcs = self._prune(self._complete(*self._solve(_ROUNDS)))
        if len(arcs) > 1:
            bound, met = self._prove(len(arcs))
            if bound < len(arcs) <= _FEW and met:
                self._axes = np.vstack([self._axes, [arc.axis for arc in met]])
                if len(self._cover(self._hard)) < len(arcs):
                    second = self._prune(self._complete(*self._solve(_SECOND_ROUNDS)))
                    arcs = min(arcs, second, key=len)
        if len(arcs) > _FEW:
            return arcs
        return self._without_slivers(self._cut_cleaner(arcs))

    def propose(self) -> list[RotaryArc]:
        """Return the arcs that cover the hardest faces, with no check of the rest."""
        return self._cover(self._hard) if len(self._hard) else []

    def lower_bound(self, count: int) -> int:
        """Return a bound on the setups for the faces that are still reachable, given a plan of
        `count` setups.
        """
        if count <= 1:
            return count
        is_sound = np.isin(self._proven_on, self._faces.reachable).all()
        return self._bound if is_sound else self._prove(count)[0]

    def _prove(self, goal: int) -> tuple[int, list[RotaryArc]]:
        progress.report("Proving a bound")
        hard = np.intersect1d(self._hard, self._faces.reachable)
        self._proven_on = hard[self._faces.is_provable[hard]]
        spots = Spots(self._faces, self._maps.key_facets(self._proven_on))
        self._bound, met = prove_bound(spots, self._travel, goal)
        return self._bound, met

    def _cut_cleaner(self, arcs: list[RotaryArc]) -> list[RotaryArc]:
        """Return as many setups or fewer, which cut as much of the wide flats cleanly as can be
        found.
        """
        faces, own = self._faces, self._faces.feature_directions
        clean, areas = faces.cut_cleanly(own), faces.areas[faces.wide]
        if clean[np.any([arc.contains(own) for arc in arcs], axis=0)].any(axis=0).all():
            return arcs
        for _ in range(_CLEANING_ROUNDS):
            # Offer the plan's own arcs, and those that start or end on the part's feature
            # directions.
            found = self._options(self._hard)
            kept = np.flatnonzero(found.is_square)
            starts = np.vstack([[arc.start for arc in arcs], found.starts[kept]])
            axes = np.vstack([[arc.axis for arc in arcs], found.axes[kept]])
            met = [~np.isin(self._hard, missed_by([arc], faces, self._hard)) for arc in arcs]
            sets = np.hstack(
                [
                    np.vstack([met, found.meets[kept]]),
                    self._holding(starts, axes, own).astype(np.float32) @ clean > 0,
                ]
            )
            costs = 1 + _YIELDING * np.append(np.zeros(len(arcs)), found.costs[kept] - 1)
            penalties = np.append(
                np.full(len(self._hard), _HARD_PENALTY), _POOR_PENALTY * areas / areas.sum()
            )

            # Take the best cover if it misses no face. If it does, that face is hard too.
            chosen = cheapest_cover(sets, costs, penalties, range(len(arcs)))
            cleaner = [RotaryArc(starts[i], axes[i], self._travel) for i in chosen]
            if chosen.tolist() == list(range(len(arcs))):
                break
            missed = self._spot_check(cleaner, _ENOUGH_MISSED)[0]
            if not len(missed):
                return cleaner
            self._maps.tighten(missed, cleaner)
            self._hard = np.union1d(self._hard, self._pick_hard(missed, _NEW_FACES))
        return arcs

    def _without_slivers(self, arcs: list[RotaryArc]) -> list[RotaryArc]:
        for arc in arcs[::-1]:
            others = [other for other in arcs if other is not arc]
            if others and self._faces.are_slivers(missed_by(others, self._faces, self._hard)):
                missed = missed_by(others, self._faces, self._faces.reachable)
                if self._faces.are_slivers(missed):
                    self._faces.give_up(missed)
                    self._hard, arcs = np.setdiff1d(self._hard, missed), others
        return arcs

    def _solve(self, rounds: int) -> tuple[list[RotaryArc], Ints]:
        """Return the cover that left the least undone, and the faces that it missed."""
        tried = []
        for number in range(rounds):
            progress.report("Choosing setups", number, rounds)
            arcs = self._cover(self._hard)
            missed, fraction = self._spot_check(arcs, _ENOUGH_MISSED)
            new = np.setdiff1d(missed, self._hard)
            tightened = self._maps.tighten(missed, arcs)
            if not len(new) and not len(tightened) and fraction == 1:
                return arcs, missed
            # A setup added at the end takes a fraction of what is left, not a fixed number.
            tried.append((len(arcs) + math.log2(1 + len(missed) / fraction) / 2, arcs))
            if np.argmin([score for score, _ in tried]) <= number - _PATIENCE:
                break
            self._hard = np.concatenate([self._hard, self._pick_hard(new, _NEW_FACES)])
        arcs = min(tried, key=lambda attempt: attempt[0])[1]
        return arcs, missed_by(arcs, self._faces, self._faces.reachable)

    def _spot_check(self, arcs: list[RotaryArc], enough: int) -> tuple[Ints, float]:
        """Check faces in random order until enough are missed.

        Return those, and the fraction looked at.
        """
        order = self._random.permutation(self._faces.reachable)
        missed, checked = order[:0], 0
        while checked < len(order) and len(missed) < enough:
            chunk = np.sort(order[checked : 2 * checked + _FIRST_CHECK])
            missed = np.concatenate([missed, missed_by(arcs, self._faces, chunk)])
            checked += len(chunk)
        return missed, checked / len(order)

    def _pick_hard(self, faces: Ints, count: int) -> Ints:
        """Return faces that few of the part's feature directions see, and that differ in which."""
        if len(faces) <= count:
            return faces
        faces = self._random.permutation(faces)[:_PICKED_FROM]
        probes = np.vstack([self._faces.feature_directions[:_PROBES], even_directions(_PROBES)])
        seen = self._faces.sight.sees(faces, probes)
        cell = np.rint(self._faces.witnesses[faces] * _WITNESS_GRID)
        _, first = np.unique(np.column_stack([seen, cell]), axis=0, return_index=True)
        repeated = ~np.isin(np.arange(len(faces)), first)
        return faces[np.lexsort((seen.sum(axis=1), repeated))[:count]]

    def _options(self, faces: Ints) -> _Options:
        # Offer the standing axes, and those whose circles pass through the narrowest maps.
        narrow = self._faces.witnesses[self._maps.hardest(faces, _NARROW_FACES)]
        narrow = narrow[distinct(narrow, SAME_DEGREES, _NARROW_DIRECTIONS, lines=True)]
        main_lines = self._faces.feature_directions[:6:2]
        axes = np.vstack([self._axes, common_normals(narrow, np.vstack([narrow, main_lines]))])

        # Find the arcs about them that meet the most maps.
        axis_numbers, starts, is_square, meets = _core.setup_options(
            self._maps.of(faces), axes, self._travel, self._faces.feature_directions
        )
        axes = axes[axis_numbers]

        # Prefer the part's feature axes, arcs that end on its feature directions, and square-on
        # cuts.
        is_own = axis_numbers < self._feature_axes
        foreign = np.where(is_own, _LAST_FEATURE_AXIS * axis_numbers / self._feature_axes, 1)
        askew = (
            1
            - self._holding(starts, axes, self._faces.feature_directions[:_LEADING])
            @ self._fractions
        )
        costs = 1 + _PREFERENCE * (foreign + ~is_square + _ALL_ASKEW * askew)
        return _Options(starts, axes, costs, meets, is_square)

    def _holding(self, starts: Floats, axes: Floats, directions: Floats) -> Bools:
        """Say, for each arc, which of the directions are on it."""
        angles = np.arctan2(np.cross(axes, starts) @ directions.T, starts @ directions.T)
        on_circle = np.abs(axes @ directions.T) < ON_ARC
        within_travel = (angles + ON_ARC) % math.tau <= self._travel + 2 * ON_ARC
        return np.asarray(on_circle & within_travel)

    def _cover(self, faces: Ints) -> list[RotaryArc]:
        starts, axes, costs, meets, _ = self._options(faces)
        kept = undominated(meets, costs)
        # The part's feature axes alone are tried too, since the search may not find its way to
        # them.
        own = kept[
            np.abs(axes[kept] @ self._axes[: self._feature_axes].T).max(axis=1) > SAME_COSINE
        ]
        pools = [
            pool for pool in (own, kept) if (meets[pool].any(axis=0) == meets.any(axis=0)).all()
        ]
        covers = [pool[good_cover(meets[pool], costs[pool])] for pool in pools]
        chosen = min(covers, key=lambda cover: float(costs[cover].sum()))
        chosen = chosen[np.argsort(-meets[chosen].sum(axis=1), kind="stable")]
        return [RotaryArc(starts[i], axes[i], self._travel) for i in chosen]

    def _complete(self, arcs: list[RotaryArc], missed: Ints) -> list[RotaryArc]:
        """Add the setup that does most for a sample of the missed faces, until none is left."""
        arcs = list(arcs)
        while len(missed):
            sample = self._random.permutation(missed)[: 2 * _NEW_FACES]
            starts, axes, costs, meets, _ = self._options(sample)
            best = np.argmax(meets.sum(axis=1) / costs)
            arc = RotaryArc(starts[best], axes[best], self._travel)
            left = missed_by([arc], self._faces, missed)
            if len(left) == len(missed) and len(self._maps.tighten(sample, [arc])):
                continue
            if len(left) == len(missed):  # Only its own witness is known to see this face.
                witness = self._faces.witnesses[missed[0]]
                arc = RotaryArc(witness, rotation_to_z(witness)[0], self._travel)
                left = missed_by([arc], self._faces, missed[1:])
            arcs.append(arc)
            missed = left
        return arcs

    def _prune(self, arcs: list[RotaryArc]) -> list[RotaryArc]:
        """Drop each setup that the others make needless."""
        for arc in arcs[::-1] if len(arcs) > 1 else ():
            others = [other for other in arcs if other is not arc]
            own = np.setdiff1d(self._hard, missed_by([arc], self._faces, self._hard))
            if len(missed_by(others, self._faces, own)):
                continue
            if not len(self._spot_check(others, 1)[0]):
                arcs = others
        return arcs
