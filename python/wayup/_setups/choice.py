"""Choosing the set-ups.

There are too many faces for every one to have a map. So a cover is solved for a few hard faces, the
faces that it misses join them, and the round repeats.
"""

from __future__ import annotations

import math

import numpy as np

from .. import _core, _progress
from .._arrays import Bools, Floats, Ints
from .._directions import common_normals, distinct, even_directions
from .._rotations import turn_to_z
from .._set_cover import good_cover, undominated
from .bound import prove_bound
from .faces import Faces
from .swing import Swing, missed_by

_ROUNDS = 12
_FEW = 8  #: A longer plan is not worth a second search.
_NEW_FACES = 24  #: The hard faces that a round adds.


class Chooser:
    def __init__(self, faces: Faces, travel: float) -> None:
        self._faces, self._travel = faces, travel
        self._random = np.random.default_rng(0)
        self._shares = faces.square_shares(faces.landmarks[:12])
        lines = faces.landmarks[::2]
        self._own_axes = len(lines)
        axes = np.vstack(
            [lines, common_normals(lines[:20], lines[:20]), even_directions(600)[:300]]
        )
        self._axes = axes[distinct(axes, 0.005, len(axes), lines=True)]
        self._hard = self._pick_hard(faces.reachable, 2 * _NEW_FACES)

    def choose(self, *, greedy: bool = False) -> tuple[list[Swing], int]:
        """Set-ups that reach every reachable face, and a lower bound on their number."""
        if not len(self._faces.reachable):
            return [], 0
        if greedy:
            return self._complete([], self._faces.reachable), 1
        swings, missed = self._solve(_ROUNDS)
        swings = self._prune(self._complete(swings, missed))
        if len(swings) == 1:
            return swings, 1
        _progress.report("Proving a bound")
        bound, leads = prove_bound(self._faces, self._hard, self._travel, len(swings))
        if bound < len(swings) <= _FEW and leads:
            self._axes = np.vstack([self._axes, [lead.axis for lead in leads]])
            if len(self._cover(self._hard)) < len(swings):
                swings = min(swings, self._prune(self._complete(*self._solve(4))), key=len)
        return swings, bound

    def _solve(self, rounds: int) -> tuple[list[Swing], Ints]:
        """The cover that left the least undone, and the faces that it missed."""
        tried = []
        for number in range(rounds):
            _progress.report("Choosing set-ups", number, rounds)
            swings = self._cover(self._hard)
            missed, share = self._spot_check(swings, 100)
            new = np.setdiff1d(missed, self._hard)
            if not len(new) and share == 1:
                return swings, missed
            # A set-up added at the end takes a share of what is left, not a fixed number.
            tried.append((len(swings) + math.log2(1 + len(missed) / share) / 2, swings))
            self._hard = np.concatenate([self._hard, self._pick_hard(new, _NEW_FACES)])
        swings = min(tried, key=lambda attempt: attempt[0])[1]
        return swings, missed_by(swings, self._faces, self._faces.reachable)

    def _spot_check(self, swings: list[Swing], enough: int) -> tuple[Ints, float]:
        """Missed faces, from random ones until there are enough, and the share looked at."""
        order = self._random.permutation(self._faces.reachable)
        missed, looked = order[:0], 0
        while looked < len(order) and len(missed) < enough:
            chunk = np.sort(order[looked : 2 * looked + 500])
            missed = np.concatenate([missed, missed_by(swings, self._faces, chunk)])
            looked += len(chunk)
        return missed, looked / len(order)

    def _pick_hard(self, faces: Ints, count: int) -> Ints:
        """Faces that few landmarks see, and that differ in which."""
        if len(faces) <= count:
            return faces
        faces = self._random.permutation(faces)[:600]
        probes = np.vstack([self._faces.landmarks[:24], even_directions(24)])
        seen = self._faces.native.sees(faces, probes)
        octant = np.rint(self._faces.witnesses[faces] * 3)
        _, first = np.unique(np.column_stack([seen, octant]), axis=0, return_index=True)
        repeated = ~np.isin(np.arange(len(faces)), first)
        return faces[np.lexsort((seen.sum(axis=1), repeated))[:count]]

    def _options(self, faces: Ints) -> tuple[Floats, Floats, Floats, Bools]:
        """Arcs as starts and axes, their costs, and which of the faces' maps each meets."""
        narrow = self._faces.witnesses[self._faces.hardest(faces, 64)]
        narrow = narrow[distinct(narrow, 0.005, 32, lines=True)]
        through = np.vstack([narrow, self._faces.landmarks[:6:2]])
        axes = np.vstack([self._axes, common_normals(narrow, through)])
        which, starts, square, meets = _core.setup_options(
            self._faces.maps(faces), axes, self._travel, self._faces.landmarks
        )
        # One more set-up outweighs every preference: for the part's own axes, and square-on cuts.
        rank = np.where(which < self._own_axes, which / self._own_axes / 10, 1)
        axes, leading = axes[which], self._faces.landmarks[:12]
        angles = np.arctan2(np.cross(axes, starts) @ leading.T, starts @ leading.T)
        offered = (np.abs(axes @ leading.T) < 1e-5) & (
            (angles + 1e-5) % math.tau <= self._travel + 2e-5
        )
        askew = 1 - offered @ self._shares
        return starts, axes, 1 + 1e-3 * (rank + ~square + 4 * askew), meets

    def _cover(self, faces: Ints) -> list[Swing]:
        starts, axes, costs, meets = self._options(faces)
        kept = undominated(meets, costs)
        # The part's own axes alone are tried too, since the search may not find its way to them.
        own = kept[np.abs(axes[kept] @ self._axes[: self._own_axes].T).max(axis=1) > 1 - 1e-12]
        pools = [
            pool for pool in (own, kept) if (meets[pool].any(axis=0) == meets.any(axis=0)).all()
        ]
        covers = [pool[good_cover(meets[pool], costs[pool])] for pool in pools]
        chosen = min(covers, key=lambda cover: float(costs[cover].sum()))
        chosen = chosen[np.argsort(-meets[chosen].sum(axis=1), kind="stable")]
        return [Swing(starts[i], axes[i], self._travel) for i in chosen]

    def _complete(self, swings: list[Swing], missed: Ints) -> list[Swing]:
        """Add the set-up that does most for a sample of the missed faces, until none is left."""
        swings = list(swings)
        while len(missed):
            sample = self._random.permutation(missed)[: 2 * _NEW_FACES]
            starts, axes, costs, meets = self._options(sample)
            best = np.argmax(meets.sum(axis=1) / costs)
            swing = Swing(starts[best], axes[best], self._travel)
            left = missed_by([swing], self._faces, missed)
            if len(left) == len(missed):  # Only its own witness is known to see this face.
                witness = self._faces.witnesses[missed[0]]
                swing = Swing(witness, turn_to_z(witness)[0], self._travel)
                left = missed_by([swing], self._faces, missed[1:])
            swings.append(swing)
            missed = left
        return swings

    def _prune(self, swings: list[Swing]) -> list[Swing]:
        """Drop each set-up that the others make needless."""
        for swing in swings[::-1] if len(swings) > 1 else ():
            others = [other for other in swings if other is not swing]
            own = np.setdiff1d(self._hard, missed_by([swing], self._faces, self._hard))
            if len(missed_by(others, self._faces, own)):
                continue
            if not len(self._spot_check(others, 1)[0]):
                swings = others
        return swings
