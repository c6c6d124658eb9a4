"""The great arc of a given length that touches the most regions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._arrays import Floats, as_number
from ._region import SphericalRegion, as_regions
from ._result import Result
from ._threads import thread_limit


@dataclass(frozen=True, eq=False, repr=False)
class Arc(Result):
    """The arc that turns the unit vector `start` right-handedly about `axis` by `length` radians.

    It touches `count` regions, whose numbers are `indices`.
    """

    count: int
    indices: tuple[int, ...]
    start: Floats
    axis: Floats
    length: float
    _regions: tuple[SphericalRegion, ...]

    def plot(self) -> Any:
        """A Plotly figure of the arc and the regions on the sphere."""
        from .report import figures

        return figures.arcs([self], self._regions)


def maximal_arc(polygons: Iterable[Any], length: float, *, threads: int | None = None) -> Arc:
    """The arc of `length` radians (0 to 2π) that touches the most of the spherical polygons.

    Each polygon is a `SphericalRegion`, or a ring as that class reads it. Touching counts, within
    1e-9 rad. The method is that of Tang and Liu.
    """
    length = as_arc_length(length)
    with thread_limit(threads):
        regions = as_regions(polygons)
        scene = _core.Scene(regions, length, True)
        (reach,) = scene.maximal_stroke(math.inf).found
        return to_arc(scene.add_clearance(reach), length, regions)


def as_arc_length(length: float) -> float:
    """Allows for a full turn that was rounded up."""
    return min(as_number(length, "length (in radians)", 0, math.tau + 1e-12), math.tau)


def to_arc(reach: _core.Reach, length: float, regions: list[_core.Region]) -> Arc:
    start, axis = np.array(reach.start) + 0.0, np.array(reach.left) + 0.0
    kept = tuple(map(SphericalRegion._of, regions))
    return Arc(len(reach.regions), tuple(reach.regions), start, axis, length, kept)
