"""The page with large meshes, the cost of a report, and the server under load."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

import inputs
import wayup
from harness import MODELS
from page import Page, show
from serving import BROWSER, chromium, drawn, opened, serving

SIZES = (200_000, 2_000_000)
REQUESTS, CLIENTS, ROUNDS = 500, 8, 5
#: The bytes that a report may have: this many, and this many for each facet.
REPORT_BYTES = (2e6, 60)
ANSWERED = "performance.getEntriesByType('resource').at(-1).responseEnd"
#: Reading a pixel back waits until the drawing is done.
DRAWN = """() => {
  document.getElementById("picture").getContext("2d").getImageData(0, 0, 1, 1);
  return performance.now();
}"""
WATCH = f"""() => {{
  const picture = document.getElementById("picture");
  new MutationObserver(() => {{
    if (picture.dataset.drawn === "full") globalThis.firstDrawn ??= ({DRAWN})();
  }}).observe(picture, {{ attributes: true }});
}}"""


def run(page: Page) -> None:
    if not (MODELS and BROWSER):
        print("Skipped: this needs the models, and Chromium.")
        return
    with tempfile.TemporaryDirectory() as name:
        knots = [Path(name, f"knot_{size}.stl") for size in SIZES]
        for size, path in zip(SIZES, knots, strict=True):
            wayup.Mesh(*inputs.knot(size)).save(path)
        seconds, added = drawing(page, knots), reports(page, knots, Path(name, "report.html"))
    page.headline = (
        f"With software rendering, {SIZES[0]:,} facets are drawn {show(seconds)} s after their "
        f"answer. A report adds at most {added:.0%} to a command's time. {load(page)}"
    )


def drawing(page: Page, knots: list[Path]) -> float:
    rows = []
    with serving() as server, chromium() as browser:
        for size, path in zip(SIZES, knots, strict=True):
            with opened(browser, server.address) as tab:
                tab.evaluate(WATCH)
                tab.set_input_files("#chooser", path)
                tab.wait_for_selector("#picture[data-drawn=full]", timeout=300_000)
                first = tab.evaluate(f"firstDrawn - {ANSWERED}") / 1e3
                tab.wait_for_selector(".card:last-child canvas[data-drawn]")

                start = tab.evaluate(DRAWN)
                tab.press("#picture", "ArrowLeft")
                tab.wait_for_selector("#picture:not([data-drawn=''])")
                turn = (tab.evaluate(DRAWN) - start) / 1e3

                for _ in range(24):  # The knot has gaps, so turn it until it is in the middle.
                    drawn(tab).evaluate(DRAWN)
                    started = time.perf_counter()
                    tab.press("#picture", "Enter")
                    if tab.locator("#face-menu").is_visible():
                        break
                    tab.press("#picture", "Shift+ArrowLeft")
                rows.append((size, first, turn, time.perf_counter() - started))
    page.table(
        "Drawing",
        "A tube around a trefoil knot, in Chromium with no graphics card. The first time runs from "
        "the answer's last byte until every facet is drawn; the cards come after. "
        "A turn is drawn roughly at first.",
        ("Facets", "First picture, s", "One turn, s", "A click, s"),
        rows,
    )
    page.at_most(f"Seconds from the answer to the picture, {SIZES[0]:,} facets", rows[0][1], 2)
    page.at_most(f"Seconds for a turn or a click, {SIZES[1]:,} facets", max(rows[1][2:]), None, 1)
    return rows[0][1]


def reports(page: Page, knots: list[Path], report: Path) -> float:
    def seconds(*words: object) -> float:
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "wayup", *map(str, words)], check=True, capture_output=True
        )
        return time.perf_counter() - start

    part, boat = (
        MODELS / "parts/i3_extruder_body.stl",
        MODELS / "formats/3mf_prusaslicer_project.3mf",
    )
    cases = [
        *((path, "orient") for path in (part, MODELS / "everyday/flexi_rex.ply", boat, *knots)),
        (part, "orient --process resin"),
        *((path, command) for path in (part, knots[1]) for command in ("check", "width")),
        (MODELS / "machined/clamp.step", "setups --stock auto"),
    ]
    rows = []
    for path, command in cases:
        words, facets = [*command.split(), path], len(wayup.load(path).faces)
        pairs = [(seconds(*words), seconds(*words, "--report", report)) for _ in range(2)]
        plain, reported = map(min, zip(*pairs, strict=True))
        size, allowed = report.stat().st_size, REPORT_BYTES[0] + REPORT_BYTES[1] * facets
        rows.append(
            (path.name, command, facets, size / 1e6, size / allowed, plain, reported / plain - 1)
        )
    page.table(
        "Reports",
        "The whole command, with `--report` and without; the better of two runs.",
        ("Model", "Command", "Facets", "MB", "Of the size allowed", "Without, s", "Time added"),
        rows,
    )
    added = max(row[-1] for row in rows)
    page.at_most("A report's size over 2 MB + 60 bytes a facet, worst", max(x[4] for x in rows), 1)
    page.at_most("The fraction that a report adds to the time, worst", added, 0.5)
    return added


def load(page: Page) -> str:
    cases = []
    for path in sorted((MODELS / "designed").iterdir())[::17]:
        content, up = path.read_bytes(), wayup.orient(path).up.tolist()
        cases.append((path.name, content, up))
    cases += [(name, content[:200], None) for name, content, _ in cases[:5]]

    def is_right(number: int) -> bool:
        name, content, up = cases[number % len(cases)]
        if number == REQUESTS // 4:
            server.workers()[0].kill()
        status, row, _ = server.ask(f"/api/v1/orient?name={name}", content)
        return (status, row.get("up")) == (200 if up else 422, up)

    rows, size = [], REQUESTS // ROUNDS
    with serving() as server, ThreadPoolExecutor(CLIENTS) as pool:
        for first in range(0, REQUESTS, size):
            right = sum(pool.map(is_right, range(first, first + size)))
            processes = [psutil.Process(server.process.pid), *server.workers()]
            rows.append((first + size, right, sum(x.memory_info().rss for x in processes) / 1e6))
    page.table(
        "Under load",
        f"{CLIENTS} clients on loopback send printer parts to `orient`. One file in five is cut "
        "short, and a worker is killed in the second round. A reply is right if it has the "
        "library's pose, or for a bad file the status 422.",
        ("Requests so far", "Right in this round", "Server and workers, MB"),
        rows,
    )
    right = sum(row[1] for row in rows)
    page.at_least(f"Right replies, of {REQUESTS}", right, REQUESTS)
    page.at_most(
        "Memory after all the requests, over that after 300", rows[-1][2] / rows[2][2], 1.05
    )
    return f"{right} of {REQUESTS} requests under load get the right reply"
