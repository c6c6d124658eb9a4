"""Ray casting in doubles, by Möller and Trumbore's test."""

import numpy as np

GRAZING = np.sin(np.radians(0.01))


class Caster:
    def __init__(self, vertices, faces):
        self.corners = np.asarray(vertices)[faces]
        vectors = np.cross(*(self.corners[:, k] - self.corners[:, 0] for k in (1, 2))) / 2
        self.areas = np.linalg.norm(vectors, axis=1)
        self.normals = vectors / self.areas[:, None]
        self.size = np.linalg.norm(np.ptp(vertices, axis=0))

    def first_hits(self, origins, direction, among=None):
        """The facet that each parallel ray meets first, or -1, and how far off it is."""
        among = np.arange(len(self.areas)) if among is None else np.flatnonzero(among)
        among = among[np.abs(self.normals[among] @ direction) > 1e-12]
        across = np.linalg.svd([direction])[2][1:]
        flat, starts = self.corners[among] @ across.T, origins @ across.T
        low, high = flat.min(axis=1), flat.max(axis=1)
        facets, distances = np.full(len(origins), -1), np.full(len(origins), np.inf)
        order = np.lexsort((starts[:, 1], np.argsort(np.argsort(starts[:, 0])) // 4096))
        for rays in np.array_split(order, len(order) // 128 + 1):
            if not len(rays):
                continue
            near = ((low <= starts[rays].max(axis=0)) & (high >= starts[rays].min(axis=0))).all(
                axis=1
            )
            if near.any():
                found = self._distances(origins[rays], direction, among[near])
                distances[rays] = found.min(axis=1)
                facets[rays] = np.where(
                    np.isfinite(distances[rays]), among[near][found.argmin(axis=1)], -1
                )
        return facets, distances

    def _distances(self, origins, direction, among):
        a, b, c = self.corners[among].transpose(1, 0, 2)
        rows = np.cross(direction, c - a), np.cross(b - a, direction), np.cross(b - a, c - a)
        determinant = ((b - a) * rows[0]).sum(axis=1)
        u, v, t = ((origins @ row.T - (a * row).sum(axis=1)) / determinant for row in rows)
        return np.where((u >= 0) & (v >= 0) & (u + v <= 1) & (t > 0), t, np.inf)

    def points_on(self, facets, weights, offset):
        """Points with these barycentric weights, `offset` of the part's size outside the facets."""
        points = np.einsum("...k,...kj->...j", weights, self.corners[facets])
        return points + self.normals[facets] * offset * self.size

    def contact(self, up, rule, kind, offset, samples=40_000):
        """The front or wall area under supports, from rays that start at `offset`."""
        up = np.asarray(up) / np.linalg.norm(up)
        slopes, flat = self.normals @ up, np.sin(np.radians(rule.angle_tolerance))
        chosen = np.flatnonzero(slopes > flat if kind == "front_area" else np.abs(slopes) <= flat)
        total, random = self.areas[chosen].sum(), np.random.default_rng(0)
        steps = (np.arange(samples) + random.random(samples)) * total / samples
        facets = chosen[np.searchsorted(np.cumsum(self.areas[chosen]), steps)]
        origins = self.points_on(facets, random.dirichlet([1, 1, 1], samples), offset)
        hit, distance = self.first_hits(origins, up, slopes < 0)
        supported = (hit >= 0) & (
            slopes[hit] < -np.sin(np.radians(rule.overhang_angle + rule.angle_tolerance))
        )
        if rule.bed_tolerance is not None:
            supported &= origins @ up + distance > (self.corners @ up).min() + rule.bed_tolerance
        return total * supported.mean()

    def sees(self, facets, direction, weights, offset=1e-5):
        """Say whether the rays from these points of each facet escape.

        Grazing by 0.01° is allowed.
        """
        facets = np.asarray(facets)
        origins = self.points_on(facets[:, None], weights[None], offset)
        is_facing = self.normals[facets] @ direction >= -GRAZING
        return self.escape(origins, direction).all(axis=1) & is_facing

    def comes_within(self, facets, direction, weights, reach):
        """Say whether an escaping ray starts within `reach` of these points of each facet."""
        points = self.points_on(facets[:, None], weights[None], 0)
        across = np.linalg.svd([direction])[2][1:]
        angles = np.arange(16) * np.pi / 8
        ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ across
        around = np.vstack([ring, 0.3 * ring + 0.9 * direction, 0.95 * ring + 0.3 * direction])
        origins = points[:, :, None] + np.reshape(reach, (-1, 1, 1, 1)) * around
        return self.escape(origins, direction).any(axis=2).all(axis=1)

    def escape(self, origins, direction):
        slopes = self.normals @ direction
        among = np.abs(slopes) > GRAZING
        hits, _ = self.first_hits(origins.reshape(-1, 3), direction, among)
        return (hits < 0).reshape(origins.shape[:-1])


def barycentric_grid(steps, inset):
    """Weights that cover a triangle, drawn in towards its middle by `inset`."""
    grid = np.array([(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)])
    return grid / steps * (1 - inset) + inset / 3
