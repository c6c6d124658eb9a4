"""Choosing set-ups and stops for a real tool, a grip or a 3+2 machine, on sample points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.types import Bools, Floats, Ints
from ..._geometry.partial_cover import cheapest_cover
from ..._geometry.set_cover import greedy_cover
from ..tools.workpiece import Outcome
from .holdings import Holding
from .offer import Offer, Offered
from .prices import SETUP_SHARE, Prices
from .sequence import choose_sequence

#: A set-up or a stop costs 1. Then come a held side with no flat, one with a small flat, and a
#: later place in the list.
_ON_AN_EDGE, _NOT_FLAT, _LATER = 0.03, 1e-3, 1e-7
#: On a part that was drawn, a direction that is not its own costs this much, so it must cut more.
_FOREIGN = 10
#: Directions besides the stops that are asked why something is left.
_MOST_THWARTED = 8


class Choice(NamedTuple):
    """The stops, set-up by set-up.

    Each array has a row for each, and the Boolean ones a column for each sample.
    """

    directions: Floats
    holdings: list[Holding]
    turns: Ints  #: The place of each one's set-up in the order of set-ups.
    served: Bools  #: Cut, or left in a corner.
    clean: Bools  #: Of those, the points of wide flats that are not cut poorly.
    cut: Bools
    #: Other directions, which see what no stop does, but from which the tool fails.
    thwarted: Floats

    @property
    def grips(self) -> list[_core.Grip | None]:
        return [holding.grip.kernel if holding.grip else None for holding in self.holdings]


class ToolSearch:
    def __init__(self, offer: Offer) -> None:
        self._offer, self._prices = offer, Prices(offer)
        self._costs = np.ones(len(offer.directions))
        self._costs[offer.own_count :] = _FOREIGN if offer.job.is_drawn else 1 + _NOT_FLAT

    def choose(self) -> Choice:
        offer, chosen = self._offer, self._choose_holdings()
        stops = self._choose_stops(chosen)
        served, clean, cut = np.hsplit(offer.sets(stops), 3)
        return Choice(
            directions=offer.directions[[stop.direction for stop in stops]],
            holdings=[offer.holdings[stop.holding] for stop in stops],
            turns=np.array([chosen.index(stop.holding) for stop in stops], dtype=np.int64),
            served=served,
            clean=clean,
            cut=cut,
            thwarted=offer.directions[self._thwarted(stops)],
        )

    def _reach_of(self, holding: int) -> Bools:
        """What its stops serve, less those that could never be worth their cost."""
        sets = self._offer.sets(self._offer.stops_of(holding))
        costs = self._costs[self._offer.holdings[holding].directions]
        reach = sets[costs < _FOREIGN].any(axis=0)
        is_worthwhile = (sets & ~reach) @ self._prices.for_stops > costs
        return np.asarray(reach | sets[is_worthwhile].any(axis=0))

    def _choose_holdings(self) -> list[int]:
        progress.report("Choosing set-ups")
        holdings = self._offer.holdings
        sets = np.array([self._reach_of(i) for i in range(len(holdings))])
        flats = np.array([x.grip.flat_area if x.grip else 0 for x in holdings])
        costs = np.array([self._costs[x.directions].min(initial=_FOREIGN) for x in holdings])
        costs += _NOT_FLAT * (1 - np.sqrt(flats / (flats.max() or 1)))
        costs += _LATER * np.arange(len(holdings))
        if self._offer.machine.stock:
            return choose_sequence(self._offer, self._prices, sets, costs, flats)
        prices = self._prices.for_setups(self._prices.worths(SETUP_SHARE))
        chosen = cheapest_cover(sets, costs + _ON_AN_EDGE * (flats == 0), prices)
        return [int(i) for i in chosen[np.argsort(-(sets[chosen] @ prices), kind="stable")]]

    def _choose_stops(self, chosen: list[int]) -> list[Offered]:
        """Here a clean cut is worth a stop."""
        offer = self._offer
        stops = [stop for holding in chosen for stop in offer.stops_of(holding)]
        if offer.machine.stock and not offer.machine.leans:  # Each is a set-up that must be run.
            return stops
        numbers = np.array([stop.direction for stop in stops], dtype=np.int64)
        costs = self._costs[numbers] + _LATER * np.arange(len(stops))
        sets = offer.sets(stops)
        if offer.machine.stock:
            sets = _first_come(sets, [stop.holding for stop in stops], costs < _FOREIGN)
        return [stops[i] for i in np.sort(cheapest_cover(sets, costs, self._prices.for_stops))]

    def _thwarted(self, stops: list[Offered]) -> Ints:
        outcomes = self._offer.outcomes
        at_stops = outcomes[[stop.direction for stop in stops]]
        unseen = outcomes[: self._offer.own_count, (at_stops >= Outcome.UNDERCUT).all(axis=0)]
        fails = np.isin(unseen, [Outcome.DEEP, Outcome.NARROW])
        return greedy_cover(fails, np.ones(len(fails)))[:_MOST_THWARTED]


def _first_come(sets: Bools, holdings: list[int], is_own: Bools) -> Bools:
    """A stop gets no credit for what an own stop of the first set-up could do."""
    is_first = np.equal(holdings, holdings[:1])
    return np.asarray(sets & (is_first[:, None] | ~sets[is_first & is_own].any(axis=0)))
