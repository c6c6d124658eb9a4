"""From ranked poses to the result, whose more expensive figures wait until they are read."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._base import progress
from ..._base.lazy import Lazy, lazy
from ..._base.types import Floats
from ..._geometry.rotations import Z, fixed_angles
from ..least_overhang import AREA_ACCURACY
from ..printability import Printability, assess
from ..supports import Supports, supports_when_read, survey
from .bearings import Bearings
from .constraints import Constraints
from .objective import Objective
from .pose import Orientation, Pose
from .ranking import Measured, Ranked
from .reason import why_turned


def to_orientation(
    goal: Objective,
    constraints: Constraints,
    bearings: Bearings | None,
    ranked: Ranked,
    bound: Lazy[float | None],
    notes: list[str],
) -> Orientation:
    best, rule, checks = ranked.best, goal.rule, _Checks(goal, ranked)
    is_kept = best.up[2] == 1

    @Lazy
    def original() -> Supports:
        listed = (best,) if is_kept else ranked.others()
        found = next((pose.supports for pose in listed if pose.up[2] == 1), None)
        return found or supports_when_read(goal.shape, Z, rule)

    def reason() -> str:
        fault = constraints.broken_as_loaded(original())
        if not fault and is_kept and constraints.has_moved_onto_plate(best.transform):
            fault = "it or its skirt is not within the project's printer"
        if not fault and not is_kept:
            is_lifted, ups = rule.bed_tolerance is None, np.array([Z, best.up])
            level = survey(goal.shape, ups, rule).level_area if is_lifted else None
            before, after = (original(), checks.as_loaded()), (best.supports, checks.of(0))
            fault = why_turned(goal.name, level, before, after)
        return f"As loaded, {fault}." if fault else ""

    def fields(number: int, pose: Measured) -> tuple[Floats, Floats, Supports, float, Floats, Any]:
        return *pose, fixed_angles(pose.transform), lazy(partial(checks.of, number))

    def alternatives() -> tuple[Pose, ...]:
        return tuple(Pose(*fields(n, pose)) for n, pose in enumerate(ranked.others(), 1))

    return Orientation(
        *fields(0, best),
        original=lazy(original),
        lower_bound=bound.then(lambda least: _reconcile(goal, least, best.cost)),
        alternatives=lazy(alternatives),
        original_printability=lazy(checks.as_loaded),
        reason=lazy(reason),
        guessed_upright=bearings.top if bearings and constraints.upright is None else None,
        guessed_front=bearings.front if bearings and constraints.front is None else None,
        _objective=goal,
        _notes=tuple(notes),
    )


class _Checks:
    """The printability of the ranked poses, by their numbers, and of the loaded one."""

    def __init__(self, goal: Objective, ranked: Ranked) -> None:
        self._goal, self._ranked = goal, ranked
        self._found: list[Printability] = []

    def of(self, number: int) -> Printability:
        """The best is checked alone if it is wanted first. A batch keeps the cores busier."""
        if number >= (known := len(self._found)):
            progress.report("Checking that it prints")
            ups = self._ups()[known:] if number else self._ranked.best.up[None]
            self._found[known:] = assess(self._goal.mesh, ups, self._goal.rule)
        return self._found[number]

    def as_loaded(self) -> Printability:
        return self.of(
            0 if self._ranked.best.up[2] == 1 else int(np.argmax(self._ups()[:, 2] == 1))
        )

    def _ups(self) -> Floats:
        ups = [pose.up for pose in (self._ranked.best, *self._ranked.others())]
        return np.array(ups if any(up[2] == 1 for up in ups) else [*ups, Z])


def _reconcile(objective: Objective, bound: float | None, cost: float) -> float | None:
    """Where a bound meets the cost, rounding may swap them. A larger excess is left to be seen."""
    if bound is None:
        return 0.0 if cost == 0 else None
    shape = objective.shape
    scale = shape.diagonal if objective.name == "height" else shape.solid.area
    return cost if cost < bound <= cost + AREA_ACCURACY * scale else bound
