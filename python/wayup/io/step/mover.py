"""This module moves the geometry under some entities of a STEP file, by changing its numbers."""

from __future__ import annotations

import re
from collections.abc import Container

import numpy as np

from ..._base.types import Floats
from .assembly import PLACEMENT, Assembly
from .entities import Changes, Entities, with_references

_NUMBER = r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*"
_TRIPLE = re.compile(rf"'[^']*'|\({_NUMBER},{_NUMBER},{_NUMBER}\)")
_POINTS = {"CARTESIAN_POINT", "COORDINATES_LIST"}
#: What these refer to has coordinates of its own, or is moved with the shape that lists it.
_NOT_FOLLOWED = {
    "DEFINITIONAL_REPRESENTATION",
    "REPRESENTATION_MAP",
    "VIEW_VOLUME",
    "STYLED_ITEM",
    "OVER_RIDING_STYLED_ITEM",
    "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM",
}
#: A value that is smaller than this is what rounding left of a zero.
_ZERO = 1e-14


def followed(file: Entities, number: int) -> list[int]:
    """Return what must move if this entity does."""
    kinds = file.kinds(number)
    if len(kinds) == 1 and kinds[0] in _NOT_FOLLOWED:
        return []
    if "REPOSITIONED_TESSELLATED_ITEM" in kinds:
        return [x for x in file.references(number) if file.is_a(x, PLACEMENT)]
    return file.references(number)


class Mover:
    """This applies one rigid motion. A `shared` entity is copied, since it must also stay put."""

    def __init__(
        self,
        file: Entities,
        assembly: Assembly,
        changes: Changes,
        matrix: Floats,
        shared: Container[int],
    ) -> None:
        """`matrix` is in the unit of what is moved."""
        self._file, self._assembly, self._changes = file, assembly, changes
        self._matrix, self._shared = matrix, shared
        self._rows: list[list[float]] = matrix[:3].tolist()
        #: This has the new number of each entity that was met.
        self.numbers: dict[int, int] = {}

    def move(self, number: int) -> int:
        """Return the number of the moved entity."""
        if number not in self.numbers:
            self.numbers[number] = number
            if (text := self._moved_text(number)) != self._file.texts.get(number, ""):
                if number in self._shared:
                    self.numbers[number] = self._changes.add(text)
                else:
                    self._changes.texts[number] = text
        return self.numbers[number]

    def _moved_text(self, number: int) -> str:
        text, kinds = self._file.texts.get(number, ""), self._file.kinds(number)
        if not _POINTS.isdisjoint(kinds):
            return _TRIPLE.sub(lambda found: self._moved_triple(found, 1), text)
        if "DIRECTION" in kinds:
            return _TRIPLE.sub(lambda found: self._moved_triple(found, 0), text)
        if kinds in ([PLACEMENT], ["AXIS1_PLACEMENT"]):
            name, *arguments = self._file.arguments(number) if "$" in text else [""]
            if "$" in arguments:  # A direction that is left out would not rotate with the rest.
                frame = self._matrix @ self._assembly.frame(number)
                return placement_text(self._changes, frame, kinds[0], str(name))
        if any("TRIANGULATED" in kind for kind in kinds):
            # Its normals are real numbers, and its triangles are whole ones.
            text = _TRIPLE.sub(lambda x: self._moved_triple(x, 0) if "." in x[0] else x[0], text)
        return with_references(text, {x: self.move(x) for x in followed(self._file, number)})

    def _moved_triple(self, found: re.Match[str], weight: int) -> str:
        if not found[1]:
            return found[0]
        x, y, z = map(float, found.groups())
        return _triple([a * x + b * y + c * z + d * weight for a, b, c, d in self._rows])


def placement_text(changes: Changes, frame: Floats, kind: str = PLACEMENT, name: str = "''") -> str:
    """Add the point and the directions of a placement, and return its own text."""
    numbers = [changes.add(f"CARTESIAN_POINT('',{_triple(frame[:3, 3].tolist())})")]
    for axis in (2, 0) if kind == PLACEMENT else (2,):
        numbers.append(changes.add(f"DIRECTION('',{_triple(frame[:3, axis].tolist())})"))
    return f"{kind}({name},{','.join(f'#{number}' for number in numbers)})"


def in_unit(matrix: Floats, unit: float) -> Floats:
    """Return a motion in millimetres as one in a unit of so many millimetres."""
    return np.column_stack([matrix[:, :3], np.append(matrix[:3, 3] / unit, 1)])


def _triple(values: list[float]) -> str:
    return f"({','.join(map(_real, values))})"


def _real(value: float) -> str:
    """In STEP, a real number always has a decimal point."""
    digits, mark, exponent = f"{value if abs(value) > _ZERO else 0:.15G}".partition("E")
    return f"{digits}{'' if '.' in digits else '.'}{mark}{exponent}"
