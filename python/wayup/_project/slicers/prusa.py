"""This reads PrusaSlicer's settings, in the layout of version 2 and in that of version 3."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...io import slicers
from ...io.archive import Archive
from ..plate import NOTHING_BLOCKED, Plate
from .prusa_profile import filament_profile, resin_profile
from .settings import (
    CODE_TYPES,
    LARGEST,
    PRUSA,
    Fixed,
    Project,
    Settings,
    codes_by_plate,
    first,
    from_the_vertical,
    points,
    raft_height,
    skirt,
    tower,
    with_profile,
)

#: These are the beds of version 2.9, by column and row. The gap between them is this fraction of a
#: bed's diagonal, up to this many mm.
_BEDS = ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (2, 1), (0, 2), (1, 2), (2, 2))
_GAP_FRACTION, _GAP = 0.3, 100
#: Version 3 keeps paint here.
_PAINT = "Metadata/Slic3r_facets_annotation.json"


def read(archive: Archive) -> Project | None:
    # Some exporters write the layouts of several slicers, but only one of them has a printer.
    if containers := slicers.prusa3_project(archive).get("config_containers"):
        return _version_3(archive, containers)
    if any(name.startswith("metadata/slic3r_pe") for name in archive.names):
        return _version_2(archive)
    return None


def _project(settings: Settings, plates: list[Plate], fixed: dict[int, Fixed]) -> Project:
    angle = from_the_vertical(first(settings, "support_material_threshold", 0))
    is_resin = _is_resin(settings)
    name, is_vase = str(settings.get("printer_settings_id", "")), first(settings, "spiral_vase", 0)
    project = Project(PRUSA, tuple(plates), None if is_resin else angle, is_resin, fixed)
    project = replace(project, printer=name.strip('" '), is_vase=bool(is_vase))
    return with_profile(project, resin_profile if is_resin else filament_profile, settings)


def _is_resin(settings: Settings) -> bool:
    return str(settings.get("printer_technology")).strip().upper() == "SLA"


def _bed(settings: Settings, objects: str = "") -> Plate | None:
    if len(outline := points(settings.get("bed_shape"))) < 3:
        return None
    height = first(settings, "max_print_height", LARGEST)
    if _is_resin(settings):
        lift = first(settings, "support_object_elevation", 5) * first(
            settings, "supports_enable", 1
        )
        lift += first(settings, "pad_wall_thickness", 2) * first(settings, "pad_enable", 1)
        margin = first(settings, "pad_brim_size", 1.6) * first(settings, "pad_enable", 1)
        return Plate(outline, height - lift, NOTHING_BLOCKED, margin=margin)

    margin = first(settings, "brim_width", 0)
    margin += skirt(first(settings, "skirts", 1), first(settings, "skirt_distance", 6))
    if raft := raft_height(settings, objects, first(settings, "first_layer_height", 0.35)):
        margin += first(settings, "raft_expansion", 1.5)
        margin += first(settings, "raft_first_layer_expansion", 3)
    bed = Plate(outline, height - raft, NOTHING_BLOCKED, margin=margin)
    if not first(settings, "complete_objects", 0):
        return bed
    gantry = first(settings, "extruder_clearance_height", LARGEST) - raft
    return replace(bed, clearance=first(settings, "extruder_clearance_radius", 0), gantry=gantry)


def _with_tower(bed: Plate, settings: Settings, x: float, y: float, degrees: float) -> Plate:
    return replace(bed, blocked=tower(x, y, first(settings, "wipe_tower_width", 0), degrees))


def _version_2(archive: Archive) -> Project:
    settings = slicers.prusa_settings(archive)
    codes = archive.read_text("Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml")
    fixed = codes_by_plate(codes, "custom_gcodes_per_print_z", 0)
    bed = _bed(settings, archive.read_text(slicers.PRUSA_OBJECTS))
    project = _project(settings, _beds_in_a_grid(archive, settings, bed) if bed else [], fixed)
    is_hollow = project.is_resin and slicers.is_hollowed(archive)
    unread = ("its hollowing and its drain holes",) if is_hollow else ()
    return replace(project, unread=project.unread + unread)


def _beds_in_a_grid(archive: Archive, settings: Settings, bed: Plate) -> list[Plate]:
    # Version 2.9 keeps each bed's tower in a file of its own.
    keys = ("wipe_tower_x", "wipe_tower_y", "wipe_tower_rotation_angle")
    towers = {0: [first(settings, key, 0) for key in keys]}
    listed = archive.read_text("Metadata/Prusa_Slicer_wipe_tower_information.xml")
    for tag in re.findall(r"<wipe_tower_information[^>]*", listed):
        own = dict(re.findall(r'(\w+)="([^"]*)', tag))
        keys = ("position_x", "position_y", "rotation_deg")
        towers[int(first(own, "bed_idx", 0))] = [first(own, key, 0) for key in keys]
    has_tower = first(settings, "wipe_tower", 0) and "," in settings.get("nozzle_diameter", "")

    plates, size = [], bed.size[:2]
    stride = size + min(_GAP, _GAP_FRACTION * float(np.linalg.norm(size)))
    for number, place in enumerate(_BEDS):
        plate = _with_tower(bed, settings, *towers.get(number, towers[0])) if has_tower else bed
        plates.append(plate.shifted(stride * place))
    return plates


def _version_3(archive: Archive, containers: list[dict[str, Any]]) -> Project:
    """Each container has one printer's settings, and the beds that use them."""
    plates: list[Plate] = []
    fixed, unread = {}, []
    for container in containers:
        settings = _merged(container)
        if (bed := _bed(settings)) is None:
            raise ValueError("it has no bed")
        for own in container["beds"]:
            if codes := json.dumps(own.get("custom_gcode") or {}).partition("print_z")[2]:
                named = (kind for name, kind in CODE_TYPES.items() if name in codes)
                fixed[len(plates)] = next(named, Fixed.GCODE)
            if own.get("wipe_tower") and first(settings, "wipe_tower", 0):
                unread.append("its wipe tower")
            plates.append(bed.shifted(np.array([first(own, f"position_{x}", 0) for x in "xy"])))
    if '"triangle"' in archive.read_text(_PAINT):
        unread.append("what is painted on it")
    project = _project(_merged(containers[0]), plates, fixed)
    if project.is_resin:
        unread.append("its hollowing and its drain holes")
    return replace(project, unread=tuple(dict.fromkeys([*project.unread, *unread])))


def _merged(container: dict[str, Any]) -> Settings:
    """Return a container's settings in one table, as version 2 has them."""
    groups = (x for x in container["configuration"].values() if isinstance(x, dict))
    hardware = container.get("preset", {}).get("hw_config", {})
    own = {key: value for group in groups for key, value in group.items()}
    return {"printer_technology": hardware.get("technology")} | own
