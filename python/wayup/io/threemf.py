"""This module reads and writes 3MF, with the production extension and slicers' projects."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from .._base.errors import InputError
from .._base.marks import BLOCKED, FILAMENT, Marks
from .._base.notes import Note
from .._base.types import Floats, Ints
from .._base.wording import counted
from . import drain_holes, slicers
from .archive import Archive, zipped
from .geometry import NEGATIVE_VOLUMES, Geometry, cut_by, join, left_out_notes
from .origin import Origin
from .scene import Piece, Placement, flatten
from .threemf_model import Model, Object

_CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
ROOT = "3D/3dmodel.model"
#: A zero or a one keeps this many digits through a few products of rotations.
_DIGITS = 13

#: An object goes by its document and its id.
_Name = tuple[str, int]
_Ranges = list[tuple[slice, slicers.Volume]]


class _Package:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self.root = Model(archive, find_root(archive))
        self.models = {self.root.name: self.root}
        self.volumes = slicers.Volumes(archive)
        self.left_out, self.has_negative = 0, False
        holes = drain_holes.read(archive)
        meshes = (number for number, found in self.root.objects.items() if len(found.corners))
        self.holes = {number: holes[n] for n, number in enumerate(meshes, 1) if holes.get(n)}

    def copied_object(self, key: _Name) -> _Name:
        """Return the object that an item is a copy of.

        PrusaSlicer wraps a further copy in an object of its own, with no settings and one
        component.
        """
        found = self.models[key[0]].objects[key[1]]
        is_wrapper = len(found.components) == 1 and not len(found.corners)
        return found.components[0][0] if is_wrapper and not self.volumes.lists(key[1]) else key

    def _model_with(self, name: str, number: int) -> Model:
        model = self.models[name] = self.models.get(name) or Model(self._archive, name)
        if number not in model.objects:
            raise InputError(f"it refers to object {number}, which {name} lacks")
        return model

    def _volumes_of(self, name: str, number: int) -> tuple[_Ranges, list[slicers.Volume]]:
        """Return the volumes that are ranges of an object's triangles, and a volume for each of its
        components.
        """
        meshes = [mesh for (_, mesh), _ in self.models[name].objects[number].components]
        if name != self.root.name:
            return [], [slicers.Volume() for _ in meshes]
        return self.volumes.ranges(number), self.volumes.components(number, meshes)

    def expand(self, key: tuple[_Name, int]) -> tuple[list[Piece], list[Placement]]:
        """Return an object's printed triangles and components.

        The key also has its parent's filament.
        """
        (name, number), inherited = key
        model = self._model_with(name, number)
        found = model.objects[number]
        if found.unread:
            raise InputError(f"it uses the 3MF extension for {found.unread}; export a plain mesh")
        ranges, components = self._volumes_of(name, number)
        volumes = [*(volume for _, volume in ranges), *components]
        self.left_out += sum(not x.is_printed for x in volumes) + (not found.is_part)
        self.has_negative |= any(x.is_negative for x in volumes)
        if not found.is_part:
            return [], []

        listed = self.volumes.filaments.get(number) if model is self.root else None
        filament = next(x for x in (listed, found.filament, inherited) if x is not None)
        children = [
            ((child, filament if volume.filament is None else volume.filament), matrix)
            for volume, (child, matrix) in zip(components, found.components, strict=True)
            if volume.is_printed
        ]
        points, faces = _arrays(found, model.scale)
        whole = Piece(points, faces, marks=_marks(found, ranges, filament))
        printed = np.ones(len(faces), dtype=bool)
        for triangles, volume in ranges:
            printed[triangles] &= volume.is_printed
        if printed.all():
            return [whole] if len(faces) else [], children
        kept = Geometry(points, faces, marks=whole.marks).select(np.flatnonzero(printed))
        return [Piece(np.asarray(kept.points), kept.indexed(), kept.source, kept.marks)], children

    def expand_negative(self, key: tuple[_Name, bool]) -> tuple[list[Piece], list[Placement]]:
        """Return an object's negative volumes.

        The key also says whether the object is itself one.
        """
        (name, number), is_negative = key
        model = self._model_with(name, number)
        found, (ranges, components) = model.objects[number], self._volumes_of(name, number)
        children = [
            ((child, is_negative or volume.is_negative), matrix)
            for volume, (child, matrix) in zip(components, found.components, strict=True)
        ]
        points, faces = _arrays(found, model.scale)
        own = [faces[triangles] for triangles, volume in ranges if volume.is_negative]
        pieces = [Piece(points, some) for some in ([faces] if is_negative else own)]
        return pieces + (self.holes.get(number, []) if model is self.root else []), children


def _arrays(found: Object, scale: float) -> tuple[Floats, Ints]:
    points = np.array(found.coordinates, dtype=np.float64).reshape(-1, 3) * scale
    return points, np.array(found.corners, dtype=np.int64).reshape(-1, 3)


def _marks(found: Object, ranges: _Ranges, filament: int) -> Marks:
    count = len(found.corners) // 3
    blocked, filaments = np.zeros(count, dtype=bool), np.full(count, filament, dtype=np.uint8)
    blocked[found.blocked] = True
    for triangles, volume in ranges:
        if volume.filament is not None:
            filaments[triangles] = volume.filament
    filaments[list(found.painted)] = list(found.painted.values())
    return {name: x for name, x in {BLOCKED: blocked, FILAMENT: filaments}.items() if x.any()}


def read(data: bytes) -> list[Geometry]:
    archive = Archive(data)
    package = _Package(archive)
    items = [item for item in package.root.items if item.is_printed]
    unprinted = len(package.root.items) - len(items)
    if unprinted and not items:
        raise InputError("every object in it is marked as not printable")
    placed = flatten([((item.key, 0), item.matrix) for item in items], package.expand)

    notes = list(left_out_notes(package.left_out, has_negative=package.has_negative))
    extras = [extra for model in package.models.values() for extra in model.extras]
    if package.left_out:
        extras.append(NEGATIVE_VOLUMES if package.has_negative else "modifiers")
    if unprinted:
        count = counted(unprinted, "item")
        notes.append(Note("left-out", f"left out {count} marked as not printable"))
        extras.append("objects that are not printed")
    if package.holes:
        extras.append(NEGATIVE_VOLUMES)
    built = [item for item, pieces in zip(items, placed, strict=True) if pieces]
    copied = [package.copied_object(item.key) for item in built]
    numbers = {key: number for number, key in enumerate(copied)}
    origin = Origin(
        extras=tuple(dict.fromkeys(extras + slicers.extras(archive))),
        has_unit=True,
        scale=package.root.scale,
        content=data,
        items=tuple((item.offset, item.matrix) for item in built),
        instances=tuple(numbers[key] for key in copied),
    )
    parts = [
        replace(join(pieces), notes=tuple(notes), origin=origin) for pieces in placed if pieces
    ]
    if not (package.has_negative or package.holes):
        return parts
    roots = [((item.key, False), item.matrix) for item in built]
    negatives = flatten(roots, package.expand_negative, may_be_empty=True)
    return [
        cut_by(part, own, key)
        for key, (part, own) in enumerate(zip(parts, negatives, strict=True), 1)
    ]


def find_root(archive: Archive) -> str:
    targets = []

    def visit(_: str, attributes: dict[str, str]) -> None:
        if attributes.get("Type", "").endswith("/3dmodel"):
            targets.append(attributes["Target"])

    if "_rels/.rels" in archive:
        archive.parse("_rels/.rels", visit)
    return targets[0] if targets else ROOT


def write(vertices: Floats, faces: Ints) -> bytes:
    return write_objects([(vertices, faces)])


def write_objects(meshes: Sequence[tuple[Floats, Ints]]) -> bytes:
    objects = "".join(
        f'<object id="{number}" type="model">{mesh_element(*mesh)}</object>'
        for number, mesh in enumerate(meshes, 1)
    )
    items = "".join(f'<item objectid="{number + 1}"/>' for number in range(len(meshes)))
    return package_of(f"<resources>{objects}</resources><build>{items}</build>")


def package_of(
    model: str, attributes: str = "", others: Mapping[str, bytes] | None = None
) -> bytes:
    """Return a 3MF file, from the content of its model's element and any other members."""
    package = "http://schemas.openxmlformats.org/package/2006"
    documents = {
        "[Content_Types].xml": f'<Types xmlns="{package}/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" '
        'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        "_rels/.rels": f'<Relationships xmlns="{package}/relationships">'
        f'<Relationship Id="model" Target="/{ROOT}" '
        'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
        ROOT: f'<model unit="millimeter" xmlns="{_CORE}"{attributes}>{model}</model>',
    }
    return zipped({name: as_document(x) for name, x in documents.items()} | dict(others or {}))


def as_document(element: str) -> bytes:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{element}\n'.encode(errors="replace")


def transform_text(matrix: Floats, scale: float = 1) -> str:
    """3MF uses row vectors, and the file's own unit."""
    rows = np.vstack([matrix[:3, :3].T, matrix[:3, 3] / scale])
    noise = np.abs(rows[:3]).max() * 10.0**-_DIGITS
    return " ".join(
        f"{x:.{_DIGITS + 2}g}" for x in np.where(np.abs(rows) < noise, 0.0, rows).ravel()
    )


def mesh_element(vertices: Floats, faces: Ints) -> str:
    points = "".join(f'<vertex x="{x!r}" y="{y!r}" z="{z!r}"/>\n' for x, y, z in vertices.tolist())
    triangles = "".join(
        f'<triangle v1="{a}" v2="{b}" v3="{c}"/>\n' for a, b, c in faces.tolist() if a != b
    )
    return f"<mesh><vertices>\n{points}</vertices><triangles>\n{triangles}</triangles></mesh>"
