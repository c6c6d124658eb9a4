"""Running a plan point by point, with a cutter of its own, against the part and its fixture."""

import numpy as np
from manifold3d import Manifold, Mesh64

from reference.cutter import Cutter
from reference.rays import Caster

#: The mm by which a chord of a hole may lie from its true circle.
CHORD = 0.07


def with_fixture(vertices, faces, held, grip):
    """The part, and its section at the depth of the grip carried on outward."""
    across = np.linalg.svd([held])[2][1]
    rotation = np.array([across, np.cross(held, across), held])
    turned = vertices @ rotation.T
    level, size = turned[:, 2].max() - grip, np.linalg.norm(np.ptp(vertices, axis=0))
    section = Manifold(Mesh64(turned, faces.astype(np.uint64))).slice(level)
    jaws = section.extrude(5 * size).translate((0, 0, level)).to_mesh64()
    return (
        np.vstack([vertices, jaws.vert_properties[:, :3] @ rotation]),
        np.vstack([faces, np.array(jaws.tri_verts, dtype=int) + len(vertices)]),
    )


def touches(cutter, point, normal, hole, tool, length, slack):
    """`hole` is the one that the point is of, or None. The tool may stay `slack` mm off."""
    if hole is not None:
        up, slack = cutter.rotation[2], CHORD
        if abs(hole.axis @ up) < 1 - 1e-6:
            return False
        # A small hole or a cone is drilled: on the axis, by a tool as wide as it is there.
        centre = hole.point + hole.axis * ((point - hole.point) @ hole.axis)
        if 0.05 < abs(normal @ up) < 1 - 1e-6 or hole.diameter < tool.diameter + 2 * slack:
            width = 2 * (np.linalg.norm(point - centre) - slack)
            return cutter.fits(centre + slack * up, width, length, tool.holder)
    return cutter.touches(point, tool.diameter, length, tool.holder, slack, normal)


class Rehearsal:
    def __init__(self, mesh, plan, tool, grip):
        self.caster, self._tool = Caster(mesh.vertices, mesh.faces), tool
        self._hole_of = {facet: hole for hole in plan.holes for facet in hole.facets.tolist()}
        self._stops = []
        for setup in plan.setups:
            scene = with_fixture(mesh.vertices, mesh.faces, setup.held, grip)
            jaws = (mesh.vertices @ setup.held).max() - grip
            self._stops += [
                (stop, set(stop.facets.tolist()), Cutter(*scene, stop.direction), setup.held, jaws)
                for stop in setup.stops
            ]

    def is_cut(self, facet, point, slack=0.0):
        """Whether a stop that lists the facet touches the point, at that stop's stick-out."""
        normal, hole = self.caster.normals[facet], self._hole_of.get(facet)
        return any(
            touches(cutter, point, normal, hole, self._tool, stop.stick_out, slack)
            for stop, facets, cutter, held, jaws in self._stops
            if facet in facets and point @ held <= jaws + slack
        )
