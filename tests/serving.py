"""A server of our own on loopback, and a browser to drive its page."""

import contextlib
import http.client
import json
import os
import shutil
import subprocess
import sys
from urllib.parse import parse_qs, urlsplit

import psutil

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
_SOFTWARE_DRAWING = ["--no-sandbox", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
_WITH_LIMITS = """
import functools, json, sys
from wayup.cli import main
from wayup._server import app
app.Limits = functools.partial(app.Limits, **json.loads(sys.argv[1]))
sys.exit(main(sys.argv[2:]))"""


class Server:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        self.port = urlsplit(self.address).port
        (self.token,) = parse_qs(urlsplit(self.address).query)["token"]

    def send(self, path, body=b"", method="POST", **headers):
        """The connection, whose response is yet to be read. A header of None is left out."""
        headers = {"Authorization": f"Bearer {self.token}"} | headers
        headers = {name.replace("_", "-"): x for name, x in headers.items() if x is not None}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        connection.request(method, path, body, headers)
        return connection

    def ask(self, *arguments, **headers):
        """The status, the body (parsed, if it is JSON), and the headers."""
        with contextlib.closing(self.send(*arguments, **headers)) as connection:
            response = connection.getresponse()
            body, is_json = response.read(), response.headers["Content-Type"] == "application/json"
            return response.status, json.loads(body) if is_json else body, response.headers

    def workers(self):
        found = []
        for child in psutil.Process(self.process.pid).children():
            with contextlib.suppress(psutil.Error):
                found += [child] * ("spawn_main" in " ".join(child.cmdline()))
        return found


@contextlib.contextmanager
def serving(*files, environment=None, **limits):
    words = [sys.executable, "-c", _WITH_LIMITS, json.dumps(limits)]
    words += ["serve", "--port", "0", "--no-browser", *map(str, files)]
    environment = os.environ | (environment or {})
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    # The browser does not start with a sanitizer's runtime loaded.
    plain = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=BROWSER, args=_SOFTWARE_DRAWING, env=plain)


@contextlib.contextmanager
def opened(browser, address, **options):
    """It fails if the page has an error, or asks for anything but from where it came."""
    context = browser.new_context(**{"viewport": {"width": 1280, "height": 900}} | options)
    page, faults, home = context.new_page(), [], urlsplit(address).netloc
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on("request", lambda x: urlsplit(x.url).netloc in ("", home) or faults.append(x.url))
    page.goto(address)
    yield page
    context.close()
    assert not faults


def drawn(page):
    """Wait until the picture is that of the last thing asked."""
    page.wait_for_selector("#result:not([inert] *) #picture[data-drawn=full]")
    return page


def click_at(page, right=0.0, down=0.0):
    """By shares of the picture's height, from its middle."""
    box = drawn(page).locator("#picture").bounding_box()
    x, y = box["width"] / 2 + right * box["height"], (0.5 + down) * box["height"]
    page.click("#picture", position={"x": x, "y": y})
