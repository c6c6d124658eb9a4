"""This module tries a sequence roughly, to spare the time of measuring one that must fail.

Every end mill is taken at its full length, down to the lowest point that its position serves. So
stock that is in the jaws' way here would be in the replay too.
"""

from __future__ import annotations

import numpy as np

from ..part.job import Job
from ..shop.samples import Samples
from ..shop.search import Choice
from ..tools.kit import Kind, Kit
from .cutting import clearing, meets_waste
from .holds import ROTARY, Hold
from .raw_holds import OnRaw

#: A face may go this fraction of the part's size lower than its lowest sample point.
_UNSAMPLED = 0.005
#: So many of the longest end mills clear about all that any do.
_MILLS = 3


def first_to_fail(
    job: Job, kit: Kit, samples: Samples, choice: Choice, holds: list[Hold]
) -> int | None:
    """Return the first setup that has too little to do, or whose jaws would meet stock."""
    counts = np.bincount(choice.turns, minlength=len(holds))
    for turn, hold in enumerate(holds):
        if counts[turn] < (2 if hold.mount == ROTARY else turn == 0):
            return turn
    first = holds[0]
    assert isinstance(first, OnRaw)
    if len(holds) <= 2:  # These seldom fail.
        return None

    mills = [tool for tool, kind in zip(kit.tools, kit.kinds, strict=True) if kind == Kind.MILL]
    mills = sorted(mills, key=lambda tool: (-tool.length, tool.diameter))[:_MILLS]
    stock = first.stock
    for turn, hold in enumerate(holds):
        if meets_waste(stock, hold):
            return turn
        for number in np.flatnonzero(choice.turns == turn):
            direction, served = choice.directions[number], choice.served[number]
            lowest = (samples.points[served] @ direction).min(initial=np.inf)
            floor = lowest - _UNSAMPLED * job.shape.diagonal
            clearings = np.array([clearing(tool, tool.length, floor, kit) for tool in mills])
            stock = stock.after_cut(
                direction, hold.fixture_solid, None, clearings, np.empty((0, 4))
            )
        for side in first.ends if turn == 0 else ():
            stock = stock.after_sawing(side.held, side.extreme)
    return None
