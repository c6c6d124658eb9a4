"""Each of the page's flows, in Chromium."""

import base64
import shlex
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from manifold3d import Manifold
from playwright.sync_api import expect

import shapes
import solids
import wayup
from projects import MK3, PRUSA, fin, write
from serving import BROWSER, chromium, click_at, drawn, opened, serving

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not BROWSER, reason="Chromium is not installed"),
    pytest.mark.xdist_group("page"),
]
expect.set_options(timeout=60_000)
BRICK = solids.box(60, 40, 20)
POCKETED = shapes.arrays(
    shapes.block((0, 0, 0), (60, 40, 20)) - shapes.block((10, 10, 8), (50, 30, 21))
)
DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), (x) => x.charCodeAt(0))], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def slicers(tmp_path_factory):
    """A folder with a stand-in, which copies the file that it is given."""
    folder = tmp_path_factory.mktemp("bin")
    copy = f"shutil.move(shutil.copy(sys.argv[1], {str(folder)!r}), {str(folder / 'got.3mf')!r})"
    (folder / "prusa-slicer").write_text(f"#!{sys.executable}\nimport shutil, sys\n{copy}\n")
    (folder / "prusa-slicer").chmod(0o755)
    return folder


@pytest.fixture(scope="module")
def server(slicers):
    with serving(environment={"PATH": str(slicers)}) as running:
        yield running


@pytest.fixture
def page(browser, server, cli):
    with opened(browser, server.address) as own:
        yield own


def add(page, **parts):
    for name, solid in parts.items():
        wayup.Mesh(*solid).save(f"{name}.stl")
    page.set_input_files("#chooser", [f"{name}.stl" for name in parts])
    return drawn(page)


def download(page, button="#download"):
    with page.expect_download() as started:
        page.click(button)
    started.value.save_as(path := Path("downloads", started.value.suggested_filename))
    return path


def height_of_download(page, cli):
    """The download is also what the command line on the page writes."""
    got = wayup.load(download(drawn(page)))
    _, *words = shlex.split(page.inner_text("#command"))
    assert cli(*words)[0] == 0
    assert got.vertices.tolist() == wayup.load(words[-1]).vertices.tolist()
    return round(float(got.vertices[:, 2].max()), 3)


def test_the_example_and_its_cards(page):
    page.click("#example")
    expect(drawn(page).locator("#headline")).to_have_text("No supports needed.")
    assert wayup.printability(download(page), (0, 0, 1)).verdict == "none"
    page.click(".card:has-text('As loaded')")
    expect(page.locator("#headline")).to_contain_text("Turn supports on")
    expect(page.locator("#legend")).to_contain_text("overhang that needs support")
    page.select_option("#format", "stl")
    path = download(page)
    assert (path.name, wayup.printability(path, (0, 0, 1)).verdict) == ("clamp-posed.stl", "needed")


def test_a_dropped_files_name_stays_text(page):
    name = "<img src=x onerror=alert(1)>.stl"
    wayup.Mesh(*BRICK).save("a.stl")
    page.evaluate(DROP, [name, base64.b64encode(Path("a.stl").read_bytes()).decode()])
    expect(drawn(page).locator("#files")).to_contain_text(name)
    assert (page.locator("img").count(), shlex.split(page.inner_text("#command"))[2]) == (0, name)


def test_the_process_and_the_printer(page, cli):
    assert height_of_download(add(page, brick=BRICK), cli) == 20
    page.select_option("#printer", "other")
    expect(page.locator("#problem")).to_contain_text("Type the printer's size")
    page.get_by_label("Width × depth × height").fill("45x25x100")
    page.keyboard.press("Enter")
    assert height_of_download(page, cli) == 60
    page.select_option("#printer", "")
    page.get_by_role("radio", name="Resin").check()
    expect(drawn(page).locator("#cards")).to_contain_text("Trapped")
    assert height_of_download(page, cli) > 20


def test_a_click_that_ends_the_typing_still_downloads(page):
    add(page, brick=BRICK).click("summary")
    page.get_by_label("Resize it").fill("0,5")
    assert wayup.load(download(page)).vertices[:, 2].max() == 10


def test_a_loaded_pose_that_does_not_stand_can_still_be_taken(page, cli):
    add(page, brick=solids.rounded(BRICK, solids.random_rotation(1)))
    page.click(".card:has-text('As loaded')")
    assert height_of_download(page, cli) > 20


@pytest.mark.parametrize(
    ("wish", "flag", "heights"),
    [
        ("Lay it down", "--upright +y", {40}),
        ("Make it the top", "--upright -y", {40}),
        ("Make it the front", "--front -y", {20}),
        ("Protect it from supports", "--protect-facing -y", {20}),
        ("Keep it off the bed", "--off-bed-facing -y", {20}),
    ],
)
def test_a_click_on_a_face(page, cli, wish, flag, heights):
    click_at(add(page, brick=BRICK), -0.15, 0.1)
    page.get_by_role("button", name=wish).click()
    expect(page.locator("#command")).to_contain_text(flag)
    assert height_of_download(page, cli) in heights
    page.get_by_role("button", name="Undo").click()
    assert height_of_download(page, cli) == 20


def test_a_bad_file_gets_its_message_and_the_others_one_download(page):
    Path("bad.stl").write_text("solid nothing")
    page.set_input_files("#chooser", "bad.stl")
    expect(page.locator("#problem")).to_contain_text("bad.stl: ")
    add(page, clamp=solids.CLAMP, fin=fin(0, 0))
    expect(page.locator("#problem")).to_be_hidden()
    expect(page.locator("#files")).not_to_contain_text("Not worked out")
    add(page, fin=fin(0, 0))
    with zipfile.ZipFile(download(page, "#download-all")) as archive:
        assert archive.namelist() == ["clamp-posed.3mf", "fin-posed.3mf", "fin-posed-2.3mf"]
        assert wayup.load(archive.extract("fin-posed-2.3mf")).vertices[:, 2].max() == 2
    expect(page.locator("#saved")).to_contain_text("Left out bad.stl")


def test_a_project_from_the_command_line_comes_back_whole(browser, cli):
    write([fin(100, 100), fin(100, 120)], {PRUSA: MK3, "Metadata/extra.txt": "kept"})
    with serving("project.3mf") as server, opened(browser, server.address) as page:
        page.get_by_role("button", name="Object 2").click()
        expect(drawn(page).locator("#command")).to_contain_text("--each")
        assert height_of_download(page, cli) == 2
    assert zipfile.ZipFile("downloads/project-posed.3mf").read("Metadata/extra.txt") == b"kept"


def test_opening_it_in_the_slicer(page, slicers):
    add(page, fin=fin(0, 0)).click("#open")
    expect(page.locator("#saved")).to_contain_text("Started prusa-slicer")
    while not (slicers / "got.3mf").exists():
        page.wait_for_timeout(50)
    assert wayup.load(slicers / "got.3mf").vertices[:, 2].max() == 2


def test_milling(page):
    Path("shop.csv").write_text("name,diameter,length,holder\nOld faithful,8,30,30\n")
    add(page, tray=POCKETED).get_by_role("tab", name="Mill").click()
    page.select_option("#tools", "library")
    page.set_input_files("#library", "shop.csv")
    expect(drawn(page).locator("#sheet")).to_contain_text("Old faithful")
    expect(page.locator("#legend")).to_contain_text("jaws")
    page.click(".card:has-text('Left uncut')")
    expect(page.locator("#legend")).to_contain_text("inside corners")

    with page.expect_download() as download:
        page.get_by_role("button", name="Download for CAM").click()
    assert download.value.suggested_filename == "tray-cam.zip"
    with zipfile.ZipFile(download.value.path()) as archive:
        assert b"Old faithful" in archive.read("plan.json")
    expect(page.locator("#command")).to_contain_text("--cam tray-cam")

    # A tray stays in the vise on any machine, but holes in three sides call for the rotary.
    holes = [
        shapes.rod((x, 0, 0), (x, y, z), 4) for x, y, z in ((10, 11, 0), (20, 0, 11), (30, -11, 0))
    ]
    add(
        page,
        bar=shapes.arrays(shapes.block((0, -10, -10), (40, 10, 10)) - sum(holes[1:], holes[0])),
    )
    page.get_by_label("Machine").select_option(label="4 axes")
    drawn(page).click(".card:has-text('Setup 1, A')")
    expect(page.locator("#legend")).to_contain_text("cut here")
    page.emulate_media(media="print")
    expect(page.locator("aside")).to_be_hidden()
    expect(page.locator("#sheet section canvas[data-drawn]").first).to_be_visible()


def test_a_click_says_where_to_hold(page):
    add(page, tray=POCKETED).get_by_role("tab", name="Mill").click()
    drawn(page).click(".card:has-text('After setup 1')")
    expect(page.locator("#legend")).to_contain_text("stock that is left")
    page.click("#picture")
    page.get_by_role("button", name="Hold it here").click()
    expect(drawn(page).locator("#wishes")).to_contain_text("The first setup holds")
    expect(page.locator("#command")).to_contain_text("--hold")
    page.get_by_role("tab", name="Print").click()
    expect(drawn(page).locator("#command")).not_to_contain_text("--hold")


def test_width(page):
    add(page, brick=solids.rounded(BRICK, solids.random_rotation(0)))
    page.get_by_role("tab", name="Width").click()
    expect(drawn(page).locator("#headline")).to_contain_text("100 layers")
    expect(page.locator("#legend")).to_contain_text("the planes that hold it")
    assert np.ptp(wayup.load(download(page)).vertices[:, 2]) == pytest.approx(20, abs=1e-3)


def test_long_work_can_be_cancelled(page):
    add(page, ball=shapes.arrays(Manifold.sphere(30, 200) - Manifold.cylinder(40, 9, 9, 50)))
    page.get_by_role("tab", name="Mill").click()
    expect(page.locator("#progress-stage")).not_to_contain_text("Sending")
    page.click("#progress-cancel")
    expect(page.locator("#problem")).to_contain_text("Cancelled")
    page.get_by_role("tab", name="Width").click()
    expect(drawn(page).locator("#headline")).to_contain_text("Width")


def test_by_keyboard_in_the_dark_on_a_tablet(browser, server, cli):
    tablet = {"viewport": {"width": 768, "height": 1024}, "color_scheme": "dark"}
    with opened(browser, server.address, **tablet) as page:

        def reach(name):
            for _ in range(40):
                page.keyboard.press("Tab")
                if page.evaluate("document.activeElement.id") == name:
                    return page.keyboard.press("Enter")
            pytest.fail(f"no Tab reaches #{name}")

        reach("example")
        drawn(page)
        reach("picture")
        for key in ("ArrowUp", "ArrowLeft", "Shift+ArrowRight", "Shift+ArrowRight", "Enter"):
            if not page.locator("#face-menu").is_visible():
                page.keyboard.press(key)
        page.keyboard.press("Enter")
        expect(page.locator("#command")).to_contain_text("--upright")
        drawn(page)
        with page.expect_download():
            reach("download")
        assert page.evaluate("document.documentElement.scrollWidth") <= 768
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 23, 28)"
