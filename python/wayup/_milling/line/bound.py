"""This module proves a bound by running the paper's pipeline on a few hard specks of the surface.

Fewer specks and larger maps can only need fewer arcs, so the size of that cover bounds the part's
setups over all directions. Specks that the cover misses join the few, which raises the bound.
"""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._geometry.arc_cover import fewest_arcs
from ..rotary_arc import RotaryArc
from .spots import Spots

#: The search looks at this many arcs in all, which takes a few seconds. It has no limit on time, so
#: that every machine proves the same bound.
_EFFORT = 1.2e6
_ROUNDS = 16
_FIRST_SPOTS = 2  #: No fewer specks than this can need a second setup.
_HULL_SIDES = 6
_EXACT_TILES = 30  #: A map with more tiles gives way to a hull around it, until that proves loose.
#: A map with more tiles keeps its hull, since the search for arcs would take minutes.
_MOST_TILES = 100


def prove_bound(spots: Spots, travel: float, goal: int) -> tuple[int, list[RotaryArc]]:
    """Return a lower bound, raised towards `goal`, and the arcs of the covers met on the way."""
    regions: dict[int, _core.Region] = {}
    met: list[RotaryArc] = []
    bound, effort = 1, _EFFORT
    if len(spots.all) < _FIRST_SPOTS:
        return bound, met
    new = spots.hardest(spots.all, _FIRST_SPOTS)
    loose: set[int] = set()
    for _ in range(_ROUNDS):
        # Map the new specks.
        for spot, found in zip(new.tolist(), spots.generous(new), strict=True):
            is_final = spot in regions or found.tile_count <= _EXACT_TILES
            exact = is_final and found.tile_count <= _MOST_TILES
            regions[spot] = (found if exact else found.enclosed(_HULL_SIDES)).region()
            loose = loose - {spot} if is_final else loose | {spot}
        kept = [region for region in regions.values() if not region.is_empty]

        # Cover the maps optimally.
        scene = _core.ArcScene(kept, travel, True)
        maximal = scene.maximal_sets(math.inf, effort)
        effort -= maximal.effort
        if not kept or not maximal.complete:
            break
        cover, least = fewest_arcs(maximal.found, len(kept))
        bound = max(bound, least)
        if bound >= goal:
            break

        # Take on specks that this cover misses.
        cleared = map(scene.add_clearance, cover)
        arcs = [RotaryArc(np.array(arc.start), np.array(arc.left), travel) for arc in cleared]
        met += arcs
        missed = spots.missed_by(arcs)
        new = spots.hardest(
            np.setdiff1d(missed, list(regions.keys() - loose)), max(_FIRST_SPOTS, bound)
        )
        if not len(new):
            break
    return bound, met
