"""A plan and `tool_access` beside the reference cutter, on random points of a part."""

from unittest import mock

import numpy as np
from scipy.spatial import KDTree

import wayup
from reference.collisions import Rehearsal, touches
from reference.cutter import SHRINK, Cutter
from reference.rays import GRAZING, Caster
from wayup._mesh.mesh import shape_of
from wayup._milling.part.surfaces import Surfaces
from wayup._milling.tools.kit import Kit, standard_tools
from wayup._milling.tools.workpiece import Outcome, workpiece

#: The points at which the kernel is asked, for each at which the reference is.
DENSER = 100


def points_of(caster, facets, random):
    return caster.points_on(facets, random.dirichlet([1, 1, 1], len(facets)), 0)


def rehearse(mesh, count, **options):
    """How many points were tried; at how many the tool collides although nothing is said; and how
    many could not have counted, since they lie within a cell of something that the plan leaves.

    Each stop gets `count` points by area and as many by facet, and each hole a fifth of that.
    """
    with mock.patch("wayup._milling.assembly._DRAWN_POINTS", 10**9):
        plan = wayup.plan_setups(mesh, **options)
    tools = options.get("tools") or [options.get("tool")]
    tools = tools if tools[0] else standard_tools([])
    mills = [tool for tool in tools if tool.tip_angle is None]
    rehearsal = Rehearsal(mesh, plan, options.get("grip", 3), mills)
    random = np.random.default_rng(0)
    areas, picked = rehearsal.caster.areas, []
    for stop in (stop for setup in plan.setups for stop in setup.stops):
        for weights in (areas[stop.facets] / areas[stop.facets].sum(), None):
            picked += random.choice(stop.facets, count, p=weights).tolist()
    for hole in plan.holes:
        picked += random.choice(hole.facets, count // 5).tolist()
    listed = np.concatenate([stop.facets for setup in plan.setups for stop in setup.stops])
    facets = np.array(picked)[np.isin(picked, listed)]
    points = points_of(rehearsal.caster, facets, random)

    # Of a facet that it cuts in part, the plan keeps the middle of each cell that it leaves.
    left = np.vstack([middles for _, middles in plan._left.values()])
    radius = min(tool.diameter for tool in mills) / 2
    cell = min(max(radius, rehearsal.caster.size / 200), rehearsal.caster.size / 30)
    is_declared = KDTree(left).query(points)[0] < cell / np.sqrt(2)
    slacks = Surfaces(shape_of(mesh)).sags[facets] + SHRINK
    is_cut = np.array(list(map(rehearsal.is_cut, facets, points, slacks)))
    return len(facets), int((~is_cut & ~is_declared).sum()), int(is_declared.sum())


def access_beside_reference(mesh, direction, tool, count):
    """The mm² that each cuts, and the standard error of the reference's, which is sampled."""
    found = wayup.tool_access(mesh, direction, tool=tool)
    caster, cutter = Caster(mesh.vertices, mesh.faces), Cutter(mesh.vertices, mesh.faces, direction)
    holes = wayup.plan_setups(mesh, travel=0, method="greedy").holes
    along = [hole for hole in holes if abs(hole.axis @ direction) > 1 - 1e-6]
    hole_of = {facet: hole for hole in along for facet in hole.facets.tolist()}

    # The kernel is asked at many points. The reference corrects that by where the two differ at a
    # few, which is its own area with little noise.
    random, surfaces = np.random.default_rng(0), Surfaces(shape_of(mesh))
    facing = np.flatnonzero(caster.normals @ direction > -0.06)
    total = caster.areas[facing].sum()
    facets = random.choice(facing, DENSER * count, p=caster.areas[facing] / total)
    points = points_of(caster, facets, random)
    work = workpiece(surfaces, GRAZING, surfaces.holes_along(direction, GRAZING))
    ours = work.outcomes(facets, points, direction, Kit([tool]).kernels) == Outcome.CUT
    touched = [
        touches(cutter, p, caster.normals[f], hole_of.get(f), tool, tool.length, surfaces.sags[f])
        for f, p in zip(facets[:count], points, strict=False)
    ]
    excess = np.subtract(touched, ours[:count], dtype=float)
    error = np.sqrt(excess.var() / count + ours.var() / len(ours))
    return found.cut_area, total * (ours.mean() + excess.mean()), total * error
