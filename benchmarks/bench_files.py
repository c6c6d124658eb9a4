"""Loading, batches and start-up."""

from __future__ import annotations

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import trimesh

import inputs
import wayup
from harness import peak_bytes, timed
from page import Page, show


def python(*words: object) -> None:
    subprocess.run([sys.executable, *map(str, words)], check=True, capture_output=True)


def run(page: Page) -> None:
    with tempfile.TemporaryDirectory() as name:
        loading(page, Path(name, "knot.stl"))
        projects(page, Path(name, "knot.3mf"))
        batches(page, Path(name))


def loading(page: Page, path: Path) -> None:
    wayup.Mesh(*inputs.knot(10**6)).save(path)
    ours, theirs = timed(wayup.load, path)[0], timed(trimesh.load_mesh, path)[0]
    page.table(
        "Loading",
        "A binary STL of a million facets. wayup repairs it too.",
        ("Reader", "s"),
        [("wayup", ours), ("trimesh", theirs)],
    )
    page.headline = (
        f"A binary STL of a million facets loads in {show(ours / theirs)} of trimesh's time"
    )
    page.at_most("Loading a million facets: time over trimesh's", ours / theirs, 1)
    wayup.Mesh(*inputs.knot(10**7)).save(path)
    page.at_most(
        "Loading ten million facets: memory over the file's size",
        peak_bytes("", f"wayup.load({str(path)!r})") / path.stat().st_size,
        4,
    )
    wayup.Mesh(*inputs.knot(1000)).save(path)
    # pip compiles what it installs, as it did NumPy, but not an editable package.
    compileall.compile_dir(Path(wayup.__file__).parent, quiet=1)
    start_up = (
        timed(python, "-m", "wayup", "width", path)[0] / timed(python, "-c", "import numpy")[0]
    )
    page.at_most(
        "`wayup width` on a small STL, byte-compiled as pip installs it: time over importing NumPy",
        start_up,
        3,
    )


def projects(page: Page, path: Path) -> None:
    wayup.Mesh(*inputs.knot(500_000)).save(path)
    load = f"mesh = wayup.load({str(path)!r})"
    save = f"mesh.transformed(np.diag([1, -1, -1, 1])).save({str(path.with_stem('out'))!r})"
    names = {"np": np, "wayup": wayup}
    times = [timed(exec, step, names)[0] for step in (load, save)]
    peaks = [peak_bytes("", work) / 1e6 for work in (load, f"{load}; {save}")]
    page.table(
        "Writing a project back",
        "A 3MF file of 500,000 facets. The peak for writing includes loading.",
        ("Step", "s", "Peak MB"),
        zip(("Loading", "Writing back"), times, peaks, strict=True),
    )
    page.at_most("Writing a project back: time over loading it", times[1] / times[0], 2)
    page.at_most("Writing a project back: memory over loading it", peaks[1] / peaks[0], 2)


def batches(page: Page, root: Path) -> None:
    rows = []
    for count in (50, 500):
        (folder := root / str(count)).mkdir()
        for i in range(count):
            wayup.Mesh(*inputs.knot(1000 + 40 * (i % 50))).save(folder / f"{i}.stl")
        words = ["orient", str(folder), "--csv", str(root / "rows.csv")]
        one, two = (timed(python, "-m", "wayup", *words, "--threads", n)[0] for n in (1, 2))
        memory = peak_bytes("from wayup.cli import main", f"main({[*words, '--threads', '1']})")
        rows.append((count, one, two, one / two, memory / 1e6))
    header = "Files", "One thread, s", "Two workers, s", "Speed-up", "Peak MB, one thread"
    page.table(
        "Batches",
        "`wayup orient FOLDER --csv FILE` on parts of 1,000 to 3,000 facets.",
        header,
        rows,
    )
    page.at_least("Batch of 500: two workers' speed over one thread's", rows[1][3], 1.6)
    page.at_most("Batch of 500: MB more than a batch of 50", rows[1][4] - rows[0][4], 5)
