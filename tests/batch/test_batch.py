from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

import shapes
import solids
import wayup
from faulty import width_or_death
from wayup._base import progress


@pytest.fixture
def folder(tmp_path):
    for height in range(1, 13):
        wayup.Mesh(*solids.box(20, 20, height)).save(tmp_path / f"{height:02}.stl")
    (tmp_path / "05.stl").write_text("damaged")
    (tmp_path / "notes.txt").touch()
    return tmp_path


def test_any_executor_gives_the_serial_rows(folder):
    files, options = [folder, folder / "missing.stl"], {"up": (1, 0, 0), "rule": wayup.STRICT}
    serial = list(wayup.batch(wayup.supports, files, **options))
    assert [row.get("overhang_area") for row in serial] == [
        *(20 * h if h != 5 else None for h in range(1, 13)),
        None,
    ]
    assert list(wayup.batch(wayup.supports, files, workers=2, **options)) == serial
    with ThreadPoolExecutor(3) as executor:
        assert list(wayup.batch(wayup.supports, files, executor=executor, **options)) == serial


@pytest.mark.parametrize("own_pool", [False, True])
def test_a_dead_worker_costs_one_row(folder, own_pool):
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        rows = list(
            wayup.batch(
                width_or_death, folder, **({"executor": pool} if own_pool else {"workers": 2})
            )
        )
    assert [row.get("value") for row in rows] == [None if h in (3, 5) else h for h in range(1, 13)]
    assert "worker died" in rows[2]["error"]


def test_bad_arguments(folder):
    for function, options in (
        ("orient", {}),
        (wayup.width, {"workers": 0}),
        (wayup.width, {"unit": "cubit"}),
    ):
        with pytest.raises(wayup.InputError):
            wayup.batch(function, folder, **options)


def test_ctrl_c_during_a_proof_stops_the_batch(tmp_path):
    def interrupt(stage, done, total):
        if stage.startswith("Closing the gap"):
            raise KeyboardInterrupt

    for name in "ab":
        wayup.Mesh(*shapes.random_solid(1)).save(tmp_path / f"{name}.stl")
    rows = wayup.batch(wayup.orient, tmp_path, rule=wayup.STRICT, gap=0)
    token = progress.listener.set(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            next(rows)
    finally:
        progress.listener.reset(token)
