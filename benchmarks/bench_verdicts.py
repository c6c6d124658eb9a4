"""The verdict on supports beside a reference that works by layers, and beside authors' settings."""

from __future__ import annotations

import runpy
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import fmean
from typing import Any, NamedTuple

import trimesh
from manifold3d import ManifoldError

import wayup
from designed import SETS, Design, designs
from harness import MODELS
from page import Page, show
from reference.layers import in_the_air
from wayup._mesh.mesh import shape_of
from wayup._mesh.saving import _watertight

UPS = {"+z": (0, 0, 1), "-z": (0, 0, -1), "+x": (1, 0, 0)}
VERDICTS = ("none", "maybe", "needed")
#: No pose may be "none" with this many mm² in the air.
IN_THE_AIR = 20


class Judged(NamedTuple):
    design: str
    up: str
    verdict: str
    needs_support: bool
    unsupported: float
    sampled: float | None  #: By the reference that is kept with the models.
    in_the_air: float | None  #: By layers, for a pose that is "none" and a mesh that can be sliced.


def judge(design: Design) -> list[Judged]:
    warnings.simplefilter("ignore", wayup.MeshWarning)
    sample = runpy.run_path(str(MODELS.parent / "carried.py"))["unsupported_area"]
    mesh, rows = design.stored, []
    for name, up in UPS.items():
        found, sliced, sampled = wayup.printability(mesh, up, threads=1), None, None
        if found.verdict == "none":
            sliced = _by_layers(mesh, up)
        if design.path.parent.name == "designed":
            sampled = float(sample(trimesh.Trimesh(mesh.vertices, mesh.faces), up))
        ours = found.verdict, found.needs_support, found.unsupported_area
        rows.append(Judged(design.name, name, *ours, sampled, sliced))
    return rows


def _by_layers(mesh: wayup.Mesh, up: Any) -> float | None:
    try:
        return in_the_air(*_watertight(shape_of(mesh).united), up)
    except ManifoldError:
        return None


def run(page: Page) -> None:
    if not designs("designed"):
        return
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        judged = {name: list(pool.map(judge, designs(name))) for name in SETS}
    poses = [pose for rows in judged.values() for row in rows for pose in row]
    clean = [pose for pose in poses if pose.verdict == "none"]
    sliced = sorted((x for x in clean if x.in_the_air is not None), key=lambda x: -x.in_the_air)
    page.table(
        'Poses that are "none", by layers',
        f"Both sets, with +z, -z and +x up: {len(poses):,} poses, of which {len(clean)} are "
        f'"none". The reference slices {len(sliced)} of those every 0.2 mm; the meshes of the rest '
        "are not manifold, and are not checked. It has the same ledge and bridge, takes bridges in "
        "any direction, and lets an arch bridge between its two sides. These have most in the air.",
        ("Model", "Up", "In the air, mm²"),
        [(pose.design, pose.up, pose.in_the_air) for pose in sliced[:5]],
    )
    wrong = sum(pose.in_the_air >= IN_THE_AIR for pose in sliced)
    page.at_most(f'Poses that are "none" with {IN_THE_AIR} mm² in the air', wrong, 0)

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

    agreed = [
        [abs(x.unsupported - x.sampled) <= 0.15 * x.sampled + 5 for x in row]
        for row in judged["designed"]
    ]
    page.at_least(
        "`designed` poses whose unsupported area is within 15% + 5 mm² of a sampled reference, "
        "which knows nothing of steps, hanging edges or floating bodies, %",
        100 * fmean(map(fmean, agreed)),
        95,
    )
    page.at_least(
        "Parts that agree with it in all three poses, %", 100 * fmean(map(all, agreed)), 95
    )
    page.headline = (
        f'{wrong} of {len(sliced)} poses that are "none" have {IN_THE_AIR} mm² in the air, by '
        f'layers. Supports are "needed" for {on["needed"]} of {on.total()} models whose authors '
        f"turn them on, for {off['needed']} of {off.total()} whose authors do not, and for "
        f"{show(100 - share)}% of the printer parts"
    )
