"""Why the chosen pose beat the loaded one, in a few words."""

from __future__ import annotations

from collections.abc import Iterator

from ..._base.types import Floats
from ..._base.wording import counted, number, rough
from ..printability import Printability
from ..supports import Supports

#: A figure is worth naming if one pose's is this many times the other's.
_CLEARLY = 1.2
_NEARLY_AS_GOOD = "it is nearly as good"

Figures = tuple[Supports, Printability]


def why_turned(objective: str, level_areas: Floats | None, loaded: Figures, chosen: Figures) -> str:
    """It completes "As loaded, ...". The loaded pose meets the constraints.

    `level_areas` are those of the two poses if they are lifted, and otherwise None.
    """
    (before, _), (after, _) = loaded, chosen
    if objective == "auto":
        if level_areas is None:
            return next(_on_the_bed(loaded, chosen), _NEARLY_AS_GOOD)
        return next(_in_resin(loaded, chosen, level_areas), _NEARLY_AS_GOOD)
    key, what, unit = {
        "support": ("volume", "its support volume", "mm³"),
        "contact": ("contact_area", "its contact area", "mm²"),
        "height": ("height", "its height", "mm"),
    }[objective]
    old, new = getattr(before, key), getattr(after, key)
    if old > new:
        return f"{what} is {number(old)} {unit}, against {number(new)}"
    if level_areas is not None or before.bed_area >= after.bed_area:
        return "more of it hangs at or near the overhang limit"
    return f"only {rough(before.bed_area)} mm² rests on the bed"


def _on_the_bed(loaded: Figures, chosen: Figures) -> Iterator[str]:
    (before, was), (after, now) = loaded, chosen
    assert was.tip_margin is not None
    assert now.tip_margin is not None
    if was.tip_margin < 0 <= now.tip_margin:
        yield "it would tip over"
    if was.verdict == "needed" != now.verdict:
        yield "it needs supports"
    if after.bed_area > _CLEARLY * before.bed_area:
        yield _against("{} mm² rests on the bed", before.bed_area, after.bed_area)
    if was.verdict == "needed" and before.volume > _CLEARLY * after.volume:
        yield _against("it needs {} mm³ of support", before.volume, after.volume)
    if before.overhang_area > _CLEARLY * after.overhang_area:
        yield _against("{} mm² overhangs", before.overhang_area, after.overhang_area)
    if now.tip_margin > _CLEARLY * was.tip_margin:
        yield "its feet are closer together"


def _in_resin(loaded: Figures, chosen: Figures, level_areas: Floats) -> Iterator[str]:
    (before, was), (after, now) = loaded, chosen
    if was.trapped_volume > _CLEARLY * now.trapped_volume + 1:
        yield f"it traps {rough(was.trapped_volume)} mm³ in a suction cup"
    if was.peak_section > _CLEARLY * now.peak_section:
        yield _against("its largest layer is {} mm²", was.peak_section, now.peak_section)
    if level_areas[0] > _CLEARLY * level_areas[1]:
        yield _against("{} mm² lies level with the plate", *level_areas)
    if before.contact_area > _CLEARLY * after.contact_area:
        yield _against("supports touch {} mm²", before.contact_area, after.contact_area)
    if before.volume > _CLEARLY * after.volume:
        yield _against("it needs {} mm³ of support", before.volume, after.volume)
    if len(was.islands) > _CLEARLY * len(now.islands):
        yield f"it has {counted(len(was.islands), 'island')}, against {len(now.islands)}"


def _against(clause: str, loaded: float, chosen: float) -> str:
    return f"{clause.format(rough(loaded))}, against {rough(chosen)}"
