"""These solids have overhangs on both sides of what a filament printer can do."""

import numpy as np
from manifold3d import Manifold

from shapes import arrays, block, extruded, rod


def union(parts):
    return sum(parts[1:], parts[0])


def keel(length, flat=0.0):
    """A level arm along +x, whose underside is a V with steep sides."""
    outline = [(flat / 2, 30), (5, 38), (5, 42), (-5, 42), (-5, 38), (-flat / 2, 30)]
    return Manifold.hull_points([(x, y, z) for x in (9, 10 + length) for y, z in outline])


def steps(rise, count=30, run=2):
    return union([block((9, -5, 20 + rise * n), (10 + run * (n + 1), 5, 49)) for n in range(count)])


def far_post(x):
    return block((x, -5, 0), (x + 5, 5, 50))


def random_overhangs(seed):
    """A post with arms, keels, steps and a roof, of sizes on both sides of the limits."""
    random = np.random.default_rng(seed)
    solid = block((0, -5, 0), (10, 5, 50))
    for quarter in random.permutation(4)[:2]:
        length = random.choice([1, 1.8, 4, 12, 28, 40])
        count = random.integers(2, 9)
        arm = [
            block((9, -5, 35), (10 + length, 5, 42)),
            keel(length, random.choice([0, 0.05, 3])),
            steps(random.choice([0.02, 0.2, 1, 3]), count, length / count),
            rod((9, 0, 30), (10 + length, 0, 30 + length * random.uniform(0, 1.5)), 8, 12),
        ][random.integers(4)]
        if random.random() < 0.6:
            arm += far_post(9.9 + length)
        solid += arm.translate((-5, 0, 0)).rotate((0, 0, 90 * quarter)).translate((5, 0, 0))
    return arrays(solid)


def gable(span, pitch, length=80):
    """This is a tunnel along y, whose roof rises from both sides at `pitch` degrees."""
    ridge = 6 + span / 2 * np.tan(np.radians(pitch))
    outline = [(0, -1), (span, -1), (span, 6), (span / 2, ridge), (0, 6)]
    hollow = extruded(outline, length + 2).translate((0, -1, 0))
    return block((-4, 0, 0), (span + 4, length, ridge + 3)) - hollow


def tunnel(span, radius, length=30):
    """This tunnel has a level roof with fillets, which may meet as in a round hole."""
    middles = [(x, z) for x in (radius, span - radius) for z in (-radius, 3)]
    hollow = Manifold.batch_hull(
        [rod((x, -1, z), (x, length + 1, z), 2 * radius) for x, z in middles]
    )
    return block((-4, 0, 0), (span + 4, length, radius + 6)) - hollow


def random_roof(seed):
    """This tunnel or room has a roof that may be pitched, rounded, tilted, notched or pierced."""
    random = np.random.default_rng(seed)
    span, length = random.uniform(5, 33), random.uniform(8, 45)
    if random.random() < 0.5:
        solid = gable(span, random.choice([0, 0, 0, 0.5, 3, 15, 30, 44]), length)
    else:
        solid = tunnel(span, random.uniform(0.5, span / 2), length)
    if random.random() < 0.3:
        solid += block((-4, length - 2, 0), (span + 4, length, solid.bounding_box()[5]))
    if random.random() < 0.3:
        x, y = random.uniform(0, span), random.choice([0, length / 2])
        solid -= rod((x, y, -1), (x, y, 40), random.uniform(2, 10))
    if random.random() < 0.3:
        solid = solid.rotate((random.uniform(0, 20), 0, 0)).translate((0, 0, -1))
        solid += block((-4, -12, -1), (span + 4, length, 0))
        solid = solid.trim_by_plane((0, 0, 1), -1)
    return arrays(solid.rotate((0, 0, random.choice([0, random.uniform(0, 90)]))))
