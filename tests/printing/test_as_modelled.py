"""A pose suits what the model is: a figurine with no base, a ring, or one with its own supports."""

import numpy as np
import pytest
from manifold3d import CrossSection, Manifold

import models
import solids
import wayup
from overhangs import union
from shapes import arrays, block, extruded, rod
from wayup import FDM, RESIN

Z = np.array([0.0, 0, 1])
ROTATIONS = [np.eye(3), np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]]), solids.random_rotation(0)]
each_rotation = pytest.mark.parametrize("rotation", ROTATIONS)


def ball(radius, centre, sides=24):
    return Manifold.sphere(radius, sides).translate(centre)


def limb(start, end, radius):
    return Manifold.batch_hull([ball(radius, start, 12), ball(radius, end, 12)])


def both_sides(solid):
    return solid + solid.mirror((1, 0, 0))


def on_posts(thickness, tip, spacing=4):
    """This is a tilted block, held 7 mm over a raft by posts that end in cones."""
    part = Manifold.cube((14, 14, 14), center=True).rotate((30, 20, 0))
    part = part.translate((0, 0, 7 - part.bounding_box()[2]))
    corners = arrays(part)[0]
    lowest, posts = corners[corners[:, 2].argmin()], []
    for x, y in lowest[:2] + spacing * (np.argwhere(np.ones((9, 9))) - 4):
        above = part ^ rod((x, y, 0), (x, y, 40), 0.01)
        if not above.is_empty() and (z := above.bounding_box()[2]) < 14:
            cone = Manifold.cylinder(2.3, thickness / 2, tip / 2, 12).translate((x, y, z - 2))
            posts += [rod((x, y, 0.5), (x, y, z - 2), thickness, 12), cone]
    return union([part, Manifold.cylinder(1, 14, 15, 48), *posts])


SEATED = union(
    [
        ball(11, (0, 2, 24)),
        ball(7, (0, 0, 39)),
        both_sides(limb((5, -4, 16), (5, -15, 14), 3) + limb((5, -15, 14), (5, -16, 2.5), 2.5)),
        both_sides(limb((9, 0, 29), (15, -8, 23), 2.3)),
    ]
)
STANDING = union(
    [
        Manifold.batch_hull([ball(4, (0, 0, z)) for z in (16, 22)]),
        ball(3.2, (0, 0, 28.5)),
        both_sides(limb((2, 0, 14), (3, 0, 1.8), 1.8) + limb((3, 1, 1.6), (3, -2.5, 1.6), 1.6)),
        both_sides(limb((3, 0, 23), (9, 0, 16), 1.2)),
    ]
)
BAND = CrossSection.circle(1.2, 16).translate((9.5, 0)).revolve(48).rotate((90, 0, 0))
PRONGS = [rod((x, y, 12), (x, y, 16), 1.2, 12) for x in (-2, 2) for y in (-2, 2)]
RING = union([BAND, Manifold.cylinder(2.5, 0.8, 3.6, 24).translate((0, 0, 10)), *PRONGS])
HOOK = block((0, 0, 0), (20, 60, 4)) + union(
    [block((6, 4, 3), (14, 12, 39)), limb((10, 8, 36), (10, 18, 45), 4)]
)


def orient(solid, rotation=ROTATIONS[0], **options):
    best = wayup.orient(solids.rounded(arrays(solid), rotation), top=0, **options)
    return best, best.up @ rotation


def test_a_figurine_with_no_base_stays_upright_on_supports():
    best, up = orient(SEATED)
    assert (up.tolist(), best.printability.verdict) == ([0, 0, 1], "needed")


@each_rotation
def test_a_ball_with_a_flat_goes_on_its_flat(rotation):
    _, up = orient(Manifold.sphere(20, 64).trim_by_plane((0, 0, -1), -17.5), rotation)
    assert up == pytest.approx(-Z, abs=1e-4)


def test_a_small_part_that_needs_supports_is_not_left_on_a_corner():
    cross = union([Manifold.cube(np.roll([3, 3, 9], k), center=True) for k in range(3)])
    best, _ = orient(cross, ROTATIONS[2])
    assert best.supports.bed_area == pytest.approx(9, rel=0.01)


@each_rotation
@pytest.mark.parametrize("objective", ["support", "contact"])
def test_of_two_poses_that_cost_the_same_the_one_that_stands_wins(rotation, objective):
    leaning = extruded([(0, 0), (20, 0), (65, 61), (45, 61)], 20)
    best, _ = orient(leaning, rotation, objective=objective)
    assert (best.cost, best.printability.tip_margin > 0) == (pytest.approx(0, abs=1e-6), True)


def test_a_hook_that_is_kept_level_lies_on_its_side():
    assert abs(orient(HOOK, keep_level=Z)[1][0]) > 0.95


@each_rotation
@pytest.mark.parametrize("rule", [FDM, RESIN])
@pytest.mark.parametrize("posts", [(0.9, 0.9), (1.2, 0.4), (2, 0.5)])
def test_a_pre_supported_model_stays_on_its_raft(rotation, rule, posts):
    with pytest.warns(wayup.MeshWarning, match="its own raft"):
        best, up = orient(on_posts(*posts), rotation, rule=rule)
    assert up == pytest.approx(Z, abs=1e-4)
    assert [note.code for note in best.notes] == ["pre-supported"]
    if rule == RESIN:
        assert [note.code for note in best.printability.advice] == ["pre-supported"]
        assert not best.printability.needs_support


def test_an_island_that_the_posts_miss_is_named():
    drip = rod((0, 0, 20), (16, 0, 20), 3) + rod((15, 0, 20), (15, 0, 14), 2)
    found = wayup.printability(arrays(on_posts(1.2, 0.4) + drip), Z, RESIN)
    assert (found.verdict, found.islands[:, 2]) == ("needed", pytest.approx([14]))


def test_the_user_may_rotate_a_pre_supported_model():
    with pytest.warns(wayup.MeshWarning, match="another pose"):
        best, up = orient(on_posts(1.2, 0.4), rule=RESIN, upright=(1, 0, 0))
    assert (up[0] >= 0.5, [note.code for note in best.notes]) == (True, ["layout-overruled"])


@pytest.mark.parametrize(
    "middle",
    [
        [rod((x, y, 1), (x, y, 21), 2) for x in (-9, 0, 9) for y in (-9, 9)],
        [block((x, -10, 1), (x + 0.8, 10, 21)) for x in range(-10, 10, 4)],
        [
            block((x, 0, 1), (x + 0.4, 3, 21)) + block((x, 0, 1), (x + 3, 0.4, 21))
            for x in (-9, -3, 3, 7)
        ],
        [
            Manifold.cylinder(3, 1.6, 0.4, 8).translate((x, y, z))
            + Manifold.cylinder(3, 0.4, 1.6, 8).translate((x, y, z + 0.01))
            for x in (-9, 9)
            for y in (-9, 9)
            for z in np.arange(1, 20, 2.9)
        ],
    ],
    ids=["cage", "fins", "angles", "webs"],
)
def test_bars_and_fins_are_no_supports(middle):
    lids = [block((-12, -12, z), (12, 12, z + 2)) for z in (0, 20)]
    assert orient(union(lids + middle), rule=RESIN)[0].notes == ()


@each_rotation
@pytest.mark.parametrize("solid", [RING, STANDING], ids=["ring", "figurine"])
def test_in_resin_the_head_is_up(solid, rotation):
    best, up = orient(solid, rotation, rule=RESIN)
    assert (best.guessed_upright @ rotation)[2] > 0.99
    assert up[2] > 0.4


def test_a_dome_that_is_tilted_is_not_told_to_tilt():
    dome = (Manifold.sphere(40, 64) - Manifold.sphere(38, 64)).trim_by_plane((0, 0, 1), 0)
    best, up = orient(dome, rule=RESIN)
    assert up[2] < 0.9
    assert "level-layer" not in [note.code for note in best.printability.advice]
    plate = wayup.printability(solids.box(40, 40, 3), Z, RESIN)
    assert "level-layer" in [note.code for note in plate.advice]


@models.needed
@pytest.mark.filterwarnings("ignore::wayup.MeshWarning")
@pytest.mark.parametrize(
    ("name", "options", "up", "degrees"),
    [
        ("built_in.stl", {}, Z, 0),
        ("ball_with_flat.stl", {}, -Z, 0),
        ("figure_seated.stl", {}, Z, 0),
        ("leaning.stl", {"objective": "support"}, (0, 1, 0), 0),
        ("wall_hook.stl", {"keep_level": Z}, (-1, 0, 0), 0),
        ("presupported.stl", {"rule": RESIN}, Z, 0),
        ("solitaire.stl", {"rule": RESIN}, Z, 60),
        ("figure_yup.obj", {"rule": RESIN}, (0, 1, 0), 60),
    ],
)
def test_the_shared_cases(name, options, up, degrees):
    best = wayup.orient(models.load(f"cases/verdicts/{name}"), **options)
    assert best.up @ up >= np.cos(np.radians(degrees)) - 1e-9


def test_posts_that_all_end_in_tips_at_one_height_are_posts():
    post = Manifold.cylinder(5, 0.5, 0.5, 16)
    post += Manifold.cylinder(1.9, 0.5, 0.2, 16).translate((0, 0, 4.9))
    model = block((-12, -8, 0), (12, 8, 1)) + block((-10, -6, 7), (10, 6, 20))
    for place in ((x, y, 0.5) for x in (-8, 0, 8) for y in (-4, 4)):
        model += post.translate(place)
    with pytest.warns(wayup.MeshWarning, match="its own raft"):
        assert orient(model, rule=RESIN)[1] == pytest.approx(Z)
