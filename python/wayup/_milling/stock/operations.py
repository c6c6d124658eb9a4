"""This module divides what a position cuts into operations, one for each tool."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ... import _core
from ..._base.sums import sums
from ..._base.types import Floats, Ints
from ..part.job import SQUARE_COSINE, Job
from ..schedule import Cut, Step
from ..shop.measuring import depth_of, rounded_up
from ..shop.orders import corner_points
from ..tools.kit import Kind, Kit
from ..tools.tool import TWIST_DRILL, Tool, kind_of
from ..tools.workpiece import Coverage

ROUGH, DRILL, COUNTERSINK = "rough", "drill", "countersink"
#: A tool stands out at least this many mm.
_LEAST_STICK_OUT = 3
#: A wall's normal has less than this along its hole.
_WALL = 0.1
#: Clearances are checked at an operation's largest facets, up to this many, and at as many others.
_CHECKED = 200
#: They are also checked at this many levels, from this many mm above its lowest cut.
_LEVELS, _ABOVE = 4, 0.1


@dataclass(eq=False)
class Work:
    """This is an operation, as the replay needs it.

    Attributes:
        row: That of the kit's tool. A drill that nobody offered has that of its stand-in.
        lowest: The level of its lowest cut, along the tool's direction.
    """

    job: Job
    direction: Floats
    kind: str
    tool: Tool
    row: int
    facets: Ints
    lowest: float
    stick_out: float

    @property
    def is_drilling(self) -> bool:
        return self.kind in (DRILL, COUNTERSINK)

    @cached_property
    def spots(self) -> tuple[Ints, Floats]:
        """These are facets all over it, and a point of each. It may not cut them all."""
        shape = self.job.shape
        large = self.facets[np.argsort(-shape.areas[self.facets], kind="stable")[:_CHECKED]]
        facets = np.union1d(large, self.facets[:: len(self.facets) // _CHECKED + 1])
        owners, corners = corner_points(self.job, facets)
        thirds = corners.reshape(-1, 3, 3)
        middles = (thirds + np.roll(thirds, 1, axis=1)).reshape(-1, 3) / 2

        # A wall may be cut only part of the way down, so it is tried at several levels.
        top = float((corners @ self.direction).max())
        found = [(owners, corners), (owners, middles)]
        for level in np.linspace(self.lowest + _ABOVE, top, _LEVELS, endpoint=False):
            tails, heads = corners, np.roll(thirds, 1, axis=1).reshape(-1, 3)
            below, above = level - tails @ self.direction, heads @ self.direction - level
            own = np.flatnonzero(below * above > 0)[:_CHECKED]
            shares = (below[own] / (below[own] + above[own]))[:, None]
            found.append((owners[own], tails[own] + (heads[own] - tails[own]) * shares))
        return np.concatenate([x for x, _ in found]), np.vstack([x for _, x in found])


def works_at(job: Job, kit: Kit, coverage: Coverage, number: int, direction: Floats) -> list[Work]:
    """Return the operations of one position, in order, with no roughing as yet."""
    fragments, found = coverage.fragments, []
    for row in kit.in_working_order:
        own = (fragments.approaches == number) & (coverage.tools == row)
        lowest, tool = float(coverage.lowest[number, row]), kit.tools[row]
        if not (own.any() and np.isfinite(lowest)):
            continue
        least = max(coverage.lengths[number, row] + kit.clearance, _LEAST_STICK_OUT)
        stick_out, facets = (
            min(rounded_up(least), float(tool.length)),
            np.unique(fragments.facets[own]),
        )
        if kit.kinds[row] != Kind.ANY_DRILL:
            kind = _kind(job, tool, facets, direction)
            found.append(Work(job, direction, kind, tool, row, facets, lowest, stick_out))
            continue
        for kind, added, some in _added_tools(job, tool, facets):
            bottom = float((job.shape.vertices[job.shape.faces[some]] @ direction).min())
            found.append(
                Work(job, direction, kind, added, row, some, max(bottom, lowest), stick_out)
            )
    return found


def as_cut(job: Job, kit: Kit, cut: Cut, works: list[Work]) -> Cut:
    """Return the cut with its operations, and with the tools of the kit that they use."""
    steps, tools = [], dict[Tool, float]()
    for work in works:
        depth = depth_of(job, cut.direction, work.lowest)
        stick_out = max(other.stick_out for other in works if other.tool == work.tool)
        steps.append(Step(work.kind, work.tool, work.facets, depth, stick_out))
        if kit.kinds[work.row] != Kind.ANY_DRILL:
            tools[work.tool] = stick_out
    stick_out, depth = max(x.stick_out for x in steps), max(x.depth for x in steps)
    return cut._replace(stick_out=stick_out, depth=depth, tools=tools, steps=steps)


def is_cut(
    part: _core.Workpiece, kit: Kit, work: Work, direction: Floats, grip: _core.Grip
) -> np.ndarray:
    """Say, for each of an operation's spots, whether its tool cuts that one in a grip."""
    tools = [kit.kernel(work.row, work.stick_out)]
    return part.first_to_cut(*work.spots, direction, grip, tools, True) >= 0


def _kind(job: Job, tool: Tool, facets: Ints, direction: Floats) -> str:
    match kind_of(tool):
        case "drill":
            return DRILL
        case "chamfer mill":
            return COUNTERSINK if (job.hole_of[facets] >= 0).all() else "chamfer"
        case "ball end mill":
            return "surface"
    levels = job.shape.vertices[job.shape.faces[facets, 0]] @ direction
    is_on_top = depth_of(job, direction, float(levels.min())) == 0
    is_level = (job.surfaces.normals[facets] @ direction > SQUARE_COSINE).all()
    return "face" if is_on_top and is_level else "mill"


def _added_tools(job: Job, mill: Tool, facets: Ints) -> Iterator[tuple[str, Tool, Ints]]:
    """Yield the drills and the countersinks that an end mill stood in for, with their facets."""
    surfaces, shape = job.surfaces, job.shape
    holes = job.hole_of[facets]
    walls = surfaces.holes[holes]
    along = np.abs(np.einsum("ij,ij->i", surfaces.normals[facets], surfaces.axis[walls]))
    is_sink = (surfaces.hole_of[facets] < 0) & (along > _WALL)
    diameters = (2 * surfaces.radius[walls]).round(2)
    for diameter in np.unique(diameters[~is_sink]).tolist():
        drill = Tool(diameter, mill.length, max(mill.holder, diameter), tip_angle=TWIST_DRILL)
        yield DRILL, drill, facets[~is_sink & (diameters == diameter)]

    # A cone's normal leans from the hole's wall by half of the cone's angle.
    areas = shape.areas[facets] * is_sink
    sines = sums(holes, along * areas)[holes] / np.maximum(sums(holes, areas)[holes], 1e-12)
    angles = np.rint(2 * np.degrees(np.arcsin(np.minimum(sines, 1))))
    for angle in np.unique(angles[is_sink]).tolist():
        own = facets[is_sink & (angles == angle)]
        diameter = rounded_up(2 * float(hole_radii(job, own).max()))
        sink = Tool(diameter, mill.length, max(mill.holder, diameter), tip_angle=max(angle, 1))
        yield COUNTERSINK, sink, own


def hole_radii(job: Job, facets: Ints) -> Floats:
    """Return how far each of these facets reaches from the axis of its hole."""
    surfaces, shape = job.surfaces, job.shape
    walls = surfaces.holes[job.hole_of[facets]]
    out = shape.vertices[shape.faces[facets]] - surfaces.point[walls, None]
    return np.asarray(np.linalg.norm(np.cross(out, surfaces.axis[walls, None]), axis=2).max(axis=1))
