"""The results of choosing a pose."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..._base.plotting import draw
from ..._base.result import Result
from ..._base.types import Floats
from ..supports import Supports
from .objective import Objective

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Pose(Result):
    """A way to print the part.

    Attributes:
        up: The unit direction, in the part's coordinates, that points up.
        transform: The 4 × 4 motion that turns `up` to +z and rests the part on z = 0.
        supports: Its figures under the rule.
        cost: What the objective ranks by: mm³ for "support", mm² for "contact", mm for "height".
    """

    up: Floats
    transform: Floats
    supports: Supports
    cost: float


@dataclass(frozen=True, eq=False, repr=False)
class Orientation(Pose):
    """The best pose found.

    Attributes:
        original: The figures of the pose that the part was loaded in.
        lower_bound: No allowed pose costs less; None where nothing is proven.
        alternatives: The next best poses, each at least 15° from the others.
    """

    original: Supports
    lower_bound: float | None
    alternatives: tuple[Pose, ...]
    _objective: Objective

    def plot(self) -> Figure:
        """A Plotly figure of the part before and after, and of the cost over the sphere.

        >>> wayup.orient("clamp.stl").plot().write_html("figure.html")
        """
        return draw("orientation", self, self._objective)
