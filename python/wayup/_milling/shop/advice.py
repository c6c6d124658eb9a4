"""This module adds notes to a plan where another cutter or other workholding would serve better."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._base.notes import Note
from ..._base.types import Floats
from ..part.job import SQUARE_COSINE, Job
from ..schedule import Clamping
from ..tools.workpiece import Fragments, Outcome
from .workholding import Machine

#: An area of fewer mm² than this is not worth a note.
_WORTH_A_WORD = 5
#: A flat slants if its normal has between these fractions along the tool.
_SLANTS = (0.05, 0.95)
#: An undercut takes a dovetail cutter if this fraction of it slants, and a lollipop if this is
#: curved.
_DOVETAIL_FRACTION, _LOLLIPOP_FRACTION = 0.25, 0.5


def advice_on_cutters(
    job: Job,
    clampings: list[Clamping],
    left: Fragments,
    fillet_area: float,
    ball: tuple[float, float] | None,
) -> Iterator[Note]:
    """Name the cutters that would reach what is left, of which `fillet_area` is in fillets.

    `ball` has the diameter and the stick-out of an end mill for those, if they are known.
    """
    if cutter := _cutter_for_undercuts(job, clampings, left):
        yield Note("no-tool", f"The undercut needs a {cutter} cutter, if one can get to it.")
    if fillet_area >= _WORTH_A_WORD:
        text = "Its concave fillets need a ball or a bull-nose end mill of their radius or less."
        if ball:
            text += " A ball of at most Ø{:g} would do, if it stands out at least {:g} mm.".format(
                *ball
            )
        yield Note("no-tool", text)


def _cutter_for_undercuts(job: Job, clampings: list[Clamping], left: Fragments) -> str | None:
    """Return the cutter that an undercut needs, as judged from the position that cuts most."""
    surfaces = job.surfaces
    is_open = (job.hole_of[left.facets] < 0) & ~np.isin(left.facets, job.shape.repaired.void_facets)
    left = left.among((left.outcomes == Outcome.UNDERCUT) & is_open)
    if not clampings or (area := left.areas.sum()) < _WORTH_A_WORD:
        return None
    way = max((cut for x in clampings for cut in x.cuts), key=lambda cut: cut.area).direction
    along = np.abs(surfaces.normals[left.facets] @ way)
    slants = (along > _SLANTS[0]) & (along < _SLANTS[1])
    is_flat = surfaces.is_flat[surfaces.of_facet[left.facets]]
    if left.areas @ (slants & is_flat) > _DOVETAIL_FRACTION * area:
        return "dovetail"
    return "lollipop" if left.areas @ slants > _LOLLIPOP_FRACTION * area else "T-slot"


def advice_on_workholding(job: Job, machine: Machine, clampings: list[Clamping]) -> Iterator[Note]:
    """A rotary axis holds a plate by its edge.

    To lie flat, it needs room for a grip on each side.
    """
    if machine.grip is None or machine.tilt is not None:
        return
    grip = machine.grip
    lines = np.array([cut.direction for clamping in clampings for cut in clamping.cuts])
    is_plate = len(lines) > 0 and (np.abs(lines @ lines[0]) > SQUARE_COSINE).all()
    if machine.leans and is_plate:
        lighter = _lighter_grip(job, lines[0], grip)
        proviso = f", with {lighter}" if lighter else ""
        text = f"Every cut is along one line, so a travel of 0 would hold it flat{proviso}."
        yield Note("workholding", text)
    elif not machine.leans and (lighter := _lighter_grip(job, job.feature_directions[0], grip)):
        text = f"Lying flat, its middle is in the jaws from both sides: try {lighter}."
        yield Note("workholding", text)


def _lighter_grip(job: Job, line: Floats, grip: float) -> str:
    """Describe a grip that would do, or return nothing if the two grips along this line do not
    overlap.
    """
    half = float(np.ptp(job.shape.hull_points @ line)) / 2
    return f"a grip of at most {half:.3g} mm" if grip > half + job.shape.solid.rounding else ""
