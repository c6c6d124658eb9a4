"""No pose is said to need nothing if PrusaSlicer, or a look at its layers, says otherwise."""

import numpy as np
import pytest
from manifold3d import Manifold

import models
import shapes
import solids
import wayup
from overhangs import gable, random_overhangs, random_roof, tunnel, union
from reference import gcode
from reference.layers import in_the_air
from shapes import arrays, block, rod

Z = np.array([0.0, 0, 1])
WALL = block((0, -20, 0), (150, 0, 20))
ARCH = block((-15, -15, 0), (15, 15, 4)) + block((-15, -6, 0), (-7, 6, 40))
ARM = ARCH + block((-15, -6, 34), (19, 6, 40))
needs_slicer = pytest.mark.skipif(not gcode.IS_INSTALLED, reason="it needs prusa-slicer")


def shelf(count, length, slit):
    """These are shelves 4.9 deep along a wall, so that none stands far out."""
    starts = np.arange(count) * (length + slit)
    return WALL + union([block((x, -1, 15), (x + length, 4.9, 17)) for x in starts])


def cantilever(wall):
    roof = block((0, 0, 0), (10, 30, 24)) + block((0, 0, 20), (39, 30, 24))
    return roof + block((39 - wall, 0, 0), (39, 30, 24))


def own_support(gap, thickness=0.8):
    foot = block((16, -8, 0), (20, 8, 0.6))
    return ARM + foot + block((18 - thickness, -8, 0), (18, 8, 34 - gap))


def worm():
    """Its thread is made of small flats, each of which is a patch of its own."""
    flat = block((9, -1.2, 0), (14.5, 1.2, 1))
    turns = [flat.rotate((0, 0, 20 * n)).translate((0, 0, 1 + n / 3)) for n in range(60)]
    return union([rod((0, 0, 0), (0, 0, 24), 20), *turns])


def table(step):
    """Two beams span its posts, and hang this far below its top."""
    posts = [block((x, y, 0), (x + 3, y + 3, 12)) for x in (0, 31) for y in (0, 31)]
    beams = [block((0, y, 10 - step), (34, y + 3, 12)) for y in (0, 31)]
    return union([*posts, *beams, block((0, 0, 10), (34, 34, 12))])


STAIRS = union([block((0, 0, 5 + 3 * n), (14.9 + 4.9 * n, 10, 70)) for n in range(20)])
CASES = {
    "a slit shelf": (shelf(15, 9.8, 0.2), "needed"),
    "two shelves that nearly touch": (shelf(2, 12, 0.5), "needed"),
    "two shelves that are apart": (shelf(2, 12, 5), "maybe"),
    "many shelves that are apart": (shelf(8, 12, 5), "needed"),
    "a worm": (worm(), "needed"),
    "stairs": (
        STAIRS + block((0, -10, 0), (10, 20, 6)) + block((0, -10, 0), (120, 20, 2)),
        "needed",
    ),
    **{f"a top on beams {x} deep": (table(x), "needed") for x in (0, 0.09, 0.15)},
    "a top on beams a layer deep": (table(0.2), "none"),
    "a level roof": (gable(29, 0), "none"),
    **{f"a roof pitched at {x}°": (gable(29, x), "needed") for x in (1, 10, 30)},
    "a narrow pitched roof": (gable(12, 10), "needed"),
    "a steep roof": (gable(29, 45), "none"),
    "a level roof with fillets": (tunnel(26, 4), "none"),
    "a round hole": (tunnel(22, 11), "none"),
    "a wide round hole": (tunnel(36, 18), "needed"),
    "a cantilever that meets a film": (cantilever(0.01), "needed"),
    "a cantilever that meets half a line": (cantilever(0.2), "needed"),
    "a bridge onto one line": (cantilever(0.4), "none"),
    "its own support": (own_support(0.2), "maybe"),
    "its own support, too far down": (own_support(0.5), "needed"),
    "its own support, too thin": (own_support(0.2, 0.1), "needed"),
    "a cone on its tip": (Manifold.cylinder(30, 0, 10, 32), "needed"),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("seed", [None, 0, 1])
def test_verdict(name, seed):
    solid, verdict = CASES[name]
    rotation = np.eye(3) if seed is None else solids.random_rotation(seed)
    found = wayup.printability(solids.rounded(arrays(solid), rotation), rotation @ Z)
    assert found.verdict == verdict
    assert found.needs_support or verdict != "needed"


def test_a_bridge_onto_an_island_is_unsupported():
    found = wayup.printability(arrays(ARM + block((15, -6, 20), (19, 6, 35))), Z)
    assert found.unsupported_area == pytest.approx(12 * 24, rel=0.05)


@pytest.mark.parametrize("seed", [None, 0])
def test_a_modelled_support_stays_with_its_part(seed):
    rotation = np.eye(3) if seed is None else solids.random_rotation(seed)
    wayup.Mesh(*solids.rounded(arrays(own_support(0.2)), rotation)).save("part.stl")
    assert len(wayup.load_parts("part.stl")) == 1
    best = wayup.orient("part.stl")
    assert (best.up @ rotation, best.notes) == (pytest.approx(Z, abs=1e-4), ())


def test_parts_that_only_lie_close_are_still_apart():
    close = block((0, 0, 0), (10, 10, 10)) + block((10.2, 0, 0), (20, 10, 10))
    wayup.Mesh(*arrays(close)).save("two.stl")
    assert len(wayup.load_parts("two.stl")) == 2


@models.needed
@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        *((x, "needed") for x in ("shelf_slit", "worm_segments", "stairs", "gable", "film")),
        ("cone_on_tip", "needed"),
        ("built_in", "maybe"),
    ],
)
def test_the_shared_cases(name, verdict):
    assert wayup.printability(models.load(f"cases/verdicts/{name}.stl"), Z).verdict == verdict


@pytest.mark.parametrize("seed", range(150))
def test_by_layers_nothing_is_in_the_air(seed):
    vertices, faces = shapes.random_solid(seed) if seed % 5 == 0 else random_overhangs(seed)
    found, by_layers = wayup.printability((vertices, faces), Z), in_the_air(vertices, faces, Z)
    assert found.verdict != "none" or by_layers < 20
    assert found.verdict == "needed" or by_layers < 100


@needs_slicer
@pytest.mark.parametrize(
    ("solid", "is_long"),
    [
        (gable(29, 10), True),
        (cantilever(0.01), True),
        (gable(29, 0), False),
        (tunnel(10, 5), False),
    ],
)
def test_the_judge_of_g_code_sees_what_it_is_there_for(solid, is_long):
    length, _ = gcode.longest_in_the_air(gcode.sliced(*arrays(solid), Z))
    assert (length >= gcode.LONG) == is_long


@needs_slicer
@pytest.mark.slow
@pytest.mark.parametrize("make", [random_overhangs, random_roof])
def test_prusaslicer_lays_no_long_line_in_the_air(make):
    clear = [x for x in map(make, range(40)) if wayup.printability(x, Z).verdict == "none"]
    assert len(clear) >= 5
    assert max(gcode.longest_in_the_air(gcode.sliced(*x, Z))[0] for x in clear) < gcode.LONG
