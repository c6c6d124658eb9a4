import numpy as np
import pytest

import models
import solids
import wayup
from reference import supports as reference
from reference.rays import Caster
from solids import BOX, CLAMP
from wayup import RESIN, STRICT, SupportRule

EXACT = SupportRule(0, None, True, 0)
both_methods = pytest.mark.parametrize("method", ["bound", "walk"])


@both_methods
@pytest.mark.parametrize(("solid", "area"), [(BOX, 200), (CLAMP, 250)])
def test_known_parts(method, solid, area):
    for rule in (STRICT, EXACT):
        result = wayup.least_overhang(solid, rule=rule, method=method)
        assert result.area == pytest.approx(area)
        assert sorted(np.abs(result.up)) == [0, 0, 1]
    for seed in range(5):
        rotation = solids.random_rotation(seed)
        result = wayup.least_overhang(solids.rounded(solid, rotation), method=method)
        assert result.area == pytest.approx(area, rel=1e-5)
        assert np.sort(np.abs(result.up @ rotation)) == pytest.approx([0, 0, 1], abs=2e-6)


@pytest.mark.parametrize("seed", range(60))
def test_methods_equal_the_reference(seed):
    solid = solids.random_tetrahedra(seed, 2 + seed % 7)
    for rule in (
        STRICT,
        EXACT,
        RESIN,
        SupportRule(45, None, False, 0),
        SupportRule(seed, None, True, 2),
    ):
        expected = reference.least_overhang(*solid, rule)
        for method in ("bound", "walk"):
            result = wayup.least_overhang(solid, rule=rule, method=method)
            assert result.area == pytest.approx(expected, abs=1e-8)
            assert wayup.supports(solid, result.up, rule=rule).overhang_area == pytest.approx(
                expected, abs=1e-8
            )


@both_methods
def test_many_circles_through_one_point(method):
    shear = np.array([[1, 0, 0], [2, 1, 0], [3, -5, 1]])
    vertices, faces = solids.prism(200, 1000, 5000)
    tube = vertices.round() @ shear, faces
    result = wayup.least_overhang(tube, rule=EXACT, method=method)
    assert abs(result.up @ shear[2]) == pytest.approx(np.linalg.norm(shear[2]), rel=1e-15)
    assert result.area == pytest.approx(Caster(*tube).areas[:198].sum())


@pytest.mark.parametrize("angle", [0, 3, 45])
@pytest.mark.parametrize("seed", range(3))
def test_a_surface_that_overhangs_alike_from_everywhere(angle, seed):
    """Few cells can be dropped, so grids are drawn over them."""
    random = np.random.default_rng(seed)
    corners = random.normal(size=(700, 3, 3))
    corners = np.vstack([corners, corners[:, ::-1] + 1e-3 * random.normal(size=corners.shape)])
    soup = corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3)
    rule = wayup.SupportRule(angle, None, False)
    with pytest.warns(wayup.MeshWarning):
        bound, walk = (wayup.least_overhang(soup, rule=rule, method=m) for m in ("bound", "walk"))
    assert bound.area == pytest.approx(walk.area, rel=1e-9)


def test_no_tolerance_sees_the_smallest_lean():
    leaning = BOX[0] + np.outer((BOX[0][:, 0] > 0) * (BOX[0][:, 1] > 0), [0, 1e-14, 0]), BOX[1]
    assert wayup.least_overhang(leaning, rule=EXACT).area == pytest.approx(200)
    for seed in range(5):
        solid = solids.rounded(CLAMP, solids.random_rotation(seed))
        areas = [wayup.least_overhang(solid, rule=EXACT, method=m).area for m in ("bound", "walk")]
        assert areas[0] == pytest.approx(areas[1], abs=1e-8)


@models.each_model("facets", lambda name: models.EXPECTED[name]["facets"] < 3600)
def test_methods_agree_on_real_parts(name):
    mesh = models.load(name)
    for rule in (STRICT, RESIN, EXACT):
        bound, walk = (wayup.least_overhang(mesh, rule=rule, method=m) for m in ("bound", "walk"))
        assert bound.area == pytest.approx(walk.area, abs=1e-9 * models.EXPECTED[name]["area"])
        assert bound == wayup.least_overhang(mesh, rule=rule, threads=1)
