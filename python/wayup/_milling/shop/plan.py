"""The plan for a real tool, a grip or a 3+2 machine: every facet, measured at the chosen stops."""

from __future__ import annotations

import math

import numpy as np

from ..._base import progress
from ..._base.sums import sums
from ..._base.types import Bools, Floats, Ints
from ..part.job import SQUARE_COSINE, Job
from ..schedule import Clamping, Cut, Schedule
from ..tools.tool import Outcome, Shares, Tool, kernel_tool, workpiece
from .bound import simple_bound
from .leftovers import remedies, with_grip_blamed, with_true_causes
from .samples import WHOLE, Samples
from .search import Choice, Machine, ToolSearch

#: Stick-outs are rounded up to this many decimals of a mm, after this much noise is taken off.
_LENGTH_DIGITS, _LENGTH_NOISE = 1, 1e-3
#: Shares of a face are equal on a scale of this many steps, and so are cosines on one of this many.
_SHARE_STEPS, _COSINE_STEPS = 20, 1000


def plan_for_a_tool(job: Job, machine: Machine) -> Schedule:
    # Choose the stops.
    work, tool = workpiece(job.surfaces, job.grazing_sine), kernel_tool(machine.tool)
    samples = Samples(job, work, machine.tool)
    choice = ToolSearch(job, machine, samples).choose()

    # Measure what each cuts.
    progress.report("Measuring the cuts")
    grips = [grip.kernel if grip else None for grip in choice.grips]
    orders = _orders(job, samples, choice, may_share=machine.grip is not None)
    found = work.coverage(
        choice.directions, grips, tool, job.wanted, np.arange(len(orders)), orders
    )
    shares, lengths = Shares(*found[:-1]), found[-1]
    clampings = _clampings(machine, choice, shares, lengths)

    # Explain what is left.
    left = Shares._make(column[shares.outcomes != Outcome.CUT] for column in shares)
    if machine.grip is not None:
        left = with_grip_blamed(work, left, choice.directions, tool)
    mends: dict[str, float] = {}
    if machine.tool:
        left = with_true_causes(work, left, choice.thwarted, len(grips), tool)
        directions = np.vstack([choice.directions, choice.thwarted])
        grips += [None] * len(choice.thwarted)
        mends = remedies(work, left, job.surfaces.hole_of, directions, grips, tool)

    is_poor = samples.is_wide & choice.served.any(axis=0) & ~choice.clean.any(axis=0)
    travel = machine.travel if machine.tilt is None else None
    bound = simple_bound(job, clampings, left, travel, machine.grip)
    return Schedule(clampings, bound, float(samples.areas @ is_poor), left, mends)


def _orders(job: Job, samples: Samples, choice: Choice, *, may_share: bool) -> Ints:
    """For each wanted facet, the stops that may cut it, best first, and then -1."""
    wanted, directions = job.wanted, choice.directions
    if not len(directions):
        return np.empty((len(wanted), 0), dtype=np.int64)
    face, areas = samples.face_of_facet[wanted], job.shape.areas[wanted]
    is_wide, is_grouped = job.is_wide[wanted, None], job.is_grouped[wanted, None]

    def shares_of(points: Bools) -> Floats:
        """For each facet and stop. A facet that is of no sampled face has none."""
        return np.asarray(np.vstack([samples.shares(points).T, np.zeros(len(directions))])[face])

    # A face goes first to the stop that cuts most of it cleanly; then most of it; then squarest.
    shares, normals = shares_of(choice.served), job.surfaces.normals[wanted]
    along, is_whole = normals @ directions.T, shares >= WHOLE
    totals = np.column_stack([sums(face + 1, column * areas) for column in normals.T])
    mean_normals = totals[face + 1] / sums(face + 1, areas)[face + 1, None]
    is_feature = is_wide | (job.surfaces.hole_of[wanted, None] >= 0)
    keys = (
        _COSINE_STEPS * np.where(is_whole, mean_normals @ directions.T, along),
        _SHARE_STEPS * np.where(is_feature, shares, is_whole),
        _SHARE_STEPS * shares_of(choice.clean & choice.cut),
    )
    orders = np.lexsort(-np.rint(keys))

    # A slanting stop, or any for a group, must have been chosen for the face.
    is_oblique = is_wide & (along > job.grazing_sine) & (along <= SQUARE_COSINE)
    is_unasked = (is_oblique | is_grouped) & (shares == 0) & (face >= 0)[:, None]
    is_barred = np.take_along_axis(is_unasked, orders, axis=1)
    is_barred[:, 1:] |= is_grouped & (not may_share)
    allowed_first = np.argsort(is_barred, axis=1, kind="stable")
    return np.take_along_axis(np.where(is_barred, -1, orders), allowed_first, axis=1)


def _clampings(machine: Machine, choice: Choice, shares: Shares, lengths: Floats) -> list[Clamping]:
    """Less the stops that turn out to cut nothing."""
    is_held = machine.grip is not None or machine.tilt is not None
    clampings: dict[int, Clamping] = {}
    for number, holding in enumerate(choice.holdings):
        own = (shares.outcomes == Outcome.CUT) & (shares.approaches == number)
        if own.any():
            facets, area = np.unique(shares.facets[own]), float(shares.areas[own].sum())
            stick_out = _stick_out(machine.tool, lengths[number])
            empty = Clamping(holding.arc, holding.held if is_held else None, [])
            clampings.setdefault(id(holding), empty).cuts.append(
                Cut(choice.directions[number], facets, area, stick_out)
            )
    return list(clampings.values())


def _stick_out(tool: Tool | None, least: float) -> float | None:
    if tool is None:
        return None
    steps = math.ceil((least - _LENGTH_NOISE) * 10**_LENGTH_DIGITS)
    return min(steps / 10**_LENGTH_DIGITS + 0.0, float(tool.length))
