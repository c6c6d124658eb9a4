"""Small projects, as slicers write them."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np

import solids
import wayup
from wayup.io.threemf import write_objects

MK3 = "; bed_shape = 0x0,250x0,250x210,0x210\n; max_print_height = 210\n"
PRUSA, BAMBU = "Metadata/Slic3r_PE.config", "Metadata/project_settings.config"
X1 = {"printable_area": ["0x0", "256x0", "256x256", "0x256"], "printable_height": "250"}


def fin(x, y):
    """It stands on its edge, and takes 60 by 100 when it is laid down."""
    return solids.box(60, 2, 100, at=(x - 30, y - 1, 0))


def encode(objects, members):
    stream = io.BytesIO(write_objects([(np.array(v, float), np.array(f)) for v, f in objects]))
    with zipfile.ZipFile(stream, "a") as archive:
        for name, content in members.items():
            archive.writestr(name, content if isinstance(content, str) else json.dumps(content))
    return stream.getvalue()


def write(objects, members):
    Path("project.3mf").write_bytes(encode(objects, members))


def posed(cli, objects, members, *options):
    """The low and high corners of each written object, and what was said."""
    write(objects, members)
    status, _, said = cli("orient", "project.3mf", "-o", "out.3mf", *options)
    assert status == 0, said
    parts = wayup.load_parts("out.3mf")
    return np.array([[x.vertices.min(axis=0), x.vertices.max(axis=0)] for x in parts]), said
