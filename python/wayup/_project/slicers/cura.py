"""This reads Cura's settings. Its formulas are Python, and are not worked out."""

from __future__ import annotations

import json
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...io.archive import Archive
from ..plate import Plate, box_of, rectangle
from .cura_profile import profile_of
from .settings import (
    CURA,
    LARGEST,
    Fixed,
    Project,
    Settings,
    first,
    numbers,
    points,
    skirt,
    with_profile,
)

#: Cura adds one of these around an object. Each has a setting for its width, and a usual width in
#: mm.
_ADHESION = {"brim": ("brim_width", 8), "skirt": ("skirt_gap", 10), "raft": ("raft_margin", 15)}
_LOOPS = 3
#: A round bed is given this many sides.
_ROUND = 72
#: These post-processing scripts act at a set height.
SCRIPTS = {
    "PauseAtHeight": Fixed.PAUSE,
    "FilamentChange": Fixed.FILAMENT_CHANGE,
    "ColorMix": Fixed.FILAMENT_CHANGE,
    "ChangeAtZ": Fixed.GCODE,
}
#: A formula that is only numbers in brackets, a quoted word or a truth value needs no working out.
_LITERAL = re.compile(r"""[-+\d.,\s\[\]]+|'\w*'|"\w*"|True|False""")
#: If a formula gives one of these, the printer is not known. The other settings keep their default.
_SIZES = ("machine_width", "machine_depth", "machine_height")


def read(archive: Archive) -> Project | None:
    if not (names := [name for name in archive.names if name.startswith("cura/")]):
        return None
    # A printer's definition comes first, then the profiles, and last what the user changed.
    settings: dict[str, Any] = {}
    for name in (x for x in names if x.endswith(".def.json")):
        _read_definitions(json.loads(archive.read_text(name)), settings)
    profiles = sorted((x for x in names if x.endswith(".cfg")), key=lambda x: "_user" in x)
    text = "\n".join(map(archive.read_text, profiles))
    for key, value in re.findall(r"(?m)^(\w+) = ([^\r\n]+)", text):
        if value.startswith("="):
            _set_formula(settings, key, value)
        else:
            settings[key] = value

    scripts = " ".join(re.findall(r"(?m)^post_processing_scripts = .*(?:\r?\n[ \t].*)*", text))
    kinds = [kind for name, kind in SCRIPTS.items() if f"[{name}" in scripts]
    angle = next(iter(numbers(settings.get("support_angle"))), None)
    project = Project(CURA, (_plate(settings),), angle, fixed={0: kinds[0]} if kinds else {})
    name, is_vase = settings.get("machine_name", ""), settings.get("magic_spiralize") == "True"
    project = replace(project, printer="" if name == "Unknown" else str(name), is_vase=is_vase)
    return with_profile(project, profile_of, settings)


def _set_formula(settings: dict[str, Any], key: str, formula: object) -> None:
    if _LITERAL.fullmatch(text := str(formula).removeprefix("=").strip()):
        settings[key] = text.strip("'\"")
    elif key in _SIZES:
        settings[key] = 0


def _read_definitions(definitions: dict[str, Any], settings: dict[str, Any]) -> None:
    """Add the machine's settings, however deep they nest. A `value` overrides a default."""
    for key, entry in definitions.items():
        if not isinstance(entry, dict):
            continue
        if key.startswith("machine_") or key == "gantry_height":
            if "default_value" in entry:
                settings[key] = entry["default_value"]
            if "value" in entry:
                _set_formula(settings, key, entry["value"])
        _read_definitions(entry, settings)


def _raft_height(settings: Settings) -> float:
    """The defaults are those of Cura's own formulas."""
    layer = first(settings, "layer_height", 0.2)
    base = first(settings, "raft_base_thickness", 1.2 * first(settings, "layer_height_0", 0.3))
    middle = first(settings, "raft_interface_layers", 1)
    middle *= first(settings, "raft_interface_thickness", 1.5 * layer)
    top = first(settings, "raft_surface_layers", 2) * first(
        settings, "raft_surface_thickness", layer
    )
    return base + middle + top + first(settings, "raft_airgap", 0.3)


def _plate(settings: Settings) -> Plate:
    """Cura's projects measure from the bed's corner, wherever the printer's origin is."""
    size = np.array([first(settings, f"machine_{side}", 0) for side in ("width", "depth")])
    outline = rectangle(np.zeros(2), size)
    if settings.get("machine_shape") == "elliptic":
        angles = np.linspace(0, math.tau, _ROUND, endpoint=False)
        outline = size / 2 * (1 + np.column_stack([np.cos(angles), np.sin(angles)]))

    # Excluded areas are measured from the bed's middle, with y towards the front.
    polygons = re.split(r"\]\s*\]", str(settings.get("machine_disallowed_areas")))
    areas = [size / 2 + corners * [1, -1] for corners in map(points, polygons) if len(corners)]
    blocked = np.reshape([box_of(area) for area in areas], (-1, 2, 2))
    adhesion = settings.get("adhesion_type", "skirt")
    margin = skirt(_LOOPS, first(settings, *_ADHESION[adhesion])) if adhesion in _ADHESION else 0
    raft = _raft_height(settings) if adhesion == "raft" else 0
    plate = Plate(
        outline, first(settings, "machine_height", LARGEST) - raft, blocked, margin=margin
    )
    if settings.get("print_sequence") != "one_at_a_time":
        return plate
    head = np.abs(points(settings.get("machine_head_with_fans_polygon"))).max(initial=0)
    return replace(plate, clearance=head, gantry=first(settings, "gantry_height", LARGEST) - raft)
