"""Curved and compound parts, built with manifold3d, as (vertices, faces) pairs."""

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64


def arrays(solid):
    mesh = solid.to_mesh64()
    return np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, dtype=np.int64)


def manifold(vertices, faces):
    mesh = Mesh64(np.array(vertices, dtype=float), np.array(faces, dtype=np.uint64))
    return Manifold(mesh)


def block(low, high):
    return Manifold.cube(np.subtract(high, low).tolist()).translate(low)


def rod(start, end, diameter, sides=48):
    way = np.subtract(end, start, dtype=float)
    length = np.linalg.norm(way)
    tilt, turn = np.degrees([np.arccos(way[2] / length), np.arctan2(way[1], way[0])])
    upright = Manifold.cylinder(length, diameter / 2, diameter / 2, sides)
    return upright.rotate((0, tilt, turn)).translate(start)


def extruded(outline, depth):
    """Along +y, over a counter-clockwise outline in x and z."""
    return CrossSection([outline]).extrude(depth).rotate((90, 0, 0)).translate((0, depth, 0))


def deck(gap):
    legs = block((0, 0, 0), (5, 10, 20)) + block((5 + gap, 0, 0), (10 + gap, 10, 20))
    return arrays(legs + block((0, 0, 15), (10 + gap, 10, 20)))


def cup():
    """40 across and 40 tall, with walls and a floor of 2, mouth up."""
    return arrays(rod((0, 0, 0), (0, 0, 40), 40, 64) - rod((0, 0, 2), (0, 0, 41), 36, 64))


def leaning_bar():
    """12 across and 90 tall, cut level at both ends, and leaning 40°."""
    vertices, faces = arrays(rod((0, 0, 0), (0, 0, 90), 12, 64))
    return vertices + np.outer(vertices[:, 2], [np.tan(np.radians(40)), 0, 0]), faces


def random_solid(seed):
    """A block with lumps, hollows and bores: cups, tips that dip into them, and voids."""
    random, solid = np.random.default_rng(seed), block((0, 0, 0), (30, 30, 20))
    for step in range(9):
        centre, size = random.uniform(0, 30, 3) * [1, 1, 0.8], random.uniform(3, 10)
        lump = [
            Manifold.sphere(size, 12),
            Manifold.cube((size, 2 * size, size), center=True),
            Manifold.cylinder(25, size / 3, size / 3, 9, center=True),
        ][random.integers(3)]
        lump = lump.rotate(random.uniform(0, 180, 3).tolist()).translate(centre.tolist())
        solid = solid + lump if step % 3 == 2 else solid - lump
    return arrays(solid)


def machined_solid(seed):
    """A block, a plate, a disc or a shaft, with holes, pockets and steps from several sides."""
    random = np.random.default_rng(seed)
    size = np.round(random.uniform(20, 70, 3) * [(1, 1, 1), (1.5, 1.2, 0.2)][seed % 4 == 1])
    solid = block(-size / 2, size / 2)
    if seed % 4 >= 2:
        size = np.round(
            [size[0], size[0], size[2] / 3] if seed % 4 == 2 else [*[size[0] / 2] * 2, 90]
        )
        solid = rod((0, 0, -size[2] / 2), (0, 0, size[2] / 2), size[0], 96)
    for _ in range(random.integers(3, 7)):
        out = np.eye(3)[random.integers(3)] * random.choice([-1, 1])
        across, depth = 1 - np.abs(out), random.uniform(0.1, 0.4) * size @ np.abs(out)
        mouth = out * (size / 2 + 1) + across * random.uniform(-0.25, 0.25, 3) * size
        floor, kind = mouth - out * (depth + 1), random.integers(4)
        if kind == 0:
            solid -= rod(mouth, mouth - out * 200, random.choice([3, 4.2, 6.8]))
        elif kind == 1:
            shift = across * random.uniform(-0.15, 0.15, 3) * size
            solid -= (rod(mouth, floor, 7) + rod(mouth + shift, floor + shift, 7)).hull()
        elif kind == 2:
            side = np.roll(out, random.integers(1, 3))
            ends = floor + side * size * 0.3, mouth + side * 200
            reach = (across - np.abs(side)) * 200
            solid -= block(np.min(ends, axis=0) - reach, np.max(ends, axis=0) + reach)
        else:
            lean = out + across * random.uniform(-0.5, 0.5, 3)
            solid -= rod(mouth + 20 * lean, mouth - lean * 200, 4)
    return max(solid.decompose(), key=Manifold.volume)
