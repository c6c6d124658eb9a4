"""From candidate directions to a ranked list of poses."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .. import _progress
from .._arrays import Floats, as_count, require_choice
from .._heuristics import heuristic_directions
from .._inputs import MeshLike, as_solid
from .._least_overhang import contact_bound, find_least_overhang
from .._result import Result
from .._rotations import Z
from .._rule import FDM, STRICT, SupportRule, require_rule
from .._supports import Supports, exact_supports, survey
from .._threads import thread_limit
from .._width import width
from . import candidates
from .constraints import Constraints
from .objective import INTERFACE_DEPTH, Objective

#: Poses closer than this many degrees are the same choice.
_DISTINCT = 15
#: An estimate is trusted not to exceed the true cost by more than this factor.
_ESTIMATE_ERROR = 1.2
#: Exact measurements spent on near-ties, beyond those that the ranked list needs.
_SECOND_LOOKS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Pose(Result):
    """A way to print the part.

    Attributes:
        up: The unit direction, in the part's coordinates, that points up.
        transform: The 4 × 4 motion that turns `up` to +z and rests the part on z = 0.
        supports: Its figures under the rule.
        cost: What the objective ranks by: mm³ for "support", mm² for "contact", mm for "height".
    """

    up: Floats
    transform: Floats
    supports: Supports
    cost: float


@dataclass(frozen=True, eq=False, repr=False)
class Orientation(Pose):
    """The best pose found.

    Attributes:
        original: The figures of the pose that the part was loaded in.
        lower_bound: No allowed pose costs less; None where nothing is proven.
        alternatives: The next best poses, each at least 15° from the others.
    """

    original: Supports
    lower_bound: float | None
    alternatives: tuple[Pose, ...]
    _objective: Objective

    def plot(self) -> Any:
        """A Plotly figure of the part before and after, and of the cost over the sphere."""
        from ..report import figures

        return figures.orientation(self)


def orient(
    mesh: MeshLike,
    *,
    rule: SupportRule = FDM,
    objective: Literal["support", "contact", "height"] = "support",
    build_volume: Any = None,
    protect: Any = None,
    top: int = 5,
    threads: int | None = None,
) -> Orientation:
    """Choose which way up to print a part.

    On the bed, only poses that stand on enough area are allowed. A lifted part may point anywhere.
    The loaded pose wins a tie.

    Args:
        objective: "support" is support volume plus 1 mm times contact area, with facets up to 3°
            short of the overhang limit charged half. "contact" is contact area.
        build_volume: The printer's x, y and z. The part is turned about z to fit, and centred.
        protect: Facets that supports must not touch.
        top: The most alternatives to return.

    Raises NoPoseError if no pose is found that meets the constraints.
    """
    require_rule(rule)
    require_choice(objective, "objective", ("support", "contact", "height"))
    wanted = as_count(top, "top") + 1
    with thread_limit(threads):
        part = as_solid(mesh)
        goal = Objective(part, rule, objective)
        limits = Constraints(part, rule, build_volume, protect)
        _progress.report("Finding candidate poses")
        bound, known = _bound_and_leads(goal)
        lifted = rule.bed_tolerance is None
        if lifted:
            ranked = _rank(goal, limits, candidates.lifted(goal, limits, known), wanted, known)
        else:
            ranked = _rank(goal, limits, candidates.on_the_bed(goal, limits), wanted, known[:0])
        best, *others = ranked
        if lifted and objective != "height" and bound is not None:
            _progress.report("Proving a bound")
            bound = contact_bound(part, rule, bound, best.supports.contact_area)
            bound *= INTERFACE_DEPTH if objective == "support" else 1
        original = exact_supports(part, Z, rule)
    if bound is not None or best.cost == 0:
        bound = min(bound or 0.0, best.cost)  # Where they are equal, rounding may swap them.
    return Orientation(
        best.up, best.transform, best.supports, best.cost, original, bound, tuple(others), goal
    )


def _bound_and_leads(goal: Objective) -> tuple[float | None, Floats]:
    """The simple bound, and the directions that the answer must be as good as."""
    mesh = goal.mesh
    if goal.name == "height":
        thinnest = width(mesh)
        return thinnest.value, np.vstack([thinnest.directions[:8], -thinnest.directions[:8] + 0.0])
    if goal.rule.bed_tolerance is not None:
        return None, np.empty((0, 3))
    least = find_least_overhang(mesh, goal.rule)
    leads = [least.up[None]]
    if goal.name == "contact":
        strict = least if goal.rule == STRICT else find_least_overhang(mesh, STRICT)
        # The random row is a mean, which the search's own sample of the sphere stands for.
        leads += [
            ups for name, (ups, _) in heuristic_directions(mesh, strict).items() if name != "random"
        ]
    return least.area, np.vstack(leads)


def _rank(
    goal: Objective, limits: Constraints, ups: Floats, wanted: int, leads: Floats
) -> list[Pose]:
    """Measure candidates in order of their estimates, until no other is likely to matter."""
    allowed = ups[limits.screen(ups)]
    estimates = goal.estimate(allowed, 128)
    figures = survey(goal.mesh, allowed, goal.rule)
    # Overhang never exceeds contact, so it alone can rule a lead out.
    floors = figures.height if goal.name == "height" else figures.overhang_area
    favoured = (allowed @ np.vstack([Z, leads]).T).max(axis=1) > 1 - 1e-11
    poses: list[Pose] = []
    ranked: list[Pose] = []
    looks = _SECOND_LOOKS
    for i in np.lexsort((-figures.bed_area, estimates)):
        up = allowed[i]
        least = min((pose.cost for pose in poses), default=math.inf) + goal.tie
        if not (favoured[i] and floors[i] <= least):
            is_new = len(ranked) < wanted and _is_distinct(up, ranked)
            if not is_new and (looks == 0 or estimates[i] > _ESTIMATE_ERROR * least):
                continue
            looks -= not is_new
        _progress.report("Measuring poses", min(len(poses), wanted), wanted)
        if (transform := limits.place(up)) is not None:
            cost, found = goal.measure(up)
            if limits.spares(found):
                poses.append(Pose(up.copy(), transform, found, cost))
                ranked = _best_distinct(goal, poses, wanted)
    if not ranked:
        raise limits.failure(ups)
    return ranked


def _is_distinct(up: Floats, poses: list[Pose]) -> bool:
    return all(up @ pose.up < math.cos(math.radians(_DISTINCT)) for pose in poses)


def _best_distinct(goal: Objective, poses: list[Pose], wanted: int) -> list[Pose]:
    """Ties go to the loaded pose, then to less support, a larger bed area and a lower height."""
    ranked: list[Pose] = []
    tie, support_tie = goal.tie, replace(goal, name="support").tie

    def preference(pose: Pose) -> tuple[float, ...]:
        found = pose.supports
        figures = round(found.volume / support_tie), -found.bed_area, found.height
        # Five digits keep rounding noise from choosing between a part's two equal sides.
        return pose.up[2] != 1, *(float(f"{x:.5g}") for x in figures), *-pose.up[::-1]

    while poses and len(ranked) < wanted:
        least = min(pose.cost for pose in poses)
        # A lifted part has no bed to prefer, and must not lose to a lead by even a hair.
        slack = tie if goal.rule.bed_tolerance is not None else 1e-6 * tie
        ranked.append(min((pose for pose in poses if pose.cost <= least + slack), key=preference))
        poses = [pose for pose in poses if _is_distinct(pose.up, ranked[-1:])]
    return ranked
