import math

import numpy as np
import pytest
import shapely

import wayup


def solve(shapes, length):
    found = wayup.maximal_segment(shapes, length)
    assert math.dist(found.start, found.end) == pytest.approx(length, abs=1e-7)
    line = shapely.LineString([found.start, found.end]) if length else shapely.Point(found.start)
    extent = np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0).max()
    assert all(
        line.distance(shapes[i]) <= 1e-9 * extent + 1e-15 * np.abs(found.start).max()
        for i in found.indices
    )
    return found


def random_shapes(seed):
    random, shapes = np.random.default_rng(seed), []
    for kind in random.integers(0, 5, 9):
        points = random.integers(0, 9, 2) + random.integers(-2, 3, (4, 2))
        hull = shapely.MultiPoint(points[: kind + 1]).convex_hull
        frame = shapely.box(*points[0], *points[0] + 4) - shapely.box(
            *points[0] + 1, *points[0] + 3
        )
        shapes.append([hull, hull, hull, frame, shapely.MultiPoint(points)][kind])
    return shapes


@pytest.mark.parametrize("seed", range(80))
def test_random_search_never_wins(seed):
    shapes, random = random_shapes(seed), np.random.default_rng(seed)
    lengths = [0, 1, random.uniform(1, 5), 5, 1000]
    counts = [solve(shapes, length).count for length in lengths]
    assert counts == sorted(counts)
    moved = [
        shapely.affinity.translate(shapely.affinity.rotate(s, seed, (0, 0)), 1000, -500)
        for s in shapes
    ]
    assert counts == [solve(moved, length).count for length in lengths]
    starts = random.integers(-2, 24, (4000, 2)) / 2
    steps = random.integers(-4, 5, (4000, 2)) + np.array([1e-300, 0])
    steps = steps / np.hypot(*steps.T)[:, None]
    for length, count in zip(lengths[1:], counts[1:], strict=True):
        lines = shapely.linestrings(np.stack([starts, starts + steps * length], axis=1))
        shapely.prepare(shapes)
        assert sum(shapely.intersects(shape, lines).astype(int) for shape in shapes).max() <= count


def test_a_ladder_that_just_clears_the_corner():
    """The shortest segment from wall to floor past the point (1, 8) is 5^1.5 long: type IIb."""
    shapes = [
        shapely.LineString([(0, 9), (0, 20)]),
        shapely.LineString([(2, 0), (20, 0)]),
        shapely.Point(1, 8),
    ]
    assert [solve(shapes, 5**1.5 + change).count for change in (-1e-6, 0)] == [2, 3]


def test_arrays_run_either_way_and_holes_count():
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    polygons = [square, square[::-1] + np.array([3, 0]), [(9, 9)], [(2, 5), (2, 0.5)]]
    assert [wayup.maximal_segment(polygons, length).count for length in (0.9, 1.9, 2)] == [1, 2, 3]
    frame = shapely.box(-5, -5, 5, 5) - shapely.box(-4, -4, 4, 4)
    assert [
        solve([frame, shapely.Point(0, 0), shapely.Polygon()], length).count for length in (3.9, 4)
    ] == [1, 2]
    assert wayup.maximal_segment([], 1).count == 0


@pytest.mark.parametrize(
    "polygon",
    [[(0, 0), (1, 1), (1, 0), (0, 1)], [(0, math.nan)], [(0, 0, 0)], [], {"type": "Blob"}],
)
def test_bad_polygons_are_named(polygon):
    with pytest.raises(wayup.InputError, match="polygon 1"):
        wayup.maximal_segment([[(0, 0)], polygon], 1)
