"""Valid files that are easily misread, and damaged ones that look valid."""

import base64
import json
import os
import re
import struct
import zipfile

import numpy as np
import pytest
import trimesh

import models
import samples
import solids
import step_files
import wayup
from samples import FACES, VERTICES, gltf_tree, mesh_object, model, rows, threemf
from wayup.io import limits

SIZE = [30, 20, 10]
BOX, BESIDE = ((0, 0, 0), (30, 20, 10)), ((50, 0, 0), (60, 5, 5))
FAR = 'objectid="1" transform="1 0 0 0 1 0 0 0 1 100 0 0"'
LATTICE = (
    '<b:beamlattice xmlns:b="http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02"/>'
)
NORMALS = (VERTICES - VERTICES.mean(axis=0)) / np.linalg.norm(np.ptp(VERTICES, axis=0) / 2)


def foreign(content, required=""):
    root = model(mesh_object(1), 'objectid="1"').replace("</model>", f"{content}</model>")
    return threemf(root.replace("<model ", f'<model xmlns:v="urn:vendor" {required} '))


def with_primitives(*primitives):
    return gltf_tree(meshes=[{"primitives": list(primitives)}])


def sparse():
    tree = gltf_tree()
    order = base64.b64encode(bytes(range(8))).decode()
    tree["buffers"] += [{"uri": f"data:application/octet-stream;base64,{order}"}]
    tree["bufferViews"] += [{"buffer": 1, "byteLength": 8}]
    del tree["accessors"][0]["bufferView"]
    indices = {"bufferView": 2, "componentType": 5121}
    tree["accessors"][0]["sparse"] = {"count": 8, "indices": indices, "values": {"bufferView": 0}}
    return tree


def embedded():
    content = base64.b64encode(VERTICES.astype("<f4").tobytes() + FACES.astype("<u2").tobytes())
    return gltf_tree(buffers=[{"uri": f"data:application/octet-stream;base64,{content.decode()}"}])


def table(header, *columns):
    return f"{header}\n" + rows(np.column_stack(columns), separator=",")


BOXES = {
    "foreign item.3mf": foreign(f"<v:history><v:item {FAR}/><item {FAR}/></v:history>"),
    "foreign item without an id.3mf": foreign('<v:bom><v:item name="screw"/></v:bom>'),
    "id with a zero.3mf": threemf(model(mesh_object(1), 'objectid=" 01"')),
    "unused lattice.3mf": threemf(
        model(
            mesh_object(1) + mesh_object(2).replace("</mesh>", f"{LATTICE}</mesh>"), 'objectid="1"'
        )
    ),
    "unprintable.3mf": threemf(model(mesh_object(1), 'objectid="1"', f'{FAR} printable="0"')),
    "no count.stl": samples.binary_stl()[:80] + bytes(4) + samples.binary_stl()[84:],
    "marked.step": "\ufeff" + step_files.boxes(BOX),
    "homogeneous.off": "4OFF\n8 12 0\n"
    + rows(np.column_stack([2 * VERTICES, [2] * 8]))
    + rows(FACES, "3 "),
    "dimension.off": f"nOFF\n3\n8 12 0\n{rows(VERTICES)}{rows(FACES, '3 ')}",
    "normals.off": f"NOFF\n8 12 0\n{rows(np.hstack([VERTICES, NORMALS]))}{rows(FACES, '3 ')}",
    "data uri.glb": samples.glb(embedded()),
    "text.gltf": json.dumps(embedded()),
    "sparse.glb": samples.glb(sparse()),
    "no position.glb": samples.glb(
        with_primitives(
            {"attributes": {"POSITION": 0}, "indices": 1}, {"attributes": {"NORMAL": 0}}
        )
    ),
    "paraview.csv": table(
        ",".join(f'"{k}:{i}"' for k in ("Normals", "Points") for i in range(3)), NORMALS, VERTICES
    ),
    "normals first.csv": table("n_x,n_y,n_z,x,y,z", NORMALS, VERTICES),
    "velocity first.csv": table("vel x,vel y,vel z,pos x,pos y,pos z", NORMALS, VERTICES),
    "pandas.csv": table("0,1,2", VERTICES + 100),
    "pandas with an index.csv": table(",0,1,2", range(8), VERTICES),
    "hash ids.csv": "id,x,y,z\n"
    + "".join(f"#{i},{x},{y},{z}\n" for i, (x, y, z) in enumerate(VERTICES.tolist())),
    "inches.csv": table("X (in),Y (in),Z (in)", VERTICES / 25.4),
    "metres.xyz": "x [m] y [m] z [m]\n" + rows(VERTICES / 1000),
    "id first.csv": table("id,east,north,up", range(8), VERTICES),
    "rgba.xyz": "".join(f"{x} {y} {z} 255 128 0 255\n" for x, y, z in VERTICES.tolist()),
    "pandas with normals.csv": table("0,1,2,3,4,5", VERTICES + 100, NORMALS),
    "pandas with all.csv": table(",0,1,2,3,4,5", range(8), VERTICES + 100, NORMALS),
    "pandas with spaces.xyz": "0 1 2\n" + rows(VERTICES + 100.5),
    "nanometres.csv": table("x (nm),y (nm),z (nm)", VERTICES * 1e6),
    "a line of units.csv": table("x,y,z\nin,in,in", VERTICES / 25.4),
    "plain.amf": samples.amf(),
    "modifier.amf": samples.amf(
        volumes='<volume><metadata type="slic3r.modifier">1</metadata>'
        "<triangle><v1>0</v1><v2>1</v2><v3>99</v3></triangle></volume>"
    ),
    "zipped.amf": threemf("", {"part.amf": samples.amf()}, zipfile.ZIP_DEFLATED),
}
REFUSED = {
    "required.3mf": (
        foreign("", 'requiredextensions="v"'),
        "requires the 3MF extension urn:vendor",
    ),
    "lattice.3mf": (
        threemf(model(mesh_object(1).replace("</mesh>", f"{LATTICE}</mesh>"), 'objectid="1"')),
        "beam lattices",
    ),
    "unprintable.3mf": (
        threemf(model(mesh_object(1), 'objectid="1" printable="false"')),
        "not printable",
    ),
    "doubles.ply": (
        samples.ply_header("binary_little_endian").partition("element face")[0].encode()
        + b"end_header\n"
        + VERTICES.tobytes(),
        "size does not match its header",
    ),
    "no z.csv": (table("id,x,y", range(8), VERTICES[:, :2]), "names no z column"),
    "only normals.csv": (table("nx,ny,nz", NORMALS), "not clear"),
    "normals first.xyz": (rows(np.hstack([NORMALS, VERTICES])), "could be normals"),
    "survey.csv": (
        table("point,east,north,up,hrms,vrms", range(8), VERTICES, NORMALS[:, :2]),
        "not clear",
    ),
    "unnamed vectors.csv": (table("vx,vy,vz,px,py,pz", 2 * VERTICES, VERTICES), "not clear"),
    "ids and errors.xyz": (
        rows(np.column_stack([range(8), VERTICES, NORMALS[:, :2]])),
        "not clear",
    ),
    "ids and colours.xyz": (
        rows(np.column_stack([range(10, 90, 10), VERTICES, [[9, 9, 9]] * 8])),
        "not clear",
    ),
    "two of each.csv": (table("x1,y1,z1,x2,y2,z2", VERTICES, VERTICES), "could each be x"),
    "header or point.csv": ("0,1,2\n3,4,5\n6,7,9\n", "could be a header or a point"),
    "plane.off": ("nOFF\n2\n3 1 0\n0 0\n1 0\n0 1\n3 0 1 2\n", "2 dimensions"),
    "dangling.amf": (
        samples.amf('<constellation id="1"><instance objectid="7"/></constellation>'),
        "object 7",
    ),
}


@pytest.mark.parametrize("name", BOXES)
def test_it_is_read(load, name):
    mesh = load(name, BOXES[name])
    assert np.ptp(mesh.vertices, axis=0) == pytest.approx(SIZE, rel=1e-6)
    assert (len(mesh.vertices), mesh.warnings) == (8, ())
    assert ("not printable" in " ".join(mesh.repairs)) == name.startswith("unprintable")


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_the_cause(load, name):
    content, cause = REFUSED[name]
    with pytest.raises(wayup.FileError, match=f"{name}: .*{cause}"):
        load(name, content)


def test_morph_weights_and_skins_pose_a_gltf_mesh(load):
    mesh = load("rigged.glb", samples.glb(samples.RIGGED))
    assert np.ptp(mesh.vertices, axis=0) == pytest.approx(np.multiply(SIZE, 1.5))


def test_an_amf_constellation(load, tmp_path):
    instances = (
        '<instance objectid="0"/><instance objectid="0"><deltaz>5</deltaz><rz>90</rz></instance>'
    )
    load("two.amf", samples.amf(f'<constellation id="1">{instances}</constellation>', "inch"))
    first, second = wayup.load_parts(tmp_path / "two.amf")
    assert np.ptp(first.vertices, axis=0) / 25.4 == pytest.approx(SIZE)
    assert second.vertices.max(axis=0) / 25.4 == pytest.approx([-0.25, 30.25, 15.25])


@pytest.mark.parametrize(
    "outer", ["", '<constellation id="2"><instance objectid="1"/></constellation>']
)
def test_an_amf_negative_volume_is_cut_from_each_instance_alone(load, tmp_path, outer):
    """The volume hangs below the box, where the second instance lies."""
    instances = '<instance objectid="0"/><instance objectid="0"><deltaz>-12</deltaz></instance>'
    pocket = solids.box(10, 10, 9, at=(5, 5, -5))
    placing = f'<constellation id="1">{instances}</constellation>{outer}'
    both = load("two.amf", samples.amf(placing, negative=pocket))
    assert (len(both.faces), both.warnings) == (24, ())
    assert "negative ones are cut" in both.repairs[0]
    assert wayup.supports(both, (0, 0, 1)).overhang_area == pytest.approx(600 + 100)
    assert wayup.supports(both, (0, 0, -1)).overhang_area == pytest.approx(600)
    for part in wayup.load_parts(tmp_path / "two.amf"):
        assert wayup.supports(part, (0, 0, 1)).bed_area == pytest.approx(500)


@pytest.mark.parametrize(
    ("negative", "removed"),
    [
        (solids.boxes([((2, 2, 1), (12, 12, 9))], [((4, 4, 3), (8, 8, 7))]), 800 - 64),
        (solids.together(*(solids.box(5, 5, 9, at=(x, 5, -4.75)) for x in (5, 10))), 200),
        (solids.box(40, 30, 5, at=(-1, -1, -0.75)), 2400),
    ],
    ids=["hollow", "sharing a side", "the whole bottom"],
)
def test_a_negative_volume_is_cut_out_of_what_is_written(load, tmp_path, negative, removed):
    with pytest.warns(wayup.MeshWarning) as caught:
        load("a.amf", samples.amf(negative=negative)).save(tmp_path / "a.stl")
    assert ["negative volumes" in str(note.message) for note in caught] == [True, False]
    assert trimesh.load_mesh(tmp_path / "a.stl").volume == pytest.approx(6000 - removed)


def test_negative_volumes_that_cannot_be_trusted_give_a_warning(load):
    (warning,) = load(
        "a.amf", samples.amf(negative=solids.box(40, 30, 20, at=(-1, -1, -1)))
    ).warnings
    assert "would leave nothing" in warning
    twice = '<constellation id="1"><instance objectid="0"/><instance objectid="0"/></constellation>'
    (warning,) = load(
        "b.amf", samples.amf(twice, negative=solids.box(5, 5, 5, at=(1, 1, -1)))
    ).warnings
    assert "may cut the wrong object" in warning


def test_a_step_file_names_what_is_missing(load):
    assert load("two.step", step_files.boxes(BOX, BESIDE)).warnings == ()
    (warning,) = load("damaged.step", step_files.boxes(BOX, BESIDE, damaged=[1])).warnings
    assert "'body 1'" in warning
    reference = (
        "#9000=DOCUMENT_FILE('lid.stp','',$,#9001,'',$);\n#9001=DOCUMENT_TYPE('');\nENDSEC;\nEND"
    )
    (warning,) = load(
        "external.step", step_files.boxes(BOX).replace("ENDSEC;\nEND", reference)
    ).warnings
    assert "lid.stp" in warning


@pytest.mark.parametrize(
    "hiding",
    [
        "#9001=INVISIBILITY((#9002));#9002=STYLED_ITEM('#1',(),{})",
        "#9001=INVISIBILITY((#9002));#9002=PRESENTATION_LAYER_ASSIGNMENT('a;b','',({}))",
    ],
)
def test_a_hidden_solid_is_left_out_unless_it_is_all_there_is(load, hiding):
    def hidden(text):
        solid = re.findall(r"(#\d+)=MANIFOLD_SOLID_BREP", text)[-1]
        return text.replace("ENDSEC;\nEND", f"{hiding.format(solid)};\nENDSEC;\nEND")

    mesh = load("two.step", hidden(step_files.boxes(BOX, BESIDE)))
    assert (len(mesh.faces), [x.code for x in mesh.warnings]) == (12, ["partly-read"])
    assert "1 hidden solid" in mesh.warnings[0]
    assert load("one.step", hidden(step_files.boxes(BOX))).warnings == ()


def test_loose_surfaces_beside_a_solid_are_left_out(load):
    text = step_files.boxes(BOX, BESIDE)
    shell = re.search(r"MANIFOLD_SOLID_BREP\('body 1',(#\d+)\)", text)
    text = text.replace(shell[0], f"SHELL_BASED_SURFACE_MODEL('',({shell[1]}))")
    assert len(load("closed.step", text).faces) == 24
    mesh = load("open.step", text.replace(f"{shell[1]}=CLOSED_SHELL", f"{shell[1]}=OPEN_SHELL"))
    assert (len(mesh.faces), "1 loose surface" in mesh.warnings[0]) == (12, True)


POINTS = "b,10,0,0\nc,0,10,0\nd,0,0,10\ne,10,10,10\n"


@pytest.mark.parametrize("start", ["name,x,y,z\na,,0,0", "name,x,y,z\na,,,7", "Points\na,1,?,0"])
def test_a_first_point_with_a_gap_is_not_dropped(load, start):
    with pytest.raises(wayup.FileError, match="line 2 does not hold 3 numbers"):
        load("gap.csv", f"{start}\n{POINTS}")


@pytest.mark.parametrize("label", ["Total", "SUM:", "Average"])
def test_a_total_is_no_point(load, label):
    mesh = load("total.csv", f"name,x,y,z\n{POINTS}{label},20,20,20\n")
    assert (len(mesh.vertices), "line 6" in mesh.warnings[0]) == (4, True)


def test_a_huge_stl_is_refused_unread(tmp_path, monkeypatch):
    (path := tmp_path / "huge.stl").write_bytes(bytes(80) + struct.pack("<I", limits.FACETS + 1))
    os.truncate(path, 84 + 50 * (limits.FACETS + 1))  # Sparse, so it takes no disk.
    monkeypatch.delattr("pathlib.Path.read_bytes")
    with pytest.raises(wayup.FileError, match="facets, over the limit"):
        wayup.load(path)


def test_the_limit_on_instances_is_allowed(load, monkeypatch):
    monkeypatch.setattr(limits, "INSTANCES", 6)
    resources = mesh_object(1) + samples.group(2, *['objectid="1"'] * 3)
    assert len(load("six.3mf", threemf(model(resources, *['objectid="2"'] * 2))).faces)
    with pytest.raises(wayup.FileError, match="7 instances"):
        load("seven.3mf", threemf(model(resources, *['objectid="2"'] * 2, 'objectid="1"')))


@models.needed
def test_the_awkward_models():
    refused = {"3mf_required_unknown", "ply_bin_points_double", "csv_id_xy"}
    several = {"3mf_multi", "edge_touch", "step_two"}
    warned = {"prusa_project", "step_two_one_damaged", "step_external_part"}
    for path in sorted((models.FOLDER / "awkward").iterdir()):
        if path.stem in refused:
            with pytest.raises(wayup.FileError):
                wayup.load(path)
            continue
        parts = wayup.load_parts(path)
        size = np.array([10.5, 20.25, 3.5] if path.suffix == ".csv" else [10, 20, 30])
        size = size * 25.4 if path.stem == "csv_units" else size
        assert np.ptp(parts[0].vertices, axis=0) == pytest.approx(size, rel=1e-6), path.name
        assert len(parts) == 1 + (path.stem in several), path.name
        assert path.stem in warned or not parts[0].warnings, path.name
        assert not path.stem.startswith("step") or bool(parts[0].warnings) == (path.stem in warned)
