"""Estimates agree with sums by hand and with PrusaSlicer, and goals choose what they say."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from manifold3d import Manifold

import models
import projects
import solids
import wayup
from projects import BAMBU, X1
from reference import slicing
from wayup import _core
from wayup._mesh.mesh import shape_of

UP = (0, 0, 1)
BED = "bed_shape = 0x0,250x0,250x210,0x210\nlayer_height = 0.2\nfirst_layer_height = 0.2\n"


def printer(**settings):
    Path("printer.ini").write_text(BED + "".join(f"{k} = {x}\n" for k, x in settings.items()))
    return wayup.load_printer("printer.ini")


def as_mesh(solid):
    mesh = solid.to_mesh()
    return wayup.Mesh(mesh.vert_properties[:, :3], mesh.tri_verts)


@pytest.mark.parametrize("seed", range(30))
def test_a_solid_print_weighs_what_the_part_does_in_any_pose(seed):
    vertices, faces = solids.random_voxels(seed)
    mesh = wayup.Mesh(np.multiply(vertices, 10), faces)
    own = printer(fill_density="100%", filament_density=2, skirts=0)
    found = wayup.estimate(mesh, solids.random_rotation(seed)[0] if seed % 2 else UP, own)
    assert found.grams - found.support_grams == pytest.approx(
        shape_of(mesh).solid.volume * 2 / 1000, rel=0.08
    )
    assert 0 < found.minutes < np.inf


def test_supports_count_only_where_they_are_needed():
    hanging, lying = (wayup.estimate(solids.CLAMP, up) for up in (UP, (0, 1, 0)))
    assert (hanging.support_grams > 0.2, lying.support_grams) == (True, 0)
    assert (lying.printer, lying.millilitres) == ("a typical printer", None)


def test_a_thin_tower_takes_the_least_time_for_each_layer():
    own = printer(cooling=1, slowdown_below_layer_time=10, min_print_speed=1, skirts=0)
    assert wayup.estimate(solids.box(4, 4, 60), UP, own).minutes == pytest.approx(50, rel=0.02)


def test_the_flow_limit_sets_the_time_of_a_fast_printer():
    speeds = {f"{x}_speed": 500 for x in ("perimeter", "infill", "solid_infill")}
    own = printer(fill_density="100%", max_volumetric_speed=2, **speeds)
    least = 60 * 60 * 20 / 2 / 60
    assert least < wayup.estimate(solids.box(60, 60, 20), UP, own).minutes < 1.15 * least


@pytest.mark.skipif(not slicing.HAS_PRUSA, reason="PrusaSlicer is not installed")
@pytest.mark.parametrize("profile", ["MK3S", "Voron"])
@pytest.mark.parametrize("solid", [solids.CLAMP, solids.prism(48, 15, 12)])
def test_prusaslicer_agrees(profile, solid):
    mesh = wayup.Mesh(*solid)
    Path("printer.ini").write_text(slicing.config(profile))
    found = wayup.estimate(mesh, UP, "printer.ini")
    settings = slicing.config(profile, support_material=int(found.support_grams > 0))
    totals = slicing.by_prusa(mesh, settings)
    assert found.grams == pytest.approx(totals["volume"] * 1.24 / 1000, rel=0.15)
    assert found.minutes == pytest.approx(totals["seconds"] / 60, rel=0.22)


def test_a_project_is_its_own_printer_and_a_printer_pickles():
    projects.write([solids.BOX], {BAMBU: X1 | {"layer_height": "0.08", "printer_settings_id": "A"}})
    own = wayup.load_printer("project.3mf")
    assert (own.name, own.slicer, own.settings["layer_height"]) == ("A", "Bambu Studio", 0.08)
    assert wayup.estimate("project.3mf", UP) == wayup.estimate(solids.BOX, UP, own)
    assert pickle.loads(pickle.dumps(own)) == own


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.ini", "layer_height = 0.2", "it names no printer's bed"),
        ("a.ini", "[printer:Mine]\n" + BED, "a bundle of many presets"),
        ("a.ini", BED + "layer_height = 0", "its print settings could not be read"),
        ("a.3mf", "words", "not a ZIP archive"),
    ],
)
def test_a_bad_printer_is_named(name, content, cause):
    Path(name).write_text(content)
    with pytest.raises(wayup.FileError, match=f"^{name}: .*{cause}"):
        wayup.load_printer(name)


@pytest.mark.parametrize("seed", range(30))
def test_the_weakest_layer_of_a_bar_is_as_the_beam_formula_has_it(seed):
    width, depth, length = np.sort(np.random.default_rng(seed).uniform(2, 60, 3))
    rotation = solids.random_rotation(seed)
    vertices, faces = solids.box(width, depth, length)
    shape = shape_of(wayup.Mesh(vertices @ rotation.T, faces))
    (found,) = _core.least_strengths(shape.solid, shape.connectivity, rotation.T[2:].copy(), 100)
    # The stresses from bending about each side add up at a corner.
    modulus = 1 / np.hypot(6 / (width * depth**2), 6 / (depth * width**2))
    assert found * length / 2 == pytest.approx(modulus, rel=0.02)


def test_each_goal_has_its_winner_among_the_poses():
    ell = as_mesh(Manifold.cube((60, 30, 4)) + Manifold.cube((4, 30, 40)))
    best = wayup.orient(ell)
    poses = (best, *best.alternatives)
    strongest, fastest = (wayup.orient(ell, objective=x) for x in ("strength", "time"))
    assert abs(strongest.up[1]) == 1
    assert [abs(pose.up[1]) for pose in poses if "strength" in pose.best_for] == [1]
    (named,) = (pose for pose in poses if "time" in pose.best_for)
    assert named.estimate.minutes == pytest.approx(fastest.cost, rel=0.02)
    assert all(fastest.cost <= 1.011 * pose.estimate.minutes for pose in poses)
    assert all(pose.printability.tip_margin > 0 for pose in best.alternatives)


@models.needed
def test_the_bracket_is_strongest_on_its_side():
    mesh = wayup.load(models.FOLDER / "cases/verdicts/l_bracket.stl")
    best = wayup.orient(mesh, objective="strength")
    sections = _core.section_areas(shape_of(mesh).solid, best.up, 20)
    assert sections.min() > 0.5 * sections.max()
