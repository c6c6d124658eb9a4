"""orient beside Tweaker-3, judged by the support filament that PrusaSlicer spends."""

from __future__ import annotations

import runpy
import shutil
from pathlib import Path

import numpy as np
import trimesh

import wayup
from harness import EXPECTED, MODELS
from page import Page, show


def run(page: Page) -> None:
    if not (MODELS and shutil.which("prusa-slicer") and (MODELS.parent / "slicer.py").exists()):
        print("Skipped: this needs prusa-slicer, and slicer.py beside the models' folder.")
        return
    support_filament = runpy.run_path(str(MODELS.parent / "slicer.py"))["support_filament"]
    rows = []
    for name, entry in EXPECTED.items():
        if rival := entry.get("tweaker"):
            mesh = wayup.load(MODELS / name)
            vertices = mesh.vertices * rival["scale"] @ np.transpose(rival["turn"])
            best = wayup.orient((vertices, mesh.faces), top=0)
            filament = round(support_filament(trimesh.Trimesh(vertices, mesh.faces), best.up))
            rows.append(
                (
                    Path(name).name,
                    filament,
                    rival["support_filament"],
                    best.supports.bed_area,
                    rival["bed_area"],
                )
            )
    page.table(
        "Support filament in PrusaSlicer",
        "Millimetres of filament, with 0.3 mm layers and a 44° threshold. Each part starts in a "
        "shuffled pose. Tweaker-3 (d444290) ran in extended mode for least volume, and its "
        "figures are stored with the models. The standing rule's constants were "
        "chosen on these same parts.",
        ("Part", "wayup", "Tweaker-3", "wayup's bed area, mm²", "Tweaker-3's"),
        rows,
    )
    ties = sum(abs(r[1] - r[2]) <= max(1, 0.01 * r[2]) for r in rows)
    page.headline = (
        f"Support filament is {show(sum(r[1] for r in rows) / sum(r[2] for r in rows))} of "
        f"Tweaker-3's in total, on the {len(rows)} parts that the constants were chosen on; {ties} "
        "of them tie to 1%"
    )
    total = sum(r[1] for r in rows) / sum(r[2] for r in rows)
    page.at_most("orient: support filament over Tweaker-3's", total, 0.85)
    worse = sum(r[1] > 1.1 * r[2] + 20 for r in rows)
    page.at_most("orient: parts more than 10% + 20 mm worse than Tweaker-3", worse, 1)
