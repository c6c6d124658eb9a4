"""A view is one picture of a part: its paint, its place, and the marks around it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from .._base.types import Floats
from .._geometry.rotations import motion, moved
from .._mesh.shape import Shape
from .paint import Paint, Shade

#: A part is first seen from one of these many degrees above the level.
FROM_ABOVE, FROM_BELOW = 24, -20

_BOX_CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T
_BOX_SIDES = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)
_ROD_SIDES = 20
_BED = Shade("", "#8794a5", 0.16)
#: A bed that no printer sets reaches this fraction of the part's size past it.
_BED_MARGIN = 0.25
#: The bed is drawn this fraction of the part's size too low, so that it does not hide the part's
#: feet.
_BED_DROP = 2e-3
#: Its grid has a line every 10 mm, or every ten times as many, so as to have at most this many.
_MOST_LINES = 50


class Mark(NamedTuple):
    """One with no name is left out of the legend."""

    shade: Shade
    kind: Literal["dots", "lines", "solid"]
    points: Floats  #: A line takes two rows, and a triangle of a solid takes three.
    is_framed: bool = True  #: This says whether the picture makes room for it.


@dataclass(frozen=True)
class View:
    shape: Shape
    paint: Paint
    #: This maps the part to the picture, in which z is up and the marks are given.
    transform: Floats
    marks: tuple[Mark, ...] = ()
    elevation: float = FROM_ABOVE

    def framed_points(self) -> Floats:
        """Return the points that the picture makes room for."""
        marked = (mark.points for mark in self.marks if mark.is_framed)
        return np.vstack([moved(self.shape.hull_points, self.transform), *marked])

    def turned(self, rotation: Floats) -> View:
        marks = tuple(mark._replace(points=mark.points @ rotation.T) for mark in self.marks)
        return replace(self, transform=motion(rotation, np.zeros(3)) @ self.transform, marks=marks)


def block(corners: Floats, shade: Shade) -> Mark:
    """Return a box with these eight corners, in the order of binary counting."""
    triangles = np.vstack([_BOX_SIDES[:, :3], _BOX_SIDES[:, [0, 2, 3]]])
    return Mark(shade, "solid", corners[triangles.ravel()])


def edges(corners: Floats, shade: Shade) -> Mark:
    """Return the edges of a box with these eight corners."""
    return Mark(
        shade, "lines", corners[np.roll(np.repeat(_BOX_SIDES, 2, axis=1), -1, axis=1).ravel()]
    )


def box(low: Floats, high: Floats, shade: Shade) -> Mark:
    return block(np.where(_BOX_CORNERS, high, low), shade)


def rod(start: Floats, end: Floats, radius: float, shade: Shade) -> Mark:
    _, across, other = np.linalg.svd([end - start])[2]
    turns = np.linspace(0, math.tau, _ROD_SIDES + 1)[:, None]
    ring = radius * (np.cos(turns) * across + np.sin(turns) * other)
    a, b, hub = ring[:-1], ring[1:], 0 * ring[1:]
    wall = start + a, start + b, end + b, start + a, end + b, end + a
    caps = start + hub, start + b, start + a, end + hub, end + a, end + b
    return Mark(shade, "solid", np.stack([*wall, *caps], axis=1).reshape(-1, 3))


def around(points: Floats) -> Floats:
    """Return the outline of a bed that is a little larger than a posed part."""
    margin = _BED_MARGIN * (np.ptp(points, axis=0).max() or 1)
    (x0, y0), (x1, y1) = points[:, :2].min(axis=0) - margin, points[:, :2].max(axis=0) + margin
    return np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])


def sheet(outline: Floats, level: float, shade: Shade) -> tuple[Mark, Mark]:
    """Return a level convex polygon that can be seen through, and its edge."""
    ring = np.insert(outline, 2, level, axis=1)
    ahead = np.roll(ring, -1, axis=0)
    fan = np.stack([np.broadcast_to(ring[0], ring.shape), ring, ahead], axis=1).reshape(-1, 3)
    edge = np.stack([ring, ahead], axis=1).reshape(-1, 3)
    return Mark(shade, "solid", fan, False), Mark(Shade("", shade.colour), "lines", edge, False)


def bed(outline: Floats, size: float) -> tuple[Mark, ...]:
    """Return the marks of a bed with a grid, under a part of this size."""
    level, span = -_BED_DROP * size, float(np.ptp(outline, axis=0).max())
    step = 10.0 ** max(1, math.ceil(math.log10(span / _MOST_LINES)))
    lines = np.vstack([_rulings(outline, step), _rulings(outline[:, ::-1], step)[:, ::-1]])
    grid = Mark(_BED._replace(opacity=0.4), "lines", np.insert(lines, 2, level, axis=1), False)
    return *sheet(outline, level, _BED), grid


def _rulings(outline: Floats, step: float) -> Floats:
    """Return the ends of the lines along y that cross a convex outline."""
    (x, y), (next_x, next_y) = outline.T, np.roll(outline, -1, axis=0).T
    xs = np.arange(math.floor(x.min() / step) + 1, x.max() / step)[:, None] * step
    fractions = (xs - x) / np.where(next_x == x, np.nan, next_x - x)
    ys, crosses = y + fractions * (next_y - y), (fractions >= 0) & (fractions <= 1)
    low, high = ys.min(1, where=crosses, initial=y.max()), ys.max(1, where=crosses, initial=y.min())
    return np.column_stack([xs[:, 0], low, xs[:, 0], high]).reshape(-1, 2)
