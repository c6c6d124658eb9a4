"""Every reader returns a `Geometry`, which this module defines."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.marks import AXIS, CUT_BY, FACE, SURFACE, Marks
from .._base.notes import Note
from .._base.types import Floats, Ints
from .._base.wording import counted
from .origin import Origin

_UNITS = {
    ("mm", "millimeter", "millimetre"): 1.0,
    ("cm", "centimeter", "centimetre"): 10.0,
    ("m", "meter", "metre"): 1000.0,
    ("um", "micron"): 0.001,
    ("in", "inch"): 25.4,
    ("ft", "foot"): 304.8,
}
MILLIMETRES = {name: size for names, size in _UNITS.items() for name in names}
#: This is among the extras of a file that has negative volumes.
NEGATIVE_VOLUMES = "negative volumes"
NO_FACES = np.empty((0, 3), dtype=np.int64)
#: A rotation that was stored in float32 is this far from being one.
_SIMILAR = 1e-5

#: This maps a key, from 1 up, to negative volumes that are each k × 3 × 3 corners.
Negatives = dict[int, list[Floats]]


@dataclass(frozen=True)
class Geometry:
    points: NDArray[np.floating[Any]]
    faces: Ints | None  #: None means that each three points are a facet.
    #: This has the file's number for each facet, if that is not its place here.
    source: Ints | None = None
    notes: tuple[Note, ...] = ()  #: These say what was left out.
    #: These say what was left out although it would change the part.
    caveats: tuple[Note, ...] = ()
    marks: Marks = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)
    negatives: Negatives = field(default_factory=dict)

    def indexed(self) -> Ints:
        return np.arange(len(self.points)).reshape(-1, 3) if self.faces is None else self.faces

    def select(self, facets: Ints) -> Geometry:
        """Return those facets, with only the points that they use."""
        used, corners = np.unique(self.indexed()[facets], return_inverse=True)
        return replace(
            self,
            points=self.points[used],
            faces=corners.reshape(-1, 3),
            source=facets if self.source is None else self.source[facets],
            marks={name: values[facets] for name, values in self.marks.items()},
        )


def rotated_marks(marks: Marks, matrix: Floats) -> Marks:
    """Return the marks under a 3 × 3 matrix.

    One that stretches the part leaves no cylinder true, so the CAD faces are dropped.
    """
    if AXIS not in marks:
        return marks
    gram = matrix.T @ matrix
    if not np.allclose(gram, gram[0, 0] * np.eye(3), rtol=0, atol=_SIMILAR * gram[0, 0]):
        return {name: x for name, x in marks.items() if name not in (FACE, SURFACE, AXIS)}
    return marks | {AXIS: marks[AXIS] @ matrix.T / np.sqrt(gram[0, 0])}


def left_out_notes(count: int, *, has_negative: bool) -> tuple[Note, ...]:
    """Return a note on the volumes in a slicer's project that are not part of the mesh."""
    if has_negative:
        volumes = counted(count, "modifier, support or negative volume")
        text = f"left {volumes} out of the mesh; negative ones are cut from what is measured"
    else:
        text = f"left out {counted(count, 'modifier or support volume')}"
    return (Note("left-out", text),) if count or has_negative else ()


def cut_by(part: Geometry, volumes: list[Geometry], key: int) -> Geometry:
    """Return the part, with negative volumes that cut it and no other."""
    if not volumes:
        return part
    corners = [volume.points[volume.indexed()].astype(np.float64) for volume in volumes]
    marks = part.marks | {CUT_BY: np.full(len(part.indexed()), key)}
    return replace(part, marks=marks, negatives={key: corners})


def join(parts: list[Geometry]) -> Geometry:
    """Join several indexed geometries into one."""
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
        _join_marks(parts),
        parts[0].origin,
        {key: volumes for part in parts for key, volumes in part.negatives.items()},
    )


def _join_marks(parts: list[Geometry]) -> Marks:
    joined = {}
    for name, sample in {name: x for part in parts for name, x in part.marks.items()}.items():
        blanks = (np.zeros((len(p.indexed()), *sample.shape[1:]), sample.dtype) for p in parts)
        columns = [part.marks.get(name, blank) for part, blank in zip(parts, blanks, strict=True)]
        if name == FACE and _share_numbers(columns):
            firsts = np.cumsum([0, *(column.max(initial=0) for column in columns)])
            columns = [
                np.where(x > 0, x + first, 0) for x, first in zip(columns, firsts, strict=False)
            ]
        joined[name] = np.concatenate(columns)
    return joined


def _share_numbers(columns: list[NDArray[Any]]) -> bool:
    """The solids of one file count their faces through it, but those of several files do not."""
    numbers = np.concatenate([np.unique(column[column > 0]) for column in columns])
    return len(np.unique(numbers)) < len(numbers)
