"""What the ranking asks of a way to judge poses, and the plain objectives as one."""

from __future__ import annotations

import math

import numpy as np

from ..._base.types import Floats
from ..supports import Supports, Survey, survey
from .objective import Objective

#: Rays for the estimate that puts the candidates in order.
_RAYS = 128
#: A lifted part has no bed to prefer, and must not lose to a required direction by even a hair.
#: So its ties are only this fraction of those on the bed.
_LIFTED_TIE = 1e-6


class Score:
    """A cost, worked out in three ever more expensive stages. This one is the objective's own."""

    #: Exact measurements that may be spent on near-ties, beyond those that the list needs.
    spare_measurements = 8
    #: Past the first few, an alternative that costs this much more than the best is not listed.
    worth_listing = math.inf
    #: Whether a completed estimate is the cost itself.
    is_estimate_final = False

    def __init__(self, goal: Objective) -> None:
        self.goal, self.shape, self.rule = goal, goal.shape, goal.rule
        self.is_insisted_on = False  #: The given pose is kept whatever it costs.

    @property
    def tie(self) -> float:
        """Costs this close are equal."""
        return self.goal.tie * (_LIFTED_TIE if self.rule.bed_tolerance is None else 1)

    def estimate(self, ups: Floats) -> tuple[Floats, Survey]:
        """A cheap figure for each direction, and its survey."""
        return self.goal.estimate(ups, _RAYS), survey(self.shape, ups, self.rule)

    def complete(self, ups: Floats) -> Floats:
        """What the estimate leaves out. It is never negative, so it can often be left undone."""
        return np.zeros(len(ups))

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        """The cost and the exact supports, given the completed estimate."""
        return self.goal.measure(up)

    def leeway(self, least: float) -> float:
        """How much more than the least the given pose may cost, and still be kept."""
        return math.inf if self.is_insisted_on else self.tie

    def lists_given(self) -> bool:
        """Whether the given pose is an alternative even where others cost less."""
        return False
