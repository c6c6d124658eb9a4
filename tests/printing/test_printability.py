from dataclasses import replace

import numpy as np
import pytest
from manifold3d import Manifold

import models
import shapes
import solids
import wayup
from reference import ceilings, slices
from shapes import arrays, block, rod
from solids import CLAMP
from wayup import FDM, RESIN
from wayup._core import close_cracks
from wayup._geometry.rotations import rotation_to_z
from wayup._mesh.mesh import shape_of

Z = np.array([0.0, 0, 1])
RAMP = [(0, 0), (10, 0), (10, 20), (30, 25), (30, 30), (0, 30)]
STEEP_ROOF = shapes.extruded([(0, 0), (10, 0), (10, 10), (30, 50), (0, 50)], 10)
SPIKE = Manifold.cylinder(20, 0.05, 0.5, 12).translate((25, 5, 22))
UNSUPPORTED = {
    "clamp": (CLAMP, 130),
    "clamp with a tower past its tip": (
        arrays(shapes.manifold(*CLAMP) + block((21, 0, 0), (26, 10, 25))),
        130,
    ),
    "short deck": (shapes.deck(20), 0),
    "long deck": (shapes.deck(40), 360),
    "level bore": (arrays(block((0, 0, 0), (40, 12, 40)) - rod((20, -1, 20), (20, 13, 20), 22)), 0),
    "ramp": (arrays(shapes.extruded(RAMP, 10)), 186),
    "table": (arrays(block((15, 15, 0), (25, 25, 20)) + block((0, 0, 20), (40, 40, 23))), 1407),
    "chamfer at the limit": (
        arrays(shapes.extruded([(0, 0), (10, 0), (30.2, 20), (0, 20)], 10)),
        0,
    ),
    "break-away prop": (arrays(shapes.manifold(*CLAMP) + block((6, 0, 0), (20, 10, 19.8))), 0),
}


def each_way(solid, rule=FDM, up=Z):
    """Try the solid as built, and then rotated and rounded."""
    yield wayup.printability(solid, up, rule)
    for rotation in map(solids.random_rotation, range(3)):
        yield wayup.printability(solids.rounded(solid, rotation), rotation @ up, rule)


@pytest.mark.parametrize("name", UNSUPPORTED)
def test_unsupported_area(name):
    solid, expected = UNSUPPORTED[name]
    for found in each_way(solid):
        assert found.unsupported_area == pytest.approx(expected, rel=0.02, abs=1)
        assert (found.needs_support, len(found.islands)) == (expected > 0, 0)
        assert any("supports on" in line for line in found.advice) == (expected > 0)


def test_spans_are_the_rule_s():
    assert [f.longest_bridge for f in each_way(shapes.deck(20))] == pytest.approx(
        [20] * 4, abs=1e-3
    )
    assert not any(found.needs_support for found in each_way(shapes.deck(30)))
    assert wayup.printability(shapes.deck(3), Z).longest_bridge == 0
    assert wayup.printability(shapes.deck(40), Z, replace(FDM, bridge=45)).unsupported_area == 0
    assert wayup.printability(CLAMP, Z, replace(FDM, ledge=0)).unsupported_area == pytest.approx(
        150
    )
    assert wayup.supports(CLAMP, Z, rule=replace(FDM, ledge=99)) == wayup.supports(CLAMP, Z)


def test_a_crack_does_not_hide_an_anchor():
    vertices, faces = shapes.deck(20)
    corners = vertices[faces]
    a, b, c = corners[::2].transpose(1, 0, 2)
    halves = [np.stack(t, axis=1) for t in ((a, (a + b) / 2, c), ((a + b) / 2, b, c))]
    soup = np.vstack([corners[1::2], *halves]).reshape(-1, 3)
    cracked = soup, np.arange(len(soup)).reshape(-1, 3)
    assert not any(found.needs_support for found in each_way(cracked))


@pytest.mark.parametrize("seed", range(12))
def test_unsupported_area_equals_the_reference(seed):
    random = np.random.default_rng(seed)
    filled = random.random((4, 4, 3)) < 0.55
    planes = [np.cumsum(random.integers(2, 6, n + 1)) for n in filled.shape]
    found = wayup.printability(
        solids.from_cells(planes, filled), Z, replace(FDM, bridge=6.5, ledge=1)
    )
    expected = ceilings.unsupported_area(planes, filled, 6.5, 1)
    assert found.unsupported_area == pytest.approx(expected, abs=0.05 * expected + 1)


def test_a_spike_under_a_steep_roof_is_an_island():
    for found in each_way(arrays(STEEP_ROOF + SPIKE)):
        assert (len(found.islands), found.needs_support) == (1, True)
    tip = wayup.printability(arrays(STEEP_ROOF + SPIKE), Z).islands[0]
    assert tip == pytest.approx([25, 5, 22], abs=0.1)


@pytest.mark.parametrize(
    ("prop", "islands"),
    [
        (((24, 4, 0), (26, 6, 21.8)), 0),
        (((24, 4, 0), (26, 6, 21.6)), 1),
        (((25.25, 4, 0), (27, 6, 22.5)), 0),
        (((25.5, 4, 0), (27, 6, 22.5)), 1),
    ],
)
def test_material_within_a_layer_holds_a_tip(prop, islands):
    assert {len(f.islands) for f in each_way(arrays(STEEP_ROOF + SPIKE + block(*prop)))} == {
        islands
    }


def test_tipping():
    for found in each_way(shapes.leaning_bar()):
        assert found.tip_margin == pytest.approx(-31.8, abs=0.05)
        assert "would tip" in found.advice[0]
    assert wayup.printability(solids.BOX, Z).to_dict()["tip_margin"] == pytest.approx(10)
    assert wayup.printability(solids.BOX, Z, RESIN).tip_margin is None


def test_a_cup():
    for found in each_way(shapes.cup(), RESIN):
        assert (found.trapped_volume, found.peak_section) == pytest.approx((38_617, 1255), rel=1e-3)
        assert "drain hole" in found.advice[1]
    assert {found.trapped_volume for found in each_way(shapes.cup(), RESIN, -Z)} == {0}
    assert "drain" not in " ".join(wayup.printability(shapes.cup(), Z).advice)


def test_water_leaves_by_the_lowest_way_and_makes_room_for_what_dips_in():
    cup = shapes.manifold(*shapes.cup())
    vented = cup - block((10, -2, 21), (30, 2, 25))
    plunger = (
        block((-5, -5, 10), (5, 5, 50))
        + block((-5, -1, 45), (30, 1, 50))
        + block((25, -1, 0), (30, 1, 50))
    )
    for solid, expected in ((vented, 38_617 / 2), (cup + plunger, 38_617 - 3000)):
        for found in each_way(arrays(solid), RESIN):
            assert found.trapped_volume == pytest.approx(expected, rel=1e-3)


def test_a_hollow_ball_needs_a_drain_hole():
    ball = arrays(Manifold.sphere(20, 32) - Manifold.sphere(18, 32))
    advice = wayup.orient(ball, rule=RESIN).printability.advice
    assert any("drain hole" in line and "sealed void" in line for line in advice)


def test_an_open_mesh_leaks_and_warns():
    vertices, faces = shapes.cup()
    floor = solids.facets_where((vertices, faces), lambda x, y, z: z == 2)
    with pytest.warns(wayup.MeshWarning, match="resin runs out"):
        found = wayup.printability((vertices, np.delete(faces, floor[0], axis=0)), Z, RESIN)
    assert found.trapped_volume == 0


def test_a_cube_that_hangs_from_a_corner_needs_support():
    for found in each_way(solids.box(20, 20, 20), RESIN, np.ones(3)):
        assert (len(found.islands), found.needs_support, found.unsupported_area) == (1, True, 0)


def test_a_thin_flange_sets_the_peak():
    stem = block((0, 0, 0), (2, 2, 200)) + block((-9, -9, 77.01), (11, 11, 77.03))
    assert [f.peak_section for f in each_way(arrays(stem))] == pytest.approx([400] * 4, rel=0.01)


def check_against_slices(vertices, faces, up):
    found = wayup.printability((vertices, faces), up, RESIN)
    solid = shapes.manifold(vertices @ rotation_to_z(up / np.linalg.norm(up)).T, faces)
    assert found.peak_section == pytest.approx(slices.peak_section(solid), rel=0.01)
    # The reference misses a cup that lies wholly between two of its levels.
    shallow = 2e-4 * solid.volume()
    assert found.trapped_volume == pytest.approx(
        slices.trapped_volume(solid), rel=0.02, abs=shallow
    )


@pytest.mark.parametrize("seed", range(30))
def test_resin_figures_equal_the_reference(seed):
    up = np.random.default_rng(seed).normal(size=3) if seed % 3 else Z
    check_against_slices(*shapes.random_solid(seed), up)


@models.each_model("facets")
def test_resin_figures_of_real_parts(name):
    mesh = models.load(name)
    if mesh.warnings:
        pytest.skip("it is not closed")
    check_against_slices(
        mesh.vertices,
        close_cracks(shape_of(mesh).solid),
        np.array([1.0, 2, 3]) if len(name) % 2 else Z,
    )


@models.needed
def test_one_thread_gives_the_same_answer_on_designed_parts():
    for path in sorted((models.FOLDER / "designed").iterdir())[::8]:
        mesh = wayup.load(path)
        for up in (Z, -Z, (1, 0, 0)):
            assert wayup.printability(mesh, up) == wayup.printability(mesh, up, threads=1)


@pytest.mark.parametrize("option", ["bridge", "ledge"])
@pytest.mark.parametrize("value", [-1, np.nan, "2", None])
def test_bad_spans(option, value):
    with pytest.raises(wayup.InputError, match=option):
        replace(FDM, **{option: value})
