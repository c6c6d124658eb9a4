"""This recognises a model that was saved with its supports: a raft, and thin posts on it."""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from .._base.types import Floats
from .._geometry.directions import resting_directions
from .._geometry.rotations import Z
from .._mesh.shape import Shape

#: A raft is the underside as loaded, to 0.1°, or one of this many largest facets of the hull.
_LEVEL_COSINE, _SIDES_TRIED = math.cos(math.radians(0.1)), 2
#: The posts are looked for between these heights above the plate, every so many mm.
_LOWEST, _HIGHEST, _STEP = 0.5, 10.0, 0.25
#: No resin printer is this many mm tall.
_TALLEST = 1000
#: There are at least this many posts. The raft, and the part, each have this many times their area.
_FEWEST_POSTS, _THINNING = 4, 1.5
#: They stay that thin for at least this many mm, which the webs of a perforated wall do not.
_SHORTEST = 2.0
#: A post is at most this many mm thick. If it is over the second, it must taper to a tip.
_THICKEST, _THICKEST_UNTAPERED = 2.5, 1.25
#: A tip is under this fraction of its post's thickness.
_TIP = 0.7
#: Thickness is measured on at most this many facets, and from this many mm inside the surface.
_MOST_RAYS, _INSIDE = 20_000, 1e-3


def find_raft(shape: Shape) -> Floats | None:
    """Return the direction that is up for a pre-supported model, or None for any other model."""
    others = (up for up in resting_directions(shape, _SIDES_TRIED) if up[2] < _LEVEL_COSINE)
    return next((up for up in (Z, *others) if stands_on_posts(shape, up)), None)


def stands_on_posts(shape: Shape, up: Floats) -> bool:
    """Say whether, with this unit direction up, all of the part is held above a raft by posts."""
    levels = shape.hull_points @ up
    height = float(np.ptp(levels))
    if not _LOWEST + _SHORTEST < height < _TALLEST:
        return False
    count = math.ceil(height / _STEP)
    areas = _core.section_areas(shape.solid, up, count)
    middles = (np.arange(count) + 0.5) * height / count
    sought = np.where((middles > _LOWEST) & (middles < _HIGHEST), areas, np.inf)
    # Posts that end in tips at one height are narrowest there, so their shafts are tried too.
    runs = np.lib.stride_tricks.sliding_window_view(sought, round(_SHORTEST / _STEP))
    start = int(np.argmin(runs.max(axis=1)))
    heights = shape.vertices @ up - levels.min()
    return any(
        _are_posts(shape, areas, at, heights - middles[at])
        for at in {int(np.argmin(sought)), start + int(np.argmax(runs[start]))}
    )


def _are_posts(shape: Shape, areas: Floats, at: int, heights: Floats) -> bool:
    """Say whether the section `at` cuts only posts. `heights` are the vertices', from it."""
    if not 0 < _THINNING * areas[at] <= min(areas[0], areas[at:].max()):
        return False
    wider = np.flatnonzero(areas >= _THINNING * areas[at])
    if (wider[wider > at][0] - wider[wider < at][-1] - 1) * _STEP < _SHORTEST:
        return False
    posts, thickness = _posts_through(shape, heights, float(areas[at]))
    if posts < _FEWEST_POSTS or thickness > _THICKEST:
        return False
    return thickness <= _THICKEST_UNTAPERED or _count_tips(shape, heights, thickness) >= posts / 2


def _posts_through(shape: Shape, heights: Floats, area: float) -> tuple[int, float]:
    """Return how many pieces cross the height 0, and how thick they would be if they were round.

    A fin or a wall is long, which makes it count as thick.
    """
    is_above = (heights > 0)[shape.faces]
    crossing = shape.faces[is_above.any(axis=1) & ~is_above.all(axis=1)]
    count = len(np.unique(_core.connected_shells(crossing, len(heights))))
    return count, math.sqrt(4 * area / (math.pi * max(count, 1)))


def _count_tips(shape: Shape, heights: Floats, thickness: float) -> int:
    """Count the places above the height 0 where the solid narrows to a tip."""
    is_small = shape.areas < thickness**2
    facets = np.flatnonzero(is_small & (heights[shape.faces].min(axis=1) > 0))[:_MOST_RAYS]
    corners, inward = shape.vertices[shape.faces[facets]], -shape.normals[facets]
    tops = corners[np.arange(len(facets)), heights[shape.faces[facets]].argmax(axis=1)]
    near_tops = (3 * tops + corners.mean(axis=1)) / 4
    # A ray that leaves the solid has a negative length.
    depths = -shape.solid.shoot(near_tops + inward * _INSIDE, inward)
    tips = shape.faces[facets[(depths > 0) & (depths < _TIP * thickness)]]
    return len(np.unique(_core.connected_shells(tips, len(heights)))) if len(tips) else 0
