"""Write the files that the manual uses into the current folder.

They are two parts, clamp.stl and block.stl; a printer, printer.ini; and a table of tools, shop.csv.
"""

from __future__ import annotations

from pathlib import Path

import mapbox_earcut
import numpy as np
from numpy.typing import NDArray

import wayup

Points = NDArray[np.float64]

#: PrusaSlicer's File > Export > Export Config writes such a file, with many more settings.
PRINTER = """\
printer_settings_id = My printer
bed_shape = 0x0,250x0,250x210,0x210
max_print_height = 210
layer_height = 0.2
perimeters = 2
fill_density = 15%
filament_density = 1.24
support_material_threshold = 45
"""
TOOLS = "name,diameter,length,holder\nrougher,10,45,32\nfinisher,3,20,25\n"


def arc(x: float, y: float, radius: float, first: float, last: float, steps: int = 24) -> Points:
    angles = np.radians(np.linspace(first, last, steps, endpoint=abs(last - first) < 360))
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def extrude(rings: list[Points], depth: float) -> wayup.Mesh:
    """A prism along y over a counter-clockwise outline in x and z, with clockwise holes."""
    flat, ends = np.vstack(rings), np.cumsum([len(ring) for ring in rings], dtype=np.uint32)
    count = len(flat)
    cap = mapbox_earcut.triangulate_float64(flat, ends).reshape(-1, 3)
    here = np.arange(count)
    ahead = np.concatenate([np.roll(ring, -1) for ring in np.split(here, ends[:-1])])
    walls = np.column_stack([here, here + count, ahead, ahead, here + count, ahead + count])
    vertices = np.vstack([np.insert(flat, 1, y, axis=1) for y in (0, depth)])
    return wayup.Mesh(vertices, np.vstack([cap, cap[:, ::-1] + count, walls.reshape(-1, 3)]))


def clamp() -> wayup.Mesh:
    """Standing on its foot, so that its jaw hangs in the air."""
    outline = [
        [(0, 0), (50, 0), (50, 8)],
        arc(22, 22, 14, 270, 90),
        arc(40, 42, 6, -90, 90),
        arc(12, 36, 12, 90, 180),
    ]
    return extrude([np.vstack(outline), arc(40, 42, 3, 360, 0)], 16)


def block() -> wayup.Mesh:
    """The block has a slot in the top, a slot in one end, and a bore."""
    outline = [
        (0, 0),
        (60, 0),
        (60, 10),
        (48, 10),
        (48, 20),
        (60, 20),
        (60, 30),
        (36, 30),
        (36, 18),
        (24, 18),
        (24, 30),
        (0, 30),
    ]
    return extrude([np.array(outline, dtype=float), arc(12, 15, 6, 360, 0)], 40)


if __name__ == "__main__":
    clamp().save("clamp.stl")
    block().save("block.stl")
    Path("shop.csv").write_text(TOOLS)
    Path("printer.ini").write_text(PRINTER)
