"""What a printer would draw in the air, found layer by layer from manifold3d's slices.

Material is *held* if it builds out from held material no faster than 46°. The rest is carried if it
is within a ledge of held material, or over a prop, or on a straight line between two held places.
That line must lie in the layer, unless the point only continues an arch.
"""

import numpy as np
from manifold3d import JoinType, Manifold, Mesh64

LAYER, LEDGE, BRIDGE = 0.2, 2.0, 30.0
_BUILD_OUT = LAYER * np.tan(np.radians(46))
#: The most samples of one piece of a layer, and the least mm² that is looked at.
_SAMPLES, _SPECK = 40, 0.01
_WAYS = np.radians(np.arange(0, 180, 5))


def in_the_air(vertices, faces, up):
    """The mm², seen from above. The mesh must be manifold."""
    across = np.linalg.svd([up])[2][1]
    up = np.divide(up, np.linalg.norm(up))
    turned = vertices @ np.array([across, np.cross(up, across), up]).T
    turned -= turned.min(axis=0)
    solid = Manifold(Mesh64(turned, np.array(faces, dtype=np.uint64)))

    total, random = 0.0, np.random.default_rng(0)
    layers = [solid.slice(LAYER / 2)]
    held, loose = layers[0], []
    for level in np.arange(1.5 * LAYER, turned[:, 2].max(), LAYER):
        below, layer = layers[-1], solid.slice(level)
        new = layer - below
        if loose or new.area() > _SPECK:
            loose = [x for x in (layer - _grown(held, _BUILD_OUT)).decompose() if x.area() > _SPECK]
        far = new - _grown(held, LEDGE + _BUILD_OUT) if loose else None
        still_loose = []
        for piece in loose:
            hanging = piece ^ far
            if hanging.area() <= _SPECK:
                still_loose.append(piece)
                continue
            for prop in layers[-3:-1]:
                hanging -= prop
            is_over_bed = len(layers) == 1 and (_grown(piece, 2 * _BUILD_OUT) ^ below).area() > 0
            if not is_over_bed and hanging.area() > _SPECK:
                total += hanging.area() * _unbridged(hanging, piece, layer, below, held, random)
        # What was bridged, or would have been supported, holds the next layer.
        held, loose, layers = layer, still_loose, [*layers[-2:], layer]
        for piece in loose:
            held -= piece
    return total


def _grown(region, distance):
    return region.simplify(1e-3).offset(distance, JoinType.Round, quality=16)


def _edges(region):
    rings = [np.asarray(ring) for ring in region.to_polygons()] or [np.empty((0, 2))]
    return np.vstack(rings), np.vstack([np.roll(ring, -1, axis=0) for ring in rings])


def _points_in(region, random):
    mesh = region.extrude(1).to_mesh64()
    corners = np.asarray(mesh.vert_properties)[np.asarray(mesh.tri_verts, dtype=int)]
    corners = corners[(corners[:, :, 2] == 0).all(axis=1)][:, :, :2]
    areas = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    count = int(np.clip(4 * region.area(), 3, _SAMPLES))
    chosen = corners[random.choice(len(areas), count, p=areas / areas.sum())]
    return np.einsum("nk,nkj->nj", random.dirichlet([1, 1, 1], count), chosen)


def _distances(points, angle, edges):
    """To the first edge ahead, and to the first behind."""
    way, side = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
    a, b = (ends @ side - (points @ side)[:, None] for ends in edges)
    s, t = (ends @ way - (points @ way)[:, None] for ends in edges)
    crosses = (a > 0) != (b > 0)
    along = s + (t - s) * a / np.where(crosses, a - b, 1)
    return np.array(
        [np.where(crosses & (x > 0), x, np.inf).min(1, initial=np.inf) for x in (along, -along)]
    )


def _unbridged(hanging, piece, layer, below, held, random):
    """The fraction of `hanging` that no bridge carries."""
    points, anchors, outline = _points_in(hanging, random), _edges(held), _edges(layer)
    continues = (hanging - _grown(below, LEDGE + _BUILD_OUT)).area() <= _SPECK
    runs = np.subtract(*_edges(piece))
    longest = runs[np.argsort(-np.hypot(*runs.T))[:4]]
    own = np.arctan2(longest[:, 1], longest[:, 0])
    left = points
    for angle in (*own, *(own + np.pi / 2), *_WAYS):
        reach = _distances(left, angle, anchors)
        is_bridged = reach.sum(axis=0) <= BRIDGE + 2 * _BUILD_OUT
        if not continues:
            is_bridged &= (_distances(left, angle, outline) >= reach - _BUILD_OUT).all(axis=0)
        if not len(left := left[~is_bridged]):
            break
    return len(left) / len(points)
