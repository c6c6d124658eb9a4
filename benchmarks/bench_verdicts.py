"""The verdict on supports beside PrusaSlicer's G-code, a reference by layers, and authors'
settings.
"""

from __future__ import annotations

import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import fmean
from typing import Any, NamedTuple

from manifold3d import ManifoldError

import wayup
from designed import SETS, Design, designs
from overhangs import random_overhangs, random_roof
from page import Page, show
from reference import gcode
from reference.layers import in_the_air
from shapes import random_solid
from wayup._mesh.mesh import shape_of
from wayup._mesh.saving import watertight

UPS = {"+z": (0, 0, 1), "-z": (0, 0, -1), "+x": (1, 0, 0)}
VERDICTS = ("none", "maybe", "needed")
#: No pose may be "none" with this many mm² in the air.
IN_THE_AIR = 20
#: There are this many random solids of each kind.
SEEDS = 200


class Judged(NamedTuple):
    design: str
    up: str
    verdict: str
    needs_support: bool
    #: The last two are set only for a pose that is "none", and a mesh that can be sliced.
    in_the_air: float | None
    longest_line: float | None


def judge(name: str, mesh: wayup.Mesh, up_name: str) -> Judged:
    warnings.simplefilter("ignore", wayup.MeshWarning)
    up = UPS[up_name]
    found, area, line = wayup.printability(mesh, up, threads=1), None, None
    if found.verdict == "none":
        area = _by_layers(mesh, up)
        if code := gcode.sliced(mesh.vertices, mesh.faces, up):
            line = float(gcode.longest_in_the_air(code)[0])
    return Judged(name, up_name, found.verdict, found.needs_support, area, line)


def judge_design(design: Design) -> list[Judged]:
    return [judge(design.name, design.stored, name) for name in UPS]


def judge_random(seed: int) -> list[Judged]:
    kinds = {"arms": random_overhangs, "roof": random_roof, "lumps": random_solid}
    return [judge(f"{x} {seed}", wayup.Mesh(*make(seed)), "+z") for x, make in kinds.items()]


def _by_layers(mesh: wayup.Mesh, up: Any) -> float | None:
    try:
        return in_the_air(*watertight(shape_of(mesh).united), up)
    except ManifoldError:
        return None


def run(page: Page) -> None:
    if not (designs("designed") and gcode.IS_INSTALLED):
        print("Skipped: this needs the models, and prusa-slicer.")
        return
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        judged = {name: list(pool.map(judge_design, designs(name))) for name in SETS}
        randoms = list(pool.map(judge_random, range(SEEDS)))
    poses = [pose for rows in (*judged.values(), randoms) for row in rows for pose in row]
    clean = [pose for pose in poses if pose.verdict == "none"]
    sliced = sorted((x for x in clean if x.in_the_air is not None), key=lambda x: -x.in_the_air)
    page.table(
        'Poses that are "none", by layers',
        f"Both sets, with +z, -z and +x up, and {3 * SEEDS} seeded random solids: "
        f"{len(poses):,} poses, of which {len(clean)} are "
        f'"none". The reference slices {len(sliced)} of those every 0.2 mm; the meshes of the rest '
        "are not manifold, and are not checked. It has the same ledge and bridge, takes bridges in "
        "any direction, and lets an arch bridge between its two sides. These have most in the air.",
        ("Model", "Up", "In the air, mm²"),
        [(pose.design, pose.up, pose.in_the_air) for pose in sliced[:5]],
    )
    wrong = sum(pose.in_the_air >= IN_THE_AIR for pose in sliced)
    page.at_most(f'Poses that are "none" with {IN_THE_AIR} mm² in the air', wrong, 0)

    printed = [pose for pose in clean if pose.longest_line is not None]
    printed.sort(key=lambda pose: -pose.longest_line)
    page.table(
        'Poses that are "none", in PrusaSlicer',
        f"PrusaSlicer 2.5 sliced {len(printed)} of the same {len(clean)} poses, and refused any "
        "others. It used 0.2 mm layers, two perimeters, solid infill and no supports. A point of a "
        "line stands out by the air between it and the nearest line in the two layers below, plus "
        "what that line stood out by, so the steps of a pitched roof add up. The check forgives a "
        f"point that stands out by at most {gcode.LEDGE:g} mm; a straight line of any length that "
        f"is held at both ends; and any other line under {gcode.LONG:g} mm long. It looks only at "
        "layers in which the slicer marks an overhang or a bridge. The rules for roofs were "
        "written with this check in view. Nothing was printed. These have the longest lines.",
        ("Model", "Up", "Longest line, mm"),
        [(pose.design, pose.up, pose.longest_line) for pose in printed[:5]],
    )
    long = sum(pose.longest_line >= gcode.LONG for pose in printed)
    page.at_most(f'Poses that are "none" with a line of {gcode.LONG:g} mm in the air', long, 0)

    labels = {True: "supports on", False: "supports off", None: "no word"}
    counts = {"`designed`": Counter(row[0].verdict for row in judged["designed"])}
    for setting, label in labels.items():
        pairs = zip(designs("everyday"), judged["everyday"], strict=True)
        own = (row[0].verdict for design, row in pairs if design.entry["supports"] is setting)
        counts[f"`everyday`, {label}"] = Counter(own)
    page.table(
        "Verdicts as stored",
        "For `everyday`, by the author's own setting or word, which is no proof of need. "
        'The line between "maybe" and "needed" was drawn with these models in view.',
        ("Models", *VERDICTS),
        [(name, *(count[verdict] for verdict in VERDICTS)) for name, count in counts.items()],
    )
    designed, on, off, _ = counts.values()
    share = 100 * (1 - designed["needed"] / designed.total())
    page.at_least('`designed` parts that are not "needed" as stored, %', share, 92)

    free = 100 * fmean(not row[0].needs_support for row in judged["designed"])
    page.at_least("`designed` parts whose `needs_support` is false as stored, %", free, 80)

    page.headline = (
        f'In PrusaSlicer, {long} of {len(printed)} poses that are "none" have an unanchored line '
        f'of {gcode.LONG:g} mm in the air. Supports are "needed" for {on["needed"]} of '
        f"{on.total()} models whose authors turn them on, for {off['needed']} of {off.total()} "
        f"whose authors do not, and for {show(100 - share)}% of the printer parts"
    )
