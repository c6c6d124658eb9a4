"""The fewest arcs of a given length that touch every region."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _core
from ._arc import Arc, as_arc_length, to_arc
from ._arrays import as_number, require_choice
from ._errors import InputError
from ._region import as_regions
from ._result import Result
from ._set_cover import least_cover
from ._threads import thread_limit


@dataclass(frozen=True, eq=False, repr=False)
class Cover(Result):
    """`arcs` that touch every region. No cover has fewer than `lower_bound`."""

    arcs: tuple[Arc, ...]
    lower_bound: int

    def plot(self) -> Any:
        """A Plotly figure of the arcs and the regions on the sphere."""
        from .report import figures

        return figures.arcs(self.arcs, self.arcs[0]._regions if self.arcs else ())


def cover_with_arcs(
    polygons: Iterable[Any],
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
    """
    require_choice(method, "method", ("optimal", "greedy"))
    length = as_arc_length(length)
    seconds = math.inf if time_limit in (None, math.inf) else as_number(time_limit, "time_limit")
    with thread_limit(threads):
        regions = as_regions(polygons)
        for i, region in enumerate(regions):
            if region.is_empty:
                raise InputError(f"polygon {i}: it is empty, so no arc can touch it")
        deadline = time.monotonic() + seconds
        scene = _core.Scene(regions, length, True)
        reaches, bound = _greedy(regions, scene, length, deadline)
        if method == "optimal" and len(reaches) > bound:
            maximal = scene.maximal_sets((deadline - time.monotonic()) * 0.6, math.inf)
            fewest, least = fewest_arcs(
                reaches + maximal.found, len(regions), deadline - time.monotonic()
            )
            reaches = min(reaches, fewest, key=len)
            bound = max(bound, least) if maximal.complete else bound
        return Cover(tuple(to_arc(scene.add_clearance(r), length, regions) for r in reaches), bound)


def fewest_arcs(
    options: list[_core.Reach], count: int, seconds: float = math.inf
) -> tuple[list[_core.Reach], int]:
    """A cover of `count` regions from among the options, and a bound on any such cover."""
    sets = np.zeros((len(options), count), dtype=bool)
    for row, option in zip(sets, options, strict=True):
        row[option.regions] = True
    chosen, bound = least_cover(sets, seconds)
    return [options[i] for i in chosen], bound


def _greedy(
    regions: list[_core.Region], scene: _core.Scene, length: float, deadline: float
) -> tuple[list[_core.Reach], int]:
    """If no arc touches more than k of some n regions, those alone need n / k arcs."""
    reaches, bound = [], min(1, len(regions))
    missing = list(range(len(regions)))
    while missing:
        rest = _core.Scene([regions[i] for i in missing], length, True)
        best = rest.maximal_stroke(deadline - time.monotonic())
        (reach,) = best.found
        if best.complete:
            bound = max(bound, math.ceil(len(missing) / len(reach.regions)))
        reaches.append(scene.adopt(reach))
        missing = sorted(set(missing) - set(reaches[-1].regions))
    return reaches, bound
