"""The whole command on miniatures of millions of facets, beside trimesh's time to load them."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import trimesh

import inputs
import wayup
from harness import MODELS, timed
from page import Page, show
from wayup.cli import main

FIGURES = ("boar_mini", "slim_pawn", "goblin_mini")
LEAST_FACETS = 1_000_000
#: For each process, the most that the command may take of trimesh's time.
LIMITS = {"fdm": 0.8, "resin": 2.5}
PRINTING = (
    "orient",
    "orient --process resin",
    "orient --process strict",
    "check",
    "check --process resin",
    "supports --up +z",
    "heuristics",
)


def command(path: Path, process: str) -> tuple[float, int]:
    """Its seconds, and its peak memory in bytes. Linux only."""
    script = (
        "import sys, wayup.cli; assert wayup.cli.main(sys.argv[1:]) == 0; "
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    words = [sys.executable, "-c", script, "orient", str(path), "--process", process]
    start = time.perf_counter()
    done = subprocess.run(words, capture_output=True, check=True)
    return time.perf_counter() - start, 1024 * int(done.stdout.split()[-1])


def commands(path: Path) -> tuple[list[float], int]:
    """Return the better time of two runs for each process, and the most memory that any took."""
    runs = [[command(path, process) for _ in range(2)] for process in LIMITS]
    return [min(own)[0] for own in runs], max(memory for own in runs for _, memory in own)


def scaling(page: Page) -> None:
    seconds: dict[str, list[float]] = {words: [] for words in PRINTING}
    with tempfile.TemporaryDirectory() as folder:
        for facets in (25_000, 250_000):
            wayup.Mesh(*inputs.knot(facets)).save(path := Path(folder, "knot.stl"))
            for words, own in seconds.items():
                with redirect_stdout(StringIO()):
                    own.append(timed(main, [*words.split(), str(path)])[0])
    rows = [(f"`{words}`", few, many, many / few) for words, (few, many) in seconds.items()]
    page.table(
        "Ten times the facets",
        "A tube around a trefoil knot, from the file to the text, with Python already started.",
        ("Command", "25,000 facets, s", "250,000 facets, s", "Ratio"),
        rows,
    )
    for words, *_, ratio in rows:
        page.at_most(f"{words} with ten times the facets: time", ratio, 15)


def run(page: Page) -> None:
    if MODELS:
        sculpts(page)
    scaling(page)


def sculpts(page: Page) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in FIGURES:
            figure, path = wayup.load(MODELS / "everyday" / f"{name}.ply"), Path(folder, "a.stl")
            vertices, faces = inputs.sculpt(figure.vertices, figure.faces, LEAST_FACETS)
            wayup.Mesh(vertices, faces).save(path)
            loading, (seconds, memory) = timed(trimesh.load, path)[0], commands(path)
            loading = min(loading, timed(trimesh.load, path)[0])
            ratios = (x / loading for x in seconds)
            rows.append((name, len(faces), loading, *ratios, memory / len(faces)))
    page.table(
        "Each sculpt",
        "Figures of `everyday`, subdivided and roughened, as binary STL. `wayup orient` prints its "
        "usual text, and its time is over trimesh's to load the file. Each is the better of two "
        "runs, and the code was tuned on these.",
        ("Figure", "Facets", "trimesh, s", "Filament", "Resin", "Bytes a facet"),
        rows,
    )
    worst = [max(row[k] for row in rows) for k in (3, 4, 5)]
    for (process, limit), ratio in zip(LIMITS.items(), worst, strict=False):
        page.at_most(f"`--process {process}`: time over trimesh's to load it, worst", ratio, limit)
    page.at_most("Bytes a facet, worst", worst[2], 500)
    page.headline = (
        f"On three sculpts of one to two million facets, `wayup orient` takes at most "
        f"{show(worst[0])} of trimesh's time to load the file, and {show(worst[1])} for resin"
    )
