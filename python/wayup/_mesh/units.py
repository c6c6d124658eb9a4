"""This notices a model whose size suggests that it is in other units."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .._base.notes import Note, ignored
from .._base.wording import rough
from .shape import Shape

#: Few real parts measure less than these, in millimetres and in inches.
_LEAST_IN_MILLIMETRES, _LEAST_IN_INCHES = 8, 0.5
#: Hardly a printer takes a part of more millimetres than this.
_LARGEST_PRINT = 1000
#: A motion that changes volumes by less than this fraction is taken to be rigid.
_RIGID = 1e-6


def unit_notes(shape: Shape, *, is_printed: bool = False) -> Iterator[Note]:
    """Yield the notes on a file's unit.

    Whoever made or resized a mesh is taken to know its size.
    """
    origin = shape.repaired.origin
    if origin.given_unit and origin.has_unit:
        yield ignored("the unit", "the file states its own; to resize the part, scale it")
    is_resized = not math.isclose(abs(np.linalg.det(origin.motion)), 1, rel_tol=_RIGID)
    if not origin.suffix or is_resized:
        return
    size = max(float(shape.extents.max()), origin.longest_side)
    if 0 < size < _LEAST_IN_MILLIMETRES and not (origin.has_unit or origin.given_unit):
        unit, name = ("m", "metres") if size < _LEAST_IN_INCHES else ("in", "inches")
        text = f"the part is only {size:.3g} mm across, so the file may be in {name}"
        yield Note("units", text, option="unit", value=unit, purpose="if it is")
    if size > _LARGEST_PRINT and is_printed:
        text = f"the part is {rough(size / 1000)} m across, which few printers take"
        yield Note("units", text, option="scale", value="80mm", purpose="to print it at that size")
