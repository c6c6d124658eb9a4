"""The direction with the least overhanging area, and the bounds on contact that follow."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from . import _core
from ._arrays import Floats, require_choice
from ._inputs import MeshLike, as_solid
from ._mesh import Mesh
from ._result import Result
from ._rule import STRICT, SupportRule, require_rule
from ._threads import thread_limit

#: Cells of the sphere whose silhouettes are measured for the bound.
_BOUND_CELLS = 600


@dataclass(frozen=True, eq=False, repr=False)
class LeastOverhang(Result):
    """The least overhanging `area` over all directions, and a unit `up` that attains it."""

    area: float
    up: Floats


def least_overhang(
    mesh: MeshLike,
    *,
    rule: SupportRule = STRICT,
    method: Literal["bound", "walk"] = "bound",
    threads: int | None = None,
) -> LeastOverhang:
    """Minimise the overhanging area over the whole sphere of directions, bed aside.

    "walk" is the method of Ilinkin et al.; "bound" finds the same area by branch and bound. With
    `overhang_angle` and `angle_tolerance` both 0, every facet is classed by exact arithmetic.
    Otherwise a facet within 1e-12 of the limit, in sine, does not overhang.
    """
    require_rule(rule)
    require_choice(method, "method", ("bound", "walk"))
    with thread_limit(threads):
        return find_least_overhang(as_solid(mesh), rule, walk=method == "walk")


def find_least_overhang(mesh: Mesh, rule: SupportRule, *, walk: bool = False) -> LeastOverhang:
    sine = rule._overhang_sine
    area, up = _core.least_overhang(mesh.vertices, mesh.faces, mesh._areas, sine, walk)
    return LeastOverhang(area, np.array(up))


def contact_bound(mesh: Mesh, rule: SupportRule, least: float, best: float) -> float:
    """A lower bound on a lifted part's contact area, given its least overhang and a known contact.

    The part's shadow raises the bound, but only a sound solid casts one that can be relied on.
    """
    # Steep overhangs alone cover less than the silhouette, so the shadow proves nothing for them.
    if best <= least * (1 + 1e-9) or rule.overhang_angle > 20 or mesh.warnings:
        return min(least, best)
    shadowed = _core.contact_bound(mesh._solid, rule._native, least, best, _BOUND_CELLS)
    if shadowed <= least or mesh._solid.crosses_itself(np.arange(len(mesh.faces))):
        return least
    return shadowed
