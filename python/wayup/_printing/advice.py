"""This module has short sentences for the person at the printer."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._base.notes import Note
from .._base.types import Floats
from .._base.wording import counted, place, rough
from .._mesh.repair import Speck
from .._mesh.shape import Shape
from .stability import Footings, Stability

#: A cup matters from this many mm³. A sealed void also does from this fraction of the part.
CUP_VOLUME, _VOID_FRACTION = 20, 0.001
#: In resin, a level layer matters from this many mm².
_LEVEL_LAYER = 400
#: A face is level within 5°, and counts if it is this fraction of the layer.
_LEVEL_COSINE, _LEAST_FACE = math.cos(math.radians(5)), 0.05
#: This many drain holes are listed one by one.
_LISTED = 3


OWN_SUPPORTS = Note("pre-supported", "It has its own raft and supports, so leave the slicer's off.")


def brim(feet: Footings, pose: int) -> list[Note]:
    """Return the advice on a brim for one of the poses, if it needs one."""
    stability = feet.stability[pose]
    if stability == Stability.FIRM:
        return []
    if stability == Stability.BALANCED:
        text = "Add a brim and supports: it rests on a point or an edge, and cannot stand."
        return [Note("needs-brim", text)]
    if stability in (Stability.TIPS, Stability.LEANS):
        outside = rough(-feet.tip_margin[pose])
        cause = f"it would tip, as its centre of mass is {outside} mm outside its feet"
    elif feet.is_top_heavy[pose]:
        cause = f"it is {rough(feet.height[pose])} mm tall on a narrow footing"
    else:
        cause = f"only {rough(feet.bed_area[pose])} mm² holds it to the bed"
    return [Note("needs-brim", f"Add a brim: {cause}.")]


def drains(cups: list[_core.Cup], part_volume: float) -> list[Note]:
    """Return the advice on drain holes. Their places are in the part's own coordinates."""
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
    return [Note("drain-hole", text) for text in sentences]


def level_layer(shape: Shape, up: Floats, peak_section: float) -> list[Note]:
    """Warn of a large level layer, which flat faces both start and end.

    The crown of a dome is no such face, since it is as level in every other pose.
    """
    if peak_section <= _LEVEL_LAYER:
        return []
    is_level = np.abs(shape.normals @ up) > _LEVEL_COSINE
    if shape.areas @ is_level <= peak_section:
        return []
    faces = np.bincount(shape.flat_faces, shape.areas * is_level)
    if faces[faces > _LEAST_FACE * peak_section].sum() <= peak_section:
        return []
    text = (
        f"A level layer of {rough(peak_section)} mm² peels all at once, and may tear off. Tilt the "
        "part if you can, with a drain hole wherever that makes a cup."
    )
    return [Note("level-layer", text)]


def debris(specks: Sequence[Speck]) -> list[Note]:
    if not specks:
        return []
    largest = max(specks, key=lambda speck: speck.size)
    which = "A loose speck" if len(specks) == 1 else f"{len(specks):,} loose specks, the largest"
    text = (
        f"{which} {rough(largest.size)} mm across, at {place(largest.place)} as loaded, "
        f"{'is' if len(specks) == 1 else 'are'} debris and played no part in this. Delete any that "
        "the slicer shows below the part."
    )
    return [Note("debris", text)]
