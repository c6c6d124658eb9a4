"""Timing, memory and models."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import wayup
from page import AtLeast
from wayup._mesh.mesh import mesh_of, shape_of

ROOT = Path(__file__).resolve().parent.parent
MODELS = Path(os.environ["WAYUP_MODELS"]).resolve() if os.environ.get("WAYUP_MODELS") else None
EXPECTED: dict[str, Any] = json.loads((MODELS / "expected.json").read_text()) if MODELS else {}


#: A call that takes longer than this many seconds is stopped, and its row says so.
TIME_CAP = 60


class _TimeCapError(Exception):
    pass


@contextmanager
def time_cap() -> Iterator[None]:
    """Stop what is inside after TIME_CAP, as Ctrl-C would, and carry on after it."""

    def stop(*_: object) -> None:
        raise _TimeCapError

    signal.signal(signal.SIGALRM, stop)
    signal.alarm(TIME_CAP)
    try:
        with suppress(_TimeCapError):
            yield
    finally:
        signal.alarm(0)


def capped(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    """Time it as `timed` does. A call that is stopped gives AtLeast(TIME_CAP) and None."""
    with time_cap():
        return timed(call, *arguments, **options)
    return AtLeast(TIME_CAP), None


def timed(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    """The best time of five runs, or of as many as start within a second; and the result."""
    times = []
    while len(times) < 5 and sum(times) < 1:
        start = time.perf_counter()
        result = call(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_bytes(setup: str, work: str) -> int:
    """How far `work` raises a fresh process's peak memory above what `setup` left. Linux only.

    Work that is stopped at the time cap gives its peak so far.
    """
    script = f"""
import re, pathlib, warnings, numpy as np, wayup, harness
warnings.simplefilter("ignore")
def status(key):
    return 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
{setup}
pathlib.Path("/proc/self/clear_refs").write_text("5")
before = status("VmRSS")
with harness.time_cap():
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
    return mesh_of(shape_of(mesh).repaired)


def cold(call: Callable[..., Any], mesh: wayup.Mesh, *arguments: Any, **options: Any) -> float:
    return capped(lambda: call(fresh(mesh), *arguments, **options))[0]


def whole_orient(mesh: Any, **options: Any) -> Any:
    """Orient it and read every value, since `orient` leaves some until they are."""
    return wayup.orient(mesh, **options).to_dict()
