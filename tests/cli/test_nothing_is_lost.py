import csv
import json
import os
import re
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import samples
import solids
import wayup
from wayup._batch import cluster

ONE = ("--threads", "1")


def save(name, height):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    wayup.Mesh(*solids.box(40, 40, height)).save(name)


def heights(folder):
    return {path.name: round(wayup.width(path).value) for path in Path(folder).iterdir()}


@pytest.mark.parametrize(
    ("words", "name", "content"),
    [
        ("width scans --csv scans/a.csv", "scans/a.csv", samples.ALL["box.csv"]),
        ("width scans -o scans/a.stl", "scans/a.stl", samples.ALL["box.stl"]),
        ("orient scans --csv scans/a.csv", "scans/a.csv", samples.ALL["box.csv"]),
        ("orient scans -o scans/v2", "scans/v2/b.stl", samples.ALL["box.stl"]),
        ("section scans --planes p.csv --csv p.csv", "p.csv", b"0,0,1,-1\n"),
        ("width scans --csv notes.csv --resume", "notes.csv", b"one line, with no end"),
        ("width scans --jsonl notes --resume", "notes", b"one line, with no end"),
        ("width scans --jsonl notes --resume", "notes", b'{"file": "a", "by": "me"}\n'),
        ("width scans/b.stl --jsonl a.html --report a.html", "a.html", b""),
    ],
)
def test_a_file_is_not_overwritten(cli, words, name, content):
    save("scans/b.stl", 5)
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content)
    status, _, err = cli(*words.split())
    assert (status > 0, name in err.replace(os.sep, "/"), Path(name).read_bytes()) == (
        True,
        True,
        content,
    )


def test_a_read_only_output_stays(cli):
    save("a.stl", 5)
    for words in (("-o", "out.stl"), ("--csv", "out.csv")):
        Path(words[1]).write_text("mine")
        Path(words[1]).chmod(0o444)
        assert "read-only" in cli("width", "a.stl", *words)[2]
        assert Path(words[1]).read_text() == "mine"


@pytest.mark.parametrize("form", ["--csv", "--jsonl"])
def test_resuming_keeps_earlier_outputs(cli, form):
    words = ("width", "in", "-o", "out", form, "rows", "--resume", *ONE)
    save("in/b/part.3mf", 5)
    cli(*words)
    save("in/a/part.3mf", 7)
    cli(*words)
    assert heights("out") == {"part.3mf": 5, "part-2.3mf": 7}
    save("in/a/part.3mf", 9)
    assert "redoing 1 file whose content has changed" in cli(*words)[2]
    assert heights("out") == {"part.3mf": 5, "part-2.3mf": 9}
    assert "redoing 2 files whose options have changed" in cli(*words, "--layer-height", "1")[2]
    assert "added 0 files" in cli(*words, "--layer-height", "1.0", "--workers", "2")[2]
    assert len(re.findall(r"in[/\\]+a[/\\]+part\.3mf", Path("rows").read_text())) == 1


def test_every_file_that_is_said_to_be_written_is_there(cli):
    items = 'objectid="1"', 'objectid="1" transform="2 0 0 0 2 0 0 0 2 99 0 0"'
    Path("kit.3mf").write_bytes(samples.threemf(samples.model(samples.mesh_object(1), *items)))
    save("kit-part2.3mf", 5)
    out = cli("width", "--split", "kit.3mf", "kit-part2.3mf", "-o", "out", *ONE)[1]
    assert (out.count("Wrote"), sorted(heights("out").values())) == (3, [5, 10, 20])


@pytest.mark.parametrize(
    ("encoding", "separator"),
    [("cp1252", ";"), ("cp1251", ","), ("utf-16", "\t"), ("utf-8-sig", ";")],
)
def test_a_ledger_that_a_spreadsheet_saved_again(cli, encoding, separator):
    first = "шайба.stl" if encoding == "cp1251" else "écrou.stl"
    save(first, 5)
    save("b.stl", 6)
    cli("width", first, "b.stl", "--csv", "rows.csv", *ONE)
    with Path("rows.csv").open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    table = [
        ["Job 7"],
        ["Colour", *header],
        *(["red", *row] for row in rows),
        ["", "total", "", "11"],
        ["a note"],
    ]
    with Path("rows.csv").open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=separator).writerows(table)
    save("b.stl", 8)
    save("c.stl", 7)
    assert (
        "added 2 files"
        in cli("width", first, "b.stl", "c.stl", "--csv", "rows.csv", "--resume", *ONE)[2]
    )
    with Path("rows.csv").open(newline="", encoding="utf-8-sig") as file:
        found = [row[:4] for row in csv.reader(file, delimiter=separator)]
    assert found == [
        ["Job 7"],
        ["Colour", "file", "part", "value"],
        ["red", first, "", "5.0"],
        ["", "total", "", "11"],
        ["a note", "", "", ""],
        ["red", "b.stl", "", "8.0"],
        ["", "c.stl", "", "7.0"],
    ]


def test_lines_that_the_user_added_stay(cli):
    save("a.stl", 5)
    cli("width", "a.stl", "gone.stl", "--jsonl", "rows", *ONE)
    Path("rows").write_text(Path("rows").read_text() + '# checked\n{"file": "b.stl", "hold": true}')
    before = Path("rows").read_text()
    assert "added 0 files" in cli("width", "./a.stl", "--jsonl", "rows", "--resume")[2]
    assert Path("rows").read_text() == before + "\n"


def test_a_run_may_be_repeated_into_its_own_folder(cli):
    save("in/a.stl", 5)
    assert [cli("width", "in", "-o", "in/out")[0] for _ in range(2)] == [0, 0]


def test_a_file_that_was_replaced_in_place_is_not_done_twice(cli):
    save("in/a;b; c.stl", 5)
    words = [
        "width",
        "in",
        "-o",
        "in",
        "--overwrite",
        "--unit",
        "cm",
        "--csv",
        "rows.csv",
        "--resume",
    ]
    cli(*words)
    assert "added 0 files" in cli(*words)[2]
    assert heights("in") == {"a;b; c.stl": 50}


def add_note(form):
    lines = Path("rows").read_text().splitlines()
    if form == "--csv":
        lines = [f"{lines[0]},mine", *(f"{line},teal" for line in lines[1:])]
    else:
        lines = [json.dumps(json.loads(line) | {"mine": "teal"}) for line in lines]
    Path("rows").write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize("form", ["--csv", "--jsonl"])
def test_notes_outlive_their_rows(cli, form, monkeypatch):
    words = ("width", "--split", form, "rows", "--resume")
    wayup.Mesh(*solids.together(solids.BOX, solids.box(5, 5, 5, at=(99, 0, 0)))).save("a.stl")
    cli(*words, "a.stl")
    add_note(form)
    assert "added 0 files" in cli(*words, Path("a.stl").resolve())[2]
    save("a.stl", 5)

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("wayup._batch.targets.Targets.write", interrupt)
        assert cli(*words, "a.stl")[0] == 130
    assert Path("rows").read_text().count("teal") == 2
    assert "added 1 file" in cli(*words, "a.stl")[2]
    assert Path("rows").read_text().count("teal") == 2
    assert "added 0 files" in cli(*words, "a.stl")[2]


def test_an_unreadable_folder_is_named(cli, monkeypatch):
    save("in/a.stl", 5)
    save("in/locked/b.stl", 5)
    listing = os.scandir

    def guarded(path):  # Permissions would not stop root.
        if os.fspath(path).endswith("locked"):
            raise PermissionError(13, "Permission denied", os.fspath(path))
        return listing(path)

    monkeypatch.setattr(os, "scandir", guarded)
    status, out, err = cli("width", "in", *ONE)
    assert (status, str(Path("in/a.stl")) in out) == (1, True)
    assert f"{Path('in/locked')}: Permission denied" in err


def local_cluster(workers):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    )


@pytest.mark.slow
def test_a_stopped_scheduler_loses_no_row(cli):
    for number in range(150):
        save(f"in/{number:03}.stl", 1 + number / 10)
    with local_cluster(1) as running:

        def stop_mid_run():
            while not (Path("rows").exists() and Path("rows").stat().st_size):
                time.sleep(0.002)
            running.sync(running.scheduler.close)

        threading.Thread(target=stop_mid_run, daemon=True).start()
        status, _, err = cli(
            "orient", "in", "--jsonl", "rows", "--scheduler", running.scheduler_address
        )
    assert (status, "lost the Dask scheduler" in err) == (0, True)
    assert [json.loads(line)["file"] for line in Path("rows").read_text().splitlines()] == [
        f"in/{n:03}.stl" for n in range(150)
    ]


def test_a_cluster_with_no_workers_says_so(cli, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.5)
    save("a.stl", 5)
    with local_cluster(0) as empty:
        status, out, err = cli("width", "a.stl", "--scheduler", empty.scheduler_address)
    assert (status, "has no workers" in err, "Width 5" in out) == (0, True, True)


def test_a_group_is_done_again_when_it_loses_a_file(cli, tmp_path):
    (tmp_path / "in").mkdir()
    for name, size in (("a", 10), ("b", 20), ("c", 40)):
        wayup.Mesh(*solids.box(size, size, 2)).save(f"in/{name}.stl")
    words = ("orient", "in", "--together", "--scale", "8mm", "-o", "out/", "--csv", "x.csv")
    cli(*words, "--resume")
    (tmp_path / "in/c.stl").unlink()
    cli(*words, "--resume")
    assert np.ptp(wayup.load("out/b.stl").vertices, axis=0).max() == pytest.approx(8)
