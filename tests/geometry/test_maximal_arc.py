import itertools
import math

import numpy as np
import pytest

import wayup
from reference import arcs as reference
from solids import random_rotation

OCTANTS = [
    np.diag(signs)[:: int(np.prod(signs))] for signs in itertools.product((1.0, -1.0), repeat=3)
]


def equator(*degrees):
    return [np.array([[math.cos(a), math.sin(a), 0]]) for a in np.radians(degrees)]


def solve(polygons, length):
    regions = [
        wayup.SphericalRegion(p[0], holes=p[1]) if isinstance(p, tuple) else p for p in polygons
    ]
    arc = wayup.maximal_arc(regions, length)
    assert (
        np.linalg.norm(arc.start),
        np.linalg.norm(arc.axis),
        arc.start @ arc.axis,
    ) == pytest.approx((1, 1, 0))
    assert set(arc.indices) <= set(reference.touched_by(arc, polygons))
    assert arc.count == len(arc.indices)
    return arc


def turned(polygons, rotation):
    return [
        (p[0] @ rotation.T, [h @ rotation.T for h in p[1]])
        if isinstance(p, tuple)
        else p @ rotation.T
        for p in polygons
    ]


def random_polygons(seed):
    random = np.random.default_rng(seed)
    if seed % 3 == 0:  # Triangles, arcs and points that share vertices and edges.
        rings = [
            r * 1.0 for r in random.integers(-1, 2, (200, 3, 3)) if round(np.linalg.det(r)) == 1
        ]
        rings = [
            r for r in rings if (reference.unit(r) @ reference.unit(r).sum(axis=0) > 0.1).all()
        ]
        return [ring[: random.integers(1, 4)] for ring in rings[:8]]
    polygons = []
    for kind in random.integers(0, 5, random.integers(3, 13)):
        centre, radius = random.normal(size=3), random.uniform(0.05, 0.6)
        ring = reference.regular_polygon(
            centre,
            radius * random.uniform(0.2, 1, 8) if kind == 3 else radius,
            8 if kind == 3 else 4,
            random.random(),
        )
        hole = reference.regular_polygon(centre, 0.6 * radius, 3)
        polygons.append([ring[:1], ring[:2], ring, ring, (ring, [hole])][kind])
    return polygons


@pytest.mark.parametrize(
    ("polygons", "degrees", "count"),
    [
        *(
            (equator(0, 120, 240), *row)
            for row in ((119, 1), (120, 2), (121, 2), (239, 2), (240, 3), (241, 3))
        ),
        *((OCTANTS, *row) for row in ((0, 4), (90, 6), (180, 8), (360, 8))),
    ],
)
def test_known_cases(polygons, degrees, count):
    for rotation in (np.eye(3), *map(random_rotation, range(5))):
        assert solve(turned(polygons, rotation), math.radians(degrees)).count == count


@pytest.mark.parametrize("seed", range(200))
def test_random_search_never_wins(seed):
    polygons, random = random_polygons(seed), np.random.default_rng(seed)
    special = random.choice([0, math.pi / 4, math.pi / 2, math.pi, 1.5 * math.pi, math.tau])
    lengths = sorted([random.uniform(0, math.pi), random.uniform(math.pi, math.tau), special])
    counts = [solve(polygons, length).count for length in lengths]
    assert counts == sorted(counts)
    assert counts == [
        solve(turned(polygons, random_rotation(seed)), length).count for length in lengths
    ]
    length = lengths[seed % 3]
    assert reference.random_sets(polygons, length, 6000, seed).sum(axis=1).max() <= counts[seed % 3]


def planted(kind, length, random):
    """Regions that the arc from (1, 0, 0) towards +y touches, and that no other arc does."""

    def at(along):
        return np.array([math.cos(along), math.sin(along), 0])

    def edge(along, angle, before=0.2, after=0.3):
        """Through the arc's point `along`, at an angle to it."""
        tangent = at(along + math.pi / 2) * math.cos(angle) + np.array([0, 0, math.sin(angle)])
        return np.array([at(along) * math.cos(t) + tangent * math.sin(t) for t in (-before, after)])

    def spike(along, side):
        """Touches the arc with one end."""
        return edge(along, side * random.uniform(1.2, 1.9), 0, 0.2)

    first, second, third = np.sort(random.uniform(0.1, 0.9, 3)) * length
    base, tilt = edge(0, random.uniform(0.8, 1.4)), random.uniform(0.6, 1.3)
    return {
        "Ia": [edge(0, math.pi / 2), edge(length, math.pi / 2), at(first)[None], at(third)[None]],
        "Ib": [base, at(length)[None], spike(first, 1), spike(second, -1), spike(third, 1)],
        "IIa": [base, edge(length, tilt), edge(length, -tilt), at(second)[None]],
        "IIb": [base, edge(length, -tilt), at(second)[None], spike(third, random.choice([-1, 1]))],
        "IIc": [edge(0.01, 1.0), at(first)[None], at(third)[None], spike(second, 1)],
        "IId": [base, edge(0, -tilt), edge(length, math.pi / 2), at(second)[None]],
    }[kind]


@pytest.mark.parametrize("kind", ["Ia", "Ib", "IIa", "IIb", "IIc", "IId"])
@pytest.mark.parametrize("length", [0.7, math.pi / 2, math.pi / 2 + 1e-7, 2.5, math.pi, 4.0, 5.5])
def test_planted_optima(kind, length):
    for seed in range(8):
        polygons = turned(planted(kind, length, np.random.default_rng(seed)), random_rotation(seed))
        assert solve(polygons, length).count == len(polygons)
        assert reference.random_sets(polygons, length, 200)[100:].sum(axis=1).max() < len(polygons)


@pytest.mark.parametrize("seed", range(20))
def test_the_shortest_arc_that_will_do(seed):
    """At the least length that touches all, the answer is a single critical position."""
    random = np.random.default_rng(seed)
    centres = [
        [math.cos(a), math.sin(a), random.normal() * 0.08]
        for a in np.linspace(0, random.uniform(1, 5), 4)
    ]
    polygons = [reference.regular_polygon(c, 0.25, 3, random.uniform(0, 2)) for c in centres]
    best, low, high = solve(polygons, math.tau).count, 0, math.tau
    for _ in range(36):
        middle = (low + high) / 2
        low, high = (low, middle) if solve(polygons, middle).count == best else (middle, high)
    for rotation in map(random_rotation, range(3)):
        assert solve(turned(polygons, rotation), high + 1e-8).count == best
        assert solve(turned(polygons, rotation), low - 1e-7).count < best


def test_regions_with_no_edge_to_slide_to():
    whole, none = wayup.SphericalRegion.whole(), wayup.SphericalRegion()
    assert wayup.maximal_arc([whole, none, whole], 1).indices == (0, 2)
    assert wayup.maximal_arc([], 1).count == 0
    cap = reference.regular_polygon((0, 0, 1), 0.2)
    assert wayup.maximal_arc([cap[::-1], -cap, whole], math.tau).count == 3


def test_the_arc_has_clearance():
    polygons = [reference.regular_polygon(p[0], 0.2) for p in equator(0, 40, 80)]
    arc = solve(polygons, 1.6)
    for nudge in np.random.default_rng(0).normal(size=(20, 3)):
        rotation = np.linalg.qr(np.eye(3) + np.cross(np.eye(3), 0.05 * reference.unit(nudge)))[0]
        rotation *= np.sign(np.diag(rotation))
        assert len(reference.touched_by(arc, turned(polygons, rotation))) == 3
    arc = solve(equator(0, 20), math.radians(30))
    assert np.degrees(np.arccos(np.vstack(equator(0, 20)) @ arc.start)).min() == pytest.approx(
        5, abs=0.1
    )


def test_any_thread_count_gives_one_answer():
    polygons = reference.random_hexagons(30)
    assert wayup.maximal_arc(polygons, 2.1, threads=1) == wayup.maximal_arc(
        polygons, 2.1, threads=5
    )


@pytest.mark.parametrize(
    ("polygon", "cause"),
    [
        ([(0, 0, 1), (1, 1, 1), (1, 0, 1), (0, 1, 1)], "crosses"),
        ([(1, 0, 0), (-1, 0, 0), (0, 0, 1)], "antipodal"),
        ([(1, 0, 0), (0, 0, 0), (0, 0, 1)], "zero vector"),
        ([(1, 0, math.nan)], "NaN"),
        ([], "no vertices"),
        ([(1, 0)], "rows of 3"),
        (None, "None"),
    ],
)
def test_bad_polygons_are_named(polygon, cause):
    with pytest.raises(wayup.InputError, match=f"polygon 1: .*{cause}"):
        wayup.maximal_arc([OCTANTS[0], polygon], 1)


@pytest.mark.parametrize("length", [-0.1, 6.3, 90, math.nan, "1", None])
def test_bad_lengths(length):
    with pytest.raises(wayup.InputError, match="length"):
        wayup.maximal_arc(OCTANTS, length)


@pytest.mark.parametrize("seed", range(20))
def test_points_against_every_arc_through_two(seed):
    random = np.random.default_rng(seed)
    points = random.integers(-2, 3, (14, 3))
    points, length = (
        points[points.any(axis=1)] * 1.0,
        random.choice([0.5, 1, 2, 3, 4]) * math.pi / 2,
    )
    assert solve(list(points[:, None]), length).count == reference.most_points(points, length)


@pytest.mark.parametrize("seed", range(8))
def test_no_arc_at_all_does_better(seed):
    polygons, length = reference.random_hexagons(9, seed, sides=3 + seed % 3), 0.4 + seed / 3
    count = solve(polygons, length).count
    assert reference.most_by_cells(polygons, length, count) == count


@pytest.mark.parametrize("seed", range(5))
def test_ties_go_the_same_way_on_any_threads(seed):
    polygons = reference.random_hexagons(60, seed)
    first, *others = (wayup.maximal_arc(polygons, 1, threads=n) for n in (1, 2, 3, 8, 8))
    assert all(other == first for other in others)
