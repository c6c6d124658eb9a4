import math

import numpy as np
import pytest

import models
import solids
import wayup
from reference.arcs import unit
from reference.rays import Caster, barycentric_grid
from wayup import _core
from wayup._mesh.mesh import shape_of
from wayup._milling.visibility import grazing_sine, sight_of

POCKET = solids.pockets("+z")
FLOOR = solids.facets_where(POCKET, lambda x, y, z: z == 35)


def tilted(degrees, towards=(1, 0, 0)):
    return np.add([0, 0, 1], np.multiply(towards, math.tan(math.radians(degrees))))


def check_against_rays(solid, facets, directions):
    region, caster = wayup.visibility_map(solid, facets), Caster(*solid)
    nudges = 0.03 * unit(np.random.default_rng(1).normal(size=(30, 3)))
    for direction, held in zip(directions, region.contains(directions), strict=True):
        if held or not region.contains(direction + nudges).any():
            assert caster.sees(facets, direction, barycentric_grid(24, 1e-3)).all() == held


@pytest.mark.parametrize("seed", [None, *range(8)])
def test_a_pocket_floor_has_one_direction_and_a_slot_an_arc(seed):
    rotation = np.eye(3) if seed is None else solids.random_rotation(seed)
    region = wayup.visibility_map(solids.rounded(POCKET, rotation), FLOOR)
    assert not region.is_empty
    assert region.area < 1e-6
    probes = np.array(
        [tilted(0), tilted(0.005), tilted(0.02), tilted(-0.02, (0, 1, 0)), -tilted(0)]
    )
    assert region.contains(probes @ rotation.T).tolist() == [True, True, False, False, False]

    floor = solids.facets_where(solids.SLOT, lambda x, y, z: (z == 10) & (abs(y - 20) <= 5))
    region = wayup.visibility_map(solids.rounded(solids.SLOT, rotation), floor)
    assert region.area < 2e-3
    probes = np.array([tilted(0), tilted(-60), (1, 0, 0), tilted(0.03, (0, 1, 0)), (1, 0, -0.01)])
    assert region.contains(probes @ rotation.T).tolist() == [True, True, True, False, False]


@pytest.mark.parametrize(("undercut", "seen"), [(0.005, True), (0.05, False)])
def test_grazing_has_a_limit(undercut, seen):
    vertices = POCKET[0].copy()
    low = (vertices[:, 2] == 35) & (np.abs(vertices[:, :2] - 20) <= 5).all(axis=1)
    vertices[low, :2] += (vertices[low, :2] - 20) * math.tan(math.radians(undercut))
    inner = FLOOR[low[POCKET[1][FLOOR]].all(axis=1)]
    assert wayup.visibility_map((vertices, POCKET[1]), inner).is_empty != seen


def test_only_the_outermost_facets_of_a_crowded_part_need_no_search():
    """A wide disc over a narrow one. Both have fans for caps, so their boxes all overlap."""
    sides, turn = 600, solids.random_rotation(3)
    vertices, faces = solids.prism(sides, 60, 4)
    stack = solids.together(solids.prism(sides, 50, 4), (np.add(vertices, (0, 0, 10)), faces))
    shape = shape_of(wayup.Mesh(*solids.rounded(stack, turn)))
    # The bottom, the top and the wall towards +x, of each disc.
    facets = np.add.outer([0, len(faces)], [sides // 2, 3 * sides // 2, 2 * sides]).ravel()
    sight = _core.FaceSight(sight_of(shape, grazing_sine(0.01)), facets, np.arange(7))
    ways = unit(np.array([(1, 0, 9), (1, 0, -9), (9, 0, 1)]))
    known = [
        [Caster(*stack).sees([facet], way, barycentric_grid(8, 1e-3)).all() for way in ways]
        for facet in facets
    ]
    assert sight.sees(np.arange(6), ways @ turn.T).tolist() == known
    assert known[2] == [False, True, True]


def test_an_open_face_has_a_hemisphere_and_a_void_nothing():
    assert wayup.visibility_map(solids.BOX, 0).area == pytest.approx(2 * math.pi, abs=2e-3)
    inner = solids.facets_where(
        solids.HOLLOW, lambda *p: np.max(np.abs(np.subtract(p, 10)), axis=0) == 5
    )
    assert wayup.visibility_map(solids.HOLLOW, inner[:1]).is_empty


def test_a_wall_under_a_ceiling_is_not_seen_by_leaning_into_it():
    wall = solids.facets_where(solids.CLAMP, lambda x, y, z: (x == 5) & (z >= 5) & (z <= 20))
    region = wayup.visibility_map(solids.CLAMP, wall)
    assert not region.contains([tilted(degrees) for degrees in np.linspace(-0.02, 0.02, 41)]).any()
    assert region.contains([(0, 1, 0), (0, -1, 0), (1, 0, 0)]).all()


@pytest.mark.parametrize("seed", range(24))
def test_maps_agree_with_rays(seed):
    random = np.random.default_rng(seed)
    solid = solids.random_voxels(seed, 4) if seed % 2 else solids.random_tetrahedra(seed, 6)
    facets = random.choice(len(solid[1]), 1 + seed % 3 // 2)
    check_against_rays(solid, facets, unit(random.normal(size=(100, 3))))


@models.each_model("facets", lambda name: 500 < models.EXPECTED[name]["facets"] < 3600)
def test_real_maps_agree_with_rays(name):
    mesh, random = models.load(name), np.random.default_rng(0)
    for facet in random.choice(len(mesh.faces), 3):
        check_against_rays((mesh.vertices, mesh.faces), [facet], unit(random.normal(size=(40, 3))))


@pytest.mark.parametrize("facets", [[], [12], [-1], "all"])
def test_bad_facets(facets):
    with pytest.raises(wayup.InputError, match="facets"):
        wayup.visibility_map(solids.BOX, facets)
