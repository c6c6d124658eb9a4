"""A score says what a pose costs. This has its interface, and the three exact objectives."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from ... import _core
from ..._base.types import Bools, Floats
from ..._geometry.directions import AXES
from ..._geometry.width import Width, width
from ..._mesh.mesh import Mesh, shape_of
from ..heuristics import heuristic_directions
from ..least_overhang import LeastOverhang, contact_bound, overhang_bound
from ..rule import STRICT, SupportRule, kernel_rule
from ..stability import Stability, footings
from ..supports import Supports, Survey, exact_supports, survey, to_result

#: Each mm² of contact costs as much as this many mm of column, for the slicer's dense interface.
INTERFACE_DEPTH = 1.0
#: A slicer may support faces this many degrees short of the limit, so they are charged half.
MARGIN = 3.0
#: Rounding a rotated part to float32 moves its values by about this fraction of their scale.
_ROUNDING = 1e-6
#: A part on supports has no bed to prefer, and must not lose to a required direction by even a
#: hair. So its ties are only this fraction of those on the bed.
_TIE_ON_SUPPORTS = 1e-6
#: A typical column is this fraction of the part's diagonal tall, which gives volume its scale.
_TYPICAL_COLUMN = 0.1
#: The estimate that puts the candidates in order casts this many rays.
_RAYS = 128
#: A ball or a drum is thinnest in very many directions, of which this many are tried.
_THINNEST = 8
_NO_DIRECTIONS = np.empty((0, 3))


class Measured(NamedTuple):
    """This is a pose that meets the constraints, with its exact values."""

    up: Floats
    transform: Floats
    supports: Supports
    cost: float


class Given(NamedTuple):
    """This is the pose that the part was loaded in or, on the bed, the one that the user asked for.

    It is chosen unless another is better by more than the score's leeway.
    """

    up: Floats
    stands: bool = False
    is_asked_for: bool = False


class Score(ABC):
    """A cost is worked out in three stages, each more expensive than the last.

    Every candidate gets an `estimate`. Those that could still win have it `complete`d, and the
    best few of those are `measure`d exactly.
    """

    #: This is the name of the objective.
    name: ClassVar[str]
    #: On the bed, this many of the hull's largest facets are tried.
    facets_tried: ClassVar = 128
    #: On supports, this many directions are tried, evenly spread over the sphere.
    sphere_samples: ClassVar = 300
    #: This many exact measurements may be spent on near-ties, beyond those that the list needs.
    spare_measurements: ClassVar = 8
    #: Past the first few, an alternative that costs this much more than the best is not listed.
    worth_listing: ClassVar = math.inf
    #: This says whether a completed estimate is the cost itself.
    is_estimate_final: ClassVar = False
    #: This says whether the best of all directions is known to be among those that are `required`.
    is_solved: ClassVar = False

    def __init__(self, mesh: Mesh, rule: SupportRule) -> None:
        self.mesh, self.shape, self.rule = mesh, shape_of(mesh), rule
        self.is_on_supports = rule.bed_tolerance is None

    @property
    @abstractmethod
    def tie(self) -> float:
        """Costs that are this close are equal."""

    @abstractmethod
    def estimate(self, ups: Floats) -> tuple[Floats, Survey]:
        """Return a cheap estimate of each direction's cost, and the survey that it came from."""

    def complete(self, ups: Floats) -> Floats:
        """Return what the estimate leaves out. It is never negative, so it can often be skipped."""
        return np.zeros(len(ups))

    @abstractmethod
    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        """Return the cost and the exact supports, given the completed estimate."""

    def are_eligible(self, ups: Floats) -> Bools:
        """Say which poses on the bed stand well enough to be chosen."""
        return np.ones(len(ups), dtype=bool)

    @property
    def required(self) -> Floats:
        """On supports, the answer must be at least as good as each of these directions."""
        return _NO_DIRECTIONS

    def floor(self, height: float, overhang_area: float) -> float:
        """Return a cost that no pose with this height and overhang can be under."""
        return 0

    def needs_wider_search(self, best: Floats) -> bool:
        """Say whether the best direction so far is so bad that more should be tried."""
        return False

    def leeway(self, given: Given, best: Measured) -> float:
        """Return how much more than the best the given pose may cost, and still be kept."""
        if given.stands:
            return math.inf if given.is_asked_for else self.tie
        return -math.inf if self.stands(best.up) else self.tie

    def stands(self, up: Floats) -> bool:
        """Say whether a pose stays up by itself on the bed. None on supports does."""
        return not self.is_on_supports and bool(footings(self.shape, up[None], self.rule).stands[0])

    def lower_bound(self, best: Measured) -> float | None:
        """Return a cost that no pose is under, or None if nothing is proven."""
        return None

    @property
    def volume_scale(self) -> float:
        """This is about how many mm³ of support the part would need if all of it overhung."""
        return self.shape.solid.area * (INTERFACE_DEPTH + _TYPICAL_COLUMN * self.shape.diagonal)

    @property
    def volume_tie(self) -> float:
        return _ROUNDING * self.volume_scale


class ExactScore(Score):
    """This cost is one physical quantity, which is measured exactly."""

    @property
    @abstractmethod
    def scale(self) -> float:
        """This is the size of a large cost for the part."""

    @abstractmethod
    def rough_cost(self, ups: Floats, rays: int) -> Floats:
        """Return about the cost of each direction, walls aside."""

    @property
    def tie(self) -> float:
        return _ROUNDING * self.scale * (_TIE_ON_SUPPORTS if self.is_on_supports else 1)

    def estimate(self, ups: Floats) -> tuple[Floats, Survey]:
        return self.rough_cost(ups, _RAYS), survey(self.shape, ups, self.rule)

    def are_eligible(self, ups: Floats) -> Bools:
        """The cost says nothing of standing, so a pose must have a sound footing, if any has."""
        stability = footings(self.shape, ups, self.rule).stability
        return np.asarray(stability >= min(Stability.LEANS, stability.max(initial=0)))


class HeightScore(ExactScore):
    """The cost is the height in mm. The width of the part is its exact least."""

    name = "height"
    facets_tried = 512
    is_solved = True

    @cached_property
    def _width(self) -> Width:
        return width(self.mesh)

    @property
    def scale(self) -> float:
        return self.shape.diagonal

    def rough_cost(self, ups: Floats, rays: int) -> Floats:
        return survey(self.shape, ups, self.rule).height

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        found = exact_supports(self.shape, up, self.rule)
        return found.height, found

    @property
    def required(self) -> Floats:
        axes = self._width.directions[:_THINNEST]
        return np.vstack([AXES, axes, -axes + 0.0])

    def floor(self, height: float, overhang_area: float) -> float:
        return height

    def lower_bound(self, best: Measured) -> float | None:
        return self._width.value


class OverhangScore(ExactScore):
    """This cost is never less than the area of overhang, which gives it a bound on supports."""

    @cached_property
    def least_overhang(self) -> LeastOverhang:
        return overhang_bound(self.shape, self.rule)

    @property
    def required(self) -> Floats:
        return np.vstack([AXES, self.least_overhang.up])

    def floor(self, height: float, overhang_area: float) -> float:
        return overhang_area

    def lower_bound(self, best: Measured) -> float | None:
        """The bound is the least overhang, raised by the part's shadow."""
        if not self.is_on_supports:
            return None
        assert INTERFACE_DEPTH == 1, "a bound on contact is used for volume as it is"
        least = self.least_overhang.area
        return contact_bound(self.shape, self.rule, least, best.supports.contact_area)


class ContactScore(OverhangScore):
    """The cost is the contact area in mm²."""

    name = "contact"

    @property
    def scale(self) -> float:
        return self.shape.solid.area

    def rough_cost(self, ups: Floats, rays: int) -> Floats:
        found = survey(self.shape, ups, self.rule, rays)
        return found.overhang_area + found.front_area

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        found = exact_supports(self.shape, up, self.rule)
        return found.contact_area, found

    @cached_property
    def required(self) -> Floats:
        """The published heuristics are among them, but for the one that is a random mean."""
        strict = self.least_overhang if self.rule == STRICT else overhang_bound(self.shape, STRICT)
        rows = heuristic_directions(self.shape, strict)
        theirs = [ups for name, (ups, _) in rows.items() if name != "random"]
        return np.vstack([super().required, *theirs])


class SupportScore(OverhangScore):
    """The cost is in mm³: the support volume, plus the dense interface over the contact area."""

    name = "support"

    @property
    def _cautious_rule(self) -> SupportRule:
        return replace(self.rule, overhang_angle=max(0, self.rule.overhang_angle - MARGIN))

    @property
    def scale(self) -> float:
        return self.volume_scale

    def rough_cost(self, ups: Floats, rays: int) -> Floats:
        rules = {self.rule, self._cautious_rule}
        surveys = [survey(self.shape, ups, rule, rays // len(rules)) for rule in rules]
        costs = [x.volume + INTERFACE_DEPTH * (x.overhang_area + x.front_area) for x in surveys]
        return np.asarray(np.mean(costs, axis=0))

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        margin_sine = kernel_rule(self._cautious_rule).overhang_sine
        native = _core.exact_supports(self.shape.solid, up, kernel_rule(self.rule), margin_sine)
        found = to_result(self.shape, up, native, self.rule)
        area = found.contact_area + native.margin_area / 2
        volume = found.volume + native.margin_volume / 2
        return volume + INTERFACE_DEPTH * area, found


EXACT_SCORES: dict[str, type[ExactScore]] = {
    "support": SupportScore,
    "contact": ContactScore,
    "height": HeightScore,
}
