"""This writes plates as one project of Bambu Studio or OrcaSlicer."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator, Sequence
from typing import Any

from ...io import slicers
from ...io.threemf_copy import Copy
from ..printer import Printer, project_in
from ..slicers.bambu import plate_shift
from . import sheet
from .sheet import BRIM_WIDTH, Entry, Sheet, Triangles

MOST_PLATES = 36
#: Both slicers take a project's settings only from a program whose name starts so.
_PROGRAM, _ANY_VERSION = "BambuStudio-", "01.10.00.00"
_UNMOVED = "1 0 0 0 1 0 0 0 1 0 0 0"


def write(sheets: Sequence[Sheet], printer: Printer) -> bytes:
    members, program = sheet.members_of(printer)
    name = sheet.member_named(members, slicers.BAMBU_SETTINGS)
    assert name
    settings = json.loads(members[name].decode(errors="replace"))
    if not all(own.has_skirt for own in sheets):
        members[name] = json.dumps(_without_skirt(settings), indent=4).encode()

    size, ids, instances = (
        project_in(printer).plates[0].size,
        itertools.count(1),
        itertools.count(1),
    )
    resources, items, objects, plates = [], [], [], []
    for index, own in enumerate(sheets):
        plate = sheet.setting("plater_id", index + 1) + sheet.setting("locked", "false")
        for entry in own.entries:
            number, text, listed = _resources_for(entry, ids)
            listed = sheet.with_settings(listed, _switches(entry, settings))
            resources.append(text)
            objects.append(f'<object id="{number}">\n{listed}</object>\n')
            shift = plate_shift(size, index, len(sheets))
            items.append(sheet.items_for(number, entry.matrices, shift))
            for copy in range(len(entry.matrices)):
                keys = {"object_id": number, "instance_id": copy, "identify_id": next(instances)}
                inner = "".join(itertools.starmap(sheet.setting, keys.items()))
                plate += f"<model_instance>\n{inner}</model_instance>\n"
        plates.append(f"<plate>\n{plate}</plate>\n")

    members[slicers.BAMBU_OBJECTS] = sheet.as_config("".join(objects + plates))
    program = program if program.startswith(_PROGRAM) else _PROGRAM + _ANY_VERSION
    metadata = {"Application": program, "BambuStudio:3mfVersion": "1"}
    return sheet.project_of_parts(metadata, "".join(resources), "".join(items), members)


def _resources_for(entry: Entry, ids: Iterator[int]) -> Copy:
    """These slicers keep each mesh in an object of its own, as a component of what is placed."""
    mesh = sheet.resources_for(entry, ids)
    if not isinstance(entry.body, Triangles):
        return mesh
    number, component = next(ids), f'<component objectid="{mesh.number}" transform="{_UNMOVED}"/>'
    whole = f'<object id="{number}" type="model"><components>{component}</components></object>\n'
    name = sheet.setting("name", entry.name)
    part = f'<part id="{mesh.number}" subtype="normal_part">\n{name}</part>\n'
    return Copy(number, mesh.resources + whole, sheet.setting("extruder", 1) + part)


def _switches(entry: Entry, settings: dict[str, Any]) -> dict[str, object]:
    own: dict[str, object] = {"name": entry.name, "enable_support": int(entry.supports)}
    if entry.supports:  # Manual supports go only where they are painted.
        kind = str(settings.get("support_type", "normal(auto)"))
        own["support_type"] = kind.replace("manual", "auto")
    if entry.brim:
        return own | {"brim_type": "outer_only", "brim_width": BRIM_WIDTH}
    return own | {"brim_type": "no_brim"}


def _without_skirt(settings: dict[str, Any]) -> dict[str, Any]:
    """A setting that is not listed as changed is taken from the slicer's own preset."""
    changed, *others = settings.get("different_settings_to_system") or [""]
    listed = ";".join(sorted({*filter(None, str(changed).split(";")), "skirt_loops"}))
    return settings | {"skirt_loops": "0", "different_settings_to_system": [listed, *others]}
