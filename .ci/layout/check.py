"""Open reports in headless Chromium, wide, narrow and as printed, and list what is wrong with their layout."""

import argparse
import base64
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

# The width in pixels and the CSS medium. The printed width is A4 within the page's margins.
VIEWS = {"wide": (1280, "screen"), "narrow": (375, "screen"), "printed": (680, "print")}
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
    "--remote-debugging-pipe",
]
TIME_LIMIT_SECONDS = 600
FAULTS = (Path(__file__).parent / "faults.js").read_text()
# A copy of a label on top of itself: a check that misses this sees nothing.
PLANTED_FAULT = "document.querySelectorAll('svg').forEach((svg) => svg.append(svg.querySelector('text').cloneNode(true)))"


class Tab:
    """One page, driven through the DevTools protocol."""

    def __init__(self, commands: IO[bytes], replies: IO[bytes]) -> None:
        self.commands, self.replies = commands, replies
        self.unread = b""
        self.events: list[dict[str, Any]] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        self.call("Page.enable")
        self.call("Network.enable")

    def receive(self) -> dict[str, Any]:
        while b"\0" not in self.unread:
            chunk = os.read(self.replies.fileno(), 1 << 20)
            if not chunk:
                sys.exit("Chromium has stopped")
            self.unread += chunk
        message, _, self.unread = self.unread.partition(b"\0")
        return dict(json.loads(message))

    def call(self, method: str, **params: object) -> Any:
        self.commands.write(json.dumps({"id": 1, "method": method, "params": params, **self.session}).encode() + b"\0")
        self.commands.flush()
        while "id" not in (message := self.receive()):
            self.events.append(message)
        if "error" in message or "exceptionDetails" in message["result"]:
            sys.exit(f"{method} failed: {message}")
        return message["result"]

    def evaluate(self, script: str) -> Any:
        return self.call("Runtime.evaluate", expression=script, returnByValue=True)["result"].get("value")

    def load(self, page: Path) -> list[str]:
        """Gives the other addresses that the page asks for."""
        self.events.clear()
        address = page.resolve(strict=True).as_uri()
        self.call("Page.navigate", url=address)
        while not self.evaluate("location.protocol == 'file:' && document.readyState == 'complete'"):
            pass
        asked = [e["params"]["request"]["url"] for e in self.events if e["method"] == "Network.requestWillBeSent"]
        return [other for other in asked if other != address]

    def faults(self, can_scroll: bool) -> list[str]:
        return list(self.evaluate(f"{FAULTS}; layoutFaults({json.dumps(can_scroll)})"))


@contextmanager
def browser() -> Iterator[Tab]:
    program = shutil.which("chromium") or sys.exit("there is no `chromium` on the PATH")
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        # Chromium reads commands from descriptor 3 and replies on 4.
        shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
        command = [*shell, program, *FLAGS, *as_root, f"--user-data-dir={profile}"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdin and process.stdout
            try:
                yield Tab(process.stdin, process.stdout)
            finally:
                process.terminate()


def keep_picture(tab: Tab, view: str, stem: Path) -> None:
    if view == "printed":
        suffix, picture = "pdf", tab.call("Page.printToPDF", paperWidth=8.27, paperHeight=11.69)
    else:
        clip = {**tab.call("Page.getLayoutMetrics")["cssContentSize"], "scale": 1}
        suffix, picture = "png", tab.call("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)
    stem.parent.mkdir(parents=True, exist_ok=True)
    Path(f"{stem}-{view}.{suffix}").write_bytes(base64.b64decode(picture["data"]))


def check(tab: Tab, page: Path, pictures: Path | None) -> Iterator[str]:
    yield from (f"the page asks for {address}" for address in tab.load(page))
    for view, (width, medium) in VIEWS.items():
        tab.call("Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False)
        tab.call("Emulation.setEmulatedMedia", media=medium)
        yield from (f"{view}: {fault}" for fault in tab.faults(can_scroll=view == "narrow"))
        if pictures:
            keep_picture(tab, view, pictures / page.stem)
    tab.evaluate(PLANTED_FAULT)
    if not any("overlaps" in fault for fault in tab.faults(can_scroll=False)):
        yield "the check missed an overlap that was made on purpose"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path, metavar="PAGE")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="keep screenshots and PDFs there")
    arguments = parser.parse_args()
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("Chromium takes too long"))
    signal.alarm(TIME_LIMIT_SECONDS)
    with browser() as tab:
        faults = [f"{page}: {fault}" for page in arguments.pages for fault in check(tab, page, arguments.pictures)]
    print("\n".join(faults) or f"The layout of {len(arguments.pages)} pages is sound.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
