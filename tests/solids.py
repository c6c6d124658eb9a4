"""The parts that tests are made from, as (vertices, faces) pairs."""

import itertools

import numpy as np

SIDES = {f"{s}{a}": (k, sign) for k, a in enumerate("xyz") for s, sign in (("+", 1), ("-", -1))}


def from_cells(planes, filled):
    """The surface of the filled cells of a grid, whose planes along each axis are given."""
    padded = np.pad(filled, 1)
    index, faces = {}, []
    for cell in np.argwhere(filled):
        for axis, sign in SIDES.values():
            step = np.eye(3, dtype=int)
            if padded[tuple(cell + 1 + sign * step[axis])]:
                continue
            u, v = step[(axis + 1) % 3], step[(axis + 2) % 3]
            first = cell + step[axis] * (sign > 0)
            ring = [first, first + u, first + u + v, first + v][::sign]
            a, b, c, d = (index.setdefault(tuple(p), len(index)) for p in ring)
            faces += [(a, b, c), (a, c, d)]
    vertices = [[planes[k][p[k]] for k in range(3)] for p in index]
    return np.array(vertices, dtype=float), np.array(faces)


def boxes(added, removed=()):
    """The union of boxes, less others. Each is a pair of opposite corners."""
    corners = np.array([*added, *removed], dtype=float)
    planes = [np.unique(corners[:, :, k]) for k in range(3)]
    middles = np.stack(np.meshgrid(*[(p[1:] + p[:-1]) / 2 for p in planes], indexing="ij"), -1)
    inside = [((middles > low) & (middles < high)).all(axis=-1) for low, high in corners]
    filled = np.any(inside[: len(added)], axis=0)
    for hole in inside[len(added) :]:
        filled &= ~hole
    return from_cells(planes, filled)


def box(*size, at=(0, 0, 0)):
    return boxes([(at, np.add(at, size))])


def pockets(*sides):
    holes = []
    for side in sides:
        axis, sign = SIDES[side]
        low, high = [15] * 3, [25] * 3
        low[axis], high[axis] = (35, 40) if sign > 0 else (0, 5)
        holes.append((low, high))
    return boxes([((0, 0, 0), (40, 40, 40))], holes)


def together(*solids):
    firsts = itertools.accumulate((len(v) for v, _ in solids), initial=0)
    faces = [f + first for (_, f), first in zip(solids, firsts, strict=False)]
    return np.vstack([v for v, _ in solids]), np.vstack(faces)


def prism(sides, radius=10.0, height=5.0):
    angles = np.arange(sides) * 2 * np.pi / sides
    ring = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]) * radius
    i, j = np.arange(sides), (np.arange(sides) + 1) % sides
    fan = np.column_stack([0 * i, i, j])[1:-1]
    walls = [np.column_stack([i, j, j + sides]), np.column_stack([i, j + sides, i + sides])]
    return np.vstack([ring, np.add(ring, [0, 0, height])]), np.vstack(
        [fan[:, ::-1], fan + sides, *walls]
    )


def random_rotation(seed):
    matrix = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    return matrix * np.linalg.det(matrix).round()


def rounded(solid, rotation):
    """Turned, and then rounded as an STL file would round it."""
    return (solid[0] @ rotation.T).astype(np.float32).astype(float), solid[1]


def random_voxels(seed, size=3):
    """Cells that touch along faces, edges and corners."""
    random = np.random.default_rng(seed)
    filled = random.random((size,) * 3) < 0.5
    filled[0, 0, 0] = True
    return from_cells([np.cumsum(random.integers(1, 4, size + 1)) for _ in range(3)], filled)


def random_tetrahedra(seed, count=4):
    """Separate tetrahedra with whole coordinates, stacked so that they shade each other."""
    random, solids = np.random.default_rng(seed), []
    while len(solids) < count:
        points = random.integers(0, 5, (4, 3)) + np.array([0, 0, 5 * len(solids)])
        if volume := round(np.linalg.det(points[1:] - points[0])):
            faces = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])
            solids.append((points.astype(float), faces[:, :: np.sign(volume)]))
    return together(*solids)


def facets_where(solid, test):
    """The facets all of whose corners pass test(x, y, z)."""
    return np.flatnonzero(test(*solid[0].T)[solid[1]].all(axis=1))


BOX = box(30, 20, 10)
CLAMP = boxes([((0, 0, 0), (30, 10, 5)), ((0, 0, 0), (5, 10, 25)), ((0, 0, 20), (20, 10, 25))])
TRELLIS = boxes(
    [((0, 0, 0), (50, 50, 2))]
    + [((0, s, 10), (50, s + 2, 12)) for s in range(4, 50, 10)]
    + [((s, 0, 20), (s + 2, 50, 22)) for s in range(4, 50, 10)]
)
#: Every way up, some arm of it hangs.
JACK = boxes(
    [((-20, -3, -3), (20, 3, 3)), ((-3, -20, -3), (3, 20, 3)), ((-3, -3, -20), (3, 3, 20))]
)
TOWER = box(4, 4, 60)
HOLLOW = boxes([((0, 0, 0), (20, 20, 20))], [((5, 5, 5), (15, 15, 15))])
SLOT = boxes([((0, 0, 0), (40, 40, 20))], [((0, 15, 10), (40, 25, 20))])
