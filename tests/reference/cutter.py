"""What a flat-ended tool cuts, from shapely's offsets of level sections. The tool comes down z."""

import numpy as np
import shapely

SHRINK = 0.01
QUARTER_SIDES = 32


def outline_above(corners, level):
    """Seen from above, all of these triangles that is higher than a level."""
    corners = corners[corners[:, :, 2].max(axis=1) > level]
    ends = np.roll(corners, -1, axis=1)
    with np.errstate(all="ignore"):
        share = (level - corners[:, :, 2]) / (ends[:, :, 2] - corners[:, :, 2])
    crossings = corners + (ends - corners) * np.nan_to_num(share, posinf=0, neginf=0)[:, :, None]
    kept = np.hstack([corners[:, :, 2] > level, (share > 0) & (share < 1)])
    points = np.hstack([corners, crossings])[kept][:, :2]
    pieces = shapely.convex_hull(shapely.multipoints(points, indices=np.nonzero(kept)[0]))
    return shapely.union_all(pieces[shapely.area(pieces) > 1e-12], grid_size=1e-7)


class Cutter:
    def __init__(self, vertices, faces, direction):
        across = np.linalg.svd([direction])[2][1]
        self.rotation = np.array([across, np.cross(direction, across), direction])
        corners = (np.asarray(vertices) @ self.rotation.T)[faces]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        self.tops = corners[normals[:, 2] > 1e-9]

    def touches(self, point, diameter, length, holder, slack=0.0):
        """Whether some centre within the radius of the point, plus `slack`, is clear."""
        x, y, z = self.rotation @ point
        reach = shapely.Point(x, y).buffer(diameter / 2 + slack, QUARTER_SIDES)
        low, high = self.tops[:, :, :2].min(axis=1), self.tops[:, :, :2].max(axis=1)
        for width, bottom in ((diameter, z), (holder, z + length)):
            room = (diameter + width) / 2 + slack
            near = self.tops[
                ((low < [x + room, y + room]) & (high > [x - room, y - room])).all(axis=1)
            ]
            higher = outline_above(near, bottom + SHRINK + slack)
            reach = reach.difference(higher.buffer(width / 2 - SHRINK, QUARTER_SIDES))
        return reach.area > 1e-9
