"""This writes one plate as a project of PrusaSlicer 2. With no printer, it has no settings."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from ...io import slicers
from ..printer import Printer
from . import sheet
from .sheet import BRIM_WIDTH, Entry, Sheet, Triangles


def write(sheets: Sequence[Sheet], printer: Printer) -> bytes:
    ((entries, has_skirt),) = sheets
    ids, resources, items, listed = itertools.count(1), [], [], []
    for entry in entries:
        number, own, settings = sheet.resources_for(entry, ids)
        if isinstance(entry.body, Triangles):
            last = own.count("<triangle ") - 1
            name = sheet.setting("name", entry.name, "volume")
            settings = f'<volume firstid="0" lastid="{last}">\n{name}</volume>\n'
        settings = sheet.with_settings(settings, _switches(entry, printer), "object")
        resources.append(own)
        items.append(sheet.items_for(number, entry.matrices))
        count = len(entry.matrices)
        listed.append(f'<object id="{number}" instances_count="{count}">\n{settings}</object>\n')

    members = {slicers.PRUSA_OBJECTS: sheet.as_config("".join(listed))}
    if (print_settings := settings_of(printer)) is not None:
        if not has_skirt:
            print_settings = re.sub(rb"(?m)^; skirts = .*\n", b"", print_settings)
            print_settings += b"; skirts = 0\n"
        members[slicers.PRUSA_SETTINGS] = print_settings
    metadata = {"slic3rpe:Version3mf": "1"}
    return sheet.project_of_parts(metadata, "".join(resources), "".join(items), members)


def settings_of(printer: Printer) -> bytes | None:
    """A typical printer has none, and nor has one from PrusaSlicer 3, whose layout differs."""
    members, _ = sheet.members_of(printer)
    name = sheet.member_named(members, slicers.PRUSA_SETTINGS)
    return members[name].rstrip() + b"\n" if name else None


def _switches(entry: Entry, printer: Printer) -> dict[str, object]:
    own: dict[str, object] = {"name": entry.name}
    if printer.process == "resin":
        # A model with no need of supports has its own, and its own raft.
        return own | ({"supports_enable": 1} if entry.supports else _LEFT_ALONE)
    own |= {"support_material": int(entry.supports), "brim_width": BRIM_WIDTH * entry.brim}
    own |= {"support_material_auto": 1} if entry.supports else {}
    return own | ({"brim_type": "outer_only"} if entry.brim else {})


_LEFT_ALONE = {"supports_enable": 0, "pad_enable": 0}
