"""The plan as a CAM programmer reads it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from .._base.checks import as_number, require_choice
from .._base.plotting import draw
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import FacetsLike, Floats, Ints
from .._geometry.rotations import ANGLE_DIGITS, motion
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .._mesh.shape import Shape
from .faces import Faces, Groups
from .rotary_arc import RotaryArc
from .setups import SetupSearch
from .stops import choose_stops
from .visibility import GRAZING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

LINE_TOOL = "The tool is taken as a line: check its diameter, its length and the holder in CAM."
#: Gaps between stops are equal to this many digits of a radian, whatever rounding did to the part.
_GAP_DIGITS = 4


@dataclass(frozen=True, eq=False, repr=False)
class Stop(Result):
    """At the index `angle` in degrees, the tool comes from `direction` and cuts `facets`."""

    angle: float
    direction: Floats
    facets: Ints
    area: float


@dataclass(frozen=True, eq=False, repr=False)
class Setup(Result):
    """One clamping of the part.

    Attributes:
        axis: The rotary axis, in the part's coordinates. A stop's direction is the first stop's,
            turned right-handedly about it by the stop's angle.
        transform: From the part to the machine at angle 0. It takes `axis` to +x (for A) or +y
            (for B), the first stop's direction to +z, and the middle of the part to the origin.
        stops: By rising angle; the first is at 0.
    """

    axis: Floats
    transform: Floats
    stops: tuple[Stop, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Result):
    """A machining plan for a tool that is a line.

    Attributes:
        setups: The one that cuts most comes first.
        unreachable: The facets that no direction sees whole, or whose group none does.
        lower_bound: No plan for the reachable facets has fewer set-ups, over all directions.
        optimal: Whether the bound proves that this plan has the fewest set-ups.
        note: The limit of the model, for whoever reads the plan.
    """

    setups: tuple[Setup, ...]
    unreachable: Ints
    unreachable_area: float
    lower_bound: int
    optimal: bool
    note: str
    _mesh: Mesh

    def plot(self) -> Figure:
        """A Plotly figure of the facets coloured by stop, and of the set-ups on the sphere.

        >>> wayup.plan_setups("block.stl").plot().write_html("figure.html")
        """
        return draw("plan", self, self._mesh)


def plan_setups(
    mesh: MeshLike,
    *,
    travel: float = 360,
    groups: Groups = None,
    skip: FacetsLike | None = None,
    rotary: Literal["a", "b"] = "a",
    grazing: float = GRAZING,
    method: Literal["cover", "greedy"] = "cover",
    threads: int | None = None,
) -> Plan:
    """Plan how to hold a part on a 4-axis mill: fewest set-ups first, then few stops in each.

    Args:
        travel: The degrees through which the rotary axis turns. 0 is a 3-axis machine.
        groups: Lists of facets that must each be cut from one direction, or "planar" for the
            connected flat faces. Any other facet may take its own direction.
        skip: Facets not to cut. They are still in the tool's way.
        rotary: Whether the machine turns about x ("a") or y ("b").
        grazing: The degrees by which the side of the tool may lean into a wall, up to 2. Raise it
            where a coarse mesh has twisted the facets of a straight hole.
        method: "greedy" takes the set-up that cuts most, again and again, and proves no bound.

    >>> plan = wayup.plan_setups("block.stl")
    >>> len(plan.setups), plan.optimal
    (1, True)
    """
    length = math.radians(as_number(travel, "travel (in degrees)", 0, 360))
    require_choice(rotary, "rotary", ("a", "b"))
    require_choice(method, "method", ("cover", "greedy"))
    with thread_limit(threads):
        part = as_solid(mesh)
        shape = shape_of(part)
        faces = Faces(shape, groups, skip, grazing)
        arcs, bound = SetupSearch(faces, length).choose(greedy=method == "greedy")
        directions, arc_of, stop_of = choose_stops(faces, arcs)
    cuts = [faces.facets_of(faces.reachable[stop_of == i]) for i in range(len(directions))]
    setups = []
    for number, arc in enumerate(arcs):
        if used := [i for i in np.flatnonzero(arc_of == number) if len(cuts[i])]:
            setups.append(_to_setup(shape, arc, directions[used], [cuts[i] for i in used], rotary))
    setups.sort(key=lambda setup: -sum(stop.area for stop in setup.stops))
    unreachable = faces.facets_of(np.setdiff1d(np.arange(faces.count), faces.reachable))
    area = float(shape.areas[unreachable].sum())
    return Plan(tuple(setups), unreachable, area, bound, len(setups) == bound, LINE_TOOL, part)


def _to_setup(
    shape: Shape, arc: RotaryArc, directions: Floats, cuts: list[Ints], rotary: str
) -> Setup:
    angles = arc.angles(directions)
    order = np.argsort(angles)
    areas = np.array([shape.areas[facets].sum() for facets in cuts])
    if arc.travel >= math.tau:
        # Start after the widest gap, so as to turn least; of equals, with the largest cut.
        gaps = np.diff(angles[order], prepend=angles[order[-1]] - math.tau)
        order = np.roll(order, -np.lexsort((-areas[order], -gaps.round(_GAP_DIGITS)))[0])
    degrees = np.degrees((angles[order] - angles[order[0]]) % math.tau).round(ANGLE_DIGITS)
    stops = tuple(
        Stop(float(angle), directions[i].copy(), cuts[i], float(areas[i]))
        for angle, i in zip(degrees, order, strict=True)
    )
    axis, z = arc.axis + 0.0, stops[0].direction
    rotation = np.array(
        [axis, np.cross(z, axis), z] if rotary == "a" else [np.cross(axis, z), axis, z]
    )
    turned = shape.vertices @ rotation.T
    return Setup(axis, motion(rotation, -(turned.min(axis=0) + turned.max(axis=0)) / 2), stops)
