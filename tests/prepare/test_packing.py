"""Packed parts are on the bed and apart, as polygon clipping finds them."""

import itertools

import numpy as np
import pytest
from manifold3d import CrossSection, JoinType

import solids
import wayup
from wayup._geometry.rotations import moved
from wayup._project.packing import Piece, Room, pack
from wayup._project.plate import NOTHING_BLOCKED, Plate, rectangle

BED = rectangle(np.zeros(2), np.array([200.0, 150]))


def shape(points, margin=0):
    return CrossSection.hull_points(points[:, :2]).offset(margin - 1e-3, JoinType.Round)


def block(x, y, z=5, margin=0, copies=1):
    return Piece(np.array(solids.box(x, y, z)[0], dtype=float), margin, copies)


@pytest.mark.parametrize("seed", range(60))
def test_parts_are_on_the_bed_and_clear_of_each_other(seed):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, (4, 6, 72)[seed % 3], endpoint=False)[:: (-1) ** seed]
    outline = 130 * np.column_stack([np.cos(angles), np.sin(angles)]) if seed % 4 else BED
    blocked = np.array([[[5.0, 5], [25, 30]]])[: seed % 2]
    plate = Plate(outline, 100, blocked, margin=seed % 5)
    # Some outlines are a needle, or have only three points.
    clouds = [random.uniform(0, 1, (random.integers(3, 30), 3)) for _ in range(12)]
    sizes = random.choice([0.5, 10, 30, 50], (12, 3))
    pieces = [
        Piece(cloud * size, random.choice([0, 5]), random.integers(1, 6))
        for cloud, size in zip(clouds, sizes, strict=True)
    ]
    plates = pack(pieces, plate)
    placed = [number for packed in plates for number, _ in packed.places]
    assert np.bincount(placed).tolist() == [piece.copies for piece in pieces]
    for packed in plates:
        own = [(moved(pieces[n].points, x), pieces[n].margin) for n, x in packed.places]
        for points, margin in own:
            assert (shape(points, margin) - shape(plate.inner.outline, 0.01)).is_empty()
            assert all((shape(points, 2) ^ shape(rectangle(*box))).is_empty() for box in blocked)
        grown = [shape(points, margin + 1) for points, margin in own]
        assert all((a ^ b).area() < 1e-6 for a, b in itertools.combinations(grown, 2))


def test_parts_are_rotated_and_drawn_closer_only_to_save_a_plate():
    plate = Plate(BED, 100, NOTHING_BLOCKED)
    assert len(pack([block(48, 48, copies=12)], plate)) == 1
    assert len(pack([block(140, 60, copies=2), block(140, 50)], plate)) == 1
    (packed,) = pack([block(48, 48, copies=2)], plate)
    lows = sorted(motion[0, 3] for _, motion in packed.places)
    assert lows == pytest.approx([49, 103])


def test_a_tight_fit_gives_up_the_skirt_and_then_the_brim():
    plate = Plate(BED, 100, NOTHING_BLOCKED, margin=7)
    pieces = [block(199, 149, margin=5), block(189, 139, margin=5), block(170, 120, margin=5)]
    assert [x.room for x in pack(pieces, plate)] == [Room.NO_MARGIN, Room.NO_SKIRT, Room.ALL]


def test_one_at_a_time_only_the_last_part_is_above_the_gantry():
    plate = Plate(BED, 100, NOTHING_BLOCKED, clearance=40, gantry=20)
    plates = pack([block(20, 20, 50, copies=2), block(10, 10, copies=3)], plate)
    assert [[number for number, _ in x.places] for x in plates] == [[1, 1, 1, 0], [0]]
    lows = np.array([motion[:2, 3] for _, motion in plates[0].places])
    assert all(np.abs(a - b).max() >= 50 - 1e-6 for a, b in itertools.combinations(lows, 2))


def test_a_vase_has_a_plate_to_itself(tmp_path):
    (path := tmp_path / "vase.ini").write_text("bed_shape = 0x0,99x0,99x99,0x99\nspiral_vase = 1")
    assert len(wayup.prepare([solids.BOX, solids.BOX], path, copies=2).plates) == 4
