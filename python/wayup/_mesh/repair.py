"""This module turns raw vertices and faces into a welded, consistently wound mesh."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.checks import require_finite
from .._base.errors import InputError
from .._base.marks import Marks
from .._base.notes import Code, Note, from_release
from .._base.stored import Stored
from .._base.types import Floats, Ints
from ..io.geometry import Negatives
from ..io.origin import Origin
from .drawn import DrawnBodies, find_drawn_bodies

#: Squared areas stay finite below this.
MAX_COORDINATE = 1e70
#: Each kind of repair has a code, a verb, and a noun for one and for many.
_REPAIRS: tuple[tuple[Code, str, str, str], ...] = (
    ("welded", "welded", "repeated vertex", "repeated vertices"),
    ("empty-facets", "dropped", "empty facet", "empty facets"),
    ("repeated-facets", "dropped", "repeated facet", "repeated facets"),
    ("unused-vertices", "dropped", "unused vertex", "unused vertices"),
    ("flipped-facets", "flipped", "facet to mend winding", "facets to mend winding"),
    ("inside-out", "turned", "inside-out shell", "inside-out shells"),
)


@dataclass(frozen=True)
class Speck(Stored):
    """A speck is a loose body that is too small to print."""

    size: float
    place: tuple[float, ...]


@dataclass(frozen=True)
class Repaired(Stored):
    """This holds a mesh's own arrays, what was repaired in them, and what could not be."""

    _renamed: ClassVar = {"shells": "facet_shells", "sealed": "void_facets"}

    vertices: Floats
    faces: Ints
    source_facets: Ints
    repairs: tuple[Note, ...]
    open_edges: int
    non_manifold_edges: int
    bodies_nest: bool
    facet_shells: Ints  #: This has the shell of each facet. It is empty if there is only one.
    void_facets: Ints  #: These are the facets that line a sealed void.
    #: These say what a reader left out that would have changed the part.
    caveats: tuple[Note, ...] = ()
    marks: Marks = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)
    negatives: Negatives = field(default_factory=dict)
    #: If this is the union of another mesh's bodies, that mesh's number of facets. `source_facets`
    #: then number those, and give that count itself for a facet of a negative volume.
    united_from: int = 0
    drawn: DrawnBodies | None = None  #: This is kept only where welding made the mesh non-manifold.
    debris: tuple[Speck, ...] = ()  #: These specks were left out of this mesh, for printing.

    def __setstate__(self, fields: dict[str, Any]) -> None:
        added = {"marks": {}, "origin": Origin(), "negatives": {}}
        notes = {
            "repairs": from_release(fields["repairs"], "left-out"),
            "caveats": from_release(fields.get("caveats", ()), "negative-volume"),
        }
        super().__setstate__(added | fields | notes)


def repair(
    points: NDArray[np.floating[Any]], faces: object, *, keep_numbering: bool = False
) -> Repaired:
    """Weld and repair. With `faces` None, each three points are a facet, as in an STL file.

    With `keep_numbering`, a facet to be dropped stays in its place with three equal corners.
    """
    if len(points) == 0:
        raise InputError("the mesh is empty: it has no vertices")
    require_coordinates(points, "vertices")

    vertices, facets = _weld(points, faces)
    welded = 0 if faces is None else len(points) - len(vertices)

    # Repair the winding, and drop the facets that this collapses.
    report = _core.repair(vertices, facets)
    source = np.arange(len(facets), dtype=np.int32)
    shells, voids = report.facet_shells, report.void_facets
    live = facets[:, 0] != facets[:, 1]
    drawn = None
    if report.non_manifold_edges:
        numbers = source if keep_numbering else np.cumsum(live) - 1
        drawn = find_drawn_bodies(_weld(points, faces)[1], live, numbers, int(numbers[-1]) + 1)
    if not keep_numbering and not live.all():
        facets, source = facets[live], source[live]
        shells = shells[live] if len(shells) else shells
        voids = (np.cumsum(live) - 1)[voids[live[voids]]]

    # Drop the vertices that no facet uses.
    unused = 0
    if live.any():
        used = np.zeros(len(vertices), dtype=bool)
        used[facets[live] if keep_numbering else facets] = True
        if unused := len(used) - int(np.count_nonzero(used)):
            renumbered = np.maximum(np.cumsum(used, dtype="i4") - 1, 0)
            vertices, facets = vertices[used], renumbered[facets]
            if drawn is not None:
                is_whole = used[drawn.faces].all()
                drawn = replace(drawn, faces=renumbered[drawn.faces]) if is_whole else None

    counts = (
        welded,
        report.empty_facets,
        report.repeated_facets,
        unused,
        report.flipped_facets,
        report.inverted_shells,
    )
    repairs = tuple(
        Note(code, f"{verb} {count} {one if count == 1 else many}")
        for count, (code, verb, one, many) in zip(counts, _REPAIRS, strict=True)
        if count
    )
    defects = report.open_edges, report.non_manifold_edges, report.bodies_nest
    return Repaired(vertices, facets, source, repairs, *defects, shells, voids, drawn=drawn)


def bare(
    vertices: Floats, faces: Ints, sources: Ints | None = None, united_from: int = 0
) -> Repaired:
    """Return arrays that need no repair as a mesh, with nothing known of its shells or its file."""
    numbers = np.arange(len(faces), dtype=np.int32) if sources is None else sources.astype(np.int32)
    none = numbers[:0]
    return Repaired(vertices, faces, numbers, (), 0, 0, False, none, none, united_from=united_from)


def require_coordinates(points: NDArray[np.floating[Any]], name: str) -> None:
    require_finite(points, name)
    if max(-float(points.min()), float(points.max())) > MAX_COORDINATE:
        raise InputError(f"a coordinate is beyond the limit of {MAX_COORDINATE:g}")


def rewound(mesh: Repaired) -> Repaired:
    """Return the mesh with each facet's corners the other way round, as a mirror needs."""

    def reverse(faces: Ints) -> Ints:
        return np.ascontiguousarray(faces[:, [0, 2, 1]])

    drawn = mesh.drawn and replace(mesh.drawn, faces=reverse(mesh.drawn.faces))
    return replace(mesh, faces=reverse(mesh.faces), drawn=drawn)


def _weld(points: NDArray[np.floating[Any]], faces: object) -> tuple[Floats, Ints]:
    vertices, index = _core.weld(np.ascontiguousarray(points))
    return vertices, index.reshape(-1, 3) if faces is None else index[_as_faces(faces, len(points))]


def _as_faces(faces: object, vertex_count: int) -> Ints:
    try:
        array = np.asarray(faces)
    except ValueError:
        raise InputError("faces must be rows of 3 vertex numbers") from None
    if array.size == 0:
        return np.empty((0, 3), dtype=np.int32)
    whole = array.dtype.kind in "iu" or (
        array.dtype.kind == "f" and (np.rint(array) == array).all()
    )
    if array.ndim != 2 or array.shape[1] != 3 or not whole:
        raise InputError("faces must be rows of 3 vertex numbers")
    if array.min() < 0 or array.max() >= vertex_count:
        facet = int(np.argmax(((array < 0) | (array >= vertex_count)).any(axis=1)))
        raise InputError(
            f"facet {facet} names vertices {array[facet].tolist()}, "
            f"but the vertices are 0 to {vertex_count - 1}"
        )
    return np.ascontiguousarray(array, dtype=np.int32)
