"""The printer that a slicer's project names. Settings that cannot be read name none."""

from __future__ import annotations

import json
import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.types import Floats
from .archive import Archive
from .origin import Origin

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NOTHING = np.empty((0, 2, 2))
#: No printer is this many mm across.
_LARGEST = 1e6
#: PrusaSlicer's beds, by column and row. The gap is this share of a bed's diagonal, up to this.
_PRUSA_BEDS = ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (2, 1), (0, 2), (1, 2), (2, 2))
_PRUSA_GAP_SHARE, _PRUSA_GAP = 0.3, 100
#: Bambu's plates lie in a square grid, this many times their size apart, with rows towards -y.
_BAMBU_STRIDE = 1.2
#: Cura's round bed is given this many sides.
_ROUND = 72


@dataclass(frozen=True)
class Plate:
    """One bed, where it lies among the project's objects. Sizes are in mm."""

    outline: Floats  #: Its corners, in order. It is taken to be convex.
    height: float
    #: The low and high corners of what to keep clear of: excluded areas and the wipe tower.
    blocked: Floats
    #: What the nozzle needs between objects, if they are printed one at a time.
    clearance: float = 0

    @property
    def box(self) -> Floats:
        return np.array([self.outline.min(axis=0), self.outline.max(axis=0)])

    @property
    def size(self) -> Floats:
        return np.append(np.ptp(self.outline, axis=0), self.height)

    def shifted(self, shift: Floats) -> Plate:
        return replace(self, outline=self.outline + shift, blocked=self.blocked + shift)


def rectangle(low: Floats, high: Floats) -> Floats:
    return np.array([low, [high[0], low[1]], high, [low[0], high[1]]], dtype=np.float64)


def plates_of(origin: Origin) -> list[Plate]:
    if origin.suffix != ".3mf" or not origin.content:
        return []
    archive = Archive(origin.content)
    try:
        plates = _prusa(archive) or _bambu(archive) or _cura(archive)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return []
    is_real = all(((x.size > 0) & (x.size <= _LARGEST)).all() for x in plates)
    return plates if is_real else []


def _numbers(value: object) -> list[float]:
    return [float(word) for word in re.findall(_NUMBER, str(value))]


def _first(settings: dict[str, Any], key: str, default: float) -> float:
    return next(iter(_numbers(settings.get(key))), default)


def _points(value: object) -> Floats:
    return np.reshape(_numbers(value), (-1, 2))


def _tower(x: float, y: float, width: float, degrees: float) -> Floats:
    """Its depth is known only after slicing, so it is taken as square."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    corners = rectangle(np.zeros(2), np.full(2, width)) @ [[c, s], [-s, c]] + [x, y]
    return np.array([[corners.min(axis=0), corners.max(axis=0)]])


def _prusa(archive: Archive) -> list[Plate]:
    text = archive.read_text("Metadata/Slic3r_PE.config")
    settings = dict(re.findall(r"(?m)^;?\s*(\w+) = (.*)", text))
    if len(outline := _points(settings.get("bed_shape"))) < 3:
        return []
    clearance = _first(settings, "extruder_clearance_radius", 0)
    clearance *= _first(settings, "complete_objects", 0)
    bed = Plate(outline, _first(settings, "max_print_height", _LARGEST), _NOTHING, clearance)

    # Version 2.9 keeps each bed's tower in a file of its own.
    keys = ("wipe_tower_x", "wipe_tower_y", "wipe_tower_rotation_angle")
    towers = {0: [_first(settings, key, 0) for key in keys]}
    listed = archive.read_text("Metadata/Prusa_Slicer_wipe_tower_information.xml")
    for tag in re.findall(r"<wipe_tower_information[^>]*", listed):
        own = dict(re.findall(r'(\w+)="([^"]*)', tag))
        keys = ("position_x", "position_y", "rotation_deg")
        towers[int(_first(own, "bed_idx", 0))] = [_first(own, key, 0) for key in keys]
    has_tower = _first(settings, "wipe_tower", 0) and "," in settings.get("nozzle_diameter", "")

    plates, size = [], bed.size[:2]
    stride = size + min(_PRUSA_GAP, _PRUSA_GAP_SHARE * float(np.linalg.norm(size)))
    for number, place in enumerate(_PRUSA_BEDS):
        x, y, degrees = towers.get(number, towers[0])
        tower = _tower(x, y, _first(settings, "wipe_tower_width", 0), degrees)
        plates.append(
            replace(bed, blocked=tower if has_tower else _NOTHING).shifted(stride * place)
        )
    return plates


def _bambu(archive: Archive) -> list[Plate]:
    """And OrcaSlicer."""
    settings = json.loads(archive.read_text("Metadata/project_settings.config") or "{}")
    if len(outline := _points(settings.get("printable_area"))) < 3:
        return []
    corners = _points(settings.get("bed_exclude_area"))
    corners = corners[: len(corners) // 4 * 4].reshape(-1, 4, 2)  # Each four make a box.
    excluded = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1)
    radii = (_first(settings, f"extruder_clearance_{x}", 0) for x in ("radius", "max_radius"))
    clearance = max(radii) * (settings.get("print_sequence") == "by object")
    bed = Plate(outline, _first(settings, "printable_height", _LARGEST), excluded, clearance)

    count = max(
        1, len(re.findall(r"<plate\b", archive.read_text("Metadata/model_settings.config")))
    )
    has_colours = len(settings.get("filament_colour", ())) > 1
    has_tower = has_colours and _first(settings, "enable_prime_tower", 0) and not clearance
    places = list(zip(*(_numbers(settings.get(f"wipe_tower_{x}")) for x in "xy"), strict=False))
    width, plates = _first(settings, "prime_tower_width", 0), []
    for number in range(count):
        towers = [_tower(x, y, width, 0) for x, y in places[number : number + 1] if has_tower]
        row, column = divmod(number, math.ceil(math.sqrt(count)))
        plate = replace(bed, blocked=np.vstack([excluded, *towers]))
        plates.append(plate.shifted(_BAMBU_STRIDE * bed.size[:2] * [column, -row]))
    return plates


def _cura(archive: Archive) -> list[Plate]:
    """Its projects measure from the bed's corner, even where the printer's origin is its middle."""
    settings: dict[str, str] = {}
    names = [name for name in archive.names if name.startswith("cura/")]
    # A printer's definition comes first, and then what the user changed.
    for name in (x for x in names if x.endswith(".def.json")):
        text = archive.read_text(name)
        for key, body in re.findall(r'"(machine_\w+)"\s*:\s*\{([^{}]*)', text):
            if value := re.search(r'"default_value"\s*:\s*"?([\w.]+)', body):
                settings[key] = value[1]
    for name in (x for x in names if x.endswith(".cfg")):
        settings |= dict(re.findall(r"(?m)^(machine_\w+) = ([\w.]+)", archive.read_text(name)))
    if not {"machine_width", "machine_depth"} <= settings.keys():
        return []
    size = np.array([float(settings["machine_width"]), float(settings["machine_depth"])])
    outline = rectangle(np.zeros(2), size)
    if settings.get("machine_shape") == "elliptic":
        turns = np.linspace(0, math.tau, _ROUND, endpoint=False)
        outline = size / 2 * (1 + np.column_stack([np.cos(turns), np.sin(turns)]))
    return [Plate(outline, _first(settings, "machine_height", _LARGEST), _NOTHING)]
