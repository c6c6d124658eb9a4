"""A bound holds for every plan that cuts the same surface, however it shares faces."""

import numpy as np
import pytest

import models
import solids
import wayup
from shapes import arrays, block, manifold, rod

#: A tool that is nearly a line, and whose plans share faces between setups.
NEEDLE = wayup.Tool(0.05, 1000, 0.05)


def lumpy(seed):
    """A block with bosses, notches and blind holes, on a small grid."""
    random, solid = np.random.default_rng(seed), block((0, 0, 0), (40, 30, 20))
    for _ in range(3):
        low = random.integers(-1, 4, 3) * [10, 7, 5]
        lump = block(low, low + random.integers(1, 3, 3) * 8)
        solid = solid + lump if random.random() < 0.5 else solid - lump
    if seed % 2:
        start, way = random.integers(1, 4, 3) * [10, 7, 5] + 0.5, np.eye(3)[random.integers(3)]
        solid -= rod(start, start + 60 * way, 3, 16)
    return arrays(solid)


@pytest.mark.parametrize("travel", [0, 360])
@pytest.mark.parametrize("seed", range(6))
def test_no_options_beat_a_bound(seed, travel):
    solid = lumpy(seed)
    finer = arrays(manifold(*solid).refine(2))
    plans = [
        wayup.plan_setups(mesh, travel=travel, **options)
        for mesh, options in (
            (solid, {}),
            (finer, {}),
            (solid, {"groups": "planar"}),
            (solid, {"tool": NEEDLE}),
            (solid, {"grip": 0}),
        )
    ]
    # The bounds of those that leave more must hold too, so each is held to the most thorough.
    left = [sum(plan.left_area.values()) for plan in plans]
    thorough = [plan for plan, area in zip(plans, left, strict=True) if area <= min(left) + 1]
    assert max(plan.lower_bound for plan in plans) <= min(len(plan.setups) for plan in thorough)


def test_a_face_that_two_stops_can_share_raises_no_bound():
    """A spigot's flange is seen whole only from its end, and a half at a time from the sides."""
    solid = arrays(block((0, 0, 0), (40, 40, 10)) + rod((20, 20, 0), (20, 20, 30), 10, 16))
    assert wayup.plan_setups(solid).lower_bound == 1


@pytest.mark.parametrize("tool", [None, wayup.Tool(6, 25, 30)])
def test_blind_holes_need_a_direction_each(tool):
    cube = manifold(*solids.box(40, 40, 40))
    for axis in np.eye(3)[:2]:
        for sign in (1, -1):
            cube -= rod(20 + 12 * sign * axis, 20 + 30 * sign * axis, 5)
    assert wayup.plan_setups(arrays(cube), travel=0, tool=tool).lower_bound == 4


@models.needed
@pytest.mark.parametrize(
    ("name", "travel", "bound"),
    [("bosses.step", 360, 1), ("spigot.stl", 360, 1), ("lug.stl", 0, 2)],
)
def test_bounds_that_whole_faces_would_overstate(name, travel, bound):
    assert (
        wayup.plan_setups(models.load(f"cases/milling/{name}"), travel=travel).lower_bound == bound
    )
