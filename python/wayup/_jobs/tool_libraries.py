"""This module reads tool libraries: Fusion's, FreeCAD's, and tables."""

from __future__ import annotations

import csv
import json
import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import Any

from .. import io
from .._base.errors import InputError
from .._milling.tools.tool import DRILL_ANGLE, TWIST_DRILL, Tool
from ..io.archive import Archive
from ..io.text import wide_encoding

#: A word in a tool's type gives its kind, and the first that is found counts. None is for what
#: wayup does not plan with. Anything else is left out too.
_KINDS = {
    **dict.fromkeys(("thread", "tap", "slot", "slit", "dovetail", "lollipop", "radius mill")),
    **dict.fromkeys(("chamfer", "vbit", "v-bit", "sink", "spot", "center", "engrav"), "chamfer"),
    "drill": "drill",
    "ball": "ball",
    **dict.fromkeys(("bull", "torus", "flat", "face", "endmill", "end mill"), "mill"),
}
#: Where a library gives no holder, it is this many mm across, as a small collet nut is.
_HOLDER = 25
#: Of a holder that it does give, this many mm at the lower end count.
_HOLDER_NOSE = 20
#: Where it gives no stick-out, the holder takes this many diameters of the shank, or this many mm.
_CLAMPED, _LEAST_CLAMPED = 3, 15
_MILLIMETRES = io.MILLIMETRES | {"µm": 0.001, "μm": 0.001, "um": 0.001, "thou": 0.0254, '"': 25.4}
_MILLIMETRES |= dict.fromkeys(("millimeter", "millimeters", "millimetres"), 1.0)
_MILLIMETRES |= dict.fromkeys(("in", "inch", "inches"), 25.4)
#: Lengths are kept to this many decimals of a mm, so that an eighth of an inch is 3.175.
_DIGITS = 6
#: A table's header is among this many of its first lines.
_TITLE_LINES = 20
_QUANTITY = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)(?:/([1-9]\d*))?\s*(\S*)")

#: These are each library's names for our fields. `total` is the tool's whole length.
_FUSION = {
    "dc": "diameter",
    "lb": "length",
    "oal": "total",
    "lcf": "flute",
    "sfdm": "shank",
    "re": "corner_radius",
    "ta": "half_angle",
    "sig": "tip_angle",
}
_FREECAD = {
    "diameter": "diameter",
    "length": "total",
    "cuttingedgeheight": "flute",
    "shankdiameter": "shank",
    "cornerradius": "corner_radius",
    "torusradius": "corner_radius",
    "cuttingedgeangle": "tip_angle",
    "tipangle": "tip_angle",
}
_FUSION_TABLE = {
    "tool_type": "type",
    "tool_description": "name",
    "tool_unit": "unit",
    "tool_diameter": "diameter",
    "tool_bodylength": "length",
    "tool_overalllength": "total",
    "tool_flutelength": "flute",
    "tool_shaftdiameter": "shank",
    "tool_cornerradius": "corner_radius",
    "tool_taperangle": "half_angle",
    "tool_tipangle": "tip_angle",
    "stick_out": "length",
    "stickout": "length",
}

Fields = dict[str, Any]


def load_tools(path: str | os.PathLike[str]) -> list[Tool]:
    """Read a tool library: Fusion's `.tools` or `.json`, FreeCAD's `.fctl`, or a `.csv` table.

    Taps, saws and other tools that wayup does not plan with are left out.

    >>> from pathlib import Path
    >>> _ = Path("shop.csv").write_text("diameter,length,holder\\n6,25,30\\n")
    >>> wayup.load_tools("shop.csv")
    [Tool(diameter=6.0, length=25.0, holder=30.0)]
    """
    with io.naming(path):
        readers = {".tools": _fusion, ".json": _fusion, ".fctl": _freecad, ".csv": _table}
        if (reader := readers.get(Path(path).suffix.lower())) is None:
            raise InputError(f"a tool library's name ends in one of {', '.join(readers)}")
        with _as_damage():
            entries = list(reader(Path(path)))
        tools = [_named_tool(number, fields) for number, fields in enumerate(entries, 1)]
        if not any(tools):
            raise InputError("it has no mills or drills")
        return [tool for tool in tools if tool]


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"it is not a tool library, as it lacks {error}") from None
    except (TypeError, AttributeError, RecursionError):
        raise InputError("it is not laid out as a tool library is, or it is damaged") from None
    except (ValueError, csv.Error) as error:
        raise InputError(f"it is not a tool library, or it is damaged ({error})") from None


def _text(data: bytes) -> str:
    try:
        return data.decode(wide_encoding(data) or "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _renamed(given: Mapping[str, Any], names: Mapping[str, str]) -> Fields:
    return {names[key.lower()]: value for key, value in given.items() if key.lower() in names}


def _fusion(path: Path) -> Iterator[Fields]:
    data = io.read_file(path)
    try:
        text = Archive(data).read_text("tools.json") if data.startswith(b"PK") else _text(data)
    except InputError:
        raise InputError("its ZIP archive is damaged, or cut short") from None
    for entry in json.loads(text.removeprefix("\ufeff"))["data"]:
        fields = _renamed(entry.get("geometry") or {}, _FUSION)
        holder = entry.get("holder") or {}
        if holder.get("segments"):
            unit = holder.get("unit") or entry.get("unit") or "mm"
            fields["holder"] = f"{_nose_of(holder['segments'], _MILLIMETRES[unit.lower()])} mm"
        name = entry.get("description") or ""
        yield fields | {"type": entry["type"], "unit": entry.get("unit"), "name": name}


def _nose_of(segments: list[Fields], scale: float) -> float:
    """Return the mm across the widest part of a holder's lower end.

    Its segments start from there.
    """
    across = height = 0.0
    for segment in segments:
        if height < _HOLDER_NOSE:
            across = max(across, segment["lower-diameter"], segment["upper-diameter"])
        height += scale * segment.get("height", 0)
    return scale * across


def _freecad(path: Path) -> Iterator[Fields]:
    library = json.loads(_text(io.read_file(path)))
    here = path.absolute().parent
    folders = [here, *(x for x in here.parent.iterdir() if x.name.lower() == "bit" and x.is_dir())]
    bits = {x.name.lower(): x for folder in folders for x in folder.iterdir()}
    for entry in library["tools"]:
        name = PureWindowsPath(entry["path"]).name
        if name.lower() not in bits:
            raise InputError(f"its bit {name} is neither beside it nor in the folder ../Bit")
        bit = json.loads(_text(io.read_file(bits[name.lower()])))
        bit = {key.lower(): value for key, value in bit.items()}
        # The shape's file is right where the two disagree, unless it is a maker's own.
        shape = PureWindowsPath(bit.get("shape", "")).name.lower()
        kind = shape if any(word in shape for word in _KINDS) else bit.get("shape-type", shape)
        yield _renamed(bit["parameter"], _FREECAD) | {"type": kind, "name": bit.get("name", "")}


def _table(path: Path) -> Iterator[Fields]:
    """A spreadsheet may have titles above its header, and a total below its rows."""
    lines = _text(io.read_file(path)).splitlines(keepends=True)
    for start, line in enumerate(lines[:_TITLE_LINES]):
        rows = csv.reader(lines[start:], delimiter=max(",;\t", key=line.count))
        if "diameter" in dict(columns := [_column(title) for title in next(rows)]):
            break
    else:
        raise InputError("a line must name the columns, such as diameter,length,holder")
    for row in rows:
        cells = [cell.strip() for cell in row]
        if any(cells) and cells[0].lower() not in ("total", "sum"):
            pairs = zip(columns, cells, strict=False)
            yield {key: f"{cell} {unit}".strip() for (key, unit), cell in pairs if cell}


def _column(title: str) -> tuple[str, str]:
    """Return a column's field and its unit.

    Brackets in a title hold a unit, or Fusion's own name for the column.
    """
    words, _, note = (x.strip(" )") for x in title.lower().partition("("))
    key = re.sub(r"[\s-]+", "_", note if "_" in note else words)
    return _FUSION_TABLE.get(key, key), note if note in _MILLIMETRES else ""


def _named_tool(number: int, fields: Fields) -> Tool | None:
    name = str(fields.get("name", ""))
    try:
        return _tool(fields, name)
    except InputError as error:
        label = f"tool {number} ({name})" if name else f"tool {number}"
        raise InputError(f"{label}: {error}") from None


def _tool(fields: Fields, name: str) -> Tool | None:
    words = str(fields.get("type", "flat")).lower()
    kind = "mill" if words == "mill" else next((x for w, x in _KINDS.items() if w in words), None)
    if kind is None:
        return None

    def size(key: str) -> float:
        return _quantity(fields, key, str(fields.get("unit") or "mm"))

    # Read the sizes of its body.
    diameter, flute = size("diameter"), size("flute")
    shank = size("shank") or diameter
    length = size("length")
    if not length and (total := size("total")):
        length = max(total - max(_CLAMPED * shank, _LEAST_CLAMPED), flute or total / 2)
    if not (diameter and (length := length or flute)):
        raise InputError(f"it has no {'length' if diameter else 'diameter'}")
    holder = size("holder") or max(_HOLDER, shank, diameter)
    if "type" in fields:  # A face mill is wider than its holder, and clears the way for it.
        holder = max(holder, shank, diameter)

    # Read the shape of its end.
    corner, angle = size("corner_radius"), _quantity(fields, "tip_angle", None)
    if "bull" in words and fields.get("corner_radius") is None:
        raise InputError("it is a bull-nose end mill with no corner radius")
    if kind == "drill":
        corner, angle = 0, angle if DRILL_ANGLE <= angle <= 180 else TWIST_DRILL
    elif kind == "chamfer":
        is_mill = "chamfer" in words or not angle
        corner, angle = 0, 2 * _quantity(fields, "half_angle", None) * is_mill or angle or 90
    elif "type" in fields:
        corner, angle = diameter / 2 if kind == "ball" else corner, 0
    flute, has_shank = min(flute, length), "shank" in fields and (flute or shank <= diameter)
    return Tool(
        diameter,
        length,
        holder,
        corner,
        flute or None,
        shank if has_shank else None,
        angle or None,
        name,
    )


def _quantity(fields: Fields, key: str, unit: str | None) -> float:
    """Return a length in mm, or with no `unit` an angle in degrees. It is 0 if it is missing."""
    if (given := fields.get(key)) in (None, ""):
        return 0.0
    found = _QUANTITY.fullmatch(str(given).strip().lower())
    value = float(found[1].replace(",", ".")) / float(found[2] or 1) if found else math.nan
    if not (found and 0 <= value < math.inf):
        raise InputError(f"its {key} must be a number of at least 0, not {given!r}")
    if unit is None:
        return value
    if (unit := found[3] or unit.lower()) not in _MILLIMETRES:
        raise InputError(f"its {key} is in {unit!r}, which is no unit of length")
    return round(value * _MILLIMETRES[unit], _DIGITS)
