"""Figures stand up on the bed, keep their heads up in resin, and do as the user says."""

import json
from pathlib import Path

import numpy as np
import pytest
from manifold3d import Manifold

import samples
import shapes
import solids
import wayup
from shapes import arrays, block, rod
from wayup import FDM, RESIN, STRICT

Z, TURNS = np.array([0.0, 0, 1]), [np.eye(3), *map(solids.random_rotation, range(2))]


def ball(radius, centre, sides=32):
    return Manifold.sphere(radius, sides).translate(centre)


BODY = Manifold.cylinder(4, 14, 14, 64) + Manifold.cylinder(28, 7, 4, 48) + ball(8, (0, 0, 35))
PAWN = BODY + rod((0, 0, 26), (0, 0, 28), 19)
SHORT = BODY + rod((-17, 0, 20), (17, 0, 20), 5)
#: It looks along -y.
FIGURE = sum(
    [
        *(rod((x, 0, 1), (x / 2, 0, 14), 3, 12) for x in (-3, 3)),
        *(rod((x, 0, 24), (2.3 * x, -1, 15), 2, 12) for x in (-3, 3)),
        Manifold.batch_hull([ball(3.5, (0, 0, z), 16) for z in (15, 23)]),
        ball(3, (0, 0, 29), 24),
        *(ball(0.6, (x, -2.8, 29 + abs(x)), 12) for x in (-1, 0, 1)),
    ],
    rod((0, 0, 0), (0, 0, 3), 25),
)


def each_way(solid, **options):
    """The result, and its `up` in the solid's own coordinates. Directions turn with the solid."""
    for turn in TURNS:
        own = {key: turn @ x if key in ("upright", "front") else x for key, x in options.items()}
        result = wayup.orient(solids.rounded(solid, turn), **own)
        yield result, result.up @ turn


def lean(up):
    return np.degrees(np.arccos(np.clip(up[2], -1, 1)))


@pytest.mark.parametrize("solid", [PAWN, SHORT])
def test_a_round_figure_stands_and_is_offered_no_pose_that_would_roll(solid):
    for result, up in each_way(arrays(solid)):
        assert up == pytest.approx(Z, abs=1e-4)
        assert result.alternatives == ()


def test_a_figure_stands_and_no_alternative_is_a_spin():
    solid = Manifold.cylinder(40, 20, 8, 8)
    for (result, up), turn in zip(each_way(arrays(solid)), TURNS, strict=True):
        assert up == pytest.approx(Z, abs=1e-4)
        leans = sorted(lean(pose.up @ turn) for pose in result.alternatives)
        assert leans
        assert all(pose.supports.bed_area >= 20 for pose in result.alternatives)
        assert (np.diff(leans) > 10).all()


def test_an_open_underside_is_a_foot():
    vertices, faces = arrays(BODY)
    bust = (
        vertices,
        np.delete(faces, solids.facets_where((vertices, faces), lambda x, y, z: z == 0), 0),
    )
    for result, up in each_way(bust):
        assert up == pytest.approx(Z, abs=1e-4)
        assert result.supports.bed_area == pytest.approx(np.pi * 14**2, rel=0.01)
        assert len(result.supports.facet_contact) == len(bust[1])


def test_an_open_ring_of_an_underside_keeps_its_hole():
    vertices, faces = arrays(block((0, 0, 0), (20, 20, 9)) - block((5, 5, -1), (15, 15, 10)))
    ring = (
        vertices,
        np.delete(faces, solids.facets_where((vertices, faces), lambda x, y, z: z == 0), 0),
    )
    assert wayup.orient(ring).original.bed_area == pytest.approx(300)


def test_a_vase_for_spiral_mode_is_left_as_loaded():
    assert wayup.orient(arrays(Manifold.cylinder(120, 24, 40, 96))).up.tolist() == [0, 0, 1]


def test_the_loaded_pose_is_an_alternative_if_it_stands():
    best = wayup.orient(solids.CLAMP, top=1)
    assert (best.up[2], best.alternatives[0].up[2]) == (0, 1)


@pytest.mark.parametrize("objective", ["auto", "support", "contact", "height"])
def test_upright_on_the_bed(objective):
    for result, up in each_way(solids.CLAMP, upright=Z, objective=objective):
        assert up == pytest.approx(Z, abs=1e-6)
        assert all(pose.up @ result.up >= 0.5 for pose in result.alternatives)
    # It cannot stand just so, and takes the nearest way that it can.
    assert wayup.orient(solids.BOX, upright=(0.1, 0, -1), objective=objective).up[2] == -1


@pytest.mark.parametrize("rule", [FDM, RESIN, STRICT])
def test_upright_and_front_hold_for_every_pose(rule):
    top, front = np.array([0, 1.0, 0]), np.array([0, 0, -1.0])
    best = wayup.orient(solids.CLAMP, rule=rule, upright=top, front=front)
    for pose in (best, *best.alternatives):
        assert pose.up @ top >= 0.5
        assert pose.up @ front >= (0 if rule is FDM else np.sin(np.radians(15)))
    assert (best.guessed_upright, best.guessed_front) == (None, None)
    with pytest.raises(wayup.NoPoseError, match="front"):
        wayup.orient(solids.CLAMP, rule=rule, upright=top, front=-top)


@pytest.mark.parametrize("option", ["upright", "front"])
@pytest.mark.parametrize("value", [(0, 0, 0), "z", (1, 2), (np.nan, 0, 1)])
def test_bad_directions(option, value):
    with pytest.raises(wayup.InputError, match=option):
        wayup.orient(solids.BOX, **{option: value})


def test_a_figure_hangs_by_its_base_and_leans_back():
    for options in ({}, {"front": np.array([0, -1.0, 0])}):
        for _, up in each_way(arrays(FIGURE), rule=RESIN, top=0, **options):
            assert 30 <= lean(up) <= 60
            assert up[1] < -0.2


def test_a_dental_arch_has_its_supports_on_its_base():
    places = [(25 * np.cos(a), 35 * np.sin(a), 13) for a in np.linspace(0.1, 3.04, 12)]
    ring = (Manifold.cylinder(10, 31, 30, 48) - Manifold.cylinder(10, 19, 20, 48)).scale(
        (1, 1.4, 1)
    )
    teeth = [Manifold.batch_hull([ball(3.5, p, 16), ball(3.5, (*p[:2], 7), 16)]) for p in places]
    solid = arrays(sum(teeth, ring ^ block((-50, 0, 0), (50, 60, 10))))
    on_teeth = solids.facets_where(solid, lambda x, y, z: z >= 10)
    for result, _ in each_way(solid, rule=RESIN, top=0):
        assert result.supports.facet_contact[on_teeth].sum() <= result.supports.contact_area / 2


def test_a_hanging_edge_gets_a_row_of_columns():
    tray = wayup.Mesh(*arrays(block((0, 0, 0), (120, 40, 8)) - block((2, 2, 2), (118, 38, 9))))
    up = np.array([-0.683, -0.668, 0.296]) / np.linalg.norm([-0.683, -0.668, 0.296])
    found = wayup.supports(tray, up, rule=RESIN)
    assert found.volume == 0
    assert 273 / 2 < found.plate_volume < 273 * 2  # PrusaSlicer's.


def test_a_drained_cube_is_tilted_or_warned_of():
    hollow = block((0, 0, 0), (40, 40, 40)) - block((2, 2, 2), (38, 38, 38))
    found = wayup.orient(
        arrays(hollow - rod((20, 20, -1), (20, 20, 3), 4)), rule=RESIN
    ).printability
    assert any("drain hole" in line for line in found.advice)


def test_small_cups_get_no_advice_to_drill():
    ring = rod((0, 0, 0), (0, 0, 3), 20) - rod((0, 0, -1), (0, 0, 4), 14)
    dimples = [block((x - 1, -1, 2.25), (x + 1, 1, 4)) for x in (-8.5, 8.5)]
    found = wayup.printability(arrays(ring - dimples[0] - dimples[1]), Z, RESIN)
    assert found.trapped_volume == pytest.approx(6)
    assert "drain" not in " ".join(found.advice).lower()


def test_the_text_owns_up_to_its_guesses(cli):
    wayup.Mesh(*arrays(FIGURE)).save("figure.stl")
    out = cli("orient", "figure.stl", "--process", "resin")[1]
    assert "top was taken to be +z; if not, give --upright" in out
    assert "give --front" in out
    told = cli("orient", "figure.stl", "--process", "resin", "--upright", "z", "--front", "-y")[1]
    assert "taken to be" not in told


def test_together(cli):
    wayup.Mesh(*solids.box(40, 40, 5, at=(0, 0, 10))).save("red.stl")
    wayup.Mesh(*solids.box(20, 20, 10, at=(10, 10, 0))).save("blue.3mf")
    words = ("orient", "red.stl", "blue.3mf", "--together", "-o", "out", "--jsonl", "rows")
    assert cli(*words)[0] == 0
    red, blue = map(json.loads, Path("rows").read_text().splitlines())
    assert (red["up"], red["transform"]) == ([0, 0, -1], blue["transform"])
    levels = [wayup.load(f"out/{name}").vertices[:, 2] for name in ("red.stl", "blue.3mf")]
    assert [(z.min(), z.max()) for z in levels] == [(0, 5), (5, 15)]
    Path("out/red.stl").unlink()
    assert "added 2 files" in cli(*words, "--resume")[2]
    assert cli("orient", "red.stl", "blue.3mf", "--together")[1].count("Rotate it") == 1
    status, _, err = cli("orient", "red.stl", "gone.stl", "--together", "-o", "never")
    assert (status, "gone.stl" in err, Path("never").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("value", "longest"), [("0.5", 15), ("80mm", 80), ("2 in", 50.8), ("200%", 60)]
)
@pytest.mark.parametrize("suffix", [".stl", ".3mf", ".obj"])
def test_scale(cli, value, longest, suffix):
    wayup.Mesh(*solids.BOX).save(f"box{suffix}")
    out = cli("orient", f"box{suffix}", "--scale", value, "-o", f"out{suffix}", "--json")[1]
    assert json.loads(out)["scale"] == pytest.approx(longest / 30)
    assert np.ptp(wayup.load(f"out{suffix}").vertices, axis=0) == pytest.approx(
        np.array([30, 20, 10]) * longest / 30
    )


@pytest.mark.parametrize("value", ["0", "-1", "big", "80 furlongs", "nan", "inf", "1e99", "mm", ""])
def test_a_bad_scale_is_named(cli, value):
    status, _, err = cli("orient", "box.stl", f"--scale={value}")
    assert (status, "--scale" in err.splitlines()[-1]) == (2, True)


def test_a_huge_part_and_a_unit_with_no_effect_get_hints(cli):
    Path("box.glb").write_bytes(samples.ALL["box.glb"])
    wayup.Mesh(*solids.box(100, 100, 2000)).save("tall.3mf")
    assert "is 2 m across" in cli("orient", "tall.3mf")[2]
    assert "the unit has no effect" in cli("orient", "box.glb", "--unit", "mm")[2]
    assert cli("orient", "tall.3mf", "--scale", "80mm")[2] == ""


def test_a_speck_below_the_bed_is_not_written(cli):
    wayup.Mesh(*solids.together(solids.BOX, solids.box(0.1, 0.1, 0.1, at=(5, 5, -1)))).save("a.stl")
    assert "specks were left out" in cli("orient", "a.stl", "-o", "out.stl")[2]
    assert np.ptp(wayup.load("out.stl").vertices, axis=0).tolist() == [30, 20, 10]


def test_a_warning_speaks_of_its_own_command(cli):
    wayup.Mesh(solids.CLAMP[0], solids.CLAMP[1][1:]).save("open.stl")
    told = {command: cli(command, "open.stl")[2] for command in ("orient", "setups", "width")}
    assert not any(word in told["orient"] for word in ("tools", "resin", "width"))
    assert ("open" in told["orient"], "tools" in told["setups"], told["width"]) == (True, True, "")


def test_an_exporter_s_noise_is_not_in_the_angles(cli):
    nudge = solids.random_rotation(0) * 1e-4
    turn = np.linalg.qr(np.eye(3) + nudge - nudge.T)[0]
    wayup.Mesh(*solids.rounded(shapes.deck(40), turn * np.sign(np.diag(turn)))).save("deck.stl")
    assert "Rotate it 90° about x." in cli("orient", "deck.stl")[1]
