import numpy as np
import pytest

import solids
import wayup
from samples import group, mesh_object, model, threemf

ONE = 'objectid="1"'


def moved(x, number=1):
    return f'objectid="{number}" transform="1 0 0 0 1 0 0 0 1 {x} 0 0"'


def test_units_apply_to_transforms_too(load, tmp_path):
    cube = mesh_object(1, solids.box(0.01, 0.01, 0.01))
    mesh = load("a.3mf", threemf(model(cube, ONE, moved(0.02), unit="meter")))
    assert np.ptp(mesh.vertices, axis=0) == pytest.approx([30, 10, 10])
    assert [part.vertices.min(axis=0)[0] for part in wayup.load_parts(tmp_path / "a.3mf")] == [
        0,
        20,
    ]


def test_nested_and_mirrored_components_in_another_member(load):
    inner = 'p:path="/3D/Objects/a%20b.model" objectid="1" transform="0 1 0 1 0 0 0 0 1 0 0 5"'
    mesh = load(
        "a.3mf",
        threemf(
            model(group(1, inner), moved(100)), {"3D/Objects/A b.model": model(mesh_object(1))}
        ),
    )
    assert [mesh.vertices.min(axis=0).tolist(), mesh.vertices.max(axis=0).tolist()] == [
        [100, 0, 5],
        [120, 30, 15],
    ]
    assert mesh.repairs == ()


def test_the_root_is_found_through_the_relationships(load):
    rels = '<Relationships><Relationship Type="x/3dmodel" Target="/m.model"/></Relationships>'
    assert (
        len(
            load(
                "a.3mf", threemf("", {"_rels/.rels": rels, "m.model": model(mesh_object(1), ONE)})
            ).faces
        )
        == 12
    )


def test_prusaslicer_modifiers_are_left_out(load):
    both = solids.together(solids.box(99, 99, 99, at=(1, 1, 1)), solids.BOX)
    volume = '<volume firstid="{}" lastid="{}"><metadata key="volume_type" value="{}"/></volume>'
    volumes = volume.format(0, 11, "ParameterModifier") + volume.format(12, 23, "ModelPart")
    config = f'<config><object id="1">{volumes}</object></config>'
    mesh = load(
        "a.3mf",
        threemf(model(mesh_object(1, both), ONE), {"Metadata/Slic3r_PE_model.config": config}),
    )
    assert (mesh.vertices.max(), mesh.source_facets.tolist()) == (30, list(range(12, 24)))
    assert mesh.repairs == ("left out 1 modifier or support volume",)


def test_a_negative_part_is_cut_out_of_its_own_object(load):
    parts = '<part id="1" subtype="normal_part"/><part id="2" subtype="negative_part"/>'
    config = f'<config><object id="3">{parts}</object></config>'
    objects = mesh_object(1) + mesh_object(2) + group(3, ONE, moved(20, 2))
    root = model(objects, 'objectid="3"', moved(35))
    mesh = load("a.3mf", threemf(root, {"Metadata/model_settings.config": config}))
    assert (len(mesh.faces), mesh.warnings) == (24, ())
    for part in (mesh, mesh.transformed(np.diag([-1, 1, 1, 1]))):
        assert wayup.supports(part, (0, 0, 1)).bed_area == pytest.approx(20 * 20 + 30 * 20)


@pytest.mark.parametrize("last", [23, 14])
def test_a_negative_volume_is_cut_out_if_it_is_closed(load, last):
    both = solids.together(solids.BOX, solids.box(10, 10, 5, at=(5, 5, -1)))
    volume = '<volume firstid="{}" lastid="{}"><metadata key="volume_type" value="{}"/></volume>'
    volumes = volume.format(0, 11, "ModelPart") + volume.format(12, last, "NegativeVolume")
    volumes += volume.format(last + 1, 23, "ParameterModifier")
    config = f'<config><object id="1">{volumes}</object></config>'
    members = {"Metadata/Slic3r_PE_model.config": config}
    mesh = load("a.3mf", threemf(model(mesh_object(1, both), ONE), members))
    assert wayup.supports(mesh, (0, 0, 1)).overhang_area == pytest.approx(100 * (last == 23))
    assert any("negative volume" in warning for warning in mesh.warnings) == (last != 23)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK nonsense", "not a ZIP"),
        (threemf("<model>"), "not well-formed"),
        (threemf(model(mesh_object(1))), "no triangles to build"),
        (threemf(model(mesh_object(1), 'objectid="2"')), "object 2"),
        (threemf(model(mesh_object(1), ONE, unit="cubit")), "cubit"),
        (threemf(model(mesh_object(1), f'{ONE} transform="1 2"')), "not 12"),
        (
            threemf(model(mesh_object(1).replace('v1="0"', 'v1="8"'), ONE)),
            "vertex that its mesh lacks",
        ),
    ],
)
def test_bad_archives(load, content, cause):
    with pytest.raises(wayup.FileError, match=cause):
        load("a.3mf", content)
