"""A project's settings are honoured: copies, locks, pauses, nozzles, rafts and resin."""

import json
import re
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from manifold3d import Manifold

import models
import solids
import wayup
from projects import BAMBU, MK3, PRUSA, X1, fin, posed, write
from reference import gcode
from shapes import arrays, block, rod
from wayup.io.threemf import write_objects

PRUSA_OBJECTS, BAMBU_OBJECTS = "Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"
PRUSA_3 = "Metadata/PrusaSlicer3_project.json"
PRUSA_CODES = "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml"
SLA = "; printer_technology = SLA\n" + MK3
H2D = {
    "printable_area": ["0x0", "350x0", "350x320", "0x320"],
    "printable_height": "325",
    "extruder_printable_area": ["0x0,325x0,325x320,0x320", "25x0,350x0,350x320,25x320"],
    "extruder_printable_height": ["320", "325"],
}


def funnel(x, y, length):
    """It lies along x, and is best stood on its wide end."""
    cone = Manifold.cylinder(length, 8, 6, 24).rotate((0, 90, 0))
    return arrays(cone.translate((x - length / 2, y, 8)))


def cura(definition=None, profile="", user=""):
    sizes = {f"machine_{side}": {"default_value": 235} for side in ("width", "depth", "height")}
    return {
        "Cura/mine.def.json": {"settings": sizes | (definition or {})},
        "Cura/mine.global.cfg": f"[metadata]\n{profile}",
        "Cura/mine_user.inst.cfg": f"[values]\n{user}",
    }


def plates(*settings):
    tags = ("".join(f'<metadata key="{k}" value="{v}"/>' for k, v in x.items()) for x in settings)
    return f"<config>{''.join(f'<plate>{own}</plate>' for own in tags)}</config>"


def write_model(solids, objects, items, members):
    """Write meshes as the objects 1, 2 and so on, with further objects and items as XML."""
    Path("plain.3mf").write_bytes(write_objects([(np.array(v), np.array(f)) for v, f in solids]))
    with zipfile.ZipFile("plain.3mf") as plain, zipfile.ZipFile("project.3mf", "w") as out:
        for name in plain.namelist():
            text = plain.read(name).decode().replace("</resources>", f"{objects}</resources>")
            out.writestr(name, re.sub("<build>.*</build>", f"<build>{items}</build>", text))
        for name, content in members.items():
            out.writestr(name, content if isinstance(content, str) else json.dumps(content))


def wrapper(number, *inner):
    components = "".join(f'<component objectid="{x}"/>' for x in inner)
    return f'<object id="{number}"><components>{components}</components></object>'


def item(number, x, y, degrees=0):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return f'<item objectid="{number}" transform="{c} {s} 0 {-s} {c} 0 0 0 1 {x} {y} 0"/>'


def tilts(cli, *options):
    """Return the upward direction of each written item, in its object's own coordinates."""
    status, _, said = cli("orient", "project.3mf", "--each", "-o", "out.3mf", *options)
    assert status == 0, said
    model = zipfile.ZipFile("out.3mf").read("3D/3dmodel.model").decode()
    words = [x.split() for x in re.findall(r'<item [^>]*transform="([^"]*)', model)]
    return np.array(words, float)[:, [2, 5, 8]].round(6), said


@pytest.mark.parametrize("is_wrapped", [False, True])
@pytest.mark.parametrize("options", [(), ("--pick", "1"), ("--upright", "y")])
def test_copies_share_a_tilt(cli, is_wrapped, options):
    numbers = (1, 2, 3) if is_wrapped else (1, 1, 1)
    items = "".join(item(n, 45 + 80 * k, 100, 70 * k) for k, n in enumerate(numbers))
    part = solids.box(30, 2, 40, at=(-15, -1, 0))
    write_model([part], wrapper(2, 1) + wrapper(3, 1), items, {PRUSA: MK3})
    ups, _ = tilts(cli, *options)
    assert (ups == ups[0]).all()
    assert abs(ups[0, 1]) == 1 or options[0] == "--pick"


def test_copies_go_back_together_if_their_plate_is_full(cli):
    items = "".join(item(1, x, y) for x in (50, 125, 200) for y in (40, 100, 160))
    write_model([fin(0, 0)], "", items, {PRUSA: MK3})
    ups, said = tilts(cli)
    assert ((ups[:, 2] == 1).all(), said.count("no room")) == (True, 9)


def test_a_copy_on_a_locked_plate_holds_the_others(cli):
    members = {BAMBU: X1, BAMBU_OBJECTS: plates({}, {"locked": "true"})}
    write_model([fin(0, 0)], "", item(1, 128, 128) + item(1, 435, 128), members)
    ups, said = tilts(cli)
    assert (ups[:, 2].tolist(), "must lie alike" in said) == ([1, 1], True)


def test_a_copy_that_touches_another_object_holds_the_others(cli):
    badge = solids.box(20, 2, 10, at=(-10, 1, 50))
    items = item(1, 60, 100) + item(2, 60, 100) + item(1, 180, 100)
    write_model([fin(0, 0), badge], "", items, {PRUSA: MK3})
    assert tilts(cli)[0][:, 2].tolist() == [1, 1, 1]


def test_a_locked_plate_is_left_alone(cli):
    members = {BAMBU: X1, BAMBU_OBJECTS: plates({"locked": "false"}, {"locked": "true"})}
    boxes, said = posed(cli, [fin(128, 128), fin(435, 128)], members, "--each")
    assert (boxes[:, 1, 2].tolist(), "part 2: it was left" in said) == ([2, 100], True)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        *(
            ({PRUSA: MK3, PRUSA_CODES: f'<x><code print_z="9" type="{kind}"/></x>'}, cause)
            for kind, cause in enumerate(["colours", "pauses", "colours", "G-code", "G-code"])
        ),
        (cura(profile="post_processing_scripts = [PauseAtHeight]\\\\\\npause_at = 4"), "pauses"),
        (cura(profile="post_processing_scripts = [Stretch]\n\t[FilamentChange]"), "colours"),
    ],
)
def test_what_happens_at_a_set_height_keeps_the_pose(cli, members, cause):
    boxes, said = posed(cli, [fin(125, 100)], members)
    assert (boxes[0, 1, 2], cause in said) == (100, True)
    assert posed(cli, [fin(125, 100)], members, "--upright", "y", "--overwrite")[0][0, 1, 2] == 2


@pytest.mark.parametrize(
    ("members", "second_plate"),
    [
        (
            {
                BAMBU: X1,
                BAMBU_OBJECTS: plates({}, {}),
                "Metadata/custom_gcode_per_layer.xml": '<x><plate><plate_info id="1"/></plate>'
                '<plate><plate_info id="2"/><layer top_z="3" type="2"/></plate></x>',
            },
            435,
        ),
        (
            {
                PRUSA: MK3,
                PRUSA_CODES: '<custom_gcodes_per_print_z bed_idx="0"/>'
                '<custom_gcodes_per_print_z bed_idx="1"><code type="0"/>'
                "</custom_gcodes_per_print_z>",
            },
            470,
        ),
    ],
)
def test_only_the_plate_with_the_colour_change_is_kept(cli, members, second_plate):
    boxes, _ = posed(cli, [fin(125, 100), fin(second_plate, 100)], members, "--each")
    assert boxes[:, 1, 2].tolist() == [2, 100]


def test_two_nozzles_reach_less_than_the_bed(cli):
    slab = solids.box(16, 80, 140, at=(37, 120, 0))
    assert posed(cli, [slab], {BAMBU: H2D})[0][0, 0, 0] == pytest.approx(25)
    left = H2D | {"filament_map_mode": "Manual", "filament_map": ["1", "2"]}
    assert posed(cli, [slab], {BAMBU: left}, "--overwrite")[0][0, 0, 0] == pytest.approx(0)
    plate = solids.box(40, 40, 3, at=(2, 100, 0))
    assert posed(cli, [plate], {BAMBU: H2D}, "--overwrite")[0][0, 0, 0] == 2


@pytest.mark.parametrize(("nozzle", "fits"), [("1", False), ("2", True)])
def test_each_nozzle_has_its_own_height(cli, nozzle, fits):
    members = {
        BAMBU: H2D,
        BAMBU_OBJECTS: plates({"filament_map_mode": "Manual", "filament_maps": f"{nozzle} 1"}),
    }
    write([solids.box(100, 100, 323, at=(100, 100, 0))], members)
    row = json.loads(cli("check", "project.3mf", "--json")[1])
    assert ("does-not-fit" not in row["codes"]) == fits


@pytest.mark.parametrize(
    "members",
    [
        {PRUSA: MK3 + "; complete_objects = 1\n; extruder_clearance_height = 20\n"},
        {BAMBU: X1 | {"print_sequence": "by object", "extruder_clearance_height_to_rod": "20"}},
        cura({"gantry_height": {"value": "20"}}, user="print_sequence = one_at_a_time\n"),
    ],
)
def test_objects_printed_one_at_a_time_stay_under_the_gantry(cli, members):
    boxes, _ = posed(cli, [funnel(60, 105, 70), funnel(170, 105, 70)], members, "--each")
    assert boxes[:, 1, 2].max() <= 20
    assert posed(cli, [funnel(60, 105, 70)], members, "--each", "--overwrite")[0][0, 1, 2] > 69


@pytest.mark.parametrize(
    ("members", "height"),
    [
        ({PRUSA: MK3 + "; raft_layers = 4\n"}, 210),
        ({PRUSA: MK3, PRUSA_OBJECTS: '<c><metadata key="raft_layers" value="4"/></c>'}, 210),
        ({BAMBU: X1 | {"raft_layers": "4"}}, 250),
        (cura(user="adhesion_type = raft\n"), 235),
    ],
)
def test_a_raft_takes_some_of_the_height(cli, members, height):
    for spare, fits in ((0.5, False), (2, True)):
        write([solids.box(20, 20, height - spare, at=(100, 100, 0))], members)
        assert ("does not fit" not in cli("check", "project.3mf")[2]) == fits


@pytest.mark.parametrize(
    "settings",
    [
        {
            "enable_wrapping_detection": "1",
            "wrapping_exclude_area": ["153x256", "216x256", "216x212", "153x212"],
        },
        {
            "timelapse_type": "1",
            "enable_prime_tower": "1",
            "prime_tower_width": "35",
            "wipe_tower_x": ["165"],
            "wipe_tower_y": ["212"],
        },
    ],
)
def test_the_clump_zone_and_a_timelapse_tower_are_kept_clear(cli, settings):
    assert posed(cli, [fin(180, 190)], {BAMBU: X1 | settings})[0][0, 1, 1] <= 212


@pytest.mark.parametrize(("value", "is_read"), [("=235", True), (235, True), ("=2 * x", False)])
def test_a_cura_printer_may_give_its_size_as_a_value(cli, value, is_read):
    sizes = {f"machine_{x}": {"default_value": 100, "value": value} for x in ("width", "depth")}
    boxes, said = posed(cli, [fin(160, 160)], cura(sizes))
    assert boxes[0].mean(axis=0)[:2].tolist() == [160, 160]
    assert ("could not be read" not in said) == is_read


def prusa_3(kind="SupportBlocker", bed=None):
    volumes = [{"id": 3, "type": "ModelPart"}, {"id": 4, "type": kind}]
    printer = {"bed_shape": [[0, 0], [250, 0], [250, 210], [0, 210]], "max_print_height": 220}
    beds = [{"position_x": 0, "position_y": 0}, {"position_x": 400, "position_y": 0} | (bed or {})]
    container = {"beds": beds, "configuration": {"printer_settings": printer}}
    return {"objects": [{"id": 5, "volumes": volumes}], "config_containers": [container]}


def write_prusa_3(project, **others):
    objects = wrapper(3, 1) + wrapper(4, 2) + wrapper(5, 3, 4)
    meshes = [fin(0, 0), solids.box(20, 20, 20, at=(-10, -10, 90))]
    write_model(meshes, objects, item(5, 435, 20), {PRUSA_3: project} | others)


@pytest.mark.parametrize(
    ("kind", "volume"), [("SupportBlocker", 12_000), ("NegativeVolume", 11_600)]
)
def test_prusaslicer_3s_volumes_and_beds_are_read(cli, kind, volume):
    write_prusa_3(prusa_3(kind))
    assert cli("orient", "project.3mf", "-o", "out.stl")[0] == 0
    assert json.loads(cli("info", "out.stl", "--json")[1])["volume"] == pytest.approx(volume)
    assert wayup.load("out.stl").vertices[:, 1].min() >= 0


def test_what_is_not_read_of_prusaslicer_3_is_named(cli):
    paint = [{"id": 3, "mmSegmentationFacets": [{"triangle": 0, "dividing": "8"}]}]
    pause = {"custom_gcode": {"gcodes": [{"print_z": 4, "type": "PausePrint"}]}}
    write_prusa_3(prusa_3(bed=pause), **{"Metadata/Slic3r_facets_annotation.json": paint})
    row = json.loads(cli("orient", "project.3mf", "--json")[1])
    assert row["codes"] == ["project-unread", "kept-as-laid"]
    for damaged in ("{", {"objects": [{"volumes": 3}]}):
        write_prusa_3(damaged)
        with pytest.raises(wayup.FileError, match="PrusaSlicer3_project"):
            wayup.load("project.3mf")


def test_a_resin_project_is_posed_for_resin_unless_the_user_says(cli):
    write([solids.box(30, 20, 10, at=(50, 50, 0))], {PRUSA: SLA})
    row = json.loads(cli("orient", "project.3mf", "--json")[1])
    assert (row["process"], row["codes"]) == ("resin", [])
    assert row["up"] == wayup.orient("project.3mf").up.tolist()
    assert row == next(wayup.batch(wayup.orient, "project.3mf"))
    assert wayup.printability("project.3mf", (0, 0, 1)).tip_margin is None
    row = json.loads(cli("orient", "project.3mf", "--json", "--process", "fdm")[1])
    assert (row["process"], row["codes"]) == ("fdm", ["other-process"])
    assert wayup.orient("project.3mf", rule=wayup.FDM).up.tolist() == [0, 0, 1]


def test_a_resin_projects_drain_holes_count():
    cup = arrays(
        (rod((0, 0, 0), (0, 0, 20), 20) - block((-6, -6, 2), (6, 6, 21))).translate((50, 50, 0))
    )
    holes = "drain_holes_format_version=1\nobject_id=2|50 50 -1 0 0 1 1.5 5\n"
    members = {PRUSA: SLA, "Metadata/Slic3r_PE_sla_drain_holes.txt": holes}
    write([solids.box(9, 9, 9), cup], members)
    assert wayup.printability(wayup.load_parts("project.3mf")[1], (0, 0, 1)).trapped_volume == 0
    write([cup, solids.box(9, 9, 9)], members)
    assert wayup.printability(wayup.load_parts("project.3mf")[0], (0, 0, 1)).trapped_volume > 2000
    write([cup], members | {PRUSA: SLA + "; hollowing_enable = 1\n"})
    assert "hollowing" in wayup.printability("project.3mf", (0, 0, 1)).notes[0]


def test_the_old_poses_thumbnails_are_dropped(cli):
    listed = plates({"thumbnail_file": "Metadata/plate_1.png", "plater_name": "Mine"})
    photo = "Auxiliaries/Model Pictures/top_1.png"
    pictures = dict.fromkeys(("Metadata/plate_1.png", "Metadata/top_1.png", photo), "picture")
    posed(cli, [fin(125, 100)], {BAMBU: X1, BAMBU_OBJECTS: listed} | pictures)
    with zipfile.ZipFile("out.3mf") as archive:
        assert [name for name in archive.namelist() if name.endswith(".png")] == [photo]
        assert archive.read(BAMBU_OBJECTS).decode() == plates({"plater_name": "Mine"})


@models.needed
@pytest.mark.parametrize(
    ("name", "heights"),
    [
        ("copies", [36] * 5),
        ("gantry", [16, 16]),
        ("h2d_height", [60]),
        ("raft", [50]),
        ("locked", [20, 50]),
        ("pause", [23]),
        ("ps3_blocker", [30]),
    ],
)
def test_the_shared_cases(cli, name, heights):
    source = models.FOLDER / "cases" / "intent" / f"{name}.3mf"
    assert cli("orient", source, "--each", "-o", "out.3mf")[0] == 0
    found = [part.vertices[:, 2].max() for part in wayup.load_parts("out.3mf")]
    assert found == pytest.approx(heights, abs=0.1)


@pytest.mark.slow
@pytest.mark.skipif(not (models.FOLDER and gcode.IS_INSTALLED), reason="it needs both")
@pytest.mark.parametrize("name", ["copies", "gantry", "raft", "pause"])
def test_prusaslicer_slices_the_written_project_under_its_height(cli, name):
    source = models.FOLDER / "cases" / "intent" / f"{name}.3mf"
    assert cli("orient", source, "--each", "-o", "out.3mf")[0] == 0
    words = ["prusa-slicer", "--export-gcode", "--dont-arrange", "out.3mf", "-o", "out.gcode"]
    subprocess.run(words, check=True, capture_output=True, timeout=300)
    assert max(map(float, re.findall(r";Z:(\S+)", Path("out.gcode").read_text()))) <= 210
