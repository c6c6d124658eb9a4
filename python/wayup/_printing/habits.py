"""These factors relate a part's measured geometry to what a slicer makes of it.

benchmarks/fit_habits.py chooses them. They are in the order of cpp/estimate's structs.
"""

from __future__ import annotations

from typing import NamedTuple


class FilamentHabits(NamedTuple):
    """The first twelve give volumes, and the rest give times."""

    walls: float = 0.986
    skin: float = 1.05
    skin_margin: float = 4.3  #: The skin is anchored in the infill beside it.
    sloping_skin: float = 0.056  #: A strip of skin is widened to whole lines.
    bridge_flow: float = 0.01  #: Bridges are thicker than other lines.
    infill: float = 1.09
    infill_anchors: float = 0.357  #: Infill runs along this fraction of the walls.
    support: float = 0.456
    support_grid: float = 0.449
    support_outline: float = 0.898  #: Support lines are joined along this much of their outline.
    interface: float = 0.312
    support_foot: float = 0.746
    wall_time: float = 1.03
    skin_run: float = 0.498  #: A line of skin is this fraction of the layer's mean chord.
    strip_run: float = 0.357  #: In a strip it is this many mm.
    bridge_time: float = 0.142
    infill_run: float = 0.319
    wavy_run: float = 1.04  #: Wavy infill slows about once in this many of its periods.
    support_run: float = 0.568
    travel_span: float = 0.1  #: A travel is this fraction of the layer's diagonal.
    loop_travels: float = 1.98
    island_travels: float = 2.5
    strip_travels: float = 0.011
    infill_travels: float = 0.002
    support_travels: float = 0.048
    start_seconds: float = 19.7


class ResinHabits(NamedTuple):
    overhang_sine: float = 0.5  #: Posts go under facets whose normals point down by more than this.
    posts: float = 0.099
    rim_posts: float = 0.042
    tips: float = 0.856
    pad: float = 0.161
    pad_rim: float = 0.444


FILAMENT, RESIN = FilamentHabits(), ResinHabits()
