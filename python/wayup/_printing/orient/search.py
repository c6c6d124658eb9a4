"""Choosing a pose: find candidates, rank them, and prove what can be proven."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ..._base import progress
from ..._base.checks import as_count, require_choice
from ..._base.threads import thread_limit
from ..._base.types import FacetsLike, Floats, VectorLike
from ..._geometry.rotations import Z
from ..._geometry.width import width
from ..._mesh.mesh_like import MeshLike, as_solid
from ..heuristics import heuristic_directions
from ..least_overhang import AREA_ACCURACY, contact_bound, find_least_overhang
from ..rule import FDM, STRICT, SupportRule, require_rule
from ..supports import exact_supports
from . import candidates
from .constraints import Constraints
from .objective import INTERFACE_DEPTH, Objective
from .pose import Orientation
from .ranking import rank

#: A ball or a drum is thinnest in very many directions, of which this many are tried.
_THINNEST = 8


def orient(
    mesh: MeshLike,
    *,
    rule: SupportRule = FDM,
    objective: Literal["support", "contact", "height"] = "support",
    build_volume: VectorLike | None = None,
    protect: FacetsLike | None = None,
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

    >>> best = wayup.orient("clamp.stl")
    >>> best.up.tolist(), best.supports.volume
    ([0.0, 1.0, 0.0], 0.0)
    """
    require_rule(rule)
    require_choice(objective, "objective", ("support", "contact", "height"))
    wanted = as_count(top, "top") + 1
    with thread_limit(threads):
        part = as_solid(mesh)
        goal = Objective(part, rule, objective)
        constraints = Constraints(part, rule, build_volume, protect)

        progress.report("Finding candidate poses")
        bound, required = _bound_and_required(goal)
        is_lifted = rule.bed_tolerance is None
        if is_lifted:
            ups = candidates.lifted(goal, constraints, required)
        else:
            ups, required = candidates.on_the_bed(goal, constraints), required[:0]
        best, *others = rank(goal, constraints, ups, wanted, required)

        if is_lifted and objective != "height" and bound is not None:
            progress.report("Proving a bound")
            bound = contact_bound(goal.shape, rule, bound, best.supports.contact_area)
            bound *= INTERFACE_DEPTH if objective == "support" else 1
        original = exact_supports(goal.shape, Z, rule)
    bound = _reconcile(goal, bound, best.cost)
    return Orientation(
        best.up, best.transform, best.supports, best.cost, original, bound, tuple(others), goal
    )


def _reconcile(objective: Objective, bound: float | None, cost: float) -> float | None:
    """Where a bound meets the cost, rounding may swap them. A larger excess is left to be seen."""
    if bound is None:
        return 0.0 if cost == 0 else None
    shape = objective.shape
    scale = shape.diagonal if objective.name == "height" else shape.solid.area
    return cost if cost < bound <= cost + AREA_ACCURACY * scale else bound


def _bound_and_required(objective: Objective) -> tuple[float | None, Floats]:
    """The simple bound, and the directions that the answer must be as good as."""
    shape, rule = objective.shape, objective.rule
    if objective.name == "height":
        thinnest = width(objective.mesh)
        axes = thinnest.directions[:_THINNEST]
        return thinnest.value, np.vstack([axes, -axes + 0.0])
    if rule.bed_tolerance is not None:
        return None, np.empty((0, 3))
    least = find_least_overhang(shape, rule)
    required = [least.up[None]]
    if objective.name == "contact":
        strict = least if rule == STRICT else find_least_overhang(shape, STRICT)
        # The random row is a mean, which the search's own sample of the sphere stands for.
        rows = heuristic_directions(shape, strict)
        required += [ups for name, (ups, _) in rows.items() if name != "random"]
    return least.area, np.vstack(required)
