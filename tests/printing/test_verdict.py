"""These test the need for supports: anchors, hanging edges, floating bodies and the verdict."""

import pickle

import numpy as np
import pytest
from manifold3d import Manifold

import models
import solids
import wayup
from overhangs import far_post, keel, steps, union
from reference.layers import in_the_air
from shapes import arrays, block, rod

Z = np.array([0.0, 0, 1])
STAND = block((-60, -40, 0), (10, 40, 5)) + block((0, -5, 0), (10, 5, 50))
ARM = block((10, -5, 35), (70, 5, 42))
TRAY = block((-20, -15, 0), (20, 15, 20)) - block((-18, -13, 2), (18, 13, 21))


def ribs(depth, end=70):
    return union([block((x, -5, 35 - depth), (x + 1, 5, 36)) for x in range(12, end, 3)])


def pimples(depth):
    tip = Manifold.cylinder(2 * depth, 0, depth, 6)
    places = [(x, y, 35 - depth) for x in range(12, 70, 3) for y in (-3, 0, 3)]
    return union([tip.translate(place) for place in places])


def counterbore(*, has_steps):
    body = block((-25, -25, 0), (25, 25, 14)) - rod((0, 0, -1), (0, 0, 6), 22, 64)
    body -= rod((0, 0, 0), (0, 0, 15), 6, 64)
    if has_steps:
        body -= block((-12, -3, 0), (12, 3, 6.2)) ^ rod((0, 0, 0), (0, 0, 7), 22, 64)
        body -= block((-3, -3, 0), (3, 3, 6.4))
    return body


ARMS = {
    "keel": STAND + keel(60),
    "blunt keel": STAND + keel(60, 0.01),
    "ribs": STAND + ARM + ribs(0.02),
    "pimples": STAND + ARM + pimples(0.02),
    "steps of 0.01": STAND + steps(0.01),
    "steps of 0.2": STAND + steps(0.2),
    "fine steps": STAND + steps(0.1, 100, 0.6),
}
VERDICTS = {
    **{name: (solid, "needed") for name, solid in ARMS.items()},
    "keel of a bridge": (STAND + keel(25) + far_post(35), "none"),
    "keel of too long a bridge": (STAND + keel(45) + far_post(55), "needed"),
    "stub of a keel": (STAND + keel(1.5), "none"),
    "ribs under a bridge": (
        STAND + block((10, -5, 35), (36, 5, 42)) + ribs(0.02, 33) + far_post(35),
        "none",
    ),
    "steps at the limit": (STAND + steps(0.5, 40, 0.5), "none"),
    "steps that are each a ledge": (STAND + steps(3, 8), "none"),
    "mitred chamfers": (Manifold.cylinder(10, 5, 5 + 10 * 2**0.5, 4), "none"),
    "a ledge that is a little long": (STAND + steps(0, 1, 3), "maybe"),
    "counterbore": (counterbore(has_steps=False), "maybe"),
    "counterbore with bridging steps": (counterbore(has_steps=True), "none"),
    "a lid just off the bed": (TRAY + block((30, -15, 0.28), (70, 15, 2.28)), "needed"),
    "a lid just over its tray": (TRAY + block((-20, -15, 20.2), (20, 15, 22)), "needed"),
    "a lid on the bed": (TRAY + block((30, -15, 0), (70, 15, 2)), "none"),
}


def each_way(solid):
    for turn in (np.eye(3), *map(solids.random_rotation, range(3))):
        yield wayup.printability(solids.rounded(solid, turn), turn @ Z)


@pytest.mark.parametrize("name", VERDICTS)
def test_verdict(name):
    solid, verdict = VERDICTS[name]
    for found in each_way(arrays(solid)):
        assert found.verdict == verdict
        said = " ".join(found.advice)
        assert ("Turn supports on" in said, "without supports" in said, "height" in said) == (
            verdict == "needed",
            verdict == "maybe",
            verdict != "none",
        )


@pytest.mark.parametrize("name", ARMS)
def test_an_arm_that_would_fall_is_turned(name):
    """On its wide base it is left, since any other way tips and needs far more support."""
    assert wayup.orient(arrays(ARMS[name])).printability.verdict == "needed"
    if "keel" not in name:  # Lying down, one side of a V hangs.
        best = wayup.orient(arrays(ARMS[name] ^ block((-60, -5, 0), (70, 5, 50))))
        assert (best.up[2], best.printability.verdict) == (0, "none")


@pytest.mark.parametrize(
    ("name", "area"),
    [("keel", 58 * 0.4), ("ribs", 580), ("steps of 0.01", 580), ("steps of 0.2", 578)],
)
def test_unsupported_area(name, area):
    for found in each_way(arrays(ARMS[name])):
        assert found.unsupported_area == pytest.approx(area, abs=0.05 * area + 1)


def test_the_trouble_is_placed_by_height():
    assert wayup.printability(arrays(STAND + ARM), Z).advice == (
        "Turn supports on: 580 mm² hangs unsupported at a height of 35 mm.",
    )


def test_a_hanging_edge_needs_support_in_resin():
    found = wayup.printability(
        solids.box(120, 20, 20), (0, 1, 1.01), wayup.SupportRule(60, None, False)
    )
    assert (found.verdict, found.unsupported_area) == ("needed", pytest.approx(48))


def test_bodies_that_touch_do_not_float():
    stack = solids.together(solids.box(20, 20, 5), solids.box(10, 10, 5, at=(5, 5, 5)))
    assert {found.verdict for found in each_way(stack)} == {"none"}


def test_a_floating_lid_is_not_mended_by_tilting():
    best = wayup.orient(arrays(VERDICTS["a lid just off the bed"][0]))
    assert best.up[2] == 1
    assert best.original_printability.islands[:, 2] == pytest.approx([0.28])


@pytest.mark.parametrize("turn", [np.eye(3), solids.random_rotation(1)])
def test_a_speck_is_named_and_decides_no_pose(turn):
    solid = solids.together(solids.box(0.05, 0.05, 0.05, at=(5, 5, -1)), arrays(TRAY))
    best = wayup.orient(solids.rounded(solid, turn))
    assert best.up @ turn == pytest.approx(Z, abs=1e-5)
    assert (best.supports.bed_area, best.printability.verdict) == (pytest.approx(1200), "none")
    assert "speck" in best.printability.advice[0]
    assert len(best.supports.facet_contact) == len(solid[1])
    assert pickle.loads(pickle.dumps(best)) == best


@pytest.mark.parametrize("name", ["ribs", "steps of 0.01", "steps of 0.2"])
def test_the_reference_sees_what_it_is_there_for(name):
    assert in_the_air(*arrays(ARMS[name]), Z) > 200


@models.needed
@pytest.mark.parametrize("name", ["formats/3mf_prusaslicer_project.3mf", "everyday/flexi_rex.ply"])
def test_models_that_everybody_prints_without_supports(name):
    assert wayup.printability(models.load(name), Z).verdict != "needed"


def test_a_part_that_cannot_stand_is_not_said_to_need_nothing():
    found = wayup.printability(arrays(Manifold.cylinder(30, 0, 10, 32)), (0, 0, 1))
    assert (found.verdict, len(found.advice)) == ("needed", 1)
    assert "cannot stand" in found.advice[0]
