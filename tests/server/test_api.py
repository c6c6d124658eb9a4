import contextlib
import io
import json
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

import numpy as np
import psutil
import pytest
from manifold3d import Manifold

import shapes
import solids
import wayup
from projects import MK3, PRUSA, fin, write
from serving import serving
from wayup._jobs.commands import COMMANDS
from wayup.io import encode


def stl(solid):
    return encode("a.stl", np.array(solid[0], float), np.array(solid[1]))


CLAMP = stl(solids.CLAMP)
ORIENT = "/api/v1/orient?name=a.stl"
#: It goes on until it is stopped.
ENDLESS = f"{ORIENT}&process=strict&objective=contact&gap=0&time-limit=1000"
BALLS = stl(shapes.arrays(Manifold.sphere(10, 32) + Manifold.sphere(8, 32).translate((12, 3, 1))))
pytestmark = pytest.mark.xdist_group("api")


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_first_line_is_the_address(server):
    assert server.address == f"http://127.0.0.1:{server.port}/?token={server.token}"
    assert server.ask(f"/?token={server.token}", method="GET", Authorization=None)[0] == 200


@pytest.mark.parametrize(
    ("command", "query", "words"),
    [
        ("info", "scale=50%25", "--scale 50%"),
        ("orient", "process=resin&top=1", "--process resin --top 1"),
        (
            "orient",
            "build_volume=40x40x40&upright=+z&each",
            "--build-volume 40x40x40 --upright z --each",
        ),
        (
            "orient",
            "off-bed-facing=-y&off-bed-facing=%2By&each=false",
            "--off-bed-facing -y --off-bed-facing y",
        ),
        ("check", "up=-y", "--up -y"),
        ("width", "layer-height=0.2", "--layer-height 0.2"),
        ("supports", "method=rays", "--method rays"),
        ("heuristics", "", ""),
        ("section", "plane=0,0,1,-1&plane=1,0,0,99", "--plane 0,0,1,-1 --plane 1,0,0,99"),
        ("setups", "travel=0", "--travel 0"),
    ],
)
def test_the_reply_is_the_command_lines_row(server, cli, command, query, words):
    Path("a.stl").write_bytes(CLAMP)
    status, row, _ = server.ask(f"/api/v1/{command}?name=a.stl&{query}", CLAMP)
    assert (status, row) == (200, json.loads(cli(command, "a.stl", "--json", *words.split())[1]))


def test_a_project_comes_back_whole_with_a_row_for_each_object(server, cli):
    write([fin(100, 100), fin(100, 120)], {PRUSA: MK3, "Metadata/extra.txt": "kept"})
    project, path = Path("project.3mf").read_bytes(), "/api/v1/orient?name=p.3mf&each=true"
    assert [json.loads(x)["part"] for x in server.ask(path, project)[1].splitlines()] == [1, 2]
    assert cli("orient", "project.3mf", "--each", "-o", "out.3mf")[0] == 0
    assert server.ask(f"{path}&output=3mf", project)[1] == Path("out.3mf").read_bytes()
    assert "only triangles" in server.ask(f"{path}&output=stl", project)[2]["Wayup-Notes"]


def test_several_outputs_come_as_an_archive(server):
    status, content, _ = server.ask("/api/v1/setups?name=a.stl&travel=0&output=stl", CLAMP)
    assert (status, zipfile.ZipFile(io.BytesIO(content)).namelist()[0]) == (200, "a-setup1.stl")


def test_a_name_stays_text_in_headers(server, load):
    name = '"; x=<b>é.stl'
    _, content, headers = server.ask(f"/api/v1/orient?name={quote(name)}&output=stl", CLAMP)
    assert (headers.get_filename(), headers["Content-Disposition"].count('"')) == (
        "__ x__b__.stl",
        2,
    )
    assert headers["Content-Disposition"].endswith(quote(name))
    assert wayup.printability(load("posed.stl", content), (0, 0, 1)).verdict == "none"


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        (ORIENT, b"", 422, "a.stl: the file is empty"),
        (ORIENT, CLAMP[:200], 422, "a.stl: "),
        ("/api/v1/orient?name=a.txt", CLAMP, 422, "unknown format"),
        ("/api/v1/orient", CLAMP, 422, "name=part.stl"),
        *((f"/api/v1/info?name={x}a.stl", CLAMP, 422, "own name") for x in ("../", "%5C", "%0A")),
        (f"{ORIENT}&top=many", CLAMP, 422, "--top"),
        (f"{ORIENT}&top=", CLAMP, 422, "--top"),
        (f"{ORIENT}&top=--", CLAMP, 422, "--top"),
        (f"{ORIENT}&each=perhaps", CLAMP, 422, "true or false"),
        (f"{ORIENT}&gap=0.1", CLAMP, 422, "--gap needs"),
        (f"{ORIENT}&build-volume=1x1x1", CLAMP, 422, "does not fit"),
        (f"{ORIENT}&output=out.stl", CLAMP, 422, "3mf or stl"),
        *(
            (f"{ORIENT}&{option}=x", CLAMP, 422, "no option")
            for option in ("report", "csv", "jsonl", "scheduler", "open", "help", "o", "rep")
        ),
        ("/api/v1/setups?name=a.stl&tools=x.csv", CLAMP, 422, "no option"),
        ("/api/v1/section?name=a.stl&planes=x.csv", CLAMP, 422, "no option"),
        ("/page/show/setups?name=a.stl&library=x", CLAMP, 422, "BYTES:NAME"),
        ("/api/v1/serve?name=a.stl", CLAMP, 404, "no such request"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_errors_say_their_cause(server, path, body, status, cause):
    found, reply, _ = server.ask(path, body)
    is_of_the_file = reply["error"].startswith(("a.stl: ", "a.txt: "))
    keys = ["file", "error", "codes", "version"] if is_of_the_file else ["error"]
    assert (found, list(reply), cause in reply["error"]) == (status, keys, True)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Authorization": None}, 401),
        ({"Authorization": "Bearer wrong\xe9"}, 401),
        ({"Host": "example.invalid"}, 403),
        ({"Host": "["}, 403),
        ({"Origin": "http://example.invalid"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_the_guard(server, headers, status):
    assert server.ask(ORIENT, CLAMP, **headers)[0] == status
    for path in ("/", "/openapi.json", "/page/start", "/page/files/0"):
        assert server.ask(path, method="GET", **headers)[0] == status


def test_the_description_has_every_command_and_its_options(server):
    paths = server.ask("/openapi.json", method="GET")[1]["paths"]
    assert list(paths) == [f"/api/v1/{name}" for name in (*COMMANDS, "prepare")]
    names = {x["name"] for x in paths["/api/v1/orient"]["post"]["parameters"]}
    assert {"name", "output", "process", "build-volume", "each"} <= names
    assert not names & {"report", "csv", "scheduler", "open"}


def test_the_limits():
    with serving(file_bytes=10**6, requests=2, work_seconds=4, stall_seconds=1) as server:
        assert server.ask(ORIENT, None, Content_Length=str(10**12))[0] == 413
        assert server.ask(ORIENT, iter([bytes(600_000)] * 2))[0] == 413
        assert server.ask(ORIENT, b"only this", Content_Length="100")[0] == 408
        waiting = [server.send(ENDLESS, BALLS) for _ in range(2)]
        until(lambda: server.ask(ORIENT, b"")[0] == 503)
        assert [connection.getresponse().status for connection in waiting] == [504, 504]
        until(lambda: server.ask(ORIENT, CLAMP)[0] == 200)


def test_work_stops_when_its_client_goes(server):
    assert server.ask(ORIENT, CLAMP)[0] == 200
    before = server.workers()
    with contextlib.closing(server.send(ENDLESS.replace("api/v1", "page/show"), BALLS)) as endless:
        assert "stage" in json.loads(endless.getresponse().readline())
    until(lambda: not all(worker.is_running() for worker in before))
    assert server.ask(ORIENT, CLAMP)[0] == 200


def test_a_killed_worker_costs_no_request(server):
    requests = [(ORIENT, CLAMP, 200), (ORIENT, CLAMP[:99], 422)] * 20
    with ThreadPoolExecutor(8) as pool:
        replies = [pool.submit(server.ask, path, body) for path, body, _ in requests]
        replies[4].result()
        server.workers()[0].kill()
    assert [reply.result()[0] for reply in replies] == [status for *_, status in requests]


@pytest.mark.parametrize("stop", ["terminate", "kill"])
def test_the_workers_end_with_the_server(tmp_path, stop):
    with serving(environment={"TMPDIR": str(tmp_path), "WAYUP_TOKEN": "a b"}) as server:
        assert (server.token, server.ask(ORIENT, CLAMP)[0]) == ("a b", 200)
        workers = server.workers()
        getattr(server.process, stop)()
        server.process.wait()
    for worker in workers:
        with contextlib.suppress(psutil.NoSuchProcess):
            until(lambda worker=worker: worker.status() == psutil.STATUS_ZOMBIE)
    is_orderly = stop == "terminate" and sys.platform != "win32"  # There, both are a kill.
    assert not [path for path in tmp_path.rglob("*") if path.is_file() or is_orderly]


def test_what_keeps_it_from_starting_is_named(server, cli, monkeypatch):
    words = [sys.executable, "-m", "wayup", "serve", "--port", str(server.port)]
    assert "cannot listen" in subprocess.run(words, capture_output=True, text=True).stderr
    assert "gone.stl" in cli("serve", "gone.stl")[2]
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "wayup[app]" in cli("serve")[2]


def test_the_example_is_a_sound_part_that_should_be_turned(server):
    status, content, _ = server.ask("/page/example", method="GET")
    assert status == 200
    row = server.ask(ORIENT, content)[1]
    assert row["warnings"] == []
    assert (row["original_printability"]["verdict"], row["printability"]["verdict"]) == (
        "needed",
        "none",
    )
