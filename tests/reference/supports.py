"""Supports by their definition, in fractions: look up from every facet that is not an overhang.

Facets are cut by every line that could matter, and one ray decides each cell.
"""

import math
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np

from .vectors import cross, dot, exact, primitive, sub

OUTSIDE = Fraction(1, 10**30)


def _clip(polygon, side):
    kept = []
    for a, b in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        sa, sb = side(a), side(b)
        if sa >= 0:
            kept.append(a)
        if sa * sb < 0:
            kept.append(
                tuple(x + (y - x) * Fraction(sa, sa - sb) for x, y in zip(a, b, strict=True))
            )
    return kept


def _area_vector(polygon):
    fans = [cross(sub(a, polygon[0]), sub(b, polygon[0])) for a, b in pairwise(polygon[1:])]
    return tuple(Fraction(sum(fan[k] for fan in fans), 2) for k in range(3))


def _area(polygon):
    return math.hypot(*_area_vector(polygon))


def _half_space(normal, point):
    level = dot(normal, point)
    return lambda p: dot(normal, p) - level


def _cells(polygon, sides):
    cells = [polygon]
    for side in sides:
        split = []
        for cell in cells:
            values = [side(p) for p in cell]
            cut = min(values) < 0 < max(values)
            split += [_clip(cell, side), _clip(cell, lambda p, s=side: -s(p))] if cut else [cell]
        cells = split
    return cells


def supports(vertices, faces, up, rule):
    """The areas and the volume, for a whole vector `up`."""
    triangles = [[exact(vertices)[i] for i in face] for face in faces]
    length = math.hypot(*up)
    bed = min(dot(p, up) for t in triangles for p in t)
    free = -1 if rule.bed_tolerance is None else Fraction(rule.bed_tolerance * length)
    limit = math.sin(math.radians(rule.overhang_angle + rule.angle_tolerance)) + 1e-12
    flat = math.sin(math.radians(rule.angle_tolerance))
    figures = dict.fromkeys(("overhang_area", "front_area", "wall_area", "bed_area", "volume"), 0.0)

    def column(polygon):
        fans = [[polygon[0], a, b] for a, b in pairwise(polygon[1:])]
        moments = (
            dot(_area_vector(t), up) * (Fraction(sum(dot(p, up) for p in t), 3) - bed) for t in fans
        )
        return abs(float(sum(moments))) / length**2

    ceilings, receivers = [], []
    for t in triangles:
        normal = primitive(_area_vector(t))
        slope = dot(normal, up) / math.hypot(*normal) / length
        parts = [(t, False)]
        if slope < -limit:
            hanging = (
                _clip(t, lambda p: dot(p, up) - bed - free)
                if max(dot(p, up) for p in t) > bed + free
                else []
            )
            parts = [(hanging, True), (_clip(t, lambda p: bed + free - dot(p, up)), False)]
            figures["overhang_area"] += _area(hanging)
            figures["bed_area"] += _area(t) - _area(hanging)
            figures["volume"] += column(hanging)
        if dot(normal, up) >= 0:
            receivers.append((t, normal, "front_area" if slope > flat else "wall_area"))
            continue
        for part, supported in parts:
            if _area(part):
                edges = zip(part, part[1:] + part[:1], strict=True)
                shaft = [_half_space(cross(sub(b, a), up), a) for a, b in edges if a != b]
                ceilings.append((_half_space(normal, t[0]), -dot(normal, up), shaft, supported))

    for t, normal, kind in receivers:
        lifted = [tuple(x + OUTSIDE * n for x, n in zip(p, normal, strict=True)) for p in t]
        above = []
        for ceiling in ceilings:
            shaded = lifted
            for side in (ceiling[0], *ceiling[2]):
                shaded = _clip(shaded, side)
            if _area(shaded) > 1e-20:
                above.append(ceiling)
        if not any(supported for *_, supported in above):
            continue
        for cell in _cells(
            lifted, [side for under, _, shaft, _ in above for side in (under, *shaft)]
        ):
            p = tuple(Fraction(sum(q[k] for q in cell), len(cell)) for k in range(3))
            hits = [
                (Fraction(under(p), rate), supported)
                for under, rate, shaft, supported in above
                if under(p) > 0 and all(side(p) >= 0 for side in shaft)
            ]
            if hits and min(hits)[1]:
                figures[kind] += _area(cell)
                figures["volume"] -= column(cell)
    return figures


def least_overhang(vertices, faces, rule):
    """Try every point where two limit circles meet, and one on each circle."""
    corners = np.asarray(vertices)[faces]
    vectors = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    areas = np.linalg.norm(vectors, axis=1)
    normals = vectors / areas[:, None]
    sine = math.sin(math.radians(rule.overhang_angle + rule.angle_tolerance))
    distinct = np.unique(normals.round(14), axis=0)
    ups = []
    for a, b in combinations([*distinct, *np.eye(3)], 2):
        line = np.cross(a, b)
        if (size := np.linalg.norm(line)) > 1e-9:
            foot = -sine * (a + b) / (1 + a @ b)
            rise = math.sqrt(max(0, 1 - foot @ foot)) * line / size
            ups += [foot + rise, foot - rise]
    ups = np.array(ups) / np.linalg.norm(ups, axis=1, keepdims=True)
    return float(((ups @ normals.T < -sine - 1e-11) @ areas).min())
