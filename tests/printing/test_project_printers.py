"""A project's objects stay within the printer that it names."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import solids
import wayup
from shapes import arrays, block
from wayup.io.threemf import write_objects

MK3 = "; bed_shape = 0x0,250x0,250x210,0x210\n; max_print_height = 210\n"
PRUSA, BAMBU = "Metadata/Slic3r_PE.config", "Metadata/project_settings.config"
X1 = {"printable_area": ["0x0", "256x0", "256x256", "0x256"], "printable_height": "250"}
TURNS = np.linspace(0, 2 * np.pi, 72, endpoint=False)
DELTA = ",".join(f"{100 * np.cos(a):.4f}x{100 * np.sin(a):.4f}" for a in TURNS)


def fin(x, y):
    """It stands on its edge, and takes 60 by 100 when it is laid down."""
    return solids.box(60, 2, 100, at=(x - 30, y - 1, 0))


def write(objects, members):
    stream = io.BytesIO(write_objects([(np.array(v, float), np.array(f)) for v, f in objects]))
    with zipfile.ZipFile(stream, "a") as archive:
        for name, content in members.items():
            archive.writestr(name, content if isinstance(content, str) else json.dumps(content))
    Path("project.3mf").write_bytes(stream.getvalue())


def posed(cli, objects, members, *options):
    """The low and high corners of each written object, and what was said."""
    write(objects, members)
    status, _, said = cli("orient", "project.3mf", "-o", "out.3mf", *options)
    assert status == 0, said
    parts = wayup.load_parts("out.3mf")
    return np.array([[x.vertices.min(axis=0), x.vertices.max(axis=0)] for x in parts]), said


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
def test_a_part_at_the_edge_moves_the_least_way(cli, options):
    boxes, _ = posed(cli, [fin(125, 10)], {PRUSA: MK3}, *options)
    assert boxes[0] == pytest.approx(np.array([[95, 0, 0], [155, 100, 2]]))


def test_a_part_that_fits_stays_where_it_is(cli):
    boxes, said = posed(cli, [solids.box(20, 20, 5, at=(3, 4, 0))], {PRUSA: MK3})
    assert (boxes[0, 0].tolist(), said) == ([3, 4, 0], "")


def test_a_part_that_fits_no_way_gets_a_pose_and_a_warning(cli):
    small = "; bed_shape = 0x0,50x0,50x50,0x50\n; max_print_height = 50\n"
    _, said = posed(cli, [fin(25, 25)], {PRUSA: small})
    assert "fits the project's printer" in said
    with pytest.warns(wayup.MeshWarning, match="project's printer"):
        assert wayup.orient("project.3mf").supports.height == pytest.approx(2)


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
    ],
)
def test_settings_that_cannot_be_read_name_no_printer(cli, members):
    boxes, said = posed(cli, [fin(125, 10)], members)
    assert (boxes[0, 0, 1], said) == (pytest.approx(-40), "")


def test_bodies_that_are_united_still_know_their_printer(cli):
    crossing = solids.together(fin(125, 10), solids.box(10, 2, 120, at=(120, 9, 0)))
    write([crossing], {PRUSA: MK3})
    best = wayup.orient("project.3mf")
    points = wayup.load("project.3mf").transformed(best.transform).vertices
    assert points.min(axis=0)[1:] == pytest.approx([0, 0], abs=1e-6)
