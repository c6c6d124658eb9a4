import math

import numpy as np
import pytest

import models
import solids
import wayup
from reference.arcs import unit
from reference.rays import Caster, barycentric_grid
from wayup._base.marks import CYLINDER
from wayup._mesh.mesh import shape_of
from wayup._milling.part.surfaces import Surfaces

FOUR, SIX = solids.pockets("+y", "-y", "+z", "-z"), solids.pockets(*solids.SIDES)
CASES = [
    (FOUR, 360, 1),
    (FOUR, 270, 1),
    (FOUR, 90, 2),
    (FOUR, 89, 4),
    (SIX, 360, 2),
    (SIX, 180, 2),
    (SIX, 120, 3),
    (SIX, 0, 6),
]


def check(solid, plan, travel=360, skipped=(), rotary=0, allowance=None):
    """`allowance` is, for each facet, how many mm the tool may stay off it."""
    caster, cut = Caster(*solid), []
    for setup in plan.setups:
        rotation, angles = setup.transform[:3, :3], [stop.angle for stop in setup.stops]
        assert np.linalg.det(rotation) == pytest.approx(1)
        assert rotation @ setup.axis == pytest.approx(np.eye(3)[rotary], abs=1e-9)
        assert angles[0] == 0
        assert angles == sorted(set(angles))
        assert angles[-1] <= travel + 1e-9
        for stop in setup.stops:
            c, s = math.cos(math.radians(stop.angle)), math.sin(math.radians(stop.angle))
            assert rotation @ stop.direction == pytest.approx(
                [s, 0, c] if rotary else [0, -s, c], abs=1e-9
            )
            assert stop.area == pytest.approx(caster.areas[stop.facets].sum())
            weights = barycentric_grid(2, 0.2)
            missed = stop.facets[~caster.sees(stop.facets, stop.direction, weights, 2e-5)]
            if allowance is not None:
                reach = allowance[missed]
                missed = missed[~caster.comes_within(missed, stop.direction, weights, reach)]
            assert not len(missed)
            cut += stop.facets.tolist()
    assert sorted([*cut, *plan.unreachable, *skipped]) == list(range(len(solid[1])))
    assert plan.lower_bound <= len(plan.setups)
    cut_area = sum(stop.area for setup in plan.setups for stop in setup.stops)
    cuts_nearly_all = sum(plan.left_area.values()) <= cut_area / 99
    assert plan.optimal == (plan.lower_bound == len(plan.setups) and cuts_nearly_all)


@pytest.mark.parametrize(("solid", "travel", "count"), CASES)
@pytest.mark.parametrize("groups", [None, "planar"])
@pytest.mark.parametrize("seed", [None, 0, pytest.param(1, marks=pytest.mark.slow)])
def test_pockets(solid, travel, count, groups, seed):
    solid = solid if seed is None else solids.rounded(solid, solids.random_rotation(seed))
    plan = wayup.plan_setups(solid, travel=travel, groups=groups)
    assert (len(plan.setups), len(plan.unreachable)) == (count, 0)
    # Three arcs of 89° would do, if a pocket were shared between two that just miss its axis.
    assert 2 <= plan.lower_bound <= (3 if travel == 89 else count) or count == 1
    assert sum(len(setup.stops) for setup in plan.setups) == (4 if solid[1] is FOUR[1] else 6)
    check(solid, plan, travel)
    is_known_gap = travel == 120 and seed is not None  # The next test has that one.
    assert plan.lower_bound == count or travel == 89 or is_known_gap


@pytest.mark.xfail(strict=True, reason="the bound runs out of effort at 2, on the rotated part")
def test_three_arcs_of_120_degrees_are_proven_on_a_rotated_part():
    solid = solids.rounded(SIX, solids.random_rotation(0))
    assert wayup.plan_setups(solid, travel=120).lower_bound == 3


@pytest.mark.parametrize("seed", [None, 0])
def test_a_void_is_unreachable(seed):
    solid = (
        solids.HOLLOW
        if seed is None
        else solids.rounded(solids.HOLLOW, solids.random_rotation(seed))
    )
    plan = wayup.plan_setups(solid)
    assert (len(plan.setups), len(plan.unreachable), plan.unreachable_area) == (
        1,
        12,
        pytest.approx(600),
    )
    check(solid, plan)


def test_angles_are_round_and_cuts_square():
    (setup,) = wayup.plan_setups(FOUR, rotary="b").setups
    assert [stop.angle for stop in setup.stops] == [0, 90, 180, 270]
    assert np.abs(setup.axis).tolist() == [1, 0, 0]
    plan = wayup.plan_setups(solids.BOX, rotary="b")
    assert [np.abs(stop.direction).tolist() for stop in plan.setups[0].stops] == [[0, 0, 1]] * 2
    check(solids.BOX, plan, rotary=1)


def test_skipping_the_clamped_face():
    bottom = solids.facets_where(solids.SLOT, lambda x, y, z: z == 0)
    plan = wayup.plan_setups(solids.SLOT, travel=0, skip=bottom)
    assert [stop.direction.tolist() for setup in plan.setups for stop in setup.stops] == [[0, 0, 1]]
    check(solids.SLOT, plan, 0, bottom)
    assert wayup.plan_setups(solids.BOX, skip=range(12)).setups == ()


def test_a_group_is_cut_from_one_direction_or_not_at_all():
    ends = (
        solids.facets_where(solids.BOX, lambda x, y, z: x == 0),
        solids.facets_where(solids.BOX, lambda x, y, z: x == 30),
    )
    plan = wayup.plan_setups(solids.BOX, groups=[np.concatenate(ends)])
    assert any(set(np.concatenate(ends)) <= set(stop.facets) for stop in plan.setups[0].stops)
    check(solids.BOX, plan)
    assert len(wayup.plan_setups(solids.BOX, groups=[range(12)]).unreachable) == 12


@pytest.mark.parametrize("seed", range(12))
def test_random_solids(seed):
    solid = solids.random_voxels(seed, 4) if seed % 2 else solids.random_tetrahedra(seed, 5)
    travel = [360, 120, 0][seed % 3]
    plan, greedy = (wayup.plan_setups(solid, travel=travel, method=m) for m in ("cover", "greedy"))
    check(solid, plan, travel)
    check(solid, greedy, travel)
    assert plan.lower_bound <= len(greedy.setups)
    assert all(wayup.visibility_map(solid, facet).is_empty for facet in plan.unreachable)
    assert plan == wayup.plan_setups(solid, travel=travel, threads=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"travel": 361}, "travel"),
        ({"groups": [[0, 1], [1]]}, "facet 1 is in groups 0 and 1"),
        ({"groups": "flat"}, "planar"),
        ({"skip": [99]}, "skip"),
        ({"rotary": "c"}, "rotary"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(wayup.InputError, match=cause):
        wayup.plan_setups(solids.BOX, **options)


def allowances(mesh):
    """Return the manual's allowances: at a cylinder, at another curved face, and elsewhere."""
    surfaces = Surfaces(shape_of(mesh))
    at_vertex = np.full(len(mesh.vertices), 2e-5 * np.linalg.norm(np.ptp(mesh.vertices, axis=0)))
    at_vertex[mesh.faces[surfaces.is_curved[surfaces.of_facet]]] = 0.01
    at_vertex[mesh.faces[surfaces.kind[surfaces.of_facet] == CYLINDER]] = 0.02
    at_vertex[mesh.faces[surfaces.sags > 0.01]] = 0.07
    return at_vertex[mesh.faces].max(axis=1)


@models.each_model("facets", lambda name: models.EXPECTED[name]["facets"] < 6000)
def test_real_parts(name):
    mesh = models.load(name)
    if (solid := shape_of(mesh).united) is not shape_of(mesh):
        mesh = wayup.Mesh(solid.vertices, solid.faces)
    plan, caster = wayup.plan_setups(mesh), Caster(mesh.vertices, mesh.faces)
    check((mesh.vertices, mesh.faces), plan, allowance=allowances(mesh))

    # What is called unreachable is a sliver, or is not seen. A hole is tried along its axis alone.
    random, axes = np.random.default_rng(0), np.zeros((len(mesh.faces), 3))
    for hole in plan.holes:
        axes[hole.facets] = hole.axis
    hidden = random.permutation(plan.unreachable.copy())[:30]
    tried = np.vstack([np.eye(3), np.unique(axes[hidden], axis=0), random.normal(size=(50, 3))])
    tried = unit(tried[tried.any(axis=1)])
    for direction in np.vstack([tried, -tried]) if len(hidden) else ():
        likely = hidden[np.linalg.norm(np.cross(axes[hidden], direction), axis=1) < 1e-6]
        for weights, offset in (
            (barycentric_grid(3, 1e-3), 1e-5),
            (barycentric_grid(60, 1e-4), 1e-6),
        ):
            likely = likely[caster.sees(likely, direction, weights, offset)]
        assert caster.areas[likely].sum() <= 1
        assert not len(likely) or (allowances(mesh)[likely] >= 0.01).all()


@models.each_model(
    "facets", lambda name: name.endswith(("angle_block.stl", "featuretype.stl", "plate_holes.stl"))
)
def test_machined_parts_take_one_set_up_at_round_angles(name):
    """The angle block's bore is meshed with a twist of up to 0.6°."""
    (setup,) = wayup.plan_setups(models.load(name)).setups
    angles = np.array([stop.angle for stop in setup.stops])
    assert len(angles) <= 3
    assert angles == pytest.approx((angles / 15).round() * 15, abs=1e-3)
