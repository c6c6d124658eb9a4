"""Flat faces, against the planes of the facets of solids on a grid."""

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import solids
import wayup
from wayup._geometry.flat_faces import large_flat_faces
from wayup._mesh.mesh import shape_of


def partition(facets, labels):
    return {frozenset(facets[labels == label].tolist()) for label in set(labels.tolist())}


@pytest.mark.parametrize("solid", [solids.CLAMP, solids.SLOT, solids.HOLLOW, solids.TRELLIS])
@pytest.mark.parametrize("seed", range(5))
def test_rotating_and_rounding_a_part_keeps_its_flat_faces(solid, seed):
    exact = shape_of(wayup.Mesh(*solid))
    corners = [set(facet) for facet in exact.faces.tolist()]
    share_an_edge = np.array([[len(a & b) == 2 for b in corners] for a in corners])
    labels = connected_components(share_an_edge & (exact.normals @ exact.normals.T > 0.5))[1]
    expected = partition(np.arange(len(labels)), labels)

    shape = shape_of(wayup.Mesh(*solids.rounded(solid, solids.random_rotation(seed))))
    assert partition(np.arange(len(labels)), shape.flat_faces) == expected
    large = {face for face in expected if exact.areas[list(face)].sum() > 111}
    assert partition(*large_flat_faces(shape, 111).T) == large
