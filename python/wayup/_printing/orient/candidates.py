"""This gives the directions from which a pose is chosen."""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base.checks import normalised
from ..._base.types import Bools, Floats
from ..._geometry.directions import (
    both_ways,
    common_normals,
    distinct,
    heaviest,
    resting_directions,
)
from ..._geometry.rotations import Z, rotation_to_z
from ..._mesh.shape import Shape
from ..rule import SupportRule
from ..stability import footings
from .constraints import LEVEL_SINE, Constraints

#: Constraints may rule out the largest facets of the hull, so with any, this many are tried.
_FACETS_IF_CONSTRAINED = 512
#: To keep a direction level, this many sides of the part's outline are tried.
_OUTLINE_SIDES = 128
#: The loaded pose rests on a facet of the hull if that is level to this many degrees.
_LEVEL = 0.05
#: A tilt is noise if it lifts no point by this many mm, or is under this many radians.
_UNSEEN, _LEAST_NOISE = 0.02, 2e-5

#: A pose is only a tilt of another within these degrees, if that has this many times its flat area
#: on the bed, and at least this fraction of the surface.
_HAIR, _FAR_FLATTER, _REAL_FLAT = 5, 10, 0.002
#: The feature directions come from this many of the largest flat faces and hull facets.
_FACE_NORMALS, _HULL_NORMALS = 8, 16


def resting(shape: Shape, constraints: Constraints, count: int) -> Floats:
    """Return the ups that rest the part on its largest hull facets. The loaded pose may lead."""
    ups = resting_directions(shape, _FACETS_IF_CONSTRAINED if constraints else count)
    # An exporter's noise must not rotate a part by 89.99°.
    noise = min(math.radians(_LEVEL), max(_LEAST_NOISE, _UNSEEN / shape.diagonal))
    is_noisy = ((ups != 0) & (np.abs(ups) < noise)).any(axis=1)
    ups[is_noisy] = normalised(np.where(np.abs(ups) < noise, 0, ups)[is_noisy])
    if is_loaded_flat(shape):
        ups = np.vstack([Z, ups[ups[:, 2] < math.cos(math.radians(_LEVEL))]])
    if constraints.level is None:
        return ups
    level = ups[np.abs(ups @ constraints.level) <= LEVEL_SINE]
    ups = np.vstack([level, _resting_level(shape, constraints.level)])
    return ups[distinct(ups, 2 * math.degrees(LEVEL_SINE), len(ups))]


def is_loaded_flat(shape: Shape) -> bool:
    """Say whether it rests on a facet of the hull. A blunt edge has bed area, but would rock."""
    hull = shape.hull.area_vectors()
    return bool((-hull[:, 2] > np.linalg.norm(hull, axis=1) * math.cos(math.radians(_LEVEL))).any())


def _resting_level(shape: Shape, level: Floats) -> Floats:
    """Return the ups that keep a direction level, from the part's outline as seen along it."""
    frame = rotation_to_z(level)
    outline = shape.hull_points @ frame.T * [1, 1, 0]
    prism = _core.Hull.of_doubles(np.vstack([outline, outline + Z * shape.diagonal]))
    if prism.dimension < 3:
        return both_ways(frame[:2])
    sides = prism.area_vectors()
    return -heaviest(sides[sides[:, 2] == 0], _OUTLINE_SIDES) @ frame + 0.0


def are_settled(shape: Shape, rule: SupportRule, ups: Floats) -> Bools:
    """Rule out poses that tilt a flat face by a hair, for a speck or for a body that floats."""
    flats = footings(shape, ups, rule).flat_area
    real_flats = np.where(flats > _REAL_FLAT * shape.solid.area, flats, 0)
    beside = np.where(are_near(ups, ups.T), real_flats, 0)
    return np.asarray(_FAR_FLATTER * flats >= beside.max(axis=1, initial=0))


def are_near(ups: Floats, other: Floats) -> Bools:
    return np.asarray(ups @ other > math.cos(math.radians(_HAIR)))


def feature_directions(shape: Shape) -> Floats:
    """Return the normals of the largest faces and hull facets, and the lines where faces meet."""
    normals = heaviest(shape.area_vectors, _FACE_NORMALS, lines=True)
    hull = -resting_directions(shape, _HULL_NORMALS)
    return both_ways(np.vstack([normals, common_normals(normals[:3], normals), hull]))


def frame_of(shape: Shape) -> Floats:
    """Return axes that rotate with the part, so that a search does not depend on how it lies."""
    # Rounding could choose between two equal facets, but hardly between two at an odd ratio.
    facet = np.argmax(shape.areas > shape.areas.max() / math.e)
    a, b, _ = shape.vertices[shape.faces[facet]]
    x, z = (b - a) / np.linalg.norm(b - a), shape.normals[facet]
    return np.array([x, np.cross(z, x), z])


def ring_around(up: Floats, degrees: float) -> Floats:
    """Return six unit directions, each about this far from `up`."""
    angles = np.arange(6) * math.pi / 3
    hexagon = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(6)])
    return normalised((hexagon * math.radians(degrees) + Z) @ rotation_to_z(up))
