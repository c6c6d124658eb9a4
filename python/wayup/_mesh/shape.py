"""A mesh as the package's own code sees it, with all that is derived from its arrays."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .. import _core
from .._base.types import Floats, Ints
from .repair import Repaired


class Shape:
    """Each derived value is computed when first read, and kept."""

    def __init__(self, repaired: Repaired) -> None:
        for array in (repaired.vertices, repaired.faces, repaired.source_facets):
            array.flags.writeable = False
        self.repaired = repaired
        self.vertices: Floats = repaired.vertices
        self.faces: Ints = repaired.faces

    @cached_property
    def solid(self) -> _core.Solid:
        """The kernels' copy, with its spatial index."""
        return _core.Solid(self.vertices, self.faces)

    @cached_property
    def connectivity(self) -> _core.Connectivity:
        return _core.Connectivity(self.solid)

    @cached_property
    def hull(self) -> _core.Hull:
        return _core.Hull.of_doubles(self.vertices)

    @cached_property
    def hull_points(self) -> Floats:
        return extreme_points(self.vertices, self.hull)

    @cached_property
    def area_vectors(self) -> Floats:
        """Each facet's outward normal times its area."""
        a, b, c = (self.vertices.take(corner, axis=0) for corner in self.faces.T)
        return np.asarray(np.cross(b - a, c - a) / 2, dtype=np.float64)

    @cached_property
    def areas(self) -> Floats:
        areas: Floats = np.sqrt(np.einsum("ij,ij->i", self.area_vectors, self.area_vectors))
        return areas

    @cached_property
    def normals(self) -> Floats:
        """Unit and outward; zero where a facet has no area."""
        return self.area_vectors / np.where(self.areas > 0, self.areas, 1)[:, None]

    @cached_property
    def extents(self) -> Floats:
        """The sides of the bounding box."""
        return np.array([np.ptp(column) for column in self.vertices.T])

    @cached_property
    def diagonal(self) -> float:
        return float(np.linalg.norm(self.extents))

    @cached_property
    def radius(self) -> float:
        """From the centre of mass to the furthest point. Turning the part does not change it."""
        return float(np.linalg.norm(self.hull_points - self.solid.centre_of_mass, axis=1).max())

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The defects that remain after repair, and what each means for the figures."""
        repaired, found = self.repaired, []
        if repaired.open_edges:
            found.append(
                f"the mesh is open ({repaired.open_edges} edges have one facet): supports and "
                "tools pass through its holes, and resin runs out of them, so contact, volumes "
                "and sections may be off; width is not affected"
            )
        if repaired.non_manifold_edges:
            found.append(
                f"the mesh is non-manifold ({repaired.non_manifold_edges} edges have more than two "
                "facets): any walls inside it count as surface, so contact may be too high"
            )
        shells = repaired.facet_shells
        if repaired.bodies_nest or (len(shells) and self.solid.crosses_itself(shells)):
            found.append(
                "the mesh has shells that overlap: their buried facets count as surface, so "
                "contact and volume may be too high; unite the bodies for true figures"
            )
        return (*found, *repaired.caveats)


def extreme_points(points: Floats, hull: _core.Hull) -> Floats:
    """The vertices of the points' hull; or all the points, since a flat hull lists only a basis."""
    return points[hull.vertices] if hull.dimension == 3 else points
