"""An independent voxel replay passes the plans that are runnable, and fails spoilt ones."""

from dataclasses import replace

import pytest

import solids
import wayup
from reference.replay import faults_of
from shapes import arrays, machined_solid
from shop_parts import MACHINES, dumbbell, ell, flat_shaft, pawn, pips, planned, puck
from wayup._base.result import with_fields

#: The voxel replay has about this many voxels.
VOXELS = 250_000


@pytest.mark.parametrize(
    ("part", "axes"), [(flat_shaft, "4"), (ell, "4"), (pips, "3+2"), (puck, "3"), (pawn, "4")]
)
def test_the_voxel_replay_passes_a_runnable_plan(part, axes):
    mesh, plan = planned(part, axes)
    assert (plan.runnable, faults_of(mesh, plan, VOXELS)) == (True, [])


@pytest.mark.parametrize("seed", [0, 1, 2, 3, *range(20, 26)])
def test_the_voxel_replay_passes_random_parts(seed):
    mesh = wayup.Mesh(*solids.rounded(arrays(machined_solid(seed)), solids.random_rotation(seed)))
    plan = wayup.plan_setups(mesh, stock="auto", **[*MACHINES.values()][(seed + 1) % 3])
    assert (plan.runnable, faults_of(mesh, plan, VOXELS)) == (True, [])


def with_short_tools(setup):
    def shortened(stop):
        return with_fields(stop, operations=[with_fields(x, stick_out=3) for x in stop.operations])

    return with_fields(setup, stops=[*map(shortened, setup.stops)])


@pytest.mark.parametrize(
    ("part", "number", "spoil", "fault"),
    [
        (ell, 0, with_short_tools, "cannot clear"),
        (dumbbell, 0, lambda x: with_fields(x, tailstock=False), "bends"),
        (pips, 0, lambda x: with_fields(x, saw_after=False), "more stock comes in"),
        (pips, 1, lambda x: with_fields(x, grip=0.05), "too far out"),
    ],
)
def test_the_voxel_replay_fails_a_spoilt_plan(part, number, spoil, fault):
    mesh, plan = planned(part, "4")
    setups = [spoil(x) if n == number else x for n, x in enumerate(plan.setups)]
    assert fault in " ".join(faults_of(mesh, replace(plan, setups=setups), VOXELS))
