"""This module reads what PrusaSlicer, Bambu Studio, OrcaSlicer and Cura add to a 3MF file.

An object's placement is its build item's matrix alone. Volumes, paint, drain holes and connectors
are stored in the object's coordinates, and so follow it. Bambu's assembly view has placements of
its own, which do not affect printing.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from .._base.errors import InputError
from .archive import Archive

#: These are attributes of a triangle, in PrusaSlicer's spelling and then in the others'.
SUPPORT_PAINTS = ("custom_supports", "paint_supports")
COLOUR_PAINTS = ("mmu_segmentation", "paint_color")
PAINTS = (
    *SUPPORT_PAINTS,
    *COLOUR_PAINTS,
    *("custom_seam", "paint_seam"),
    *("fuzzy_skin", "paint_fuzzy_skin"),
)
_BLOCKER, _ESCAPE = 2, 3
#: It stands for the filaments of a triangle that has several. No printer has so many.
_MIXED = 255

#: An object with one of these set to true shapes how Cura prints the others, and is not a part.
CURA_MODIFIERS = tuple(
    f"cura:{kind}_mesh" for kind in ("anti_overhang", "infill", "cutting", "support")
)

CURA_EXTRUDER = "cura:extruder_nr"

PRUSA_OBJECTS, BAMBU_OBJECTS = "Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"
PRUSA_SETTINGS, BAMBU_SETTINGS = "Metadata/Slic3r_PE.config", "Metadata/project_settings.config"
#: PrusaSlicer 3 keeps both its objects and its settings here.
_PRUSA_3 = "Metadata/PrusaSlicer3_project.json"
_VOLUME_LISTS = (PRUSA_OBJECTS, BAMBU_OBJECTS)
#: These members picture the plates, or give the boxes of the objects in those pictures.
_THUMBNAIL = r"(?:metadata|thumbnails)/(?:thumbnail|(?:plate|top|pick)_\w+)\.(?:png|jpe?g)"
_THUMBNAIL += r"|metadata/plate_\d+\.json"
#: A member whose name matches one of these was made for one pose.
_FOR_ONE_POSE = {
    r"layer_heights_profile\.txt$": "variable layer heights",
    r"layer_config_ranges\.xml$": "height ranges",
    r"custom_gcode_per_\w+\.xml$": "pauses and colour changes",
    r"sla_support_points\.txt$": "support points",
    r"brim_\w*points\.txt$": "brim ears",
    r"\.gcode$": "sliced G-code",
}
_CUSTOM_CODE = r"<(?:code|layer)\s"


def has_blocker(code: str) -> bool:
    """Say whether any piece of a painted triangle blocks supports.

    The hexadecimal digits run backwards. In each, the low two bits count the sides that are split.
    If none is, the high two are the state, and state 3 means that the next digit goes on with it.
    """
    digits = (int(digit, 16) for digit in reversed(code.strip()))
    for digit in digits:
        if digit == _BLOCKER << 2:
            return True
        if digit == _ESCAPE << 2:
            next(digits, None)
    return False


def painted_filament(code: str) -> int:
    """Counted from 0. The digits are as for a blocker, and the state counts filaments from 1."""
    *rest, first = (int(digit, 16) for digit in code.strip())
    if first & 0b11:
        return _MIXED
    return min(max((first >> 2) + sum(rest) - 1, 0), _MIXED)


def as_filament(text: str, first: int) -> int | None:
    """Return a filament counted from 0, where the slicer counts from `first`, or None if the text
    names none.
    """
    number = int(text) - first if re.fullmatch(r"[0-9]{1,2}", text.strip()) else -1
    return number if number >= 0 else None


@dataclass
class Volume:
    """A volume is one of an object's meshes: a range of its triangles, or else one of its
    components.
    """

    triangles: slice | None = None
    component: int | None = None
    is_printed: bool = True
    is_negative: bool = False
    filament: int | None = None


class Volumes:
    """This is what a slicer's project says of the meshes of each object."""

    def __init__(self, archive: Archive) -> None:
        self.filaments: dict[int, int | None] = {}  #: These are the filaments of whole objects.
        self._volumes: dict[int, list[Volume]] = defaultdict(list)
        self._object = -1
        for name in _VOLUME_LISTS:
            if name in archive:
                archive.parse(name, self._visit)
        try:
            for listed in prusa3_project(archive).get("objects", ()):
                self._add_from_prusa3(listed)
        except (TypeError, LookupError, AttributeError, ValueError):
            raise InputError(f"its {_PRUSA_3} is in a layout that wayup does not know") from None

    def _add_from_prusa3(self, listed: dict[str, Any]) -> None:
        def filament(owner: dict[str, Any], key: str) -> int | None:
            return as_filament(str((owner.get(key) or {}).get("extruder")), 1)

        number = int(listed["id"])
        if self._volumes[number]:  # An exporter has listed it for several slicers.
            return
        self.filaments[number] = filament(listed, "object_settings")
        for own in listed.get("volumes", ()):
            kind = own.get("type", "ModelPart")
            roles = kind == "ModelPart", kind == "NegativeVolume"
            volume = Volume(None, int(own["id"]), *roles, filament(own, "volume_settings"))
            self._volumes[number].append(volume)

    def lists(self, number: int) -> bool:
        return bool(self._volumes[number])

    def ranges(self, number: int) -> list[tuple[slice, Volume]]:
        return [(x.triangles, x) for x in self._volumes[number] if x.triangles is not None]

    def components(self, number: int, meshes: list[int]) -> list[Volume]:
        """Return a volume for each of an object's components, of which `meshes` are the ids.

        One mesh can serve several volumes, so they go by place if they can.
        """
        parts = [x for x in self._volumes[number] if x.component is not None]
        first_with = {part.component: part for part in reversed(parts)}
        return [
            parts[place]
            if place < len(parts) and parts[place].component == mesh
            else first_with.get(mesh, Volume())
            for place, mesh in enumerate(meshes)
        ]

    def _visit(self, tag: str, attributes: dict[str, str]) -> None:
        key, value = attributes.get("key"), attributes.get("value", "")
        volumes = self._volumes[self._object]
        if tag in ("object", "plate"):
            self._object = int(attributes["id"]) if tag == "object" else -1
        elif tag == "volume":
            first, last = int(attributes["firstid"]), int(attributes["lastid"])
            volumes.append(Volume(triangles=slice(max(first, 0), max(last + 1, 0))))
        elif tag == "part":
            kind = attributes.get("subtype") or "normal_part"
            roles = kind == "normal_part", kind == "negative_part"
            volumes.append(Volume(None, int(attributes["id"]), *roles))
        elif key == "extruder" and (not volumes or attributes.get("type") == "object"):
            self.filaments[self._object] = as_filament(value, 1)
        elif key == "extruder":
            volumes[-1].filament = as_filament(value, 1)
        elif volumes and key == "volume_type" and value != "ModelPart":
            volumes[-1].is_printed, volumes[-1].is_negative = False, value == "NegativeVolume"
        elif volumes and (key, value) == ("modifier", "1"):
            volumes[-1].is_printed = False


def prusa3_project(archive: Archive) -> dict[str, Any]:
    """It says which volumes are solid, so a damaged one is an error."""
    if _PRUSA_3 not in archive:
        return {}
    try:
        return dict(json.loads(archive.read_text(_PRUSA_3)))
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"its {_PRUSA_3} is damaged") from None


def prusa_settings(archive: Archive) -> dict[str, str]:
    return dict(re.findall(r"(?m)^;?[ \t]*(\w+) = ([^\r\n]*)", archive.read_text(PRUSA_SETTINGS)))


def is_hollowed(archive: Archive) -> bool:
    """Say whether PrusaSlicer is to hollow any object of a resin project."""
    is_own = 'key="hollowing_enable" value="1"' in archive.read_text(PRUSA_OBJECTS)
    return is_own or prusa_settings(archive).get("hollowing_enable") == "1"


def thumbnails(archive: Archive) -> list[str]:
    return [name for name in archive.names if re.fullmatch(_THUMBNAIL, name)]


def extras(archive: Archive) -> list[str]:
    members = {
        "names and object settings": (*_VOLUME_LISTS, _PRUSA_3),
        "print settings": (PRUSA_SETTINGS, BAMBU_SETTINGS, _PRUSA_3),
    }
    return [what for what, names in members.items() if any(name in archive for name in names)]


def made_for_one_pose(archive: Archive) -> list[str]:
    return [
        what
        for pattern, what in _FOR_ONE_POSE.items()
        if any(re.search(pattern, name) and _is_in_use(archive, name) for name in archive.names)
    ]


def _is_in_use(archive: Archive, name: str) -> bool:
    """Slicers also write a list of custom G-code when there is nothing in it."""
    return "custom_gcode" not in name or bool(re.search(_CUSTOM_CODE, archive.read_text(name)))
