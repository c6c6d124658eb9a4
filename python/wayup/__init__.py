"""wayup says which way up to print a 3D model, and how to hold it on a 4-axis mill.

The public surface is the names below, with `wayup.sphere` and `wayup.skgeom`. Lengths are
millimetres. Machine and printer angles are degrees; arc lengths on the unit sphere are radians.

The examples in docstrings take `math`, `numpy as np` and `wayup` as imported, and read the files
that examples/make_parts.py writes.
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
from ._base.notes import Note
from ._base.stored import _restore as _restore
from ._base.version import VERSION as _VERSION
from ._batch.batch import batch
from ._geometry.arc_cover import Cover, cover_with_arcs
from ._geometry.maximal_arc import Arc, maximal_arc
from ._geometry.maximal_segment import Segment, maximal_segment
from ._geometry.region import SphericalRegion
from ._geometry.spanning_segments import SpanningSegments, iter_spanning_segments, spanning_segments
from ._geometry.width import Width, Witness, width
from ._jobs.check import estimate, printability
from ._jobs.orient import orient
from ._jobs.prepare.job import Job, JobPart, JobPlate
from ._jobs.prepare.run import prepare
from ._jobs.printers import load_printer
from ._jobs.tool_libraries import load_tools
from ._mesh.load import load, load_parts
from ._mesh.mesh import Mesh
from ._milling.plan import plan_setups
from ._milling.results import Hole, Operation, Plan, Setup, Stop
from ._milling.tools.access import ToolAccess, tool_access
from ._milling.tools.tool import Tool
from ._milling.visibility import visibility_map
from ._printing.estimate import Estimate
from ._printing.heuristics import Heuristic, Heuristics, heuristics
from ._printing.least_overhang import LeastOverhang, least_overhang
from ._printing.orient.pose import Orientation, Pose
from ._printing.printability import Printability
from ._printing.rule import FDM, RESIN, STRICT, SupportRule
from ._printing.supports import Supports, supports
from ._project.printer import Printer

__version__ = _VERSION

_stored.answer_to_released_paths(_errors)

__all__ = [
    "FDM",
    "RESIN",
    "STRICT",
    "Arc",
    "Cover",
    "Estimate",
    "FileError",
    "Heuristic",
    "Heuristics",
    "Hole",
    "InputError",
    "Job",
    "JobPart",
    "JobPlate",
    "LeastOverhang",
    "Mesh",
    "MeshWarning",
    "MissingExtraError",
    "NoPoseError",
    "Note",
    "Operation",
    "Orientation",
    "Plan",
    "Pose",
    "Printability",
    "Printer",
    "Segment",
    "Setup",
    "SpanningSegments",
    "SphericalRegion",
    "Stop",
    "SupportRule",
    "Supports",
    "Tool",
    "ToolAccess",
    "WayupError",
    "Width",
    "Witness",
    "batch",
    "cover_with_arcs",
    "estimate",
    "heuristics",
    "iter_spanning_segments",
    "least_overhang",
    "load",
    "load_parts",
    "load_printer",
    "load_tools",
    "maximal_arc",
    "maximal_segment",
    "orient",
    "plan_setups",
    "prepare",
    "printability",
    "skgeom",
    "spanning_segments",
    "sphere",
    "supports",
    "tool_access",
    "visibility_map",
    "width",
]
