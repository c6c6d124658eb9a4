"""Maximal arcs and covers."""

from __future__ import annotations

import numpy as np

import wayup
from harness import native, peak_bytes, timed
from page import Page, show
from reference.arcs import random_hexagons, sampled_search

LENGTH = 2.1


def run(page: Page) -> None:
    rows = []
    for count, sides in ((4, 4), (6, 5), (7, 4), (6, 7), (8, 6), (8, 7), (50, 6), (200, 6)):
        polygons = random_hexagons(count, sides=sides)
        baseline, sampled = timed(sampled_search, polygons, LENGTH)
        seconds, arc = timed(wayup.maximal_arc, polygons, LENGTH)
        alone, same = native("arc", np.vstack(polygons), [sides] * count)
        assert sampled <= arc.count == same
        rows.append(
            (count, count * sides, arc.count, sampled, 1e3 * baseline, 1e3 * seconds, 1e3 * alone)
        )
        if count >= 50:
            page.headline = (
                f"The best arc over {count} hexagons takes {show(seconds / baseline)} of the time "
                "of a random search in NumPy"
            )
            page.at_most(
                f"Maximal arc of {count} hexagons: time over random search",
                seconds / baseline,
                0.1 if count == 50 else 1,
            )
    page.table(
        "Maximal arc",
        "Regular polygons of radius 0.1 to 0.45 rad, and an arc of 2.1 rad. The NumPy search tries "
        "30,000 random arcs of 100 points. Tang and Liu report "
        "4 to 58 s for 16 to 51 edges, at 500 MHz.",
        (
            "Polygons",
            "Edges",
            "Maximum",
            "NumPy search finds",
            "NumPy search, ms",
            "C++ from Python, ms",
            "C++ alone, ms",
        ),
        rows,
    )
    setup = "from reference.arcs import random_hexagons; p = random_hexagons(200)"
    page.at_most(
        "Maximal arc of 200 hexagons: MB",
        peak_bytes(setup, f"wayup.maximal_arc(p, {LENGTH})") / 1e6,
        500,
    )

    rows = []
    for count in (8, 20, 50):
        row = [count]
        for method in ("greedy", "optimal"):
            seconds, cover = timed(
                wayup.cover_with_arcs, random_hexagons(count), LENGTH, method=method
            )
            row += [len(cover.arcs), cover.lower_bound, seconds]
        rows.append(row)
    page.table(
        "Covers",
        "The same hexagons and length.",
        ("Polygons", "Greedy arcs", "Bound", "s", "Optimal arcs", "Bound", "s"),
        rows,
    )
