"""Files as slicers and CAD programs write them, which is not always as the standards say."""

import io
import zipfile

import numpy as np
import pytest

import models
import step_files
import wayup
from samples import FACES, VERTICES, mesh_object, model, threemf
from wayup._base.marks import FACE
from wayup._mesh.mesh import shape_of

VOLUME = 30 * 20 * 10


def volume(mesh):
    return np.linalg.det(mesh.vertices[mesh.faces]).sum() / 6


def with_member(data, name, text):
    stream = io.BytesIO(data)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr(name, text)
    return stream.getvalue()


def assembly(*meshes):
    components = "".join(
        f'<component objectid="{mesh}" transform="1 0 0 0 1 0 0 0 1 {100 * place} 0 0"/>'
        for place, mesh in enumerate(meshes)
    )
    return f'<object id="9"><components>{components}</components></object>'


def test_embossed_text_has_a_prefix_that_is_never_declared(load):
    config = '<config><object id="1"><volume firstid="0" lastid="11"><slic3rpe:text text="A"/>'
    project = with_member(
        threemf(model(mesh_object(1), 'objectid="1"')),
        "Metadata/Slic3r_PE_model.config",
        f"{config}</volume></object></config>",
    )
    assert volume(load("text.3mf", project)) == pytest.approx(VOLUME)


@pytest.mark.parametrize("kind", ["anti_overhang", "infill", "cutting", "support"])
@pytest.mark.parametrize(("value", "count"), [("True", 1), ("False", 2)])
def test_curas_modifiers_are_not_solid(kind, value, count, load):
    setting = f'<metadatagroup><metadata name="cura:{kind}_mesh">{value}</metadata></metadatagroup>'
    objects = mesh_object(1) + mesh_object(2).replace("<mesh>", f"{setting}<mesh>")
    mesh = load("cura.3mf", threemf(model(objects + assembly(1, 2), 'objectid="9"')))
    assert volume(mesh) == pytest.approx(count * VOLUME)


@pytest.mark.parametrize(
    ("kinds", "left"), [(("normal", "modifier"), 0), (("modifier", "normal"), 100)]
)
def test_one_mesh_serves_a_part_and_a_modifier(kinds, left, load):
    parts = "".join(f'<part id="1" subtype="{kind}_part"/>' for kind in kinds)
    project = with_member(
        threemf(model(mesh_object(1) + assembly(1, 1), 'objectid="9"')),
        "Metadata/model_settings.config",
        f'<config><object id="9">{parts}</object></config>',
    )
    mesh = load("shared.3mf", project)
    assert mesh.vertices[:, 0].min() == left
    assert volume(mesh) == pytest.approx(VOLUME)


@pytest.mark.parametrize("encoding", ["Shift_JIS", "GBK", "EUC-KR"])
def test_an_amf_file_in_an_east_asian_code_page(encoding, load):
    points = "".join(
        f"<vertex><coordinates><x>{x}</x><y>{y}</y><z>{z}</z></coordinates></vertex>"
        for x, y, z in VERTICES
    )
    facets = "".join(
        f"<triangle><v1>{a}</v1><v2>{b}</v2><v3>{c}</v3></triangle>" for a, b, c in FACES
    )
    text = (
        f'<?xml version="1.0" encoding="{encoding}"?><amf><object id="1">'
        f'<metadata type="name">部品</metadata><mesh><vertices>{points}</vertices>'
        f"<volume>{facets}</volume></mesh></object></amf>"
    )
    assert volume(load("part.amf", text.encode(encoding))) == pytest.approx(VOLUME)


def test_coloured_faces_keep_their_true_surfaces(load):
    mesh = load("colours.step", step_files.boxes(((0, 0, 0), (30, 20, 10)), coloured=True))
    assert mesh.warnings == ()
    assert sorted(set(shape_of(mesh).repaired.marks[FACE])) == [1, 2, 3, 4, 5, 6]


def test_an_assembly_names_the_files_that_hold_its_parts(load):
    reference = "#9000=DOCUMENT_FILE('lid.stp','',$,#9001,'',$);\nENDSEC;\nEND"
    with pytest.raises(wayup.FileError, match=r"its part lid\.stp is in another file"):
        load("assembly.step", step_files.boxes().replace("ENDSEC;\nEND", reference))


@models.needed
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("prusa_text.3mf", 6400),
        ("cura_blocker.3mf", 6400),
        ("bambu_shared_mesh.3mf", 9000),
        ("shift_jis.amf", 1000),
    ],
)
def test_projects_have_the_volume_that_is_printed(name, expected):
    assert volume(models.load(f"cases/projects/{name}")) == pytest.approx(expected)
