"""Width."""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull

import inputs
import wayup
from harness import native, parts, peak_bytes, timed
from page import Page, show
from reference import width as reference

#: N: (h, k), from Tables 2 to 4 of Schwerdt, Smid, Majhi and Janardan.
PUBLISHED = {
    inputs.in_cube: {1000: (133, 67), 10_000: (239, 110), 50_000: (269, 121), 100_000: (274, 118)},
    inputs.in_ball: {
        1000: (258, 141),
        10_000: (884, 477),
        50_000: (1976, 1053),
        100_000: (2810, 1501),
    },
    inputs.near_sphere: {
        100: (196, 122),
        1000: (1996, 1277),
        5000: (9968, 6315),
        10_000: (19814, 12400),
    },
}


def run(page: Page) -> None:
    side_by_side(page)
    published_tables(page)
    rows = []
    for name, mesh in parts().items():
        seconds, found = timed(wayup.width, mesh.vertices)
        rows.append((name, len(mesh.faces), found.hull_facets, found.edge_pairs, 1e3 * seconds))
    page.table(
        "The paper's Table 1, on real parts",
        "n facets, h hull facets, k edge pairs.",
        ("Part", "n", "h", "k", "ms"),
        rows,
    )
    extra = peak_bytes("import inputs; p = inputs.in_ball(10**7)", "wayup.width(p)")
    page.at_most(
        "Width of ten million points: memory, with the array, over the array", 1 + extra / 24e7, 3
    )
    extra = peak_bytes("import inputs; p = inputs.skew_chains(2000)", "wayup.width(p)")
    page.at_most("Width of 2,000 points on skew chains (a million pairs): MB", extra / 1e6, 10)


def side_by_side(page: Page) -> None:
    rows, against_qhull, against_cgal = [], [], []
    for generate, count in (
        (inputs.near_sphere, 20),
        (inputs.in_cube, 100_000),
        (inputs.in_ball, 100_000),
        (inputs.near_sphere, 10_000),
    ):
        points = generate(count)
        walk, found = timed(wayup.width, points)
        sweep, same = timed(wayup.width, points, method="sweep")
        cgal, squared = native("cgal-width", points)
        assert same == found
        assert abs(squared / found.squared - 1) < 1e-12
        hulls = [
            timed(wayup._core.Hull.of_doubles, points, by_cgal)[0] for by_cgal in (False, True)
        ]
        qhull = timed(ConvexHull, points)[0]
        python = 1e3 * timed(reference.width, points)[0] if count < 100 else None
        times = walk, sweep, native("width", points)[0], cgal, *hulls, qhull
        rows.append(
            (f"{count:,} {generate.__name__.replace('_', ' ')}", python, *(1e3 * t for t in times))
        )
        against_qhull.append(walk / qhull)
        against_cgal.append(cgal / walk)
    header = (
        "Points",
        "Python reference",
        "walk",
        "sweep",
        "walk, C++ alone",
        "CGAL Width_3",
        "walk's hull",
        "sweep's hull, by CGAL",
        "Qhull, hull only",
    )
    page.table(
        "Width beside its peers",
        "Milliseconds. The reference is brute force, so it gets only the smallest set.",
        header,
        rows,
    )
    page.headline = (
        f"{show(min(against_cgal[1:]))} times as fast as CGAL's `Width_3` or more on three sets of "
        f"10,000 to 100,000 points, and {show(against_cgal[0])} times on 20 points"
    )
    for sets, which in ((slice(1, None), "worst of three large sets"), (slice(1), "20 points")):
        page.at_least(f"Speed over CGAL's Width_3, {which}", min(against_cgal[sets]), 100)
        page.at_most(f"Time over Qhull's hull alone, {which}", max(against_qhull[sets]), 2, 1)


def published_tables(page: Page) -> None:
    rows = []
    for generate, table in PUBLISHED.items():
        for count, (h, k) in table.items():
            found = [wayup.width(generate(count, seed)) for seed in range(10)]
            ours = (
                round(np.mean([getattr(w, key) for w in found]))
                for key in ("hull_facets", "edge_pairs")
            )
            rows.append((generate.__name__.replace("_", " "), count, next(ours), h, next(ours), k))
    finer = wayup.width(inputs.near_sphere(10_000, radius=5000))
    page.table(
        "The paper's Tables 2 to 4",
        "Means of ten seeded sets. h counts hull facets, with coplanar triangles as one; that and "
        "chance explain the small differences. k counts the pairs of edges whose dual arcs cross. "
        "Near the sphere, rounding to whole numbers at radius 1000 puts a quarter of 10,000 points "
        "inside the hull, where the paper's keeps 99%. On a grid five times as fine, "
        f"h is {finer.hull_facets:,} and k is {finer.edge_pairs:,}.",
        ("Points", "N", "h", "h, published", "k", "k, published"),
        rows,
    )
