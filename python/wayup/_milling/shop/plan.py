"""This module plans for a finished part with real tools, a grip or a 3+2 machine.

Every facet is measured.
"""

from __future__ import annotations

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Floats
from ..part.job import Job
from ..schedule import Clamping, Cut, Schedule
from ..tools.kit import Kind, Kit
from ..tools.workpiece import Coverage, Outcome, workpiece
from .advice import advice_on_workholding
from .bound import simple_bound
from .candidates import Candidates
from .grip import Grip
from .leftovers import explain
from .measuring import cut_at, depth_of, measure, poor_area, rounded_up
from .orders import position_orders, preferred_tools
from .samples import Samples
from .search import Choice, choose
from .workholding import Machine, Offer, workholdings


def plan_for_a_tool(job: Job, machine: Machine) -> Schedule:
    kit, work = machine.kit, workpiece(job.surfaces, job.grazing_sine, job.hole_of)
    samples, offer = Samples(job, work, kit), workholdings(job, machine)
    if machine.grip is not None:
        offer = _gripped(job, machine.grip, offer)
    choice = choose(Candidates(job, samples, offer))

    every_tool = np.ones((len(choice.directions), len(kit.kernels)), dtype=bool)
    orders = position_orders(job, samples, choice, machine)
    tools = preferred_tools(job, work, kit, choice, orders[:, :1].ravel())
    coverage = measure(job, work, kit, choice, orders, tools, every_tool)
    clampings = _clampings(job, machine, choice, coverage)

    uncut = coverage.fragments.among(coverage.fragments.outcomes != Outcome.CUT)
    left, remedies, advice = explain(job, work, machine, choice, clampings, uncut)
    advice += advice_on_workholding(job, machine, clampings)
    bound = simple_bound(job, machine, clampings, left)
    return Schedule(clampings, bound, poor_area(samples, choice), left, remedies, advice)


def _gripped(job: Job, depth: float, offer: Offer) -> Offer:
    """Give each workholding its grip, and drop those that would leave nothing out of the jaws."""
    sides = {x.held.tobytes(): x.held for x in offer.workholdings}
    grips = {side: Grip(job.shape, held, depth) for side, held in sides.items()}
    if not any(grip.leaves_some for grip in grips.values()):
        longest = max(np.ptp(job.shape.hull_points @ held) for held in sides.values())
        raise InputError(
            f"a grip of {depth:g} mm is as deep as the part, which is at most "
            f"{longest:.4g} mm along any way to hold it"
        )
    gripped = (x._replace(grip=grips[x.held.tobytes()]) for x in offer.workholdings)
    return offer._replace(workholdings=[x for x in gripped if x.grip and x.grip.leaves_some])


def _clampings(job: Job, machine: Machine, choice: Choice, coverage: Coverage) -> list[Clamping]:
    """Group the positions into setups, and drop those that cut nothing."""
    is_held = machine.grip is not None or machine.tilt is not None
    clampings: dict[int, Clamping] = {}
    for number, workholding in enumerate(choice.workholdings):
        if not (cut := cut_at(number, choice.directions[number], coverage.fragments)):
            continue
        if not machine.kit.is_line:
            lengths, lowest = coverage.lengths[number], coverage.lowest[number]
            cut = _with_tools(job, cut, machine.kit, lengths, lowest)
        jaws = workholding.grip.level if workholding.grip else None
        empty = Clamping(workholding.arc, workholding.held if is_held else None, [], jaws)
        clampings.setdefault(id(workholding), empty).cuts.append(cut)
    return list(clampings.values())


def _with_tools(job: Job, cut: Cut, kit: Kit, lengths: Floats, lowest: Floats) -> Cut:
    """Add the tools and their stick-outs to a cut. A tool that cuts nothing has no finite level."""
    stick_outs = {
        row: min(rounded_up(lengths[row]), float(kit.tools[row].length))
        for row in kit.in_working_order
        if np.isfinite(lowest[row])
    }
    return cut._replace(
        stick_out=max(stick_outs.values()),
        depth=depth_of(job, cut.direction, float(lowest.min())),
        tools={
            kit.tools[row]: length
            for row, length in stick_outs.items()
            if kit.kinds[row] != Kind.ANY_DRILL
        },
    )
