"""The pose that an operator would choose, on the bed and in resin."""

import numpy as np
import pytest
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

import models
import shapes
import solids
import wayup
from reference.rays import Caster
from shapes import arrays, block, rod
from solids import BOX, CLAMP
from wayup import FDM, RESIN, STRICT

TURNS = [np.eye(3), *map(solids.random_rotation, range(3))]
LID = arrays(
    block((0, 0, 0), (60, 40, 3))
    + block((0, 0, 3), (60, 40, 10))
    - block((2, 2, -1), (58, 38, 7))
    - block((10, 10, 9.5), (14, 30, 11))
)


def each_way(solid, **options):
    """The result, and its `up` in the solid's own coordinates."""
    for turn in TURNS:
        result = wayup.orient(solids.rounded(solid, turn), **options)
        yield result, result.up @ turn


def test_a_small_hole_does_not_stand_a_plate_on_edge():
    plate = arrays(block((0, 0, 0), (100, 90, 6)) - rod((-1, 45, 3), (101, 45, 3), 2))
    assert [r.supports.height for r, _ in each_way(plate)] == pytest.approx([6] * 4, abs=1e-3)


def test_a_bridge_is_not_traded_for_a_cantilever():
    tunnel = block((0, 0, 0), (30, 20, 14)) - block((6, -1, -1), (24, 21, 10))
    for result, up in each_way(arrays(tunnel + block((3, 3, 14), (27, 17, 17)))):
        assert up == pytest.approx([0, 0, 1], abs=1e-5)
        assert not result.printability.needs_support


def test_a_leaning_bar_is_not_stood_on_its_foot():
    lying = Rotation.from_euler("y", 50, degrees=True).as_matrix()
    for result, _ in each_way(solids.rounded(shapes.leaning_bar(), lying)):
        assert result.supports.height < 20


def test_a_rod_lies_down_or_gets_a_brim():
    for result, _ in each_way(arrays(rod((0, 0, 0), (0, 0, 120), 8))):
        assert result.supports.height < 9 or "brim" in " ".join(result.printability.advice)


@pytest.mark.parametrize("radius", [3, 10, 30])
@pytest.mark.parametrize("sides", [16, 48])
def test_a_ball_is_left_as_loaded(radius, sides):
    for result, _ in each_way(arrays(Manifold.sphere(radius, sides))):
        assert (result.angles.tolist(), result.reason) == ([0, 0, 0], "")


def test_a_sound_pose_is_kept_and_one_upside_down_is_not():
    assert wayup.orient(solids.box(30, 20, 22)).up.tolist() == [0, 0, 1]
    plinth = solids.boxes([((0, 0, 10), (40, 40, 15)), ((10, 10, 0), (30, 30, 10))])
    result = wayup.orient(plinth)
    assert (result.angles.tolist(), result.reason) == ([180, 0, 0], "As loaded, it needs supports.")
    costs = [pose.cost for pose in (result, *result.alternatives)]
    assert 0 <= costs[0] < costs[1] <= costs[-1]


@pytest.mark.parametrize("rule", [FDM, RESIN, STRICT])
@pytest.mark.parametrize("objective", ["auto", "support", "contact", "height"])
def test_keep_level(rule, objective):
    for turn in TURNS:
        result = wayup.orient(
            solids.rounded(BOX, turn), rule=rule, objective=objective, keep_level=turn[:, 2]
        )
        for pose in (result, *result.alternatives):
            assert pose.up @ turn[:, 2] == pytest.approx(0, abs=1e-5)
        if rule is FDM:
            assert result.supports.height == pytest.approx(20, abs=1e-3)


def test_keep_level_where_no_face_allows_it():
    result = wayup.orient(BOX, keep_level=(1, 2, 3))
    assert result.up @ [1, 2, 3] == pytest.approx(0, abs=1e-9)
    assert result.printability.advice


def test_a_lettered_side_stays_off_the_bed():
    lettered = solids.facets_where(LID, lambda x, y, z: z == 10)
    assert wayup.orient(LID).up[2] == -1
    for result, up in each_way(LID, off_bed=lettered):
        assert up[2] > -1e-3
        assert result.up[2] == 1 or result.reason
    with pytest.raises(wayup.NoPoseError, match="off the bed"):
        wayup.orient(BOX, off_bed=range(12))


@pytest.mark.parametrize("rule", [FDM, RESIN])
def test_angles_are_those_of_the_transform(rule):
    for result, _ in each_way(CLAMP, rule=rule, build_volume=(33, 33, 33)):
        for pose in (result, *result.alternatives):
            typed = Rotation.from_euler("xyz", pose.angles, degrees=True).as_matrix()
            assert typed == pytest.approx(pose.transform[:3, :3], abs=1e-7)


def test_a_part_on_a_skew_face_is_squared_to_the_bed():
    for turn in TURNS:
        mesh = wayup.Mesh(*solids.rounded(CLAMP, turn))
        posed = mesh.transformed(wayup.orient(mesh).transform)
        assert sorted(np.ptp(posed.vertices, axis=0)) == pytest.approx([10, 25, 30], abs=1e-3)


@pytest.mark.parametrize(
    "options",
    [{"keep_level": (0, 0, 0)}, {"keep_level": "z"}, {"off_bed": [12]}, {"off_bed": "top"}],
)
def test_bad_options(options):
    with pytest.raises(wayup.InputError, match=next(iter(options))):
        wayup.orient(BOX, **options)


@models.needed
def test_a_clip_is_not_stood_on_end_for_a_speck_of_support():
    assert wayup.orient(
        models.load("parts/voron_panel_clip.stl")
    ).supports.bed_area == pytest.approx(658, abs=1)


@models.each_model("facets")
def test_no_pose_tips_without_a_word(name):
    result = wayup.orient(models.load(name))
    for pose in (result, *result.alternatives):
        assert pose.printability.tip_margin >= 0 or "brim" in " ".join(pose.printability.advice)


def test_a_cup_hangs_tilted_with_its_mouth_to_the_plate():
    for solid, sense in (
        (shapes.cup(), 1),
        (solids.rounded(shapes.cup(), np.diag([1, -1, -1])), -1),
    ):
        for result, up in each_way(solid, rule=RESIN):
            assert sense * up[2] < 0
            assert result.printability.trapped_volume == 0
            assert result.printability.peak_section < 500
            assert result.lower_bound <= result.cost


@pytest.mark.parametrize(
    "solid",
    [
        rod((0, 0, 0), (0, 0, 30), 60),
        rod((0, 0, 0), (0, 0, 3), 30)
        + rod((0, 0, 0), (0, 0, 30), 6)
        + Manifold.sphere(6).translate((0, 0, 32)),
    ],
)
def test_no_large_face_is_parallel_to_the_plate(solid):
    for _, up in each_way(arrays(solid), rule=RESIN):
        assert abs(up[2]) < np.cos(np.radians(10))


def test_the_resin_cost_is_support_and_more():
    cube = solids.box(20, 20, 20)
    result = wayup.orient(cube, rule=RESIN)
    assert result.printability.needs_support
    assert result.cost > result.supports.volume + result.supports.contact_area
    assert np.abs(Caster(*cube).normals @ result.up).max() < np.cos(np.radians(10))
    assert wayup.orient(CLAMP, rule=STRICT) == wayup.orient(CLAMP, rule=STRICT, objective="support")


@models.needed
def test_the_resin_cost_does_not_depend_on_how_the_part_is_loaded():
    mesh = models.load("parts/ofm_dovetail.stl")
    costs = [r.cost for r, _ in each_way((mesh.vertices, mesh.faces), rule=RESIN)]
    assert max(costs) <= 1.05 * min(costs)


def test_a_part_that_must_tip_lies_low():
    best = wayup.orient(solids.box(260, 20, 4), keep_level=(1, 1, 1))
    assert best.supports.height < 25


def test_a_direction_typed_roughly_leaves_a_plate_flat():
    assert wayup.orient(solids.box(90, 90, 4), keep_level=(1, 0, 0.002)).up.tolist() == [0, 0, 1]


def test_a_ball_stays_as_loaded_in_resin():
    assert wayup.orient(arrays(Manifold.sphere(15, 96)), rule=RESIN).reason == ""
