"""Plane tests over all the points, and the five-point method, in fractions."""

from fractions import Fraction
from itertools import combinations, pairwise

from .vectors import cross, dot, exact, sub


def meets_hull(points, planes):
    points = exact(points)
    values = ([dot(plane[:3], p) + plane[3] for p in points] for plane in exact(planes))
    return [min(row) <= 0 <= max(row) for row in values]


def _volume(a, b, c, d):
    return dot(cross(sub(b, a), sub(c, a)), sub(d, a))


def spanning_segments(points):
    """The paper's method as it stands, for points in convex and general position."""
    kernel, segments = [], []
    for point in (tuple(map(Fraction, p)) for p in points):
        kernel.append(point)
        for p, q in combinations(kernel, 2) if len(kernel) == 5 else ():
            a, b, c = (r for r in kernel if r is not p and r is not q)
            through = {_volume(p, q, *edge) > 0 for edge in ((a, b), (b, c), (c, a))}
            if len(through) == 1 and _volume(a, b, c, p) * _volume(a, b, c, q) < 0:
                segments.append((p, q))
                kernel = [a, b, c]
                break
    return segments + list(pairwise(kernel))
