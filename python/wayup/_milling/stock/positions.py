"""This module chooses each setup's indexed positions, and the position that each facet goes to."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._base.sums import sums
from ..._base.types import Bools, Floats, Ints
from ..._geometry.partial_cover import cheapest_cover
from ..part.job import SQUARE_COSINE, Job
from ..part.stacks import stack_numbers
from ..shop.candidates import Candidates, Offered
from ..shop.orders import FRACTION_STEPS, position_orders
from ..shop.penalties import FEATURE_WORTH
from ..shop.samples import WHOLE, Samples
from ..shop.search import Choice, choice_of
from ..shop.workholding import Machine
from .holds import TABLE, Hold
from .sequences import Sequence, Sequences

#: A flat of this fraction of the surface is worth a position that faces it.
_LARGE_FLAT = 0.02
#: This fraction is most of a face.
_MOSTLY = 0.6


def choose_positions(candidates: Candidates, search: Sequences, sequence: Sequence) -> Choice:
    """Each setup does all that it can, but for faces that only a later one finishes."""
    samples, chosen = candidates.samples, list[Offered]()
    is_large = samples.face_areas >= _LARGE_FLAT * samples.face_areas.sum()
    facing = FEATURE_WORTH * samples.areas / samples.face_areas[samples.face]
    facing *= samples.is_wide & samples.is_of_a_face & is_large[samples.face]
    normals, count = candidates.job.surfaces.normals[samples.facets], len(samples.face)

    done = search.need_no_cut(sequence[0])
    for turn, number in enumerate(sequence):
        offered = candidates.positions_of(number)
        sets = candidates.sets(offered)
        if search.holds[number].mount != TABLE:
            directions = [position.direction for position in offered]
            is_faced = sets[:, :count] & (
                candidates.directions[directions] @ normals.T > SQUARE_COSINE
            )
            is_due = ~done & ~np.tile(_for_later(samples, search, sequence[turn:]), 3)
            prices = np.append(search.worth.for_positions * is_due, facing * is_due[count:-count])
            costs = candidates.costs[directions]
            kept = np.sort(cheapest_cover(np.hstack([sets, is_faced]), costs, prices))
            offered, sets = [offered[i] for i in kept], sets[kept]
        chosen += offered
        done = done | sets.any(axis=0)
    return choice_of(candidates, list(sequence), chosen)


def _for_later(samples: Samples, search: Sequences, rest: Sequence) -> Bools:
    """Return the points of the faces that the first of `rest` leaves to a later one."""
    is_whole = samples.fractions(search.reaches[list(rest), : len(samples.face)]) >= WHOLE
    is_put_off = (~is_whole[0] & is_whole[1:].any(axis=0))[samples.face] & samples.is_of_a_face
    for number in rest[1:]:
        for facets in search.holds[number].contacts:
            is_put_off &= ~np.isin(samples.facets, facets)
    return np.asarray(is_put_off)


def facet_orders(
    job: Job, samples: Samples, choice: Choice, machine: Machine, holds: list[Hold]
) -> Ints:
    """A stack of holes, or else a face, goes to the first setup that finishes it.

    But a face that jaws will close on goes first to the setups before those jaws.
    """
    first_held = np.full(len(job.label), len(holds))
    for turn, hold in reversed(list(enumerate(holds))):
        for facets in hold.contacts:
            first_held[facets] = turn

    # A tall wall is better faced, but it is no better side-milled from its other end.
    along = choice.directions @ job.surfaces.normals[samples.facets].T
    is_faced = (choice.cut & (along > SQUARE_COSINE)).any(axis=0)
    is_clean = choice.clean | (samples.is_wide & (along <= job.grazing_sine) & ~is_faced)

    def keys_of(fractions_of: Callable[[Bools], Floats]) -> list[Floats]:
        cut, clean = fractions_of(choice.cut), fractions_of(is_clean & choice.cut)
        # A face that must be shared anyway goes to the first setup that does most of it.
        whole = np.where(cut.max(axis=1, keepdims=True) >= WHOLE, WHOLE, _MOSTLY)
        enough = np.where(job.hole_of[job.wanted, None] >= 0, 1, whole)
        cut, clean = np.minimum(cut / enough, 1), np.minimum(clean / whole, 1)
        return [
            np.broadcast_to(-1.0 * choice.turns, cut.shape),
            np.floor(FRACTION_STEPS * cut),
            np.floor(FRACTION_STEPS * clean),
            _finishes_stack(job, samples, choice),
            (choice.turns < first_held[job.wanted, None]).astype(np.float64),
        ]

    return position_orders(job, samples, choice, machine, keys_of)


def _finishes_stack(job: Job, samples: Samples, choice: Choice) -> Floats:
    """Return 1 for each wanted facet and position that cuts all that any does of the holes on that
    axis.
    """
    stack_of = np.append(stack_numbers(job.surfaces), -1)[job.hole_of] + 1
    misses = choice.cut.any(axis=0) & ~choice.cut
    counts = [sums(stack_of[samples.facets], row * 1.0, stack_of.max() + 1) for row in misses]
    own = stack_of[job.wanted]
    return np.asarray((np.transpose(counts)[own] == 0) * (own > 0)[:, None] * 1.0)
