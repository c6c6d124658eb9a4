"""What a tool cuts, from shapely's offsets of level sections. The tool comes down z."""

import numpy as np
import shapely

SHRINK = 0.01
QUARTER_SIDES = 32
#: A shaped end is a stack of this many discs within it, and touches a point within this many mm.
DISCS, NOSE_SLACK = 24, 0.05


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


def nose_height(tool):
    if tool.tip_angle:
        return tool.diameter / 2 / np.tan(np.radians(tool.tip_angle / 2))
    return tool.corner_radius


def radius_at(tool, height):
    if tool.tip_angle:
        return tool.diameter / 2 * height / nose_height(tool)
    corner = tool.corner_radius
    return tool.diameter / 2 - corner + np.sqrt(max(corner**2 - (corner - height) ** 2, 0))


def discs_of(tool, length):
    """The width of each endless cylinder that the tool is made of, and the height of its end."""
    heights = np.unique(np.linspace(0, 1, DISCS) ** 1.5 * nose_height(tool))
    shank = [(tool.shank, tool.flute)] if tool.shank and tool.flute else []
    return [*((2 * radius_at(tool, h), h) for h in heights), *shank, (tool.holder, length)]


class Cutter:
    def __init__(self, vertices, faces, direction):
        across = np.linalg.svd([direction])[2][1]
        self.rotation = np.array([across, np.cross(direction, across), direction])
        corners = (np.asarray(vertices) @ self.rotation.T)[faces]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        self.tops = corners[normals[:, 2] > 1e-9]
        self.low, self.high = self.tops[:, :, :2].min(axis=1), self.tops[:, :, :2].max(axis=1)

    def touches(self, point, tool, length, slack=0.0, normal=(0, 0, 0)):
        """Say whether some centre within a flat end's radius of the point, plus `slack`, is clear.

        The `normal` only says which centre to try before all the others.
        """
        (x, y, z), (out_x, out_y, _) = self.rotation @ point, self.rotation @ normal
        reach, discs = tool.diameter / 2 + slack, discs_of(tool, length)
        step = reach / max(np.hypot(out_x, out_y), 1e-3)
        return self._is_clear(x + out_x * step, y + out_y * step, z + slack, discs) or (
            self._has_room(x, y, z + slack, reach, discs)
        )

    def touches_with_nose(self, point, normal, tool, length, slack):
        """The point is tried at several heights on the nose, from the likeliest."""
        (x, y, z), slack = self.rotation @ point, slack + NOSE_SLACK
        discs, top = discs_of(tool, length), nose_height(tool)
        likely = (1 - (self.rotation @ normal)[2]) * tool.corner_radius
        for height in sorted([likely, *np.linspace(0, top, 21)], key=lambda h: abs(h - likely)):
            if self._has_room(x, y, z - height + slack, radius_at(tool, height) + slack, discs):
                return True
        return False

    def fits(self, tip, discs):
        """Say whether a tool is clear with the middle of its end at `tip`."""
        return self._is_clear(*self.rotation @ tip, discs)

    def _has_room(self, x, y, z, reach, discs):
        centres = shapely.Point(x, y).buffer(reach, QUARTER_SIDES)
        for width, height in discs[::-1]:
            pieces = self._near(x, y, z + height, reach + width / 2)
            higher = shapely.union_all(pieces, grid_size=1e-7)
            centres = centres.difference(higher.buffer(max(width / 2 - SHRINK, 0), QUARTER_SIDES))
            if centres.area <= 1e-9:
                return False
        return True

    def _is_clear(self, x, y, z, discs):
        return not any(
            shapely.dwithin(
                self._near(x, y, z + height, width / 2),
                shapely.Point(x, y),
                max(width / 2 - SHRINK, 0),
            ).any()
            for width, height in discs
        )

    def _near(self, x, y, level, room):
        is_near = (self.low < [x + room, y + room]) & (self.high > [x - room, y - room])
        return pieces_above(self.tops[is_near.all(axis=1)], level + SHRINK)
