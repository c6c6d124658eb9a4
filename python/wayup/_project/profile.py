"""A profile has the print settings that an estimate needs, in the same terms for every slicer.

Lengths are in mm, and times in seconds. The fields are in the order of cpp/estimate's structs.
"""

from __future__ import annotations

import math
from typing import NamedTuple

#: PLA and resin weigh about this many grams to the millilitre.
PLA_DENSITY, RESIN_DENSITY = 1.24, 1.1
#: No printer's layers are thinner than this, and no setting is larger than the second.
_THINNEST, _LARGEST = 0.005, 1e7
#: A slicer that keeps its travels within the part still retracts on this fraction of them.
COMBED_RETRACTIONS = 0.25


class Pace(NamedTuple):
    """This says how one kind of line is laid. Its section is its spacing times the layer height."""

    spacing: float
    speed: float
    acceleration: float


class FilamentProfile(NamedTuple):
    """The speeds are those that the printer reaches, within its flow limit.

    Attributes:
        infill_density: The fraction of the core that is filled.
        small_loop: A wall that is no longer than this is printed at `small_loop_speed`.
        jerk: The change of speed that needs no acceleration.
        least_layer_seconds: A faster layer is slowed, but only to `least_speed`.
        support_sine: The slicer supports a facet whose normal points down by more than this.
        support_pitch: The side of a cell of the supports' grid.
        density: The grams to a millilitre of the lines' volume.
    """

    layer_height: float
    first_layer_height: float
    walls: float
    top_layers: float
    bottom_layers: float
    infill_density: float
    is_infill_wavy: bool
    outer: Pace
    inner: Pace
    solid: Pace
    top: Pace
    infill: Pace
    bridge: Pace
    support: Pace
    first_layer: Pace
    travel: Pace
    small_loop: float
    small_loop_speed: float
    jerk: float
    retraction_seconds: float
    layer_change_seconds: float
    least_layer_seconds: float
    least_speed: float
    support_sine: float
    support_density: float
    support_pitch: float
    support_walls: float
    interface_layers: float
    is_support_on_bed_only: bool
    skirt_loops: float
    skirt_distance: float
    skirt_layers: float
    brim_width: float
    density: float


class ResinProfile(NamedTuple):
    """The defaults are those of a typical printer with a monochrome screen.

    Attributes:
        peel_seconds: The time between exposures. A layer over `slow_area` mm² takes the slow one.
        post_density: How many posts the slicer builds, as a fraction of its usual number.
    """

    layer_height: float = 0.05
    exposure: float = 2.5
    first_exposure: float = 30
    faded_layers: float = 8
    peel_seconds: float = 6
    slow_peel_seconds: float = 6
    slow_area: float = 5000
    lift: float = 5
    pad_thickness: float = 1
    pad_brim: float = 1.6
    post_diameter: float = 1
    post_density: float = 1
    density: float = RESIN_DENSITY


Profile = FilamentProfile | ResinProfile


def as_numbers(profile: Profile) -> list[float]:
    """Return the values as the kernels take them."""
    return [float(x) for value in profile for x in (value if isinstance(value, Pace) else [value])]


def checked(profile: Profile) -> Profile:
    """Raise ValueError for settings that no printer could have."""
    divisors = [profile.layer_height - _THINNEST, profile.density]
    if isinstance(profile, FilamentProfile):
        divisors += [x for value in profile if isinstance(value, Pace) for x in value]
        divisors += [profile.small_loop_speed, profile.least_speed, profile.support_pitch]
        divisors.append(profile.jerk)
    if min(divisors) < _THINNEST / 10 or not all(0 <= x <= _LARGEST for x in as_numbers(profile)):
        raise ValueError("no printer has such settings")
    return profile


def rounded_spacing(width: float, layer_height: float) -> float:
    """PrusaSlicer and its descendants take a line to have round sides, which overlap."""
    return width - layer_height * (1 - math.pi / 4)


def move_seconds(length: float, speed: float, acceleration: float) -> float:
    """Return the time for a move from rest to rest."""
    peak = min(speed, math.sqrt(length * acceleration))
    return length / peak + peak / acceleration if length else 0


def _typical(speed: float) -> Pace:
    return Pace(rounded_spacing(0.45, 0.2), speed, 2500)


#: This is a printer of middling speed with a 0.4 mm nozzle, printing PLA in 0.2 mm layers.
TYPICAL_FILAMENT = FilamentProfile(
    layer_height=0.2,
    first_layer_height=0.2,
    walls=2,
    top_layers=5,
    bottom_layers=4,
    infill_density=0.15,
    is_infill_wavy=False,
    outer=_typical(80),
    inner=_typical(120),
    solid=_typical(120),
    top=_typical(80),
    infill=_typical(150),
    bridge=_typical(40),
    support=_typical(100),
    first_layer=_typical(35),
    travel=_typical(250),
    small_loop=0,
    small_loop_speed=80,
    jerk=9,
    retraction_seconds=0.15,
    layer_change_seconds=0.2,
    least_layer_seconds=8,
    least_speed=15,
    support_sine=math.sqrt(0.5),
    support_density=0.15,
    support_pitch=2.5,
    support_walls=0,
    interface_layers=2,
    is_support_on_bed_only=False,
    skirt_loops=0,
    skirt_distance=0,
    skirt_layers=0,
    brim_width=0,
    density=PLA_DENSITY,
)
TYPICAL_RESIN = ResinProfile()
