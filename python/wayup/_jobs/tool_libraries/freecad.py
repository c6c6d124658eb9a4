"""This module reads FreeCAD's tool libraries, which name a file for each bit."""

from __future__ import annotations

import json
from pathlib import Path, PureWindowsPath

from ... import io
from ..._base.errors import InputError
from .entries import Contents, Entry, decoded, renamed
from .kinds import kind_named

_FIELDS = {
    "diameter": "diameter",
    "length": "total",
    "cuttingedgeheight": "flute",
    "shankdiameter": "shank",
    "cornerradius": "corner_radius",
    "torusradius": "corner_radius",
    "flatradius": "flat_radius",
    "cuttingedgeangle": "tip_angle",
    "tipangle": "tip_angle",
    "taperangle": "half_angle",
}


def read(path: Path) -> Contents:
    library = json.loads(decoded(io.read_file(path)))
    here = path.absolute().parent
    folders = [here, *(x for x in here.parent.iterdir() if x.name.lower() == "bit" and x.is_dir())]
    bits = {x.name.lower(): x for folder in folders for x in folder.iterdir()}
    entries = []
    for tool in library["tools"]:
        name = PureWindowsPath(tool["path"]).name
        if name.lower() not in bits:
            raise InputError(f"its bit {name} is neither beside it nor in the folder ../Bit")
        entries.append(_entry(bits[name.lower()]))
    return Contents(entries)


def _entry(path: Path) -> Entry:
    bit = {key.lower(): value for key, value in json.loads(decoded(io.read_file(path))).items()}
    # The shape's file is right where the two disagree, unless it is a maker's own.
    shape = PureWindowsPath(bit.get("shape", "")).stem
    kind = shape if kind_named(shape) else bit.get("shape-type", shape)
    return renamed(bit["parameter"], _FIELDS) | {"type": kind, "name": bit.get("name", "")}
