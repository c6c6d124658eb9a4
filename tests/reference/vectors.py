"""Vectors as tuples of integers or fractions."""

import math
from fractions import Fraction


def exact(points):
    rows = points.tolist() if hasattr(points, "tolist") else points
    return [tuple(int(x) if x == int(x) else Fraction(x) for x in row) for row in rows]


def sub(a, b):
    return tuple(x - y for x, y in zip(a, b, strict=True))


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def cross(a, b):
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def primitive(vector):
    scale = math.lcm(*(Fraction(x).denominator for x in vector))
    whole = [int(x * scale) for x in vector]
    return tuple(x // (math.gcd(*whole) or 1) for x in whole)


def axis_of(vector):
    """The primitive vector whose last non-zero coordinate is positive."""
    whole = primitive(vector)
    return whole if whole[::-1] >= (0, 0, 0) else tuple(-x for x in whole)
