"""Machining plans."""

from __future__ import annotations

import wayup
from harness import MODELS, capped, fresh, parts, peak_bytes, timed
from page import Page
from ray_baseline import ray_baseline
from wayup._mesh.mesh import shape_of


def run(page: Page) -> None:
    rows = []
    for name, mesh in parts().items():
        seconds, plan = capped(lambda m=mesh: wayup.plan_setups(fresh(m)))
        greedy = capped(wayup.plan_setups, mesh, method="greedy")[1] if plan else None
        figures = [None] * 5
        if plan:
            stops = sum(len(setup.stops) for setup in plan.setups)
            hidden = f"{plan.unreachable_area / shape_of(mesh).areas.sum():.1%}"
            figures = [
                len(plan.setups),
                plan.lower_bound,
                greedy and len(greedy.setups),
                stops,
                hidden,
            ]
        rows.append(
            (name, len(mesh.faces), *figures, seconds, seconds / timed(ray_baseline, mesh)[0])
        )
    header = (
        "Part",
        "Facets",
        "Set-ups",
        "Bound",
        "Greedy",
        "Stops",
        "Unreachable area",
        "s",
        "Over the ray baseline",
    )
    page.table("Plans", "A full turn of travel, with each facet on its own.", header, rows)
    if rows:
        proven = sum(row[2] is not None and row[2] == row[3] for row in rows)
        page.headline = (
            f"{proven} of the plans for {len(rows)} real parts are proven to have the fewest "
            f"set-ups"
        )
        slowest = max(rows, key=lambda row: row[-1])
        page.at_most("Set-ups: time over the ray baseline, worst part", slowest[-1], 200)
        memory = peak_bytes("", f"wayup.plan_setups({str(MODELS / 'parts' / slowest[0])!r})")
        page.at_most("Set-ups: MB on that part", memory / 1e6, 2000)
