"""A stand-in for scikit-geometry, with the habits that an adapter must survive."""

import math
import operator
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace


def _exact(value):
    number = FieldNumberType(0)
    number.value = value
    return number


def _arithmetic(operation):
    return lambda a, b: _exact(operation(a.value, b.value))


def _comparison(operation):
    return lambda a, b: operation(a.value, b.value)


class FieldNumberType:
    """Rounds whatever it is made from, and rounds badly on the way out."""

    def __init__(self, value):
        self.value = Fraction(float(value))

    def __float__(self):
        near = float(self.value)
        return near if near == self.value else math.nextafter(near, math.inf) * (1 + 1e-9)

    def __neg__(self):
        return _exact(-self.value)

    __add__, __sub__, __mul__, __truediv__ = map(
        _arithmetic, (operator.add, operator.sub, operator.mul, operator.truediv)
    )
    __eq__, __lt__, __le__ = map(_comparison, (operator.eq, operator.lt, operator.le))


class _Coordinates:
    names, rounds = "xyz", False

    def __init__(self, *values):
        keep = not self.rounds and all(isinstance(v, FieldNumberType) for v in values)
        self.values = [v if keep else FieldNumberType(v) for v in values]
        for name, value in zip(self.names, self.values, strict=True):
            setattr(self, name, lambda value=value: value)


class Point2(_Coordinates):
    names = "xy"


class Point3(_Coordinates):
    rounds = True

    def __getitem__(self, index):
        raise RuntimeError("iterating a point never ends well")


class Vector3(_Coordinates):
    pass


class Plane3(_Coordinates):
    names = "abcd"


class _Origin:
    def __add__(self, vector):
        point = Point3(0, 0, 0)
        vars(point).update(vars(vector))
        return point


ORIGIN = _Origin()


class Segment3:
    def __init__(self, source, target):
        self.source, self.target = lambda: source, lambda: target


class Segment2(Segment3):
    pass


class Polygon:
    def __init__(self, points):
        self._points = [p if isinstance(p, Point2) else Point2(*p) for p in points]

    @property
    def vertices(self):
        return iter(self._points)


class PolygonWithHoles:
    def __init__(self, outer, holes):
        self.outer_boundary, self.holes = lambda: outer, holes


class Polyhedron3:
    def __init__(self, points, rings):
        self.vertices = [SimpleNamespace(point=lambda p=p: Point3(*p)) for p in points]
        self.facets = [
            SimpleNamespace(halfedge=lambda r=r: self._edge(r, 0), facet_degree=r.__len__)
            for r in rings
        ]

    def _edge(self, ring, i):
        return SimpleNamespace(
            vertex=lambda: self.vertices[ring[i]],
            next=lambda: self._edge(ring, (i + 1) % len(ring)),
        )


def polyhedron_from_string(path):
    rows = [line.split() for line in Path(path).read_text().splitlines()]
    return Polyhedron3(
        [row[1:] for row in rows if row[0] == "v"],
        [[int(i) - 1 for i in row[1:]] for row in rows if row[0] == "f"],
    )
