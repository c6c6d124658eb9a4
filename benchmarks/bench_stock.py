"""Plans from stock: beside a machinist's count of setups, and their time."""

from __future__ import annotations

import json
from collections import Counter

import wayup
from bench_setups import HEADER, measure, step_files
from harness import MODELS, peak_bytes
from page import Page, worst

MACHINES = {"3 axes": 0, "4 axes": 360}


def beside_listed_plans(page: Page, steps: dict[str, wayup.Mesh]) -> str:
    rows = []
    for name, listed in json.loads((MODELS / "plans.json").read_text()).items():
        diameter, length, holder = map(float, listed["tool"].split("x"))
        tool = wayup.Tool(diameter, length, holder)
        plan = wayup.plan_setups(steps[name], stock="auto", travel=0, tool=tool)
        visits = Counter(i for setup in plan.setups for stop in setup.stops for i in stop.holes)
        once = sum(count == 1 for count in visits.values())
        counts = listed["setups"], len(plan.setups), len(plan.holes), once
        rows.append((name, listed["tool"], *counts, sum(plan.left_area.values())))
    page.table(
        "Beside listed plans",
        "`--stock auto --travel 0`. The listed plans are model-labelled, and the planner was tuned "
        "on these parts.",
        ("Part", "Tool", "Listed setups", "Setups", "Holes", "From one side", "Left, mm²"),
        rows,
    )
    matched = sum(row[3] <= row[2] for row in rows)
    one_sided = 100 * sum(row[5] for row in rows) / sum(row[4] for row in rows)
    page.at_least(f"Parts of {len(rows)} with the listed setups, or fewer", matched, 9)
    page.at_least("Their holes that are cut from one side, %", one_sided, 95)
    return (
        f"{matched} of the {len(rows)} parts that it was tuned on take no more setups than a "
        f"model-labelled plan, and {one_sided:.0f}% of their holes are cut from one side"
    )


def run(page: Page) -> None:
    if not (steps := step_files()):
        return
    page.headline = beside_listed_plans(page, steps)
    for machine, travel in MACHINES.items():
        rows = measure(steps, {"stock": "auto", "travel": travel})
        page.table(f"The standard kit, on {machine}", "`--stock auto`.", HEADER, rows)
        slowest = worst(row[-1] for row in rows)
        page.at_most(f"On {machine}: time over the ray baseline, worst part", slowest, 100, 30)
    (path,) = MODELS.glob(f"*/{max(steps, key=lambda name: len(steps[name].faces))}")
    setup, work = f"mesh = wayup.load({str(path)!r})", "wayup.plan_setups(mesh, stock='auto')"
    page.at_most("MB on the largest STEP file", peak_bytes(setup, work) / 1e6, 2000)
