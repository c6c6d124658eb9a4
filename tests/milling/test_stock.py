"""Plans from stock: their order, their holding, and the tools that they take."""

import json
import pickle
from collections import Counter

import numpy as np
import pytest
from manifold3d import Manifold

import models
import solids
import wayup
from rehearsal import rehearse
from shapes import arrays, block, extruded, rod
from wayup import InputError, Tool

TOOL = Tool(6, 25, 30)
PLANS = json.loads((models.FOLDER / "plans.json").read_text()) if models.FOLDER else {}
each_turn = pytest.mark.parametrize("turn", [np.eye(3), solids.random_rotation(0)])


def planned(solid, turn=None, **options):
    mesh = arrays(solid) if turn is None else solids.rounded(arrays(solid), turn)
    tool = {} if "tools" in options else {"tool": TOOL}
    return wayup.plan_setups(mesh, **({"stock": "auto", "travel": 0} | tool | options))


def areas(plan):
    return [sum(stop.area for stop in setup.stops) for setup in plan.setups]


def left(plan):
    return sum(plan.left_area.values())


def visits(plan):
    return Counter(i for setup in plan.setups for stop in setup.stops for i in stop.holes)


def plate(thickness):
    holes = [rod((x, y, -1), (x, y, 30), 5, 96) for x in (10, 70) for y in (10, 40)]
    return block((0, 0, 0), (80, 50, thickness)) - sum(holes[1:], holes[0])


def pocket(low, high, corner, floor=0):
    """The pocket has upright corners of one radius, and fillets of another round its floor."""
    (x, y, z), (far_x, far_y, top) = low, high
    places = [(a, b) for a in (x + corner, far_x - corner) for b in (y + corner, far_y - corner)]
    posts = [rod((*p, z), (*p, top + 9), 2 * (corner - floor), 96) for p in places]
    core = Manifold.batch_hull(posts).translate((0, 0, floor))
    if not floor:
        return core
    turns = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    points = [
        (*(p + way * (corner - floor + floor * np.sin(a))), z + floor - floor * np.cos(a))
        for p in np.array(places)
        for way in ring
        for a in np.linspace(0, np.pi / 2, 13)
    ]
    return Manifold.hull_points([*points, *((*p[:2], top + 9) for p in points[12::13])])


def chamfered():
    top = block((4, 4, 19), (56, 36, 20))
    return Manifold.batch_hull([block((0, 0, 0), (60, 40, 16)), top])


def hole_stack():
    sink = Manifold.cylinder(3, 2.5, 5.5, 48).translate((40, 20, 17))
    bores = rod((15, 20, -1), (15, 20, 21), 6.6) + rod((15, 20, 14), (15, 20, 21), 11)
    bores += rod((40, 20, -1), (40, 20, 21), 5) + sink + rod((65, 20, 8), (65, 20, 21), 4.2)
    return block((0, 0, 0), (80, 40, 20)) - bores


def usb_tray():
    port = rod((57, -1, 10), (57, 5, 10), 3.2) + rod((63, -1, 10), (63, 5, 10), 3.2)
    return block((0, 0, 0), (200, 100, 25)) - pocket((2, 2, 3), (198, 98, 25), 3) - port.hull()


def filleted():
    return block((0, 0, 0), (40, 30, 12)) - pocket((8, 7, 5), (32, 23, 12), 5, floor=2)


@each_turn
@pytest.mark.parametrize(("thickness", "first"), [(4, 5212.8), (12, 7795.4)])
def test_a_plate_is_cut_from_one_side_and_then_faced(thickness, first, turn):
    plan = planned(plate(thickness), turn)
    assert sorted(plan.stock) == pytest.approx([thickness + 5, 54, 84], abs=2e-3)
    assert areas(plan) == pytest.approx([first, 3921.5], abs=1)
    assert [setup.holding for setup in plan.setups] == ["stock", "vice"]
    assert (left(plan), plan.optimal) == (0, True)
    (stop,) = plan.setups[0].stops
    assert (len(stop.holes), set(visits(plan).values())) == (4, {1})
    # The holder clears the stock's top, which is 1 mm over the part's, by 2 mm.
    assert (stop.stick_out, stop.depth, stop.tools) == (thickness + 3, thickness, (TOOL,))


def test_a_chamfer_calls_for_no_set_up():
    plan = planned(chamfered())
    assert [setup.stops[0].direction.tolist() for setup in plan.setups] == [[0, 0, 1], [0, 0, -1]]
    assert areas(plan)[1] == pytest.approx(2400)


def test_a_disc_is_turned_over_into_soft_jaws():
    plan = planned(rod((0, 0, 0), (0, 0, 10), 40, 256))
    assert areas(plan) == pytest.approx([2513.3, 1256.6], abs=1)
    assert [setup.holding for setup in plan.setups] == ["stock", "soft jaws"]


def test_faces_on_the_stock_are_not_cut():
    slots = block((50, -1, 12), (68, 201, 19)) + block((232, -1, 12), (250, 201, 19))
    plan = planned(block((0, 0, 0), (300, 200, 18)) - slots, stock=(300, 200, 18))
    assert (areas(plan), left(plan), plan.stock) == ([pytest.approx(12000)], 0, (300, 200, 18))


def test_a_pinch_hole_is_drilled_from_one_side():
    cuts = rod((20, 15, -1), (20, 15, 16), 16) + block((20, 14, -1), (51, 16, 16))
    clamp = block((0, 0, 0), (50, 30, 15)) - cuts - rod((40, -1, 7.5), (40, 31, 7.5), 4)
    plan = planned(clamp, tool=Tool(6, 35, 30))
    assert [len(setup.stops[0].holes) for setup in plan.setups] == [0, 0, 2]


@pytest.mark.parametrize(("machine", "count"), [({}, 3), ({"travel": 360}, 3), ({"tilt": 90}, 2)])
def test_a_small_port_is_not_dropped(machine, count):
    """The tray is a plate, so it stays off the rotary."""
    plan = planned(usb_tray(), tool=Tool(3, 25, 25), **machine)
    assert (len(plan.setups), left(plan)) == (count, pytest.approx(0, abs=1))
    assert plan.setups[0].holding == "stock"


@pytest.mark.parametrize("turn", [np.eye(3), np.diag([1.0, -1, -1]), solids.random_rotation(1)])
def test_a_stack_of_holes_is_cut_from_its_wide_end(turn):
    plan = planned(hole_stack(), turn)
    (stop,) = [x for setup in plan.setups for x in setup.stops if x.holes]
    assert stop.direction == pytest.approx(turn[:, 2], abs=1e-4)
    floor = np.pi * 2.1**2  # No drill leaves a flat one, and the end mill is too wide.
    assert (len(stop.holes), left(plan)) == (4, pytest.approx(floor, abs=1))


def test_the_standard_kit_has_a_drill_for_each_hole_and_a_chamfer_mill():
    plan = wayup.plan_setups(arrays(hole_stack()), stock="auto", travel=0)
    pointed = [(x.diameter, x.tip_angle) for x in plan.setups[0].stops[0].tools if x.tip_angle]
    assert {(6.6, 118), (5, 118), (10, 90)} <= set(pointed)


def test_each_face_takes_the_largest_tool_that_finishes_it():
    stout, middling, thin = Tool(10, 40, 32), Tool(6, 30, 30), Tool(3, 12, 25)
    part = block((0, 0, 0), (100, 60, 40)) - pocket((10, 10, 5), (60, 50, 40), 6)
    part -= pocket((70, 20, 32), (90, 40, 40), 1.6)
    plan = planned(part, tools=[thin, middling, stout])
    assert [setup.stops[0].tools for setup in plan.setups] == [(stout, thin), (stout,)]
    assert left(plan) == pytest.approx(0, abs=1)
    assert left(planned(part, tool=stout)) > 100


def test_a_wide_shank_stops_at_the_top_of_a_slot():
    part = block((0, 0, 0), (40, 30, 20)) - block((-1, 13.9, 8), (41, 16.1, 21))
    plan = planned(part, tools=[TOOL, Tool(2, 25, 30, flute=6, shank=4)])
    assert (len(plan.setups), left(plan)) == (2, pytest.approx(568, rel=0.02))
    assert left(planned(part, tools=[TOOL, Tool(2, 25, 30)])) == 0


@pytest.mark.parametrize(("corner", "is_cut"), [(0, False), (1, True), (2, True), (3, False)])
def test_a_fillet_needs_a_tool_of_its_radius_or_less(corner, is_cut):
    plan = planned(filleted(), tool=Tool(6, 25, 30, corner_radius=corner))
    assert len(plan.setups) == 2
    assert left(plan) < 3 if is_cut else left(plan) > 150
    assert ("bull-nose" in plan.note) != is_cut


@pytest.mark.parametrize(
    ("outline", "cutter"),
    [
        ([(15, 10), (45, 10), (39, 21), (21, 21)], "dovetail"),
        ([(20, 6), (40, 6), (40, 12), (34, 12), (34, 21), (26, 21), (26, 12), (20, 12)], "T-slot"),
    ],
)
def test_an_undercut_is_named_by_its_cutter(outline, cutter):
    plan = planned(block((0, 0, 0), (60, 80, 20)) - extruded(outline, 82).translate((0, -1, 0)))
    assert len(plan.setups) == 2
    assert f"needs a {cutter} cutter" in plan.note


def test_only_a_hole_or_a_wide_flat_calls_for_an_angle_fixture():
    part = block((0, 0, 0), (60, 40, 20)) - rod((30, 20, 10), (40, 20, 27.3), 5)
    assert [x.holding for x in planned(part).setups] == ["stock", "vice", "angle fixture"]


def test_a_ball_keeps_a_neck_on_its_tab():
    plan = planned(Manifold.sphere(15, 32), travel=360)
    mesh, first = plan._mesh, plan.setups[0]
    cut = np.concatenate([stop.facets for stop in first.stops])
    assert (mesh.vertices[mesh.faces[cut]] @ first.held).min(axis=1).max() < 14.5
    assert (first.saw_after, plan.runnable, plan.left_area["in the grip"] > 6) == (True, True, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"stock": (70, 50, 9)}, "70 × 50 × 9 mm, is smaller than the part, which is 80 × 50 × 4"),
        ({"stock": "big"}, "'auto' or three lengths"),
        ({"stock": (90, 60)}, "'auto' or three lengths"),
        ({"stock": (90, 60, float("nan"))}, "each side of the stock"),
        ({"grip": 0}, "grip of 0"),
        ({"stock": "d20"}, "a bar's size is its diameter and its length"),
        ({"stock": "d20x1.2.3"}, "a bar's size"),
        ({"stock": "d0x100"}, "the bar's diameter"),
        ({"stock": "d20x140"}, "the bar, Ø20 × 140 mm, is smaller than the part"),
        ({"hold": (0, 0, 0)}, "hold"),
        ({"hold": "top"}, "hold"),
        ({"hold": (0, 0, 1), "stock": None}, "hold names a side of the stock"),
        ({"swing": -1}, "swing"),
        ({"tools": []}, "at least one flat"),
        ({"tools": [Tool(5, 30, 20, tip_angle=118)]}, "at least one flat"),
        ({"tools": "shop.csv"}, "load_tools"),
        ({"tools": [6]}, "each of tools"),
        ({"tools": [TOOL], "tool": TOOL}, "not both"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        planned(plate(4), **options)


def test_a_plan_from_stock_is_stored_and_drawn():
    plan = planned(plate(4))
    assert pickle.loads(pickle.dumps(plan)) == plan
    assert (
        json.loads(json.dumps(plan.to_dict()))["setups"][0]["stops"][0]["tools"][0]["holder"] == 30
    )
    assert {"stock", "jaws"} <= {trace.name for trace in plan.plot().data}


def test_the_sheet_is_in_a_machinists_words(cli):
    part = plate(12) - rod((40, 25, 6), (50, 25, 16), 4)
    wayup.Mesh(*arrays(part)).save("part.stl")
    _, sheet, _ = cli("setups", "part.stl", "--stock", "auto", "--travel", "0")
    assert sheet.index("Stock: 84 × 54 × 17") < sheet.index("Setup 1") < sheet.index("Left uncut")
    assert all(x in sheet for x in ("in a vise", "angle fixture", "Ø5 drill", "tipped 45° to +x"))
    assert not any(x in sheet for x in ("A0", "0.707", "stick-out 0"))

    _, sheet, _ = cli("setups", "part.stl", "--tool", "6x3x30", "--travel", "0")
    assert "of the surface is left uncut" in sheet.splitlines()[1]
    assert "proven" not in sheet
    assert "add --stock auto" in sheet


@pytest.mark.parametrize(
    ("part", "options"),
    [
        (hole_stack, {"travel": 0}),
        (hole_stack, {"tool": TOOL, "tilt": 90}),
        (chamfered, {"travel": 360}),
        (filleted, {"travel": 0, "tool": Tool(6, 25, 30, corner_radius=1.5)}),
        (filleted, {"travel": 0, "tools": [TOOL, Tool(3, 20, 25, 1.5, flute=4, shank=6)]}),
    ],
)
def test_no_tool_hits_the_part_the_carrier_or_the_jaws(part, options):
    tried, collisions, forgiven = rehearse(wayup.Mesh(*arrays(part())), 6, stock="auto", **options)
    assert (tried >= 24, collisions, forgiven < tried / 2) == (True, 0, True)


@models.needed
@pytest.mark.parametrize("name", PLANS)
def test_real_parts_take_a_machinists_set_ups(name):
    tool = Tool(*map(float, PLANS[name]["tool"].split("x")))
    plan = wayup.plan_setups(models.load(f"machined/{name}"), stock="auto", travel=0, tool=tool)
    assert 2 <= len(plan.setups) <= PLANS[name]["setups"]
    assert set(visits(plan).values()) == {1}


@models.needed
def test_a_real_clamp_is_not_held_on_an_edge():
    plan = wayup.plan_setups(models.load("machined/clamp.step"), stock="auto", travel=0, tool=TOOL)
    assert [setup.holding for setup in plan.setups] == ["stock", "vice"]


@models.needed
@pytest.mark.parametrize("name", ["nurbs_holes", "two_colours"])
def test_step_files_keep_their_true_surfaces(name, recwarn):
    mesh = wayup.load(models.FOLDER / f"cases/milling/{name}.step")
    plan = wayup.plan_setups(mesh, stock="auto", travel=0, tool=TOOL)
    assert [hole.diameter for hole in plan.holes] == pytest.approx([5] * 4, abs=0.01)
    assert not recwarn.list


def test_a_square_slot_is_not_cut_from_its_end_to_save_a_set_up():
    part = block((0, 0, 0), (60, 40, 30)) - block((36, -1, 18), (48, 41, 31))
    plan = planned(part - rod((15, -1, 15), (15, 41, 15), 12), tool=Tool(6, 45, 30))
    assert (len(plan.setups), left(plan)) == (3, 0)


def test_a_sheet_of_the_stocks_own_thickness_lies_flat():
    plan = planned(block((0, 0, 0), (40, 30, 1)), stock=(44, 34, 1))
    assert [abs(setup.held[2]) for setup in plan.setups] == [1, 1]
    assert (left(plan) < 3, "no room for a carrier" in plan.note) == (True, True)


def test_the_note_says_what_must_be_sawn():
    mesh = arrays(plate(12))
    bottom = solids.facets_where(mesh, lambda x, y, z: z == 0)
    assert "No setup cuts the carrier off" in planned(plate(12), skip=bottom).note
    assert "much larger" in planned(plate(12), stock=(200, 200, 100)).note
    plain = planned(chamfered())
    assert (plain.note, plain.optimal is True) == (
        "This does not prove that the grip is stable.",
        True,
    )


@pytest.mark.parametrize(("flute", "is_used"), [(5, False), (13, True)])
def test_a_drill_goes_no_deeper_than_its_flutes(flute, is_used):
    drill = Tool(5, 30, 20, flute=flute, tip_angle=118)
    stop = planned(plate(12), tools=[TOOL, drill]).setups[0].stops[0]
    assert (drill in stop.tools) == is_used


@pytest.mark.parametrize(
    ("diameter", "depth", "cause"), [(3, 22, "too deep"), (1.5, 7, "too narrow")]
)
def test_no_drill_leaves_a_flat_floor(diameter, depth, cause):
    part = block((0, 0, 0), (40, 30, 30)) - rod((10, 15, 30 - depth), (10, 15, 31), diameter)
    plan = wayup.plan_setups(arrays(part), stock="auto", travel=0)
    assert plan.left_area[cause] == pytest.approx(np.pi * diameter**2 / 4, rel=0.03)
    assert any(note.code == "no-tool" and "flat floor" in note for note in plan.notes)


def test_an_end_mill_of_a_holes_size_makes_its_flat_floor():
    plan = planned(block((0, 0, 0), (40, 30, 20)) - rod((10, 15, 10), (10, 15, 21), 6))
    assert (left(plan), [note.code for note in plan.notes]) == (0, ["not-checked"])


def test_an_odd_countersink_is_named_and_its_hole_is_drilled():
    sink = Manifold.cylinder(2.5 / np.tan(np.radians(41)), 2.5, 5, 48).translate((20, 15, 7.13))
    part = block((0, 0, 0), (50, 30, 10)) - rod((20, 15, -1), (20, 15, 11), 5) - sink
    plan = wayup.plan_setups(arrays(part), stock="auto", travel=0)
    assert (5, 118) in [(x.diameter, x.tip_angle) for x in plan.setups[0].stops[0].tools]
    assert any(note.code == "no-tool" and "82° countersink" in note for note in plan.notes)
