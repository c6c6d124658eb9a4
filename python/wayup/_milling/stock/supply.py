"""A supply is a block or a bar that the part could be cut from.

Where it lies round the part, and how long it is if the user has not said, depend on the side that
is held.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.marks import CYLINDER
from ..._base.types import Floats
from ..part.frame import drawn_frame, frame_about
from ..part.job import SQUARE_COSINE, Job
from . import solids
from .raw import ON_SURFACE, Raw
from .request import BAR, BOX, Request

#: A supply that wayup sizes has these mm to spare all round, and on top.
_AROUND, ON_TOP = 2.0, 1.0
#: Of a given stock's spare height, at most this fraction is on top.
_TOP_FRACTION = 0.2
#: A part is round if its outline fills this fraction of a circle, as a hexagon does.
_ROUND = 0.8
#: A round part that is this many diameters long is a shaft, and may be cut from its own size.
_SHAFT = 1.5
#: Bar is sold in each of these steps, up to each of these diameters in mm, and in this step in
#: inches. It is that much wider than a part which is turned all over.
_BAR_STEPS, _INCH_STEP, _SKIN = ((1, 12), (2, 30), (5, math.inf)), 25.4 / 16, 1.5
#: A side to hold that is within this many degrees of one of the part's own is that one.
_NEAR_DEGREES = 5
#: The least circle round an outline is found in this many steps, to within about 1%.
_CIRCLE_STEPS = 200


class Supply(NamedTuple):
    """`fitted` is the least stock of its shape that holds the part, and `spare` is how much longer
    the real one is along each axis. With `is_given`, that is all there is.
    """

    fitted: Raw
    spare: Floats
    is_given: bool

    def room(self, held: Floats) -> float:
        """Return the most mm that could lie past the part's two ends, along one of the axes."""
        line = np.abs(self.fitted.frame @ held)
        is_across_a_bar = self.fitted.shape == BAR and not self.fitted.is_bar_along(held)
        return float(self.spare @ line) if self.is_given or is_across_a_bar else math.inf

    def around(self, held: Floats, carrier: float, top: float | None = None) -> Raw:
        """Return the stock with `carrier` mm past the part on the held side, and `top` opposite.

        A given stock has all that it can spare on the held side.
        """
        fitted, room = self.fitted, self.room(held)
        below, above = self.spare / 2, self.spare / 2
        if fitted.shape == BOX or fitted.is_bar_along(held):
            top = min(ON_TOP, _TOP_FRACTION * room) if top is None else top
            carrier = room - top if self.is_given else carrier
            along = np.rint(fitted.frame @ held)
            below = np.select([along < 0, along > 0], [carrier, top], below)
            above = np.select([along > 0, along < 0], [carrier, top], above)
        return Raw(fitted.frame, fitted.low - below, fitted.high + above, fitted.round_axis)


def supplies(job: Job, request: Request) -> list[Supply]:
    """Return those that are worth a try, the likeliest first."""
    frame = stock_frame(job, request.hold)
    bars = sorted((_least_bar(job, frame, axis) for axis in range(3)), key=_volume)
    if request.size is not None:
        if request.shape == BOX:
            return [_given_block(least_block(job, frame), request.size)]
        return [_given_bar(bars, *request.size)]
    round_ones = [bar for bar in bars if _is_round(job, bar)]
    if request.shape == BAR:
        return [_bar_for(job, bar) for bar in round_ones[:1] or bars[:1]]
    return [*(_bar_for(job, bar) for bar in round_ones[:1]), block_for(job, frame)]


def stock_frame(job: Job, hold: Floats | None) -> Floats:
    """Return a right-handed frame along the part's feature axes, or else about the side to hold."""
    frame = drawn_frame(job)
    if hold is not None and np.abs(frame @ hold).max() < math.cos(math.radians(_NEAR_DEGREES)):
        return frame_about(hold, job.feature_directions)
    return np.asarray(np.array([frame[0], frame[1], np.cross(frame[0], frame[1])]) + 0.0)


def least_block(job: Job, frame: Floats) -> Raw:
    levels = job.shape.hull_points @ frame.T
    return Raw(frame, levels.min(axis=0), levels.max(axis=0))


def block_for(job: Job, frame: Floats) -> Supply:
    return Supply(least_block(job, frame), np.full(3, 2 * _AROUND), is_given=False)


def _given_block(fitted: Raw, size: Floats) -> Supply:
    """The block is rotated if it fits no other way."""
    for order in itertools.permutations(range(3)):
        if ((spare := size[list(order)] - fitted.size) >= -2 * ON_SURFACE).all():
            return Supply(fitted, np.where(spare > 2 * ON_SURFACE, spare, 0), is_given=True)
    stock, needed = (" × ".join(f"{round(x, 2):g}" for x in sides) for sides in (size, fitted.size))
    raise InputError(f"the stock, {stock} mm, is smaller than the part, which is {needed} mm")


def _given_bar(bars: list[Raw], diameter: float, length: float) -> Supply:
    for bar in bars:
        spare = length - bar.size[bar.round_axis]
        if min(spare, diameter - 2 * bar.radius) >= -2 * ON_SURFACE:
            return _of_diameter(bar, diameter, spare if spare > 2 * ON_SURFACE else 0, True)
    needed = f"Ø{round(2 * bars[0].radius, 2):g} × {round(bars[0].size[bars[0].round_axis], 2):g}"
    raise InputError(
        f"the bar, Ø{diameter:g} × {length:g} mm, is smaller than the part, which needs {needed} mm"
    )


def _bar_for(job: Job, bar: Raw) -> Supply:
    """A shaft of a size that is sold is cut from that. Lying down, it is sawn to length."""
    diameter = 2 * bar.radius
    is_sold = any(abs(math.remainder(diameter, step)) <= 2 * ON_SURFACE for step in (1, _INCH_STEP))
    is_shaft = bar.size[bar.round_axis] >= _SHAFT * diameter
    is_cylinder = np.abs(job.surfaces.normals @ bar.frame[bar.round_axis]) < SQUARE_COSINE
    if is_sold and is_shaft and (bar.on_surface(job) & is_cylinder).any():
        return _of_diameter(bar, diameter, 0, False)
    step = next(step for step, most in _BAR_STEPS if diameter + _SKIN <= most)
    return _of_diameter(bar, math.ceil((diameter + _SKIN) / step) * step, 2 * ON_TOP, False)


def _of_diameter(bar: Raw, diameter: float, spare_length: float, is_given: bool) -> Supply:
    spare = np.full(3, diameter - 2 * bar.radius)
    spare[bar.round_axis] = spare_length
    return Supply(bar, np.maximum(spare, 0), is_given)


def _least_bar(job: Job, frame: Floats, axis: int) -> Raw:
    """Its axis is that of one of the part's cylinders, unless another gives a thinner bar."""
    surfaces, across = job.surfaces, np.delete(frame, axis, axis=0)
    points = job.shape.hull_points @ across.T
    is_along = (surfaces.kind == CYLINDER) & (np.abs(surfaces.axis @ frame[axis]) > SQUARE_COSINE)
    widest = np.flatnonzero(is_along)[np.argsort(-surfaces.radius[is_along])[:1]]
    middle = centre = (points.min(axis=0) + points.max(axis=0)) / 2
    for step in range(2, _CIRCLE_STEPS):
        centre = centre + (points[np.argmax(((points - centre) ** 2).sum(axis=1))] - centre) / step
    centres = [*(surfaces.point[widest] @ across.T), middle, centre]
    radii = np.array([np.linalg.norm(points - x, axis=1).max() for x in centres])
    best = int(np.argmax(radii <= radii.min() + ON_SURFACE))
    ends = job.shape.hull_points @ frame[axis]
    low = np.insert(centres[best] - radii[best], axis, ends.min())
    return Raw(frame, low, np.insert(centres[best] + radii[best], axis, ends.max()), axis)


def _volume(bar: Raw) -> float:
    return float(bar.size.prod())


def _is_round(job: Job, bar: Raw) -> bool:
    points = job.shape.hull_points @ np.delete(bar.frame, bar.round_axis, axis=0).T
    return bool(solids.outline_of(points).area() > _ROUND * math.pi * bar.radius**2)
