"""This module makes one position's cuts in the in-process stock, and checks its holders."""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base.types import Bools, Floats
from ..part.job import SQUARE_COSINE, Job
from ..shop.measuring import rounded_up
from ..tools.kit import Kind, Kit
from ..tools.tool import Tool, kind_of, shank_start
from . import solids
from .holds import Hold
from .operations import ROUGH, Work, hole_radii, is_cut
from .raw_holds import OnRaw

#: An end mill that finishes nothing at a position is fetched to rough out at least this many mm³.
#: One that is there anyway roughs out this many.
_WORTH_A_TOOL, _WORTH_A_PASS = 500, 20
#: A roughing end mill is at most this many mm across, if there is one so small.
_WIDEST_ROUGHER = 25
#: An end mill clears this many mm below its lowest cut, so that two setups leave no web between
#: them.
_OVERLAP = 0.02
#: A holder may come this many mm nearer than its clearance to stock, which is known no better.
_SLACK = 0.5
#: Jaws meet stock if more than this many of the points that measure it are within them.
_STRAY_POINTS = 3
#: A facet whose normal has less than this across the tool is a floor.
_FLOOR = 0.05


class Cutting:
    """This cuts in one hold.

    Attributes:
        collision: What a tool would hit, in words, if that has been found.
    """

    def __init__(self, job: Job, part: _core.Workpiece, kit: Kit, hold: Hold) -> None:
        self._job, self._part, self._kit, self._hold = job, part, kit, hold
        self._kept = _core.Solid(*solids.indexed(hold.kept)) if len(hold.kept) else None
        self.collision: str | None = None

    def run(
        self, stock: _core.InProcessStock, direction: Floats, works: list[Work]
    ) -> tuple[_core.InProcessStock, list[Work]]:
        """Return the stock that is left, and the operations with any roughing before them."""
        rest = works
        if rough := self._roughing(stock, direction, works):
            roughed = self._after(stock, direction, [rough])
            is_there = any(work.tool == rough.tool for work in works)
            if stock.waste_volume - roughed.waste_volume >= (
                _WORTH_A_PASS if is_there else _WORTH_A_TOOL
            ):
                stock, works = roughed, [rough, *works]
        stock = self._after(stock, direction, rest)
        highest = (stock.waste() @ direction).max(initial=-math.inf)
        for work in rest:
            if highest > work.lowest + min(
                work.stick_out - self._kit.clearance, _shank_height(work.tool)
            ):
                self._clear_holder(stock, direction, work)
        return stock, works

    def _roughing(
        self, stock: _core.InProcessStock, direction: Floats, works: list[Work]
    ) -> Work | None:
        """Return a pass of the largest end mill that reaches, down to the lowest milled level."""
        floor = min((work.lowest for work in works if not work.is_drilling), default=math.inf)
        if direction @ self._hold.held < -SQUARE_COSINE:  # It stays above the jaws.
            floor = max(floor, _OVERLAP * 2 - self._hold.level)
        top = float((stock.waste() @ direction).max(initial=-math.inf))
        if top <= floor:
            return None
        kit, part_top = self._kit, float((self._job.shape.hull_points @ direction).max())
        stub_top = (self._hold.kept @ direction).max(initial=top)
        needed = math.ceil(max(top, part_top, stub_top) - floor + kit.clearance - _SLACK / 10)

        def merit(row: int) -> tuple[bool, float, bool, float]:
            tool = kit.tools[row]
            is_ball, is_huge = kind_of(tool) == "ball end mill", tool.diameter > _WIDEST_ROUGHER
            return is_huge, -min(tool.length, needed), is_ball, -tool.diameter

        row = min((row for row, kind in enumerate(kit.kinds) if kind == Kind.MILL), key=merit)
        tool, none = kit.tools[row], works[0].facets[:0]
        return Work(
            self._job, direction, ROUGH, tool, row, none, floor, float(min(needed, tool.length))
        )

    def _after(
        self, stock: _core.InProcessStock, direction: Floats, works: list[Work]
    ) -> _core.InProcessStock:
        if not works:
            return stock
        mills = [
            clearing(work.tool, work.stick_out, work.lowest, self._kit)
            for work in works
            if not work.is_drilling
        ]
        drills = [np.empty((0, 4))]
        drills += [self._drillings(work, direction) for work in works if work.kind != ROUGH]
        clearings = np.array(mills, dtype=float).reshape(-1, 6)
        return stock.after_cut(
            direction, self._hold.fixture_solid, self._kept, clearings, np.vstack(drills)
        )

    def _drillings(self, work: Work, direction: Floats) -> Floats:
        """Return the middle of the bottom, and the radius, of what it cuts of each hole."""
        job, surfaces = self._job, self._job.surfaces
        facets = work.facets[job.hole_of[work.facets] >= 0]
        holes, hole = np.unique(job.hole_of[facets], return_inverse=True)
        radii, bottoms = np.zeros(len(holes)), np.full(len(holes), np.inf)
        np.maximum.at(radii, hole, hole_radii(job, facets))
        levels = (job.shape.vertices[job.shape.faces[facets]] @ direction).min(axis=1)
        np.minimum.at(bottoms, hole, np.maximum(levels, work.lowest - _SLACK) - _OVERLAP)
        points = surfaces.point[surfaces.holes[holes]]
        return np.column_stack([points + np.outer(bottoms - points @ direction, direction), radii])

    def _clear_holder(self, stock: _core.InProcessStock, direction: Floats, work: Work) -> None:
        """Lengthen the stick-out until the holder clears the stock, or note that it cannot.

        The part, the fixture and the stubs were in the tool's way when its cuts were measured.
        """
        job, tool, clearance = self._job, work.tool, self._kit.clearance
        facets, points = work.spots
        cut = is_cut(self._part, self._kit, work, direction, self._hold.kernel)
        normals, points = job.surfaces.normals[facets[cut]], points[cut]
        outward = normals - np.outer(normals @ direction, direction)
        lengths = np.linalg.norm(outward, axis=1)
        is_floor = lengths < _FLOOR
        axes = points + outward / np.maximum(lengths, _FLOOR)[:, None] * tool.diameter / 2

        def stock_over(radius: float, is_free: Bools) -> float:
            """At a point that `is_free`, the tool may stand to whichever side is the clearer."""
            fixed = stock.waste_over(axes[~is_free], direction, radius)
            free = stock.waste_over(points[is_free], direction, radius - tool.diameter / 2)
            return float(np.append(fixed, free).max(initial=0))

        needed = stock_over(tool.holder / 2 + clearance, is_floor) + clearance
        if needed > work.stick_out + _SLACK / 10:
            work.stick_out = min(rounded_up(needed + _SLACK), float(tool.length))
        anywhere, widths = np.ones(len(points), dtype=bool), {}
        if needed > tool.length:
            widths["holder"] = tool.holder / 2 + clearance, tool.length - clearance
        if needed > _shank_height(tool):
            widths["shank"] = (tool.shank or 0) / 2, _shank_height(tool)
        for name, (radius, height) in widths.items():
            if stock_over(radius, anywhere) > height + _SLACK:
                self.collision = (
                    f"the {name} of the Ø{tool.diameter:g} {kind_of(tool)} would hit stock"
                )


def clearing(tool: Tool, stick_out: float, lowest: float, kit: Kit) -> list[float]:
    """Return an end mill's pass as the kernel takes it. A chamfer mill counts as a point."""
    radius = 0 if tool.tip_angle else tool.diameter / 2
    shank = (tool.shank or 0) / 2, _shank_height(tool)
    holder = tool.holder / 2 + kit.clearance, stick_out - kit.clearance
    return [radius, *shank, *holder, lowest - _OVERLAP]


def meets_waste(stock: _core.InProcessStock, hold: Hold) -> bool:
    """Say whether jaws that should close on the part, or their seat, would meet uncut stock."""
    is_on_part = not isinstance(hold, OnRaw)
    return is_on_part and stock.count_within(hold.fixture_solid, -hold.held) > _STRAY_POINTS


def _shank_height(tool: Tool) -> float:
    """Return how far up from the tip the tool has a shank that is wider than its cutter."""
    return (shank_start(tool) or math.inf) if (tool.shank or 0) > tool.diameter else math.inf
