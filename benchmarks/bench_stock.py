"""Plans from stock: how many can be run, how they compare with a machinist's, and their time."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

import shapes
import wayup
from harness import MODELS, fresh, peak_bytes, timed
from page import Page, worst
from ray_baseline import ray_baseline
from reference.replay import faults_of
from wayup._mesh.mesh import shape_of

MACHINES = {"3 axes": {"travel": 0}, "4 axes": {"travel": 360}, "3+2 axes": {"tilt": 90}}
FIGURINES = ("duck.ply", "courier_knight.ply", "courier_elephant.ply")
#: These random parts were not looked at while the planner was written.
SEEDS = range(100, 108)
VOXELS = 400_000
HEADER = ("Part", "Stock", "Setups", "That turn", "Most end mills", "Left", "Replay", "s")
METHOD = (
    "`--stock auto`. The replay shares no code with the planner, and reads only a plan's public "
    f"fields. It works each tool down in layers through about {VOXELS:,} voxels, with the checks "
    "of [the planner's own](stock.md#the-replay). It takes the stubs and tabs from the plan. It "
    "forgives stock up to two voxels or 1 mm thick, a clearance that is short by two voxels, and a "
    "quarter more deflection. The planner was tuned on the STEP files and the first two "
    "figurines. Nothing was cut."
)


def replayed(name: str, mesh: wayup.Mesh, seconds: float, plan: wayup.Plan) -> tuple[Any, ...]:
    stops = [stop for setup in plan.setups for stop in setup.stops]
    mills = max(sum(tool.tip_angle is None for tool in stop.tools) for stop in stops)
    left = sum(plan.left_area.values()) / shape_of(mesh).areas.sum()
    verdict = "not runnable"
    if plan.runnable:
        verdict = "; ".join(faults_of(mesh, plan, VOXELS)) or "passes"
    turning = sum(setup.mount != "table" for setup in plan.setups)
    return name, plan.stock_shape, len(plan.setups), turning, mills, f"{left:.1%}", verdict, seconds


def beside_listed_plans(page: Page, steps: dict[str, wayup.Mesh]) -> None:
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
    page.at_least(f"`machined` parts of {len(rows)} with the listed setups, or fewer", matched, 9)
    page.at_least("Their holes that are cut from one side, %", one_sided, 95)


def like_a_machinist(machine: str, rows: list[tuple[Any, ...]]) -> int:
    """Count the shop's parts that run, in at most one setup more, on the rotary if that suits."""
    listed, count = json.loads((MODELS / "shop.json").read_text()), 0
    for name, _, setups, turning, _, _, verdict, _ in rows:
        if name in listed and verdict == "passes":
            suits = machine == "3 axes" or listed[name]["rotary"] in (None, turning > 0)
            count += suits and setups <= listed[name][machine]["setups"] + 1
    return count


def run(page: Page) -> None:
    if not MODELS:
        return
    paths = sorted([*MODELS.glob("shop/*.st*p"), *MODELS.glob("machined/*.st*p")])
    steps = {path.name: wayup.load(path) for path in paths}
    parts = steps | {name: wayup.load(MODELS / "everyday" / name) for name in FIGURINES}
    parts |= {f"random {n}": wayup.Mesh(*shapes.arrays(shapes.machined_solid(n))) for n in SEEDS}
    baselines = {name: timed(ray_baseline, mesh)[0] for name, mesh in steps.items()}

    plans = {
        (machine, name): timed(
            lambda m=mesh, o=options: wayup.plan_setups(fresh(m), stock="auto", **o)
        )
        for machine, options in MACHINES.items()
        for name, mesh in parts.items()
    }
    print("The plans are timed. Replaying them takes longer.", flush=True)

    verdicts, method = Counter[str](), METHOD
    for machine, options in MACHINES.items():
        rows = [replayed(name, mesh, *plans.pop((machine, name))) for name, mesh in parts.items()]
        verdicts.update(row[6] for row in rows)
        page.table(f"The standard kit, on {machine}", method, HEADER, rows)
        method = "The method is the same."
        if "tilt" not in options:
            label = f"On {machine}: `shop` parts of 8 within one setup of a model-labelled plan"
            page.at_least(label, like_a_machinist(machine, rows), 7)
        slowest = worst(row[-1] / baselines[row[0]] for row in rows if row[0] in steps)
        page.at_most(f"On {machine}: time over the ray baseline, worst STEP file", slowest, 100, 30)

    runnable = verdicts.total() - verdicts["not runnable"]
    page.at_most("Runnable plans that fail the voxel replay", runnable - verdicts["passes"], 0)
    page.headline = (
        f"Of {verdicts.total()} plans for {len(parts)} parts on three machines, {runnable} are "
        f"called runnable, and {verdicts['passes']} pass an independent voxel replay. The planner "
        "was tuned on most of these parts"
    )
    beside_listed_plans(page, steps)
    path = max(paths, key=lambda path: len(steps[path.name].faces))
    setup, work = f"mesh = wayup.load({str(path)!r})", "wayup.plan_setups(mesh, stock='auto')"
    page.at_most("MB on the largest STEP file", peak_bytes(setup, work) / 1e6, 2000)
