"""Inputs on which a careless method is quadratic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import inputs
import shapes
import solids
import wayup
from harness import capped, fresh, timed
from page import AtLeast, Page
from reference.arcs import regular_polygon
from wayup._mesh.mesh_like import hull_of

TURN = solids.random_rotation(0)


def cones(count: int) -> Any:
    angles = np.arange(count) * 2 * np.pi / count
    ring = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    return np.vstack([ring, [(0, 0, 1.3), (0, 0, -1.7)]])


def discs(facets: int) -> wayup.Mesh:
    """Two, one above the other, each a fan from a corner of its rim."""
    vertices, faces = solids.prism(facets // 8, 50, 2)
    return wayup.Mesh(*solids.together((vertices, faces), (np.add(vertices, [0, 0, 10]), faces)))


def ball_with_voids(facets: int) -> Any:
    side = round((facets / 30) ** (1 / 3))
    vertices, faces = solids.box(1, 1, 1)
    places = (np.indices((side,) * 3).reshape(3, -1).T / side - 0.5) * 50
    ball = shapes.arrays(shapes.Manifold.sphere(50, round((2 * facets) ** 0.5 / 4) * 4))
    return solids.together(ball, *((vertices + at, faces[:, ::-1]) for at in places))


def hollow_cubes(count: int) -> Any:
    vertices, faces = solids.HOLLOW
    places = 30 * np.column_stack(np.unravel_index(np.arange(count), (30, 30, 30)))
    return solids.together(*((vertices + at, faces) for at in places))


def turned_prism(sides: int) -> wayup.Mesh:
    return wayup.Mesh(*solids.rounded(solids.prism(sides, 50, 20), TURN))


def knot(facets: int) -> wayup.Mesh:
    return wayup.Mesh(*inputs.knot(facets))


#: What is timed: how its input is made, the larger size, and the call.
CASES: dict[str, tuple[Callable[[int], Any], int, Callable[[Any], Any]]] = {
    "Width of two cones on one ring": (cones, 16_000, wayup.width),
    "Warnings of two fan-triangulated discs": (discs, 128_000, lambda x: fresh(x).warnings),
    "Supports of those discs": (discs, 128_000, lambda x: wayup.supports(fresh(x), (0, 0, 1))),
    "Mesh of a ball with many voids": (ball_with_voids, 82_000, lambda x: wayup.Mesh(*x)),
    "Mesh of hollow cubes": (hollow_cubes, 12_000, lambda x: wayup.Mesh(*x)),
    "Planar groups on a turned prism": (
        turned_prism,
        5000,
        lambda x: wayup.plan_setups(fresh(x), groups="planar"),
    ),
    "Least overhang of the knot": (knot, 125_000, lambda x: wayup.least_overhang(fresh(x))),
    "Least overhang of a finer knot": (knot, 250_000, lambda x: wayup.least_overhang(fresh(x))),
}


def run(page: Page) -> None:
    rows = []
    for name, (make, size, call) in CASES.items():
        small, large = (capped(call, make(count))[0] for count in (size // 10, size))
        rows.append((name, size, 1e3 * small, 1e3 * large, large / small))
        page.at_most(f"{name}: time for ten times the size", large / small, 15)
    page.table(
        "Ten times the size",
        "Size counts points, facets, cubes or sides.",
        ("Case", "Size", "A tenth, ms", "Whole, ms", "Ratio"),
        rows,
    )
    met = sum(row[-1] <= 15 and not isinstance(row[-1], AtLeast) for row in rows)
    page.headline = f"Ten times the size costs 15 times or less in {met} of {len(rows)} cases"

    points = cones(16_000)
    hull = timed(hull_of, points)[0]
    page.at_most(
        "Width of the two cones: time over their hull's",
        timed(wayup.width, points)[0] / hull,
        10,
        2,
    )

    random = np.random.default_rng(0)
    regions = [
        wayup.SphericalRegion(regular_polygon(x, 0.02)) for x in random.normal(size=(2000, 3))
    ]
    seconds = timed(wayup.cover_with_arcs, regions, 0.3, time_limit=1)[0]
    page.at_most("Cover of 2,000 regions with a limit of 1 s: seconds", seconds, 1.5)
