import itertools
from fractions import Fraction

import numpy as np
import pytest

import solids
import wayup
from reference import spanning as reference

PLANES = np.array(
    [p for p in itertools.product((-1, 0, 1), (-1, 0, 1, 2), (0, 1), range(-4, 5)) if any(p[:3])]
)
CUBE = solids.box(2, 2, 2)[0]


def check(points, planes=PLANES):
    expected = reference.meets_hull(points, planes)
    whole = wayup.spanning_segments(points)
    assert whole.intersects(planes).tolist() == expected
    given = set(map(tuple, np.array(points, dtype=float)))
    for segments in (whole.segments, np.array(list(wayup.iter_spanning_segments(points)))):
        assert len(segments) <= len(points) // 2 + 1
        assert set(map(tuple, segments.reshape(-1, 3))) <= given
        assert (
            np.any([reference.meets_hull(s, planes) for s in segments], axis=0).tolist() == expected
        )


@pytest.mark.parametrize(
    "points",
    [
        CUBE,
        [*CUBE[CUBE[:, 2] == 0], (1, 1, 2)],
        solids.prism(64, 2, 2)[0],
        [(0, 0, 1), (2, 0, 1), (3, 1, 1), (1, 3, 1), (-1, 1, 1)],
        [(t, t, t) for t in (1, 0, 3, 2, 2, -1, 1)],
        *([(0, 0, 0), (2, 0, 0), (0, 2, 0), (0, 0, 2)][:n] for n in (1, 2, 3, 4)),
    ],
)
def test_known_shapes(points):
    check(points)


@pytest.mark.parametrize("seed", range(150))
def test_small_grids(seed):
    random = np.random.default_rng(seed)
    check(
        random.integers(0, random.integers(1, 4, 3), (random.integers(1, 20), 3)),
        PLANES[seed % 3 :: 3],
    )


@pytest.mark.parametrize("scale", [1, 1e-300, 1e-40, 1e-20, 1e13, 1e16, 1e300])
def test_planes_within_rounding_of_a_vertex(scale):
    random = np.random.default_rng(0)
    points, normals = random.normal(size=(60, 3)) * scale, random.normal(size=(40, 3))
    offsets = -(points @ normals.T).max(axis=0)
    check(
        points,
        np.vstack(
            [
                np.column_stack([normals, np.nextafter(offsets, to)])
                for to in (-np.inf, offsets, np.inf)
            ]
        ),
    )


def test_general_position_follows_the_paper():
    points = np.random.default_rng(0).normal(size=(41, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    found = [sorted(s.tolist()) for s in wayup.iter_spanning_segments(points)]
    assert found == [sorted(map(list, s)) for s in reference.spanning_segments(points)]
    planes = np.random.default_rng(1).normal(size=(300, 4))
    many = np.vstack([points @ solids.random_rotation(seed) for seed in range(10)])
    assert wayup.spanning_segments(many).intersects(planes).tolist() == reference.meets_hull(
        many, planes
    )


def test_a_plane_between_two_shells_misses():
    pair = solids.together(solids.box(1, 1, 1), solids.box(1, 1, 1, at=(3, 0, 0)))
    planes = [(1, 0, 0, -x) for x in (0.5, 1, 2, 3, 5)]
    assert wayup.spanning_segments(pair).intersects(planes).tolist() == [
        True,
        True,
        False,
        True,
        False,
    ]
    assert wayup.spanning_segments(pair[0]).intersects(planes[2]) is True


def test_streams_are_lazy_and_take_points_and_chunks():
    points = np.random.default_rng(0).normal(size=(300, 3))
    mixed = [
        points[0],
        tuple(points[1]),
        points[2:100],
        [],
        points[100:200].tolist(),
        *points[200:],
    ]
    assert np.array_equal(
        list(wayup.iter_spanning_segments(iter(mixed))), list(wayup.iter_spanning_segments(points))
    )
    endless = ((t, t * t, t**3) for t in itertools.count())
    assert len(list(itertools.islice(wayup.iter_spanning_segments(endless), 100))) == 100
    assert list(wayup.iter_spanning_segments([])) == []


def test_planes_are_not_rounded():
    spanned = wayup.spanning_segments(CUBE)
    assert spanned.intersects(
        [(1, 0, 0, -2 - Fraction(1, 10**30)), (Fraction(1, 3), 0, 0, Fraction(-2, 3))]
    ).tolist() == [False, True]
    assert spanned.intersects(np.empty((0, 4))).tolist() == []


def test_bad_input():
    for planes, cause in (
        ([(0, 0, 0, 1)], "all zero"),
        ([(1, 0, 0)], "rows of 4"),
        ([(1, 0, 0, np.nan)], "NaN"),
        (np.array([(1, 0, 0, 0), (np.inf, 0, 0, 0)]), "row 1 holds infinity"),
    ):
        with pytest.raises(wayup.InputError, match=cause):
            wayup.spanning_segments(CUBE).intersects(planes)
    for points, cause in (
        ([], "no points"),
        ([(0, 0, np.inf)], "infinity"),
        ([(Fraction(1, 3), 0, 0)], "rounded"),
    ):
        with pytest.raises(wayup.InputError, match=cause):
            wayup.spanning_segments(points)
    with pytest.raises(wayup.InputError, match="NaN"):
        list(wayup.iter_spanning_segments(iter([(0, 0, np.nan)])))
