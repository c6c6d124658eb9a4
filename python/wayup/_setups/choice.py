"""Choosing the set-ups.

There are too many faces for every one to have a map. So a cover is solved for a few hard faces, the
faces that it misses join them, and the round repeats.
"""

from __future__ import annotations

import math

import numpy as np

from .. import _core, _progress
from .._arrays import Bools, Floats, Ints
from .._cover import find_cover
from .._directions import (
    AXES,
    both_ways,
    common_normals,
    crease_directions,
    distinct,
    even_directions,
    heaviest,
)
from .._rotations import turn_to_z
from .._set_cover import greedy_cover, least_cover, undominated
from .faces import Faces
from .swing import Swing

_ROUNDS = 12
_NEW_FACES = 24  #: The hard faces that a round adds.
_EXACT_FACES = 24  #: The hard faces whose maps go to the exact cover.
_EXACT_TILES = 40  #: Larger maps go to it as their hulls.


class Chooser:
    def __init__(self, faces: Faces, travel: float) -> None:
        self._faces, self._travel = faces, travel
        self._random = np.random.default_rng(0)
        mesh = faces.mesh
        normals = heaviest(mesh._area_vectors[faces.facets], 24, lines=True)
        creases = crease_directions(mesh, 24)
        own = np.vstack(
            [normals[:3], creases[:3], normals[3:12], creases[3:], normals[12:], AXES[::2]]
        )
        #: The part's own directions, the most telling first.
        self.landmarks = both_ways(own[distinct(own, 0.005, len(own), lines=True)])
        self._shares = faces.square_shares(self.landmarks[:12])
        lines = self.landmarks[::2]
        self._own_axes = len(lines)
        axes = np.vstack(
            [lines, common_normals(lines[:20], lines[:20]), even_directions(600)[:300]]
        )
        self._axes = axes[distinct(axes, 0.005, len(axes), lines=True)]

        _progress.report("Finding what the tool can reach")
        everything = np.arange(faces.count)
        first = faces.native.squarest(everything, self.landmarks[:16])
        #: A direction that sees each face, or else zero.
        self._witnesses = np.vstack([self.landmarks[:16], np.zeros(3)])[first]
        rest = everything[first < 0]
        self._witnesses[rest] = np.vstack([self.landmarks, np.zeros(3)])[
            faces.native.squarest(rest, self.landmarks)
        ]
        rest = rest[~self._witnesses[rest].any(axis=1)]
        self._witnesses[rest] = faces.native.search_sphere(rest)
        self.reachable = everything[self._witnesses.any(axis=1)]
        self._hard = self._pick_hard(self.reachable, 2 * _NEW_FACES)

    def choose(self, *, greedy: bool = False) -> tuple[list[Swing], int]:
        """Set-ups that reach every reachable face, and a lower bound on their number."""
        if not len(self.reachable):
            return [], 0
        if greedy:
            return self._complete([], self.reachable), 1
        swings, missed = self._solve()
        swings = self._prune(self._complete(swings, missed))
        if len(swings) == 1:
            return swings, 1
        _progress.report("Proving a bound")
        bound, leads = self._exact_cover()
        if len(swings) > bound and len(leads) < len(swings):
            self._axes = np.vstack([self._axes, leads])
            again = self._prune(self._complete(*self._solve(rounds=3)))
            swings = min(swings, again, key=len)
        return swings, bound

    def _solve(self, rounds: int = _ROUNDS) -> tuple[list[Swing], Ints]:
        """The cover that left the least undone, and the faces that it missed."""
        tried = []
        for number in range(rounds):
            _progress.report("Choosing set-ups", number, rounds)
            swings = self._cover(self._hard)
            missed = self.missed_by(swings, self.reachable)
            tried.append((swings, missed))
            new = np.setdiff1d(missed, self._hard)
            if not len(new):
                return swings, missed
            self._hard = np.concatenate([self._hard, self._pick_hard(new, _NEW_FACES)])
        return min(tried, key=lambda t: len(t[0]) + math.log2(1 + len(t[1])) / 2)

    def missed_by(self, swings: list[Swing], faces: Ints) -> Ints:
        for swing in swings:
            faces = faces[~swing.reach(self._faces, faces, self.landmarks).any(axis=1)]
        return faces

    def _pick_hard(self, faces: Ints, count: int) -> Ints:
        """Faces that few landmarks see, and that differ in which."""
        if len(faces) <= count:
            return faces
        faces = self._random.permutation(faces)[:600]
        probes = np.vstack([self.landmarks[:24], even_directions(24)])
        seen = self._faces.native.sees(faces, probes)
        octant = np.rint(self._witnesses[faces] * 3)
        _, first = np.unique(np.column_stack([seen, octant]), axis=0, return_index=True)
        repeated = ~np.isin(np.arange(len(faces)), first)
        return faces[np.lexsort((seen.sum(axis=1), repeated))[:count]]

    def _options(self, faces: Ints) -> tuple[Floats, Floats, Floats, Bools]:
        """Arcs as starts and axes, their costs, and which of the faces' maps each meets."""
        narrow = self._witnesses[self._faces.hardest(faces, 64)]
        narrow = narrow[distinct(narrow, 0.005, 32, lines=True)]
        through = np.vstack([narrow, self.landmarks[:6:2]])
        axes = np.vstack([self._axes, common_normals(narrow, through)])
        which, starts, square, meets = _core.setup_options(
            self._faces.maps(faces), axes, self._travel, self.landmarks
        )
        # One more set-up outweighs every preference: for the part's own axes, and square-on cuts.
        rank = np.where(which < self._own_axes, which / self._own_axes / 10, 1)
        axes, leading = axes[which], self.landmarks[:12]
        angles = np.arctan2(np.cross(axes, starts) @ leading.T, starts @ leading.T)
        offered = (np.abs(axes @ leading.T) < 1e-5) & (
            (angles + 1e-5) % math.tau <= self._travel + 2e-5
        )
        askew = 1 - offered @ self._shares
        return starts, axes, 1 + 1e-3 * (rank + ~square + 4 * askew), meets

    def _cover(self, faces: Ints) -> list[Swing]:
        starts, axes, costs, meets = self._options(faces)
        kept = undominated(meets, costs)
        if len(kept) > 1500:  # Keep the sets that do most for the faces that few sets meet.
            worth = meets[kept] @ (1 / np.maximum(meets[kept].sum(axis=0), 1))
            kept = np.union1d(
                kept[np.argsort(-worth)[:1500]], kept[greedy_cover(meets[kept], costs[kept])]
            )
        chosen = kept[least_cover(meets[kept], costs[kept], nodes=20)[0]]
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
            left = self.missed_by([swing], missed)
            if len(left) == len(missed):  # Only its own witness is known to see this face.
                witness = self._witnesses[missed[0]]
                swing = Swing(witness, turn_to_z(witness)[0], self._travel)
                left = self.missed_by([swing], missed[1:])
            swings.append(swing)
            missed = left
        return swings

    def _prune(self, swings: list[Swing]) -> list[Swing]:
        for swing in swings[::-1]:
            others = [other for other in swings if other is not swing]
            if not len(self.missed_by(others, self._hard)) and not len(
                self.missed_by(others, self.reachable)
            ):
                swings = others
        return swings

    def _exact_cover(self) -> tuple[int, Floats]:
        """The paper's pipeline on the hardest faces: a bound over all directions, and its axes.

        Fewer faces and larger maps can only need fewer arcs, so the bound holds for the part.
        """
        faces = self._faces.hardest(self._hard, len(self._hard))
        faces = (
            faces[distinct(self._witnesses[faces], 1, _EXACT_FACES)]
            if len(faces) > _EXACT_FACES
            else faces
        )
        maps = self._faces.native.maps(faces, True)
        regions = [(m if m.tile_count <= _EXACT_TILES else m.enclosed(8)).region() for m in maps]
        reaches, bound = find_cover(
            [r for r in regions if not r.is_empty], self._travel, True, math.inf
        )
        return max(bound, 1), np.array([reach.left for reach in reaches]).reshape(-1, 3)
