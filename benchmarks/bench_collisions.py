"""Plans and `tool_access` on every STEP file, beside a cutter made of shapely's offsets."""

from __future__ import annotations

import numpy as np

from bench_setups import HELD, step_files
from page import Page
from rehearsal import access_beside_reference, rehearse

#: The points that are tried at each stop, by area and again by facet, with no stock and from it;
#: and those for `tool_access`.
REHEARSED, FROM_STOCK, SAMPLED = 30, 10, 400


def run(page: Page) -> None:
    rows, from_stock, tool = [], [], HELD["tool"]
    for name, mesh in step_files().items():
        thinnest = np.eye(3)[np.argmin(np.ptp(mesh.vertices, axis=0))]
        ours, sampled, error = access_beside_reference(mesh, thinnest, tool, SAMPLED)
        rows.append((name, *rehearse(mesh, REHEARSED, **HELD), ours, sampled, error))
        from_stock.append((name, *rehearse(mesh, FROM_STOCK, stock="auto", travel=0)))
    if not rows:
        return
    page.table(
        "From stock",
        "`--stock auto --travel 0`, with the standard kit: flat, ball and chamfer mills, shanks "
        "and drills, against the part and the jaws on the carrier or the part. A shaped end is a "
        "stack of 24 discs, and may stay 0.05 mm off.",
        ("Part", "Points", "Collisions", "Forgiven"),
        from_stock,
    )
    page.table(
        "The reference cutter",
        "`--tool 6x25x30 --grip 3`. Random points of each stop and each hole are tried at that "
        "stop's stick-out, against the part and the fixture, with the manual's allowances for "
        "meshing. A collision is a point that no stop can touch, and that is not within a cell of "
        "what the plan says it leaves. Points that near are forgiven: the check says nothing of "
        "them. Nor does it try the tool's path between points, or real jaws. "
        "`tool_access` is from along the part's thinnest axis; the "
        f"reference's area is from {SAMPLED} points, with its standard error.",
        (
            "Part",
            "Points",
            "Collisions",
            "Forgiven",
            "tool_access, mm²",
            "Reference, mm²",
            "Error, mm²",
        ),
        rows,
    )
    *_, ours, sampled, _ = map(np.array, zip(*rows, strict=True))
    points, collisions, forgiven = np.array([row[1:4] for row in rows + from_stock]).T
    page.at_most("Collisions", int(collisions.sum()), 0)
    page.at_most(
        "tool_access: difference from the reference over 2% + 1 mm², worst part",
        float((np.abs(ours - sampled) / (0.02 * sampled + 1)).max()),
        1,
    )
    page.headline = (
        f"{collisions.sum()} collisions at {points.sum():,} points of the plans of {len(rows)} "
        f"STEP files, by an independent cutter. {forgiven.sum() / points.sum():.0%} of "
        f"those points ({(forgiven / points).max():.0%} in one plan) are not checked, as they "
        "lie beside something that the plan leaves uncut"
    )
