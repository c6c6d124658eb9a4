"""Machining plans."""

from __future__ import annotations

import wayup
from harness import MODELS, Page, fresh, parts, peak_bytes, timed
from ray_baseline import ray_baseline


def run(page: Page) -> None:
    rows = []
    for name, mesh in parts(0, 20_000).items():
        seconds, plan = timed(lambda m=mesh: wayup.plan_setups(fresh(m)))
        greedy = wayup.plan_setups(mesh, method="greedy")
        stops = sum(len(setup.stops) for setup in plan.setups)
        hidden = f"{plan.unreachable_area / mesh._areas.sum():.1%}"
        ratio = seconds / timed(ray_baseline, mesh)[0]
        rows.append(
            (
                name,
                len(mesh.faces),
                len(plan.setups),
                plan.lower_bound,
                len(greedy.setups),
                stops,
                hidden,
                seconds,
                ratio,
            )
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
        slowest = max(rows, key=lambda row: row[-1])
        page.at_most("Set-ups: time over the ray baseline, worst part", slowest[-1], 200)
        memory = peak_bytes("", f"wayup.plan_setups({str(MODELS / 'parts' / slowest[0])!r})")
        page.at_most("Set-ups: MB on that part", memory / 1e6, 2000)
