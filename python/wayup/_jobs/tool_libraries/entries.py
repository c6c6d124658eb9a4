"""An entry is what a library says of one tool. This module makes a `Tool` of it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..._base.errors import InputError
from ..._milling.tools.tool import DRILL_ANGLE, TWIST_DRILL, Tool
from ...io.text import wide_encoding
from .kinds import ToolKind, kind_named
from .quantities import angle_of, holder_of, length_of

#: An entry has any of `SIZES`, `tip_angle`, `half_angle`, `type`, `name`, `description` and `unit`.
Entry = dict[str, Any]
#: `length` is the stick-out, and `total` is the whole length. `flat_radius` is that of the flat
#: middle of a bull-nose end mill.
SIZES = (
    "diameter",
    "length",
    "total",
    "holder",
    "flute",
    "shank",
    "neck",
    "neck_diameter",
    "corner_radius",
    "flat_radius",
)
#: Where a library gives no holder, it is this many mm across, as a small collet nut is.
USUAL_HOLDER = 25
#: Where it gives no stick-out, the holder takes this many diameters of the shank, or this many mm.
_CLAMPED, _LEAST_CLAMPED = 3, 15
#: These are the angles, in degrees, of a chamfer mill that states none and of a flat drill.
_USUAL_CHAMFER, _FLAT = 90, 180
#: A type like these names a whole family of tools.
_FAMILY = re.compile(r"(end ?)?mill|[fs]?em|drill", re.IGNORECASE)
#: A name may give the radius of the corner, as in "6 mm R0.5".
_NAMED_CORNER = re.compile(r"\bC?R ?(\d*[.,]?\d+)\b")


class Contents(NamedTuple):
    entries: list[Entry]
    unused_columns: Sequence[str] = ()
    is_typed_by_hand: bool = False


def decoded(data: bytes) -> str:
    try:
        return data.decode(wide_encoding(data) or "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


#: These angles of a point are common enough to be named with no sign for degrees.
_USUAL_POINTS = re.compile(r"(?<![\w.ø])(60|82|90|100|120)(?![\w.]|\s*mm)")


def renamed(given: Mapping[str, Any], names: Mapping[str, str]) -> Entry:
    """Return the values that `names` lists, under our names for them."""
    return {names[key.lower()]: value for key, value in given.items() if key.lower() in names}


def label_of(number: int, entry: Entry, *, with_type: bool = False) -> str:
    words = [_name(entry), str(entry.get("type") or "") if with_type else ""]
    return f"tool {number} ({', '.join(filter(None, words))})" if any(words) else f"tool {number}"


def to_tool(entry: Entry) -> Tool | None:
    """Return the tool, or None if it is of a kind that wayup does not plan with."""
    kind = _kind(entry)
    is_mill = kind in (ToolKind.FLAT, ToolKind.BALL, ToolKind.BULL_NOSE)
    if kind == ToolKind.OTHER or (is_mill and _angle(entry, "half_angle")):
        return None

    diameter, flute, neck = (_size(entry, key) for key in ("diameter", "flute", "neck"))
    shank = _size(entry, "shank") or diameter
    if kind == ToolKind.DRILL or neck <= flute or _size(entry, "neck_diameter") > diameter:
        neck = 0
    length = _size(entry, "length")
    if not length and (total := _size(entry, "total")):
        length = max(total - max(_CLAMPED * shank, _LEAST_CLAMPED), neck or flute or total / 2)
    if not (diameter and (length := length or neck or flute)):
        raise InputError(f"it has no {'length' if diameter else 'diameter'}")
    holder = _size(entry, "holder") or max(USUAL_HOLDER, shank, diameter)
    if "type" in entry:  # A face mill is wider than its holder, and clears the way for it.
        holder = max(holder, shank, diameter)

    corner, angle = _end(entry, kind, diameter)
    has_shank = "shank" in entry and (flute or neck or shank <= diameter)
    return Tool(
        diameter,
        length,
        holder,
        corner,
        flute=min(flute, length) or None,
        shank=shank if has_shank else None,
        tip_angle=angle or None,
        name=_name(entry),
        # A neck matters only where a wider shank follows it.
        neck=(min(neck, length) or None) if shank > diameter else None,
    )


def has_unplaced_shank(entry: Entry, tool: Tool) -> bool:
    return tool.shank is None and _size(entry, "shank") > tool.diameter


def _name(entry: Entry) -> str:
    return str(entry.get("name") or entry.get("description") or "")


def _kind(entry: Entry) -> ToolKind | None:
    """The name may give the kind, or narrow it. None leaves it to the corner and the point."""
    named = kind_named(f"{entry.get('name', '')} {entry.get('description', '')}", is_a_name=True)
    has_end = _size(entry, "corner_radius") or _angle(entry, "tip_angle")
    if "type" not in entry:
        return None if has_end else named
    typed = kind_named(str(entry["type"])) or ToolKind.OTHER
    if named and not has_end and _FAMILY.fullmatch(str(entry["type"]).strip()):
        return named if typed == ToolKind.FLAT or named == ToolKind.OTHER else typed
    return typed


def _end(entry: Entry, kind: ToolKind | None, diameter: float) -> tuple[float, float]:
    """Return the corner radius and the angle of the point, of which at least one is 0."""
    corner, angle = _size(entry, "corner_radius"), _angle(entry, "tip_angle")
    words = str(entry.get("type") or _name(entry)).lower()
    named_corner = _NAMED_CORNER.search(_name(entry))
    if named_corner and entry.get("corner_radius") is None and not angle:
        radius = length_of(named_corner[1], str(entry.get("unit") or ""), "corner_radius")
        if kind in (None, ToolKind.FLAT, ToolKind.BULL_NOSE) and 2 * radius <= diameter:
            return radius, 0
    match kind:
        case ToolKind.DRILL:
            usual = _FLAT if "flat" in words else TWIST_DRILL
            return 0, angle if DRILL_ANGLE <= angle <= _FLAT else usual
        case ToolKind.CHAMFER:
            # Fusion gives a chamfer mill's angle by the side, and a spot drill's across its point.
            by_side = 2 * _angle(entry, "half_angle") if "chamfer" in words or not angle else 0
            text = f"{words} {_name(entry).lower()}"
            named = re.search(r"(\d{2,3})\s*(?:°|deg)", text) or _USUAL_POINTS.search(text)
            return 0, by_side or angle or (float(named[1]) if named else _USUAL_CHAMFER)
        case ToolKind.BALL:
            return diameter / 2, 0
        case ToolKind.BULL_NOSE if entry.get("corner_radius") is None:
            if entry.get("flat_radius") is None:
                raise InputError("it is a bull-nose end mill with no corner radius")
            return diameter / 2 - _size(entry, "flat_radius"), 0
        case None:
            return corner, angle
    return corner, 0


def _size(entry: Entry, key: str) -> float:
    """Return a length in mm, which is 0 if it is missing."""
    if (given := entry.get(key)) in (None, ""):
        return 0.0
    read = holder_of if key == "holder" else length_of
    return read(str(given), str(entry.get("unit") or ""), key)


def _angle(entry: Entry, key: str) -> float:
    return 0.0 if (given := entry.get(key)) in (None, "") else angle_of(str(given), key)
