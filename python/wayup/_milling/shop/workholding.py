"""This module lists the ways to hold a part, and the directions that each offers the tool."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._base.checks import normalised
from ..._base.types import Floats, Ints
from ..._geometry.directions import both_ways, common_normals, distinct, even_directions
from ..part.frame import across, frame_about
from ..part.job import SAME_DEGREES, SQUARE_COSINE, Job
from ..rotary_arc import ON_ARC, RotaryArc
from ..tools.kit import Kit
from .grip import Grip

#: This many feature lines may be a rotary axis or be held along, besides those of the holes.
_HELD_LINES = 4
#: The tool may come along at most this many lines for their own sake.
_TOOL_LINES = 60
#: Round positions about a rotary axis are this many degrees apart.
_STEP = 30
#: A part with over this fraction of its area on curved faces also gets this many even directions.
_CURVED_FRACTION, _EVEN = 0.3, 40
#: With a limited travel, an arc may start or end at this many directions.
_ARC_ENDS = 8


class Machine(NamedTuple):
    """Angles are in radians. `tilt` replaces `travel`."""

    travel: float
    tilt: float | None
    kit: Kit
    grip: float | None

    @property
    def leans(self) -> bool:
        """This says whether a setup offers the tool more than one direction."""
        return (self.travel if self.tilt is None else self.tilt) > 0


class Workholding(NamedTuple):
    """`arc` is None on a 3+2 machine."""

    held: Floats
    arc: RotaryArc | None
    directions: Ints  #: These are places in the list of all directions.
    grip: Grip | None = None


class Offer(NamedTuple):
    """This has all the directions, of which so many come first as the part's own."""

    directions: Floats
    feature_count: int
    workholdings: list[Workholding]


def workholdings(job: Job, machine: Machine) -> Offer:
    """Return the ways to hold a finished part, as yet with no grips."""
    travel, tilt, own = machine.travel, machine.tilt, tool_directions(job)
    frame = frame_about(job.feature_directions[0], job.feature_directions)

    if tilt is None and travel > 0:
        axes = _axes(job, frame)
        directions = after(own, np.vstack([round_positions(axis, own) for axis in axes]))
        found = [
            Workholding(-axis + 0.0, arc, np.flatnonzero(arc.contains(directions)))
            for axis in both_ways(axes)
            for arc in arcs_about(axis, directions, travel)
        ]
    elif tilt is None:
        directions = after(own, np.vstack([both_ways(frame), _even(job, frame)]))
        found = [
            Workholding(-d + 0.0, fixed_arc(d, own), np.array([i]))
            for i, d in enumerate(directions)
        ]
    else:
        directions, ups = after(own, tilted_positions(job, frame)), both_ways(_axes(job, frame))
        # A hole or a flat that no such setup can tilt to needs one of its own.
        is_beyond = (own @ ups.T).max(axis=1) < math.cos(tilt + ON_ARC)
        found = [
            Workholding(-up + 0.0, None, within_tilt(directions, up, tilt))
            for up in np.vstack([ups, own[is_beyond]])
        ]
    return Offer(directions, len(own), found)


def round_positions(axis: Floats, own: Floats) -> Floats:
    """Return directions at round angles about a rotary axis."""
    return _circle(axis, own).at(np.radians(np.arange(0, 360, _STEP)))


def tilted_positions(job: Job, frame: Floats) -> Floats:
    """Return the diagonals of a frame, and for a curved part even directions too."""
    diagonals = normalised(np.delete(np.indices((3, 3, 3)).reshape(3, -1).T - 1.0, 13, axis=0))
    return np.vstack([diagonals @ frame, _even(job, frame)])


def within_tilt(directions: Floats, up: Floats, tilt: float) -> Ints:
    return np.flatnonzero(directions @ up >= math.cos(min(tilt + ON_ARC, math.pi)) - ON_ARC**2)


def fixed_arc(direction: Floats, own: Floats) -> RotaryArc:
    """Return the arc of a setup that does not turn."""
    return RotaryArc(direction, across(direction, own), 0)


def _even(job: Job, frame: Floats) -> Floats:
    surfaces = job.surfaces
    is_curved = surfaces.area @ surfaces.is_curved > _CURVED_FRACTION * surfaces.area.sum()
    return np.asarray(even_directions(_EVEN if is_curved else 0) @ frame)


def tool_directions(job: Job) -> Floats:
    """Return the main lines, the axes of holes, and the normals of wide flats."""
    surfaces, own = job.surfaces, job.feature_directions
    is_wanted = np.isin(np.arange(len(surfaces.kind)), surfaces.of_facet[job.wanted])
    needed = np.vstack(
        [both_ways(surfaces.axis[surfaces.holes]), surfaces.axis[surfaces.is_wide & is_wanted]]
    )
    is_kept = np.asarray((own @ needed.T > SQUARE_COSINE).any(axis=1))
    is_kept[: 2 * _HELD_LINES] = True
    return np.asarray(own[is_kept][: 2 * _TOOL_LINES])


def _axes(job: Job, frame: Floats) -> Floats:
    """Return the part's main lines, and those that a hole could turn about from its first two."""
    holes = job.surfaces.axis[job.surfaces.holes]
    holes = holes[distinct(holes, SAME_DEGREES, _TOOL_LINES, lines=True)]
    axes = np.vstack([frame, job.surfaces.main_lines])
    is_beyond = np.abs(holes @ axes.T).min(axis=1) > ON_ARC
    axes = np.vstack([axes, common_normals(holes[is_beyond], frame[:2])])
    return axes[distinct(axes, SAME_DEGREES, len(axes), lines=True)]


def after(own: Floats, others: Floats) -> Floats:
    """Return `own`, and then those of `others` that differ from them."""
    directions = np.vstack([own, others])
    return directions[distinct(directions, SAME_DEGREES, len(directions))]


def _circle(axis: Floats, own: Floats) -> RotaryArc:
    return RotaryArc(across(axis, own), axis, math.tau)


def arcs_about(axis: Floats, directions: Floats, travel: float) -> list[RotaryArc]:
    """Return the arcs of one travel that start or end at the first few directions."""
    circle = _circle(axis, directions)
    if travel >= math.tau:
        return [circle]
    ends = circle.angles(circle.holds(directions)[:_ARC_ENDS])
    return [RotaryArc(start, axis, travel) for start in circle.at(np.append(ends, ends - travel))]
