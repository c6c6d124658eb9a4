"""This module reads Fusion's tool libraries: JSON, alone or in a ZIP archive."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ... import io
from ..._base.errors import InputError
from ...io.archive import Archive
from .entries import Contents, Entry, decoded, renamed
from .quantities import UNITS

_FIELDS = {
    "dc": "diameter",
    "lb": "length",
    "oal": "total",
    "lcf": "flute",
    "sfdm": "shank",
    "shoulder-length": "neck",
    "shoulder-diameter": "neck_diameter",
    "re": "corner_radius",
    "ta": "half_angle",
    "sig": "tip_angle",
}
#: Of a holder, this many mm at the lower end count.
_HOLDER_NOSE = 20


def read(path: Path) -> Contents:
    data = io.read_file(path)
    try:
        text = Archive(data).read_text("tools.json") if data.startswith(b"PK") else decoded(data)
    except InputError:
        raise InputError("its ZIP archive is damaged, or cut short") from None
    tools = json.loads(text.removeprefix("\ufeff"))["data"]
    # A library lists its holders among its tools, and each tool has a copy of its own.
    return Contents([_entry(tool) for tool in tools if tool["type"] != "holder"])


def _entry(tool: dict[str, Any]) -> Entry:
    entry, unit = renamed(tool.get("geometry") or {}, _FIELDS), tool.get("unit") or "mm"
    holder = tool.get("holder") or {}
    if holder.get("segments"):
        scale = UNITS[(holder.get("unit") or unit).lower()]
        entry["holder"] = f"{_nose_of(holder['segments'], scale)} mm"
    return entry | {"type": tool["type"], "unit": unit, "name": tool.get("description") or ""}


def _nose_of(segments: list[dict[str, float | str]], scale: float) -> float:
    """Return the mm across the widest part of a holder's lower end, where its segments start."""
    across = height = 0.0
    for segment in segments:
        if height < _HOLDER_NOSE:
            across = max(across, float(segment["lower-diameter"]), float(segment["upper-diameter"]))
        height += scale * float(segment.get("height", 0))
    return scale * across
