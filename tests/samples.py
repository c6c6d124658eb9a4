"""Small files in every format, written without the package's help."""

import base64
import io
import json
import struct
import zipfile

import numpy as np

from solids import BOX

VERTICES, FACES = BOX[0] + 0.25, BOX[1]
CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
PRODUCTION = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06"


def rows(table, prefix="", separator=" "):
    return "".join(
        prefix + separator.join(map(str, row)) + "\n" for row in np.asarray(table).tolist()
    )


def binary_stl(vertices=VERTICES, faces=FACES, header=b"solid but binary"):
    records = (struct.pack("<12fH", 0, 0, 0, *corners.ravel(), 0) for corners in vertices[faces])
    return header.ljust(80) + struct.pack("<I", len(faces)) + b"".join(records)


def text_stl(name="café vertex 1"):
    facets = (
        f"facet normal 0 0 0\n outer loop\n{rows(t, '  vertex ')} endloop\nendfacet\n"
        for t in VERTICES[FACES]
    )
    return f"solid {name}\n{''.join(facets)}endsolid {name}\n"


def ply_header(form):
    return (
        f"ply\nformat {form} 1.0\ncomment café\nelement vertex 8\n"
        "property float x\nproperty float y\n"
        "property float z\nelement face 12\nproperty list uchar int vertex_indices\nend_header\n"
    )


def binary_ply():
    faces = b"".join(struct.pack(">B3i", 3, *face) for face in FACES)
    return ply_header("binary_big_endian").encode() + VERTICES.astype(">f4").tobytes() + faces


def npy(array=VERTICES):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def mesh_object(number, solid=BOX):
    points = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in solid[0].tolist())
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in solid[1].tolist())
    mesh = f"<mesh><vertices>{points}</vertices><triangles>{triangles}</triangles></mesh>"
    return f'<object id="{number}">{mesh}</object>'


def painted_object(number, solid=BOX, paint='paint_supports="8"', facets=(0,)):
    """Return a model with this attribute on some of its triangles."""
    text = mesh_object(number, solid)
    for a, b, c in solid[1][list(facets)].tolist():
        text = text.replace(f'v1="{a}" v2="{b}" v3="{c}"', f'v1="{a}" v2="{b}" v3="{c}" {paint}')
    return text


def amf(extra="", unit="millimeter", volumes="", negative=None):
    """The box, less the solid `negative` if there is one."""

    def volume(faces, metadata=""):
        corners = "<triangle><v1>{}</v1><v2>{}</v2><v3>{}</v3></triangle>"
        return f"<volume>{metadata}{''.join(corners.format(*x) for x in faces.tolist())}</volume>"

    vertices, volumes = VERTICES, volume(FACES) + volumes
    if negative is not None:
        kind = '<metadata type="slic3r.volume_type">NegativeVolume</metadata>'
        volumes += volume(negative[1] + len(VERTICES), kind)
        vertices = np.vstack([VERTICES, negative[0]])
    points = "".join(
        f"<vertex><coordinates><x>{x}</x><y>{y}</y><z>{z}</z></coordinates></vertex>"
        for x, y, z in vertices.tolist()
    )
    mesh = f"<mesh><vertices>{points}</vertices>{volumes}</mesh>"
    return f'<amf unit="{unit}"><object id="0">{mesh}</object>{extra}</amf>'


def group(number, *components):
    parts = "".join(f"<component {attributes}/>" for attributes in components)
    return f'<object id="{number}"><components>{parts}</components></object>'


def model(resources, *items, unit="millimeter"):
    build = "".join(f"<item {attributes}/>" for attributes in items)
    body = f"<resources>{resources}</resources><build>{build}</build>"
    return f'<model unit="{unit}" xmlns="{CORE}" xmlns:p="{PRODUCTION}">{body}</model>'


def threemf(root, members=(), method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, content in {"3D/3dmodel.model": root, **dict(members)}.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return stream.getvalue()


def gltf_tree(**changes):
    return {
        "scenes": [{"nodes": [0]}],
        "nodes": [{"children": [1], "scale": [0.001] * 3}, {"mesh": 0, "rotation": [0, 0, 0, 1]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5123, "count": 36, "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 96},
            {"buffer": 0, "byteOffset": 96, "byteLength": 72},
        ],
        "buffers": [{"byteLength": 168}],
    } | changes


def glb(tree=None):
    text = tree if isinstance(tree, bytes) else json.dumps(tree or gltf_tree()).encode()
    text += b" " * (-len(text) % 4)
    data = VERTICES.astype("<f4").tobytes() + FACES.astype("<u2").tobytes()
    body = (
        struct.pack("<I4s", len(text), b"JSON")
        + text
        + struct.pack("<I4s", len(data), b"BIN")
        + data
    )
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


#: A morph target that doubles the box, at half weight, on a skin with one joint.
RIGGED = gltf_tree(
    scenes=[{"nodes": [0, 1]}],
    nodes=[{"mesh": 0, "skin": 0, "scale": [5, 5, 5]}, {"scale": [0.001] * 3}],
    skins=[{"joints": [1]}],
    meshes=[
        {
            "weights": [0.5],
            "primitives": [
                {
                    "attributes": {"POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3},
                    "indices": 1,
                    "targets": [{"POSITION": 0}],
                }
            ],
        }
    ],
)
RIGGED["accessors"] += [
    {"componentType": 5121, "count": 8, "type": "VEC4"},
    {"bufferView": 2, "componentType": 5121, "count": 8, "type": "VEC4", "normalized": True},
]
RIGGED["bufferViews"] += [{"buffer": 1, "byteLength": 32}]
RIGGED["buffers"] += [{"uri": "data:;base64," + base64.b64encode(b"\xff\0\0\0" * 8).decode()}]

#: Each is a 30 × 20 × 10 box, or its corners.
TEXT = {
    "text.stl": text_stl(),
    "box.obj": f"# café\no box\n{rows(VERTICES, 'v ')}{rows(FACES + 1, 'f ')}",
    "box.off": f"OFF\n# café\n8 12 0\n{rows(VERTICES)}{rows(FACES, '3 ')}",
    "text.ply": ply_header("ascii") + rows(VERTICES) + rows(FACES, "3 "),
    "box.xyz": rows(VERTICES),
    "box.csv": "x,y,z\n" + rows(VERTICES, separator=","),
}
BINARY = {
    "box.stl": binary_stl(),
    "box.ply": binary_ply(),
    "box.npy": npy(),
    "box.glb": glb(),
    "box.amf": amf(
        '<constellation id="1"><instance objectid="0"><rz>0</rz></instance></constellation>'
    ).encode(),
    "box.3mf": threemf(model(mesh_object(1), 'objectid="1"')),
}
ALL = {name: text.encode() for name, text in TEXT.items()} | BINARY


def as_json(tree):
    return json.dumps(tree).encode()


#: The members in which each slicer describes its printer.
PROJECT_SETTINGS = [
    {
        "Metadata/Slic3r_PE.config": (
            b"; bed_shape = 0x0,250x0,250x210,0x210\n; max_print_height = 210\n; skirts = 2\n"
            b"; brim_width = 5\n; complete_objects = 1\n; extruder_clearance_radius = 45\n"
            b"; wipe_tower = 1\n; wipe_tower_width = 60\n; nozzle_diameter = 0.4,0.4\n"
        ),
        "Metadata/Prusa_Slicer_wipe_tower_information.xml": (
            b'<wipe_tower_information bed_idx="0" position_x="9" position_y="9" rotation_deg="30"/>'
        ),
    },
    {
        "Metadata/project_settings.config": as_json(
            {
                "printable_area": ["0 x 0", "256 x 0", "256 x 256", "0 x 256"],
                "printable_height": "250",
                "bed_exclude_area": ["0 x 0", "18 x 0", "18 x 28", "0 x 28"],
                "filament_colour": ["#000", "#fff"],
                "enable_prime_tower": "1",
                "prime_tower_width": "35",
                "wipe_tower_x": ["40", "40"],
                "wipe_tower_y": ["5", "5"],
                "skirt_loops": "1",
                "support_threshold_angle": "30",
            }
        ),
        "Metadata/model_settings.config": (
            b'<config><object id="1"><part id="1" subtype="normal_part"/></object><plate/>'
            b'<plate><metadata key="print_sequence" value="by object"/></plate></config>'
        ),
    },
    {
        "Cura/printer.def.json": as_json(
            {
                "overrides": {
                    "machine_width": {"default_value": 220},
                    "machine_depth": {"default_value": 220},
                    "machine_shape": {"default_value": "elliptic"},
                    "machine_disallowed_areas": {"default_value": [[[-9, 9], [9, 9], [0, 40]]]},
                }
            }
        ),
        "Cura/printer_user.inst.cfg": (
            b"[values]\nmachine_height = 90\nadhesion_type = brim\nbrim_width = 8\n"
            b"print_sequence = one_at_a_time\nmachine_head_with_fans_polygon = [[-20, 10]]\n"
        ),
    },
]

_FUSION_TOOL = {
    "type": "bull nose end mill",
    "unit": "inches",
    "geometry": {"DC": 0.25, "LB": 1, "LCF": 0.75, "SFDM": 0.25, "RE": 0.03},
    "holder": {"segments": [{"height": 1, "lower-diameter": 1, "upper-diameter": 2}]},
}
_FREECAD_BIT = {"Diameter": "3 mm", "Length": "40", "TipAngle": "118", "ShankDiameter": "3"}
#: Tool libraries, each with the files that it names.
LIBRARIES = [
    {"shop.json": as_json({"data": [_FUSION_TOOL]})},
    {"shop.csv": b"name;diameter;length;holder;tip_angle;unit\nspot;1/4;1,5;1;90;in\n"},
    {
        "shop.fctl": as_json({"tools": [{"path": "bit.fctb"}]}),
        "bit.fctb": as_json({"shape": "drill.fcstd", "parameter": _FREECAD_BIT}),
    },
]
