"""This module finds the direction with the least overhanging area, and the bounds on contact that
follow.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .. import _core
from .._base.checks import require_choice
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Floats
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .._mesh.shape import Shape
from .rule import STRICT, SupportRule, kernel_rule, require_rule

#: The silhouettes of this many cells of the sphere are measured for the bound.
_BOUND_CELLS = 600
#: After this many dot products for each facet, and for this many more facets, 1% short of the least
#: will do.
_BOUND_EFFORT, _FEW_FACETS = 4000, 10_000
#: Overhangs steeper than this many degrees cover less than the silhouette, which proves nothing.
_SHADOW_ANGLE = 20
#: Exact areas are right to this fraction, so a bound this near to a cost has met it.
AREA_ACCURACY = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class LeastOverhang(Result):
    """This is the least overhanging `area` over all directions, and a unit `up` that attains it."""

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

    "walk" is the method of Ilinkin et al.; "bound" finds the same area by branch and bound. A
    facet within 1e-12 of the limit, in sine, does not overhang.

    >>> least = wayup.least_overhang("clamp.stl")
    >>> round(least.area), least.up.tolist()
    (1028, [1.0, 0.0, 0.0])
    """
    require_rule(rule)
    require_choice(method, "method", ("bound", "walk"))
    with thread_limit(threads):
        return find_least_overhang(shape_of(as_solid(mesh)), rule, walk=method == "walk")


def find_least_overhang(shape: Shape, rule: SupportRule, *, walk: bool = False) -> LeastOverhang:
    sine = kernel_rule(rule).overhang_sine
    area, up = _core.least_overhang(shape.vertices, shape.faces, shape.areas, sine, walk)
    return LeastOverhang(area, np.array(up))


def overhang_bound(shape: Shape, rule: SupportRule) -> LeastOverhang:
    """Return a bound on the overhang that `supports` finds, and a direction within 1% of it."""
    sine, effort = kernel_rule(rule).overhang_sine, _BOUND_EFFORT * (len(shape.faces) + _FEW_FACETS)
    area, up = _core.overhang_bound(shape.vertices, shape.faces, shape.areas, sine, effort)
    return LeastOverhang(area, np.array(up))


def contact_bound(shape: Shape, rule: SupportRule, least: float, best: float) -> float:
    """Return a lower bound on the contact area of a part on supports, given its least overhang and
    a known contact.

    The part's shadow raises the bound, but only a sound solid casts one that can be relied on.
    """
    if (
        best <= least * (1 + AREA_ACCURACY)
        or rule.overhang_angle > _SHADOW_ANGLE
        or not shape.is_sound
    ):
        return least
    return _core.contact_bound(shape.solid, kernel_rule(rule), least, best, _BOUND_CELLS)
