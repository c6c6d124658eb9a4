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
            peer = trimesh.Trimesh(vertices, mesh.faces)
            least, default = (
                wayup.orient((vertices, mesh.faces), objective=objective, top=0).up
                for objective in ("support", "auto")
            )
            filament = round(support_filament(peer, least))
            by_default = (
                filament if (least == default).all() else round(support_filament(peer, default))
            )
            rows.append((Path(name).name, filament, rival["support_filament"], by_default))
    page.table(
        "Support filament in PrusaSlicer",
        "Millimetres of filament, with 0.3 mm layers and a 44° threshold. Each part starts in a "
        "shuffled pose. Tweaker-3 (d444290) ran in extended mode for least volume, and its "
        "figures are stored with the models. Least support's constants were "
        "chosen on these same parts.",
        ("Part", '`objective="support"`', "Tweaker-3", "The default"),
        rows,
    )
    _, least, tweaker, default = zip(*rows, strict=True)
    ties = sum(abs(r[1] - r[2]) <= max(1, 0.01 * r[2]) for r in rows)
    page.headline = (
        f'With `objective="support"`, support filament is {show(sum(least) / sum(tweaker))} of '
        f"Tweaker-3's in total, on the {len(rows)} parts that its constants were chosen on; {ties} "
        f"of them tie to 1%. The default pose, which stands a part up first, takes "
        f"{show(sum(default) / sum(tweaker))}"
    )
    page.at_most("Least support: filament over Tweaker-3's", sum(least) / sum(tweaker), 0.85)
    worse = sum(r[1] > 1.1 * r[2] + 20 for r in rows)
    page.at_most("Least support: parts more than 10% + 20 mm worse than Tweaker-3", worse, 1)
