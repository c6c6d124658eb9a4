"""A project keeps what its author meant: its plate, what is sunk, its colours and its inlays."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from manifold3d import Manifold

import models
import solids
import wayup
from projects import BAMBU, MK3, PRUSA, X1, fin, posed, write
from shapes import arrays, block

VOLUMES = "Metadata/Slic3r_PE_model.config"
Z = (0, 0, 1)


@pytest.mark.parametrize("members", [{PRUSA: MK3}, {BAMBU: X1}, {}])
@pytest.mark.parametrize("options", [(), ("--process", "resin"), ("--objective", "height")])
def test_a_plate_is_not_turned_whole(cli, members, options):
    boxes, said = posed(cli, [fin(125, 100), fin(125, 110)], members, *options)
    assert boxes[:, 0].tolist() == [[95, 99, 0], [95, 109, 0]]
    assert said.count("--each") == 1
    with pytest.warns(wayup.MeshWarning, match="plate of 2 loose objects"):
        assert wayup.orient("project.3mf").up.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    "words", [("orient", "--upright", "y"), ("check", "--up", "y"), ("width",)]
)
def test_no_command_writes_a_plates_objects_in_the_air(cli, words):
    write([fin(125, 100), fin(125, 110)], {PRUSA: MK3})
    status, _, said = cli(*words, "project.3mf", "-o", "out.3mf")
    assert (status, "--each" in said, Path("out.3mf").exists()) == (1, True, False)


@pytest.mark.parametrize("options", [(), ("--each",)])
@pytest.mark.parametrize("depth", [0, 1, 2])
def test_objects_on_or_in_one_another_turn_together(cli, options, depth):
    """The badge rests on the fin, is half in it, or is wholly in it."""
    badge = solids.box(20, 1.5, 10, at=(115, 101 - 0.9 * depth, 50))
    boxes, _ = posed(cli, [fin(125, 100), badge], {PRUSA: MK3}, *options)
    assert boxes[0, 1, 2] < 4
    assert (boxes[1, 0, :2] > boxes[0, 0, :2]).all()
    assert (boxes[1, 1, :2] < boxes[0, 1, :2]).all()
    assert np.abs(boxes.mean(axis=1)[:, 2] @ [1, -1]) == pytest.approx(abs(1.75 - 0.9 * depth))


def test_each_object_of_a_group_has_its_row(cli):
    inlay = [solids.box(40, 40, 3, at=(20, 20, 0)), solids.box(20, 10, 1, at=(30, 30, 3))]
    write([inlay[0], fin(150, 100), inlay[1]], {PRUSA: MK3})
    _, out, said = cli("orient", "project.3mf", "--each", "--json")
    first, other, last = (json.loads(line)["transform"] for line in out.splitlines())
    assert first == last != other
    assert said.count("parts 1 and 3: they touch") == 1


@pytest.mark.parametrize("options", [(), ("--each",), ("--build-volume", "200x200x200")])
def test_a_sunk_part_stays_sunk(cli, options):
    boxes, said = posed(cli, [solids.box(40, 40, 13, at=(105, 85, -12))], {PRUSA: MK3}, *options)
    assert boxes[0, :, 2].tolist() == [-12, 1]
    assert "sunk" in said


def test_a_sunk_part_is_judged_by_what_is_above_the_bed(cli):
    write([arrays(Manifold.sphere(20, 64).translate((100, 100, 0)))], {PRUSA: MK3})
    best = wayup.orient("project.3mf")
    assert (best.supports.height, best.supports.overhang_area) == (pytest.approx(20), 0)
    assert best.supports.bed_area == pytest.approx(np.pi * 400, rel=0.01)
    assert best.printability.verdict == wayup.printability("project.3mf", Z).verdict == "none"
    assert cli("check", "project.3mf", "-o", "out.3mf")[0] == 0
    assert wayup.load("out.3mf").vertices[:, 2].min() == pytest.approx(-20)


@pytest.mark.parametrize("seed", range(12))
def test_what_is_above_the_bed_is_what_manifold3d_leaves(cli, seed):
    """Whole numbers put corners and faces in the bed's own plane."""
    random = np.random.default_rng(seed)
    lows = random.integers(-4, 3, (5, 3))
    solid = sum(
        (block(low, low + random.integers(2, 6, 3)) for low in lows), block((-2, -2, -2), (3, 3, 3))
    )
    solid = (solid.rotate(random.uniform(0, 90, 3)) if seed % 2 else solid).scale((3, 3, 3))
    write([arrays(solid)], {VOLUMES: "<config/>"})
    ours = wayup.orient("project.3mf").supports
    theirs = wayup.supports(arrays(solid.trim_by_plane(Z, 0)), Z)
    for name in ("height", "bed_area", "overhang_area", "volume"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-4, abs=1e-2)


def test_only_a_slicers_project_has_a_bed_to_sink_into(cli):
    boxes, said = posed(cli, [solids.box(40, 40, 20, at=(-20, -20, -10))], {})
    assert (boxes[0, :, 2].tolist(), said) == ([0, 20], "")


def test_the_user_may_turn_a_sunk_part(cli):
    sunk = solids.box(40, 30, 20, at=(105, 85, -12))
    boxes, said = posed(cli, [sunk], {PRUSA: MK3}, "--upright", "x")
    assert (boxes[0, :, 2].tolist(), "all of it will be printed" in said) == ([0, 40], True)


def coloured(first, second):
    """One object of two boxes, each with a filament of its own."""
    volumes = "".join(
        f'<volume firstid="{12 * n}" lastid="{12 * n + 11}">'
        f'<metadata type="volume" key="extruder" value="{n + 1}"/></volume>'
        for n in range(2)
    )
    members = {PRUSA: MK3, VOLUMES: f'<config><object id="1">{volumes}</object></config>'}
    return [solids.together(first, second)], members


def test_colours_that_change_by_layer_are_kept(cli):
    objects, members = coloured(fin(125, 100), solids.box(60, 2, 5, at=(95, 99, 100)))
    boxes, said = posed(cli, objects, members)
    assert (boxes[0, 1, 2], "colours change by layer" in said) == (105, True)
    boxes, said = posed(cli, objects, members, "--upright", "y")
    assert (boxes[0, 1, 2], "more colour changes" in said) == (2, True)


def test_colours_that_share_their_layers_may_be_turned(cli):
    boxes, said = posed(cli, *coloured(fin(125, 100), fin(125, 102)))
    assert (boxes[0, 1, 2], "colour changes" in said) == (4, True)


@pytest.mark.slow
@pytest.mark.skipif(not (models.FOLDER and shutil.which("prusa-slicer")), reason="it needs both")
@pytest.mark.parametrize(
    "name", ["duct_240", "edge", "centred_bed", "wipe_tower", "one_at_a_time", "sunk", "two_colour"]
)
def test_prusaslicer_slices_the_written_project_within_its_bed(cli, name):
    source = models.FOLDER / "cases" / "projects" / f"{name}.3mf"
    assert cli("orient", source, "--each", "-o", "out.3mf")[0] == 0
    words = ["prusa-slicer", "--export-gcode", "--dont-arrange", "out.3mf", "-o", "out.gcode"]
    subprocess.run(words, check=True, capture_output=True, timeout=300)
    code = Path("out.gcode").read_text()
    bed = np.array(re.findall(r"[-\d.]+", re.search(r"; bed_shape = (.*)", code)[1]), float)
    moves = np.array(re.findall(r"(?m)^G[01] +X([-\d.]+) Y([-\d.]+)", code), float)
    assert (moves.min(axis=0) >= bed.reshape(-1, 2).min(axis=0)).all()
    assert (moves.max(axis=0) <= bed.reshape(-1, 2).max(axis=0)).all()


@pytest.mark.parametrize("words", [("width",), ("check", "--up", "-z")])
def test_any_command_that_raises_a_sunk_part_says_so(cli, words):
    write([solids.box(40, 40, 20, at=(105, 85, -12))], {PRUSA: MK3})
    assert "all of it will be printed" in cli(*words, "project.3mf", "-o", "out.3mf")[2]


def test_outside_its_project_a_sunk_part_is_cut_off(cli):
    write([solids.box(40, 40, 20, at=(105, 85, -12))], {PRUSA: MK3})
    assert "cut off" in cli("orient", "project.3mf", "-o", "out.stl")[2]
    assert json.loads(cli("info", "out.stl", "--json")[1])["volume"] == pytest.approx(40 * 40 * 8)
