import numpy as np
import pytest
from manifold3d import Manifold

import models
import shapes
import solids
import wayup
from reference.cutter import Cutter
from reference.rays import Caster
from rehearsal import access_beside_reference
from shapes import arrays, block, rod
from solids import boxes, facets_where
from wayup import Tool

TURNS = [np.eye(3), solids.random_rotation(0)]
WALL = boxes([((0, 0, 0), (60, 40, 10)), ((0, 0, 0), (10, 40, 50))])
POCKET = boxes([((0, 0, 0), (50, 50, 20))], [((10, 10, 10), (40, 40, 20))])
CORNERS = [rod((x, y, 10), (x, y, 30), 6, 96) for x in (13, 37) for y in (13, 37)]
ROUNDED = arrays(block((0, 0, 0), (50, 50, 20)) - Manifold.batch_hull(CORNERS))
SLOT = boxes([((0, 0, 0), (30, 20, 45))], [((14, 0, 5), (16, 20, 45))])


def left_of(solid, facets, tool, turn):
    found = wayup.tool_access(solids.rounded(solid, turn), turn[:, 2], tool=tool)
    assert found.cut_area == pytest.approx(found.facet_cut.sum())
    return Caster(*solid).areas[facets].sum() - found.facet_cut[facets].sum()


def roughly(area):
    return pytest.approx(area, abs=1 + 0.02 * area)


@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize(("length", "floor", "wall"), [(25, 480, 600), (40, 0, 0)])
def test_the_holder_meets_a_wall(turn, length, floor, wall):
    tool = Tool(6, length, 30)
    floors = facets_where(WALL, lambda x, y, z: (z == 10) & (x >= 10))
    walls = facets_where(WALL, lambda x, y, z: (z >= 10) & (x == 10))
    assert left_of(WALL, floors, tool, turn) == roughly(floor)
    assert left_of(WALL, walls, tool, turn) == roughly(wall)


@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize(
    ("solid", "diameter", "left"), [(POCKET, 6, 7.73), (ROUNDED, 6, 0), (ROUNDED, 10, 13.73)]
)
def test_a_pocket_keeps_its_corners(turn, solid, diameter, left):
    floor = facets_where(solid, lambda x, y, z: z == 10)
    assert left_of(solid, floor, Tool(diameter, 25, 30), turn) == roughly(left)


@pytest.mark.parametrize("turn", TURNS)
def test_a_cutter_that_exactly_fits_fits(turn):
    inside = facets_where(SLOT, lambda x, y, z: (x >= 14) & (x <= 16) & (z >= 5))
    assert left_of(SLOT, inside, Tool(2, 40, 30), turn) == roughly(0)
    assert left_of(SLOT, inside, Tool(3, 40, 30), turn) > 0.95 * 1640


@pytest.mark.parametrize("sides", [12, 24])
def test_a_coarse_bore_has_no_corners(sides):
    plate = arrays(block((0, 0, 0), (30, 30, 10)) - rod((15, 15, 2), (15, 15, 11), 12, sides))
    hole = facets_where(plate, lambda x, y, z: np.hypot(x - 15, y - 15) < 7)
    assert left_of(plate, hole, Tool(6, 25, 30), np.eye(3)) == roughly(0)


def test_a_hole_is_drilled_whatever_the_cutter():
    plate = arrays(block((0, 0, 0), (30, 30, 10)) - rod((15, 15, 2), (15, 15, 11), 3))
    hole = facets_where(plate, lambda x, y, z: np.hypot(x - 15, y - 15) < 2)
    assert left_of(plate, hole, Tool(6, 25, 30), np.eye(3)) == roughly(0)
    assert left_of(plate, hole, Tool(6, 4, 30), np.eye(3)) == roughly(np.pi * (3 * 4 + 1.5**2))


@pytest.mark.parametrize(("edge", "is_clear"), [(12.5, True), (14, False)])
def test_a_drill_must_pass_what_hangs_over_its_hole(edge, is_clear):
    body = block((0, 0, 0), (30, 30, 8)) + block((0, 0, 0), (5, 30, 20))
    body += block((0, 0, 16), (edge, 30, 20))
    part = arrays(body - rod((15, 15, -1), (15, 15, 9), 4))
    hole = facets_where(part, lambda x, y, z: (np.hypot(x - 15, y - 15) < 2.1) & (z < 9))
    assert left_of(part, hole, Tool(6, 25, 30), np.eye(3)) == roughly(0 if is_clear else 32 * np.pi)


@pytest.mark.parametrize("seed", range(6))
def test_against_offsets(seed):
    """Among the facets that are cut whole or not at all, no point disagrees; nor does the total."""
    random = np.random.default_rng(seed)
    solid = shapes.random_solid(seed) if seed % 2 else solids.random_voxels(seed, 4)
    direction = np.array([0, 0, 1.0]) if seed < 3 else solids.random_rotation(seed)[0]
    size = (3, 8, 9) if seed % 2 else (1, 2.5, 3)
    found = wayup.tool_access(solid, direction, tool=Tool(*size))
    caster, cutter = Caster(*solid), Cutter(*solid, direction)
    facing = np.flatnonzero(caster.normals @ direction > -1e-6)
    facets = random.choice(facing, 250, p=caster.areas[facing] / caster.areas[facing].sum())
    points = caster.points_on(facets, random.dirichlet([1, 1, 1], len(facets)), 0)
    touched = np.array([cutter.touches(point, Tool(*size), size[1]) for point in points])
    shares = found.facet_cut[facets] / caster.areas[facets]
    is_sure = (shares < 1e-9) | (shares > 1 - 1e-9)
    assert (touched != (shares > 0.5))[is_sure].mean() <= 0.02
    assert touched.mean() == pytest.approx(shares.mean(), abs=0.05)


@models.needed
@pytest.mark.parametrize("name", ["formats/step_featuretype.step", "machined/clamp.step"])
def test_real_parts_against_offsets(name):
    up = np.array([0, 0, 1.0])
    ours, sampled, error = access_beside_reference(models.load(name), up, Tool(6, 25, 30), 200)
    assert ours == pytest.approx(sampled, abs=0.02 * sampled + 1 + 2 * error)


@pytest.mark.parametrize(
    ("size", "cause"),
    [
        ((6, 25, 5), "narrower than"),
        ((6, 0, 30), "length"),
        ((-1, 9, 9), "diameter"),
        ((6, np.nan, 9), "length"),
    ],
)
def test_a_bad_tool(size, cause):
    with pytest.raises(wayup.InputError, match=cause):
        Tool(*size)
