import numpy as np
import pytest
from manifold3d import Manifold

import shapes
import solids
from reference.self_intersections import passes_through_itself
from wayup import _core

BALL = shapes.arrays(Manifold.sphere(10, 24))


def crosses(vertices, faces):
    solid = _core.Solid(np.asarray(vertices, float), np.asarray(faces, np.int32))
    return _core.SelfIntersections(solid, np.empty(0, np.int32)).within_a_shell


@pytest.mark.parametrize("seed", range(60))
def test_one_crossing_among_many_facets_is_found_at_any_scale(seed):
    random = np.random.default_rng(seed)
    vertices, faces = map(np.array, solids.rounded(BALL, solids.random_rotation(seed)))
    splinter = vertices[random.choice(faces)].mean(axis=0) * random.uniform(0.9, 1.1)
    splinter = splinter + random.normal(size=(3, 3)) * random.choice([0.3, 1, 5])
    faces = random.permutation(np.vstack([faces, len(vertices) + np.arange(3)]))
    vertices = np.vstack([vertices, splinter])
    found = crosses(vertices * 10.0 ** random.integers(-40, 40), faces)
    surely, maybe = (passes_through_itself(vertices, faces, margin) for margin in (1e-3, 1e-6))
    assert surely <= found <= maybe


def test_every_facet_is_compared():
    vertices, faces = map(np.array, BALL)
    for middle in vertices[faces].mean(axis=1):
        pin = middle * [[0.99], [1.01], [1.01]] + [[0, 0, 0], [0, 0, 0], [0.01, 0.02, 0.03]]
        assert crosses(np.vstack([vertices, pin]), [*faces, len(vertices) + np.arange(3)])
    assert not crosses(vertices, faces)
