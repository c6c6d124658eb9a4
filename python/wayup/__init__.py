"""Which way up to print a 3D model, and how to hold it on a 4-axis mill.

The public surface is the names below, with `wayup.sphere` and `wayup.skgeom`. Lengths are
millimetres. Machine and printer angles are degrees; arc lengths on the unit sphere are radians.

The examples in docstrings take `math`, `numpy as np` and `wayup` as imported, and read the two
parts that examples/make_parts.py writes.
"""

from . import skgeom, sphere
from ._base import errors as _errors
from ._base import stored as _stored
from ._base.errors import (
    FileError,
    InputError,
    MeshWarning,
    MissingExtraError,
    NoPoseError,
    WayupError,
)
from ._base.stored import _restore as _restore
from ._batch.batch import batch
from ._geometry.arc_cover import cover_with_arcs
from ._geometry.maximal_arc import maximal_arc
from ._geometry.maximal_segment import maximal_segment
from ._geometry.region import SphericalRegion
from ._geometry.spanning_segments import iter_spanning_segments, spanning_segments
from ._geometry.width import width
from ._mesh.load import load, load_parts
from ._mesh.mesh import Mesh
from ._milling.plan import plan_setups
from ._milling.tools.access import tool_access
from ._milling.tools.libraries import load_tools
from ._milling.tools.tool import Tool
from ._milling.visibility import visibility_map
from ._printing.heuristics import heuristics
from ._printing.least_overhang import least_overhang
from ._printing.orient import orient
from ._printing.printability import printability
from ._printing.rule import FDM, RESIN, STRICT, SupportRule
from ._printing.supports import supports

__version__ = "0.1.0"

_stored.answer_to_released_paths(_errors)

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
    "Tool",
    "WayupError",
    "batch",
    "cover_with_arcs",
    "heuristics",
    "iter_spanning_segments",
    "least_overhang",
    "load",
    "load_parts",
    "load_tools",
    "maximal_arc",
    "maximal_segment",
    "orient",
    "plan_setups",
    "printability",
    "skgeom",
    "spanning_segments",
    "sphere",
    "supports",
    "tool_access",
    "visibility_map",
    "width",
]
