"""A results file loses no cell of the user's, and no row points to another file's model."""

import csv
import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solids
import wayup
from wayup._batch import results_file, targets

ONE = ("--threads", "1")
RELEASES = Path(__file__).parent.parent / "release"


def save(name, height):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    wayup.Mesh(*solids.box(40, 40, height)).save(name)


def height_of(name):
    return round(wayup.width(name).value, 3)


def read(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        separator = max(",;", key=file.readline().count)
        file.seek(0)
        return list(filter(None, csv.reader(file, delimiter=separator)))


def write(path, table, separator=","):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=separator).writerows(table)


def records(path):
    header, *rows = read(path)
    return [dict(zip(header, row, strict=True)) for row in rows]


def insert_column(path, place, title):
    table = read(path)
    cells = [title, *(f"mine {n}" for n in range(1, len(table)))]
    write(path, [[*row[:place], x, *row[place:]] for row, x in zip(table, cells, strict=True)])


@pytest.mark.parametrize("release", [None, "59fec6b", "ad6fd71"])
@pytest.mark.parametrize("place", [0, 99])
@pytest.mark.parametrize("title", ["Cost", "cost", "Part", "Reason", "reason", "Options", "File"])
def test_a_users_column_may_have_any_title(cli, title, place, release):
    save("box.stl", 5)
    if release:
        write("rows.csv", read(RELEASES / release / "orient.csv")[:2])
    else:
        cli("orient", "box.stl", "--csv", "rows.csv")
    insert_column("rows.csv", place, title)
    at = min(place, len(read("rows.csv")[0]) - 1)
    assert "--resume" in cli("orient", "box.stl", "--csv", "rows.csv")[2]
    save("new.stl", 6)
    for options in ((), ("--overhang-angle", "50"), ("--overhang-angle", "55")):
        status, _, said = cli("orient", ".", "--csv", "rows.csv", "--resume", *options, *ONE)
        assert status == 0, said
        assert [row[at] for row in read("rows.csv") if row[at]] == [title, "mine 1"]
        assert len(read("rows.csv")) == 3


@pytest.mark.parametrize("form", ["--csv", "--jsonl"])
@pytest.mark.parametrize("key", ["value", "warnings", "error", "options", "written"])
def test_text_typed_over_a_cell_is_kept(cli, form, key):
    save("a.stl", 5)
    cli("width", "a.stl", form, "rows")
    if form == "--csv":
        header, row = read("rows")
        row[header.index(key)] = "ask the customer"
        write("rows", [header, row])
    else:
        row = json.loads(Path("rows").read_text())
        Path("rows").write_text(json.dumps(row | {key: "ask the customer"}) + "\n")
    assert "--resume" in cli("width", "a.stl", form, "rows")[2]
    for height in (6, 7):
        save("a.stl", height)
        cli("width", "a.stl", form, "rows", "--resume")
        (row,) = records("rows") if form == "--csv" else [json.loads(Path("rows").read_text())]
        assert (float(row["value"]), row["typed over"]) == (height, f"{key}: ask the customer")


def as_a_spreadsheet_shows(cell):
    try:
        return f"{float(cell):.10g}"
    except ValueError:
        return cell.upper() if cell in ("true", "false") else cell


def test_saving_from_a_spreadsheet_is_no_edit(cli):
    wayup.Mesh(*solids.rounded(solids.CLAMP, solids.random_rotation(1))).save("a.stl")
    cli("orient", "a.stl", "--csv", "rows")
    write("rows", [list(map(as_a_spreadsheet_shows, row)) for row in read("rows")], ";")
    assert cli("orient", "a.stl", "--csv", "rows")[0] == 0


def test_two_runs_at_once_do_each_file_once(cli):
    for n in range(40):
        save(f"in/{n}.stl", 1 + n / 10)
    words = [sys.executable, "-m", "wayup", "width", "in", "--csv", "rows", "--resume", *ONE]
    runs = [subprocess.Popen(words, stderr=subprocess.DEVNULL) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert (len(records("rows")), sorted(x.name for x in Path().iterdir())) == (40, ["in", "rows"])


@pytest.mark.skipif(os.name == "nt", reason="Windows may allow no links")
def test_a_file_is_known_by_any_path(cli, monkeypatch):
    save("job/in/a.stl", 5)
    Path("link").symlink_to("job/in")
    Path("b.stl").symlink_to("job/in/a.stl")
    monkeypatch.chdir("job")
    cli("width", "in", "in/../in/a.stl", "--csv", "rows", *ONE)
    monkeypatch.chdir("..")
    shutil.copytree("job", "moved")
    for source, table in (("job/in", "job"), ("link", "job"), ("b.stl", "job"), ("moved", "moved")):
        assert "added 0 files" in cli("width", source, "--csv", f"{table}/rows", "--resume")[2]
    assert len(records("job/rows")) == 1


@pytest.mark.parametrize("suffix", wayup.io.WRITABLE_SUFFIXES)
def test_two_customers_keep_their_own_models(cli, suffix):
    for height in (5, 7):
        for name, own in (("a", height), ("b", height + 1)):
            save(f"{name}/part{suffix}", own)
            cli("width", name, "-o", "out", "--report", "out", "--csv", f"{name}.csv")
        written = [records(f"{name}.csv")[0]["written"].split("; ") for name in "ab"]
        assert [height_of(model) for model, _ in written] == [height, height + 1]
        assert len(list(Path("out").iterdir())) == 4


def test_a_repaired_revision_takes_back_its_name(cli):
    words = ("width", "in", "-o", "out", "--csv", "rows", "--resume")
    save("in/a.stl", 5)
    cli(*words)
    Path("in/a.stl").write_text("cut short")
    assert cli(*words)[0] == 1
    save("in/a.stl", 7)
    cli(*words)
    assert {path.name: height_of(path) for path in Path("out").iterdir()} == {"a.stl": 7}


@pytest.mark.parametrize("form", ["--csv", "--jsonl"])
def test_cells_follow_their_part_when_another_is_removed(cli, form):
    bodies = [solids.box(20, 20, 3 + n, at=(30 * n, 0, 0)) for n in range(3)]
    wayup.Mesh(*solids.together(*bodies)).save("kit.stl")
    words = ("width", "kit.stl", "--split", form, "rows", "--resume")
    cli(*words)
    if form == "--csv":
        header, *rows = read("rows")
        write("rows", [[*header, "price"], *([*x, x[header.index("value")]] for x in rows)])
    else:
        rows = map(json.loads, Path("rows").read_text().splitlines())
        Path("rows").write_text("".join(json.dumps(x | {"price": x["value"]}) + "\n" for x in rows))
    wayup.Mesh(*solids.together(*bodies[:2] if form == "--csv" else bodies[1:])).save("kit.stl")
    cli(*words)
    lines = Path("rows").read_text().splitlines()
    rows = records("rows") if form == "--csv" else list(map(json.loads, lines))
    assert [row["price"] == row.get("value") for row in rows] == [True, True, False]


def test_an_output_that_another_run_replaced_is_written_again(cli):
    save("in/a.stl", 5)
    cli("width", "in", "-o", "out", "--csv", "rows")
    cli("width", "in", "-o", "out", "--scale", "2")
    cli("width", "in", "-o", "out", "--csv", "rows", "--resume")
    assert height_of(records("rows")[0]["written"]) == 5


class Farm:
    """Two customers have a folder and a table each, and share one folder of outputs."""

    TITLES = ("Cost", "Part", "value", "options", "Error", "notes", "Price", "checksums", "")

    def __init__(self, cli, seed, monkeypatch):
        self.cli, self.random, self.patch = cli, random.Random(seed), monkeypatch
        self.home, self.count = Path.cwd(), 0
        self.heights = {}  #: These are the heights that each model has ever had.
        self.typed = {"a": {}, "b": {}}  #: This has the model beside which each cell was typed.
        self.theirs = {"a": set(), "b": set()}  #: These are the places of the users' own columns.

    def table(self, customer):
        return self.home / f"{customer}.csv"

    def ours(self, customer):
        """Return each row's cells in wayup's columns, and its text."""
        header, *rows = read(self.table(customer))
        own = [i for i in range(len(header)) if i not in self.theirs[customer]]
        return [({header[i]: row[i] for i in own}, " ".join(row)) for row in rows]

    def revise(self, customer):
        name = f"{customer}/{self.random.choice(['part', 'lid', 'clip'])}.stl"
        self.count += 1
        save(self.home / name, height := 1 + self.count / 8)
        self.heights.setdefault(name, []).append(height)
        if self.random.random() < 0.2:
            (self.home / name).write_text("damaged")

    def edit(self, customer):
        if not self.table(customer).exists():
            return
        (header, *rows), theirs = read(self.table(customer)), self.theirs[customer]
        if self.random.random() < 0.5:
            place = self.random.randrange(len(header) + 1)
            theirs = self.theirs[customer] = {place, *(i + (i >= place) for i in theirs)}
            # A column with no title is a column only if it holds something.
            title = self.random.choice(self.TITLES) or ("" if rows else "Price")
            header.insert(place, title)
            rows = [[*row[:place], "" if title else "mine", *row[place:]] for row in rows]
        own = {title: i for i, title in enumerate(header) if i not in theirs}
        for row in self.random.sample(rows, min(2, len(rows))):
            place = self.random.choice([*theirs, *(own[x] for x in ("layers", "error", "notes"))])
            self.count += 1
            row[place] += f" <{self.count}>"
            self.typed[customer][f"<{self.count}>"] = Path(row[own["file"]]).name
        self.random.shuffle(rows)
        rows = [list(map(as_a_spreadsheet_shows, row)) for row in rows]
        write(self.table(customer), [header, *rows], self.random.choice(",;"))

    def run(self, customer, *, is_calm=False):
        """A run starts in any folder. It may be edited under, saved over or killed, at any file."""
        if not (self.home / customer).exists():
            return
        write_outputs, opened = targets.Targets.write, None

        def eventful(*arguments):
            nonlocal opened
            parts, event = write_outputs(*arguments), self.random.random()
            if event < 0.15:
                raise KeyboardInterrupt  # The output is written, and its row is not.
            if event < 0.4:
                self.edit(customer)
                opened = self.table(customer).read_bytes()
            elif event < 0.6 and opened:
                self.table(customer).write_bytes(opened + b"\r\n")
            return parts

        start = self.random.choice([self.home, self.home / customer])
        folder, out, table = (
            os.path.relpath(x, start) for x in (customer, "out", f"{customer}.csv")
        )
        words = ["width", folder, "-o", f"{out}/", "--csv", table, *ONE]
        words += ["--resume"] * (is_calm or self.random.random() < 0.85)
        words += ["--layer-height", self.random.choice(["0.1", "0.2"])]
        with self.patch.context() as patch:
            patch.chdir(start)
            if not is_calm:
                patch.setattr(targets.Targets, "write", eventful)
            said = self.cli(*words)[2]
        assert "cannot resume" not in said
        assert "unexpected" not in said

    def check(self, customer, *, is_done=False):
        if not self.table(customer).exists():
            return
        rows = self.ours(customer)
        texts = {Path(cells["file"]).name: text for cells, text in rows}
        assert len(texts) == len(rows)
        assert all(cell in texts[name] for cell, name in self.typed[customer].items())
        for cells, _ in rows:
            if cells["written"]:
                heights = self.heights[f"{customer}/{Path(cells['file']).name}"]
                found = height_of(self.home / cells["folder"] / cells["written"])
                assert found in heights
                assert not is_done or found == float(cells["value"]) == heights[-1]


@pytest.mark.parametrize("seed", range(60))
def test_runs_kills_edits_and_saves_in_any_order(cli, seed, monkeypatch):
    monkeypatch.setattr(results_file, "_SETTLING", 0)
    monkeypatch.setattr(results_file, "_SLOW_REWRITE", 99 * (seed % 3))
    farm = Farm(cli, seed, monkeypatch)
    for _ in range(50):
        step = farm.random.choice([farm.revise, farm.run, farm.run, farm.edit])
        step(farm.random.choice("ab"))
        for customer in "ab":
            farm.check(customer)
    for customer in "ab":
        farm.run(customer, is_calm=True)
        farm.check(customer, is_done=True)
    assert len(list(Path("out").iterdir())) <= len(farm.heights)
