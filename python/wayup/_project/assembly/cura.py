"""This writes one plate as a project of Cura, which has one kind of adhesion for a whole plate."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence

from ..printer import Printer
from ..slicers.cura import SCRIPTS
from . import sheet
from .sheet import BRIM_WIDTH, Sheet

_SUPPORT = re.compile(r'(?s)<metadata name="(?:cura:)?support_enable".*?</metadata>')
_SCRIPTS = re.compile(r"(?m)^post_processing_scripts = .*\n(?:[ \t].*\n)*")


def write(sheets: Sequence[Sheet], printer: Printer) -> bytes:
    ((entries, has_skirt),) = sheets
    ids, resources, items = itertools.count(1), [], []
    for entry in entries:
        number, own, _ = sheet.resources_for(entry, ids)
        resources.append(_with_supports(own, entry.supports))
        items.append(sheet.items_for(number, entry.matrices))

    members, program = sheet.members_of(printer)
    texts = {name: x.decode(errors="replace") for name, x in members.items() if name[-4:] == ".cfg"}
    changes: dict[str, object] = {} if has_skirt else {"adhesion_type": "none"}
    if any(entry.brim for entry in entries) and "adhesion_type = raft" not in "".join(
        texts.values()
    ):
        changes = {"adhesion_type": "brim", "brim_width": BRIM_WIDTH}
    members |= {name: text.encode() for name, text in _changed(texts, changes).items()}
    metadata = {"Application": program or "Ultimaker Cura"}
    return sheet.project_of_parts(metadata, "".join(resources), "".join(items), members)


def _with_supports(resources: str, has_supports: bool) -> str:
    """Set the switch on each object that has a mesh, since Cura slices no group as a whole."""
    switch = (
        f'<metadata name="cura:support_enable" preserve="true" type="xs:string">{has_supports}'
        "</metadata>"
    )

    def switched(found: re.Match[str]) -> str:
        text = _SUPPORT.sub("", found[0])
        if "<mesh" not in text or re.search(r'_mesh"[^>]*>\s*True', text):
            return found[0]
        if "<metadatagroup>" in text:
            return text.replace("<metadatagroup>", f"<metadatagroup>{switch}", 1)
        return text.replace("<mesh", f"<metadatagroup>{switch}</metadatagroup><mesh", 1)

    return re.sub(r"(?s)<object\s.*?</object>", switched, resources)


def _changed(texts: Mapping[str, str], changes: Mapping[str, object]) -> dict[str, str]:
    """Return the printer's stack and its user's settings, with the changes among those.

    Scripts that act at a height were for the printer's own model, and so are left out.
    """
    found = {}
    for name, text in texts.items():
        if not re.search(r"(?m)^type = machine\s*$", text):
            continue
        has_heights = any(f"[{x}" in own for own in _SCRIPTS.findall(text) for x in SCRIPTS)
        found[name] = _SCRIPTS.sub("", text) if has_heights else text
        topmost = re.search(r"(?m)^0 = ([^\r\n]+)", text)
        user = topmost and sheet.member_named(texts, f"Cura/{topmost[1]}.inst.cfg")
        if user and changes:
            kept = re.sub(rf"(?m)^(?:{'|'.join(changes)}) = .*\n?", "", texts[user])
            head, _, rest = kept.partition("[values]")
            lines = "".join(f"\n{key} = {value}" for key, value in changes.items())
            found[user] = f"{head}[values]{lines}{rest}"
    return found
