"""Meshes as voxels and as height maps, in NumPy."""

import numpy as np
from scipy import ndimage

#: Cell centres are moved by these fractions of a cell, so that none lies on a round coordinate.
OFF = np.array([0.4871, 0.5113, 0.5037])


def hits(corners, shape):
    """Each cell whose centre a triangle covers, the height there, and whether it faces up.

    The triangles' x and y are in cells, with centres at whole numbers.
    """
    flat = corners[:, :, :2]
    low = np.maximum(np.ceil(flat.min(axis=1)), 0).astype(int)
    size = np.maximum(np.minimum(np.floor(flat.max(axis=1)), np.subtract(shape, 1)) - low + 1, 0)
    size, u, v = size.astype(int), flat[:, 1] - flat[:, 0], flat[:, 2] - flat[:, 0]
    twice = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
    counts = size.prod(axis=1) * (np.abs(twice) > 1e-12)
    for some in np.array_split(np.arange(len(counts)), counts.sum() // 2_000_000 + 1):
        own = np.repeat(some, counts[some])
        nth = np.arange(len(own)) - np.repeat(np.cumsum(counts[some]) - counts[some], counts[some])
        cells = low[own] + np.column_stack(np.divmod(nth, size[own, 1]))
        x, y = (cells - flat[own, 0]).T
        b = (x * v[own, 1] - y * v[own, 0]) / twice[own]
        c = (y * u[own, 0] - x * u[own, 1]) / twice[own]
        z = np.einsum("ij,ij->i", np.column_stack([1 - b - c, b, c]), corners[own, :, 2])
        is_in = (b >= 0) & (c >= 0) & (b + c <= 1)
        yield tuple(cells[is_in].T), z[is_in], twice[own][is_in] > 0


class Grid:
    """About `count` voxels round some points, along the rows of a frame."""

    def __init__(self, points, frame, count):
        local = points @ frame.T
        self.frame, self.pitch = frame, float(np.cbrt(np.ptp(local, axis=0).prod() / count))
        self.first = local.min(axis=0) - (3 - OFF) * self.pitch
        self.shape = tuple((np.ptp(local, axis=0) / self.pitch).astype(int) + 7)

    def places(self, points):
        return (points @ self.frame.T - self.first) / self.pitch

    def centres(self, voxels):
        return (np.argwhere(voxels) * self.pitch + self.first) @ self.frame

    def at(self, voxels, points):
        places = np.clip(np.rint(self.places(points)).astype(int), 0, np.subtract(self.shape, 1))
        return voxels[tuple(places.T)]

    def filled(self, mesh):
        steps = np.zeros((*self.shape[:2], self.shape[2] + 1), dtype=np.int16)
        for cells, z, is_top in hits(self.places(mesh.vertices)[mesh.faces], self.shape[:2]):
            layers = np.clip(np.ceil(z), 0, self.shape[2]).astype(int)
            np.add.at(steps, (*cells, layers), np.where(is_top, -1, 1).astype(np.int16))
        return np.cumsum(steps, axis=2)[:, :, :-1] > 0


class Map:
    """Heights along a direction, over some points and a margin round them."""

    def __init__(self, points, direction, pitch, margin):
        across = np.linalg.svd([direction])[2][1]
        self.frame, self.pitch = np.array([across, np.cross(direction, across), direction]), pitch
        flat = points @ self.frame[:2].T
        self.first = flat.min(axis=0) - margin - OFF[:2] * pitch
        self.shape = tuple(((np.ptp(flat, axis=0) + 2 * margin) / pitch).astype(int) + 3)

    def places(self, points):
        local = points @ self.frame.T
        return np.column_stack([(local[:, :2] - self.first) / self.pitch, local[:, 2]])

    def cells(self, points):
        cells = np.rint(self.places(points)[:, :2]).astype(int)
        return tuple(np.clip(cells, 0, np.subtract(self.shape, 1)).T)

    def of_mesh(self, mesh):
        heights = np.full(self.shape, -np.inf)
        for cells, z, _ in hits(self.places(mesh.vertices)[mesh.faces], self.shape):
            np.maximum.at(heights, cells, z)
        return heights

    def of_points(self, points):
        heights = np.full(self.shape, -np.inf)
        np.maximum.at(heights, self.cells(points), points @ self.frame[2])
        return heights

    def highest_within(self, heights, radius):
        reach, found = max(radius / self.pitch, 0), heights.copy()
        for shift in range(min(int(reach), len(heights) - 1) + 1):
            width = 2 * int(np.sqrt(reach**2 - shift**2)) + 1
            runs = ndimage.maximum_filter1d(heights, width, axis=1, mode="nearest")
            kept = len(heights) - shift
            np.maximum(found[shift:], runs[:kept], out=found[shift:])
            np.maximum(found[:kept], runs[shift:], out=found[:kept])
        return found

    def lowest_within(self, heights, radius):
        return -self.highest_within(-heights, radius)
