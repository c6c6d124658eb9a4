"""This module deals with the holes that no tool of the kit can make.

The kernel lets each end mill stand in for a drill that is as long. A shop can find a drill or a
countersink of any size, so the plan counts on one and names it. But neither leaves a flat floor.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._base.notes import Note
from ..._base.sums import sums
from ..._base.types import Bools, Floats, Ints
from ..._base.wording import counted
from ..part.job import Job
from ..tools.kit import Kind, Kit
from ..tools.workpiece import Coverage, Outcome

#: A tool makes a hole of its own diameter, to within this many mm.
_SAME_DIAMETER = 0.05
#: A wall's normal has less than the first of these along the hole, and a floor's over the second.
_WALL, _FLOOR = 0.1, 0.9999


def with_holes_settled(job: Job, kit: Kit, coverage: Coverage) -> tuple[Coverage, list[Note]]:
    """Leave the flat floors that only a stand-in reached, and name the tools for the rest."""
    fragments, surfaces = coverage.fragments, job.surfaces
    stand_ins = np.flatnonzero(np.equal(kit.kinds, Kind.ANY_DRILL))
    own = np.flatnonzero(np.isin(coverage.tools, stand_ins))
    facets = fragments.facets[own]
    walls = surfaces.holes[job.hole_of[facets]]
    diameters = 2 * surfaces.radius[walls]
    along = np.abs(np.einsum("ij,ij->i", surfaces.normals[facets], surfaces.axis[walls]))
    is_floor, is_wall = along > _FLOOR, along < _WALL

    # An end mill of the hole's own size is plunged, which makes its wall and its floor.
    tools, lengths, lowest = coverage.tools.copy(), coverage.lengths.copy(), coverage.lowest.copy()
    is_plunged = np.zeros(len(own), dtype=bool)
    for row, tool in enumerate(kit.tools):
        if kit.kinds[row] != Kind.MILL or tool.corner_radius:
            continue
        stand_in = next(i for i in stand_ins if kit.tools[i] == tool)
        fits = (tools[own] == stand_in) & (np.abs(diameters - tool.diameter) <= _SAME_DIAMETER)
        fits &= is_floor | is_wall
        tools[own[fits]], is_plunged[fits] = row, True
        at = np.unique(fragments.approaches[own[fits]])
        lengths[at, row] = np.maximum(lengths[at, row], lengths[at, stand_in])
        lowest[at, row] = np.minimum(lowest[at, row], lowest[at, stand_in])

    is_left, outcomes = is_floor & ~is_plunged, fragments.outcomes.copy()
    thinnest = min(tool.diameter for tool in kit.tools if tool.tip_angle is None)
    outcomes[own[is_left]] = np.where(diameters[is_left] > thinnest, Outcome.DEEP, Outcome.NARROW)
    tools[own[is_left]] = -1

    # A tool that only starts a hole is of no use, since the one that finishes it cuts that too.
    unfinished = np.unique(job.hole_of[facets[is_wall & ~is_plunged]])
    is_useful = ~np.isin(job.hole_of[fragments.facets], unfinished) | np.isin(tools, stand_ins)
    is_useful |= surfaces.hole_of[fragments.facets] < 0
    is_used = np.zeros(lowest.shape, dtype=bool)
    is_useful &= tools >= 0
    is_used[fragments.approaches[is_useful], tools[is_useful]] = True
    lowest[~is_used & is_used.any(axis=1, keepdims=True)] = np.inf

    is_sink = (surfaces.hole_of[facets] < 0) & ~is_floor & ~is_wall
    notes = [
        *_lacking(walls, diameters, ~(is_plunged | is_floor | is_sink), "{}", "a drill"),
        *_lacking(walls, diameters, is_left, "the flat floor of {}", "an end mill that reaches"),
        *_countersinks(walls[is_sink], along[is_sink], job.shape.areas[facets[is_sink]]),
    ]
    return Coverage(fragments._replace(outcomes=outcomes), tools, lengths, lowest), notes


def _lacking(walls: Ints, diameters: Floats, among: Bools, what: str, tool: str) -> Iterator[Note]:
    if among.any():
        sizes = ", ".join(f"Ø{size:g}" for size in np.unique(diameters[among].round(2)))
        holes = f"{counted(len(np.unique(walls[among])), 'hole')} of {sizes}"
        yield Note("no-tool", f"No listed tool cuts {what.format(holes)}: add {tool}.")


def _countersinks(walls: Ints, along: Floats, areas: Floats) -> Iterator[Note]:
    """A cone's normal leans from the hole's wall by half of the cone's angle."""
    _, hole = np.unique(walls, return_inverse=True)
    angles = np.rint(2 * np.degrees(np.arcsin(sums(hole, along * areas) / sums(hole, areas))))
    for angle, count in zip(*np.unique(angles, return_counts=True), strict=True):
        holes = counted(int(count), "hole")
        yield Note(
            "no-tool", f"No listed tool cuts the {angle:g}° countersink of {holes}: add one."
        )
