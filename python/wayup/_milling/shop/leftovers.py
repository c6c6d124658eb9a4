"""Why a plan leaves what it does, and the tools that would reach it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ... import _core
from ..._base.marks import CYLINDER
from ..._base.notes import Note
from ..._base.sums import sums
from ..._base.types import Floats, Ints
from ..part.fillets import are_fillets
from ..part.job import Job
from ..schedule import Clamping
from ..tools.kit import Kit
from ..tools.tool import Tool
from ..tools.workpiece import CAUSES, Fragments, Outcome
from .advice import advice_on_cutters
from .search import Choice
from .workholding import Machine

#: This many points are tried for each cause, and a remedy must reach this fraction of them.
_TRIED, _REACHED = 120, 0.9
#: Remedies are given in steps of a tenth of a mm. The search for a radius may fall this far short.
_STEPS_PER_MM, _SHORTFALL = 10, 0.025


def explain(
    job: Job,
    work: _core.Workpiece,
    machine: Machine,
    choice: Choice,
    clampings: list[Clamping],
    left: Fragments,
) -> tuple[Fragments, dict[str, float], list[Note]]:
    """Return what is left with its true causes, the tool sizes that would reach it, and advice."""
    kit = machine.kit
    if machine.grip is not None:
        left = with_grip_blamed(work, left, choice.directions, kit)
    if kit.is_line:
        return left, {}, []

    left = _with_true_causes(job, work, kit, choice, left)
    directions = np.vstack([choice.directions, choice.blocked])
    grips = choice.grips + [None] * len(choice.blocked)
    if job.bends is None:
        return left, _remedies(work, left, job.hole_of, directions, grips, kit), []

    # A thinner flat cutter does nothing for a fillet.
    is_fillet = left.outcomes == Outcome.CORNER
    corners = left.among(is_fillet)
    bends = job.bends[job.surfaces.of_facet[corners.facets]]
    is_fillet[is_fillet] = are_fillets(bends, directions[corners.approaches])
    fillets = left.among(is_fillet)
    if 2 * fillets.areas.sum() > corners.areas.sum():
        is_fillet = left.outcomes == Outcome.CORNER
    remedies = _remedies(work, left.among(~is_fillet), job.hole_of, directions, grips, kit)
    ball = _ball_for(job, work, fillets, directions, grips, kit)
    area = float(fillets.areas.sum())
    return left, remedies, list(advice_on_cutters(job, clampings, left, area, ball))


def _ball_for(
    job: Job,
    work: _core.Workpiece,
    fillets: Fragments,
    directions: Floats,
    grips: Sequence[_core.Grip | None],
    kit: Kit,
) -> tuple[float, float] | None:
    """Return the widest ball end mill that fits the fillets, and the stick-out that they need."""
    surfaces = job.surfaces
    own = fillets.among(surfaces.kind[surfaces.of_facet[fillets.facets]] == CYLINDER)
    if not len(own.facets):
        return None
    radius = float(surfaces.radius[surfaces.of_facet[own.facets]].min())
    diameter = math.floor((2 * radius + _SHORTFALL) * _STEPS_PER_MM) / _STEPS_PER_MM
    if diameter < 1 / _STEPS_PER_MM:
        return None
    holder = max(kit.holder - 2 * kit.clearance, diameter)
    ball = Kit([Tool(diameter, 1, holder, diameter / 2)], kit.clearance).kernels[0]
    position = int(np.argmax(sums(own.approaches, own.areas)))
    own = own.among(own.approaches == position)
    step = len(own.facets) // _TRIED + 1
    facets, points = own.facets[::step], own.points[::step]
    lengths = work.least_lengths(facets, points, directions[position], grips[position], ball)
    if not np.isfinite(lengths).any():
        return None
    return diameter, math.ceil(lengths[np.isfinite(lengths)].max() + kit.clearance - _SHORTFALL)


def _with_true_causes(
    job: Job, work: _core.Workpiece, kit: Kit, choice: Choice, left: Fragments
) -> Fragments:
    """What no position sees is no undercut, if only the tool keeps another direction from it.

    From stock, a groove that is longer than any tool stays one, though its ends are open.
    """
    outcomes, approaches = left.outcomes.copy(), left.approaches.copy()
    for number, direction in enumerate(choice.blocked, len(choice.directions)):
        is_unseen = outcomes == Outcome.UNDERCUT
        if job.from_stock:
            is_long = _lengths_of_faces(job, left, direction) > kit.length
            is_unseen &= ~is_long | (job.hole_of[left.facets] >= 0)
        unseen = np.flatnonzero(is_unseen)
        found = work.outcomes(left.facets[unseen], left.points[unseen], direction, kit.kernels)
        is_told = (found != Outcome.CUT) & (found < Outcome.UNDERCUT)
        outcomes[unseen[is_told]], approaches[unseen[is_told]] = found[is_told], number
    return left._replace(outcomes=outcomes, approaches=approaches)


def _lengths_of_faces(job: Job, left: Fragments, direction: Floats) -> Floats:
    """Return, for each fragment, how far what is left of its face runs along a direction."""
    faces, levels = job.label[left.facets], left.points @ direction
    low, high = np.full((2, job.label.max() + 1), [[np.inf], [-np.inf]])
    np.minimum.at(low, faces, levels)
    np.maximum.at(high, faces, levels)
    return np.asarray(high[faces] - low[faces])


def with_grip_blamed(
    work: _core.Workpiece, left: Fragments, directions: Floats, kit: Kit
) -> Fragments:
    """Blame the grip, and no undercut, if a position would cut it but for that."""
    outcomes = left.outcomes.copy()
    for direction in directions:
        unseen = np.flatnonzero(outcomes == Outcome.UNDERCUT)
        found = work.outcomes(left.facets[unseen], left.points[unseen], direction, kit.kernels)
        outcomes[unseen[found == Outcome.CUT]] = Outcome.HELD
    return left._replace(outcomes=outcomes)


def _remedies(
    work: _core.Workpiece,
    left: Fragments,
    hole_of: Ints,
    directions: Floats,
    grips: Sequence[_core.Grip | None],
    kit: Kit,
) -> dict[str, float]:
    """Return a cutter's diameter for corners and narrows, and the thinnest end mill's length for
    depths.
    """
    mill, drill = kit.thinnest

    def measure(kernel: Callable[..., Floats], fragments: Ints) -> Floats:
        """Return the size that each fragment needs.

        Those in deep corners, which no tool reaches, are left out.
        """
        sizes = [np.empty(0)]
        for position in np.unique(left.approaches[fragments]):
            own = fragments[left.approaches[fragments] == position]
            sizes.append(
                kernel(left.facets[own], left.points[own], directions[position], grips[position])
            )
        return np.concatenate([some[np.isfinite(some)] for some in sizes])

    def radii(facets: Ints, points: Floats, way: Floats, grip: _core.Grip | None) -> Floats:
        return work.greatest_radii(facets, points, way, grip, mill)

    def lengths_for(facets: Ints, points: Floats, way: Floats, grip: _core.Grip | None) -> Floats:
        return np.minimum(
            *(work.least_lengths(facets, points, way, grip, x) for x in (mill, drill))
        )

    found = {}
    for cause in (Outcome.CORNER, Outcome.NARROW, Outcome.DEEP):
        fragments = np.flatnonzero(left.outcomes == cause)
        if not len(fragments):
            continue
        ends = np.cumsum(left.areas[fragments])
        tried = fragments[np.searchsorted(ends, (np.arange(_TRIED) + 0.5) / _TRIED * ends[-1])]
        if cause != Outcome.DEEP:
            radius = np.quantile(measure(radii, tried), 1 - _REACHED, method="lower")
            found[CAUSES[cause]] = (
                math.floor((2 * radius + _SHORTFALL) * _STEPS_PER_MM) / _STEPS_PER_MM
            )
        elif len(lengths := measure(lengths_for, tried)):
            # A hole is of no use unless it is finished.
            in_holes = fragments[hole_of[left.facets[fragments]] >= 0]
            depths = np.einsum(
                "ij,ij->i", left.points[in_holes], directions[left.approaches[in_holes]]
            )
            order = in_holes[np.argsort(depths)]
            bottoms = order[np.unique(hole_of[left.facets[order]], return_index=True)[1]]
            needed = measure(lengths_for, bottoms).max(initial=np.quantile(lengths, _REACHED))
            found[CAUSES[cause]] = float(math.ceil(needed + kit.clearance - _SHORTFALL))
    return {cause: size for cause, size in found.items() if size > 0}
