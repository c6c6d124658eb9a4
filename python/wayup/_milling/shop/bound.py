"""This module bounds the setups of a plan with a tool or a grip, by its holes and its grip."""

from __future__ import annotations

import math

import numpy as np

from ..._base.types import Ints
from ..._geometry.directions import distinct
from ..part.job import Job
from ..schedule import Clamping
from ..tools.workpiece import Fragments
from .workholding import Machine

#: Axes that are this many degrees apart, or out of one plane, cannot be joined by any grazing.
_APART = 5
#: A hole's floor, cone or shoulder has this much of its normal along the axis.
_FLOOR = 0.1


def simple_bound(job: Job, machine: Machine, clampings: list[Clamping], left: Fragments) -> int:
    if len(clampings) <= 1:
        return len(clampings)
    cut = np.concatenate([position.facets for clamping in clampings for position in clamping.cuts])
    bound = 1 + _must_let_go(job, machine, np.setdiff1d(cut, left.facets))
    return bound if machine.tilt is not None else max(bound, _for_holes(job, cut, machine.travel))


def _must_let_go(job: Job, machine: Machine, whole: Ints) -> bool:
    """Say whether every way to hold the part covers some of these facets, which are wholly cut."""
    from scipy.spatial import KDTree

    shape = job.shape
    if job.from_stock:  # With nothing skipped, whichever side is held has a carrier to cut off.
        return len(job.wanted) == int(np.count_nonzero(shape.areas))
    if not machine.grip:
        return False
    # Any grip holds a corner of the hull, and all near it.
    near = KDTree(shape.vertices[np.unique(shape.faces[whole])])
    return bool(near.query(shape.hull_points)[0].max() < machine.grip)


def _for_holes(job: Job, cut: Ints, travel: float) -> int:
    """Return the bound from holes.

    Each that is cut needs its axis, and each floor needs the end that it faces.
    """
    facets = cut[job.surfaces.hole_of[cut] >= 0]
    axes = job.surfaces.hole_axes[facets]
    lines = np.unique(axes, axis=0)
    lines = lines[distinct(lines, _APART, len(lines), lines=True)]
    if travel > 0:
        off_plane = np.linalg.svd(lines)[1][-1] / math.sqrt(len(lines)) if len(lines) >= 3 else 0
        return 1 + bool(off_plane > math.sin(math.radians(_APART)))

    facing = np.einsum("ij,ij->i", job.surfaces.normals[facets], axes)
    ends = (axes * np.sign(facing)[:, None])[np.abs(facing) > _FLOOR] @ lines.T
    is_along = math.cos(math.radians(_APART / 2))
    return len(lines) + int(((ends > is_along).any(axis=0) & (ends < -is_along).any(axis=0)).sum())
