"""This has what is read from any slicer's project, and the settings that the slicers share."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

import numpy as np

from ..._base.types import Floats
from ..plate import Plate, box_of, rectangle
from ..profile import Profile, checked

SLICERS = PRUSA, BAMBU, ORCA, CURA = "PrusaSlicer", "Bambu Studio", "OrcaSlicer", "Cura"

Settings = Mapping[str, Any]

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
#: No printer is over this many mm across.
LARGEST = 1e6
#: A first layer's lines are at most this many mm wide.
_WIDEST_LINE = 1
#: Above its first, a raft's layers are at least this fraction of the nozzle's diameter.
_RAFT_LAYER = 0.75


class Fixed(Enum):
    """This is something that an author did to a plate, which holds its objects as they lie."""

    LOCKED = "its plate is locked"
    FILAMENT_CHANGE = "its colours change by layer"
    PAUSE = "the print pauses at a set height"
    GCODE = "it has G-code for a set height"


#: PrusaSlicer and its descendants list G-code by height with these types, in this order.
CODE_TYPES = {
    "ColorChange": Fixed.FILAMENT_CHANGE,
    "PausePrint": Fixed.PAUSE,
    "ToolChange": Fixed.FILAMENT_CHANGE,
    "Template": Fixed.GCODE,
    "Custom": Fixed.GCODE,
}


@dataclass(frozen=True)
class Project:
    """This is what a slicer stored beside the model.

    Attributes:
        slicer: One of SLICERS, or None for a file that no slicer wrote.
        overhang_angle: The degrees from the vertical past which the slicer builds supports.
        fixed: What holds the objects of a plate as they lie, by the plate's number from 0.
        unread: In words, what could matter to a pose and was not read.
        profile: Its print settings, if they could be read.
        printer: The printer's name, if it has one.
        is_vase: Whether it prints in one spiral, and so only one object at a time.
    """

    slicer: str | None = None
    plates: tuple[Plate, ...] = ()
    overhang_angle: float | None = None
    is_resin: bool = False
    fixed: Mapping[int, Fixed] = field(default_factory=dict)
    unread: tuple[str, ...] = ()
    profile: Profile | None = None
    printer: str = ""
    is_vase: bool = False


def with_profile(project: Project, read: Callable[[Settings], Profile], own: Settings) -> Project:
    """Return the project with its print settings. If those are damaged, its bed still counts."""
    if not project.plates:
        return project
    try:
        return replace(project, profile=checked(read(own)))
    except (ValueError, ArithmeticError):
        return replace(project, unread=(*project.unread, "its print settings"))


def numbers(value: object) -> list[float]:
    found = [float(word) for word in re.findall(NUMBER, str(value))]
    if any(abs(x) > LARGEST for x in found):
        raise ValueError("no printer has such a setting")
    return found


def first(settings: Settings, key: str, default: float) -> float:
    value = settings.get(key)
    return float(value) if isinstance(value, bool) else next(iter(numbers(value)), default)


def points(value: object) -> Floats:
    return np.reshape(numbers(value), (-1, 2))


def tower(x: float, y: float, width: float, degrees: float) -> Floats:
    """Its depth is known only after slicing, so it is taken as square."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return box_of(rectangle(np.zeros(2), np.full(2, width)) @ [[c, s], [-s, c]] + [x, y])[None]


def skirt(loops: float, distance: float) -> float:
    return distance + loops * _WIDEST_LINE if loops > 0 else 0


def raft_height(settings: Settings, objects: str, first_layer: float) -> float:
    """Return how far a raft lifts a part. `objects` is the XML in which some may have their own."""
    own = re.findall(r'key="raft_layers" value="(\d+)"', objects)
    layers = max([first(settings, "raft_layers", 0), *numbers(own)])
    if layers < 1:
        return 0
    layer = first(settings, "layer_height", 0.2)
    others = max(layer, _RAFT_LAYER * first(settings, "nozzle_diameter", 0.4))
    return first_layer + (layers - 1) * others + first(settings, "raft_contact_distance", 0.1)


def from_the_vertical(threshold: float) -> float | None:
    """Convert a threshold that is measured from the horizontal.

    One of 0 leaves it to the slicer.
    """
    return 90 - threshold if 0 < threshold <= 90 else None


def codes_by_plate(xml: str, plate_tag: str, first_number: int) -> dict[int, Fixed]:
    """Read a list of G-code by height. `plate_tag` starts a plate's codes, and has its number."""
    found: dict[int, Fixed] = {}
    plate, kinds = 0, dict(enumerate(CODE_TYPES.values()))
    for tag, attributes in re.findall(rf"<({plate_tag}|code|layer)(\s[^>]*)", xml):
        own = dict(re.findall(r'(\w+)="([^"]*)', attributes))
        if tag == plate_tag:
            plate = int(first(own, "bed_idx", first(own, "id", first_number))) - first_number
        else:
            found.setdefault(plate, kinds.get(int(first(own, "type", -1)), Fixed.GCODE))
    return found
