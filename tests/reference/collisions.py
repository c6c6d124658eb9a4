"""Running a plan point by point, with a cutter of its own, against the part and its fixture."""

import numpy as np
import shapely
from manifold3d import CrossSection

from reference.cutter import Cutter
from reference.rays import Caster

#: The mm by which a chord of a hole may lie from its true circle.
CHORD = 0.07


def section_at(corners, level):
    """It is made of triangles, which need not make a closed solid."""
    ends = np.roll(corners, -1, axis=1)
    crosses = (corners[:, :, 2] > level) != (ends[:, :, 2] > level)
    a, b = corners[crosses], ends[crosses]
    cuts = (a + (b - a) * ((level - a[:, 2]) / (b[:, 2] - a[:, 2]))[:, None])[:, :2]
    lines = shapely.union_all(shapely.linestrings(cuts.reshape(-1, 2, 2)), grid_size=1e-6)
    return shapely.build_area(lines)


def scene_of(mesh, setup, grip):
    """The part with what holds it, and the level along `held` past which nothing may be cut."""
    if setup.fixture is not None:
        vertices, faces, last = setup.fixture.vertices, setup.fixture.faces, np.inf
    else:
        last = (mesh.vertices @ setup.held).max() - grip
        vertices, faces = carried_outward(mesh, setup.held, last)
    points = np.vstack([mesh.vertices, vertices])
    return points, np.vstack([mesh.faces, faces + len(mesh.vertices)]), last


def carried_outward(mesh, held, level):
    """With no stock, the fixture is the part's own section at the jaws."""
    across = np.linalg.svd([held])[2][1]
    rotation = np.array([across, np.cross(held, across), held])
    outline = section_at((mesh.vertices @ rotation.T)[mesh.faces], level)
    outline = [shapely.geometry.polygon.orient(x) for x in shapely.get_parts(outline) if x.area]
    rings = [np.array(ring.coords)[:-1] for x in outline for ring in shapely.get_rings(x)]
    size = np.linalg.norm(np.ptp(mesh.vertices, axis=0))
    jaws = CrossSection(rings).extrude(5 * size).translate((0, 0, level)).to_mesh64()
    points = np.array(jaws.vert_properties).reshape(-1, 3)
    return points @ rotation, np.array(jaws.tri_verts, dtype=int).reshape(-1, 3)


def is_drilled(cutter, point, normal, hole, tool, length):
    """A small hole or a cone is: on the axis, by a tool as wide as the hole is there."""
    up = cutter.rotation[2]
    if not (0.05 < abs(normal @ up) < 1 - 1e-6 or hole.diameter < tool.diameter + 2 * CHORD):
        return False
    centre = hole.point + hole.axis * ((point - hole.point) @ hole.axis)
    width = 2 * (np.linalg.norm(point - centre) - CHORD)
    return cutter.fits(centre + CHORD * up, [(width, 0), (tool.holder, length)])


def touches(cutter, point, normal, hole, tool, length, slack):
    """`hole` is the one that the point is of, or None. The tool may stay `slack` mm off."""
    if hole is not None:
        if abs(hole.axis @ cutter.rotation[2]) < 1 - 1e-6:
            return False
        if is_drilled(cutter, point, normal, hole, tool, length):
            return True
        slack = CHORD
    if (tool.tip_angle or 0) >= 110:
        return False
    if tool.corner_radius or tool.tip_angle:
        return cutter.touches_with_nose(point, normal, tool, length, slack)
    return cutter.touches(point, tool, length, slack, normal)


class Rehearsal:
    """`drills` are the tools whose length and holder a drill that is not listed may have."""

    def __init__(self, mesh, plan, grip, drills):
        self.caster, self._drills = Caster(mesh.vertices, mesh.faces), drills
        self._holes = plan.holes
        self._hole_of = {facet: hole for hole in plan.holes for facet in hole.facets.tolist()}
        self._has_countersinks, self._stops = plan.stock is not None, []
        for setup in plan.setups:
            *scene, last = scene_of(mesh, setup, grip)
            self._stops += [
                (stop, set(stop.facets.tolist()), Cutter(*scene, stop.direction), setup.held, last)
                for stop in setup.stops
            ]

    def is_cut(self, facet, point, slack=0.0):
        """Say whether a position that lists the facet touches the point with one of its tools."""
        return any(
            self._is_cut_at(stop, cutter, facet, point, slack)
            for stop, facets, cutter, held, last in self._stops
            if facet in facets and point @ held <= last + slack
        )

    def _is_cut_at(self, stop, cutter, facet, point, slack):
        normal, hole = self.caster.normals[facet], self._hole_of.get(facet)
        holes = [hole] if hole else []
        if hole is None and self._has_countersinks and 0.05 < normal @ stop.direction < 0.999:
            holes = [x for x in self._holes if is_countersink_of(x, point, normal, stop.direction)]
        return any(
            is_drilled(cutter, point, normal, x, tool, stop.stick_out)
            for x in holes
            for tool in self._drills
            if abs(x.axis @ stop.direction) > 1 - 1e-6
        ) or any(
            touches(cutter, point, normal, hole, tool, length, slack)
            for tool, length in zip(stop.tools, stop.stick_outs, strict=True)
        )


def is_countersink_of(hole, point, normal, up):
    out = point - hole.point - hole.axis * ((point - hole.point) @ hole.axis)
    level, radius = normal - up * (normal @ up), np.linalg.norm(out)
    return radius < 13 and -level @ out > 0.9 * radius * np.linalg.norm(level)
