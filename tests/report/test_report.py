import re
import shutil
import subprocess
import sys
from html import escape
from pathlib import Path

import pytest

import solids
import wayup
from reference.arcs import random_hexagons

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<img src=x onerror=document.title='hit'>&.stl"


def names(figure):
    return {trace.name for trace in figure.data}


def test_figures_show_what_the_results_hold():
    assert {"overhang", "touched by supports", "on the bed", "clean"} <= names(
        wayup.orient(solids.CLAMP).plot()
    )
    assert {"set-up 1 at 0°", "unreachable", "skipped"} <= names(
        wayup.plan_setups(solids.HOLLOW, skip=[0]).plot()
    )
    assert "overhang" in names(wayup.heuristics(solids.CLAMP).plot())
    assert "points" in names(wayup.width(solids.BOX[0]).plot())
    assert "points" in names(wayup.width([(1, 2, 3)]).plot())
    assert {"arc 1", "region 4"} <= names(wayup.maximal_arc(random_hexagons(5), 1).plot())
    assert "arc 2" in names(wayup.cover_with_arcs(random_hexagons(5), 0.1).plot())
    assert "segments" in names(wayup.spanning_segments(solids.BOX).plot())
    assert "segment" in names(wayup.maximal_segment([[(0, 0), (1, 1)]], 1).plot())


@pytest.mark.parametrize("command", ["orient", "width", "heuristics", "setups"])
def test_a_report_draws_offline_and_keeps_names_as_text(cli, command, tmp_path):
    wayup.Mesh(*solids.CLAMP).save(NAME)
    assert cli(command, NAME, "--report", "out.html")[0] == 0
    page = Path("out.html").read_text(encoding="utf-8")
    assert escape(NAME) in page
    assert NAME not in page
    assert not re.search(
        r"<(script|link|img)[^>]* (src|href)=",
        re.sub(r"(?s)(<script[^>]*>).*?</script>", r"\1", page),
    )
    if not BROWSER:
        pytest.skip("Chromium is not installed")
    flags = (
        "--headless --no-sandbox --disable-background-networking --use-angle=swiftshader "
        "--enable-unsafe-swiftshader --virtual-time-budget=5000 --dump-dom"
    )
    words = [
        BROWSER,
        *flags.split(),
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
        Path("out.html").resolve().as_uri(),
    ]
    drawn = subprocess.run(
        words,
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
        env={"HOME": str(tmp_path), "PATH": "/usr/bin:/bin"},
    ).stdout
    drawn = re.sub(r"(?s)<script.*?</script>", "", drawn)
    assert drawn.count("<canvas") >= 2
    assert "<title>hit" not in drawn
    assert 'class="no-webgl"' not in drawn


def test_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    status, _, err = cli("orient", "a.stl", "--report", "a.html")
    assert status == 1
    assert "wayup[report]" in err
