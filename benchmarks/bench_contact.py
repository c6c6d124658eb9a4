"""The tables of Ilinkin et al., on real parts."""

from __future__ import annotations

import numpy as np

import solids
import wayup
from harness import parts, timed
from page import Page, show
from reference import supports as reference
from wayup import STRICT


def run(page: Page) -> None:
    rays_against_exact(page)
    least_overhang(page)
    heuristics(page)


def rays_against_exact(page: Page) -> None:
    rows = []
    for name, mesh in parts(5000, 12_000).items():
        ways = {}, {"method": "rays", "rounds": 10}, {"method": "rays"}
        (exact, ten, settled) = runs = [
            timed(wayup.supports, mesh, (1, 0, 0), rule=STRICT, **way) for way in ways
        ]
        row = [name]
        for key in ("front_area", "wall_area"):
            true = getattr(exact[1], key)
            row += [
                true,
                *(f"{getattr(found, key) / true - 1:+.2%}" for _, found in (ten, settled)),
            ]
        rows.append((*row, *(1e3 * seconds for seconds, _ in runs)))
    header = (
        "Part",
        "Front",
        "10 rounds",
        "1% rule",
        "Wall",
        "10 rounds",
        "1% rule",
        "Exact, ms",
        "10 rounds, ms",
        "1% rule, ms",
    )
    page.table(
        "Tables II and III: rays beside exact contact",
        "STRICT, with +x up. Exact areas in mm², and each estimate's error.",
        header,
        rows,
    )


def least_overhang(page: Page) -> None:
    rows, small = [], solids.random_tetrahedra(0, 30)
    for name, mesh in ({"30 tetrahedra": wayup.Mesh(*small)} | parts(17_000, 22_000)).items():
        (walk, slow), (bound, fast) = (
            timed(wayup.least_overhang, mesh, method=m) for m in ("walk", "bound")
        )
        assert abs(slow.area - fast.area) <= 1e-9 * fast.area
        python = None if rows else 1e3 * timed(reference.least_overhang, *small, STRICT)[0]
        rows.append(
            (name, len(mesh.faces), fast.area, python, 1e3 * walk, 1e3 * bound, walk / bound)
        )
    page.table(
        "Table IV: least back-facet area",
        "The walk visits each distinct normal once, so it is quick on parts with few of them.",
        (
            "Part",
            "Facets",
            "Area, mm²",
            "NumPy reference, ms",
            "walk, ms",
            "bound, ms",
            "walk / bound",
        ),
        rows,
    )
    if large := [row[-1] for row in rows[1:]]:
        page.at_least(
            "Least overhang: bound's speed over walk's, worst part of 17,000 to 22,000 facets",
            min(large),
            100,
        )


def heuristics(page: Page) -> None:
    rows = []
    for name, mesh in parts().items():
        table, found = wayup.heuristics(mesh), wayup.orient(mesh, rule=STRICT, objective="contact")
        if not table.lower_bound:  # An open mesh may have no back area, and so no ratios.
            continue
        ratios = [row.ratio for row in table.rows]
        rows.append(
            (
                name,
                *ratios,
                min(ratios),
                found.cost / table.lower_bound,
                found.cost / found.lower_bound,
            )
        )
    if rows:
        medians = np.median([row[1:] for row in rows], axis=0).tolist()
        page.table(
            "Table V: heuristics and our search",
            "Contact area over the paper's bound; in the last column, over ours. On its own "
            "models, the paper's median best ratio is 1.85.",
            (
                "Part",
                "Back area",
                "Parallel area",
                "Parallel count",
                "Principal",
                "Flat",
                "Random",
                "Best of these",
                "orient",
                "orient, our bound",
            ),
            [*rows, ("**Median**", *medians)],
        )
        page.headline = (
            f"Least contact is a median of {show(medians[-1])} times its proven bound on "
            f"{len(rows)} real parts, and {show(max(row[-1] for row in rows))} at worst"
        )
        page.at_most("Least contact: median ratio to the proven bound", medians[-1], None, 1.2)
