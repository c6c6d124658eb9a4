"""The heuristics of Ilinkin et al., set against their bound."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core, _progress
from ._arrays import Floats, normalised
from ._directions import both_ways, resting_directions
from ._inputs import MeshLike, as_solid
from ._least_overhang import LeastOverhang, find_least_overhang
from ._mesh import Mesh
from ._result import Result
from ._rule import STRICT, SupportRule
from ._supports import exact_supports, survey
from ._threads import thread_limit

_RANDOM_DIRECTIONS = 15
#: Dot products for each facet, after which the search for parallel facets stops.
_PARALLEL_EFFORT = 500


@dataclass(frozen=True, eq=False, repr=False)
class Heuristic(Result):
    """One heuristic's direction, its contact area, and that over the bound.

    `up` is None for the mean over random directions. `ratio` is None if the bound is 0.
    `complete` is False if the search for parallel facets gave its best so far, as on smooth scans.
    """

    name: str
    up: Floats | None
    contact_area: float
    ratio: float | None
    complete: bool


@dataclass(frozen=True, eq=False, repr=False)
class Heuristics(Result):
    """The `rows`, and the least back-facet area, which is a `lower_bound` on contact area."""

    lower_bound: float
    rows: tuple[Heuristic, ...]
    _mesh: Mesh

    def plot(self) -> Any:
        """A Plotly figure of the best row's pose, and of contact area over the sphere."""
        from .report import figures

        return figures.heuristics(self)


def heuristics(mesh: MeshLike, *, threads: int | None = None) -> Heuristics:
    """Table V of Ilinkin et al. for this part, under the STRICT rule and with exact contact."""
    with thread_limit(threads):
        part = as_solid(mesh)
        least = find_least_overhang(part, STRICT)
        choices = heuristic_directions(part, least)
        rows: list[Heuristic] = []
        for name, (ups, complete) in choices.items():
            _progress.report("Measuring heuristics", len(rows), len(choices))
            areas = [exact_supports(part, up, STRICT).contact_area for up in ups]
            best = int(np.argmin(areas))
            up, area = (
                (None, float(np.mean(areas))) if name == "random" else (ups[best], areas[best])
            )
            rows.append(
                Heuristic(name, up, area, area / least.area if least.area else None, complete)
            )
    return Heuristics(least.area, tuple(rows), part)


def heuristic_directions(mesh: Mesh, least: LeastOverhang) -> dict[str, tuple[Floats, bool]]:
    """The directions that each heuristic tries, and whether its search ran to the end."""
    random = np.random.default_rng(0).normal(size=(_RANDOM_DIRECTIONS, 3))
    return {
        "least back area": (least.up[None], True),
        "most parallel area": _most_parallel(mesh, mesh._areas),
        "most parallel facets": _most_parallel(mesh, np.sign(mesh._areas)),
        "principal components": (both_ways(_principal_axes(mesh)), True),
        "flat face": (_flat_face(mesh), True),
        "random": (normalised(random), True),
    }


def _most_parallel(mesh: Mesh, weights: Floats) -> tuple[Floats, bool]:
    """Both ways along the line for which walls weigh most, as far as the effort allows."""
    effort = _PARALLEL_EFFORT * (len(mesh.faces) + 5000)
    up, proven = _core.most_parallel(mesh.vertices, mesh.faces, weights, STRICT._wall_sine, effort)
    return both_ways(np.array([up])), proven


def _principal_axes(mesh: Mesh) -> Floats:
    """Of the surface, not its vertices, so that they do not depend on the triangulation."""
    corners = mesh.vertices[mesh.faces]
    weights = mesh._areas / mesh._areas.sum()
    corners -= weights @ corners.sum(axis=1) / 3
    terms = [corners[:, 0], corners[:, 1], corners[:, 2], corners.sum(axis=1)]
    moments = sum((term.T * weights) @ term for term in terms)
    return normalised(np.linalg.eigh(moments)[1].T.astype(np.float64))


def _flat_face(mesh: Mesh) -> Floats:
    """Sets the part on the hull facet that holds the most of its own surface."""
    ups = resting_directions(mesh, 64)
    flush = SupportRule(89.9, 1e-5 * float(np.linalg.norm(mesh._extents)), False)
    return ups[[np.argmax(survey(mesh, ups, flush).bed_area)]]
