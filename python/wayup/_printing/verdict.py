"""This module decides whether a pose on the bed needs supports, and where, from the trouble with
each patch.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from .._base.notes import Note
from .._base.types import Floats
from .._base.wording import counted, rough

Verdict = Literal["none", "maybe", "needed"]

#: A patch with more mm² than this unsupported is too large to get by with sagging.
SMALL_PATCH = 50
#: So are more mm² than this in all, however they are divided.
_MOST_IN_ALL = 100
#: Overhang that stands far out falls, from this many mm² in one patch or this many in all of them.
_FAR_IN_ONE, _FAR_IN_ALL = 6, 25
#: Fewer mm² than this are nothing: it is the tolerance of the samples.
_NOTHING = 1
#: Heights are given as one value if they lie within this many mm.
_ONE_HEIGHT = 1


class Troubles(NamedTuple):
    """This has one entry for each patch of overhang that is not all self-supporting.

    Patches within 1 mm of each other count as one. Areas are in mm².
    """

    area: Floats  #: This is the area that is not self-supporting.
    #: This is the part of that which stands out more than 3 mm past the rule's ledge.
    far_area: Floats
    crossed_area: Floats  #: This area is bridged, but no one direction bridges it all.
    propped_area: Floats  #: This area is bridged, but only by lines that end on a prop.
    lowest: Floats
    highest: Floats


def judge(troubles: Troubles, island_levels: Floats) -> tuple[Verdict, list[Note]]:
    """Return the verdict, and its sentence if it has one."""
    area = float(troubles.area.sum())
    least_far = 0 if troubles.far_area.sum() > _FAR_IN_ALL else _FAR_IN_ONE
    falls = (troubles.area > SMALL_PATCH) | (troubles.far_area > least_far)
    is_widespread = troubles.area[~falls].sum() > _MOST_IN_ALL
    if len(island_levels) or falls.any() or is_widespread:
        worst = falls if falls.any() and not is_widespread else troubles.area > 0
        levels = np.append(troubles.lowest[worst], troubles.highest[worst])
        return "needed", [turn_supports_on(area, len(island_levels), levels, island_levels)]

    causes = []
    for what, areas in (
        ("{} mm² may sag {}", troubles.area),
        ("the bridges {1} need several directions, and may sag", troubles.crossed_area),
        ("the bridges {1} end on a modelled support, and may sag", troubles.propped_area),
    ):
        if areas.sum() > _NOTHING:
            levels = np.append(troubles.lowest[areas > 0], troubles.highest[areas > 0])
            causes.append(what.format(rough(areas.sum()), _heights(levels)))
    if not causes:
        return "none", []
    return "maybe", [
        Note("may-sag", f"Should print without supports, though {', and '.join(causes)}.")
    ]


def turn_supports_on(
    area: float, islands: int, levels: Floats | None = None, island_levels: Floats | None = None
) -> Note:
    """Return the advice to turn supports on.

    Without `levels`, as for a part on supports, it names no heights.
    """
    causes = []
    if area >= _NOTHING:
        causes.append(f"{rough(area)} mm² hangs unsupported {_heights(levels)}".strip())
    if islands:
        start = "1 island starts" if islands == 1 else f"{counted(islands, 'island')} start"
        causes.append(f"{start} in mid-air {_heights(island_levels)}".strip())
    cause = ", and ".join(causes) or "it is lifted off the plate"
    return Note("needs-supports", f"Turn supports on: {cause}.")


def _heights(levels: Floats | None) -> str:
    if levels is None:
        return ""
    low, high = (rough(round(float(x), 2)) for x in (levels.min(), levels.max()))
    if low == high or np.ptp(levels) <= _ONE_HEIGHT:
        return f"at a height of {low} mm"
    return f"between heights of {low} and {high} mm"
