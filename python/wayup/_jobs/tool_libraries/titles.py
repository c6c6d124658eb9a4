"""This module tells what a column of a tool table holds, from its title."""

from __future__ import annotations

import re
from typing import NamedTuple

from .quantities import unit_named

#: These are the titles of each field. The order of their words does not matter. A bare "Length" is
#: the stick-out only if no other column is.
_TITLES = {
    "diameter": "diameter, d, d1, dc, cutting diameter, cut diameter, mill diameter, "
    "flute diameter, nominal diameter",
    "bare_length": "length, l",
    "length": "stick out, stickout, stick out length, stickout length, body length, lb, lbh, ooh, "
    "length below holder, out holder, length out holder, projection, projection length, "
    "protrusion, overhang, overhang length, exposed length, extension",
    "total": "oal, overall, overall length, total length",
    "holder": "holder, holder diameter, holder width, holder size, holder nose diameter, "
    "toolholder, toolholder diameter, nut, nut diameter, collet nut, collet nut diameter, "
    "holder nut diameter, chuck diameter, collet chuck diameter",
    "flute": "flute, flute length, loc, lcf, cut length, cutting length, cutting edge length, "
    "cutting edge height, apmx",
    "shank": "shank, shank diameter, shank size, shaft, shaft diameter, sfdm, dcon",
    "neck": "neck length, reach, reach length, overall reach, shoulder length, lbs, "
    "length below shank",
    "neck_diameter": "neck diameter, shoulder diameter",
    "corner_radius": "corner radius, corner, cr, re, nose radius, tip radius, end radius",
    "tip_angle": "tip angle, point angle, included angle, angle, sig",
    "half_angle": "taper angle, half angle, angle per side",
    "type": "type, kind, shape, style",
    "name": "name, label",
    "description": "description",
    "unit": "unit, units, uom",
}
_FIELDS = {
    frozenset(title.split()): field
    for field, titles in _TITLES.items()
    for title in titles.split(",")
}
_ABBREVIATIONS = {
    **dict.fromkeys(("dia", "diam", "od"), "diameter"),
    **dict.fromkeys(("len", "lg", "lgth"), "length"),
    **dict.fromkeys(("rad", "r"), "radius"),
    "desc": "description",
}
#: These words add nothing to a title.
_FILLERS = {"tool", "cutter", "bit", "of", "the", "max", "deg", "degrees"}
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]?")
#: Fusion's export puts its own name for a column in brackets, as in "Type (tool_type)".
_FUSION_NAME = re.compile(r"[a-z]+_\w+")


class Column(NamedTuple):
    title: str
    field: str | None
    unit: str


def column_titled(title: str) -> Column:
    """Return what a column holds, and the unit that its title states.

    >>> column_titled("Holder Ø [in.]")
    Column(title='Holder Ø [in.]', field='holder', unit='in')
    """
    remarks = [remark.strip() for remark in _BRACKETED.findall(title)]
    units = [unit for remark in remarks if (unit := unit_named(remark))]
    remarks = [remark for remark in remarks if not unit_named(remark)]
    words = _words(_BRACKETED.sub(" ", title))
    if len(words) > 1 and (unit := unit_named(words[-1])):
        units.append(unit)
        words = words[:-2] if words[-2] == "in" else words[:-1]

    if remarks and _FUSION_NAME.fullmatch(remarks[-1]):
        readings = [_words(remarks[-1])]
    else:
        # A remark may narrow the title, as in "Length (overall)", or say it in other words.
        readings = [words + _words(" ".join(remarks)), *map(_words, remarks), words]
    fields = (_FIELDS.get(frozenset(reading) - _FILLERS) for reading in readings)
    field = next(filter(None, fields), "description" if words == ["tool"] else None)
    return Column(" ".join(title.split()), field, units[0] if units else "")


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub("[Øø⌀Φφ]", " diameter ", text))
    words = re.findall(r'[^\W_]+|["#]', spaced.lower())
    return [_ABBREVIATIONS.get(word, word) for word in words]
