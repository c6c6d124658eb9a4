"""Machining plans."""

from __future__ import annotations

from typing import Any

import wayup
from harness import MODELS, capped, fresh, parts, peak_bytes, time_cap, timed
from page import Page, worst
from ray_baseline import ray_baseline
from wayup._mesh.mesh import shape_of

HELD = {"tool": wayup.Tool(6, 25, 30), "grip": 3}
#: A mesh of more facets has a target of its own, and gets no greedy plan.
SMALL = 20_000
HEADER = (
    "Part",
    "Facets",
    "Setups",
    "Bound",
    "Greedy",
    "Stops",
    "Holes",
    "Left",
    "s",
    "Over the ray baseline",
)


def step_files() -> dict[str, wayup.Mesh]:
    paths = (
        sorted([*MODELS.glob("machined/*.st*p"), *MODELS.glob("formats/*.st*p")]) if MODELS else []
    )
    return {path.name: wayup.load(path) for path in paths}


def measure(meshes: dict[str, wayup.Mesh], options: dict[str, Any]) -> list[tuple[Any, ...]]:
    rows = []
    for name, mesh in meshes.items():
        seconds, plan = capped(lambda m=mesh: wayup.plan_setups(fresh(m), **options))
        figures = [None] * 6
        if plan:
            stops = sum(len(setup.stops) for setup in plan.setups)
            left = f"{sum(plan.left_area.values()) / shape_of(mesh).areas.sum():.1%}"
            greedy = None
            if not options and len(mesh.faces) <= SMALL:
                with time_cap():
                    greedy = wayup.plan_setups(mesh, method="greedy")
            counts = [len(plan.setups), plan.lower_bound, greedy and len(greedy.setups)]
            figures = [*counts, stops, len(plan.holes), left]
        rows.append(
            (name, len(mesh.faces), *figures, seconds, seconds / timed(ray_baseline, mesh)[0])
        )
    return rows


def proven(rows: list[tuple[Any, ...]], obvious: int) -> str:
    """Plans that cut all but 1%, and meet a bound that is more than any plan must meet."""
    whole = [row for row in rows if row[2] is not None and float(row[7].rstrip("%")) <= 1]
    return f"{sum(row[2] == row[3] > obvious for row in whole)} of {len(rows)}"


def headline(*tables: list[tuple[Any, ...]]) -> str:
    line, held, meshes = tables
    return (
        f"With a line for a tool, the plans of {proven(line, 1)} STEP files and "
        f"{proven(meshes, 1)} meshes cut all but 1% and meet a bound above 1. With a tool and a "
        f"grip, {proven(held, 2)} meet a bound above the 2 that being held implies. The planner "
        "was tuned on these parts"
    )


def run(page: Page) -> None:
    if not (steps := step_files()):
        return
    meshes = {name: mesh for name, mesh in parts().items() if name not in steps}
    line, held, others = measure(steps, {}), measure(steps, HELD), measure(meshes, {})
    page.table("STEP files", "Four axes, with no tool or grip.", HEADER, line)
    page.table("STEP files, with a tool and a grip", "`--tool 6x25x30 --grip 3`.", HEADER, held)
    page.table(
        "Meshes",
        "Four axes, with no tool or grip. Most were drawn for printing.",
        HEADER,
        others,
    )
    page.headline = headline(line, held, others)
    for what, rows, limit, goal in (
        ("STEP files", line, 100, 50),
        ("STEP files, with a tool and a grip", held, 300, 50),
        ("Meshes of up to 20,000 facets", [x for x in others if x[1] <= SMALL], 200, None),
        ("Larger meshes", [x for x in others if x[1] > SMALL], 200, None),
    ):
        page.at_most(
            f"{what}: time over the ray baseline, worst part",
            worst(row[-1] for row in rows),
            limit,
            goal,
        )
    memory(
        page, "the largest STEP file, with a tool and a grip", max(held, key=lambda x: x[1]), HELD
    )
    memory(page, "the slowest mesh", max(others, key=lambda row: row[-2]), {})


def memory(page: Page, what: str, row: tuple[Any, ...], options: dict[str, Any]) -> None:
    (path,) = MODELS.glob(f"*/{row[0]}")
    setup = f"import bench_setups; mesh = wayup.load({str(path)!r})"
    work = "wayup.plan_setups(mesh" + ", **bench_setups.HELD" * bool(options) + ")"
    page.at_most(f"MB on {what}", peak_bytes(setup, work) / 1e6, 2000)
