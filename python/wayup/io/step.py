"""STEP, meshed by Open CASCADE through cascadio, to within 0.01 mm and 0.5 rad."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

from .._base.errors import InputError, import_extra
from . import glb
from .geometry import Geometry

# A process of its own, since Open CASCADE prints to standard output, ignores Ctrl-C, and may crash
# on a damaged file.
_CONVERT = (
    "import sys, pathlib, cascadio;"
    "glb = cascadio.load(sys.stdin.buffer.read(), use_parallel=False);"
    "pathlib.Path(sys.argv[1]).write_bytes(glb)"
)


def read(data: bytes) -> list[Geometry]:
    import_extra("cascadio", "step", "reading STEP")
    if b"ISO-10303-21" not in data[:4096] or b"END-ISO-10303-21" not in data[-65536:]:
        raise InputError("it is not a STEP file, or it is cut short")
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "part.glb")
        command = [sys.executable, "-c", _CONVERT, str(target)]
        done = subprocess.run(command, input=data, capture_output=True, cwd=folder, check=False)
        if done.returncode or not target.stat().st_size:
            raise InputError("Open CASCADE found no shape in it that it could mesh")
        return glb.read(target.read_bytes())
