"""This copies objects out of a slicer's project as text, with their paint, modifiers and settings.

Only their ids change, so whatever else the slicer stored in them is kept without being understood.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from functools import cache
from io import BytesIO
from itertools import count
from typing import NamedTuple

from .._base.errors import InputError
from . import markup, slicers
from .archive import Archive
from .origin import Origin
from .threemf import find_root

_OBJECT = re.compile(r'(?s)<object\s[^>]*?(?<=\s)id="(\d+)"[^>]*(?<!/)>.*?</object>')
_COMPONENT = re.compile(r"<component\s[^>]*>")
#: These attributes point to things of the old file, which are not copied.
_OUTWARD = re.compile(r'\s(?:p:path|p:UUID|pid|pindex|p[123]|thumbnail|instances_count)="[^"]*"')
#: These are the prefixes that copied text may use. A project that takes it must declare them.
NAMESPACES = (
    ' xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06"'
    ' xmlns:BambuStudio="http://schemas.bambulab.com/package/2021"'
    ' xmlns:cura="http://software.ultimaker.com/xml/cura/3mf/2015/10"'
)
#: An item's tag fits in this many bytes.
_TAG = 2048


class Copy(NamedTuple):
    """`resources` has the object and its components. `settings` is the content of its entry."""

    number: int
    resources: str
    settings: str


def _attribute(tag: str, name: str) -> str:
    found = re.search(rf'\s{name}="([^"]*)"', tag)
    return found[1] if found else ""


class SourceObjects:
    """An item is the number of one of `origin.items`."""

    def __init__(self, origin: Origin) -> None:
        assert origin.content
        archive, self._origin = Archive(origin.content), origin
        self._root = Archive.key(find_root(archive))
        self._read = cache(archive.read)
        self._objects = cache(lambda name: _objects_in(self._read(name).decode(errors="replace")))
        lists = map(archive.read_text, (slicers.PRUSA_OBJECTS, slicers.BAMBU_OBJECTS))
        self._settings = _objects_in("".join(lists))
        #: These lie outside the objects, and so are not copied.
        self.made_for_one_pose = slicers.made_for_one_pose(archive)
        self._is_version_3 = bool(slicers.prusa3_project(archive))

    def name(self, item: int) -> str:
        """Return the name that its author gave it, or nothing."""
        number = self._number(item)
        listed = re.search(r'key="name" value="([^"]*)"', self._settings.get(number, ""))
        tag = self._objects(self._root).get(number, "").partition(">")[0]
        return html.unescape(listed[1] if listed else _attribute(tag, "name"))

    def can_copy(self, item: int) -> bool:
        return (
            self._origin.scale == 1 and not self._is_version_3 and bool(self.copy(item, count(1)))
        )

    def copy(self, item: int, ids: Iterator[int]) -> Copy | None:
        """Return an object under new ids, or None if its text is not as the slicers write it."""
        number, copied, texts = self._number(item), dict[tuple[str, str], int](), list[str]()

        def add(document: str, old: str) -> int:
            def renumbered(tag: re.Match[str]) -> str:
                within = Archive.key(_attribute(tag[0], "p:path") or document)
                new = add(within, _attribute(tag[0], "objectid"))
                return re.sub(r'objectid="\d+"', f'objectid="{new}"', tag[0])

            if (document, old) not in copied:
                text = _COMPONENT.sub(renumbered, self._objects(document)[old])
                copied[document, old] = new = next(ids)
                texts.append(_OUTWARD.sub("", re.sub(r'\sid="\d+"', f' id="{new}"', text, count=1)))
            return copied[document, old]

        try:
            new = add(self._root, number)
            # Bambu Studio lists a volume by the id of its mesh.
            parts = {old: own for (_, old), own in reversed(copied.items()) if own != new}
            settings = self._settings.get(number, "").partition(">")[2].removesuffix("</object>")
            settings = re.sub(r'<part id="(\d+)"', lambda x: f'<part id="{parts[x[1]]}"', settings)
            _require_well_formed("".join([*texts, settings]))
        except (KeyError, InputError):
            return None
        return Copy(new, "".join(texts), settings)

    def _number(self, item: int) -> str:
        """PrusaSlicer wraps a further copy of an object in one that has no settings."""
        offset = self._origin.items[item][0]
        tag = self._read(self._root)[offset : offset + _TAG].partition(b">")[0]
        number = _attribute(tag.decode(errors="replace"), "objectid")
        if self._settings and number not in self._settings:
            inner = _COMPONENT.findall(self._objects(self._root).get(number, ""))
            if len(inner) == 1 and not _attribute(inner[0], "transform"):
                return _attribute(inner[0], "objectid")
        return number


def _objects_in(text: str) -> dict[str, str]:
    return {found[1]: found[0] for found in _OBJECT.finditer(text)}


def _require_well_formed(text: str) -> None:
    document = f"<copy{NAMESPACES}>{text}</copy>".encode()
    parser = markup.new_parser(lambda name, attributes: None)
    parser.StartElementHandler = None
    markup.parse(parser, lambda: BytesIO(document), "a copy")
