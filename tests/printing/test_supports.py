import math

import numpy as np
import pytest

import models
import solids
import wayup
from reference import supports as reference
from reference.rays import Caster
from solids import BOX, CLAMP, HOLLOW, TRELLIS
from wayup import FDM, RESIN, STRICT, SupportRule

Z = (0, 0, 1)
KEYS = ("overhang_area", "front_area", "wall_area", "bed_area", "volume")
STEPPED = solids.boxes([((0, 0, 0), (30, 20, 10)), ((30, 0, 0.05), (60, 20, 10))])
CASES = [
    (BOX, STRICT, (600, 0, 0, 0, 0)),
    (BOX, FDM, (0, 0, 0, 600, 0)),
    (CLAMP, STRICT, (450, 150, 150, 0, 2250)),
    (CLAMP, FDM, (150, 150, 150, 300, 2250)),
    (TRELLIS, STRICT, (3500, 1000, 200, 0, 12000)),
    (HOLLOW, STRICT, (500, 100, 400, 0, 1000)),
    (STEPPED, FDM, (0, 0, 0, 1200, 0)),
]
RULES = [STRICT, FDM, RESIN, SupportRule(0, None, True, 0), SupportRule(20, 1.5, True)]


def figures(result):
    return [getattr(result, key) for key in KEYS]


@pytest.mark.parametrize(("solid", "rule", "expected"), CASES)
def test_known_parts(solid, rule, expected):
    result = wayup.supports(solid, Z, rule=rule)
    assert figures(result) == pytest.approx(expected, abs=1e-8)
    assert result.contact_area == pytest.approx(sum(expected[: 3 if rule.walls else 2]))
    assert result.facet_contact.sum() == pytest.approx(result.contact_area)
    assert result.height == np.ptp(solid[0][:, 2])
    estimate = wayup.supports(solid, Z, rule=rule, method="rays")
    assert figures(estimate) == pytest.approx(expected, rel=0.01, abs=1e-3)


@pytest.mark.parametrize(("solid", "rule", "expected"), CASES)
def test_known_parts_turned_and_rounded(solid, rule, expected):
    area, volume = Caster(*solid).areas.sum(), np.ptp(solid[0], axis=0).prod()
    for seed in range(20):
        rotation = solids.random_rotation(seed)
        moved = solid[0] + 100 * (seed % 2), solid[1]
        found = figures(wayup.supports(solids.rounded(moved, rotation), rotation[:, 2], rule=rule))
        assert found[:4] == pytest.approx(expected[:4], abs=1e-4 * area)
        assert found[4] == pytest.approx(expected[4], abs=1e-4 * volume)


@pytest.mark.parametrize("seed", range(60))
def test_equals_the_reference(seed):
    random = np.random.default_rng(seed)
    solid = solids.random_tetrahedra(seed) if seed % 3 else solids.random_voxels(seed, 2 + seed % 2)
    up = (*random.integers(-1, 2, 2).tolist(), int(random.integers(1, 9))) if seed % 4 else Z
    rule = RULES[seed % len(RULES)]
    expected = reference.supports(*solid, up, rule)
    found = figures(wayup.supports(solid, up, rule=rule))
    assert found == pytest.approx(
        [expected[key] for key in KEYS], abs=1e-9 * Caster(*solid).areas.sum()
    )


@pytest.mark.parametrize("seed", range(10))
def test_triangulation_does_not_matter(seed):
    vertices, faces = solids.random_voxels(seed, 4)
    weights = np.random.default_rng(seed).dirichlet([0.5] * 3, len(faces))  # Makes needles.
    inner = len(vertices) + np.arange(len(faces))
    points = vertices[faces[:, 0]] + np.einsum(
        "fk,fkj->fj", weights, vertices[faces] - vertices[faces[:, :1]]
    )
    split = np.vstack([np.column_stack([faces[:, k - 1], faces[:, k], inner]) for k in range(3)])
    for up in (Z, (1, 1, 0), (1, 2, 3)):
        whole, cut = (
            wayup.supports(s, up, rule=STRICT)
            for s in ((vertices, faces), (np.vstack([vertices, points]), split))
        )
        assert figures(cut) == pytest.approx(figures(whole), abs=1e-6)


def test_bodies_that_touch_need_no_column_between_them():
    stack = solids.together(solids.box(10, 10, 5), solids.box(4, 4, 5, at=(3, 3, 5)))
    for seed in range(5):
        rotation = solids.random_rotation(seed)
        result = wayup.supports(solids.rounded(stack, rotation), rotation[:, 2])
        assert (result.volume, result.front_area) == pytest.approx((0, 16), abs=1e-3)


@pytest.mark.parametrize("scale", [2.0**-200, 2.0**200])
def test_any_scale(scale):
    result = wayup.supports((CLAMP[0] * scale, CLAMP[1]), Z, rule=STRICT)
    assert (result.contact_area / scale**2, result.volume / scale**3) == pytest.approx((750, 2250))


def test_more_rounds_come_closer():
    exact = wayup.supports(TRELLIS, (1, 2, 9), rule=STRICT).front_area
    coarse, fine = (
        wayup.supports(TRELLIS, (1, 2, 9), rule=STRICT, method="rays", rounds=n).front_area
        for n in (1, 13)
    )
    assert abs(fine - exact) < min(abs(coarse - exact), 0.005 * exact)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"up": (0, 0, 0)}, "not all zero"),
        ({"up": (0, math.nan, 1)}, "NaN"),
        ({"up": (0, 1)}, "3 numbers"),
        ({"up": Z, "rule": "fdm"}, "SupportRule"),
        ({"up": Z, "method": "guess"}, "exact, rays"),
        ({"up": Z, "rounds": 3}, "only to"),
        ({"up": Z, "threads": 0}, "threads"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(wayup.InputError, match=cause):
        wayup.supports(BOX, **arguments)


@pytest.mark.parametrize(
    "values", [(-1, None, True), (91, None, True), (45, -1, True), (45, None, True, math.nan)]
)
def test_bad_rules(values):
    with pytest.raises(wayup.InputError):
        SupportRule(*values)


@models.each_model("supports")
def test_real_parts(name):
    """The stored figures are from rays that start 2e-5 of the part's size off its surface.

    Those miss ledges narrower than that. Where such a figure disagrees, independent rays must
    reproduce it from that distance, and must give ours from close by.
    """
    mesh, area = models.load(name), models.EXPECTED[name]["area"]
    for entry in models.EXPECTED[name]["supports"]:
        rule = getattr(wayup, entry["process"].upper())
        found = wayup.supports(mesh, entry["up"], rule=rule)
        for key in KEYS:
            share, slack = {
                "volume": (0.02, 1e-4 * area**1.5),
                "wall_area": (0.03, 2e-3 * area),
            }.get(key, (0.01, 1e-3 * area))
            if abs(getattr(found, key) - entry[key]) > share * entry[key] + slack:
                assert key in ("front_area", "wall_area")
                caster = Caster(mesh.vertices, mesh.faces)
                near = 1e-11 if key == "front_area" else 1e-6
                for offset, figure in ((2e-5, entry[key]), (near, getattr(found, key))):
                    sampled = caster.contact(entry["up"], rule, key, offset)
                    assert sampled == pytest.approx(figure, abs=share * figure + slack)


@models.each_model("supports")
def test_rays_are_within_a_percent_on_real_parts(name):
    mesh = models.load(name)
    for up in (Z, (1, 2, 3)):
        exact, rays = (wayup.supports(mesh, up, rule=STRICT, method=m) for m in ("exact", "rays"))
        assert rays.contact_area == pytest.approx(exact.contact_area, rel=0.01)
        assert rays.volume == pytest.approx(exact.volume, rel=0.01, abs=1e-3)
    assert exact == wayup.supports(mesh, up, rule=STRICT, threads=1)
