import numpy as np
import pytest

import samples
import solids
import step_files
import wayup
from shapes import arrays, block, rod
from solids import box

RING = block((0, 0, 0), (30, 30, 4)) - block((4, 4, -1), (26, 26, 5))
LINK = block((15, 13, -13), (45, 17, 17)) - block((19, 12, -9), (41, 18, 13))
SLEEVE = rod((0, 0, 0), (0, 0, 20), 12) - rod((0, 0, -1), (0, 0, 21), 6.6)
PAIRS = {
    "apart": (box(9, 9, 9), box(9, 9, 9, at=(9.4, 0, 0)), 2, 2),
    "one within a ring": (arrays(RING), box(9, 9, 9, at=(10, 10, 0)), 2, 2),
    "links of a chain": (arrays(RING), arrays(LINK), 1, 1),
    "a pin printed in its sleeve": (arrays(SLEEVE), arrays(rod((0, 0, 0), (0, 0, 20), 6)), 1, 1),
    "a ball in a cage": (solids.HOLLOW, box(2, 2, 2, at=(9, 9, 9)), 1, 1),
    "touching": (box(9, 9, 9), box(4, 4, 4, at=(2, 2, 9)), 1, 2),
    "overlapping": (box(9, 9, 9), box(9, 9, 9, at=(5, 5, 5)), 1, 2),
}


@pytest.mark.parametrize("name", PAIRS)
@pytest.mark.parametrize("seed", [None, 0])
def test_what_stays_together(tmp_path, name, seed):
    *pair, as_bodies, as_objects = PAIRS[name]
    turn = np.eye(3) if seed is None else solids.random_rotation(seed)
    vertices, faces = solids.rounded(solids.together(*pair), turn)
    (tmp_path / "a.stl").write_bytes(samples.binary_stl(vertices, faces))
    first, second = (samples.rows(some + 1, "f ") for some in np.split(faces, [len(pair[0][1])]))
    (tmp_path / "a.obj").write_text(f"{samples.rows(vertices, 'v ')}o a\n{first}o b\n{second}")
    for file, count in (("a.stl", as_bodies), ("a.obj", as_objects)):
        parts = wayup.load_parts(tmp_path / file)
        assert len(parts) == count
        assert np.concatenate([part.source_facets for part in parts]).tolist() == list(
            range(len(faces))
        )


def test_a_void_stays_in_its_body(tmp_path):
    wayup.Mesh(*solids.HOLLOW).save(tmp_path / "b.stl")
    assert len(wayup.load_parts(tmp_path / "b.stl")) == 1


def test_solids_and_nodes(tmp_path):
    (tmp_path / "a.step").write_text(
        step_files.boxes(((0, 0, 0), (9, 9, 9)), ((9, 0, 0), (12, 9, 9)))
    )
    assert [
        wayup.width(part).value for part in wayup.load_parts(tmp_path / "a.step")
    ] == pytest.approx([9, 3])
    nodes = [
        {"children": [1, 2], "scale": [0.001] * 3},
        {"mesh": 0},
        {"mesh": 0, "translation": [99, 0, 0]},
    ]
    (tmp_path / "a.glb").write_bytes(samples.glb(samples.gltf_tree(nodes=nodes)))
    assert [len(part.faces) for part in wayup.load_parts(tmp_path / "a.glb")] == [12, 12]
