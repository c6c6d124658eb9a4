"""Which way up to print a 3D model, and how to hold it on a 4-axis mill.

The public surface is the names below, with `wayup.sphere` and `wayup.skgeom`. Lengths are
millimetres. Machine and printer angles are degrees; arc lengths on the unit sphere are radians.
"""

from . import skgeom, sphere
from ._arc import maximal_arc
from ._batch import batch
from ._cover import cover_with_arcs
from ._errors import (
    FileError,
    InputError,
    MeshWarning,
    MissingExtraError,
    NoPoseError,
    WayupError,
)
from ._heuristics import heuristics
from ._least_overhang import least_overhang
from ._load import load, load_parts
from ._mesh import Mesh
from ._orient import orient
from ._region import SphericalRegion
from ._rule import FDM, RESIN, STRICT, SupportRule
from ._segment import maximal_segment
from ._setups import plan_setups
from ._spanning import iter_spanning_segments, spanning_segments
from ._supports import supports
from ._visibility import visibility_map
from ._width import width

__version__ = "0.1.0"

__all__ = [
    "FDM",
    "RESIN",
    "STRICT",
    "FileError",
    "InputError",
    "Mesh",
    "MeshWarning",
    "MissingExtraError",
    "NoPoseError",
    "SphericalRegion",
    "SupportRule",
    "WayupError",
    "batch",
    "cover_with_arcs",
    "heuristics",
    "iter_spanning_segments",
    "least_overhang",
    "load",
    "load_parts",
    "maximal_arc",
    "maximal_segment",
    "orient",
    "plan_setups",
    "skgeom",
    "spanning_segments",
    "sphere",
    "supports",
    "visibility_map",
    "width",
]
