"""This module searches for the order of setups, on sample points.

The first setup holds raw stock. Each later one holds faces that those before it have finished.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np

from ..._base import progress
from ..._base.types import Bools
from ..part.job import SQUARE_COSINE
from ..shop.candidates import Candidates
from .holds import ANGLE_FIXTURE, TABLE, Hold, OnPart
from .ranking import Rank, Shortfall, rank_of
from .raw_holds import OnRaw, OnStub
from .sides import SOFT_JAWS
from .worth import Worth

#: A sequence lists its workholdings, by their places among the candidates.
Sequence = tuple[int, ...]

#: At each step a sequence is tried with this many further setups, and this many are carried on.
_BRANCHES, _WIDTH = 4, 2
#: Jaws may close on faces of which this fraction is finished. The replay has the last word.
_FINISHED = 0.8
#: A figure stands on flats that cover at least this fraction of its outline.
_FEET = 0.005
#: A further setup must do at least this much of the worth of one.
_LEAST_GAIN = 1.0


class Sequences:
    def __init__(self, candidates: Candidates) -> None:
        self._candidates, self.worth = candidates, Worth(candidates)
        self.holds = [x.grip for x in candidates.workholdings if isinstance(x.grip, Hold)]
        reaches = []
        for number in range(len(self.holds)):
            progress.report("Choosing setups", number, len(self.holds))
            reaches.append(candidates.reach_of(number, self.worth.for_positions))
        self.reaches = np.array(reaches)
        self._faced = np.array([self._faced_by(number) for number in range(len(reaches))])
        self._as_numbers = self.reaches.astype(np.float32)
        self._possible = np.asarray(self.reaches.any(axis=0))
        self._firsts = {n: x for n, x in enumerate(self.holds) if isinstance(x, OnRaw)}
        self._later = {n: x for n, x in enumerate(self.holds) if isinstance(x, OnPart)}
        self._needless = {n: self._need_no_cut(hold) for n, hold in self._firsts.items()}
        self._contacts = {n: self._contact_points(hold) for n, hold in self._later.items()}
        self._base = self._base_of_a_figure()
        self._barred, self._unsound = set[Sequence](), set[int]()
        #: This has the sequences from each first setup, until one of them is ruled out.
        self._found: dict[int, set[Sequence]] = {}
        self.rank = cache(self._rank)

    def bar(self, start: Sequence, *, is_for_good: bool = False) -> None:
        """Rule out every sequence that starts so.

        Its last hold is ruled out wherever it comes if that `is_for_good`, or has failed before.
        """
        hold = self.holds[start[-1]]
        is_again = len(start) > 1 and any(self.holds[x[-1]] is hold for x in self._barred)
        self._barred.add(start)
        self._found.pop(start[0], None)
        if is_for_good or is_again:
            own = {number for number, other in enumerate(self.holds) if other is hold}
            self._unsound |= own
            self._found = {
                n: xs for n, xs in self._found.items() if not any(own & {*x} for x in xs)
            }

    def best(self) -> Sequence | None:
        later = tuple(n for n in self._later if n not in self._unsound)
        # Setups that turn do most at once, so they would crowd out a plan that is as short without.
        pools = {later, tuple(n for n in later if self.holds[n].mount == TABLE)}
        for first in self._firsts.keys() - self._found.keys() - self._unsound:
            if (first,) not in self._barred:
                self._found[first] = {x for pool in pools for x in self._from(first, pool)}
        return min(sorted(set().union(*self._found.values())), key=self.rank, default=None)

    def need_no_cut(self, first: int) -> Bools:
        """Return the columns of the points that lie on the stock's surface, or are parted off."""
        return self._needless[first]

    def done_by(self, sequence: Sequence) -> Bools:
        return np.asarray(self._needless[sequence[0]] | self.reaches[list(sequence)].any(axis=0))

    def _from(self, first: int, pool: Sequence) -> Iterator[Sequence]:
        """Yield the sequences that a beam search ends in, each with no needless setup."""
        beam: list[Sequence] = [(first,)]
        while beam:
            longer = {sequence: list(self._next(sequence, pool)) for sequence in beam}
            yield from (self._pruned(sequence) for sequence, more in longer.items() if not more)
            yield from (x for x, more in longer.items() if more and self.holds[more[0][-1]].fault)
            unlike = {frozenset(x): x for more in longer.values() for x in more}
            beam = sorted(unlike.values(), key=self.rank)[:_WIDTH]

    def _next(self, sequence: Sequence, pool: Sequence) -> Iterator[Sequence]:
        """Yield the sequence with each of the setups that do most, by its best hold."""
        done = self.done_by(sequence)
        gains = self._as_numbers @ self.worth.of(self._possible & ~done).astype(np.float32)
        useful = [n for n in pool if gains[n] >= _LEAST_GAIN and (*sequence, n) not in self._barred]
        if self._must_flip(sequence, gains):
            useful = [n for n in useful if self._is_flip(sequence[0], n)]
        useful = [n for n in useful if self._can_hold(n, done)]

        def merit(n: int) -> tuple[bool, int, bool, bool, bool, float]:
            hold = self._later[n]
            is_angled, is_soft = hold.holding == ANGLE_FIXTURE, hold.holding == SOFT_JAWS
            turns, area = hold.mount != TABLE, round(hold.bearing.area)
            return bool(hold.fault), -round(gains[n]), is_angled, turns, is_soft, -area

        best = {self.reaches[n].tobytes(): n for n in sorted(useful, key=merit)[::-1]}
        yield from ((*sequence, n) for n in sorted(best.values(), key=merit)[:_BRANCHES])

    def _pruned(self, sequence: Sequence) -> Sequence:
        for place in range(len(sequence) - 1, self._firsts[sequence[0]].leaves_flange, -1):
            shorter = sequence[:place] + sequence[place + 1 :]
            is_sound = all(
                self._can_hold(shorter[k], self.done_by(shorter[:k]))
                and shorter[: k + 1] not in self._barred
                for k in range(place, len(shorter))
            )
            if is_sound and place < len(sequence) - 1 and self.rank(shorter) < self.rank(sequence):
                sequence = shorter
        return sequence

    def _must_flip(self, sequence: Sequence, gains: np.ndarray) -> bool:
        """A carrier is faced off before anything else, unless that side needs no cut."""
        if len(sequence) > 1 or not self._firsts[sequence[0]].leaves_flange:
            return False
        return any(gains[n] >= _LEAST_GAIN for n in self._later if self._is_flip(sequence[0], n))

    def _is_flip(self, first: int, second: int) -> bool:
        carrier, hold = self.holds[first].held, self.holds[second]
        directions = self._candidates.directions[self._candidates.workholdings[second].directions]
        return bool(
            hold.held @ carrier < -SQUARE_COSINE and (directions @ carrier).max() > SQUARE_COSINE
        )

    def _can_hold(self, number: int, done: Bools) -> bool:
        return all(done[points].mean() >= _FINISHED for points in self._contacts[number])

    def _faced_by(self, number: int) -> Bools:
        candidates = self._candidates
        normals = candidates.job.surfaces.normals[candidates.samples.facets]
        directions = candidates.directions[candidates.workholdings[number].directions]
        is_square = (normals @ directions.T > SQUARE_COSINE).any(axis=1)
        return np.asarray(is_square & self.reaches[number, : len(normals)])

    def _contact_points(self, hold: OnPart) -> list[np.ndarray]:
        """Return the sample points of each face that a hold touches, as far as it does so."""
        samples, found = self._candidates.samples, []
        for facets in hold.contacts:
            is_on = np.isin(samples.facets, facets)
            is_in_jaws = is_on & (hold.distances(samples.points) <= 0)
            found.append(np.flatnonzero(is_in_jaws if is_in_jaws.any() else is_on))
        return [points for points in found if len(points)]

    def _need_no_cut(self, first: OnRaw) -> Bools:
        is_done = first.raw.on_surface(self._candidates.job)
        is_done[first.sawn] = True
        return np.tile(is_done[self._candidates.samples.facets], 3)

    def _base_of_a_figure(self) -> OnRaw | None:
        stubs = (x for x in self._firsts.values() if isinstance(x, OnStub))
        bases = [x for x in stubs if x.side.flat_area > _FEET * x.side.outline_area]
        is_figure = self._candidates.job.is_carved
        return max(bases, key=lambda x: x.side.flat_area, default=None) if is_figure else None

    def _rank(self, sequence: Sequence) -> Rank:
        samples, left = self._candidates.samples, self._possible & ~self.done_by(sequence)
        shares = samples.areas / samples.areas.sum()
        area, poor, cornered = (float(shares @ points) for points in np.split(left, 3))
        is_late = ~self.done_by(sequence[:1])[: len(shares)]
        idle, holes = (
            float(shares @ is_late),
            len(np.unique(samples.face[is_late & samples.is_in_hole])),
        )
        unfaced = float(shares @ (samples.is_wide & ~self._faced[list(sequence)].any(axis=0)))
        shortfall = Shortfall(
            float(self.worth.of(left).sum()), area, poor, cornered, unfaced, idle, holes
        )
        holds = [self.holds[number] for number in sequence]
        frame = next(iter(self._firsts.values())).raw.frame
        return rank_of(self._candidates.job, holds, shortfall, frame, self._base)
