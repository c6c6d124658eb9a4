"""This module makes the jaws of a setup from stock: first on the carrier, and then on the part."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ... import _core
from ..._base.checks import normalised
from ..._base.types import Floats, Ints
from ..._geometry.rotations import rotation_to_z
from ..part.job import SQUARE_COSINE, Job
from ..rotary_arc import ON_ARC
from .grip import Grip
from .stock import Stock

STOCK, VISE, SOFT_JAWS, ANGLE_FIXTURE = "stock", "vice", "soft jaws", "angle fixture"

#: Jaws are this many mm thick, and go on for this many times the part's size.
_THICKNESS, _ENDLESS = 10.0, 20
#: Their outline has sides at this many even angles, and along this many of its longest edges.
_EVEN_SIDES, _OWN_SIDES = 72, 24
#: A face within this many mm of an extreme is at it.
_AT = 0.02
#: A seat covers this fraction of the outline that the jaws hold, and a vise's flat this fraction of
#: its length along the jaw.
_SEAT_FRACTION, _FLAT_FRACTION = 0.02, 0.15
#: A flat at an angle is a chamfer, unless it is over this many mm wide.
WIDER_THAN_A_CHAMFER = 10.0
#: With no flat of this fraction of its section on the carrier, a part would be cut loose from it.
_JOINED_FRACTION = 0.05


class Jaws(Grip):
    """The jaws are a ring round the convex outline of some points, from `level` on.

    Its inside may be cut.
    """

    def __init__(
        self, job: Job, held: Floats, level: float, points: Floats, kind: str, last: float = np.inf
    ) -> None:
        super().__init__(job.shape, held, float((job.shape.hull_points @ held).max()) - level)
        self._points, self.kind, self.last = points, kind, last

    @cached_property
    def kernel(self) -> _core.Grip:
        rotation, end = rotation_to_z(self.held), self.level + _ENDLESS * self._shape.diagonal
        flat = (self._points @ rotation.T)[:, :2]
        rings = [(0, end), (0, self.level), (_THICKNESS, self.level), (_THICKNESS, end)]
        loops = [np.insert(_outline(flat, out), 2, level, axis=1) for out, level in rings]
        return _core.Grip(
            self._shape.solid, self.held, self.last, np.vstack(loops) @ rotation, _skin(loops)
        )


def on_the_carrier(job: Job, stock: Stock, held: Floats, grip: float, *, leans: bool) -> Jaws:
    """If the tool `leans`, it could part the work from its carrier, so a neck may be left."""
    corners, shape = stock.corners(held), job.shape
    extreme = float((shape.hull_points @ held).max())
    level = float((corners @ held).max() - stock.jaw_depth(held, np.ptp(corners @ held)))
    joined = shape.areas[_flats_at(job, held, extreme - _AT)].sum()
    is_joined = not leans or joined > _JOINED_FRACTION * _section(shape.hull_points, held)
    neck = shape.solid.rounding if is_joined else min(grip, np.ptp(shape.hull_points @ held) / 2)
    return Jaws(job, held, level, corners, STOCK, extreme - neck)


def on_the_part(job: Job, stock: Stock, held: Floats) -> Jaws:
    shape, surfaces = job.shape, job.surfaces
    levels = shape.hull_points @ held
    level = float(levels.max() - stock.jaw_depth(held, np.ptp(levels)))
    points = _points_past(shape.vertices, shape.faces, held, level)

    # Off the part's feature axes, a narrow flat is a chamfer, and no seat.
    is_square = np.abs(stock.frame @ held).max() > SQUARE_COSINE
    seats = _flats_at(job, held, level)
    if not is_square:
        seats = seats[surfaces.widths[surfaces.of_facet[seats]] > WIDER_THAN_A_CHAMFER]
    if shape.areas[seats].sum() > _SEAT_FRACTION * _section(points, held):
        kind = VISE if _has_opposed_flats(job, held, level, points) else SOFT_JAWS
    else:
        kind = SOFT_JAWS if is_square else ANGLE_FIXTURE
    return Jaws(job, held, level, points, kind)


def _flats_at(job: Job, normal: Floats, level: float) -> Ints:
    """Return the facets of true flats that face this way, from `level` on."""
    shape, surfaces = job.shape, job.surfaces
    facets = np.flatnonzero(surfaces.normals @ normal > SQUARE_COSINE)
    facets = facets[~surfaces.is_curved[surfaces.of_facet[facets]]]
    is_plane = surfaces.axis[surfaces.of_facet[facets]] @ normal > SQUARE_COSINE
    is_past = shape.vertices[shape.faces[facets, 0]] @ normal >= level
    return np.asarray(facets[is_plane & is_past])


def _has_opposed_flats(job: Job, held: Floats, level: float, points: Floats) -> bool:
    shape, lines = job.shape, job.feature_directions[::2]

    def bears(normal: Floats) -> bool:
        facets = _flats_at(job, normal, float((points @ normal).max()) - _AT)
        touched = _points_past(shape.vertices, shape.faces[facets], held, level + _AT)
        along = np.cross(held, normal)
        return bool(
            len(touched) and np.ptp(touched @ along) > _FLAT_FRACTION * np.ptp(points @ along)
        )

    return any(bears(line) and bears(-line) for line in lines[np.abs(lines @ held) <= ON_ARC])


def _points_past(vertices: Floats, faces: Ints, held: Floats, level: float) -> Floats:
    """Return the corners of these facets, once they are cut off short of `level`."""
    past = vertices @ held - level
    tails, heads = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    crosses = (past[tails] >= 0) != (past[heads] >= 0)
    a, b = tails[crosses], heads[crosses]
    cuts = vertices[a] + (vertices[b] - vertices[a]) * (past[a] / (past[a] - past[b]))[:, None]
    return np.vstack([vertices[np.unique(tails[past[tails] >= 0])], cuts])


def _hull(flat: Floats) -> Floats:
    """Return the convex outline, anticlockwise.

    The points are joggled, so that a flat or a needle has one too.
    """
    from scipy.spatial import ConvexHull

    padded = np.vstack([flat, flat[:1], flat[:1]])
    return np.asarray(padded[ConvexHull(padded - flat[0], qhull_options="QJ").vertices])


def _section(points: Floats, held: Floats) -> float:
    """Return the area of their convex outline."""
    x, y = _hull((points @ rotation_to_z(held).T)[:, :2]).T
    return abs(float(x @ np.roll(y, -1) - y @ np.roll(x, -1))) / 2


def _outline(flat: Floats, out: float) -> Floats:
    """Return a convex polygon whose sides lie this far outside the points."""
    hull = _hull(flat)
    edges = np.roll(hull, -1, axis=0) - hull
    longest = edges[np.argsort(-np.linalg.norm(edges, axis=1))[:_OWN_SIDES]]
    even = np.linspace(-np.pi, np.pi, _EVEN_SIDES, endpoint=False)
    angles = np.sort(np.append(even, np.arctan2(-longest[:, 0], longest[:, 1])))
    angles = angles[np.diff(angles, append=angles[0] + 2 * np.pi) > ON_ARC]
    normals = normalised(np.column_stack([np.cos(angles), np.sin(angles)]))
    reach = (hull @ normals.T).max(axis=0) + out
    sides = np.stack([normals, np.roll(normals, -1, axis=0)], axis=1)
    return np.linalg.solve(sides, np.column_stack([reach, np.roll(reach, -1)])[:, :, None])[:, :, 0]


def _skin(loops: list[Floats]) -> Ints:
    """Return the facets between each loop and the next, and across the last."""
    count = len(loops[0])
    own = np.arange(count * (len(loops) - 1))
    following = own - own % count + (own + 1) % count
    cap = len(own) + np.arange(1, count - 1)
    return np.vstack(
        [
            np.column_stack([own, following, own + count]),
            np.column_stack([following, following + count, own + count]),
            np.column_stack([np.full(len(cap), len(own)), cap, cap + 1]),
        ]
    )
