"""Sentences for a plan's note, where another way to hold the part would serve better."""

from __future__ import annotations

import numpy as np

from ..._base.types import Floats
from ..part.job import SQUARE_COSINE, Job
from ..schedule import Schedule


def advice_on_holding(job: Job, schedule: Schedule, grip: float, *, is_rotary: bool) -> str:
    """A rotary axis holds a plate by its edge. Flat, it needs room for a grip on each side."""
    lines = np.array([cut.direction for clamping in schedule.clampings for cut in clamping.cuts])
    is_plate = len(lines) > 0 and (np.abs(lines @ lines[0]) > SQUARE_COSINE).all()
    if is_rotary and is_plate:
        lighter = _lighter_grip(job, lines[0], grip)
        proviso = f", with {lighter}" if lighter else ""
        return f" Every stop is along one line, so a travel of 0 would hold it flat{proviso}."
    if not is_rotary and (lighter := _lighter_grip(job, job.own_directions[0], grip)):
        return f" Lying flat, its middle is in the jaws from both sides: try {lighter}."
    return ""


def _lighter_grip(job: Job, line: Floats, grip: float) -> str:
    """Empty if the two grips along this line do not overlap."""
    half = float(np.ptp(job.shape.hull_points @ line)) / 2
    return f"a grip of at most {half:.3g} mm" if grip > half + job.shape.solid.rounding else ""
