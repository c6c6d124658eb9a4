import re
import subprocess
import sys
from html import escape
from pathlib import Path

import numpy as np
import pytest

import shapes
import solids
import wayup
from reference.arcs import random_hexagons
from serving import BROWSER, chromium, click_at, drawn, opened
from wayup._jobs import values
from wayup._mesh.mesh import shape_of
from wayup.report.paint import pieces
from wayup.report.pose_view import pose_view

NAME = "<!--<script><img src=x onerror=document.title='hit'>&.stl"
#: The fraction of the picture's pixels that are of each named kind.
PIXELS = """() => {
  const canvas = document.getElementById("picture");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const found = { solid: 0, red: 0, green: 0 };
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] < 255) continue;
    found.solid += 4 / data.length;
    found.red += (data[i] > 3 * data[i + 1] && data[i] > 3 * data[i + 2]) * 4 / data.length;
    found.green += (data[i + 1] > 3 * data[i] && data[i + 1] > data[i + 2]) * 4 / data.length;
  }
  return found;
}"""
in_chromium = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


def names(figure):
    return {trace.name for trace in figure.data}


def test_figures_show_what_the_results_hold():
    assert {
        "overhang that needs support",
        "self-supporting overhang",
        "touched by supports",
        "on the bed",
        "centre of mass",
    } <= names(wayup.orient(solids.CLAMP).plot())
    assert {"setup 1 at 0°", "undercut", "part"} <= names(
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


#: A shelf on a post, over a base that is larger. Each of their faces is only a few facets.
ON_A_POST = shapes.block((0, 0, 0), (10, 30, 30)) + shapes.block((0, 0, 27), (40, 30, 30))
SHELF = shapes.arrays(ON_A_POST + shapes.block((0, 0, 0), (80, 60, 3)))


def test_a_large_facet_is_coloured_only_where_the_colour_applies():
    shape, checks = shape_of(wayup.Mesh(*SHELF)), wayup.printability(SHELF, (0, 0, 1))
    view = pose_view(shape, wayup.FDM, np.eye(4), checks)
    points, triangles, kinds = pieces(shape, view.paint.codes)
    a, b, c = points[triangles].transpose(1, 0, 2)
    areas = np.bincount(kinds, np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2)
    painted = dict(zip((shade.name for shade in view.paint.legend), areas, strict=False))
    assert areas.sum() == pytest.approx(shape.solid.area)
    assert painted["touched by supports"] == pytest.approx(30 * 30, rel=0.02)
    assert painted["self-supporting overhang"] == pytest.approx(30 * wayup.FDM.ledge, rel=0.1)
    assert painted["overhang that needs support"] == pytest.approx(
        checks.unsupported_area, rel=0.05
    )


@pytest.mark.slow
@in_chromium
def test_the_viewer_draws_the_pieces_of_a_facet(cli, browser):
    wayup.Mesh(*shapes.arrays(ON_A_POST)).save("shelf.stl")
    assert cli("check", "shelf.stl", "--report", "out.html")[0] == 0
    with opened(browser, Path("out.html").resolve().as_uri(), offline=True) as page:
        drawn(page).focus("#picture")
        for key in ["ArrowUp"] * 6 + ["-"]:
            page.keyboard.press(key)
        found = drawn(page).evaluate(PIXELS)
    assert 0 < found["green"] < 0.15 * found["red"]


@pytest.mark.slow
@in_chromium
def test_a_click_on_a_face_shows_its_flags(cli, browser):
    plinth = solids.boxes([((0, 0, 0), (40, 40, 5)), ((10, 10, 5), (30, 30, 8))])
    wayup.Mesh(*plinth).save("plinth.stl")
    assert cli("check", "plinth.stl", "--report", "out.html")[0] == 0
    with opened(browser, Path("out.html").resolve().as_uri(), offline=True) as page:
        click_at(page, 0.3)
        words = page.inner_text("#face-menu").split()
        page.click("#from-below")
        click_at(page)
        assert "--off-bed-facing -z" in page.inner_text("#face-menu")
    ranges = values.facet_ranges(words[words.index("--protect") + 1])
    rim = solids.facets_where(plinth, lambda x, y, z: z == 5)
    assert [f for first, last in ranges for f in range(first, last + 1)] == rim.tolist()


each_command = pytest.mark.parametrize(
    "command", ["orient", "check", "width", "heuristics", "setups"]
)


@pytest.mark.skipif(sys.platform == "win32", reason="a name there can have no < or >")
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
@in_chromium
@each_command
def test_a_report_draws_offline(cli, command, browser):
    wayup.Mesh(*solids.CLAMP).save(NAME)
    assert cli(command, NAME, "--report", "out.html")[0] == 0
    with opened(browser, Path("out.html").resolve().as_uri(), offline=True) as page:
        assert drawn(page).evaluate(PIXELS)["solid"] > 0.01
        assert (page.inner_text("h1"), page.title()) == (NAME, f"{NAME} - wayup")
        assert page.locator("#sheet table").count() or command == "width"


def test_only_plot_needs_the_extra(cli):
    wayup.Mesh(*solids.CLAMP).save("a.stl")
    script = """
import sys
sys.modules["plotly"] = None
import wayup.cli
assert wayup.cli.main(["orient", "a.stl", "--report", "a.html"]) == 0
wayup.orient("a.stl").plot()"""
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert (Path("a.html").exists(), "wayup[report]" in said) == (True, True)
