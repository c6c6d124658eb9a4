"""This turns a shortlist into ranked poses, with as few exact measurements as will do."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..._base import progress
from ..._base.lazy import Lazy
from ..._base.types import Bools
from .score import Given, Measured
from .shortlist import DISTINCT, Shortlist

#: An estimate is trusted not to exceed the true cost by more than this factor.
_ESTIMATE_ERROR = 1.2
#: This many alternatives are listed whatever they cost, to show what the other ways are like.
_ALWAYS_LISTED = 2
#: The best is chosen among at most this many ways to lie that cost the same.
_MOST_TIES = 6
#: Values are compared to this many digits, so that noise does not choose between equal sides.
_DIGITS = 5


class Ranked(NamedTuple):
    best: Measured
    others: Lazy[list[Measured]]  #: These are different ways to lie, with the cheapest first.


def rank(shortlist: Shortlist, wanted: int, given: Given) -> Ranked:
    """Return up to `wanted` different ways to lie, or raise NoPoseError if no candidate will do.

    The given pose is the best if it is within the score's leeway of the cheapest. Otherwise the
    best is as good as every direction that the score requires.
    """
    score = shortlist.score
    if score.is_estimate_final:  # No alternative can then turn out best, so only ties matter now.
        _measure_promising(shortlist, _MOST_TIES, only_ties=True)
    else:
        _measure_promising(shortlist, wanted)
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
    return Ranked(best, Lazy(partial(_alternatives, shortlist, wanted, leaders)))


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


def _alternatives(shortlist: Shortlist, wanted: int, leaders: list[int]) -> list[Measured]:
    if shortlist.score.is_estimate_final:
        _measure_promising(shortlist, wanted, leaders)
    poses = [shortlist.measured[i] for i in _best_distinct(shortlist, wanted, leaders)[1:]]
    return sorted(poses, key=lambda pose: pose.cost) if len(leaders) > 1 else poses


def _measure_promising(
    shortlist: Shortlist, wanted: int, leaders: Sequence[int] = (), *, only_ties: bool = False
) -> None:
    """Measure the cheapest estimates until the list is full, and then a few that nearly tie."""
    score, listed = shortlist.score, _best_distinct(shortlist, wanted, leaders)
    spare = score.spare_measurements

    def would_be_listed() -> Bools:
        most = shortlist.least + score.tie if only_ties else math.inf
        if len(listed) > _ALWAYS_LISTED:
            most = min(most, shortlist.least + score.worth_listing)
        is_wanted = (shortlist.costs <= most) & (len(listed) < wanted)
        for i in listed:
            is_wanted &= ~shortlist.like(i, listed[0])
        return is_wanted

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
        listed = _best_distinct(shortlist, wanted, leaders)


def _best_distinct(shortlist: Shortlist, wanted: int, leaders: Sequence[int] = ()) -> list[int]:
    """Return the leaders, and then the cheapest measured poses that are like none before them."""
    listed = list(leaders)
    while len(listed) < wanted:
        likes = [shortlist.like(i, listed[0]) for i in listed]
        left = {i: x.cost for i, x in shortlist.measured.items() if not any(y[i] for y in likes)}
        if not left:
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
