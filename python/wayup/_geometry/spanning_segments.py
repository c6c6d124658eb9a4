"""A plane meets some spanning segment of a set of points exactly when it meets their hull."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base import skgeom_objects
from .._base.checks import is_one_row
from .._base.errors import InputError
from .._base.exact_numbers import exact_rows
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Bools, Floats, Ints, VectorLike, VectorsLike
from .._base.upward import draw
from .._mesh.mesh import Mesh
from .._mesh.mesh_like import PointsLike, as_mesh, as_points, is_mesh_like
from .._mesh.shape import extreme_points

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: The kernel takes this many points a call, which keeps memory constant.
_CHUNK = 4096
#: Single points are gathered into this many, since a call costs more than the work on one.
_GATHERED = 64
#: Below this, a fraction can be converted to a double without overflow.
_DOUBLE_RANGE = 2**1023


@dataclass(frozen=True, eq=False, repr=False)
class SpanningSegments(Result):
    """`segments` is m × 2 × 3, with at most ⌊N/2⌋ + 1 for each shell of N points."""

    segments: Floats
    #: This has the number of each shell's first segment, and last the number of segments.
    _starts: Ints

    def intersects(
        self, planes: VectorLike | VectorsLike, *, threads: int | None = None
    ) -> Bools | bool:
        """Say whether each plane meets the points' hull, or the mesh's surface. Touching counts.

        `planes` is k × 4 rows of ax + by + cz + d = 0, or one such row. The test is exact.

        >>> spanned = wayup.spanning_segments("block.stl")
        >>> spanned.intersects([(0, 0, 1, -30), (0, 0, 1, -30.001)]).tolist()
        [True, False]
        """
        given = skgeom_objects.coordinates(planes)
        single = is_one_row(given)
        rows = [given] if single else given
        # Checking doubles here would take longer than testing them, so the kernel does it.
        if not (isinstance(rows, np.ndarray) and rows.dtype == float and rows.shape[1:] == (4,)):
            rows = exact_rows(rows, 4, "planes")
        hits: Bools | None = None
        if isinstance(rows, np.ndarray):
            with thread_limit(threads):
                hits = _core.test_planes(self.segments, self._starts, rows)
        if hits is None:
            exact = exact_rows(rows, 4, "planes")
            if not (valid := (np.array(exact)[:, :3] != 0).any(axis=1)).all():
                raise InputError(f"plane {np.argmin(valid)} has a, b and c all zero")
            hits = np.array([self._meets(tuple(plane)) for plane in exact])
        return bool(hits[0]) if single else hits

    def _meets(self, plane: tuple[Fraction, ...]) -> bool:
        """Test in exact arithmetic a plane that doubles cannot hold."""
        a, b, c, d = plane

        def value(x: float, y: float, z: float) -> Fraction:
            return a * Fraction(x) + b * Fraction(y) + c * Fraction(z) + d

        return any(value(*start) * value(*end) <= 0 for start, end in self.segments.tolist())

    def plot(self) -> Figure:
        """Return a Plotly figure of the segments.

        >>> wayup.spanning_segments("clamp.stl").plot().write_html("figure.html")
        """
        return draw("spanning", self)


def spanning_segments(points: PointsLike, *, threads: int | None = None) -> SpanningSegments:
    """Span points, or each connected shell of a mesh, by the method of Chung, Chang and Woo.

    Only the vertices of the hull are spanned, which makes for fewer segments to test.

    >>> wayup.spanning_segments("block.stl").segments.shape
    (5, 2, 3)
    """
    with thread_limit(threads):
        if is_mesh_like(points):
            shells = _shells(as_mesh(points))
        else:
            shells = [_as_doubles(as_points(points))]
        corners = (extreme_points(shell, _core.Hull.of_doubles(shell)) for shell in shells)
        spans = [_core.Spanner().add(shell, True) for shell in corners]
    starts = np.cumsum([0, *map(len, spans)])
    return SpanningSegments(np.concatenate(spans).reshape(-1, 2, 3), starts)


def iter_spanning_segments(
    points: Iterable[VectorLike | VectorsLike] | PointsLike,
) -> Iterator[Floats]:
    """Yield 2 × 3 segments that span a stream of points, or of k × 3 chunks, in constant memory.

    >>> len(list(wayup.iter_spanning_segments((t, t**2, t**3) for t in range(100))))
    51
    """
    spanner = _core.Spanner()
    for chunk in _chunks(points):
        yield from spanner.add(chunk, False).reshape(-1, 2, 3)
    yield from spanner.add(np.empty((0, 3)), True).reshape(-1, 2, 3)


def _chunks(points: object) -> Iterator[Floats]:
    if is_mesh_like(points) and not isinstance(points, list | tuple):
        points = as_points(points)
    if not isinstance(points, Iterable):
        raise InputError(f"points must be an iterable of points, not {type(points).__name__}")
    waiting: list[Any] = []
    for item in [points] if isinstance(points, np.ndarray) and points.ndim == 2 else points:
        item = skgeom_objects.coordinates(item)
        single = is_one_row(item)
        if single:
            waiting.append(tuple(item))  # It is copied, since the caller may refill one buffer.
        if waiting and (not single or len(waiting) == _GATHERED):
            yield _as_doubles(exact_rows(waiting, 3, "points"))
            waiting = []
        if not single:
            rows = _as_doubles(exact_rows(item, 3, "points"))
            yield from (rows[i : i + _CHUNK] for i in range(0, len(rows), _CHUNK))
    yield _as_doubles(exact_rows(waiting, 3, "points"))


def _as_doubles(rows: Floats | list[tuple[Fraction, ...]]) -> Floats:
    if isinstance(rows, np.ndarray):
        return rows
    for i, row in enumerate(rows):
        if any(abs(x) >= _DOUBLE_RANGE or float(x) != x for x in row):
            raise InputError(
                f"segments are made of doubles, and point {i} would have to be rounded"
            )
    return np.array(rows, dtype=np.float64)


def _shells(mesh: Mesh) -> list[Floats]:
    """Return the vertices of each connected piece."""
    if not len(mesh.faces):
        return [mesh.vertices]
    label = np.empty(len(mesh.vertices), dtype=np.int32)
    label[mesh.faces] = _core.connected_shells(mesh.faces, len(mesh.vertices))[:, None]
    order = np.argsort(label, kind="stable")
    cuts = [0, *np.flatnonzero(np.diff(label[order])) + 1, len(order)]
    return [mesh.vertices[order[begin:end]] for begin, end in pairwise(cuts)]
