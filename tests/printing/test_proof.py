"""Bounds against dense samples, and the closing of the gap."""

import numpy as np
import pytest

import shapes
import solids
import wayup
from reference.arcs import unit
from solids import CLAMP, TRELLIS
from wayup import RESIN, STRICT, SupportRule, _core
from wayup._base import progress
from wayup._mesh.mesh import shape_of
from wayup._printing.rule import kernel_rule

EXACT = SupportRule(0, None, True, 0)
RULES = [STRICT, RESIN, EXACT, SupportRule(20, None, True, 1), SupportRule(0, None, False)]
#: Its walls are in storeys, which shield each other when they lean out.
TOWER = solids.boxes(
    [((0, 0, 0), (9, 9, 30)), ((-5, -5, 30), (14, 14, 33)), ((9, 2, 10), (12, 7, 14))]
)
PARTS = [CLAMP, TOWER, shapes.random_solid(1), shapes.cup(), solids.random_tetrahedra(3, 5)]


def cost_at(mesh, up, rule, with_volume):
    found = wayup.supports(mesh, up, rule=rule)
    return found.contact_area + found.volume * with_volume


def probes(turn, count, seed=0):
    """Even directions; and the part's axes, with tilts about as large as the tolerance."""
    random, axes = np.random.default_rng(seed), np.vstack([turn.T, -turn.T])
    tilts = random.normal(size=(count, 3)) * 10 ** random.uniform(-6, -2, (count, 1))
    return np.vstack(
        [axes, unit(random.choice(axes, count) + tilts), unit(random.normal(size=(count, 3)))]
    )


@pytest.mark.parametrize("part", range(len(PARTS)))
@pytest.mark.parametrize("rule", range(len(RULES)))
def test_no_cell_is_bounded_above_a_direction_in_it(part, rule):
    with_volume, turn = (
        (part + rule) % 3 == 0,
        solids.random_rotation(part) if (part + rule) % 2 else np.eye(3),
    )
    mesh, rule = wayup.Mesh(*solids.rounded(PARTS[part], turn)), RULES[rule]
    shape = shape_of(mesh)
    least = min(cost_at(mesh, up, rule, with_volume) for up in probes(turn, 150))
    proof = _core.Proof(shape.solid, shape.connectivity, kernel_rule(rule), 0, 0, with_volume)
    for _ in range(45):
        if not proof.refine(0.98 * least):
            break
        assert proof.bound <= min(least, cost_at(mesh, proof.lowest[0], rule, with_volume)) * (
            1 + 1e-9
        )


@pytest.mark.parametrize("scale", [1e-6, 1, 1e7])
@pytest.mark.parametrize("rule", [STRICT, RESIN, EXACT])
def test_the_gap_closes_at_any_scale(scale, rule):
    turn = solids.random_rotation(2)
    mesh = wayup.Mesh(CLAMP[0] @ turn.T * scale, CLAMP[1])
    best = wayup.orient(mesh, rule=rule, objective="contact", gap=0.05, time_limit=None)
    assert best.cost <= 1.05 * best.lower_bound
    assert best.lower_bound <= min(cost_at(mesh, up, rule, False) for up in probes(turn, 100)) * (
        1 + 1e-9
    )


#: Blocks lie against a slope under a roof, or share an edge with the pillar that holds it.
ROOFED = solids.boxes([((0, 0, 0), (4, 20, 30)), ((0, 0, 30), (30, 20, 32))])
TOUCHING = [
    solids.together(ROOFED, solids.box(3, 6, 9, at=(4, 11, 14))),
    solids.together(solids.box(4, 20, 30), solids.box(30, 20, 2, at=(4, 0, 30))),
]


@pytest.mark.filterwarnings("ignore::wayup.MeshWarning")
@pytest.mark.parametrize("solid", TOUCHING)
@pytest.mark.parametrize("rule", [STRICT, RESIN])
def test_bodies_that_only_touch_get_a_true_bound(solid, rule):
    mesh = wayup.Mesh(*solid)
    best = wayup.orient(mesh, rule=rule, objective="contact", gap=0.02, time_limit=0.5)
    least = min(cost_at(mesh, up, rule, False) for up in probes(np.eye(3), 150))
    assert shape_of(mesh).is_sound
    assert best.lower_bound <= least * (1 + 1e-9)


def test_a_mesh_that_gets_no_search_says_so():
    vertices, faces = shapes.random_solid(1)
    with pytest.warns(wayup.MeshWarning) as caught:
        best = wayup.orient((vertices, faces[1:]), rule=STRICT, objective="contact", gap=0.01)
    assert best.cost > 1.01 * best.lower_bound
    assert "the gap is still open" in str(caught[-1].message)
    assert caught[-1].filename == __file__


def test_the_shadow_and_the_walls_raise_the_bound():
    plain, closed = (
        wayup.orient(shapes.random_solid(1), rule=STRICT, objective="contact", gap=gap)
        for gap in (None, 0.12)
    )
    assert plain.cost > 1.12 * plain.lower_bound
    assert closed.cost <= min(plain.cost, 1.12 * closed.lower_bound)
    assert closed == wayup.orient(
        shapes.random_solid(1), rule=STRICT, objective="contact", gap=0.12, threads=1
    )


def test_stopping_leaves_a_true_bound():
    stages = []

    def interrupt(stage, done, total):
        stages.extend([stage] * stage.startswith("Closing the gap"))
        if len(stages) == 20 and stage == stages[-1]:
            raise KeyboardInterrupt

    token = progress.listener.set(interrupt)
    try:
        stopped = wayup.orient(shapes.random_solid(1), rule=STRICT, gap=0)
    finally:
        progress.listener.reset(token)
    timed_out = wayup.orient(shapes.random_solid(1), rule=STRICT, gap=0, time_limit=0)
    assert len(stages) == 20
    assert 0 < timed_out.lower_bound <= stopped.lower_bound < stopped.cost <= timed_out.cost


@pytest.mark.parametrize("seed", range(4))
def test_least_overhang_agrees_with_supports_at_no_tolerance(seed):
    turn = solids.random_rotation(seed)
    mesh = wayup.Mesh(TRELLIS[0] @ turn.T, TRELLIS[1])
    least, square = (wayup.least_overhang(part, rule=EXACT) for part in (mesh, TRELLIS))
    assert least.area == pytest.approx(square.area)
    assert wayup.supports(mesh, least.up, rule=EXACT).overhang_area == pytest.approx(least.area)
    best = wayup.orient(mesh, rule=EXACT, objective="contact")
    assert best.lower_bound <= min(cost_at(mesh, up, EXACT, False) for up in probes(turn, 20)) * (
        1 + 1e-9
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gap": 0.1}, "lifted"),
        ({"gap": -1, "rule": STRICT}, "gap"),
        ({"time_limit": "soon"}, "time_limit"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(wayup.InputError, match=cause):
        wayup.orient(CLAMP, **options)
