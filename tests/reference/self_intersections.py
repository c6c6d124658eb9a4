"""This finds self-intersections by trying every edge against every facet."""

import numpy as np


def passes_through_itself(vertices, faces, margin):
    """By `margin` to each side of the facet, and by that share of its size within its edges."""
    corners = np.asarray(vertices, float)[faces]
    tails, heads = corners.reshape(-1, 3), np.roll(corners, -1, axis=1).reshape(-1, 3)
    for a, b, c in corners:
        normal = np.cross(b - a, c - a)
        to_local = np.linalg.inv([b - a, c - a, normal / np.linalg.norm(normal)])
        p, q = (tails - a) @ to_local, (heads - a) @ to_local
        crosses = (p[:, 2] < -margin) & (q[:, 2] > margin) | (q[:, 2] < -margin) & (
            p[:, 2] > margin
        )
        p, q = p[crosses], q[crosses]
        u, v, _ = (p + (q - p) * (p[:, 2] / (p[:, 2] - q[:, 2]))[:, None]).T
        if (np.minimum(np.minimum(u, v), 1 - u - v) > margin).any():
            return True
    return False
