"""This module chooses the indexed position and the tool that each facet goes to first."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ... import _core
from ..._base.sums import sums
from ..._base.types import Bools, Floats, Ints
from ..part.job import SQUARE_COSINE, Job
from ..tools.kit import Kind, Kit
from .samples import WHOLE, Samples
from .search import Choice
from .workholding import Machine

#: Shares of a face are equal on a scale of this many steps, and so are cosines on one of this many.
FRACTION_STEPS, _COSINE_STEPS = 20, 1000
#: Tools are tried this many mm inside the corners of facets, where a face is tightest; but at most
#: this fraction of the way to the middle.
_INSET, _MOST_INSET = 0.1, 0.3


#: This takes a function that gives the fraction of each facet's face which each position has of
#: some points. It returns keys to sort the positions by: the last counts most, and more is better.
Keys = Callable[[Callable[[Bools], Floats]], list[Floats]]


def position_orders(
    job: Job, samples: Samples, choice: Choice, machine: Machine, keys_of: Keys | None = None
) -> Ints:
    """Return, for each wanted facet, the positions that may cut it.

    The best comes first, and -1 pads the row. Of positions that `keys_of` finds equal, the squarest
    is best.
    """
    wanted, directions = job.wanted, choice.directions
    if not len(directions):
        return np.empty((len(wanted), 0), dtype=np.int64)
    face, areas = samples.face_of_facet[wanted], job.shape.areas[wanted]
    is_wide, is_grouped = job.is_wide[wanted, None], job.is_grouped[wanted, None]

    def fractions_of(points: Bools) -> Floats:
        """Return the fraction of each facet's face that each position serves.

        A facet that is of no sampled face has none.
        """
        return np.asarray(np.vstack([samples.fractions(points).T, np.zeros(len(directions))])[face])

    # A face goes first to the position that cuts most of it cleanly; then most of it; then
    # squarest.
    fractions, normals = fractions_of(choice.served), job.surfaces.normals[wanted]
    along, is_whole = normals @ directions.T, fractions >= WHOLE
    totals = np.column_stack([sums(face + 1, column * areas) for column in normals.T])
    mean_normals = totals[face + 1] / sums(face + 1, areas)[face + 1, None]
    is_feature = is_wide | (job.hole_of[wanted, None] >= 0)
    keys = [_COSINE_STEPS * np.where(is_whole, mean_normals @ directions.T, along)]
    if keys_of:
        keys += keys_of(fractions_of)
    else:
        keys.append(FRACTION_STEPS * np.where(is_feature, fractions, is_whole))
        keys.append(FRACTION_STEPS * fractions_of(choice.clean & choice.cut))
    orders = np.lexsort(-np.rint(keys))

    # A slanting position, or any for a group, must have been chosen for the face.
    is_oblique = is_wide & (along > job.grazing_sine) & (along <= SQUARE_COSINE)
    is_unasked = (is_oblique | is_grouped) & (fractions == 0) & (face >= 0)[:, None]
    is_barred = np.take_along_axis(is_unasked, orders, axis=1)
    is_barred[:, 1:] |= is_grouped & (machine.grip is None)
    allowed_first = np.argsort(is_barred, axis=1, kind="stable")
    return np.take_along_axis(np.where(is_barred, -1, orders), allowed_first, axis=1)


def corner_points(job: Job, facets: Ints) -> tuple[Ints, Floats]:
    """Return a point just inside each corner of each facet, with the facet of each."""
    corners = job.shape.vertices[job.shape.faces[facets]]
    inward = corners.mean(axis=1, keepdims=True) - corners
    lengths = np.maximum(np.linalg.norm(inward, axis=2, keepdims=True), _INSET / _MOST_INSET)
    return np.repeat(facets, 3), (corners + inward * _INSET / lengths).reshape(-1, 3)


def preferred_tools(
    job: Job, work: _core.Workpiece, kit: Kit, choice: Choice, positions: Ints
) -> Ints:
    """Return, for each wanted facet, the kit's row of the largest tool that finishes its face.

    `positions` are the facets' first. What that tool fails to cut goes to any other that can.
    """
    preferred = np.full(len(job.wanted), kit.by_preference[0])
    if len(set(kit.tools)) <= 1:
        return preferred
    rows = kit.by_preference
    tools = [kit.kernels[row] for row in rows]
    for number, (direction, grip) in enumerate(zip(choice.directions, choice.grips, strict=True)):
        own = np.flatnonzero(positions == number)
        facets, points = corner_points(job, job.wanted[own])
        needed = work.first_to_cut(facets, points, direction, grip, tools, True)
        # What only a stand-in cuts, such as an odd countersink, does not decide for the whole hole.
        needed[np.equal(kit.kinds, Kind.ANY_DRILL)[rows[needed]]] = 0
        preferred[own] = rows[latest_of_face(job, facets, needed)[job.wanted[own]]]
    return preferred


def latest_of_face(job: Job, facets: Ints, places: Ints) -> Ints:
    """Return, for each facet, the latest place in a list of tools that its face needs."""
    of_face = np.zeros(job.label.max() + 1, dtype=np.int64)
    np.maximum.at(of_face, job.label[facets], places)
    return np.asarray(of_face[job.label])
