"""The paper's pipeline on a few hard faces: visibility maps, maximal arcs and an optimal cover.

Fewer faces and larger maps can only need fewer arcs, so the size of that cover bounds the part's
set-ups over all directions. Faces that the cover misses join the few, which raises the bound.
"""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from .._arrays import Ints
from .._cover import fewest_arcs
from .faces import Faces
from .swing import Swing, missed_by

_EFFORT = 1.2e6  #: Arcs looked at in all, which is a second or two.
_ROUNDS = 16
_EXACT_TILES = 30  #: A map with more tiles gives way to a hull around it, until that proves loose.


def prove_bound(faces: Faces, hard: Ints, travel: float, goal: int) -> tuple[int, list[Swing]]:
    """A lower bound, raised towards `goal`, and the arcs of the covers met on the way."""
    regions: dict[int, _core.Region] = {}
    bound, effort, leads = 1, _EFFORT, []
    new = faces.hardest(hard, 2)
    loose: set[int] = set()
    for _ in range(_ROUNDS):
        for face, found in zip(new.tolist(), faces.native.maps(new, True), strict=True):
            exact = face in regions or found.tile_count <= _EXACT_TILES
            regions[face] = (found if exact else found.enclosed(6)).region()
            loose = loose - {face} if exact else loose | {face}
        kept = [region for region in regions.values() if not region.is_empty]
        scene = _core.Scene(kept, travel, True)
        maximal = scene.maximal_sets(math.inf, effort)
        effort -= maximal.effort
        if not kept or not maximal.complete:
            break
        cover, least = fewest_arcs(maximal.found, len(kept))
        bound = max(bound, least)
        if bound >= goal:
            break
        arcs = [scene.add_clearance(reach) for reach in cover]
        swings = [Swing(np.array(arc.start), np.array(arc.left), travel) for arc in arcs]
        leads += swings
        missed = missed_by(swings, faces, hard)
        new = faces.hardest(np.setdiff1d(missed, list(regions.keys() - loose)), max(2, bound))
        if not len(new):
            break
    return bound, leads
