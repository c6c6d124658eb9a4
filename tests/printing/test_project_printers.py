"""A project's objects stay within the printer that it names."""

import itertools

import numpy as np
import pytest

import solids
import wayup
from projects import BAMBU, MK3, PRUSA, X1, fin, posed, write
from shapes import arrays, block

TURNS = np.linspace(0, 2 * np.pi, 72, endpoint=False)
DELTA = ",".join(f"{100 * np.cos(a):.4f}x{100 * np.sin(a):.4f}" for a in TURNS)


def gap(a, b):
    return max((a[0] - b[1])[:2].max(), (b[0] - a[1])[:2].max())


def is_within(boxes, low, high):
    return (boxes[:, 0, :2] >= np.add(low, -1e-3)).all() and (
        boxes[:, 1, :2] <= np.add(high, 1e-3)
    ).all()


def test_a_duct_is_not_stood_taller_than_the_printer(cli):
    duct = arrays(block((5, 80, 0), (245, 124, 44)) - block((4, 82, 2), (246, 122, 42)))
    assert wayup.orient(duct).supports.height == pytest.approx(240)
    boxes, _ = posed(cli, [duct], {PRUSA: MK3})
    assert boxes[0, 1, 2] == pytest.approx(44)
    assert wayup.orient("project.3mf").supports.height == pytest.approx(44)


@pytest.mark.parametrize("options", [(), ("--each",)])
def test_a_part_at_the_edge_moves_the_least_way_that_keeps_its_skirt_on_the_bed(cli, options):
    boxes, _ = posed(cli, [fin(125, 10)], {PRUSA: MK3}, *options)
    assert boxes[0] == pytest.approx(np.array([[95, 7, 0], [155, 107, 2]]))


def test_a_part_that_fits_stays_where_it_is(cli):
    boxes, said = posed(cli, [solids.box(20, 20, 5, at=(3, 4, 0))], {PRUSA: MK3 + "; skirts = 0\n"})
    assert (boxes[0, 0].tolist(), said) == ([3, 4, 0], "")


def test_a_part_that_fits_no_way_gets_a_pose_and_a_warning(cli):
    small = "; bed_shape = 0x0,50x0,50x50,0x50\n; max_print_height = 50\n"
    _, said = posed(cli, [fin(25, 25)], {PRUSA: small})
    assert "fits the project's printer" in said
    with pytest.warns(wayup.MeshWarning, match="project's printer"):
        assert wayup.orient("project.3mf").supports.height == pytest.approx(2)


@pytest.mark.parametrize("options", [(), ("--each",)])
def test_a_part_that_reaches_over_other_plates_belongs_to_the_nearest(cli, options):
    # The second bed starts at x = 347.94. The rod fits it only on the diagonal.
    boxes, _ = posed(cli, [solids.box(290, 5, 5, at=(245, 100, 0))], {PRUSA: MK3}, *options)
    assert is_within(boxes, (347.94, 0), (597.95, 210))
    for corner in ((-50, -50, 0), (-400, -400, 0)):
        _, said = posed(cli, [solids.box(900, 900, 5, at=corner)], {PRUSA: MK3}, *options)
        assert "no pose was found that fits the project's printer" in said


def test_only_what_a_real_turn_outdates_is_named(cli):
    member, pause = "Metadata/custom_gcode_per_layer.xml", '<layer top_z="1" type="1"/>'
    members = {BAMBU: X1, member: f"<plate>{pause}</plate>"}
    assert "the print pauses" in posed(cli, [fin(125, 100)], members)[1]
    turned = posed(cli, [fin(125, 100)], members, "--upright", "+x")[1]
    assert "pauses and colour changes" in turned
    assert "colour" not in posed(cli, [solids.box(20, 20, 5, at=(99, 99, 1e-14))], members)[1]
    assert posed(cli, [fin(125, 100)], members | {member: "<plate></plate>"})[1] == ""


def test_a_build_volume_keeps_the_projects_origin(cli):
    centred = {PRUSA: "; bed_shape = -100x-100,100x-100,100x100,-100x100\n"}
    boxes, _ = posed(cli, [fin(20, 0)], centred, "--build-volume", "200x200x200")
    assert boxes[0].mean(axis=0)[:2] == pytest.approx([0, 0])


def test_a_round_bed(cli):
    boxes, _ = posed(
        cli, [fin(60, 50), fin(-60, -50)], {PRUSA: f"; bed_shape = {DELTA}\n"}, "--each"
    )
    assert np.linalg.norm(np.abs(boxes[:, :, :2]).max(axis=1), axis=1).max() <= 100
    assert gap(*boxes) >= 2


@pytest.mark.parametrize(
    "members",
    [
        {"Cura/a.inst.cfg": "[values]\nmachine_width = 220\nmachine_depth = 220\n"},
        {
            "Cura/a.def.json": {
                "overrides": {f"machine_{x}": {"default_value": 220} for x in ("width", "depth")}
            }
        },
    ],
)
def test_curas_bed(cli, members):
    boxes, _ = posed(cli, [fin(110, 10), fin(110, 30)], members, "--each")
    assert is_within(boxes, (0, 0), (220, 220))
    assert gap(*boxes) >= 2


@pytest.mark.parametrize(
    ("members", "place", "barred"),
    [
        (
            {BAMBU: X1 | {"bed_exclude_area": ["0x0", "18x0", "18x28", "0x28"]}},
            (40, 45),
            (0, 0, 18, 28),
        ),
        (
            {
                BAMBU: X1
                | {"enable_prime_tower": "1", "filament_colour": ["#000", "#FFF"]}
                | {"wipe_tower_x": ["170"], "wipe_tower_y": ["140"], "prime_tower_width": "35"}
            },
            (200, 110),
            (170, 140, 205, 175),
        ),
        (
            {
                PRUSA: MK3 + "; wipe_tower = 1\n; wipe_tower_x = 170\n; wipe_tower_y = 140\n"
                "; wipe_tower_width = 60\n; nozzle_diameter = 0.4,0.4\n"
            },
            (200, 110),
            (170, 140, 230, 200),
        ),
    ],
)
@pytest.mark.parametrize("options", [(), ("--each",)])
def test_excluded_corners_and_towers(cli, members, place, barred, options):
    boxes, _ = posed(cli, [fin(*place)], members, *options)
    assert gap(boxes[0, :, :2], np.reshape(barred, (2, 2))) > 0
    assert (boxes[0, 1, 2], is_within(boxes, (0, 0), (256, 256))) == (pytest.approx(2), True)


def test_each_object_stays_on_its_own_bed(cli):
    objects = [fin(125, 105), fin(472.95, 10), fin(472.95, 30)]
    boxes, _ = posed(cli, objects, {PRUSA: MK3}, "--each")
    assert is_within(boxes[:1], (0, 0), (250, 210))
    assert is_within(boxes[1:], (347.94, 0), (597.95, 210))


def test_objects_that_print_one_at_a_time_leave_room_for_the_head(cli):
    settings = MK3 + "; complete_objects = 1\n; extruder_clearance_radius = 45\n"
    boxes, _ = posed(cli, [fin(125, 40), fin(125, 120)], {PRUSA: settings}, "--each")
    assert gap(*boxes) == pytest.approx(45)
    assert is_within(boxes, (0, 0), (250, 210))


@pytest.mark.parametrize(
    "members",
    [
        {BAMBU: "{"},
        {BAMBU: "[]"},
        {PRUSA: "; bed_shape = 0x0,1"},
        {PRUSA: "; bed_shape = 0x0,0x0,0x0"},
        {PRUSA: "; bed_shape = 0x0,1e-320x0,1e-320x210,0x210"},
    ],
)
def test_settings_that_cannot_be_read_name_no_printer(cli, members):
    boxes, said = posed(cli, [fin(125, 10)], members)
    assert boxes[0, 0, 1] == pytest.approx(-40)
    assert said.endswith("its printer's settings could not be read\n")


def test_bodies_that_are_united_still_know_their_printer(cli):
    crossing = solids.together(fin(125, 10), solids.box(10, 2, 120, at=(120, 9, 0)))
    write([crossing], {PRUSA: MK3})
    best = wayup.orient("project.3mf")
    points = wayup.load("project.3mf").transformed(best.transform).vertices
    assert points.min(axis=0)[1:] == pytest.approx([7, 0], abs=1e-6)


def test_curas_real_definitions_its_clips_and_its_head(cli):
    machine = {
        "machine_width": {"default_value": "200"},
        "machine_depth": {"default_value": "200"},
        "machine_disallowed_areas": {"default_value": "[[[-100, 100], [-60, 100], [-60, 70]]]"},
        "machine_head_with_fans_polygon": {"default_value": "[[-26, 34], [32, -32]]"},
    }
    members = {
        "Cura/a.def.json": {"settings": {"machine_settings": {"children": machine}}},
        "Cura/a_user.inst.cfg": "[values]\nprint_sequence = one_at_a_time\n",
    }
    boxes, _ = posed(cli, [fin(40, 45), fin(150, 100)], members, "--each")
    assert gap(boxes[0, :, :2], np.array([[0, 0], [40, 30]])) > 0
    assert gap(*boxes) >= 34 - 1e-6
    assert is_within(boxes, (0, 0), (200, 200))


def test_one_of_bambus_plates_prints_by_object(cli):
    plates = '<plate/><plate><metadata key="print_sequence" value="by object"/></plate>'
    members = {
        BAMBU: X1 | {"extruder_clearance_max_radius": "68"},
        "Metadata/model_settings.config": f"<config>{plates}</config>",
    }
    objects = [fin(x, 128) for x in (90, 160, 397, 467)]
    boxes, _ = posed(cli, objects, members, "--each")
    assert (gap(*boxes[:2]), gap(*boxes[2:])) == pytest.approx((10, 68))


def test_a_full_plate_keeps_some_objects_as_they_were(cli):
    objects = [fin(x, y) for x in (40, 125, 210) for y in (20, 60, 100, 140)]
    boxes, said = posed(cli, objects, {PRUSA: MK3}, "--each")
    assert is_within(boxes, (0, 0), (250, 210))
    assert min(gap(a, b) for a, b in itertools.combinations(boxes, 2)) >= 2 - 1e-6
    assert set(boxes[:, 1, 2].round()) == {2, 100}
    assert "no room for a better pose" in said
    assert "do not all fit" not in said


def test_objects_that_are_not_turned_keep_their_places(cli):
    tiles = [solids.box(20, 20, 2, at=(x, 100, 0)) for x in (100, 121)]
    boxes, _ = posed(cli, [*tiles, fin(120, 90)], {PRUSA: MK3}, "--each")
    assert boxes[:2, 0].tolist() == [[100, 100, 0], [121, 100, 0]]
    assert min(gap(boxes[2], tile) for tile in boxes[:2]) >= 2


@pytest.mark.parametrize(
    ("members", "angle"),
    [
        ({PRUSA: MK3 + "; support_material_threshold = 55\n"}, 35),
        ({BAMBU: X1 | {"support_threshold_angle": "30"}}, 60),
        ({"Cura/a.inst.cfg": "support_angle = 70\n"}, 70),
        ({PRUSA: MK3 + "; support_material_threshold = 0\n"}, None),
        ({PRUSA: MK3 + "; support_material_threshold = 45\n"}, None),
    ],
)
def test_the_projects_overhang_threshold_is_mentioned_where_it_differs(cli, members, angle):
    _, said = posed(cli, [fin(125, 100)], members)
    assert f"--overhang-angle {angle} " in said if angle else not said


def test_an_object_that_hangs_over_the_edge_is_named_or_brought_in(cli):
    objects = [fin(-10, 100), fin(125, 100), fin(-200, 100)]  # The last is parked.
    _, said = posed(cli, objects, {PRUSA: MK3})
    assert "(1 not within the printer)" in said
    boxes, _ = posed(cli, objects, {PRUSA: MK3}, "--each")
    assert (is_within(boxes[:2], (7, 7), (243, 203)), boxes[2, 1, 0]) == (True, -170)


def test_what_no_pose_makes_room_for_is_set_beside_the_plate_and_named(cli):
    objects = [fin(x, y) for x in (40, 125, 210) for y in (20, 60, 100, 140)]
    boxes, said = posed(cli, objects, {PRUSA: MK3}, "--each", "--upright", "y")
    is_aside = boxes[:, 1, 0] < 0
    assert (is_aside.sum(), is_within(boxes[~is_aside], (0, 0), (250, 210))) == (4, True)
    assert min(gap(a, b) for a, b in itertools.combinations(boxes, 2)) >= 2 - 1e-6
    assert [int(line.split("part ")[1].split(":")[0]) - 1 for line in said.splitlines()] == (
        np.flatnonzero(is_aside).tolist()
    )


def test_a_smaller_build_volume_keeps_an_old_pose_too(cli):
    objects = [fin(125, 10), fin(125, 30)]
    boxes, _ = posed(cli, objects, {PRUSA: MK3}, "--each", "--build-volume", "110x110x110")
    assert (is_within(boxes, (0, 0), (110, 110)), set(boxes[:, 1, 2])) == (True, {2, 100})


@pytest.mark.parametrize("words", [("width",), ("check", "--up", "y")])
def test_other_commands_keep_to_the_printer_too(cli, words):
    write([fin(125, 10)], {PRUSA: MK3})
    assert cli(*words, "project.3mf", "-o", "out.3mf")[0] == 0
    assert wayup.load("out.3mf").vertices[:, 1].min() == pytest.approx(7)
    assert "does not fit" in cli(*words, "project.3mf", "-o", "out.3mf", "--scale", "5")[2]
