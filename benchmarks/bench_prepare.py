"""A kit goes through `prepare` and then PrusaSlicer; and crowded plates are arranged."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np

import projects
import sliced
import solids
import wayup
from harness import MODELS, timed
from page import Page, show
from reference import plates, slicing
from wayup._base.wording import counted
from wayup._jobs.orient import OrientOptions
from wayup._jobs.run import run as run_job

KIT = 20
#: Crowded plates have these numbers of objects.
FEW, MANY = 30, 300
CROWDED = ("`--each`", "`prepare`", "`--each`, with start-up", "`prepare`, with start-up")


def write_kit(folder: Path) -> None:
    """Each part is rotated at random, so that the archive says nothing of its pose."""
    with zipfile.ZipFile(folder / "kit.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for seed, (name, mesh) in enumerate(list(sliced.parts().items())[:KIT]):
            motion = np.eye(4)
            motion[:3, :3] = solids.random_rotation(seed)
            mesh.transformed(motion).save(folder / f"{name}.stl")
            archive.write(folder / f"{name}.stl", f"kit/{name}.stl")


def kit(page: Page) -> None:
    printer, rows, wrong, slicer = sliced.printer_for("MK3S"), [], 0, 0.0
    off_the_bed = np.zeros(2, dtype=int)
    with tempfile.TemporaryDirectory() as name:
        write_kit(folder := Path(name))
        start = time.perf_counter()
        job = wayup.prepare(folder / "kit.zip", printer, whole=True)
        files = job.save(folder / "job.3mf")
        ours = time.perf_counter() - start
        for number, (file, plate) in enumerate(zip(files, job.plates, strict=True), 1):
            start = time.perf_counter()
            code = slicing.gcode_for(file, "--dont-arrange")
            slicer += time.perf_counter() - start
            parts, totals = [x for x in job.parts if x.plate == number], slicing.totals_of(code)
            for way, own in enumerate((code, slicing.gcode_for(file))):
                given = plates.given_to(own)
                wrong += sum(given.get(x.name) != (x.supports, x.brim) for x in parts)
                off_the_bed[way] += (plates.outside(plates.moves_of(own), printer.bed) > 0).sum()
            grams = totals["volume"] * sliced.density_in("MK3S") / 1000
            flagged = sum(x.supports for x in parts), sum(x.brim for x in parts)
            full, estimates = 100 * plate.fullness, (plate.grams, grams, plate.minutes)
            rows.append((number, len(parts), *flagged, full, *estimates, totals["seconds"] / 60))
    page.table(
        "A kit, sliced",
        f"{KIT} real parts, each rotated at random, go in a ZIP archive through `prepare` for a "
        "Prusa MK3S. PrusaSlicer 2.5 slices each plate twice: with no further flags, when its "
        "command line arranges the parts again and leaves no room for the skirt, and with "
        "`--dont-arrange`, as they lie when the project is opened. A plate's fullness "
        "is the share of its bed under the parts' convex outlines.",
        ("Plate", "Parts", "Supports", "Brims", "Full, %", "Grams", "Sliced", "Minutes", "Sliced"),
        rows,
    )
    page.at_most("Parts left out", sum(part.error is not None for part in job.parts), 0)
    page.at_most("Parts whose supports or brim in the G-code are not as flagged", wrong, 0)
    as_laid, rearranged = off_the_bed.tolist()
    page.at_most("Moves that leave the bed, as wayup laid the parts", as_laid, 0)
    page.at_most("The same, once PrusaSlicer's command line has arranged them again", rearranged, 0)
    page.at_most("Time over that of slicing the plates", ours / slicer, None, 0.1)
    page.headline = (
        f"{KIT} real parts go on {counted(len(rows), 'plate')}, the first with {rows[0][4]:.0f}% "
        f"covered, in {show(ours / slicer)} of the time that slicing them takes"
    )


def crowded_seconds(count: int) -> tuple[float, ...]:
    """Fins of all sizes stand on a round bed, which has room for only some to be laid down."""
    random, side = np.random.default_rng(count), int(np.ceil(count**0.5))
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    radius = 15 * side
    bed = ",".join(f"{radius * np.cos(a):.3f}x{radius * np.sin(a):.3f}" for a in angles)
    places = 20 * (np.array(np.divmod(np.arange(count), side)).T - side / 2)
    fins = [
        solids.box(random.uniform(8, 16), 1, random.uniform(25, 60), at=(*x, 0)) for x in places
    ]
    settings = f"; bed_shape = {bed}\n; max_print_height = 200\n"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "plate.3mf")).write_bytes(
            projects.encode(fins, {projects.PRUSA: settings})
        )

        def seconds(*words: str) -> float:
            command = [sys.executable, "-m", "wayup", *words, path, "-o", Path(folder, "out.3mf")]
            return timed(subprocess.run, command, check=True, capture_output=True)[0]

        each = timed(lambda: run_job(OrientOptions(each=True), wayup.load_parts(path), [".3mf"]))
        job = timed(lambda: wayup.prepare(path).save(Path(folder, "job.3mf")))
        return each[0], job[0], seconds("orient", "--each"), seconds("prepare")


def run(page: Page) -> None:
    few, many = crowded_seconds(FEW), crowded_seconds(MANY)
    page.table(
        "Crowded plates",
        "Seconds within Python, and then for the whole command, on a project of thin fins that "
        "stand on a round bed, "
        "which grows with their number. It has room for only some of them to lie down.",
        ("Objects", *CROWDED),
        [(FEW, *few), (MANY, *many)],
    )
    for name, less, more in zip(CROWDED, few, many, strict=True):
        page.at_most(f"{name}: time for ten times the objects", more / less, 10)
    if MODELS and slicing.HAS_PRUSA:
        kit(page)
