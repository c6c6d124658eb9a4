"""Figurines in resin: how far they lean, and what PrusaSlicer spends on them."""

from __future__ import annotations

import math
import runpy
import shutil
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

import wayup
from designed import Design, designs
from harness import MODELS
from page import Page, show
from wayup import RESIN
from wayup._mesh.mesh import shape_of
from wayup._printing.hazards import hazards

TILTED = np.array([0, -math.sqrt(0.5), math.sqrt(0.5)])
#: A figure is upright within this many degrees, and a cup matters from this many mm³.
UPRIGHT, CUP = 65, 20
WAYS = ("wayup", "Tilted 45°")


def lean(up: Any) -> float:
    return math.degrees(math.acos(np.clip(up[2], -1, 1)))


def poses(design: Design) -> list[Any]:
    """One for each of WAYS."""
    return [wayup.orient(design.stored, rule=RESIN, top=0).up, TILTED]


def largest_cup(design: Design, up: Any) -> float:
    return float(hazards(shape_of(design.stored).united, RESIN, up[None]).largest_cup[0])


def run(page: Page) -> None:
    figures = [design for design in designs("everyday") if design.is_figure]
    if not (figures and shutil.which("prusa-slicer")):
        print("Skipped: this needs the models, and prusa-slicer.")
        return
    judge = runpy.run_path(str(MODELS.parent / "resin_slicer.py"))["judge"]
    ups = [poses(design) for design in figures]
    shuffled = [lean(wayup.orient(x.shuffled, rule=RESIN, top=0).up @ x.turn) for x in figures]
    cups = np.array(
        [[largest_cup(x, up) for up in own] for x, own in zip(figures, ups, strict=True)]
    )

    def spent(design: Design, own: list[Any]) -> list[float]:
        mesh = design.stored
        return [judge(mesh.vertices, mesh.faces, up, timeout=600)["support_and_pad"] for up in own]

    with ThreadPoolExecutor(2) as pool:
        resins = np.array(list(pool.map(spent, figures, ups)))
    stored = [lean(own[0]) for own in ups]
    page.table(
        "Each figure",
        "The figures of `everyday`, which the penalties were also chosen on. Leans are from the "
        "author's +z. Resin is the mm³ of PrusaSlicer's automatic supports and pad, which varies "
        "by a fifth between runs for one pose, so compare totals.",
        ("Figure", "Lean as stored, °", "Shuffled, °", *(f"{x}, mm³" for x in WAYS), "Cup, mm³"),
        [
            (design.name, *map(round, (stored[n], shuffled[n], *resins[n], cups[n, 0])))
            for n, design in enumerate(figures)
        ],
    )
    upright = [100 * float(np.mean(np.less_equal(x, UPRIGHT))) for x in (stored, shuffled)]
    ours, tilted = resins.sum(axis=0)
    has_cup = cups > CUP
    page.at_least(f"Figures within {UPRIGHT}° of upright, as stored, %", upright[0], 90)
    page.at_least(f"Figures within {UPRIGHT}° of upright, shuffled, %", upright[1], 80)
    page.at_most("Resin for supports and pad, over that of a 45° tilt", ours / tilted, 1)
    new_cups = int((has_cup[:, 0] & ~has_cup[:, 1]).sum())
    page.at_most(f"Figures with a cup over {CUP} mm³ that a 45° tilt avoids", new_cups, 0)
    page.headline = (
        f"{show(upright[0])}% of {len(figures)} figures keep their heads up ({show(upright[1])}% "
        f"when shuffled). Their supports take {show(ours / tilted)} of the resin of a plain 45° "
        f"tilt, and {has_cup[:, 0].sum()} have a cup, against {has_cup[:, 1].sum()}"
    )
