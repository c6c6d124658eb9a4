import numpy as np
import pytest

import models
import solids
import wayup
from solids import BOX, CLAMP, TRELLIS, box
from wayup import FDM, RESIN, STRICT
from wayup._mesh.mesh import shape_of
from wayup._printing.rule import kernel_rule


def about_x(degrees):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[1, 0, 0], [0, c, -s], [0, s, c]])


def posed(solid, pose):
    vertices = solid.vertices if isinstance(solid, wayup.Mesh) else solid[0]
    assert np.linalg.det(pose.transform) == pytest.approx(1)
    assert pose.transform[:3, :3] @ pose.up == pytest.approx([0, 0, 1], abs=1e-12)
    moved = vertices @ pose.transform[:3, :3].T + pose.transform[:3, 3]
    assert moved[:, 2].min() == pytest.approx(0, abs=1e-9)
    return moved


def test_a_good_pose_is_kept_despite_an_empty_facet():
    result = wayup.orient((BOX[0], np.vstack([BOX[1], [0, 1, 1]])), objective="support")
    assert result.transform.tolist() == np.eye(4).tolist()
    assert result.supports == result.original
    assert np.isfinite(result.supports.facet_contact).all()
    assert (result.supports.bed_area, result.lower_bound) == (600, 0)


@pytest.mark.parametrize("tilt", [1, 179, 180])
def test_a_tilted_plate_lies_flat(tilt):
    plate = solids.rounded(box(100, 100, 2), about_x(tilt))
    assert posed(plate, wayup.orient(plate))[:, 2].max() == pytest.approx(2, abs=1e-4)


def test_the_plate_goes_down():
    result = wayup.orient(solids.boxes([((0, 0, 10), (40, 40, 15)), ((10, 10, 0), (30, 30, 10))]))
    assert (result.up.tolist(), result.supports.bed_area) == ([0, 0, -1], 1600)
    assert result.original.overhang_area == 1200


def test_the_clamp_lies_on_its_side():
    result = wayup.orient(CLAMP)
    assert (abs(result.up[1]), result.supports.contact_area, result.supports.height) == (1, 0, 10)
    ups = np.array([result.up, *(pose.up for pose in result.alternatives)])
    assert 3 <= len(ups) <= 6
    assert np.triu(ups @ ups.T, 1).max() < np.cos(np.radians(15))
    costs = [round(pose.cost, 3) for pose in result.alternatives]
    assert costs == sorted(costs)
    assert wayup.orient(CLAMP, top=0).alternatives == ()


@pytest.mark.parametrize("rotation", [about_x(45), *map(solids.random_rotation, range(5))])
def test_a_cube_stands_on_a_face(rotation):
    result = wayup.orient(solids.rounded(box(20, 20, 20), rotation))
    for pose in (result, *result.alternatives):
        assert pose.supports.bed_area == pytest.approx(400, rel=1e-5)


def test_build_volume():
    bar = box(43, 43, 152)
    assert wayup.orient(bar, build_volume=(200, 200, 100)).supports.height == 43
    with pytest.raises(wayup.NoPoseError, match="does not fit the build volume of 50 × 50 × 50"):
        wayup.orient(bar, build_volume=(50, 50, 50))
    with pytest.raises(wayup.NoPoseError, match="at least 43 mm thick"):
        wayup.orient(bar, build_volume=(200, 200, 40), rule=RESIN)


@pytest.mark.parametrize(
    "volume", [(120, 120, 100), (113.2, 113.2, 10), (10, 150, 10), (146, 55, 10)]
)
def test_turning_about_z_to_fit(volume):
    bar = box(150, 10, 10)
    moved = posed(bar, wayup.orient(bar, build_volume=volume))
    assert moved[:, 2].max() == pytest.approx(10)
    assert (moved > -1e-9).all()
    assert (moved < np.add(volume, 1e-9)).all()


def test_a_lifted_part_tilts_to_fit():
    bar = box(150, 5, 5)
    assert (
        np.ptp(posed(bar, wayup.orient(bar, rule=RESIN, build_volume=(100,) * 3)), axis=0) <= 100
    ).all()


@pytest.mark.parametrize("rule", [FDM, RESIN, STRICT])
def test_protected_facets_stay_clean(rule):
    tee = solids.boxes(
        [((0, 0, 0), (30, 30, 4)), ((12, 12, 0), (18, 18, 20)), ((5, 5, 20), (25, 25, 24))]
    )
    free = wayup.orient(tee, rule=rule)
    touched = [np.argmax(free.supports.facet_contact)]
    result = wayup.orient(tee, rule=rule, protect=touched)
    for pose in (result, *result.alternatives):
        assert wayup.supports(tee, pose.up, rule=rule).facet_contact[touched] < 1e-3


def test_protection_that_cannot_be_had():
    with pytest.raises(wayup.NoPoseError, match="cannot protect"):
        wayup.orient(solids.HOLLOW, protect=range(len(solids.HOLLOW[1])))


def test_height():
    wedge = (
        np.array([(50, 0, 0), (-50, 0, 0), (0, 50, 1), (0, -50, 1)]),
        [(0, 1, 2), (1, 0, 3), (0, 2, 3), (1, 3, 2)],
    )
    lifted, standing = (wayup.orient(wedge, rule=rule, objective="height") for rule in (RESIN, FDM))
    assert (lifted.supports.height, lifted.lower_bound, standing.lower_bound) == (1, 1, 1)
    assert standing.supports.height == pytest.approx(1.9996, abs=1e-4)


@pytest.mark.parametrize(
    "solid", [CLAMP, TRELLIS, solids.HOLLOW, *map(solids.random_tetrahedra, range(8))]
)
@pytest.mark.parametrize("rule", [STRICT, RESIN])
def test_lifted_contact_is_between_the_bound_and_the_heuristics(solid, rule):
    result = wayup.orient(solid, rule=rule, objective="contact")
    assert wayup.least_overhang(solid, rule=rule).area - 1e-9 <= result.lower_bound <= result.cost
    for row in wayup.heuristics(solid).rows[:-1]:
        assert result.cost <= wayup.supports(solid, row.up, rule=rule).contact_area + 1e-7
    assert wayup.orient(solid, rule=rule).lower_bound <= result.cost + 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_the_shadow_bound_holds_in_every_direction(seed):
    solid = (
        [solids.HOLLOW, TRELLIS, solids.random_tetrahedra(0, 6)][seed]
        if seed < 3
        else solids.random_voxels(seed, 4)
    )
    mesh = wayup.Mesh(*solid)
    bound = wayup._core.contact_bound(shape_of(mesh).solid, kernel_rule(STRICT), 0, np.inf, 3000)
    ups = np.vstack([np.eye(3), -np.eye(3), np.random.default_rng(seed).normal(size=(300, 3))])
    found = [wayup.supports(mesh, up, rule=STRICT) for up in ups]
    assert 0 < bound <= min(s.overhang_area + s.front_area for s in found)


def test_the_shadow_raises_the_bound():
    assert wayup.least_overhang(solids.HOLLOW).area == pytest.approx(500)
    assert 520 < wayup.orient(solids.HOLLOW, rule=STRICT, objective="contact").lower_bound <= 600


def test_a_flat_sheet():
    result = wayup.orient(([(0, 0, 0), (0, 9, 0), (0, 0, 9)], [(0, 1, 2)]))
    assert (result.supports.height, result.supports.bed_area) == (0, 40.5)


@pytest.mark.parametrize(
    "options",
    [
        {"objective": "speed"},
        {"top": -1},
        {"top": 1.5},
        {"build_volume": (1, 2)},
        {"build_volume": (1, 2, 0)},
        {"protect": [12]},
        {"protect": [0.5]},
    ],
)
def test_bad_options(options):
    with pytest.raises(wayup.InputError, match=next(iter(options))):
        wayup.orient(BOX, **options)


@models.each_model("facets")
def test_real_parts_stand(name):
    mesh = models.load(name)
    result = wayup.orient(mesh)
    lying = wayup.supports((posed(mesh, result), mesh.faces), (0, 0, 1))
    assert lying.bed_area == pytest.approx(result.supports.bed_area, rel=1e-6)
    assert lying.bed_area > min(1, 1e-3 * lying.height**2)
    assert result == wayup.orient(mesh, threads=1)


def test_a_lifted_part_a_hair_off_level_gets_the_width():
    plate = box(100, 100, 2)
    plate = plate[0] @ about_x(5e-5).T, plate[1]
    result = wayup.orient(plate, rule=RESIN, objective="height")
    assert result.lower_bound <= result.supports.height == pytest.approx(2, abs=1e-12)


def test_a_bound_above_the_cost_is_not_hidden(monkeypatch):
    monkeypatch.setattr(wayup._core, "contact_bound", lambda *arguments: 1e6)
    result = wayup.orient(solids.HOLLOW, rule=STRICT, objective="contact")
    assert result.lower_bound == 1e6 > result.cost
