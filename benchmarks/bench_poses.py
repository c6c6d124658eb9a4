"""The automatic pose beside the authors' own, and beside OrcaSlicer's."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import inputs
import wayup
from designed import TRAINING, UPSIDE_DOWN, Design, designs
from harness import cold, fresh, peak_bytes, whole_orient
from page import Page, show
from ray_baseline import ray_baseline

#: The least percent that match when shuffled, are kept as stored, and match when upside down.
LIMITS = {"designed": (94, 97, 89), "everyday": (89, 95.5, 86)}
FIGURES_LIMIT = 93
#: The percent of shuffled models that it is hoped will match.
GOALS = {"designed": 96, "everyday": None}


def run(page: Page) -> None:
    if designs("designed"):
        matches(page)
        speed(page)
    scaling(page)


def matches(page: Page) -> None:
    rows = {}
    for folder in LIMITS:
        found = [(design, _outcomes(design)) for design in designs(folder)]
        groups: dict[str, Callable[[Design], bool]] = {
            "all": lambda design: True,
            "training authors": lambda design: design.is_training,
            "other authors": lambda design: not design.is_training,
            "figures": lambda design: design.is_figure,
            "other authors' figures": lambda design: design.is_figure and not design.is_training,
        }
        for group, is_in in groups.items():
            if chosen := [outcomes for design, outcomes in found if is_in(design)]:
                shares = (100 * np.mean(chosen, axis=0)).tolist()
                rows[f"{folder}, {group}"] = (len(chosen), *shares)
    page.table(
        "Authors' poses",
        "Percent of models. `designed` has parts of five open printer and instrument projects, and "
        "`everyday` has figures, vessels, toys and household things. That +z is the print pose is "
        "mostly model-labelled, so a few labels are wrong. A pose matches within 1°, or with the "
        "same height, bed area and overhang. The weights were fitted to these authors alone: "
        f"{' and '.join(TRAINING)}, and half of those in `everyday`. The terms and the rule for "
        "keeping a pose were chosen with all the models in view, so the other authors are not "
        "wholly unseen. OrcaSlicer's poses for the same shuffled models are stored with them.",
        ("Models", "Count", "Shuffled", "OrcaSlicer, shuffled", "Kept as stored", "Upside down"),
        [(group, *row) for group, row in rows.items()],
    )
    said = []
    for folder, limits in LIMITS.items():
        count, shuffled, orca, kept, inverted = rows[f"{folder}, all"]
        others = rows[f"{folder}, other authors"]
        said.append(
            f"{show(shuffled)}% of {count} `{folder}` models (OrcaSlicer {show(orca)}%), and "
            f"{show(others[1])}% of the {others[0]} by authors that the weights were not fitted to "
            f"({show(others[2])}%)"
        )
        whats = "match when shuffled", "are kept as stored", "match when loaded upside down"
        shares, goals = (shuffled, kept, inverted), (GOALS[folder], None, None)
        for what, share, limit, goal in zip(whats, shares, limits, goals, strict=True):
            page.at_least(f"`{folder}` models that {what}, %", share, limit, goal)
    page.at_least(
        "Figurines that match when shuffled, %", rows["everyday, figures"][1], FIGURES_LIMIT
    )
    page.headline = f"The author's pose, when shuffled, for {'; and for '.join(said)}"


def _outcomes(design: Design) -> list[bool]:
    shuffled, stored, inverted = (
        wayup.orient(mesh, top=0).up
        for mesh in (design.shuffled, design.stored, design.stored.transformed(UPSIDE_DOWN))
    )
    orca = design.entry["orca_up"]
    return [
        design.matches(shuffled @ design.turn),
        orca is not None and design.matches(np.array(orca)),
        stored[2] == 1,
        design.matches(UPSIDE_DOWN[:3, :3] @ inverted),
    ]


def speed(page: Page) -> None:
    meshes = [design.shuffled for design in designs("designed")]

    def verdict(mesh: wayup.Mesh) -> str:
        return wayup.orient(mesh).printability.verdict

    calls: dict[str, Callable[[wayup.Mesh], Any]] = {
        "Ray baseline": ray_baseline,
        "orient, with its pose and verdict read": verdict,
        "orient, with every value read": whole_orient,
        "orient with top=0, with every value read": lambda mesh: whole_orient(mesh, top=0),
    }
    # The calls take turns on each part, so that a slow spell of the machine falls on them all.
    times = dict.fromkeys(calls, 0.0)
    for mesh in meshes:
        for name, call in calls.items():
            start = time.perf_counter()
            call(fresh(mesh))
            times[name] += time.perf_counter() - start
    baseline, *ours = times.values()
    page.table(
        "Time for all the designed parts",
        "Shuffled, in one run each. Every time includes building the index and the hull. "
        "The alternatives are ranked when they are first read, so the pose and verdict need none.",
        ("Call", "s", "Over the ray baseline"),
        [(call, seconds, seconds / baseline) for call, seconds in times.items()],
    )
    targets = (0.2, 0.14), (0.4, None), (0.25, None)
    for call, seconds, target in zip(list(times)[1:], ours, targets, strict=True):
        page.at_most(f"{call}: time over the ray baseline", seconds / baseline, *target)


def scaling(page: Page) -> None:
    rows = []
    for facets in (200_000, 2_000_000):
        mesh, setup = wayup.Mesh(*inputs.knot(facets)), f"import inputs; m = inputs.knot({facets})"
        checked = cold(lambda part: wayup.printability(part, (0, 0, 1)).to_dict(), mesh)
        times = cold(whole_orient, mesh), checked
        rows.append((facets, *times, peak_bytes(setup, "harness.whole_orient(m)") / facets))
    page.table(
        "Scaling",
        "A tube around a trefoil knot, with every value read. "
        "Memory is the peak, from bare arrays.",
        ("Facets", "orient, s", "printability, s", "orient, bytes a facet"),
        rows,
    )
    small, large = rows
    page.at_most("Ten times the facets: time", max(large[k] / small[k] for k in (1, 2)), 15)
    page.at_most("Ten times the facets: memory", 10 * large[3] / small[3], 12)
