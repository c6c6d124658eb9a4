"""Spanning segments and plane tests."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

import inputs
import wayup
from harness import native, parts, peak_bytes, timed
from page import Page, show
from reference import spanning as reference


def stream(count: int) -> int:
    chunks = (inputs.on_sphere(10_000, seed) for seed in range(count // 10_000))
    return sum(1 for _ in wayup.iter_spanning_segments(chunks))


def straddle(points: Any, planes: Any) -> Any:
    """The NumPy test, in blocks that stay in cache. It is in doubles, so it is not exact."""
    hits = []
    for block in np.array_split(planes, len(planes) * len(points) // 200_000 + 1):
        levels = points @ block[:, :3].T
        hits.append((levels.min(axis=0) <= -block[:, 3]) & (levels.max(axis=0) >= -block[:, 3]))
    return np.concatenate(hits)


def meets_box(low: Any, high: Any, planes: Any) -> Any:
    return (
        np.abs(planes[:, :3] @ (low + high) / 2 + planes[:, 3])
        <= np.abs(planes[:, :3]) @ (high - low) / 2
    )


def run(page: Page) -> None:
    rows = [
        (
            n,
            timed(stream, n)[0],
            peak_bytes("from bench_spanning import stream", f"stream({n})") / 1e6,
        )
        for n in (10**5, 10**6, 10**7)
    ]
    page.table(
        "Streaming",
        "Points on a sphere, made in chunks of 10,000 as they are needed.",
        ("Points", "s", "Peak MB"),
        rows,
    )
    page.at_most("Streaming ten times the points: time", rows[2][1] / rows[1][1], 12)
    page.at_most("Streaming ten million points: MB", rows[2][2], 20)

    rows = []
    for count in (1000, 100_000):
        points = inputs.on_sphere(count)
        python = 1e3 * timed(reference.spanning_segments, points)[0] if count <= 1000 else None
        ours = timed(lambda p=points: list(wayup.iter_spanning_segments(p)))[0]
        (alone, found), (earlier, same) = native("span", points), native("span-hull", points)
        assert found == same
        rows.append((count, python, 1e3 * ours, 1e3 * alone, 1e3 * earlier, earlier / alone))
    page.table(
        "Five points beside the whole hull",
        "Milliseconds. The earlier method builds the hull and updates it after each pair. Chung, "
        "Chang and Woo report a ratio of 3.4, on five vertices.",
        (
            "Points",
            "Python reference",
            "C++ from Python",
            "C++ alone",
            "Earlier method, C++",
            "Ratio",
        ),
        rows,
    )

    rows = []
    for name, mesh in parts(17_000).items():
        corners = mesh.vertices[ConvexHull(mesh.vertices).vertices]
        low, high = corners.min(axis=0), corners.max(axis=0)
        normals = inputs.on_sphere(100_000)
        reach = np.random.default_rng(1).uniform(-0.6, 0.6, len(normals)) * np.linalg.norm(
            high - low
        )
        planes = np.column_stack([normals, reach - normals @ (low + high) / 2])
        ours, hits = timed(wayup.spanning_segments(mesh.vertices).intersects, planes)
        (hull, same), (box, alarms) = (
            timed(straddle, corners, planes),
            timed(meets_box, low, high, planes),
        )
        assert (hits == same).all()
        rows.append(
            (
                name,
                len(corners),
                1e3 * ours,
                1e3 * hull,
                hull / ours,
                1e3 * box,
                f"{(alarms & ~hits).sum() / alarms.sum():.0%}",
            )
        )
    header = (
        "Part",
        "Hull vertices",
        "intersects, ms",
        "NumPy, ms",
        "NumPy / intersects",
        "Box, ms",
        "Box alarms that are false",
    )
    page.table(
        "100,000 planes", "Random planes within 0.6 diagonals of the part's middle.", header, rows
    )
    if rows:
        page.headline = (
            f"Exact plane tests are {show(min(row[4] for row in rows))} to "
            f"{show(max(row[4] for row in rows))} times as fast as NumPy on {len(rows)} real hulls"
        )
        page.at_least(
            "Plane tests: speed over NumPy on the hull, worst part", min(row[4] for row in rows), 3
        )
