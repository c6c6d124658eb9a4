"""This module finds the great arc of a given length that touches the most regions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .. import _core
from .._base.checks import as_number
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Floats
from .._base.upward import draw
from .region import RegionLike, SphericalRegion, as_regions, region_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: A full turn that was computed may have been rounded up by this much.
_TURN_SLACK = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Arc(Result):
    """This is the arc that turns the unit vector `start` right-handedly about `axis` by `length`
    radians.

    It touches `count` regions, whose numbers are `indices`.
    """

    count: int
    indices: tuple[int, ...]
    start: Floats
    axis: Floats
    length: float
    _regions: tuple[SphericalRegion, ...]

    def plot(self) -> Figure:
        """Return a Plotly figure of the arc and the regions on the sphere.

        >>> wayup.maximal_arc([np.eye(3), [(-1, 0, 0)]], 2).plot().write_html("figure.html")
        """
        return draw("arcs", [self], self._regions)


def maximal_arc(
    polygons: Iterable[RegionLike], length: float, *, threads: int | None = None
) -> Arc:
    """Return the arc of `length` radians (0 to 2π) that touches the most of the spherical polygons.

    Each polygon is a `SphericalRegion`, or a ring as that class reads it. Touching counts, within
    1e-9 rad. The method is that of Tang and Liu.

    >>> wayup.maximal_arc([[(1, 0, 0)], [(1, 1, 0)], [(-1, 0, 0)]], math.radians(45)).indices
    (0, 1)
    """
    length = as_arc_length(length)
    with thread_limit(threads):
        regions = as_regions(polygons)
        scene = _core.ArcScene(regions, length, True)
        (arc,) = scene.maximal_arc(math.inf).found
        return to_arc(scene.add_clearance(arc), length, tuple(map(region_of, regions)))


def as_arc_length(length: float) -> float:
    return min(as_number(length, "length (in radians)", 0, math.tau + _TURN_SLACK), math.tau)


def to_arc(arc: _core.TouchingArc, length: float, regions: tuple[SphericalRegion, ...]) -> Arc:
    start, axis = np.array(arc.start) + 0.0, np.array(arc.left) + 0.0
    return Arc(len(arc.regions), tuple(arc.regions), start, axis, length, regions)
