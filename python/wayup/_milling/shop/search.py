"""Choosing set-ups and stops for a real tool, a grip or a 3+2 machine, on sample points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._base import progress
from ..._base.errors import InputError
from ..._base.sums import sums
from ..._base.types import Bools, Floats, Ints
from ..._geometry.partial_cover import cheapest_cover
from ..._geometry.set_cover import greedy_cover
from ..part.job import Job
from ..tools.tool import Outcome, Tool
from .grip import Grip
from .holdings import Holding, holdings
from .samples import WHOLE, Samples

#: A stop, and a set-up, must cut these shares of the surface that no other does.
_STOP_SHARE, _SETUP_SHARE = 1e-3, 5e-3
#: However small it is, a hole is worth this many of either. So is a wide flat, if the tool can
#: reach this share of it.
_FEATURE_WORTH, _MOSTLY = 2.0, 0.7
#: A set-up or a stop costs 1. Cutting the whole part poorly costs less than a set-up, and area that
#: is left in a corner counts this share as much.
_POOR_PRICE, _CORNER_WORTH = 0.6, 0.5
#: Then come a held side with no flat, one with a small flat, and a later place in the list.
_ON_AN_EDGE, _NOT_FLAT, _LATER = 0.03, 1e-3, 1e-7
#: On a part that was drawn, a direction that is not its own costs this much, so it must cut more.
_FOREIGN = 10
#: Directions besides the stops that are asked why something is left.
_MOST_THWARTED = 8


class Machine(NamedTuple):
    """Angles are in radians. `tilt` replaces `travel`."""

    travel: float
    tilt: float | None
    tool: Tool | None
    grip: float | None


class Choice(NamedTuple):
    """The stops. Each array has a row for each, and the Boolean ones a column for each sample."""

    directions: Floats
    holdings: list[Holding]
    grips: list[Grip | None]
    served: Bools  #: Cut, or left in a corner.
    clean: Bools  #: Of those, the points of wide flats that are not cut poorly.
    cut: Bools
    #: Other directions, which see what no stop does, but from which the tool fails.
    thwarted: Floats


class _Stop(NamedTuple):
    holding: int
    direction: int


class ToolSearch:
    def __init__(self, job: Job, machine: Machine, samples: Samples) -> None:
        self._job, self._samples, self._depth = job, samples, machine.grip
        self._directions, self._own_count, self._holdings = holdings(
            job, machine.travel, machine.tilt
        )
        self._costs = np.ones(len(self._directions))
        self._costs[self._own_count :] = _FOREIGN if job.is_drawn else 1 + _NOT_FLAT
        self._grips = self._find_grips()
        self._outcomes = self._try_directions()
        self._served, self._cut = self._judge(), self._outcomes == Outcome.CUT
        self._clean = np.array([self._samples.is_clean(d) for d in self._directions])
        self._served_at: dict[tuple[int, int], Bools] = {}

    def choose(self) -> Choice:
        stops = self._choose_stops(self._choose_holdings())
        served, clean, cut = np.hsplit(self._sets(stops), 3)
        return Choice(
            directions=self._directions[[stop.direction for stop in stops]],
            holdings=[self._holdings[stop.holding] for stop in stops],
            grips=[self._grips[stop.holding] for stop in stops],
            served=served,
            clean=clean,
            cut=cut,
            thwarted=self._directions[self._thwarted(stops)],
        )

    def _find_grips(self) -> list[Grip | None]:
        """One for each holding. Holdings that would leave nothing out of the jaws are dropped."""
        if self._depth is None:
            return [None] * len(self._holdings)
        sides = {tuple(x.held): x.held for x in self._holdings}
        grips = {key: Grip(self._job.shape, held, self._depth) for key, held in sides.items()}
        self._holdings = [x for x in self._holdings if grips[tuple(x.held)].leaves_some]
        if not self._holdings:
            longest = max(np.ptp(self._job.shape.hull_points @ held) for held in sides.values())
            raise InputError(
                f"a grip of {self._depth:g} mm is as deep as the part, which is at most "
                f"{longest:.4g} mm along any way to hold it"
            )
        return [grips[tuple(x.held)] for x in self._holdings]

    def _try_directions(self) -> Ints:
        outcomes = []
        for number, direction in enumerate(self._directions):
            progress.report("Trying the tool", number, len(self._directions))
            outcomes.append(self._samples.outcomes(direction))
        return np.array(outcomes)

    def _judge(self) -> Bools:
        """The points that each direction cuts or leaves in a corner, the grip aside."""
        samples, outcomes = self._samples, self._outcomes

        # At a slant, much that is out of reach would pass for a corner.
        may_leave_corner = samples.is_square(self._directions)
        may_leave_corner[self._own_count :] = False
        served = outcomes <= np.where(may_leave_corner, Outcome.CORNER, Outcome.CUT)

        # A slanting tool may take a whole flat, but may not nibble at what a clean cut leaves.
        is_whole = (samples.shares(served) >= WHOLE)[:, samples.face]
        is_oblique = samples.is_oblique(self._directions)
        is_seen_cleanly = ((outcomes < Outcome.UNDERCUT) & ~is_oblique).any(axis=0)
        is_grouped = self._job.is_grouped[samples.facets]
        served &= is_whole | ~(is_grouped | (is_oblique & is_seen_cleanly))
        return np.asarray(served)

    def _serves(self, stop: _Stop) -> Bools:
        grip = self._grips[stop.holding]
        if grip is None:
            return np.asarray(self._served[stop.direction])
        if (key := (id(grip), stop.direction)) not in self._served_at:
            self._served_at[key] = self._samples.clear_of(
                grip, self._directions[stop.direction], self._served[stop.direction]
            )
        return self._served_at[key]

    def _stops_of(self, holding: int) -> list[_Stop]:
        return [_Stop(holding, int(i)) for i in self._holdings[holding].directions]

    def _sets(self, stops: list[_Stop]) -> Bools:
        """For each stop, the points that it serves; those cleanly; and those to the very corner."""
        served = np.array([self._serves(stop) for stop in stops], dtype=bool).reshape(
            len(stops), len(self._samples.face)
        )
        numbers = [stop.direction for stop in stops]
        return np.hstack([served, served & self._clean[numbers], served & self._cut[numbers]])

    def _worths(self, share: float = _STOP_SHARE) -> Floats:
        """Of each column of `_sets`, in units that are worth this share of the surface."""
        samples = self._samples
        by_area = samples.areas / (share * samples.areas.sum())
        as_feature = _FEATURE_WORTH * samples.areas / samples.face_areas[samples.face]
        reached = sums(samples.face, samples.areas * self._served.any(axis=0)) / samples.face_areas
        is_feature = samples.is_in_hole | (samples.is_wide & (reached > _MOSTLY)[samples.face])
        worths = np.maximum(by_area, as_feature * is_feature)
        return np.concatenate([worths, worths, _CORNER_WORTH * by_area])

    def _reach_of(self, holding: int) -> Bools:
        """What its stops serve, less those that could never be worth their cost."""
        stops, worths = self._stops_of(holding), self._worths()
        sets, costs = self._sets(stops), self._costs[self._holdings[holding].directions]
        reach = sets[costs < _FOREIGN].any(axis=0)
        is_worthwhile = (sets & ~reach) @ worths > costs
        return np.asarray(reach | sets[is_worthwhile].any(axis=0))

    def _choose_holdings(self) -> Ints:
        progress.report("Choosing set-ups")
        numbers, areas = np.arange(len(self._holdings)), self._samples.areas
        sets = np.array([self._reach_of(i) for i in numbers.tolist()])
        flats = np.array([grip.flat_area if grip else 0 for grip in self._grips])
        costs = np.array([self._costs[x.directions].min(initial=_FOREIGN) for x in self._holdings])
        costs += _NOT_FLAT * (1 - np.sqrt(flats / (flats.max() or 1))) + _LATER * numbers
        costs += _ON_AN_EDGE * (flats == 0)
        flaws = np.append(areas, _CORNER_WORTH * areas) * _POOR_PRICE / areas.sum()
        prices = np.append(self._worths(_SETUP_SHARE)[: len(areas)], flaws)
        chosen = cheapest_cover(sets, costs, prices)
        return chosen[np.argsort(-(sets[chosen] @ prices), kind="stable")]

    def _choose_stops(self, chosen: Ints) -> list[_Stop]:
        """Here a clean cut is worth a stop."""
        stops = [stop for holding in chosen.tolist() for stop in self._stops_of(holding)]
        numbers = np.array([stop.direction for stop in stops], dtype=np.int64)
        costs = self._costs[numbers] + _LATER * np.arange(len(stops))
        return [stops[i] for i in np.sort(cheapest_cover(self._sets(stops), costs, self._worths()))]

    def _thwarted(self, stops: list[_Stop]) -> Ints:
        at_stops = self._outcomes[[stop.direction for stop in stops]]
        unseen = self._outcomes[: self._own_count, (at_stops >= Outcome.UNDERCUT).all(axis=0)]
        fails = np.isin(unseen, [Outcome.DEEP, Outcome.NARROW])
        return greedy_cover(fails, np.ones(len(fails)))[:_MOST_THWARTED]
