"""This is the one pose search. The rule decides its candidates, and the score their order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._base import progress
from ..._base.types import Bools, Floats
from ..._geometry.directions import distinct, even_directions
from ..._geometry.rotations import Z
from ..stability import footings
from . import candidates
from .constraints import Constraints
from .ranking import Ranked, rank
from .score import Given, Score
from .shortlist import Shortlist

#: Where few of a score's own samples will do, the sphere is sampled in this many more directions.
_MORE_SAMPLES = 900
#: Feature directions within this many degrees are one, seen through rounding.
_REPEAT = 1e-4
#: This many local searches start from the best samples that are this many degrees apart.
_STARTS, _STARTS_APART = 3, 25
#: A local search looks this many degrees away, in turn.
_STEPS = (8, 5, 3, 1.5)


def search(
    score: Score, constraints: Constraints, wanted: int, goals: Sequence[Score] = ()
) -> Ranked:
    """Return up to `wanted` different ways to lie, or raise NoPoseError."""
    progress.report("Finding candidate poses")
    shortlist = Shortlist(score, constraints)
    given = _sample_the_sphere(shortlist) if score.is_on_supports else _rest_on_the_hull(shortlist)
    return rank(shortlist, wanted, given, goals)


def measure_only(score: Score, constraints: Constraints, up: Floats) -> Ranked:
    """Measure one pose, as a search with no other candidate."""
    shortlist = Shortlist(score, constraints)
    shortlist.add(up[None])
    return rank(shortlist, 1, Given(up))


def _rest_on_the_hull(shortlist: Shortlist) -> Given:
    """Add the poses that rest on a large facet of the hull, and return the given pose."""
    score, constraints = shortlist.score, shortlist.constraints
    shape, rule = score.shape, score.rule
    ups = candidates.resting(shape, constraints, score.facets_tried)
    up = Z if constraints.upright is None else constraints.upright
    with_neighbours = np.vstack([up, ups[candidates.are_near(ups, up)]])
    is_settled = candidates.are_settled(shape, rule, with_neighbours)[0]
    stands = bool(is_settled and footings(shape, up[None], rule).stands[0])
    given = Given(up, stands, is_asked_for=constraints.upright is not None)

    ups = ups[candidates.are_settled(shape, rule, ups)]
    if given.stands or given.is_asked_for:
        ups = np.vstack([up, ups])
    # The pose that stands best sets the standard, so one that faces the wrong way must not count.
    if (is_allowed := constraints.faces_rightly(ups)).any():
        ups = ups[is_allowed]
    is_eligible = score.are_eligible(ups)
    if given.stands and given.is_asked_for:
        is_eligible |= (ups == up).all(axis=1)
    shortlist.add(ups[is_eligible])
    return given


def _sample_the_sphere(shortlist: Shortlist) -> Given:
    """Add the feature directions, a sample of all others, and a local search near the best."""
    score, constraints = shortlist.score, shortlist.constraints
    frame = candidates.frame_of(score.shape.proxy)

    def add(ups: Floats) -> Bools:
        return shortlist.add(constraints.levelled(ups), must_fit=True)

    features = candidates.feature_directions(score.shape.proxy)
    add(np.vstack([Z, score.required, features[distinct(features, _REPEAT, len(features))]]))
    if score.is_solved and not constraints:
        return Given(Z)
    add(even_directions(score.sphere_samples) @ frame)
    best = shortlist.cheapest()
    if constraints or best is None or score.needs_wider_search(shortlist.ups[best]):
        add(even_directions(_MORE_SAMPLES) @ frame)

    progress.report("Refining poses")
    for i in _starts(shortlist):
        for degrees in _STEPS:
            among = add(candidates.ring_around(frame @ shortlist.ups[i], degrees) @ frame)
            among[i] = True
            i = shortlist.cheapest(among) or 0
    return Given(Z)


def _starts(shortlist: Shortlist) -> list[int]:
    """Return the cheapest candidates that are far enough apart for a search from each."""
    starts: list[int] = []
    is_free = np.ones(len(shortlist.ups), dtype=bool)
    while len(starts) < _STARTS and (start := shortlist.cheapest(is_free)) is not None:
        starts.append(start)
        is_free &= ~shortlist.near(start, _STARTS_APART)
    return starts
