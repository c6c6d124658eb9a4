import os
import re
import shutil
import subprocess
import sys
from html import escape
from pathlib import Path

import pytest

import shapes
import solids
import wayup
from reference.arcs import random_hexagons
from wayup.cli import values

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<img src=x onerror=document.title='hit'>&.stl"


def names(figure):
    return {trace.name for trace in figure.data}


def test_figures_show_what_the_results_hold():
    assert {
        "overhang that needs support",
        "overhang that is carried",
        "touched by supports",
        "on the bed",
        "centre of mass",
    } <= names(wayup.orient(solids.CLAMP).plot())
    assert {"set-up 1 at 0°", "undercut", "part"} <= names(
        wayup.plan_setups(solids.HOLLOW, skip=[0]).plot()
    )
    assert "overhang that needs support" in names(wayup.heuristics(solids.CLAMP).plot())
    assert "points" in names(wayup.width(solids.BOX[0]).plot())
    assert "points" in names(wayup.width([(1, 2, 3)]).plot())
    assert {"arc 1", "region 4"} <= names(wayup.maximal_arc(random_hexagons(5), 1).plot())
    assert "arc 2" in names(wayup.cover_with_arcs(random_hexagons(5), 0.1).plot())
    assert "segments" in names(wayup.spanning_segments(solids.BOX).plot())
    assert "segment" in names(wayup.maximal_segment([[(0, 0), (1, 1)]], 1).plot())
    resin = wayup.orient(shapes.cup(), rule=wayup.RESIN, top=2).plot()
    assert {"suction cup", "island", "as loaded", "best"} <= names(resin)
    assert {"--pick 1", "--pick 2"} <= {note.text for note in resin.layout.annotations}


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_a_click_on_a_face_shows_its_flags(cli):
    from playwright.sync_api import expect, sync_playwright

    plinth = solids.boxes([((0, 0, 0), (40, 40, 5)), ((10, 10, 5), (30, 30, 8))])
    wayup.Mesh(*plinth).save("plinth.stl")
    assert cli("check", "plinth.stl", "--report", "out.html")[0] == 0
    flags = ["--no-sandbox", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    # The browser does not start with a sanitizer's runtime loaded.
    plain = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER, args=flags, env=plain)
        page = browser.new_page(viewport={"width": 1200, "height": 1200}, offline=True)
        page.goto(Path("out.html").resolve().as_uri())

        def click(scene, right, down):
            area = page.locator(scene).bounding_box()
            x, y = area["x"] + area["width"] / 2 + right, area["y"] + area["height"] / 2 + down
            before = page.inner_text("#flags")
            for nudge in range(40):  # The first frames may not have been drawn yet.
                page.mouse.click(x + nudge % 2, y, delay=150)
                if page.inner_text("#flags") != before:
                    break

        click("#scene", 40, 10)
        expect(page.locator("#flags")).to_contain_text("--off-bed-facing -z")
        click("#scene2", 105, 3)
        words = page.inner_text("#flags").split()
    ranges = values.facet_ranges(words[words.index("--protect") + 1])
    rim = solids.facets_where(plinth, lambda x, y, z: z == 5)
    assert values.facets_in(ranges, len(plinth[1]), "").tolist() == rim.tolist()


each_command = pytest.mark.parametrize(
    "command", ["orient", "check", "width", "heuristics", "setups"]
)


@each_command
def test_a_report_links_to_nothing_and_keeps_names_as_text(cli, command):
    wayup.Mesh(*solids.CLAMP).save(NAME)
    assert cli(command, NAME, "--report", "out.html")[0] == 0
    page = Path("out.html").read_text(encoding="utf-8")
    assert escape(NAME) in page
    assert NAME not in page
    assert not re.search(
        r"<(script|link|img)[^>]* (src|href)=",
        re.sub(r"(?s)(<script[^>]*>).*?</script>", r"\1", page),
    )


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
@each_command
def test_a_report_draws_offline(cli, command, tmp_path):
    wayup.Mesh(*solids.CLAMP).save(NAME)
    assert cli(command, NAME, "--report", "out.html")[0] == 0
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
