"""This module makes meshes of the in-process stock, when they are asked for.

The part and the raw stock keep their own faces. Where a cut ends in the waste, it is drawn in
small boxes, which err towards too little waste.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64

from ... import _core
from ..._base.lazy import Lazy
from ..._base.types import Bools, Floats, Ints
from ..._mesh.mesh import Mesh
from ..part.job import SQUARE_COSINE, Job
from . import solids
from .holds import Hold
from .raw import Raw

#: The sides of the boxes lie on up to this many of the part's largest flats, along each axis.
_MOST_FLATS = 30
#: Levels within this many mm are one. Faces are merged if that moves them no further.
_SAME_LEVEL = 0.005
#: A piece of waste with less than this many boxes' volume is a speck.
_SPECK = 1.0
#: The corners of a box are tried this many mm inside it.
_INSIDE = 0.03


@dataclass(frozen=True, eq=False)
class Snapshot:
    """This is the stock at one moment.

    Attributes:
        planes: The directions and levels at which cuts have ended.
        sawings: Those past which it was sawn off.
    """

    job: Job
    raw: Raw
    stock: _core.InProcessStock
    planes: tuple[tuple[Floats, float], ...] = ()
    sawings: tuple[tuple[Floats, float], ...] = ()

    def after(
        self, stock: _core.InProcessStock, floors: list[tuple[Floats, float]], hold: Hold
    ) -> Snapshot:
        return replace(self, stock=stock, planes=(*self.planes, *floors, (hold.held, hold.level)))

    def sawn(self, direction: Floats, level: float) -> Snapshot:
        stock = self.stock.after_sawing(direction, level)
        return replace(self, stock=stock, sawings=(*self.sawings, (direction, level)))

    def whole(self) -> Mesh | None:
        if not self.planes:
            return _as_mesh(self.raw.solid)
        if self._part is not None:
            return _as_mesh(self._rough_waste + self._part)
        # An open mesh cannot be united with anything, so its waste is a body of its own.
        shape, (vertices, faces) = self.job.shape, solids.arrays(self._rough_waste)
        points = np.vstack([shape.vertices, vertices])
        return Mesh(points, np.vstack([shape.faces, faces + len(shape.vertices)]))

    def waste(self) -> Mesh | None:
        if not self.planes:
            return _as_mesh(self.raw.solid)
        waste = self._rough_waste if self._part is None else self._rough_waste - self._part
        pieces = [x for x in waste.decompose() if x.volume() > _SPECK * self.stock.cell**3]
        return _as_mesh(solids.united(pieces)) if pieces else None

    @cached_property
    def _part(self) -> Manifold | None:
        shape = self.job.shape
        try:
            return _as_manifold(shape.vertices, shape.faces)
        except ManifoldError:
            return None

    @cached_property
    def _rough_waste(self) -> Manifold:
        """This holds the waste, and some of the part beside it."""
        from scipy.ndimage import binary_dilation

        frame, grids = self.raw.frame, [self._levels(axis) for axis in range(3)]
        is_near = np.zeros([len(levels) - 1 for levels in grids], dtype=bool)
        places = zip(grids, (self.stock.waste() @ frame.T).T, strict=True)
        is_near[tuple(np.searchsorted(levels[1:-1], x) for levels, x in places)] = True
        cells = np.argwhere(binary_dilation(is_near, np.ones((3, 3, 3)), iterations=2))
        for corner in np.ndindex(2, 2, 2):
            ends = [
                levels[at + side] for levels, at, side in zip(grids, cells.T, corner, strict=True)
            ]
            points = np.column_stack(ends) + _INSIDE * (1 - 2 * np.array(corner))
            cells = cells[self.stock.spares(points @ frame) > 0]
        is_solid = np.zeros_like(is_near)
        is_solid[tuple(cells.T)] = True
        found = solids.placed(_boxes(is_solid, grids).simplify(_SAME_LEVEL), frame) ^ self.raw.solid
        for direction, level in self.sawings:
            found = found.trim_by_plane(tuple(-direction), -level)
        return found

    def _levels(self, axis: int) -> Floats:
        """Return the sides of the boxes along one axis: even ones, and where flat faces lie."""
        line, low, high = self.raw.frame[axis], self.raw.low[axis], self.raw.high[axis]
        surfaces, shape = self.job.surfaces, self.job.shape
        flats = np.flatnonzero(surfaces.is_flat & (np.abs(surfaces.axis @ line) > SQUARE_COSINE))
        flats = flats[np.argsort(-surfaces.area[flats], kind="stable")[:_MOST_FLATS]]
        facet_of = np.zeros(len(surfaces.kind), dtype=np.int64)
        facet_of[surfaces.of_facet] = np.arange(len(surfaces.of_facet))
        fixed = [*(shape.vertices[shape.faces[facet_of[flats], 0]] @ line), low, high]
        for direction, level in (*self.planes, *self.sawings):
            if abs(along := direction @ line) > SQUARE_COSINE:
                fixed.append(level * along)
        levels = np.unique(np.clip(fixed, low, high))
        levels = np.append(low, levels[1:][np.diff(levels) > 4 * _INSIDE])
        levels = np.append(levels[: max(len(levels) - 1, 1)], high)
        counts = np.maximum(np.rint(np.diff(levels) / self.stock.cell), 1).astype(np.int64)
        runs = zip(levels, levels[1:], counts, strict=False)
        return np.concatenate([*(np.linspace(*run, endpoint=False) for run in runs), [high]])


def meshes_of(fixture: Manifold, before: Snapshot, after: Snapshot) -> dict[str, Lazy[Mesh | None]]:
    return {
        "fixture": Lazy(lambda: _as_mesh(fixture)),
        "stock_before": Lazy(before.whole),
        "stock_after": Lazy(after.whole),
        "waste_before": Lazy(before.waste),
        "waste_after": Lazy(after.waste),
    }


def _boxes(is_solid: Bools, grids: list[Floats]) -> Manifold:
    """Return the solid cells of a grid as one body."""
    padded, shape = np.pad(is_solid, 1).astype(np.int8), tuple(len(levels) for levels in grids)
    quads, steps = [], np.eye(3, dtype=np.int64)
    for axis in range(3):
        u, v = steps[(axis + 1) % 3], steps[(axis + 2) % 3]
        changes = np.diff(padded, axis=axis)
        for sign, ring in ((-1, [0 * u, u, u + v, v]), (1, [0 * u, v, u + v, u])):
            corners = (np.argwhere(changes == sign) - u - v)[:, None] + ring
            quads.append(np.ravel_multi_index(tuple(np.moveaxis(corners, 2, 0)), shape))
    used, numbers = np.unique(np.vstack(quads), return_inverse=True)
    if not len(used):
        return Manifold()
    places = zip(grids, np.unravel_index(used, shape), strict=True)
    vertices = np.column_stack([levels[at] for levels, at in places])
    return _as_manifold(vertices, numbers.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def _as_manifold(vertices: Floats, faces: Ints) -> Manifold:
    return Manifold(Mesh64(np.array(vertices, order="C"), np.array(faces, np.uint64, order="C")))


def _as_mesh(solid: Manifold) -> Mesh:
    return Mesh(*solids.arrays(solid))
