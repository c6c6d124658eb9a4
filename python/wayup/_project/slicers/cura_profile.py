"""This reads Cura's print settings. Where a formula gives one, Cura's usual relation stands in."""

from __future__ import annotations

import math
from functools import partial

from ..profile import COMBED_RETRACTIONS, PLA_DENSITY, FilamentProfile, Pace, move_seconds
from .settings import Settings, first

#: Cura's supports follow their overhang, so they are measured on a grid of this many mm.
_SNUG = 1.0
_WAVY = ("gyroid", "cross", "cross_3d")


def profile_of(settings: Settings) -> FilamentProfile:
    read = partial(first, settings)

    def is_on(key: str, default: bool) -> bool:
        return str(settings.get(key, default)).strip().lower() == "true"

    layer, width = read("layer_height", 0.2), read("line_width", read("machine_nozzle_size", 0.4))
    speed, usual = read("speed_print", 60), read("machine_acceleration", 4000)
    has_control = is_on("acceleration_enabled", False)
    usual = read("acceleration_print", 3000) if has_control else usual

    def pace(kind: str, default: float, lines: str) -> Pace:
        acceleration = read(f"acceleration_{kind}", usual) if has_control else usual
        return Pace(
            read(f"{lines}_line_width", width), read(f"speed_{kind}", default), acceleration
        )

    def solid_layers(side: str) -> float:
        thickness = read(f"{side}_thickness", read("top_bottom_thickness", 0.8))
        return read(f"{side}_layers", math.ceil(thickness / layer - 1e-6))

    wall_speed, skin = read("speed_wall", speed / 2), pace("topbottom", speed / 2, "skin")
    outer = pace("wall_0", wall_speed, "wall")
    pulled = read("retraction_amount", 6.5) * is_on("retraction_enable", True)
    retraction = 2 * move_seconds(pulled, read("retraction_speed", 25), usual)
    is_combed = settings.get("retraction_combing") != "off"
    adhesion = settings.get("adhesion_type", "skirt")
    density = min(read("infill_sparse_density", 20) / 100, 1)
    return FilamentProfile(
        layer_height=layer,
        first_layer_height=read("layer_height_0", 0.3),
        walls=read("wall_line_count", max(round(read("wall_thickness", 0.8) / width), 1)),
        top_layers=solid_layers("top"),
        bottom_layers=solid_layers("bottom"),
        infill_density=density,
        is_infill_wavy=settings.get("infill_pattern") in _WAVY and density < 1,
        outer=outer,
        inner=pace("wall_x", 2 * wall_speed, "wall"),
        solid=skin,
        top=skin,
        infill=pace("infill", speed, "infill"),
        bridge=skin,
        support=pace("support_infill", read("speed_support", speed), "support"),
        first_layer=pace("print_layer_0", read("speed_layer_0", speed / 2), "skin"),
        travel=pace("travel", 120, "travel"),
        small_loop=0,
        small_loop_speed=outer.speed,
        jerk=read("jerk_print", 20)
        if is_on("jerk_enabled", False)
        else read("machine_max_jerk_xy", 20),
        retraction_seconds=retraction * (COMBED_RETRACTIONS if is_combed else 1),
        layer_change_seconds=move_seconds(layer, 10, read("machine_max_acceleration_z", 100)),
        least_layer_seconds=read("cool_min_layer_time", 5),
        least_speed=read("cool_min_speed", 10) or 1,
        support_sine=max(math.sin(math.radians(read("support_angle", 50))), 0),
        support_density=read("support_infill_rate", 15) / 100,
        support_pitch=_SNUG,
        support_walls=read("support_wall_count", 0),
        interface_layers=is_on("support_interface_enable", False)
        * read("support_interface_height", 1)
        / layer,
        is_support_on_bed_only=settings.get("support_type") == "buildplate",
        skirt_loops=read("skirt_line_count", 1) * (adhesion == "skirt"),
        skirt_distance=read("skirt_gap", 3),
        skirt_layers=1,
        brim_width=read("brim_width", 8) * (adhesion == "brim"),
        density=PLA_DENSITY * read("material_flow", 100) / 100,
    )
