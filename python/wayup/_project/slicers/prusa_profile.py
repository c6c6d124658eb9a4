"""This reads the print settings of PrusaSlicer, and of Bambu Studio and OrcaSlicer through it.

A setting that is missing has PrusaSlicer's own default.
"""

from __future__ import annotations

import math

from ..profile import (
    COMBED_RETRACTIONS,
    PLA_DENSITY,
    RESIN_DENSITY,
    FilamentProfile,
    Pace,
    ResinProfile,
    move_seconds,
    rounded_spacing,
)
from .settings import Settings, first

#: With no width set, a line is this many nozzles wide.
_AUTO_WIDTH = 1.125
#: A wall that is no longer than a circle of 6.5 mm radius is a small one.
_SMALL_LOOP = 6.5 * math.tau
#: Supports have layers of up to this many nozzles.
_SUPPORT_LAYER = 0.75
#: Supports that follow their overhang closely are measured on a grid of this many mm.
_SNUG = 1.0
_WAVY = ("gyroid", "honeycomb", "3dhoneycomb", "hilbertcurve", "crosshatch", "tpmsd")
#: These patterns lay about this fraction of their nominal density.
_FILLS = {"honeycomb": 1.3, "adaptivecubic": 0.7, "supportcubic": 0.5, "lightning": 0.2}
#: These are the limits that the slicer assumes, unless it is told the machine's own.
_LIMITS = {"acceleration_extruding": 1500, "acceleration_travel": 1500, "acceleration_x": 9000}
_LIMITS |= {"acceleration_z": 500, "acceleration_retracting": 1500, "jerk_x": 10}
_LIMITS |= {"feedrate_x": 500, "feedrate_z": 12}
_HAS_LIMITS = ("marlin", "marlin2", "reprapfirmware", "klipper")


class _Reader:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.layer, self.nozzle = self("layer_height", 0.3), self("nozzle_diameter", 0.4)
        flows = self("max_volumetric_speed", 0), self("filament_max_volumetric_speed", 0)
        self._flow = min(filter(None, flows), default=math.inf)
        self._has_limits = self.word("gcode_flavor") in _HAS_LIMITS
        self._has_limits &= self.word("machine_limits_usage") != "ignore"

    def __call__(self, key: str, default: float, of: float = 1) -> float:
        """A percentage is one `of` another value."""
        is_relative = "%" in str(self._settings.get(key))
        return first(self._settings, key, default) * (of / 100 if is_relative else 1)

    def word(self, key: str) -> str:
        return str(self._settings.get(key, "")).strip().lower()

    def limit(self, name: str) -> float:
        return (self._has_limits and self(f"machine_max_{name}", 0)) or _LIMITS[name]

    def of_filament(self, key: str, default: float) -> float:
        """A filament's own value, unless that is nil, overrides the printer's."""
        return self(f"filament_{key}", self(key, default))

    def speed(self, kind: str, default: float, of: float = 1) -> float:
        """A speed of 0 is as fast as the flow allows."""
        return self(f"{kind}_speed", default, of) or self("max_print_speed", 80)

    def pace(self, lines: str, speed: float, *accelerations: str, height: float = 0) -> Pace:
        """The first of the `accelerations` that is set counts."""
        width = self(f"{lines}_extrusion_width", 0, self.layer)
        width = width or self("extrusion_width", 0, self.layer) or _AUTO_WIDTH * self.nozzle
        spacing = rounded_spacing(width, height := height or self.layer)
        speed = min(speed, self._flow / (spacing * height), self.limit("feedrate_x"))
        return Pace(spacing, speed, self.acceleration(*accelerations))

    def acceleration(self, *kinds: str, limit: str = "extruding") -> float:
        most = min(self.limit(f"acceleration_{limit}"), self.limit("acceleration_x"))
        usual = self("default_acceleration", 0)
        own = (self(f"{kind}_acceleration", 0, usual) for kind in kinds)
        return min(next(filter(None, own), usual) if usual else most, most)

    def rise_seconds(self, height: float) -> float:
        return move_seconds(height, self.limit("feedrate_z"), self.limit("acceleration_z"))

    def retraction_seconds(self) -> float:
        length, speed = self.of_filament("retract_length", 2), self.of_filament("retract_speed", 40)
        speeds = speed, self.of_filament("deretract_speed", 0) or speed
        seconds = sum(
            move_seconds(length, x, self.limit("acceleration_retracting")) for x in speeds
        )
        return seconds + 2 * self.rise_seconds(self.of_filament("retract_lift", 0)) * (length > 0)

    def solid_layers(self, side: str) -> float:
        count = self(f"{side}_solid_layers", 3)
        least = math.ceil(self(f"{side}_solid_min_thickness", 0) / self.layer - 1e-6)
        return count and max(count, least)


def filament_profile(settings: Settings) -> FilamentProfile:
    read = _Reader(settings)
    layer, first_height = read.layer, read("first_layer_height", 0.35, read.layer)
    wall_speed, infill_speed = read.speed("perimeter", 60), read.speed("infill", 80)
    solid_speed = read.speed("solid_infill", 20, infill_speed)
    outer_speed = read.speed("external_perimeter", wall_speed / 2, wall_speed)
    outer = read.pace("external_perimeter", outer_speed, "external_perimeter", "perimeter")
    top_speed = read.speed("top_solid_infill", 15, solid_speed)
    first_speed = read.speed("first_layer", 30, (wall_speed + solid_speed) / 2)
    has_own_travel = read.word("gcode_flavor") != "marlin"
    travel_acceleration = read.acceleration(
        "travel", limit="travel" if has_own_travel else "extruding"
    )
    travel_speed = min(read("travel_speed", 130), read.limit("feedrate_x"))

    # Thicker layers of support lay the same volume sooner.
    support_layer = read("max_layer_height", 0) or _SUPPORT_LAYER * read.nozzle
    support_layer = layer if read("support_material_synchronize_layers", 0) else support_layer
    support_layer = max(min(support_layer, _SUPPORT_LAYER * read.nozzle), layer)
    support = read.pace(
        "support_material", read.speed("support_material", 60), height=support_layer
    )
    pitch = support.spacing + read("support_material_spacing", 2.5)
    # With no threshold, the slicer supports what stands out by more than half a line.
    slope = math.radians(read("support_material_threshold", 0))
    slope = slope or math.atan2(layer, outer.spacing / 2)
    is_on_a_grid = read.word("support_material_style") in ("", "grid", "default")

    pattern, density = read.word("fill_pattern"), first(settings, "fill_density", 20) / 100
    is_combed = read("only_retract_when_crossing_perimeters", 0)
    retraction = read.retraction_seconds() * (COMBED_RETRACTIONS if is_combed else 1)
    return FilamentProfile(
        layer_height=layer,
        first_layer_height=first_height,
        walls=read("perimeters", 3),
        top_layers=read.solid_layers("top"),
        bottom_layers=read.solid_layers("bottom"),
        infill_density=1 if density >= 1 else min(density * _FILLS.get(pattern, 1), 1),
        is_infill_wavy=pattern in _WAVY and density < 1,
        outer=outer,
        inner=read.pace("perimeter", wall_speed, "perimeter"),
        solid=read.pace("solid_infill", solid_speed, "solid_infill", "infill"),
        top=read.pace("top_infill", top_speed, "top_solid_infill", "solid_infill", "infill"),
        infill=read.pace("infill", solid_speed if density >= 1 else infill_speed, "infill"),
        bridge=read.pace("solid_infill", read.speed("bridge", 60), "bridge"),
        support=support._replace(speed=support.speed * support_layer / layer),
        first_layer=read.pace("first_layer", first_speed, "first_layer", height=first_height),
        travel=Pace(1, travel_speed, travel_acceleration),
        small_loop=read("small_perimeter_length", _SMALL_LOOP),
        small_loop_speed=read.pace(
            "perimeter", read.speed("small_perimeter", 15, wall_speed)
        ).speed,
        jerk=read.limit("jerk_x"),
        retraction_seconds=retraction,
        layer_change_seconds=read.rise_seconds(layer),
        least_layer_seconds=read("slowdown_below_layer_time", 5) * read("cooling", 1),
        least_speed=read("min_print_speed", 10) or 1,
        support_sine=max(math.cos(slope), 0),
        support_density=support.spacing / pitch,
        support_pitch=pitch if is_on_a_grid else _SNUG,
        support_walls=read("support_material_with_sheath", 1),
        interface_layers=read("support_material_interface_layers", 3),
        is_support_on_bed_only=bool(read("support_material_buildplate_only", 0)),
        skirt_loops=read("skirts", 1),
        skirt_distance=read("skirt_distance", 6),
        skirt_layers=max(read("skirt_height", 1), 0),
        brim_width=0 if read.word("brim_type") == "no_brim" else read("brim_width", 0),
        density=(read("filament_density", 0) or PLA_DENSITY) * read("extrusion_multiplier", 1),
    )


def resin_profile(settings: Settings) -> ResinProfile:
    read = _Reader(settings)
    screen = read("display_width", 120) * read("display_height", 68)
    return ResinProfile(
        layer_height=read.layer,
        exposure=read("exposure_time", 10),
        first_exposure=read("initial_exposure_time", 15),
        faded_layers=read("faded_layers", 10),
        peel_seconds=read("fast_tilt_time", 5),
        slow_peel_seconds=read("slow_tilt_time", 8),
        slow_area=screen * first(settings, "area_fill", 50) / 100,
        lift=read("support_object_elevation", 5),
        pad_thickness=read("pad_wall_thickness", 2) * read("pad_enable", 1),
        pad_brim=read("pad_brim_size", 1.6),
        post_diameter=read("support_pillar_diameter", 1),
        post_density=first(settings, "support_points_density_relative", 100) / 100,
        density=read("material_density", 0) or RESIN_DENSITY,
    )
