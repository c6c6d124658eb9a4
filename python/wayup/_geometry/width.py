"""This module finds the least distance between parallel planes that enclose a set of points."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Literal, cast

import numpy as np

from .._base.checks import as_number, require_choice
from .._base.errors import InputError
from .._base.exact_numbers import ExactDirection, lowest_terms, square_root, to_unit
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Floats, Ints
from .._base.upward import draw
from .._mesh.load import load
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import Points, PointsLike, as_points, hull_of
from .._mesh.part_result import PartResult

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: A difference of two float32 coordinates errs by at most this fraction of the larger.
_FLOAT32_ROUNDING = Fraction(1, 2**22)
#: No more than this fraction of a layer is put down to rounding.
_FORGIVEN_FRACTION = Fraction(1, 100)


@dataclass(frozen=True, eq=False, repr=False)
class Witness(Result):
    """This is two features of the hull on the enclosing planes, as indices into the input points.

    For the `kind` "vertex-facet", `first` is the vertex and `second` the facet's corners. For
    "edge-edge", each is an edge's ends. For "flat", both are points that span the set.
    """

    kind: Literal["vertex-facet", "edge-edge", "flat"]
    first: tuple[int, ...]
    second: tuple[int, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Width(PartResult):
    """This is the width, and every direction that attains it.

    Attributes:
        value: The square root of `squared`, correctly rounded.
        squared: The exact squared width.
        directions: A unit vector for each optimal axis.
        exact_directions: The same as whole vectors in lowest terms.
        infinite_directions: True for a line or a point, where `directions` is one example.
        witnesses: For each direction, a pair that attains the width.
        hull_facets: The hull's facets, with coplanar triangles counted as one.
        edge_pairs: The pairs of hull edges whose dual arcs cross in their interiors.
    """

    value: float
    squared: Fraction
    directions: Floats
    exact_directions: tuple[ExactDirection, ...]
    infinite_directions: bool
    witnesses: tuple[Witness, ...]
    hull_facets: int
    edge_pairs: int
    _magnitude: Fraction  #: This is the largest coordinate.

    _names_facets: ClassVar = False
    _renamed: ClassVar = {"_shape": "_mesh", "_drawn": "_mesh"}

    def layers(self, thickness: float) -> int:
        """Return the layers that the thinnest pose takes.

        An excess that rounding to float32 explains, up to 1% of a layer, does not start a new one.

        >>> wayup.width("clamp.stl").layers(0.2)
        80
        """
        if as_number(thickness, "thickness") == 0:
            raise InputError("thickness must be more than 0")
        step = Fraction(float(thickness))
        slack = min(self._magnitude * _FLOAT32_ROUNDING, step * _FORGIVEN_FRACTION)
        height = Fraction(
            self.value if math.isfinite(self.value) else math.isqrt(int(self.squared))
        )
        return max(math.ceil((height - slack) / step), int(self.squared > 0))

    def plot(self) -> Figure:
        """Return a Plotly figure of the thinnest pose, and of height over the sphere.

        >>> wayup.width("clamp.stl").plot().write_html("figure.html")
        """
        return draw("width", self)


def width(
    points: PointsLike, *, method: Literal["walk", "sweep"] = "walk", threads: int | None = None
) -> Width:
    """Return the exact width of points or a mesh.

    Coordinates may be doubles, integers or fractions.

    "sweep" is the method of Schwerdt, Smid, Majhi and Janardan, on CGAL's hull. "walk" gives the
    same answer in about the time of its own hull, and in linear memory.

    >>> wayup.width([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]).value
    2.0
    """
    require_choice(method, "method", ("walk", "sweep"))
    with thread_limit(threads):
        given = load(points) if isinstance(points, str | os.PathLike) else points
        rows = as_points(given)
        if isinstance(given, Mesh) and method == "walk":
            hull = shape_of(given).hull
        else:
            hull = hull_of(rows, by_cgal=method == "sweep")
        if hull.dimension == 3:
            above, below, optima, edge_pairs = hull.width(method == "sweep")
            axes = [axis for axis, _, _ in optima]
            witnesses = [
                Witness("vertex-facet" if len(a) == 1 else "edge-edge", tuple(a), tuple(b))
                for _, a, b in optima
            ]
        else:
            above, below, edge_pairs = 0, 1, 0
            basis = tuple(hull.vertices.tolist())
            axes = [_normal_to([[Fraction(x) for x in rows[i]] for i in basis])]
            witnesses = [Witness("flat", basis, basis)]
    squared = Fraction(above, below)
    corners = _corners(rows, hull.vertices)
    return Width(
        value=square_root(squared),
        squared=squared,
        directions=np.array([to_unit(axis) for axis in axes]),
        exact_directions=tuple(axes),
        infinite_directions=hull.dimension < 2,
        witnesses=tuple(witnesses),
        hull_facets=hull.facet_count,
        edge_pairs=edge_pairs,
        # For bare points, the corners of their hull stand in for a mesh.
        _mesh=given if isinstance(given, Mesh) else cast(Mesh, corners),
        _magnitude=Fraction(np.abs(np.asarray(corners)).max()),
    )


def _corners(rows: Points, vertices: Ints) -> Points:
    return rows[vertices] if isinstance(rows, np.ndarray) else [rows[i] for i in vertices]


def _normal_to(basis: list[list[Fraction]]) -> ExactDirection:
    """Return a normal to the affine hull of one to three points.

    Its last non-zero coordinate is positive.
    """
    spans = [[x - o for x, o in zip(point, basis[0], strict=True)] for point in basis[1:]]
    a, *others = spans + [[Fraction(i == k) for k in range(3)] for i in range(3)]
    crossed = ([a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)] for b in others)
    normal = next(filter(any, crossed))
    return lowest_terms(normal if next(filter(None, normal[::-1])) > 0 else [-x for x in normal])
