"""The pose on the bed that an experienced operator would choose.

Most terms of the cost are logarithms of ratios, so halving the footing costs the same on any part,
and a speck of overhang cannot outweigh it. benchmarks/fit_weights.py chooses the weights.
"""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base.types import Bools, Floats
from ..._geometry.rotations import Z
from ..._mesh.shape import Shape
from ..advice import stands_well
from ..printability import CHAMFER_ALLOWANCE
from ..rule import kernel_rule
from ..supports import Supports, Survey, footings, supports_when_read, survey
from . import candidates
from .constraints import Constraints
from .objective import Objective
from .ranking import Ranked, rank
from .score import Score
from .shortlist import Shortlist

#: What counts against a pose. No term is negative.
WEIGHTS = {
    "small_footprint": 2.41,
    "small_flat": 0.94,
    "overhang": 0.65,
    "slopes": 1.41,
    "tips": 1.71,
    "unsupported": 2.11,
}
#: Overhang, carried or not, starts to count at about this many mm².
_OVERHANG_SCALE = 5
#: Tipping counts once more for each such fraction of the part's radius that it is off balance by.
_OFF_BALANCE = 0.05
#: An island counts as this many mm² of unsupported overhang.
_ISLAND_AREA = 5
#: Feet are taken to be at least this fraction of the part, so that a point has a finite cost.
_LEAST_FEET = 1e-4
#: A loaded pose that stands is kept unless another costs this much less.
_KEEPING = 1.7
#: A pose is only a tilt of another within these degrees, if that has this many times its flat area
#: on the bed, and at least this fraction of the surface.
_HAIR, _FAR_FLATTER, _REAL_FLAT = 5, 10, 0.002
#: Fewer mm² of overhang than this are none at all.
_NO_OVERHANG = 0.01
#: A coarse ball is out of round by up to this fraction of its radius.
_OUT_OF_ROUND = 0.15
#: Hull facets that are tried, and the samples for a quick look at what hangs from each.
FACETS_TRIED = 24
_SAMPLES = 200


def choose(score: Standing, constraints: Constraints, wanted: int) -> Ranked:
    """Up to `wanted` ways to lie."""
    given = Z if constraints.upright is None else constraints.upright
    ups = candidates.resting(score.shape, constraints, FACETS_TRIED)
    shortlist = Shortlist(score, constraints)
    shortlist.add(score.with_given(given, ups, is_asked_for=constraints.upright is not None))
    if not (ranked := rank(shortlist, wanted, given)):
        raise constraints.failure(ups)
    # The score has no unit, so a pose that was kept can simply cost what the best does.
    least = shortlist.cheapest()
    assert least is not None
    if (ranked.best.up == given).all():
        return ranked._replace(best=ranked.best._replace(cost=shortlist.cost_of(least)))
    return ranked


class Standing(Score):
    spare_measurements = 0
    worth_listing = 9
    is_estimate_final = True
    _given_stands = False

    @property
    def tie(self) -> float:
        return 1e-3

    def terms(self, ups: Floats) -> tuple[dict[str, Floats], Survey]:
        """All but the expensive one."""
        shape, area = self.shape, self.shape.solid.area
        feet = footings(shape, ups, self.rule)
        figures = survey(shape.proxy, ups, self.rule, allowance=CHAMFER_ALLOWANCE)
        widest = np.pi * shape.radius**2
        terms = {
            "small_footprint": -np.log(np.clip(feet.footprint / widest, _LEAST_FEET, 1)),
            "small_flat": -np.log(np.clip(feet.flat_area / area, _LEAST_FEET, 1)),
            "overhang": np.log1p(figures.overhang_area / _OVERHANG_SCALE),
            "slopes": np.maximum(1 - figures.square_area / shape.proxy.solid.area, 0),
            "tips": (feet.tip_margin < 0) * (1 - feet.tip_margin / (_OFF_BALANCE * shape.radius)),
        }
        return terms, figures

    def unsupported_term(self, ups: Floats) -> Floats:
        shape, rule = self.shape.proxy, self.rule
        native = kernel_rule(rule, CHAMFER_ALLOWANCE)
        area, islands = _core.estimate_unsupported(
            shape.solid, shape.connectivity, ups, native, rule.bridge, rule.ledge, _SAMPLES
        ).T
        return np.asarray(np.log1p((area + _ISLAND_AREA * islands) / _OVERHANG_SCALE))

    def estimate(self, ups: Floats) -> tuple[Floats, Survey]:
        terms, figures = self.terms(ups)
        return np.sum([WEIGHTS[name] * term for name, term in terms.items()], axis=0), figures

    def complete(self, ups: Floats) -> Floats:
        return WEIGHTS["unsupported"] * self.unsupported_term(ups)

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        return estimate, supports_when_read(self.shape, up.copy(), self.rule)

    def leeway(self, least: float) -> float:
        return super().leeway(least) + _KEEPING * self._given_stands

    def lists_given(self) -> bool:
        return self._given_stands

    def with_given(self, given: Floats, ups: Floats, *, is_asked_for: bool) -> Floats:
        """The candidates, led by the given pose if it may be chosen. This sets its leeway."""
        self._given_stands = stands(self.goal, given, ups)
        self.is_insisted_on = _is_ball(self.shape) or (
            self._given_stands and (is_asked_for or self._is_flawless(given))
        )
        is_offered = self._given_stands or self.is_insisted_on or is_asked_for
        settled = ups[_are_settled(self.goal, ups)]
        return np.vstack([given, settled]) if is_offered else settled

    def _is_flawless(self, up: Floats) -> bool:
        """It stands well and has no overhang at all, so it prints just as its author meant it."""
        feet = footings(self.shape, up[None], self.rule)
        figures = survey(self.shape, up[None], self.rule, allowance=CHAMFER_ALLOWANCE)
        return (
            stands_well(feet.tip_margin[0], feet.height[0], feet.bed_area[0])
            and bool(figures.overhang_area[0] < _NO_OVERHANG)
            and not self.unsupported_term(up[None])[0]
        )


def stands(goal: Objective, up: Floats, resting: Floats) -> bool:
    """Whether it neither tips, nor is a mere tilt of one of the `resting` poses."""
    beside = resting[resting @ up > math.cos(math.radians(_HAIR))]
    is_settled = _are_settled(goal, np.vstack([up, beside]))[0]
    return bool(is_settled and footings(goal.shape, up[None], goal.rule).tip_margin[0] >= 0)


def _are_settled(goal: Objective, ups: Floats) -> Bools:
    """A flat face is not tilted by a hair for the sake of a speck, or of a body that floats."""
    flats = footings(goal.shape, ups, goal.rule).flat_area
    is_real = flats > _REAL_FLAT * goal.shape.solid.area
    beside = (ups @ ups.T > math.cos(math.radians(_HAIR))) * (flats * is_real)
    return np.asarray(_FAR_FLATTER * flats >= beside.max(axis=1, initial=0))


def _is_ball(shape: Shape) -> bool:
    """It rests on a corner or a tiny facet whichever way up it is, so turning gains nothing."""
    least, centre = (1 - _OUT_OF_ROUND) * shape.radius, shape.solid.centre_of_mass
    if shape.extents.min() <= 2 * least:
        return False
    offsets = shape.vertices[shape.faces[:, 0]] - centre
    distances = np.einsum("ij,ij->i", offsets, shape.normals)[shape.areas > 0]
    return bool(distances.min() > least)
