"""A bed is a plate with some parts on it. It finds room for the next part."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .. import _core
from .._base.types import Floats
from .plate import Plate, box_of, rectangle

#: Parts are this many mm apart: room for two brims, or on a full plate just for the nozzle.
GAPS = (6.0, 2.0)
#: In packing, a mm to the right costs this fraction of one to the back, so that rows are filled.
_ALONG_A_ROW = 0.05


class Bed:
    """With no plate, it is endless. An outline is any points, of which the convex hull counts."""

    def __init__(self, plate: Plate | None, gap: float, taken: Iterable[Floats] = ()) -> None:
        self._plate = plate
        self._is_sequential = bool(plate and plate.clearance)
        self._half_gap = max(gap, plate.clearance if plate else 0) / 2
        self._nest = _core.Nest(plate.outline if plate else np.empty((0, 2)))
        for box in plate.blocked if plate else ():
            self._nest.occupy(rectangle(*box), GAPS[-1] - self._half_gap)
        for outline in taken:
            self.occupy(outline)

    def occupy(self, outline: Floats, margin: float = 0) -> None:
        """`margin` is what is printed round the outline, such as a brim."""
        self._nest.occupy(self._swept(outline), self._half_gap + margin)

    def find(self, outline: Floats, margin: float = 0, wish: Floats | None = None) -> Floats | None:
        """Return the free shift that is nearest to `wish`, or else the first in the front row."""
        weight = 1.0
        if wish is None:
            assert self._plate
            wish, weight = self._plate.box[0] - outline.min(axis=0), _ALONG_A_ROW
        gap, place = self._half_gap + margin, [*wish, 0.0]
        shift = self._nest.find(self._swept(outline), gap, margin, place, weight)
        return None if shift is None else np.array(shift[:2])

    def _swept(self, outline: Floats) -> Floats:
        """A print head is square, so where parts are printed one by one, their boxes count."""
        return rectangle(*box_of(outline)) if self._is_sequential else outline
