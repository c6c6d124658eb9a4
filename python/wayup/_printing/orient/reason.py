"""This says in a few words why the chosen pose beat the loaded one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._base.types import Floats
from ..._base.wording import counted, number, rough
from ..._geometry.rotations import Z
from ..printability import Printability
from ..stability import Footings, footings
from ..supports import Supports, survey
from .score import Score

#: A value is worth naming if one pose's is this many times the other's.
_CLEARLY = 1.2
_NEARLY_AS_GOOD = "it is nearly as good"

Findings = tuple[Supports, Printability]


def why_rotated(score: Score, up: Floats, loaded: Findings, chosen: Findings) -> str:
    """Return a clause to follow "As loaded,". The loaded pose meets the constraints."""
    (before, _), (after, _) = loaded, chosen
    if score.name == "auto":
        ups = np.array([Z, up])
        if not score.is_on_supports:
            feet = footings(score.shape, ups, score.rule)
            return next(_on_the_bed(loaded, chosen, feet), _NEARLY_AS_GOOD)
        level_areas = survey(score.shape, ups, score.rule).level_area
        return next(_in_resin(loaded, chosen, level_areas), _NEARLY_AS_GOOD)
    if score.name in ("time", "strength"):
        if not (score.is_on_supports or score.stands(Z)):
            return "it would tip over"
        if score.measure(Z, _rough(score, Z))[0] <= score.measure(up, _rough(score, up))[0]:
            return f"only {rough(before.bed_area)} mm² rests on the bed"
        return "it takes longer" if score.name == "time" else "it would snap sooner between layers"
    key, what, unit = {
        "support": ("volume", "its support volume", "mm³"),
        "contact": ("contact_area", "its contact area", "mm²"),
        "height": ("height", "its height", "mm"),
    }[score.name]
    old, new = getattr(before, key), getattr(after, key)
    if old > new:
        return f"{what} is {number(old)} {unit}, against {number(new)}"
    if score.is_on_supports or before.bed_area >= after.bed_area:
        return "more of it hangs at or near the overhang limit"
    return f"only {rough(before.bed_area)} mm² rests on the bed"


def _rough(score: Score, up: Floats) -> float:
    return float(score.estimate(up[None])[0][0])


def _on_the_bed(loaded: Findings, chosen: Findings, feet: Footings) -> Iterator[str]:
    (before, was), (after, now) = loaded, chosen
    if feet.stands[1] and not feet.stands[0]:
        yield "it would tip over"
    if was.verdict == "needed" != now.verdict:
        yield "it needs supports"
    if after.bed_area > _CLEARLY * before.bed_area:
        yield _against("{} mm² rests on the bed", before.bed_area, after.bed_area)
    if was.verdict == "needed" and before.volume > _CLEARLY * after.volume:
        yield _against("it needs {} mm³ of support", before.volume, after.volume)
    if before.overhang_area > _CLEARLY * after.overhang_area:
        yield _against("{} mm² overhangs", before.overhang_area, after.overhang_area)
    if feet.tip_margin[1] > _CLEARLY * feet.tip_margin[0]:
        yield "its feet are closer together"


def _in_resin(loaded: Findings, chosen: Findings, level_areas: Floats) -> Iterator[str]:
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
