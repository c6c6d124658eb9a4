"""This has what every slicer's writer takes, and the parts of a 3MF file that they share."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.types import Floats, Ints
from ..._base.wording import printable
from ...io.archive import Archive
from ...io.threemf import ROOT, as_document, mesh_element, package_of, transform_text
from ...io.threemf_copy import NAMESPACES, Copy, SourceObjects
from ..printer import Printer, content_of

#: A brim that wayup switches on is this many mm wide.
BRIM_WIDTH = 5


class Triangles(NamedTuple):
    """They are centred on their box, since Cura misplaces any others."""

    vertices: Floats
    faces: Ints


class Native(NamedTuple):
    """This is an item of a project from the same slicer, which is copied as it is."""

    objects: SourceObjects
    item: int


@dataclass(frozen=True)
class Entry:
    """This is one object of a project. It has a matrix for each of its copies on the plate."""

    name: str
    body: Triangles | Native
    matrices: list[Floats]
    supports: bool
    brim: bool


class Sheet(NamedTuple):
    """This is one plate."""

    entries: list[Entry]
    has_skirt: bool


def resources_for(entry: Entry, ids: Iterator[int]) -> Copy:
    if isinstance(entry.body, Native):
        copy = entry.body.objects.copy(entry.body.item, ids)
        assert copy, "only an object that can be copied is made a Native"
        return copy
    number = next(ids)
    head = f'<object id="{number}" name="{escaped(entry.name)}" type="model">'
    return Copy(number, f"{head}{mesh_element(*entry.body)}</object>\n", "")


def items_for(number: int, matrices: Sequence[Floats], shift: Floats | None = None) -> str:
    offset = np.zeros((4, 4))
    offset[:2, 3] = 0 if shift is None else shift
    texts = (transform_text(matrix + offset) for matrix in matrices)
    return "".join(f'<item objectid="{number}" transform="{x}" printable="1"/>\n' for x in texts)


def with_settings(settings: str, own: Mapping[str, object], kind: str = "") -> str:
    """Return the content of an object's entry, with these values in place of any that it had."""
    keys = "|".join(own)
    head, *volumes = re.split(r"(?=<(?:volume|part)\s)", settings, maxsplit=1)
    head = re.sub(rf'<metadata\s[^>]*key="(?:{keys})"[^>]*/>', "", head)
    return "".join([*(setting(key, value, kind) for key, value in own.items()), head, *volumes])


def setting(key: str, value: object, kind: str = "") -> str:
    typed = kind and f' type="{kind}"'
    return f'<metadata{typed} key="{key}" value="{escaped(str(value))}"/>\n'


def escaped(text: str) -> str:
    return html.escape(printable(text))


def members_of(printer: Printer) -> tuple[dict[str, bytes], str]:
    """Return the files of a printer's settings, and the program that its project names."""
    if not (content := content_of(printer)):
        return {}, ""
    archive = Archive(content)
    members = {name: archive.read(name) for name in archive.spellings}
    head = members.pop(ROOT, b"").decode(errors="replace")
    program = re.search(r'name="Application"[^>]*>([\w .+-]*)<', head)
    return members, program[1] if program else ""


def member_named(members: Iterable[str], name: str) -> str | None:
    return next((own for own in members if Archive.key(own) == Archive.key(name)), None)


def as_config(content: str) -> bytes:
    return as_document(f"<config>\n{content}</config>")


def project_of_parts(
    metadata: Mapping[str, str], resources: str, items: str, members: Mapping[str, bytes]
) -> bytes:
    head = "".join(f'<metadata name="{key}">{x}</metadata>\n' for key, x in metadata.items())
    model = f"\n{head}<resources>\n{resources}</resources>\n<build>\n{items}</build>\n"
    return package_of(model, NAMESPACES, members)
