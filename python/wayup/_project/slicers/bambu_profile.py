"""This reads the print settings of Bambu Studio and OrcaSlicer: PrusaSlicer's, renamed."""

from __future__ import annotations

import math

from ..profile import FilamentProfile
from .prusa_profile import filament_profile
from .settings import Settings, first

#: This has their name for each of PrusaSlicer's settings that they renamed.
_NAMES = {
    "first_layer_height": "initial_layer_print_height",
    "perimeters": "wall_loops",
    "top_solid_layers": "top_shell_layers",
    "bottom_solid_layers": "bottom_shell_layers",
    "top_solid_min_thickness": "top_shell_thickness",
    "bottom_solid_min_thickness": "bottom_shell_thickness",
    "fill_density": "sparse_infill_density",
    "fill_pattern": "sparse_infill_pattern",
    "extrusion_width": "line_width",
    "extrusion_multiplier": "filament_flow_ratio",
    "retract_length": "retraction_length",
    "retract_speed": "retraction_speed",
    "deretract_speed": "deretraction_speed",
    "retract_lift": "z_hop",
    "filament_retract_length": "filament_retraction_length",
    "machine_max_feedrate_x": "machine_max_speed_x",
    "machine_max_feedrate_z": "machine_max_speed_z",
    "cooling": "slow_down_for_layer_cooling",
    "slowdown_below_layer_time": "slow_down_layer_time",
    "min_print_speed": "slow_down_min_speed",
    "support_material_threshold": "support_threshold_angle",
    "support_material_spacing": "support_base_pattern_spacing",
    "support_material_style": "support_style",
    "support_material_interface_layers": "support_interface_top_layers",
    "support_material_buildplate_only": "support_on_build_plate_only",
    "skirts": "skirt_loops",
}
#: Each kind of line has a width, a speed and an acceleration, whose names start with these.
_KINDS = {
    "external_perimeter": "outer_wall",
    "perimeter": "inner_wall",
    "infill": "sparse_infill",
    "solid_infill": "internal_solid_infill",
    "top_solid_infill": "top_surface",
    "top_infill": "top_surface",
    "support_material": "support",
    "first_layer": "initial_layer",
}
_NAMES |= {
    f"{ours}_{name}": f"{theirs}_{own_name}"
    for ours, theirs in _KINDS.items()
    for name, own_name in (("extrusion_width", "line_width"), ("speed",) * 2, ("acceleration",) * 2)
}


def profile_of(settings: Settings) -> FilamentProfile:
    # A setting may have a value for each filament or nozzle, of which the first is taken.
    own = {key: x[0] if isinstance(x, list) and x else x for key, x in settings.items()}
    own |= {name: own[theirs] for name, theirs in _NAMES.items() if theirs in own}
    nozzle = first(own, "nozzle_diameter", 0.4)
    for key in [key for key, x in own.items() if key.endswith("_width") and "%" in str(x)]:
        own[key] = first(own, key, 100) / 100 * nozzle  # PrusaSlicer's are of the layer height.
    own["small_perimeter_length"] = math.tau * first(own, "small_perimeter_threshold", 0)
    own["support_material_with_sheath"] = 0
    if own.get("brim_type") in ("auto_brim", "brim_ears", "painted"):
        own["brim_width"] = 0
    if str(own.get("support_type")).startswith("tree"):
        own["support_material_style"] = "organic"
    # Their old Marlin has an acceleration of its own for travel, as a newer one does.
    return filament_profile({"layer_height": 0.2} | own | {"gcode_flavor": "marlin2"})
