"""What a run may replace without --overwrite, and a ledger under a kill."""

import contextlib
import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import release_record
import samples
import solids
import wayup
from wayup import io
from wayup._batch import results_file
from wayup._batch.results_formats import JsonLines
from wayup._jobs.commands import COMMANDS

ONE = ("--threads", "1")
FORMS = ["--csv", "--jsonl"]


def save(name, height):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    wayup.Mesh(*solids.box(40, 40, height)).save(name)


def annotate(form, key="mine"):
    """Gives each row of the file `rows` a cell of its own, and returns those."""
    lines = Path("rows").read_text().splitlines()
    notes = [f"note{n}." for n in range(len(lines) - (form == "--csv"))]
    if form == "--csv":
        lines = [f"{line},{cell}" for line, cell in zip(lines, [key, *notes], strict=True)]
    else:
        lines = [json.dumps(json.loads(x) | {key: y}) for x, y in zip(lines, notes, strict=True)]
    Path("rows").write_text("\n".join(lines) + "\n")
    return notes


def whole_rows(form, text):
    assert text.endswith("\n")
    lines = text.splitlines()
    return list(csv.DictReader(lines) if form == "--csv" else map(json.loads, lines))


@pytest.mark.parametrize(
    ("output", "victim"), [(".", "box.stl"), ("models", "models/box.stl"), ("./", "box.stl")]
)
def test_a_model_that_only_shares_the_output_s_name_stays(cli, output, victim):
    Path("box.off").write_bytes(samples.ALL["box.off"])
    save(victim, 7)
    before = Path(victim).read_bytes()
    status, _, err = cli("orient", "box.off", "-o", output)
    assert (status, str(Path(victim)) in err, "--overwrite" in err) == (1, True, True)
    assert Path(victim).read_bytes() == before
    assert cli("orient", "box.off", "-o", output, "--overwrite")[0] == 0
    assert wayup.width(victim).value == pytest.approx(10)


def test_the_same_part_beside_its_source_may_be_an_original(cli):
    Path("box.off").write_bytes(samples.ALL["box.off"])
    wayup.load("box.off").transformed(np.diag([1.0, -1, -1, 1])).save("box.stl")
    assert cli("orient", "box.off", "-o", ".")[0] == 1


def test_numbered_outputs_and_reports_replace_nothing_either(cli):
    wayup.Mesh(*solids.together(solids.BOX, solids.box(5, 5, 5, at=(99, 0, 0)))).save("a.stl")
    Path("out").mkdir()
    for name, words in (("b-part2.stl", "--split -o b.stl"), ("out/a.html", "--report out")):
        Path(name).write_text("mine")
        assert str(Path(name)) in cli("width", "a.stl", *words.split())[2]
        assert Path(name).read_text() == "mine"


@pytest.mark.parametrize("suffix", io.WRITABLE_SUFFIXES)
def test_a_script_runs_again_over_its_own_outputs(cli, suffix):
    for height, options in ((5, ()), (7, ()), (9, ("--layer-height", "1"))):
        save(f"a{suffix}", height)
        words = ("-o", "out", "--report", "out", "--csv", "rows", *options)
        assert cli("width", f"a{suffix}", *words)[0] == 0
        assert cli("width", f"out/a{suffix}", "-o", f"named{suffix}")[0] == 0
        assert wayup.width(f"named{suffix}").value == pytest.approx(height)


def test_a_script_runs_again_beside_its_input(cli):
    Path("box.off").write_bytes(samples.ALL["box.off"])
    assert [cli("orient", "box.off", "-o", ".", "--pick", n)[0] for n in (0, 1, 0)] == [0, 0, 0]


def test_the_unstamped_output_of_an_earlier_release_is_replaced(cli):
    save("a.stl", 5)
    Path("out").mkdir()
    wayup.load("a.stl").transformed(np.diag([1.0, -1, -1, 1])).save("out/a.stl")
    assert cli("orient", "a.stl", "-o", "out")[0] == 0


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "content", ["part,count\nbolt,4\n", '{"file": "a.stl", "by": "me"}\n', "x"]
)
def test_a_file_that_is_no_ledger_is_not_wiped(cli, form, content):
    save("a.stl", 5)
    Path("bom").write_text(content)
    status, _, err = cli("info", "a.stl", form, "bom")
    assert (status, "bom" in err, Path("bom").read_text()) == (1, True, content)
    assert cli("info", "a.stl", form, "bom", "--overwrite")[0] == 0


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("key", ["mine", "notes", "cost"])
def test_a_ledger_that_was_added_to_needs_resume_or_overwrite(cli, form, key):
    save("a.stl", 5)
    for command in ("orient", "info", "width"):  # Each replaces the last one's rows.
        told = cli(command, "a.stl", "=gone.stl", form, "rows", *ONE)[2]
        assert "added 2 files to rows, of which 1 failed" in told
    notes = annotate(form, key)
    before = Path("rows").read_text()
    assert "--resume" in cli("width", "a.stl", form, "rows")[2]
    assert Path("rows").read_text() == before
    cli("width", "a.stl", "=gone.stl", form, "rows", "--resume", "--layer-height", "1", *ONE)
    assert all(note in Path("rows").read_text() for note in notes)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_knows_its_own_keys(cli, command):
    release_record.write_parts()
    printed = {key for key in release_record.printed_keys(command) if "." not in key}
    assert printed <= JsonLines(COMMANDS[command])._own


@pytest.mark.parametrize("form", FORMS)
def test_a_missing_output_is_made_again(cli, form):
    save("in/a.stl", 5)
    save("in/b.stl", 6)
    words = ("width", "in", "-o", "out", form, "rows", "--resume", *ONE)
    cli(*words)
    Path("out/a.stl").unlink()
    assert "redoing 1 file whose output is missing" in cli(*words)[2]
    assert sorted(path.name for path in Path("out").iterdir()) == ["a.stl", "b.stl"]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("is_slow", [False, True])
def test_the_ledger_is_whole_before_every_call_that_could_change_it(
    cli, form, is_slow, monkeypatch
):
    """A kill leaves the file as it is at that moment, so each moment is looked at."""
    for n in range(4):
        save(f"in/{n}.stl", 5 + n)
    cli("width", "in", form, "rows", *ONE)
    notes, seen = annotate(form), set()
    save("in/new.stl", 3)
    monkeypatch.setattr(results_file, "_SLOW_REWRITE", 0 if is_slow else 99)

    def look(frame, event, function):
        if event == "c_return" and function.__name__ in ("open", "write", "replace", "close"):
            seen.add(Path("rows").read_text())

    sys.setprofile(look)
    try:
        status = cli("width", "in", form, "rows", "--resume", "--layer-height", "1", *ONE)[0]
    finally:
        sys.setprofile(None)
    assert (status, len(seen) > 2) == (0, True)
    for text in seen:
        assert sorted(filter(None, (row.get("mine") for row in whole_rows(form, text)))) == notes
    assert all(row["layers"] for row in whole_rows(form, Path("rows").read_text()))


@pytest.mark.parametrize(("form", "killer"), [("--csv", "SIGKILL"), ("--jsonl", "SIGHUP")])
def test_a_kill_loses_no_cell(cli, form, killer):
    for n in range(150):
        save(f"in/{n:03}.stl", 1 + n / 10)
    cli("width", "in", form, "rows", *ONE)
    notes = annotate(form)
    words = ["width", "in", form, "rows", "--resume", "--layer-height", "1", *ONE]
    for delay in (0, 0.003, 0.02):
        redone = Path("rows").read_text().count("layer_height")
        process = subprocess.Popen([sys.executable, "-m", "wayup", *words], stderr=subprocess.PIPE)
        while process.poll() is None:
            with contextlib.suppress(PermissionError):  # On Windows, while it is being replaced.
                if Path("rows").read_text().count("layer_height") > redone:
                    break
            time.sleep(0.001)
        time.sleep(delay)
        process.send_signal(getattr(signal, killer, signal.SIGTERM))
        process.communicate()
        rows = whole_rows(form, Path("rows").read_text())
        assert [row["mine"] for row in sorted(rows, key=lambda row: row["file"])] == notes
    assert cli(*words)[0] == 0
    assert Path("rows").read_text().count("layer_height") == 150


def test_a_cell_that_is_typed_during_the_run_stays(cli, monkeypatch):
    save("in/a.stl", 5)
    cli("width", "in", "--csv", "rows", *ONE)
    take = results_file.ResultsFile.take
    monkeypatch.setattr(results_file.ResultsFile, "take", lambda *x: annotate("--csv") and take(*x))
    cli("width", "in", "--csv", "rows", "--resume", "--layer-height", "1", *ONE)
    (row,) = whole_rows("--csv", Path("rows").read_text())
    assert (row["mine"], row["layers"]) == ("note0.", "5")


def test_a_torn_row_never_passes_for_whole(cli):
    save("a.stl", 5)
    save("b.stl", 6)
    cli("width", "a.stl", "b.stl", "--csv", "rows", *ONE)
    Path("rows").write_bytes(Path("rows").read_bytes().rpartition(b",,,,width")[0][:-1])
    assert "added 0 files" in cli("width", "a.stl", "--csv", "rows", "--resume")[2]
    assert "added 1 file" in cli("width", "a.stl", "b.stl", "--csv", "rows", "--resume")[2]
    assert [row["error"] for row in whole_rows("--csv", Path("rows").read_text())] == ["", ""]


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no such names")
@pytest.mark.parametrize("words", ["info {}", "info {}x.stl", "orient {} -o {}", "info a --no{}"])
def test_control_characters_do_not_reach_the_terminal(cli, words):
    name = "\x1b]0;title\x07\x9b2J\r\n\u202e.stl"
    save(name, 5)
    _, out, err = cli(*(word.format(name) for word in words.split()))
    assert r"\x1b]0;title\x07\x9b2J\r\n\u202e.stl" in out + err
    assert (out + err).replace("\n", "").isprintable()
