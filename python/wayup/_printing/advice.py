"""Short sentences for the person at the printer."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .. import _core
from .._base.wording import counted, place, rough
from .._mesh.repair import Speck

#: The nozzle can knock over a part whose centre of mass is within this fraction of its height of
#: the edge of its feet. A square tower reaches it at six times as tall as wide.
_STEADY = 0.08
#: A part may come off the bed with fewer mm² on it than this, or than this fraction of its height
#: squared.
_GRIP_AREA, _GRIP_FRACTION = 20, 0.005
#: With less than this fraction of its height squared on the bed, it has no face there.
_POINT_FRACTION = 1e-5
#: A cup matters from this many mm³. A sealed void also does from this fraction of the part.
CUP_VOLUME, _VOID_FRACTION = 20, 0.001
#: In resin, a level layer matters from this many mm².
_LEVEL_LAYER = 400
#: Drain holes that are listed one by one.
_LISTED = 3


def stands_well(tip_margin: float, height: float, bed_area: float) -> bool:
    return not brim(tip_margin, height, bed_area)


def cannot_stand(tip_margin: float, height: float, bed_area: float) -> bool:
    return bed_area < _POINT_FRACTION * height**2 and tip_margin < _STEADY * height


def brim(tip_margin: float, height: float, bed_area: float) -> list[str]:
    if cannot_stand(tip_margin, height, bed_area):
        return ["Add a brim and supports: it rests on a point or an edge, and cannot stand."]
    if tip_margin < 0:
        cause = f"it would tip, as its centre of mass is {rough(-tip_margin)} mm outside its feet"
    elif tip_margin < _STEADY * height:
        cause = f"it is {rough(height)} mm tall on a narrow footing"
    elif bed_area < max(min(_GRIP_AREA, height**2), _GRIP_FRACTION * height**2):
        cause = f"only {rough(bed_area)} mm² holds it to the bed"
    else:
        return []
    return [f"Add a brim: {cause}."]


def drains(cups: list[_core.Cup], part_volume: float) -> list[str]:
    """Places are in the part's own coordinates."""
    least_void = min(CUP_VOLUME, _VOID_FRACTION * abs(part_volume))
    serious = [x for x in cups if x.volume > (CUP_VOLUME if math.isfinite(x.level) else least_void)]
    serious.sort(key=lambda cup: -cup.volume)
    sentences = [
        f"Add a drain hole at {place(cup.drain)}, as loaded: "
        + (
            f"a cup of {rough(cup.volume)} mm³ would suck at each layer."
            if math.isfinite(cup.level)
            else f"a sealed void would hold {rough(cup.volume)} mm³ of resin."
        )
        for cup in serious[:_LISTED]
    ]
    if rest := serious[_LISTED:]:
        volume = rough(sum(cup.volume for cup in rest))
        sentences.append(f"Drain {counted(len(rest), 'smaller cup')} too, of {volume} mm³ in all.")
    return sentences


def level_layer(level_area: float, peak_section: float) -> list[str]:
    """`level_area` counts both the faces that start a layer and those that end one."""
    if not _LEVEL_LAYER < peak_section < level_area:
        return []
    return [
        f"A level layer of {rough(peak_section)} mm² peels all at once, and may tear off. Tilt the "
        "part if you can, with a drain hole wherever that makes a cup."
    ]


def debris(specks: Sequence[Speck]) -> list[str]:
    if not specks:
        return []
    largest = max(specks, key=lambda speck: speck.size)
    which = "A loose speck" if len(specks) == 1 else f"{len(specks):,} loose specks, the largest"
    return [
        f"{which} {rough(largest.size)} mm across, at {place(largest.place)} as loaded, "
        f"{'is' if len(specks) == 1 else 'are'} debris and played no part in this. Delete any that "
        "the slicer shows below the part."
    ]
