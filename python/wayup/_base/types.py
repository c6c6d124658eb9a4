"""These are the types of arrays, and of arguments that users may give in several forms."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Any, Protocol, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = NDArray[np.number[Any]]

#: This is data that `json.dumps` takes.
Row: TypeAlias = dict[str, Any]
PathLike: TypeAlias = str | os.PathLike[str]


class SkgeomPoint(Protocol):
    """This is a point or a vector of scikit-geometry."""

    def x(self) -> SupportsFloat: ...


class SkgeomDirection(Protocol):
    def dx(self) -> SupportsFloat: ...


class SkgeomPlane(Protocol):
    def a(self) -> SupportsFloat: ...


#: This is one point, direction or plane. Its numbers may be doubles, integers or fractions.
VectorLike: TypeAlias = (
    Sequence[SupportsFloat] | Numbers | SkgeomPoint | SkgeomDirection | SkgeomPlane
)
VectorsLike: TypeAlias = Iterable[VectorLike] | Numbers
#: This is one facet's number, several, or a mask with an entry for each facet.
FacetsLike: TypeAlias = int | Iterable[int] | Ints | Bools
