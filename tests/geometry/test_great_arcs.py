import itertools
from functools import cmp_to_key

import numpy as np
import pytest

import wayup
from reference.vectors import cross, dot, primitive
from wayup import sphere

GRID = [p for p in itertools.product((-1, 0, 1), repeat=3) if any(p)]
X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)


def holds(arc, p):
    """Say whether p is a combination of the ends with no negative weight."""
    a, b = arc
    n = cross(a, b)
    return dot(n, p) == 0 and dot(cross(a, p), n) >= 0 and dot(cross(p, b), n) >= 0


def random_arcs(seed, count):
    pairs = np.random.default_rng(seed).choice(len(GRID), (count, 2))
    return [(GRID[i], GRID[j]) for i, j in pairs if any(cross(GRID[i], GRID[j]))]


def test_orientation_is_exact():
    assert [sphere.orientation(X, Y, c) for c in (Z, (1, 1, 0), (1, 1, -5e-324))] == [1, 0, -1]
    assert sphere.orientation((10**50, 1, 0), (10**50 + 1, 1, 0), Z) == -1


def test_sweep_order():
    order = [
        (0, -1, 0),
        (-1, -5, 0),
        (-1, 0, 0),
        (-1, 5, 0),
        (-1, 0, 1),
        Z,
        (1, -1, 1),
        X,
        (0, 0, -1),
        (-9, 0, -1),
        Y,
    ]
    for (i, a), (j, b) in itertools.product(enumerate(order), repeat=2):
        assert sphere.sweep_order(a, np.multiply(b, 0.5)) == (i > j) - (i < j)


@pytest.mark.parametrize("seed", range(10))
def test_pairs_of_arcs(seed):
    fine = [p for p in itertools.product(range(-2, 3), repeat=3) if any(p)]
    for a, b in itertools.combinations(random_arcs(seed, 12), 2):
        shared = sphere.arc_intersection(a, b)
        assert all(holds(a, p) and holds(b, p) for p in shared)
        for p in fine[seed::5]:
            assert sphere.arc_contains(a, p) == holds(a, p)
            in_shared = bool(shared) and sphere.arc_contains((shared[0], shared[-1]), p)
            assert in_shared == (holds(a, p) and holds(b, p))


@pytest.mark.parametrize("seed", range(150))
def test_intersections_and_location(seed):
    arcs = random_arcs(seed, 2 + seed % 14)
    meetings = {
        p for a, b in itertools.combinations(arcs, 2) for p in sphere.arc_intersection(a, b)
    }
    found = sphere.intersections(arcs)
    assert [m.direction for m in found] == sorted(meetings, key=cmp_to_key(sphere.sweep_order))
    ends = {primitive(end) for arc in arcs for end in arc}
    queries = GRID + list(meetings) + GRID[:3] + [(2, 1, 0), (1, 2, 2)]
    for p, cell in zip(queries, sphere.locate(arcs, queries), strict=True):
        assert cell.arcs == tuple(i for i, arc in enumerate(arcs) if holds(arc, p))
        assert cell.kind == ("vertex" if p in meetings | ends else "edge" if cell.arcs else "face")


def test_faces_are_told_apart():
    axes = [p for p in GRID if dot(p, p) == 1]
    arcs = [(a, b) for a, b in itertools.combinations(axes, 2) if any(cross(a, b))]
    points = np.random.default_rng(0).normal(size=(200, 3))
    cells = [cell.index for cell in sphere.locate(arcs, points)]
    assert len(set(cells)) == len(set(zip(cells, map(tuple, points > 0), strict=True))) == 8
    assert [cell.kind for cell in sphere.locate([], [X, Y])] == ["face", "face"]


@pytest.mark.parametrize(
    ("arc", "cause"),
    [
        ((X, (-2, 0, 0)), "arc 1 has antipodal"),
        ((X, (0, 0, 0)), "zero vector"),
        ((X, Y, Z), "two directions"),
        ((X, X), "equal ends"),
    ],
)
def test_bad_arcs(arc, cause):
    with pytest.raises(wayup.InputError, match=cause):
        sphere.intersections([(X, Y), arc])
