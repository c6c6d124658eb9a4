"""This scores a pose on the bed as an experienced operator of a filament printer would.

Most terms of the cost are logarithms of ratios, so halving the footing costs the same on any part,
and a speck of overhang cannot outweigh it. benchmarks/fit_weights.py chooses the weights.
"""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base.types import Floats
from ..printability import CHAMFER_ALLOWANCE, assess
from ..rule import kernel_rule
from ..stability import GRIP_AREA, Stability, footings
from ..supports import Supports, Survey, supports_when_read, survey
from ..verdict import SMALL_PATCH
from .score import Given, Measured, Score

#: These are the weights of what counts against a pose. No term is negative.
WEIGHTS = {
    "small_footprint": 2.41,
    "small_flat": 0.94,
    "overhang": 0.65,
    "slopes": 1.41,
    "tips": 1.71,
    "unsupported": 2.11,
}
#: Overhang, whether or not it is bridged, starts to count at about this many mm².
_OVERHANG_SCALE = 5
#: Tipping counts once more for each such fraction of the part's radius that it is off balance by.
_OFF_BALANCE = 0.05
#: An island counts as this many mm² of unsupported overhang.
_ISLAND_AREA = 5
#: Feet are taken to be at least this fraction of the part, so that a point has a finite cost.
_LEAST_FEET = 1e-4
#: A loaded pose that stands is kept unless another costs this much less.
_KEEPING = 1.7
#: A part whose feet span less than this many mm², plus this fraction of its surface, has no real
#: foot.
_LEAST_FOOT, _FOOT_FRACTION = 1, 0.02
#: Heights within this fraction are the same. A pose saves little if it still has this fraction of
#: the unsupported area.
_SAME_HEIGHT, _LITTLE_SAVED = 0.06, 0.75
#: One area on the bed is as large as another if it is this fraction of it.
_SAME_AREA = 0.98
#: However small a part is, it has a base if this fraction of its surface lies flat on the bed.
_BASE_FRACTION = 0.01
#: Fewer mm² of overhang than this are none at all.
_NO_OVERHANG = 0.01
#: The quick look at what hangs unsupported takes this many samples.
_SAMPLES = 200


class FilamentScore(Score):
    """This cost has no unit, and needs no exact supports."""

    name = "auto"
    facets_tried = 24
    spare_measurements = 0
    worth_listing = 9
    is_estimate_final = True

    @property
    def tie(self) -> float:
        return 1e-3

    def terms(self, ups: Floats) -> tuple[dict[str, Floats], Survey]:
        """Return every cost term except unsupported area, which is expensive."""
        shape, area = self.shape, self.shape.solid.area
        feet = footings(shape, ups, self.rule)
        found = survey(shape.proxy, ups, self.rule, allowance=CHAMFER_ALLOWANCE)
        widest = np.pi * shape.radius**2
        off_balance = np.maximum(-feet.tip_margin, 0) / (_OFF_BALANCE * shape.radius)
        terms = {
            "small_footprint": -np.log(np.clip(feet.footprint / widest, _LEAST_FEET, 1)),
            "small_flat": -np.log(np.clip(feet.flat_area / area, _LEAST_FEET, 1)),
            "overhang": np.log1p(found.overhang_area / _OVERHANG_SCALE),
            "slopes": np.maximum(1 - found.square_area / shape.proxy.solid.area, 0),
            "tips": np.where(feet.stands, 0, 1 + off_balance),
        }
        return terms, found

    def unsupported_term(self, ups: Floats) -> Floats:
        return np.log1p(self._unsupported_area(ups) / _OVERHANG_SCALE)

    def _unsupported_area(self, ups: Floats) -> Floats:
        shape, rule = self.shape.proxy, self.rule
        native = kernel_rule(rule, CHAMFER_ALLOWANCE)
        area, islands = _core.estimate_unsupported(
            shape.solid, shape.connectivity, ups, native, rule.bridge, rule.ledge, _SAMPLES
        ).T
        return np.asarray(area + _ISLAND_AREA * islands)

    def estimate(self, ups: Floats) -> tuple[Floats, Survey]:
        terms, found = self.terms(ups)
        return np.sum([WEIGHTS[name] * term for name, term in terms.items()], axis=0), found

    def complete(self, ups: Floats) -> Floats:
        return WEIGHTS["unsupported"] * self.unsupported_term(ups)

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        return estimate, supports_when_read(self.shape, up.copy(), self.rule)

    def leeway(self, given: Given, best: Measured) -> float:
        if (
            (given.stands and self._is_flawless(given.up))
            or self._gains_nothing(given, best)
            or self.is_held_as_well(given, best)
        ):
            return math.inf
        return super().leeway(given, best) + (_KEEPING if given.stands else 0)

    def _is_flawless(self, up: Floats) -> bool:
        """Say whether it stands firmly with no overhang, and so prints just as its author meant."""
        found = survey(self.shape, up[None], self.rule, allowance=CHAMFER_ALLOWANCE)
        return bool(
            footings(self.shape, up[None], self.rule).stability[0] == Stability.FIRM
            and found.overhang_area[0] < _NO_OVERHANG
            and not self.unsupported_term(up[None])[0]
        )

    def is_held_as_well(self, given: Given, best: Measured) -> bool:
        """Say whether both poses need supports, and the best one has no more on the bed.

        The supports hold up a part that would tip, so a figurine with no base stays upright.
        """
        if (given.up == best.up).all():
            return False
        feet = footings(self.shape, np.array([given.up, best.up]), self.rule)
        own, theirs = feet.bed_area
        has_base = feet.flat_area[1] >= _BASE_FRACTION * self.shape.solid.area
        if own < _SAME_AREA * theirs and (theirs >= GRIP_AREA or has_base):
            return False
        checks = (assess(self.mesh, up[None], self.rule)[0] for up in (best.up, given.up))
        return all(found.verdict == "needed" for found in checks)

    def _gains_nothing(self, given: Given, best: Measured) -> bool:
        """Say whether the best pose has no real foot, is no lower, and saves no supports.

        That is so of any part that only rolls from one small facet to the next, such as a ball.
        """
        ups = np.array([given.up, best.up])
        feet = footings(self.shape, ups, self.rule)
        has_foot = feet.footprint[1] >= _LEAST_FOOT + _FOOT_FRACTION * self.shape.solid.area
        if has_foot or not math.isclose(*feet.height, rel_tol=_SAME_HEIGHT):
            return False
        own, theirs = self._unsupported_area(ups)
        if min(own, theirs) > SMALL_PATCH:  # Both need supports, which hold up a part that tips.
            return bool(theirs > _LITTLE_SAVED * own)
        return bool(given.stands and own <= SMALL_PATCH and feet.bed_area[1] < GRIP_AREA)
