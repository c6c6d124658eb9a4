"""This checks whether arcs and segments touch polygons, and random and exhaustive search.

A spherical polygon here is a ring within a hemisphere, or a pair of a ring and a list of holes.
"""

import numpy as np
from scipy.spatial.transform import Rotation


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _rings(polygon):
    rings = [polygon[0], *polygon[1]] if isinstance(polygon, tuple) else [polygon]
    return [unit(np.asarray(ring, dtype=float)) for ring in rings]


def inside(polygon, points):
    """By crossings in the central projection about the polygon's middle."""
    rings = _rings(polygon)
    frame = np.linalg.svd([rings[0].sum(axis=0)])[2]
    frame *= np.sign(frame[0] @ rings[0].sum(axis=0))
    depth = points @ frame[0]
    x, y = (points @ frame[k] / np.maximum(depth, 1e-9) for k in (1, 2))
    odd = np.zeros(depth.shape, dtype=bool)
    for ring in rings:
        flat = ring @ frame[1:].T / (ring @ frame[0])[:, None]
        for (ax, ay), (bx, by) in zip(flat, np.roll(flat, -1, axis=0), strict=True):
            if ay != by and len(ring) > 2:
                odd ^= ((ay > y) != (by > y)) & (x < ax + (y - ay) * (bx - ax) / (by - ay))
    return odd & (depth > 0)


def _at(starts, axes, angles):
    angles = np.asarray(angles)[..., None]
    return starts * np.cos(angles) + np.cross(axes, starts) * np.sin(angles)


def _position(starts, axes, points):
    ahead = (np.cross(axes, starts) * points).sum(axis=-1)
    return np.arctan2(ahead, (starts * points).sum(axis=-1)) % (2 * np.pi)


def distance(starts, axes, length, points):
    """From points to arcs, as chords."""
    angles = np.minimum(_position(starts, axes, points), length)
    return np.minimum(
        *(np.linalg.norm(p - points, axis=-1) for p in (starts, _at(starts, axes, angles)))
    )


def _is_near(x, y, z, length, tolerance):
    """Say whether each point is within a chord of the arc that runs from (1, 0, 0) towards +y."""
    near = np.abs(z) <= tolerance
    x, y, z, length = (np.broadcast_to(v, near.shape)[near] for v in (x, y, z, length))
    angles = np.minimum(np.arctan2(y, x) % (2 * np.pi), length)
    across = np.minimum(np.hypot(x - 1, y), np.hypot(x - np.cos(angles), y - np.sin(angles)))
    near[near] = np.hypot(across, z) <= tolerance
    return near


def touches(polygon, starts, axes, length, tolerance=0.0):
    """Test each arc. Arrays here have a row for each corner, and a column for each arc."""
    hit = inside(polygon, starts)
    ahead = np.cross(axes, starts)
    ends = starts * np.cos(length) + ahead * np.sin(length)
    for ring in _rings(polygon):
        # A corner is near the arc.
        x, y, z = (ring @ way.T for way in (starts, ahead, axes))
        hit |= _is_near(x, y, z, length, tolerance).any(axis=0)

        # An edge crosses it.
        edge, arc = np.nonzero(z * np.roll(z, -1, axis=0) < 0)
        a, b = (edge, arc), ((edge + 1) % len(ring), arc)
        crossing = [np.abs(z[b]) * v[a] + np.abs(z[a]) * v[b] for v in (y, x)]
        hit[arc[np.arctan2(*crossing) % (2 * np.pi) <= length]] = True

        # One of its ends is near an edge.
        heads = np.roll(ring, -1, axis=0)
        poles = np.cross(ring, heads - ring)
        tails, heads, poles = (v[poles.any(axis=1)] for v in (ring, heads, poles))
        spans = np.arctan2(np.linalg.norm(poles, axis=1), (tails * heads).sum(axis=1))[:, None]
        frame = tails, np.cross(unit(poles), tails), unit(poles)
        for end in (starts, ends):
            hit |= _is_near(*(way @ end.T for way in frame), spans, tolerance).any(axis=0)
    return hit


def touched_by(arc, polygons):
    start, axis = arc.start[None], arc.axis[None]
    return tuple(
        i for i, p in enumerate(polygons) if touches(p, start, axis, arc.length, 1.01e-9)[0]
    )


def random_arcs(count, seed=0):
    first, second = np.random.default_rng(seed).normal(size=(2, count, 3))
    return unit(first), unit(np.cross(first, second))


def random_sets(polygons, length, count, seed=0):
    """Which polygons each of many arcs touches. Half of the arcs run through two vertices."""
    starts, axes = random_arcs(count, seed)
    random = np.random.default_rng(seed)
    vertices = np.vstack([ring for polygon in polygons for ring in _rings(polygon)])
    a, b = random.choice(vertices, (2, count // 2))
    good = np.flatnonzero(np.linalg.norm(np.cross(a, b), axis=1) > 1e-6)
    axes[good] = unit(np.cross(a, b)[good])
    starts[good] = _at(a[good], axes[good], -(random.random(len(good)) ** 2) * length)
    return np.column_stack([touches(p, starts, axes, length, 1e-13) for p in polygons])


def most_points(points, length, tolerance=1e-9):
    """The most points on one arc, exhaustively: such an arc can start on one and aim at another."""
    points = unit(np.asarray(points, dtype=float))
    best = max(int((np.linalg.norm(points - p, axis=1) <= tolerance).sum()) for p in points)
    for start in points:
        for pole in np.cross(start, np.vstack([points, np.eye(3)])):
            if np.linalg.norm(pole) > tolerance:
                for axis in (unit(pole), -unit(pole)):
                    best = max(
                        best, int((distance(start, axis, length, points) <= tolerance).sum())
                    )
    return best


def most_by_cells(polygons, length, known, most_cells=20_000):
    """An upper bound on the polygons that one arc touches, by splitting the space of all arcs.

    An arc is a rotation of a fixed one. Rotation vectors within r of each other move no point more
    than r apart, so a cube of them touches only what its middle comes within r of. Cubes that
    cannot beat `known` are dropped, and the rest are split until there are too many.
    """
    corners = np.indices((2, 2, 2)).reshape(3, -1).T * 2 - 1
    middles, half = np.zeros((1, 3)), np.pi
    while True:
        half /= 2
        middles = (middles[:, None] + half * corners).reshape(-1, 3)
        frames, radius = Rotation.from_rotvec(middles).as_matrix(), half * np.sqrt(3)
        counts = sum(
            touches(p, frames[:, :, 0], frames[:, :, 2], length, radius) * 1 for p in polygons
        )
        middles = middles[counts > known]
        if not len(middles) or len(middles) > most_cells:
            return max(known, int(counts.max()))


def sampled_search(polygons, length, arcs=30_000, points=100):
    """What a user would write: the most convex polygons holding any point of a random arc."""
    starts, axes = random_arcs(arcs)
    samples = _at(starts[:, None], axes[:, None], np.linspace(0, length, points)).reshape(-1, 3)
    counts = np.zeros(arcs, dtype=int)
    for ring in polygons:
        held = (samples @ np.cross(ring, np.roll(ring, -1, axis=0)).T >= 0).all(axis=1)
        counts += held.reshape(arcs, points).any(axis=1)
    return int(counts.max())


def regular_polygon(centre, radius, sides=6, phase=0.0):
    """Counter-clockwise. `radius` may give each vertex its own."""
    centre = unit(np.asarray(centre, dtype=float))
    spokes = _at(
        np.linalg.svd([centre])[2][1], centre, phase + np.arange(sides) * 2 * np.pi / sides
    )
    radius = np.broadcast_to(radius, sides)[:, None]
    return centre * np.cos(radius) + spokes * np.sin(radius)


def random_hexagons(count, seed=0, sides=6):
    random = np.random.default_rng(seed)
    return [
        regular_polygon(random.normal(size=3), random.uniform(0.1, 0.45), sides, random.random())
        for _ in range(count)
    ]
