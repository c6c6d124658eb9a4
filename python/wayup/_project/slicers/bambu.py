"""This reads the settings of Bambu Studio and of OrcaSlicer, which have the same format."""

from __future__ import annotations

import json
import math
import re
from dataclasses import replace

import numpy as np

from ..._base.types import Floats
from ...io import slicers
from ...io.archive import Archive
from ..plate import Nozzle, Plate, box_of
from .bambu_profile import profile_of
from .settings import (
    BAMBU,
    LARGEST,
    ORCA,
    Fixed,
    Project,
    Settings,
    codes_by_plate,
    first,
    from_the_vertical,
    numbers,
    points,
    raft_height,
    skirt,
    tower,
    with_profile,
)

#: The plates lie in a square grid, this many times their size apart, with rows towards -y.
_STRIDE = 1.2
#: OrcaSlicer signs its projects as Bambu Studio does, but only it has these settings.
_ORCAS_OWN = {"overhang_reverse", "wipe_tower_cone_angle", "slowdown_for_curled_perimeters"}
#: This kind of timelapse parks the nozzle at each layer, and so primes it on a tower.
_SMOOTH_TIMELAPSE = 1


def read(archive: Archive) -> Project | None:
    text, objects = map(archive.read_text, (slicers.BAMBU_SETTINGS, slicers.BAMBU_OBJECTS))
    if not (text or objects):
        return None
    settings = json.loads(text or "{}")
    listed = [
        dict(re.findall(r'key="(\w+)" value="([^"]*)"', own))
        for own in re.split(r"<plate\b", objects)[1:] or [""]
    ]
    fixed = codes_by_plate(
        archive.read_text("Metadata/custom_gcode_per_layer.xml"), "plate_info", 1
    )
    fixed |= {n: Fixed.LOCKED for n, own in enumerate(listed) if own.get("locked") == "true"}

    plates = []
    if bed := _bed(settings, objects):
        for number, own in enumerate(listed):
            plate = _plate(bed, settings | own, number)
            plates.append(plate.shifted(plate_shift(bed.size, number, len(listed))))
    angle = from_the_vertical(first(settings, "support_threshold_angle", 0))
    slicer = ORCA if _ORCAS_OWN & settings.keys() else BAMBU
    name, is_vase = str(settings.get("printer_settings_id", "")), first(settings, "spiral_mode", 0)
    project = Project(
        slicer, tuple(plates), angle, fixed=fixed, printer=name, is_vase=bool(is_vase)
    )
    return with_profile(project, profile_of, settings)


def plate_shift(size: Floats, number: int, count: int) -> Floats:
    """Return where a plate lies, of so many that have this size. Plates count from 0."""
    row, column = divmod(number, math.ceil(math.sqrt(count)))
    return np.asarray(_STRIDE * size[:2] * [column, -row])


def _bed(settings: Settings, objects: str) -> Plate | None:
    if len(outline := points(settings.get("printable_area"))) < 3:
        return None
    corners = points(settings.get("bed_exclude_area"))
    areas = list(corners[: len(corners) // 4 * 4].reshape(-1, 4, 2))  # Each four make a box.
    # The printer probes for a clump on its nozzle here.
    probed = points(settings.get("wrapping_exclude_area"))
    if first(settings, "enable_wrapping_detection", 0) and len(probed) > 2:
        areas.append(probed)
    blocked = np.reshape([box_of(area) for area in areas], (-1, 2, 2))

    # Their brims stop at the bed's edge.
    margin = skirt(first(settings, "skirt_loops", 0), first(settings, "skirt_distance", 2))
    raft = raft_height(settings, objects, first(settings, "initial_layer_print_height", 0.2))
    height = first(settings, "printable_height", LARGEST)
    heights = numbers(settings.get("extruder_printable_height"))
    reaches = [points(area) for area in settings.get("extruder_printable_area", ())]
    nozzles = tuple(
        Nozzle(box_of(reach), (next(iter(heights[n:]), 0) or height) - raft)
        for n, reach in enumerate(reaches)
        if len(reach) > 2
    )
    gantry = first(settings, "extruder_clearance_height_to_rod", LARGEST) - raft
    return Plate(outline, height - raft, blocked, margin=margin, gantry=gantry, nozzles=nozzles)


def _plate(bed: Plate, settings: Settings, number: int) -> Plate:
    """`settings` are the project's, with the plate's own over them."""
    if "Manual" in str(settings.get("filament_map_mode")):
        mapped = numbers(settings.get("filament_maps") or settings.get("filament_map"))
        bed = replace(bed, filament_nozzles=tuple(int(nozzle) - 1 for nozzle in mapped))
    if settings.get("print_sequence") == "by object":
        radii = (first(settings, f"extruder_clearance_{x}", 0) for x in ("radius", "max_radius"))
        return replace(bed, clearance=max(radii))

    bed = replace(bed, gantry=math.inf)
    places = list(zip(*(numbers(settings.get(f"wipe_tower_{x}")) for x in "xy"), strict=False))
    needs_tower = (
        len(settings.get("filament_colour", ())) > 1
        or first(settings, "timelapse_type", 0) == _SMOOTH_TIMELAPSE
        or first(settings, "enable_wrapping_detection", 0)
    )
    if not (needs_tower and first(settings, "enable_prime_tower", 0) and number < len(places)):
        return bed
    (x, y), width = places[number], first(settings, "prime_tower_width", 0)
    own = tower(x, y, width, first(settings, "wipe_tower_rotation_angle", 0))
    return replace(bed, blocked=np.vstack([bed.blocked, own]))
