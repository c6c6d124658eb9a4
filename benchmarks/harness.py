"""Timing, memory, models and the page that results go on."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import wayup

ROOT = Path(__file__).resolve().parent.parent
MODELS = Path(os.environ["WAYUP_MODELS"]).resolve() if os.environ.get("WAYUP_MODELS") else None
EXPECTED: dict[str, Any] = json.loads((MODELS / "expected.json").read_text()) if MODELS else {}


def show(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else "-" if value is None else str(value)


@dataclass
class Page:
    lines: list[str] = field(default_factory=list)
    targets: list[tuple[str, str, str, str]] = field(default_factory=list)

    def table(
        self, title: str, method: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
    ) -> None:
        lines = [f"### {title}", "", method, "", *markdown(header, rows), ""]
        print("\n".join(lines), flush=True)
        self.lines += lines

    def at_most(
        self, what: str, value: float, limit: float | None, goal: float | None = None
    ) -> None:
        """`limit` must hold; `goal` is hoped for."""
        asked = [
            f"{name} {show(x)}" for name, x in (("at most", limit), ("goal", goal)) if x is not None
        ]
        verdict = (
            "MISSED"
            if limit is not None and value > limit
            else "short of goal"
            if goal and value > goal
            else "met"
        )
        self.targets.append((what, show(value), ", ".join(asked), verdict))

    def at_least(self, what: str, value: float, limit: float) -> None:
        self.targets.append(
            (what, show(value), f"at least {show(limit)}", "met" if value >= limit else "MISSED")
        )


def markdown(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[str]:
    rule = ["---"] + ["--:"] * (len(header) - 1)
    return [f"| {' | '.join(map(show, row))} |" for row in (header, rule, *rows)]


def timed(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    """The best time of five runs, or of as many as start within a second; and the result."""
    times = []
    while len(times) < 5 and sum(times) < 1:
        start = time.perf_counter()
        result = call(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_bytes(setup: str, work: str) -> int:
    """How far `work` raises a fresh process's peak memory above what `setup` left. Linux only."""
    script = f"""
import re, pathlib, warnings, numpy as np, wayup
warnings.simplefilter("ignore")
def status(key):
    return 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
{setup}
pathlib.Path("/proc/self/clear_refs").write_text("5")
before = status("VmRSS")
{work}
print(status("VmHWM") - before)"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, check=True, env=environment
    )
    return int(done.stdout.split()[-1])


@cache
def _native_program() -> Path:
    folder = ROOT / "build" / "native"
    options = ["-DWAYUP_BENCHMARKS=ON", "-DCMAKE_BUILD_TYPE=Release", "-GNinja"]
    subprocess.run(
        ["cmake", "-S", ROOT, "-B", folder, *options], check=True, stdout=subprocess.DEVNULL
    )
    subprocess.run(["cmake", "--build", folder], check=True, stdout=subprocess.DEVNULL)
    return folder / "native"


def native(task: str, points: Any, numbers: Any = ()) -> tuple[float, float]:
    """The time and the result of a task in native.cpp."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "points"), Path(folder, "numbers")
        np.asarray(points, dtype=np.float64).tofile(files[0])
        np.asarray(numbers, dtype=np.int32).tofile(files[1])
        done = subprocess.run([_native_program(), task, *files], capture_output=True, check=True)
    seconds, result = map(float, done.stdout.split())
    return seconds, result


@cache
def parts(least: int = 0, most: int = 10**9) -> dict[str, wayup.Mesh]:
    """The real parts with this many facets, smallest first."""
    sizes = {
        name: entry["facets"]
        for name, entry in EXPECTED.items()
        if least <= entry.get("facets", -1) <= most
    }
    if (boat := "formats/3mf_prusaslicer_project.3mf") in EXPECTED and 0 < least < 225_143 <= most:
        sizes[boat] = 225_143  # 3DBenchy, the only model past 200,000 facets.
    return {Path(name).name: wayup.load(MODELS / name) for name in sorted(sizes, key=sizes.get)}


def fresh(mesh: wayup.Mesh) -> wayup.Mesh:
    """A copy with no index or hull yet, so that timing includes building them."""
    return wayup.Mesh._of(mesh._data)


def cold(call: Callable[..., Any], mesh: wayup.Mesh, *arguments: Any, **options: Any) -> float:
    return timed(lambda: call(fresh(mesh), *arguments, **options))[0]
