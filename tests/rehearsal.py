"""A plan and `tool_access` beside the reference cutter, on random points of a part."""

from unittest import mock

import numpy as np
from scipy.spatial import KDTree

import wayup
from reference.collisions import Rehearsal, touches
from reference.cutter import Cutter
from reference.rays import Caster


def points_of(caster, facets, random):
    return caster.points_on(facets, random.dirichlet([1, 1, 1], len(facets)), 0)


def rehearse(mesh, tool, grip, count, **machine):
    """How many points were tried, and at how many the tool collides although nothing is said.

    Each stop gets `count` points by area and as many by facet, and each hole a fifth of that.
    """
    with mock.patch("wayup._milling.sheet._DRAWN_POINTS", 10**9):
        plan = wayup.plan_setups(mesh, tool=tool, grip=grip, **machine)
    rehearsal, random = Rehearsal(mesh, plan, tool, grip), np.random.default_rng(0)
    areas, picked = rehearsal.caster.areas, []
    for stop in (stop for setup in plan.setups for stop in setup.stops):
        for weights in (areas[stop.facets] / areas[stop.facets].sum(), None):
            picked += random.choice(stop.facets, count, p=weights).tolist()
    for hole in plan.holes:
        picked += random.choice(hole.facets, count // 5).tolist()
    facets = np.array(picked)[~np.isin(picked, plan.unreachable)]
    points = points_of(rehearsal.caster, facets, random)

    # Of a facet that it cuts in part, the plan keeps the middle of each cell that it leaves.
    left = np.vstack([middles for _, middles in plan._left.values()])
    cell = min(max(tool.diameter / 2, rehearsal.caster.size / 200), rehearsal.caster.size / 30)
    is_declared = KDTree(left).query(points)[0] < cell / np.sqrt(2)
    is_cut = np.array(list(map(rehearsal.is_cut, facets, points)))
    return len(facets), int((~is_cut & ~is_declared).sum())


def access_beside_reference(mesh, direction, tool, count):
    """The mm² that each cuts, and the standard error of the reference's, which is sampled."""
    found = wayup.tool_access(mesh, direction, tool=tool)
    caster, cutter = Caster(mesh.vertices, mesh.faces), Cutter(mesh.vertices, mesh.faces, direction)
    holes = wayup.plan_setups(mesh, travel=0, method="greedy").holes
    along = [hole for hole in holes if abs(hole.axis @ direction) > 1 - 1e-6]
    hole_of = {facet: hole for hole in along for facet in hole.facets.tolist()}

    # Only the difference from each facet's own share is sampled, which has little noise.
    random, facing = np.random.default_rng(0), np.flatnonzero(caster.normals @ direction > -0.06)
    total = caster.areas[facing].sum()
    facets = random.choice(facing, count, p=caster.areas[facing] / total)
    touched = [
        touches(cutter, point, caster.normals[facet], hole_of.get(facet), tool, tool.length)
        for facet, point in zip(facets, points_of(caster, facets, random), strict=True)
    ]
    excess = total * (touched - found.facet_cut[facets] / caster.areas[facets])
    return found.cut_area, found.facet_cut[facing].sum() + excess.mean(), excess.std() / count**0.5
