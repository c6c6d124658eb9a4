"""Width by trying the normal of every pair of chords."""

from fractions import Fraction
from itertools import combinations

from .vectors import axis_of, cross, dot, exact, sub


def squared_width_along(points, direction):
    levels = [dot(point, direction) for point in points]
    return Fraction((max(levels) - min(levels)) ** 2, dot(direction, direction))


def width(points):
    """The squared width and the set of optimal axes. The set is empty for a line or a point."""
    points = set(exact(points))
    chords = {axis_of(sub(a, b)) for a, b in combinations(points, 2)}
    normals = {axis_of(cross(a, b)) for a, b in combinations(chords, 2)}
    widths = {normal: squared_width_along(points, normal) for normal in normals}
    least = min(widths.values(), default=0)
    return least, {normal for normal, value in widths.items() if value == least}
