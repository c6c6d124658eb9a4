"""This has the scores for the fastest and the strongest pose, and the goals that name poses."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ... import _core
from ..._base.types import Bools, Floats
from ..._mesh.mesh import Mesh
from ..estimate import Estimator
from ..printability import assess
from ..rule import SupportRule
from ..stability import footings
from ..supports import Supports, supports_when_read
from .filament import FilamentScore
from .score import INTERFACE_DEPTH, ExactScore, HeightScore, Measured, SupportScore

#: These costs come from samples, so those within this fraction are equal.
_SAME = 0.01
#: Strength is measured in this many layers. On supports, it is first estimated in this many.
_LAYERS, _FEW_LAYERS = 100, 16
#: No layer counts as weaker than this fraction of the diagonal squared, so that costs stay finite.
_WEAKEST = 1e-12


class _Goal(ExactScore):
    """On the bed, a goal has the same candidates as the default score. Its winner must stand."""

    facets_tried = FilamentScore.facets_tried
    spare_measurements = 2

    @property
    def tie(self) -> float:
        return _SAME * self.scale

    def are_eligible(self, ups: Floats) -> Bools:
        feet = footings(self.shape, ups, self.rule)
        choices = feet.is_worth_offering(self.shape.solid.area), feet.stands
        return next((x for x in choices if x.any()), super().are_eligible(ups))


class TimeScore(_Goal):
    """The cost is the estimated minutes."""

    name = "time"

    def __init__(self, mesh: Mesh, rule: SupportRule, estimator: Estimator) -> None:
        super().__init__(mesh, rule)
        self._estimator = estimator
        self._minutes: dict[bytes, float] = {}

    @cached_property
    def scale(self) -> float:
        """It is about the least, so that a slow pose does not widen the ties among fast ones."""
        lowest = np.eye(3)[np.argmin(self.shape.extents)]
        return self._estimator.of(lowest, has_supports=False).minutes

    def rough_cost(self, ups: Floats, rays: int) -> Floats:
        return self._estimator.resin_minutes(ups) if self.is_on_supports else self.minutes(ups)

    def minutes(self, ups: Floats) -> Floats:
        new = ups[[up.tobytes() not in self._minutes for up in ups]] if len(ups) else ups
        for up, checks in zip(new, assess(self.mesh, new, self.rule), strict=True):
            found = self._estimator.of(up, has_supports=checks.verdict == "needed")
            self._minutes[up.tobytes()] = found.minutes
        return np.array([self._minutes[up.tobytes()] for up in ups])

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        return float(self.minutes(up[None])[0]), supports_when_read(
            self.shape, up.copy(), self.rule
        )


class StrengthScore(_Goal):
    """The cost is in 1/mm²: the greatest, over the layers, of the lever over the section modulus.

    That is the stress in MPa which one newton at the part's nearer end would cause there.
    """

    name = "strength"

    @cached_property
    def scale(self) -> float:
        return float(self.stresses(np.eye(3), _FEW_LAYERS).min())

    def rough_cost(self, ups: Floats, rays: int) -> Floats:
        return self.stresses(ups, _FEW_LAYERS if self.is_on_supports else _LAYERS)

    def stresses(self, ups: Floats, layers: int = _LAYERS) -> Floats:
        shape = self.shape.proxy
        strengths = _core.least_strengths(shape.solid, shape.connectivity, ups, layers)
        return 1 / np.maximum(strengths, _WEAKEST * shape.diagonal**2)

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        cost = float(self.stresses(up[None])[0]) if self.is_on_supports else estimate
        return cost, supports_when_read(self.shape, up.copy(), self.rule)


class Goals:
    """These are the objectives whose winners are offered beside the best pose."""

    def __init__(self, mesh: Mesh, rule: SupportRule, estimator: Estimator) -> None:
        self.estimator = estimator
        self.time, self.strength = TimeScore(mesh, rule, estimator), StrengthScore(mesh, rule)
        self.scores = SupportScore(mesh, rule), self.time, self.strength, HeightScore(mesh, rule)

    def winners(self, poses: Sequence[Measured], minutes: Floats) -> dict[str, int]:
        """Return, for each objective, the first of the poses that none of the others beats."""
        volume, contact, height = np.array(
            [[x.supports.volume, x.supports.contact_area, x.supports.height] for x in poses]
        ).T
        costs = {
            "support": volume + INTERFACE_DEPTH * contact,
            "contact": contact,
            "height": height,
            "time": minutes,
            "strength": self.strength.stresses(np.array([pose.up for pose in poses])),
        }
        noise = self.scores[0].volume_tie
        slack = {"support": noise, "contact": noise / self.strength.shape.diagonal}
        return {
            name: int(np.argmax(own <= own.min() * (1 + _SAME) + slack.get(name, 0)))
            for name, own in costs.items()
        }
