"""This turns a shortlist into ranked poses, with as few exact measurements as will do."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base import progress
from ..._base.lazy import Lazy
from ..._base.types import Bools
from ..stability import footings
from .score import Given, Measured, Score
from .shortlist import DISTINCT, Shortlist

#: An estimate is trusted not to exceed the true cost by more than this factor.
_ESTIMATE_ERROR = 1.2
#: This many alternatives are listed whatever they cost, to show what the other ways are like.
_ALWAYS_LISTED = 2
#: The best is chosen among at most this many ways to lie that cost the same.
_MOST_TIES = 6
#: Values are compared to this many digits, so that noise does not choose between equal sides.
_DIGITS = 5
#: On supports, a pose within this many degrees of another is only that one nudged.
_APART_ON_SUPPORTS = 35

#: This says which candidates may be listed after some others.
_IsNew = Callable[[Sequence[int]], Bools]


class Ranked(NamedTuple):
    best: Measured
    others: Lazy[list[Measured]]  #: These are different ways to lie, with the cheapest first.


def rank(shortlist: Shortlist, wanted: int, given: Given, goals: Sequence[Score] = ()) -> Ranked:
    """Return up to `wanted` different ways to lie, or raise NoPoseError if no candidate will do.

    The given pose is the best if it is within the score's leeway of the cheapest. Otherwise the
    best is as good as every direction that the score requires. The winners of the `goals` are
    among the others.
    """
    score = shortlist.score
    if score.is_estimate_final:  # No alternative can then turn out best, so only ties matter now.
        _measure_promising(shortlist, _MOST_TIES, only_ties=True, spare=score.spare_measurements)
    else:
        _measure_promising(shortlist, wanted, spare=score.spare_measurements)
    for up in shortlist.constraints.levelled(score.required) if score.is_on_supports else ():
        i = shortlist.find(up)
        if i is not None and shortlist.floor_of(i) <= shortlist.least + score.tie:
            shortlist.measure(i)
    own = _measure_given(shortlist, given)
    if not shortlist.measured:
        raise shortlist.failure()

    leaders = _leaders(shortlist, given, own)[:wanted]
    best = shortlist.measured[leaders[0]]
    if score.is_estimate_final and (best.up == given.up).all():
        # Such a score has no unit, so a pose that was kept can simply cost what the cheapest does.
        best = best._replace(cost=shortlist.least)
    return Ranked(best, Lazy(partial(_alternatives, shortlist, wanted, leaders, goals)))


def _measure_given(shortlist: Shortlist, given: Given) -> int | None:
    """Measure the given pose, and return its number, if it is a candidate."""
    if (i := shortlist.find(given.up)) is not None:
        shortlist.measure(i)
    return i


def _leaders(shortlist: Shortlist, given: Given, i: int | None) -> list[int]:
    """Return the best pose, followed by the given one, `i`, if that is listed at any cost."""
    score = shortlist.score
    (best,) = _best_distinct(shortlist, 1)
    leeway = score.leeway(given, shortlist.measured[best])
    if i is None and leeway == math.inf:
        shortlist.add(given.up[None])
        i = _measure_given(shortlist, given)
    if i is None or i not in shortlist.measured:
        return [best]
    if shortlist.measured[i].cost <= shortlist.least + leeway:
        return [i]
    # Where a score is a matter of taste, the author's own pose is worth a look.
    is_listed = score.is_estimate_final and given.stands and not shortlist.near(best, DISTINCT)[i]
    return [best, i] if is_listed else [best]


def _alternatives(
    shortlist: Shortlist, wanted: int, leaders: list[int], goals: Sequence[Score]
) -> list[Measured]:
    """The winner of each goal has a place first, and the cheapest of the others take the rest."""
    score, best = shortlist.score, shortlist.measured[leaders[0]]
    is_offered = np.ones(len(shortlist.ups), dtype=bool)
    if not score.is_on_supports and wanted > len(leaders):
        feet = footings(score.shape, shortlist.ups, score.rule)
        is_offered = feet.is_worth_offering(score.shape.solid.area)

    def is_new(listed: Sequence[int]) -> Bools:
        is_free = is_offered & _unlike(shortlist, listed)
        for i in listed if score.is_on_supports else ():
            is_free &= ~shortlist.near(i, _APART_ON_SUPPORTS)
        return is_free

    listed = list(leaders)
    rivals = _rivals(shortlist, leaders, is_offered) if wanted > len(listed) else []
    for goal in (goal for goal in goals if goal.name != score.name):
        if (
            len(listed) < wanted
            and (winner := _winner(shortlist, goal, rivals, listed)) is not None
        ):
            listed += [winner] if is_new(listed)[winner] else []
    _measure_promising(shortlist, wanted, listed, is_new=is_new, spare=0)
    poses = [shortlist.measured[i] for i in _best_distinct(shortlist, wanted, listed, is_new)[1:]]
    # One that was measured only now may be a little cheaper, but the best has been announced.
    return sorted((x for x in poses if x.cost >= best.cost - score.tie), key=lambda x: x.cost)


def _rivals(shortlist: Shortlist, leaders: list[int], is_offered: Bools) -> list[int]:
    """Return the leaders, and one candidate for each other way to lie."""
    rivals, is_free = list(leaders), is_offered & _unlike(shortlist, leaders)
    for i in np.argsort(shortlist.costs, kind="stable").tolist():
        if is_free[i]:
            rivals.append(i)
            is_free &= ~shortlist.like(i, leaders[0])
    return rivals


def _winner(shortlist: Shortlist, goal: Score, rivals: list[int], listed: list[int]) -> int | None:
    """Return the rival that is best for a goal and meets the constraints, unless one listed is."""
    if len(rivals) <= len(listed):
        return None
    costs = dict(zip(rivals, goal.estimate(shortlist.ups[rivals])[0].tolist(), strict=True))
    to_beat = min(costs[i] for i in listed) - goal.tie
    for i in sorted((i for i in rivals if costs[i] < to_beat), key=costs.__getitem__):
        shortlist.measure(i)
        if i in shortlist.measured:
            return i
    return None


def _unlike(shortlist: Shortlist, listed: Sequence[int]) -> Bools:
    """Say which candidates are another way to lie than all those that are listed."""
    is_free = np.ones(len(shortlist.ups), dtype=bool)
    for i in listed:
        is_free &= ~shortlist.like(i, listed[0])
    return is_free


def _measure_promising(
    shortlist: Shortlist,
    wanted: int,
    leaders: Sequence[int] = (),
    *,
    only_ties: bool = False,
    is_new: _IsNew | None = None,
    spare: int,
) -> None:
    """Measure the cheapest estimates until the list is full, and then `spare` that nearly tie."""
    score, is_new = shortlist.score, is_new or partial(_unlike, shortlist)
    listed = _best_distinct(shortlist, wanted, leaders, is_new)

    def would_be_listed() -> Bools:
        most = shortlist.least + score.tie if only_ties else math.inf
        if len(listed) > _ALWAYS_LISTED:
            most = min(most, shortlist.least + score.worth_listing)
        return (shortlist.costs <= most) & (len(listed) < wanted) & is_new(listed)

    def nearly_ties() -> Bools:
        return (shortlist.costs <= _ESTIMATE_ERROR * (shortlist.least + score.tie)) & (spare > 0)

    def next_one() -> int | None:
        return shortlist.cheapest(shortlist.is_untried & (would_be_listed() | nearly_ties()))

    while (i := next_one()) is not None:
        # Completing its estimate may have ruled it out.
        if not would_be_listed()[i]:
            if not nearly_ties()[i]:
                continue
            spare -= 1
        progress.report("Measuring poses", len(listed), wanted)
        shortlist.measure(i)
        listed = _best_distinct(shortlist, wanted, leaders, is_new)


def _best_distinct(
    shortlist: Shortlist, wanted: int, leaders: Sequence[int] = (), is_new: _IsNew | None = None
) -> list[int]:
    """Return the leaders, and then the cheapest measured poses that are like none before them."""
    listed = list(leaders)
    while len(listed) < wanted:
        is_free = is_new(listed) if is_new else _unlike(shortlist, listed)
        if not (left := {i: x.cost for i, x in shortlist.measured.items() if is_free[i]}):
            break
        limit = min(left.values()) + shortlist.score.tie
        equals = [i for i in left if left[i] <= limit]
        if len(equals) > 1:  # Only then are their exact supports worth working out.
            equals.sort(key=partial(_preference, shortlist))
        listed.append(equals[0])
    return listed


def _preference(shortlist: Shortlist, i: int) -> tuple[float, ...]:
    """Ties go to a pose that stands, then to less support, and then to a larger bed area and a
    lower height.
    """
    up, _, found, _ = shortlist.measured[i]
    values = round(found.volume / shortlist.score.volume_tie), -found.bed_area, found.height
    tips = not shortlist.score.stands(up)
    return tips, *(float(f"{x:.{_DIGITS}g}") for x in values), *-up[::-1].round(_DIGITS)
