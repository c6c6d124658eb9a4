"""The directions from which a pose is chosen. The loaded pose, if it may be chosen, comes first."""

from __future__ import annotations

import math

import numpy as np

from .._arrays import Floats, normalised
from .._directions import (
    AXES,
    both_ways,
    common_normals,
    distinct,
    even_directions,
    heaviest,
    resting_directions,
)
from .._rotations import Z, turn_to_z
from .._supports import survey
from .constraints import Constraints
from .objective import Objective, stands


def on_the_bed(objective: Objective, constraints: Constraints) -> Floats:
    """The large facets of the hull on which the part stands."""
    mesh = objective.mesh
    ups = resting_directions(mesh, 512 if constraints or objective.name == "height" else 128)
    # The loaded pose must rest on a facet too: a blunt edge has bed area, but the part would rock.
    hull = mesh._hull.area_vectors()
    if (-hull[:, 2] > np.linalg.norm(hull, axis=1) * math.cos(math.radians(0.05))).any():
        ups = np.vstack([Z, ups[ups[:, 2] < 1 - 1e-12]])
    return ups[stands(survey(mesh, ups, objective.rule))]


def lifted(objective: Objective, constraints: Constraints, known: Floats) -> Floats:
    """`known`, the part's own directions, a sample of the sphere, and refinements of the best."""
    mesh = objective.mesh
    normals = heaviest(mesh._area_vectors, 8, lines=True)
    own = [normals, common_normals(normals[:3], normals), -resting_directions(mesh, 16)]
    ups = np.vstack([AXES, both_ways(np.vstack(own))])
    # A known direction may be better than its neighbour by a hair, so only true repeats go.
    ups = np.vstack([ups[distinct(ups, 1e-4, len(ups))], known])
    ups = ups[np.sort(np.unique(ups, axis=0, return_index=True)[1])]
    sample = even_directions(1000 if constraints else 200)
    sample = sample[constraints.screen(sample)]
    if objective.name == "height" and not constraints:
        return ups
    seeds = sample[np.argsort(objective.estimate(sample, 64), kind="stable")]
    refined = [_descend(objective, constraints, seed) for seed in seeds[distinct(seeds, 25, 3)]]
    return np.vstack([ups, *refined, seeds if constraints else seeds[distinct(seeds, 15, 12)]])


def _descend(objective: Objective, constraints: Constraints, up: Floats) -> Floats:
    """A pattern search on the estimate."""
    angles = np.arange(6) * math.pi / 3
    ring = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(6)])
    for degrees in (8, 5, 3, 1.5):
        near = np.vstack([up, normalised((ring * math.radians(degrees) + Z) @ turn_to_z(up))])
        near = np.vstack([up, near[1:][constraints.screen(near[1:])]])
        up = near[np.argmin(objective.estimate(near, 256))]
    return up
