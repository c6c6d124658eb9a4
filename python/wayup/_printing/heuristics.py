"""This module has the heuristics of Ilinkin et al., set against their bound."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .. import _core
from .._base import progress
from .._base.checks import normalised
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Floats
from .._base.upward import draw
from .._geometry.directions import both_ways, resting_directions
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .._mesh.part_result import PartResult
from .._mesh.shape import Shape
from .least_overhang import LeastOverhang, find_least_overhang
from .rule import STRICT, SupportRule, kernel_rule
from .supports import exact_supports, survey

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_RANDOM_DIRECTIONS = 15
#: The search for parallel facets stops after this many dot products for each facet.
_PARALLEL_EFFORT = 500
#: A smaller part gets about the effort of one with this many facets, which takes no time.
_LEAST_FACETS = 5000
#: The flat face is sought among this many of the hull's largest facets.
_FLAT_FACES = 64
#: A facet is part of such a face if it is level to this angle and gap (a fraction of the diagonal).
#: Both allow for rounding to float32.
_FLUSH_ANGLE = 89.9
_FLUSH_GAP = 1e-5


@dataclass(frozen=True, eq=False, repr=False)
class Heuristic(Result):
    """This holds one heuristic's direction, its contact area, and the ratio of that to the bound.

    `up` is None for the mean over random directions. `ratio` is None if the bound is 0.
    `complete` is False if the search for parallel facets gave its best so far, as on smooth scans.
    """

    name: str
    up: Floats | None
    contact_area: float
    ratio: float | None
    complete: bool


@dataclass(frozen=True, eq=False, repr=False)
class Heuristics(PartResult):
    """This holds the `rows`, and the least back-facet area, which is a `lower_bound` on contact
    area.
    """

    lower_bound: float
    rows: tuple[Heuristic, ...]

    _names_facets: ClassVar = False

    def plot(self) -> Figure:
        """Return a Plotly figure of the best row's pose, and of contact area over the sphere.

        >>> wayup.heuristics("clamp.stl").plot().write_html("figure.html")
        """
        return draw("heuristics", self, self._mesh)


def heuristics(mesh: MeshLike, *, threads: int | None = None) -> Heuristics:
    """Return Table V of Ilinkin et al. for this part, under the STRICT rule and with exact contact.

    >>> [row.name for row in wayup.heuristics("clamp.stl").rows if row.up is None]
    ['random']
    """
    with thread_limit(threads):
        part = as_solid(mesh)
        shape = shape_of(part)
        least = find_least_overhang(shape, STRICT)
        choices = heuristic_directions(shape, least)
        rows: list[Heuristic] = []
        for name, (ups, complete) in choices.items():
            progress.report("Measuring heuristics", len(rows), len(choices))
            areas = [exact_supports(shape, up, STRICT).contact_area for up in ups]
            best = int(np.argmin(areas))
            up, area = (
                (None, float(np.mean(areas))) if name == "random" else (ups[best], areas[best])
            )
            rows.append(
                Heuristic(name, up, area, area / least.area if least.area else None, complete)
            )
    return Heuristics(least.area, tuple(rows), _mesh=part)


def heuristic_directions(shape: Shape, least: LeastOverhang) -> dict[str, tuple[Floats, bool]]:
    """Return the directions that each heuristic tries, and whether its search ran to the end."""
    random = np.random.default_rng(0).normal(size=(_RANDOM_DIRECTIONS, 3))
    return {
        "least back area": (least.up[None], True),
        "most parallel area": _most_parallel(shape, shape.areas),
        "most parallel facets": _most_parallel(shape, np.sign(shape.areas)),
        "principal components": (both_ways(_principal_axes(shape)), True),
        "flat face": (_flat_face(shape), True),
        "random": (normalised(random), True),
    }


def _most_parallel(shape: Shape, weights: Floats) -> tuple[Floats, bool]:
    """Return both ways along the line for which walls weigh most, as far as the effort allows."""
    effort = _PARALLEL_EFFORT * (len(shape.faces) + _LEAST_FACETS)
    up, proven = _core.most_parallel(
        shape.vertices, shape.faces, weights, kernel_rule(STRICT).wall_sine, effort
    )
    return both_ways(np.array([up])), proven


def _principal_axes(shape: Shape) -> Floats:
    """Return the axes of the surface, not of its vertices, so that they do not depend on the
    triangulation.
    """
    corners = shape.vertices[shape.faces]
    weights = shape.areas / shape.areas.sum()
    corners -= weights @ corners.sum(axis=1) / 3
    terms = [corners[:, 0], corners[:, 1], corners[:, 2], corners.sum(axis=1)]
    moments = sum((term.T * weights) @ term for term in terms)
    return normalised(np.linalg.eigh(moments)[1].T.astype(np.float64))


def _flat_face(shape: Shape) -> Floats:
    """Sets the part on the hull facet that holds the most of its own surface."""
    ups = resting_directions(shape, _FLAT_FACES)
    flush = SupportRule(_FLUSH_ANGLE, _FLUSH_GAP * shape.diagonal, False)
    return ups[[np.argmax(survey(shape, ups, flush).bed_area)]]
