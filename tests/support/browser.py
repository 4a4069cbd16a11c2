"""Opens a page in headless Chromium, driven over a pipe by its DevTools protocol."""

import base64
import contextlib
import json
import os
import shutil
import subprocess
import tempfile
import threading
from dataclasses import dataclass, field
from pathlib import Path

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
CHROMIUM = os.environ.get("RDPA_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
needs_chromium = pytest.mark.skipif(
    not CHROMIUM or os.name != "posix",
    reason="needs a POSIX system with Chromium on PATH or in $RDPA_CHROMIUM",
)

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --remote-debugging-pipe"
)
# Chromium reads commands on descriptor 3 and answers on 4.
_THROUGH_PIPES = ("sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh")
_TIMEOUT_SECONDS = 180
_TALLEST_SCREENSHOT = 8000
_MEASURE = """({
  dom: document.documentElement.outerHTML, title: document.title, text: document.body.innerText,
  width: document.documentElement.scrollWidth, height: document.documentElement.scrollHeight,
  charts: [...document.querySelectorAll('svg')].map(svg => ({
    width: svg.getBoundingClientRect().width, height: svg.getBoundingClientRect().height,
    texts: [...svg.querySelectorAll('text')].map(text => text.textContent)})),
  ids: [...document.querySelectorAll('[id]')].map(element => element.id),
})"""


@dataclass
class OpenedPage:
    dom: str
    title: str
    text: str  # as a reader sees it
    width: int  # more than the window's if the page scrolls sideways
    height: int
    charts: list  # each SVG's width, height and texts
    ids: list
    errors: list = field(default_factory=list)  # the console's errors and warnings, CSP refusals among them
    requests: list = field(default_factory=list)  # whatever the page tried to load, besides itself
    value: object = None  # of `script`


def open_page(path, width=1200, script=None, screenshot=None):
    """`script` is a JavaScript expression to evaluate there, and `screenshot` a PNG file to write."""
    url = Path(path).resolve().as_uri()
    with _browser() as browser:
        target = browser.call("Target.createTarget", url="about:blank")["targetId"]
        browser.session = browser.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Log", "Runtime", "Network"):
            browser.call(f"{domain}.enable")
        browser.resize(width, 900)
        browser.events.clear()
        browser.call("Page.navigate", url=url)
        while not browser.seen("Page.loadEventFired"):
            browser.read()
        page = OpenedPage(**browser.evaluate(_MEASURE), value=script and browser.evaluate(script))
        if screenshot:
            browser.resize(width, min(page.height, _TALLEST_SCREENSHOT))
            Path(screenshot).write_bytes(base64.b64decode(browser.call("Page.captureScreenshot")["data"]))
    logged = (event["entry"] for event in browser.seen("Log.entryAdded"))
    page.errors = [entry["text"] for entry in logged if entry["level"] in ("error", "warning")]
    page.errors += [str(event["exceptionDetails"]) for event in browser.seen("Runtime.exceptionThrown")]
    urls = (event["request"]["url"] for event in browser.seen("Network.requestWillBeSent"))
    page.requests = [each for each in urls if not each.startswith(("data:", url))]
    return page


@contextlib.contextmanager
def _browser():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        command = [*_THROUGH_PIPES, CHROMIUM, *_FLAGS.split(), *as_root, f"--user-data-dir={profile}"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            watchdog = threading.Timer(_TIMEOUT_SECONDS, process.kill)
            watchdog.start()
            try:
                yield _DevTools(process)
            finally:
                process.terminate()
                process.wait()
                watchdog.cancel()


class _DevTools:
    def __init__(self, process):
        self.session, self.events = None, []
        self._process, self._unread, self._calls = process, b"", 0

    def call(self, method, **params):
        self._calls += 1
        session = {"sessionId": self.session} if self.session else {}
        message = {"id": self._calls, "method": method, "params": params, **session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()
        while (answer := self.read()).get("id") != self._calls:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def read(self):
        while b"\0" not in self._unread:
            more = self._process.stdout.read1()
            assert more, "Chromium stopped before it answered"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)
