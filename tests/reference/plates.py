"""This reads back from PrusaSlicer's G-code where it printed, and which objects got what.

The printer must have `gcode_label_objects` on.
"""

import re
from collections import defaultdict

import numpy as np
from scipy.spatial import ConvexHull, KDTree

_LINE = re.compile(
    r"(?m)^;TYPE:(.*)|^;(LAYER_CHANGE)|^; printing object (.*) id:|^G1 X(\S+) Y(\S+) E[\d.]"
)
#: A brim starts within this many mm of its part's first layer.
_BRIM = 1.0


def moves_of(code):
    """Every place that the nozzle goes to, but for the printer's own start and end code."""
    _, *runs = re.split(r"(?m)^;TYPE:(.*)$", code)
    own = (text for kind, text in zip(runs[::2], runs[1::2], strict=True) if kind != "Custom")
    return np.array(re.findall(r"(?m)^G[01] X(\S+) Y(\S+)", "".join(own)), dtype=float)


def outside(points, outline):
    """It is positive for each point that is outside the convex hull of `outline`."""
    sides = ConvexHull(outline[:, :2]).equations
    return (points[:, :2] @ sides[:, :2].T + sides[:, 2]).max(axis=1)


def given_to(code):
    """For each object's name, whether it was given supports, and whether a brim."""
    walls, loops, supported, kind, name, layer = defaultdict(list), [], set(), "", "", 0
    for new_kind, new_layer, new_name, x, y in _LINE.findall(code):
        kind, name, layer = new_kind or kind, new_name or name, layer + bool(new_layer)
        if x and kind.startswith("Support"):
            supported.add(name)
        elif x and kind == "Skirt/Brim":
            loops.append((float(x), float(y)))
        elif x and kind != "Custom":
            walls[name] += [(float(x), float(y))] * (layer == 1)

    def has_brim(points):
        return bool(loops and points and KDTree(loops).query(points)[0].min() < _BRIM)

    return {name: (name in supported, has_brim(points)) for name, points in walls.items()}
