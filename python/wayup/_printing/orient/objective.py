"""What a pose costs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ... import _core
from ..._base.stored import Stored
from ..._base.types import Bools, Floats
from ..._mesh.mesh import Mesh, shape_of
from ..._mesh.shape import Shape
from ..rule import SupportRule, kernel_rule
from ..supports import Footings, Supports, Survey, survey, to_result

#: Each mm² of contact costs as much as this many mm of column: the slicer's dense interface.
INTERFACE_DEPTH = 1.0
#: A slicer may support faces this many degrees short of the limit, so they are charged half.
MARGIN = 3.0
#: To stand, a pose needs a bed area of this fraction of the best on offer, or else of a square
#: whose side is FOOTING times its height.
BED_FRACTION = 0.2
FOOTING = 0.1
#: Its feet must also be this many times its height across, in every direction, or it stands on a
#: rounded edge. Where no pose has twice that, half of the best will do.
STANCE = 0.06
#: Rounding a turned part to float32 moves its figures by about this fraction of their scale.
_TIE = 1e-6
#: A typical column is this fraction of the part's diagonal tall, which gives volume its scale.
_TYPICAL_COLUMN = 0.1


@dataclass(frozen=True)
class Objective(Stored):
    """A part, a rule and an objective's name. It measures all but "auto"."""

    mesh: Mesh
    rule: SupportRule
    name: str

    @property
    def shape(self) -> Shape:
        return shape_of(self.mesh)

    @property
    def _cautious(self) -> SupportRule:
        return replace(self.rule, overhang_angle=max(0, self.rule.overhang_angle - MARGIN))

    @property
    def tie(self) -> float:
        """Costs this close are equal."""
        size, area = self.shape.diagonal, self.shape.solid.area
        support = area * (INTERFACE_DEPTH + _TYPICAL_COLUMN * size)
        return _TIE * {"height": size, "contact": area, "support": support}[self.name]

    def measure(self, up: Floats) -> tuple[float, Supports]:
        """The cost, and the supports under the rule."""
        sine = kernel_rule(self._cautious).overhang_sine if self.name == "support" else 1
        native = _core.exact_supports(self.shape.solid, up, kernel_rule(self.rule), sine)
        found = to_result(self.shape, native, self.rule)
        if self.name != "support":
            return found.height if self.name == "height" else found.contact_area, found
        area, volume = (
            found.contact_area + native.margin_area / 2,
            found.volume + native.margin_volume / 2,
        )
        return volume + INTERFACE_DEPTH * area, found

    def estimate(self, ups: Floats, rays: int) -> Floats:
        """About the cost of each direction, walls aside."""
        if self.name == "height":
            return survey(self.shape, ups, self.rule).height
        rules = {self.rule, self._cautious} if self.name == "support" else {self.rule}
        costs = [self._cost(survey(self.shape, ups, rule, rays // len(rules))) for rule in rules]
        return np.asarray(np.mean(costs, axis=0))

    def _cost(self, figures: Survey) -> Floats:
        contact = figures.overhang_area + figures.front_area
        return contact if self.name == "contact" else figures.volume + INTERFACE_DEPTH * contact


def stands(figures: Footings) -> Bools:
    """Whether each pose has enough of itself on the bed, and far enough apart."""
    needed = np.minimum(BED_FRACTION * figures.bed_area.max(), (FOOTING * figures.height) ** 2)
    grips = figures.bed_area >= needed
    # A sheet has no height, and stands as well as anything can.
    has_height = figures.height > 0
    stance = np.where(has_height, figures.stance / np.where(has_height, figures.height, 1), np.inf)
    return np.asarray(grips & (stance >= min(STANCE, stance[grips].max() / 2)))
