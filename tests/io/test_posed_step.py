"""A STEP file is written back in another pose, and Open CASCADE finds each face in its place."""

import codecs
import pickle
import random
import re
from pathlib import Path

import numpy as np
import pytest

import models
import solids
import step_files
import wayup
from reference import cascade
from wayup._base.marks import FACE
from wayup._mesh.mesh import shape_of
from wayup.io.step.rewrite import Rewriter

#: A face's centroid is within this many mm of where it should be.
NEAR = 0.02
HOLES = [((10, 8, 12), (0, 0, -1), 5, 8), ((30, 12, 6), (-1, 0, 0), 3, 9)]
REAL = sorted(models.FOLDER.rglob("*.st*p")) if models.FOLDER else []


def block():
    return cascade.drilled_block((30, 20, 12), HOLES)


def motion_for(seed):
    motion = np.eye(4)
    motion[:3, :3], motion[:3, 3] = solids.random_rotation(seed), (13, -40, 7)
    return motion


def edit(change):
    Path("part.step").write_text(change(Path("part.step").read_text()))


def plain(unit="MM"):
    cascade.write("part.step", block(), unit, red=[2, 7])


def nested(unit="MM"):
    pair = cascade.assembly((one := block(), 0, (0, 0, 0)), (one, 40, (60, 0, 0)))
    whole = cascade.assembly((pair, 25, (0, 90, 5)), (one, 0, (0, 0, 0)), (pair, 70, (0, -99, 0)))
    cascade.write("part.step", whole, unit, is_assembly=True)


def left_out_directions():
    """A placement along the axes may leave them out."""

    def shortened(text):
        z = re.findall(r"(#\d+) = DIRECTION\('',\(-?0\.,-?0\.,1\.\)\)", text)
        x = re.findall(r"(#\d+) = DIRECTION\('',\(1\.,-?0\.,-?0\.\)\)", text)
        text, count = re.subn(rf"({'|'.join(z)}),({'|'.join(x)})\)", "$,$)", text)
        assert count > 2
        return text

    plain()
    edit(shortened)


def placed_root():
    """SolidWorks writes a part in a coordinate system of the user's so."""
    plain()
    edit(lambda text: re.sub(r"(#12 = CARTESIAN_POINT\('',)\(.*?\)", r"\1(5.,6.,7.)", text))


def shared_entities():
    """A program that shrinks STEP files gives equal points and placements one number."""

    def merged(text):
        for kind in ("CARTESIAN_POINT|DIRECTION", "AXIS2_PLACEMENT_3D"):
            first, new = {}, {}
            for number, own in re.findall(rf"(#\d+) = ((?:{kind})\([^;]*);", text):
                new[number] = first.setdefault(re.sub(r"\s", "", own), number)
            text = re.sub(r"#\d+\b(?! =)", lambda x, new=new: new.get(x[0], x[0]), text)
        return text

    nested()
    edit(merged)


def reversed_relationships():
    """Some programs name the assembly first, and its part second."""
    nested()
    pairs = (
        r"((?:REPRESENTATION_RELATIONSHIP|ITEM_DEFINED_TRANSFORMATION)\('','',\s*)(#\d+),\s*(#\d+)"
    )
    edit(lambda text: re.sub(pairs, r"\1\3,\2", text))


def remarks():
    plain()
    edit(lambda text: text.replace("#12 = ", "/* it's #11 = X; */ #12\r\n= "))
    edit(lambda text: text.replace("CARTESIAN_POINT('',", "CARTESIAN_POINT('(1.,2.,3.); #9''',"))


KINDS = {
    "plain": plain,
    "inches": lambda: plain("INCH"),
    "metres": lambda: plain("M"),
    "nested": nested,
    "nested in inches": lambda: nested("INCH"),
    **{x.__name__: x for x in (left_out_directions, placed_root, shared_entities, remarks)},
    "reversed": reversed_relationships,
}


def moved(points, motion):
    return points @ motion[:3, :3].T + motion[:3, 3]


def mesh_centroids(mesh):
    """Return each face's number, and the centroid of its facets."""
    shape = shape_of(mesh)
    face, middles = shape.repaired.marks[FACE], shape.vertices[shape.faces].mean(axis=1)
    numbers = np.unique(face)
    found = [np.average(middles[face == n], 0, shape.areas[face == n]) for n in numbers]
    return numbers, np.array(found)


@pytest.mark.parametrize("kind", KINDS)
def test_each_face_goes_where_the_motion_puts_it(kind):
    KINDS[kind]()
    motion, mesh = motion_for(len(kind)), wayup.load("part.step")
    mesh.transformed(motion).save("posed.step")
    before = cascade.centroids("part.step")
    assert cascade.centroids("posed.step") == pytest.approx(moved(before, motion), abs=1e-6)
    numbers, centroids = mesh_centroids(mesh)
    assert numbers.tolist() == [*range(1, len(before) + 1)]
    assert centroids == pytest.approx(before, abs=NEAR)


def test_the_unit_and_the_colours_stay_and_the_part_is_no_assembly():
    plain("INCH")
    wayup.load("part.step").transformed(motion_for(0)).save("posed.step")
    text = Path("posed.step").read_text()
    assert ("'INCH'" in text, "ASSEMBLY" in text) == (True, False)
    assert cascade.red_faces("posed.step") == cascade.red_faces("part.step") == [2, 7]


def test_one_part_of_an_assembly_is_written_alone_with_its_own_face_numbers():
    nested("INCH")
    parts = wayup.load_parts("part.step")
    assert len(parts) == 5
    for part in (parts[1], parts[4]):
        posed = part.transformed(motion_for(1))
        posed.save("posed.step")
        numbers, centroids = mesh_centroids(posed)
        assert cascade.centroids("posed.step")[numbers - 1] == pytest.approx(centroids, abs=NEAR)
        assert len(wayup.load_parts("posed.step")) == 1


def test_each_solid_of_a_file_takes_its_own_pose_and_keeps_its_colours(cli):
    corners = ((0, 0, 0), (2, 30, 40)), ((50, 0, 0), (80, 3, 20))
    Path("two.step").write_text(step_files.boxes(*corners, coloured=True))
    assert cli("orient", "two.step", "--each", "-o", "posed.step")[0] == 0
    heights = [np.ptp(part.vertices[:, 2]) for part in wayup.load_parts("posed.step")]
    assert heights == pytest.approx([2, 3])
    assert cascade.red_faces("posed.step") == cascade.red_faces("two.step") == [7]


def test_faces_are_counted_past_a_hidden_body_which_stays_in_the_file():
    text = step_files.boxes(((50, 0, 0), (60, 9, 9)), ((0, 0, 0), (20, 30, 10)))
    hidden = re.search(r"(#\d+)=MANIFOLD_SOLID_BREP", text)[1]
    hiding = f"#9000=STYLED_ITEM('',(),{hidden});\n#9001=INVISIBILITY((#9000));\nENDSEC;\nEND"
    Path("part.step").write_text(text.replace("ENDSEC;\nEND", hiding))
    mesh = wayup.load("part.step")
    assert mesh_centroids(mesh)[0].tolist() == [*range(7, 13)]
    with pytest.warns(wayup.MeshWarning, match="still has the bodies"):
        mesh.transformed(motion_for(2)).save("posed.step")
    assert len(cascade.centroids("posed.step")) == 12


def test_annotations_and_properties_move_with_the_part():
    plain()
    context = re.search(
        r"ADVANCED_BREP_SHAPE_REPRESENTATION\(.*,(#\d+)\);", Path("part.step").read_text()
    )[1]
    added = (
        f"#9000=REPRESENTATION('centroid',(#9001),{context});#9001=CARTESIAN_POINT('c',(1.,2.,3.));"
        f"#9002=DRAUGHTING_MODEL('',(#9003),{context});#9003=TESSELLATED_CURVE_SET('',#9004,((1,2,1)));"
        "#9004=COORDINATES_LIST('t',2,((0.,0.,0.),(1.,0.,0.)));"
    )
    edit(lambda text: text.replace("ENDSEC;\nEND", f"{added}ENDSEC;\nEND"))
    motion = np.array([[0, -1, 0, 10], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    wayup.load("part.step").transformed(motion).save("posed.step")
    text = Path("posed.step").read_text()
    assert "('c',(8.,1.,3.))" in text
    assert "((10.,0.,0.),(10.,1.,0.))" in text
    assert "((1,2,1))" in text


def test_orient_writes_step_only_when_that_is_named(cli):
    Path("fin.step").write_text(step_files.boxes(((0, 0, 0), (2, 30, 40))))
    assert cli("orient", "fin.step", "-o", "posed.STP")[::2] == (0, "")
    levels = cascade.centroids("posed.STP")[:, 2]
    assert (levels.min(), levels.max()) == pytest.approx((0, 2), abs=1e-5)
    wayup.orient("fin.step").save("python.stp")
    assert Path("python.stp").read_bytes() == Path("posed.STP").read_bytes()
    cli("orient", "fin.step", "-o", "folder")
    assert [path.name for path in Path("folder").iterdir()] == ["fin.stl"]


def test_a_mesh_keeps_its_file_through_a_pickle_but_not_its_path():
    plain()
    stored = pickle.dumps(wayup.load(Path("part.step").resolve()))
    pickle.loads(stored).save("again.step")
    assert (len(cascade.centroids("again.step")), str(Path.cwd()).encode() in stored) == (10, False)


def test_what_cannot_be_moved_is_refused_and_replaces_nothing(cli, monkeypatch):
    plain()
    wayup.Mesh(*solids.BOX).save("box.stl")
    Path("posed.step").write_text("mine")
    monkeypatch.setattr(Rewriter, "whole", lambda *_: Path("part.step").read_bytes())
    for words, cause in (
        (["box.stl"], "only a model that was read from a STEP file"),
        (["part.step", "--scale", "2"], "resized or mirrored"),
        (["part.step", "--upright", "+x"], "its faces were out of place"),
    ):
        status, _, said = cli("orient", *words, "-o", "posed.step")
        assert (status, cause in said, words[0] in said) == (1, True, True)
    assert Path("posed.step").read_text() == "mine"


@pytest.mark.parametrize("seed", range(8))
def test_a_damaged_file_is_rewritten_or_refused(seed):
    shared_entities() if seed % 2 else plain("INCH")
    lines, generator = Path("part.step").read_text().split(";"), random.Random(seed)
    structure = [n for n, x in enumerate(lines) if re.search("REPRES|UNIT|PRODUCT|TRANSF|AXIS", x)]
    vertices, refused = wayup.load("part.step").vertices, 0
    for _ in range(25):
        damaged = lines.copy()
        for n in generator.sample(structure, 12):
            words = re.split(r"(#\d+|[\d.]+|[(),])", damaged[n])
            words[generator.randrange(len(words))] = generator.choice(["", "$", "#11", "#2", "0."])
            damaged[n] = "".join(words)
        try:
            rewriter = Rewriter(";".join(damaged).encode())
            assert b"NAN" not in rewriter.whole(motion_for(seed))
            rewriter.parts([(np.eye(4), vertices)])
        except wayup.InputError:
            refused += 1
    assert refused > 0


@models.needed
@pytest.mark.slow
@pytest.mark.parametrize("path", REAL, ids=lambda path: path.name)
def test_real_files(path):
    motion, mesh = motion_for(len(path.name)), wayup.load(path)
    mesh.transformed(motion).save("posed.step")
    Path("part.step").write_bytes(path.read_bytes().removeprefix(codecs.BOM_UTF8))
    before = cascade.centroids("part.step")
    assert (
        np.linalg.norm(cascade.centroids("posed.step") - moved(before, motion), axis=1).max() < NEAR
    )
    numbers, centroids = mesh_centroids(mesh)
    assert centroids == pytest.approx(before[numbers - 1], abs=NEAR)
