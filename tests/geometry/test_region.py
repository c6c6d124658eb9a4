import math
import pickle

import numpy as np
import pytest

import wayup
from reference import arcs as reference
from wayup import SphericalRegion

X, Y, Z = np.eye(3)
OCTANT = SphericalRegion([X, Y, Z])
POINTS = reference.unit(np.random.default_rng(0).normal(size=(2000, 3)))


def test_a_clockwise_ring_is_the_rest_of_the_sphere():
    rest = SphericalRegion([Z, Y, X, Z])
    assert (OCTANT.area, rest.area) == pytest.approx((math.pi / 2, 3.5 * math.pi))
    assert (OCTANT.contains(POINTS) == (POINTS > 0).all(axis=1)).all()
    assert (rest.contains(POINTS) != OCTANT.contains(POINTS)).all()
    assert (OCTANT | rest).area == pytest.approx(4 * math.pi)
    rim = OCTANT & rest
    assert (rim.area, rim.contains([X + Y, X + Y + Z]).tolist()) == (0, [True, False])


def test_hemispheres_meet_in_a_circle_and_then_in_points():
    north, east = SphericalRegion([X, Y, -X, -Y]), SphericalRegion([Y, Z, -Y, -Z])
    assert north.area == pytest.approx(2 * math.pi)
    equator = north & SphericalRegion([-Y, -X, Y, X])
    pair = equator.intersection(east, [-Z, -Y, Z, Y])
    assert sorted(pair.edges[:, 0].tolist()) == [[0, -1, 0], [0, 1, 0]]
    assert (pair & [Y]).contains([Y, -Y]).tolist() == [True, False]
    assert (pair & [X]).is_empty


def test_neighbours_share_an_arc_a_point_or_nothing():
    assert (OCTANT & [Y, X, -Z]).contains([X, X + Y, Z]).tolist() == [True, True, False]
    assert (OCTANT & [X, -Y, -Z]).contains(X) is True
    assert (OCTANT & [-Z, -Y, -X]).is_empty
    assert (SphericalRegion([X, Y]) & [X + Y + Z, X + Y - Z]).contains([X + Y, X]).tolist() == [
        True,
        False,
    ]


def test_touching_counts_within_the_tolerance():
    assert OCTANT.contains([(1, 1, -1e-9), (1, 1, -2e-9)]).tolist() == [True, False]


@pytest.mark.parametrize("sense", [1, -1])
def test_holes_run_either_way(sense):
    outer, hole = (reference.regular_polygon(Z, radius) for radius in (1.0, 0.4))
    ring = SphericalRegion(outer, holes=[hole[::sense]])
    assert ring.area == pytest.approx(SphericalRegion(outer).area - SphericalRegion(hole).area)
    assert (ring.contains(POINTS) == reference.inside((outer, [hole]), POINTS)).all()
    with pytest.raises(wayup.InputError, match="not inside"):
        SphericalRegion(outer, holes=[-hole[::sense]])


@pytest.mark.parametrize("seed", range(100))
def test_boolean_operations_on_a_grid(seed):
    random = np.random.default_rng(seed)
    rings = [ring for ring in random.integers(-1, 2, (14, 3, 3)) if round(np.linalg.det(ring))][:4]
    regions = [SphericalRegion(ring[: random.choice([1, 2, 3, 3, 3])]) for ring in rings]
    grid = np.argwhere(np.ones((7, 7, 7))) - 3
    points = np.vstack([POINTS[:200], grid[grid.any(axis=1)]])
    result, expected = regions[0], regions[0].contains(points)
    for region in regions[1:]:
        union, both = result | region, result & region
        assert union.area + both.area == pytest.approx(result.area + region.area, abs=1e-9)
        held = region.contains(points)
        assert (union.contains(points) == expected | held).all()
        assert (both.contains(points) == expected & held).all()
        result, expected = (
            (union, expected | held) if random.random() < 0.6 else (both, expected & held)
        )
    assert (pickle.loads(pickle.dumps(result)).contains(points) == expected).all()


def test_empty_and_whole():
    assert (SphericalRegion().is_empty, SphericalRegion().contains(X)) == (True, False)
    assert SphericalRegion.whole().contains(POINTS).all()
    assert (SphericalRegion.whole() & OCTANT).area == pytest.approx(OCTANT.area)


def test_a_hole_that_crosses_its_ring_is_refused():
    ring = [(-4, -4, 9), (4, -4, 9), (4, 4, 9), (-4, 4, 9)]
    with pytest.raises(wayup.InputError, match="crosses its outer ring"):
        wayup.SphericalRegion(ring, holes=[[(0, 1, 9), (6, 2, 9), (0, 3, 9)]])
    assert wayup.SphericalRegion(ring, holes=[[(0, 1, 9), (4, 2, 9), (0, 3, 9)]]).area > 0
