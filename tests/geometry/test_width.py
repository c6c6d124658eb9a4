import itertools
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import models
import wayup
from reference import width as reference
from reference.vectors import cross, dot, exact, sub
from solids import BOX, box, prism, random_rotation, rounded

both_methods = pytest.mark.parametrize("method", ["walk", "sweep"])


def check_witnesses(points, result):
    points = exact(points)
    for axis, witness in zip(result.exact_directions, result.witnesses, strict=True):
        levels = [{dot(points[i], axis) for i in side} for side in (witness.first, witness.second)]
        assert [len(level) for level in levels] == [1, 1]
        assert Fraction((levels[0].pop() - levels[1].pop()) ** 2, dot(axis, axis)) == result.squared
        if witness.kind == "edge-edge":
            edges = [sub(points[a], points[b]) for a, b in (witness.first, witness.second)]
            assert any(cross(*edges))


def check_against_reference(points):
    squared, axes = reference.width(points)
    walk = wayup.width(points)
    assert walk == wayup.width(points, method="sweep")
    assert walk.squared == squared
    assert walk.infinite_directions == (not axes)
    if axes:
        assert sorted(walk.exact_directions) == sorted(axes)
    check_witnesses(points, walk)


@both_methods
def test_tetrahedron_is_thinnest_between_edges(method):
    result = wayup.width([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)], method=method)
    assert (result.squared, result.value, result.hull_facets, result.edge_pairs) == (4, 2, 4, 3)
    assert [witness.kind for witness in result.witnesses] == ["edge-edge"] * 3


@both_methods
def test_octahedron(method):
    result = wayup.width(np.vstack([np.eye(3), -np.eye(3)]), method=method)
    assert result.squared == Fraction(4, 3)
    assert np.abs(result.directions) == pytest.approx(np.full((4, 3), 3**-0.5))


@both_methods
def test_crossed_edges_beat_every_facet(method):
    result = wayup.width([(50, 0, 0), (-50, 0, 0), (0, 50, 1), (0, -50, 1)], method=method)
    assert (result.value, result.directions.tolist()) == (1, [[0, 0, 1]])


@both_methods
def test_repeated_corners_and_face_centres(method):
    corners = list(itertools.product((-2, 2), repeat=3))
    result = wayup.width(
        np.vstack([2 * np.eye(3), corners, -2 * np.eye(3), corners]), method=method
    )
    assert (result.value, len(result.directions), result.hull_facets) == (4, 3, 6)


@both_methods
@pytest.mark.parametrize(
    ("scale", "shift"), [(1, 1e9), (2.0**-200, 0), (2.0**200, 0), (2.0**1000, 0), (2.0**-1070, 0)]
)
def test_moved_and_scaled(method, scale, shift):
    result = wayup.width(BOX[0] * scale + shift, method=method)
    assert (result.value, result.squared) == (10 * scale, (10 * Fraction(scale)) ** 2)


@pytest.mark.parametrize(
    ("points", "infinite"),
    [
        ([(0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)], False),
        ([(0, 0, 0), (1, 2, 3)], True),
        ([(1, 2, 3)], True),
    ],
)
def test_flat_sets(points, infinite):
    result = wayup.width(points)
    assert (result.value, result.infinite_directions, result.layers(0.1)) == (0, infinite, 0)
    assert np.ptp(np.array(points) @ result.exact_directions[0]) == 0


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([], "no points"),
        (np.empty((0, 3)), "no points"),
        ([(0, 0, math.nan)], "NaN"),
        ([(0, 0, 0), (math.inf, 0, 0)], "row 1 holds infinity"),
        ([(Fraction(1, 3), 0, math.nan)], "NaN"),
        ([(1, 2)], "rows of 3"),
        ([(1, 2, 3), (1, 2)], "rows of 3"),
        ([("1", "2", "3")], "not a real number"),
        ([(1j, 0, 0)], "not a real number"),
        (None, "rows of 3"),
    ],
)
def test_bad_points(points, cause):
    with pytest.raises(wayup.InputError, match=cause):
        wayup.width(points)


def test_layers():
    assert wayup.width(BOX).layers(0.1) == 100
    assert wayup.width(BOX).layers(0.3) == 34
    for lift in (0, 100):
        assert wayup.width(box(9, 9, 0.3, at=(0, 0, lift))[0].astype(np.float32)).layers(0.1) == 3
    assert wayup.width(box(9, 9, 0.3001)).layers(0.1) == 4
    for thickness in (0, -1, math.nan):
        with pytest.raises(wayup.InputError, match="thickness"):
            wayup.width(BOX).layers(thickness)


@pytest.mark.parametrize("step", [1, 10**400, Fraction(1, 3), Decimal("0.1")])
def test_numbers_beyond_doubles(step):
    far = 10**20 if isinstance(step, Decimal) else 10**500
    points = [[int(x) * step + far for x in point] for point in BOX[0]]
    assert wayup.width(points).squared == Fraction(10 * step) ** 2


def test_large_integers_are_not_rounded():
    assert wayup.width(BOX[0].astype(np.int64) + 2**62).squared == 100
    assert wayup.width([[float(x), float(y), int(z) + 2**60] for x, y, z in BOX[0]]).squared == 100


@pytest.mark.parametrize("seed", range(20))
def test_small_grids(seed):
    random = np.random.default_rng(seed)
    for _ in range(100):
        check_against_reference(
            random.integers(0, random.integers(2, 5), (random.integers(1, 10), 3))
        )


@pytest.mark.parametrize("seed", range(10))
def test_near_ties(seed):
    random = np.random.default_rng(seed)
    check_against_reference(rounded(box(1, 1, 1), random_rotation(seed))[0])
    check_against_reference(random.integers(0, 3, (8, 3)) @ random_rotation(seed))
    nudges = random.integers(-1, 2, (8, 3)).astype(object) * Fraction(1, 3**60)
    check_against_reference(box(1, 1, 1)[0].astype(int).astype(object) + nudges)
    check_against_reference(random.integers(-2, 3, (7, 3)) * [1e-150, 1, 1e150])


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize("height", [1, 9])
def test_normals_on_the_equator_poles_and_seam(order, height):
    ring = np.array(
        [
            (2, 1, 0),
            (1, 2, 0),
            (-1, 2, 0),
            (-2, 1, 0),
            (-2, -1, 0),
            (-1, -2, 0),
            (1, -2, 0),
            (2, -1, 0),
        ]
    )
    up = np.array([0, 0, height])
    for points in (
        [*ring, *ring + up],
        [*ring, up],
        [*ring, up, -up],
        [*ring[::2], *ring[1::2] + up],
    ):
        check_against_reference(np.array(points)[:, order])


@pytest.mark.parametrize("sides", [3, 64, 101])
def test_methods_agree_on_prisms_and_cones(sides):
    points = prism(sides, height=30)[0]
    for shape in (points, np.vstack([points[:sides], [0, 0, 30]])):
        assert wayup.width(shape) == wayup.width(shape, method="sweep")


def test_blocks_of_a_large_set_lose_no_vertex():
    from scipy.spatial import ConvexHull

    points = np.random.default_rng(0).normal(size=(200_000, 3))
    hull = ConvexHull(points)
    result = wayup.width(points)
    assert result.hull_facets == len(hull.simplices)
    assert result.squared == wayup.width(points[hull.vertices], method="sweep").squared
    assert result == wayup.width(points, threads=1)


def test_quadratic_worst_case():
    t = np.arange(-500, 500)
    points = np.vstack(
        [
            np.column_stack([t * 10**5, 0 * t, t * t]),
            np.column_stack([0 * t, t * 10**5, 10**6 - t * t]),
        ]
    )
    result = wayup.width(points)
    assert result.edge_pairs >= 998**2
    assert (
        reference.squared_width_along(exact(points), result.exact_directions[0]) == result.squared
    )


@models.each_model("width")
def test_real_parts(name):
    result = wayup.width(models.load(name))
    assert result.value == pytest.approx(models.EXPECTED[name]["width"], rel=1e-7)
    if result.hull_facets < 1500:
        assert result == wayup.width(models.load(name), method="sweep")


@pytest.mark.parametrize("seed", range(12))
def test_vertices_of_high_degree(seed):
    random, count = np.random.default_rng(seed), 60 + seed
    angles = np.arange(count) * 2 * np.pi / count if seed % 2 else random.uniform(0, 7, count)
    ring = np.column_stack([np.cos(angles), np.sin(angles) * (1 + seed % 3), 0 * angles])
    tips = np.array([(0, 0, 1), (0, 0, -1)]) * random.choice([0.3, 1, 4]) + (
        seed > 5
    ) * random.normal(size=(2, 3))
    points = np.vstack([ring, tips])
    points = np.rint(points * 2000) if seed % 4 == 0 else points
    assert wayup.width(points) == wayup.width(points, method="sweep")


def test_both_hulls_on_points_that_are_nearly_coplanar():
    for seed in range(300):
        random = np.random.default_rng(seed)
        points = random.integers(0, 3, (random.integers(5, 12), 3)) * 1.0
        for given in (points, points @ random_rotation(seed)):
            assert wayup.width(given) == wayup.width(given, method="sweep")
