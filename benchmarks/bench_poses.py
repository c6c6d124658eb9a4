"""The automatic pose beside the designers' own, and beside OrcaSlicer's and Tweaker-3's."""

from __future__ import annotations

import runpy
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import trimesh

import inputs
import wayup
from designed import TRAINING, Design, designs
from harness import MODELS, cold, fresh, peak_bytes
from page import Page, show
from ray_baseline import ray_baseline

UPSIDE_DOWN = np.diag([1.0, -1, -1, 1])


def run(page: Page) -> None:
    if designs():
        matches(page)
        unsupported(page)
        speed(page)
    scaling(page)


def matches(page: Page) -> None:
    found = {design.name: _outcomes(design) for design in designs()}
    projects = sorted({name.partition("_")[0] for name in found})
    groups = {project: [n for n in found if n.startswith(f"{project}_")] for project in projects}
    groups["**Training**"] = [d.name for d in designs() if d.is_training]
    groups["**Held out**"] = [d.name for d in designs() if not d.is_training]
    groups["**All**"] = list(found)
    shares = {
        group: (100 * np.mean([found[name] for name in names], axis=0)).tolist()
        for group, names in groups.items()
    }
    page.table(
        "Designers' poses",
        "Percent of parts from five open projects. That +z is the print pose is model-labelled, so "
        "a few labels are wrong. A pose matches within 1°, or with the same height, bed area and "
        f"overhang. The weights were fitted to {' and '.join(TRAINING)}; the terms, and the rule "
        "for parts that need supports, were chosen with all five in view. OrcaSlicer's (ee8755f) "
        "and Tweaker-3's (d444290) poses for the same shuffled parts are stored with the models.",
        (
            "Project",
            "Parts",
            "Shuffled",
            "OrcaSlicer",
            "Tweaker-3",
            "Upside down",
            "Kept as stored",
            "No supports as stored",
        ),
        [(group, len(groups[group]), *row) for group, row in shares.items()],
    )
    shuffled, orca, tweaker, inverted, kept, clean = shares["**All**"]
    held_out = shares["**Held out**"]
    page.headline = (
        f"The designer's pose for {show(shuffled)}% of {len(found)} shuffled parts (OrcaSlicer "
        f"{show(orca)}%, Tweaker-3 {show(tweaker)}%), and for {show(held_out[0])}% of the "
        f"{len(groups['**Held out**'])} that the weights were not fitted to"
    )
    page.at_least("Shuffled parts that match, %", shuffled, 94, 96)
    page.at_least("Parts loaded upside down that match, %", inverted, 89)
    page.at_least("Parts kept as stored, %", kept, 96)
    page.at_least("Parts said to need no supports as stored, %", clean, 80)


def _outcomes(design: Design) -> list[bool]:
    stored = wayup.orient(design.stored, top=0)
    inverted = wayup.orient(design.stored.transformed(UPSIDE_DOWN), top=0)
    ups = [
        wayup.orient(design.shuffled, top=0).up @ design.turn,
        design.entry["orca_up"],
        design.entry["tweaker_up"],
        UPSIDE_DOWN[:3, :3] @ inverted.up,
    ]
    matched = [up is not None and design.matches(np.array(up)) for up in ups]
    return [*matched, stored.up[2] == 1, not stored.original_printability.needs_support]


def unsupported(page: Page) -> None:
    sampled = runpy.run_path(str(MODELS.parent / "carried.py"))["unsupported_area"]

    def with_lines(lines: int, *arguments: Any) -> float:
        sampled.__globals__["LINES"] = lines
        return float(sampled(*arguments))

    def agree(ours: float, theirs: float) -> bool:
        return abs(ours - theirs) <= 0.15 * theirs + 5

    rows, usual = [], sampled.__globals__["LINES"]
    for design in designs():
        peer = trimesh.Trimesh(design.stored.vertices, design.stored.faces)
        for name, up in {"+z": (0, 0, 1), "-z": (0, 0, -1), "+x": (1, 0, 0)}.items():
            ours = wayup.printability(design.stored, up).unsupported_area
            if not agree(ours, theirs := with_lines(usual, peer, up)):
                rows.append((design.name, name, ours, theirs, with_lines(10 * usual, peer, up)))
    mended = sum(agree(row[2], row[4]) for row in rows)
    page.table(
        "Unsupported area beside a sampled reference",
        f"Each designed part with +z, -z and +x up. These {len(rows)} of {3 * len(designs())} "
        "poses differ by more than 15% + 5 mm² from the reference that is kept with the models. "
        f"It tries {usual} lines through each point, and so misses narrow bridges: with ten times "
        f"as many, {mended} of these agree. It also takes the turns of a thread for one, and finds "
        "no anchor on a non-manifold edge.",
        ("Part", "Up", "wayup, mm²", "Reference, mm²", "With more lines, mm²"),
        rows,
    )
    poses, parts = len(rows) / 3, len({row[0] for row in rows})
    for name, differing in (("Poses", poses), ("Parts, in all three poses,", parts)):
        share = 100 * (1 - differing / len(designs()))
        page.at_least(f"{name} whose unsupported area agrees with the reference, %", share, 95)


def speed(page: Page) -> None:
    def total(call: Callable[..., Any], **options: Any) -> float:
        start = time.perf_counter()
        for design in designs():
            call(fresh(design.shuffled), **options)
        return time.perf_counter() - start

    baseline, listed, alone = total(ray_baseline), total(wayup.orient), total(wayup.orient, top=0)
    page.table(
        "Time for all the designed parts",
        "Shuffled, in one run each. Every time includes building the index and the hull.",
        ("Call", "s", "Over the ray baseline"),
        [
            ("Ray baseline", baseline, 1),
            ("orient", listed, listed / baseline),
            ("orient, top=0", alone, alone / baseline),
        ],
    )
    page.at_most("orient: time over the ray baseline", listed / baseline, 0.5)
    page.at_most("orient with top=0: time over the ray baseline", alone / baseline, 0.25, 0.14)


def scaling(page: Page) -> None:
    rows = []
    for facets in (200_000, 2_000_000):
        mesh, setup = wayup.Mesh(*inputs.knot(facets)), f"import inputs; m = inputs.knot({facets})"
        times = cold(wayup.orient, mesh), cold(wayup.printability, mesh, (0, 0, 1))
        rows.append((facets, *times, peak_bytes(setup, "wayup.orient(m)") / facets))
    page.table(
        "Scaling",
        "A tube around a trefoil knot. Memory is the peak, from bare arrays.",
        ("Facets", "orient, s", "printability, s", "orient, bytes a facet"),
        rows,
    )
    small, large = rows
    page.at_most("Ten times the facets: time", max(large[k] / small[k] for k in (1, 2)), 15)
    page.at_most("Ten times the facets: memory", 10 * large[3] / small[3], 12)
