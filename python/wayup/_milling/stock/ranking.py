"""This module ranks sequences of setups. Each key counts only where all before it are equal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.types import Floats
from ..part.job import SQUARE_COSINE, Job
from .beam import FLEXIBLE, MOST_DEFLECTION
from .first_holds import MOST_DIAMETERS
from .holds import ANGLE_FIXTURE, ROTARY, TABLE, Hold, OnPart
from .raw_holds import OnRaw, OnStub
from .request import BAR
from .sides import CHUCK, SOFT_JAWS

#: A plan is incomplete if it leaves this fraction of the surface that some hold reaches.
_MOST_LEFT = 0.1
#: On the table, stock that stands this many times taller than it could lie is on its edge.
_ON_EDGE = 2.0
#: Heights within about this ratio are alike, and so are areas within this fraction of the surface.
_ALIKE_HEIGHTS, _ALIKE_AREAS = 1.15, 0.05
#: Corners and faced flats are told apart more finely.
_ALIKE_CORNERS, _ALIKE_FLATS = 0.005, 0.02
#: What is left is alike to within this fraction of the worth of a setup.
_ALIKE_WORTH = 0.25
#: All else being equal, the part's +z, or else its +x or +y, points away from the jaws.
_UPRIGHT = np.array([2, 1, 4])


class Shortfall(NamedTuple):
    """This is what a sequence leaves. Its areas are fractions of the surface.

    Attributes:
        worth: That of all that is left, in setups.
        cornered: What is left in corners.
        unfaced: The wide flats that are not cut square-on.
        idle: What the first setup leaves to the others.
        late_holes: How many holes it leaves to them.
    """

    worth: float
    area: float
    poor: float
    cornered: float
    unfaced: float
    idle: float
    late_holes: int


class Rank(NamedTuple):
    """The least is the best.

    Attributes:
        is_awkward: A plate stands on its edge, or a figure is not held by its base.
        effort: The setups, and one more for each whole setup's worth that is left.
    """

    is_incomplete: bool
    unsound_holds: int
    is_awkward: bool
    effort: int
    forgone: int
    angle_fixtures: int
    is_a_block: bool
    remnants: int
    is_flexible: bool
    is_askew: bool
    turning_setups: int
    has_tailstock: bool
    necks: int
    height: int
    poor_cuts: int
    corners: int
    idleness: int
    side_milling: int
    late_holes: int
    soft_jaws: int
    small_seats: int
    attitude: float


def rank_of(
    job: Job, holds: Sequence[Hold], left: Shortfall, frame: Floats, base: OnRaw | None
) -> Rank:
    """`frame` has the part's own axes, and `base` is any hold on the base of a figure."""
    first, later = holds[0], [hold for hold in holds if isinstance(hold, OnPart)]
    assert isinstance(first, OnRaw)
    sizes = np.ptp(job.shape.hull_points @ first.raw.frame.T, axis=0)
    if first.mount == ROTARY:  # There it lies lengthwise, and on a table as flat as it can.
        tallness = (1 + sizes.max()) / (1 + first.side.height)
    else:
        tallness = (1 + first.side.height) / (1 + sizes.min())
    is_off_base = base is not None and first.held @ base.held < SQUARE_COSINE
    # A chuck takes about one diameter of a bar.
    longest = (MOST_DIAMETERS + 1) * 2 * first.raw.radius if first.holding == CHUCK else 0
    is_short_bar = first.side.height <= longest
    is_on_edge = first.mount == TABLE and tallness > _ON_EDGE and not is_short_bar
    stub = first if isinstance(first, OnStub) else None
    bend = stub.bend if stub else 0
    seats = sum(1 - hold.side.flat_area / (hold.side.outline_area or 1) for hold in later)
    return Rank(
        is_incomplete=left.area > _MOST_LEFT,
        unsound_holds=sum(hold.fault is not None for hold in holds) + (bend > MOST_DEFLECTION),
        is_awkward=bool(is_on_edge or is_off_base),
        effort=len(holds) + int(left.worth),
        forgone=int(left.worth),
        angle_fixtures=sum(hold.holding == ANGLE_FIXTURE for hold in holds),
        remnants=int(left.worth / _ALIKE_WORTH),
        is_flexible=bend > FLEXIBLE,
        is_askew=bool(np.abs(frame @ first.held).max() < SQUARE_COSINE),
        is_a_block=first.raw.shape != BAR,
        turning_setups=sum(hold.mount != TABLE for hold in holds),
        has_tailstock=first.has_tailstock,
        necks=sum(tab.neck > 0 for tab in stub.tabs) if stub else 0,
        height=round(math.log(tallness, _ALIKE_HEIGHTS)),
        poor_cuts=round(left.poor / _ALIKE_AREAS),
        corners=round(left.cornered / _ALIKE_CORNERS),
        side_milling=round(left.unfaced / _ALIKE_FLATS),
        idleness=round(left.idle / _ALIKE_AREAS),
        late_holes=left.late_holes,
        soft_jaws=sum(hold.holding == SOFT_JAWS for hold in holds),
        small_seats=round(seats / _ALIKE_AREAS),
        attitude=round(float(_UPRIGHT @ first.held), 3),
    )
