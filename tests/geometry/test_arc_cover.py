import itertools
import math

import numpy as np
import pytest

import wayup
from reference import arcs as reference

TRAP = [np.array([[math.cos(a), math.sin(a), 0]]) for a in np.radians([0, 20, 21, 40, 41, 61])]


def check(cover, polygons):
    assert {i for arc in cover.arcs for i in arc.indices} == set(range(len(polygons)))
    for arc in cover.arcs:
        assert set(arc.indices) <= set(reference.touched_by(arc, polygons))
    assert 1 <= cover.lower_bound <= len(cover.arcs)


def test_greedy_is_not_optimal():
    greedy, optimal = (
        wayup.cover_with_arcs(TRAP, math.radians(22), method=m) for m in ("greedy", "optimal")
    )
    assert (len(greedy.arcs), len(optimal.arcs), optimal.lower_bound) == (3, 2, 2)
    check(greedy, TRAP)
    check(optimal, TRAP)


@pytest.mark.parametrize("seed", range(25))
def test_random_arcs_cover_no_better(seed):
    polygons, length = reference.random_hexagons(9, seed), [0, 0.5, 1.3, 2.1, 4][seed % 5]
    cover = wayup.cover_with_arcs(polygons, length)
    check(cover, polygons)
    assert cover.lower_bound == len(cover.arcs)
    sets = set(
        (reference.random_sets(polygons, length, 10_000, seed) @ (1 << np.arange(9))).tolist()
    )
    covered = {0}
    for _ in range(cover.lower_bound - 1):
        covered = {a | b for a, b in itertools.product(covered, sets)}
    assert 511 not in covered


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_leaves_a_cover_and_a_valid_bound(seconds):
    polygons = reference.random_hexagons(24)
    hurried = wayup.cover_with_arcs(polygons, 1.5, time_limit=seconds)
    check(hurried, polygons)
    assert hurried.lower_bound <= len(wayup.cover_with_arcs(polygons, 1.5, time_limit=None).arcs)


def test_nothing_to_cover_and_what_cannot_be():
    assert wayup.cover_with_arcs([], 1).to_dict() == {"arcs": [], "lower_bound": 0, "notes": []}
    with pytest.raises(wayup.InputError, match="polygon 1: it is empty"):
        wayup.cover_with_arcs([TRAP[0], wayup.SphericalRegion()], 1)
