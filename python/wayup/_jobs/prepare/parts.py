"""This reads a model file as the parts that are printed, each with a name and its copies."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ... import io
from ..._base.errors import WayupError, note_of
from ..._base.notes import Note
from ..._base.wording import counted
from ..._mesh.load import joined, read_meshes
from ..._mesh.mesh import Mesh, shape_of
from ..._mesh.printed import SPECK
from ..._project.objects import rotated_together
from ...io.threemf_copy import SourceObjects
from .sources import Source

#: Two items are copies of one object if their matrices agree to this many decimals.
_DECIMALS = 5
_TOUCHING = Note("kept-together", "its objects touch, so they stay together")


@dataclass(frozen=True)
class Part:
    """A part has either a `mesh` or an `error`.

    Attributes:
        items: The items of a 3MF file that it is made of, of which `objects` has the text.
        copies: How many of it the file has.
    """

    name: str
    file: str
    mesh: Mesh | None = None
    error: Note | None = None
    notes: tuple[Note, ...] = ()
    copies: int = 1
    items: list[int] = field(default_factory=list)
    objects: SourceObjects | None = None

    @property
    def names(self) -> list[str]:
        """An option may call it by any of these."""
        return [self.name, Path(self.file).stem, Path(self.file).name, self.file]


def parts_in(source: Source, unit: str | None, *, is_split: bool) -> list[Part]:
    whole = Part(Path(source.path).stem, source.path, source.mesh, source.error)
    if source.mesh or source.error:
        return [whole]
    try:
        meshes = read_meshes(source.path, source.data, unit, split=is_split)
        with io.naming(source.path):
            return _parts_of(whole, meshes)
    except WayupError as error:
        return [replace(whole, error=note_of(error))]


def _parts_of(whole: Part, meshes: list[Mesh]) -> list[Part]:
    origin = shape_of(meshes[0]).repaired.origin
    objects = SourceObjects(origin) if origin.items and len(origin.items) == len(meshes) else None
    found: dict[object, Part] = {}
    for group in (group.tolist() for group in rotated_together(meshes)):
        key: object = group[0]
        if objects and len(group) == 1:
            matrix = origin.items[group[0]][1][:3, :3]
            size_and_tilt = np.append(matrix.T @ matrix, [*matrix[2], np.linalg.det(matrix)])
            key = origin.instances[group[0]], tuple(size_and_tilt.round(_DECIMALS))
        if key in found:
            found[key] = replace(found[key], copies=found[key].copies + 1)
            continue
        mesh = joined([meshes[n] for n in group]) if len(group) > 1 else meshes[group[0]]
        notes = (_TOUCHING,) if len(group) > 1 else ()
        found[key] = replace(whole, mesh=mesh, notes=notes, items=group, objects=objects)

    first, *rest = _without_specks(list(found.values()))
    if not rest:
        return [first]
    if not objects:
        text = f"its file has {len(rest) + 1:,} separate bodies, and each was posed on its own"
        note = Note("several-objects", text, option="whole", purpose="to keep them as they are")
        first = replace(first, notes=(*first.notes, note))
    return [_named(part, number) for number, part in enumerate([first, *rest], 1)]


def _without_specks(parts: list[Part]) -> list[Part]:
    kept = [x for x in parts if x.mesh and shape_of(x.mesh).extents.max() >= SPECK] or parts
    if len(kept) == len(parts):
        return parts
    note = Note("debris", f"left out {counted(len(parts) - len(kept), 'loose speck')} of its file")
    return [replace(kept[0], notes=(*kept[0].notes, note)), *kept[1:]]


def _named(part: Part, number: int) -> Part:
    own = part.objects.name(part.items[0]).strip() if part.objects else ""
    if Path(own).suffix.lower() in io.MESH_SUFFIXES:
        own = own.rpartition(".")[0]
    return replace(part, name=own or f"{part.name}-part{number}")


def named_apart(parts: list[Part]) -> list[Part]:
    """Number the parts that share a name, with numbers that no other part has in its own."""
    taken, counts, found = {part.name.casefold() for part in parts}, Counter[str](), []
    for part in parts:
        name, key = part.name, part.name.casefold()
        counts[key] += 1
        while counts[key] > 1 and (name := f"{part.name}-{counts[key]}").casefold() in taken:
            counts[key] += 1
        taken.add(name.casefold())
        found.append(replace(part, name=name))
    return found
