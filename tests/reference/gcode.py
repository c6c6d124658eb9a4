"""This finds the lines that PrusaSlicer lays in the air, from its G-code alone.

The part is sliced solid, so that every line which is over the part has a line beneath it. A point
of a line *stands out* by the air between it and the nearest line in the two layers below, plus
whatever that line stood out by. So the steps of a pitched roof add up.

Three things are forgiven: a point that stands out by no more than a ledge; a straight line, of any
length, whose two ends are held; and a line that is shorter than `LONG`.
"""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import trimesh
from scipy.spatial import KDTree

IS_INSTALLED = shutil.which("prusa-slicer") is not None
#: These are in mm: the width of a line, the ledge that is forgiven, and a line that is long.
LINE, LEDGE, LONG = 0.45, 2.0, 10.0
#: Lines are looked at every this many mm, and one is straight if it strays less than this.
_STEP, _STRAIGHT = 0.2, 0.5
_FLAGS = (
    "-g --layer-height 0.2 --first-layer-height 0.2 --perimeters 2 --skirts 0 --retract-length 0"
    " --fill-density 100% --fill-pattern rectilinear --use-relative-e-distances"
    " --bed-shape 0x0,900x0,900x900,0x900 --center 450,450 --max-print-height 900"
)
_OVER_AIR = ("Overhang perimeter", "Bridge infill")
_MOVE = re.compile(r"^G1 X(\S+) Y(\S+)( E[\d.])?|^;TYPE:(.*)", re.MULTILINE)


def sliced(vertices, faces, up):
    """Return the G-code of a pose without supports, or None if PrusaSlicer refuses it."""
    across = np.linalg.svd([up])[2][1]
    up = np.divide(up, np.linalg.norm(up))
    posed = vertices @ np.array([across, np.cross(up, across), up]).T
    with tempfile.TemporaryDirectory() as folder:
        part, gcode = Path(folder, "part.stl"), Path(folder, "part.gcode")
        trimesh.Trimesh(posed - posed.min(axis=0), faces, process=False).export(part)
        command = ["prusa-slicer", *_FLAGS.split(), "--layer-gcode=G92 E0", "--datadir", folder]
        subprocess.run([*command, "-o", gcode, part], capture_output=True, check=False)
        return gcode.read_text() if gcode.exists() else None


def longest_in_the_air(gcode):
    """Return the length of the longest line that is not forgiven, and its height."""
    layers = [_Layer(text) for text in gcode.split(";LAYER_CHANGE")[1:]]
    found = [(0.0, 0.0)]
    for number, layer in enumerate(layers[1:], 1):
        if layer.has_lines_over_air:
            found.append((layer.lay_on(layers[max(0, number - 2) : number]), layer.height))
        layers[max(0, number - 2)].forget()
    return max(found)


class _Layer:
    def __init__(self, text):
        self._text, self._points = text, None
        self.height = float(re.search(r";Z:(\S+)", text)[1])
        self.has_lines_over_air = any(kind in text for kind in _OVER_AIR)

    def forget(self):
        if self._points is not None and len(self._points) > 10_000:
            self._points = None

    def read(self):
        """Return points along the lines, and how far each stands out."""
        if self._points is None:
            moves = _MOVE.findall(self._text)
            ends = np.array([(float(x), float(y), bool(e)) for x, y, e, kind in moves if x])
            ends = ends.reshape(-1, 3)
            laid = np.flatnonzero(ends[1:, 2])
            starts, runs = ends[laid, :2], np.diff(ends[:, :2], axis=0)[laid]
            lengths = np.hypot(*runs.T)
            counts = np.maximum(np.ceil(lengths / _STEP), 1).astype(int)
            move = np.repeat(np.arange(len(laid)), counts)
            along = (np.arange(len(move)) - (np.cumsum(counts) - counts)[move] + 0.5) / counts[move]
            self._points = starts[move] + runs[move] * along[:, None]
            self._lengths = (lengths / counts)[move]
            self._move = move
            self._path = np.cumsum(np.diff(laid, prepend=-2) > 1)[move]
            self._stands_out = np.zeros(len(move))
        return self._points, self._stands_out

    def lay_on(self, below):
        """Work out how far each point stands out, and return the longest line in the air."""
        points, stands_out = self.read()
        under, owed = (np.concatenate(x) for x in zip(*(y.read() for y in below), strict=True))
        if not len(under) or not len(points):
            return 0.0
        gaps, nearest = KDTree(under, balanced_tree=False, compact_nodes=False).query(points)
        stands_out[:] = np.where(gaps > LINE, gaps - LINE + owed[nearest], 0)
        for run in self._runs(gaps > LINE):
            if self._is_bridge(run, gaps):
                stands_out[run] = 0
        return max((self._lengths[run].sum() for run in self._runs(stands_out > LEDGE)), default=0)

    def _runs(self, chosen):
        """Split the chosen points into stretches that are laid without a break."""
        at = np.flatnonzero(chosen)
        breaks = (np.diff(at) > 1) | (np.diff(self._path[at]) > 0)
        return np.split(at, np.flatnonzero(breaks) + 1) if len(at) else []

    def _is_bridge(self, run, gaps):
        points = self._points[run]
        chord = points[-1] - points[0]
        offsets = points - points[0]
        strays = np.abs(offsets[:, 0] * chord[1] - offsets[:, 1] * chord[0]).max()
        is_straight = strays <= _STRAIGHT * np.hypot(*chord)
        return is_straight and gaps[run[[0, -1]]].max() <= LINE + 2 * _STEP
