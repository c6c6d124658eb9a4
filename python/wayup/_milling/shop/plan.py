"""This module plans for real tools, a grip, stock or a 3+2 machine. Every facet is measured."""

from __future__ import annotations

import math

import numpy as np

from ..._base import progress
from ..._base.notes import Note
from ..._base.types import Floats
from ..part.job import Job
from ..schedule import Clamping, Cut, Schedule
from ..tools.kit import Kind
from ..tools.tool import Tool
from ..tools.workpiece import Coverage, Fragments, Outcome, workpiece
from .advice import advice_on_stock, advice_on_workholding
from .bound import simple_bound
from .candidates import Candidates
from .holes import with_holes_settled
from .leftovers import explain
from .orders import position_orders, preferred_tools
from .samples import Samples
from .search import Choice, ToolSearch
from .workholding import Machine

#: Lengths are rounded up to a tenth of a mm, after this much noise is taken off.
_STEPS_PER_MM, _LENGTH_NOISE = 10, 1e-3
#: A tool touches points this many mm beyond its reach.
_TOUCH = 0.015
#: From stock, a tool stands out at least this many mm.
_LEAST_STICK_OUT = 3


def plan_for_a_tool(job: Job, machine: Machine) -> Schedule:
    # Choose the positions.
    kit, work = machine.kit, workpiece(job.surfaces, job.grazing_sine, job.hole_of, job.bends)
    samples = Samples(job, work, kit)
    choice = ToolSearch(Candidates(job, machine, samples)).choose()

    # Measure what each cuts.
    progress.report("Measuring the cuts")
    orders = position_orders(job, samples, choice, machine)
    tools = preferred_tools(job, work, kit, choice, orders[:, :1].ravel())
    found = work.coverage(choice.directions, choice.grips, kit.kernels, job.wanted, tools, orders)
    coverage, lacking = Coverage.of(found, len(kit.kernels)), list[Note]()
    if machine.stock:
        coverage, lacking = with_holes_settled(job, kit, coverage)
    fragments, _, lengths, lowest = coverage
    clampings = _clampings(job, machine, choice, fragments, lengths, lowest)

    # Explain what is left.
    left, remedies, advice = explain(
        job, work, machine, choice, clampings, fragments.among(fragments.outcomes != Outcome.CUT)
    )
    is_poor = samples.is_wide & choice.served.any(axis=0) & ~choice.clean.any(axis=0)
    bound = simple_bound(job, machine, clampings, left)
    advice += lacking
    advice += advice_on_stock(job, machine, clampings)
    advice += advice_on_workholding(job, machine, clampings)
    return Schedule(clampings, bound, float(samples.areas @ is_poor), left, remedies, advice)


def _clampings(
    job: Job,
    machine: Machine,
    choice: Choice,
    fragments: Fragments,
    lengths: Floats,
    lowest: Floats,
) -> list[Clamping]:
    """Group the positions into setups, and drop those that cut nothing.

    `lengths` and `lowest` have a column for each tool.
    """
    is_held = machine.grip is not None or machine.tilt is not None
    clampings: dict[int, Clamping] = {}
    for number, (direction, workholding) in enumerate(
        zip(choice.directions, choice.workholdings, strict=True)
    ):
        own = (fragments.outcomes == Outcome.CUT) & (fragments.approaches == number)
        if not own.any():
            continue
        cut = Cut(direction, np.unique(fragments.facets[own]), float(fragments.areas[own].sum()))
        if not machine.kit.is_line:
            top = float((job.shape.hull_points @ direction).max())
            cut = _with_tools(cut, machine, lengths[number], top - lowest[number])
        empty = Clamping(workholding.arc, workholding.held if is_held else None, [])
        if workholding.grip:
            empty = empty._replace(workholding=workholding.grip.kind, jaws=workholding.grip.level)
        clampings.setdefault(id(workholding), empty).cuts.append(cut)
    return list(clampings.values())


def _with_tools(cut: Cut, machine: Machine, lengths: Floats, depths: Floats) -> Cut:
    """Add the tools and their stick-outs to a cut. A tool that cuts nothing has no finite depth."""
    kit = machine.kit
    stick_outs = {
        row: _stick_out(kit.tools[row], lengths[row], from_stock=machine.stock is not None)
        for row in kit.by_preference.tolist()
        if np.isfinite(depths[row])
    }
    # A machinist mills first, then drills, and breaks edges last.
    listed = [
        row
        for kind in (Kind.MILL, Kind.DRILL, Kind.CHAMFER)
        for row in stick_outs
        if kit.kinds[row] == kind
    ]
    return cut._replace(
        stick_out=max(stick_outs.values()),
        depth=_rounded_up(max(depths.max() - _TOUCH, 0)),
        tools={kit.tools[row]: stick_outs[row] for row in listed},
    )


def _stick_out(tool: Tool, least: float, *, from_stock: bool) -> float:
    """A tool that only faces the part must still clear the stock."""
    shortest = _LEAST_STICK_OUT if from_stock else 0
    return min(_rounded_up(max(least, shortest)), float(tool.length))


def _rounded_up(length: float) -> float:
    return math.ceil((length - _LENGTH_NOISE) * _STEPS_PER_MM) / _STEPS_PER_MM + 0.0
