"""This module reads STEP. Open CASCADE meshes it, through cascadio, to 0.01 mm and 0.5 rad."""

from __future__ import annotations

import codecs
import importlib.util
import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ... import _core
from ..._base.errors import InputError, import_extra
from ..._base.marks import SKIPPED
from ..._base.notes import Note
from ..._base.wording import counted
from .. import glb, text
from ..geometry import Geometry
from ..origin import Origin
from .faces import numbered_as_in, numbered_through
from .stray_bodies import without_stray_bodies

#: The facets are within this many mm of the true surfaces.
DEFLECTION = 0.01
# This runs in a process of its own, since Open CASCADE prints to standard output, ignores Ctrl-C,
# and may crash on a damaged file. cascadio would import trimesh if it could, which takes a second.
_CONVERT = (
    "import sys, pathlib; sys.modules['trimesh'] = None; import cascadio;"
    "glb = cascadio.load(sys.stdin.buffer.read(), tol_linear=float(sys.argv[2]),"
    "use_parallel=False, include_brep=True);"
    "pathlib.Path(sys.argv[1]).write_bytes(glb)"
)
#: This matches an entity's number, its name, and the rest of its arguments.
_ENTITY = r"#(\d+)\s*=\s*(?:{})\s*\(\s*'((?:[^']|'')*)'([^;]*)"
_SOLID = re.compile(_ENTITY.format("MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP"))
_SHELL = re.compile(_ENTITY.format("CLOSED_SHELL"))
#: An entity of a type that Open CASCADE does not know is passed over. Colours are given one, since
#: cascadio splits a solid by colour and keeps its true surfaces for the first colour alone. So are
#: references to other files, so that reading a model opens nothing else.
_PASSED_OVER = re.compile(
    rb"([=()]\s*)(?:(?:\w+_)?STYLED_ITEM|DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"
    rb"|APPLIED_DOCUMENT_REFERENCE)(?=\s*\()"
)
_EXTERNAL = re.compile(r"DOCUMENT_FILE\s*\(\s*'([^']*\.(?:stp|step|stpz|p21))'", re.IGNORECASE)


def read(data: bytes) -> list[Geometry]:
    solids, stray = visible_solids(data)
    if stray:  # A CAM program counts the faces of those bodies too.
        with suppress(InputError):
            solids = numbered_as_in(solids, _meshed(as_text(data), [], DEFLECTION))
    origin = Origin(extras=("exact surfaces",), has_unit=True, content=data)
    return [replace(solid, origin=origin) for solid in solids]


def visible_solids(data: bytes, deflection: float = DEFLECTION) -> tuple[list[Geometry], list[str]]:
    """Return the solids that make the part, and a phrase for each kind of body that is left out."""
    if sys.modules.get("cascadio", True) is None or not importlib.util.find_spec("cascadio"):
        import_extra("cascadio", "step", "reading STEP")
    content, stray = without_stray_bodies(as_text(data))
    return _meshed(content, stray, deflection), stray


def as_text(data: bytes) -> str:
    """Bytes that are not UTF-8 are kept as surrogates, so that they can be written back."""
    if encoding := text.wide_encoding(data):
        data = data.decode(encoding, errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    if b"ISO-10303-21" not in data[:4096] or b"END-ISO-10303-21" not in data[-65536:]:
        raise InputError("it is not a STEP file, or it is cut short")
    return data.decode(errors="surrogateescape")


def _meshed(content: str, left_out: list[str], deflection: float) -> list[Geometry]:
    data = content.encode(errors="surrogateescape")
    content = data.decode(errors="replace")
    elsewhere = [
        f"its part {name} is in another file" for name in dict.fromkeys(_EXTERNAL.findall(content))
    ]
    data = _PASSED_OVER.sub(rb"\1PASSED_OVER", data)
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "part.glb")
        command = [sys.executable, "-c", _CONVERT, str(target), str(deflection)]
        done = subprocess.run(command, input=data, capture_output=True, cwd=folder, check=False)
        if done.returncode or not target.stat().st_size:
            raise InputError(
                "; ".join(["Open CASCADE found no shape in it that it could mesh", *elsewhere])
            )
        document = glb.Document(target.read_bytes())
    try:
        solids = [x for node in numbered_through(document.objects()) for x in _solids(node)]
    except InputError as error:
        raise InputError("; ".join(elsewhere) or str(error)) from None
    damaged, skipped = _skipped(content, document.cad_faces)
    caveats = tuple(
        Note("partly-read", f"{cause}: the values are for the rest", **details)
        for causes, details in ((left_out + elsewhere + damaged, {}), (skipped, {SKIPPED: ""}))
        for cause in causes
    )
    return [replace(solid, caveats=caveats) for solid in solids]


def _solids(node: Geometry) -> list[Geometry]:
    """Solids come one after another, and may touch. Each ends where all the edges so far cancel."""
    points, index = _core.weld(node.points)
    faces = index[node.indexed()]
    tails = faces.astype(np.uint64)
    heads = np.roll(tails, -1, axis=1)
    # Any function that changes sign when the ends are swapped will do, if it mixes well.
    balance = np.cumsum((tails * heads * (tails - heads) * (tails + heads + 1) ** 3).sum(axis=1))
    ends = np.unique([0, *np.flatnonzero(balance == 0) + 1, len(faces)])
    volumes = np.add.reduceat(np.linalg.det((points - points.mean(axis=0))[faces]), ends[:-1])
    starts = [0, *ends[1:-1][volumes[1:] > 0], len(faces)]  # A void stays with its solid.
    return [node.select(np.arange(first, last)) for first, last in pairwise(starts)]


def _skipped(content: str, faces_meshed: int) -> tuple[list[str], list[str]]:
    """Open CASCADE leaves out what it cannot read, so the file's own faces are counted.

    Return a phrase for each solid that is missing, and one for any other faces that are.
    """
    shells = {number: rest.count("#") for number, _, rest in _SHELL.findall(content)}
    faces, damaged = {}, []
    for number, name, rest in _SOLID.findall(content):
        label = f"solid #{number} {name!r}" if name.strip() else f"solid #{number}"
        outer = re.search(r"#(\d+)", rest)
        if outer and outer[1] in shells:
            faces[label] = shells[outer[1]]
        else:
            damaged.append(f"its {label} has no shell, and is missing")
    lacking = sum(faces.values()) - faces_meshed
    if lacking <= 0:
        return damaged, []
    suspects = [label for label, count in faces.items() if count == lacking] or list(faces)
    which = " or ".join(suspects[:3]) + " or another" * (len(suspects) > 3)
    return damaged, [f"Open CASCADE could not read {counted(lacking, 'face')} of {which}"]
