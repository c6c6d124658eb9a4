"""Proxies of large meshes, and figures that are worked out when they are read."""

import dataclasses
import pickle

import numpy as np
import pytest
from manifold3d import Manifold

import shapes
import solids
import wayup
from wayup import _core
from wayup._base.threads import threads_allowed
from wayup._mesh import shape
from wayup._mesh.mesh import shape_of
from wayup._printing import supports


@pytest.mark.parametrize("seed", range(40))
def test_a_proxy_is_closed_and_near_its_mesh(seed):
    mesh = wayup.Mesh(*solids.rounded(shapes.random_solid(seed), solids.random_rotation(seed)))
    cube = shape_of(mesh).diagonal / (3 + seed)
    vertices, faces = _core.decimate(mesh.vertices, mesh.faces, cube)
    edges = np.stack([faces, np.roll(faces, 1, axis=1)], axis=2).reshape(-1, 2)
    assert sorted(edges.tolist()) == sorted(edges[:, ::-1].tolist())
    gaps = np.abs(vertices[:, None] - mesh.vertices).max(axis=2).min(axis=1)
    assert gaps.max(initial=0) <= cube


def test_a_proxy_keeps_the_sides_of_a_thin_wall_apart():
    mesh = wayup.Mesh(*shapes.arrays(Manifold.sphere(20, 200) - Manifold.sphere(19.7, 200)))
    vertices, faces = _core.decimate(mesh.vertices, mesh.faces, 3)
    assert len(faces) < len(mesh.faces) / 5
    assert _core.Solid(vertices, faces).area == pytest.approx(shape_of(mesh).solid.area, rel=0.03)


@pytest.mark.parametrize("rule", [wayup.FDM, wayup.RESIN])
def test_a_search_on_a_proxy_gives_the_whole_meshs_figures(monkeypatch, rule):
    pawn = Manifold.cylinder(25, 12, 3, 96) + Manifold.sphere(7, 96).translate((0, 0, 28))
    solid = solids.rounded(shapes.arrays(pawn.refine_to_length(0.8)), solids.random_rotation(0))
    whole = wayup.orient(solid, rule=rule, top=0)
    monkeypatch.setattr(shape, "_MANY_FACETS", 1000)
    monkeypatch.setattr(shape, "_PROXY_FACETS", 2000)
    mesh = wayup.Mesh(*solid)
    found = wayup.orient(mesh, rule=rule, top=0)
    assert len(shape_of(mesh).proxy.faces) < len(mesh.faces) / 2
    assert found.cost == pytest.approx(whole.cost, rel=0.1)
    assert rule is wayup.RESIN or found.up.tolist() == whole.up.tolist()
    assert found.supports.volume == pytest.approx(wayup.supports(mesh, found.up, rule=rule).volume)
    assert found.printability.verdict == wayup.printability(mesh, found.up, rule).verdict


@pytest.mark.parametrize(
    "copy", [lambda x: x, lambda x: pickle.loads(pickle.dumps(x)), dataclasses.replace]
)
def test_figures_that_wait_are_those_that_would_have_been_worked_out(copy):
    best = copy(wayup.orient(solids.CLAMP))
    for pose in (best, *best.alternatives):
        assert pose.supports == wayup.supports(solids.CLAMP, pose.up)
        assert pose.printability == wayup.printability(solids.CLAMP, pose.up)
        assert not pose.supports.facet_contact.flags.writeable
    assert not hasattr(best, "no_such_figure")


def test_a_figure_is_worked_out_once_under_the_limit_of_its_call(monkeypatch):
    best, limits, exact = wayup.orient(solids.CLAMP, threads=1), [], supports.exact_supports
    monkeypatch.setattr(
        supports, "exact_supports", lambda *x: limits.append(threads_allowed()) or exact(*x)
    )
    assert best.original.volume > best.original.front_area > 0
    assert limits == [1]


@pytest.mark.parametrize("seed", range(30))
def test_the_best_pose_does_not_depend_on_how_many_alternatives_are_asked_for(seed):
    mesh = wayup.Mesh(*solids.rounded(shapes.random_solid(seed), solids.random_rotation(seed)))
    found = [wayup.orient(mesh, top=top) for top in (0, 1, 5, 12)]
    assert len({(*best.up, best.cost) for best in found}) == 1
    assert all(best.cost <= x.cost + 1e-3 for best in found for x in best.alternatives)
