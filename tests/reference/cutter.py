"""What a flat-ended tool cuts, from shapely's offsets of level sections. The tool comes down z."""

import numpy as np
import shapely

SHRINK = 0.01
QUARTER_SIDES = 32


def pieces_above(corners, level):
    """Seen from above, each of these triangles where it is higher than a level."""
    corners = corners[corners[:, :, 2].max(axis=1) > level]
    ends = np.roll(corners, -1, axis=1)
    with np.errstate(all="ignore"):
        share = (level - corners[:, :, 2]) / (ends[:, :, 2] - corners[:, :, 2])
    crossings = corners + (ends - corners) * np.nan_to_num(share, posinf=0, neginf=0)[:, :, None]
    kept = np.hstack([corners[:, :, 2] > level, (share > 0) & (share < 1)])
    points = np.hstack([corners, crossings])[kept][:, :2]
    pieces = shapely.convex_hull(shapely.multipoints(points, indices=np.nonzero(kept)[0]))
    return pieces[shapely.area(pieces) > 1e-12]


class Cutter:
    def __init__(self, vertices, faces, direction):
        across = np.linalg.svd([direction])[2][1]
        self.rotation = np.array([across, np.cross(direction, across), direction])
        corners = (np.asarray(vertices) @ self.rotation.T)[faces]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        self.tops = corners[normals[:, 2] > 1e-9]
        self.low, self.high = self.tops[:, :, :2].min(axis=1), self.tops[:, :, :2].max(axis=1)

    def touches(self, point, diameter, length, holder, slack=0.0, normal=(0, 0, 0)):
        """Whether some centre within the radius of the point, plus `slack`, is clear.

        The `normal` only says which centre to try before all the others.
        """
        (x, y, z), (out_x, out_y, _) = self.rotation @ point, self.rotation @ normal
        step = (diameter / 2 + slack) / max(np.hypot(out_x, out_y), 1e-3)
        if self._is_clear(x + out_x * step, y + out_y * step, z + slack, diameter, length, holder):
            return True
        reach = shapely.Point(x, y).buffer(diameter / 2 + slack, QUARTER_SIDES)
        for width, bottom in ((diameter, z), (holder, z + length)):
            pieces = self._near(x, y, bottom + slack, (diameter + width) / 2 + slack)
            higher = shapely.union_all(pieces, grid_size=1e-7)
            reach = reach.difference(higher.buffer(width / 2 - SHRINK, QUARTER_SIDES))
        return reach.area > 1e-9

    def fits(self, tip, diameter, length, holder):
        """Whether the tool is clear with the middle of its end at `tip`."""
        return self._is_clear(*self.rotation @ tip, diameter, length, holder)

    def _is_clear(self, x, y, z, diameter, length, holder):
        return not any(
            shapely.dwithin(
                self._near(x, y, bottom, width / 2), shapely.Point(x, y), max(width / 2 - SHRINK, 0)
            ).any()
            for width, bottom in ((diameter, z), (holder, z + length))
        )

    def _near(self, x, y, level, room):
        is_near = (self.low < [x + room, y + room]) & (self.high > [x - room, y - room])
        return pieces_above(self.tops[is_near.all(axis=1)], level + SHRINK)
