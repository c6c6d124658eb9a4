"""The heuristics of Ilinkin et al., set against their bound."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _progress
from ._arrays import Floats, normalised
from ._directions import both_ways, resting_directions
from ._inputs import MeshLike, as_solid
from ._least_overhang import LeastOverhang, find_least_overhang, most_parallel
from ._mesh import Mesh
from ._result import Result
from ._rule import STRICT, SupportRule
from ._supports import exact_supports, survey
from ._threads import thread_limit

_RANDOM_DIRECTIONS = 15


@dataclass(frozen=True, eq=False, repr=False)
class Heuristic(Result):
    """One heuristic's direction, its contact area, and that over the bound.

    `up` is None for the mean over random directions. `ratio` is None if the bound is 0.
    """

    name: str
    up: Floats | None
    contact_area: float
    ratio: float | None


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
        rows = []
        for name, ups in choices.items():
            _progress.report("Measuring heuristics", len(rows), len(choices))
            areas = [exact_supports(part, up, STRICT).contact_area for up in ups]
            best = int(np.argmin(areas))
            up, area = (
                (None, float(np.mean(areas))) if name == "random" else (ups[best], areas[best])
            )
            rows.append(Heuristic(name, up, area, area / least.area if least.area else None))
    return Heuristics(least.area, tuple(rows), part)


def heuristic_directions(mesh: Mesh, least: LeastOverhang) -> dict[str, Floats]:
    """The directions that each heuristic tries."""
    random = np.random.default_rng(0).normal(size=(_RANDOM_DIRECTIONS, 3))
    return {
        "least back area": least.up[None],
        "most parallel area": both_ways(most_parallel(mesh, mesh._areas, STRICT)[None]),
        "most parallel facets": both_ways(most_parallel(mesh, np.sign(mesh._areas), STRICT)[None]),
        "principal components": both_ways(_principal_axes(mesh)),
        "flat face": _flat_face(mesh),
        "random": normalised(random),
    }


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
