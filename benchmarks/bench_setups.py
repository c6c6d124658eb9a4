"""Machining plans."""

from __future__ import annotations

from typing import Any

import wayup
from harness import MODELS, TIME_CAP, capped, fresh, parts, peak_bytes, timed
from page import Page, worst
from ray_baseline import ray_baseline
from wayup._mesh.mesh import shape_of

HELD = {"tool": wayup.Tool(6, 25, 30), "grip": 3}
#: Seconds. A duct or a sculpture can take minutes, and nobody would mill it.
MESH_CAP = 15
HEADER = (
    "Part",
    "Facets",
    "Set-ups",
    "Bound",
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


def measure(
    meshes: dict[str, wayup.Mesh], options: dict[str, Any], cap: int = TIME_CAP
) -> list[tuple[Any, ...]]:
    rows = []
    for name, mesh in meshes.items():
        seconds, plan = capped(lambda m=mesh: wayup.plan_setups(fresh(m), **options), cap=cap)
        figures = [None] * 5
        if plan:
            stops = sum(len(setup.stops) for setup in plan.setups)
            left = f"{sum(plan.left_area.values()) / shape_of(mesh).areas.sum():.1%}"
            figures = [len(plan.setups), plan.lower_bound, stops, len(plan.holes), left]
        rows.append(
            (name, len(mesh.faces), *figures, seconds, seconds / timed(ray_baseline, mesh)[0])
        )
    return rows


def proven(rows: list[tuple[Any, ...]]) -> str:
    return f"{sum(row[2] is not None and row[2] == row[3] for row in rows)} of {len(rows)}"


def run(page: Page) -> None:
    if not (steps := step_files()):
        return
    meshes = {name: mesh for name, mesh in parts().items() if name not in steps}
    line, held, others = measure(steps, {}), measure(steps, HELD), measure(meshes, {}, MESH_CAP)
    page.table("STEP files", "Four axes, with no tool or grip.", HEADER, line)
    page.table("STEP files, with a tool and a grip", "`--tool 6x25x30 --grip 3`.", HEADER, held)
    page.table(
        "Meshes",
        f"Four axes, with no tool or grip. Most were drawn for printing. The cap is {MESH_CAP} s.",
        HEADER,
        others,
    )
    page.headline = (
        f"The fewest set-ups are proven for {proven(line)} STEP files, for {proven(held)} with a "
        f"tool and a grip, and for {proven(others)} meshes"
    )
    for what, rows, limit, goal in (
        ("STEP files", line, 100, 50),
        ("STEP files, with a tool and a grip", held, 300, 50),
        ("Meshes", others, 200, None),
    ):
        page.at_most(
            f"{what}: time over the ray baseline, worst part",
            worst(row[-1] for row in rows),
            limit,
            goal,
        )
    (largest,) = MODELS.glob(f"*/{max(held, key=lambda row: row[1])[0]}")
    setup = f"mesh = wayup.load({str(largest)!r})"
    work = "wayup.plan_setups(mesh); wayup.plan_setups(mesh, tool=wayup.Tool(6, 25, 30), grip=3)"
    page.at_most("MB on the largest STEP file, for both plans", peak_bytes(setup, work) / 1e6, 2000)
