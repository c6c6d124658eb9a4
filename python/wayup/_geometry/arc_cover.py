"""This module finds the fewest arcs of a given length that touch every region."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import _core
from .._base.checks import as_seconds, require_choice
from .._base.errors import InputError
from .._base.notes import Note
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.upward import draw
from .maximal_arc import Arc, as_arc_length, to_arc
from .region import RegionLike, SphericalRegion, as_regions, region_of
from .rotations import Z
from .set_cover import least_cover

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: This fraction of the time goes on listing the maximal sets. The set cover gets the rest.
_LISTING_FRACTION = 0.6
#: One greedy arc may take this fraction of the time that is left.
_SEARCH_FRACTION = 0.3
#: When time is short, and when it is up: the regions that each greedy arc is chosen among.
_NEIGHBOURS, _NEAREST = 10, 4
#: Giving arcs room may run past the limit by this fraction of it.
_GRACE = 0.1

_OUT_OF_TIME = Note("time-limit", "the search ran out of time, so a longer one may find fewer arcs")


@dataclass(frozen=True, eq=False, repr=False)
class Cover(Result):
    """The `arcs` touch every region, and no cover has fewer than `lower_bound`.

    There is a note among its `notes` if the time limit cut the search short.
    """

    arcs: tuple[Arc, ...]
    lower_bound: int
    notes: tuple[Note, ...]
    _regions: tuple[SphericalRegion, ...]

    def __setstate__(self, fields: dict[str, Any]) -> None:
        # The first release kept the regions only in each arc.
        regions = vars(fields["arcs"][0])["_regions"] if fields["arcs"] else ()
        super().__setstate__({"_regions": regions, "notes": ()} | fields)

    def plot(self) -> Figure:
        """Return a Plotly figure of the arcs and the regions on the sphere.

        >>> wayup.cover_with_arcs([np.eye(3), [(-1, 0, 0)]], 1).plot().write_html("figure.html")
        """
        return draw("arcs", self.arcs, self._regions)


def cover_with_arcs(
    polygons: Iterable[RegionLike],
    length: float,
    *,
    method: Literal["optimal", "greedy"] = "optimal",
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Cover:
    """Touch every spherical polygon with as few arcs of `length` radians as possible.

    "greedy" repeats the maximal arc, as Tang and Liu do. "optimal" solves a set cover over every
    maximal set of regions. After about `time_limit` seconds the best cover so far comes back; it
    is proven optimal exactly when it has `lower_bound` arcs.

    >>> cover = wayup.cover_with_arcs([[(1, 0, 0)], [(1, 1, 0)], [(-1, 0, 0)]], math.radians(45))
    >>> len(cover.arcs), cover.lower_bound
    (2, 2)
    """
    require_choice(method, "method", ("optimal", "greedy"))
    length = as_arc_length(length)
    seconds = as_seconds(time_limit)
    with thread_limit(threads):
        regions = as_regions(polygons)
        for i, region in enumerate(regions):
            if region.is_empty:
                raise InputError(f"polygon {i}: it is empty, so no arc can touch it")
        deadline = time.monotonic() + seconds
        scene = _core.ArcScene(regions, length, True)
        arcs, bound, is_cut_short = _greedy(regions, scene, length, deadline)
        if method == "optimal" and len(arcs) > bound and time.monotonic() < deadline:
            maximal = scene.maximal_sets(
                (deadline - time.monotonic()) * _LISTING_FRACTION, math.inf
            )
            fewest, least = fewest_arcs(
                arcs + maximal.found, len(regions), deadline - time.monotonic()
            )
            arcs = min(arcs, fewest, key=len)
            bound = max(bound, least) if maximal.complete else bound
            is_cut_short = not maximal.complete
        is_cut_short |= len(arcs) > bound and time.monotonic() >= deadline
        # Room around an arc is a nicety, which there may be no time for.
        latest = deadline + _GRACE * seconds
        cleared = [scene.add_clearance(arc) if time.monotonic() < latest else arc for arc in arcs]
    kept = tuple(map(region_of, regions))
    notes = (_OUT_OF_TIME,) if is_cut_short and len(arcs) > bound else ()
    return Cover(tuple(to_arc(arc, length, kept) for arc in cleared), bound, notes, kept)


def fewest_arcs(
    options: list[_core.TouchingArc], count: int, seconds: float = math.inf
) -> tuple[list[_core.TouchingArc], int]:
    """Return a cover of `count` regions from among the options, and a bound on any such cover."""
    sets = np.zeros((len(options), count), dtype=bool)
    for row, option in zip(sets, options, strict=True):
        row[option.regions] = True
    chosen, bound = least_cover(sets, seconds)
    return [options[i] for i in chosen], bound


def _greedy(
    regions: list[_core.Region], scene: _core.ArcScene, length: float, deadline: float
) -> tuple[list[_core.TouchingArc], int, bool]:
    """Return a cover, a bound, and whether time ran out.

    If no arc touches more than k of some n regions, those alone need n / k arcs.
    """
    arcs, bound = [], min(1, len(regions))
    places = np.array([np.append(region.edges(), Z)[:3] for region in regions])
    is_missing, is_late = np.ones(len(regions), dtype=bool), False
    while len(missing := np.flatnonzero(is_missing)):
        # Once a search has run out of time, only the neighbours of one region are looked at.
        among, seconds = missing, (deadline - time.monotonic()) * _SEARCH_FRACTION
        if is_late:
            nearness = (places @ places[missing[0]])[missing]
            count = min(_NEIGHBOURS if seconds > 0 else _NEAREST, len(missing))
            among = missing[np.argpartition(-nearness, count - 1)[:count]]
        # There are then too few regions to be worth a thread.
        with thread_limit(1) if is_late else nullcontext():
            few = _core.ArcScene([regions[i] for i in among], length, True)
            best = few.maximal_arc(0 if is_late else seconds)
        (arc,) = best.found
        is_late |= not best.complete
        if best.complete:
            bound = max(bound, math.ceil(len(among) / len(arc.regions)))
        arcs.append(scene.adopt(arc))
        is_missing[arcs[-1].regions] = False
    return arcs, bound, is_late
