"""Each test runs against the stand-in, and against scikit-geometry itself where it is installed."""

import sys
from fractions import Fraction

import numpy as np
import pytest

import stand_in
import wayup
from solids import BOX, CLAMP
from wayup.skgeom import to_point, to_polyhedron, to_segments, to_vector

THIRD = Fraction(1, 3)


@pytest.fixture(params=["stand-in", "real"])
def sg(request, monkeypatch):
    if request.param == "real":
        return pytest.importorskip("skgeom")
    module = stand_in.load_skgeom()
    monkeypatch.setitem(sys.modules, "skgeom", module)
    return module


@pytest.mark.parametrize("step", [THIRD, Fraction(-(3**100), 7**60), 2**70 + 1, 0.1])
def test_points_are_not_rounded(sg, step):
    points = [to_point([int(x) * Fraction(step) + 10**10 for x in p]) for p in BOX[0]]
    assert isinstance(points[0], sg.Point3)
    assert wayup.width(points).squared == (10 * Fraction(step)) ** 2


def test_vectors(sg):
    assert wayup.supports(CLAMP, sg.Vector3(0, 0, 2)).volume == 2250
    assert wayup.sphere.orientation(to_vector((THIRD, 1, 0)), (1, 3, 0), (0, 0, 1)) == 0
    octant = wayup.SphericalRegion([to_vector(axis) for axis in np.eye(3)])
    assert octant.contains(sg.Vector3(1, 1, 1)) is True


def test_planes_and_segments(sg):
    spanned = wayup.spanning_segments([sg.Point3(*p) for p in BOX[0].tolist()])
    beyond = to_vector((1, 0, -30 - THIRD**50))
    assert spanned.intersects(
        [sg.Plane3(1, 0, 0, -30), sg.Plane3(beyond.x(), beyond.y(), beyond.y(), beyond.z())]
    ).tolist() == [True, False]
    assert spanned.intersects(sg.Plane3(0, 0, 1, -5)) is True
    assert [float(s.target().z()) for s in to_segments(spanned.segments)] == spanned.segments[
        :, 1, 2
    ].tolist()


def test_polygons(sg):
    outer, hole = (
        sg.Polygon([sg.Point2(x * r, y * r) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
        for r in (5, 4)
    )
    shapes = [sg.PolygonWithHoles(outer, [hole]), [to_point((THIRD, 0))]]
    assert [wayup.maximal_segment(shapes, length).count for length in (3.6, 11 / 3)] == [1, 2]
    assert wayup.maximal_segment([outer, hole], 0).count == 2


def test_polyhedra(sg):
    polyhedron = to_polyhedron((CLAMP[0] / 3, CLAMP[1]))
    assert isinstance(polyhedron, sg.Polyhedron3)
    assert wayup.width(polyhedron).value == 10 / 3
    assert wayup.supports(polyhedron, (0, 0, 1)).volume == pytest.approx(2250 / 27)


def test_its_absence_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "skgeom", None)
    with pytest.raises(wayup.MissingExtraError, match="conda install"):
        to_point((1, 2, 3))
