"""Plans from stock can be clamped and run: their holds, their stock and their operations."""

import json
import pickle
import re

import numpy as np
import pytest
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

import models
import solids
import wayup
from shapes import arrays, block, manifold, rod
from shop_parts import (
    MACHINES,
    dumbbell,
    ell,
    fillet_ell,
    flange,
    flat_shaft,
    grooved_shaft,
    manifold_block,
    pawn,
    pips,
    plan_of,
    planned,
    post,
    puck,
    skew,
    slab,
    slotted,
    stepped_shaft,
    tray,
    tube,
)

LISTED = json.loads((models.FOLDER / "shop.json").read_text()) if models.FOLDER else {}


def holds(plan):
    return [(setup.mount, setup.holding, len(setup.stops)) for setup in plan.setups]


def codes(plan):
    return [note.code for note in plan.notes]


def volume(mesh):
    return manifold(mesh.vertices, mesh.faces).volume()


def test_a_shaft_is_cut_from_its_own_bar_and_parted_off():
    plan = plan_of(flat_shaft, "4")
    assert (plan.stock_shape, plan.stock[1:], holds(plan)) == (
        "bar",
        (20, 20),
        [("rotary", "chuck", 2)],
    )
    (setup,) = plan.setups
    assert (setup.tailstock, setup.saw_after, setup.grip) == (True, True, 20)
    assert setup.removed == pytest.approx(np.pi * 100 * 100 - flat_shaft().volume(), rel=0.06)


def test_a_slab_is_faced_on_both_sides_in_the_vise():
    plan = plan_of(slab, "4")
    assert holds(plan) == [("table", "stock", 1), ("table", "vice", 1)]
    assert [setup.stops[0].direction[2] for setup in plan.setups] == [1, -1]
    assert plan.to_dict() == plan_of(slab, "3").to_dict()


@pytest.mark.parametrize("part", [pips, manifold_block])
def test_four_sides_go_on_the_rotary_and_the_end_in_the_vise(part):
    plan = plan_of(part, "4")
    assert holds(plan) == [("rotary", "stock", 4), ("table", "vice", 1)]
    assert (plan.setups[0].saw_after, sum(plan.left_area.values()) < 1) == (True, True)


def test_a_waist_that_would_bend_gets_a_tailstock():
    plan = plan_of(dumbbell, "4")
    assert (plan.runnable, plan.setups[0].tailstock, "flexible" in codes(plan)) == (
        True,
        True,
        True,
    )


def test_a_holder_clears_the_stub_and_a_large_flat_is_faced():
    mesh, plan = planned(ell, "4")
    base = set(solids.facets_where((mesh.vertices, mesh.faces), lambda x, y, z: z == 0))
    (stop,) = [x for setup in plan.setups for x in setup.stops if base & set(x.facets)]
    assert (stop.direction.tolist(), stop.operations[-1].kind) == ([0, 0, -1], "face")
    deepest = max((x for setup in plan.setups for x in setup.stops), key=lambda x: x.stick_out)
    assert deepest.stick_out >= 45 + 2


def test_each_setup_takes_the_deepest_grip_unless_one_is_given():
    assert [setup.grip for setup in plan_of(post, "3").setups] == [3, 19, 35]
    shallow = plan_of(post, "3", grip=3)
    assert {setup.grip for setup in shallow.setups} == {3}
    # It cannot stand on its end in 3 mm, so its hole is left, and the plan says why.
    assert (shallow.holes[0].left_area > 400, "workholding" in codes(shallow)) == (True, True)


def test_a_deeper_grip_hides_no_wall_that_is_cut():
    mesh, plan = planned(ell, "3", tool=wayup.Tool(12, 30, 25), hold=(0, 0, -1))
    for setup in plan.setups:
        jaws = (mesh.vertices @ -setup.held).max() - (setup.fixture.vertices @ -setup.held).max()
        assert setup.stops[0].depth <= jaws + 0.1 or setup.stops[0].holes


def test_a_puck_is_held_by_its_flats_past_its_centre():
    last = plan_of(puck, "3").setups[-1]
    assert (last.holding, abs(last.clamp[2]), last.grip > 20) == ("vice", 1, True)


def test_a_short_round_part_with_a_cross_hole_turns_on_its_own_bar():
    first = plan_of(puck, "4").setups[0]
    assert (first.mount, first.holding, abs(first.axis[2])) == ("rotary", "chuck", 1)


def test_no_setup_is_added_for_a_groove_that_no_cutter_enters():
    assert holds(plan_of(grooved_shaft, "4")) == [("rotary", "chuck", 2)]


def test_flats_that_do_not_overlap_need_soft_jaws():
    assert plan_of(skew, "3").setups[1].holding == "soft jaws"


def test_a_deep_fillet_is_given_its_ball_end_mill():
    plan = plan_of(fillet_ell, "3")
    assert "A ball of at most Ø12 would do, if it stands out at least 4" in plan.note
    assert "inside corners" not in plan.remedies


def test_a_figure_turns_on_its_base_with_few_tools():
    plan = plan_of(pawn, "4")
    assert (plan.runnable, plan.setups[0].held.tolist()) == (True, [0, 0, -1])
    for stop in plan.setups[0].stops:
        assert len(stop.tools) <= 4
        assert all(tool.tip_angle is None for tool in stop.tools)


def test_a_plan_that_cannot_be_run_says_so_and_proves_nothing(cli):
    wayup.Mesh(*arrays(Manifold.sphere(15, 32))).save("ball.stl")
    plan = wayup.plan_setups("ball.stl", stock="auto", travel=0)
    assert (plan.runnable, plan.optimal, "unholdable" in codes(plan)) == (False, False, True)
    sheet = cli("setups", "ball.stl", "--stock", "auto", "--travel", "0")[1]
    assert sheet.splitlines()[1].strip().startswith("This plan cannot be run: in setup 2")


def test_separate_bodies_cannot_be_run():
    plan = wayup.plan_setups(arrays(slab() + block((0, 60, 0), (30, 90, 8))), stock="auto")
    assert (plan.runnable, "separate bodies" in plan.note) == (False, True)


@pytest.mark.parametrize("hold", [(0, 0, 1), (0, -1, 0.02), (1, 0, 0)])
def test_the_user_names_the_side_that_is_held_first(hold):
    assert plan_of(pips, "3", hold=hold).setups[0].held.tolist() == np.rint(hold).tolist()


def test_a_given_bar_and_a_small_swing():
    plan = plan_of(flat_shaft, "4", stock="d25x170")
    assert (plan.stock, plan.runnable, plan.setups[0].holding) == ((170, 25, 25), True, "chuck")
    assert {setup.mount for setup in plan_of(pips, "4", swing=25).setups} == {"table"}


@pytest.mark.parametrize(("axes", "most"), [("3", 12_000), ("4", 12_000 + 13 * 334)])
def test_the_rest_of_a_long_bar_stays_in_the_chuck(axes, most):
    plan = plan_of(puck, axes, stock="d45x300")
    first = plan.setups[0]
    assert (plan.runnable, first.holding, first.saw_after) == (True, "chuck", True)
    assert sum(setup.removed for setup in plan.setups) < most


def test_a_plan_that_no_hold_can_finish_is_not_runnable_and_blames_no_undercut():
    plan = plan_of(dumbbell, "3", stock="d30x135")
    assert (plan.runnable, plan.left_area["undercut"] < 50) == (False, True)


def test_roughing_stays_above_the_jaws_and_a_deeper_cut_is_flagged(cli):
    wayup.Mesh(*arrays(tray())).save("tray.stl")
    mesh, plan = planned(tray, "3", stock="60x50x20")
    for setup in plan.setups:
        jaws = (mesh.vertices @ -setup.held).max() - (setup.fixture.vertices @ -setup.held).max()
        assert all(x.depth <= jaws for x in setup.stops[0].operations if x.kind == "rough")
    sheet = cli("setups", "tray.stl", "--stock", "60x50x20", "--travel", "0")[1]
    assert "the deeper cuts must keep clear of them" in sheet


def test_holes_at_a_compound_angle_get_the_axis_that_their_maps_share():
    """No axis of the block is square to all three holes, but its diagonal is."""
    part = block((-15, -15, -15), (15, 15, 15))
    for way in ((1, -1, 0), (0, 1, -1), (-1, 0, 1)):
        part -= rod(np.multiply(way, 7), np.multiply(way, 30), 4)
    first = wayup.plan_setups(arrays(part), stock="auto").setups[0]
    assert (first.mount, np.abs(first.axis)) == ("rotary", pytest.approx([3**-0.5] * 3, abs=1e-3))


def test_the_stock_adds_up_and_the_work_zero_can_be_touched():
    mesh, plan = planned(ell, "3")
    first, second = plan.setups[:2]
    assert volume(first.stock_before) == pytest.approx(np.prod(plan.stock))
    for setup in plan.setups:
        shown = volume(setup.stock_before) - volume(setup.stock_after)
        assert setup.removed == pytest.approx(shown, rel=0.03, abs=120)
    assert volume(plan.setups[-1].stock_after) == pytest.approx(volume(mesh), rel=1e-3)
    stock = first.stock_before.transformed(first.work_transform).vertices
    assert [stock[:, 0].min(), *stock[:, 1:].max(axis=0)] == pytest.approx([0, 0, 0])
    assert mesh.transformed(second.work_transform).vertices[:, 2].min() == pytest.approx(0)


def test_operations_cover_each_position_in_a_shops_order():
    order = ["rough", "face", "mill", "surface", "drill", "countersink", "chamfer"]
    for stop in (x for setup in plan_of(manifold_block, "4").setups for x in setup.stops):
        finished = np.concatenate([x.facets for x in stop.operations])
        assert set(finished) == set(stop.facets)
        assert {i for x in stop.operations for i in x.holes} == set(stop.holes)
        kinds = [order.index(x.kind) for x in stop.operations]
        assert kinds == sorted(kinds)
        assert all(3 <= x.stick_out <= x.tool.length for x in stop.operations)


def test_meshes_are_stored_but_are_no_part_of_a_row():
    plan = plan_of(slab, "3")
    assert not {"fixture", "stock_before", "stock_after"} & set(plan.to_dict()["setups"][0])
    stored = pickle.loads(pickle.dumps(plan)).setups[0]
    assert volume(stored.stock_after) == volume(plan.setups[0].stock_after)
    assert wayup.plan_setups(arrays(slab())).setups[0].fixture is None


def test_the_sheet_says_how_to_clamp_and_names_a_drill(cli):
    wayup.Mesh(*arrays(flat_shaft() - rod((55, -11, 0), (55, 11, 0), 4.917))).save("shaft.stl")
    sheet = cli("setups", "shaft.stl", "--stock", "bar", "--hold", "-x")[1]
    wanted = ("Ø20 round bar", "hold its -x end in a chuck", "hold 20 mm", "tailstock", "saw off")
    assert all(words in sheet for words in (*wanted, "(nearest: no. 10 or 4.9 mm)"))
    assert "--stock" in cli("setups", "shaft.stl", "--stock", "d20")[2]
    assert "--hold" in cli("setups", "shaft.stl", "--hold", "-x")[2]


@models.needed
@pytest.mark.slow
@pytest.mark.parametrize("axes", ["3", "4"])
def test_real_parts_take_about_a_machinists_setups(axes):
    matches = 0
    for name, listed in LISTED.items():
        plan = wayup.plan_setups(models.load(f"shop/{name}"), stock="auto", **MACHINES[axes])
        turns = any(setup.mount == "rotary" for setup in plan.setups)
        suits = axes == "3" or listed["rotary"] in (None, turns)
        matches += (
            plan.runnable and suits and len(plan.setups) <= listed[f"{axes} axes"]["setups"] + 1
        )
    assert matches >= 7


@models.needed
def test_an_operation_names_the_faces_of_a_step_file():
    plan = wayup.plan_setups(models.load("cases/shop/slab.step"), stock="auto")
    faces = [n for setup in plan.setups for x in setup.stops[0].operations for n in x.faces]
    assert sorted(faces) == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(("part", "stock"), [(flange, "d80x25"), (slotted, (60, 40, 25))])
def test_the_jaws_close_on_no_metal_that_their_setup_cuts_away(part, stock):
    plan = plan_of(part, "3", stock=stock)
    assert (len(plan.setups), plan.runnable) == (1, True)
    assert plan.setups[0].grip <= 10
    assert volume(plan.setups[0].stock_after) == pytest.approx(part().volume(), rel=0.05)


@pytest.mark.parametrize(("part", "count"), [(stepped_shaft, 1), (tube, 2)])
def test_a_stout_bar_stands_in_a_chuck_for_work_on_its_ends(part, count):
    plan = plan_of(part, "3")
    assert (plan.stock_shape, holds(plan)) == ("bar", [("table", "chuck", 1)] * count)


def test_no_chamfer_mill_cuts_the_side_of_a_cylinder():
    stops = [stop for setup in plan_of(dumbbell, "4").setups for stop in setup.stops]
    assert "chamfer" not in {operation.kind for stop in stops for operation in stop.operations}


def test_a_grip_that_cannot_drive_the_work_is_not_runnable_on_the_rotary():
    plan = plan_of(flat_shaft, "4", grip=0.1)
    assert not plan.runnable or "rotary" not in {setup.mount for setup in plan.setups}


@pytest.mark.parametrize("rotary", ["a", "b"])
def test_the_sheet_s_two_angles_bring_each_position_under_the_spindle(cli, rotary):
    mesh = wayup.Mesh(*arrays(pips()))
    mesh.save("pips.stl")
    sheet = cli("setups", "pips.stl", "--stock", "auto", "--tilt", 90, "--rotary", rotary)[1]
    angles = re.findall(rf"(?m)^ +{rotary.upper()}([\d.]+) C([\d.]+) ", sheet)
    setups = wayup.plan_setups("pips.stl", stock="auto", tilt=90, rotary=rotary).setups
    ways = [x.transform[:3, :3] @ y.direction for x in setups if len(x.stops) > 1 for y in x.stops]
    assert len(angles) == len(ways) > 2
    for (tilt, turn), way in zip(np.array(angles, dtype=float), ways, strict=True):
        axes = "zx" if rotary == "a" else "zy"
        found = Rotation.from_euler(axes, [-turn, -tilt], degrees=True).apply(way)
        assert found == pytest.approx([0, 0, 1], abs=1e-3)
