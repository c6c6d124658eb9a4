"""This module reads which slicer wrote a project, and its printer.

Unreadable settings name no printer.
"""

from __future__ import annotations

import json
import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.types import Floats
from ..io.archive import Archive
from ..io.origin import Origin
from .plate import NOTHING_BLOCKED, Plate, rectangle

SLICERS = PRUSA, BAMBU, ORCA, CURA = "PrusaSlicer", "Bambu Studio", "OrcaSlicer", "Cura"

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
#: Every printer is between these many mm across.
_SMALLEST, _LARGEST = 1e-3, 1e6
#: These are PrusaSlicer's beds, by column and row. The gap between them is this fraction of a bed's
#: diagonal, up to this many mm.
_PRUSA_BEDS = ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (2, 1), (0, 2), (1, 2), (2, 2))
_PRUSA_GAP_FRACTION, _PRUSA_GAP = 0.3, 100
#: Bambu's plates lie in a square grid, this many times their size apart, with rows towards -y.
_BAMBU_STRIDE = 1.2
#: A first layer's lines are at most this many mm wide.
_WIDEST_LINE = 1
#: Cura adds one of these around an object. Each has a setting for its width, and a usual width in
#: mm.
_CURA_ADHESION = {
    "brim": ("brim_width", 8),
    "skirt": ("skirt_gap", 10),
    "raft": ("raft_margin", 15),
}
_CURA_LOOPS = 3
#: Cura's round bed is given this many sides.
_ROUND = 72
#: OrcaSlicer signs its projects as Bambu Studio does, but only it has these settings.
_ORCAS_OWN = {"overhang_reverse", "wipe_tower_cone_angle", "slowdown_for_curled_perimeters"}
#: In these members, a code of type 0 changes the colour, and one of type 2 the tool.
_CODES_BY_HEIGHT = (
    "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml",
    "Metadata/custom_gcode_per_layer.xml",
)
_FILAMENT_CHANGE = r'<(?:code|layer)\s[^>]*\btype="[02]"'


@dataclass(frozen=True)
class Project:
    """This is what a slicer stored beside the model."""

    slicer: str | None = None  #: This is one of SLICERS, or None for a file that no slicer wrote.
    plates: tuple[Plate, ...] = ()
    #: The slicer builds supports past this many degrees from the vertical, if it names an angle.
    overhang_angle: float | None = None
    #: This says whether the filament is changed at a set height.
    changes_filament: bool = False


def project_of(origin: Origin) -> Project:
    """Return the project that a mesh was read from. Each file is parsed only once."""
    if origin.suffix != ".3mf" or not origin.content:
        return Project()
    if "project" not in origin.cache:
        origin.cache["project"] = _parse(Archive(origin.content))
    project: Project = origin.cache["project"]
    return project


def _parse(archive: Archive) -> Project:
    try:
        project = _prusa(archive) or _bambu(archive) or _cura(archive) or Project()
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return Project()
    is_real = all(((x.size >= _SMALLEST) & (x.size <= _LARGEST)).all() for x in project.plates)
    codes = "".join(archive.read_text(name) for name in _CODES_BY_HEIGHT)
    return replace(
        project,
        plates=project.plates if is_real else (),
        changes_filament=bool(re.search(_FILAMENT_CHANGE, codes)),
    )


def _numbers(value: object) -> list[float]:
    numbers = [float(word) for word in re.findall(_NUMBER, str(value))]
    if any(abs(x) > _LARGEST for x in numbers):
        raise ValueError("no printer has such a setting")
    return numbers


def _first(settings: dict[str, Any], key: str, default: float) -> float:
    return next(iter(_numbers(settings.get(key))), default)


def _points(value: object) -> Floats:
    return np.reshape(_numbers(value), (-1, 2))


def _tower(x: float, y: float, width: float, degrees: float) -> Floats:
    """Its depth is known only after slicing, so it is taken as square."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    corners = rectangle(np.zeros(2), np.full(2, width)) @ [[c, s], [-s, c]] + [x, y]
    return np.array([[corners.min(axis=0), corners.max(axis=0)]])


def _skirt(loops: float, distance: float) -> float:
    return distance + loops * _WIDEST_LINE if loops > 0 else 0


def _from_the_vertical(threshold: float) -> float | None:
    """Convert a threshold that is measured from the horizontal.

    One of 0 leaves it to the slicer.
    """
    return 90 - threshold if 0 < threshold <= 90 else None


def _prusa(archive: Archive) -> Project | None:
    if not any(name.startswith("metadata/slic3r_pe") for name in archive.names):
        return None
    text = archive.read_text("Metadata/Slic3r_PE.config")
    settings = dict(re.findall(r"(?m)^;?[ \t]*(\w+) = (.*)", text))
    angle = _from_the_vertical(_first(settings, "support_material_threshold", 0))
    return Project(PRUSA, tuple(_prusa_plates(archive, settings)), angle)


def _prusa_plates(archive: Archive, settings: dict[str, str]) -> list[Plate]:
    if len(outline := _points(settings.get("bed_shape"))) < 3:
        return []
    clearance = _first(settings, "extruder_clearance_radius", 0)
    clearance *= _first(settings, "complete_objects", 0)
    skirt = _skirt(_first(settings, "skirts", 1), _first(settings, "skirt_distance", 6))
    height = _first(settings, "max_print_height", _LARGEST)
    margin = _first(settings, "brim_width", 0) + skirt
    bed = Plate(outline, height, NOTHING_BLOCKED, clearance, margin)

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
    stride = size + min(_PRUSA_GAP, _PRUSA_GAP_FRACTION * float(np.linalg.norm(size)))
    for number, place in enumerate(_PRUSA_BEDS):
        x, y, degrees = towers.get(number, towers[0])
        tower = _tower(x, y, _first(settings, "wipe_tower_width", 0), degrees)
        plates.append(
            replace(bed, blocked=tower if has_tower else NOTHING_BLOCKED).shifted(stride * place)
        )
    return plates


def _bambu(archive: Archive) -> Project | None:
    """Read a project from Bambu Studio or from OrcaSlicer, which have the same format."""
    members = "Metadata/project_settings.config", "Metadata/model_settings.config"
    text, objects = map(archive.read_text, members)
    if not (text or objects):
        return None
    settings = json.loads(text or "{}")
    plates = _bambu_plates(settings, re.split(r"<plate\b", objects)[1:] or [""])
    angle = _from_the_vertical(_first(settings, "support_threshold_angle", 0))
    return Project(ORCA if _ORCAS_OWN & settings.keys() else BAMBU, tuple(plates), angle)


def _bambu_plates(settings: dict[str, Any], listed: list[str]) -> list[Plate]:
    """`listed` has each plate's own settings, as XML."""
    if len(outline := _points(settings.get("printable_area"))) < 3:
        return []
    corners = _points(settings.get("bed_exclude_area"))
    corners = corners[: len(corners) // 4 * 4].reshape(-1, 4, 2)  # Each four make a box.
    excluded = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1)
    # Their brims stop at the bed's edge.
    skirt = _skirt(_first(settings, "skirt_loops", 0), _first(settings, "skirt_distance", 2))
    bed = Plate(outline, _first(settings, "printable_height", _LARGEST), excluded, margin=skirt)
    radius = max(_first(settings, f"extruder_clearance_{x}", 0) for x in ("radius", "max_radius"))

    has_colours = len(settings.get("filament_colour", ())) > 1
    has_tower = has_colours and _first(settings, "enable_prime_tower", 0)
    places = list(zip(*(_numbers(settings.get(f"wipe_tower_{x}")) for x in "xy"), strict=False))
    width, degrees = (
        _first(settings, key, 0) for key in ("prime_tower_width", "wipe_tower_rotation_angle")
    )
    plates = []
    for number, own in enumerate(listed):
        sequences = re.findall(r'key="print_sequence" value="(by \w+)"', own)
        is_by_object = next(iter(sequences), settings.get("print_sequence")) == "by object"
        place = places[number : number + 1] if has_tower and not is_by_object else []
        blocked = np.vstack([excluded, *(_tower(x, y, width, degrees) for x, y in place)])
        plate = replace(bed, blocked=blocked, clearance=radius if is_by_object else 0)
        row, column = divmod(number, math.ceil(math.sqrt(len(listed))))
        plates.append(plate.shifted(_BAMBU_STRIDE * bed.size[:2] * [column, -row]))
    return plates


def _cura(archive: Archive) -> Project | None:
    if not (names := [name for name in archive.names if name.startswith("cura/")]):
        return None
    # A printer's definition comes first, then the profiles, and last what the user changed.
    settings: dict[str, Any] = {}
    for name in (x for x in names if x.endswith(".def.json")):
        settings |= _cura_defaults(json.loads(archive.read_text(name)))
    for name in sorted((x for x in names if x.endswith(".cfg")), key=lambda x: "_user" in x):
        settings |= dict(re.findall(r"(?m)^(\w+) = ([^=\r\n]+)", archive.read_text(name)))
    angle = next(iter(_numbers(settings.get("support_angle"))), None)
    return Project(CURA, tuple(_cura_plates(settings)), angle)


def _cura_defaults(definitions: dict[str, Any]) -> dict[str, Any]:
    """Return the defaults of the machine's settings, however deep they nest.

    Most others are formulas.
    """
    found = {}
    for key, entry in definitions.items():
        if isinstance(entry, dict):
            if key.startswith("machine_") and "default_value" in entry:
                found[key] = entry["default_value"]
            found |= _cura_defaults(entry)
    return found


def _cura_plates(settings: dict[str, Any]) -> list[Plate]:
    """Cura's projects measure from the bed's corner, wherever the printer's origin is."""
    size = np.array([_first(settings, f"machine_{side}", 0) for side in ("width", "depth")])
    outline = rectangle(np.zeros(2), size)
    if settings.get("machine_shape") == "elliptic":
        turns = np.linspace(0, math.tau, _ROUND, endpoint=False)
        outline = size / 2 * (1 + np.column_stack([np.cos(turns), np.sin(turns)]))

    # Excluded areas are measured from the bed's middle, with y towards the front.
    polygons = re.split(r"\]\s*\]", str(settings.get("machine_disallowed_areas")))
    areas = [size / 2 + points * [1, -1] for points in map(_points, polygons) if len(points)]
    blocked = np.reshape([[x.min(axis=0), x.max(axis=0)] for x in areas], (-1, 2, 2))
    head = np.abs(_points(settings.get("machine_head_with_fans_polygon"))).max(initial=0)
    clearance = head if settings.get("print_sequence") == "one_at_a_time" else 0
    adhesion = _CURA_ADHESION.get(settings.get("adhesion_type", "skirt"))
    margin = _skirt(_CURA_LOOPS, _first(settings, *adhesion)) if adhesion else 0
    return [
        Plate(outline, _first(settings, "machine_height", _LARGEST), blocked, clearance, margin)
    ]
