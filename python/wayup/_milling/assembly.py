"""This module turns a schedule into the finished plan: frames, angles, holes, and what is left."""

from __future__ import annotations

import math

import numpy as np

from .._base.marks import PLANE
from .._base.notes import Note
from .._base.sums import sums
from .._base.types import Floats, Ints
from .._geometry.rotations import ANGLE_DIGITS, motion
from .._mesh.mesh import Mesh
from .part.frame import across
from .part.job import Job
from .results import Hole, Plan, Setup, Stop, much_left, no_area_left
from .rotary_arc import ON_ARC, RotaryArc
from .schedule import Clamping, Cut, Schedule
from .shop.stock import Stock
from .tools.workpiece import CAUSES, Fragments

#: Gaps between positions are equal to this many digits of a radian, whatever rounding did to the
#: part.
_GAP_DIGITS = 4
#: Holes are sorted by their sizes to this many decimals of a mm.
_SIZE_DIGITS = 2
#: The stock is given to this many.
_STOCK_DIGITS = 3
#: The place where most is left is found on a grid of this many cells to the part's diagonal.
_PLACE_CELLS = 10
#: At most this many points of each cause are kept, for pictures.
_DRAWN_POINTS = 4000


def to_plan(
    part: Mesh,
    job: Job,
    schedule: Schedule,
    rotary: str,
    stock: Stock | None,
    caution: Note,
    notes: list[Note],
) -> Plan:
    """Return the plan. `caution` says what was not checked, and `notes` are about the request."""
    clampings, size, corners = schedule.clampings, None, None
    lines = job.feature_directions  # The first of these that can do so lies along the machine's x.
    if stock is None:
        clampings = sorted(clampings, key=lambda x: -sum(cut.area for cut in x.cuts))
    else:
        held = next((x.held for x in clampings if x.held is not None), -stock.frame[2])
        size, corners = tuple(stock.size(held).round(_STOCK_DIGITS).tolist()), stock.corners(held)
        lines = np.vstack([stock.longest_first, lines])
    cuts = [cut for clamping in clampings for cut in clamping.cuts]
    holes, hole_of = _holes(job, cuts, schedule.left)
    setups = tuple(_setup(job, clamping, rotary, hole_of, lines) for clamping in clampings)
    unreachable = np.setdiff1d(
        job.wanted, np.concatenate([job.wanted[:0], *(cut.facets for cut in cuts)])
    )
    areas = np.bincount(schedule.left.outcomes, schedule.left.areas, len(CAUSES) + 1)
    left = float(areas.sum())
    uncut = list(much_left(left, sum(cut.area for cut in cuts)))
    return Plan(
        setups=setups,
        unreachable=_unreachable_as_given(job, cuts, unreachable),
        unreachable_area=float(job.shape.areas[unreachable].sum()),
        lower_bound=schedule.lower_bound,
        optimal=len(setups) == schedule.lower_bound and not uncut,
        note=Note("not-checked", " ".join([caution, *schedule.advice])),
        notes=(*notes, *uncut, caution, *schedule.advice),
        holes=holes,
        left_area=no_area_left()
        | {name: float(areas[x]) for x, name in CAUSES.items() if areas[x]},
        remedies=schedule.remedies,
        poor_area=schedule.poor_area,
        stock=size,
        left_at=_places(schedule.left, job.shape.diagonal),
        _mesh=part,
        _left=_left_by_cause(schedule.left, unreachable),
        _jaws=tuple(clamping.jaws for clamping in clampings),
        _stock_corners=corners,
    )


def _unreachable_as_given(job: Job, cuts: list[Cut], unreachable: Ints) -> Ints:
    """Return the user's facets that are not cut.

    Those that are buried in another body are among them.
    """
    shape = job.shape
    buried = np.setdiff1d(np.arange(shape.repaired.united_from), shape.given_numbers)
    cut = shape.as_given(np.concatenate([unreachable[:0], *(cut.facets for cut in cuts)]))
    return np.setdiff1d(np.append(shape.as_given(unreachable), buried), cut)


def _holes(job: Job, cuts: list[Cut], left: Fragments) -> tuple[tuple[Hole, ...], Ints]:
    """Return the holes, and each facet's place among them or -1."""
    surfaces = job.surfaces
    sizes = np.round([surfaces.length, 2 * surfaces.radius], _SIZE_DIGITS)[:, surfaces.holes]
    order = np.lexsort(sizes)
    hole_of = np.append(np.argsort(order), -1)[surfaces.hole_of]
    mouths = np.zeros((len(order) + 1, 3))
    for cut in cuts[::-1]:
        mouths[hole_of[cut.facets]] = cut.direction

    by_hole = np.argsort(hole_of, kind="stable")
    facets = np.split(by_hole, np.searchsorted(hole_of[by_hole], np.arange(len(order))))[1:]
    holes, uncut = [], sums(hole_of[left.facets] + 1, left.areas, len(order) + 1)[1:]
    for wall, mouth, own, area in zip(surfaces.holes[order], mouths, facets, uncut, strict=False):
        point, axis, depth = surfaces.point[wall], surfaces.axis[wall], float(surfaces.length[wall])
        if axis @ mouth > 0:
            point, axis = point + axis * depth, -axis
        holes.append(
            Hole(
                point + 0.0,
                axis + 0.0,
                2 * float(surfaces.radius[wall]),
                depth,
                job.shape.as_given(own),
                float(area),
            )
        )
    return tuple(holes), hole_of


def _setup(job: Job, clamping: Clamping, rotary: str, hole_of: Ints, lines: Floats) -> Setup:
    arc, held, cuts, holding, _ = clamping
    directions = np.array([cut.direction for cut in cuts])
    if arc is None:
        assert held is not None
        axis, rotation = -held + 0.0, _table_frame(-held, lines)
        x, y, z = rotation @ directions.T
        angles = np.where(
            np.hypot(x, y) > ON_ARC, np.degrees(np.arctan2(y, x)).round(_GAP_DIGITS) % 360, 0
        )
        tilts = np.degrees(np.arctan2(np.hypot(x, y), z)).round(_GAP_DIGITS)
        order = np.lexsort((tilts, angles))
    else:
        directions = arc.holds(directions)
        order, angles = _in_turning_order(arc, directions, np.array([cut.area for cut in cuts]))
        z, tilts = directions[order[0]], None
        axis = arc.axis + 0.0 if arc.travel else across(z, lines)
        rotation = np.array(
            [axis, np.cross(z, axis), z] if rotary == "a" else [np.cross(axis, z), axis, z]
        )

    surfaces, stops = job.surfaces, []
    for i in order:
        _, facets, area, stick_out, depth, tools = cuts[i]
        faces, holes = np.unique(surfaces.of_facet[facets]), np.unique(hole_of[facets])
        is_patch = surfaces.is_curved[faces] & (surfaces.kind[faces] == PLANE)
        stops.append(
            Stop(
                angle=float(angles[i]),
                direction=directions[i].copy(),
                facets=job.shape.as_given(facets),
                area=area,
                tilt=None if tilts is None else float(tilts[i]),
                stick_out=stick_out,
                face_count=int((~is_patch).sum() + is_patch.any()),
                holes=tuple(holes[holes >= 0].tolist()),
                tools=tuple(tools),
                stick_outs=tuple(tools.values()),
                depth=depth,
            )
        )
    rotated = job.shape.vertices @ rotation.T
    transform = motion(rotation, -(rotated.min(axis=0) + rotated.max(axis=0)) / 2)
    return Setup(axis, transform, tuple(stops), None if held is None else held.copy(), holding)


def _table_frame(up: Floats, own: Floats) -> Floats:
    """Return the rotation that takes `up` to +z, and one of the part's feature directions to +x."""
    x = across(up, own)
    return np.array([x, np.cross(up, x), up])


def _in_turning_order(arc: RotaryArc, directions: Floats, areas: Floats) -> tuple[Ints, Floats]:
    """Return the order of the positions, and each one's degrees from the first."""
    angles = arc.angles(directions)
    order = np.argsort(angles)
    if arc.travel >= math.tau:
        # Start after the widest gap, so as to turn least; of equals, with the largest cut.
        gaps = np.diff(angles[order], prepend=angles[order[-1]] - math.tau)
        order = np.roll(order, -np.lexsort((-areas[order], -gaps.round(_GAP_DIGITS)))[0])
    return order, np.degrees((angles - angles[order[0]]) % math.tau).round(ANGLE_DIGITS)


def _left_by_cause(left: Fragments, unreachable: Ints) -> dict[str, tuple[Ints, Floats]]:
    found, is_whole = {}, np.isin(left.facets, unreachable)
    worst = np.zeros(left.facets.max(initial=0) + 1, dtype=np.int64)
    np.maximum.at(worst, left.facets, left.outcomes)
    for cause, name in CAUSES.items():
        points = left.points[(left.outcomes == cause) & ~is_whole]
        found[name] = (
            unreachable[worst[unreachable] == cause],
            points[:: len(points) // _DRAWN_POINTS + 1],
        )
    return found


def _places(left: Fragments, diagonal: float) -> dict[str, list[float]]:
    """Return, for each cause, a point of it in the cell where it leaves most."""
    places = {}
    for cause, name in CAUSES.items():
        if len((own := left.among(left.outcomes == cause)).areas):
            cells = ((own.points - own.points.min(axis=0)) * (_PLACE_CELLS / diagonal)).astype(
                np.int64
            )
            cell = np.ravel_multi_index(tuple(cells.T), (_PLACE_CELLS + 1,) * 3)
            is_there = cell == np.argmax(sums(cell, own.areas))
            places[name] = own.points[np.argmax(own.areas * is_there)].tolist()
    return places
