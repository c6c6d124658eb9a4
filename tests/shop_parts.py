"""Small parts that each call for one kind of plan, and their plans, made once."""

from functools import cache

import numpy as np
from manifold3d import Manifold

import wayup
from shapes import arrays, block, extruded, rod

MACHINES = {"3": {"travel": 0}, "4": {"travel": 360}, "3+2": {"tilt": 90}}


def flat_shaft():
    cuts = block((10, -11, 8), (40, 11, 11)) + rod((70, -11, 0), (70, 11, 0), 6)
    return rod((0, 0, 0), (100, 0, 0), 20, 128) - cuts


def slab():
    return block((0, 0, 0), (100, 45, 8))


def pips():
    ways = [*np.eye(3), -np.eye(3)[1], -np.eye(3)[2]]
    pockets = [rod(8 * way, 11 * way, 5) for way in ways]
    return block((-10, -10, -10), (10, 10, 10)) - sum(pockets[1:], pockets[0])


def manifold_block():
    ways = [sign * np.eye(3)[axis] for axis in (1, 2) for sign in (1, -1)]
    ports = [
        rod((x, 0, 0), (x, 0, 0) + 16 * w, 8.5) for x, w in zip((20, 32, 44, 56), ways, strict=True)
    ]
    bore = rod((15, 0, 0), (81, 0, 0), 8) + Manifold.cylinder(2.4, 4, 0, 48).rotate(
        (0, -90, 0)
    ).translate((15, 0, 0))
    return block((0, -15, -15), (80, 15, 15)) - sum(ports, bore)


def dumbbell():
    ends = rod((0, 0, 0), (15, 0, 0), 24, 128) + rod((115, 0, 0), (130, 0, 0), 24, 128)
    return ends + rod((1, 0, 0), (129, 0, 0), 6, 64)


def ell():
    solid = extruded([(0, 0), (60, 0), (60, 5), (3, 5), (3, 45), (0, 45)], 50)
    return solid - rod((35, 25, -1), (35, 25, 6), 20) - rod((-1, 25, 30), (4, 25, 30), 8)


def post():
    return block((0, 0, 0), (150, 20, 20)) - rod((130, 10, 10), (151, 10, 10), 8)


def puck():
    return rod((0, 0, 0), (0, 0, 15), 40, 128) - rod((8, 0, 7.5), (21, 0, 7.5), 5)


def skew():
    outline = [(0, 0), (20, 0), (62, 14), (59, 15), (39, 15), (-3, 1)]
    return Manifold.hull_points([(*corner, z) for corner in outline for z in (0, 8)])


def fillet_ell():
    """Both ends of its fillet are closed, so no tool comes along it."""
    walls = block((0, 0, 0), (60, 70, 45)) - rod((12, 4, 11), (12, 66, 11), 12, 96)
    return walls - block((6, 4, 11), (61, 66, 46)) - block((12, 4, 5), (61, 66, 46))


def tray():
    return (
        block((0, 0, 0), (60, 50, 20))
        - (rod((20, 25, 2), (20, 25, 21), 20) + rod((40, 25, 2), (40, 25, 21), 20)).hull()
    )


def pawn():
    """It is a figure with a base, which is wider one way than it is tall."""
    lumps = [((0, 0, 8), 12), ((9, 3, 14), 9), ((-11, -2, 9), 8), ((2, 1, 24), 7)]
    body = sum((Manifold.sphere(r, 24).translate(at) for at, r in lumps), Manifold())
    return body.trim_by_plane((0, 0, 1), 2)


@cache
def planned(part, axes, **options):
    mesh = wayup.Mesh(*arrays(part()))
    return mesh, wayup.plan_setups(mesh, **({"stock": "auto"} | MACHINES[axes] | options))


def plan_of(part, axes, **options):
    return planned(part, axes, **options)[1]


def grooved_shaft():
    return flat_shaft() - (rod((85, 0, 0), (86.5, 0, 0), 22) - rod((84, 0, 0), (88, 0, 0), 18))


def flange():
    return rod((0, 0, 0), (0, 0, 10), 80) + rod((0, 0, 0), (0, 0, 25), 40)


def slotted():
    """Its rebates run out at all four sides of a block of its own size."""
    return block((0, 0, 0), (60, 40, 10)) + block((10, 10, 0), (50, 30, 25))


def stepped_shaft():
    return rod((0, 0, 0), (0, 0, 60), 20) + rod((0, 0, 0), (0, 0, 90), 12)


def tube():
    return rod((0, 0, 0), (0, 0, 120), 30) - rod((0, 0, -1), (0, 0, 121), 8)
