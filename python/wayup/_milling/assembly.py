"""This module turns a schedule into the finished plan: frames, angles, holes, and what is left."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.marks import FACE, PLANE, SKIPPED
from .._base.notes import Note, details_of
from .._base.sums import sums
from .._base.types import Floats, Ints
from .._geometry.rotations import motion
from .._mesh.mesh import Mesh, mesh_with
from .indexing import indexing_of
from .part.job import Job
from .results import NOT_STAGED, Hole, Operation, Plan, Setup, Stop, much_left, no_area_left
from .schedule import Clamping, Cut, Schedule, Staging, Step
from .tools.workpiece import CAUSES, Fragments

#: Holes are sorted by their sizes to this many decimals of a mm.
_SIZE_DIGITS = 2
#: The place where most is left is found on a grid of this many cells to the part's diagonal.
_PLACE_CELLS = 10
#: At most this many points of each cause are kept, for pictures.
_DRAWN_POINTS = 4000


def to_plan(
    given: Mesh,
    job: Job,
    schedule: Schedule,
    machine: dict[str, Any],
    caution: Note,
    notes: list[Note],
) -> Plan:
    """Return the plan. `caution` says what was not checked, and `notes` are about the request."""
    clampings, rotary = schedule.clampings, machine["rotary"]
    if not job.from_stock:
        clampings = sorted(clampings, key=lambda x: -sum(cut.area for cut in x.cuts))
    cuts = [cut for clamping in clampings for cut in clamping.cuts]
    holes, places = _holes(job, cuts, schedule.left)
    setups = tuple(_setup(job, clamping, rotary, places) for clamping in clampings)
    unreachable = np.setdiff1d(
        job.wanted, np.concatenate([job.wanted[:0], *(cut.facets for cut in cuts)])
    )
    areas = np.bincount(schedule.left.outcomes, schedule.left.areas, len(CAUSES) + 1)
    left = float(areas.sum())
    uncut = list(much_left(left, schedule.needless_area + sum(cut.area for cut in cuts)))
    return Plan(
        setups=setups,
        unreachable=_unreachable_as_given(job, cuts, unreachable),
        unreachable_area=float(job.shape.areas[unreachable].sum()),
        lower_bound=schedule.lower_bound,
        optimal=len(setups) == schedule.lower_bound
        and not uncut
        and schedule.runnable is not False,
        note=Note("not-checked", " ".join([caution, *schedule.advice])),
        notes=(*notes, *uncut, caution, *schedule.advice),
        holes=holes,
        left_area=no_area_left()
        | {name: float(areas[x]) for x, name in CAUSES.items() if areas[x]},
        remedies=schedule.remedies,
        poor_area=schedule.poor_area,
        stock=schedule.stock,
        stock_shape=schedule.stock_shape,
        runnable=schedule.runnable,
        left_at=_places(schedule.left, job.shape.diagonal),
        _mesh=mesh_with(job.shape),
        _source=given,
        _machine=machine,
        _left=_left_by_cause(schedule.left, unreachable),
        _jaws=tuple(clamping.jaws for clamping in clampings),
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
    """Return the holes, and the place among them of each of the job's holes, and of -1."""
    surfaces = job.surfaces
    sizes = np.round([surfaces.length, 2 * surfaces.radius], _SIZE_DIGITS)[:, surfaces.holes]
    order = np.lexsort(sizes)
    places = np.append(np.argsort(order), -1)
    hole_of = places[surfaces.hole_of]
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
    return tuple(holes), places


def _setup(job: Job, clamping: Clamping, rotary: str, places: Ints) -> Setup:
    arc, held, cuts, _, staging = clamping
    lines = job.feature_directions if staging is None else staging.lengthwise[None]
    order, directions, angles, tilts, axis, rotation = indexing_of(clamping, lines)
    is_on_table = staging is not None and staging.mount == "table"
    if rotary == "b" and arc is not None:
        rotation = rotation if is_on_table else np.array([-rotation[1], *rotation[::2]]) + 0.0
        axis = rotation[1].copy()

    surfaces, stops = job.surfaces, []
    for i in order:
        _, facets, area, stick_out, depth, tools, steps = cuts[i]
        faces = np.unique(surfaces.of_facet[facets])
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
                holes=_listed(places[surfaces.hole_of[facets]], 0),
                tools=tuple(tools),
                stick_outs=tuple(tools.values()),
                depth=depth,
                operations=tuple(_operation(job, step, places) for step in steps),
            )
        )
    rotated = job.shape.vertices @ rotation.T
    transform = motion(rotation, -(rotated.min(axis=0) + rotated.max(axis=0)) / 2)
    staged = NOT_STAGED if staging is None else _staged(staging, rotation)
    return Setup(axis, transform, tuple(stops), None if held is None else held.copy(), **staged)


def _staged(staging: Staging, rotation: Floats) -> dict[str, Any]:
    """Return the fields that a setup has only from stock."""
    fields = staging._asdict()
    fields["work_transform"] = motion(rotation, -rotation @ staging.zero + 0.0)
    fields["_touch_off"] = staging.touch_off
    fields |= {f"_{name}": solid for name, solid in staging.solids.items()}
    return {name: fields[name] for name in NOT_STAGED}


def _operation(job: Job, step: Step, places: Ints) -> Operation:
    kind, tool, facets, depth, stick_out = step
    marks, caveats = job.shape.repaired.marks, job.shape.repaired.caveats
    are_counted = FACE in marks and not any(SKIPPED in details_of(x) for x in caveats)
    faces = _listed(marks[FACE][facets], 1) if are_counted else ()
    holes = _listed(places[job.hole_of[facets]], 0)
    return Operation(kind, tool, job.shape.as_given(facets), faces, holes, depth, stick_out)


def _listed(numbers: Ints, first: int) -> tuple[int, ...]:
    """Return each number once. Those under `first` stand for none."""
    return tuple(np.unique(numbers[numbers >= first]).tolist())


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
