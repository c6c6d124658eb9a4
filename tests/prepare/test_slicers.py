"""Each slicer gets a project in its own layout. PrusaSlicer slices its own."""

import json
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import models
import projects
import solids
import wayup
from projects import BAMBU, X1
from reference import plates, slicing
from solids import JACK, TOWER
from wayup._mesh.mesh import shape_of

needs_prusa = pytest.mark.skipif(not slicing.HAS_PRUSA, reason="PrusaSlicer is not installed")
UPRIGHT = {"tower": (0, 0, 1)}
CURA = {
    "Cura/mine.global.cfg": "[metadata]\ntype = machine\npost_processing_scripts = [PauseAtHeight]"
    "\n\n[containers]\n0 = mine_user\n",
    "Cura/mine_user.inst.cfg": "[metadata]\ntype = user\n\n[values]\nmachine_width = 235\n"
    "machine_depth = 235\nmachine_height = 250\nadhesion_type = skirt\n",
}


@pytest.fixture
def kit():
    for name, solid in {"box": solids.BOX, "jack": JACK, "tower": TOWER}.items():
        wayup.Mesh(*solid).save(f"{name}.stl")
    return ["box.stl", "jack.stl", "tower.stl"]


def member(name, path="job.3mf"):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name).decode()


def settings_of(element):
    return {x.get("key"): x.get("value") for x in element.findall("metadata")}


@needs_prusa
@pytest.mark.parametrize("changes", [{}, {"support_material": 1, "brim_width": 4}])
def test_prusaslicer_gives_supports_and_brims_to_just_the_flagged_objects(kit, changes):
    Path("printer.ini").write_text(slicing.config("MK3S", skirts=0, **changes))
    job = wayup.prepare(kit, "printer.ini", up=UPRIGHT, copies={"box": 2})
    code = slicing.gcode_for(*job.save("job.3mf"))
    flags = {part.name: (part.supports, part.brim) for part in job.parts}
    assert plates.given_to(code) == flags
    assert (flags["box"], flags["jack"][0], flags["tower"]) == ((False, False), True, (False, True))
    totals = slicing.totals_of(code)
    assert job.grams == pytest.approx(totals["volume"] * 1.24 / 1000, rel=0.15)
    assert job.minutes == pytest.approx(totals["seconds"] / 60, rel=0.22)


@needs_prusa
def test_no_move_leaves_the_bed_of_a_full_plate_or_a_tight_one(kit):
    wayup.Mesh(*solids.box(99, 99, 0.6)).save("sheet.stl")
    bed = "0x0,100x0,100x100,0x100"
    Path("printer.ini").write_text(slicing.config("MK3S", bed_shape=bed))
    job = wayup.prepare([*kit[:2], "sheet.stl"], "printer.ini", copies={"box": 5})
    assert [note.code for note in job.parts[-1].notes] == ["tight-fit"]
    for file in job.save("job.3mf"):
        moves = plates.moves_of(slicing.gcode_for(file, "--dont-arrange"))
        assert 0 <= moves.min() <= moves.max() <= 100


@needs_prusa
def test_prusaslicer_slices_a_resin_job(kit):
    small = {"display_pixels_x": 256, "display_pixels_y": 162}
    Path("printer.ini").write_text(slicing.config("SL1S", **small))
    job = wayup.prepare(kit[:2], "printer.ini")
    totals = slicing.resin_for(*job.save("job.3mf"))
    assert job.millilitres == pytest.approx(totals["volume"] / 1000, rel=0.2)
    assert job.minutes == pytest.approx(totals["seconds"] / 60, rel=0.1)


def test_bambu_studio_gets_all_the_plates_in_one_file(kit):
    own = X1 | {
        "support_type": "tree(manual)",
        "bed_exclude_area": ["0x0", "18x0", "18x28", "0x28"],
    }
    projects.write([solids.BOX], {BAMBU: own})
    job = wayup.prepare(kit, "project.3mf", up=UPRIGHT, copies={"jack": 40})
    assert job.save("job.3mf") == ["job.3mf"]
    assert json.loads(member(BAMBU)) == own
    assert ">BambuStudio-" in member("3D/3dmodel.model")

    config = ElementTree.fromstring(member("Metadata/model_settings.config"))
    objects = {x.get("id"): settings_of(x) for x in config.findall("object")}
    by_name = {x["name"]: x for x in objects.values()}
    assert [by_name[x]["enable_support"] for x in ("box", "jack", "tower")] == ["0", "1", "0"]
    assert by_name["jack"]["support_type"] == "tree(auto)"
    assert [by_name[x]["brim_type"] for x in ("box", "tower")] == ["no_brim", "outer_only"]
    counts = [len(x.findall("model_instance")) for x in config.findall("plate")]
    assert counts == [plate.objects for plate in job.plates]

    # The plates are 1.2 beds apart, in rows towards -y.
    lows = np.array([x.vertices.min(axis=0)[:2] for x in wayup.load_parts("job.3mf")])
    column, row = (lows // (1.2 * 256)).astype(int).T
    assert len(counts) in (2, 3, 4)
    assert np.bincount(column - 2 * row).tolist() == counts


def test_cura_gets_supports_for_each_object_and_a_brim_for_the_plate(kit):
    projects.write([solids.BOX], CURA)
    job = wayup.prepare(kit, "project.3mf", up=UPRIGHT)
    assert [note.code for note in job.notes] == ["needs-brim"]
    job.save("job.3mf")
    objects = ElementTree.fromstring(member("3D/3dmodel.model")).findall(".//{*}object")
    switches = {x.get("name"): x.find(".//{*}metadata").text for x in objects}
    assert switches == {"box": "False", "jack": "True", "tower": "False"}
    for own in objects:
        points = [[float(v.get(k)) for k in "xyz"] for v in own.findall(".//{*}vertex")]
        assert np.min(points, axis=0) == pytest.approx(-np.max(points, axis=0))
    user = member("Cura/mine_user.inst.cfg")
    assert (user.count("adhesion_type"), "adhesion_type = brim" in user) == (1, True)
    assert "PauseAtHeight" not in member("Cura/mine.global.cfg")


@models.needed
@pytest.mark.parametrize(
    "name",
    [
        "formats/3mf_bambu_modifier.3mf",
        "formats/3mf_bambu_project.3mf",
        "cases/projects/bambu_shared_mesh.3mf",
        "cases/projects/two_colour.3mf",
        "cases/projects/cura_blocker.3mf",
        "cases/intent/copies.3mf",
        "cases/intent/sla_holes.3mf",
    ],
)
def test_an_object_of_the_same_slicer_keeps_its_volumes_and_its_paint(name):
    job = wayup.prepare([models.FOLDER / name, solids.BOX], copies=2)
    given = [*wayup.load_parts(models.FOLDER / name), wayup.Mesh(*solids.BOX)] * 2
    files = job.save("job.3mf")
    written = [part for file in files for part in wayup.load_parts(file)]
    assert sorted(len(x.faces) for x in written) == sorted(len(x.faces) for x in given)
    assert sum(shape_of(x).solid.area for x in written) == pytest.approx(
        sum(shape_of(x).solid.area for x in given)
    )
    if job.millilitres is None:  # A drain hole may cut off a resin part's lowest point.
        assert all(x.vertices[:, 2].min() == pytest.approx(0, abs=1e-4) for x in written)

    def marks(path):
        with zipfile.ZipFile(path) as archive:
            text = b"".join(archive.read(x) for x in archive.namelist() if "png" not in x)
        words = b"modifier_part", b"negative_part", b"paint_color", b"mmu_seg", b"anti_overhang"
        return {word for word in (*words, b'"extruder" value="2"') if word in text}

    assert set().union(*map(marks, files)) == marks(models.FOLDER / name)


@models.needed
def test_an_object_of_another_slicer_says_what_it_loses():
    projects.write([solids.BOX], {projects.PRUSA: projects.MK3})
    job = wayup.prepare(models.FOLDER / "formats/3mf_bambu_modifier.3mf", "project.3mf")
    assert any(x.code == "only-triangles" and "modifiers" in x for x in job.parts[0].notes)


@models.needed
def test_a_part_that_loses_its_colours_says_so():
    job = wayup.prepare(models.FOLDER / "cases/projects/inlay.3mf", up=(0, 0, -1))
    assert any("colours, so it prints in one" in note for note in job.parts[0].notes)


@models.needed
def test_a_printer_with_two_nozzles_has_the_bed_that_both_reach():
    printer = wayup.load_printer(models.FOLDER / "cases/intent/h2d_area.3mf")
    assert np.ptp(printer.bed[:, 0]) == 300
