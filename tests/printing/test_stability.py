"""One test grades a pose on the bed, and the advice and every objective follow it."""

import numpy as np
import pytest

import solids
import wayup
from wayup._mesh.mesh import shape_of
from wayup._printing.stability import Stability, footings

Z = (0, 0, 1)


def gallows(post):
    """It has a long arm on top of a square post, so its weight is outside its foot."""
    return solids.boxes([((0, 0, 0), (post, post, 40)), ((0, 0, 36), (60, post, 40))])


def grade(solid, up):
    ups = np.array([up]) / np.linalg.norm(up)
    return footings(shape_of(wayup.Mesh(*solid)), ups, wayup.FDM).stability[0]


@pytest.mark.parametrize(
    ("solid", "up", "expected", "advice"),
    [
        (solids.box(200, 200, 200), (1, 1, 1), Stability.BALANCED, "cannot stand"),
        (gallows(1), Z, Stability.TIPS, "would tip"),
        (solids.box(2, 2, 60), Z, Stability.PRECARIOUS, "narrow footing"),
        (gallows(8), Z, Stability.LEANS, "would tip"),
        (solids.box(8, 8, 60), Z, Stability.NEEDS_BRIM, "narrow footing"),
        (solids.box(4, 4, 5), Z, Stability.NEEDS_BRIM, "only 16 mm²"),
        (solids.BOX, Z, Stability.FIRM, ""),
    ],
)
def test_the_advice_on_a_brim_follows_the_grade(solid, up, expected, advice):
    assert grade(solid, up) == expected
    said = "".join(x for x in wayup.printability(solid, up).advice if x.code == "needs-brim")
    assert (advice in said, bool(said)) == (True, bool(advice))


@pytest.mark.parametrize("objective", ["auto", "support", "contact", "height"])
@pytest.mark.parametrize("seed", range(8))
def test_every_objective_chooses_a_sound_footing(objective, seed):
    solid = solids.rounded(solids.random_voxels(seed), solids.random_rotation(seed))
    assert grade(solid, wayup.orient(solid, objective=objective, top=0).up) >= Stability.LEANS
