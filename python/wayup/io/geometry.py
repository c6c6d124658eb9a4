"""What a reader returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.types import Ints

_UNITS = {
    ("mm", "millimeter", "millimetre"): 1.0,
    ("cm", "centimeter", "centimetre"): 10.0,
    ("m", "meter", "metre"): 1000.0,
    ("um", "micron"): 0.001,
    ("in", "inch"): 25.4,
    ("ft", "foot"): 304.8,
}
MILLIMETRES = {name: size for names, size in _UNITS.items() for name in names}
NO_FACES = np.empty((0, 3), dtype=np.int64)


@dataclass(frozen=True)
class Geometry:
    points: NDArray[np.floating[Any]]
    faces: Ints | None  #: None means that each three points are a facet.
    source: Ints | None = None  #: The file's number for each facet, if not its place here.
    notes: tuple[str, ...] = ()  #: What was left out.
    caveats: tuple[str, ...] = ()  #: What was left out although it would change the part.


def join(parts: list[Geometry]) -> Geometry:
    """One geometry of several indexed ones."""
    if len(parts) == 1:
        return parts[0]
    faces, source, first_point, first_facet = [NO_FACES], [NO_FACES[:, 0]], 0, 0
    for part in parts:
        assert part.faces is not None
        faces.append(part.faces + first_point)
        own = np.arange(first_facet, first_facet + len(part.faces))
        source.append(own if part.source is None else part.source)
        first_point, first_facet = first_point + len(part.points), first_facet + len(part.faces)
    return Geometry(
        np.concatenate([np.empty((0, 3)), *(part.points for part in parts)]),
        np.concatenate(faces),
        np.concatenate(source),
        tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        tuple(dict.fromkeys(caveat for part in parts for caveat in part.caveats)),
    )
