"""Bodies that overlap are measured as the solid that they make."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import shapes
import solids
import wayup
from solids import box, boxes, together
from wayup import STRICT
from wayup._base.marks import CUT_BY
from wayup._base.threads import core_count
from wayup._mesh.info import info
from wayup._mesh.mesh import shape_of
from wayup._mesh.shape import Shape

FLUSH = together(box(20, 10, 10), box(20, 10, 10, at=(10, 0, 0)))
FIGURES = ("overhang_area", "front_area", "wall_area", "volume")


@pytest.mark.parametrize("seed", [None, 0, 1])
def test_flush_sides(seed):
    turn = np.eye(3) if seed is None else solids.random_rotation(seed)
    mesh = wayup.Mesh(*solids.rounded(FLUSH, turn))
    found = wayup.supports(mesh, turn[:, 2], rule=STRICT)
    assert (mesh.warnings, len(mesh.faces), len(found.facet_contact)) == ((), 24, 24)
    assert (found.contact_area, found.facet_contact.sum()) == pytest.approx((300, 300), abs=0.01)
    best = wayup.orient(mesh, rule=STRICT, objective="contact", gap=0.01)
    assert (best.cost, best.lower_bound) == pytest.approx((100, 100), abs=0.01)
    assert pickle.loads(pickle.dumps(best)) == best


@pytest.mark.parametrize("seed", range(8))
def test_against_the_cells_that_the_bodies_fill(seed):
    random = np.random.default_rng(seed)
    lows = random.integers(0, 4, (3, 3)) + np.arange(3)[:, None] / 8
    corners = [(low, low + random.integers(4, 7, 3)) for low in lows]
    void = (lows[0] + 1.3, lows[0] + 2.4)
    hollow = boxes(corners[:1], [void])
    overlapping = together(hollow, *(boxes([pair]) for pair in corners[1:]))
    filled = shapes.manifold(*hollow) + shapes.block(*corners[1]) + shapes.block(*corners[2])
    up = random.normal(size=3)
    found, known = (
        wayup.supports(x, up, rule=STRICT) for x in (overlapping, shapes.arrays(filled))
    )
    assert [getattr(found, x) for x in FIGURES] == pytest.approx(
        [getattr(known, x) for x in FIGURES]
    )


@pytest.mark.parametrize("seed", range(40))
def test_hollow_bodies_that_overlap_in_any_order(seed):
    """Voids cross, or lie within each other, and either body may fit around the other's."""
    random, hollow = np.random.default_rng(seed), []
    for n in range(2 + seed % 2):
        low, high = random.integers(-3, 3, 3) + n / 4, random.integers(17, 23, 3) + n / 4
        walls = random.integers(1, random.choice([3, 8]), (2, 3))
        hollow.append(shapes.block(low, high) - shapes.block(low + walls[0], high - walls[1]))
    turn = solids.random_rotation(seed) if seed % 4 == 0 else np.eye(3)
    vertices, faces = together(*map(shapes.arrays, hollow))
    mesh = wayup.Mesh(vertices @ turn.T, random.permutation(faces) if seed % 3 else faces)
    found = wayup.supports(mesh, turn @ (3, 2, 9), rule=STRICT)
    known = wayup.supports(shapes.arrays(sum(hollow[1:], hollow[0])), (3, 2, 9), rule=STRICT)
    assert (mesh.repairs, mesh.warnings) == ((), ())
    assert [getattr(found, x) for x in FIGURES] == pytest.approx(
        [getattr(known, x) for x in FIGURES]
    )


@pytest.mark.parametrize("seed", range(30))
def test_bodies_that_share_corners_edges_and_facets(seed):
    random = np.random.default_rng(seed)
    lows = 10.0 * random.integers(0, 2, (3, 3))
    corners = list(zip(lows, 10.0 * random.integers(2, 4, (3, 3)), strict=True))
    solid = together(*(box(*(high - low), at=low) for low, high in corners))
    mirror = np.diag([-1, 1, 1, 1])
    known = wayup.supports(boxes(corners), (3, 2, 9), rule=STRICT)
    for mesh, x in ((solid, 3), (wayup.Mesh(*solid).transformed(mirror), -3)):
        found = wayup.supports(pickle.loads(pickle.dumps(mesh)), (x, 2, 9), rule=STRICT)
        assert [getattr(found, x) for x in FIGURES] == pytest.approx(
            [getattr(known, x) for x in FIGURES]
        )
        assert found.facet_contact.sum() == pytest.approx(known.contact_area)


def test_bodies_that_share_facets_and_are_inside_out():
    vertices, faces = together(box(20, 10, 10), box(8, 10, 10))
    found = wayup.supports((vertices * [-1, 1, 1], faces), (3, 2, 9), rule=STRICT)
    assert found.contact_area == pytest.approx(500)


def test_hollow_bodies_keep_the_void_that_they_share():
    vertices, faces = solids.HOLLOW
    solid = together(solids.HOLLOW, (np.add(vertices, [2, 0, 0]), faces))
    found = wayup.printability(solid, (0, 0, 1), wayup.RESIN)
    assert found.trapped_volume == pytest.approx(800, rel=0.02)


def test_facets_keep_their_numbers():
    pin = box(4, 4, 20, at=(8, 8, 5))
    solid = together(box(20, 20, 10), pin)
    buried, top = (solids.facets_where(solid, lambda x, y, z, at=at: z == at) for at in (5, 25))
    plan = wayup.plan_setups(solid, skip=top)
    cut = np.concatenate([stop.facets for setup in plan.setups for stop in setup.stops])
    assert (plan.unreachable.tolist(), plan.unreachable_area) == (buried.tolist(), 0)
    assert sorted({*cut, *buried, *top}) == list(range(24))
    assert wayup.visibility_map(solid, buried).is_empty
    assert wayup.orient(solid, off_bed=range(24)[12:]).up.tolist() == [0, 0, 1]
    assert wayup.printability(solid, (0, 0, 1)).peak_section == pytest.approx(400, rel=0.01)
    access = wayup.tool_access(solid, (0, 0, 1), tool=wayup.Tool(2, 50, 2))
    assert access.facet_cut[12:].sum() == pytest.approx(16 + 4 * 4 * 15, rel=0.02)


def test_an_open_end_inside_another_body():
    vertices, faces = box(4, 4, 20, at=(8, 8, 5))
    tube = (
        vertices,
        np.delete(faces, solids.facets_where((vertices, faces), lambda x, y, z: z == 5), 0),
    )
    mesh = wayup.Mesh(*together(box(20, 20, 10), tube))
    assert mesh.warnings == ()
    assert wayup.supports(mesh, (1, 0, 0), rule=STRICT).overhang_area == pytest.approx(200 + 60)


def test_what_cannot_be_united_says_so():
    sheet = np.array([(-5, -5, 5), (50, -5, 6), (-5, 50, 6.0)]), np.array([(0, 1, 2)])
    assert "shells that overlap" in wayup.Mesh(*together(solids.BOX, sheet)).warnings[-1]


@pytest.mark.parametrize("sides", [8, 3000])
def test_a_shell_that_passes_through_itself(sides):
    vertices, faces = solids.rounded(solids.prism(sides), solids.random_rotation(0))
    assert wayup.Mesh(vertices, faces).warnings == ()
    vertices[sides + 2] = 1.5 * vertices[:sides].mean(axis=0) - 0.5 * vertices[sides:].mean(axis=0)
    assert "passes through itself" in wayup.Mesh(vertices, faces).warnings[0]


def test_many_hollow_cubes_need_no_repair():
    vertices, faces = solids.HOLLOW
    mesh = wayup.Mesh(
        *together(
            *((np.add(vertices, [30 * (i % 40), 30 * (i // 40), 0]), faces) for i in range(1200))
        )
    )
    assert (mesh.repairs, mesh.warnings) == ((), ())


def test_many_voids_in_a_ball():
    ball = shapes.arrays(shapes.Manifold.sphere(30, 128))
    places = np.indices((4, 4, 4)).reshape(3, -1).T * 16.0 - 24.5
    voids = [(box(1, 1, 1, at=at)[0], box(1, 1, 1)[1][:, ::-1]) for at in places]
    outside = (np.linalg.norm(places + 0.5, axis=1) > 30).sum()
    assert wayup.Mesh(*together(ball, *voids)).repairs == (f"turned {outside} inside-out shells",)


def flush_bodies(seed):
    """Blocks and rods on a coarse grid, so that many of their faces are flush."""
    random, bodies = np.random.default_rng(seed), []
    for _ in range(random.integers(2, 5)):
        low, size = random.integers(0, 4, 3) * 5.0, random.integers(1, 5, 3) * 5.0
        if random.random() < 0.35:
            end = low + np.eye(3)[random.integers(3)] * size[0]
            bodies.append(shapes.rod(low, end, size[1], 16))
        else:
            bodies.append(shapes.block(low, low + size))
    return bodies


@pytest.mark.parametrize("first_seed", range(0, 400, 100))
def test_rounding_leaves_no_crack_between_flush_faces(first_seed):
    for seed in range(first_seed, first_seed + 100):
        bodies = flush_bodies(seed)
        whole = sum(bodies[1:], bodies[0])
        if sum(body.volume() for body in bodies) > whole.volume() + 1:  # Or they stay apart.
            solid = together(*map(shapes.arrays, bodies))
            found = info(wayup.Mesh(*solids.rounded(solid, solids.random_rotation(seed))))
            assert (found.area, found.volume) == pytest.approx(
                (whole.surface_area(), whole.volume()), rel=1e-3
            ), seed


@pytest.mark.parametrize("seed", range(10))
def test_rounding_leaves_no_skin_over_a_flush_negative_volume(seed):
    turn = solids.random_rotation(seed)
    part, (corners, faces) = (solids.rounded(x, turn) for x in (box(20, 20, 10), box(5, 5, 10)))
    plain = shape_of(wayup.Mesh(*part)).repaired
    cut = replace(plain, negatives={1: [corners[faces]]}, marks={CUT_BY: np.ones(12, dtype=int)})
    assert Shape(cut).united.solid.area == pytest.approx(1550, rel=1e-3)


@pytest.mark.skipif(core_count() < 2 or sys.platform != "linux", reason="it counts Linux's threads")
def test_uniting_keeps_to_one_thread(tmp_path):
    balls = [shapes.Manifold.sphere(10, 256).translate((x, 1, 1)) for x in (0, 5, 9)]
    wayup.Mesh(*together(*map(shapes.arrays, balls))).save(tmp_path / "balls.ply")
    script = """
import wayup, thread_counts
from wayup._base import confined, threads
found = wayup.supports("balls.ply", (0, 0, 1), threads=1)
with threads.thread_limit(1):
    in_child = confined.within_thread_limit(thread_counts.threads_after_a_union)
print(round(found.overhang_area), thread_counts.thread_count(), in_child)"""
    done = subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        check=True,
        cwd=tmp_path,
        env=os.environ
        | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(Path(shapes.__file__).parent)},
    )
    expected = wayup.supports(shapes.arrays(balls[0] + balls[1] + balls[2]), (0, 0, 1))
    assert list(map(int, done.stdout.split())) == [round(expected.overhang_area), 1, 1]
