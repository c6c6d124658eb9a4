"""From candidate directions to a ranked list of poses, with few exact measurements."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base import progress
from ..._base.types import Floats
from ..._geometry.rotations import Z
from ..supports import Supports, survey
from .constraints import Constraints
from .objective import Objective

#: Poses closer than this many degrees are the same choice.
DISTINCT = 15
#: Rays for the estimate that puts the candidates in order.
_RAYS = 128
#: An estimate is trusted not to exceed the true cost by more than this factor.
_ESTIMATE_ERROR = 1.2
#: Exact measurements spent on near-ties, beyond those that the ranked list needs.
_SPARE_MEASUREMENTS = 8
#: A candidate is a required direction if their dot product is over this.
_REQUIRED_COSINE = 1 - 1e-11
#: A lifted part has no bed to prefer, and must not lose to a required direction by even a hair.
#: So its ties are only this share of those on the bed.
_LIFTED_TIE = 1e-6
#: Figures are compared to this many digits, so that noise does not choose between equal sides.
_DIGITS = 5


class Measured(NamedTuple):
    """A pose that meets the constraints, with its exact figures."""

    up: Floats
    transform: Floats
    supports: Supports
    cost: float


def rank(
    objective: Objective, constraints: Constraints, ups: Floats, wanted: int, required: Floats
) -> list[Measured]:
    """Up to `wanted` distinct poses. The first is as good as the loaded pose and all `required`."""
    # Estimate every candidate.
    allowed = ups[constraints.screen(ups)]
    estimates = objective.estimate(allowed, _RAYS)
    figures = survey(objective.shape, allowed, objective.rule)
    # Overhang never exceeds contact, so it alone can rule a required direction out.
    floors = figures.height if objective.name == "height" else figures.overhang_area
    is_required = (allowed @ np.vstack([Z, required]).T).max(axis=1) > _REQUIRED_COSINE

    # Measure them in that order, passing over those that are unlikely to matter.
    measured: list[Measured] = []
    ranked: list[Measured] = []
    spare = _SPARE_MEASUREMENTS
    for i in np.lexsort((-figures.bed_area, estimates)):
        to_beat = min((pose.cost for pose in measured), default=math.inf) + objective.tie
        must_be_tried = is_required[i] and floors[i] <= to_beat
        fills_the_list = len(ranked) < wanted and is_distinct(allowed[i], ranked)
        if not (must_be_tried or fills_the_list):
            is_near_tie = estimates[i] <= _ESTIMATE_ERROR * to_beat
            if not (is_near_tie and spare):
                continue
            spare -= 1
        progress.report("Measuring poses", min(len(measured), wanted), wanted)
        if pose := measure(objective, constraints, allowed[i]):
            measured.append(pose)
            ranked = _best_distinct(objective, measured, wanted)
    if not ranked:
        raise constraints.failure(ups)
    return ranked


def is_distinct(up: Floats, poses: list[Measured]) -> bool:
    return all(up @ pose.up < math.cos(math.radians(DISTINCT)) for pose in poses)


def measure(objective: Objective, constraints: Constraints, up: Floats) -> Measured | None:
    """None if the pose breaks a constraint."""
    transform = constraints.place(up)
    if transform is None:
        return None
    cost, found = objective.measure(up)
    return Measured(up.copy(), transform, found, cost) if constraints.spares(found) else None


def _best_distinct(objective: Objective, poses: list[Measured], wanted: int) -> list[Measured]:
    """Ties go to the loaded pose, then to less support, a larger bed area and a lower height."""
    tie = objective.tie * (_LIFTED_TIE if objective.rule.bed_tolerance is None else 1)
    support_tie = replace(objective, name="support").tie

    def preference(pose: Measured) -> tuple[float, ...]:
        found = pose.supports
        figures = round(found.volume / support_tie), -found.bed_area, found.height
        is_turned = pose.up[2] != 1
        return is_turned, *(float(f"{x:.{_DIGITS}g}") for x in figures), *-pose.up[::-1]

    ranked: list[Measured] = []
    while poses and len(ranked) < wanted:
        least = min(pose.cost for pose in poses)
        ranked.append(min((pose for pose in poses if pose.cost <= least + tie), key=preference))
        poses = [pose for pose in poses if is_distinct(pose.up, ranked[-1:])]
    return ranked
