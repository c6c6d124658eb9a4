"""This scores the pose of a part that a resin (SLA) printer builds wholly on supports.

The cost is in mm³ of support: the "support" objective, plus a penalty for each way in which a
resin print fails. No penalty is negative, so a bound on that objective is a bound on this one.
"""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base.types import Bools, Floats
from ..._mesh.mesh import Mesh
from ..._mesh.shape import Shape
from ..advice import CUP_VOLUME
from ..hazards import LIFT, Hazards, hazards, landing_area
from ..rule import SupportRule, kernel_rule
from ..supports import Supports, Survey, piece_contact, survey
from .constraints import FRONT_LEAN
from .score import INTERFACE_DEPTH, MARGIN, Given, Measured, SupportScore
from .top_and_front import TopAndFront

#: The tip of a column leaves a scar that is worth this many mm³.
COLUMN_SCAR = 10.0
#: The peel force goes with the peak section, and bends the part over its size. So the section is
#: charged as a column this many times the part's radius long.
PEEL = 2.0
#: A level face starts or ends all at once, and sags or blooms. It is charged in the same way.
LEVEL_FACE = 2.0
#: Each mm of height takes time. It is charged as a column on this fraction of the surface area.
TIME = 0.005
#: A cup is charged this many times its volume. One that matters is also charged this many times the
#: volume of the part's bounding ball, which outweighs all the rest.
SUCTION, _CERTAIN = 50.0, 10
#: A part may lean this many degrees from its top. Each further degree adds this fraction to the
#: cost.
FREE_LEAN, PER_DEGREE = 55, 0.03
#: A part with a base should lean at least this many degrees, and each degree less adds this
#: fraction.
LEAST_LEAN, PER_DEGREE_LESS = 35, 0.01
#: Supports leave marks, which matter everywhere but under the base. A mm² is worth this many mm³.
MARKS = 100.0
#: A slicer props a wide base well past the rule's angle, and spreads its pad under the props. They
#: thin out evenly between these two leans.
BASE_PROPPED = (45, 65)
#: A front that faces straight down adds this fraction, and one that leans up as it should adds
#: none.
FACE_DOWN = 0.5

#: Each estimate uses this many rays and layers.
_RAYS, _LAYERS = 64, 96
#: The loaded pose is kept if it costs at most this share more than the best.
_KEEPING = 0.02


class ResinScore(SupportScore):
    name = "auto"
    sphere_samples = 150
    spare_measurements = 0

    def __init__(self, mesh: Mesh, rule: SupportRule, sides: TopAndFront) -> None:
        super().__init__(mesh, rule)
        self.sides = sides

    @property
    def required(self) -> Floats:
        """The least overhang says little of this cost, and is expensive to find."""
        return np.empty((0, 3))

    def estimate(self, ups: Floats) -> tuple[Floats, Survey]:
        """The estimate leaves out the cups, the islands and the hanging edges."""
        costs, surveyed = rough_resin_cost(self.shape.proxy, self.rule, ups)
        contact = surveyed.overhang_area + surveyed.front_area
        costs += self._marks(ups, contact, -MARGIN / 2) + self._base_props(ups, -MARGIN / 2)
        return costs * self._posture(ups), surveyed

    def complete(self, ups: Floats) -> Floats:
        return self._cost_of(hazards(self.shape.proxy, self.rule, ups))

    def _cost_of(self, found: Hazards) -> Floats:
        bounding_ball = 4 / 3 * math.pi * self.shape.radius**3
        cups = SUCTION * found.trapped + _CERTAIN * bounding_ball * (found.largest_cup > CUP_VOLUME)
        return found.column_volume + COLUMN_SCAR * found.columns + cups

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        shape, ups = self.shape, up[None]
        cost, found = super().measure(up, estimate)
        cost += LIFT * landing_area(shape, up, piece_contact(found))
        surveyed, peak = survey(shape, ups, self.rule), _core.peak_sections(shape.solid, ups, 0)
        costs = cost + _peel_and_time(shape, surveyed, peak)
        costs += self._marks(ups, np.array([found.contact_area]), 0) + self._base_props(ups, 0)
        costs = costs * self._posture(ups) + self._cost_of(hazards(shape, self.rule, ups))
        return float(costs[0]), found

    def leeway(self, given: Given, best: Measured) -> float:
        return _KEEPING * best.cost

    def needs_wider_search(self, best: Floats) -> bool:
        """A pose with a suction cup is worth a longer search to avoid."""
        return bool(hazards(self.shape.proxy, self.rule, best[None]).largest_cup[0] > CUP_VOLUME)

    def _marks(self, ups: Floats, contact: Floats, allowance: float) -> Floats:
        """Return the penalty for contact anywhere but under the base."""
        base_contact = self.sides.base_area * self._base_hangs(ups, allowance)
        return np.asarray(MARKS * np.maximum(contact - base_contact, 0))

    def _base_props(self, ups: Floats, allowance: float) -> Floats:
        """Return the volume of the props under a base that is too steep to count as contact."""
        top, _, base_area = self.sides
        lean = np.arccos(cosine := np.clip(ups @ top, -1, 1))
        propped = np.interp(np.degrees(lean), BASE_PROPPED, [1, 0]) * ~self._base_hangs(
            ups, allowance
        )
        middle_level = LIFT + math.sqrt(base_area) / 2 * np.sin(lean)
        return np.asarray(propped * base_area * cosine * middle_level)

    def _base_hangs(self, ups: Floats, allowance: float) -> Bools:
        return kernel_rule(self.rule, allowance).overhangs(-(ups @ self.sides.top))

    def _posture(self, ups: Floats) -> Floats:
        """Return the factor, from 1 up, by which leaning too far or facing down raises the cost."""
        top, front, base_area = self.sides
        lean = np.degrees(np.arccos(np.clip(ups @ top, -1, 1)))
        fraction = PER_DEGREE * np.maximum(lean - FREE_LEAN, 0)
        fraction += PER_DEGREE_LESS * np.maximum(LEAST_LEAN - lean, 0) * (base_area > 0)
        if front is not None:
            fraction += FACE_DOWN * np.maximum(FRONT_LEAN - ups @ front, 0) / (1 + FRONT_LEAN)
        return np.asarray(1 + fraction)


def rough_resin_cost(shape: Shape, rule: SupportRule, ups: Floats) -> tuple[Floats, Survey]:
    """Estimate each direction's cost in supports, peel and time. Return its survey too."""
    surveyed = survey(shape, ups, rule, _RAYS, allowance=-MARGIN / 2)
    columns = surveyed.volume + LIFT * surveyed.landing_area
    contact = INTERFACE_DEPTH * (surveyed.overhang_area + surveyed.front_area)
    peak = _core.peak_sections(shape.solid, ups, _LAYERS)
    return columns + contact + _peel_and_time(shape, surveyed, peak), surveyed


def _peel_and_time(shape: Shape, surveyed: Survey, peak: Floats) -> Floats:
    peel = shape.radius * (PEEL * peak + LEVEL_FACE * surveyed.level_area)
    return peel + TIME * shape.solid.area * surveyed.height
