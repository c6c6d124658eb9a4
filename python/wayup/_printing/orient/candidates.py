"""The directions from which a pose is chosen. The loaded pose, if it may be chosen, comes first."""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base.checks import normalised
from ..._base.types import Floats
from ..._geometry.directions import (
    AXES,
    both_ways,
    common_normals,
    distinct,
    even_directions,
    heaviest,
    resting_directions,
)
from ..._geometry.rotations import Z, turn_to_z
from ..._mesh.shape import Shape
from ..supports import footings
from .constraints import LEVEL_SINE, Constraints
from .objective import Objective, stands

#: The largest facets of the hull that are tried; more, where the best-standing ones may not do.
RESTING = 128
_RESTING_IF_DEMANDING = 512
#: The loaded pose rests on a facet of the hull if that is level to this many degrees.
_LEVEL = 0.05
#: A tilt is noise if it lifts no point by this many mm, or is under this many radians.
_UNSEEN, _LEAST_NOISE = 0.02, 2e-5

#: The part's feature directions: its largest flat faces, and the largest facets of its hull.
_FACE_NORMALS = 8
_HULL_NORMALS = 16
#: Own directions within this many degrees are one, seen through rounding.
_REPEAT = 1e-4
#: Even samples of the sphere; more, where constraints rule out most of it.
_SAMPLES = 200
_SAMPLES_IF_CONSTRAINED = 1000
#: The best samples that a local search starts from, and the degrees between them.
_STARTS, _STARTS_APART = 3, 25
#: The best samples that are kept as they are, and the degrees between them.
_KEPT, _KEPT_APART = 12, 15
#: The local search looks this many degrees away, in turn.
_STEPS = (8, 5, 3, 1.5)
#: Rays for each direction: few to sift the samples, and more to tell neighbours apart.
_SIFTING_RAYS = 64
_REFINING_RAYS = 256


def resting(shape: Shape, constraints: Constraints, count: int) -> Floats:
    """The loaded pose if it rests on a facet of the hull, and then the largest of those facets."""
    ups = resting_directions(shape, _RESTING_IF_DEMANDING if constraints else count)
    # An exporter's noise must not turn a part by 89.99°.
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
    """Whether it rests on a facet of the hull. A blunt edge has bed area too, but it would rock."""
    hull = shape.hull.area_vectors()
    return bool((-hull[:, 2] > np.linalg.norm(hull, axis=1) * math.cos(math.radians(_LEVEL))).any())


def _resting_level(shape: Shape, level: Floats) -> Floats:
    """The ups that keep a direction level: the sides of the part's outline, seen along it."""
    frame = turn_to_z(level)
    outline = shape.hull_points @ frame.T * [1, 1, 0]
    prism = _core.Hull.of_doubles(np.vstack([outline, outline + Z * shape.diagonal]))
    if prism.dimension < 3:
        return both_ways(frame[:2])
    sides = prism.area_vectors()
    return -heaviest(sides[sides[:, 2] == 0], RESTING) @ frame + 0.0


def on_the_bed(objective: Objective, constraints: Constraints) -> Floats:
    """The large facets of the hull on which the part stands."""
    shape = objective.shape
    ups = resting(
        shape, constraints, _RESTING_IF_DEMANDING if objective.name == "height" else RESTING
    )
    # The best footing on offer sets the standard, so one that faces the wrong way must not.
    if (is_allowed := constraints.faces_rightly(ups)).any():
        ups = ups[is_allowed]
    return ups[stands(footings(shape, ups, objective.rule))]


def feature_directions(shape: Shape) -> Floats:
    """The normals of the largest faces and hull facets, and the lines where those faces meet."""
    normals = heaviest(shape.area_vectors, _FACE_NORMALS, lines=True)
    hull = -resting_directions(shape, _HULL_NORMALS)
    return both_ways(np.vstack([normals, common_normals(normals[:3], normals), hull]))


def lifted(objective: Objective, constraints: Constraints, required: Floats) -> Floats:
    """`required`, the part's feature directions, a sample of the sphere, and local searches."""
    ups = constraints.levelled(np.vstack([AXES, feature_directions(objective.shape)]))
    # A required direction may be better than its neighbour by a hair, so only true repeats go.
    ups = np.vstack([ups[distinct(ups, _REPEAT, len(ups))], constraints.levelled(required)])
    ups = ups[np.sort(np.unique(ups, axis=0, return_index=True)[1])]
    if objective.name == "height" and not constraints:
        return ups

    # A sample of the sphere, best first.
    sample = constraints.levelled(
        even_directions(_SAMPLES_IF_CONSTRAINED if constraints else _SAMPLES)
    )
    sample = sample[constraints.screen(sample)]
    sample = sample[np.argsort(objective.estimate(sample, _SIFTING_RAYS), kind="stable")]
    kept = sample if constraints else sample[distinct(sample, _KEPT_APART, _KEPT)]

    # Local searches from the best of it.
    starts = sample[distinct(sample, _STARTS_APART, _STARTS)]
    return np.vstack([ups, *(_descend(objective, constraints, up) for up in starts), kept])


def _descend(objective: Objective, constraints: Constraints, up: Floats) -> Floats:
    """A pattern search on the estimate."""
    for degrees in _STEPS:
        ring = constraints.levelled(ring_around(up, degrees))
        near = np.vstack([up, ring[constraints.screen(ring)]])
        up = near[np.argmin(objective.estimate(near, _REFINING_RAYS))]
    return up


def ring_around(up: Floats, degrees: float) -> Floats:
    """Six unit directions, each about this far from `up`."""
    angles = np.arange(6) * math.pi / 3
    hexagon = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(6)])
    return normalised((hexagon * math.radians(degrees) + Z) @ turn_to_z(up))
