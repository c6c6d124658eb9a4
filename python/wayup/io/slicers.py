"""What PrusaSlicer, Bambu Studio, OrcaSlicer and Cura add to a 3MF file.

An object's placement is its build item's matrix alone. Volumes, paint, drain holes and connectors
are stored in the object's coordinates, and so follow it. Bambu's assembly view has placements of
its own, which do not affect printing.
"""

from __future__ import annotations

import re
from collections import defaultdict

from .archive import Archive

#: Attributes of a triangle, in PrusaSlicer's spelling and then in the others'.
SUPPORT_PAINTS = ("custom_supports", "paint_supports")
PAINTS = (
    *SUPPORT_PAINTS,
    *("custom_seam", "mmu_segmentation", "fuzzy_skin"),
    *("paint_seam", "paint_color", "paint_fuzzy_skin"),
)
_BLOCKER, _ESCAPE = 2, 3

#: An object with one of these set to true shapes how Cura prints the others, and is not a part.
CURA_MODIFIERS = tuple(
    f"cura:{kind}_mesh" for kind in ("anti_overhang", "infill", "cutting", "support")
)

_VOLUME_LISTS = ("Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config")
_SETTINGS = ("Metadata/Slic3r_PE.config", "Metadata/project_settings.config")
#: Members that were made for one pose, by a pattern in their names.
_FOR_ONE_POSE = {
    r"layer_heights_profile\.txt$": "variable layer heights",
    r"layer_config_ranges\.xml$": "height ranges",
    r"custom_gcode_per_\w+\.xml$": "pauses and colour changes",
    r"sla_support_points\.txt$": "support points",
    r"brim_\w*points\.txt$": "brim ears",
    r"\.gcode$": "sliced G-code",
}


def has_blocker(code: str) -> bool:
    """Whether any piece of a painted triangle blocks supports.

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


class Volumes:
    """The meshes that a slicer stores but does not print."""

    def __init__(self, archive: Archive) -> None:
        #: For an object: ranges of its triangles, each with whether it is negative.
        self.ranges: dict[int, dict[tuple[int, int], bool]] = defaultdict(dict)
        self._parts: dict[int, list[tuple[int, str]]] = defaultdict(list)
        self._object, self._range = -1, (0, -1)
        for name in _VOLUME_LISTS:
            if name in archive:
                archive.parse(name, self._visit)

    def modifiers(self, number: int, meshes: list[int]) -> dict[int, bool]:
        """The places of an object's unprinted components, each with whether it is negative.

        `meshes` are their ids. One mesh can serve several volumes, so they go by place if they can.
        """
        parts, found = self._parts[number], {}
        first_with = dict(reversed(parts))
        for place, mesh in enumerate(meshes):
            is_in_step = place < len(parts) and parts[place][0] == mesh
            kind = parts[place][1] if is_in_step else first_with.get(mesh, "")
            if kind not in ("", "normal_part"):
                found[place] = kind == "negative_part"
        return found

    def _visit(self, tag: str, attributes: dict[str, str]) -> None:
        key, value = attributes.get("key"), attributes.get("subtype") or attributes.get("value", "")
        if tag == "object":
            self._object = int(attributes["id"])
        elif tag == "volume":
            self._range = int(attributes["firstid"]), int(attributes["lastid"])
        elif tag == "part":
            self._parts[self._object].append((int(attributes["id"]), value))
        elif key == "volume_type" and value != "ModelPart":
            self.ranges[self._object][self._range] = value == "NegativeVolume"
        elif (key, value) == ("modifier", "1"):
            self.ranges[self._object].setdefault(self._range, False)


def extras(archive: Archive) -> list[str]:
    found = ["names and object settings"] * any(name in archive for name in _VOLUME_LISTS)
    return found + ["print settings"] * any(name in archive for name in _SETTINGS)


def made_for_one_pose(archive: Archive) -> list[str]:
    return [
        what
        for pattern, what in _FOR_ONE_POSE.items()
        if any(re.search(pattern, name) for name in archive.names)
    ]
