"""What can be proven of a plan with a tool or a grip: from its holes, and from being held."""

from __future__ import annotations

import math

import numpy as np

from ..._geometry.directions import distinct
from ..part.job import Job
from ..schedule import Clamping
from ..tools.tool import Shares

#: Axes that are this many degrees apart, or out of one plane, are so beyond any grazing.
_APART = 5


def simple_bound(
    job: Job, clampings: list[Clamping], left: Shares, travel: float | None, grip: float | None
) -> int:
    """`travel` is None on a 3+2 machine."""
    if len(clampings) <= 1:
        return len(clampings)
    shape, bound = job.shape, 1
    cut = np.concatenate([stop.facets for clamping in clampings for stop in clamping.cuts])

    # Any grip holds a corner of the hull, and all near it. If that is always cut, one cannot do.
    if grip:
        from scipy.spatial import KDTree

        whole = np.setdiff1d(cut, left.facets)
        near = KDTree(shape.vertices[np.unique(shape.faces[whole])])
        bound += bool(near.query(shape.hull_points)[0].max() < grip)

    # Each hole that is cut needs its axis.
    axes = job.surfaces.hole_axes[cut]
    axes = np.unique(axes[axes.any(axis=1)], axis=0)
    axes = axes[distinct(axes, _APART, len(axes), lines=True)]
    if travel == 0:
        return max(bound, len(axes))
    if travel is not None and len(axes) >= 3:
        off_plane = np.linalg.svd(axes)[1][-1] / math.sqrt(len(axes))
        return max(bound, 1 + bool(off_plane > math.sin(math.radians(_APART))))
    return bound
