"""Plans that a machinist would run: true faces, a real cutter, and something to hold."""

import json
from dataclasses import replace

import numpy as np
import pytest
from manifold3d import Manifold

import models
import solids
import wayup
from reference.collisions import Rehearsal, scene_of
from reference.cutter import Cutter
from reference.rays import Caster
from rehearsal import rehearse
from shapes import arrays, block, rod
from solids import boxes, facets_where
from wayup import Tool

TOOL = Tool(6, 25, 30)
HOLES = json.loads((models.FOLDER / "holes.json").read_text()) if models.FOLDER else {}
SLANT = np.array([np.sin(np.pi / 6), 0, np.cos(np.pi / 6)])
CUBE = solids.box(40, 40, 40)
each_turn = pytest.mark.parametrize(
    "turn", [np.eye(3), solids.random_rotation(0), solids.random_rotation(1)]
)


def stops_of(plan):
    return [stop for setup in plan.setups for stop in setup.stops]


def sides_of(plan, turn):
    return sorted((stop.direction @ turn).round(3).tolist() for stop in stops_of(plan))


def is_cut_along_its_axis(plan, hole):
    cutting = [stop for stop in stops_of(plan) if np.isin(stop.facets, hole.facets).any()]
    return bool(cutting) and all(abs(stop.direction @ hole.axis) > 1 - 1e-6 for stop in cutting)


@each_turn
@pytest.mark.parametrize("options", [{}, {"tool": Tool(6, 60, 20), "grip": 3}])
def test_each_hole_of_a_bracket_has_its_own_stop(turn, options):
    body = block((0, 0, 0), (70, 30, 8)) + block((0, 0, 0), (8, 30, 40))
    middle = np.array([55, 15, 4])
    bores = [
        rod((30, 15, -1), (30, 15, 9), 6),
        rod((-1, 15, 28), (9, 15, 28), 5),
        rod(middle - 20 * SLANT, middle + 20 * SLANT, 4),
    ]
    plan = wayup.plan_setups(
        solids.rounded(arrays(body - bores[0] - bores[1] - bores[2]), turn), **options
    )
    assert [hole.diameter for hole in plan.holes] == pytest.approx([4, 5, 6], abs=1e-3)
    assert [hole.depth for hole in plan.holes[1:]] == pytest.approx([8, 8], abs=1e-3)
    assert np.abs([hole.axis @ turn for hole in plan.holes]) == pytest.approx(
        np.array([SLANT, [1, 0, 0], [0, 0, 1]]), abs=1e-4
    )
    for number, hole in enumerate(plan.holes):
        (stop,) = (stop for stop in stops_of(plan) if number in stop.holes)
        assert np.isin(hole.facets, stop.facets).all()
        assert stop.direction == pytest.approx(-hole.axis, abs=1e-4)


@each_turn
@pytest.mark.parametrize("travel", [360, 0])
def test_a_chamfered_plate_is_cut_from_its_faces(turn, travel):
    plate = Manifold.batch_hull([block((1, 1, 0), (99, 59, 12)), block((0, 0, 1), (100, 60, 11))])
    plan = wayup.plan_setups(solids.rounded(arrays(plate), turn), travel=travel)
    assert (sides_of(plan, turn), plan.poor_area) == ([[0, 0, -1], [0, 0, 1]], 0)


SHAFT = arrays(
    rod((0, 0, 0), (100, 0, 0), 20)
    - block((10, -20, 8), (40, 20, 20))
    - block((10, -20, -20), (40, 20, -8))
    - block((60, 7, -3), (90, 20, 3))
)


@each_turn
@pytest.mark.parametrize("solid", [solids.prism(6, 10, 80), SHAFT])
@pytest.mark.parametrize("options", [{}, {"tool": TOOL, "grip": 5}])
def test_no_flat_of_a_bar_is_cut_obliquely(turn, solid, options):
    plan, caster = wayup.plan_setups(solids.rounded(solid, turn), **options), Caster(*solid)
    is_flat = np.ones(len(solid[1]), dtype=bool)
    if solid is SHAFT:
        is_flat = (
            (np.hypot(*caster.corners.mean(axis=1).T[1:]) < 9.9)
            & (np.abs(caster.normals).max(axis=1) > 1 - 1e-9)
            & (caster.areas > 20)
        )
    for stop in stops_of(plan):
        cosines = caster.normals[stop.facets[is_flat[stop.facets]]] @ (stop.direction @ turn)
        assert np.minimum(cosines, 1 - cosines) == pytest.approx(0, abs=1e-3)
        assert stop.angle == pytest.approx(round(stop.angle / 5) * 5, abs=1e-2)
    assert len(plan.setups) == (2 if options else 1)


@each_turn
def test_a_slot_needs_its_depth_or_is_too_narrow(turn):
    slot = boxes([((0, 0, 0), (30, 120, 45))], [((14, 10, 5), (16, 110, 45))])
    outside = facets_where(slot, lambda x, y, z: x >= 0)
    inside = facets_where(slot, lambda x, y, z: (abs(x - 15) <= 1) & (abs(y - 60) <= 50) & (z >= 5))
    options = {"travel": 0, "skip": np.setdiff1d(outside, inside)}
    (stop,) = stops_of(
        wayup.plan_setups(solids.rounded(slot, turn), tool=Tool(2, 50, 30), **options)
    )
    assert stop.stick_out == 40
    plan = wayup.plan_setups(solids.rounded(slot, turn), tool=Tool(3, 50, 30))
    assert plan.left_area["too narrow"] == pytest.approx(2 * 102 * 40 + 200, rel=0.02)
    assert plan.remedies["too narrow"] == 2


def test_a_t_slot_keeps_the_undersides_of_its_lips():
    table = boxes(
        [((0, 0, 0), (150, 60, 30))], [((0, 25, 20), (150, 35, 30)), ((0, 20, 10), (150, 40, 20))]
    )
    lips = facets_where(table, lambda x, y, z: z == 20)
    plan = wayup.plan_setups(table, tool=Tool(6, 40, 30))
    # Even if no two stops cut the same part of them.
    accesses = [wayup.tool_access(table, x.direction, tool=Tool(6, 40, 30)) for x in stops_of(plan)]
    assert sum(access.facet_cut[lips].sum() for access in accesses) < 0.5 * 1500
    assert sum(plan.left_area.values()) > 0.5 * 1500
    assert plan.left_area["too deep"] > 0


@each_turn
@pytest.mark.parametrize(
    ("travel", "tool"), [(0, None), (0, TOOL), (90, None), (360, None), (360, TOOL)]
)
def test_a_held_cube_takes_two_set_ups(turn, travel, tool):
    plan = wayup.plan_setups(solids.rounded(CUBE, turn), travel=travel, grip=3, tool=tool)
    assert (len(plan.setups), plan.optimal, sum(plan.left_area.values())) == (2, True, 0)
    assert sum(stop.area for stop in stops_of(plan)) == pytest.approx(9600)
    for setup in plan.setups:
        along = setup.axis if travel else setup.stops[0].direction
        assert abs(setup.held @ along) == pytest.approx(1)
        assert sum(stop.area for stop in setup.stops) <= 9600 - 1600 - 470
    assert "stable" in plan.note


@each_turn
def test_a_short_tool_and_a_quarter_turn_need_a_third_set_up(turn):
    """Two must hold opposite ends. Each end is then side-milled, 25 deep from two sides, of 40."""
    plan = wayup.plan_setups(solids.rounded(CUBE, turn), travel=90, grip=3, tool=TOOL)
    assert (len(plan.setups), plan.lower_bound) == (3, 2)
    assert sum(plan.left_area.values()) < 0.005 * 9600


@each_turn
def test_a_die_on_five_axes(turn):
    die = block((0, 0, 0), (40, 40, 40))
    for way in np.vstack([np.eye(3), -np.eye(3)]):
        die -= rod(20 + 12 * way, 20 + 21 * way, 8)
    plan = wayup.plan_setups(solids.rounded(arrays(die), turn), tilt=90, grip=3)
    assert (len(plan.setups), len(plan.holes), sum(plan.left_area.values())) == (2, 6, 0)
    for setup in plan.setups:
        for stop in setup.stops:
            tilt, angle = np.radians([stop.tilt, stop.angle])
            expected = [np.sin(tilt) * np.cos(angle), np.sin(tilt) * np.sin(angle), np.cos(tilt)]
            assert setup.transform[:3, :3] @ stop.direction == pytest.approx(expected, abs=1e-4)
            assert stop.tilt <= 90.001


@each_turn
@pytest.mark.parametrize("sides", [12, 16, 64])
def test_holes_that_cross(turn, sides):
    bores = rod((30, 20, -1), (30, 20, 31), 10, sides) + rod((-1, 21, 15), (61, 21, 15), 6, sides)
    plan = wayup.plan_setups(solids.rounded(arrays(block((0, 0, 0), (60, 40, 30)) - bores), turn))
    assert [hole.diameter for hole in plan.holes] == pytest.approx([6, 6, 10], abs=1e-2)
    assert all(is_cut_along_its_axis(plan, hole) for hole in plan.holes)


def test_what_the_tool_cannot_enter_is_no_undercut():
    slot = boxes([((0, 0, 0), (30, 120, 45))], [((14, 10, 5), (16, 110, 45))])
    for options in ({"travel": 0}, {"grip": 3}):
        plan = wayup.plan_setups(slot, tool=Tool(3, 45, 30), **options)
        assert plan.left_area["undercut"] < 0.02 * plan.left_area["too narrow"]


def test_a_hole_that_is_too_deep_says_so():
    drilled = arrays(block((0, 0, 0), (40, 40, 60)) - rod((20, 20, 10), (20, 20, 61), 5))
    plan = wayup.plan_setups(drilled, tool=TOOL, travel=0)
    assert plan.holes[0].left_area == pytest.approx(np.pi * (5 * 25 + 2.5**2), rel=0.02)
    assert plan.remedies["too deep"] == 50


@pytest.mark.parametrize("options", [{}, {"tilt": 0}, {"grip": 3}])
def test_deep_walls_are_poor(options):
    assert wayup.plan_setups(CUBE, travel=0, **options).poor_area == pytest.approx(6400, rel=0.01)


@pytest.mark.parametrize("options", [{"tool": TOOL}, {"grip": 3}])
def test_a_group_that_nothing_serves(options):
    plan = wayup.plan_setups(CUBE, groups=[range(12)], **options)
    assert (plan.setups, len(plan.unreachable)) == ((), 12)


def test_a_corner_costs_no_set_up():
    pocket = boxes([((0, 0, 0), (50, 50, 20))], [((10, 10, 10), (40, 40, 20))])
    plan = wayup.plan_setups(
        pocket, tool=TOOL, travel=0, skip=facets_where(pocket, lambda x, y, z: z == 0)
    )
    assert (len(plan.setups), len(stops_of(plan))) == (1, 1)
    assert plan.left_area == pytest.approx(
        {"inside corners": 7.73 + 8 * 10 * 2.76, "too narrow": 0, "too deep": 0, "undercut": 0},
        rel=0.05,
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"grip": 41}, "as deep as the part"),
        ({"grip": -1}, "grip"),
        ({"tilt": 181}, "tilt"),
        ({"tool": (6, 25, 30)}, "Tool"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(wayup.InputError, match=cause):
        wayup.plan_setups(CUBE, **options)


@models.needed
@pytest.mark.parametrize("name", ["formats/step_z_plate.stp", "machined/clamp.step"])
def test_a_plate_is_cut_from_two_sides(name):
    for travel, count in ((360, 1), (0, 2)):
        plan = wayup.plan_setups(models.load(name), travel=travel)
        assert (sides_of(plan, np.eye(3)), len(plan.setups)) == ([[0, 0, -1], [0, 0, 1]], count)


@models.needed
def test_the_heatsink():
    plan = wayup.plan_setups(models.load("formats/step_heatsink.stp"), travel=0)
    assert (len(plan.setups), len(plan.unreachable)) == (5, 0)


@models.needed
@pytest.mark.parametrize(("seed", "share"), [(None, 0.95), (0, 0.9)])
def test_real_holes(seed, share):
    turn, good = np.eye(3) if seed is None else solids.random_rotation(seed), []
    for name, holes in HOLES.items():
        mesh = models.load(name)
        plan = wayup.plan_setups(
            mesh if seed is None else solids.rounded((mesh.vertices, mesh.faces), turn)
        )
        for known in holes:
            axis = turn @ known["axis"]
            middle = turn @ known["start"] + axis * known["length"] / 2
            good.append(
                any(
                    abs(hole.diameter - known["diameter"]) < 0.02
                    and abs(hole.axis @ axis) > 1 - 1e-5
                    and np.linalg.norm(hole.point + hole.axis * hole.depth / 2 - middle)
                    < 0.05 + known["length"] / 2
                    and is_cut_along_its_axis(plan, hole)
                    for hole in plan.holes
                )
            )
    assert np.mean(good) >= share


@models.needed
@pytest.mark.parametrize(
    ("name", "machine"),
    [
        ("formats/step_featuretype.step", {}),
        ("formats/step_heatsink.stp", {"travel": 0}),
        ("formats/step_z_plate.stp", {}),
        ("machined/clamp.step", {"tilt": 90}),
        ("machined/string_post.step", {}),
    ],
)
def test_real_plans_do_not_collide(name, machine):
    tried, collisions, _ = rehearse(models.load(name), 10, tool=TOOL, grip=3, **machine)
    assert (tried > 40, collisions) == (True, 0)


def test_the_rehearsal_sees_a_holder_hit_the_part_or_the_jaws():
    mesh = wayup.Mesh(*CUBE)
    plan = wayup.plan_setups(mesh, tool=TOOL, grip=3, travel=0)
    held = plan.setups[0].held
    points = 20 + np.outer([-10, 10], held) + 20 * np.roll(held, 1)
    caster = Caster(*CUBE)
    facets, _ = caster.first_hits(points + np.roll(held, 1), -np.roll(held, 1))
    rehearsal = Rehearsal(mesh, replace(plan, setups=plan.setups[:1]), 3, [TOOL])
    assert list(map(rehearsal.is_cut, facets, points)) == [True, False]
    jaws = Cutter(*scene_of(mesh, plan.setups[0], 3)[:2], np.roll(held, 1))
    assert not jaws.fits(20 + 100 * held, [(6, 0), (30, 25)])
    assert jaws.fits(20 - 100 * held, [(6, 0), (30, 25)])
