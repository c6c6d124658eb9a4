from types import SimpleNamespace

import numpy as np
import pytest

import solids
import wayup
from solids import BOX, CLAMP, HOLLOW, box
from wayup import Mesh


def volume(mesh):
    return np.linalg.det(mesh.vertices[mesh.faces]).sum() / 6


def flipped(solid, which=slice(None)):
    faces = solid[1].copy()
    faces[which] = faces[which, ::-1]
    return solid[0], faces


def test_a_clean_mesh_is_unchanged():
    mesh = Mesh(*CLAMP)
    assert (mesh.repairs, mesh.warnings) == ((), ())
    assert np.array_equal(mesh.vertices, CLAMP[0])
    assert np.array_equal(mesh.faces, CLAMP[1])
    assert CLAMP[0].flags.writeable
    with pytest.raises(ValueError, match="read-only"):
        mesh.vertices[0] = 1
    with pytest.raises(AttributeError):
        mesh.faces = None


@pytest.mark.parametrize(
    ("which", "repair"),
    [(slice(None), "turned 1 inside-out shell"), ([0, 4, 9], "flipped 3 facets to mend winding")],
)
def test_winding(which, repair):
    mesh = Mesh(*flipped(BOX, which))
    assert mesh.repairs == (repair,)
    assert wayup.supports(mesh, (0, 0, 1), rule=wayup.STRICT).overhang_area == 600
    assert volume(mesh) == pytest.approx(6000)


@pytest.mark.parametrize("seed", range(10))
def test_scrambled_facets_are_mended(seed):
    random = np.random.default_rng(seed)
    vertices, faces = flipped(CLAMP, random.random(len(CLAMP[1])) < seed / 9)
    soup = vertices[np.vstack([faces[:2], [[0, 0, 1]], faces, faces[5:6, ::-1]])].reshape(-1, 3)
    mesh = Mesh(soup, np.arange(len(soup)).reshape(-1, 3))
    assert (volume(mesh), mesh.warnings) == (pytest.approx(3250), ())
    assert mesh.source_facets.tolist() == [0, 1, *range(5, len(faces) + 3)]
    assert {"dropped 1 empty facet", "dropped 3 repeated facets"} < set(mesh.repairs)


def test_voids_are_kept_and_bodies_turned():
    outer, inner, core = box(20, 20, 20), box(10, 10, 10, at=(5, 5, 5)), box(2, 2, 2, at=(9, 9, 9))
    assert Mesh(*HOLLOW).repairs == ()
    for solid, expected in (
        (flipped(HOLLOW), 7000),
        (solids.together(flipped(outer), flipped(inner)), 7000),
        (solids.together(outer, flipped(inner), flipped(core)), 7008),
        (solids.together(outer, flipped(box(1, 1, 1, at=(30, 0, 0)))), 8001),
        (solids.together(CLAMP, flipped(box(1, 1, 1, at=(10, 4, 10)))), 3251),
    ):
        assert volume(Mesh(*solid)) == pytest.approx(expected)


def test_an_open_box_gets_figures_and_a_warning():
    for solid in (BOX, flipped(BOX)):
        mesh = Mesh(solid[0], solid[1][2:])
        assert wayup.width(mesh).value == 10
        with pytest.warns(wayup.MeshWarning, match="open"):
            assert wayup.supports(mesh, (0, 0, 1)).bed_area == 600
        assert volume(mesh) > 0


def test_bodies_that_share_an_edge_are_named():
    (warning,) = Mesh(*solids.together(BOX, box(9, 9, 10, at=(30, 20, 0)))).warnings
    assert "non-manifold" in warning


def test_cracks_with_no_width_are_not_holes():
    soup = BOX[0][BOX[1]]
    soup[:2] += (soup[:2] == 0) * 1e-16
    a, b, c = soup[-1]
    soup = np.vstack([soup[:-1], [[a, (a + b) / 2, c], [(a + b) / 2, b, c]]]).reshape(-1, 3)
    assert Mesh(soup, np.arange(len(soup)).reshape(-1, 3)).warnings == ()


def test_foreign_meshes_keep_their_facet_numbers():
    faces = np.vstack([[[0, 0, 1]], CLAMP[1][:1], CLAMP[1]])
    expected = wayup.supports(CLAMP, (1, 2, 3), rule=wayup.STRICT).facet_contact
    for foreign in (
        (CLAMP[0].tolist(), faces.tolist()),
        SimpleNamespace(vertices=CLAMP[0], faces=faces),
    ):
        found = wayup.supports(foreign, (1, 2, 3), rule=wayup.STRICT).facet_contact
        assert found == pytest.approx([0, expected[0], 0, *expected[1:]])
        assert wayup.spanning_segments(foreign).intersects((0, 0, 1, -1))
        assert len(wayup.plan_setups(foreign, groups="planar").setups) == 1


def test_transformed():
    mirrored = Mesh(*CLAMP).transformed(np.diag([-2, 1, 1, 1]))
    assert (volume(mirrored), mirrored.vertices.min()) == (pytest.approx(6500), -60)
    for matrix in (np.eye(3), np.diag([1, 1, 0, 1]), np.ones((4, 4)), np.diag([1e300, 1, 1, 1])):
        with pytest.raises(wayup.InputError, match="matrix"):
            mirrored.transformed(matrix)


@pytest.mark.parametrize(
    ("vertices", "faces", "cause"),
    [
        ([], [], "empty"),
        (BOX[0], [(0, 1, 8)], "facet 0 names"),
        (BOX[0], [(0, 1, -1)], "facet 0 names"),
        (BOX[0], [(0, 1, 2, 3)], "rows of 3"),
        (BOX[0], [(0, 1, 2.5)], "rows of 3"),
        (BOX[0] * np.nan, BOX[1], "NaN"),
    ],
)
def test_bad_arrays(vertices, faces, cause):
    with pytest.raises(wayup.InputError, match=cause):
        Mesh(vertices, faces)


def test_what_is_not_a_solid():
    for value, cause in (
        (BOX[0], "expected a mesh"),
        (Mesh(BOX[0], []), "no facets"),
        ((BOX[0], [(0, 0, 1)]), "no facets"),
    ):
        with pytest.raises(wayup.InputError, match=cause):
            wayup.orient(value)
