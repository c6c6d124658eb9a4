"""The pose on the bed that an experienced operator would choose.

Each term of the cost is the logarithm of a ratio, so halving the footing costs the same on any
part, and a speck of overhang cannot outweigh it. benchmarks/fit_weights.py chooses the weights.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.errors import NoPoseError
from ..._base.types import Floats, Ints
from ..._geometry.rotations import Z
from ..._mesh.shape import Shape
from ..printability import CHAMFER_ALLOWANCE, HARMLESS_AREA
from ..rule import SupportRule, kernel_rule
from ..supports import Footings, exact_supports, footings, survey
from . import candidates
from .constraints import Constraints
from .objective import Objective, stands
from .ranking import Measured, is_distinct, rank


class Terms(NamedTuple):
    """What counts against a pose. None is negative, and the order is that of WEIGHTS."""

    small_footprint: Floats
    small_bed_area: Floats
    overhang: Floats
    unsupported: Floats
    slopes: Floats


WEIGHTS = {
    "small_footprint": 2.52,
    "small_bed_area": 0.44,
    "overhang": 1.16,
    "unsupported": 2.83,
    "slopes": 2.31,
}
#: Overhang, and unsupported overhang, start to count at about this many mm².
_OVERHANG_SCALE, _UNSUPPORTED_SCALE = 10, 5
#: An island counts as this many mm² of unsupported overhang.
_ISLAND_AREA = 5
#: Feet are taken to be at least this share of the surface, so that a point has a finite cost.
_LEAST_FEET = 1e-6
#: What a pose that would tip is charged.
_TIPPING = 3
#: A loaded pose that stands and needs no supports is kept unless another costs this much less.
_KEEPING = 1.0
#: If the best-standing pose tips, or leaves more mm² than this unsupported, the part was not
#: designed for printing, and support material decides.
_UNDESIGNED = 30
#: Hull facets that are tried, and the samples for a quick look at what hangs from each.
FACETS_TRIED = 24
_SAMPLES = 200
#: Candidates that are looked at together, in parallel.
_BATCH = 2
#: Costs are compared to this many decimals, so that noise does not choose between equal sides.
_TIE_DIGITS = 3
#: An alternative that costs this much more than the best is not one that anybody would print.
#: The first few are listed all the same, to show what the other ways cost.
_WORTH_LISTING, _ALWAYS_LISTED = 9, 2
#: A part is round if its feet cover less than this share of its surface. It is left as loaded
#: unless turning saves more than this share of the support, or of the height.
_ROUND, _WORTH_TURNING = 0.03, 0.1
#: A coarse ball is out of round by up to this share of its radius, and rocks that far.
_ROCKING = 0.15


def choose(support: Objective, constraints: Constraints, wanted: int) -> list[Measured]:
    """Up to `wanted` distinct poses, best first. `support` is the objective of that name."""
    shape, rule = support.shape, support.rule
    ups = candidates.resting(shape, constraints, FACETS_TRIED)
    poses = _Poses(shape, rule, ups[constraints.screen(ups)])

    ranked: list[Measured] = []
    while len(ranked) < wanted and (i := poses.take_cheapest(ranked)) is not None:
        progress.report("Measuring poses", len(ranked), wanted)
        up, cost = poses.ups[i], float(poses.costs[i])
        if len(ranked) > _ALWAYS_LISTED and cost > ranked[0].cost + _WORTH_LISTING:
            break
        if (transform := constraints.place(up)) is None:
            continue
        if not ranked and (poses.unsupported[i] > _UNDESIGNED or poses.tips[i]):
            ranked = _by_support(support, constraints, wanted)
            break
        if constraints.spares(found := exact_supports(shape, up, rule)):
            ranked.append(Measured(up.copy(), transform, found, cost))
    if not ranked:
        raise constraints.failure(ups)
    return _leave_if_round(support, constraints, ranked)[:wanted]


def terms(
    shape: Shape, rule: SupportRule, ups: Floats, feet: Footings, unsupported: Floats
) -> Terms:
    area = shape.solid.area
    figures = survey(shape, ups, rule, allowance=CHAMFER_ALLOWANCE)
    widest = np.pi * shape.radius**2
    return Terms(
        small_footprint=np.log(widest / np.clip(feet.footprint, _LEAST_FEET * widest, widest)),
        small_bed_area=np.log(area / np.clip(feet.bed_area, _LEAST_FEET * area, area)),
        overhang=np.log1p(figures.overhang_area / _OVERHANG_SCALE),
        unsupported=np.log1p(unsupported / _UNSUPPORTED_SCALE),
        slopes=np.maximum(1 - figures.square_area / area, 0),
    )


def estimate_unsupported(shape: Shape, rule: SupportRule, ups: Floats) -> Floats:
    """The unsupported area of each direction, with islands counted in."""
    native = kernel_rule(rule, CHAMFER_ALLOWANCE)
    found = _core.estimate_unsupported(
        shape.solid, shape.connectivity, ups, native, rule.bridge, rule.ledge, _SAMPLES
    )
    return np.asarray(found[:, 0] + _ISLAND_AREA * found[:, 1])


class _Poses:
    """Candidates whose costs are bounded from below, and completed only if they may matter."""

    def __init__(self, shape: Shape, rule: SupportRule, ups: Floats) -> None:
        self._shape, self._rule, self.ups = shape, rule, ups
        self.unsupported = np.zeros(len(ups))
        self._is_complete = np.zeros(len(ups), dtype=bool)
        self._is_left = np.ones(len(ups), dtype=bool)
        feet = footings(shape, ups, rule)
        self.tips = feet.tip_margin < 0
        self.costs: Floats = np.dot(
            list(WEIGHTS.values()), terms(shape, rule, ups, feet, self.unsupported)
        )
        self.costs += _TIPPING * self.tips
        # Charging the others, and not rewarding the loaded pose, keeps every cost positive.
        self._may_be_kept = (ups[:, 2] == 1) & ~self.tips
        self.costs += _KEEPING * ~self._may_be_kept

    def take_cheapest(self, ranked: list[Measured]) -> int | None:
        """The cheapest that is left and is distinct from `ranked`. One that tips comes last."""
        self._is_left &= np.array([is_distinct(up, ranked[-1:]) for up in self.ups], dtype=bool)
        while self._is_left.any():
            left = np.flatnonzero(self._is_left)
            # Of equal sides, the one that is most nearly +z up goes first; then +y, and then +x.
            costs, sides = self.costs[left].round(_TIE_DIGITS), -self.ups[left].round(_TIE_DIGITS).T
            left = left[np.lexsort((*sides, costs, self.tips[left]))]
            if self._is_complete[left[0]]:
                self._is_left[left[0]] = False
                return None if ranked and self.tips[left[0]] else int(left[0])
            self._complete(left[~self._is_complete[left]][:_BATCH])
        return None

    def _complete(self, chosen: Ints) -> None:
        area = self.unsupported[chosen] = estimate_unsupported(
            self._shape, self._rule, self.ups[chosen]
        )
        self.costs[chosen] += WEIGHTS["unsupported"] * np.log1p(area / _UNSUPPORTED_SCALE)
        self.costs[chosen] += _KEEPING * (self._may_be_kept[chosen] & (area > HARMLESS_AREA))
        self._is_complete[chosen] = True


def _by_support(support: Objective, constraints: Constraints, wanted: int) -> list[Measured]:
    """Least support among the poses that stand. One that tips must have supports to hold it."""
    shape, rule = support.shape, support.rule
    ups = candidates.resting(shape, constraints, candidates.RESTING)
    ups = ups[constraints.screen(ups)]
    feet = footings(shape, ups, rule)
    allowed = stands(feet)
    tipping = np.flatnonzero(allowed & (feet.tip_margin < 0))
    allowed[tipping] = estimate_unsupported(shape, rule, ups[tipping]) > _UNDESIGNED
    if not allowed.any():
        allowed = feet.tip_margin >= min(0, feet.tip_margin.max())
    try:
        return rank(support, constraints, ups[allowed], wanted, ups[:0])
    except NoPoseError:  # The poses that stand best may be just those that the constraints forbid.
        return rank(support, constraints, ups, wanted, ups[:0])


def _leave_if_round(
    support: Objective, constraints: Constraints, ranked: list[Measured]
) -> list[Measured]:
    """A ball rests on a vertex or a tiny facet whichever way up it is, so turning gains nothing."""
    shape, best = support.shape, ranked[0]
    if best.up[2] == 1 or best.supports.bed_area > _ROUND * shape.solid.area:
        return ranked
    feet = footings(shape, np.array([Z, best.up]), support.rule)
    if (
        feet.footprint[1] > _ROUND * shape.solid.area
        or feet.tip_margin[0] < -_ROCKING * shape.radius
    ):
        return ranked
    (cost, found), (least, _) = support.measure(Z), support.measure(best.up)
    excess = max(cost / max(least, support.tie), feet.height[0] / feet.height[1]) - 1
    is_as_good = excess <= _WORTH_TURNING or _is_ball(shape)
    transform = constraints.place(Z)
    if not is_as_good or transform is None or constraints.broken_as_loaded(found):
        return ranked
    kept = Measured(Z.copy(), transform, found, best.cost)
    return [kept, *(pose for pose in ranked if is_distinct(pose.up, [kept]))]


def _is_ball(shape: Shape) -> bool:
    """Whether every facet is as far from the centre as a coarse ball's would be."""
    offsets = shape.vertices[shape.faces[:, 0]] - shape.solid.centre_of_mass
    distances = np.einsum("ij,ij->i", offsets, shape.normals)[shape.areas > 0]
    return bool(distances.min() > (1 - _ROCKING) * shape.radius)
